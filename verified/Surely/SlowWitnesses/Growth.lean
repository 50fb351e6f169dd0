import Surely.Arithmetic.Powers
import Surely.Goals.Runtime.Growth
import Surely.SlowWitnesses.Syntax
import Surely.SlowWitnesses.Takes
/-!
# The growth of a weight

If start terms of a length linear in `n` take as many steps as a weight says with `n` for all counters, then the
runtime grows at least as each of its summands does.
-/
namespace Surely.SlowWitness
open Witness (Bases Bound Summand)
variable {R : List Rule} {strategy : Strategy} {start : Start} {a b c : Rat}

/-! ## Powers of rationals -/

private theorem pow_le_pow (large : 1 ≤ b) {m n : Nat} (le : m ≤ n) : b ^ m ≤ b ^ n := by
  obtain ⟨d, rfl⟩ := Nat.exists_eq_add_of_le le
  rw [Lean.Grind.Semiring.pow_add]
  exact le_mul (Rat.pow_nonneg (by grind only)) (one_le_pow large d)

/-- A number above 1 has a lower bound above 1 on each of its roots. -/
private theorem exists_root (m : Nat) (large : 1 < b) : ∃ c : Rat, 1 < c ∧ c ^ 2 ^ m ≤ b := by
  induction m generalizing b with
  | zero => exact ⟨b, large, by simp⟩
  | succ m ih =>
    obtain ⟨e, positive, small, below⟩ : ∃ e : Rat, 0 < e ∧ e ≤ 1 ∧ 3 * e ≤ b - 1 :=
      ⟨min 1 ((b - 1) / 3), by grind, by grind, by grind⟩
    obtain ⟨c, above, root⟩ := ih (b := 1 + e) (by grind only)
    have nonneg : 0 ≤ c ^ 2 ^ m := Rat.pow_nonneg (by grind only)
    have := Rat.mul_le_mul_of_nonneg_left small (Rat.le_of_lt positive)
    refine ⟨c, above, ?_⟩
    rw [Nat.pow_succ, Nat.mul_two, Lean.Grind.Semiring.pow_add]
    exact Rat.le_trans (mul_le_mul nonneg root nonneg root) (by grind only)

private theorem pow_mul_le {m : Nat} (nonneg : 0 ≤ c) (root : c ^ m ≤ b) (n : Nat) : c ^ (m * n) ≤ b ^ n := by
  induction n with
  | zero => simp
  | succ n ih =>
    rw [Nat.mul_succ, Lean.Grind.Semiring.pow_add, Rat.pow_succ]
    exact mul_le_mul (Rat.pow_nonneg nonneg) ih (Rat.pow_nonneg nonneg) root

/-! ## Families of start terms -/

/-- For some `a`, each length `l ≥ a` has a start term that takes `f n` steps, for an `n` with `l ≤ a * n`. -/
def Reaches (R : List Rule) (strategy : Strategy) (start : Start) (f : Nat → Rat) : Prop :=
  ∃ a, 0 < a ∧ ∀ l, a ≤ l → ∃ s n, start.Contains R s ∧ s.length ≤ l ∧ l ≤ a * n ∧
    ∀ b, StepsAtMost R strategy s b → f n ≤ b

namespace Reaches
variable {f f' : Nat → Rat}

theorem of_linear (stochastic : ∀ r ∈ R, r.Stochastic) {terms : Nat → Term} {a : Nat}
    (starts : ∀ n, start.Contains R (terms n)) (short : ∀ n, 0 < n → (terms n).length ≤ a * n)
    (takes : ∀ n, Takes R strategy (terms n) (f n)) : Reaches R strategy start f := by
  have positive : 0 < a := by have := short 1 (by decide); have := (terms 1).length_pos; omega
  refine ⟨2 * a, by omega, fun l large => ?_⟩
  have nonzero : 0 < l / a := Nat.div_pos (by omega) positive
  refine ⟨_, l / a, starts _, Nat.le_trans (short _ nonzero) (Nat.mul_div_le l a), ?_, fun _ => (takes _).le stochastic⟩
  have := Nat.div_add_mod l a
  have := Nat.mod_lt l positive
  have := Nat.le_mul_of_pos_right a nonzero
  rw [Nat.mul_assoc]
  omega

theorem weaken (reaches : Reaches R strategy start f) (le : ∀ n, f' n ≤ f n) : Reaches R strategy start f' :=
  have ⟨a, positive, family⟩ := reaches
  ⟨a, positive, fun l large =>
    have ⟨s, n, isStart, short, near, slow⟩ := family l large
    ⟨s, n, isStart, short, near, fun b most => Rat.le_trans (le n) (slow b most)⟩⟩

theorem polynomial {k : Nat} (reaches : Reaches R strategy start fun n => c * (n : Rat) ^ k) (positive : 0 < c) :
    (Growth.polynomial k).IsLowerBound R strategy start := by
  obtain ⟨a, nonzero, family⟩ := reaches
  obtain _ | k := k
  · trivial
  have scale : (0 : Rat) < 2 * (a : Rat) ^ (k + 1) :=
    Rat.mul_pos (by decide) (Rat.pow_pos (Rat.natCast_pos.2 nonzero))
  obtain ⟨d, small, rfl⟩ : ∃ d, 0 < d ∧ c = d * (2 * (a : Rat) ^ (k + 1)) :=
    ⟨c / _, Rat.mul_pos positive (Rat.inv_pos.2 scale), (Rat.div_mul_cancel (Rat.ne_of_gt scale)).symm⟩
  refine ⟨d, small, a, fun l large => ?_⟩
  obtain ⟨s, n, isStart, short, near, slow⟩ := family l large
  refine ⟨s, isStart, short, fun most => ?_⟩
  have below := Rat.natCast_le_natCast.2 (Nat.pow_le_pow_left near (k + 1))
  simp only [Nat.mul_pow, Rat.natCast_mul, Rat.natCast_pow] at below
  have scaled := Rat.mul_le_mul_of_nonneg_left below (Rat.le_of_lt small)
  have claimed := Rat.mul_pos small (Rat.pow_pos (n := k + 1) (Rat.natCast_pos.2 (show 0 < l by omega)))
  have above := slow _ most
  dsimp only at above
  generalize (l : Rat) ^ (k + 1) = x, (a : Rat) ^ (k + 1) = y, (n : Rat) ^ (k + 1) = z at scaled claimed above
  grind only

theorem exponential (reaches : Reaches R strategy start fun n => c * b ^ n) (positive : 0 < c) (above : 1 < b) :
    Growth.exponential.IsLowerBound R strategy start := by
  obtain ⟨a, -, family⟩ := reaches
  obtain ⟨d, base, root⟩ := exists_root (2 * a) above
  have atLeast := Rat.le_of_lt base
  have slope : 0 < c * (d - 1) := Rat.mul_pos positive (by grind only)
  obtain ⟨least, enough⟩ := exists_nat_ge (1 / (c * (d - 1)))
  refine ⟨d, base, a + least, fun l large => ?_⟩
  obtain ⟨s, n, isStart, short, near, slow⟩ := family l (by omega)
  refine ⟨s, isStart, short, fun most => ?_⟩
  have square : d ^ l * d ^ l ≤ b ^ n := by
    rw [← Lean.Grind.Semiring.pow_add]
    refine Rat.le_trans (pow_le_pow atLeast ?_) (pow_mul_le (by grind only) root n)
    exact Nat.le_trans (by rw [Nat.mul_assoc]; omega) (Nat.mul_le_mul_right n (Nat.le_of_lt Nat.lt_two_pow_self))
  have outgrown : 1 < c * d ^ l := by
    have long := Rat.le_trans enough (Rat.natCast_le_natCast.2 (show least ≤ l by omega))
    have scaled := Rat.mul_le_mul_of_nonneg_right long (Rat.le_of_lt slope)
    rw [Rat.div_mul_cancel (Rat.ne_of_gt slope)] at scaled
    have := Rat.mul_le_mul_of_nonneg_left (linear_le_pow atLeast l) (Rat.le_of_lt positive)
    grind only
  have lower := Rat.mul_lt_mul_of_pos_right outgrown (Rat.pow_pos (a := d) (n := l) (by grind only))
  have upper := Rat.le_trans (Rat.mul_le_mul_of_nonneg_left square (Rat.le_of_lt positive)) (slow _ most)
  rw [Rat.one_mul, Rat.mul_assoc] at lower
  exact Rat.not_le.2 lower upper

end Reaches

/-! ## Weights -/

/-- How a summand grows at least, if all counters are `n`. -/
def Monomial.growth (s : Monomial) : Growth :=
  if s.bases.any (1 < ·) then .exponential else .polynomial s.counters.length

/-- The greatest growth of a summand. -/
def growthOf (summands : List Monomial) : Growth := summands.foldr (fun s g => max s.growth g) (.polynomial 0)

private theorem product_const (n : Nat) (m : Product) : m.eval (fun _ => n) = (n : Rat) ^ m.length := by
  induction m <;> simp [Product.eval, Rat.pow_succ, Rat.mul_comm, *]

private theorem bases_const (n : Nat) {bs : Bases} (large : ∀ b ∈ bs, 1 ≤ b) :
    1 ≤ bs.eval (fun _ => n) ∧ ∀ b ∈ bs, b ^ n ≤ bs.eval fun _ => n := by
  induction bs with
  | nil => exact ⟨Rat.le_refl, nofun⟩
  | cons b bs ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 large
    obtain ⟨rest, each⟩ := ih others
    have first := one_le_pow first n
    refine ⟨one_le_mul first rest, List.forall_mem_cons.2 ⟨le_mul (by grind only) rest, fun c mem => ?_⟩⟩
    rw [Bases.eval, Rat.mul_comm]
    exact Rat.le_trans (each c mem) (le_mul (by grind only) first)

private theorem wellFormed {k : Nat} {s : Monomial} (tested : s.isWellFormed k) :
    0 < s.factor ∧ ∀ b ∈ s.bases, 1 ≤ b := by
  simp only [Monomial.isWellFormed, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at tested
  exact tested.1.1

private theorem eval_of_cons (s : Monomial) (rest : List Monomial) (n : Nat) :
    (Weight.of (s :: rest)).eval (fun _ => n) =
      s.factor * (n : Rat) ^ s.counters.length * s.bases.eval (fun _ => n) + (Weight.of rest).eval fun _ => n := by
  simp only [Weight.of, List.map_cons, Weight.eval, Bound.eval, Summand.eval, product_const]
  grind only

private theorem isLowerBound_monomial {k : Nat} {s : Monomial} (tested : s.isWellFormed k)
    (reaches : Reaches R strategy start fun n => s.factor * (n : Rat) ^ s.counters.length * s.bases.eval fun _ => n) :
    s.growth.IsLowerBound R strategy start := by
  obtain ⟨positive, large⟩ := wellFormed tested
  have nonneg := Rat.le_of_lt positive
  unfold Monomial.growth
  split
  · next some =>
    obtain ⟨b, mem, above⟩ := List.any_eq_true.1 some
    obtain ⟨a, nonzero, family⟩ := reaches
    refine Reaches.exponential ⟨a, nonzero, fun l long => ?_⟩ positive (of_decide_eq_true above)
    obtain ⟨t, n, isStart, short, near, slow⟩ := family l long
    have counted : 1 ≤ n := Nat.pos_of_ne_zero fun zero => by subst zero; omega
    refine ⟨t, n, isStart, short, near, fun _ most => Rat.le_trans ?_ (slow _ most)⟩
    exact mul_le_mul nonneg (le_mul nonneg (one_le_pow (Rat.natCast_le_natCast.2 counted) _))
      (Rat.pow_nonneg (Rat.le_trans (by decide) (large b mem))) ((bases_const n large).2 b mem)
  · exact (reaches.weaken fun n =>
      le_mul (Rat.mul_nonneg nonneg (Rat.pow_nonneg Rat.natCast_nonneg)) (bases_const n large).1).polynomial positive

/-- The runtime grows at least as a weight that start terms reach. -/
theorem isLowerBound_growthOf {k : Nat} {summands : List Monomial} (tested : ∀ s ∈ summands, s.isWellFormed k)
    (reaches : Reaches R strategy start fun n => (Weight.of summands).eval fun _ => n) :
    (growthOf summands).IsLowerBound R strategy start := by
  have nonneg {summands : List Monomial} (tested : ∀ s ∈ summands, s.isWellFormed k) (n : Nat) :
      0 ≤ (Weight.of summands).eval fun _ => n := by
    refine Weight.eval_nonneg _ (List.all_eq_true.2 (List.forall_mem_map.2 fun s mem => ?_))
    obtain ⟨positive, large⟩ := wellFormed (tested s mem)
    simpa [Bound.isNonneg] using ⟨Rat.le_of_lt positive, fun b mem => Rat.le_trans (by decide) (large b mem)⟩
  induction summands with
  | nil => trivial
  | cons s rest ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 tested
    simp only [eval_of_cons] at reaches
    rw [growthOf, List.foldr_cons, Growth.max_def]
    split
    · refine ih others (reaches.weaken fun n => ?_)
      have own := nonneg (summands := [s]) (by simpa using first) n
      rw [eval_of_cons] at own
      change 0 ≤ _ + 0 at own
      grind only
    · refine isLowerBound_monomial first (reaches.weaken fun n => ?_)
      have := nonneg others n
      grind only

end Surely.SlowWitness
