import Surely.Rules.Models.ReductionPair
import Surely.Rules.Runtime.Sums.Test
/-!
# The measure `finite_model`

The conditions are those of the rule `finite_model`, and in each case of a counted rule the sum falls by 1 in
expectation. The tables are finite, so the measure is bounded.
-/
namespace Surely.Sums.Model
open Std Term FiniteModel
variable {M : FiniteModel} {Q : Problem} {D : Demands} {counted : HashSet Nat} {u : Use}

/-- The sum falls by at least `fall` in expectation, in each case. -/
def fallsBy (M : FiniteModel) (o : Obligation) (fall : Rat) : Bool :=
  (o.cases M).all fun a => fall + o.rule.exp (o.callSum (M.valueUnder a)) ≤ M.valueUnder a o.rule.lhs

/-- Tests the model. If it is nested, every rule is usable. -/
def check (M : FiniteModel) (Q : Problem) (counted : HashSet Nat) (nested : Bool) : Except String Unit := do
  require (Q.strategy == .innermost || M.hasOnlyFreeStates) "full rewriting allows no pending state"
  let D := if nested then ⟨∅, .equal⟩ else Demands.least M.needs Q
  require (Q.adps.all (D.absorbsAdp M.needs Q.strategy)) "the demands are not closed"
  M.check Q.normal (obligations Q D counted)
  requireAll Q.adps fun α =>
    require (if counted.contains α.id then fallsBy M (α.obligation D counted) 1
      else α.marks.isEmpty || fallsBy M (α.obligation D counted) 0) s!"the sum of rule {α.id} may fall by less than 1"

private theorem valid_obligation (valid : u.rule.Valid) (closed : D.Closed M.needs Q) (allows : Q.Allows u) :
    (u.obligation D counted).Valid := by
  refine ⟨valid, fun j branch call isCall => ?_⟩
  obtain ⟨q, marked, found⟩ := List.mem_filterMap.1 (calls_eq (α := u.toAdp) branch ▸ isCall)
  obtain ⟨f, ts, isApp⟩ := closed.annotated_app allows.1 (Adp.mem_marksIn.1 marked)
  obtain rfl : (1, app f ts) = call := by simpa [isApp] using found
  exact ⟨nofun, q, isApp⟩

/-- Each step is one of the cases, and has its values. -/
private theorem of_fallsBy {o : Obligation} {fall : Rat} {σ : Nat → Term} {R : List Rule} (valid : o.Valid)
    (free : ∀ t, Normal R t → M.Free t) (normal : ArgsNormal R (o.rule.lhs.subst σ)) (tested : fallsBy M o fall) :
    fall + o.rule.exp (o.callSum (M.value <| ·.subst σ)) ≤ M.value (o.rule.lhs.subst σ) := by
  obtain ⟨a, isCase, same⟩ := o.exists_case valid free normal
  obtain ⟨left, right⟩ := List.forall_mem_append.1 same
  simp only [List.forall_mem_flatMap, List.mem_range] at right
  have before : M.value (o.rule.lhs.subst σ) = M.valueUnder a o.rule.lhs := by
    rw [value, valueUnder, result_subst valid.rule.root fun t read => left t (List.mem_append_left _ read)]
  have after (j : Nat) (branch : j < o.rule.width) :
      o.callSum (M.value <| ·.subst σ) j = o.callSum (M.valueUnder a) j :=
    total_congr fun call isCall => by
      simp only [value, valueUnder, result_subst (valid.calls j branch call isCall).1 fun t read =>
        right j branch t (List.mem_append_left _ (List.mem_flatMap.2 ⟨call, isCall, read⟩))]
  rw [before, Rule.exp, sum_congr fun j branch => congrArg _ (after j branch)]
  exact of_decide_eq_true (List.all_eq_true.1 tested a isCase)

theorem pays {nested : Bool} (valid : ∀ r ∈ Q.rules, r.Valid) (accepted : check M Q counted nested = .ok ()) :
    ∃ good, Pays Q (counted.contains ·.id) M.value good := by
  unfold check at accepted
  read_conditions at accepted
  generalize (if nested then ⟨∅, .equal⟩ else Demands.least M.needs Q) = D at accepted
  obtain ⟨-, closed, _, checked, sums⟩ := accepted
  have closed : D.Closed M.needs Q := List.all_eq_true.1 closed
  obtain ⟨δ, shows⟩ := check_sound checked
  unfold FiniteModel.check at checked
  read_conditions at checked
  obtain ⟨positive, total, -, pending, -⟩ := checked
  have falls {u : Use} {fall : Rat} (allows : Q.Allows u) (tested : fallsBy M (u.obligation D counted) fall) :
      fall + u.rule.exp (u.sharpSum M.value) ≤ M.value u.redex := by
    rw [Rule.exp, sum_congr fun j branch => congrArg _ (callSum_eq (strict := counted) closed allows branch).symm]
    exact of_fallsBy (valid_obligation (valid _ (List.mem_map_of_mem allows.1)) closed allows)
      (fun _ => free_of_normal (of_decide_eq_true positive) (Bool.and_eq_true_iff.1 total).1 pending) allows.2 tested
  refine ⟨_, ⟨_, δ, ranking valid closed shows⟩, fun u allows => ?_, fun u allows listed => ?_⟩
  · have tested := sums _ allows.1
    split at tested
    · have := falls allows tested
      grind only
    obtain flat | tested := Bool.or_eq_true_iff.1 tested
    · simpa [Rule.exp, Use.sharpSum, Adp.marksIn, List.isEmpty_iff.1 flat, Surely.total] using shows.nonneg u.redex
    · simpa only [Rat.zero_add] using falls allows tested
  · exact falls allows (by simpa only [if_pos listed] using sums _ allows.1)

theorem bounded (M : FiniteModel) : ∃ bound, ∀ t, M.value t ≤ bound := by
  obtain ⟨n, above⟩ := exists_nat_above (M.values.entries.map (·.result))
  refine ⟨n, fun t => ?_⟩
  cases t with
  | var x => exact Rat.natCast_nonneg
  | app f ts =>
    rw [value, result_app]
    cases applied : M.values.apply f (ts.map M.state) with
    | none => exact Rat.natCast_nonneg
    | some r =>
      obtain rfl | ⟨e, mem, rfl⟩ := Tables.entry_of_apply applied
      · exact Rat.natCast_nonneg
      · exact above _ (List.mem_map_of_mem mem)

/-- The values of a finite model. -/
def functions (M : FiniteModel) : Functions where
  value := M.value
  dimension := none
  isBounded := true
  bounded _ := bounded M
  check := check M
  pays valid accepted := (pays valid accepted).imp fun _ pays => ⟨pays, fun _ => (absurd rfl ·)⟩
  growth _ _ := .ok (.polynomial 0)
  grows _ accepted := by
    obtain ⟨bound, le⟩ := bounded M
    exact (Growth.Bounds.const bound).of_le fun s _ => le s

end Surely.Sums.Model
