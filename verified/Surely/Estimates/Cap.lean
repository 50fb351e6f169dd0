import Surely.Estimates.Estimator
import Surely.Estimates.Pruning
/-!
# Cap and Cap⁻¹

What stays of a term when rules are applied below its root, forwards or backwards.

A subterm can lose its root only by a first step at its root. Until then its own Cap matches it, so that Cap meets the
left side of the rule. Backwards, the last step at the root leaves an instance of a right side that Cap⁻¹ matches.
-/
namespace Surely
open Term

namespace Reduction
variable {E : Reduction} {s u : Term} {f : String} {ts : List Term} {σ : Nat → Term}

/-- A sequence of steps stays below the root, or has a first step at the root. -/
theorem Steps.inner_or_first_redex (steps : E.Steps s u) : E.InnerSteps s u ∨
    ∃ r ∈ E.rules, ∃ τ, E.InnerSteps s (r.lhs.subst τ) ∧ ArgsNormal E.normal (r.lhs.subst τ) := by
  induction steps with
  | refl => exact .inl .refl
  | tail _ step ih =>
    refine ih.elim (fun before => ?_) .inr
    cases step with
    | root mem _ normal => exact .inr ⟨_, mem, _, before, normal⟩
    | arg get step => exact .inl (.tail before (.arg get step))

/-- A sequence of steps stays below the root, or has a last step at the root. -/
theorem Steps.inner_or_last_result (steps : E.Steps s u) : E.InnerSteps s u ∨
    ∃ r ∈ E.rules, ∃ j < r.width, ∃ τ, E.InnerSteps ((r.rhs j).subst τ) u := by
  induction steps with
  | refl => exact .inl .refl
  | tail _ step ih =>
    cases step with
    | root mem branch _ => exact .inr ⟨_, mem, _, branch, _, .refl⟩
    | arg get step =>
      obtain before | ⟨r, mem, j, branch, τ, before⟩ := ih
      · exact .inl (.tail before (.arg get step))
      · exact .inr ⟨r, mem, j, branch, τ, .tail before (.arg get step)⟩

theorem InnerSteps.pointwise_from (steps : E.InnerSteps ((app f ts).subst σ) u) :
    ∃ us, u = app f us ∧ Pointwise (fun t u => E.Steps (t.subst σ) u) ts us := by
  obtain ⟨us, rfl, length, each⟩ := innerSteps_iff.1 (app_subst f ts σ ▸ steps)
  exact ⟨us, rfl, by simpa using length, fun i a b get => each i _ b (by simp [get])⟩

theorem InnerSteps.pointwise_to (steps : E.InnerSteps u ((app f ts).subst σ)) :
    ∃ us, u = app f us ∧ Pointwise (fun t u => E.Steps u (t.subst σ)) ts us := by
  rw [app_subst] at steps
  cases u with
  | var x => cases steps.of_var
  | app g us =>
    obtain ⟨_, ⟨⟩, length, each⟩ := innerSteps_iff.1 steps
    exact ⟨us, rfl, by simpa using length.symm, fun i a b get other => each i b _ other (by simp [get])⟩

end Reduction

namespace Estimator
variable {W : Estimator} {lhs t u pattern : Term} {σ τ : Nat → Term} {entry : Nat × Rule}

/-- A rule may apply to an instance of `pattern` under which `lhs` has normal arguments. -/
def mayApply (W : Estimator) (lhs pattern : Term) (entry : Nat × Rule) : Bool :=
  W.normalForms.mayMeet pattern lhs entry.2.lhs entry.2.lhs

private theorem mayApply_of_matches (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) (mem : entry ∈ W.rules)
    (redex : MatchesFixing lhs.varBound σ pattern (entry.2.lhs.subst τ))
    (innermost : ArgsNormal W.reduction.normal (entry.2.lhs.subst τ)) :
    entry ∈ W.candidates pattern ∧ W.mayApply lhs pattern entry :=
  have ⟨_, agree, equal⟩ := redex
  ⟨mem_candidates mem equal, NormalForms.mayMeet_of_subst_eq equal (agree.subst_eq ▸ normal) innermost⟩

/-- The test of Cap. A variable stays only if it is among those that hold normal forms. -/
def mayChange (W : Estimator) (lhs : Term) (normalVars : List Nat) : Term → Bool
  | .var x => !normalVars.contains x
  | pattern => (W.candidates pattern).any (W.mayApply lhs pattern)

/-- The variables that hold normal forms whenever the left side has normal arguments. -/
def normalVars (W : Estimator) (lhs : Term) : List Nat :=
  if W.strategy = .innermost then lhs.args.flatMap vars else []

/-- Cap: a term that matches all that steps below the root can turn an instance of `t` into. `lhs` is the left side of
the pair or rule of `t`, and the fresh variables start at `lhs.varBound`. For full rewriting, this includes Ren. -/
def cap (W : Estimator) (lhs t : Term) : Term := prune (W.mayChange lhs (W.normalVars lhs)) lhs.varBound t

private theorem of_mem_normalVars (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) {x : Nat}
    (mem : x ∈ W.normalVars lhs) : W.strategy = .innermost ∧ x ∈ lhs.vars ∧ Normal W.reduction.normal (σ x) := by
  obtain ⟨innermost, mem⟩ := List.mem_ite_nil_right.1 mem
  cases lhs with
  | var => contradiction
  | app f ls =>
    have occurs : x ∈ (app f ls).vars := vars_app f ls ▸ mem
    obtain ⟨p, get⟩ := mem_vars.1 occurs
    exact ⟨innermost, occurs, normal.get? (p := p) (by rintro rfl; simp at get) (by simpa using get?_subst get σ)⟩

/-- Cap matches each term that an instance of `t` reaches below the root, and the matcher keeps the values of the
variables of `lhs`. -/
theorem cap_complete (valid : W.Valid) (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (steps : W.reduction.InnerSteps (t.subst σ) u) :
    ∃ τ, AgreeBelow lhs.varBound τ σ ∧ (W.cap lhs t).subst τ = u := by
  refine prune_complete (Related := fun t u => W.reduction.Steps (t.subst σ) u) ⟨?_, ?_⟩
    fun f ts same => (same ▸ steps).pointwise_from
  · intro x u stays steps
    obtain ⟨innermost, occurs, value⟩ := of_mem_normalVars normal (x := x) (by simpa [mayChange] using stays)
    exact ⟨lt_varBound occurs, Reduction.Steps.eq_of_normal (var_subst x σ ▸ steps) (valid.covered innermost) value⟩
  · intro f ts pruned u stays steps pruning
    obtain inner | ⟨r, isRule, τ, before, innermost⟩ := steps.inner_or_first_redex
    · exact inner.pointwise_from
    obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
    obtain ⟨vs, redex, arguments⟩ := before.pointwise_from
    obtain ⟨candidate, applies⟩ := mayApply_of_matches normal mem (redex ▸ pruning vs arguments) innermost
    exact absurd applies (List.any_eq_false.1 stays entry candidate)

/-- The rules that may take the first step at the root of an instance of `t`, a term that goes with `lhs`. -/
def rulesAt (W : Estimator) (lhs t : Term) : List (Nat × Rule) :=
  if t.root.isSome && (W.withRoot t.root).isEmpty then []
  else
    let capped := W.cap lhs t
    (W.candidates capped).filter (W.mayApply lhs capped)

/-- The first step at the root of an instance of `t` is with a rule that has the root of `t`. -/
theorem root_eq_of_innerSteps (valid : W.Valid) (symbol : t.root ≠ none) (mem : entry ∈ W.rules)
    (steps : W.reduction.InnerSteps (t.subst σ) (entry.2.lhs.subst τ)) : entry.2.lhs.root = t.root := by
  rw [← root_subst (valid.rules _ (mem_reduction mem)).root τ, steps.root_eq, root_subst symbol]

theorem mem_rulesAt (valid : W.Valid) (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) (mem : entry ∈ W.rules)
    (steps : W.reduction.InnerSteps (t.subst σ) (entry.2.lhs.subst τ))
    (innermost : ArgsNormal W.reduction.normal (entry.2.lhs.subst τ)) : entry ∈ W.rulesAt lhs t := by
  rw [rulesAt, if_neg]
  · exact List.mem_filter.2 (mayApply_of_matches normal mem (cap_complete valid normal steps) innermost)
  · simp only [Bool.and_eq_true, Option.isSome_iff_ne_none, List.isEmpty_iff, not_and]
    exact fun symbol => List.ne_nil_of_mem (mem_withRoot.2 ⟨mem, root_eq_of_innerSteps valid symbol mem steps⟩)

/-- The test of Cap⁻¹: an instance of the term may be the result of a step at the root. -/
def mayResult (W : Estimator) : Term → Bool
  | .var _ => true
  | pattern => (W.rightSides.get.candidates pattern).any (mayOverlap pattern)

/-- Cap⁻¹ with Ren: a term that matches all that steps below the root can turn into an instance of `lhs`. It shares no
variable with `lhs`. -/
def capInverse (W : Estimator) (lhs : Term) : Term := prune W.mayResult lhs.varBound lhs

/-- Cap⁻¹ matches each term that reaches an instance of `lhs` below the root, and the matcher keeps the values of the
variables of `lhs`. -/
theorem capInverse_complete (steps : W.reduction.InnerSteps u (lhs.subst σ)) :
    ∃ τ, AgreeBelow lhs.varBound τ σ ∧ (W.capInverse lhs).subst τ = u := by
  refine prune_complete (Related := fun t u => W.reduction.Steps u (t.subst σ)) ⟨by simp [mayResult], ?_⟩
    fun f ts same => (same ▸ steps).pointwise_to
  intro f ts pruned u stays steps pruning
  obtain inner | ⟨r, isRule, j, branch, τ, after⟩ := steps.inner_or_last_result
  · exact inner.pointwise_to
  obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
  obtain ⟨vs, result, arguments⟩ := after.pointwise_to
  obtain ⟨_, -, equal⟩ := result ▸ pruning vs arguments
  refine absurd (mayOverlap_of_subst_eq equal) (List.any_eq_false.1 stays _ ?_)
  rw [W.rightSides_eq]
  exact Index.mem_candidates (term := id) (List.mem_flatMap.2 ⟨entry, mem, Rule.rhs_mem_branches branch⟩) equal

end Estimator
end Surely
