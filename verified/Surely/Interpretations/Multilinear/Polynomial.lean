import Surely.Goals.System
/-!
# Polynomials

A polynomial is a list of summands in any order, so a sum is a concatenation. `Poly.norm` sorts the summands and
collects equal monomials. Products and substitution normalise their results, which keeps the values of deep terms small.
No theorem depends on the order, only on the value.
-/
namespace Surely

/-- The factors, each an argument or a variable, and a component. -/
abbrev Monomial := List (Nat × Nat)

/-- The summands, each a coefficient and a monomial. -/
abbrev Poly := List (Rat × Monomial)

/-- A value for each argument or variable, and each component. -/
abbrev Env := Nat → Nat → Rat

variable {α β : Env}

namespace Monomial

/-- The product of the factors. -/
def eval (α : Env) : Monomial → Rat
  | [] => 1
  | v :: m => α v.1 v.2 * eval α m

/-- The lexicographic order on factors. -/
@[inline] def factorLe (v w : Nat × Nat) : Bool := v.1 < w.1 || (v.1 == w.1 && v.2 ≤ w.2)

/-- The lexicographic order on monomials. -/
def lexLe : Monomial → Monomial → Bool
  | [], _ => true
  | _ :: _, [] => false
  | v :: m, w :: n => if v.1 == w.1 && v.2 == w.2 then lexLe m n else factorLe v w

/-- Sorts the factors. -/
def sorted : Monomial → Monomial
  | m@(_ :: _ :: _) => m.mergeSort factorLe
  | m => m

theorem eval_append (m n : Monomial) : eval α (m ++ n) = eval α m * eval α n := by
  induction m <;> simp [eval, Rat.mul_assoc, *]

theorem eval_perm {m n : Monomial} (perm : m.Perm n) : m.eval α = n.eval α := by
  induction perm <;> grind [eval]

theorem eval_sorted (m : Monomial) : m.sorted.eval α = m.eval α := by
  unfold sorted
  split
  · exact eval_perm (List.mergeSort_perm ..)
  · rfl

/-- The value depends only on the factors that occur. -/
theorem eval_congr {m : Monomial} (same : ∀ v ∈ m, α v.1 v.2 = β v.1 v.2) : m.eval α = m.eval β := by
  induction m with
  | nil => rfl
  | cons v m ih => rw [eval, eval, same v (.head _), ih fun w mem => same w (.tail _ mem)]

end Monomial

namespace Poly

/-- The value of a polynomial. -/
def eval (α : Env) (p : Poly) : Rat := total (fun m => m.1 * m.2.eval α) p

/-- The product `c · m · p`. -/
def times (c : Rat) (m : Monomial) (p : Poly) : Poly :=
  if c == 1 && m.isEmpty then p else p.map fun n => (c * n.1, m ++ n.2)

/-- Puts a summand in front, and adds it to the first one if both have the same monomial. -/
def collect (m : Rat × Monomial) : Poly → Poly
  | [] => [m]
  | n :: p => if m.2 == n.2 then (m.1 + n.1, n.2) :: p else m :: n :: p

/-- The normal form: sorted factors, each monomial once and in order, and no coefficient 0. -/
def norm (p : Poly) : Poly :=
  let sorted : Poly := (p.map fun m => (m.1, m.2.sorted)).mergeSort fun m n => n.2.lexLe m.2
  (sorted.foldl (fun collected m => collect m collected) []).filter (·.1 != 0)

/-- The product of two polynomials. -/
def mul (p q : Poly) : Poly := norm (p.flatMap fun m => times m.1 m.2 q)

/-- Puts a polynomial for each factor of a monomial. -/
def product (θ : Nat → Nat → Poly) : Monomial → Poly
  | [] => [(1, [])]
  | [v] => θ v.1 v.2
  | v :: m => mul (θ v.1 v.2) (product θ m)

/-- Puts a polynomial for each factor. -/
def subst (θ : Nat → Nat → Poly) (p : Poly) : Poly := norm (p.flatMap fun m => times m.1 [] (product θ m.2))

/-- No coefficient of `p` is above that of `q`. -/
def le (p q : Poly) : Bool := (norm (q ++ times (-1) [] p)).all (0 ≤ ·.1)

/-- The expectation of a polynomial that depends on the branch of a rule. -/
def exp (r : Rule) (F : Nat → Poly) : Poly := (List.range r.width).flatMap fun j => times (r.prob j) [] (F j)

/-! ## Values -/

@[simp] theorem eval_nil : eval α [] = 0 := rfl

theorem eval_cons (m) (p : Poly) : eval α (m :: p) = m.1 * m.2.eval α + eval α p := rfl

theorem eval_append (p q : Poly) : eval α (p ++ q) = eval α p + eval α q := total_append q

theorem eval_flatMap {ι : Type} (l : List ι) (F : ι → Poly) :
    eval α (l.flatMap F) = total (fun i => eval α (F i)) l :=
  total_flatMap l F

theorem eval_perm {p q : Poly} (perm : p.Perm q) : eval α p = eval α q := by
  induction perm <;> grind [eval_cons]

/-- The value depends only on the factors that occur. -/
theorem eval_congr {p : Poly} (same : ∀ m ∈ p, ∀ v ∈ m.2, α v.1 v.2 = β v.1 v.2) : eval α p = eval β p :=
  total_congr fun m mem => by rw [Monomial.eval_congr (same m mem)]

theorem eval_times (c : Rat) (m : Monomial) (p : Poly) : eval α (times c m p) = c * m.eval α * eval α p := by
  unfold times
  split
  · next isOne =>
    obtain ⟨rfl, rfl⟩ : c = 1 ∧ m = [] := by simpa using isOne
    simp [Monomial.eval]
  · induction p with
    | nil => simp
    | cons n p ih => simp only [List.map_cons, eval_cons, Monomial.eval_append, ih]; grind

theorem eval_collect (m : Rat × Monomial) (p : Poly) : eval α (collect m p) = eval α (m :: p) := by
  fun_cases collect m p with
  | case1 => rfl
  | case2 n p same => simp only [eval_cons, beq_iff_eq.1 same]; grind
  | case3 => rfl

theorem eval_norm (p : Poly) : eval α (norm p) = eval α p := by
  have nonzero (q : Poly) : eval α (q.filter (·.1 != 0)) = eval α q := by
    induction q with
    | nil => rfl
    | cons m q ih => by_cases zero : m.1 = 0 <;> simp [zero, eval_cons, ih, Rat.zero_add]
  have collected (q start : Poly) : eval α (q.foldl (fun r m => collect m r) start) = eval α q + eval α start := by
    induction q generalizing start with
    | nil => simp [Rat.zero_add]
    | cons m q ih => simp only [List.foldl_cons, ih, eval_collect, eval_cons]; grind
  rw [norm, nonzero, collected, eval_perm (List.mergeSort_perm ..), eval_nil, Rat.add_zero]
  simp only [eval, total_map, Monomial.eval_sorted]

theorem eval_mul (p q : Poly) : eval α (mul p q) = eval α p * eval α q := by
  rw [mul, eval_norm]
  induction p with
  | nil => simp
  | cons m p ih => rw [List.flatMap_cons, eval_append, ih, eval_times, eval_cons, Rat.add_mul]

theorem eval_product (θ : Nat → Nat → Poly) (m : Monomial) :
    eval α (product θ m) = m.eval fun i c => eval α (θ i c) := by
  fun_induction product θ m with
  | case1 => simp [eval_cons, Monomial.eval, Rat.add_zero]
  | case2 => simp [Monomial.eval]
  | case3 v m _ ih => rw [eval_mul, ih, Monomial.eval]

theorem eval_subst (θ : Nat → Nat → Poly) (p : Poly) : eval α (subst θ p) = eval (fun i c => eval α (θ i c)) p := by
  simp only [subst, eval_norm, eval_flatMap, eval_times, eval_product, Monomial.eval, Rat.mul_one]
  rfl

theorem eval_exp (r : Rule) (F : Nat → Poly) : eval α (exp r F) = r.exp fun j => eval α (F j) := by
  unfold exp Rule.exp
  induction r.width <;> simp [sum, List.range_succ, eval_append, eval_times, Monomial.eval, *]

/-! ## Monotonicity -/

/-- On non-negative values, a monomial is non-negative and monotone. -/
theorem monomial_mono (nonneg : ∀ i c, 0 ≤ α i c) (le : ∀ i c, α i c ≤ β i c) (m : Monomial) :
    0 ≤ m.eval α ∧ m.eval α ≤ m.eval β := by
  induction m with
  | nil => simp only [Monomial.eval]; decide
  | cons v m ih =>
    refine ⟨Rat.mul_nonneg (nonneg _ _) ih.1, ?_⟩
    exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_left ih.2 (nonneg _ _))
      (Rat.mul_le_mul_of_nonneg_right (le _ _) (Rat.le_trans ih.1 ih.2))

/-- So is a polynomial without negative coefficients. -/
theorem eval_mono (nonneg : ∀ i c, 0 ≤ α i c) (le : ∀ i c, α i c ≤ β i c) {p : Poly} (hp : ∀ m ∈ p, 0 ≤ m.1) :
    0 ≤ eval α p ∧ eval α p ≤ eval β p := by
  induction p with
  | nil => simp
  | cons m p ih =>
    have ih := ih fun _ mem => hp _ (.tail _ mem)
    have := Rat.mul_nonneg (hp m (.head _)) (monomial_mono nonneg le m.2).1
    have := Rat.mul_le_mul_of_nonneg_left (monomial_mono nonneg le m.2).2 (hp m (.head _))
    simp only [eval_cons]; grind

/-- The comparison of coefficients is sound for non-negative values. -/
theorem eval_le (nonneg : ∀ i c, 0 ≤ α i c) {p q : Poly} (h : le p q) : eval α p ≤ eval α q := by
  have difference :=
    (eval_mono nonneg (fun _ _ => Rat.le_refl) fun m mem => of_decide_eq_true (List.all_eq_true.1 h m mem)).1
  simp only [eval_norm, eval_append, eval_times, Monomial.eval] at difference; grind

/-! ## Expectations -/

/-- The coefficient is not negative, and no argument is in two factors. -/
def Multilinear (m : Rat × Monomial) : Prop := 0 ≤ m.1 ∧ (m.2.map (·.1)).Nodup

instance (m) : Decidable (Multilinear m) := by unfold Multilinear; infer_instance

theorem exp_scale (r : Rule) (c : Rat) (f : Nat → Rat) : r.exp (fun j => c * f j) = c * r.exp f := by
  simp only [Rule.exp, ← sum_mul]; exact sum_congr (by grind)

private theorem monomial_exp_le {r : Rule} (valid : r.Valid) {B : Nat → Env} {i : Nat} (nonneg : ∀ i c, 0 ≤ α i c)
    (same : ∀ j k, k ≠ i → B j k = α k) (le : ∀ c, r.exp (fun j => B j i c) ≤ α i c) {m : Monomial}
    (nodup : (m.map (·.1)).Nodup) : r.exp (fun j => m.eval (B j)) ≤ m.eval α := by
  induction m with
  | nil => simp [Monomial.eval, valid.exp_const]
  | cons v m ih =>
    obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
    by_cases isRandom : v.1 = i
    · have others (j : Nat) : Monomial.eval (B j) m = Monomial.eval α m := Monomial.eval_congr fun w mem => by
        rw [same j w.1 fun eq => new (List.mem_map.2 ⟨w, mem, eq.trans isRandom.symm⟩)]
      simp only [Monomial.eval, isRandom, others, Rat.mul_comm _ (Monomial.eval α m), exp_scale]
      exact Rat.mul_le_mul_of_nonneg_left (le _) (monomial_mono nonneg (fun _ _ => Rat.le_refl) m).1
    · simp only [Monomial.eval, same _ _ isRandom, exp_scale]
      exact Rat.mul_le_mul_of_nonneg_left (ih nodup) (nonneg _ _)

/-- If only the argument `i` is random, and does not rise in expectation, then no multilinear polynomial does. -/
theorem eval_exp_le {r : Rule} (valid : r.Valid) {B : Nat → Env} {i : Nat} (nonneg : ∀ i c, 0 ≤ α i c)
    (same : ∀ j k, k ≠ i → B j k = α k) (le : ∀ c, r.exp (fun j => B j i c) ≤ α i c) {p : Poly}
    (hp : ∀ m ∈ p, Multilinear m) : r.exp (fun j => eval (B j) p) ≤ eval α p := by
  induction p with
  | nil => simp [valid.exp_const]
  | cons m p ih =>
    have rest := ih fun _ mem => hp _ (.tail _ mem)
    obtain ⟨coefficient, nodup⟩ := hp m (.head _)
    have first := Rat.mul_le_mul_of_nonneg_left (monomial_exp_le valid nonneg same le nodup) coefficient
    rw [← exp_scale] at first
    simp only [eval_cons, Rule.exp, Rat.mul_add, sum_add] at rest first ⊢
    exact Rat.le_trans (Rat.add_le_add_right.2 first) (Rat.add_le_add_left.2 rest)

end Poly
end Surely
