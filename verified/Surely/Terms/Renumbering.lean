import Std.Data.HashMap
import Surely.Terms.Variables
/-!
# Canonical names of variables

Rules and pairs number their variables from 0, in the order of their first occurrence.
-/
namespace Surely

/-- New numbers for some variables. -/
structure Renumbering where
  /-- The new number of each variable. -/
  numbers : Std.HashMap Nat Nat
  /-- The old variables, in the order of their new numbers. -/
  order : Array Nat

namespace Renumbering

/-- Gives a variable the next number, unless it has one. -/
def add (ν : Renumbering) (x : Nat) : Renumbering :=
  if x ∈ ν.numbers then ν else ⟨ν.numbers.insert x ν.order.size, ν.order.push x⟩

/-- Numbers the variables of some terms from 0, in the order of their first occurrence. -/
def of (terms : List Term) : Renumbering := (terms.flatMap Term.vars).foldl add ⟨∅, #[]⟩

/-- From the old variables to the new. -/
def forth (ν : Renumbering) (x : Nat) : Term := .var (ν.numbers.getD x 0)

/-- From the new variables to the old. -/
def back (ν : Renumbering) (x : Nat) : Term := .var (ν.order[x]?.getD 0)

/-- Each number leads back to its variable. -/
private def Invertible (ν : Renumbering) : Prop := ∀ x i : Nat, ν.numbers[x]? = some i → ν.order[i]? = some x

private theorem Invertible.add {ν : Renumbering} (invertible : ν.Invertible) (x : Nat) : (ν.add x).Invertible := by
  unfold Renumbering.add
  split
  · exact invertible
  · intro y i number
    rw [Std.HashMap.getElem?_insert] at number
    split at number
    · obtain rfl := Option.some.inj number
      simp_all
    · have old := invertible y i number
      have := (Array.getElem?_eq_some_iff.1 old).1
      rwa [Array.getElem?_push, if_neg (by omega)]

private theorem mem_add {ν : Renumbering} {x y : Nat} : y ∈ (ν.add x).numbers ↔ y = x ∨ y ∈ ν.numbers := by
  unfold add
  split
  · exact ⟨.inr, fun cases => cases.elim (· ▸ ‹_›) id⟩
  · simp [eq_comm (a := x)]

private theorem foldl_add {ν : Renumbering} (invertible : ν.Invertible) (xs : List Nat) :
    (xs.foldl add ν).Invertible ∧ ∀ y, y ∈ xs ∨ y ∈ ν.numbers → y ∈ (xs.foldl add ν).numbers := by
  induction xs generalizing ν with
  | nil => exact ⟨invertible, by simp⟩
  | cons x xs ih =>
    obtain ⟨invertible, numbered⟩ := ih (invertible.add x)
    exact ⟨invertible, fun y mem => numbered y (by rw [mem_add]; grind)⟩

theorem forth_subst_back {terms : List Term} {t : Term} {x : Nat} (mem : t ∈ terms) (occurs : x ∈ t.vars) :
    ((of terms).forth x).subst (of terms).back = .var x := by
  obtain ⟨invertible, numbered⟩ := foldl_add (ν := ⟨∅, #[]⟩) (by simp [Invertible]) (terms.flatMap Term.vars)
  have number := Std.HashMap.getElem?_eq_some_getD (fallback := 0)
    (numbered x (.inl (List.mem_flatMap.2 ⟨t, mem, occurs⟩)))
  rw [forth, Term.var_subst, back, of, invertible _ _ number, Option.getD_some]

/-- A term is an instance of its renumbered copy. -/
theorem subst_forth_back {terms : List Term} {t : Term} (mem : t ∈ terms) :
    (t.subst (of terms).forth).subst (of terms).back = t := by
  rw [Term.subst_subst]
  exact (Term.subst_eq_subst_iff.2 fun _ => forth_subst_back mem).trans t.subst_var

/-- The renumbered copies of some terms have all their common instances. -/
theorem exists_subst (terms : List Term) (σ : Nat → Term) :
    ∃ τ, ∀ t ∈ terms, (t.subst (of terms).forth).subst τ = t.subst σ :=
  ⟨fun x => ((of terms).back x).subst σ, fun t mem => by rw [← Term.subst_subst, subst_forth_back mem]⟩

end Renumbering
end Surely
