import Surely.Goals.Goal
import Surely.Goals.Validity
import Surely.Certificate.Require
import Surely.Probability.Koenig
import Surely.Rules.System.Canonical
import Surely.Rules.System.Carrying
/-!
# The rule `chain_criterion`

Call a subterm *live* if it may still become a redex. After a step, each live subterm inherits an annotation from a live
subterm before the step: in innermost rewriting since variables hold normal forms, and in full rewriting since no rule
copies a variable. So by König's lemma, an infinite sequence of steps has an infinite lineage.
-/
namespace Surely
open Term

/-- Sends the `k`-th occurrence of a variable in the left side to its `k`-th occurrence in the branch. -/
def Rule.vrf : Vrfs := fun r j q =>
  ((r.lhs.get? q).bind var?).bind fun x => ((r.rhs j).occurrences x)[(r.lhs.occurrences x).idxOf q]?

/-- No branch has more occurrences of a variable than the left side. -/
def Rule.nonDuplicating (r : Rule) : Bool :=
  let left := r.lhs.vars
  r.branches.all fun b =>
    let right := b.2.vars
    right.all fun x => right.count x ≤ left.count x

/-- In a rule that does not duplicate, the VRF reaches each variable of each branch. -/
theorem Rule.vrf_onto {r : Rule} {j x : Nat} {q' : Pos} (test : r.nonDuplicating) (branch : j < r.width)
    (right : (r.rhs j).get? q' = some (var x)) : ∃ q, r.lhs.get? q = some (var x) ∧ r.vrf j q = some q' := by
  simp only [nonDuplicating, List.all_eq_true, decide_eq_true_eq] at test
  have fewer := (forall_branch_iff (P := fun _ t => ∀ x ∈ t.vars, t.vars.count x ≤ r.lhs.vars.count x)).2
    test j branch x (mem_vars.2 ⟨q', right⟩)
  rw [← length_occurrences, ← length_occurrences] at fewer
  obtain ⟨k, lt, rfl⟩ := List.getElem_of_mem (mem_occurrences.2 right)
  have left := mem_occurrences.1 (List.getElem_mem (Nat.lt_of_lt_of_le lt fewer))
  have nodup : (r.lhs.occurrences x).Nodup := r.lhs.positions_nodup.filter _
  exact ⟨_, left, by simp [vrf, left, var?, nodup.idxOf_getElem]⟩

namespace Problem
variable {P : Problem} {ρ : Run}

/-- The term has a defined root and, in innermost rewriting, is no normal form. -/
private def Live (P : Problem) (t : Term) : Prop :=
  defined P.rules t ∧ (P.strategy = .innermost → ¬ Normal P.rules t)

private def LiveAt (P : Problem) (s : Term) (x : Pos) : Prop := ∃ t, s.get? x = some t ∧ P.Live t

private theorem live_redex (valid : ∀ r ∈ P.rules, r.Valid) {L : Labelling ρ P} {h u} (used : L.use h = some u) :
    P.LiveAt (ρ.term h) (ρ.pos h) :=
  have mem := L.rule_mem used
  ⟨_, (L.applies used).2.redex, List.any_eq_true.2 ⟨_, mem, by simp [root_subst (valid _ mem).root]⟩,
    fun _ normal => normal [] _ mem _ (get?_nil _)⟩

/-- Each live subterm after a step has a live parent. -/
private theorem live_parent (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (linear : P.strategy = .full → ∀ r ∈ P.rules, r.nonDuplicating) {L : Labelling ρ P} {h u j y}
    (used : L.use h = some u) (branch : j < u.rule.width)
    (moved : ∀ p p', Carries Rule.vrf u.rule (ρ.pos h) j p p' → L.move h j p = some p')
    (live : P.LiveAt (ρ.term (j :: h)) y) : ∃ x, P.LiveAt (ρ.term h) x ∧ y ∈ L.succ h j x := by
  obtain ⟨t, subterm, isLive⟩ := live
  obtain ⟨own, step⟩ := L.applies used
  have mem := L.rule_mem used
  have carried (x : Pos) (carries : Carries Rule.vrf u.rule (ρ.pos h) j x y) :
      ∃ x, P.LiveAt (ρ.term h) x ∧ y ∈ L.succ h j x :=
    ⟨x, ⟨t, carries.get? step ▸ subterm, isLive⟩,
      Labelling.mem_succ.2 ⟨u, used, .inr (.inr ⟨carries.not_above (valid _ mem), moved _ _ carries⟩)⟩⟩
  obtain ⟨q, rfl, inside⟩ | ⟨q, s, proper, above, old, redex, sameRoot⟩ | ⟨notBelow, notAbove, -⟩ :=
    get?_put_cases step.redex (step.next _ ▸ subterm)
  · obtain ⟨f, ts, call, rfl⟩ | ⟨q', w, x, rfl, right, inVariable⟩ := get?_subst_cases inside
    · -- The step has created the symbol, with an annotation.
      refine ⟨_, live_redex valid used, Labelling.mem_succ.2 ⟨u, used, .inl ⟨rfl, q, ?_, rfl⟩⟩⟩
      exact (annotated _ own).2 ▸ mem_canonicalMarks branch call (by simpa [defined, subst, root] using isLive.1)
    · cases strategy : P.strategy with
      | innermost =>
        have normal := (valid _ mem).normal (Strategy.argsNormal_iff.1 step.normal strategy) branch right
        exact (isLive.2 strategy (normal.get? inVariable)).elim
      | full =>
        obtain ⟨q, left, kept⟩ := Rule.vrf_onto (linear strategy _ mem) branch right
        exact carried _ (.inr ⟨q, q', w, x, rfl, rfl, left, right, kept⟩)
  · refine ⟨y, ⟨s, old, by simpa [defined, sameRoot] using isLive.1, fun _ normal => normal q _ mem _ redex⟩, ?_⟩
    exact Labelling.mem_succ.2
      ⟨u, used, .inr (.inl ⟨by simp [above, proper], ⟨q, above.symm⟩, (annotated _ own).1, rfl⟩)⟩
  · exact carried y (.inl ⟨notBelow, notAbove, rfl⟩)

/-- If all labellings of a run hold, for ADPs with all annotations and true flags, then almost no path of the run ends
in an infinite sequence of steps. -/
theorem chain_criterion_for_run (P : Problem) (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (linear : P.strategy = .full → ∀ r ∈ P.rules, r.nonDuplicating) (holds : ∀ L : Labelling ρ P, L.Holds) :
    ρ.tree.AE fun ω => ¬ Eventually fun n => ρ.Steps P.rules P.strategy (hist ω n) := by
  obtain ⟨L, labelled, moved⟩ := exists_labelling ρ P Rule.vrf
  refine (holds L).mono fun ω path noLineage ⟨n₀, steps⟩ => noLineage ?_
  refine (exists_lineage (fun n => L.succ (hist ω n) (ω n)) (fun n x => x = ρ.pos (hist ω n))
    (fun n => P.LiveAt (ρ.term (hist ω n))) n₀ (ρ.term (hist ω n₀)).positions
    (fun x ⟨t, subterm, _⟩ => mem_positions subterm) (fun n late y live => ?_) (fun _ _ => L.single) fun N => ?_).imp
    fun x lineage => ⟨⟨n₀, lineage.1⟩, lineage.2⟩
  · obtain ⟨u, used⟩ := labelled _ (steps n late)
    exact live_parent valid annotated linear used ((L.applies used).2.width ▸ path n)
      (fun _ _ => (moved _ _ _ _ _ used).1) live
  · obtain ⟨u, used⟩ := labelled _ (steps (N + n₀) (by omega))
    exact ⟨N + n₀, by omega, _, live_redex valid used, rfl⟩

/-- If ADPs with all annotations and true flags hold, then their rules do. -/
theorem chain_criterion (P : Problem) (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (linear : P.strategy = .full → ∀ r ∈ P.rules, r.nonDuplicating) (holds : P.Holds) :
    Surely.Holds P.rules P.strategy :=
  fun ρ => P.chain_criterion_for_run valid annotated linear (holds ρ)

end Problem

/-- The chain criteria, for innermost rewriting and for full rewriting without duplication. -/
theorem chain_criterion {R : List (Nat × Rule)} {strategy : Strategy} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (linear : strategy = .full → ∀ r ∈ R.map (·.2), r.nonDuplicating) (holds : (canonical R strategy).Holds) :
    Holds (R.map (·.2)) strategy := by
  rw [← canonical_rules R strategy] at *
  exact Problem.chain_criterion _ valid (canonical_annotated R strategy) linear holds

namespace Rules

/-- The rule `chain_criterion`: it leaves the canonical ADPs. -/
def chainCriterion (R : List (Nat × Rule)) (strategy : Strategy) : Except String (List Goal) := do
  requireAll R fun (id, r) => require (strategy == .innermost || r.nonDuplicating) s!"rule {id} copies a variable"
  return [.adps (canonical R strategy)]

/-- `chain_criterion` is sound. -/
theorem chainCriterion_sound {R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : chainCriterion R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold chainCriterion at accepted
  read_conditions at accepted
  obtain ⟨linear, rfl⟩ := accepted
  refine chain_criterion valid (fun full => ?_) (rest _ (.head _))
  subst full
  exact List.forall_mem_map.2 linear

end Rules
end Surely
