import Surely.Estimates.Edges
import Surely.Estimates.Problems
/-! The ADPs that may follow an annotation in a chain. -/
namespace Surely

/-- An ADP problem, indexed for the search for successors. -/
structure Successors where
  /-- The steps below the annotations. -/
  estimator : Estimator
  /-- The ADPs that have annotations. No other ADP is in an infinite chain. -/
  annotated : List Adp
  /-- These ADPs by their left sides. -/
  targets : Index Adp

/-- Indexes the problem. -/
def Problem.successors (P : Problem) : Successors :=
  let annotated := P.adps.filter (!·.marks.isEmpty)
  ⟨P.estimator, annotated, .of (·.rule.lhs) annotated⟩

/-- The ADPs with annotations whose left sides an annotation of `α` may reach. -/
def Successors.of (S : Successors) (α : Adp) (mark : Nat × Pos) : List Adp :=
  match α.marked? mark with
  | some t => S.estimator.successors (·.rule.lhs) S.targets α.rule.lhs t
  | none => S.annotated

variable {P : Problem} {c : Nat → Link}

theorem Problem.Chain.mem_annotated (chain : P.Chain c) (i : Nat) : (c i).use.toAdp ∈ P.successors.annotated :=
  List.mem_filter.2 ⟨(chain i).allows.1, by simpa using List.ne_nil_of_mem (chain i).marked⟩

/-- Each member of a chain is among the successors of the one before. -/
theorem Problem.Chain.mem_successors (chain : P.Chain c) (valid : ∀ r ∈ P.rules, r.Valid) (i : Nat) :
    (c (i + 1)).use.toAdp ∈ P.successors.of (c i).use.toAdp (c i).mark := by
  unfold Successors.of
  split
  · next t marked =>
    exact Estimator.mem_successors (valid_estimator valid) (chain.mem_annotated (i + 1)) (chain i).allows.2
      ((chain i).allows.values_normal valid (chain i).branch marked) ((chain i).steps_from marked).estimatorSteps
      (chain (i + 1)).allows.2
  · exact chain.mem_annotated (i + 1)

end Surely
