import Surely.Goals.Reachable
/-!
# The expected cost of a run

Each rule has a cost, which may be negative. So a measure can borrow from the rules that have a bound already.
-/
namespace Surely
open Classical

/-! ## Expectations over the branches of a rule -/

theorem Rule.exp_add (r : Rule) (f g : Nat → Rat) : r.exp (fun j => f j + g j) = r.exp f + r.exp g := by
  simp only [exp, Rat.mul_add, sum_add]

theorem Rule.exp_mul (r : Rule) (c : Rat) (f : Nat → Rat) : r.exp (fun j => c * f j) = c * r.exp f := by
  simp only [exp, ← sum_mul]
  exact sum_congr (by grind)

theorem Rule.exp_sum (r : Rule) (n : Nat) (F : Nat → Nat → Rat) :
    r.exp (fun j => sum n (F · j)) = sum n fun k => r.exp (F k) := by
  induction n with
  | zero => simp [sum, exp]
  | succ n ih => simp only [sum, exp_add, ih]

theorem Rule.Valid.exp_nonneg {r : Rule} (valid : r.Valid) {f : Nat → Rat} (nonneg : ∀ j < r.width, 0 ≤ f j) :
    0 ≤ r.exp f :=
  valid.exp_const 0 ▸ valid.exp_mono nonneg

/-! ## Costs -/

/-- The expected cost of the next `n` steps from the term `s`, reached by the history `h`. -/
noncomputable def expectedCost (R : List Rule) (strategy : Strategy) (cost : Rule → Rat) (S : Scheduler) :
    Nat → Hist → Term → Rat
  | 0, _, _ => 0
  | n + 1, h, s =>
    if (S h).Legal R strategy s then
      cost (S h).rule + (S h).rule.exp fun j => expectedCost R strategy cost S n (j :: h) ((S h).result s j)
    else 0

/-- Under no scheduler do the steps from `s`, up to any depth, cost more than `b` on average. -/
def CostAtMost (R : List Rule) (strategy : Strategy) (cost : Rule → Rat) (s : Term) (b : Rat) : Prop :=
  ∀ S n h, expectedCost R strategy cost S n h s ≤ b

variable {R : List Rule} {strategy : Strategy} {cost cost' : Rule → Rat} {good : Term → Prop} {s : Term} {a b c : Rat}

theorem expectedCost_nonneg (valid : ∀ r ∈ R, r.Valid) (nonneg : ∀ r, 0 ≤ cost r) (S : Scheduler) (n : Nat) (h : Hist)
    (s : Term) : 0 ≤ expectedCost R strategy cost S n h s := by
  induction n generalizing h s with
  | zero => exact Rat.le_refl
  | succ n ih =>
    rw [expectedCost]
    split
    · next legal => exact Rat.add_nonneg (nonneg _) ((valid _ legal.1).exp_nonneg fun _ _ => ih _ _)
    · exact Rat.le_refl

theorem expectedCost_add (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    expectedCost R strategy (fun r => cost r + cost' r) S n h s =
      expectedCost R strategy cost S n h s + expectedCost R strategy cost' S n h s := by
  induction n generalizing h s with
  | zero => exact (Rat.add_zero 0).symm
  | succ n ih =>
    simp only [expectedCost, ih, Rule.exp_add]
    split <;> grind only

theorem expectedCost_mul (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    expectedCost R strategy (fun r => c * cost r) S n h s = c * expectedCost R strategy cost S n h s := by
  induction n generalizing h s with
  | zero => exact (Rat.mul_zero c).symm
  | succ n ih =>
    simp only [expectedCost, ih, Rule.exp_mul]
    split <;> grind only

/-- From a history on, a scheduler acts as another does from the start. -/
theorem expectedCost_append (S : Scheduler) (n : Nat) (k h : Hist) (s : Term) :
    expectedCost R strategy cost S n (k ++ h) s = expectedCost R strategy cost (fun k => S (k ++ h)) n k s := by
  induction n generalizing k s with
  | zero => rfl
  | succ n ih => simp only [expectedCost, ← ih, List.cons_append]

private theorem sum_split_first (n : Nat) (f : Nat → Rat) : sum (n + 1) f = f 0 + sum n fun k => f (k + 1) := by
  induction n with
  | zero => simp [sum, Rat.zero_add, Rat.add_zero]
  | succ n ih => rw [sum, ih, sum, Rat.add_assoc]

/-- If each step costs 1, this is the expected number of steps of the specification. -/
theorem expectedCost_one (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    expectedCost R strategy (fun _ => 1) S n h s = sum n fun k => running R strategy S (k + 1) h s := by
  induction n generalizing h s with
  | zero => rfl
  | succ n ih =>
    by_cases legal : (S h).Legal R strategy s
    · have first (k : Nat) : running R strategy S (k + 1) h s =
          (S h).rule.exp fun j => running R strategy S k (j :: h) ((S h).result s j) := by
        rw [running]
        exact if_pos legal
      simp only [expectedCost, if_pos legal, ih, first, Rule.exp_sum]
      rw [sum_split_first]
      exact congrArg (· + _) ((valid _ legal.1).exp_const 1).symm
    · simp [expectedCost, running, legal]

theorem stepsAtMost_iff_cost (valid : ∀ r ∈ R, r.Valid) :
    StepsAtMost R strategy s b ↔ CostAtMost R strategy (fun _ => 1) s b := by
  refine ⟨fun steps S n h => ?_, fun costs S n => expectedCost_one valid S n [] s ▸ costs S n []⟩
  rw [← List.nil_append h, expectedCost_append, expectedCost_one valid]
  exact steps _ n

namespace CostAtMost

theorem nonneg (bound : CostAtMost R strategy cost s b) : 0 ≤ b := bound (fun _ => ⟨[], ⟨s, []⟩, .var⟩) 0 []

theorem weaken (bound : CostAtMost R strategy cost s a) (le : a ≤ b) : CostAtMost R strategy cost s b :=
  fun S n h => Rat.le_trans (bound S n h) le

theorem add (first : CostAtMost R strategy cost s a) (second : CostAtMost R strategy cost' s b) :
    CostAtMost R strategy (fun r => cost r + cost' r) s (a + b) := fun S n h => by
  rw [expectedCost_add]
  exact Rat.le_trans (Rat.add_le_add_right.2 (first S n h)) (Rat.add_le_add_left.2 (second S n h))

theorem mul (bound : CostAtMost R strategy cost s b) (nonneg : 0 ≤ c) :
    CostAtMost R strategy (fun r => c * cost r) s (c * b) := fun S n h => by
  rw [expectedCost_mul]
  exact Rat.mul_le_mul_of_nonneg_left (bound S n h) nonneg

/-- A bound for one system holds for another, if each step of that at a good term is one of the first, and costs no
more. -/
theorem of_steps {R' : List Rule} {strategy' : Strategy} (bound : CostAtMost R' strategy' cost' s b)
    (valid : ∀ r ∈ R', r.Valid) (nonneg : ∀ r, 0 ≤ cost' r) (invariant : IsInvariant R strategy good) (start : good s)
    (steps : ∀ t (m : Step), good t → m.Legal R strategy t → m.Legal R' strategy' t ∧ cost m.rule ≤ cost' m.rule) :
    CostAtMost R strategy cost s b := by
  refine fun S n h => Rat.le_trans ?_ (bound S n h)
  clear bound
  induction n generalizing h s with
  | zero => exact Rat.le_refl
  | succ n ih =>
    by_cases legal : (S h).Legal R strategy s
    · obtain ⟨legal', cheaper⟩ := steps s _ start legal
      rw [expectedCost, expectedCost, if_pos legal, if_pos legal']
      exact Rat.le_trans (Rat.add_le_add_right.2 cheaper) <| Rat.add_le_add_left.2 <|
        (valid _ legal'.1).exp_mono fun j branch => ih (invariant s _ start legal j branch) _
    · rw [expectedCost, if_neg legal]
      exact expectedCost_nonneg valid nonneg ..

/-- A bound for either strategy holds for innermost rewriting. -/
theorem innermost (bound : CostAtMost R strategy cost s b) (valid : ∀ r ∈ R, r.Valid) (nonneg : ∀ r, 0 ≤ cost r) :
    CostAtMost R .innermost cost s b :=
  bound.of_steps valid nonneg isInvariant_true trivial fun _ _ _ legal => ⟨legal.of_innermost, Rat.le_refl⟩

/-- A *promise* pairs terms with budgets. It is true if each step can be paid for, with promised budgets left for its
results. A term may have many budgets, so these may depend on the past, as a sum over annotations does. -/
theorem of_promise (valid : ∀ r ∈ R, r.Valid) (promise : Term → Rat → Prop) (start : promise s b)
    (nonneg : ∀ t v, promise t v → 0 ≤ v)
    (pays : ∀ t v (m : Step), promise t v → m.Legal R strategy t → ∃ left : Nat → Rat,
      (∀ j < m.rule.width, promise (m.result t j) (left j)) ∧ cost m.rule + m.rule.exp left ≤ v) :
    CostAtMost R strategy cost s b := by
  intro S n
  induction n generalizing s b with
  | zero => exact fun _ => nonneg s b start
  | succ n ih =>
    intro h
    rw [expectedCost]
    split
    · next legal =>
      obtain ⟨left, promised, paid⟩ := pays s b _ start legal
      refine Rat.le_trans (Rat.add_le_add_left.2 ?_) paid
      exact (valid _ legal.1).exp_mono fun j branch => ih (promised j branch) _
    · exact nonneg s b start

/-- A measure bounds the cost if, on good terms, it is not negative and each step lowers its expectation by the cost. -/
theorem of_measure (valid : ∀ r ∈ R, r.Valid) (V : Term → Rat) (invariant : IsInvariant R strategy good)
    (start : good s) (nonneg : ∀ t, good t → 0 ≤ V t)
    (falls : ∀ t (m : Step), good t → m.Legal R strategy t →
      cost m.rule + m.rule.exp (fun j => V (m.result t j)) ≤ V t) : CostAtMost R strategy cost s (V s) :=
  of_promise valid (fun t v => good t ∧ v = V t) ⟨start, rfl⟩ (fun t _ ⟨isGood, value⟩ => value ▸ nonneg t isGood)
    fun t _ m ⟨isGood, value⟩ legal =>
      ⟨_, fun j branch => ⟨invariant t m isGood legal j branch, rfl⟩, value ▸ falls t m isGood legal⟩

end CostAtMost
end Surely
