import Surely.Estimates.Components
import Surely.Estimates.Edges
import Surely.Estimates.Problems
import Surely.Rules.Pairs.Numbers
import Surely.Rules.Pairs.Step
/-!
# The rule `pair_graph`

An infinite chain is a walk in the estimated graph, so it ends up in one component. Each component can be proved on its
own.
-/
namespace Surely

namespace PairProblem
variable {P : PairProblem} {c : Nat → PairUse}

/-- The estimated dependency graph, on the numbers of the pairs. -/
def graph (P : PairProblem) : Graph :=
  let W := P.estimator
  let targets := Index.of (·.2.lhs) P.pairs
  P.pairs.map fun (id, pair) => (id, (W.successors (·.2.lhs) targets pair.lhs pair.rhs).map (·.1))

theorem Chain.edge (chain : P.Chain c) (valid : P.Valid) (i : Nat) : P.graph.Edge (c i).id (c (i + 1)).id :=
  ⟨_, List.mem_map.2 ⟨_, chain.mem i, rfl⟩, List.mem_map.2 ⟨_, Estimator.mem_successors valid.estimator
    (chain.mem (i + 1)) (chain.normal i) (chain.values_normal valid i) (chain.steps i) (chain.normal (i + 1)), rfl⟩⟩

/-- For each set of numbers, the problem with only those pairs. -/
def split (P : PairProblem) (sets : List (List Nat)) : List PairProblem :=
  let numbered := groupBy (·.1) P.pairs
  sets.map fun set => { P with pairs := set.mergeSort.flatMap (numbered.getD · []) }

/-- If the sets hold all cycles, a chain has a tail in one of their problems. -/
theorem Chain.ends_in_component {sets : List (List Nat)} (chain : P.Chain c) (valid : P.Valid)
    (covered : P.graph.requireComponents sets = .ok ()) :
    ∃ part ∈ P.split sets, ∃ n, part.Chain fun i => c (n + i) := by
  obtain ⟨set, mem, n, inside⟩ := Graph.requireComponents_sound covered (chain.edge valid)
  exact ⟨_, List.mem_map_of_mem mem, n, (chain.drop n).with_pairs fun i => List.mem_flatMap.2
    ⟨_, List.mem_mergeSort.2 (inside _ (Nat.le_add_right n i)), mem_getD_groupBy.2 ⟨chain.mem _, rfl⟩⟩⟩

end PairProblem

namespace Rules

/-- The rule `pair_graph`: each listed component gives a goal. -/
def pairGraph (components : List (List Nat)) (P : PairProblem) : Except String (List Goal) := do
  requireNumbers "pair" P.pairs components.flatten
  P.graph.requireComponents components
  return (P.split components).map .pairs

/-- `pair_graph` is sound. -/
theorem pairGraph_sound {components : List (List Nat)} {P : PairProblem} {left : List Goal} (valid : P.Valid)
    (accepted : pairGraph components P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold pairGraph at accepted
  read_conditions at accepted
  obtain ⟨_, -, _, covered, rfl⟩ := accepted
  intro c chain
  obtain ⟨part, mem, n, tail⟩ := chain.ends_in_component valid covered
  exact rest _ (List.mem_map_of_mem mem) _ tail

end Rules
end Surely
