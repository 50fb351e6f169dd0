import Surely.Certificate.ProofRule
import Surely.Interpretations.Piecewise.Decode
import Surely.Rules.Orders
import Surely.Rules.Wide.FilteredReductionPair
import Surely.Rules.Wide.PiecewiseLinear
/-! The reduction pairs that look only at what is demanded. -/
namespace Surely.Rules
open Decode

/-- The rules of this folder. -/
def wide : List ProofRule := [
  ⟨"piecewise_linear", do
    let functions ← field "functions" (list Piecewise.Claim.decode)
    let strict ← field "strict" (list nat)
    return .onAdps (piecewiseLinear functions strict) piecewiseLinear_sound⟩,
  ⟨"filtered_reduction_pair",
    withReductionPair fun I strict => .onAdps (filteredReductionPair I strict) filteredReductionPair_sound⟩]

end Surely.Rules
