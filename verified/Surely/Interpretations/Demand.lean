import Surely.Certificate.Decode
/-!
# Demands and needs

A function that is not affine in an argument may grow in expectation although its argument does not. So each function
states what it *needs* of a step in each argument, and each rule must meet the *demand* of all that can stand above it.
-/
namespace Surely

/-- How a value may change in a step. Each case implies those before it. -/
inductive Demand where
  /-- It may change in any way. -/
  | nothing
  /-- Its expectation does not increase. -/
  | expected
  /-- It increases in no branch. -/
  | sure
  /-- It changes in no branch. -/
  | equal
  deriving DecidableEq, Inhabited

namespace Demand

/-- The place of a demand in the order of strength. -/
def strength : Demand → Nat
  | nothing => 0
  | expected => 1
  | sure => 2
  | equal => 3

instance : LE Demand := ⟨fun d e => d.strength ≤ e.strength⟩
instance : DecidableLE Demand := fun d e => Nat.decLe d.strength e.strength
instance : Max Demand := maxOfLe

protected theorem le_refl (d : Demand) : d ≤ d := Nat.le_refl _

protected theorem le_trans {c d e : Demand} (first : c ≤ d) (second : d ≤ e) : c ≤ e := Nat.le_trans first second

theorem nothing_le (d : Demand) : nothing ≤ d := Nat.zero_le _

theorem le_equal (d : Demand) : d ≤ equal := by cases d <;> decide

@[simp] theorem le_nothing {d : Demand} : d ≤ nothing ↔ d = nothing := by cases d <;> decide

protected theorem max_le {c d e : Demand} : max c d ≤ e ↔ c ≤ e ∧ d ≤ e := by
  cases c <;> cases d <;> cases e <;> decide

protected theorem le_max_left (d e : Demand) : d ≤ max d e := (Demand.max_le.1 (Demand.le_refl _)).1

protected theorem le_max_right (d e : Demand) : e ≤ max d e := (Demand.max_le.1 (Demand.le_refl _)).2

/-- The strongest of some demands. -/
def strongest (demands : List Demand) : Demand := demands.foldr max nothing

theorem le_strongest {d : Demand} {demands : List Demand} (mem : d ∈ demands) : d ≤ strongest demands := by
  induction mem with
  | head => exact Demand.le_max_left ..
  | tail _ _ ih => exact Demand.le_trans ih (Demand.le_max_right ..)

end Demand

/-- What the functions of an interpretation need of their arguments. -/
structure Needs where
  /-- The need of a symbol, annotated or not, in an argument. It is `nothing` if the function ignores the argument. -/
  of : Symbol → Bool → Nat → Demand
  /-- A bound on the needs of the unannotated symbols. -/
  strongest : Demand
  /-- It is a bound. -/
  le_strongest : ∀ f i, of f false i ≤ strongest

/-- The needs on the way from the root of a term, which may be annotated, to a position. The position is *visible* if
none of them is `nothing`. -/
def Needs.along (N : Needs) (annotated : Bool) : Term → Pos → List Demand
  | .app f ts, i :: p => N.of (f, ts.length) annotated i :: N.along false (ts.getD i (.var 0)) p
  | _, _ => []

@[simp] theorem Needs.along_nil (N : Needs) (annotated : Bool) (t : Term) : N.along annotated t [] = [] := by
  simp [along]

theorem Needs.along_cons (N : Needs) {ts : List Term} {i : Nat} {s : Term} (argument : ts[i]? = some s)
    (annotated : Bool) (f : String) (p : Pos) :
    N.along annotated (.app f ts) (i :: p) = N.of (f, ts.length) annotated i :: N.along false s p := by
  simp [along, argument]

end Surely
