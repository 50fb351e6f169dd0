import Surely.Certificate.Decode
import Surely.Rules.Rewriting.Confined
/-! The tests that the rules `rewriting` and `pair_rewriting` make on terms and on usable rules. -/
namespace Surely.EarlyStep
open Term
variable {U : List Rule}

/-- What is left of a budget after one unit for each subterm. It is 0 if the term is deeper than `depth`. -/
private def budgetAfter : (depth budget : Nat) → Term → Nat
  | 0, _, _ | _, 0, _ => 0
  | depth + 1, budget + 1, t => t.args.foldl (budgetAfter depth) budget

/-- The term is no larger and no deeper than one in a certificate may be. A rule that copies can double its size. -/
def withinLimits (t : Term) : Bool := 0 < budgetAfter Decode.maxDepth (Decode.maxTermSize + 1) t

/-- The rules overlap at most at the root, and `harmless` holds of each two that may do so, the earlier one first. -/
def onlyRootOverlaps (U : List Rule) (harmless : Rule → Rule → Bool) : Bool :=
  let index := Index.of (·.1.lhs) U.zipIdx
  U.zipIdx.all fun (outer, i) => outer.lhs.all fun p pattern => pattern.root.isNone ||
    (index.candidates pattern).all fun (inner, j) =>
      if p.isEmpty then j ≤ i || harmless outer inner else !pattern.mayOverlap inner.lhs

theorem of_onlyRootOverlaps {harmless : Rule → Rule → Bool} (test : onlyRootOverlaps U harmless)
    (valid : ∀ r ∈ U, r.Valid) {r r' : Rule} (mem : r ∈ U) (mem' : r' ∈ U) {p : Pos} {u : Term} {σ σ' : Nat → Term}
    (pattern : r.lhs.get? p = some u) (symbol : u.root ≠ none) (overlap : u.subst σ = r'.lhs.subst σ') :
    p = [] ∧ u = r.lhs ∧ (r = r' ∨ harmless r r' ∨ harmless r' r) := by
  have tested {r r' : Rule} {i j : Nat} {p : Pos} {u : Term} {σ σ' : Nat → Term} (outer : U[i]? = some r)
      (inner : U[j]? = some r') (pattern : r.lhs.get? p = some u) (symbol : u.root ≠ none)
      (overlap : u.subst σ = r'.lhs.subst σ') : p = [] ∧ (j ≤ i ∨ harmless r r') := by
    have here := of_all (List.all_eq_true.1 test (r, i) (List.mem_zipIdx_iff_getElem?.2 outer)) pattern
    have candidate := List.all_eq_true.1 ((Bool.or_eq_true_iff.1 here).resolve_left (by simpa using symbol)) (r', j)
      (Index.mem_candidates (List.mem_zipIdx_iff_getElem?.2 inner) overlap)
    simpa [mayOverlap_of_subst_eq overlap] using candidate
  obtain ⟨i, outer⟩ := List.getElem?_of_mem mem
  obtain ⟨j, inner⟩ := List.getElem?_of_mem mem'
  obtain ⟨rfl, forth⟩ := tested outer inner pattern symbol overlap
  obtain rfl : r.lhs = u := by simpa using pattern
  obtain ⟨-, back⟩ := tested inner outer (get?_nil _) (valid r' mem').root overlap.symm
  refine ⟨rfl, rfl, forth.elim (fun le => back.imp (fun ge => ?_) .inr) fun forth => .inr (.inl forth)⟩
  exact Option.some.inj (outer.symm.trans (Nat.le_antisymm le ge ▸ inner))

/-- Tests `Rule.Specialises`. -/
def specialises (r general : Rule) : Bool :=
  (general.lhs.match? r.lhs).any fun δ => general.branches.map (fun b => (b.1, b.2.subst δ)) == r.branches

theorem of_specialises {r general : Rule} (test : specialises r general) : r.Specialises general := by
  obtain ⟨δ, matched, same⟩ := (Option.any_eq_true ..).1 test
  have lhs := (subst_of_match? matched).symm
  have branches := (beq_iff_eq.1 same).symm
  refine ⟨by simp [Rule.width, branches], funext fun j => ?_, δ, lhs, fun j => ?_⟩ <;>
    cases found : general.branches[j]? <;> simp [Rule.prob, Rule.rhs, branches, found, lhs]

/-- Leaves out each rule that is an instance of one with a lower number. -/
def withoutInstances (rules : List (Nat × Rule)) : List (Nat × Rule) :=
  let index := Index.of (·.2.lhs) rules
  rules.filter fun entry =>
    !(index.candidates entry.2.lhs).any fun other => other.1 < entry.1 && specialises entry.2 other.2

theorem withoutInstances_subset (rules : List (Nat × Rule)) : withoutInstances rules ⊆ rules :=
  List.filter_sublist.subset

theorem exists_general {rules : List (Nat × Rule)} {entry : Nat × Rule} (mem : entry ∈ rules) :
    ∃ general ∈ (withoutInstances rules).map (·.2), entry.2.Specialises general := by
  induction number : entry.1 using Nat.strongRecOn generalizing entry with
  | _ n ih =>
    by_cases kept : entry ∈ withoutInstances rules
    · exact ⟨_, List.mem_map_of_mem kept, .refl _⟩
    simp only [withoutInstances, List.mem_filter, mem, true_and, Bool.not_eq_true', Bool.not_eq_false,
      List.any_eq_true, Bool.and_eq_true, decide_eq_true_eq] at kept
    obtain ⟨other, candidate, earlier, special⟩ := kept
    exact (ih _ (number ▸ earlier) (Index.mem_of_mem_candidates candidate) rfl).imp fun _ found =>
      ⟨found.1, (of_specialises special).trans found.2⟩

theorem mem_of_lookup {rules : List (Nat × Rule)} {id : Nat} {r : Rule} (found : rules.lookup id = some r) :
    r ∈ rules.map (·.2) := by
  obtain ⟨_, _, split, -⟩ := List.lookup_eq_some_iff.1 found
  simp [split]

end Surely.EarlyStep
