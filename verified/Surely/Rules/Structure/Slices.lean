import Surely.Rules.Rewriting.Inert
import Surely.Rules.Structure.DependencyGraph
import Surely.Rules.Structure.UsableRules
/-!
# A shortcut for `dependency_graph`

Each goal of `dependency_graph` has all ADPs, so a proof for thousands of components would take quadratic time. Under
innermost rewriting a component needs only its own ADPs and those that are usable on its cycles. Such a *slice* is a
harder goal than the certificate was written for, so the checker falls back on the whole problem if a step fails.
-/
namespace Surely
open Estimator

/-- The ADP with only those annotations that may lead to one of the `members`. -/
def Successors.within (S : Successors) (members : Std.HashSet Nat) (α : Adp) : Adp :=
  { α with marks := α.marks.filter fun mark => (S.of α mark).any (members.contains ·.id) }

/-- The numbers of the ADPs that are usable between two of the `own` ADPs, whose numbers are the `members`. -/
def Successors.usableWithin (S : Successors) (members : Std.HashSet Nat) (own : List Adp) : Std.HashSet Nat :=
  .ofList ((S.estimator.usableBelow .byRoot .all .all (own.flatMap fun α => (S.within members α).markedPairs)).map (·.1))

/-- Only the `members` keep their annotations, and only the `usable` ADPs their flag. -/
def Adp.sliced (members usable : Std.HashSet Nat) (α : Adp) : Adp :=
  { α with flag := α.flag && usable.contains α.id, marks := if members.contains α.id then α.marks else [] }

/-- The part of the problem that matters to a component. `byId` groups the ADPs by their numbers. -/
def Problem.slice (P : Problem) (S : Successors) (byId : Std.HashMap Nat (List Adp)) (listed : List Nat) : Problem :=
  let members := Std.HashSet.ofList listed
  let usable := S.usableWithin members (listed.flatMap (byId.getD · []))
  ⟨(P.adps.filter fun α => members.contains α.id || usable.contains α.id).map (Adp.sliced members usable), .innermost⟩

/-- The same, with the other ADPs still there but inert. -/
private def Problem.beforeSlice (P : Problem) (listed : List Nat) : Translation P :=
  let members := Std.HashSet.ofList listed
  let usable := P.successors.usableWithin members (listed.flatMap ((groupBy (·.id) P.adps).getD · []))
  P.edit (fun α => (α.sliced members usable).flag) fun α => (α.sliced members usable).marks

private theorem Problem.holds_beforeSlice {P : Problem} {listed : List Nat} (valid : ∀ r ∈ P.rules, r.Valid)
    (innermost : P.strategy = .innermost) (holds : (P.slice P.successors (groupBy (·.id) P.adps) listed).Holds) :
    (P.beforeSlice listed).goal.Holds := by
  refine holds_of_inert (by simpa [beforeSlice, edit, rules] using valid) innermost
    (List.map_subset _ List.filter_sublist.subset) ?_ holds
  refine List.forall_mem_map.2 fun α mem => Classical.or_iff_not_imp_left.2 fun dropped => ?_
  have notNeeded := fun needed => dropped (List.mem_map.2 ⟨α, List.mem_filter.2 ⟨mem, needed⟩, rfl⟩)
  simp only [Adp.Inert, Adp.sliced]
  grind

namespace Rules

/-- `dependency_graph`, with a slice for each component of an innermost problem. -/
def slicedGraph (components : List (List Nat)) (P : Problem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the goal is not innermost"
  require (P.adps.all fun α => α.marks.all (α.marked? · |>.isSome)) "an annotation is at no position"
  let (S, byId) := (P.successors, groupBy (·.id) P.adps)
  requireAll components.flatten fun id => require (byId.contains id) s!"there is no ADP {id}"
  S.graph.requireComponents components
  return components.map fun listed => .adps (P.slice S byId listed)

/-- The shortcut is sound. -/
theorem slicedGraph_sound {components P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : slicedGraph components P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold slicedGraph at accepted
  read_conditions at accepted
  obtain ⟨innermost, placed, -, _, covered, rfl⟩ := accepted
  have innermost : P.strategy = .innermost := eq_of_beq innermost
  have wellFormed := Problem.valid_estimator valid
  refine Problem.holds_of_chains (components.map P.beforeSlice) (List.forall_mem_map.2 fun _ mem =>
    P.holds_beforeSlice valid innermost (rest _ (List.mem_map.2 ⟨_, mem, rfl⟩))) fun c chain => ?_
  obtain ⟨listed, mem, N, inside⟩ := Graph.requireComponents_sound covered (walk := fun i => (c i).use.id) fun i =>
    ⟨_, List.mem_map.2 ⟨_, chain.mem_annotated i, rfl⟩,
      List.mem_flatMap.2 ⟨_, (chain i).marked, List.mem_map.2 ⟨_, chain.mem_successors valid i, rfl⟩⟩⟩
  refine ⟨_, List.mem_map_of_mem mem, N, fun i late => ⟨?_, fun u used flag => ?_⟩⟩
  · simpa [Problem.beforeSlice, Problem.edit, Adp.sliced, inside i late] using (chain i).marked
  have link := chain i
  obtain ⟨t, marked⟩ :=
    Option.isSome_iff_exists.1 (List.all_eq_true.1 (List.all_eq_true.1 placed _ link.allows.1) _ link.marked)
  have leadsOn : (c i).mark ∈ (P.successors.within (.ofList listed) (c i).use.toAdp).marks :=
    List.mem_filter.2 ⟨link.marked, List.any_eq_true.2
      ⟨_, chain.mem_successors valid i, by simpa using inside (i + 1) (by omega)⟩⟩
  have isPair : ((c i).use.rule.lhs, t) ∈ (listed.flatMap ((groupBy (·.id) P.adps).getD · [])).flatMap
      fun α => (P.successors.within (.ofList listed) α).markedPairs :=
    List.mem_flatMap.2 ⟨_, List.mem_flatMap.2 ⟨_, inside i late, mem_getD_groupBy.2 ⟨link.allows.1, rfl⟩⟩,
      List.mem_map_of_mem (List.mem_filterMap.2 ⟨_, leadsOn, marked⟩)⟩
  have usable := (link.steps_from marked).mem_of_confined wellFormed innermost
    (usableBelow_closed (usability := .byRoot) wellFormed)
    ((usableBelow_covers wellFormed isPair).confined wellFormed innermost link.allows.2
      (link.allows.values_normal valid link.branch marked))
  refine Bool.and_eq_true_iff.2 ⟨flag, ?_⟩
  rw [Successors.usableWithin, Std.HashSet.contains_ofList, List.contains_iff_mem]
  exact List.mem_map.2 ⟨_, usable u used, rfl⟩

end Rules
end Surely
