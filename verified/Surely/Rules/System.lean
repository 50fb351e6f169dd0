import Surely.Certificate.ProofRule
import Surely.Rules.System.Duplicating
import Surely.Rules.System.SwitchToInnermost
/-! The rules that take a system to ADPs, or to another strategy. -/
namespace Surely.Rules
open Decode

/-- The rule `chain_criterion`. -/
def chainCriterion (R : List (Nat × Rule)) (strategy : Strategy) : Except String (List Goal) := do
  require (strategy == .innermost || R.all (·.2.nonDuplicating)) "a rule copies a variable"
  return [.adps (canonical R strategy)]

theorem chainCriterion_sound {R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : chainCriterion R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold chainCriterion at accepted
  read_conditions at accepted
  obtain ⟨check, rfl⟩ := accepted
  refine chain_criterion valid (fun full => ?_) (rest _ (.head _))
  subst full
  exact List.forall_mem_map.2 (List.all_eq_true.1 check)

/-- The rules of this folder. -/
def system : List ProofRule := [
  ⟨"chain_criterion", pure (.onSystem chainCriterion chainCriterion_sound)⟩]

end Surely.Rules
