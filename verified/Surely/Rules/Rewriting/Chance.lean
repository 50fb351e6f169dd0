import Surely.Probability.Sums
/-!
# Real numbers between 0 and 1

The value of a game is a limit, and need not be rational. A `Chance` is a Dedekind cut: the rationals that the number
exceeds. Games need only its order, suprema, infima, and the mean over the sides of a coin.
-/
namespace Surely

/-- A probability distribution on `0, …, width - 1`. -/
structure Coin where
  /-- The number of sides. -/
  width : Nat
  /-- The probability of each side. -/
  prob : Nat → Rat
  /-- No probability is negative. -/
  nonneg : ∀ j < width, 0 ≤ prob j
  /-- The probabilities add up to 1. -/
  total : sum width prob = 1

namespace Coin
variable (coin : Coin) {f g : Nat → Rat}

/-- The expectation of a rational function of the side. -/
def exp (f : Nat → Rat) : Rat := sum coin.width fun j => coin.prob j * f j

theorem exp_mono (le : ∀ j < coin.width, f j ≤ g j) : coin.exp f ≤ coin.exp g :=
  sum_le_sum fun j lt => Rat.mul_le_mul_of_nonneg_left (le j lt) (coin.nonneg j lt)

@[simp] theorem exp_const (c : Rat) : coin.exp (fun _ => c) = c := by
  simp only [exp, Rat.mul_comm _ c, sum_mul, coin.total, Rat.mul_one]

theorem exp_add_const (f : Nat → Rat) (c : Rat) : coin.exp (fun j => f j + c) = coin.exp f + c := by
  have constant := coin.exp_const c
  simp only [exp, Rat.mul_add, sum_add] at constant ⊢
  rw [constant]

theorem exp_comm (other : Coin) (F : Nat → Nat → Rat) :
    coin.exp (fun j => other.exp (F j)) = other.exp fun k => coin.exp (F · k) := by
  unfold exp
  induction coin.width with
  | zero => simp [sum]
  | succ n ih =>
    simp only [sum, ih, Rat.mul_add, sum_add]
    rw [← sum_mul]
    exact congrArg _ (sum_congr fun _ _ => by grind only)

end Coin

/-- Choice below a bound. -/
theorem choose_below {α : Type} [Inhabited α] {n : Nat} {P : Nat → α → Prop} (each : ∀ j < n, ∃ a, P j a) :
    ∃ f : Nat → α, ∀ j < n, P j (f j) :=
  Classical.axiomOfChoice (r := fun j a => j < n → P j a) fun j =>
    if lt : j < n then (each j lt).imp fun _ found _ => found else ⟨default, fun h => absurd h lt⟩

/-- A real number between 0 and 1. -/
structure Chance where
  /-- The number is greater than this rational. -/
  Exceeds : Rat → Prop
  /-- It is at least 0. -/
  of_neg : ∀ {c}, c < 0 → Exceeds c
  /-- It is at most 1. -/
  lt_one : ∀ {c}, Exceeds c → c < 1
  /-- The cut is closed downwards. -/
  of_le : ∀ {c d}, Exceeds d → c ≤ d → Exceeds c
  /-- The cut has no greatest member. -/
  raise : ∀ {c}, Exceeds c → ∃ d, c < d ∧ Exceeds d

namespace Chance
variable {x y z : Chance} {A : Chance → Prop} {c d : Rat}

instance : LE Chance := ⟨fun x y => ∀ c, x.Exceeds c → y.Exceeds c⟩

protected theorem le_refl (x : Chance) : x ≤ x := fun _ => id

protected theorem le_trans (first : x ≤ y) (second : y ≤ z) : x ≤ z := fun c above => second c (first c above)

instance : Trans (α := Chance) (· ≤ ·) (· ≤ ·) (· ≤ ·) := ⟨Chance.le_trans⟩

/-- The least upper bound. -/
def sup (A : Chance → Prop) : Chance where
  Exceeds c := c < 0 ∨ ∃ x, A x ∧ x.Exceeds c
  of_neg := .inl
  lt_one
    | .inl _ => by grind
    | .inr ⟨x, _, above⟩ => x.lt_one above
  of_le
    | .inl _, _ => .inl (by grind)
    | .inr ⟨x, mem, above⟩, le => .inr ⟨x, mem, x.of_le above le⟩
  raise {c}
    | .inl _ => ⟨c / 2, by grind, .inl (by grind)⟩
    | .inr ⟨x, mem, above⟩ => (x.raise above).imp fun _ higher => ⟨higher.1, .inr ⟨x, mem, higher.2⟩⟩

/-- The greatest lower bound. -/
def inf (A : Chance → Prop) : Chance where
  Exceeds c := ∃ d, c < d ∧ d < 1 ∧ ∀ x, A x → x.Exceeds d
  of_neg {c} _ := ⟨c / 2, by grind, by grind, fun x _ => x.of_neg (by grind)⟩
  lt_one := fun ⟨_, _, _, _⟩ => by grind
  of_le := fun ⟨d, _, rest⟩ _ => ⟨d, by grind, rest⟩
  raise {c} := fun ⟨d, _, rest⟩ => ⟨(c + d) / 2, by grind, d, by grind, rest⟩

theorem le_sup (mem : A x) : x ≤ sup A := fun _ above => .inr ⟨x, mem, above⟩

theorem sup_le (each : ∀ x, A x → x ≤ y) : sup A ≤ y
  | _, .inl negative => y.of_neg negative
  | c, .inr ⟨x, mem, above⟩ => each x mem c above

theorem inf_le (mem : A x) : inf A ≤ x := fun _ ⟨_, lt, _, all⟩ => x.of_le (all x mem) (Rat.le_of_lt lt)

theorem le_inf (each : ∀ x, A x → y ≤ x) : y ≤ inf A := fun _ above =>
  have ⟨d, lt, higher⟩ := y.raise above
  ⟨d, lt, y.lt_one higher, fun x mem => each x mem d higher⟩

instance : Zero Chance := ⟨sup fun _ => False⟩

instance : One Chance := ⟨inf fun _ => False⟩

theorem zero_le (x : Chance) : 0 ≤ x := sup_le nofun

theorem le_one (x : Chance) : x ≤ 1 := le_inf nofun

theorem neg_of_zero (above : Exceeds 0 c) : c < 0 := above.resolve_right nofun

/-! ## Bounds from above -/

/-- The number is less than the rational `d`. -/
def Below (x : Chance) (d : Rat) : Prop := ∃ c, c < d ∧ ¬ x.Exceeds c

theorem lt_of_exceeds (above : x.Exceeds c) (bound : ¬ x.Exceeds d) : c < d :=
  Rat.not_le.1 fun le => bound (x.of_le above le)

theorem Below.gt (below : x.Below d) (above : x.Exceeds c) : c < d := by
  obtain ⟨b, _, bound⟩ := below
  have := lt_of_exceeds above bound
  grind

theorem Below.nonneg (below : x.Below d) : 0 ≤ d :=
  Rat.not_lt.1 fun negative => Rat.lt_irrefl (below.gt (x.of_neg negative))

theorem Below.of_le (below : y.Below d) (le : x ≤ y) : x.Below d :=
  below.imp fun c bound => ⟨bound.1, mt (le c) bound.2⟩

theorem zero_below (positive : 0 < d) : Below 0 d := ⟨0, positive, fun above => Rat.lt_irrefl (neg_of_zero above)⟩

theorem Below.one_le (below : Below 1 d) : 1 ≤ d :=
  Rat.not_lt.1 fun _ => Rat.lt_irrefl (below.gt (c := d) ⟨(d + 1) / 2, by grind, by grind, nofun⟩)

theorem le_of_below (bounds : ∀ d, y.Below d → ¬ x.Exceeds d) : x ≤ y := fun c above =>
  have ⟨d, lt, higher⟩ := x.raise above
  Classical.byContradiction fun no => bounds d ⟨c, lt, no⟩ higher

theorem Below.of_inf (below : (inf A).Below d) (mem : A y) : ∃ x, A x ∧ x.Below d := by
  obtain ⟨c, lt, bound⟩ := below
  refine Classical.byContradiction fun none => ?_
  have all : ∀ x, A x → x.Exceeds ((c + d) / 2) := fun x mem =>
    Classical.byContradiction fun no => none ⟨x, mem, _, by grind, no⟩
  exact bound ⟨_, by grind, y.lt_one (all y mem), all⟩

/-- Rationals approximate a chance from both sides. -/
theorem approximate (x : Chance) {ε : Rat} (positive : 0 < ε) : ∃ a, x.Exceeds a ∧ ¬ x.Exceeds (a + ε) := by
  refine Classical.byContradiction fun none => ?_
  have all : ∀ n : Nat, x.Exceeds (ε * n - 1) := fun n => by
    induction n with
    | zero => exact x.of_neg (by grind)
    | succ n ih => exact x.of_le (Classical.not_not.1 fun no => none ⟨_, ih, no⟩) (by grind)
  obtain ⟨n, large⟩ := exists_nat_ge (ε⁻¹ * 2)
  have scaled := Rat.mul_le_mul_of_nonneg_left large (Rat.le_of_lt positive)
  rw [← Rat.mul_assoc, Rat.mul_inv_cancel ε (by grind)] at scaled
  have := x.lt_one (all n)
  grind

end Chance

/-! ## Means -/

namespace Coin
variable (coin : Coin) {f g : Nat → Chance} {x : Chance} {d : Rat}

/-- The expectation of a chance that depends on the side. -/
def mean (f : Nat → Chance) : Chance where
  Exceeds c := ∃ e : Nat → Rat, (∀ j < coin.width, (f j).Exceeds (e j)) ∧ c < coin.exp e
  of_neg {c} _ := ⟨fun _ => c / 2, fun j _ => (f j).of_neg (by grind), by rw [exp_const]; grind⟩
  lt_one := fun ⟨e, each, lt⟩ =>
    Std.lt_of_lt_of_le lt (coin.exp_const 1 ▸ coin.exp_mono fun j side => Rat.le_of_lt ((f j).lt_one (each j side)))
  of_le := fun ⟨e, each, lt⟩ le => ⟨e, each, Std.lt_of_le_of_lt le lt⟩
  raise {c} := fun ⟨e, each, lt⟩ => ⟨(c + coin.exp e) / 2, by grind, e, each, by grind⟩

theorem mean_mono (le : ∀ j < coin.width, f j ≤ g j) : coin.mean f ≤ coin.mean g :=
  fun _ ⟨e, each, lt⟩ => ⟨e, fun j side => le j side _ (each j side), lt⟩

theorem le_mean (le : ∀ j < coin.width, x ≤ f j) : x ≤ coin.mean f := fun _ above =>
  have ⟨d, lt, higher⟩ := x.raise above
  ⟨fun _ => d, fun j side => le j side d higher, by rwa [exp_const]⟩

theorem mean_le (le : ∀ j < coin.width, f j ≤ x) : coin.mean f ≤ x := fun c ⟨_, each, lt⟩ =>
  Classical.byContradiction fun bound => Rat.not_le.2 lt <|
    coin.exp_const c ▸ coin.exp_mono fun j side => Rat.le_of_lt (Chance.lt_of_exceeds (le j side _ (each j side)) bound)

/-- Two coins may be flipped in either order. -/
theorem mean_comm (other : Coin) (F : Nat → Nat → Chance) :
    coin.mean (fun j => other.mean (F j)) ≤ other.mean fun k => coin.mean (F · k) := by
  intro c ⟨e, each, lt⟩
  obtain ⟨inner, bounds⟩ := choose_below each
  have le := coin.exp_mono fun j side => Rat.le_of_lt (bounds j side).2
  rw [exp_comm] at le
  obtain ⟨slack, negative, enough⟩ : ∃ slack, slack < 0 ∧ c < coin.exp e + slack := ⟨(c - coin.exp e) / 2, by grind⟩
  refine ⟨fun k => coin.exp (inner · k) + slack,
    fun k side => ⟨(inner · k), fun j lt => (bounds j lt).1 k side, ?_⟩, ?_⟩
  · simpa [Rat.add_zero] using (Rat.add_lt_add_left (c := coin.exp (inner · k))).2 negative
  · rw [exp_add_const]
    exact Std.lt_of_lt_of_le enough (Rat.add_le_add_right.2 le)

/-- A bound on a mean can be shared out among the sides. -/
theorem share_bound (below : (coin.mean f).Below d) :
    ∃ e : Nat → Rat, (∀ j, (f j).Below (e j)) ∧ coin.exp e ≤ d := by
  obtain ⟨c, lt, bound⟩ := below
  obtain ⟨a, near⟩ := Classical.axiomOfChoice fun j => (f j).approximate (ε := (d - c) / 2) (by grind)
  have low : coin.exp a ≤ c := Rat.not_lt.1 fun lt => bound ⟨a, fun j _ => (near j).1, lt⟩
  refine ⟨fun j => a j + (d - c), fun j => ⟨_, by grind, (near j).2⟩, ?_⟩
  rw [exp_add_const]
  grind

theorem not_exceeds_exp {e : Nat → Rat} (below : ∀ j < coin.width, (f j).Below (e j)) :
    ¬ (coin.mean f).Exceeds (coin.exp e) := fun ⟨_, each, lt⟩ =>
  Rat.not_le.2 lt (coin.exp_mono fun j side => Rat.le_of_lt ((below j side).gt (each j side)))

end Coin
end Surely
