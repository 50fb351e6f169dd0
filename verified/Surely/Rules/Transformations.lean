import Surely.Certificate.ProofRule
import Surely.Interpretations.PathOrder
/-! The rules that transform pairs, or a system without probabilities. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def transformations : List ProofRule := []

end Surely.Rules
