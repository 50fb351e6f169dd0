import Surely.Rules.Wide.PiecewiseLinear
import Surely.Terms.Variables
/-!
# Piecewise-linear regions

A region meets (1) to (3) of `piecewise_linear`, and gives each annotated term a value of at least 1. Further tests show
that the function of a symbol is above its arguments.
-/
namespace Surely.Piecewise
open Term
variable (I : Piecewise)

/-- The function of the symbol is at least each of the forms. -/
def isAbove (f : Symbol) (annotated : Bool) (forms : List Affine) : Bool :=
  (I.symbolic annotated (app f.1 ((List.range f.2).map var))).all fun R value =>
    forms.all fun g => R.implies (value - g)

/-- The function of the symbol exceeds each argument by the margin. The first test refuses a missing function before
anything is built for its arguments. -/
def exceedsArguments (f : Symbol) (annotated : Bool) (margin : Rat) : Bool :=
  f.2 == 0 || ((I.function f annotated).needs.length == f.2 &&
    I.isAbove f annotated ((List.range f.2).map (.shifted · margin)))

/-- Tests that the functions are a region for the problem. -/
def requireRegion (P : Problem) : Except String Unit := do
  let D ← P.demands I.needs
  requireAll P.adps fun α => do
    require (I.meets α.rule (D.onAdp α)) s!"ADP {α.id} may not meet its demand"
    require (I.sumIsWeak α) s!"the #-sum of ADP {α.id} may rise in expectation"
  let roots := Std.HashSet.ofList (P.adps.flatMap fun α => α.marks.filterMap fun (j, q) => (α.rule.rhs j).rootAt q)
  requireAll roots.toList fun g => require (I.isAbove g true [⟨1, []⟩]) s!"the function of {g.1.quote} may be below 1"

variable {I} {f : String} {ts : List Term} {annotated : Bool}

theorem of_isAbove {forms : List Affine} {g : Affine} (test : I.isAbove (f, ts.length) annotated forms)
    (mem : g ∈ forms) : g.eval (I.point (substOfList ts)) ≤ I.value annotated (app f ts) := by
  have generic : (app f ((List.range ts.length).map var)).subst (substOfList ts) = app f ts := by
    rw [app_subst]
    exact congrArg _ (List.ext_getElem (by simp) fun i _ lt => by simp [substOfList, lt])
  obtain ⟨R, value, inside, computed, tested⟩ :=
    (I.computes_symbolic (substOfList ts) (fun _ => by simp [root])).of_all test
  have above := inside.of_implies (List.all_eq_true.1 tested g mem)
  rw [Affine.eval_sub, computed, generic] at above
  exact (Rat.le_iff_sub_nonneg ..).2 above

theorem of_exceedsArguments {margin : Rat} {t : Term} (test : I.exceedsArguments (f, ts.length) annotated margin)
    (mem : t ∈ ts) : margin + I.natValue t ≤ I.value annotated (app f ts) := by
  obtain ⟨i, lt, rfl⟩ := List.getElem_of_mem mem
  have tested := (Bool.or_eq_true_iff.1 test).resolve_left fun none => by have := beq_iff_eq.1 none; omega
  simpa [point, substOfList, lt] using
    of_isAbove (Bool.and_eq_true_iff.1 tested).2 (List.mem_map_of_mem (List.mem_range.2 lt))

/-- A region is a ranking whose good terms are worth at least 1. -/
theorem of_requireRegion {P : Problem} {u : Unit} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : I.requireRegion P = .ok u) :
    ∃ good δ, P.Ranking (fun _ => false) (I.value true) good δ ∧ ∀ t, good t → 1 ≤ I.value true t := by
  unfold requireRegion at accepted
  read_conditions at accepted
  obtain ⟨D, demands, weak, large⟩ := accepted
  have closed := Problem.demands_closed demands
  obtain ⟨δ, ranking⟩ := I.exists_ranking (strict := fun _ => false) valid closed (fun α mem => (weak α mem).1)
    fun α mem => (weak α mem).2
  refine ⟨fun t => D.Good I.needs P t ∧ ∃ g, t.root = some g ∧ I.isAbove g true [⟨1, []⟩], δ, {
    pos := ranking.pos, nonneg := ranking.nonneg, falls := nofun
    root := fun u allows good => ranking.root u allows good.1
    inner := fun u t p step good => ranking.inner u t p step good.1
    kept := fun u t p step good j branch => ⟨ranking.kept u t p step good.1 j branch,
      good.2.imp fun _ => .imp_left (root_put step.below).trans⟩
    created := fun u j q t allows branch marked found => ⟨ranking.created u j q t allows branch marked found, ?_⟩ }, ?_⟩
  · obtain ⟨f, ts, call⟩ := closed.annotated_app allows.1 marked
    obtain rfl := Option.some.inj ((get?_subst call u.σ).symm.trans found)
    refine ⟨(f, ts.length), by simp [app_subst, root], large _ ?_⟩
    rw [Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
    exact List.mem_flatMap.2 ⟨_, allows.1, List.mem_filterMap.2 ⟨_, marked, by simp [rootAt, call, root]⟩⟩
  · rintro (_ | ⟨f, ts⟩) ⟨-, g, ⟨⟩, test⟩
    simpa [Affine.eval, Affine.dot, Rat.add_zero] using of_isAbove test (.head _)

end Surely.Piecewise
