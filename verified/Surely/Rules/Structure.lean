import Surely.Certificate.ProofRule
import Surely.Estimates
import Surely.Rules.Structure.Graph
import Surely.Rules.Structure.Innermost
/-! The rules on ADPs that need no interpretation. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def structural : List ProofRule := []

end Surely.Rules
