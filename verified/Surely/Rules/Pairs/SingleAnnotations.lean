import Surely.Goals.Pairs.Classical
import Surely.Rules.Pairs.Argument
import Surely.Rules.Pairs.Graph
import Surely.Rules.Pairs.ProbabilityRemoval
/-!
# The rule `single_annotations`

An annotation may go if no chain of `(dp(P), np(P))` uses its pair infinitely often. The chain of a lineage ends up in
one component of the graph on these pairs, so an argument for each component is enough.
-/
namespace Surely

/-- The strongly connected components that hold a cycle. No theorem depends on this. -/
def Graph.cyclicComponents (graph : Graph) : List (List Nat) :=
  let rank := graph.ranks
  let onCycle := graph.filter fun (node, successors) => successors.any (rank[·]? == rank[node]?)
  (groupBy (rank[·]?) (onCycle.map (·.1))).values

/-- Takes away the annotations whose names pass the test. -/
def Problem.withoutNamed (P : Problem) (dropped : AnnotationName → Bool) : Translation P :=
  P.edit (·.flag) fun α => (α.marks.zipIdx.filter fun mark => !dropped (α.id, mark.2)).map (·.1)

/-- The argument applies to each component that has a strict pair. -/
def PairProblem.requireInComponents (P : PairProblem) (argument : Option PairArgument) (strict : Nat → Bool) :
    Except String Unit := do
  require P.valid ProofStep.invalidRule
  let graph := P.graph
  let components := graph.cyclicComponents
  graph.requireComponents components
  requireAll ((P.split components).filter (·.pairs.any (strict ·.1))) fun part => do
    let argument ← requireSome argument "a dropped annotation is on a cycle, and there is no argument"
    argument.check part strict

theorem PairProblem.finitelyOften_of_components {P : PairProblem} {argument : Option PairArgument} {strict : Nat → Bool}
    (accepted : P.requireInComponents argument strict = .ok ()) : P.FinitelyOften strict := by
  unfold requireInComponents at accepted
  read_conditions at accepted
  obtain ⟨valid, _, covered, parts⟩ := accepted
  intro c chain
  obtain ⟨part, mem, n, tail⟩ := chain.ends_in_component (P.of_valid valid) covered
  obtain ⟨m, late⟩ : Eventually fun i => ¬ strict (c (n + i)).id := by
    by_cases hasStrict : part.pairs.any (strict ·.1)
    · obtain ⟨argument, -, applies⟩ := parts part (List.mem_filter.2 ⟨mem, hasStrict⟩)
      exact argument.sound applies _ tail
    · exact ⟨0, fun i _ isStrict => hasStrict (List.any_eq_true.2 ⟨_, tail.mem i, isStrict⟩)⟩
  exact ⟨n + m, fun i after => by simpa [show n + (i - n) = i by omega] using late (i - n) (by omega)⟩

namespace Rules

/-- The rule `single_annotations`. -/
def singleAnnotations (drop : List AnnotationName) (argument : Option PairArgument) (P : Problem) :
    Except String (List Goal) := do
  require P.marksExist strayAnnotation
  let named := P.namedPairs.toArray
  let known := Std.HashSet.ofArray (named.map (·.1))
  requireAll drop fun name => require (known.contains name) s!"ADP {name.1} has no annotation {name.2}"
  let dropped := Std.HashSet.ofList drop
  P.classical.requireInComponents argument fun id => named[id]?.any (dropped.contains ·.1)
  return [.adps (P.withoutNamed dropped.contains).goal]

/-- `single_annotations` is sound, under either strategy. -/
theorem singleAnnotations_sound {drop : List AnnotationName} {argument : Option PairArgument} {P : Problem}
    {left : List Goal} (accepted : singleAnnotations drop argument P = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    P.Holds := by
  unfold singleAnnotations at accepted
  read_conditions at accepted
  obtain ⟨exist, -, _, finite, rfl⟩ := accepted
  refine Problem.holds_of_chains [P.withoutNamed (Std.HashSet.ofList drop).contains]
    (List.forall_mem_singleton.2 (rest _ (.head _))) fun c chain => ?_
  obtain ⟨d, classical, names⟩ := chain.classical exist
  obtain ⟨n, late⟩ := PairProblem.finitelyOften_of_components finite d classical
  refine ⟨_, .head _, n, fun i after => ⟨?_, fun _ _ flag => flag⟩⟩
  obtain ⟨index, mark, named⟩ := names i
  exact List.mem_map.2
    ⟨(_, index), List.mem_filter.2 ⟨List.mem_zipIdx_iff_getElem?.2 mark, by simpa [named] using late i after⟩, rfl⟩

end Rules
end Surely
