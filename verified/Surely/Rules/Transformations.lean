import Surely.Interpretations.PathOrder
import Surely.Interpretations.SizeChange
import Surely.Rules.Transformations.Instantiation
import Surely.Rules.Transformations.Narrowing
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
    return .onValidPairs step pairForwardInstantiation_sound⟩]

end Surely.Rules
