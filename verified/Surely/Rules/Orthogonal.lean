import Surely.Certificate.TaskRule
/-! The switch to innermost rewriting that keeps the runtime and the probability of stopping. -/
namespace Surely.Rules

/-- The table for `orthogonal_switch`, on runtimes and on start terms. -/
def orthogonalRules : List TaskRule := []

end Surely.Rules
