import Surely.Certificate.ProofRule
import Surely.Interpretations.Demand.Closure
/-! The reduction pairs that look only at what is demanded. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def wide : List ProofRule := []

end Surely.Rules
