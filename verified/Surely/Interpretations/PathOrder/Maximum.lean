import Surely.Interpretations.PathOrder.Polynomial
/-!
# Maxima of polynomials

A component of the value of a term is the maximum of some polynomials, its *alternatives*. Two polynomials are compared
by the signs in their difference. A monotone operation on two maxima is the maximum of its results on all pairs of
alternatives.
-/
namespace Surely.PathOrder
open Arctic

/-- The kind of an order: what its values are, and what its functions may look like. -/
structure Kind where
  /-- How many components are natural numbers. They come first. -/
  natural : Nat
  /-- How many are integers or −∞. -/
  arctic : Nat
  /-- How many of the arctic components, the last ones, are at most 0. -/
  nonpositive : Nat
  /-- Whether precedence and status decide between terms whose values decrease only weakly. -/
  path : Bool
  /-- Whether some monomial has two or more factors. -/
  products : Bool
  /-- A bound on the length of a status. -/
  longestStatus : Nat
  /-- Products need natural numbers. -/
  natural_of_products : products → arctic = 0

namespace Kind

/-- The number of components. -/
def dimension (K : Kind) : Nat := K.natural + K.arctic

/-- The components from this one on are at most 0. -/
def firstNonpositive (K : Kind) : Nat := K.natural + (K.arctic - K.nonpositive)

/-- Component `k` may have the value `a`. -/
structure Admits (K : Kind) (k : Nat) (a : Arctic) : Prop where
  /-- A natural component is at least 0. -/
  natural : k < K.natural → fin 0 ≤ a
  /-- A non-positive component is at most 0. -/
  nonpositive : K.firstNonpositive ≤ k → a ≤ fin 0
  /-- A component that does not exist is −∞. -/
  beyond : K.dimension ≤ k → a = bot

/-- Each factor has a value that its component may have. -/
def AdmitsAll (K : Kind) (ρ : Valuation) : Prop := ∀ x, K.Admits x.component (ρ x)

variable {K : Kind} {ρ : Valuation} {p q : Polynomial}

/-- No finite values of the factors make the monomial negative. -/
def neverNegative (K : Kind) (m : Monomial) : Bool :=
  if 0 < m.coefficient then m.factors.all (·.component < K.natural)
  else m.coefficient == 0 || (m.factors.length == 1 && m.factors.all (K.firstNonpositive ≤ ·.component))

theorem nonneg_of_neverNegative (admits : K.AdmitsAll ρ) {m : Monomial} (test : K.neverNegative m) {n : Int}
    (value : m.eval ρ = fin n) : 0 ≤ n := by
  rw [Monomial.eval] at value
  cases factors : product ρ m.factors with
  | bot => simp [factors] at value
  | fin v =>
    obtain rfl : m.coefficient * v = n := by simpa [factors] using value
    rw [neverNegative] at test
    split at test
    · have nonneg := product_nonneg fun x mem => (admits x).natural (by simpa using List.all_eq_true.1 test x mem)
      exact Int.mul_nonneg (by omega) (by simpa [factors] using nonneg)
    · simp only [Bool.or_eq_true, Bool.and_eq_true, beq_iff_eq, List.length_eq_one_iff] at test
      obtain zero | ⟨⟨x, single⟩, late⟩ := test
      · simp [zero]
      · have nonpositive := (admits x).nonpositive (by simpa [single] using late)
        rw [show ρ x = fin v by simpa [single] using factors] at nonpositive
        exact Int.mul_nonneg_of_nonpos_of_nonpos (by omega) nonpositive

/-- A sum of monomials that are never negative is at least each of its constants. -/
theorem bounds_of_neverNegative (admits : K.AdmitsAll ρ) (test : ∀ m ∈ p, K.neverNegative m) {n : Int}
    (value : p.eval ρ = fin n) : 0 ≤ n ∧ ∀ m ∈ p, m.factors = [] → m.coefficient ≤ n := by
  induction p generalizing n with
  | nil => simp_all
  | cons m p ih =>
    cases first : m.eval ρ <;> cases rest : Polynomial.eval ρ p <;> simp [first, rest] at value
    obtain ⟨nonneg, constants⟩ := ih (fun m mem => test m (.tail _ mem)) rest
    have := nonneg_of_neverNegative admits (test m (.head _)) first
    refine ⟨by omega, List.forall_mem_cons.2 ⟨fun constant => ?_, fun m mem constant => ?_⟩⟩
    · simp [Monomial.eval, constant] at first
      omega
    · have := constants m mem constant
      omega

/-- Tests that `p ≥ q + gap` for all values of the factors. -/
def exceeds (K : Kind) (gap : Nat) (p q : Polynomial) : Bool :=
  let difference := p.add (q.scale (-1))
  difference.all K.neverNegative &&
    (gap == 0 || difference.any fun m => m.factors.isEmpty && gap ≤ m.coefficient) &&
    p.all fun m => m.factors.all fun x => x.component < K.natural || q.any (·.factors.contains x)

theorem of_exceeds (admits : K.AdmitsAll ρ) {gap : Nat} (test : K.exceeds gap p q) :
    q.eval ρ + fin gap ≤ p.eval ρ := by
  simp only [exceeds, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, List.any_eq_true, decide_eq_true_eq,
    beq_iff_eq, List.isEmpty_iff, List.contains_iff_mem] at test
  obtain ⟨⟨signs, constant⟩, shared⟩ := test
  cases left : p.eval ρ with
  | bot =>
    obtain ⟨m, mem, x, factor, infinite⟩ := Polynomial.eval_eq_bot.1 left
    obtain natural | ⟨n, mem, factor⟩ := shared m mem x factor
    · simpa [infinite] using (admits x).natural natural
    · simp [Polynomial.eval_eq_bot.2 ⟨n, mem, x, factor, infinite⟩]
  | fin a =>
    cases right : q.eval ρ with
    | bot => simp
    | fin b =>
      obtain ⟨nonneg, constants⟩ := bounds_of_neverNegative admits signs (n := a + -1 * b)
        (by simp [Polynomial.eval_add, Polynomial.eval_scale, left, right])
      rw [fin_add_fin, fin_le_fin]
      obtain zero | ⟨m, mem, isConstant, large⟩ := constant
      · omega
      · have := constants m mem isConstant
        omega

end Kind

/-- Polynomials that stand for their maximum. -/
abbrev Alternatives := List Polynomial

/-- The greatest value of an alternative, or −∞ if there is none. -/
def maximum (ρ : Valuation) (A : Alternatives) : Arctic := A.foldr (fun p => max (p.eval ρ)) bot

variable {K : Kind} {ρ : Valuation} {A B : Alternatives} {p : Polynomial} {a b : Arctic}

@[simp] theorem maximum_nil : maximum ρ [] = bot := rfl

@[simp] theorem maximum_cons : maximum ρ (p :: A) = max (p.eval ρ) (maximum ρ A) := rfl

theorem maximum_le_iff : maximum ρ A ≤ a ↔ ∀ p ∈ A, p.eval ρ ≤ a := by
  induction A with
  | nil => simp
  | cons p A ih => simp [max_le_iff, ih]

theorem le_maximum (mem : p ∈ A) : p.eval ρ ≤ maximum ρ A := maximum_le_iff.1 (le_refl _) p mem

theorem maximum_attained (ρ : Valuation) (A : Alternatives) : maximum ρ A = bot ∨ ∃ p ∈ A, maximum ρ A = p.eval ρ := by
  induction A with
  | nil => simp
  | cons p A ih =>
    obtain first | rest := max_eq_or (p.eval ρ) (maximum ρ A)
    · exact .inr ⟨p, .head _, first⟩
    · rw [maximum_cons, rest]
      exact ih.imp_right fun ⟨q, mem, value⟩ => ⟨q, .tail _ mem, value⟩

namespace Kind

/-- Tests that each alternative of `B` is below one of `A`, by at least `gap`. -/
def dominates (K : Kind) (gap : Nat) (A B : Alternatives) : Bool := B.all fun q => A.any (K.exceeds gap · q)

theorem of_dominates (admits : K.AdmitsAll ρ) {gap : Nat} (test : K.dominates gap A B) :
    maximum ρ B + fin gap ≤ maximum ρ A := by
  obtain infinite | ⟨q, mem, value⟩ := maximum_attained ρ B
  · simp [infinite]
  · obtain ⟨p, mem, above⟩ := List.any_eq_true.1 (List.all_eq_true.1 test q mem)
    exact value ▸ le_trans (of_exceeds admits above) (le_maximum mem)

theorem le_of_dominates (admits : K.AdmitsAll ρ) (test : K.dominates 0 A B) : maximum ρ B ≤ maximum ρ A := by
  simpa using of_dominates admits test

/-- Leaves out the alternatives that are below another. -/
def prune (K : Kind) (A : Alternatives) : Alternatives :=
  A.foldr (fun p kept => if kept.any (K.exceeds 0 · p) then kept else p :: kept.filter (!K.exceeds 0 p ·)) []

theorem prune_subset : K.prune A ⊆ A := by
  induction A with
  | nil => simp [prune]
  | cons p A ih =>
    rw [prune, List.foldr_cons]
    split
    · exact List.subset_cons_of_subset _ ih
    · exact List.cons_subset_cons _ (List.Subset.trans List.filter_sublist.subset ih)

theorem maximum_prune (admits : K.AdmitsAll ρ) : maximum ρ (K.prune A) = maximum ρ A := by
  refine le_antisymm (maximum_le_iff.2 fun p mem => le_maximum (prune_subset mem)) ?_
  have below {p q : Polynomial} (test : K.exceeds 0 p q) : q.eval ρ ≤ p.eval ρ := by
    simpa using of_exceeds admits test
  induction A with
  | nil => simp
  | cons p A ih =>
    rw [prune, List.foldr_cons, ← prune, maximum_cons, max_le_iff]
    split
    next covered =>
      obtain ⟨q, mem, above⟩ := List.any_eq_true.1 covered
      exact ⟨le_trans (below above) (le_maximum mem), ih⟩
    next =>
      refine ⟨le_max_left, le_trans ih (maximum_le_iff.2 fun q mem => ?_)⟩
      by_cases dropped : K.exceeds 0 p q
      · exact le_trans (below dropped) le_max_left
      · exact le_maximum (List.mem_cons_of_mem _ (List.mem_filter.2 ⟨mem, by simpa using dropped⟩))

/-- The results of an operation on all pairs of alternatives. -/
def combine (K : Kind) (operation : Polynomial → Polynomial → Polynomial) (A B : Alternatives) : Alternatives :=
  K.prune (A.flatMap fun p => B.map (operation p))

/-- The maximum of `A` is `a`. If the order has products, no alternative is negative. -/
structure Represents (K : Kind) (ρ : Valuation) (A : Alternatives) (a : Arctic) : Prop where
  /-- The maximum. -/
  value : maximum ρ A = a
  /-- This makes products monotone. -/
  nonneg : K.products → ∀ p ∈ A, fin 0 ≤ p.eval ρ

theorem Represents.single (nonneg : K.products → fin 0 ≤ p.eval ρ) : K.Represents ρ [p] (p.eval ρ) :=
  ⟨by simp, by simpa using nonneg⟩

theorem Represents.prune (admits : K.AdmitsAll ρ) (represents : K.Represents ρ A a) : K.Represents ρ (K.prune A) a :=
  ⟨(maximum_prune admits).trans represents.value, fun products p mem => represents.nonneg products p (prune_subset mem)⟩

theorem Represents.append (left : K.Represents ρ A a) (right : K.Represents ρ B b) :
    K.Represents ρ (A ++ B) (max a b) := by
  refine ⟨?_, fun products => List.forall_mem_append.2 ⟨left.nonneg products, right.nonneg products⟩⟩
  have bounds (c : Arctic) : maximum ρ (A ++ B) ≤ c ↔ max a b ≤ c := by
    simp only [← left.value, ← right.value, max_le_iff, maximum_le_iff, List.forall_mem_append]
  exact le_antisymm ((bounds _).2 (le_refl _)) ((bounds _).1 (le_refl _))

/-- A monotone operation distributes over maxima. -/
theorem Represents.combine (admits : K.AdmitsAll ρ) (left : K.Represents ρ A a) (right : K.Represents ρ B b)
    {operation : Polynomial → Polynomial → Polynomial} (op : Arctic → Arctic → Arctic)
    (infinite : ∀ c, op bot c = bot ∧ op c bot = bot)
    (nonneg : ∀ {c d}, fin 0 ≤ c → fin 0 ≤ d → fin 0 ≤ op c d)
    (value : ∀ p ∈ A, ∀ q ∈ B, (operation p q).eval ρ = op (p.eval ρ) (q.eval ρ))
    (mono : ∀ p ∈ A, ∀ q ∈ B, p.eval ρ ≤ a → q.eval ρ ≤ b → op (p.eval ρ) (q.eval ρ) ≤ op a b) :
    K.Represents ρ (K.combine operation A B) (op a b) := by
  refine .prune admits ⟨le_antisymm (maximum_le_iff.2 ?_) ?_, fun products => ?_⟩
  · simp only [List.forall_mem_flatMap, List.forall_mem_map]
    exact fun p inA q inB => value p inA q inB ▸
      mono p inA q inB (left.value ▸ le_maximum inA) (right.value ▸ le_maximum inB)
  · rw [← left.value, ← right.value]
    obtain none | ⟨p, inA, first⟩ := maximum_attained ρ A
    · simp [none, infinite]
    obtain none | ⟨q, inB, second⟩ := maximum_attained ρ B
    · simp [none, infinite]
    rw [first, second, ← value p inA q inB]
    exact le_maximum (List.mem_flatMap.2 ⟨p, inA, List.mem_map_of_mem inB⟩)
  · simp only [List.forall_mem_flatMap, List.forall_mem_map]
    exact fun p inA q inB => value p inA q inB ▸ nonneg (left.nonneg products p inA) (right.nonneg products q inB)

theorem Represents.add (admits : K.AdmitsAll ρ) (left : K.Represents ρ A a) (right : K.Represents ρ B b) :
    K.Represents ρ (K.combine Polynomial.add A B) (a + b) :=
  left.combine admits right (· + ·) (by simp) add_nonneg (fun p _ q _ => p.eval_add q) fun _ _ _ _ => add_le_add

theorem Represents.mul (admits : K.AdmitsAll ρ) (products : K.products) (left : K.Represents ρ A a)
    (right : K.Represents ρ B b) : K.Represents ρ (K.combine Polynomial.mul A B) (a * b) := by
  have finite {c : Arctic} (nonneg : fin 0 ≤ c) : c ≠ bot := fun infinite => by simp [infinite] at nonneg
  refine left.combine admits right (· * ·) (by simp) mul_nonneg (fun p inA q inB => ?_) fun p inA q inB => ?_
  · exact Polynomial.eval_mul (finite (left.nonneg products p inA)) (finite (right.nonneg products q inB))
  · exact mul_le_mul (left.nonneg products p inA) (right.nonneg products q inB)

theorem Represents.scale {c : Int} (nonneg : 0 ≤ c) (represents : K.Represents ρ A a) :
    K.Represents ρ (A.map (Polynomial.scale c)) (fin c * a) := by
  obtain rfl := represents.value
  refine ⟨le_antisymm (maximum_le_iff.2 (List.forall_mem_map.2 fun p mem => ?_)) ?_,
    fun products => List.forall_mem_map.2 fun p mem => ?_⟩
  · exact p.eval_scale c ▸ scale_le_scale nonneg (le_maximum mem)
  · obtain none | ⟨p, mem, value⟩ := maximum_attained ρ A
    · simp [none]
    · exact value ▸ p.eval_scale c ▸ le_maximum (List.mem_map_of_mem mem)
  · exact p.eval_scale c ▸ mul_nonneg nonneg (represents.nonneg products p mem)

end Kind
end Surely.PathOrder
