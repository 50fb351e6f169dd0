import Surely.Spec
/-!
# The specification: runtimes, start terms and probabilities

This file imports only `Spec.lean`. `Question.HasAnswer` at its end says what each answer of the checker means.
-/
namespace Surely

/-! ## One start term -/

/-- Under no scheduler does a run from `s` take more than `b` steps on average. The expected number of steps is the
sum, over `k ≥ 1`, of the probability of at least `k` steps. -/
def StepsAtMost (R : List Rule) (strategy : Strategy) (s : Term) (b : Rat) : Prop :=
  ∀ (S : Scheduler) (n : Nat), (sum n fun k => running R strategy S (k + 1) [] s) ≤ b

/-- Under every scheduler, a run from `s` stops with at least the probability `p`. -/
def StopsAtLeast (R : List Rule) (strategy : Strategy) (s : Term) (p : Rat) : Prop :=
  ∀ (S : Scheduler) (ε : Rat), 0 < ε → ∃ n, running R strategy S n [] s < 1 - p + ε

/-- Under some scheduler, a run from `s` stops with at most the probability `p`. -/
def StopsAtMost (R : List Rule) (strategy : Strategy) (s : Term) (p : Rat) : Prop :=
  ∃ S : Scheduler, ∀ n, 1 - p ≤ running R strategy S n [] s

/-! ## Sets of start terms -/

/-- `t` has no variable and no defined symbol. -/
def IsData (R : List Rule) (t : Term) : Prop :=
  ∀ p u, t.get? p = some u → (∀ x, u ≠ .var x) ∧ ¬ HasDefinedRoot R u

/-- Where runs start. -/
inductive Start where
  /-- At all terms, or at the basic ones. -/
  | terms (which : StartTerms)
  /-- At the terms that put data for the variables of `t`. -/
  | instances (t : Term)

/-- `s` is one of the start terms. -/
def Start.Contains : Start → List Rule → Term → Prop
  | .terms which, R, s => which.Contains R s
  | .instances t, R, s => ∃ σ, (∀ x, IsData R (σ x)) ∧ s = t.subst σ

/-! ## Growth -/

/-- The number of symbols and variables. -/
def Term.length : Term → Nat
  | .var _ => 1
  | .app _ ts => 1 + (ts.map (·.length)).sum

/-- How the worst expected runtime grows with the length of the start term. -/
inductive Growth where
  /-- As `nᵏ`. -/
  | polynomial (k : Nat)
  /-- As `cⁿ`, for some `c > 1`. -/
  | exponential
  /-- Each start term has a bound. -/
  | finite
  /-- Some start term has none. -/
  | infinite
  deriving DecidableEq

/-- The growth is at most this. -/
def Growth.IsUpperBound (R : List Rule) (strategy : Strategy) (start : Start) : Growth → Prop
  | .polynomial k => ∃ c : Rat, ∀ s, start.Contains R s → StepsAtMost R strategy s (c * s.length ^ k)
  | .exponential => ∃ c : Rat, ∀ s, start.Contains R s → StepsAtMost R strategy s (c ^ s.length)
  | .finite => ∀ s, start.Contains R s → ∃ b, StepsAtMost R strategy s b
  | .infinite => True

/-- For each large `n`, some start term of at most the length `n` takes more than `f n` steps on average. -/
def Exceeds (R : List Rule) (strategy : Strategy) (start : Start) (f : Nat → Rat) : Prop :=
  ∃ least, ∀ n, least ≤ n → ∃ s, start.Contains R s ∧ s.length ≤ n ∧ ¬ StepsAtMost R strategy s (f n)

/-- The growth is at least this. The degree 0 claims nothing, and `finite` is no lower bound. -/
def Growth.IsLowerBound (R : List Rule) (strategy : Strategy) (start : Start) : Growth → Prop
  | .polynomial 0 => True
  | .polynomial k => ∃ c : Rat, 0 < c ∧ Exceeds R strategy start fun n => c * n ^ k
  | .exponential => ∃ c : Rat, 1 < c ∧ Exceeds R strategy start fun n => c ^ n
  | .finite => False
  | .infinite => ¬ Growth.finite.IsUpperBound R strategy start

/-! ## Questions and answers -/

/-- What is asked. -/
inductive Topic where
  /-- Is each start term almost-surely terminating? -/
  | ast
  /-- Does each terminate? -/
  | termination
  /-- Has each a finite expected runtime? -/
  | sast
  /-- How does that runtime grow? -/
  | complexity
  /-- How likely is it, at worst, that a run stops? -/
  | probability
  deriving DecidableEq

/-- A question about a system. -/
structure Question where
  /-- The system. -/
  rules : List Rule
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- Where runs start. -/
  start : Start
  /-- What is asked. -/
  topic : Topic

/-- What the checker prints on its first line. -/
inductive Answer where
  /-- `YES` or `NO`. -/
  | verdict (yes : Bool)
  /-- `WORST_CASE(lower,upper)`. -/
  | growth (lower upper : Growth)
  /-- `[lower, upper]`. -/
  | probability (lower upper : Rat)

/-- The answer fits the question, and is right. -/
def Question.HasAnswer (q : Question) (answer : Answer) : Prop :=
  let ⟨R, strategy, start, topic⟩ := q
  match topic, answer with
  | .ast, .verdict yes => (∀ s, start.Contains R s → ASTFrom R strategy s) ↔ yes
  | .termination, .verdict yes => (∀ s, start.Contains R s → TerminatesFrom R strategy s) ↔ yes
  | .sast, .verdict yes => Growth.finite.IsUpperBound R strategy start ↔ yes
  | .complexity, .growth lower upper => lower.IsLowerBound R strategy start ∧ upper.IsUpperBound R strategy start
  | .probability, .probability lower upper =>
    (∀ s, start.Contains R s → StopsAtLeast R strategy s lower) ∧
      ∃ s, start.Contains R s ∧ StopsAtMost R strategy s upper
  | _, _ => False

end Surely
