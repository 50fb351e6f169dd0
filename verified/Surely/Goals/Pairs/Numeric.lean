import Surely.Goals.Pairs.Algebra
/-! Algebras that are ordered as the natural numbers are. -/
namespace Surely.OrderedAlgebra
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool}

/-- Each value stands for a natural number, and the numbers decide both orders. -/
structure Numeric (A : OrderedAlgebra α regards) where
  /-- The number of a value. -/
  number : α → Nat
  /-- A value for a number. -/
  value : Nat → α
  /-- It has that number. -/
  number_value : ∀ n, number (value n) = n
  /-- The weak order. -/
  ge_iff : ∀ {a b}, A.ge a b ↔ number b ≤ number a
  /-- The strict order. -/
  gt_iff : ∀ {a b}, A.gt a b ↔ number b < number a

end Surely.OrderedAlgebra
