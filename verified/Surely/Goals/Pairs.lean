import Surely.Goals.System
/-! Classical dependency pair problems. -/
namespace Surely

/-- A dependency pair. The roots of both sides count as annotated. -/
structure Pair where
  /-- The left side. -/
  lhs : Term
  /-- The right side. -/
  rhs : Term

/-- Pairs, with the rules that rewrite below their roots. -/
structure PairProblem where
  /-- The pairs with their numbers. -/
  pairs : List (Nat × Pair)

/-- There is no infinite chain of the pairs. -/
def PairProblem.Holds (P : PairProblem) : Prop := ¬ ∃ chain : Nat → Nat × Pair, ∀ n, chain n ∈ P.pairs

theorem PairProblem.holds_of_empty {P : PairProblem} (empty : P.pairs = []) : P.Holds :=
  fun ⟨_, mem⟩ => by simpa [empty] using mem 0

end Surely
