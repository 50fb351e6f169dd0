import Std.Data.HashSet
import Surely.Goals.Adp
import Surely.Terms.Walks
/-! The canonical ADPs of a system: each defined symbol of a right side is annotated, and each flag is true. -/
namespace Surely
open Term

/-- The root of `t` is that of a left side. -/
def defined (R : List Rule) (t : Term) : Bool := R.any (·.lhs.root == t.root)

/-- The positions of the defined symbols, by branch and then in preorder. -/
def canonicalMarks (R : List Rule) (r : Rule) : List (Nat × Pos) :=
  (List.range r.width).flatMap fun j =>
    ((r.rhs j).positions.filter fun q => ((r.rhs j).get? q).any (defined R)).map (j, ·)

theorem mem_canonicalMarks_iff {R : List Rule} {r : Rule} {j : Nat} {q : Pos} (lt : j < r.width) :
    (j, q) ∈ canonicalMarks R r ↔ ∃ t, (r.rhs j).get? q = some t ∧ defined R t := by
  simpa [canonicalMarks, lt, Option.any_eq_true] using fun t call _ => mem_positions (t := r.rhs j) (u := t) call

theorem mem_canonicalMarks {R : List Rule} {r : Rule} {j : Nat} {q : Pos} {t : Term} (lt : j < r.width)
    (call : (r.rhs j).get? q = some t) (isDefined : defined R t) : (j, q) ∈ canonicalMarks R r :=
  (mem_canonicalMarks_iff lt).2 ⟨t, call, isDefined⟩

/-- The canonical ADP problem. Each ADP has the number of its rule. -/
def canonical (R : List (Nat × Rule)) (strategy : Strategy) : Problem :=
  ⟨R.map fun r => ⟨r.1, r.2, true, canonicalMarks (R.map (·.2)) r.2⟩, strategy⟩

theorem canonical_rules (R : List (Nat × Rule)) (strategy : Strategy) :
    (canonical R strategy).rules = R.map (·.2) := by
  simp [canonical, Problem.rules]

theorem canonical_annotated (R : List (Nat × Rule)) (strategy : Strategy) :
    ∀ α ∈ (canonical R strategy).adps, α.flag ∧ α.marks = canonicalMarks (canonical R strategy).rules α.rule :=
  List.forall_mem_map.2 fun _ _ => ⟨rfl, by rw [canonical_rules]⟩

/-! ## In linear time -/

/-- The roots of the left sides. -/
def leftRoots (R : List Rule) : Std.HashSet (Option (String × Nat)) := .ofList (R.map (·.lhs.root))

theorem contains_leftRoots {R : List Rule} {f : Option (String × Nat)} :
    (leftRoots R).contains f ↔ ∃ r ∈ R, r.lhs.root = f := by
  simp [leftRoots]

/-- `canonical`, with the defined symbols in a hash set. Compiled code runs this in its place. -/
def canonicalByWalk (R : List (Nat × Rule)) (strategy : Strategy) : Problem :=
  let roots := leftRoots (R.map (·.2))
  let marks (r : Rule) :=
    (List.range r.width).flatMap fun j => ((r.rhs j).positionsWhere (roots.contains ·.root)).map (j, ·)
  ⟨R.map fun r => ⟨r.1, r.2, true, marks r.2⟩, strategy⟩

@[csimp] theorem canonical_eq_canonicalByWalk : @canonical = @canonicalByWalk := by
  funext R strategy
  have same (R : List Rule) (t : Term) : (leftRoots R).contains t.root = defined R t := by
    rw [Bool.eq_iff_iff, contains_leftRoots]; simp [defined]
  simp only [canonical, canonicalByWalk, canonicalMarks, positionsWhere_eq_filter, same]

end Surely
