import Surely.Estimates.Problems
import Surely.Estimates.Usable
/-!
# The instances that a chain needs

Each member of an infinite chain but the first has a predecessor, and each has a successor and an annotated term that is
no normal form. Each of the three facts makes its redex an instance of a term that unification finds.
-/
namespace Surely.Instances
open Term

/-- Each annotation stands at a symbol. That is so in every goal that the rules produce. -/
def marksSymbols (P : Problem) : Bool :=
  P.adps.all fun α => α.marks.all fun mark => (α.marked? mark).any (·.root.isSome)

/-- The instances of the left side of `α` that an annotation may turn into, its own included. -/
def afterPredecessors (P : Problem) (α : Adp) : List Term :=
  let W := P.estimator
  ((P.adps.flatMap Adp.markedPairs).filter (·.2.root == α.rule.lhs.root)).filterMap fun (lhs, t) =>
    (W.normalForms.meet (W.cap lhs t) lhs α.rule.lhs α.rule.lhs).map fun μ => α.rule.lhs.subst μ.right

/-- The instances of the left side of `α` from which one of its annotations may reach an ADP with annotations. -/
def beforeSuccessors (P : Problem) (α : Adp) : List Term :=
  let W := P.estimator
  α.markedPairs.flatMap fun (lhs, t) =>
    let below := W.rulesBelow lhs t
    (P.adps.filter fun β => !β.marks.isEmpty && β.rule.lhs.root == t.root).filterMap fun β =>
      (W.normalForms.meet t lhs (below.capInverse β.rule.lhs) β.rule.lhs).map fun μ => lhs.subst μ.left

/-- The instances of `lhs` under the narrowing substitutions of `t`, from every position that is no variable. -/
def narrowed (N : NormalForms) (lhs t : Term) : List Term :=
  (prependRegarded .all t []).flatMap fun u =>
    (N.index.get.candidates u).filterMap fun r => (N.meet u lhs r.lhs r.lhs).map fun μ => lhs.subst μ.left

variable {P : Problem} {a : Link} {next : Use}

/-- The annotated term of a link, and the steps from its instance to the next redex. -/
private theorem exists_marked (valid : ∀ r ∈ P.rules, r.Valid) (symbols : marksSymbols P) (joins : P.Joins a next)
    (allows : P.Allows next) :
    ∃ t, a.use.marked? a.mark = some t ∧ (a.use.rule.lhs, t) ∈ a.use.markedPairs ∧ t.root = next.rule.lhs.root ∧
      P.estimator.reduction.InnerSteps (t.subst a.use.σ) next.redex := by
  obtain ⟨t, marked, isSymbol⟩ := (Option.any_eq_true ..).1
    (List.all_eq_true.1 (List.all_eq_true.1 symbols _ joins.allows.1) _ joins.marked)
  have steps := (joins.steps_from marked).estimatorSteps
  refine ⟨t, marked, List.mem_map_of_mem (List.mem_filterMap.2 ⟨_, joins.marked, marked⟩), ?_, steps⟩
  rw [← root_subst (Option.isSome_iff_ne_none.1 isSymbol) a.use.σ, ← steps.root_eq, Use.redex,
    root_subst (valid _ (List.mem_map_of_mem allows.1)).root]

/-- The redex of a member with a predecessor is an instance of a needed term. -/
theorem afterPredecessors_complete (valid : ∀ r ∈ P.rules, r.Valid) (symbols : marksSymbols P) (joins : P.Joins a next)
    (allows : P.Allows next) : ∃ t ∈ afterPredecessors P next.toAdp, ∃ θ, t.subst θ = next.redex := by
  obtain ⟨t, -, isPair, sameRoot, steps⟩ := exists_marked valid symbols joins allows
  obtain ⟨τ, agree, capped⟩ := Estimator.cap_complete (Problem.valid_estimator valid) joins.allows.2 steps
  obtain ⟨μ, met, θ, factors⟩ := P.estimator.normalForms.meet_complete (sLhs := a.use.rule.lhs) capped
    (agree.subst_eq ▸ joins.allows.2) allows.2
  refine ⟨next.rule.lhs.subst μ.right, List.mem_filterMap.2 ⟨(a.use.rule.lhs, t), ?_, ?_⟩, θ, factors.right _⟩
  · exact List.mem_filter.2 ⟨List.mem_flatMap.2 ⟨_, joins.allows.1, isPair⟩, beq_iff_eq.2 sameRoot⟩
  · exact Option.map_eq_some_iff.2 ⟨μ, met, rfl⟩

/-- The redex of a member whose successor has an annotation is an instance of a needed term. -/
theorem beforeSuccessors_complete (valid : ∀ r ∈ P.rules, r.Valid) (symbols : marksSymbols P) (joins : P.Joins a next)
    (allows : P.Allows next) (annotated : next.marks ≠ []) :
    ∃ t ∈ beforeSuccessors P a.use.toAdp, ∃ θ, t.subst θ = a.use.redex := by
  obtain ⟨t, marked, isPair, sameRoot, steps⟩ := exists_marked valid symbols joins allows
  obtain ⟨τ, agree, capped⟩ := Estimator.capInverse_complete <| Estimator.rulesBelow_steps
    (Problem.valid_estimator valid) joins.allows.2 (joins.allows.values_normal valid joins.branch marked) steps
  obtain ⟨μ, met, θ, factors⟩ := P.estimator.normalForms.meet_complete (tLhs := next.rule.lhs) capped.symm
    joins.allows.2 (agree.subst_eq ▸ allows.2)
  refine ⟨a.use.rule.lhs.subst μ.left, List.mem_flatMap.2 ⟨_, isPair, List.mem_filterMap.2 ⟨next.toAdp, ?_, ?_⟩⟩, θ,
    factors.left _⟩
  · exact List.mem_filter.2 ⟨allows.1, by simp [annotated, sameRoot]⟩
  · exact Option.map_eq_some_iff.2 ⟨μ, met, rfl⟩

/-- A term that leads to a redex holds one. -/
private theorem exists_redex {s t : Term} {uses : List Use} (steps : P.Steps s uses t)
    (last : ∃ u p, P.Allows u ∧ t.get? p = some u.redex) : ∃ u p, P.Allows u ∧ s.get? p = some u.redex := by
  induction steps with
  | refl => exact last
  | step _ allows _ _ _ redex ih => exact ih ⟨_, _, allows, redex⟩

private theorem mem_subterms {t : Term} {p : Pos} {f : String} {ts : List Term} (found : t.get? p = some (.app f ts)) :
    .app f ts ∈ prependRegarded .all t [] := by
  have all := (allRegarded_of_prepend (regards := .all) t (rest := []) fun _ mem => mem).1
  generalize prependRegarded .all t [] = subterms at all ⊢
  induction p generalizing t with
  | nil =>
    obtain rfl : t = .app f ts := by simpa using found
    cases all with | app here _ => exact here
  | cons i p ih =>
    obtain ⟨_, _, u, rfl, argument, inside⟩ := get?_cons.1 found
    cases all with | app _ below => exact ih inside (below i u argument rfl)

/-- Under innermost rewriting, an annotated term that leads to a redex holds one outside its variables. -/
theorem narrowed_complete (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost)
    (joins : P.Joins a next) (allows : P.Allows next) {t : Term} (marked : a.use.marked? a.mark = some t) :
    ∃ s ∈ narrowed (.of P.normal) a.use.rule.lhs t, ∃ θ, s.subst θ = a.use.redex := by
  obtain ⟨u, p, first, redex⟩ := exists_redex (joins.steps_from marked) ⟨next, [], allows, get?_nil _⟩
  have isRule : u.rule ∈ P.normal := by
    rw [Problem.normal, innermost]
    exact List.mem_map_of_mem first.1
  obtain ⟨f, ts, found, overlap⟩ | ⟨q, inside, x, -, isVar, redex⟩ := get?_subst_cases redex
  · obtain ⟨μ, met, θ, factors⟩ := (NormalForms.of P.normal).meet_complete overlap.symm joins.allows.2 first.2
    refine ⟨a.use.rule.lhs.subst μ.left,
      List.mem_flatMap.2 ⟨_, mem_subterms found, List.mem_filterMap.2 ⟨u.rule, ?_, ?_⟩⟩, θ, factors.left _⟩
    · rw [NormalForms.index_eq]
      exact Index.mem_candidates isRule overlap.symm
    · exact Option.map_eq_some_iff.2 ⟨μ, met, rfl⟩
  · have normal := joins.allows.values_normal valid joins.branch marked x (mem_vars.2 ⟨q, isVar⟩)
    exact absurd redex (normal inside _ isRule _)

end Surely.Instances
