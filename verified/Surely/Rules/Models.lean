import Surely.Certificate.ProofRule
import Surely.Rules.Models.ReductionPair
import Surely.Rules.Models.Removal
/-! The rules that rest on a finite model. -/
namespace Surely.Rules
open Decode

/-- The rules of this folder. -/
def models : List ProofRule := [
  ⟨"finite_model", do
    let (M, strict) ← FiniteModel.decode
    return .onAdps (finiteModel M strict) finiteModel_sound⟩,
  ⟨"finite_model_removal", do
    let (M, strict) ← field "model" (object FiniteModel.decode)
    return .onSystem (finiteModelRemoval M strict (← field "weights" Weights.decode)) finiteModelRemoval_sound⟩]

end Surely.Rules
