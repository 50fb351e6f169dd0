import Surely.Certificate.ProofRule
import Surely.Interpretations.Piecewise.Decode
import Surely.Rules.Luck.ChosenBranches
import Surely.Rules.Luck.GeometricDrift
/-! The rules for loops in which no expected value falls by a fixed amount. -/
namespace Surely.Rules
open Decode

/-- An integer of 32 bits. -/
private def exponent : Decoder Int
  | .negative n => if 0 < n && n ≤ 2 ^ 31 then .ok (-n) else .error s!"-{n} is no exponent"
  | json => Int.ofNat <$> natOfBits 31 json

/-- A choice. Its `copy` may be missing or `null`. -/
private def choice : Decoder Choice := object do
  return ⟨← field "rule" nat, ← field "branch" nat, (← field? "copy" (nullable symbol)).join,
    (← field? "calls" (list symbol)).getD []⟩

/-- The rules of this folder. -/
def luck : List ProofRule := [
  ⟨"chosen_branches", do
    let cut ← field "cut" (list symbol)
    let region ← field? "region" (nullable (list Piecewise.Claim.decode))
    let copies ← field? "copies" (list (pair symbol symbol))
    let choices ← field "choices" (list choice)
    return .onAdps (chosenBranches cut region.join (copies.getD []) choices) chosenBranches_sound⟩,
  ⟨"geometric_drift", do
    let I ← field "interpretation" Interpretation.decode
    let base ← field "base" exact
    let exponents ← field "exponents" (list (list exponent))
    return .onAdps (geometricDrift I base exponents) geometricDrift_sound⟩]

end Surely.Rules
