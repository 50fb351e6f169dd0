import Std.Data.HashMap
import Surely.Terms.Variables
/-!
# Families of terms

A *family* has one term for each natural number. All families of a witness are defined together, by recursion on that
index. A *member* is a constant that stands for the term of its family whose index is a counter.
-/
namespace Surely.Witness
open Term

/-- The declaration of a family. -/
structure Family where
  /-- The `j`-th of these constants stands for the term whose index is counter `j`. -/
  members : List String
  /-- The term at the index 0. -/
  first : Term
  /-- The term at the index `n + 1`. In it, a member of any family stands for that family's term at `n`. -/
  next : Term

/-- What a member stands for. -/
structure Member where
  /-- The number of its family. -/
  family : Nat
  /-- The counter that is its index. -/
  counter : Nat
  deriving DecidableEq

/-- The families of a witness. -/
structure Families where
  /-- Their declarations. -/
  all : Array Family
  /-- What each name stands for, as a constant. -/
  table : Std.HashMap String Member

namespace Families
variable (F : Families)

/-- The family with the number `i < F.all.size`. -/
def get (i : Nat) : Family := F.all.getD i ⟨[], var 0, var 0⟩

/-- The member that the term is, if any. -/
def member? : Term → Option Member
  | app f [] => F.table[f]?
  | _ => none

/-- Puts `terms i` for each member of family `i`. -/
def replace (terms : Nat → Term) : Term → Term
  | var x => var x
  | app f ts =>
    match F.member? (app f ts) with
    | some member => terms member.family
    | none => app f (ts.map fun t => replace terms t)

/-- The term of each family at an index. -/
def termAt : (index family : Nat) → Term
  | 0, i => (F.get i).first
  | n + 1, i => F.replace (termAt n) (F.get i).next

variable {F} {f : String} {ts : List Term} {t : Term} {member : Member} {terms : Nat → Term}

theorem get_mem {i : Nat} (lt : i < F.all.size) : F.get i ∈ F.all.toList := by
  simp [get, lt]

theorem member?_eq_some : F.member? t = some member ↔ ∃ f, t = app f [] ∧ F.table[f]? = some member := by
  unfold member?
  split <;> grind

theorem member?_eq_none (nonempty : ts ≠ []) : F.member? (app f ts) = none := by
  cases ts
  · contradiction
  · rfl

theorem replace_member (found : F.table[f]? = some member) : F.replace terms (app f []) = terms member.family := by
  simp [replace, member?, found]

theorem replace_app (other : F.member? (app f ts) = none) :
    F.replace terms (app f ts) = app f (ts.map (F.replace terms)) := by
  simp [replace, other]

end Families
end Surely.Witness
