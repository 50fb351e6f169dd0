import Surely.Estimates.Usable
/-!
# The edges of the dependency graph

An edge must pass the test with Cap and, unless there are many rules, the test with Cap⁻¹.
-/
namespace Surely.Estimator
open Term
variable {α : Type}

/-- Beyond this many rules the graph does without Cap⁻¹, which may go through all of them for each pair. -/
def capInverseRules : Nat := 400

/-- The targets that the right side of the pair `lhs → rhs` may reach. They are indexed by their left sides, `left`. -/
def successors (W : Estimator) (left : α → Term) (targets : Index α) (lhs rhs : Term) : List α :=
  let capped := W.cap lhs rhs
  let forwards := (targets.candidates capped).filter fun a => W.normalForms.mayMeet capped lhs (left a) (left a)
  if forwards.isEmpty || capped = rhs || W.rules[capInverseRules]?.isSome then forwards
  else
    let below := W.rulesBelow lhs rhs
    forwards.filter fun a => W.normalForms.mayMeet rhs lhs (below.capInverse (left a)) (left a)

/-- The estimate has each edge that a chain takes. -/
theorem mem_successors {W : Estimator} {left : α → Term} {targets : List α} {a : α} {lhs rhs : Term} {σ τ : Nat → Term}
    (valid : W.Valid) (mem : a ∈ targets) (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (values : ∀ x ∈ rhs.vars, Normal W.reduction.normal (σ x))
    (steps : W.reduction.InnerSteps (rhs.subst σ) ((left a).subst τ))
    (nextNormal : ArgsNormal W.reduction.normal ((left a).subst τ)) :
    a ∈ W.successors left (.of left targets) lhs rhs := by
  obtain ⟨_, agree, equal⟩ := cap_complete valid normal steps
  have forwards := And.intro (Index.mem_candidates mem equal)
    (NormalForms.mayMeet_of_subst_eq equal (agree.subst_eq ▸ normal) nextNormal)
  obtain ⟨_, agree, equal⟩ := capInverse_complete (rulesBelow_steps valid normal values steps)
  have backwards := NormalForms.mayMeet_of_subst_eq equal.symm normal (agree.subst_eq ▸ nextNormal)
  simp only [successors]
  split
  · exact List.mem_filter.2 forwards
  · exact List.mem_filter.2 ⟨List.mem_filter.2 forwards, backwards⟩

end Surely.Estimator
