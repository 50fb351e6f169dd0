import Surely.Arithmetic.Powers
import Surely.Spec
/-!
# Bounds with counters

A bound is a sum of terms `factor · b₀^n₀ ⋯ bₖ₋₁^nₖ₋₁` in the counters `nⱼ`. Bounds are closed under sums, products,
and putting sums of counters for the counters. The operations keep the summands in increasing lexicographic order of
their bases, with equal bases merged. The order decides what the comparison can show, and no proof depends on it.
-/
namespace Surely.Witness

/-- A constant plus some counters, which may repeat. -/
structure CounterSum where
  /-- The constant. -/
  constant : Nat
  /-- The numbers of the counters. -/
  counters : List Nat

/-- The value of the sum, if counter `j` is `ν j`. -/
def CounterSum.eval (ν : Nat → Nat) (s : CounterSum) : Nat := s.constant + (s.counters.map ν).sum

/-- The sum that is just the counter `j`. -/
def CounterSum.counter (j : Nat) : CounterSum := ⟨0, [j]⟩

@[simp] theorem CounterSum.eval_counter (ν : Nat → Nat) (j : Nat) : (counter j).eval ν = ν j := by
  simp [eval, counter]

/-- A base for each counter. A missing one is 1. -/
abbrev Bases := List Rat

namespace Bases

/-- The product of each base to the power of its counter. -/
def eval (ν : Nat → Nat) : Bases → Rat
  | [] => 1
  | b :: bs => b ^ ν 0 * eval (fun j => ν (j + 1)) bs

/-- The product, base by base. -/
def times : Bases → Bases → Bases
  | a :: as, b :: bs => a * b :: times as bs
  | [], bs => bs
  | as, [] => as

/-- No base is negative, and none is above its counterpart. -/
def isAtMost : Bases → Bases → Bool
  | a :: as, b :: bs => 0 ≤ a && a ≤ b && isAtMost as bs
  | [], [] => true
  | _, _ => false

private theorem one_pow (n : Nat) : (1 : Rat) ^ n = 1 := by
  induction n <;> simp [Rat.pow_succ, *]

private theorem mul_pow (a b : Rat) (n : Nat) : (a * b) ^ n = a ^ n * b ^ n := by
  induction n with
  | zero => simp
  | succ n ih => simp only [Rat.pow_succ, ih]; grind only

@[simp] theorem eval_ones (ν : Nat → Nat) (k : Nat) : eval ν (List.replicate k 1) = 1 := by
  induction k generalizing ν <;> simp [eval, List.replicate_succ, one_pow, *]

theorem eval_single (ν : Nat → Nat) (j : Nat) (b : Rat) : eval ν (List.replicate j 1 ++ [b]) = b ^ ν j := by
  induction j generalizing ν <;> simp [eval, List.replicate_succ, one_pow, *]

theorem eval_times (ν : Nat → Nat) (as bs : Bases) : eval ν (times as bs) = eval ν as * eval ν bs := by
  fun_induction times as bs generalizing ν with
  | case1 a as b bs ih => simp only [eval, ih, mul_pow]; grind only
  | case2 | case3 => simp [eval]

theorem eval_nonneg (ν : Nat → Nat) {bs : Bases} (nonneg : ∀ b ∈ bs, 0 ≤ b) : 0 ≤ eval ν bs := by
  induction bs generalizing ν with
  | nil => rw [eval]; decide
  | cons b bs ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 nonneg
    exact Rat.mul_nonneg (Rat.pow_nonneg first) (ih _ others)

theorem eval_le_eval (ν : Nat → Nat) {as bs : Bases} (le : isAtMost as bs) :
    0 ≤ eval ν as ∧ eval ν as ≤ eval ν bs := by
  fun_induction isAtMost as bs generalizing ν with
  | case1 a as b bs ih =>
    simp only [Bool.and_eq_true, decide_eq_true_eq] at le
    obtain ⟨⟨nonneg, first⟩, others⟩ := le
    exact ⟨Rat.mul_nonneg (Rat.pow_nonneg nonneg) (ih _ others).1,
      mul_le_mul (Rat.pow_nonneg nonneg) (pow_le_pow_left nonneg first _) (ih _ others).1 (ih _ others).2⟩
  | case2 => rw [eval]; decide
  | case3 => contradiction

/-- `b ^ n`, at no cost if `b` is 1. -/
def power (b : Rat) (n : Nat) : Rat := if b = 1 then 1 else b ^ n

theorem power_eq (b : Rat) (n : Nat) : power b n = b ^ n := by
  unfold power
  split <;> simp [one_pow, *]

end Bases

/-- `factor` times each base to the power of its counter. -/
structure Summand where
  /-- The factor. -/
  factor : Rat
  /-- The bases. -/
  bases : Bases

namespace Summand

/-- The value, if counter `j` is `ν j`. -/
def eval (ν : Nat → Nat) (s : Summand) : Rat := s.factor * s.bases.eval ν

/-- The product. -/
def times (s t : Summand) : Summand := ⟨s.factor * t.factor, s.bases.times t.bases⟩

theorem eval_times (ν : Nat → Nat) (s t : Summand) : (s.times t).eval ν = s.eval ν * t.eval ν := by
  simp only [eval, times, Bases.eval_times]
  grind only

/-- `b` to the power of a sum. -/
def power (b : Rat) (exponent : CounterSum) : Summand :=
  ⟨Bases.power b exponent.constant, exponent.counters.foldr (fun j => Bases.times (List.replicate j 1 ++ [b])) []⟩

theorem eval_power (ν : Nat → Nat) (b : Rat) (exponent : CounterSum) :
    (power b exponent).eval ν = b ^ exponent.eval ν := by
  simp only [eval, power, CounterSum.eval, Bases.power_eq, Lean.Grind.Semiring.pow_add]
  congr 1
  induction exponent.counters <;>
    simp [Bases.eval, Bases.eval_times, Bases.eval_single, Lean.Grind.Semiring.pow_add, *]

/-- Multiplies `s` by each of the bases to the power of its sum. -/
def timesPowers (s : Summand) (sums : Nat → CounterSum) : Bases → Summand
  | [] => s
  | b :: bs => (s.times (power b (sums 0))).timesPowers (fun j => sums (j + 1)) bs

theorem eval_timesPowers (ν : Nat → Nat) (s : Summand) (sums : Nat → CounterSum) (bs : Bases) :
    (s.timesPowers sums bs).eval ν = s.eval ν * bs.eval fun j => (sums j).eval ν := by
  induction bs generalizing s sums <;> simp [timesPowers, Bases.eval, eval_times, eval_power, Rat.mul_assoc, *]

end Summand

/-- A sum of summands. -/
abbrev Bound := List Summand

namespace Bound

/-- The value, if counter `j` is `ν j`. -/
def eval (ν : Nat → Nat) : Bound → Rat
  | [] => 0
  | s :: rest => s.eval ν + eval ν rest

/-- The bound 1, over `k` counters. -/
def one (k : Nat) : Bound := [⟨1, List.replicate k 1⟩]

@[simp] theorem eval_one (ν : Nat → Nat) (k : Nat) : (one k).eval ν = 1 := by
  simp [one, eval, Summand.eval, Rat.add_zero]

/-- Adds one summand. -/
def insert (s : Summand) : Bound → Bound
  | [] => [s]
  | t :: rest =>
    if s.bases = t.bases then ⟨s.factor + t.factor, t.bases⟩ :: rest
    else if s.bases < t.bases then s :: t :: rest
    else t :: insert s rest

theorem eval_insert (ν : Nat → Nat) (s : Summand) (q : Bound) : (insert s q).eval ν = s.eval ν + q.eval ν := by
  fun_induction insert s q with
  | case1 | case3 => rfl
  | case2 t rest same => simp only [eval, Summand.eval, same]; grind only
  | case4 t rest _ _ ih => simp only [eval, ih]; grind only

/-- Adds the summands of `q`, which may come in any order. -/
def add (sorted q : Bound) : Bound := q.foldl (fun sorted s => insert s sorted) sorted

theorem eval_add (ν : Nat → Nat) (p q : Bound) : (p.add q).eval ν = p.eval ν + q.eval ν := by
  induction q generalizing p with
  | nil => exact (Rat.add_zero _).symm
  | cons s q ih =>
    rw [add, List.foldl_cons, ← add, ih, eval_insert, eval]
    grind only

/-- Sorts the summands, and merges those with equal bases. -/
def sort (q : Bound) : Bound := add [] q

@[simp] theorem eval_sort (ν : Nat → Nat) (q : Bound) : q.sort.eval ν = q.eval ν := by
  rw [sort, eval_add, eval, Rat.zero_add]

/-- The product with a number. -/
def scale (c : Rat) (q : Bound) : Bound := q.map fun s => ⟨c * s.factor, s.bases⟩

theorem eval_scale (ν : Nat → Nat) (c : Rat) (q : Bound) : (scale c q).eval ν = c * q.eval ν := by
  unfold scale
  induction q <;> simp [eval, Summand.eval, Rat.mul_add, Rat.mul_assoc, *]

/-- The product. -/
def times : Bound → Bound → Bound
  | [], _ => []
  | s :: rest, q => (times rest q).add (q.map s.times)

theorem eval_times (ν : Nat → Nat) (p q : Bound) : (p.times q).eval ν = p.eval ν * q.eval ν := by
  have row (s : Summand) : eval ν (q.map s.times) = s.eval ν * q.eval ν := by
    induction q <;> simp [eval, Summand.eval_times, Rat.mul_add, *]
  induction p with
  | nil => simp [times, eval]
  | cons s p ih => simp only [times, eval_add, ih, row, eval]; grind only

/-- Puts `sums j` for each counter `j`. The result has `k` counters. -/
def subst (q : Bound) (sums : Nat → CounterSum) (k : Nat) : Bound :=
  sort (q.map fun s => Summand.timesPowers ⟨s.factor, List.replicate k 1⟩ sums s.bases)

theorem eval_subst (ν : Nat → Nat) (q : Bound) (sums : Nat → CounterSum) (k : Nat) :
    (q.subst sums k).eval ν = q.eval fun j => (sums j).eval ν := by
  rw [subst, eval_sort]
  induction q with
  | nil => rfl
  | cons s q ih =>
    rw [List.map_cons, eval, ih, Summand.eval_timesPowers]
    simp [eval, Summand.eval]

/-- No factor and no base is negative. -/
def isNonneg (q : Bound) : Bool := q.all fun s => 0 ≤ s.factor && s.bases.all (0 ≤ ·)

theorem eval_nonneg (ν : Nat → Nat) {q : Bound} (nonneg : q.isNonneg) : 0 ≤ q.eval ν := by
  simp only [isNonneg, List.all_eq_true, Bool.and_eq_true, decide_eq_true_eq] at nonneg
  induction q with
  | nil => exact Rat.le_refl
  | cons s q ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 nonneg
    exact Rat.add_nonneg (Rat.mul_nonneg first.1 (Bases.eval_nonneg ν first.2)) (ih others)

/-- Pays the summand `⟨needed, bases⟩` out of summands with greater bases, and gives what is left of them. -/
def pay (needed : Rat) (bases : Bases) : Bound → Option Bound
  | [] => if needed = 0 then some [] else none
  | s :: rest =>
    let paid := min needed s.factor
    if 0 ≤ paid && bases.isAtMost s.bases then
      (pay (needed - paid) bases rest).map (⟨s.factor - paid, s.bases⟩ :: ·)
    else (pay needed bases rest).map (s :: ·)

theorem pay_sound (ν : Nat → Nat) {needed : Rat} {bases : Bases} {q left : Bound}
    (accepted : pay needed bases q = some left) : needed * bases.eval ν + left.eval ν ≤ q.eval ν := by
  induction q generalizing needed left with
  | nil =>
    obtain ⟨rfl, rfl⟩ : needed = 0 ∧ left = [] := by simpa [pay] using accepted
    simp [Rat.zero_add]
  | cons s rest ih =>
    rw [pay] at accepted
    generalize min needed s.factor = paid at accepted
    simp only [Bool.and_eq_true, decide_eq_true_eq] at accepted
    split at accepted <;> obtain ⟨left, others, rfl⟩ := Option.map_eq_some_iff.1 accepted
    · next usable =>
      have first := Rat.mul_le_mul_of_nonneg_left (Bases.eval_le_eval ν usable.2).2 usable.1
      have others := ih others
      simp only [eval, Summand.eval]
      grind only
    · have others := ih others
      simp only [eval]
      grind only

/-- Pays each summand of the second bound out of `q`, the last one first, and gives what is left. -/
def payAll (q : Bound) : Bound → Option Bound
  | [] => some q
  | s :: rest => (payAll q rest).bind (pay s.factor s.bases)

theorem payAll_sound (ν : Nat → Nat) {q r left : Bound} (accepted : payAll q r = some left) :
    r.eval ν + left.eval ν ≤ q.eval ν := by
  induction r generalizing left with
  | nil => cases accepted; simp [eval, Rat.zero_add]
  | cons s r ih =>
    obtain ⟨before, earlier, last⟩ := Option.bind_eq_some_iff.1 accepted
    have := ih earlier
    have := pay_sound ν last
    simp only [eval, Summand.eval]
    grind only

/-- A sufficient test for `q ≥ r` at all values of the counters. -/
def isAtLeast (q r : Bound) : Bool := (payAll q r).any isNonneg

theorem isAtLeast_sound (ν : Nat → Nat) {q r : Bound} (accepted : q.isAtLeast r) : r.eval ν ≤ q.eval ν := by
  obtain ⟨left, paid, nonneg⟩ := (Option.any_eq_true _ _).1 accepted
  have := payAll_sound ν paid
  have := eval_nonneg ν nonneg
  grind only

end Bound
end Surely.Witness
