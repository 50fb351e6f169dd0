import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Terms.Variables
/-! Simple projections, which measure an annotated term by the size of one of its arguments. -/
namespace Surely
open Term

namespace Term

mutual
/-- `u` is the term or one of its subterms. -/
def hasSubterm (u : Term) : Term → Bool
  | var x => u == var x
  | app f ts => u == app f ts || someHasSubterm u ts
/-- One of the terms `hasSubterm`. -/
def someHasSubterm (u : Term) : List Term → Bool
  | [] => false
  | t :: ts => hasSubterm u t || someHasSubterm u ts
end

theorem someHasSubterm_eq_any (u : Term) (ts : List Term) : someHasSubterm u ts = ts.any (hasSubterm u) := by
  induction ts <;> simp [someHasSubterm, *]

theorem exists_get?_of_hasSubterm {u t : Term} (has : hasSubterm u t) : ∃ p, t.get? p = some u := by
  induction t using induct with
  | var x => exact ⟨[], by simp_all [hasSubterm]⟩
  | app f ts ih =>
    simp only [hasSubterm, someHasSubterm_eq_any, Bool.or_eq_true, beq_iff_eq, List.any_eq_true] at has
    obtain rfl | ⟨a, mem, has⟩ := has
    · exact ⟨[], get?_nil _⟩
    · obtain ⟨p, below⟩ := ih a mem has
      obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
      exact ⟨i :: p, get?_cons.2 ⟨f, ts, a, rfl, arg, below⟩⟩

end Term

/-- One argument for each annotated symbol that has any. -/
structure SimpleProjection where
  /-- The index of the argument. -/
  index : Std.HashMap Symbol Nat

namespace SimpleProjection

open Decode in
/-- Reads a list of objects with the fields `symbol` and `argument`. -/
def decode : Decoder SimpleProjection := fun json => do
  let entries ← list (object do return (← field "symbol" symbol, ← field "argument" nat)) json
  let index := Std.HashMap.ofList entries
  require (index.size == entries.length) "a symbol has two projections"
  return ⟨index⟩

/-- The projected argument. A constant has none. -/
def argument (π : SimpleProjection) : Term → Option Term
  | .var _ => none
  | .app f ts => π.index[(f, ts.length)]?.bind (ts[·]?)

/-- The size of the projected argument. -/
noncomputable def size (π : SimpleProjection) (t : Term) : Nat := (π.argument t).elim 0 sizeOf

/-- The projected argument of `rhs` is a subterm of that of `lhs`, and a proper one if that is asked. A constant
compares only with itself. -/
def decreases (π : SimpleProjection) (strictly : Bool) (lhs rhs : Term) : Bool :=
  match π.argument lhs, π.argument rhs with
  | some left, some right => hasSubterm right left && !(strictly && left == right)
  | _, _ => !strictly && lhs == rhs && lhs.root.any (·.2 == 0)

variable {π : SimpleProjection} {t a lhs rhs : Term} {strictly : Bool}

theorem argument_subst (projected : π.argument t = some a) (σ : Nat → Term) :
    π.argument (t.subst σ) = some (a.subst σ) := by
  cases t with
  | var x => contradiction
  | app f ts =>
    obtain ⟨i, index, get⟩ := Option.bind_eq_some_iff.1 projected
    simp [app_subst, argument, index, get]

theorem exists_get?_of_argument (projected : π.argument t = some a) : ∃ i, t.get? [i] = some a := by
  cases t with
  | var x => contradiction
  | app f ts =>
    obtain ⟨i, -, get⟩ := Option.bind_eq_some_iff.1 projected
    exact ⟨i, get?_cons.2 ⟨f, ts, a, rfl, get, get?_nil a⟩⟩

/-- A replacement below the root keeps the projected argument, unless that holds what is replaced. -/
theorem argument_put {p : Pos} {old : Term} (below : p ≠ []) (get : t.get? p = some old)
    (outside : ∀ a q, π.argument t = some a → a.get? q ≠ some old) (new : Term) :
    π.argument (t.put p new) = π.argument t := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, a, rfl, arg, rest⟩ := get?_cons.1 get
  simp only [put, argument, List.length_modify] at outside ⊢
  cases index : π.index[(f, ts.length)]? with
  | none => rfl
  | some k =>
    have other : i ≠ k := fun same => outside a p (by simp [index, ← same, arg]) rest
    simp [other]

/-- In each instance of a decreasing pair the size falls, and the new argument lies in the old one. -/
theorem of_decreases (test : π.decreases strictly lhs rhs) (σ : Nat → Term) :
    π.size (rhs.subst σ) + strictly.toNat ≤ π.size (lhs.subst σ) ∧
      ∀ a, π.argument (rhs.subst σ) = some a → ∃ b p, π.argument (lhs.subst σ) = some b ∧ b.get? p = some a := by
  unfold decreases at test
  split at test
  · next left right inLeft inRight =>
    obtain ⟨has, proper⟩ := Bool.and_eq_true_iff.1 test
    obtain ⟨p, get⟩ := exists_get?_of_hasSubterm has
    have smaller := sizeOf_get? (get?_subst get σ)
    have deep : strictly.toNat ≤ p.length := by cases strictly <;> cases p <;> simp_all
    simp only [size, argument_subst inLeft, argument_subst inRight, Option.elim_some]
    exact ⟨by omega, fun a same => ⟨_, p, rfl, (get?_subst get σ).trans same⟩⟩
  · obtain ⟨⟨rfl, rfl⟩, -⟩ : (strictly = false ∧ lhs = rhs) ∧ lhs.root.any (·.2 == 0) := by
      simpa only [Bool.and_eq_true, Bool.not_eq_true', beq_iff_eq] using test
    exact ⟨Nat.le_refl _, fun a projected => ⟨a, [], projected, get?_nil a⟩⟩

end SimpleProjection
end Surely
