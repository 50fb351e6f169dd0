import Surely.Rules.Runtime.FollowCalls
import Surely.Rules.Runtime.Sums
/-! The rules that bound how often the rules of a system are used. -/
namespace Surely.Rules
open Decode

/-- The table for `reachable_rules`, `follow_calls`, `propagate` and `count`. -/
def runtimeRules : List TaskRule := [
  ⟨"follow_calls", do return .onRuntime (Calls.followCalls (← Calls.decodeCopied)) Calls.followCalls_sound⟩,
  ⟨"count", Count.decode Count.sumKinds⟩]

end Surely.Rules
