import Surely.Rules.Runtime.Table
/-!
# Powers as components

A polynomial of any degree is a multilinear one in the powers of its arguments: the factor `(i, k)` stands for `xᵢᵏ`.
-/
namespace Surely.Count.Powers
open Calls
variable {S : Nat → Prop} {p q : Poly}

/-- No coefficient is negative, and only the arguments `S` occur. -/
def Over (S : Nat → Prop) (p : Poly) : Prop := ∀ m ∈ p, 0 ≤ m.1 ∧ ∀ x ∈ m.2, S x.1

theorem Over.norm (over : Over S p) : Over S p.norm := by
  have collected (q start : Poly) (first : Over S q) (second : Over S start) :
      Over S (q.foldl (fun r m => Poly.collect m r) start) := by
    induction q generalizing start with
    | nil => exact second
    | cons m q ih =>
      refine ih _ (fun n mem => first n (.tail _ mem)) ?_
      have own := first m (.head _)
      show Over S (Poly.collect m start)
      fun_cases Poly.collect m start with
      | case1 | case3 => exact List.forall_mem_cons.2 ⟨own, second⟩
      | case2 =>
        obtain ⟨next, rest⟩ := List.forall_mem_cons.1 second
        exact List.forall_mem_cons.2 ⟨⟨Rat.add_nonneg own.1 next.1, next.2⟩, rest⟩
  refine fun m mem => collected _ [] (fun n mem => ?_) nofun m (List.mem_filter.1 mem).1
  obtain ⟨n, old, rfl⟩ := List.mem_map.1 (List.mem_mergeSort.1 mem)
  refine ⟨(over n old).1, fun x occurs => (over n old).2 x ?_⟩
  unfold Monomial.sorted at occurs
  split at occurs <;> simp_all

theorem Over.mul (first : Over S p) (second : Over S q) : Over S (p.mul q) := by
  refine Over.norm fun n mem => ?_
  obtain ⟨m, left, mem⟩ := List.mem_flatMap.1 mem
  unfold Poly.times at mem
  split at mem
  · exact second n mem
  · obtain ⟨n, right, rfl⟩ := List.mem_map.1 mem
    exact ⟨Rat.mul_nonneg (first m left).1 (second n right).1,
      List.forall_mem_append.2 ⟨(first m left).2, (second n right).2⟩⟩

/-- A power of a polynomial. -/
def pow (p : Poly) : Nat → Poly
  | 0 => [(1, [])]
  | k + 1 => (pow p k).mul p

theorem eval_pow (α : Env) (p : Poly) (k : Nat) : (pow p k).eval α = p.eval α ^ k := by
  induction k with
  | zero => simp [pow, Poly.eval_cons, Monomial.eval, Rat.add_zero]
  | succ k ih => rw [pow, Poly.eval_mul, ih, Rat.pow_succ]

theorem Over.pow (over : Over S p) (k : Nat) : Over S (pow p k) := by
  induction k with
  | zero => exact List.forall_mem_cons.2 ⟨⟨by decide, nofun⟩, nofun⟩
  | succ k ih => exact ih.mul over

/-- Raises the power of the argument `i` by 1. -/
def raise (i : Nat) : Monomial → Monomial
  | [] => [(i, 1)]
  | x :: m => if x.1 = i then (i, x.2 + 1) :: m else x :: raise i m

/-- Each argument of a monomial, with its greatest power. -/
def powers (m : Monomial) : Monomial := m.foldr (raise ·.1) []

/-- The polynomial in the powers of its arguments. -/
def grouped (p : Poly) : Poly := p.map fun m => (m.1, powers m.2)

private theorem mem_raise {i k : Nat} {m : Monomial} : k ∈ (raise i m).map (·.1) ↔ k = i ∨ k ∈ m.map (·.1) := by
  fun_induction raise i m <;> grind

private theorem mem_powers {k : Nat} {m : Monomial} : k ∈ (powers m).map (·.1) ↔ k ∈ m.map (·.1) := by
  induction m with
  | nil => rfl
  | cons x m ih => rw [powers, List.foldr_cons, mem_raise, ← powers, ih, List.map_cons, List.mem_cons]

private theorem nodup_powers (m : Monomial) : ((powers m).map (·.1)).Nodup := by
  have raised (i : Nat) (m : Monomial) (nodup : (m.map (·.1)).Nodup) : ((raise i m).map (·.1)).Nodup := by
    fun_induction raise i m with
    | case1 => simp
    | case2 x m same => exact same ▸ nodup
    | case3 x m other ih =>
      obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
      exact List.nodup_cons.2 ⟨fun mem => (mem_raise.1 mem).elim other new, ih nodup⟩
  induction m with
  | nil => exact .nil
  | cons x m ih => exact raised _ _ ih

theorem Over.multilinear (over : Over S p) : ∀ m ∈ grouped p, Poly.Multilinear m :=
  List.forall_mem_map.2 fun m mem => ⟨(over m mem).1, nodup_powers m.2⟩

/-- The factors of a polynomial, each once. -/
def factors (p : Poly) : List (Nat × Nat) := (p.flatMap (·.2)).eraseDups

theorem mem_factors {x : Nat × Nat} : x ∈ factors p ↔ ∃ m ∈ p, x ∈ m.2 := by
  rw [factors, List.mem_eraseDups, List.mem_flatMap]

theorem Over.of_factor {x : Nat × Nat} (over : Over S p) (mem : x ∈ factors (grouped p)) : S x.1 := by
  obtain ⟨_, mem, occurs⟩ := mem_factors.1 mem
  obtain ⟨m, old, rfl⟩ := List.mem_map.1 mem
  obtain ⟨y, inside, same⟩ := List.mem_map.1 (mem_powers.1 (List.mem_map_of_mem occurs))
  exact same ▸ (over m old).2 y inside

theorem eval_grouped (a : Nat → Rat) (p : Poly) : (grouped p).eval (fun i k => a i ^ k) = p.eval fun i _ => a i := by
  have raised (i : Nat) (m : Monomial) :
      (raise i m).eval (fun i k => a i ^ k) = a i * m.eval fun i k => a i ^ k := by
    fun_induction raise i m <;> simp only [Monomial.eval, Rat.pow_succ, Rat.pow_zero] <;> grind only
  have each (m : Monomial) : (powers m).eval (fun i k => a i ^ k) = m.eval fun i _ => a i := by
    induction m with
    | nil => rfl
    | cons x m ih => rw [powers, List.foldr_cons, raised, ← powers, ih, Monomial.eval]
  simp only [grouped, Poly.eval, total_map, each]

theorem eval_congr {α β : Env} (same : ∀ x ∈ factors p, α x.1 x.2 = β x.1 x.2) : p.eval α = p.eval β :=
  Poly.eval_congr fun m mem x occurs => same x (mem_factors.2 ⟨m, mem, occurs⟩)

/-- A polynomial is monotone in the factors that occur. -/
theorem eval_mono {α β : Env} (positive : ∀ m ∈ p, 0 ≤ m.1) (nonneg : ∀ i k, 0 ≤ α i k)
    (le : ∀ x ∈ factors p, α x.1 x.2 ≤ β x.1 x.2) : p.eval α ≤ p.eval β := by
  rw [eval_congr (α := β) (β := fun i k => if (i, k) ∈ factors p then β i k else α i k) fun x mem => (if_pos mem).symm]
  refine (Poly.eval_mono nonneg (fun i k => ?_) positive).2
  split
  · next mem => exact le _ mem
  · exact Rat.le_refl

/-- The summands that have no negative coefficient, and only first components. The decoder refuses others. -/
def plain (p : Poly) : Poly := p.filter fun m => 0 ≤ m.1 && m.2.all (·.2 == 0)

theorem over_plain (p : Poly) : Over (fun i => ∃ x ∈ factors (plain p), x.1 = i) (plain p) := fun m mem =>
  ⟨of_decide_eq_true (Bool.and_eq_true_iff.1 (List.mem_filter.1 mem).2).1,
    fun x occurs => ⟨x, mem_factors.2 ⟨m, mem, occurs⟩, rfl⟩⟩

theorem eval_plain_le {α : Env} (positive : ∀ m ∈ p, 0 ≤ m.1) (nonneg : ∀ i c, 0 ≤ α i c) :
    (plain p).eval (fun i _ => α i 0) ≤ p.eval α := by
  rw [plain, Poly.eval, total_filter]
  refine total_mono fun m mem => ?_
  split
  · next test =>
    rw [Monomial.eval_congr (β := α) fun x occurs => by
      rw [eq_of_beq (List.all_eq_true.1 (Bool.and_eq_true_iff.1 test).2 x occurs)]]
    exact Rat.le_refl
  · exact Rat.mul_nonneg (positive m mem) (Poly.monomial_mono nonneg (fun _ _ => Rat.le_refl) m.2).1

end Surely.Count.Powers
