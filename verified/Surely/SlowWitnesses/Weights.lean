import Surely.Certificate.Require
import Surely.Witnesses.Limits
/-!
# Weights

A weight is a sum of products of counters, each with a bound as its factor. The operations keep each product sorted,
and merge equal ones. That decides what the comparison can show, and no proof depends on it.
-/
namespace Surely.SlowWitness
open Witness

/-- A product of counters, which may repeat. -/
abbrev Product := List Nat

namespace Product

/-- The value, if counter `j` is `ν j`. -/
def eval (ν : Nat → Nat) : Product → Rat
  | [] => 1
  | j :: m => ν j * eval ν m

theorem eval_nonneg (ν : Nat → Nat) : ∀ m : Product, 0 ≤ m.eval ν
  | [] => by rw [eval]; decide
  | _ :: m => Rat.mul_nonneg Rat.natCast_nonneg (eval_nonneg ν m)

/-- Multiplies by one counter. -/
def times (j : Nat) : Product → Product
  | [] => [j]
  | i :: m => if j ≤ i then j :: i :: m else i :: times j m

theorem eval_times (ν : Nat → Nat) (j : Nat) (m : Product) : (times j m).eval ν = ν j * m.eval ν := by
  fun_induction times j m <;> grind [eval]

end Product

/-- Products of counters, each with its factor. -/
abbrev Weight := List (Product × Bound)

namespace Weight
variable (ν : Nat → Nat)

/-- The value, if counter `j` is `ν j`. -/
def eval : Weight → Rat
  | [] => 0
  | (m, q) :: rest => m.eval ν * q.eval ν + eval rest

/-- The weight 1, over `k` counters. -/
def one (k : Nat) : Weight := [([], .one k)]

@[simp] theorem eval_one (k : Nat) : (one k).eval ν = 1 := by simp [one, eval, Product.eval, Rat.add_zero]

/-- Adds one product with its factor. -/
def insert (m : Product) (q : Bound) : Weight → Weight
  | [] => [(m, q)]
  | (m', q') :: rest => if m = m' then (m, q'.add q) :: rest else (m', q') :: insert m q rest

theorem eval_insert (m : Product) (q : Bound) (w : Weight) :
    (insert m q w).eval ν = m.eval ν * q.eval ν + w.eval ν := by
  fun_induction insert m q w <;> grind [eval, Bound.eval_add]

/-- The sum. -/
def add (v : Weight) : Weight → Weight
  | [] => v
  | (m, q) :: rest => add (insert m q v) rest

theorem eval_add (v w : Weight) : (v.add w).eval ν = v.eval ν + w.eval ν := by
  fun_induction add v w <;> grind [eval, eval_insert]

/-- The product with a number. -/
def scale (c : Rat) (w : Weight) : Weight := if c = 0 then [] else w.map fun (m, q) => (m, q.scale c)

theorem eval_scale (c : Rat) (w : Weight) : (scale c w).eval ν = c * w.eval ν := by
  unfold scale
  split
  · simp [eval, *]
  · induction w <;> grind [eval, Bound.eval_scale]

/-- The product with one counter. -/
def timesCounter (j : Nat) (w : Weight) : Weight := w.map fun (m, q) => (m.times j, q)

theorem eval_timesCounter (j : Nat) (w : Weight) : (timesCounter j w).eval ν = ν j * w.eval ν := by
  unfold timesCounter
  induction w <;> grind [eval, Product.eval_times]

/-- The product with a sum of counters. -/
def timesSum (s : CounterSum) (w : Weight) : Weight :=
  s.counters.foldr (fun j total => total.add (w.timesCounter j)) (w.scale s.constant)

theorem eval_timesSum (s : CounterSum) (w : Weight) : (timesSum s w).eval ν = s.eval ν * w.eval ν := by
  unfold timesSum CounterSum.eval
  induction s.counters with
  | nil => simp [eval_scale]
  | cons j js ih =>
    simp only [List.foldr_cons, eval_add, ih, eval_timesCounter, List.map_cons, List.sum_cons, Rat.natCast_add]
    grind only

/-- Multiplies `q` by a product, with `sums j` for each of its counters `j`. -/
def multiplyOut (sums : Nat → CounterSum) (q : Bound) : Product → Except String Weight
  | [] => .ok [([], q)]
  | j :: m => do
    let w ← multiplyOut sums q m
    require (w.length * ((sums j).counters.length + 1) ≤ maxSummands) s!"a weight has more than {maxSummands} summands"
    return w.timesSum (sums j)

theorem eval_multiplyOut {sums : Nat → CounterSum} {q : Bound} {m : Product} {w : Weight}
    (accepted : multiplyOut sums q m = .ok w) : w.eval ν = (m.eval fun j => (sums j).eval ν) * q.eval ν := by
  induction m generalizing w with
  | nil => cases accepted; simp [eval, Product.eval, Rat.add_zero]
  | cons j m ih =>
    rw [multiplyOut] at accepted
    read_conditions at accepted
    obtain ⟨v, others, -, rfl⟩ := accepted
    rw [eval_timesSum, ih others, Product.eval, Rat.mul_assoc]

/-- Raising the bases, which are at least 1, to the constants of the sums is affordable. -/
def mayRaise (q : Bound) (sums : Nat → CounterSum) : Bool :=
  q.all fun s => (s.bases.zipIdx.map fun (b, j) => b.num.natAbs.log2 * (sums j).constant).sum ≤ maxBits

/-- Puts `sums j` for each counter `j`. The result has `k` counters. -/
def subst (sums : Nat → CounterSum) (k : Nat) : Weight → Except String Weight
  | [] => .ok []
  | (m, q) :: rest => do
    require (mayRaise q sums) "a number is too large"
    return (← subst sums k rest).add (← multiplyOut sums (q.subst sums k) m)

theorem eval_subst {sums : Nat → CounterSum} {k : Nat} {v w : Weight} (accepted : v.subst sums k = .ok w) :
    w.eval ν = v.eval fun j => (sums j).eval ν := by
  induction v generalizing w with
  | nil => cases accepted; rfl
  | cons group v ih =>
    rw [subst] at accepted
    read_conditions at accepted
    obtain ⟨-, _, others, _, first, rfl⟩ := accepted
    rw [eval_add, ih others, eval_multiplyOut ν first, Bound.eval_subst, eval, Rat.add_comm]

/-- The factor of a product, and the rest of the weight. -/
def extract (m : Product) : Weight → Bound × Weight
  | [] => ([], [])
  | (m', q) :: rest => if m = m' then (q, rest) else (extract m rest).map id ((m', q) :: ·)

theorem eval_extract (m : Product) (w : Weight) :
    w.eval ν = m.eval ν * (extract m w).1.eval ν + (extract m w).2.eval ν := by
  fun_induction extract m w <;> grind [eval, Bound.eval]

/-- No number in the weight is negative. -/
def isNonneg (w : Weight) : Bool := w.all (·.2.isNonneg)

theorem eval_nonneg {w : Weight} (nonneg : w.isNonneg) : 0 ≤ w.eval ν := by
  induction w with
  | nil => exact Rat.le_refl
  | cons group w ih =>
    obtain ⟨first, others⟩ := Bool.and_eq_true_iff.1 nonneg
    exact Rat.add_nonneg (Rat.mul_nonneg (Product.eval_nonneg ν _) (Bound.eval_nonneg ν first)) (ih others)

/-- A sufficient test for `v ≥ w` at all values of the counters. A product pays only for itself. -/
def isAtLeast (v : Weight) : Weight → Bool
  | [] => v.isNonneg
  | (m, q) :: rest =>
    let parts := v.extract m
    parts.1.isAtLeast q && isAtLeast parts.2 rest

theorem isAtLeast_sound {v w : Weight} (accepted : v.isAtLeast w) : w.eval ν ≤ v.eval ν := by
  induction w generalizing v with
  | nil => exact eval_nonneg ν accepted
  | cons group w ih =>
    obtain ⟨first, others⟩ := Bool.and_eq_true_iff.1 accepted
    have paid := Rat.mul_le_mul_of_nonneg_left (Bound.isAtLeast_sound ν first) (Product.eval_nonneg ν group.1)
    rw [eval_extract ν group.1 v]
    exact Rat.le_trans (Rat.add_le_add_right.2 paid) (Rat.add_le_add_left.2 (ih others))

end Weight
end Surely.SlowWitness
