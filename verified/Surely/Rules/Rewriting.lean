import Surely.Certificate.ProofRule
/-! The rules that rewrite inside a right side. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def rewriting : List ProofRule := []

end Surely.Rules
