import Surely.Goals.Pairs.Valid
import Surely.Rules.Pairs.InnermostChains.Confluence
/-!
# From minimal chains to innermost chains

The values of the variables in a minimal chain terminate, from the second pair on. Replace each by its normal form. If
no rule overlaps the left side of a pair, the left sides then have normal arguments, and as normal forms are unique,
innermost steps lead there.
-/
namespace Surely
open Reduction

/-- No instance of a symbol of `t` below the root is a redex. -/
def Term.StableBelow (R : List Rule) (t : Term) : Prop :=
  ∀ p pattern, p ≠ [] → t.get? p = some pattern → pattern.root ≠ none →
    ∀ r ∈ R, ∀ σ τ, pattern.subst σ ≠ r.lhs.subst τ

/-- Normalising the values of a stable pattern normalises its arguments. -/
private theorem argsNormal_normalised {R : List Rule} {t : Term} {σ τ : Nat → Term} (symbol : t.root ≠ none)
    (stable : t.StableBelow R) (terminate : (full R).ArgsTerminate (t.subst σ))
    (normalised : ∀ x, (full R).Terminates (σ x) → Normal R (τ x)) : ArgsNormal R (t.subst τ) := by
  intro p below r mem θ redex
  obtain ⟨f, ts, pattern, same⟩ | ⟨q, rest, x, rfl, hole, inside⟩ := Term.get?_subst_cases redex
  · exact stable p _ below pattern (by simp [Term.root]) r mem τ θ same.symm
  · have proper : q ≠ [] := fun root => symbol (by simp_all [Term.root])
    exact normalised x (terminate.get? proper (by simpa [Term.subst] using Term.get?_subst hole σ)) rest r mem θ inside

namespace PairProblem

/-- The problem for innermost rewriting, with the normal forms of its own rules. -/
def toInnermost (P : PairProblem) : PairProblem := { P with strategy := .innermost, normal := P.rules.map (·.2) }

/-- A locally confluent problem with stable left sides has a minimal chain only if it has an innermost one. -/
theorem holds_of_innermost {P : PairProblem} (valid : P.Valid) (isFull : P.strategy = .full) (minimal : P.minimal)
    (overlaps : OverlapsJoin P.reduction.rules) (stable : ∀ entry ∈ P.pairs, entry.2.lhs.StableBelow P.reduction.rules)
    (rest : P.toInnermost.Holds) : P.Holds := by
  intro c chain
  let R := P.reduction.rules
  have reduction : P.reduction = full R := congrArg _ (normal_of_full isFull)
  have branches (r : Rule) (mem : r ∈ R) : 0 < r.width := Nat.pos_of_ne_zero fun none => by
    have one := (valid.rules r mem).sum_eq
    simp [none, sum] at one
  have normalisable (t : Term) : ∃ u, (full R).Steps t u ∧ ((full R).Terminates t → Normal R u) := by
    by_cases terminates : (full R).Terminates t
    · exact (terminates.exists_normal branches).imp fun _ found => ⟨found.1.full_of_innermost, fun _ => found.2⟩
    · exact ⟨t, .refl, fun yes => absurd yes terminates⟩
  obtain ⟨nf, normalises⟩ := Classical.axiomOfChoice normalisable
  let d (i : Nat) : PairUse := { c i with σ := fun x => nf ((c i).σ x) }
  have pair (i : Nat) : (c i).pair.Valid := valid.pairs _ (chain.mem i)
  have steps (i : Nat) : (full R).InnerSteps (c i).rhs (c (i + 1)).lhs := reduction ▸ chain.steps i
  have terminate (i : Nat) : (full R).ArgsTerminate (c i).rhs := reduction ▸ chain.minimal minimal i
  have left (i : Nat) : (full R).InnerSteps (c i).lhs (d i).lhs :=
    innerSteps_subst (fun _ => (normalises _).1) (pair i).lhs
  have right (i : Nat) : (full R).InnerSteps (c i).rhs (d i).rhs :=
    innerSteps_subst (fun _ => (normalises _).1) (pair i).rhs
  have normal (i : Nat) : ArgsNormal R (d (i + 1)).lhs :=
    argsNormal_normalised (pair _).lhs (stable _ (chain.mem _)) ((terminate i).steps (steps i))
      fun _ => (normalises _).2
  refine rest (fun i => d (i + 1)) ⟨fun _ => chain.mem _, normal, fun i => ?_, fun _ i => ?_⟩
  · exact overlaps.innermost_steps branches (terminate _) (right _) (Star.trans (steps _) (left _)) (normal _)
  · exact ArgsTerminate.mono (E := full R) (List.Subset.refl _) (List.nil_subset _) ((terminate _).steps (right _))

end PairProblem
end Surely
