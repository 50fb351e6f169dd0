import Surely.Rules.Runtime.Sums.Slopes
import Surely.Rules.Wide.PiecewiseLinear
/-!
# The measure `piecewise`

The conditions are those of `piecewise_linear` without strict ADPs, and the sum of a counted rule falls by 1 in
expectation. A nested measure puts the strongest need as a demand on all rules, so that every term is good.
-/
namespace Surely.Sums.Pieces
variable {I : Piecewise} {Q : Problem} {counted : Std.HashSet Nat} {u : Use}

/-- The demand `expected` on each rule, or the strongest need of a function. -/
def onAll (I : Piecewise) : Demands :=
  ⟨∅, max I.needs.strongest (Demand.strongest (.expected :: I.sharp.toList.flatMap (·.2.needs)))⟩

theorem good_onAll (t : Term) : (onAll I).Good I.needs Q t := by
  have listed {d : Demand} (mem : d ∈ .expected :: I.sharp.toList.flatMap (·.2.needs)) : d ≤ (onAll I).onAll :=
    Demand.le_trans (Demand.le_strongest mem) (Demand.le_max_right ..)
  cases t with
  | var x => exact .var
  | app f ts =>
    refine .app nofun fun i s _ needed =>
      Demands.cover_of_le_onAll (Demand.le_max_left ..) (Demand.max_le.2 ⟨listed (.head _), listed (.tail _ ?_)⟩)
    simp only [Piecewise.needs, Piecewise.function, Piecewise.Function.need, Std.HashMap.getD_eq_getD_getElem?,
      List.getD_eq_getElem?_getD] at needed ⊢
    cases found : I.sharp[(f, ts.length)]? with
    | none => simp [found, Piecewise.Function.zero] at needed
    | some F =>
      cases need : F.needs[i]? with
      | none => simp [found, need] at needed
      | some d =>
        simp only [Option.getD_some, need]
        exact List.mem_flatMap.2 ⟨_, Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found, List.mem_of_getElem? need⟩

/-- (2) `[ℓ#] ≥ 1 + E[V(r)]`. -/
def fallsByOne (I : Piecewise) (α : Adp) : Bool :=
  (I.sumDrops α).all fun R drops => R.implies (drops.expected α.rule - ⟨1, []⟩)

theorem of_fallsByOne (valid : u.rule.Valid) (symbols : Piecewise.MarksSymbols u.toAdp)
    (tested : fallsByOne I u.toAdp) : 1 + u.rule.exp (u.sharpSum (I.value true)) ≤ I.value true u.redex := by
  obtain ⟨R, drops, inside, are, implied⟩ := (I.yields_sumDrops valid symbols).of_all tested
  have large := inside.of_implies implied
  rw [Affine.eval_sub, are.expected valid, Affine.eval, Affine.dot] at large
  grind only

/-- Tests the functions on the ADPs. -/
def check (I : Piecewise) (Q : Problem) (counted : Std.HashSet Nat) (nested : Bool) : Except String Unit := do
  let D := if nested then onAll I else Demands.least I.needs Q
  require (Q.adps.all (D.absorbsAdp I.needs Q.strategy)) "the demands are not closed"
  requireAll Q.adps fun α => do
    require (I.meets α.rule (D.onAdp α)) s!"rule {α.id} may not meet its demand"
    require (I.sumIsWeak α) s!"the sum of rule {α.id} may rise in expectation"
    require (!counted.contains α.id || fallsByOne I α) s!"the sum of rule {α.id} may fall by less than 1"

theorem pays {nested : Bool} (valid : ∀ r ∈ Q.rules, r.Valid) (accepted : check I Q counted nested = .ok ()) :
    ∃ good, Pays Q (counted.contains ·.id) (I.value true) good ∧ (nested → ∀ t, good t) := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨closed, tested⟩ := accepted
  have closed : Demands.Closed _ I.needs Q := List.all_eq_true.1 closed
  have validRule {u : Use} (allows : Q.Allows u) : u.rule.Valid := valid _ (List.mem_map_of_mem allows.1)
  refine ⟨_, ⟨⟨_, I.exists_ranking (strict := fun _ => false) valid closed (fun α mem => (tested α mem).1)
    fun α mem => (tested α mem).2.1⟩, fun u allows => ?_, fun u allows listed => ?_⟩, fun isNested => ?_⟩
  · exact Piecewise.of_sumIsWeak (validRule allows) (closed.annotated_app allows.1) (tested _ allows.1).2.1
  · exact of_fallsByOne (validRule allows) (closed.annotated_app allows.1)
      (by simpa only [listed, Bool.not_true, Bool.false_or] using (tested _ allows.1).2.2)
  · rw [if_pos isNested]
    exact good_onAll

/-- The values are linear if no symbol that can stand below the root of a start term has a slope above 1. -/
def growth (I : Piecewise) (P : RuntimeProblem) : Growth :=
  let roots := leftRoots P.rules
  if Slopes.atMost I false (fun f => P.start != .basic || !roots.contains (some f)) 1 then .polynomial 1
  else .exponential

theorem grows {P : RuntimeProblem} (accurate : P.Accurate) :
    (growth I P).Bounds (fun s => P.start.Contains P.rules s ∧ HasDefinedRoot P.rules s) (I.value true) := by
  simp only [growth]
  split
  case isFalse => exact Slopes.bounds_exponential I
  next additive =>
  refine Slopes.bounds_linear additive fun s ⟨isStart, _⟩ i p t found => ?_
  cases start : P.start
  · cases t <;> rfl
  have basic : StartTerms.basic.Contains P.rules s := start ▸ isStart
  have data := mt (Calls.contains_root_iff accurate.valid).1 (basic.2 _ t (List.cons_ne_nil _ _) found)
  cases t with
  | var x => rfl
  | app f ts => simpa [Term.root] using data

/-- The values of a piecewise-linear interpretation. -/
def functions (I : Piecewise) : Functions where
  value := I.value true
  dimension := none
  isBounded := Slopes.atMost I true (fun _ => true) 0
  bounded := Slopes.bounded
  check := check I
  pays valid accepted := (pays valid accepted).imp fun _ => And.imp_right fun good nested _ => good nested
  growth P _ := .ok (growth I P)
  grows accurate accepted := Except.ok.inj accepted ▸ grows accurate

end Surely.Sums.Pieces
