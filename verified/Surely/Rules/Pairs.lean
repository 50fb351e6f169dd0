import Surely.Rules.Pairs.Argument
import Surely.Rules.Pairs.InnermostChains.Switch
import Surely.Rules.Pairs.ProbabilityRemoval
import Surely.Rules.Pairs.ReductionPair.Completion
/-! The classical dependency pair framework. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def pairs : List ProofRule := [
  ⟨"probability_removal", pure (.onAdps probabilityRemoval fun _ => probabilityRemoval_sound)⟩]

end Surely.Rules
