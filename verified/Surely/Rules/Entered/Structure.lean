import Surely.Goals.Task
import Surely.Rules.Structure.DependencyGraph
import Surely.Rules.Structure.UsableTerms
/-!
# `dependency_graph`, `usable_terms` and `forget_start`, for ADPs with a start

The first two have the conditions that they have without a start. They change only annotations, so their goals keep it.
-/
namespace Surely.Rules.Entered
variable {P : EnteredProblem} {left : List Task}

/-- The rule `dependency_graph`. Each component keeps the start. -/
def dependencyGraph (components : List (List Nat)) (P : EnteredProblem) : Except String (List Task) := do
  let _ ← Rules.dependencyGraph components P.adps
  return components.map fun listed => .entered ⟨(P.adps.component listed).goal, P.start⟩

/-- `dependency_graph` is sound. -/
theorem dependencyGraph_sound {components : List (List Nat)} (valid : ∀ r ∈ P.adps.rules, r.Valid)
    (accepted : dependencyGraph components P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold dependencyGraph Rules.dependencyGraph at accepted
  read_conditions at accepted
  obtain ⟨_, ⟨-, _, covered, -⟩, rfl⟩ := accepted
  refine fun ρ L covers => L.holds_of_chains (components.map P.adps.component)
    (List.forall_mem_map.2 fun _ mem => rest _ (List.mem_map.2 ⟨_, mem, rfl⟩) ρ _ (covers.edit _ _)) fun c chain => ?_
  obtain ⟨listed, mem, N, inside⟩ := Graph.requireComponents_sound covered (walk := fun i => (c i).use.id) fun i =>
    ⟨_, List.mem_map.2 ⟨_, chain.mem_annotated i, rfl⟩,
      List.mem_flatMap.2 ⟨_, (chain i).marked, List.mem_map.2 ⟨_, chain.mem_successors valid i, rfl⟩⟩⟩
  refine ⟨_, List.mem_map_of_mem mem, N, fun i late => ⟨?_, fun _ _ flag => flag⟩⟩
  simpa [Problem.component, Problem.flatten, Problem.edit, inside i late] using (chain i).marked

/-- The rule `usable_terms`. Its goal keeps the start. -/
def usableTerms (drop : List (Nat × Nat)) (P : EnteredProblem) : Except String (List Task) := do
  let _ ← Rules.usableTerms drop P.adps
  return [.entered ⟨(P.adps.edit (·.flag) (marksLeft (.ofList drop))).goal, P.start⟩]

/-- `usable_terms` is sound. -/
theorem usableTerms_sound {drop : List (Nat × Nat)} (valid : ∀ r ∈ P.adps.rules, r.Valid)
    (accepted : usableTerms drop P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold usableTerms Rules.usableTerms at accepted
  read_conditions at accepted
  obtain ⟨_, ⟨-, unusable, -⟩, rfl⟩ := accepted
  refine fun ρ L covers => L.holds_of_chains [P.adps.edit (·.flag) (marksLeft (.ofList drop))]
    (List.forall_mem_singleton.2 (rest _ (.head _) ρ _ (covers.edit _ _)))
    fun c chain => ⟨_, .head _, 0, fun i _ => ⟨?_, fun _ _ => id⟩⟩
  obtain ⟨index, get⟩ := List.getElem?_of_mem (chain i).marked
  have numbered : ((c i).mark, index) ∈ (c i).use.marks.zipIdx := List.mem_zipIdx_iff_getElem?.2 get
  refine List.mem_map.2 ⟨_, List.mem_filter.2 ⟨numbered, ?_⟩, rfl⟩
  simpa [List.ne_nil_of_mem (chain.mem_successors valid i)] using unusable _ (chain.mem_annotated i) _ numbered

/-- The rule `forget_start`: it leaves the ADP problem. -/
def forgetStart (P : EnteredProblem) : Except String (List Task) := .ok [.goal (.adps P.adps)]

/-- `forget_start` is sound. -/
theorem forgetStart_sound (accepted : forgetStart P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  cases accepted
  exact EnteredProblem.holds_of_adps (rest _ (.head _))

end Surely.Rules.Entered
