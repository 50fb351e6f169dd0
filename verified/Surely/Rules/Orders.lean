import Surely.Certificate.ProofRule
import Surely.Rules.Orders.ReductionPair
import Surely.Rules.Orders.RuleRemoval
/-! The rules that rest on a multilinear interpretation. -/
namespace Surely.Rules
open Decode

/-- Reads the fields of a rule on systems. -/
def withMultilinearOrder (step : Interpretation → StrictBranches → ProofStep) : Fields ProofStep :=
  return step (← field "interpretation" Interpretation.decode) (← field "strict" StrictBranches.decode)

/-- Reads the fields of a rule on ADP problems. -/
def withReductionPair (step : Interpretation → StrictAdps → ProofStep) : Fields ProofStep :=
  return step (← field "interpretation" Interpretation.decode) (← StrictAdps.decode)

/-- The rules of this folder. -/
def orders : List ProofRule := [
  ⟨"reduction_pair", withReductionPair fun I strict => .onAdps (reductionPair I strict) reductionPair_sound⟩,
  ⟨"rule_removal", withMultilinearOrder fun I strict => .onSystem (ruleRemoval I strict) ruleRemoval_sound⟩,
  ⟨"monotone_order", withMultilinearOrder fun I strict => .onSystem (monotoneOrder I strict) monotoneOrder_sound⟩]

end Surely.Rules
