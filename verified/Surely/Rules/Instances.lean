import Surely.Certificate.ProofRule
import Surely.Rules.Instances.Instantiate
import Surely.Rules.Instances.Needed
/-!
# The rules `instantiation`, `forward_instantiation` and `rule_overlap`

Each adds instances of an ADP, and drops those annotations of the ADP itself that matter only in these instances.
-/
namespace Surely.Rules
open Decode Instances

/-- The rule `instantiation`: the instances cover all that an annotation may turn into. -/
def instantiation (id : Nat) (substitutions : List (List Term)) (P : Problem) : Except String (List Goal) := do
  require (marksSymbols P) "an annotation stands at no symbol"
  let α ← subject P id
  replace P α substitutions [] (afterPredecessors P α)

/-- `instantiation` is sound, under either strategy. -/
theorem instantiation_sound {id substitutions P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : instantiation id substitutions P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold instantiation at accepted
  read_conditions at accepted
  obtain ⟨symbols, α, found, replaced⟩ := accepted
  refine replace_sound valid found replaced rest fun c chain => ⟨1, ?_⟩
  rintro (_ | i) late rfl
  · contradiction
  · exact .inr (afterPredecessors_complete valid symbols (chain i) (chain (i + 1)).allows)

/-- The rule `forward_instantiation`: the instances cover all from which an annotation may lead on. -/
def forwardInstantiation (id : Nat) (substitutions : List (List Term)) (P : Problem) : Except String (List Goal) := do
  require (marksSymbols P) "an annotation stands at no symbol"
  let α ← subject P id
  replace P α substitutions [] (beforeSuccessors P α)

/-- `forward_instantiation` is sound, under either strategy. -/
theorem forwardInstantiation_sound {id substitutions P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : forwardInstantiation id substitutions P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold forwardInstantiation at accepted
  read_conditions at accepted
  obtain ⟨symbols, α, found, replaced⟩ := accepted
  refine replace_sound valid found replaced rest fun c chain => ⟨0, ?_⟩
  rintro i - rfl
  have next := chain (i + 1)
  exact .inr (beforeSuccessors_complete valid symbols (chain i) next.allows (List.ne_nil_of_mem next.marked))

/-- The rule `rule_overlap`: the instances cover all in which one of the `covered` annotations, given by their indices,
is no normal form. -/
def ruleOverlap (id : Nat) (substitutions : List (List Term)) (covered : Std.HashSet Nat) (P : Problem) :
    Except String (List Goal) := do
  require (P.strategy == .innermost) "the rule needs innermost rewriting"
  let α ← subject P id
  let count := α.marks.length
  require (covered.all (· < count)) s!"ADP {id} has only {count} annotations"
  let dropped := α.marks.zipIdx.filter (covered.contains ·.2)
  require (dropped.all fun mark => (α.marked? mark.1).isSome) "an annotation stands at no symbol"
  let normalForms := NormalForms.of P.normal
  replace P α substitutions ((α.marks.zipIdx.filter (!covered.contains ·.2)).map (·.1))
    ((dropped.filterMap (α.marked? ·.1)).flatMap (narrowed normalForms α.rule.lhs))

/-- `rule_overlap` is sound. -/
theorem ruleOverlap_sound {id substitutions covered P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : ruleOverlap id substitutions covered P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold ruleOverlap at accepted
  read_conditions at accepted
  obtain ⟨innermost, α, found, -, exist, replaced⟩ := accepted
  refine replace_sound valid found replaced rest fun c chain => ⟨0, ?_⟩
  rintro i - rfl
  obtain ⟨k, indexed⟩ := List.getElem?_of_mem (chain i).marked
  have indexed : ((c i).mark, k) ∈ (c i).use.marks.zipIdx := List.mem_zipIdx_iff_getElem?.2 indexed
  by_cases isCovered : covered.contains k
  case neg => exact .inl (List.mem_map.2 ⟨_, List.mem_filter.2 ⟨indexed, by simpa using isCovered⟩, rfl⟩)
  have dropped : ((c i).mark, k) ∈ (c i).use.marks.zipIdx.filter (covered.contains ·.2) :=
    List.mem_filter.2 ⟨indexed, isCovered⟩
  obtain ⟨t, marked⟩ := Option.isSome_iff_exists.1 (List.all_eq_true.1 exist _ dropped)
  obtain ⟨s, needed, redex⟩ := narrowed_complete valid (beq_iff_eq.1 innermost) (chain i) (chain (i + 1)).allows marked
  exact .inr ⟨s, List.mem_flatMap.2 ⟨t, List.mem_filterMap.2 ⟨_, dropped, marked⟩, needed⟩, redex⟩

/-- Reads the fields that these rules share: the number of the ADP, and the images of its variables 0, 1, … in each
instance. -/
def instanceFields : Fields (Nat × List (List Term)) :=
  return (← field "adp" nat, ← field "substitutions" (list (list term)))

/-- The rules of this folder. -/
def instances : List ProofRule := [
  ⟨"instantiation", do
    let (id, substitutions) ← instanceFields
    return .onAdps (instantiation id substitutions) instantiation_sound⟩,
  ⟨"forward_instantiation", do
    let (id, substitutions) ← instanceFields
    return .onAdps (forwardInstantiation id substitutions) forwardInstantiation_sound⟩,
  ⟨"rule_overlap", do
    let (id, substitutions) ← instanceFields
    return .onAdps (ruleOverlap id substitutions (.ofList (← field "covered" (list nat)))) ruleOverlap_sound⟩]

end Surely.Rules
