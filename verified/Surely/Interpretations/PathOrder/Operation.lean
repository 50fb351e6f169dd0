import Surely.Certificate.Require
import Surely.Interpretations.PathOrder.Maximum
/-!
# What a symbol does to values

An operation has some alternatives for each component. The conditions on it make it weakly monotone, keep its results
among the values, and put it above the arguments that the path order compares.
-/
namespace Surely.PathOrder
open Arctic

/-- The function of a symbol. -/
structure Operation where
  /-- The alternatives of each component, over the components of the arguments. -/
  components : List Alternatives
  /-- The precedence. -/
  precedence : Nat
  /-- The arguments that the path order compares, in turn. -/
  status : List Nat
  /-- The arguments that are not ignored. -/
  regarded : List Nat

/-- The least value of a component. -/
def Kind.least (K : Kind) (k : Nat) : Arctic := if k < K.natural then fin 0 else bot

/-- The monomial is monotone, and has no negative value if the order has products. -/
def Kind.Allows (K : Kind) (m : Monomial) : Prop :=
  if K.products then 0 ≤ m.coefficient ∧ ∀ x ∈ m.factors, x.component < K.natural
  else m.factors = [] ∨ m.factors.length = 1 ∧ 0 ≤ m.coefficient

instance (K : Kind) (m : Monomial) : Decidable (K.Allows m) := by unfold Kind.Allows; infer_instance

variable {K : Kind} {ρ ρ' : Valuation} {k : Nat}

theorem Kind.admits_least (K : Kind) (k : Nat) : K.Admits k (K.least k) := by
  unfold least
  split
  · exact ⟨by simp, by simp, fun beyond => by simp only [dimension] at beyond; omega⟩
  · exact ⟨by omega, by simp, by simp⟩

theorem Kind.Admits.least_le {a : Arctic} (admits : K.Admits k a) : K.least k ≤ a := by
  unfold least
  split
  · exact admits.natural ‹_›
  · exact bot_le

theorem Kind.Admits.max {a b : Arctic} (left : K.Admits k a) (right : K.Admits k b) : K.Admits k (max a b) :=
  (max_eq_or a b).elim (·.symm ▸ left) (·.symm ▸ right)

theorem Kind.Allows.mono {m : Monomial} (allowed : K.Allows m) (admits : K.AdmitsAll ρ)
    (le : ∀ x ∈ m.factors, ρ x ≤ ρ' x) : m.eval ρ ≤ m.eval ρ' := by
  obtain ⟨c, factors⟩ := m
  unfold Allows at allowed
  split at allowed
  · obtain ⟨nonneg, natural⟩ := allowed
    refine scale_le_scale nonneg ?_
    induction factors with
    | nil => simp
    | cons x rest ih =>
      simp only [List.forall_mem_cons] at le natural
      exact mul_le_mul ((admits x).natural natural.1) (product_nonneg fun y mem => (admits y).natural (natural.2 y mem))
        le.1 (ih le.2 nonneg natural.2)
  · obtain rfl | ⟨single, nonneg⟩ : factors = [] ∨ _ := allowed
    · exact le_refl _
    · obtain ⟨x, rfl⟩ : ∃ x, factors = [x] := List.length_eq_one_iff.1 single
      exact scale_le_scale nonneg (by simpa using le)

theorem Polynomial.eval_mono {p : Polynomial} (each : ∀ m ∈ p, m.eval ρ ≤ m.eval ρ') : p.eval ρ ≤ p.eval ρ' := by
  induction p with
  | nil => simp
  | cons m p ih => exact add_le_add (each m (.head _)) (ih fun n mem => each n (.tail _ mem))

/-- A sum rises if one monomial does and none falls. -/
theorem Polynomial.eval_strictMono {p : Polynomial} (each : ∀ m ∈ p, m.eval ρ ≤ m.eval ρ') {m : Monomial} (mem : m ∈ p)
    (rises : m.eval ρ + fin 1 ≤ m.eval ρ') : p.eval ρ + fin 1 ≤ p.eval ρ' := by
  induction mem with
  | head p =>
    rw [eval_cons, add_assoc, add_comm _ (fin 1), ← add_assoc]
    exact add_le_add rises (eval_mono fun n mem => each n (.tail _ mem))
  | tail n _ ih =>
    rw [eval_cons, add_assoc]
    exact add_le_add (each n (.head _)) (ih fun n mem => each n (.tail _ mem))

namespace Operation

/-- The alternatives of a component. -/
def alternatives (F : Operation) (k : Nat) : Alternatives := F.components.getD k []

/-- A component of the result, if the components of the arguments are `ρ`. -/
def value (F : Operation) (K : Kind) (ρ : Valuation) (k : Nat) : Arctic :=
  max (K.least k) (maximum ρ (F.alternatives k))

/-- The operation suits an order of the kind `K`. -/
structure Valid (F : Operation) (K : Kind) : Prop where
  /-- There are no further components. -/
  dimension : F.components.length ≤ K.dimension
  /-- Each monomial is monotone, in regarded arguments. -/
  monomials : ∀ A ∈ F.components, ∀ p ∈ A, ∀ m ∈ p, K.Allows m ∧ ∀ x ∈ m.factors, x.source ∈ F.regarded
  /-- The non-positive components stay so. -/
  nonpositive : ∀ k < K.dimension, K.firstNonpositive ≤ k → K.dominates 0 [[]] (F.alternatives k)
  /-- The status is short enough. -/
  short : F.status.length ≤ K.longestStatus
  /-- An argument in the status is regarded, and at most the result. -/
  status : ∀ i ∈ F.status, i ∈ F.regarded ∧ ∀ k < K.dimension, K.dominates 0 (F.alternatives k) [.factor ⟨i, k⟩]

/-- Tests `Valid`. -/
def check (F : Operation) (K : Kind) : Except String Unit := do
  require (F.components.length ≤ K.dimension) "it has too many components"
  require (∀ A ∈ F.components, ∀ p ∈ A, ∀ m ∈ p, K.Allows m ∧ ∀ x ∈ m.factors, x.source ∈ F.regarded)
    "it has a negative coefficient that the order does not allow"
  require (∀ k < K.dimension, K.firstNonpositive ≤ k → K.dominates 0 [[]] (F.alternatives k))
    "a non-positive component may be positive"
  require (F.status.length ≤ K.longestStatus) "its status is too long"
  require (∀ i ∈ F.status, i ∈ F.regarded ∧ ∀ k < K.dimension, K.dominates 0 (F.alternatives k) [.factor ⟨i, k⟩])
    "it may be below an argument in its status"

variable {F : Operation}

theorem valid_of_check {u : Unit} (accepted : F.check K = .ok u) : F.Valid K := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨dimension, monomials, nonpositive, short, status⟩ := accepted
  exact ⟨of_decide_eq_true dimension, of_decide_eq_true monomials, of_decide_eq_true nonpositive,
    of_decide_eq_true short, of_decide_eq_true status⟩

/-- The operation of a symbol without an entry. -/
def least : Operation := ⟨[], 0, [], []⟩

theorem least_valid (K : Kind) : least.Valid K := by
  constructor <;> simp [least, alternatives, Kind.dominates]

theorem Valid.monomial (valid : F.Valid K) {p : Polynomial} (mem : p ∈ F.alternatives k) :
    ∀ m ∈ p, K.Allows m ∧ ∀ x ∈ m.factors, x.source ∈ F.regarded := by
  rw [alternatives, List.getD_eq_getElem?_getD] at mem
  cases get : F.components[k]? with
  | none => simp [get] at mem
  | some A => exact valid.monomials A (List.mem_of_getElem? get) p (by simpa [get] using mem)

theorem Valid.beyond (valid : F.Valid K) (beyond : K.dimension ≤ k) : F.alternatives k = [] := by
  simp [alternatives, List.getElem?_eq_none (Nat.le_trans valid.dimension beyond)]

/-- An operation maps values to values. -/
theorem Valid.admits (valid : F.Valid K) (admits : K.AdmitsAll ρ) (k : Nat) : K.Admits k (F.value K ρ k) := by
  by_cases beyond : K.dimension ≤ k
  · simpa [value, valid.beyond beyond] using K.admits_least k
  refine ⟨fun natural => le_trans ((K.admits_least k).natural natural) le_max_left, fun late => ?_, (absurd · beyond)⟩
  exact max_le_iff.2 ⟨(K.admits_least k).nonpositive late,
    by simpa using Kind.le_of_dominates admits (valid.nonpositive k (by omega) late)⟩

theorem Valid.monomial_mono (valid : F.Valid K) (admits : K.AdmitsAll ρ)
    (le : ∀ x, x.source ∈ F.regarded → ρ x ≤ ρ' x) {p : Polynomial} (mem : p ∈ F.alternatives k) :
    ∀ m ∈ p, m.eval ρ ≤ m.eval ρ' := fun m monomial =>
  have ⟨allowed, regarded⟩ := valid.monomial mem m monomial
  allowed.mono admits fun x factor => le x (regarded x factor)

/-- An operation is weakly monotone, and depends only on the arguments that it regards. -/
theorem Valid.mono (valid : F.Valid K) (admits : K.AdmitsAll ρ) (le : ∀ x, x.source ∈ F.regarded → ρ x ≤ ρ' x)
    (k : Nat) : F.value K ρ k ≤ F.value K ρ' k :=
  max_le_iff.2 ⟨le_max_left, maximum_le_iff.2 fun _ mem =>
    le_trans (Polynomial.eval_mono (valid.monomial_mono admits le mem)) (le_trans (le_maximum mem) le_max_right)⟩

/-- The result is at least each argument in the status. -/
theorem Valid.simple (valid : F.Valid K) (admits : K.AdmitsAll ρ) {i : Nat} (mem : i ∈ F.status) (k : Nat) :
    ρ ⟨i, k⟩ ≤ F.value K ρ k := by
  by_cases beyond : K.dimension ≤ k
  · simp [(admits ⟨i, k⟩).beyond beyond]
  · exact le_trans (by simpa using Kind.le_of_dominates admits ((valid.status i mem).2 k (by omega))) le_max_right

/-- Tests that component 0 is one polynomial, which grows with component 0 of argument `i`. -/
def growsWith (F : Operation) (K : Kind) (i : Nat) : Bool :=
  match F.alternatives 0 with
  | [p] => K.exceeds 0 p (.factor ⟨i, 0⟩) && p.any fun m => m.factors == [⟨i, 0⟩] && 0 < m.coefficient
  | _ => false

theorem Valid.strictMono (valid : F.Valid K) (natural : 0 < K.natural) {i : Nat} (grows : F.growsWith K i)
    (lower : K.AdmitsAll ρ) (upper : K.AdmitsAll ρ') (le : ∀ x, ρ x ≤ ρ' x)
    (rises : (ρ ⟨i, 0⟩).toNat < (ρ' ⟨i, 0⟩).toNat) : (F.value K ρ 0).toNat < (F.value K ρ' 0).toNat := by
  unfold growsWith at grows
  split at grows
  case h_2 => contradiction
  rename_i p single
  simp only [Bool.and_eq_true, List.any_eq_true, beq_iff_eq, decide_eq_true_eq] at grows
  obtain ⟨above, m, mem, linear, positive⟩ := grows
  obtain ⟨a, before, _⟩ := fin_le_iff.1 ((lower ⟨i, 0⟩).natural natural)
  obtain ⟨b, after, _⟩ := fin_le_iff.1 ((upper ⟨i, 0⟩).natural natural)
  have less : a < b := by simp only [before, after, toNat] at rises; omega
  have only : p ∈ F.alternatives 0 := by simp [single]
  have sum := Polynomial.eval_strictMono (valid.monomial_mono lower (fun x _ => le x) only) mem
    (by simpa [Monomial.eval, linear, before, after, Int.add_one_le_iff] using Int.mul_lt_mul_of_pos_left less positive)
  obtain ⟨c, result, _⟩ := fin_le_iff.1 (by simpa [before] using Kind.of_exceeds lower above : fin a ≤ p.eval ρ)
  obtain ⟨d, result', _⟩ := fin_le_iff.1 (result ▸ sum : fin c + fin 1 ≤ _)
  simp only [value, single, Kind.least, if_pos natural, maximum_cons, maximum_nil, max_bot, result, result',
    max_fin_fin, toNat]
  omega

end Operation
end Surely.PathOrder
