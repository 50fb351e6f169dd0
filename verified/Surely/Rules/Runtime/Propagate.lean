import Surely.Rules.Runtime.CallSum
import Surely.Rules.Runtime.Count
/-!
# The rule `propagate`

Each step of a rule uses up a call that may reach it. Such a call stands in the start term, or a caller has made it.
-/
namespace Surely.Calls
open RuntimeProblem
variable {P : RuntimeProblem}

/-- A rule has each class that its callers and the calls of a start term have. -/
theorem hasClass_of_callers {id : Nat} {callers : List Nat} {g : Growth} (accurate : P.Accurate) (followed : P.followed)
    (listed : ∀ caller, (id, caller) ∈ P.graph.edges P.live → caller ∈ callers) (atStart : P.callsAtStart ≤ g)
    (known : HasClass P.rules P.strategy P.start (P.Numbered callers) g) :
    HasClass P.rules P.strategy P.start (P.Numbered [id]) g := by
  obtain ⟨f, bounds, uses⟩ := known
  obtain ⟨C, most⟩ := exists_most_calls P (· == id)
  have one : (0 : Rat) ≤ 1 := by decide
  have first := callSum_bounds (T := (· == id)) (cost := fun _ => 1) accurate (.const (g := .polynomial 0) 1)
    (fun _ => one) fun _ _ _ _ _ _ => Rat.le_refl
  refine ⟨_, (first.mono atStart).add (bounds.scale (c := C) Rat.natCast_nonneg), fun s isStart =>
    .of_credit ?_ (uses s isStart) Rat.natCast_nonneg⟩
  refine .of_measure accurate.valid _ Reachable.isInvariant (.first (start := .terms P.start) isStart)
    (fun t _ => callSum_nonneg (fun _ => one) t) fun t m reached legal => ?_
  have valid := accurate.valid _ legal.1
  have live := accurate.live t m reached legal
  have step := callSum_step (T := (· == id)) (cost := fun _ => 1) accurate followed (fun _ => one) reached legal
    fun _ _ _ _ _ _ _ => by rw [valid.exp_const]; exact Rat.le_refl
  have used : charge (P.Numbered [id]) m.rule ≤ due P (· == id) (fun _ => 1) (m.rule.lhs.subst m.σ) := by
    unfold charge
    split
    · next counted =>
      obtain ⟨_, same, mem⟩ := counted
      rw [due, if_pos (mayFire_redex legal mem (by simpa using same))]
      exact Rat.le_refl
    · exact due_nonneg (fun _ => one) _
  have credit : m.rule.exp (made P (· == id) (fun _ => 1) m) ≤ C * charge (P.Numbered callers) m.rule := by
    refine valid.exp_const (C * charge _ _) ▸ valid.exp_mono fun j branch => ?_
    rw [made, total_const, Rat.mul_one]
    by_cases none : P.graph.calls (· == id) m.rule j = []
    · simpa [none] using Rat.mul_nonneg Rat.natCast_nonneg (charge_nonneg _ _)
    · obtain ⟨_, call⟩ := List.exists_mem_of_ne_nil _ none
      obtain ⟨⟨caller, _⟩, mem, rfl⟩ := List.mem_map.1 live
      obtain ⟨_, same, edge⟩ := P.graph.mem_edges mem branch call
      rw [charge_of_counted ⟨caller, listed _ (eq_of_beq same ▸ edge), mem⟩, Rat.mul_one]
      exact Rat.natCast_le_natCast.2 (most _ live j branch)
  grind only

/-- Gives each rule in turn the class of its callers, which `edges` lists for its number. -/
def propagateAlong (edges : Std.HashMap Nat (List (Nat × Nat))) : List Nat → RuntimeProblem → Except String RuntimeProblem
  | [], P => .ok P
  | id :: ids, P => do
    propagateAlong edges ids (← P.record [id] (← P.classOf P.callsAtStart ((edges.getD id []).map (·.2))))

theorem propagateAlong_sound {edges ids} {Q : RuntimeProblem} (accurate : P.Accurate) (followed : P.followed)
    (graph : edges = groupBy (·.1) (P.graph.edges P.live)) (accepted : propagateAlong edges ids P = .ok Q)
    (rest : Q.Holds) : P.Claim := by
  induction ids generalizing P with
  | nil => exact (Except.ok.inj accepted ▸ rest) accurate
  | cons id ids ih =>
    rw [propagateAlong] at accepted
    read_conditions at accepted
    obtain ⟨g, found, _, recorded, accepted⟩ := accepted
    obtain ⟨atStart, known⟩ := accurate.of_classOf found
    obtain ⟨next, _, rfl⟩ := accurate.record (hasClass_of_callers accurate followed
      (fun caller edge => List.mem_map.2 ⟨(id, caller), graph ▸ mem_getD_groupBy.2 ⟨edge, rfl⟩, rfl⟩) atStart known)
      recorded
    exact (ih next followed graph accepted :)

/-- The rule `propagate`. -/
def propagate (rules : List Nat) (P : RuntimeProblem) : Except String (List Task) := do
  require P.followed "the calls are not followed"
  return [.runtime (← propagateAlong (groupBy (·.1) (P.graph.edges P.live)) rules P)]

/-- `propagate` is sound. -/
theorem propagate_sound {rules P left} (accurate : P.Accurate) (accepted : propagate rules P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  unfold propagate at accepted
  read_conditions at accepted
  obtain ⟨followed, Q, accepted, rfl⟩ := accepted
  exact propagateAlong_sound accurate followed rfl accepted (rest _ (.head _))

end Surely.Calls
