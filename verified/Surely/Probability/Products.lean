import Surely.Probability.Sums
/-! Products of probabilities over a list. -/
namespace Surely
variable {α β : Type} {f g : α → Rat} {l : List α} {a b c d : Rat}

/-- The product of `f` over a list. -/
def product (f : α → Rat) : List α → Rat
  | [] => 1
  | x :: l => f x * product f l

/-- The number is between 0 and 1. -/
def InUnit (a : Rat) : Prop := 0 ≤ a ∧ a ≤ 1

theorem inUnit_one : InUnit 1 := ⟨by decide, by decide⟩

theorem mul_le_mul_of_nonneg (left : 0 ≤ a) (right : 0 ≤ c) (first : a ≤ b) (second : c ≤ d) : a * c ≤ b * d :=
  Rat.le_trans (Rat.mul_le_mul_of_nonneg_right first right)
    (Rat.mul_le_mul_of_nonneg_left second (Rat.le_trans left first))

theorem InUnit.mul_le_left (unit : InUnit b) (nonneg : 0 ≤ a) : a * b ≤ a := by
  simpa using Rat.mul_le_mul_of_nonneg_left unit.2 nonneg

theorem InUnit.mul (left : InUnit a) (right : InUnit b) : InUnit (a * b) :=
  ⟨Rat.mul_nonneg left.1 right.1, Rat.le_trans (right.mul_le_left left.1) left.2⟩

theorem product_inUnit (unit : ∀ x ∈ l, InUnit (f x)) : InUnit (product f l) := by
  induction l with
  | nil => exact inUnit_one
  | cons x l ih => exact (unit x (.head _)).mul (ih fun y mem => unit y (.tail _ mem))

theorem product_le_product (unit : ∀ x ∈ l, InUnit (f x)) (le : ∀ x ∈ l, f x ≤ g x) : product f l ≤ product g l := by
  induction l with
  | nil => exact Rat.le_refl
  | cons x l ih =>
    rw [List.forall_mem_cons] at unit le
    exact mul_le_mul_of_nonneg unit.1.1 (product_inUnit unit.2).1 le.1 (ih unit.2 le.2)

theorem product_congr (same : ∀ x ∈ l, f x = g x) : product f l = product g l := by
  induction l <;> simp_all [product]

theorem product_eq_one (one : ∀ x ∈ l, f x = 1) : product f l = 1 := by
  induction l <;> simp_all [product]

theorem product_append (k : List α) : product f (l ++ k) = product f l * product f k := by
  induction l <;> simp [product, Rat.mul_assoc, *]

theorem product_map (k : List β) (e : β → α) : product f (k.map e) = product (fun x => f (e x)) k := by
  induction k <;> simp [product, *]

theorem product_flatMap (k : List β) (e : β → List α) :
    product f (k.flatMap e) = product (fun x => product f (e x)) k := by
  induction k <;> simp [product, product_append, *]

/-- A product splits by any test. -/
theorem product_split (test : α → Bool) :
    product f l = product f (l.filter (!test ·)) * product f (l.filter test) := by
  induction l with
  | nil => simp [product]
  | cons x l ih => cases passes : test x <;> simp only [List.filter_cons, passes] <;> grind [product]

/-- A product of probabilities is at most each of them. -/
theorem product_le (unit : ∀ x, InUnit (f x)) {x : α} (mem : x ∈ l) : product f l ≤ f x := by
  induction mem with
  | head l => exact (product_inUnit fun y _ => unit y).mul_le_left (unit x).1
  | @tail y l _ ih =>
    rw [product, Rat.mul_comm]
    exact Rat.le_trans ((unit y).mul_le_left (product_inUnit fun z _ => unit z).1) ih

end Surely
