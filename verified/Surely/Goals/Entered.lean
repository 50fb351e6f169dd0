import Surely.Goals.Adp
import Surely.Goals.Reachable
/-!
# ADP problems with a start

The claim is that of the ADP problem, but only for the labellings whose steps are at terms that the start reaches. A
subgoal shares the run and the nodes that are read as steps, so it keeps the start.
-/
namespace Surely

/-- An ADP problem that is entered only from the instances of a term. -/
structure EnteredProblem where
  /-- The ADPs. -/
  adps : Problem
  /-- The start term. Its variables stand for data. -/
  start : Term

namespace EnteredProblem

/-- Some run from an instance of the start has the term. Flags and annotations play no part in this. -/
abbrev Reaches (P : EnteredProblem) : Term → Prop := Reachable P.adps.rules P.adps.strategy (.instances P.start)

/-- Each node that is read as a step has a term that the start reaches. -/
def Covers (P : EnteredProblem) {ρ : Run} (L : Labelling ρ P.adps) : Prop :=
  ∀ h u, L.use h = some u → P.Reaches (ρ.term h)

/-- Among the terms that the start reaches, almost no path has an infinite lineage. -/
def Holds (P : EnteredProblem) : Prop :=
  ∀ (ρ : Run) (L : Labelling ρ P.adps), P.Covers L → ρ.tree.AE fun ω => ¬ ∃ x, L.Lineage ω x

/-- The goal has an annotation. -/
def isOpen (P : EnteredProblem) : Bool := P.adps.adps.any (!·.marks.isEmpty)

variable {P : EnteredProblem}

/-- What holds from all terms holds from the start. -/
theorem holds_of_adps (holds : P.adps.Holds) : P.Holds := fun ρ L _ => holds ρ L

theorem holds_of_closed (closed : ¬ P.isOpen) : P.Holds :=
  holds_of_adps (Problem.holds_of_flat (by simpa [isOpen] using closed))

/-- A subgoal with other flags and annotations keeps the start. -/
theorem Covers.edit {ρ : Run} {L : Labelling ρ P.adps} (covers : P.Covers L) (flag : Adp → Bool)
    (marks : Adp → List (Nat × Pos)) :
    Covers ⟨(P.adps.edit flag marks).goal, P.start⟩ (L.translate (P.adps.edit flag marks)) := by
  intro h _ mapped
  obtain ⟨u, used, -⟩ := Option.map_eq_some_iff.1 mapped
  simpa [Reaches, Problem.edit, Problem.rules, Function.comp_def] using covers h u used

end EnteredProblem
end Surely
