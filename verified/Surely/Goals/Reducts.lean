import Surely.Goals.Pairs
import Surely.Terms.Variables
/-!
# The goal about reducts

Its pairs may have infinite chains. But each has to end *level*: in calls that are whole branches, on arguments of a
bounded depth. Only visible symbols count for that depth, since a measure need not see the others. What stands at
another symbol is either a normal form that no left side inspects, or descends from the first term of the chain.
-/
namespace Surely

/-- The length of the longest path from the root that passes only the listed symbols. -/
def Term.depthIn (visible : List (String × Nat)) : Term → Nat
  | .var _ => 0
  | .app f ts => if (f, ts.length) ∈ visible then (ts.map fun t => t.depthIn visible + 1).foldr max 0 else 0

/-- The pairs of a system whose terms are to have finitely many reducts. -/
structure ReductProblem where
  /-- One pair for each call. -/
  pairs : PairProblem
  /-- The numbers of the pairs whose call stands below the root of its branch. -/
  nested : List Nat
  /-- The symbols that tell normal forms apart. -/
  visible : List (String × Nat)

namespace ReductProblem

/-- From some member on, the chain has no nested pair, and its left sides have arguments of a bounded depth. -/
def EndsLevel (P : ReductProblem) (c : Nat → PairUse) : Prop :=
  ∃ depth, Eventually fun i => (c i).id ∉ P.nested ∧ ∀ a ∈ (c i).lhs.args, a.depthIn P.visible ≤ depth

/-- Each infinite chain ends level. -/
def Holds (P : ReductProblem) : Prop := ∀ c, P.pairs.Chain c → P.EndsLevel c

/-- The goal has a pair. -/
def isOpen (P : ReductProblem) : Bool := !P.pairs.pairs.isEmpty

variable {P : ReductProblem}

/-- Without infinite chains, the claim is empty. -/
theorem holds_of_pairs (holds : P.pairs.Holds) : P.Holds := fun c chain => absurd chain (holds c)

theorem holds_of_closed (closed : ¬ P.isOpen) : P.Holds :=
  holds_of_pairs (PairProblem.holds_of_empty (by simpa [isOpen] using closed))

/-- It is enough that each chain has a tail in a problem that holds. -/
theorem holds_of_tails
    (tails : ∀ c, P.pairs.Chain c → ∃ pairs n, { P with pairs }.Holds ∧ pairs.Chain fun i => c (n + i)) : P.Holds := by
  intro c chain
  obtain ⟨pairs, n, holds, tail⟩ := tails c chain
  obtain ⟨depth, N, level⟩ := holds _ tail
  refine ⟨depth, n + N, fun i late => ?_⟩
  simpa only [show n + (i - n) = i by omega] using level (i - n) (by omega)

end ReductProblem
end Surely
