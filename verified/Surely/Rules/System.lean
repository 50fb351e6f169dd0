import Surely.Certificate.ProofRule
import Surely.Rules.System.ChainCriterion
import Surely.Rules.System.Duplicating
import Surely.Rules.System.ForgetProbabilities
import Surely.Rules.System.SilentSwitch
import Surely.Rules.System.SwitchToFull
import Surely.Rules.System.SwitchToInnermost
/-! The rules that take a system to ADPs, to another strategy, or to its branches. -/
namespace Surely.Rules

/-- The rules of this folder. -/
def system : List ProofRule := [
  ⟨"chain_criterion", pure (.onSystem chainCriterion chainCriterion_sound)⟩,
  ⟨"duplicating_chain_criterion",
    return .onSystem (duplicatingChainCriterion (← Layers.Claim.decode)) duplicatingChainCriterion_sound⟩,
  ⟨"forget_probabilities", pure (.onSystem forgetProbabilities forgetProbabilities_sound)⟩,
  ⟨"silent_switch", return .onSystem (silentSwitch (← decodeSilentSwitch)) silentSwitch_sound⟩,
  ⟨"switch_to_full", pure (.onSystem switchToFull fun _ => switchToFull_sound)⟩,
  ⟨"switch_to_innermost", pure (.onSystem switchToInnermost switchToInnermost_sound)⟩]

end Surely.Rules
