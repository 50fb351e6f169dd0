import Surely.Rules.Orthogonal.Switch
/-! The switch to innermost rewriting that keeps the runtime and the probability of stopping. -/
namespace Surely.Rules
open OrthogonalSwitch

/-- The table for `orthogonal_switch`, on runtimes and on start terms. -/
def orthogonalRules : List TaskRule := [
  ⟨"orthogonal_switch", do return .onRuntime (onRuntime (← Calls.decodeCopied)) onRuntime_sound⟩,
  ⟨"orthogonal_switch", do return .onStart (onStart (← Calls.decodeCopied)) onStart_sound⟩]

end Surely.Rules
