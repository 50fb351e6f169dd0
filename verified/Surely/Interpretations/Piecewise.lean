import Std.Data.HashMap
import Surely.Certificate.Require
import Surely.Interpretations.Piecewise.DecisionTree
/-!
# Piecewise-linear interpretations

Each symbol has a function into the naturals, and its annotated form one into the non-negative rationals. A function
carries the proofs of these facts and of its needs, so `Piecewise.ofClaims`, which tests them, needs no theorem.
-/
namespace Surely
namespace Piecewise

/-- The function of a symbol, annotated or not. -/
structure Function (annotated : Bool) where
  /-- The values. -/
  tree : DecisionTree
  /-- The need in each argument. -/
  needs : List Demand
  /-- No value is negative. -/
  nonneg : ∀ x, 0 ≤ tree.eval x
  /-- The values of an unannotated symbol are integers. -/
  integral : annotated = false → ∀ x, ∃ n : Int, tree.eval x = n
  /-- Each need other than `nothing` is that of the tree. -/
  needs_eq : ∀ i, needs.getD i .nothing ≠ .nothing → needs.getD i .nothing = tree.need i

namespace Function
variable {annotated : Bool} (F : Function annotated)

/-- The function of a symbol for which a certificate gives none. -/
def zero : Function annotated where
  tree := .leaf 0
  needs := []
  nonneg := by simp [DecisionTree.eval]
  integral _ _ := ⟨0, Affine.eval_zero⟩
  needs_eq := by simp

/-- The need in an argument. -/
def need (i : Nat) : Demand := F.needs.getD i .nothing

/-- The arguments as a point. Those that the function does not need count as 0. -/
def point (arguments : List Nat) : Point := fun i => if F.need i = .nothing then 0 else arguments.getD i 0

/-- The value at some arguments. -/
def apply (arguments : List Nat) : Rat := F.tree.eval (F.point arguments)

theorem need_suffices {arguments : List Nat} {i : Nat} (exists' : i < arguments.length) :
    (F.need i).Suffices fun n => F.apply (arguments.set i n) := by
  by_cases needed : F.need i = .nothing
  · have same : ∀ n, F.point (arguments.set i n) = F.point arguments := fun n => funext fun k => by
      by_cases here : i = k <;> simp_all [point]
    simp [needed, Demand.Suffices, apply, same]
  · have changed : ∀ n, F.point (arguments.set i n) = (F.point arguments).set i n := fun n => funext fun k => by
      by_cases here : k = i
      · simp [point, Point.set, here, needed, exists']
      · simp [point, Point.set, here, Ne.symm here]
    have ofTree : F.need i = F.tree.need i := F.needs_eq i needed
    simp only [apply, changed, ofTree]
    exact DecisionTree.need_suffices (ofTree ▸ needed) _

/-- A bound on the square of the arity, times the number of arguments that count. It limits the time for the needs. -/
def maxCost : Nat := 10000000

/-- Tests that a tree is a function for the symbol, and finds its needs. -/
def ofTree (symbol : Symbol) (annotated : Bool) (tree : DecisionTree) : Except String (Function annotated) := do
  let (name, arity) := symbol
  require (tree.all (·.coefficients.length == arity)) s!"the function of {name.quote} does not fit its arity"
  require (arity ^ 2 ≤ maxCost && arity ^ 2 * (List.range arity).countP tree.mentions ≤ maxCost)
    s!"the function of {name.quote} has too many arguments"
  if integral : annotated = false → tree.all Affine.isIntegral then
    if nonneg : tree.isNonneg then
      return {
        tree
        needs := (List.range arity).map tree.need
        nonneg := DecisionTree.eval_nonneg nonneg
        integral := fun flat => DecisionTree.eval_integral (integral flat)
        needs_eq := fun i => by by_cases exists' : i < arity <;> simp [exists'] }
    else throw s!"the function of {name.quote} may be negative"
  else throw s!"the function of {name.quote} has a number that is no integer"

end Function

/-- What a certificate says about one symbol. -/
structure Claim where
  /-- The symbol. -/
  symbol : Symbol
  /-- Whether this is the function of the annotated symbol. -/
  annotated : Bool
  /-- The function. -/
  tree : DecisionTree

end Piecewise

/-- A piecewise-linear interpretation. A symbol without a function has the value 0. -/
structure Piecewise where
  /-- The functions of unannotated symbols. -/
  flat : Std.HashMap Symbol (Piecewise.Function false) := {}
  /-- The functions of annotated symbols. -/
  sharp : Std.HashMap Symbol (Piecewise.Function true) := {}

namespace Piecewise
variable (I : Piecewise)

/-- Tests the functions of a certificate. -/
def ofClaims (claims : List Claim) : Except String Piecewise :=
  claims.foldlM (init := {}) fun ⟨flat, sharp⟩ ⟨symbol, annotated, tree⟩ => do
    require (if annotated then !sharp.contains symbol else !flat.contains symbol) s!"{symbol.1.quote} has two functions"
    if annotated then return ⟨flat, sharp.insert symbol (← Function.ofTree symbol true tree)⟩
    else return ⟨flat.insert symbol (← Function.ofTree symbol false tree), sharp⟩

/-- The function of a symbol, annotated or not. -/
def function (f : Symbol) : (annotated : Bool) → Function annotated
  | false => I.flat.getD f .zero
  | true => I.sharp.getD f .zero

/-- The needs of the functions. -/
def needs : Needs where
  of f annotated := (I.function f annotated).need
  strongest := Demand.strongest (I.flat.toList.flatMap (·.2.needs))
  le_strongest f i := by
    simp only [function, Function.need, Std.HashMap.getD_eq_getD_getElem?, List.getD_eq_getElem?_getD]
    cases found : I.flat[f]? with
    | none => exact Demand.nothing_le _
    | some F =>
      cases listed : F.needs[i]? with
      | none => simpa [listed] using Demand.nothing_le _
      | some need =>
        simp only [Option.getD_some, listed]
        exact Demand.le_strongest (List.mem_flatMap.2
          ⟨(f, F), Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found, List.mem_of_getElem? listed⟩)

end Piecewise
end Surely
