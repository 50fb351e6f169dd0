import Surely.Goals.Goal
/-! The rule `switch_to_full`: each innermost step is a step, so AST implies innermost AST. -/
namespace Surely

/-- What holds for full rewriting holds under either strategy. -/
theorem Holds.of_full {R : List Rule} (full : Holds R .full) (strategy : Strategy) : Holds R strategy := fun ρ =>
  (full ρ).mono fun _ _ finite ⟨N, steps⟩ => finite ⟨N, fun n late =>
    let ⟨r, mem, σ, step⟩ := steps n late
    ⟨r, mem, σ, { step with normal := Strategy.argsNormal_iff.2 nofun }⟩⟩

namespace Rules

/-- The rule `switch_to_full`. It has no side condition. -/
def switchToFull (R : List (Nat × Rule)) (_ : Strategy) : Except String (List Goal) := .ok [.system R .full]

/-- `switch_to_full` is sound. -/
theorem switchToFull_sound {R strategy left} (accepted : switchToFull R strategy = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : Holds (R.map (·.2)) strategy := by
  obtain rfl := Except.ok.inj accepted
  exact Holds.of_full (rest _ (.head _)) strategy

end Rules
end Surely
