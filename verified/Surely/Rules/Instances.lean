import Surely.Certificate.ProofRule
import Surely.Rules.Instances.AddInstances
/-! The rules that replace an ADP by its instances. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def instances : List ProofRule := []

end Surely.Rules
