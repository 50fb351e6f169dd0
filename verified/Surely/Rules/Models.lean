import Surely.Certificate.ProofRule
/-! The rules that rest on a finite model. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def models : List ProofRule := []

end Surely.Rules
