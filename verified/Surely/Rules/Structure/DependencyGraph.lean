import Surely.Estimates.Components
import Surely.Goals.Goal
import Surely.Goals.Ranking
import Surely.Rules.Structure.Successors
/-!
# The rule `dependency_graph`

An infinite chain is a walk in the estimated graph, so it ends up in one component. Each component can be proved on its
own.
-/
namespace Surely

/-- The estimated dependency graph on the numbers of the ADPs with annotations. -/
def Successors.graph (S : Successors) : Graph :=
  S.annotated.map fun α => (α.id, α.marks.flatMap fun mark => (S.of α mark).map (·.id))

/-- Only the listed ADPs keep their annotations. -/
def Problem.component (P : Problem) (listed : List Nat) : Translation P :=
  let members := Std.HashSet.ofList listed
  P.flatten (!members.contains ·.id)

namespace Rules

/-- The rule `dependency_graph`: each listed component gives a goal in which only its own ADPs have annotations. -/
def dependencyGraph (components : List (List Nat)) (P : Problem) : Except String (List Goal) := do
  let known := Std.HashSet.ofList (P.adps.map (·.id))
  requireAll components.flatten fun id => require (known.contains id) s!"there is no ADP {id}"
  P.successors.graph.requireComponents components
  return components.map fun listed => .adps (P.component listed).goal

/-- `dependency_graph` is sound, under either strategy. -/
theorem dependencyGraph_sound {components P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : dependencyGraph components P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold dependencyGraph at accepted
  read_conditions at accepted
  obtain ⟨-, _, covered, rfl⟩ := accepted
  refine Problem.holds_of_chains (components.map P.component)
    (List.forall_mem_map.2 fun _ mem => rest _ (List.mem_map.2 ⟨_, mem, rfl⟩)) fun c chain => ?_
  obtain ⟨listed, mem, N, inside⟩ := Graph.requireComponents_sound covered (walk := fun i => (c i).use.id) fun i =>
    ⟨_, List.mem_map.2 ⟨_, chain.mem_annotated i, rfl⟩,
      List.mem_flatMap.2 ⟨_, (chain i).marked, List.mem_map.2 ⟨_, chain.mem_successors valid i, rfl⟩⟩⟩
  refine ⟨_, List.mem_map_of_mem mem, N, fun i late => ⟨?_, fun _ _ flag => flag⟩⟩
  simpa [Problem.component, Problem.flatten, Problem.edit, inside i late] using (chain i).marked

end Rules
end Surely
