import Surely.Rules.Instances
import Surely.Rules.Luck
import Surely.Rules.Models
import Surely.Rules.Orders
import Surely.Rules.Pairs
import Surely.Rules.Rewriting
import Surely.Rules.Structure
import Surely.Rules.System
import Surely.Rules.Transformations
import Surely.Rules.Wide
/-! The table of all proof rules. -/
namespace Surely.Rules

/-- Every rule that a proof may use. -/
def all : List ProofRule :=
  system ++ orders ++ structural ++ wide ++ luck ++ models ++ instances ++ rewriting ++ pairs ++ transformations

end Surely.Rules
