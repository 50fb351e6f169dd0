import Surely.Rules.Pairs.Argument
import Surely.Rules.Pairs.Numbers
/-! The rule `remove_pairs`: pairs go if, by some argument, no chain uses them infinitely often. -/
namespace Surely.Rules

/-- The rule `remove_pairs`. -/
def removePairs (strict : List Nat) (argument : PairArgument) (P : PairProblem) : Except String (List Goal) := do
  requireDistinctNumbers "pair" P.pairs strict
  let strict := Std.HashSet.ofList strict
  argument.check P strict.contains
  return [.pairs (P.filter (!strict.contains ·))]

/-- `remove_pairs` is sound with each argument. -/
theorem removePairs_sound {strict : List Nat} {argument : PairArgument} {P : PairProblem} {left : List Goal}
    (accepted : removePairs strict argument P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold removePairs at accepted
  read_conditions at accepted
  obtain ⟨_, -, _, finite, rfl⟩ := accepted
  exact (argument.sound finite).holds (rest _ (.head _))

end Surely.Rules
