import Surely.Goals.Goal
import Surely.Interpretations.Demand.Closure
import Surely.Rules.Models.Cases
/-!
# The rule `finite_model`

The value of an annotated term in a finite model is a ranking. The invariant of annotated terms is that they have a
value, and that each true ADP that rewrites at a visible position of them is usable. So an inner step changes nothing,
or is a move that the check has followed through all contexts.
-/
namespace Surely
open Std Term

namespace FiniteModel
variable (M : FiniteModel)

/-- A table needs equal states in the arguments that it reads. -/
def needs : Needs where
  of f annotated i := if i ∈ (if annotated then M.values.reads f else M.states.reads f) then .equal else .nothing
  strongest := .equal
  le_strongest _ _ := Demand.le_equal _

/-- The calls of an ADP are its annotations, and it is usable if it has a demand. -/
def _root_.Surely.Adp.obligation (α : Adp) (D : Demands) (strict : HashSet Nat) : Obligation :=
  let calls := (List.range α.rule.width).toArray.map fun j =>
    (α.marksIn j).filterMap fun q => ((α.rule.rhs j).get? q).map (1, ·)
  { id := α.id, rule := α.rule, calls := (calls[·]?.getD []), isUsable := D.onAdp α != .nothing
    isStrict := strict.contains α.id }

/-- An ADP that is not usable, not strict and has no annotation meets all conditions. -/
def obligations (P : Problem) (D : Demands) (strict : HashSet Nat) : List Obligation :=
  (P.adps.filter fun α => D.onAdp α != .nothing || strict.contains α.id || !α.marks.isEmpty).map (·.obligation D strict)

variable {M} {P : Problem} {D : Demands} {strict : HashSet Nat} {δ : Rat} {u : Use}

private theorem visible_states {t : Term} {p : Pos} (visible : M.Visible M.states t p) :
    .nothing ∉ M.needs.along false t p := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, read, argument, below⟩ := visible
    rw [M.needs.along_cons argument, List.mem_cons, not_or]
    exact ⟨by simp [needs, read], ih below⟩

private theorem visible_values {t : Term} {p : Pos} (visible : M.Visible M.values t p) :
    .nothing ∉ M.needs.along true t p := by
  cases p with
  | nil => simp
  | cons i p =>
    obtain ⟨f, ts, a, rfl, read, argument, below⟩ := visible
    rw [M.needs.along_cons argument, List.mem_cons, not_or]
    exact ⟨by simp [needs, read], visible_states below⟩

theorem calls_eq {α : Adp} {j : Nat} (branch : j < α.rule.width) :
    (α.obligation D strict).calls j = (α.marksIn j).filterMap fun q => ((α.rule.rhs j).get? q).map (1, ·) := by
  simp [Adp.obligation, branch]

private theorem mem_calls {α : Adp} {j : Nat} (branch : j < α.rule.width) {call : Rat × Term} :
    call ∈ (α.obligation D strict).calls j ↔
      ∃ q, (j, q) ∈ α.marks ∧ ∃ t, (α.rule.rhs j).get? q = some t ∧ (1, t) = call := by
  simp [Adp.obligation, branch]

theorem callSum_eq (closed : D.Closed M.needs P) (allows : P.Allows u) {j : Nat} (branch : j < u.rule.width) :
    (u.obligation D strict).callSum (M.value <| ·.subst u.σ) j = u.sharpSum M.value j := by
  have marked : ∀ q ∈ u.marksIn j, ∃ f ts, (u.rule.rhs j).get? q = some (.app f ts) := fun q mem =>
    closed.annotated_app allows.1 (Adp.mem_marksIn.1 mem)
  rw [Obligation.callSum, Use.sharpSum, calls_eq branch]
  generalize u.marksIn j = marks at marked
  induction marks with
  | nil => rfl
  | cons q marks ih =>
    obtain ⟨⟨f, ts, found⟩, others⟩ := List.forall_mem_cons.1 marked
    rw [total, ← ih others]
    simp only [List.filterMap_cons, found, Option.map_some, total, Use.out, get?_subst found, Option.elim, Rat.one_mul]

/-- Each step meets the obligation of its ADP. -/
private theorem met_of_allows (valid : u.rule.Valid) (closed : D.Closed M.needs P)
    (shows : M.Shows P.normal (obligations P D strict) δ) (allows : P.Allows u) :
    (u.obligation D strict).Met M δ u.σ := by
  by_cases matters : D.onAdp u.toAdp != .nothing || strict.contains u.id || !u.marks.isEmpty
  · refine shows.met _ (List.mem_map_of_mem (List.mem_filter.2 ⟨allows.1, matters⟩)) ⟨valid, ?_⟩ u.σ allows.2
    intro j branch call isCall
    obtain ⟨q, marked, t, found, rfl⟩ := (mem_calls branch).1 isCall
    obtain ⟨f, ts, isApp⟩ := closed.annotated_app allows.1 marked
    exact ⟨by simp [Option.some.inj (found.symm.trans isApp), root], q, found⟩
  · simp only [Bool.or_eq_true, not_or, Bool.not_eq_true', Bool.not_eq_false, List.isEmpty_iff] at matters
    obtain ⟨⟨notUsable, notStrict⟩, flat⟩ := matters
    have noCalls j (branch : j < u.rule.width) : (u.obligation D strict).calls j = [] :=
      List.eq_nil_iff_forall_not_mem.2 fun call isCall => by simpa [flat] using (mem_calls branch).1 isCall
    refine ⟨fun j branch => by simp [noCalls j branch], ?_, (absurd · notUsable), (absurd · notStrict)⟩
    refine Rat.le_trans (valid.exp_mono fun j branch => ?_) (Std.le_of_eq (valid.exp_const _))
    rw [Obligation.callSum, noCalls j branch]
    exact shows.nonneg _

/-- The values of an accepted model rank the problem. -/
theorem ranking (valid : ∀ r ∈ P.rules, r.Valid) (closed : D.Closed M.needs P)
    (shows : M.Shows P.normal (obligations P D strict) δ) :
    P.Ranking (strict.contains ·.id) M.value (fun t => D.Good M.needs P t ∧ (M.result M.values t).isSome) δ := by
  have validRule {u : Use} (allows : P.Allows u) : u.rule.Valid := valid _ (List.mem_map_of_mem allows.1)
  have met {u : Use} (allows : P.Allows u) := met_of_allows (validRule allows) closed shows allows
  have mean {u : Use} (allows : P.Allows u) : u.rule.exp (u.sharpSum M.value) =
      u.rule.exp ((u.obligation D strict).callSum (M.value <| ·.subst u.σ)) :=
    sum_congr fun j branch => by rw [callSum_eq closed allows branch]
  have usable {u t p} (step : P.Inner u t p) (good : D.Good M.needs P t) (visible : M.Visible M.values t p) :
      (u.obligation D strict).isUsable := bne_iff_ne.2 (good.inner valid step (visible_values visible)).1
  have spares {u t p} (step : P.Inner u t p) (good : D.Good M.needs P t ∧ (M.result M.values t).isSome) :
      M.Spares u.rule t fun j => t.put p (u.out j) := by
    by_cases visible : M.Visible M.values t p
    · exact (met step.allows).spares (usable step good.1 visible) t p step.below step.redex good.2
    · exact .of_same (validRule step.allows) good.2 fun j _ => M.result_put_eq step.below step.redex (absurd · visible)
  refine
    { pos := shows.pos
      nonneg := shows.nonneg
      created := fun u j q t allows branch marked found => ⟨closed.created valid u j q t allows branch marked found, ?_⟩
      kept := fun u t p step good j branch =>
        ⟨closed.kept valid u t p step good.1 j branch, (spares step good).defined j branch⟩
      root := fun u allows _ => mean allows ▸ (met allows).expected
      inner := fun u t p step good => (spares step good).expected
      falls := fun u allows _ isStrict => ((met allows).falls isStrict).imp (mean allows ▸ ·) ?_ }
  · rintro ⟨j, branch, falls, keepsState⟩
    refine ⟨j, branch, callSum_eq closed allows branch ▸ falls, fun t p step good => ?_⟩
    rw [value, value,
      M.result_put_eq (b := u.out j) step.below step.redex fun visible => keepsState (usable step good.1 visible)]
    exact Rat.le_refl
  · obtain ⟨f, ts, pattern⟩ := closed.annotated_app allows.1 marked
    obtain rfl := Option.some.inj ((get?_subst pattern u.σ).symm.trans found)
    exact (met allows).defined j branch _ ((mem_calls branch).2 ⟨q, marked, _, pattern, rfl⟩)

end FiniteModel

namespace Rules

/-- The rule `finite_model`: the strict ADPs lose their annotations. -/
def finiteModel (M : FiniteModel) (strict : HashSet Nat) (P : Problem) : Except String (List Goal) := do
  FiniteModel.requireKnown strict (P.adps.map (·.id))
  require (P.strategy == .innermost || M.hasOnlyFreeStates) "full rewriting allows no pending state"
  let D ← P.demands M.needs
  M.check P.normal (FiniteModel.obligations P D strict)
  return [.adps (P.flatten (strict.contains ·.id)).goal]

/-- `finite_model` is sound, under either strategy and for duplicating rules. -/
theorem finiteModel_sound {M strict P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : finiteModel M strict P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold finiteModel at accepted
  read_conditions at accepted
  obtain ⟨_, -, -, D, demands, _, checked, rfl⟩ := accepted
  obtain ⟨δ, shows⟩ := FiniteModel.check_sound checked
  exact (FiniteModel.ranking valid (Problem.demands_closed demands) shows).holds valid (rest _ (.head _))

end Rules
end Surely
