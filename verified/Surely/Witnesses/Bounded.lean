import Surely.Witnesses.Moves
/-!
# The expected cost of a branch

Fix one run of a tree: an instance of its root, and what each outcome costs the caller. `Setting.Bounded` says that each
instance of a term has a procedure with at most some expected cost, if the patterns' claims are true. For each move, a
theorem derives `Bounded` for the term before the move from `Bounded` for the terms after it.
-/
namespace Surely.Witness
open Term

/-- What a tree takes from its case, or from the start. -/
structure Frame where
  /-- The number of counters. -/
  counters : Nat
  /-- The results, in standard form. -/
  results : List Term
  /-- The variables below this one are never fresh. A result may speak of one that a step has erased. -/
  reserved : Nat

/-- The frame of the start term. -/
def Frame.start : Frame := ⟨0, [], 0⟩

/-- The frame of a tree that is to keep a claim with `k` counters. -/
def Frame.of (claim : Claim) (k : Nat) : Frame :=
  ⟨k, claim.results.map (·.term), if claim.results.isEmpty then 0 else claim.term.varBound⟩

namespace Setting
variable (S : Setting)

/-- Checks that the term is the result with this number. -/
def checkReturn (frame : Frame) (t : Term) (index : Nat) : Except String Unit := do
  let result ← requireSome frame.results[index]? s!"there is no result {index}"
  require ((← S.standardForm t) = result) s!"the term is not result {index}"
  require (result.varBound ≤ frame.reserved) "a result has a variable that its pattern lacks"

/-- One run of a tree. -/
structure Run where
  /-- The values of the counters. -/
  ν : Nat → Nat
  /-- The values of the variables of the root. -/
  θ : Nat → Term
  /-- They are values. -/
  values : S.Admits θ
  /-- What each outcome costs the caller. -/
  costs : Costs

variable {S} in
/-- The ways to leave a tree. -/
def Run.exits (run : S.Run) (frame : Frame) : Exits := run.costs.exits (frame.results.map (S.powers.inst run.ν run.θ))

/-- Each instance of `t` in which the reserved variables have kept their values has an expected cost of at most `q`, if
the claims are true. -/
def Bounded (frame : Frame) (run : S.Run) (mayCall : Bool) (t : Term) (q : Rat) : Prop :=
  ∀ θ, S.Admits θ → AgreeBelow frame.reserved θ run.θ →
    Returns S.rules.toList S.strategy S.claims (run.exits frame) mayCall (S.powers.inst run.ν θ t) q

variable {S} {frame : Frame} {run : S.Run} {mayCall : Bool} {t u : Term} {position : Pos} {k : Nat} {q : Rat}

theorem Bounded.at_root (bounded : S.Bounded frame run mayCall t q) :
    Returns S.rules.toList S.strategy S.claims (run.exits frame) mayCall (S.powers.inst run.ν run.θ t) q :=
  bounded run.θ run.values fun _ _ => rfl

theorem Bounded.nonneg (valid : S.Valid) (bounded : S.Bounded frame run mayCall t q) : 0 ≤ q :=
  bounded.at_root.nonneg valid.stochastic

theorem bounded_end : S.Bounded frame run mayCall t run.costs.stop :=
  fun _ _ _ => .done run.costs.stop_nonneg (.stop _)

theorem bounded_return (valid : S.Valid) {index : Nat} (accepted : S.checkReturn frame t index = .ok ()) :
    S.Bounded frame run mayCall t (run.costs.result index) := fun θ _ kept => by
  unfold checkReturn at accepted
  read_conditions at accepted
  obtain ⟨result, found, _, standard, equal, reserved⟩ := accepted
  rw [of_decide_eq_true equal] at standard
  have same : S.powers.inst run.ν θ t = S.powers.inst run.ν run.θ result := calc
    _ = S.powers.inst run.ν θ result := by simp [inst_standardForm valid standard]
    _ = _ := Powers.inst_congr fun x mem => kept x (Nat.lt_of_lt_of_le (lt_varBound mem) (of_decide_eq_true reserved))
  exact .done (run.costs.result_nonneg index) (.result (by rw [List.getElem?_map, found, same, Option.map_some]))

theorem bounded_rewrite (valid : S.Valid) {rule : Nat} {bindings : List (Nat × Term)} {r : Rule} {σ : Nat → Term}
    {bounds : Nat → Rat} (accepted : S.checkStep k t position rule bindings = .ok (r, σ))
    (next : ∀ j < r.width, S.Bounded frame run true (r.result σ t position j) (bounds j)) :
    S.Bounded frame run mayCall t (r.exp bounds) := fun θ values kept => by
  obtain ⟨p, τ, legal, results⟩ := checkStep_sound valid accepted run.ν values
  exact .step (m := ⟨p, r, τ⟩) legal fun j lt => results j ▸ next j lt θ values kept

/-- Whatever stands at the position, evaluate it. The result is a value for the fresh variable. -/
private theorem resume (valid : S.Valid) (sub : t.get? position = some u)
    (next : S.Bounded frame run mayCall (forget frame.reserved t position) q) {θ : Nat → Term} (values : S.Admits θ)
    (kept : AgreeBelow frame.reserved θ run.θ) :
    ∃ C, IsContext C ∧ (∀ w, S.powers.inst run.ν θ (t.put position w) = C (S.powers.inst run.ν θ w)) ∧
      ∀ w, Returns S.rules.toList S.strategy S.claims (run.exits frame) mayCall (C w) q := by
  obtain ⟨C, context, inside, fresh⟩ := exists_context_forget valid sub frame.reserved run.ν values
  refine ⟨C, context, inside, fun _ => .evaluate context (next.nonneg valid) fun w value => ?_⟩
  obtain ⟨θ', admitted, agree, same⟩ := fresh w value
  exact same ▸ next θ' admitted fun x lt => (agree x lt).trans (kept x lt)

theorem bounded_evaluate (valid : S.Valid) (sub : t.get? position = some u)
    (next : S.Bounded frame run mayCall (forget frame.reserved t position) q) : S.Bounded frame run mayCall t q :=
  fun θ values kept => by
    obtain ⟨C, -, inside, returns⟩ := resume valid sub next values kept
    rw [← put_get? sub, inside]
    exact returns _

/-- The cost of each outcome of a call is that of going on from it. -/
theorem bounded_call (valid : S.Valid) {index : Nat} {counters : List CounterSum} {claim : Claim} (costs : Costs)
    (sub : t.get? position = some u) (accepted : S.checkCall k u index counters = .ok claim)
    (stopped : S.Bounded frame run true (forget frame.reserved t position) costs.stop)
    (returned : ∀ i result, claim.results[i]? = some result →
      S.Bounded frame run true (t.put position result.term) (costs.result i)) :
    S.Bounded frame run true t (costs.expected (claim.bound.eval run.ν) (claim.results.map (·.bound.eval run.ν))) :=
  fun θ values kept => by
    obtain ⟨C, context, inside, returns⟩ := resume valid sub stopped values kept
    obtain ⟨foreseen, same⟩ := checkCall_sound valid accepted run.ν values
    rw [← put_get? sub, inside, ← same]
    refine .call context (foreseen.expected_nonneg valid costs) (.intro costs foreseen) fun w c exit => ?_
    cases exit with
    | stop => exact returns w
    | result found =>
      obtain ⟨result, listed, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map.symm.trans found)
      exact inside _ ▸ returned _ result listed θ values kept

theorem bounded_regroup (valid : S.Valid) {regrouped : Term} (accepted : S.checkRegroup t regrouped = .ok ())
    (next : S.Bounded frame run mayCall regrouped q) : S.Bounded frame run mayCall t q :=
  fun θ => checkRegroup_sound valid accepted run.ν θ ▸ next θ

end Setting
end Surely.Witness
