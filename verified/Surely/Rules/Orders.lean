import Surely.Certificate.ProofRule
import Surely.Rules.Orders.ReductionPair
/-! The rules that rest on a multilinear interpretation. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def orders : List ProofRule := []

end Surely.Rules
