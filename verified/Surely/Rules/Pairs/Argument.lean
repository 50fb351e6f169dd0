import Surely.Rules.Pairs.Step
/-!
# Arguments

An argument shows that no chain uses certain pairs infinitely often. `remove_pairs` then removes these pairs from a
classical problem, and `single_annotations` removes their annotations from an ADP problem.
-/
namespace Surely

/-- Each chain uses the pairs whose numbers are `strict` only finitely often. -/
def PairProblem.FinitelyOften (P : PairProblem) (strict : Nat → Bool) : Prop :=
  ∀ c, P.Chain c → Eventually fun i => ¬ strict (c i).id

/-- An argument, together with what a certificate claims for it. -/
structure PairArgument where
  /-- Tests that the argument applies to a problem, and to the pairs whose numbers pass the test. -/
  check : PairProblem → (Nat → Bool) → Except String Unit
  /-- Then no chain uses these pairs infinitely often. -/
  sound : ∀ {P strict}, check P strict = .ok () → P.FinitelyOften strict

/-- Pairs that no chain uses infinitely often may go. -/
theorem PairProblem.FinitelyOften.holds {P : PairProblem} {strict : Nat → Bool} (finite : P.FinitelyOften strict)
    (rest : (P.filter (!strict ·)).Holds) : P.Holds := fun c chain =>
  have ⟨_, late⟩ := finite c chain
  rest _ (chain.filter fun i after => by simpa using late i after)

end Surely
