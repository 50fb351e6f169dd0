import Surely.Estimates.Estimator
import Surely.Goals.Adp
import Surely.Goals.Pairs.Valid
/-! The estimators of ADP problems and of classical problems, and what a chain gives the estimates. -/
namespace Surely
open Term

namespace PairProblem
variable {P : PairProblem}

/-- The steps between the pairs of a chain, indexed. -/
def estimator (P : PairProblem) : Estimator := .of P.rules P.strategy P.normal

theorem reduction_estimator (P : PairProblem) : P.estimator.reduction = P.reduction := rfl

theorem Valid.estimator (valid : P.Valid) : P.estimator.Valid := ⟨valid.rules, valid.covered⟩

/-- The variables of a right side in a chain hold normal forms. -/
theorem Chain.values_normal {c : Nat → PairUse} (chain : P.Chain c) (valid : P.Valid) (i : Nat) :
    ∀ x ∈ (c i).pair.rhs.vars, Normal P.reduction.normal ((c i).σ x) := fun _ occurs =>
  (mem_vars.1 occurs).elim fun _ => (valid.pairs _ (chain.mem i)).normal (chain.normal i)

end PairProblem

/-- The annotated subterm. A goal that the rules produce has it for each annotation. -/
def Adp.marked? (α : Adp) (mark : Nat × Pos) : Option Term := (α.rule.rhs mark.1).get? mark.2

/-- The left side and the annotated subterm, for each annotation. -/
def Adp.markedPairs (α : Adp) : List (Term × Term) := (α.marks.filterMap α.marked?).map (α.rule.lhs, ·)

namespace Problem
variable {P : Problem} {u : Use}

/-- The steps below the annotations, indexed: the ADPs with the flag `true`, under the normal forms of all ADPs. -/
def estimator (P : Problem) : Estimator :=
  .of ((P.adps.filter (·.flag)).map fun α => (α.id, α.rule)) P.strategy P.rules

theorem normal_estimator (P : Problem) : P.estimator.reduction.normal = P.normal := rfl

theorem mem_estimator {α : Adp} (mem : α ∈ P.adps) (flag : α.flag) : (α.id, α.rule) ∈ P.estimator.rules :=
  List.mem_map.2 ⟨α, List.mem_filter.2 ⟨mem, flag⟩, rfl⟩

theorem valid_estimator (valid : ∀ r ∈ P.rules, r.Valid) : P.estimator.Valid := by
  have subset : P.estimator.reduction.rules ⊆ P.rules := fun r mem => by
    obtain ⟨_, entry, rfl⟩ := List.mem_map.1 mem
    obtain ⟨α, flagged, rfl⟩ := List.mem_map.1 entry
    exact List.mem_map.2 ⟨α, (List.mem_filter.1 flagged).1, rfl⟩
  refine ⟨fun r mem => valid r (subset mem), fun innermost : P.strategy = .innermost => ?_⟩
  rwa [normal_estimator, normal, innermost]

/-- A step of a true ADP below the root is a step of the estimator. -/
theorem Allows.estimatorStep (allows : P.Allows u) (flag : u.flag) {j : Nat} (branch : j < u.rule.width) {t : Term}
    {p : Pos} (below : p ≠ []) (redex : t.get? p = some u.redex) :
    P.estimator.reduction.InnerStep t (t.put p (u.out j)) :=
  (Reduction.Step.root (Estimator.mem_reduction (mem_estimator allows.1 flag)) branch allows.2).put_inner redex below

theorem Steps.estimatorSteps {s t : Term} {uses : List Use} (steps : P.Steps s uses t) :
    P.estimator.reduction.InnerSteps s t := by
  induction steps with
  | refl => exact .refl
  | step _ allows flag branch below redex ih => exact .tail ih (allows.estimatorStep flag branch below redex)

/-- The variables of an annotated subterm hold normal forms. -/
theorem Allows.values_normal (allows : P.Allows u) (valid : ∀ r ∈ P.rules, r.Valid) {mark : Nat × Pos} {t : Term}
    (branch : mark.1 < u.rule.width) (marked : u.marked? mark = some t) : ∀ x ∈ t.vars, Normal P.normal (u.σ x) :=
  fun _ occurs => (mem_vars.1 (vars_subset_of_get? marked occurs)).elim fun _ =>
    (valid _ (List.mem_map_of_mem allows.1)).normal allows.2 branch

/-- The steps of a link start at the instance of its annotated subterm. -/
theorem Joins.steps_from {a : Link} {t : Term} (joins : P.Joins a u) (marked : a.use.marked? a.mark = some t) :
    P.Steps (t.subst a.use.σ) a.inner u.redex := by
  obtain ⟨_, start, steps⟩ := joins.steps
  exact Option.some.inj (start.symm.trans (get?_subst marked _)) ▸ steps

end Problem
end Surely
