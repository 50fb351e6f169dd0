import Surely.Goals.Adp
import Surely.Goals.Pairs
/-! The three kinds of goals. -/
namespace Surely

/-- What is left to prove. -/
inductive Goal where
  /-- The rules, each with its number, are AST. -/
  | system (R : List (Nat × Rule)) (strategy : Strategy)
  /-- An ADP problem. -/
  | adps (P : Problem)
  /-- A classical dependency pair problem. -/
  | pairs (P : PairProblem)

/-- The claim of a goal. -/
def Goal.Holds : Goal → Prop
  | .system R strategy => Surely.Holds (R.map (·.2)) strategy
  | .adps P => P.Holds
  | .pairs P => P.Holds

/-- The goal has a rule, an annotation or a pair. Only such a goal takes a step. -/
def Goal.isOpen : Goal → Bool
  | .system R _ => !R.isEmpty
  | .adps P => P.adps.any (!·.marks.isEmpty)
  | .pairs P => !P.pairs.isEmpty

theorem Goal.holds_of_closed {goal : Goal} (closed : ¬ goal.isOpen) : goal.Holds := by
  cases goal with
  | system R =>
    obtain rfl : R = [] := by simpa [isOpen] using closed
    exact holds_nil
  | adps P => exact Problem.holds_of_flat (by simpa [isOpen] using closed)
  | pairs P => exact PairProblem.holds_of_empty (by simpa [isOpen] using closed)

end Surely
