import Surely.Certificate.TaskRule
import Surely.Interpretations.Piecewise.Decode
import Surely.Rules.Entered.Chains
import Surely.Rules.Entered.Invariant
import Surely.Rules.Entered.Structure
/-! The rules for ADPs with a start. -/
namespace Surely.Rules
open Decode

/-- The table for `chains_from_start`, `invariant`, `dependency_graph`, `usable_terms` and `forget_start`. -/
def enteredRules : List TaskRule := [
  ⟨"chains_from_start", pure (.onStart Entered.chainsFromStart Entered.chainsFromStart_sound)⟩,
  ⟨"invariant", do
    let functions ← field "functions" (list Piecewise.Claim.decode)
    let invariants ← field "invariants" (list (pair symbol (DecisionTree.decode 128)))
    let strict ← field "strict" (list nat)
    return .onEntered (Entered.invariant functions invariants strict) Entered.invariant_sound⟩,
  ⟨"dependency_graph", do
    let components ← field "components" (list (list nat))
    return .onEntered (Entered.dependencyGraph components) Entered.dependencyGraph_sound⟩,
  ⟨"usable_terms", do
    let drop ← field "drop" <| list <| object do return (← field "adp" nat, ← field "index" nat)
    return .onEntered (Entered.usableTerms drop) Entered.usableTerms_sound⟩,
  ⟨"forget_start", pure (.onEntered Entered.forgetStart fun _ => Entered.forgetStart_sound)⟩]

end Surely.Rules
