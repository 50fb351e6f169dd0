import Surely.Certificate.TaskRule
/-! The rules for ADPs with a start. -/
namespace Surely.Rules

/-- The table for `chains_from_start`, `invariant`, `dependency_graph`, `usable_terms` and `forget_start`. -/
def enteredRules : List TaskRule := []

end Surely.Rules
