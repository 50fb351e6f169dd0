import Surely.Rules.Pairs.Step
/-! The classical dependency pair framework. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def pairs : List ProofRule := []

end Surely.Rules
