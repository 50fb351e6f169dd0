import Surely.Probability.Sums
import Surely.Spec.Questions
/-!
# Bounds for one start term, and almost-sure termination

AST is stopping with the probability 1, and a finite expected runtime implies it. Nothing here needs valid rules.
-/
namespace Surely
variable {R : List Rule} {strategy : Strategy} {s : Term} {a b : Rat}

/-- From a history on, a scheduler acts as another does from the start. -/
theorem running_append (S : Scheduler) (n : Nat) (k h : Hist) (s : Term) :
    running R strategy S n (k ++ h) s = running R strategy (fun k => S (k ++ h)) n k s := by
  induction n generalizing k s with
  | zero => rfl
  | succ n ih => simp only [running, ← ih, List.cons_append]

theorem running_without_rules (S : Scheduler) (n : Nat) (h : Hist) : running [] strategy S (n + 1) h s = 0 := by
  simp [running, Step.Legal]

/-! ## Lower bounds on the probability -/

theorem stopsAtLeast_one_iff : StopsAtLeast R strategy s 1 ↔ ASTFrom R strategy s := by
  simp only [StopsAtLeast, ASTFrom, Rat.sub_self, Rat.zero_add]

theorem StopsAtLeast.weaken (stops : StopsAtLeast R strategy s b) (le : a ≤ b) : StopsAtLeast R strategy s a :=
  fun S ε pos => (stops S ε pos).imp fun _ small => by grind only

theorem ASTFrom.stopsAtLeast (ast : ASTFrom R strategy s) (le : a ≤ 1) : StopsAtLeast R strategy s a :=
  (stopsAtLeast_one_iff.2 ast).weaken le

theorem stopsAtLeast_of_nonpos (nonpos : a ≤ 0) : StopsAtLeast R strategy s a := fun _ _ pos =>
  ⟨0, by rw [running]; grind only⟩

/-! ## Upper bounds on the probability -/

/-- A scheduler that proposes a rule without branches stops at once. -/
theorem stopsAtMost_one : StopsAtMost R strategy s 1 := by
  refine ⟨fun _ => ⟨[], ⟨s, []⟩, .var⟩, fun n => ?_⟩
  rw [Rat.sub_self]
  cases n with
  | zero => rw [running]; decide
  | succ n => simp [running, Rule.width, sum]

/-- No lower bound is above an upper one. -/
theorem StopsAtLeast.le (least : StopsAtLeast R strategy s a) (most : StopsAtMost R strategy s b) : a ≤ b := by
  refine Rat.not_lt.1 fun crossed => ?_
  obtain ⟨S, survives⟩ := most
  obtain ⟨n, dies⟩ := least S (a - b) (by grind only)
  have := survives n
  grind only

theorem StopsAtMost.not_ast (stops : StopsAtMost R strategy s b) (small : b < 1) : ¬ ASTFrom R strategy s :=
  fun ast => Rat.not_le.2 small ((stopsAtLeast_one_iff.2 ast).le stops)

/-! ## The expected number of steps -/

theorem StepsAtMost.weaken (steps : StepsAtMost R strategy s a) (le : a ≤ b) : StepsAtMost R strategy s b :=
  fun S n => Rat.le_trans (steps S n) le

theorem stepsAtMost_without_rules : StepsAtMost [] strategy s 0 := fun _ _ => by simp [running_without_rules]

/-- A run that always goes on with the probability `ε` takes `n * ε` steps on average, for each `n`. -/
theorem StepsAtMost.ast (steps : StepsAtMost R strategy s b) : ASTFrom R strategy s := by
  refine fun S ε pos => Classical.byContradiction fun survives => ?_
  have many (n : Nat) : n * ε ≤ sum n fun k => running R strategy S (k + 1) [] s := by
    induction n with
    | zero => simp [sum]
    | succ n ih =>
      have last := not_exists.1 survives (n + 1)
      rw [sum, Rat.natCast_add]
      grind
  obtain ⟨n, large⟩ := exists_nat_ge ((b + 1) / ε)
  have scaled := Rat.mul_le_mul_of_nonneg_right large (Rat.le_of_lt pos)
  rw [Rat.div_mul_cancel (Rat.ne_of_gt pos)] at scaled
  have := Rat.le_trans scaled (Rat.le_trans (many n) (steps S n))
  grind only

end Surely
