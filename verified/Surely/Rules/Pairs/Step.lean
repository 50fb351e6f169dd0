import Surely.Certificate.ProofRule
import Surely.Goals.Pairs.Valid
/-! Steps on well-formed classical problems. -/
namespace Surely.ProofStep

/-- A step on a classical dependency pair problem. Its soundness may assume that the problem is well formed. -/
def onValidPairs (apply : PairProblem → Except String (List Goal))
    (sound : ∀ {P left}, P.Valid → apply P = .ok left → (∀ g ∈ left, g.Holds) → P.Holds) : ProofStep :=
  onPairs (fun P => do require P.valid invalidRule; apply P) fun accepted => by
    read_conditions at accepted
    exact sound (PairProblem.of_valid accepted.1) accepted.2

end Surely.ProofStep
