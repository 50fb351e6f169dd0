import Surely.Certificate.Require
import Surely.Goals.Goal
import Surely.Rules.Structure.Successors
/-!
# The rule `usable_terms`

An annotation that reaches no ADP with annotations is in no infinite chain.
-/
namespace Surely.Rules

/-- The annotations of an ADP that stay. `dropped` has numbers of ADPs, each with the index of an annotation. -/
def marksLeft (dropped : Std.HashSet (Nat × Nat)) (α : Adp) : List (Nat × Pos) :=
  (α.marks.zipIdx.filter fun mark => !dropped.contains (α.id, mark.2)).map (·.1)

/-- The rule `usable_terms`: the listed annotations go. -/
def usableTerms (drop : List (Nat × Nat)) (P : Problem) : Except String (List Goal) := do
  let successors := P.successors
  let counts := Std.HashMap.ofList (successors.annotated.map fun α => (α.id, α.marks.length))
  requireAll drop fun (id, index) => require (index < counts.getD id 0) s!"ADP {id} has no annotation {index}"
  let dropped := Std.HashSet.ofList drop
  requireAll successors.annotated fun α => requireAll α.marks.zipIdx fun mark =>
    require (!dropped.contains (α.id, mark.2) || (successors.of α mark.1).isEmpty)
      s!"annotation {mark.2} of ADP {α.id} may reach an ADP with annotations"
  return [.adps (P.edit (·.flag) (marksLeft dropped)).goal]

/-- `usable_terms` is sound, under either strategy. -/
theorem usableTerms_sound {drop P left} (valid : ∀ r ∈ P.rules, r.Valid) (accepted : usableTerms drop P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold usableTerms at accepted
  read_conditions at accepted
  obtain ⟨-, unusable, rfl⟩ := accepted
  refine Problem.holds_of_chains [P.edit (·.flag) (marksLeft (.ofList drop))]
    (List.forall_mem_singleton.2 (rest _ (.head _))) fun c chain => ⟨_, .head _, 0, fun i _ => ⟨?_, fun _ _ => id⟩⟩
  obtain ⟨index, get⟩ := List.getElem?_of_mem (chain i).marked
  have numbered : ((c i).mark, index) ∈ (c i).use.marks.zipIdx := List.mem_zipIdx_iff_getElem?.2 get
  refine List.mem_map.2 ⟨_, List.mem_filter.2 ⟨numbered, ?_⟩, rfl⟩
  simpa [List.ne_nil_of_mem (chain.mem_successors valid i)] using unusable _ (chain.mem_annotated i) _ numbered

end Surely.Rules
