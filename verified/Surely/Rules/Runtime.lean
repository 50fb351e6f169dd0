import Surely.Certificate.TaskRule
/-! The rules that bound how often the rules of a system are used. -/
namespace Surely.Rules

/-- The table for `reachable_rules`, `follow_calls`, `propagate` and `count`. -/
def runtimeRules : List TaskRule := []

end Surely.Rules
