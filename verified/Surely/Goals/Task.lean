import Surely.Goals.Entered
import Surely.Goals.Goal
import Surely.Goals.Reducts
import Surely.Goals.Runtime
import Surely.Goals.Start
/-!
# Tasks

A task is a goal of any kind. The rules for AST know only `Goal`, so they do not depend on the other four kinds.
-/
namespace Surely

/-- What is left to prove, for any question. -/
inductive Task where
  /-- A goal about AST from all terms. -/
  | goal (goal : Goal)
  /-- A goal about the runtime. -/
  | runtime (P : RuntimeProblem)
  /-- A goal about reducts. -/
  | reducts (P : ReductProblem)
  /-- A goal about one start term. -/
  | start (P : StartProblem)
  /-- An ADP problem with a start. -/
  | entered (P : EnteredProblem)

/-- The claim of a task. -/
def Task.Holds : Task → Prop
  | .goal P | .runtime P | .reducts P | .start P | .entered P => P.Holds

/-- Something is left to show. Only such a task takes a step. -/
def Task.isOpen : Task → Bool
  | .goal P | .runtime P | .reducts P | .start P | .entered P => P.isOpen

theorem Task.holds_of_closed {task : Task} (closed : ¬ task.isOpen) : task.Holds :=
  match task with
  | .goal _ => Goal.holds_of_closed closed
  | .runtime _ => RuntimeProblem.holds_of_closed closed
  | .reducts _ => ReductProblem.holds_of_closed closed
  | .start _ => StartProblem.holds_of_closed closed
  | .entered _ => EnteredProblem.holds_of_closed closed

end Surely
