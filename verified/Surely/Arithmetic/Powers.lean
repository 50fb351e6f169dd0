/-! Inequalities between products and powers of rationals. -/
namespace Surely
variable {a b c : Rat}

theorem mul_le_mul {d : Rat} (nonneg : 0 ≤ a) (first : a ≤ b) (nonneg' : 0 ≤ c) (second : c ≤ d) :
    a * c ≤ b * d :=
  Rat.le_trans (Rat.mul_le_mul_of_nonneg_right first nonneg')
    (Rat.mul_le_mul_of_nonneg_left second (Rat.le_trans nonneg first))

theorem le_mul (nonneg : 0 ≤ a) (large : 1 ≤ b) : a ≤ a * b := by
  simpa using Rat.mul_le_mul_of_nonneg_left large nonneg

theorem one_le_mul (first : 1 ≤ a) (second : 1 ≤ b) : 1 ≤ a * b :=
  Rat.le_trans first (le_mul (by grind only) second)

theorem one_le_pow (large : 1 ≤ b) (n : Nat) : 1 ≤ b ^ n := by
  induction n with
  | zero => simp
  | succ n ih => exact Rat.pow_succ b n ▸ one_le_mul ih large

theorem pow_le_pow_left (nonneg : 0 ≤ a) (le : a ≤ b) (n : Nat) : a ^ n ≤ b ^ n := by
  induction n with
  | zero => simp
  | succ n ih => simpa only [Rat.pow_succ] using mul_le_mul (Rat.pow_nonneg nonneg) ih nonneg le

/-- Bernoulli's inequality. -/
theorem linear_le_pow (large : 1 ≤ c) (n : Nat) : n * (c - 1) ≤ c ^ n - 1 := by
  induction n with
  | zero => grind
  | succ n ih =>
    have := le_mul (a := c - 1) (by grind only) (one_le_pow large n)
    rw [Rat.pow_succ, Rat.natCast_add]
    grind

end Surely
