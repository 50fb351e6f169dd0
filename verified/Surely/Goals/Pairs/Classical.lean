import Surely.Goals.Adp
import Surely.Goals.Pairs
/-!
# The classical problem of an ADP problem

`(dp(P), np(P))` has a pair for each annotation, and the true ADPs as its rules. The chain of a lineage is one of its
chains, and need not be minimal.
-/
namespace Surely

/-- The number of an ADP, and the index of one of its annotations. -/
abbrev AnnotationName := Nat × Nat

/-- The pair of an annotation. It has a meaning only if the position exists. -/
def Adp.pairAt (α : Adp) (mark : Nat × Pos) : Pair :=
  ⟨α.rule.lhs, ((α.rule.rhs mark.1).get? mark.2).getD (.var 0)⟩

namespace Problem

/-- Each annotation with its pair, ordered by ADP and then by index. -/
def namedPairs (P : Problem) : List (AnnotationName × Pair) :=
  P.adps.flatMap fun α => α.marks.zipIdx.map fun mark => ((α.id, mark.2), α.pairAt mark.1)

/-- Whether each annotation is at a position of its branch. -/
def marksExist (P : Problem) : Bool :=
  P.adps.all fun α => α.marks.all fun mark => ((α.rule.rhs mark.1).get? mark.2).isSome

/-- `(dp(P), np(P))`. Pair `i` is that of annotation `i`, and all ADPs define the normal forms. -/
def classical (P : Problem) : PairProblem where
  pairs := P.namedPairs.zipIdx.map fun entry => (entry.2, entry.1.2)
  rules := (P.adps.filter (·.flag)).map fun α => (α.id, α.rule)
  strategy := P.strategy
  normal := P.rules
  minimal := false

variable {P : Problem}

theorem Steps.classical {s t : Term} {uses : List Use} (steps : P.Steps s uses t) :
    P.classical.reduction.InnerSteps s t := by
  induction steps with
  | refl => exact .refl
  | @step _ _ u _ _ _ allows flag branch below redex ih =>
    have mem : u.rule ∈ P.classical.reduction.rules :=
      List.mem_map.2 ⟨_, List.mem_map.2 ⟨_, List.mem_filter.2 ⟨allows.1, flag⟩, rfl⟩, rfl⟩
    exact ih.tail ((Reduction.Step.root mem branch allows.2).put_inner redex below)

/-- A chain of annotations is a chain of their pairs. -/
theorem Chain.classical {c : Nat → Link} (chain : P.Chain c) (exist : P.marksExist) :
    ∃ d, P.classical.Chain d ∧ ∀ i, ∃ index, (c i).use.marks[index]? = some (c i).mark ∧
      P.namedPairs[(d i).id]? = some (((c i).use.id, index), (d i).pair) := by
  have numbered : ∀ i, ∃ id index : Nat, (c i).use.marks[index]? = some (c i).mark ∧
      P.namedPairs[id]? = some (((c i).use.id, index), (c i).use.pairAt (c i).mark) := fun i => by
    obtain ⟨index, mark⟩ := List.getElem?_of_mem (chain i).marked
    obtain ⟨id, named⟩ := List.getElem?_of_mem (l := P.namedPairs) <| List.mem_flatMap.2
      ⟨_, (chain i).allows.1, List.mem_map.2 ⟨(_, index), List.mem_zipIdx_iff_getElem?.2 mark, rfl⟩⟩
    exact ⟨id, index, mark, named⟩
  obtain ⟨id, numbered⟩ := Classical.axiomOfChoice numbered
  refine ⟨fun i => ⟨id i, (c i).use.pairAt (c i).mark, (c i).use.σ⟩, ?_, numbered⟩
  refine ⟨fun i => ?_, fun i => (chain i).allows.2, fun i => ?_, fun minimal => nomatch minimal⟩
  · obtain ⟨index, -, named⟩ := numbered i
    exact List.mem_map.2 ⟨(_, id i), List.mem_zipIdx_iff_getElem?.2 named, rfl⟩
  · obtain ⟨call, get⟩ := Option.isSome_iff_exists.1 <|
      List.all_eq_true.1 (List.all_eq_true.1 exist _ (chain i).allows.1) _ (chain i).marked
    obtain ⟨t, instantiated, steps⟩ := (chain i).steps
    obtain rfl := Option.some.inj ((Term.get?_subst get _).symm.trans instantiated)
    simpa [PairUse.rhs, PairUse.lhs, Adp.pairAt, get, Use.redex] using steps.classical

end Problem
end Surely
