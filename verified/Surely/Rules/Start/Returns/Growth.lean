import Surely.Rules.Start.Simulation
/-! A bounded measure that each step raises by a factor is a lower bound on the probability of stopping. -/
namespace Surely.StartRules.Returns
variable {R : List Rule} {strategy : Strategy}

/-- The measure cannot grow for ever, so the runs that go on hold less and less of it. -/
theorem stopsAtLeast_of_growth (valid : ∀ r ∈ R, r.Valid) (W : Term → Rat) {δ : Rat} (pos : 0 < δ)
    (nonneg : ∀ s, 0 ≤ W s) (small : ∀ s, W s ≤ 1)
    (grows : ∀ s (m : Step), m.Legal R strategy s → (1 + δ) * W s ≤ m.rule.exp fun j => W (m.result s j)) (s : Term) :
    StopsAtLeast R strategy s (W s) := by
  intro S ε positive
  have time (n : Nat) : 0 ≤ n * δ := Rat.mul_nonneg Rat.natCast_nonneg (Rat.le_of_lt pos)
  have excess (n : Nat) (h : Hist) (s : Term) : (1 + n * δ) * (W s + running R strategy S n h s + -1) ≤ 1 := by
    induction n generalizing h s with
    | zero =>
      have := small s
      simp only [running]
      grind
    | succ n ih =>
      have atMost := Rat.mul_le_mul_of_nonneg_left (running_le_one (strategy := strategy) valid S (n + 1) h s)
        (Rat.le_of_lt pos)
      rw [running_succ] at atMost ⊢
      by_cases legal : (S h).Legal R strategy s
      · have later := (valid _ legal.1).exp_mono fun j _ => ih (j :: h) ((S h).result s j)
        simp only [Rule.exp_mul, Rule.exp_add, (valid _ legal.1).exp_const] at later
        have gain := Rat.mul_le_mul_of_nonneg_left (grows s _ legal) (Rat.add_nonneg (a := 1) (by decide) (time n))
        have spare := Rat.mul_nonneg (time n) (Rat.mul_nonneg (Rat.le_of_lt pos) (nonneg s))
        rw [if_pos legal] at atMost ⊢
        rw [Rat.natCast_add]
        grind
      · have := Rat.mul_le_mul_of_nonneg_left (small s) (time (n + 1))
        have := small s
        rw [if_neg legal]
        grind only
  obtain ⟨n, large⟩ := exists_nat_ge (1 / (δ * ε))
  have scaled := Rat.mul_le_mul_of_nonneg_right large (Rat.le_of_lt (Rat.mul_pos pos positive))
  rw [Rat.div_mul_cancel (Rat.ne_of_gt (Rat.mul_pos pos positive))] at scaled
  refine ⟨n, Rat.not_le.1 fun survives => ?_⟩
  have := Rat.mul_le_mul_of_nonneg_left survives (time n)
  have := excess n [] s
  grind only

end Surely.StartRules.Returns
