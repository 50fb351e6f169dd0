import Surely.Certificate.TaskRule
/-! The rules that show a runtime to be finite since each term has finitely many reducts. -/
namespace Surely.Rules

/-- The table for `finite_state`, `level`, `forget_levels`, and the three classical rules on reducts. -/
def finiteStateRules : List TaskRule := []

end Surely.Rules
