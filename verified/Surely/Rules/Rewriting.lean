import Surely.Rules.Rewriting.Adp
import Surely.Rules.Rewriting.Pair
/-!
# The rules that rewrite inside a right side

`pair_rewriting` turns chains into chains: see `NormalForms`, `Chains` and `Pair`.

`rewriting` moves a coin flip, so its two problems share no tree. Its proof has three parts.

1. `Chance`, `Game`, `Gluing`, `Play`: the best probability of infinitely many scores in a game is a fixed point.
2. `AdpGame`, `Lineages`: an innermost ADP problem holds just if that value is 0 for its a-steps.
3. `Anticipation`, `Cases`, `Splice`, `Adp`: flipping the coin of a redex early does not lower the value.
-/
namespace Surely.Rules

/-- The rules of this folder. -/
def rewriting : List ProofRule := [
  ⟨"rewriting", do return .onAdps (rewriteAdp (← EarlyStep.decode)) rewriteAdp_sound⟩,
  ⟨"pair_rewriting", decodePairRewriting⟩]

end Surely.Rules
