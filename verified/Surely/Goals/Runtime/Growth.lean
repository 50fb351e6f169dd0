import Surely.Probability.Sums
import Surely.Spec.Questions
/-!
# Classes of growth

The order, the maximum and the product of growths, and what they mean for functions of the start term.
-/
namespace Surely

theorem Term.length_pos (t : Term) : 0 < t.length := by
  cases t <;> rw [length] <;> omega

namespace Growth

/-! ## The order -/

/-- The first growth is no faster than the second. -/
def isAtMost : Growth → Growth → Bool
  | polynomial j, polynomial k => j ≤ k
  | polynomial _, _ | exponential, exponential | exponential, finite | finite, finite | _, infinite => true
  | _, _ => false

instance : LE Growth := ⟨fun g h => g.isAtMost h⟩

instance : DecidableLE Growth := fun g h => inferInstanceAs (Decidable (g.isAtMost h))

instance : Max Growth := ⟨fun g h => if g ≤ h then h else g⟩

variable {g h k : Growth}

theorem le_iff : g ≤ h ↔ g.isAtMost h := .rfl

protected theorem le_refl (g : Growth) : g ≤ g := by
  cases g <;> simp [le_iff, isAtMost]

protected theorem le_trans : g ≤ h → h ≤ k → g ≤ k := by
  cases g <;> cases h <;> cases k <;> simp [le_iff, isAtMost]
  exact Nat.le_trans

protected theorem le_total (g h : Growth) : g ≤ h ∨ h ≤ g := by
  cases g <;> cases h <;> simp [le_iff, isAtMost, Nat.le_total]

protected theorem max_def (g h : Growth) : max g h = if g ≤ h then h else g := rfl

protected theorem le_max_left (g h : Growth) : g ≤ max g h := by
  rw [Growth.max_def]
  split
  · assumption
  · exact g.le_refl

protected theorem le_max_right (g h : Growth) : h ≤ max g h := by
  rw [Growth.max_def]
  split
  · exact h.le_refl
  · next above => exact (g.le_total h).resolve_left above

protected theorem max_le (first : g ≤ k) (second : h ≤ k) : max g h ≤ k := by
  rw [Growth.max_def]
  split <;> assumption

/-- The growth of a product. -/
def times : Growth → Growth → Growth
  | polynomial j, polynomial k => polynomial (j + k)
  | g, h => max g h

/-! ## Functions of a growth -/

/-- On the terms of the `domain`, the function grows at most so fast with their length. -/
def Bounds (g : Growth) (domain : Term → Prop) (f : Term → Rat) : Prop :=
  match g with
  | polynomial k => ∃ c : Nat, ∀ s, domain s → f s ≤ (c * s.length ^ k : Nat)
  | exponential => ∃ c : Nat, ∀ s, domain s → f s ≤ (c ^ s.length : Nat)
  | finite | infinite => True

variable {domain : Term → Prop} {f f' : Term → Rat}

private theorem le_cast {x : Rat} {m n : Nat} (first : x ≤ m) (second : m ≤ n) : x ≤ n :=
  Rat.le_trans first (Rat.natCast_le_natCast.2 second)

private theorem add_le_cast {x y : Rat} {m n : Nat} (first : x ≤ m) (second : y ≤ n) : x + y ≤ (m + n : Nat) := by
  rw [Rat.natCast_add]
  exact Rat.le_trans (Rat.add_le_add_right.2 first) (Rat.add_le_add_left.2 second)

private theorem mul_le_cast {x y : Rat} {m n : Nat} (first : x ≤ m) (second : y ≤ n) (nonneg : 0 ≤ y) :
    x * y ≤ (m * n : Nat) := by
  rw [Rat.natCast_mul]
  exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_right first nonneg)
    (Rat.mul_le_mul_of_nonneg_left second Rat.natCast_nonneg)

theorem bounds_polynomial {k : Nat} (c : Rat) (le : ∀ s, domain s → f s ≤ c * (s.length : Rat) ^ k) :
    (polynomial k).Bounds domain f := by
  obtain ⟨n, large⟩ := exists_nat_ge c
  refine ⟨n, fun s mem => Rat.le_trans (le s mem) ?_⟩
  rw [← Rat.natCast_pow]
  exact mul_le_cast large Rat.le_refl Rat.natCast_nonneg

theorem bounds_exponential {c : Rat} (nonneg : 0 ≤ c) (le : ∀ s, domain s → f s ≤ c ^ s.length) :
    exponential.Bounds domain f := by
  obtain ⟨n, large⟩ := exists_nat_ge c
  refine ⟨n, fun s mem => Rat.le_trans (le s mem) ?_⟩
  induction s.length with
  | zero => simp
  | succ i ih => exact Rat.pow_succ c i ▸ mul_le_cast ih large nonneg

theorem bounds_length : (polynomial 1).Bounds domain fun s => s.length := ⟨1, by simp⟩

namespace Bounds

/-- A smaller function has the growth too. -/
theorem of_le (bounds : g.Bounds domain f') (le : ∀ s, domain s → f s ≤ f' s) : g.Bounds domain f := by
  cases g with
  | polynomial | exponential => exact bounds.imp fun _ bound s mem => Rat.le_trans (le s mem) (bound s mem)
  | finite | infinite => trivial

private theorem exponential_of_polynomial {k : Nat} (bounds : (polynomial k).Bounds domain f) :
    exponential.Bounds domain f := by
  obtain ⟨c, bound⟩ := bounds
  refine ⟨c * 2 ^ k, fun s mem => le_cast (bound s mem) ?_⟩
  rw [Nat.mul_pow, Nat.pow_right_comm]
  exact Nat.mul_le_mul (Nat.le_self_pow (Nat.ne_of_gt s.length_pos) c)
    (Nat.pow_le_pow_left (Nat.le_of_lt Nat.lt_two_pow_self) k)

theorem mono (bounds : g.Bounds domain f) (le : g ≤ h) : h.Bounds domain f :=
  match g, h, bounds, le with
  | _, finite, _, _ | _, infinite, _, _ => trivial
  | polynomial _, polynomial _, ⟨c, bound⟩, le => ⟨c, fun s mem => le_cast (bound s mem)
      (Nat.mul_le_mul_left c (Nat.pow_le_pow_right s.length_pos (of_decide_eq_true le)))⟩
  | polynomial _, exponential, bounds, _ => exponential_of_polynomial bounds
  | exponential, exponential, bounds, _ => bounds

theorem const (c : Rat) : g.Bounds domain fun _ => c :=
  (bounds_polynomial (k := 0) c (by simp)).mono (by cases g <;> simp [le_iff, isAtMost])

theorem add (first : g.Bounds domain f) (second : g.Bounds domain f') : g.Bounds domain fun s => f s + f' s := by
  cases g with
  | polynomial k =>
    obtain ⟨⟨c, first⟩, d, second⟩ := And.intro first second
    exact ⟨c + d, fun s mem => Nat.add_mul c d _ ▸ add_le_cast (first s mem) (second s mem)⟩
  | exponential =>
    obtain ⟨⟨c, first⟩, d, second⟩ := And.intro first second
    refine ⟨2 * (c + d), fun s mem => le_cast (add_le_cast (first s mem) (second s mem)) ?_⟩
    have := Nat.pow_le_pow_left (Nat.le_add_right c d) s.length
    have := Nat.pow_le_pow_left (Nat.le_add_left d c) s.length
    have := Nat.mul_le_mul_right ((c + d) ^ s.length) (Nat.le_self_pow (Nat.ne_of_gt s.length_pos) 2)
    rw [Nat.mul_pow]
    omega
  | finite | infinite => trivial

private theorem mul_exponential (first : exponential.Bounds domain f) (second : exponential.Bounds domain f')
    (nonneg : ∀ s, domain s → 0 ≤ f' s) : exponential.Bounds domain fun s => f s * f' s :=
  have ⟨c, first⟩ := first
  have ⟨d, second⟩ := second
  ⟨c * d, fun s mem => Nat.mul_pow c d _ ▸ mul_le_cast (first s mem) (second s mem) (nonneg s mem)⟩

theorem mul (first : g.Bounds domain f) (second : h.Bounds domain f') (nonneg : ∀ s, domain s → 0 ≤ f' s) :
    (g.times h).Bounds domain fun s => f s * f' s := by
  cases g <;> cases h
  case polynomial.polynomial j k =>
    obtain ⟨⟨c, first⟩, d, second⟩ := And.intro first second
    refine ⟨c * d, fun s mem => ?_⟩
    rw [Nat.pow_add, Nat.mul_mul_mul_comm]
    exact mul_le_cast (first s mem) (second s mem) (nonneg s mem)
  case polynomial.exponential | exponential.polynomial | exponential.exponential =>
    exact mul_exponential (first.mono rfl) (second.mono rfl) nonneg
  all_goals exact trivial

/-- A constant factor does not change the growth. -/
theorem scale (bounds : g.Bounds domain f) {c : Rat} (nonneg : 0 ≤ c) : g.Bounds domain fun s => c * f s := by
  refine ((bounds.mul (const (g := polynomial 0) c) fun _ _ => nonneg).mono ?_).of_le fun s _ => ?_
  · cases g <;> exact Growth.le_refl _
  · exact Rat.mul_comm c _ ▸ Rat.le_refl

/-- A function that bounds the expected number of steps gives its growth to the runtime. -/
theorem isUpperBound {R : List Rule} {strategy : Strategy} {start : Start} (bounds : g.Bounds (start.Contains R) f)
    (steps : ∀ s, start.Contains R s → StepsAtMost R strategy s (f s)) : g.IsUpperBound R strategy start := by
  cases g with
  | polynomial | exponential =>
    obtain ⟨c, bound⟩ := bounds
    exact ⟨c, fun s mem S n => Rat.le_trans (steps s mem S n) (by simpa using bound s mem)⟩
  | finite => exact fun s mem => ⟨_, steps s mem⟩
  | infinite => trivial

end Bounds

/-- A growth carries over to a system whose start terms have all the bounds that they have in another. -/
theorem IsUpperBound.transfer {R R' : List Rule} {strategy strategy' : Strategy} {start start' : Start}
    (upper : g.IsUpperBound R' strategy' start') (sub : ∀ s, start.Contains R s → start'.Contains R' s)
    (steps : ∀ s b, start.Contains R s → StepsAtMost R' strategy' s b → StepsAtMost R strategy s b) :
    g.IsUpperBound R strategy start := by
  cases g with
  | polynomial | exponential => exact upper.imp fun _ bound s mem => steps s _ mem (bound s (sub s mem))
  | finite => exact fun s mem => (upper s (sub s mem)).imp fun b => steps s b mem
  | infinite => trivial

end Growth
end Surely
