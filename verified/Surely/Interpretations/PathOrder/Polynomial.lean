import Surely.Interpretations.PathOrder.Arctic
/-!
# Polynomials over the integers with −∞

The operations keep monomials and factors sorted, so that like monomials meet. No proof relies on that. A monomial
whose coefficient adds up to 0 stays, since it still makes its polynomial −∞ if one of its factors is.
-/
namespace Surely.PathOrder
open Arctic

/-- A component of the value of an argument or of a variable. -/
structure Factor where
  /-- The number of the argument or variable. -/
  source : Nat
  /-- The component. -/
  component : Nat
  deriving DecidableEq, Ord

/-- A multiple of a product of factors. -/
structure Monomial where
  /-- The coefficient. -/
  coefficient : Int
  /-- The factors. -/
  factors : List Factor

/-- A sum of monomials. -/
abbrev Polynomial := List Monomial

/-- The values of all factors. -/
abbrev Valuation := Factor → Arctic

/-- The product of the values of some factors. -/
def product (ρ : Valuation) (factors : List Factor) : Arctic := factors.foldr (ρ · * ·) (fin 1)

/-- The value of a monomial. -/
def Monomial.eval (ρ : Valuation) (m : Monomial) : Arctic := fin m.coefficient * product ρ m.factors

/-- The value of a polynomial. -/
def Polynomial.eval (ρ : Valuation) (p : Polynomial) : Arctic := p.foldr (·.eval ρ + ·) (fin 0)

variable {ρ : Valuation}

@[simp] theorem product_nil : product ρ [] = fin 1 := rfl

@[simp] theorem product_cons {x : Factor} {rest : List Factor} : product ρ (x :: rest) = ρ x * product ρ rest := rfl

theorem product_append (xs ys : List Factor) : product ρ (xs ++ ys) = product ρ xs * product ρ ys := by
  induction xs with
  | nil => simp
  | cons x xs ih => simp [ih, mul_assoc]

theorem product_eq_bot {factors : List Factor} : product ρ factors = bot ↔ ∃ x ∈ factors, ρ x = bot := by
  induction factors with
  | nil => simp
  | cons x rest ih =>
    simp only [product_cons, List.mem_cons, exists_eq_or_imp, ← ih]
    cases ρ x <;> cases product ρ rest <;> simp

theorem product_nonneg {factors : List Factor} (each : ∀ x ∈ factors, fin 0 ≤ ρ x) : fin 0 ≤ product ρ factors := by
  induction factors with
  | nil => simp
  | cons x rest ih => exact mul_nonneg (each x (.head _)) (ih fun y mem => each y (.tail _ mem))

/-- The monomial with its factors sorted. -/
def Monomial.sorted (m : Monomial) : Monomial := ⟨m.coefficient, m.factors.mergeSort fun x y => (compare x y).isLE⟩

@[simp] theorem Monomial.eval_sorted (m : Monomial) : m.sorted.eval ρ = m.eval ρ :=
  congrArg (fin m.coefficient * ·) ((List.mergeSort_perm ..).foldr_eq' (fun _ _ _ _ _ => by ac_rfl) _)

/-- The product of two monomials. -/
def Monomial.mul (m n : Monomial) : Monomial := ⟨m.coefficient * n.coefficient, m.factors ++ n.factors⟩

theorem Monomial.eval_mul (m n : Monomial) : (m.mul n).eval ρ = m.eval ρ * n.eval ρ := by
  simp only [mul, eval, product_append, ← fin_mul_fin]
  ac_rfl

namespace Polynomial

@[simp] theorem eval_nil : eval ρ [] = fin 0 := rfl

@[simp] theorem eval_cons {m : Monomial} {p : Polynomial} : eval ρ (m :: p) = m.eval ρ + eval ρ p := rfl

theorem eval_append (p q : Polynomial) : eval ρ (p ++ q) = eval ρ p + eval ρ q := by
  induction p with
  | nil => simp
  | cons m p ih => simp [ih, add_assoc]

theorem eval_eq_bot {p : Polynomial} : eval ρ p = bot ↔ ∃ m ∈ p, ∃ x ∈ m.factors, ρ x = bot := by
  induction p with
  | nil => simp
  | cons m p ih =>
    simp only [eval_cons, List.mem_cons, exists_eq_or_imp, ← ih]
    rw [← product_eq_bot, Monomial.eval]
    cases product ρ m.factors <;> cases eval ρ p <;> simp

/-- A single factor. -/
def factor (x : Factor) : Polynomial := [⟨1, [x]⟩]

@[simp] theorem eval_factor (x : Factor) : (factor x).eval ρ = ρ x := by simp [factor, Monomial.eval]

/-- The sum of two sorted polynomials. -/
def add : Polynomial → Polynomial → Polynomial
  | [], q => q
  | p, [] => p
  | m :: p, n :: q =>
    if m.factors = n.factors then ⟨m.coefficient + n.coefficient, m.factors⟩ :: add p q
    else if (compare m.factors n.factors).isLT then m :: add p (n :: q)
    else n :: add (m :: p) q

theorem eval_add (p q : Polynomial) : (add p q).eval ρ = p.eval ρ + q.eval ρ := by
  fun_induction add p q with
  | case1 => simp
  | case2 => simp
  | case3 m p n q like ih =>
    simp only [eval_cons, ih, Monomial.eval, like, ← fin_add_fin, add_mul]
    ac_rfl
  | case4 m p n q _ _ ih => simp only [eval_cons, ih, add_assoc]
  | case5 m p n q _ _ ih =>
    simp only [eval_cons, ih]
    ac_rfl

/-- A multiple. -/
def scale (c : Int) (p : Polynomial) : Polynomial := p.map fun m => ⟨c * m.coefficient, m.factors⟩

theorem eval_scale (c : Int) (p : Polynomial) : (scale c p).eval ρ = fin c * p.eval ρ := by
  induction p with
  | nil => simp [scale]
  | cons m p ih =>
    rw [scale] at ih
    simp only [scale, List.map_cons, eval_cons, ih, Monomial.eval, mul_add, ← fin_mul_fin, mul_assoc]

/-- Sorts any list of monomials, and adds up those that are alike. -/
def normalize (p : Polynomial) : Polynomial :=
  ((p.map Monomial.sorted).mergeSort fun m n => (compare m.factors n.factors).isLE).foldr (fun m => add [m]) []

theorem eval_normalize (p : Polynomial) : (normalize p).eval ρ = p.eval ρ := by
  have added (q : Polynomial) : eval ρ (q.foldr (fun m => add [m]) []) = q.eval ρ := by
    induction q with
    | nil => rfl
    | cons m q ih => simp [eval_add, ih]
  rw [normalize, added, eval, (List.mergeSort_perm ..).foldr_eq' fun _ _ _ _ _ => by ac_rfl]
  simp [eval, List.foldr_map]

/-- The product of two polynomials. -/
def mul (p q : Polynomial) : Polynomial := normalize (p.flatMap fun m => q.map m.mul)

theorem eval_mul {p q : Polynomial} (left : p.eval ρ ≠ bot) (right : q.eval ρ ≠ bot) :
    (mul p q).eval ρ = p.eval ρ * q.eval ρ := by
  have row (m : Monomial) (finite : m.eval ρ ≠ bot) (q : Polynomial) :
      eval ρ (q.map m.mul) = m.eval ρ * q.eval ρ := by
    induction q with
    | nil => cases value : m.eval ρ <;> simp_all
    | cons n q ih => simp [ih, Monomial.eval_mul, mul_add]
  rw [mul, eval_normalize]
  induction p with
  | nil => cases value : q.eval ρ <;> simp_all
  | cons m p ih =>
    rw [List.flatMap_cons, eval_append, row m fun value => left (by simp [value]),
      ih fun value => left (by simp [value]), eval_cons, add_mul]

end Polynomial
end Surely.PathOrder
