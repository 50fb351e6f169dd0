import Surely.Certificate.TaskRule
import Surely.Interpretations.Piecewise.Decode
import Surely.Rules.FiniteState.Level
import Surely.Rules.FiniteState.Rule
import Surely.Rules.FiniteState.Tails
import Surely.Rules.Pairs
/-! The rules that show a runtime to be finite since each term has finitely many reducts. -/
namespace Surely.Rules
open Decode FiniteState

/-- The table for `finite_state`, `level`, `forget_levels`, and the three classical rules on reducts. -/
def finiteStateRules : List TaskRule := [
  ⟨"finite_state", do
    let reason ← field "by" (oneOf [("termination", Finiteness.termination), ("levels", .levels)])
    return .onRuntime (finiteState reason) finiteState_sound⟩,
  ⟨"level", do
    let functions ← field "functions" (list Piecewise.Claim.decode)
    return .onReducts (level functions) fun valid accepted _ => level_sound valid accepted⟩,
  ⟨"forget_levels", pure (.onReducts forgetLevels fun _ => forgetLevels_sound)⟩,
  ⟨"pair_graph", do
    let components ← field "components" (list (list nat))
    return .onReducts (onTails (pairGraph components)) (pairGraph_keepsTails components).sound⟩,
  ⟨"pair_usable_rules", do
    let keep ← field "keep" (list nat)
    return .onReducts (onTails (pairUsableRules keep)) (pairUsableRules_keepsTails keep).sound⟩,
  ⟨"remove_pairs", do
    let strict ← field "strict" (list nat)
    let argument ← field "argument" decodeArgument
    return .onReducts (onTails (removePairs strict argument)) (removePairs_keepsTails strict argument).sound⟩]

end Surely.Rules
