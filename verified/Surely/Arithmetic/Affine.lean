import Surely.Probability.Sums
/-!
# Affine forms

Forms `c + a₀x₀ + a₁x₁ + …` with rational numbers, in variables that range over the naturals. Their values have a
common denominator, so the positive values of finitely many forms have a positive lower bound (`Affine.exists_gap`).
-/
namespace Surely

/-- A natural number for each variable. -/
abbrev Point := Nat → Nat

/-- An affine form. -/
structure Affine where
  /-- The value where all variables are 0. -/
  constant : Rat
  /-- The coefficient of each variable. Those past the end are 0. -/
  coefficients : List Rat

namespace Affine

/-! ## Lists of coefficients -/

/-- `a₀ · x k + a₁ · x (k + 1) + …`. -/
def dot (x : Point) (k : Nat) : List Rat → Rat
  | [] => 0
  | a :: rest => a * x k + dot x (k + 1) rest

/-- The first list plus `c` times the second. -/
def addScaled (c : Rat) : List Rat → List Rat → List Rat
  | as, [] => as
  | [], bs => bs.map (c * ·)
  | a :: as, b :: bs => (if b = 0 then a else a + c * b) :: addScaled c as bs

/-- Drops the zeros at the end. -/
def trim : List Rat → List Rat
  | [] => []
  | a :: rest =>
    match trim rest with
    | [] => if a = 0 then [] else [a]
    | trimmed => a :: trimmed

variable {x y : Point} {k : Nat} {as : List Rat}

theorem dot_scale (c : Rat) : dot x k (as.map (c * ·)) = c * dot x k as := by
  induction as generalizing k with
  | nil => simp [dot]
  | cons a as ih => simp only [List.map_cons, dot, ih]; grind

theorem dot_addScaled (c : Rat) (bs : List Rat) : dot x k (addScaled c as bs) = dot x k as + c * dot x k bs := by
  fun_induction addScaled c as bs generalizing k with
  | case1 => simp [dot, Rat.add_zero]
  | case2 => simp [dot, dot_scale, Rat.zero_add]
  | case3 a as b bs ih => simp only [dot, ih]; grind

theorem dot_trim : dot x k (trim as) = dot x k as := by
  induction as generalizing k with
  | nil => rfl
  | cons a as ih =>
    rw [trim, dot, ← ih]
    split
    · next empty => rw [empty]; split <;> simp [dot, Rat.add_zero, *]
    · rfl

theorem dot_nonneg (nonneg : ∀ a ∈ as, 0 ≤ a) : 0 ≤ dot x k as := by
  induction as generalizing k with
  | nil => exact Rat.le_refl
  | cons a as ih =>
    rw [List.forall_mem_cons] at nonneg
    exact Rat.add_nonneg (Rat.mul_nonneg nonneg.1 Rat.natCast_nonneg) (ih nonneg.2)

theorem dot_nonpos (nonpos : ∀ a ∈ as, a ≤ 0) : dot x k as ≤ 0 := by
  have negated : 0 ≤ dot x k (as.map (-1 * ·)) := dot_nonneg (List.forall_mem_map.2 (by grind))
  rw [dot_scale] at negated
  grind

theorem intCast_num {a : Rat} (integral : a.den = 1) : (a.num : Rat) = a := Rat.ext rfl integral.symm

theorem dot_integral (integral : ∀ a ∈ as, a.den = 1) : ∃ n : Int, dot x k as = n := by
  induction as generalizing k with
  | nil => exact ⟨0, rfl⟩
  | cons a as ih =>
    rw [List.forall_mem_cons] at integral
    obtain ⟨n, rest⟩ := ih (k := k + 1) integral.2
    exact ⟨a.num * x k + n, by simp [dot, rest, intCast_num integral.1, Rat.intCast_natCast]⟩

/-! ## Forms -/

instance : Zero Affine := ⟨0, []⟩

/-- The value at a point. -/
def eval (f : Affine) (x : Point) : Rat := f.constant + dot x 0 f.coefficients

/-- The variable `i` plus a constant. -/
def shifted (i : Nat) (constant : Rat) : Affine := ⟨constant, List.replicate i 0 ++ [1]⟩

/-- The variable `i`. -/
def var (i : Nat) : Affine := shifted i 0

/-- The coefficient of the variable `i`. -/
def coefficient (f : Affine) (i : Nat) : Rat := f.coefficients.getD i 0

/-- `f + c · g`. -/
def plus (f : Affine) (c : Rat) (g : Affine) : Affine :=
  ⟨f.constant + c * g.constant, addScaled c f.coefficients g.coefficients⟩

instance : Add Affine := ⟨(plus · 1)⟩
instance : Sub Affine := ⟨(plus · (-1))⟩

/-- `c 0 · f 0 + … + c (n - 1) · f (n - 1)`. -/
def combination (c : Nat → Rat) (f : Nat → Affine) : Nat → Affine
  | 0 => 0
  | n + 1 => (combination c f n).plus (c n) (f n)

/-- Puts `θ i` for each variable `i`. -/
def subst (f : Affine) (θ : Nat → Affine) : Affine := go ⟨f.constant, []⟩ 0 f.coefficients
where
  /-- Adds the summands from the variable `i` on. -/
  go (total : Affine) (i : Nat) : List Rat → Affine
    | [] => total
    | a :: rest => go (if a = 0 then total else total.plus a (θ i)) (i + 1) rest

/-- All numbers are integers. -/
def isIntegral (f : Affine) : Bool := f.constant.den == 1 && f.coefficients.all (·.den == 1)

variable {f g : Affine}

@[simp] theorem eval_zero : eval 0 x = 0 := Rat.add_zero 0

@[simp] theorem eval_shifted (i : Nat) (c : Rat) : (shifted i c).eval x = c + x i := by
  have unit : ∀ k, dot x k (List.replicate i 0 ++ [1]) = x (k + i) := by
    induction i with
    | zero => simp [dot, Rat.add_zero]
    | succ i ih => simp [List.replicate_succ, dot, ih, Rat.zero_add, Nat.add_assoc, Nat.add_comm 1]
  simp [shifted, eval, unit]

@[simp] theorem eval_var (i : Nat) : (var i).eval x = x i := by simp [var, Rat.zero_add]

@[simp] theorem eval_plus (c : Rat) : (f.plus c g).eval x = f.eval x + c * g.eval x := by
  simp only [eval, plus, dot_addScaled]; grind

@[simp] theorem eval_add : (f + g).eval x = f.eval x + g.eval x := (eval_plus 1).trans (by grind)

@[simp] theorem eval_sub : (f - g).eval x = f.eval x - g.eval x := (eval_plus (-1)).trans (by grind)

theorem eval_combination (c : Nat → Rat) (f : Nat → Affine) (n : Nat) :
    (combination c f n).eval x = sum n fun j => c j * (f j).eval x := by
  induction n <;> simp [combination, sum, *]

theorem eval_subst {θ : Nat → Affine} (values : ∀ i, (θ i).eval x = y i) : (f.subst θ).eval x = f.eval y := by
  have go : ∀ as total i, (subst.go θ total i as).eval x = total.eval x + dot y i as := fun as => by
    induction as with
    | nil => simp [subst.go, dot, Rat.add_zero]
    | cons a as ih =>
      intro total i
      rw [subst.go, ih, dot]
      split <;> simp [Rat.add_assoc, Rat.zero_add, *]
  rw [subst, go]
  simp [eval, dot, Rat.add_zero]

theorem eval_integral (integral : f.isIntegral) (x : Point) : ∃ n : Int, f.eval x = n := by
  simp only [isIntegral, Bool.and_eq_true, List.all_eq_true, beq_iff_eq] at integral
  obtain ⟨n, linear⟩ := dot_integral (x := x) (k := 0) integral.2
  exact ⟨f.constant.num + n, by simp [eval, linear, intCast_num integral.1]⟩

/-! ## The least positive value -/

theorem den_mul_self (a : Rat) : a.den * a = a.num := by
  have quotient : a.num / (a.den : Rat) = a := by rw [← Rat.mkRat_eq_div, Rat.mkRat_self]
  have nonzero : (a.den : Rat) ≠ 0 := by simpa using a.den_nz
  grind

/-- The values of a form have a common denominator. -/
theorem exists_denominator (f : Affine) : ∃ d : Nat, 0 < d ∧ ∀ x, ∃ n : Int, d * f.eval x = n := by
  obtain ⟨c, as⟩ := f
  suffices ∀ k, ∃ d : Nat, 0 < d ∧ ∀ x, ∃ n : Int, d * (c + dot x k as) = n from this 0
  induction as with
  | nil => exact fun _ => ⟨c.den, c.den_pos, fun _ => ⟨c.num, by rw [dot, Rat.add_zero, den_mul_self]⟩⟩
  | cons a as ih =>
    intro k
    obtain ⟨d, pos, rest⟩ := ih (k + 1)
    refine ⟨a.den * d, Nat.mul_pos a.den_pos pos, fun x => ?_⟩
    obtain ⟨n, rest⟩ := rest x
    refine ⟨a.num * d * x k + a.den * n, ?_⟩
    simp only [dot, Rat.natCast_mul, Rat.intCast_add, Rat.intCast_mul, Rat.intCast_natCast, ← rest, ← den_mul_self a]
    grind

/-- Where `f` is positive, it is at least `δ`. -/
def HasGap (f : Affine) (δ : Rat) : Prop := ∀ x, 0 < f.eval x → δ ≤ f.eval x

/-- The positive values of finitely many forms have a positive lower bound. -/
theorem exists_gap (forms : List Affine) : ∃ δ : Rat, 0 < δ ∧ ∀ f ∈ forms, f.HasGap δ := by
  obtain ⟨d, denominator⟩ := Classical.axiomOfChoice exists_denominator
  obtain ⟨δ, pos, least⟩ := exists_pos_le (forms.map fun f => (d f : Rat)⁻¹)
  refine ⟨δ, pos, fun f mem x positive => ?_⟩
  have dPos : (0 : Rat) < d f := Rat.natCast_pos.2 (denominator f).1
  obtain ⟨n, scaled⟩ := (denominator f).2 x
  have nPos : 0 < n := Rat.intCast_pos.1 (scaled ▸ Rat.mul_pos dPos positive)
  have atLeastOne : (1 : Rat) ≤ d f * f.eval x := scaled ▸ (Rat.intCast_le_intCast (a := 1)).2 nPos
  have divided := Rat.mul_le_mul_of_nonneg_left atLeastOne (Rat.le_of_lt (Rat.inv_pos.2 dPos))
  rw [← Rat.mul_assoc, Rat.inv_mul_cancel _ (Rat.ne_of_gt dPos), Rat.mul_one, Rat.one_mul] at divided
  exact Rat.le_trans (least _ (List.mem_map_of_mem mem) (Rat.inv_pos.2 dPos)) divided

end Affine
end Surely
