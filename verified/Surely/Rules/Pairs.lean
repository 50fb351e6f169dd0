import Surely.Goals.Pairs.Algebra
import Surely.Rules.Pairs.Argument
/-! The classical dependency pair framework. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def pairs : List ProofRule := []

end Surely.Rules
