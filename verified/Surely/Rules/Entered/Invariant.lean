import Surely.Goals.Task
import Surely.Rules.Entered.Inductive
import Surely.Rules.System.Canonical
/-!
# The rule `invariant`

This is `piecewise_linear`, asked only where the invariant holds. The value of an annotated term is a
`Problem.Preranking` on the terms that are good for the demands and meet the invariant. The steps at terms that the
start reaches annotate no others.
-/
namespace Surely.Rules.Entered
open Piecewise

section Ranking
variable {I J : Piecewise} {D E : Demands} {P : Problem}

/-- The conditions make the values of annotated terms a preranking. -/
private theorem exists_preranking {strict : Adp → Bool} (same : J.flat = I.flat) (conditions : IsInductive J E P)
    (closed : D.Closed I.needs P) (demands : ∀ α ∈ P.adps, meets I J α.rule (D.onAdp α))
    (sums : ∀ α ∈ P.adps, (if strict α then sumIsStrict I J α (D.onAdp α) else sumIsWeak I J α) = true) :
    ∃ δ, P.Preranking strict (I.value true) (fun t => D.Good I.needs P t ∧ Invariant J E P t) δ := by
  obtain ⟨δ, pos, gap⟩ := Affine.exists_gap (P.adps.flatMap fun α => fallForms I J α (D.onAdp α))
  have valid := conditions.valid
  have met {u t p} (step : P.Inner u t p) (invariant : Invariant J E P t) :=
    of_meets same (valid _ (rule_mem step.allows)) (invariant.redex valid step.allows step.redex)
      (demands _ step.allows.1)
  have ofStrict {u} (allows : P.Allows u) (invariant : Invariant J E P u.redex) (isStrict : strict u.toAdp) :=
    of_sumIsStrict (d := D.onAdp u.toAdp) same (valid _ (rule_mem allows))
      (invariant.redex valid allows (Term.get?_nil _)) (closed.annotated_app allows.1)
      (by simpa [isStrict] using sums _ allows.1) fun f mem => gap f (List.mem_flatMap.2 ⟨_, allows.1, mem⟩)
  refine ⟨δ, {
    pos, nonneg := I.value_nonneg true
    kept := fun u t p step good j branch =>
      ⟨closed.kept valid u t p step good.1 j branch, good.2.step conditions step.allows step.redex branch⟩
    inner := fun u t p step good => inner_exp_le valid step good.1 (met step good.2)
    root := fun u allows good => ?_
    falls := fun u allows good isStrict =>
      (ofStrict allows good.2 isStrict).2.imp_right fun ⟨j, branch, fall, guarded⟩ =>
        ⟨j, branch, fall, fun t p step good => inner_le valid step good.1 (met step good.2) branch guarded⟩ }⟩
  by_cases isStrict : strict u.toAdp
  · exact (ofStrict allows good.2 isStrict).1
  · exact of_sumIsWeak same (valid _ (rule_mem allows)) (good.2.redex valid allows (Term.get?_nil _))
      (closed.annotated_app allows.1) (by simpa [isStrict] using sums _ allows.1)

end Ranking

/-- The least demands that follow from `sure` for each call of the start and of the branches. They are those of a
problem that annotates all these calls, if each argument that an annotated symbol needs counts as needed surely. No
proof depends on this. -/
def callDemands (N : Needs) (P : EnteredProblem) : Demands :=
  let raised : Needs := {
    of f annotated i := if annotated && N.of f true i != .nothing then max .sure (N.of f true i) else N.of f annotated i
    strongest := N.strongest
    le_strongest := N.le_strongest }
  let entry : Rule := ⟨.var 0, [(1, P.start)]⟩
  let calls := canonical (P.adps.adps.map fun α => (α.id, α.rule)) .innermost
  .least raised { calls with adps := ⟨0, entry, false, canonicalMarks P.adps.rules entry⟩ :: calls.adps }

/-- Checks conditions (1) to (3): each term that the start reaches meets the invariant. -/
def checkInductive (J : Piecewise) (D : Demands) (P : EnteredProblem) : Except String Unit := do
  require (P.adps.strategy = .innermost) "the strategy is not innermost"
  require (P.adps.adps.all (·.flag)) "an ADP is false"
  require (P.adps.adps.all (D.absorbsAdp J.needs P.adps.strategy)) "the demands are not closed"
  let roots := leftRoots P.adps.rules
  require (keepsCalls J D roots id P.start) "a call of the start term may not meet the invariant"
  requireAll P.adps.adps fun α => do
    require ((List.range α.rule.width).all fun j => keepsCalls J D roots (inDomain J α.rule) (α.rule.rhs j))
      s!"a call of rule {α.id} may not meet the invariant"
    require (meets J J α.rule (D.onAdp α)) s!"rule {α.id} may not meet the demand of the invariant"

private theorem checkInductive_sound {J : Piecewise} {D : Demands} {P : EnteredProblem}
    (valid : ∀ r ∈ P.adps.rules, r.Valid) (accepted : checkInductive J D P = .ok ()) :
    IsInductive J D P.adps ∧ ∀ s, P.Reaches s → Invariant J D P.adps s := by
  unfold checkInductive at accepted
  read_conditions at accepted
  obtain ⟨innermost, flags, closed, first, rules⟩ := accepted
  have conditions : IsInductive J D P.adps := {
    valid, innermost := of_decide_eq_true innermost, flags := List.all_eq_true.1 flags
    closed := List.all_eq_true.1 closed
    calls := fun α mem j branch => List.all_eq_true.1 (rules α mem).1 j (List.mem_range.2 branch)
    meets := fun α mem => (rules α mem).2 }
  exact ⟨conditions, fun _ => conditions.reaches first⟩

/-- The rule `invariant`: the strict ADPs lose their annotations, and the goal keeps its start. -/
def invariant (functions : List Piecewise.Claim) (invariants : List (Symbol × DecisionTree)) (strict : List Nat)
    (P : EnteredProblem) : Except String (List Task) := do
  let ids := Std.HashSet.ofList (P.adps.adps.map (·.id))
  requireAll strict fun id => require (ids.contains id) s!"there is no ADP {id}"
  let strict := Std.HashSet.ofList strict
  let I ← Piecewise.ofClaims functions
  let tests ← Piecewise.ofClaims (invariants.map fun (symbol, tree) => ⟨symbol, true, tree⟩)
  let J : Piecewise := ⟨I.flat, tests.sharp⟩
  checkInductive J (callDemands J.needs P) P
  let D ← P.adps.demands I.needs
  requireAll P.adps.adps fun α => require (meets I J α.rule (D.onAdp α)) s!"ADP {α.id} may not meet its demand"
  requireAll P.adps.adps fun α =>
    require (if strict.contains α.id then sumIsStrict I J α (D.onAdp α) else sumIsWeak I J α)
      s!"the #-sum of ADP {α.id} may rise in expectation, or is strict and may not fall"
  return [.entered ⟨(P.adps.flatten (strict.contains ·.id)).goal, P.start⟩]

/-- `invariant` is sound. -/
theorem invariant_sound {functions invariants strict} {P : EnteredProblem} {left : List Task}
    (valid : ∀ r ∈ P.adps.rules, r.Valid) (accepted : invariant functions invariants strict P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold invariant at accepted
  read_conditions at accepted
  obtain ⟨-, I, -, tests, -, _, checked, D, demands, met, sums, rfl⟩ := accepted
  obtain ⟨conditions, reaches⟩ := checkInductive_sound valid checked
  have closed := Problem.demands_closed demands
  obtain ⟨δ, ranking⟩ := exists_preranking (I := I) (J := ⟨I.flat, tests.sharp⟩)
    (strict := ((Std.HashSet.ofList strict).contains ·.id)) rfl conditions closed met sums
  refine fun ρ L covers => ranking.holds valid ?_ (rest _ (.head _) ρ _ (covers.edit _ _))
  intro h u j q t used branch marked found
  have before := (reaches _ (covers h u used)).get? (L.applies used).2.redex
  have after := before.step conditions (L.allows used) (Term.get?_nil _) branch
  rw [Term.put_nil] at after
  exact ⟨closed.created valid u j q t (L.allows used) branch marked found, after.get? found⟩

end Surely.Rules.Entered
