import Surely.Certificate.ProofRule
import Surely.Goals.Pairs.Classical
/-!
# Probability removal

The way from ADPs into the classical framework. An infinite lineage gives a chain of `(dp(P), np(P))`. This is so with
coins too, but the rule asks for none, and so it loses nothing.
-/
namespace Surely.Rules

/-- The reason for an annotation outside its branch. No rule makes one. -/
def strayAnnotation : String := "an annotation has no position in its branch"

/-- The rule `probability_removal`. -/
def probabilityRemoval (P : Problem) : Except String (List Goal) := do
  requireAll P.adps fun α =>
    require (α.rule.width == 1 || !α.flag && α.marks.isEmpty) s!"ADP {α.id} has several branches"
  require P.marksExist strayAnnotation
  return [.pairs P.classical]

/-- An ADP problem holds if its classical problem does. -/
theorem probabilityRemoval_sound {P : Problem} {left : List Goal} (accepted : probabilityRemoval P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold probabilityRemoval at accepted
  read_conditions at accepted
  obtain ⟨-, exist, rfl⟩ := accepted
  refine Problem.holds_of_chains [] (by simp) fun c chain => ?_
  obtain ⟨d, classical, -⟩ := chain.classical exist
  exact absurd classical (rest _ (.head _) d)

end Surely.Rules
