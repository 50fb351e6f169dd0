import Surely.Goals.System
import Surely.Terms.Walks
/-!
# The test for valid rules

`Rule.valid` speaks of positions and of branches by their numbers. Compiled code runs an equal test in its place, which
walks each side once. Both are in this file, so that no module can import the slow one alone.
-/
namespace Surely
open Term

/-- Tests `Rule.Valid`. -/
def Rule.valid (r : Rule) : Bool :=
  sum r.width r.prob == 1 && r.lhs.root.isSome && (List.range r.width).all fun j =>
    0 < r.prob j && (r.rhs j).all fun _ u => u.var?.all fun x => !(r.lhs.occurrences x).isEmpty

theorem Rule.of_valid {r : Rule} (test : r.valid) : r.Valid := by
  simp only [valid, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq, decide_eq_true_eq] at test
  obtain ⟨⟨sum_eq, root⟩, branches⟩ := test
  refine ⟨fun j lt => (branches j lt).1, sum_eq, Option.isSome_iff_ne_none.1 root, fun j lt q x right => ?_⟩
  have occurs : r.lhs.occurrences x ≠ [] := by simpa [Term.var?] using Term.of_all (branches j lt).2 right
  exact (List.exists_mem_of_ne_nil _ occurs).imp fun _ => Term.mem_occurrences.1

/-- A statement about each branch of a rule, by number or as a member of the list. -/
theorem Rule.forall_branch_iff {r : Rule} {P : Rat → Term → Prop} :
    (∀ j < r.width, P (r.prob j) (r.rhs j)) ↔ ∀ b ∈ r.branches, P b.1 b.2 := by
  rw [List.forall_mem_iff_forall_getElem]
  exact forall_congr' fun j => forall_congr' fun lt : j < r.branches.length => by simp [prob, rhs, lt]

theorem Rule.sum_prob_eq_foldl (r : Rule) : sum r.width r.prob = r.branches.foldl (· + ·.1) 0 := by
  suffices ∀ n ≤ r.branches.length, sum n r.prob = (r.branches.take n).foldl (· + ·.1) 0 by
    simpa [width] using this _ (Nat.le_refl _)
  intro n le
  induction n with
  | zero => rfl
  | succ n ih =>
    rw [sum, ih (by omega), List.take_succ_eq_append_getElem le, List.foldl_append]
    simp [prob, show n < r.branches.length from le]

/-- `Rule.valid`, in one walk over each side. -/
def Rule.validByWalk (r : Rule) : Bool :=
  let bound := r.lhs.vars
  (match r.branches with
    | [(p, _)] => p == 1
    | branches => branches.foldl (· + ·.1) (0 : Rat) == 1) &&
  r.lhs.root.isSome && r.branches.all fun b => 0 < b.1 && b.2.vars.all bound.contains

@[csimp] theorem Rule.valid_eq_validByWalk : @Rule.valid = @Rule.validByWalk := by
  funext r
  have bound (t : Term) : (t.all fun _ u => u.var?.all fun x => !(r.lhs.occurrences x).isEmpty) =
      t.vars.all r.lhs.vars.contains := by
    have occurs (x : Nat) : (!(r.lhs.occurrences x).isEmpty) = r.lhs.vars.contains x := by
      rw [Bool.eq_iff_iff, List.contains_iff_mem, ← List.count_pos_iff, ← length_occurrences]
      simp [List.length_pos_iff]
    simp only [occurs]
    refine Bool.eq_iff_iff.2
      ⟨fun all => List.all_eq_true.2 fun x mem => ?_, fun all => List.all_eq_true.2 fun p _ => ?_⟩
    · obtain ⟨p, found⟩ := mem_vars.1 mem
      simpa [var?] using of_all all found
    · match found : t.get? p with
      | none | some (app ..) => rfl
      | some (var x) => exact List.all_eq_true.1 all x (mem_vars.2 ⟨p, found⟩)
  simp only [valid, validByWalk, bound, sum_prob_eq_foldl]
  congr 1
  · split <;> simp [Rat.zero_add, *]
  · rw [Bool.eq_iff_iff, List.all_eq_true, List.all_eq_true]
    simp only [List.mem_range]
    exact forall_branch_iff (P := fun p t => (0 < p && t.vars.all r.lhs.vars.contains) = true)

end Surely
