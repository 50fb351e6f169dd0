import Surely.Goals.Goal
import Surely.Meaning.Termination
/-!
# The rule `forget_probabilities`

If the system with one sure rule for each branch is AST, then it terminates. So the system terminates whatever the coins
show, and is AST.
-/
namespace Surely

private theorem width_pos {r : Rule} (valid : r.Valid) : 0 < r.width := Nat.pos_of_ne_zero fun none => by
  simpa [none, sum] using valid.sum_eq

/-- Each branch of a valid rule is a valid sure rule. -/
theorem valid_withoutProbabilities {R : List Rule} (valid : ∀ r ∈ R, r.Valid) :
    ∀ r ∈ withoutProbabilities R, r.Valid := by
  intro _ mem
  obtain ⟨r, own, j, branch, rfl⟩ := mem_withoutProbabilities.1 mem
  refine ⟨fun | 0, _ => show (0 : Rat) < 1 by decide, Rat.zero_add 1, (valid r own).root, ?_⟩
  exact fun | 0, _ => (valid r own).vars j branch

namespace Rules

/-- The rule `forget_probabilities`. It has no side condition, and numbers the rules by rule and then by branch. -/
def forgetProbabilities (R : List (Nat × Rule)) (strategy : Strategy) : Except String (List Goal) :=
  .ok [.system ((withoutProbabilities (R.map (·.2))).zipIdx.map Prod.swap) strategy]

/-- `forget_probabilities` is sound, under either strategy. -/
theorem forgetProbabilities_sound {R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : forgetProbabilities R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  obtain rfl := Except.ok.inj accepted
  have sure : Holds (withoutProbabilities (R.map (·.2))) strategy := by
    simpa [Goal.Holds, Function.comp_def] using rest _ (.head _)
  have ast := sure.ast (valid_withoutProbabilities valid)
  exact AST.holds valid fun s => ((ast_withoutProbabilities fun r mem => width_pos (valid r mem)).1 (ast s)).ast

end Rules
end Surely
