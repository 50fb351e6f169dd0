import Surely.Goals.Adp
/-!
# Rankings

The one theorem behind all processors that measure terms. An annotation is a token, and is worth the value of its
subterm. No step raises the expected worth of a token's heirs, and an a-step with a strict ADP lowers it. So almost
surely a lineage has only finitely many such steps, and from then on it is one of the problem without their annotations.
-/
namespace Surely
open Classical

/-- The #-sum of branch `j`: the values of its annotated subterms, added up. -/
def Use.sharpSum (u : Use) (v : Term → Rat) (j : Nat) : Rat :=
  total (fun q => ((u.out j).get? q).elim 0 v) (u.marksIn j)

/-- A true ADP rewrites `t` below its root. -/
structure Problem.Inner (P : Problem) (u : Use) (t : Term) (p : Pos) : Prop where
  /-- The problem allows the instance. -/
  allows : P.Allows u
  /-- The ADP is true. -/
  flag : u.flag
  /-- The step is not at the root. -/
  below : p ≠ []
  /-- The redex is at `p`. -/
  redex : t.get? p = some u.redex

/-- `v t` is the value of `t#`. It need only behave on `good` terms. -/
structure Problem.Preranking (P : Problem) (strict : Adp → Bool) (v : Term → Rat) (good : Term → Prop) (δ : Rat) :
    Prop where
  /-- The least decrease is positive. -/
  pos : 0 < δ
  /-- No value is negative. -/
  nonneg : ∀ t, 0 ≤ v t
  /-- An inner step keeps a term good. -/
  kept : ∀ u t p, P.Inner u t p → good t → ∀ j < u.rule.width, good (t.put p (u.out j))
  /-- The expected #-sum is at most the value of the redex. -/
  root : ∀ u, P.Allows u → good u.redex → u.rule.exp (u.sharpSum v) ≤ v u.redex
  /-- An inner step does not raise the expected value. -/
  inner : ∀ u t p, P.Inner u t p → good t → u.rule.exp (fun j => v (t.put p (u.out j))) ≤ v t
  /-- A strict ADP lowers the #-sum by `δ`: in expectation, or in a branch that raises no term around it. -/
  falls : ∀ u, P.Allows u → good u.redex → strict u.toAdp → u.rule.exp (u.sharpSum v) + δ ≤ v u.redex ∨
    ∃ j < u.rule.width, u.sharpSum v j + δ ≤ v u.redex ∧ ∀ t p, P.Inner u t p → good t → v (t.put p (u.out j)) ≤ v t

/-- The good terms include all that an annotation can stand at once an a-step has created it. This invariant takes the
place of the Starting Lemma. -/
structure Problem.Ranking (P : Problem) (strict : Adp → Bool) (v : Term → Rat) (good : Term → Prop) (δ : Rat) : Prop
    extends P.Preranking strict v good δ where
  /-- An a-step annotates only good terms. -/
  created : ∀ u j q t, P.Allows u → j < u.rule.width → (j, q) ∈ u.marks → (u.out j).get? q = some t → good t

/-- The steps of the labelling annotate only good terms. -/
def Labelling.Creates {ρ : Run} {P : Problem} (L : Labelling ρ P) (good : Term → Prop) : Prop :=
  ∀ h u j q t, L.use h = some u → j < u.rule.width → (j, q) ∈ u.marks → (u.out j).get? q = some t → good t

/-- Removes the annotations of some ADPs. -/
def Problem.flatten (P : Problem) (which : Adp → Bool) : Translation P :=
  P.edit (·.flag) fun α => if which α then [] else α.marks

/-- Some ADPs may lose their annotations, if almost surely no lineage has infinitely many a-steps with them. -/
theorem Labelling.holds_of_finitely_often {ρ : Run} {P : Problem} {strict : Adp → Bool} (L : Labelling ρ P)
    (rest : (L.translate (P.flatten strict)).Holds)
    (finite : ρ.tree.AE fun ω => ∀ x, L.Lineage ω x →
      ¬ Often fun n => ∃ u, L.use (hist ω n) = some u ∧ x n = ρ.pos (hist ω n) ∧ strict u.toAdp) : L.Holds := by
  refine (finite.and rest).mono fun ω _ ⟨finite, noLineage⟩ ⟨x, lineage⟩ => ?_
  obtain ⟨n₁, neverStrict⟩ := not_often.1 (finite x lineage)
  obtain ⟨⟨n₀, trace⟩, often⟩ := lineage
  refine noLineage ⟨x, ⟨n₀ + n₁, fun n late => ?_⟩, often⟩
  refine Labelling.succ_translate _ (trace n (by omega)) (fun u q used fires marked _ => ?_) fun _ _ _ _ => id
  have weak : ¬ strict u.toAdp := fun isStrict => neverStrict n (by omega) ⟨u, used, fires, isStrict⟩
  simpa [Problem.flatten, Problem.edit, weak] using marked

/-- The same, for all labellings. -/
theorem Problem.holds_of_finitely_often {P : Problem} {strict : Adp → Bool} (rest : (P.flatten strict).goal.Holds)
    (finite : ∀ (ρ : Run) (L : Labelling ρ P), ρ.tree.AE fun ω => ∀ x, L.Lineage ω x →
      ¬ Often fun n => ∃ u, L.use (hist ω n) = some u ∧ x n = ρ.pos (hist ω n) ∧ strict u.toAdp) : P.Holds :=
  fun ρ L => L.holds_of_finitely_often (rest ρ _) (finite ρ L)

namespace Problem.Ranking
variable {P : Problem} {strict : Adp → Bool} {v : Term → Rat} {good : Term → Prop} {δ : Rat} {ρ : Run}
  {L : Labelling ρ P} {h : Hist} {x : Pos} {u : Use}

/-- The value of the subterm at a token. -/
def worth (ρ : Run) (v : Term → Rat) (h : Hist) (x : Pos) : Rat := ((ρ.term h).get? x).elim 0 v

/-- The subterm at the token is good. -/
def GoodAt (ρ : Run) (good : Term → Prop) (h : Hist) (x : Pos) : Prop :=
  ∀ t, (ρ.term h).get? x = some t → good t

/-- The successors of a token, if it is good. -/
noncomputable def heirs (L : Labelling ρ P) (good : Term → Prop) : Tree.Succ := fun h j x =>
  if GoodAt ρ good h x then L.succ h j x else []

/-- The heirs of the token at a step are worth the #-sum. -/
private theorem worth_at_step (v : Term → Rat) (used : L.use h = some u) (isGood : GoodAt ρ good h (ρ.pos h)) :
    worth ρ v h (ρ.pos h) = v u.redex ∧
      ∀ j, total (worth ρ v (j :: h)) (heirs L good h j (ρ.pos h)) = u.sharpSum v j := by
  simp [heirs, isGood, Labelling.succ, used, total_map, worth, L.child used, Use.sharpSum, (L.applies used).2.redex,
    Use.redex]

end Problem.Ranking

namespace Problem.Preranking
open Ranking
variable {P : Problem} {strict : Adp → Bool} {v : Term → Rat} {good : Term → Prop} {δ : Rat} {ρ : Run}
  {L : Labelling ρ P} {h : Hist} {x : Pos} {u : Use} (ranking : P.Preranking strict v good δ)
include ranking

theorem worth_nonneg (h : Hist) (x : Pos) : 0 ≤ worth ρ v h x := by
  unfold worth
  cases (ρ.term h).get? x with
  | none => exact Rat.le_refl
  | some t => exact ranking.nonneg t

/-- The heirs of any other token are worth no more than it, unless it is above a step with a true ADP. -/
private theorem worth_elsewhere (other : GoodAt ρ good h x → ∀ u, L.use h = some u → x ≠ ρ.pos h) :
    (∀ j, total (worth ρ v (j :: h)) (heirs L good h j x) ≤ worth ρ v h x) ∨
      ∃ u t p, L.use h = some u ∧ P.Inner u t p ∧ good t ∧ worth ρ v h x = v t ∧
        ∀ j, total (worth ρ v (j :: h)) (heirs L good h j x) = v (t.put p (u.out j)) := by
  have nonneg := ranking.worth_nonneg (ρ := ρ) h x
  by_cases isGood : GoodAt ρ good h x
  case neg => exact .inl (by simpa [heirs, isGood, total] using nonneg)
  cases used : L.use h with
  | none => exact .inl (by simpa [heirs, Labelling.succ, used, total] using nonneg)
  | some u =>
    have other := other isGood u used
    simp only [heirs, if_pos isGood, Labelling.succ, used, if_neg other]
    by_cases above : x <+: ρ.pos h
    · by_cases flag : u.flag
      · obtain ⟨t, p, below, old, redex, new⟩ := L.inner used other above
        exact .inr ⟨u, t, p, rfl, ⟨L.allows used, flag, below, redex⟩, isGood t old,
          by simp [worth, above, flag, total, old, new, Rat.add_zero]⟩
      · exact .inl (by simpa [above, flag, total] using nonneg)
    · refine .inl fun j => ?_
      cases move : L.move h j x
      · simpa [above, total] using nonneg
      · simp [above, total, worth, L.moves move, Rat.add_zero]

/-- No step raises the expected worth of a token's heirs. -/
theorem worth_weak (L : Labelling ρ P) (h : Hist) (x : Pos) :
    ρ.tree.exp h (fun j => total (worth ρ v (j :: h)) (heirs L good h j x)) ≤ worth ρ v h x := by
  by_cases fires : GoodAt ρ good h x ∧ ∃ u, L.use h = some u ∧ x = ρ.pos h
  · obtain ⟨isGood, u, used, rfl⟩ := fires
    simp only [worth_at_step v used isGood, (L.applies used).2.exp]
    exact ranking.root u (L.allows used) (isGood _ (L.applies used).2.redex)
  · obtain le | ⟨u, t, p, used, inner, isGood, old, new⟩ :=
      ranking.worth_elsewhere (L := L) fun isGood u used atStep => fires ⟨isGood, u, used, atStep⟩
    · exact Tree.exp_le (ranking.worth_nonneg h x) fun j _ => le j
    · simp only [old, new, (L.applies used).2.exp]
      exact ranking.inner u t p inner isGood

/-- Almost surely, a line of good tokens has only finitely many a-steps with strict ADPs. -/
private theorem finitely_often_strict (valid : ∀ r ∈ P.rules, r.Valid) (L : Labelling ρ P) :
    ρ.tree.AE fun ω => ∀ x, Tree.Trace (heirs L good) ω x → ¬ Often fun n => GoodAt ρ good (hist ω n) (x n) ∧
      ∃ u, L.use (hist ω n) = some u ∧ x n = ρ.pos (hist ω n) ∧ strict u.toAdp := by
  obtain ⟨p, pos, least⟩ := exists_least_prob valid
  refine Tree.finite_on_traces (worth ρ v) ranking.pos pos ranking.worth_nonneg (ranking.worth_weak L)
    (strict := fun h x => GoodAt ρ good h x ∧ ∃ u, L.use h = some u ∧ x = ρ.pos h ∧ strict u.toAdp) ?_
  rintro h _ ⟨isGood, u, used, rfl, isStrict⟩
  obtain ⟨own, step⟩ := L.applies used
  simp only [worth_at_step v used isGood, step.exp, step.width, step.prob]
  refine (ranking.falls u (L.allows used) (isGood _ step.redex) isStrict).imp id fun ⟨j, branch, gap, sure⟩ =>
    ⟨j, branch, least _ (List.mem_map.2 ⟨_, own, rfl⟩) j branch, gap, fun y => ?_⟩
  by_cases atStep : y = ρ.pos h
  · simp only [atStep, worth_at_step v used isGood]
    have := ranking.pos
    grind only
  · obtain le | ⟨u', t, p, used', inner, isGood, old, new⟩ := ranking.worth_elsewhere (L := L) fun _ _ _ => atStep
    · exact le j
    · obtain rfl : u = u' := Option.some.inj (used.symm.trans used')
      rw [old, new]
      exact sure t p inner isGood

/-- The heir of a token is good if the token fires or is good. -/
private theorem good_heir {j : Nat} {y : Pos} (creates : L.Creates good) (branch : j < ρ.tree.width h)
    (heir : y ∈ L.succ h j x) (was : x = ρ.pos h ∨ GoodAt ρ good h x) : GoodAt ρ good (j :: h) y := by
  intro t subterm
  obtain ⟨u, used, cases⟩ := Labelling.mem_succ.1 heir
  rw [(L.applies used).2.width] at branch
  obtain ⟨rfl, q, marked, rfl⟩ | ⟨other, above, flag, rfl⟩ | ⟨notAbove, move⟩ := cases
  · exact creates h u _ q t used branch marked (L.child used j q ▸ subterm)
  · obtain ⟨s, p, below, old, redex, new⟩ := L.inner used other above
    obtain rfl := Option.some.inj ((new j).symm.trans subterm)
    exact ranking.kept u s p ⟨L.allows used, flag, below, redex⟩ (was.resolve_left other s old) _ branch
  · exact was.resolve_left (fun fires => notAbove (fires ▸ List.prefix_rfl)) t (L.moves move ▸ subterm)

/-- From its first a-step on, a lineage stands at good terms. -/
theorem eventually_good {ω : Path} {x : Nat → Pos} (creates : L.Creates good) (path : ρ.tree.IsPath ω)
    (lineage : L.Lineage ω x) : Eventually fun n => GoodAt ρ good (hist ω n) (x n) := by
  obtain ⟨⟨n₀, trace⟩, often⟩ := lineage
  obtain ⟨n₁, late, fires⟩ := often n₀
  refine ⟨n₁ + 1, fun n later => ?_⟩
  induction later with
  | refl => exact ranking.good_heir creates (path n₁) (trace n₁ late) (.inl fires)
  | @step n later ih =>
    exact ranking.good_heir creates (path n) (trace n (by have : n₁ < n := later; omega)) (.inr ih)

/-- In a labelling that annotates only good terms, the strict ADPs may lose their annotations. -/
theorem holds (valid : ∀ r ∈ P.rules, r.Valid) (creates : L.Creates good)
    (rest : (L.translate (P.flatten strict)).Holds) : L.Holds := by
  refine L.holds_of_finitely_often rest <| (ranking.finitely_often_strict valid L).mono ?_
  intro ω path finite x lineage often
  obtain ⟨n₁, isGood⟩ := ranking.eventually_good creates path lineage
  obtain ⟨n₀, trace⟩ := lineage.1
  refine finite x ⟨n₀ + n₁, fun n late => ?_⟩ fun N => ?_
  · simpa only [heirs, if_pos (isGood n (by omega))] using trace n (by omega)
  · obtain ⟨n, late, fires⟩ := often (N + n₁)
    exact ⟨n, by omega, isGood n (by omega), fires⟩

end Problem.Preranking

namespace Problem.Ranking
variable {P : Problem} {strict : Adp → Bool} {v : Term → Rat} {good : Term → Prop} {δ : Rat} {ρ : Run}
  {L : Labelling ρ P}

theorem creates (ranking : P.Ranking strict v good δ) : L.Creates good :=
  fun _ u j q t used => ranking.created u j q t (L.allows used)

/-- From its first a-step on, a lineage stands at good terms. -/
theorem eventually_good (ranking : P.Ranking strict v good δ) {ω : Path} {x : Nat → Pos} (path : ρ.tree.IsPath ω)
    (lineage : L.Lineage ω x) : Eventually fun n => GoodAt ρ good (hist ω n) (x n) :=
  ranking.toPreranking.eventually_good ranking.creates path lineage

/-- The ADPs that are strict in a ranking may lose their annotations. -/
theorem holds {P : Problem} {strict v good δ} (ranking : P.Ranking strict v good δ)
    (valid : ∀ r ∈ P.rules, r.Valid) (rest : (P.flatten strict).goal.Holds) : P.Holds :=
  fun ρ _ => ranking.toPreranking.holds valid ranking.creates (rest ρ _)

end Problem.Ranking
end Surely
