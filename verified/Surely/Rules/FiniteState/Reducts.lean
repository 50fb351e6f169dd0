import Surely.Rules.FiniteState.Likeness
/-!
# Terms with finitely many reducts

A term is *tame* if it has finitely many reducts after the identification, and *prolific* otherwise. A minimal prolific
term has finitely many reducts below its root, and one of them has a step at the root with a prolific result.
-/
namespace Surely.FiniteState
open Reduction

/-- A rewrite relation, with an identification that it cannot see through. -/
structure Setting extends Reduction, Likeness where
  /-- Each rule is valid. -/
  valid : ∀ r ∈ rules, r.Valid
  /-- The identification respects the rules that take steps. -/
  respects : ∀ r ∈ rules, toLikeness.Respects r
  /-- It respects those that define the normal forms. -/
  respects_normal : ∀ r ∈ normal, toLikeness.Respects r

namespace Setting
variable (S : Setting)

/-- The term has finitely many reducts. -/
def Tame (t : Term) : Prop := S.Finite (S.Steps t)

/-- Each argument is tame. -/
def ArgsTame (t : Term) : Prop := ∀ a ∈ t.args, S.Tame a

/-- The term is prolific, but no argument is. -/
def MinimalProlific (t : Term) : Prop := ¬ S.Tame t ∧ S.ArgsTame t

theorem simulates_step : S.Simulates S.Step := by
  intro t u v alike step
  obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
  obtain ⟨τ, other, same, next⟩ := S.respects r mem t u p σ alike redex
  exact ⟨_, (Reduction.Step.root mem branch (Likeness.argsNormal S.respects_normal same normal)).put other,
    next j branch⟩

theorem simulates_innerStep : S.Simulates S.InnerStep := by
  intro t u v alike step
  obtain ⟨p, r, j, σ, below, mem, branch, normal, redex, rfl⟩ := innerStep_iff.1 step
  obtain ⟨τ, other, same, next⟩ := S.respects r mem t u p σ alike redex
  exact ⟨_, (Reduction.Step.root mem branch (Likeness.argsNormal S.respects_normal same normal)).put_inner other below,
    next j branch⟩

variable {S} {P : Term → Prop} {s t : Term}

theorem finite_step (t : Term) : S.Finite (S.Step t) :=
  have ⟨l, listed⟩ := finite_steps (E := S.toReduction) S.valid t
  (Likeness.finite_mem l).mono listed

theorem finite_results (finite : S.Finite P) : S.Finite fun v => ∃ t, P t ∧ S.Step t v :=
  finite.image S.simulates_step fun t _ => finite_step t

theorem Tame.steps (tame : S.Tame s) (steps : S.Steps s t) : S.Tame t := Likeness.Finite.mono tame fun _ => steps.trans

/-- A term is tame if it lies in a finite set that steps leave only for tame terms. -/
theorem tame_of_closed (finite : S.Finite P) (start : P s) (closed : ∀ t u, P t → S.Step t u → ¬ S.Tame u → P u) :
    S.Tame s := by
  have exits : S.Finite fun u => (∃ t, P t ∧ S.Step t u) ∧ S.Tame u := (finite_results finite).mono fun _ => And.left
  refine (finite.or (exits.image S.simulates_step.star fun _ exit => exit.2)).mono fun v steps => ?_
  induction steps with
  | refl => exact .inl start
  | @tail t u _ step ih =>
    obtain inside | ⟨w, exit, steps⟩ := ih
    · by_cases tame : S.Tame u
      · exact .inr ⟨u, ⟨⟨t, inside, step⟩, tame⟩, .refl⟩
      · exact .inl (closed t u inside step tame)
    · exact .inr ⟨w, exit, steps.tail step⟩

/-- A term has finitely many steps, so it is tame if their results are. -/
theorem tame_of_results (results : ∀ u, S.Step t u → S.Tame u) : S.Tame t :=
  tame_of_closed (Likeness.finite_mem [t]) (.head _) fun _ u mem step prolific =>
    absurd (results u (List.mem_singleton.1 mem ▸ step)) prolific

theorem args_of_innerSteps (steps : S.InnerSteps s t) : ∀ b ∈ t.args, ∃ a ∈ s.args, S.Steps a b := by
  induction steps with
  | refl => exact fun b mem => ⟨b, mem, .refl⟩
  | tail _ step ih =>
    obtain ⟨get, step⟩ := step
    intro b mem
    obtain old | rfl := List.mem_or_eq_of_mem_set mem
    · exact ih b old
    · exact (ih _ (List.mem_of_getElem? get)).imp fun _ => And.imp_right (·.tail step)

theorem ArgsTame.steps (tame : S.ArgsTame s) (steps : S.InnerSteps s t) : S.ArgsTame t := fun b mem =>
  have ⟨a, arg, steps⟩ := args_of_innerSteps steps b mem
  (tame a arg).steps steps

/-- With tame arguments, there are finitely many reducts below the root. -/
theorem ArgsTame.finite (tame : S.ArgsTame t) : S.Finite (S.InnerSteps t) := by
  cases t with
  | var x => exact (Likeness.finite_mem [.var x]).mono fun _ steps => List.mem_singleton.2 (InnerSteps.of_var steps)
  | app f ts =>
    exact ((Likeness.finite_union tame).app (Term.app f ts).root nofun).mono fun _ steps =>
      ⟨InnerSteps.root_eq steps, args_of_innerSteps steps⟩

theorem exists_minimalProlific (prolific : ¬ S.Tame t) : ∃ p u, t.get? p = some u ∧ S.MinimalProlific u := by
  induction t using Term.induct with
  | var x => exact ⟨[], _, Term.get?_nil _, prolific, nofun⟩
  | app f ts ih =>
    by_cases args : S.ArgsTame (.app f ts)
    · exact ⟨[], _, Term.get?_nil _, prolific, args⟩
    · obtain ⟨a, mem, prolific⟩ : ∃ a ∈ ts, ¬ S.Tame a := by simpa [ArgsTame, Term.args] using args
      obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
      obtain ⟨p, u, get, minimal⟩ := ih a mem prolific
      exact ⟨i :: p, u, by simp [Term.get?, arg, get], minimal⟩

/-- After some steps below the root, a minimal prolific term takes one at the root, with a prolific result. -/
theorem MinimalProlific.root_step (minimal : S.MinimalProlific t) : ∃ r j σ, r ∈ S.rules ∧ j < r.width ∧
    ArgsNormal S.normal (r.lhs.subst σ) ∧ S.InnerSteps t (r.lhs.subst σ) ∧ ¬ S.Tame ((r.rhs j).subst σ) := by
  refine Classical.byContradiction fun none => minimal.1 ?_
  refine tame_of_closed minimal.2.finite .refl fun s u steps step prolific => ?_
  obtain ⟨r, j, σ, mem, branch, normal, rfl, rfl⟩ | inner := step.root_or_inner
  · exact absurd ⟨r, j, σ, mem, branch, normal, steps, prolific⟩ none
  · exact steps.tail inner

end Setting
end Surely.FiniteState
