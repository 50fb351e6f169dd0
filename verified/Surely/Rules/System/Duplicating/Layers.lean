import Surely.Rules.System.Carrying
/-!
# Layers

The data of the chain criterion for duplicating systems, and its conditions in the form that the proof uses: about one
subterm of a branch, or two nested ones.
-/
namespace Surely
open Term

/-- Ranks for the symbols, the arguments that may be copied, and a projection for structural recursion. Each function
takes the root of a term, which is `none` for a variable. -/
structure Layers where
  /-- Positive just for the defined symbols. -/
  rank : Option (String × Nat) → Nat
  /-- What this argument of the symbol holds may be copied. -/
  copied : Option (String × Nat) → Nat → Bool
  /-- The recursion within this rank is structural. -/
  structural : Nat → Bool
  /-- The argument that structural recursion makes smaller. -/
  projection : Option (String × Nat) → Nat

namespace Layers
variable (K : Layers)

/-- The projected argument. A constant has none. -/
def argument (t : Term) : Option Term := t.get? [K.projection t.root]

/-- The size of the projected argument. -/
noncomputable def weight (t : Term) : Nat := (K.argument t).elim 0 (sizeOf · + 1)

/-- The symbol has a structural rank, and projects to the argument `i`. -/
def Projected (f : Option (String × Nat)) (i : Nat) : Prop := K.structural (K.rank f) ∧ i = K.projection f

/-- The variable `z` first occurs in an argument of `l` that may be copied. -/
def FromCopied (l : Term) (z : Nat) : Prop := (l.first z).head?.any (K.copied l.root)

/-- The conditions on a branch `r` of a rule with the left side `l`. The calls that pass the test `shrinks` get no
annotation. -/
structure Fits (shrinks : Term → Term → Bool) (l r : Term) : Prop where
  /-- No call has a higher rank than its caller. -/
  rank_le : ∀ {q t}, r.get? q = some t → K.rank t.root ≤ K.rank l.root
  /-- A repeated variable comes from a copied argument. -/
  repeated : ∀ {q z}, r.get? q = some (var z) → q ≠ r.first z → K.FromCopied l z
  /-- A copied argument holds only lower ranks, and variables from copied arguments. -/
  inCopied : ∀ {q t i w u}, r.get? q = some t → t.get? (i :: w) = some u → K.copied t.root i →
    K.rank u.root < K.rank l.root ∧ ∀ z, u = var z → K.FromCopied l z
  /-- A structural call does not make the projected argument larger. -/
  descends : ∀ {q t}, r.get? q = some t → K.structural (K.rank l.root) → K.rank t.root = K.rank l.root →
    ∀ σ, K.weight (t.subst σ) + (shrinks l t).toNat ≤ K.weight (l.subst σ)
  /-- Its projected argument holds no call, and is moved there from the projected argument of the caller. -/
  inProjected : ∀ {q t i w u}, r.get? q = some t → t.get? (i :: w) = some u → K.Projected t.root i →
    K.rank t.root = K.rank l.root →
    K.rank u.root = 0 ∧ ∀ z, u = var z → q ++ i :: w = r.first z ∧ (l.first z).head? = some (K.projection l.root)

/-- The annotation is on a structural call that shrinks. -/
def dropped (shrinks : Term → Term → Bool) (r : Rule) (m : Nat × Pos) : Bool :=
  K.structural (K.rank r.lhs.root) &&
    ((r.rhs m.1).get? m.2).any fun t => K.rank t.root == K.rank r.lhs.root && shrinks r.lhs t

/-- The problem without those annotations. -/
def leaves (shrinks : Term → Term → Bool) (P : Problem) : Translation P :=
  P.edit (·.flag) fun α => α.marks.filter (!K.dropped shrinks α.rule ·)

/-! ## Where a symbol comes from -/

/-- Sends the first occurrence of a variable to the first, and the others nowhere. -/
def firstVrf : Vrfs := fun r j q =>
  ((r.lhs.get? q).bind var?).bind fun z => if q = r.lhs.first z then some ((r.rhs j).first z) else none

/-- Where in an instance of `l` a position in an instance of a branch comes from. A new symbol comes from the root. -/
def source (l : Term) : Term → Pos → Pos
  | var z, w => l.first z ++ w
  | app _ _, [] => []
  | app _ ts, i :: p => ts[i]?.elim [] (source l · p)

theorem source_below {l t u : Term} {q : Pos} (subterm : t.get? q = some u) (w : Pos) :
    source l t (q ++ w) = source l u w := by
  induction q generalizing t with
  | nil => simp_all
  | cons i q ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    simp [source, arg, ih inside]

/-- The position before a step at `π` that the position `y` after it is a copy or a child of. -/
def parentOf (r : Rule) (π : Pos) (j : Nat) (y : Pos) : Pos :=
  if π <+: y then π ++ source r.lhs (r.rhs j) (y.drop π.length) else y

end Layers
end Surely
