import Surely.Goals.Task
import Surely.Rules.Pairs.Graph
import Surely.Rules.Pairs.RemovePairs
import Surely.Rules.Pairs.UsableRules
/-!
# The classical rules on a goal about reducts

`pair_graph`, `pair_usable_rules` and `remove_pairs` keep a tail of each infinite chain. `forget_levels` claims that
there is no such chain.
-/
namespace Surely.FiniteState
variable {P : ReductProblem} {left : List Task}

/-- The rule `forget_levels`. -/
def forgetLevels (P : ReductProblem) : Except String (List Task) := .ok [.goal (.pairs P.pairs)]

theorem forgetLevels_sound (accepted : forgetLevels P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  obtain rfl := Except.ok.inj accepted
  exact ReductProblem.holds_of_pairs (rest _ (.head _))

/-- Applies a classical rule, and asks of each problem that it leaves that its chains end level. -/
def onTails (rule : PairProblem → Except String (List Goal)) (P : ReductProblem) : Except String (List Task) := do
  let goals ← rule P.pairs
  return goals.map fun
    | .pairs pairs => .reducts { P with pairs }
    | goal => .goal goal

/-- Each chain of a valid problem has a tail in one of the problems that the rule leaves. -/
def KeepsTails (rule : PairProblem → Except String (List Goal)) : Prop :=
  ∀ P goals c, P.Valid → rule P = .ok goals → P.Chain c → ∃ part n, .pairs part ∈ goals ∧ part.Chain fun i => c (n + i)

theorem KeepsTails.sound {rule} (keeps : KeepsTails rule) (valid : P.pairs.Valid) (accepted : onTails rule P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold onTails at accepted
  read_conditions at accepted
  obtain ⟨goals, applied, rfl⟩ := accepted
  refine ReductProblem.holds_of_tails fun c chain => ?_
  obtain ⟨pairs, n, mem, tail⟩ := keeps _ _ c valid applied chain
  exact ⟨pairs, n, rest (.reducts { P with pairs }) (List.mem_map.2 ⟨_, mem, rfl⟩), tail⟩

theorem pairGraph_keepsTails (components : List (List Nat)) : KeepsTails (Rules.pairGraph components) := by
  intro P goals c valid accepted chain
  unfold Rules.pairGraph at accepted
  read_conditions at accepted
  obtain ⟨_, -, _, covered, rfl⟩ := accepted
  obtain ⟨part, mem, n, tail⟩ := chain.ends_in_component valid covered
  exact ⟨part, n, List.mem_map_of_mem mem, tail⟩

theorem pairUsableRules_keepsTails (keep : List Nat) : KeepsTails (Rules.pairUsableRules keep) := by
  intro P goals c valid accepted chain
  obtain ⟨part, mem, same⟩ := Rules.pairUsableRules_chain valid accepted chain
  exact ⟨part, 0, mem, same.drop 0⟩

theorem removePairs_keepsTails (strict : List Nat) (argument : PairArgument) :
    KeepsTails (Rules.removePairs strict argument) := by
  intro P goals c _ accepted chain
  unfold Rules.removePairs at accepted
  read_conditions at accepted
  obtain ⟨_, -, _, finite, rfl⟩ := accepted
  obtain ⟨n, late⟩ := argument.sound finite c chain
  exact ⟨_, n, .head _, chain.filter fun i after => by simpa using late i after⟩

end Surely.FiniteState
