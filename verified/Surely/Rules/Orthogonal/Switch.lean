import Surely.Rules.Orthogonal.Lasting
import Surely.Rules.Runtime.FollowCalls
/-!
# The rule `orthogonal_switch`

The good terms are those that runs from the start terms reach. The instances of one start term are among the basic
terms, or else among all terms, so a goal about them has the conditions of a goal about the runtime.
-/
namespace Surely.OrthogonalSwitch
open Term
variable {copied : List (Symbol × Nat)}

/-- Tests the three conditions on the live rules. -/
def check (copied : List (Symbol × Nat)) (P : RuntimeProblem) : Except String Unit := do
  requireAll P.live fun (id, r) => require r.lhs.vars.Nodup s!"the left side of rule {id} is not linear"
  Orthogonal.checkOverlaps P.live
  Calls.requireNoCopies P copied

theorem setting_of_check {P : RuntimeProblem} (accurate : P.Accurate) (full : P.strategy = .full)
    (accepted : check copied P = .ok ()) : Setting P.rules P.liveRules P.Reaches := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨linear, _, apart, copies⟩ := accepted
  exact {
    valid := accurate.valid
    invariant := fun _ _ reached legal _ branch => reached.step (full ▸ legal) branch
    fires := fun s m reached legal => accurate.live s m reached (full ▸ legal)
    linear := List.forall_mem_map.2 fun entry mem => of_decide_eq_true (linear entry mem)
    apart := Orthogonal.of_checkOverlaps apart
    copies := fun _ _ reached legal => Calls.requireNoCopies_sound accurate copies reached (full ▸ legal) }

/-! ## Runtimes -/

/-- The rule `orthogonal_switch` on a goal about the runtime. The live rules and their classes stay. -/
def onRuntime (copied : List (Symbol × Nat)) (P : RuntimeProblem) : Except String (List Task) := do
  check copied P
  return [.runtime { P with strategy := .innermost, followed := false }]

/-- `orthogonal_switch` is sound for runtimes. -/
theorem onRuntime_sound {P left} (accurate : P.Accurate) (accepted : onRuntime copied P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  unfold onRuntime at accepted
  read_conditions at accepted
  obtain ⟨_, checked, rfl⟩ := accepted
  have innermost : P.claim.IsUpperBound P.rules .innermost (.terms P.start) := rest _ (.head _)
    { valid := accurate.valid
      sub := accurate.sub
      whole := accurate.whole
      live := fun s m reached legal => accurate.live s m reached.of_innermost legal.of_innermost
      classes := fun entry mem g found => (accurate.classes entry mem g found).innermost accurate.valid
      followed := nofun }
  refine innermost.transfer (fun _ => id) fun s b isStart steps => ?_
  cases strategy : P.strategy with
  | innermost => exact steps
  | full => exact (setting_of_check accurate strategy checked).stepsAtMost (.first isStart) steps

/-! ## One start term -/

/-- The start terms that hold the instances of the start term: the basic ones if it is basic, and else all. -/
def startTerms (P : StartProblem) : StartTerms :=
  let roots := leftRoots P.rules
  if roots.contains P.start.root && P.start.args.all (·.everywhere (!roots.contains ·.root)) then .basic else .all

theorem startTerms_contains {P : StartProblem} {s : Term} (valid : ∀ r ∈ P.rules, r.Valid)
    (isStart : (Start.instances P.start).Contains P.rules s) : (startTerms P).Contains P.rules s := by
  simp only [startTerms]
  split
  case isFalse => trivial
  next basic =>
  obtain ⟨σ, data, rfl⟩ := isStart
  obtain ⟨call, arguments⟩ := Bool.and_eq_true_iff.1 basic
  have call := (Calls.contains_root_iff valid).1 call
  have symbol := (Calls.hasDefinedRoot_iff.1 call).1
  refine ⟨(Calls.hasDefinedRoot_congr (root_subst symbol σ)).2 call, fun p t proper found => ?_⟩
  obtain ⟨f, ts, pattern, rfl⟩ | ⟨_, q, x, -, -, inside⟩ := get?_subst_cases found
  · obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
    obtain ⟨g, us, a, start, argument, below⟩ := get?_cons.1 pattern
    have noCall := of_everywhere (List.all_eq_true.1 arguments a (start ▸ List.mem_of_getElem? argument)) below
    rw [← Calls.contains_root_iff valid, root_subst (by simp [root])]
    simpa using noCall
  · exact (data x q t inside).2

/-- The rule `orthogonal_switch` on a goal about one start term. -/
def onStart (copied : List (Symbol × Nat)) (P : StartProblem) : Except String (List Task) := do
  check copied (.initial P.all .full (startTerms P) .finite)
  return [.start { P with strategy := .innermost }]

/-- `orthogonal_switch` is sound for both claims about a start term. -/
theorem onStart_sound {P : StartProblem} {left} (valid : P.Valid) (accepted : onStart copied P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold onStart at accepted
  read_conditions at accepted
  obtain ⟨_, checked, rfl⟩ := accepted
  have accurate : (RuntimeProblem.initial P.all .full (startTerms P) .finite).Accurate :=
    { valid := valid.rules
      sub := List.Subset.refl _
      whole := fun _ => rfl
      live := fun _ _ _ legal => legal.1
      classes := fun _ _ _ found => by simp [RuntimeProblem.initial] at found
      followed := nofun }
  have setting := setting_of_check accurate rfl checked
  intro s isStart
  have innermost : P.claim.HoldsFrom P.rules .innermost s := rest _ (.head _) s isStart
  have reached : Reachable P.rules .full (.terms (startTerms P)) s := .first (startTerms_contains valid.rules isStart)
  generalize P.claim = claim at innermost
  match P.strategy, claim with
  | .innermost, _ => exact innermost
  | .full, .stops _ => exact setting.stopsAtLeast reached innermost
  | .full, .finite => exact Exists.imp (fun _ => setting.stepsAtMost reached) innermost

end Surely.OrthogonalSwitch
