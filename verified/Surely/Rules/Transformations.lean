import Surely.Rules.Transformations.Instantiation
import Surely.Rules.Transformations.Narrowing
import Surely.Rules.Transformations.Uncurrying
/-! The rules that transform pairs, or a system without probabilities. -/
namespace Surely.Rules
open Decode

/-- The rules of this folder. -/
def transformations : List ProofRule := [
  ⟨"pair_narrowing", do
    let step := pairNarrowing (← field "pair" nat) (← field "argument" nat) (← field "by" (list Pair.decode))
    return .onValidPairs step pairNarrowing_sound⟩,
  ⟨"pair_instantiation", do
    let step := pairInstantiation (← field "pair" nat) (← field "by" (list Pair.decode))
    return .onValidPairs step pairInstantiation_sound⟩,
  ⟨"pair_forward_instantiation", do
    let step := pairForwardInstantiation (← field "pair" nat) (← field "by" (list Pair.decode))
    return .onValidPairs step pairForwardInstantiation_sound⟩,
  ⟨"uncurrying", do
    let step := uncurrying (← field "application" symbol) (← field "head" nat)
      (← field "fusions" (list (pair symbol symbol)))
    return .onSystem step uncurrying_sound⟩]

end Surely.Rules
