import Surely.Arithmetic.Powers
import Surely.Probability.Sums
/-! Logarithms of rationals, rounded up to naturals. -/
namespace Surely.Logarithm
variable {b : Rat} (base : 1 < b)
include base

private theorem pow_lt_pow {m n : Nat} (lt : m < n) : b ^ m < b ^ n := by
  have next (k : Nat) : b ^ k < b ^ (k + 1) := by
    have := Rat.mul_pos (Rat.pow_pos (n := k) (show 0 < b by grind)) (show 0 < b - 1 by grind)
    rw [Rat.pow_succ]
    grind
  induction lt with
  | refl => exact next m
  | step _ ih => exact Std.lt_trans ih (next _)

/-- Each number is below a least power. -/
private theorem exists_exponent (x : Rat) : ∃ m : Nat, x ≤ b ^ m ∧ ∀ n < m, ¬ x ≤ b ^ n := by
  obtain ⟨n, large⟩ := exists_nat_ge ((b - 1)⁻¹ * x)
  have scaled := Rat.mul_le_mul_of_nonneg_left large (show 0 ≤ b - 1 by grind)
  rw [← Rat.mul_assoc, Rat.mul_inv_cancel _ (by grind)] at scaled
  have := linear_le_pow (Rat.le_of_lt base) n
  exact exists_least ⟨n, by grind⟩

/-- The logarithm of `bᴷ · x` rises with `x`. From `x ≥ 1`, a factor `bᵏ` with `|k| ≤ K` adds at most `k` to it, and
that sum is not negative. -/
theorem exists_shifted (K : Nat) : ∃ log : Rat → Nat, (∀ x y, x ≤ y → log x ≤ log y) ∧
    ∀ x (k : Int), 1 ≤ x → k.natAbs ≤ K → ∃ n : Nat, (n : Int) = log x + k ∧ ∀ y ≤ b ^ k * x, log y ≤ n := by
  have pos : 0 < b := by grind
  have shift : 0 ≤ b ^ K := Rat.le_of_lt (Rat.pow_pos pos)
  obtain ⟨log, spec⟩ := Classical.axiomOfChoice fun x => exists_exponent base (b ^ K * x)
  have least {x : Rat} {n : Nat} (le : b ^ K * x ≤ b ^ n) : log x ≤ n := Nat.not_lt.1 fun lt => (spec x).2 n lt le
  refine ⟨log, fun x y le => least (Rat.le_trans (Rat.mul_le_mul_of_nonneg_left le shift) (spec y).1), ?_⟩
  intro x k one small
  have above : b ^ K ≤ b ^ log x := by simpa using Rat.le_trans (Rat.mul_le_mul_of_nonneg_left one shift) (spec x).1
  have large : K ≤ log x := Nat.not_lt.1 fun lt => Rat.not_lt.2 above (pow_lt_pow base lt)
  obtain ⟨n, sum⟩ : ∃ n : Nat, (n : Int) = log x + k := ⟨(log x + k).toNat, by omega⟩
  refine ⟨n, sum, fun y le => least ?_⟩
  calc b ^ K * y
    _ ≤ b ^ K * (b ^ k * x) := Rat.mul_le_mul_of_nonneg_left le shift
    _ = b ^ K * x * b ^ k := by rw [Rat.mul_comm (b ^ k), Rat.mul_assoc]
    _ ≤ b ^ log x * b ^ k := Rat.mul_le_mul_of_nonneg_right (spec x).1 (Rat.le_of_lt (Rat.zpow_pos pos))
    _ = b ^ n := by rw [← Rat.zpow_natCast b n, sum, Rat.zpow_add (Rat.ne_of_gt pos), Rat.zpow_natCast]

end Surely.Logarithm
