import Surely.Goals.Reachable
import Surely.Meaning.Stopping
/-! The goal about the instances of one start term. It claims what the specification says of each. -/
namespace Surely

/-- What is claimed of each instance. -/
inductive StartClaim where
  /-- Every scheduler stops with at least this probability. -/
  | stops (p : Rat)
  /-- The expected runtime is finite. -/
  | finite
  deriving DecidableEq

/-- The claim is true of the runs from `s`. -/
def StartClaim.HoldsFrom (claim : StartClaim) (R : List Rule) (strategy : Strategy) (s : Term) : Prop :=
  match claim with
  | .stops p => StopsAtLeast R strategy s p
  | .finite => ∃ b, StepsAtMost R strategy s b

/-- A claim about the runs from the instances of a term. -/
structure StartProblem where
  /-- The system, with the numbers of its rules. -/
  all : List (Nat × Rule)
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- The start term. Its variables stand for data. -/
  start : Term
  /-- What is claimed. -/
  claim : StartClaim

namespace StartProblem

/-- The system without its numbers. -/
abbrev rules (P : StartProblem) : List Rule := P.all.map (·.2)

/-- The claim is true of each instance. -/
def Holds (P : StartProblem) : Prop :=
  ∀ s, (Start.instances P.start).Contains P.rules s → P.claim.HoldsFrom P.rules P.strategy s

/-- What the proof rules assume about the goal. -/
structure Valid (P : StartProblem) : Prop where
  /-- Each rule is valid. -/
  rules : ∀ r ∈ P.rules, r.Valid
  /-- No probability above 1 is claimed. -/
  le_one : ∀ p, P.claim = .stops p → p ≤ 1

/-- The goal has a rule, and claims more than the probability 0. One that claims more than 1 is never closed. -/
def isOpen (P : StartProblem) : Bool :=
  match P.claim with
  | .stops p => 0 < p && (!P.all.isEmpty || 1 < p)
  | .finite => !P.all.isEmpty

variable {P : StartProblem}

/-- AST covers each probability. -/
theorem Valid.holds_of_ast (valid : P.Valid) (other : P.claim ≠ .finite)
    (ast : ∀ s, (Start.instances P.start).Contains P.rules s → ASTFrom P.rules P.strategy s) : P.Holds := by
  intro s mem
  cases claim : P.claim with
  | stops p => exact (ast s mem).stopsAtLeast (valid.le_one p claim)
  | finite => contradiction

theorem holds_of_closed (closed : ¬ P.isOpen) : P.Holds := by
  obtain ⟨R, strategy, start, claim⟩ := P
  intro s _
  cases claim with
  | stops p =>
    by_cases positive : 0 < p
    · obtain ⟨rfl, le⟩ : R = [] ∧ p ≤ 1 := by simpa [isOpen, positive, Rat.not_lt] using closed
      exact stepsAtMost_without_rules.ast.stopsAtLeast le
    · exact stopsAtLeast_of_nonpos (Rat.not_lt.1 positive)
  | finite =>
    obtain rfl : R = [] := by simpa [isOpen] using closed
    exact ⟨0, stepsAtMost_without_rules⟩

end StartProblem
end Surely
