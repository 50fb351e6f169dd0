import Surely.Estimates.Problems
import Surely.Rules.Rewriting.Anticipation
import Surely.Rules.Rewriting.Confined
/-!
# When the step at a redex may be taken early

The rules that can be used on the redex do not overlap, so its first step outside the variables is the expected one.

* If the rule is linear, the results follow each step inside a variable. If the arguments are normal, there is none.
* If no usable rule flips a coin, the result waits until the redex is normal, and then reaches the same normal form.
-/
namespace Surely
open Term Reduction
variable {P : Problem} {U : List Rule} {r : Rule} {θ : Nat → Term} {t : Term}

/-- The steps that keep the annotations above them. -/
abbrev Problem.trueSteps (P : Problem) : Reduction := P.estimator.reduction

/-- `U` is a set of true ADPs of an innermost problem, and has no overlaps. -/
structure Problem.Orthogonal (P : Problem) (U : List Rule) : Prop where
  /-- The problem is innermost. -/
  innermost : P.strategy = .innermost
  /-- Its rules are valid. -/
  valid : ∀ r ∈ P.rules, r.Valid
  /-- The rules of `U` belong to true ADPs. -/
  flagged : U ⊆ P.trueSteps.rules
  /-- A left side meets a non-variable subterm of a left side only if that is the same left side. -/
  disjoint : ∀ r ∈ U, ∀ r' ∈ U, ∀ {p u σ σ'}, r.lhs.get? p = some u → u.root ≠ none → u.subst σ = r'.lhs.subst σ' →
    p = [] ∧ r = r'

theorem Problem.mem_trueSteps {α : Adp} (mem : α ∈ P.adps) (flag : α.flag) : α.rule ∈ P.trueSteps.rules :=
  Estimator.mem_reduction (mem_estimator mem flag)

namespace Problem.Orthogonal

theorem covered (orthogonal : P.Orthogonal U) : P.trueSteps.rules ⊆ P.normal :=
  (valid_estimator orthogonal.valid).covered orthogonal.innermost

theorem valid_of_mem (orthogonal : P.Orthogonal U) (mem : r ∈ U) : r.Valid :=
  (valid_estimator orthogonal.valid).rules r (orthogonal.flagged mem)

theorem true_step (orthogonal : P.Orthogonal U) {u : Use} {p : Pos} {j : Nat} (allows : P.Allows u) (flag : u.flag)
    (redex : t.get? p = some u.redex) (side : j < u.rule.coin.width) : P.trueSteps.Steps t (t.put p (u.out j)) :=
  have mem := mem_trueSteps allows.1 flag
  have branch := ((valid_estimator orthogonal.valid).rules _ mem).coin_width ▸ side
  Star.single ((Reduction.Step.root (E := P.trueSteps) mem branch allows.2).put redex)

end Problem.Orthogonal

/-- No variable occurs twice in the term. -/
def Term.EachVariableOnce (t : Term) : Prop :=
  ∀ {q x}, t.get? q = some (var x) → ∀ p, t.get? p = some (var x) → p = q

/-- No variable occurs twice in one side. -/
def Rule.LinearSides (r : Rule) : Prop := r.lhs.EachVariableOnce ∧ ∀ j < r.width, (r.rhs j).EachVariableOnce

/-- A step inside the value of a variable, as seen in a linear term. -/
private theorem followed_in_linear {u : Use} {x : Nat} {w : Pos} (linear : t.EachVariableOnce)
    (redex : (θ x).get? w = some u.redex) :
    u.Followed (t.subst θ) fun j => t.subst (update θ x ((θ x).put w (u.out j))) := by
  by_cases occurs : ∃ q, t.get? q = some (var x)
  · obtain ⟨q, occurs⟩ := occurs
    have value : (t.subst θ).get? q = some (θ x) := by simpa [Term.subst] using get?_subst occurs θ
    exact .inr ⟨q ++ w, (get?_below value w).trans redex, fun j =>
      (subst_update occurs (linear occurs) ..).trans (put_below value ..).symm⟩
  · exact .inl fun j => subst_absent (not_exists.1 occurs) ..

/-- The results of a step are ahead of its redex, if the rule is linear or the arguments are normal. -/
private def AheadAtRoot (P : Problem) (U : List Rule) (r : Rule) (t : Term) (T : Nat → Term) : Prop :=
  P.trueSteps.UsesOnly U t ∧ (r.LinearSides ∨ ArgsNormal P.normal t) ∧
    ∃ θ, t = r.lhs.subst θ ∧ T = fun k => (r.rhs k).subst θ

private theorem anticipation_at_root (orthogonal : P.Orthogonal U) (mem : r ∈ U) :
    P.Anticipation r.coin (AheadAtRoot P U r) where
  normal := by
    rintro _ _ ⟨-, -, θ, rfl, -⟩ normal
    exact absurd (get?_nil _) (normal [] r (orthogonal.covered (orthogonal.flagged mem)) θ)
  step := by
    rintro _ _ u p ⟨confined, case, θ, rfl, rfl⟩ allows flag redex
    have valid := orthogonal.valid_of_mem mem
    have isTrue := Problem.mem_trueSteps allows.1 flag
    obtain ⟨f, ts, pattern, same⟩ | ⟨q, w, x, rfl, occurs, inside⟩ := get?_subst_cases redex
    · obtain ⟨general, mem', special⟩ := confined _ .refl p u.rule isTrue u.σ allows.2 redex
      obtain ⟨τ, lhs, rhs⟩ := special.step u.σ
      obtain ⟨rfl, rfl⟩ := orthogonal.disjoint r mem general mem' pattern (by simp [Term.root]) (same.symm.trans lhs)
      refine .inl ⟨Rule.coin_congr special.1 special.2.1, fun k side => ?_⟩
      rw [put_nil, Use.out, rhs]
      exact valid.same_result (lhs.symm.trans (Option.some.inj (get?_nil _ ▸ redex)).symm) (valid.coin_width ▸ side)
    have value : (r.lhs.subst θ).get? q = some (θ x) := by simpa [Term.subst] using get?_subst occurs θ
    have linear : r.LinearSides := case.resolve_right fun normal =>
      normal.get? (fun root => valid.root (by simp_all [Term.root])) value w _ (orthogonal.covered isTrue) _ inside
    refine .inr ⟨fun j k => (r.rhs k).subst (update θ x ((θ x).put w (u.out j))), fun j side => ?_,
      fun k side => followed_in_linear (linear.2 k (valid.coin_width ▸ side)) inside⟩
    refine ⟨confined.reduct (orthogonal.true_step allows flag redex side), .inl linear, _, ?_, rfl⟩
    rw [put_below value, subst_update occurs (linear.1 occurs)]

private theorem unambiguous_of_sure (orthogonal : P.Orthogonal U) (sure : ∀ r ∈ U, r.width = 1) :
    (P.trueSteps.only U).Unambiguous where
  covered := orthogonal.flagged.trans orthogonal.covered
  root _ mem := (orthogonal.valid_of_mem mem).root
  overlap r mem r' mem' p u σ σ' pattern symbol same := by
    obtain ⟨rfl, rfl⟩ := orthogonal.disjoint r mem r' mem' pattern symbol same
    obtain rfl : r.lhs = u := by simpa using pattern
    refine ⟨rfl, fun j branch j' branch' => ?_⟩
    obtain rfl : j = j' := by have := sure r mem; omega
    exact (orthogonal.valid_of_mem mem).same_result same branch

private theorem sureStep_of_step (orthogonal : P.Orthogonal U) (sure : ∀ r ∈ U, r.width = 1) {a b : Term}
    (step : (P.trueSteps.only U).Step a b) : P.SureStep a b := by
  obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
  obtain rfl : j = 0 := by have := sure r mem; omega
  obtain ⟨_, entry, rfl⟩ := List.mem_map.1 (orthogonal.flagged mem)
  obtain ⟨α, own, rfl⟩ := List.mem_map.1 entry
  exact ⟨⟨α, σ⟩, p, ⟨(List.mem_filter.1 own).1, normal⟩, (List.mem_filter.1 own).2,
    (orthogonal.valid_of_mem mem).coin_width.trans (sure _ mem), redex, rfl⟩

/-- Without coins, the result of a step is ahead of each reduct of its redex. -/
private theorem anticipation_of_sure (orthogonal : P.Orthogonal U) (mem : r ∈ U) (sure : ∀ r ∈ U, r.width = 1)
    (confined : P.trueSteps.UsesOnly U (r.lhs.subst θ)) :
    P.Anticipation r.coin fun t T => P.trueSteps.Steps (r.lhs.subst θ) t ∧ T = fun k => (r.rhs k).subst θ where
  normal := by
    rintro t _ ⟨steps, rfl⟩ normal k side
    have branch := (orthogonal.valid_of_mem mem).coin_width ▸ side
    exact Star.mono (fun _ _ => sureStep_of_step orthogonal sure)
      ((unambiguous_of_sure orthogonal sure).early_step mem branch normal (confined.steps steps))
  step {_ T _ _} ahead allows flag redex :=
    .inr ⟨fun _ => T, fun _ side => ⟨Star.trans ahead.1 (orthogonal.true_step allows flag redex side), ahead.2⟩,
      fun _ _ => .inl fun _ => rfl⟩

/-- In each of the three cases, taking the step at a flat redex early does not lower the value. -/
theorem Problem.Orthogonal.value_le (orthogonal : P.Orthogonal U) (mem : r ∈ U)
    (confined : P.trueSteps.UsesOnly U (r.lhs.subst θ))
    (case : (r.LinearSides ∨ ArgsNormal P.normal (r.lhs.subst θ)) ∨ ∀ r ∈ U, r.width = 1)
    {C : AdpGame.State} {τ : Pos} (hole : C.Hole τ) :
    P.game.value (C.fill τ (r.lhs.subst θ)) ≤ r.coin.mean fun k => P.game.value (C.fill τ ((r.rhs k).subst θ)) := by
  obtain atRoot | sure := case
  · exact AdpGame.value_le_of_ahead (anticipation_at_root orthogonal mem) hole ⟨confined, atRoot, θ, rfl, rfl⟩
  · exact AdpGame.value_le_of_ahead (anticipation_of_sure orthogonal mem sure confined) hole ⟨.refl, rfl⟩

end Surely
