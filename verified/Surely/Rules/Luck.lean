import Surely.Certificate.ProofRule
import Surely.Rules.Luck.GeometricDrift
/-! The rules for loops in which no expected value falls by a fixed amount. -/
namespace Surely.Rules
open Decode

/-- An integer of 32 bits. -/
private def exponent : Decoder Int
  | .negative n => if 0 < n && n ≤ 2 ^ 31 then .ok (-n) else .error s!"-{n} is no exponent"
  | json => Int.ofNat <$> natOfBits 31 json

/-- The rules of this folder. -/
def luck : List ProofRule := [
  ⟨"geometric_drift", do
    let I ← field "interpretation" Interpretation.decode
    let base ← field "base" exact
    let exponents ← field "exponents" (list (list exponent))
    return .onAdps (geometricDrift I base exponents) geometricDrift_sound⟩]

end Surely.Rules
