import Surely.Interpretations.PathOrder
import Surely.Interpretations.SizeChange
import Surely.Rules.Pairs.DependencyPairs
import Surely.Rules.Pairs.InnermostChains
import Surely.Rules.Pairs.OpenSymbols
import Surely.Rules.Pairs.ReductionPair
import Surely.Rules.Pairs.RemovePairs
import Surely.Rules.Pairs.SingleAnnotations
import Surely.Rules.Pairs.Subterm
/-! The classical dependency pair framework. -/
namespace Surely.Rules
open Decode

/-- The kinds of arguments, each with a reader for its fields. -/
def argumentKinds : List (String × Fields PairArgument) := [
  ("subterm", do
    let projection ← field "projection" SimpleProjection.decode
    return ⟨projection.checkPairs, projection.checkPairs_sound⟩),
  ("size_change", pure SizeChange.argument),
  ("reduction_pair", do
    let order ← field "order" PathOrder.decodeOrder
    match (← field? "open" (list symbol)).getD [] with
    | [] => return ⟨order.tests.check, OrderTests.check_sound order.tests_sound⟩
    | symbols => return ⟨openSymbols order symbols, openSymbols_sound⟩)]

/-- Reads an argument: an object with a field `kind`. -/
def decodeArgument : Decoder PairArgument := object do (← field "kind" (oneOf argumentKinds))

/-- The rules of this folder. -/
def pairs : List ProofRule := [
  ⟨"dependency_pairs", pure (.onSystem dependencyPairs dependencyPairs_sound)⟩,
  ⟨"probability_removal", pure (.onAdps probabilityRemoval fun _ => probabilityRemoval_sound)⟩,
  ⟨"single_annotations", do
    let drop ← field "drop" (list (object do return (← field "adp" nat, ← field "index" nat)))
    let argument ← field? "argument" (nullable decodeArgument)
    return .onAdps (singleAnnotations drop argument.join) fun _ => singleAnnotations_sound⟩,
  ⟨"pair_graph", return .onValidPairs (pairGraph (← field "components" (list (list nat)))) pairGraph_sound⟩,
  ⟨"pair_usable_rules", return .onValidPairs (pairUsableRules (← field "keep" (list nat))) pairUsableRules_sound⟩,
  ⟨"remove_pairs", do
    let strict ← field "strict" (list nat)
    return .onPairs (removePairs strict (← field "argument" decodeArgument)) removePairs_sound⟩,
  ⟨"pair_rule_removal", do
    let order ← field "order" PathOrder.decodeOrder
    let strict ← field "strict" (list nat)
    let keep ← field "keep" (list nat)
    return .onValidPairs (pairRuleRemoval order.tests strict keep) (pairRuleRemoval_sound order.tests_sound)⟩,
  ⟨"innermost_chains",
    return .onValidPairs (innermostChains (← field "joins" (list Join.decode))) innermostChains_sound⟩]

end Surely.Rules
