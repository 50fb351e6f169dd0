import Surely.Probability.Martingale
/-!
# Streaks of luck

Let a node have the *cost* `n` if `n` lucky flips suffice from there, and let each flip be lucky with probability at
least `2q`. Then `1 - qⁿ` is a supermartingale for the least cost, and each flip lowers its expectation by `qⁿ`.
-/
namespace Surely
open Classical

/-- `f a` is `qⁿ` for the least cost `n` of `a`, or 0 if it has none. -/
structure Odds {α : Type} (Cost : α → Nat → Prop) (q : Rat) (f : α → Rat) : Prop where
  /-- The base is positive. -/
  pos : 0 < q
  /-- The base is at most 1. -/
  small : q ≤ 1
  /-- No cost gives more. -/
  le : ∀ {a n}, Cost a n → q ^ n ≤ f a
  /-- Some cost gives that much. -/
  attained : ∀ a, f a = 0 ∨ ∃ n, Cost a n ∧ f a = q ^ n

private theorem pow_antitone {q : Rat} (pos : 0 < q) (small : q ≤ 1) {m n : Nat} (le : m ≤ n) : q ^ n ≤ q ^ m := by
  induction le with
  | refl => exact Rat.le_refl
  | @step n _ ih =>
    have := Rat.mul_le_mul_of_nonneg_left small (Rat.le_of_lt (Rat.pow_pos (n := n) pos))
    rw [Rat.pow_succ]
    grind only

namespace Odds
variable {α : Type} {Cost : α → Nat → Prop} {q : Rat} {f : α → Rat}

theorem exists_below (Cost : α → Nat → Prop) {p : Rat} (p_pos : 0 < p) : ∃ q f, 2 * q ≤ p ∧ Odds Cost q f := by
  obtain ⟨q, pos, least⟩ := exists_pos_le [1, p / 2]
  have small := least 1 (.head _) (by decide)
  have half := least (p / 2) (by simp) (by grind)
  have each (a : α) : ∃ x : Rat, (∀ n, Cost a n → q ^ n ≤ x) ∧ (x = 0 ∨ ∃ n, Cost a n ∧ x = q ^ n) := by
    by_cases some : ∃ n, Cost a n
    · obtain ⟨m, cost, least⟩ := exists_least some
      exact ⟨_, fun n other => pow_antitone pos small (Nat.not_lt.1 (least n · other)), .inr ⟨m, cost, rfl⟩⟩
    · exact ⟨0, fun n cost => absurd ⟨n, cost⟩ some, .inl rfl⟩
  obtain ⟨f, spec⟩ := axiomOfChoice each
  exact ⟨q, f, by grind, pos, small, (spec _).1 _, fun a => (spec a).2⟩

variable (odds : Odds Cost q f)
include odds

theorem nonneg (a : α) : 0 ≤ f a := by
  obtain zero | ⟨n, -, power⟩ := odds.attained a
  · exact zero ▸ Rat.le_refl
  · exact power ▸ Rat.le_of_lt (Rat.pow_pos odds.pos)

/-- The chance of bad luck is not negative. -/
theorem risk_nonneg (a : α) : 0 ≤ 1 - f a := by
  obtain zero | ⟨n, -, power⟩ := odds.attained a
  · grind only
  · have := pow_antitone odds.pos odds.small (Nat.zero_le n)
    rw [Rat.pow_zero] at this
    grind only

theorem risk_le_one (a : α) : 1 - f a ≤ 1 := by
  have := odds.nonneg a
  grind only

/-- What has each cost of `a` has at most its risk. -/
theorem risk_le {a b : α} (cheaper : ∀ n, Cost a n → Cost b n) : 1 - f b ≤ 1 - f a := by
  have := odds.nonneg b
  obtain zero | ⟨n, cost, power⟩ := odds.attained a
  · grind only
  · have := odds.le (cheaper n cost)
    grind only

/-- A flip with a likely branch that has a cost below `n`. -/
theorem flip {width j m n : Nat} {prob : Nat → Rat} {next : Nat → α} (nonneg : ∀ j < width, 0 ≤ prob j)
    (all : sum width prob ≤ 1) (branch : j < width) (likely : 2 * q ≤ prob j) (lt : m < n) (lucky : Cost (next j) m) :
    sum width (fun j => prob j * (1 - f (next j))) + q ^ n ≤ 1 - q ^ n := by
  have each (i : Nat) (lt : i < width) : prob i * (1 - f (next i)) ≤ prob i := by
    simpa using Rat.mul_le_mul_of_nonneg_left (odds.risk_le_one (next i)) (nonneg i lt)
  have gain : prob j * (1 - f (next j)) + 2 * q ^ n ≤ prob j := by
    have shorter := pow_antitone odds.pos odds.small (show m + 1 ≤ n from lt)
    have first := Rat.mul_le_mul_of_nonneg_right likely (Rat.le_of_lt (Rat.pow_pos (n := m) odds.pos))
    have rest := Rat.mul_le_mul_of_nonneg_left (odds.le lucky) (nonneg j branch)
    rw [Rat.pow_succ] at shorter
    grind only
  have := sum_gap each branch gain
  grind only

end Odds

/-- Let each node with a cost keep it in all branches, or have a likely branch with a lower one, and let the strict
nodes be of the second kind. Then almost surely only finitely many strict nodes have a given cost. -/
theorem Tree.finite_of_luck {T : Tree} {Cost : Hist → Nat → Prop} {strict : Hist → Prop} {p : Rat} (pos : 0 < p)
    (step : ∀ h n, Cost h n → (¬ strict h ∧ ∀ j < T.width h, Cost (j :: h) n) ∨
      ∃ j < T.width h, p ≤ T.prob h j ∧ ∃ m < n, Cost (j :: h) m) (M : Nat) :
    T.AE fun ω => ¬ Often fun n => strict (hist ω n) ∧ Cost (hist ω n) M := by
  obtain ⟨q, f, half, odds⟩ := Odds.exists_below Cost pos
  have next (h : Hist) : T.exp h (fun j => 1 - f (j :: h)) + (if strict h then f h else 0) ≤ 1 - f h := by
    obtain zero | ⟨n, cost, power⟩ := odds.attained h
    · have := exp_le (T := T) (h := h) (by decide) fun j _ => odds.risk_le_one (j :: h)
      grind only
    obtain ⟨calm, kept⟩ | ⟨j, branch, likely, m, lt, lucky⟩ := step h n cost
    · rw [if_neg calm, Rat.add_zero]
      refine exp_le (odds.risk_nonneg h) fun j branch => ?_
      have := odds.le (kept j branch)
      grind only
    · have : T.exp h (fun j => 1 - f (j :: h)) + q ^ n ≤ 1 - q ^ n :=
        odds.flip (next := (· :: h)) (T.prob_nonneg h) (T.sum_le h) branch (Rat.le_trans half likely) lt lucky
      have := odds.nonneg h
      grind only
  have super : T.Super 0 (1 - f ·) := ⟨odds.risk_nonneg, fun h _ => by
    have := next h
    have := odds.nonneg h
    grind only⟩
  refine super.finite_of_drift (strict := fun h => strict h ∧ Cost h M) (Rat.pow_pos (n := M) odds.pos)
    fun h _ ⟨isStrict, cost⟩ => Rat.le_trans (Rat.add_le_add_left.2 ?_) (next h)
  rw [if_pos isStrict]
  exact odds.le cost

end Surely
