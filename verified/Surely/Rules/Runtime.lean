import Surely.Rules.Runtime.FollowCalls
import Surely.Rules.Runtime.Monotone
import Surely.Rules.Runtime.Propagate
import Surely.Rules.Runtime.ReachableRules
import Surely.Rules.Runtime.Sums
/-! The rules that bound how often the rules of a system are used. -/
namespace Surely.Rules
open Decode

/-- The table for `reachable_rules`, `follow_calls`, `propagate` and `count`. -/
def runtimeRules : List TaskRule := [
  ⟨"reachable_rules", do return .onRuntime (Calls.reachableRules (← field "keep" (list nat))) Calls.reachableRules_sound⟩,
  ⟨"follow_calls", do return .onRuntime (Calls.followCalls (← Calls.decodeCopied)) Calls.followCalls_sound⟩,
  ⟨"propagate", do return .onRuntime (Calls.propagate (← field "rules" (list nat))) Calls.propagate_sound⟩,
  ⟨"count", Count.decode (Count.Monotone.kind :: Count.sumKinds)⟩]

end Surely.Rules
