import Surely.Rules.System.Duplicating
import Surely.Rules.System.SilentSwitch.Lineages
import Surely.Rules.System.SilentSwitch.Skeletons
/-!
# The rule `silent_switch`

If no left side can see how a coin has fallen, it does not matter when a call is evaluated. Then innermost AST gives the
canonical ADPs under full rewriting, and the chain criterion for duplicating systems does the rest.
-/
namespace Surely.Rules
open Decode

/-- Reads the fields of `silent_switch`. They are those of `duplicating_chain_criterion`, without a projection. -/
def decodeSilentSwitch : Fields Layers.Claim := do
  let copied ← field "copied" (list (object do return (← field "symbol" symbol, ← field "argument" nat)))
  return { copied, ranks := ← field "ranks" (list (list symbol)), projection := [] }

/-- The rule `silent_switch`. -/
def silentSwitch (claim : Layers.Claim) (R : List (Nat × Rule)) (_ : Strategy) : Except String (List Goal) := do
  Silent.check R (Silent.symbolsOf (R.map (·.2)))
  let _ ← duplicatingChainCriterion claim R .full
  return [.system R .innermost]

/-- `silent_switch` is sound. -/
theorem silentSwitch_sound {claim R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : silentSwitch claim R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold silentSwitch at accepted
  read_conditions at accepted
  obtain ⟨_, checked, goals, ranked, rfl⟩ := accepted
  have ast := Holds.ast valid (rest _ (.head _))
  obtain ⟨skeleton, model⟩ := (Silent.of_check valid checked).exists_model ast
  refine (duplicatingChainCriterion_sound valid ranked ?_).of_full strategy
  simp only [duplicatingChainCriterion] at ranked
  read_conditions at ranked
  rw [← ranked.2, List.forall_mem_singleton]
  generalize claim.layers (R.map (·.2)) = K
  have rules : (K.leaves K.shrinks (canonical R .full)).goal.rules = R.map (·.2) := by
    simp [Layers.leaves, Problem.edit, Problem.rules, canonical]
  refine Silent.Model.holds (rules ▸ model) (rules ▸ valid) (rules ▸ ast)
    (List.forall_mem_map.2 (List.forall_mem_map.2 fun r _ j branch q marked => ?_))
  obtain ⟨t, call, isDefined⟩ := (mem_canonicalMarks_iff branch).1 (List.mem_filter.1 marked).1
  obtain ⟨r', mem, same⟩ := List.any_eq_true.1 isDefined
  exact Silent.mem_symbolPositions.2 ⟨t, call, beq_iff_eq.1 same ▸ (valid r' mem).root⟩

end Surely.Rules
