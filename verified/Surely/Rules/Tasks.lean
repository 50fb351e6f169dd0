import Surely.Rules
import Surely.Rules.Entered
import Surely.Rules.FiniteState
import Surely.Rules.Orthogonal
import Surely.Rules.Runtime
import Surely.Rules.Start
/-! The table of the proof rules for all kinds of tasks. -/
namespace Surely.Rules

/-- Every rule that a proof may use, for any question. A name is listed once for each of its steps. -/
def forTasks : List TaskRule :=
  all.map (·.forTasks) ++ runtimeRules ++ orthogonalRules ++ finiteStateRules ++ startRules ++ enteredRules

end Surely.Rules
