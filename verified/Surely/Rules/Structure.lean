import Surely.Certificate.ProofRule
import Surely.Estimates
import Surely.Rules.Structure.DependencyGraph
import Surely.Rules.Structure.Slices
import Surely.Rules.Structure.SubtermCriterion
import Surely.Rules.Structure.UsableRules
import Surely.Rules.Structure.UsableTerms
/-! The rules on ADPs that need no interpretation. -/
namespace Surely.Rules
open Decode

/-- Reads the number of an ADP, with the index of one of its annotations. -/
private def annotationId : Decoder (Nat × Nat) := object do return (← field "adp" nat, ← field "index" nat)

/-- The rules of this folder. -/
def structural : List ProofRule := [
  ⟨"dependency_graph", do
    return .onAdps (dependencyGraph (← field "components" (list (list nat)))) dependencyGraph_sound⟩,
  ⟨"usable_terms", do return .onAdps (usableTerms (← field "drop" (list annotationId))) usableTerms_sound⟩,
  ⟨"usable_rules", do return .onAdps (usableRules (← field "keep" (list nat))) usableRules_sound⟩,
  ⟨"subterm_criterion", do
    let π ← field "projection" SimpleProjection.decode
    return .onAdps (subtermCriterion π (← field "strict" (list nat))) subtermCriterion_sound⟩]

/-- From so many components on, slices are worth a second try if they fail. -/
def manyComponents : Nat := 32

/-- Reads a step of `dependency_graph` as its shortcut, if it has many components. -/
def graphShortcut : Fields ProofStep := do
  let components ← field "components" (list (list nat))
  if components.length < manyComponents then throw "the components are few"
  return .onAdps (slicedGraph components) slicedGraph_sound

end Surely.Rules
