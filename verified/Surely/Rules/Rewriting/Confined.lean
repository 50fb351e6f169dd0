import Surely.Estimates.Usable
import Surely.Rules.Rewriting.NormalForms
/-!
# Terms that only some rules rewrite

The rules of a whole problem may overlap. What matters for rewriting ahead is that those which can ever be used on the
redex do not.
-/
namespace Surely
open Term

/-- One substitution turns `general` into the rule. -/
def Rule.Specialises (r general : Rule) : Prop :=
  r.width = general.width ∧ r.prob = general.prob ∧
    ∃ δ, r.lhs = general.lhs.subst δ ∧ ∀ j, r.rhs j = (general.rhs j).subst δ

theorem Rule.Specialises.refl (r : Rule) : r.Specialises r :=
  ⟨rfl, rfl, var, by simp, by simp⟩

theorem Rule.Specialises.trans {a b c : Rule} : a.Specialises b → b.Specialises c → a.Specialises c
  | ⟨width, prob, δ, lhs, rhs⟩, ⟨width', prob', δ', lhs', rhs'⟩ =>
    ⟨width.trans width', prob.trans prob', fun x => (δ' x).subst δ, by rw [lhs, lhs', subst_subst],
      fun j => by rw [rhs, rhs', subst_subst]⟩

/-- A step with an instance of a rule is a step with that rule. -/
theorem Rule.Specialises.step {r general : Rule} (special : r.Specialises general) (σ : Nat → Term) :
    ∃ τ, r.lhs.subst σ = general.lhs.subst τ ∧ ∀ j, (r.rhs j).subst σ = (general.rhs j).subst τ :=
  have ⟨_, _, δ, lhs, rhs⟩ := special
  ⟨fun x => (δ x).subst σ, by rw [lhs, subst_subst], fun j => by rw [rhs, subst_subst]⟩

namespace Reduction
variable {E : Reduction} {U : List Rule} {s t a : Term} {p : Pos}

/-- The steps with the rules `U`, and the same normal forms. -/
def only (E : Reduction) (U : List Rule) : Reduction := ⟨U, E.normal⟩

/-- Each step from a reduct of `t` uses an instance of a rule of `U`. -/
def UsesOnly (E : Reduction) (U : List Rule) (t : Term) : Prop :=
  ∀ s, E.Steps t s → ∀ p, ∀ r ∈ E.rules, ∀ σ, ArgsNormal E.normal (r.lhs.subst σ) →
    s.get? p = some (r.lhs.subst σ) → ∃ general ∈ U, r.Specialises general

theorem UsesOnly.reduct (confined : E.UsesOnly U t) (steps : E.Steps t s) : E.UsesOnly U s :=
  fun w more => confined w (Star.trans steps more)

theorem UsesOnly.get? (confined : E.UsesOnly U t) (get : t.get? p = some a) : E.UsesOnly U a :=
  fun _ steps q r mem σ normal redex =>
    confined _ (steps.put get) (p ++ q) r mem σ normal ((get?_put_below get _ q).trans redex)

theorem UsesOnly.steps (confined : E.UsesOnly U t) (steps : E.Steps t s) : (E.only U).Steps t s := by
  induction steps with
  | refl => exact .refl
  | tail earlier step ih =>
    obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
    obtain ⟨general, mem, special⟩ := confined _ earlier p r mem σ normal redex
    obtain ⟨τ, lhs, rhs⟩ := special.step σ
    exact Star.tail ih (step_iff.2 ⟨p, general, j, τ, mem, special.1 ▸ branch, lhs ▸ normal, lhs ▸ redex, by rw [rhs]⟩)

theorem Steps.of_only (steps : (E.only U).Steps s t) (sub : U ⊆ E.rules) : E.Steps s t :=
  Star.mono (fun _ _ => Step.mono (E := E.only U) sub (List.Subset.refl _)) steps

theorem UsesOnly.generalise {V : List Rule} (confined : E.UsesOnly U t)
    (general : ∀ r ∈ U, ∃ g ∈ V, r.Specialises g) : E.UsesOnly V t := fun s steps p r mem σ normal redex =>
  have ⟨r', mem, special⟩ := confined s steps p r mem σ normal redex
  (general r' mem).imp fun _ found => ⟨found.1, special.trans found.2⟩

end Reduction

/-- The instances of a term by normal forms are confined to its usable rules. -/
theorem Estimator.confined_to_usable {W : Estimator} (valid : W.Valid) (innermost : W.strategy = .innermost)
    (usability : Usability) {lhs t : Term} {σ : Nat → Term} (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (values : ∀ x ∈ t.vars, Normal W.reduction.normal (σ x)) :
    W.reduction.UsesOnly ((W.usable usability .all [(lhs, t)]).map (·.2)) (t.subst σ) := by
  intro s steps p r isRule τ innermostRedex redex
  obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
  have confined : W.Confined (W.usable usability .all [(lhs, t)]) .all s :=
    Star.keeps steps (fun _ _ step old => Confined.step valid innermost (usable_closed valid) old step)
      (Covers.confined valid innermost (usable_covers valid (.head _)) normal values)
  exact ⟨_, List.mem_map_of_mem (Confined.mem valid mem (Confined.get? confined redex) innermostRedex), .refl _⟩

/-- The redex determines the results. -/
theorem Rule.Valid.same_result {r : Rule} (valid : r.Valid) {σ τ : Nat → Term} (same : r.lhs.subst σ = r.lhs.subst τ)
    {j : Nat} (branch : j < r.width) : (r.rhs j).subst σ = (r.rhs j).subst τ :=
  subst_congr fun q x occurs => subst_eq_subst_iff.1 same x (mem_vars.2 (valid.vars j branch q x occurs))

end Surely
