import Surely.Goals.System.Runs
import Surely.Probability.Tokens
/-!
# System goals

`System/Rules` has valid rules and normal forms, and `System/Runs` has the claim `Holds`. The theorem here is behind all
proof rules that remove rules from a system: the value of the whole term is one token that never rises in expectation.
-/
namespace Surely
open Classical
variable {R : List Rule} {strategy : Strategy}

/-- Rule removal, for any measure `v` on terms. Let no step raise its expectation, and let each rule outside `R'` have a
branch that lowers it by 1. Then almost surely those rules are used only finitely often. -/
theorem Holds.rule_removal {R' : List Rule} (v : Term → Rat) (valid : ∀ r ∈ R, r.Valid) (sub : R' ⊆ R)
    (nonneg : ∀ t, 0 ≤ v t)
    (weak : ∀ r ∈ R, ∀ σ s p, s.get? p = some (r.lhs.subst σ) → r.exp (fun j => v (r.result σ s p j)) ≤ v s)
    (strict : ∀ r ∈ R, r ∉ R' → ∀ σ s p, s.get? p = some (r.lhs.subst σ) →
      ∃ j < r.width, v (r.result σ s p j) + 1 ≤ v s)
    (rest : Holds R' strategy) : Holds R strategy := by
  intro ρ
  obtain ⟨p, pos, least⟩ := exists_least_prob valid
  have finite := Tree.finite_on_traces (T := ρ.tree) (succ := fun h _ x => if ρ.Steps R strategy h then [x] else [])
    (strict := fun h _ => ∃ r ∈ R, r ∉ R' ∧ ∃ σ, ρ.Applies (strategy.normal R) h r σ) (δ := 1)
    (fun h _ => v (ρ.term h)) (by decide) pos (fun _ _ => nonneg _)
    (weak := fun h _ => by
      by_cases isStep : ρ.Steps R strategy h
      · obtain ⟨r, mem, σ, step⟩ := id isStep
        simpa [isStep, total, step.exp, step.next, Rat.add_zero] using weak r mem σ _ _ step.redex
      · simpa [isStep, total] using nonneg _)
    (falls := fun h _ ⟨r, mem, removed, σ, step⟩ => by
      obtain ⟨j, branch, falls⟩ := strict r mem removed σ _ _ step.redex
      refine .inr ⟨j, step.width ▸ branch, step.prob ▸ least r mem j branch, ?_⟩
      simp only [if_pos (show ρ.Steps R strategy h from ⟨r, mem, σ, step⟩), total, step.next]
      grind)
  refine (finite.and (rest ρ)).mono fun ω _ ⟨finite, rest⟩ ⟨N, steps⟩ => rest ?_
  obtain ⟨M, onlyKept⟩ := not_often.1 (finite (fun _ => []) ⟨N, fun n late => by simp [steps n late]⟩)
  refine ⟨N + M, fun n late => ?_⟩
  obtain ⟨r, mem, σ, step⟩ := steps n (by omega)
  refine ⟨r, byContradiction fun removed => onlyKept n (by omega) ⟨r, mem, removed, σ, step⟩, σ,
    { step with normal := Strategy.argsNormal_iff.2 fun innermost p proper r kept => ?_ }⟩
  exact Strategy.argsNormal_iff.1 step.normal innermost p proper r (sub kept)

end Surely
