import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Goals.Goal
import Surely.Goals.Validity
/-!
# Proof rules

A step carries its own soundness proof, so the checker is sound whatever a decoder makes of a certificate.
Goals have no invariants: a step that needs valid rules gets them from a test.
-/
namespace Surely

/-- A proof rule together with what a certificate claims for it. -/
structure ProofStep where
  /-- Tests the side conditions, and gives the goals that remain. -/
  apply : Goal → Except String (List Goal)
  /-- The goal holds if those that remain do. -/
  sound : ∀ {goal left}, apply goal = .ok left → (∀ g ∈ left, g.Holds) → goal.Holds

/-- A proof rule as a certificate names it. -/
structure ProofRule where
  /-- The value of the field `rule`. -/
  name : String
  /-- Reads the other fields. -/
  decode : Fields ProofStep

namespace ProofStep

/-- The reason for a step on a goal of another kind. -/
def wrongGoal : String := "the rule does not apply to this kind of goal"

/-- The reason for a goal with a rule that is not valid. Readers leave only one way to get there. -/
def invalidRule : String := "a rule has an extra variable"

/-- A step on a system. Its soundness may assume valid rules. -/
def onSystem (apply : List (Nat × Rule) → Strategy → Except String (List Goal))
    (sound : ∀ {R strategy left}, (∀ r ∈ R.map (·.2), r.Valid) → apply R strategy = .ok left →
      (∀ g ∈ left, g.Holds) → Holds (R.map (·.2)) strategy) : ProofStep where
  apply
    | .system R strategy => do
      require ((R.map (·.2)).all Rule.valid) invalidRule
      apply R strategy
    | _ => .error wrongGoal
  sound {goal} _ accepted := by
    cases goal <;> try contradiction
    read_conditions at accepted
    exact sound (fun r mem => Rule.of_valid (List.all_eq_true.1 accepted.1 r mem)) accepted.2

/-- A step on an ADP problem. Its soundness may assume valid rules. -/
def onAdps (apply : Problem → Except String (List Goal))
    (sound : ∀ {P left}, (∀ r ∈ P.rules, r.Valid) → apply P = .ok left → (∀ g ∈ left, g.Holds) → P.Holds) :
    ProofStep where
  apply
    | .adps P => do
      require (P.rules.all Rule.valid) invalidRule
      apply P
    | _ => .error wrongGoal
  sound {goal} _ accepted := by
    cases goal <;> try contradiction
    read_conditions at accepted
    exact sound (fun r mem => Rule.of_valid (List.all_eq_true.1 accepted.1 r mem)) accepted.2

/-- A step on a classical dependency pair problem. -/
def onPairs (apply : PairProblem → Except String (List Goal))
    (sound : ∀ {P left}, apply P = .ok left → (∀ g ∈ left, g.Holds) → P.Holds) : ProofStep where
  apply
    | .pairs P => apply P
    | _ => .error wrongGoal
  sound {goal} _ accepted := by
    cases goal <;> try contradiction
    exact sound accepted

end ProofStep
end Surely
