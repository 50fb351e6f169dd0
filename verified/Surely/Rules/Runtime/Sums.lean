import Surely.Interpretations.Piecewise.Decode
import Surely.Rules.Runtime.Sums.FiniteModel
import Surely.Rules.Runtime.Sums.Multilinear
import Surely.Rules.Runtime.Sums.Piecewise
/-! The measures of `count` that add up the functions of a reduction pair over the calls. -/
namespace Surely.Count
open Decode Sums

/-- The kinds `multilinear`, `piecewise` and `finite_model`. -/
def sumKinds : List Kind := [
  ("multilinear", do return (Polynomials.functions (← field "interpretation" PolyTable.decodeMultilinear)).measure),
  ("piecewise", do
    let I ← Piecewise.ofClaims (← field "functions" (list Piecewise.Claim.decode))
    return (Pieces.functions I).measure),
  ("finite_model", do
    let free ← field "free" nat
    let states ← field "states" (Tables.decode free nat)
    let values ← field "values" (Tables.decode free exact)
    return (Model.functions ⟨free, states, values⟩).measure)]

end Surely.Count
