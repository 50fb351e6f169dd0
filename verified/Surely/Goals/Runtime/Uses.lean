import Surely.Goals.Runtime.Cost
/-!
# How often some rules are used

`UsesAtMost` bounds `N(S, t)`, the expected number of steps with the rules `S`. A rule is counted by its value, since no
run tells two equal rules of a system apart.
-/
namespace Surely
open Classical
variable {R : List Rule} {strategy : Strategy} {counted others : Rule → Prop} {good : Term → Prop} {r : Rule} {s : Term}
  {a b c : Rat}

/-- 1 for a counted rule, and 0 for any other. -/
noncomputable def charge (counted : Rule → Prop) (r : Rule) : Rat := if counted r then 1 else 0

theorem charge_nonneg (counted : Rule → Prop) (r : Rule) : 0 ≤ charge counted r := by
  unfold charge
  split <;> decide

theorem charge_of_counted (isCounted : counted r) : charge counted r = 1 := if_pos isCounted

theorem charge_of_not_counted (other : ¬ counted r) : charge counted r = 0 := if_neg other

theorem charge_le_charge (sub : counted r → others r) : charge counted r ≤ charge others r := by
  by_cases isCounted : counted r
  · rw [charge_of_counted isCounted, charge_of_counted (sub isCounted)]
    exact Rat.le_refl
  · exact charge_of_not_counted isCounted ▸ charge_nonneg others r

/-- Under no scheduler does a run from `s` take more than `b` steps with the counted rules, on average. -/
abbrev UsesAtMost (R : List Rule) (strategy : Strategy) (counted : Rule → Prop) (s : Term) (b : Rat) : Prop :=
  CostAtMost R strategy (charge counted) s b

namespace UsesAtMost

/-- **Lemma 1.** On good terms, let `V` not be negative, let no step raise its expectation, and let each counted step
lower that by 1. Then `N(S, s) ≤ V(s)`. -/
theorem of_measure (valid : ∀ r ∈ R, r.Valid) (V : Term → Rat) (invariant : IsInvariant R strategy good)
    (start : good s) (nonneg : ∀ t, good t → 0 ≤ V t)
    (weak : ∀ t (m : Step), good t → m.Legal R strategy t → m.rule.exp (fun j => V (m.result t j)) ≤ V t)
    (strict : ∀ t (m : Step), good t → m.Legal R strategy t → counted m.rule →
      1 + m.rule.exp (fun j => V (m.result t j)) ≤ V t) : UsesAtMost R strategy counted s (V s) := by
  refine CostAtMost.of_measure valid V invariant start nonneg fun t m isGood legal => ?_
  by_cases isCounted : counted m.rule
  · exact charge_of_counted isCounted ▸ strict t m isGood legal isCounted
  · rw [charge_of_not_counted isCounted, Rat.zero_add]
    exact weak t m isGood legal

theorem none (valid : ∀ r ∈ R, r.Valid) (never : ∀ r, ¬ counted r) : UsesAtMost R strategy counted s 0 :=
  of_measure valid (fun _ => 0) isInvariant_true trivial (fun _ _ => Rat.le_refl)
    (fun _ _ _ _ => by simp [Rule.exp]) fun _ _ _ _ isCounted => absurd isCounted (never _)

/-- Fewer rules are used no more often. -/
theorem mono (bound : UsesAtMost R strategy others s b) (valid : ∀ r ∈ R, r.Valid) (sub : ∀ r, counted r → others r) :
    UsesAtMost R strategy counted s b :=
  bound.of_steps valid (charge_nonneg _) isInvariant_true trivial fun _ _ _ legal => ⟨legal, charge_le_charge (sub _)⟩

/-- The bounds for two sets of rules add up. -/
theorem union (first : UsesAtMost R strategy counted s a) (second : UsesAtMost R strategy others s b)
    (valid : ∀ r ∈ R, r.Valid) : UsesAtMost R strategy (fun r => counted r ∨ others r) s (a + b) := by
  refine (first.add second).of_steps valid (fun _ => Rat.add_nonneg (charge_nonneg ..) (charge_nonneg ..))
    isInvariant_true trivial fun _ m _ legal => ⟨legal, ?_⟩
  unfold charge
  grind

/-- A bound may be shown with a credit of `c` for each step with other rules, whose uses are bounded already. -/
theorem of_credit (bound : CostAtMost R strategy (fun r => charge counted r - c * charge others r) s a)
    (credited : UsesAtMost R strategy others s b) (nonneg : 0 ≤ c) : UsesAtMost R strategy counted s (a + c * b) := by
  simpa only [Rat.sub_add_cancel] using bound.add (credited.mul nonneg)

/-- If only counted rules fire, this bounds all steps. -/
theorem stepsAtMost (bound : UsesAtMost R strategy counted s b) (valid : ∀ r ∈ R, r.Valid)
    (invariant : IsInvariant R strategy good) (start : good s)
    (fires : ∀ t (m : Step), good t → m.Legal R strategy t → counted m.rule) : StepsAtMost R strategy s b :=
  (stepsAtMost_iff_cost valid).2 <| bound.of_steps valid (charge_nonneg _) invariant start fun t m isGood legal =>
    ⟨legal, charge_of_counted (fires t m isGood legal) ▸ Rat.le_refl⟩

end UsesAtMost
end Surely
