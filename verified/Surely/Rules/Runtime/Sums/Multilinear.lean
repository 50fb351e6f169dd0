import Surely.Rules.Runtime.Degrees
import Surely.Rules.Runtime.Sums.Test
import Surely.Rules.Wide.FilteredReductionPair
/-!
# The measure `multilinear`

The conditions are those of `filtered_reduction_pair` without strict ADPs, or of `reduction_pair` if the measure is
nested or rewriting is full. The first component of the sum of a counted rule falls by 1 in expectation.
-/
namespace Surely.Sums.Polynomials
open Interpretation
variable {I : Interpretation} {Q : Problem} {counted : Std.HashSet Nat} {u : Use} {T : Count.PolyTable}

/-- (2) `[ℓ#] ≥ 1 + E[V(r)]` in the first component. -/
def fallsByOne (I : Interpretation) (α : Adp) : Bool :=
  Poly.le ((1, []) :: (I.expected α.rule (I.sharpSum α)).getD 0 []) ((I.symbolic true α.rule.lhs).getD 0 [])

theorem of_fallsByOne (pos : 0 < I.dim) (valid : u.rule.Valid) (weak : I.sumIsWeak u.toAdp)
    (tested : fallsByOne I u.toAdp) : 1 + u.rule.exp (u.sharpSum (I.value true · 0)) ≤ I.value true u.redex 0 := by
  have falls : 1 + I.instanceValue u.σ (I.expected u.rule (I.sharpSum u.toAdp)) 0 ≤
      I.instanceValue u.σ (I.symbolic true u.rule.lhs) 0 := by
    simpa [instanceValue, Poly.eval_cons, Monomial.eval] using I.of_le tested u.σ
  simpa only [Use.redex, I.instanceValue_expected _ _ _ pos, I.instanceValue_sharpSum pos weak,
    I.instanceValue_symbolic _ fun _ => valid.root] using falls

/-- (3) `[ℓ] ≥ E[[r]]` for the true ADPs, or for the usable ones if that is enough. -/
def requireWeak (I : Interpretation) (Q : Problem) (nested : Bool) : Except String Unit :=
  let rules := if !nested ∧ Q.strategy = .innermost then I.usableAdps Q else Q.estimator.rules
  requireAll rules fun (id, r) => require (I.weak r) s!"the value of rule {id} may rise in expectation"

/-- Tests the interpretation on the ADPs. -/
def check (I : Interpretation) (Q : Problem) (counted : Std.HashSet Nat) (nested : Bool) : Except String Unit := do
  require (0 < I.dim) "the dimension is 0"
  requireWeak I Q nested
  requireAll Q.adps fun α => do
    require (I.sumIsWeak α) s!"the sum of rule {α.id} may rise in expectation"
    require (!counted.contains α.id || fallsByOne I α) s!"the sum of rule {α.id} may fall by less than 1"

private theorem exists_ranking {nested : Bool} (pos : 0 < I.dim) (valid : ∀ r ∈ Q.rules, r.Valid)
    (sums : ∀ α ∈ Q.adps, I.sumIsWeak α) (weak : requireWeak I Q nested = .ok ()) :
    ∃ good, (∃ δ, Q.Ranking (fun _ => false) (I.value true · 0) good δ) ∧ (nested → ∀ t, good t) := by
  unfold requireWeak at weak
  read_conditions at weak
  split at weak
  · next filters =>
    exact ⟨_, I.filtered_ranking pos filters.2 valid sums (fun _ _ _ usable => weak _ usable) nofun,
      fun isNested => by simp [isNested] at filters⟩
  · refine ⟨_, I.ranking pos valid (fun α mem => ?_) nofun, fun _ _ => trivial⟩
    cases flag : α.flag
    · simp [orients, sums α mem, flag]
    · simp [orients, sums α mem, show I.weak α.rule from weak _ (Problem.mem_estimator mem flag)]

theorem pays {nested : Bool} (valid : ∀ r ∈ Q.rules, r.Valid) (accepted : check I Q counted nested = .ok ()) :
    ∃ good, Pays Q (counted.contains ·.id) (I.value true · 0) good ∧ (nested → ∀ t, good t) := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨pos, _, weak, tested⟩ := accepted
  have pos := of_decide_eq_true pos
  have validRule {u : Use} (allows : Q.Allows u) : u.rule.Valid := valid _ (List.mem_map_of_mem allows.1)
  obtain ⟨good, ranking, bears⟩ := exists_ranking pos valid (fun α mem => (tested α mem).1) weak
  refine ⟨good, ⟨⟨_, ranking⟩, fun u allows => I.of_sumIsWeak pos (validRule allows) (tested _ allows.1).1,
    fun u allows listed => of_fallsByOne pos (validRule allows) (tested _ allows.1).1 ?_⟩, bears⟩
  simpa only [listed, Bool.not_true, Bool.false_or] using (tested _ allows.1).2

theorem bounded (constant : T.isBounded) : ∃ bound, ∀ t, T.interpretation.value true t 0 ≤ bound := by
  obtain ⟨bound, le⟩ := T.exists_bound constant
  refine ⟨bound, fun t => ?_⟩
  cases t with
  | var x => rw [value]; exact Rat.natCast_nonneg
  | app f ts => exact Rat.le_trans (T.value_le true f ts 0) (le ..)

theorem grows {P : RuntimeProblem} {degrees : Option (List Nat)} {g : Growth} (accurate : P.Accurate)
    (accepted : T.growth P degrees true = .ok g) :
    g.Bounds (fun s => P.start.Contains P.rules s ∧ HasDefinedRoot P.rules s) (T.interpretation.value true · 0) := by
  obtain rfl | ⟨b, envelope, bound⟩ := Count.PolyTable.growth_sound accurate.valid (T.dominates _) accepted
  · trivial
  refine (envelope.bounds _).of_le fun s ⟨isStart, call⟩ => ?_
  obtain ⟨_, _, f, _, ts, -, rfl, -⟩ := id call
  exact Rat.le_trans (T.value_le true f ts 0) (bound _ [] f ts isStart (Term.get?_nil _) call)

/-- The first components of a multilinear interpretation. -/
def functions (T : Count.PolyTable) : Functions where
  value := (T.interpretation.value true · 0)
  dimension := T.dim
  isBounded := T.isBounded
  bounded := bounded
  check := check T.interpretation
  pays valid accepted := (pays valid accepted).imp fun _ => And.imp_right fun good nested _ => good nested
  growth P degrees := T.growth P degrees true
  grows := grows

end Surely.Sums.Polynomials
