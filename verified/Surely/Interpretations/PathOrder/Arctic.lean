/-!
# The integers with −∞

The components of a value in a path order. A sum or a product is −∞ if one of its operands is.
-/
namespace Surely.PathOrder

/-- An integer, or −∞. -/
inductive Arctic where
  /-- −∞. -/
  | bot
  /-- An integer. -/
  | fin (n : Int)

namespace Arctic

instance : Add Arctic := ⟨fun | fin a, fin b => fin (a + b) | _, _ => bot⟩
instance : Mul Arctic := ⟨fun | fin a, fin b => fin (a * b) | _, _ => bot⟩
instance : LE Arctic := ⟨fun | bot, _ => True | fin _, bot => False | fin a, fin b => a ≤ b⟩
instance : Max Arctic := ⟨fun | bot, b => b | a, bot => a | fin a, fin b => fin (max a b)⟩

/-- The number, with 0 in the place of what is below 0. -/
def toNat : Arctic → Nat
  | bot => 0
  | fin n => n.toNat

variable {a b c d : Arctic} {m n : Int}

@[simp] theorem fin_add_fin : fin m + fin n = fin (m + n) := rfl
@[simp] theorem bot_add : bot + a = bot := rfl
@[simp] theorem add_bot : a + bot = bot := by cases a <;> rfl
@[simp] theorem fin_mul_fin : fin m * fin n = fin (m * n) := rfl
@[simp] theorem bot_mul : bot * a = bot := rfl
@[simp] theorem mul_bot : a * bot = bot := by cases a <;> rfl
@[simp] theorem fin_le_fin : fin m ≤ fin n ↔ m ≤ n := .rfl
@[simp] theorem bot_le : bot ≤ a := trivial
@[simp] theorem not_fin_le_bot : ¬ fin m ≤ bot := id
@[simp] theorem max_fin_fin : max (fin m) (fin n) = fin (max m n) := rfl
@[simp] theorem bot_max : max bot a = a := by cases a <;> rfl
@[simp] theorem max_bot : max a bot = a := by cases a <;> rfl

@[simp] theorem le_refl (a : Arctic) : a ≤ a := by cases a <;> simp

theorem le_trans : a ≤ b → b ≤ c → a ≤ c := by cases a <;> cases b <;> cases c <;> simp <;> omega

theorem le_antisymm : a ≤ b → b ≤ a → a = b := by cases a <;> cases b <;> simp <;> omega

theorem fin_le_iff : fin m ≤ a ↔ ∃ n, a = fin n ∧ m ≤ n := by cases a <;> simp

theorem max_le_iff : max a b ≤ c ↔ a ≤ c ∧ b ≤ c := by cases a <;> cases b <;> cases c <;> simp <;> omega

theorem le_max_left : a ≤ max a b := (max_le_iff.1 (le_refl _)).1

theorem le_max_right : b ≤ max a b := (max_le_iff.1 (le_refl _)).2

theorem max_eq_or (a b : Arctic) : max a b = a ∨ max a b = b := by cases a <;> cases b <;> simp <;> omega

theorem toNat_le_toNat : a ≤ b → a.toNat ≤ b.toNat := by cases a <;> cases b <;> simp [toNat] <;> omega

@[simp] theorem zero_add : fin 0 + a = a := by cases a <;> simp
@[simp] theorem add_zero : a + fin 0 = a := by cases a <;> simp
@[simp] theorem one_mul : fin 1 * a = a := by cases a <;> simp
@[simp] theorem mul_one : a * fin 1 = a := by cases a <;> simp

theorem add_comm (a b : Arctic) : a + b = b + a := by cases a <;> cases b <;> simp [Int.add_comm]

theorem add_assoc (a b c : Arctic) : a + b + c = a + (b + c) := by
  cases a <;> cases b <;> cases c <;> simp [Int.add_assoc]

theorem mul_comm (a b : Arctic) : a * b = b * a := by cases a <;> cases b <;> simp [Int.mul_comm]

theorem mul_assoc (a b c : Arctic) : a * b * c = a * (b * c) := by
  cases a <;> cases b <;> cases c <;> simp [Int.mul_assoc]

instance : Std.Commutative (α := Arctic) (· + ·) := ⟨add_comm⟩
instance : Std.Associative (α := Arctic) (· + ·) := ⟨add_assoc⟩
instance : Std.Commutative (α := Arctic) (· * ·) := ⟨mul_comm⟩
instance : Std.Associative (α := Arctic) (· * ·) := ⟨mul_assoc⟩

theorem mul_add (a b c : Arctic) : a * (b + c) = a * b + a * c := by
  cases a <;> cases b <;> cases c <;> simp [Int.mul_add]

theorem add_mul (a b c : Arctic) : (a + b) * c = a * c + b * c := by
  simp only [mul_comm _ c, mul_add]

theorem add_le_add : a ≤ b → c ≤ d → a + c ≤ b + d := by
  cases a <;> cases b <;> cases c <;> cases d <;> simp <;> omega

theorem scale_le_scale (nonneg : 0 ≤ m) : a ≤ b → fin m * a ≤ fin m * b := by
  cases a <;> cases b <;> simp
  exact fun le => Int.mul_le_mul_of_nonneg_left le nonneg

theorem mul_le_mul (left : fin 0 ≤ a) (right : fin 0 ≤ c) (first : a ≤ b) (second : c ≤ d) : a * c ≤ b * d := by
  obtain ⟨a, rfl, left⟩ := fin_le_iff.1 left
  obtain ⟨c, rfl, right⟩ := fin_le_iff.1 right
  obtain ⟨b, rfl, first⟩ := fin_le_iff.1 first
  obtain ⟨d, rfl, second⟩ := fin_le_iff.1 second
  exact Int.mul_le_mul first second right (by omega)

theorem add_nonneg (left : fin 0 ≤ a) (right : fin 0 ≤ b) : fin 0 ≤ a + b := add_le_add left right

theorem mul_nonneg (left : fin 0 ≤ a) (right : fin 0 ≤ b) : fin 0 ≤ a * b :=
  mul_le_mul (le_refl (fin 0)) (le_refl (fin 0)) left right

end Arctic
end Surely.PathOrder
