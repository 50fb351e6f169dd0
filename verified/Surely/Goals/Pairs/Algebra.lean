import Surely.Terms.Positions
/-!
# Abstract reduction pairs

An order on terms comes from an algebra with a weak and a strict order, whose operations are weakly monotone. The rules
that remove pairs and rules are proved for any such algebra, so a concrete order only has to supply one.
-/
namespace Surely

/-- A weakly monotone algebra on `α`. `regards annotated (f, arity) i` is false only if `f` ignores argument `i`. -/
structure OrderedAlgebra (α : Type) (regards : Bool → String × Nat → Nat → Bool) where
  /-- The operation of a symbol, annotated or not. -/
  apply : (annotated : Bool) → String → List α → α
  /-- The weak order. -/
  ge : α → α → Prop
  /-- The strict order. -/
  gt : α → α → Prop
  /-- The weak order is reflexive. -/
  refl : ∀ a, ge a a
  /-- The weak order is transitive. -/
  trans : ∀ {a b c}, ge a b → ge b c → ge a c
  /-- A strict decrease is a weak one. -/
  ge_of_gt : ∀ {a b}, gt a b → ge a b
  /-- The two orders are compatible. -/
  gt_of_ge_of_gt : ∀ {a b c}, ge a b → gt b c → gt a c
  /-- There is no infinite strict descent. -/
  wellFounded : WellFounded fun b a => gt a b
  /-- A value does not rise with a change of one argument, if that argument is ignored or does not rise. -/
  mono : ∀ {annotated f values i a b}, values[i]? = some a → (regards annotated (f, values.length) i → ge a b) →
    ge (apply annotated f values) (apply annotated f (values.set i b))
  /-- Any two values have an upper bound. This is what lets minimal chains do with the usable rules. -/
  upper : ∀ a b, ∃ c, ge c a ∧ ge c b

namespace OrderedAlgebra
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool} (A : OrderedAlgebra α regards)

/-- The value of a term, if the variables have the values `ρ`. Only the root can be annotated. -/
def eval (ρ : Nat → α) (annotated : Bool) : Term → α
  | .var x => ρ x
  | .app f ts => A.apply annotated f (ts.map (eval ρ false))

/-- `s ≿ t`, whatever the variables hold. -/
def Weak (annotated : Bool) (s t : Term) : Prop := ∀ ρ, A.ge (A.eval ρ annotated s) (A.eval ρ annotated t)

/-- `s ≻ t`, whatever the variables hold. -/
def Strict (annotated : Bool) (s t : Term) : Prop := ∀ ρ, A.gt (A.eval ρ annotated s) (A.eval ρ annotated t)

theorem Strict.weak {A : OrderedAlgebra α regards} {annotated : Bool} {s t : Term} (strict : A.Strict annotated s t) :
    A.Weak annotated s t := fun ρ => A.ge_of_gt (strict ρ)

/-- A strict decrease of any argument of the symbol is one of the whole. -/
def StrictlyMonotone (annotated : Bool) (symbol : String × Nat) : Prop :=
  ∀ (values : List α) i a b, values.length = symbol.2 → values[i]? = some a → A.gt a b →
    A.gt (A.apply annotated symbol.1 values) (A.apply annotated symbol.1 (values.set i b))

/-- A strictly monotone operation that is strictly above both its arguments, such as `a + b + 1`. An order needs one to
remove rules. -/
structure Merge where
  /-- The operation. -/
  merge : α → α → α
  /-- It is strictly above its arguments. -/
  above : ∀ a b, A.gt (merge a b) a ∧ A.gt (merge a b) b
  /-- It is weakly monotone. -/
  weak : ∀ {a b} c, A.ge a b → A.ge (merge a c) (merge b c) ∧ A.ge (merge c a) (merge c b)
  /-- It is strictly monotone. -/
  strict : ∀ {a b} c, A.gt a b → A.gt (merge a c) (merge b c) ∧ A.gt (merge c a) (merge c b)

end OrderedAlgebra

/-- What the rules for classical problems ask of an order from a certificate. -/
structure OrderTests where
  /-- The argument filter: whether a symbol, annotated or not, regards an argument. -/
  regards : Bool → String × Nat → Nat → Bool
  /-- Compares two terms, whose roots are annotated or not: `some true` for `≻`, and `some false` for `≿`. -/
  compare : (annotated : Bool) → Term → Term → Option Bool
  /-- Whether the order is of a kind that may remove rules. -/
  removesRules : Bool
  /-- Whether a symbol, annotated or not, is strictly monotone. This counts only if `removesRules` holds. -/
  monotone : Bool → String × Nat → Bool

/-- The tests are right about the algebra `A`. -/
structure OrderTests.SoundFor (tests : OrderTests) {α : Type} (A : OrderedAlgebra α tests.regards) : Prop where
  /-- A weak decrease. -/
  weak : ∀ {annotated s t}, tests.compare annotated s t = some false → A.Weak annotated s t
  /-- A strict decrease. -/
  strict : ∀ {annotated s t}, tests.compare annotated s t = some true → A.Strict annotated s t
  /-- An order that removes rules can merge values. -/
  merge : tests.removesRules → Nonempty A.Merge
  /-- Its monotone symbols are so. -/
  monotone : ∀ {annotated symbol}, tests.removesRules → tests.monotone annotated symbol →
    A.StrictlyMonotone annotated symbol

/-- The tests are right about some algebra. -/
def OrderTests.Sound (tests : OrderTests) : Prop := ∃ (α : Type) (A : OrderedAlgebra α tests.regards), tests.SoundFor A

end Surely
