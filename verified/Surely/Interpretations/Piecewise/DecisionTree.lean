import Surely.Arithmetic.Split
import Surely.Interpretations.Demand.Jensen
/-!
# Decision trees

A decision tree with affine tests and leaves is a piecewise-linear function on the naturals. It can express `max`, `min`
and cut-off subtraction. Its need in an argument is read off its values at `x`, `x + 1` and `x + 2`.
-/
namespace Surely

/-- A piecewise-linear function. -/
inductive DecisionTree where
  /-- An affine function. -/
  | leaf (value : Affine)
  /-- `yes` where `0 ≤ test`, and `no` elsewhere. -/
  | branch (test : Affine) (yes no : DecisionTree)

/-- The point with `n` for the variable `i`. -/
def Point.set (x : Point) (i n : Nat) : Point := fun k => if k = i then n else x k

namespace DecisionTree

/-- The value at a point. -/
def eval (x : Point) : DecisionTree → Rat
  | leaf value => value.eval x
  | branch test yes no => if 0 ≤ test.eval x then yes.eval x else no.eval x

/-- All tests and leaves have the property. -/
def all (property : Affine → Bool) : DecisionTree → Bool
  | leaf value => property value
  | branch test yes no => property test && yes.all property && no.all property

/-- The value with the form `θ i` for each argument `i`. -/
def subst (θ : Nat → Affine) : DecisionTree → Split Affine
  | leaf value => pure (value.subst θ)
  | branch test yes no => do
    if ← Split.isNonneg (test.subst θ) then yes.subst θ else no.subst θ

variable {tree : DecisionTree}

theorem computes_subst {θ : Nat → Affine} {x y : Point} (values : ∀ i, (θ i).eval x = y i) :
    (tree.subst θ).Computes x (tree.eval y) := by
  induction tree with
  | leaf value => exact .pure (Affine.eval_subst values)
  | branch test yes no ifYes ifNo =>
    refine (Split.yields_isNonneg _).bind fun _ sign => ?_
    simp only [sign, Affine.eval_subst values, eval, decide_eq_true_eq]
    split
    · exact ifYes
    · exact ifNo

theorem eval_integral (integral : tree.all Affine.isIntegral) (x : Point) : ∃ n : Int, tree.eval x = n := by
  induction tree with
  | leaf value => exact Affine.eval_integral integral x
  | branch test yes no ifYes ifNo =>
    simp only [all, Bool.and_eq_true] at integral
    rw [eval]
    split
    · exact ifYes integral.1.2
    · exact ifNo integral.2

/-- No value is negative, as far as `Region.implies` can tell. -/
def isNonneg (tree : DecisionTree) : Bool := (tree.subst Affine.var).all Region.implies

theorem eval_nonneg (nonneg : tree.isNonneg) (x : Point) : 0 ≤ tree.eval x := by
  obtain ⟨R, f, inside, value, implied⟩ := (computes_subst (x := x) Affine.eval_var).of_all nonneg
  exact value ▸ inside.of_implies implied

/-- Some test or leaf has a coefficient other than 0 for the argument. -/
def mentions (tree : DecisionTree) (i : Nat) : Bool := !tree.all (·.coefficient i == 0)

/-- The value with `n` added to the argument `i`. -/
def shifted (tree : DecisionTree) (i n : Nat) : Split Affine :=
  tree.subst fun k => .shifted k (if k = i then n else 0)

theorem computes_shifted (x : Point) (i m n : Nat) :
    (tree.shifted i n).Computes (x.set i m) (tree.eval (x.set i (m + n))) :=
  computes_subst fun k => by by_cases same : k = i <;> simp [Point.set, same, Rat.add_comm, Rat.add_zero]

/-- What the value gains as the argument `i` grows by 1, and what as it grows by 1 more. -/
def increments (tree : DecisionTree) (i : Nat) : Split (Affine × Affine) := do
  let start ← tree.shifted i 0
  let middle ← tree.shifted i 1
  let last ← tree.shifted i 2
  pure (middle - start, last - middle)

theorem yields_increments (x : Point) (i n : Nat) : (tree.increments i).Yields (x.set i n) fun (first, second) =>
    first.eval (x.set i n) = tree.eval (x.set i (n + 1)) - tree.eval (x.set i n) ∧
      second.eval (x.set i n) = tree.eval (x.set i (n + 2)) - tree.eval (x.set i (n + 1)) :=
  (computes_shifted x i n 0).bind fun _ start => (computes_shifted x i n 1).bind fun _ middle =>
    (computes_shifted x i n 2).bind fun _ last => .pure (by simp [start, middle, last])

/-- The weakest demand on the argument `i` that can be shown to suffice. -/
def need (tree : DecisionTree) (i : Nat) : Demand :=
  if !tree.mentions i then .nothing
  else if !(tree.increments i).all fun R (first, _) => R.implies first then .equal
  else if !(tree.increments i).all fun R (first, second) => R.implies (first - second) then .sure
  else .expected

theorem need_suffices {i : Nat} (needed : tree.need i ≠ .nothing) (x : Point) :
    (tree.need i).Suffices fun n => tree.eval (x.set i n) := by
  have rising : (tree.increments i).all (fun R (first, _) => R.implies first) →
      Rising fun n => tree.eval (x.set i n) := fun tested n => by
    obtain ⟨R, _, inside, ⟨first, -⟩, implied⟩ := (yields_increments x i n).of_all tested
    exact (Rat.le_iff_sub_nonneg ..).2 (first ▸ inside.of_implies implied)
  have concave : (tree.increments i).all (fun R (first, second) => R.implies (first - second)) →
      Concave fun n => tree.eval (x.set i n) := fun tested n => by
    obtain ⟨R, _, inside, ⟨first, second⟩, implied⟩ := (yields_increments x i n).of_all tested
    exact (Rat.le_iff_sub_nonneg ..).2 (by simpa only [Affine.eval_sub, first, second] using inside.of_implies implied)
  revert needed
  fun_cases need tree i <;> intro needed
  · contradiction
  · trivial
  · next _ isRising _ => exact rising (by simpa using isRising)
  · next _ isRising isConcave => exact ⟨rising (by simpa using isRising), concave (by simpa using isConcave)⟩

end DecisionTree
end Surely
