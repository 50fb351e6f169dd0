import Surely.Goals.Runtime.Cost
import Surely.Meaning.Stopping
import Surely.Witnesses.Contexts
import Surely.Witnesses.Stops
/-!
# Lower bounds on the expected number of steps

`Takes s b` is a finite tree of steps from `s` whose expected length is at least `b`. So no proof needs a limit.
-/
namespace Surely.SlowWitness
open Witness

/-- Some scheduler takes at least `b` steps from the term on average, up to some depth. -/
inductive Takes (R : List Rule) (strategy : Strategy) : Term → Rat → Prop
  /-- Stop. -/
  | stop {s b} : b ≤ 0 → Takes R strategy s b
  /-- Take a step, and go on in each branch. -/
  | step {s b} {m : Step} {bounds : Nat → Rat} : m.Legal R strategy s →
    (∀ j < m.rule.width, Takes R strategy (m.rule.result m.σ s m.pos j) (bounds j)) → b ≤ 1 + m.rule.exp bounds →
    Takes R strategy s b

variable {R : List Rule} {strategy : Strategy} {s u : Term} {a b : Rat} {C : Term → Term}

theorem exp_mono {r : Rule} (stochastic : r.Stochastic) {f g : Nat → Rat} (le : ∀ j < r.width, f j ≤ g j) :
    r.exp f ≤ r.exp g :=
  sum_le_sum fun j lt => Rat.mul_le_mul_of_nonneg_left (le j lt) (stochastic.nonneg j lt)

namespace Takes

theorem weaken (takes : Takes R strategy s b) (le : a ≤ b) : Takes R strategy s a := by
  cases takes with
  | stop nonpos => exact .stop (Rat.le_trans le nonpos)
  | step legal next enough => exact .step legal next (Rat.le_trans le enough)

/-- Take a step inside a context. -/
theorem step_inside {m : Step} {bounds : Nat → Rat} (context : IsContext C) (legal : m.Legal R strategy u)
    (next : ∀ j < m.rule.width, Takes R strategy (C (m.rule.result m.σ u m.pos j)) (bounds j))
    (enough : b ≤ 1 + m.rule.exp bounds) : Takes R strategy (C u) b := by
  obtain ⟨p, legal, results⟩ := context.legal legal
  exact .step (m := ⟨p, m.rule, m.σ⟩) legal (fun j lt => results j ▸ next j lt) enough

/-- Rewrite a subterm until it is a value, or until the steps suffice. -/
theorem evaluate (stochastic : ∀ r ∈ R, r.Stochastic) (context : IsContext C)
    (next : ∀ w, IsValue R strategy w → Takes R strategy (C w) b) : Takes R strategy (C u) b := by
  obtain ⟨n, large⟩ := exists_nat_ge b
  induction n generalizing u b with
  | zero => exact .stop large
  | succ n ih =>
    by_cases value : IsValue R strategy u
    · exact next u value
    · obtain ⟨m, legal⟩ := exists_step_of_not_value value
      refine step_inside (bounds := fun _ => b - 1) context legal (fun _ _ => ?_) ?_
      · exact ih (fun w value => (next w value).weaken (by grind only)) (by grind)
      · rw [(stochastic _ legal.1).exp_const]
        grind only

private theorem sum_first (n : Nat) (f : Nat → Rat) : sum (n + 1) f = f 0 + sum n fun k => f (k + 1) := by
  induction n with
  | zero => simp [sum, Rat.zero_add, Rat.add_zero]
  | succ n ih => rw [sum, ih, sum, Rat.add_assoc]

/-- The scheduler that takes the step `m`, and then follows `next j` in branch `j`. -/
private def prepend (m : Step) (next : Nat → Scheduler) : Scheduler := fun h =>
  h.getLast?.elim m fun j => next j h.dropLast

private theorem running_prepend {m : Step} (legal : m.Legal R strategy s) (next : Nat → Scheduler) (k : Nat) :
    running R strategy (prepend m next) (k + 1) [] s =
      m.rule.exp fun j => running R strategy (next j) k [] (m.rule.result m.σ s m.pos j) := by
  rw [running]
  refine (if_pos legal).trans (sum_congr fun j _ => congrArg _ ?_)
  refine (running_append (prepend m next) k [] [j] _).trans ?_
  simp [prepend, Rule.result]

theorem exists_scheduler (stochastic : ∀ r ∈ R, r.Stochastic) (takes : Takes R strategy s b) :
    ∃ S, Eventually fun n => b ≤ sum n fun k => running R strategy S (k + 1) [] s := by
  induction takes with
  | @stop s _ nonpos =>
    exact ⟨fun _ => ⟨[], ⟨s, []⟩, .var⟩, 0, fun n _ =>
      Rat.le_trans nonpos (sum_nonneg fun _ _ => running_nonneg_of_stochastic stochastic ..)⟩
  | @step s b m bounds legal _ enough ih =>
    have choice (j : Nat) : ∃ S, j < m.rule.width → Eventually fun n =>
        bounds j ≤ sum n fun k => running R strategy S (k + 1) [] (m.rule.result m.σ s m.pos j) := by
      by_cases lt : j < m.rule.width
      · exact (ih j lt).imp fun _ long _ => long
      · exact ⟨fun _ => m, fun found => absurd found lt⟩
    obtain ⟨next, long⟩ := Classical.skolem.1 choice
    obtain ⟨depth, deep⟩ := Eventually.forall_lt long
    refine ⟨prepend m next, depth + 1, fun n large => Rat.le_trans enough ?_⟩
    obtain ⟨n, rfl⟩ : ∃ k, n = k + 1 := ⟨n - 1, by omega⟩
    simp only [running_prepend legal]
    rw [sum_first, ← Rule.exp_sum]
    have first : (m.rule.exp fun j => running R strategy (next j) 0 [] (m.rule.result m.σ s m.pos j)) = 1 :=
      (stochastic _ legal.1).exp_const 1
    rw [first]
    exact Rat.add_le_add_left.2 (exp_mono (stochastic _ legal.1) (deep n (by omega)))

/-- No lower bound is above an upper one. -/
theorem le (stochastic : ∀ r ∈ R, r.Stochastic) (takes : Takes R strategy s a) (most : StepsAtMost R strategy s b) :
    a ≤ b :=
  have ⟨S, n, long⟩ := takes.exists_scheduler stochastic
  Rat.le_trans (long n (Nat.le_refl n)) (most S n)

end Takes
end Surely.SlowWitness
