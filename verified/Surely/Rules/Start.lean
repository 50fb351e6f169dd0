import Surely.Certificate.TaskRule
/-! The rules for the goal about one start term. -/
namespace Surely.Rules

/-- The table for `specialise`, `explore`, `returns` and `forget_start`. -/
def startRules : List TaskRule := []

end Surely.Rules
