import Surely.Goals.System
import Surely.Interpretations.Demand
/-!
# Demands on numbers

If a natural number changes as a demand allows, so does its image under a function that needs no more than that. For
`expected` this is Jensen's inequality: a monotone concave function lies below a rising line that touches it.
-/
namespace Surely

/-- `g` does not fall. -/
def Rising (g : Nat → Rat) : Prop := ∀ n, g n ≤ g (n + 1)

/-- The increments of `g` do not rise. -/
def Concave (g : Nat → Rat) : Prop := ∀ n, g (n + 2) - g (n + 1) ≤ g (n + 1) - g n

variable {g : Nat → Rat} {r : Rule}

theorem Rising.le (rising : Rising g) {m n : Nat} (le : m ≤ n) : g m ≤ g n := by
  induction le with
  | refl => exact Rat.le_refl
  | step _ ih => exact Rat.le_trans ih (rising _)

theorem Concave.increment_le (concave : Concave g) {m n : Nat} (le : m ≤ n) : g (n + 1) - g n ≤ g (m + 1) - g m := by
  induction le with
  | refl => exact Rat.le_refl
  | step _ ih => exact Rat.le_trans (concave _) ih

/-- A concave function lies below the line through its values at `n` and `n + 1`. -/
theorem Concave.le_line (concave : Concave g) (n m : Nat) : g m ≤ g n + (g (n + 1) - g n) * (m - n) := by
  have after : ∀ k : Nat, g (n + k) ≤ g n + (g (n + 1) - g n) * k := fun k => by
    induction k with
    | zero => simp [Rat.add_zero]
    | succ k ih =>
      have := concave.increment_le (Nat.le_add_right n k)
      rw [← Nat.add_assoc, Rat.natCast_add]
      grind
  have before : ∀ k, m + k ≤ n → g m + (g (n + 1) - g n) * k ≤ g (m + k) := fun k => by
    induction k with
    | zero => simp [Rat.add_zero]
    | succ k ih =>
      intro le
      have := ih (by omega)
      have := concave.increment_le (show m + k ≤ n by omega)
      rw [← Nat.add_assoc, Rat.natCast_add]
      grind
  obtain le | le := Nat.le_total n m <;> obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le le <;> rw [Rat.natCast_add]
  · have := after k
    clear after before; grind
  · have := before k (Nat.le_refl _)
    clear after before; grind

/-- The expectation commutes with affine functions. -/
theorem Rule.Valid.exp_affine (valid : r.Valid) (a b : Rat) (f : Nat → Rat) :
    r.exp (fun j => a + b * f j) = a + b * r.exp f := by
  have split : r.exp (fun j => a + b * f j) = r.exp (fun _ => a) + b * r.exp f := by
    simp only [Rule.exp, ← sum_mul, ← sum_add]
    exact sum_congr (by grind)
  rw [split, valid.exp_const]

/-- Jensen's inequality. -/
theorem Concave.exp_le (concave : Concave g) (rising : Rising g) (valid : r.Valid) {old : Nat} {new : Nat → Nat}
    (le : r.exp (fun j => new j) ≤ old) : r.exp (fun j => g (new j)) ≤ g old := by
  obtain ⟨slope, slope_eq⟩ : ∃ slope, slope = g (old + 1) - g old := ⟨_, rfl⟩
  have below : r.exp (fun j => g (new j)) ≤ r.exp fun j => (g old - slope * old) + slope * new j :=
    valid.exp_mono fun j _ => by have := slope_eq ▸ concave.le_line old (new j); clear slope_eq; grind
  have scaled := Rat.mul_le_mul_of_nonneg_left le (c := slope) (by have := rising old; grind)
  rw [valid.exp_affine] at below
  grind

namespace Demand

/-- In a step with the rule `r`, a value goes from `old` to `new j` in branch `j` as the demand allows. -/
def Allows (r : Rule) (old : Rat) (new : Nat → Rat) : Demand → Prop
  | nothing => True
  | expected => r.exp new ≤ old
  | sure => ∀ j < r.width, new j ≤ old
  | equal => ∀ j < r.width, new j = old

/-- The function `g` needs no more than this demand. -/
def Suffices (g : Nat → Rat) : Demand → Prop
  | nothing => ∀ m n, g m = g n
  | expected => Rising g ∧ Concave g
  | sure => Rising g
  | equal => True

variable {d need : Demand}

theorem Suffices.weaken (suffices' : need.Suffices g) (le : need ≤ d) : d.Suffices g := by
  have constant : nothing.Suffices g → Rising g ∧ Concave g := fun same =>
    ⟨fun n => same n (n + 1) ▸ Rat.le_refl, fun n => by rw [same (n + 2) n, same (n + 1) n]; exact Rat.le_refl⟩
  match need, d with
  | _, equal => trivial
  | nothing, nothing | expected, expected | sure, sure => exact suffices'
  | nothing, expected => exact constant suffices'
  | nothing, sure => exact (constant suffices').1
  | expected, sure => exact suffices'.1
  | expected, nothing | sure, nothing | sure, expected | equal, nothing | equal, expected | equal, sure =>
    exact absurd le (by decide)

/-- A function for which a demand suffices keeps that demand. -/
theorem Allows.map {old : Nat} {new : Nat → Nat} (allows : d.Allows r old fun j => new j) (valid : r.Valid)
    (suffices' : d.Suffices g) : d.Allows r (g old) fun j => g (new j) := by
  cases d with
  | nothing => trivial
  | expected => exact suffices'.2.exp_le suffices'.1 valid allows
  | sure => exact fun j branch => Rising.le suffices' (Rat.natCast_le_natCast.1 (allows j branch))
  | equal => exact fun j branch => congrArg g (Rat.natCast_inj.1 (allows j branch))

variable {old : Rat} {new : Nat → Rat}

theorem Allows.branch_le (allows : d.Allows r old new) (strong : sure ≤ d) {j : Nat} (branch : j < r.width) :
    new j ≤ old := by
  cases d with
  | nothing | expected => exact absurd strong (by decide)
  | sure => exact allows j branch
  | equal => exact allows j branch ▸ Rat.le_refl

theorem Allows.exp_le (allows : d.Allows r old new) (valid : r.Valid) (demanded : d ≠ nothing) : r.exp new ≤ old := by
  cases d with
  | nothing => contradiction
  | expected => exact allows
  | sure | equal => exact valid.exp_const old ▸ valid.exp_mono fun _ => allows.branch_le (by decide)

end Demand
end Surely
