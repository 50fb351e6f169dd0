import Surely.Rules.Start.Explore
import Surely.Rules.Start.Forget
import Surely.Rules.Start.Returns
import Surely.Rules.Start.Specialise
/-! The rules for the goal about one start term. -/
namespace Surely.Rules
open Decode StartRules

/-- Reads a call of `returns`, with its entries. -/
def returnsCall : Decoder (Term × List Returns.Entry) :=
  let entry := object do return ⟨← field "term" term, ← field "low" exact, ← field "high" exact⟩
  object do return (← field "call" term, ← field "results" (list entry))

/-- The table for `specialise`, `explore`, `returns` and `forget_start`. -/
def startRules : List TaskRule := [
  ⟨"specialise", do
    return .onStart (Specialise.specialise (← field "patterns" (list term))) Specialise.specialise_sound⟩,
  ⟨"explore", do return .onStart (Explore.explore (← field "expanded" (list nat))) Explore.explore_sound⟩,
  ⟨"returns", do return .onStart (Returns.returns (← field "calls" (list returnsCall))) Returns.returns_sound⟩,
  ⟨"forget_start", return .onStart Forget.forgetStart Forget.forgetStart_sound⟩]

end Surely.Rules
