import Surely.Goals.Adp
/-! The one theorem behind all processors that measure terms. -/
namespace Surely
open Classical

def Use.sharpSum (u : Use) (v : Term → Rat) (j : Nat) : Rat :=
  total (fun q => ((u.out j).get? q).elim 0 v) (u.marksIn j)

/-- A true ADP rewrites `t` below its root. -/
structure Problem.Inner (P : Problem) (u : Use) (t : Term) (p : Pos) : Prop where
  allows : P.Allows u
  flag : u.flag
  below : p ≠ []
  redex : t.get? p = some u.redex

/-- `v t` is the value of `t#`. It need only behave on `good` terms, which include all that an annotation can stand at
once an a-step has created it. This invariant takes the place of the Starting Lemma. -/
structure Problem.Ranking (P : Problem) (strict : Adp → Bool) (v : Term → Rat) (good : Term → Prop) (δ : Rat) : Prop where
  pos : 0 < δ
  nonneg : ∀ t, 0 ≤ v t
  created : ∀ u j q t, P.Allows u → j < u.rule.width → (j, q) ∈ u.marks → (u.out j).get? q = some t → good t
  kept : ∀ u t p, P.Inner u t p → good t → ∀ j < u.rule.width, good (t.put p (u.out j))
  root : ∀ u, P.Allows u → good u.redex → u.rule.exp (u.sharpSum v) ≤ v u.redex
  inner : ∀ u t p, P.Inner u t p → good t → u.rule.exp (fun j => v (t.put p (u.out j))) ≤ v t
  falls : ∀ u, P.Allows u → good u.redex → strict u.toAdp → u.rule.exp (u.sharpSum v) + δ ≤ v u.redex ∨
    ∃ j < u.rule.width, u.sharpSum v j + δ ≤ v u.redex ∧ ∀ t p, P.Inner u t p → good t → v (t.put p (u.out j)) ≤ v t

/-- Removes the annotations of some ADPs. -/
def Problem.flatten (P : Problem) (which : Adp → Bool) : Translation P :=
  P.edit (·.flag) fun α => if which α then [] else α.marks

theorem Problem.Ranking.holds {P : Problem} {strict v good δ} (ranking : P.Ranking strict v good δ)
    (valid : ∀ r ∈ P.rules, r.Valid) (rest : (P.flatten strict).goal.Holds) : P.Holds := by
  intro ρ L
  obtain ⟨p, hp, least⟩ := exists_least_prob valid
  let val (h : Hist) (x : Pos) := ((ρ.term h).get? x).elim 0 v
  let Good (h : Hist) (x : Pos) := ∀ t, (ρ.term h).get? x = some t → good t
  let succ : Tree.Succ := fun h j x => if Good h x then L.succ h j x else []
  have nonneg : ∀ h x, 0 ≤ val h x := fun h x => by
    simp only [val]; cases (ρ.term h).get? x; exact Rat.le_refl; exact ranking.nonneg _
  have root : ∀ h u, L.use h = some u → Good h (ρ.pos h) →
      val h (ρ.pos h) = v u.redex ∧ ∀ j, total (val (j :: h)) (succ h j (ρ.pos h)) = u.sharpSum v j := fun h u e g => by
    simp [succ, g, Labelling.succ, e, total_map, val, L.child e, Use.sharpSum, (L.applies e).2.redex, Use.redex]
  -- Any other token is worth no more than before, or is above a step with a true ADP.
  have other : ∀ h x, (Good h x → ∀ u, L.use h = some u → x ≠ ρ.pos h) →
      (∀ j, total (val (j :: h)) (succ h j x) ≤ val h x) ∨ ∃ u t p, L.use h = some u ∧ P.Inner u t p ∧ good t ∧
        val h x = v t ∧ ∀ j, total (val (j :: h)) (succ h j x) = v (t.put p (u.out j)) := fun h x ne => by
    by_cases g : Good h x
    case neg => exact .inl (by simpa [succ, g, total] using nonneg h x)
    cases e : L.use h with
    | none => exact .inl (by simpa [succ, Labelling.succ, e, total] using nonneg h x)
    | some u =>
      have ne := ne g u e
      simp only [succ, if_pos g, Labelling.succ, e, if_neg ne]
      by_cases above : x <+: ρ.pos h
      · by_cases flag : u.flag
        · obtain ⟨t, p, below, old, redex, new⟩ := L.inner e ne above
          exact .inr ⟨u, t, p, rfl, ⟨L.allows e, flag, below, redex⟩, g t old,
            by simp [val, above, flag, total, old, new, Rat.add_zero]⟩
        · exact .inl (by simpa [above, flag, total] using nonneg h x)
      · refine .inl fun j => ?_
        cases move : L.move h j x
        · simpa [above, total] using nonneg h x
        · simp [above, total, val, L.moves move, Rat.add_zero]
  have finite := Tree.finite_on_traces (T := ρ.tree) (succ := succ) val ranking.pos hp nonneg
    (strict := fun h x => Good h x ∧ ∃ u, L.use h = some u ∧ x = ρ.pos h ∧ strict u.toAdp)
    (fun h x => by
      by_cases fires : Good h x ∧ ∃ u, L.use h = some u ∧ x = ρ.pos h
      · obtain ⟨g, u, e, rfl⟩ := fires
        simp only [root h u e g, (L.applies e).2.exp]
        exact ranking.root u (L.allows e) (g _ (L.applies e).2.redex)
      · obtain le | ⟨u, t, p, e, inner, g, old, new⟩ := other h x fun g u e eq => fires ⟨g, u, e, eq⟩
        · exact Tree.exp_le (nonneg h x) fun j _ => le j
        · simp only [old, new, (L.applies e).2.exp]; exact ranking.inner u t p inner g)
    (fun h x ⟨g, u, e, eq, s⟩ => by
      subst eq
      obtain ⟨mem, a⟩ := L.applies e
      simp only [root h u e g, a.exp, a.width, a.prob]
      refine (ranking.falls u (L.allows e) (g _ a.redex) s).imp id fun ⟨j, lt, gap, sure⟩ =>
        ⟨j, lt, least _ (List.mem_map.2 ⟨_, mem, rfl⟩) j lt, gap, fun y => ?_⟩
      by_cases eq : y = ρ.pos h
      · simp only [eq, root h u e g]; have := ranking.pos; exact by clear root other; grind only
      · obtain le | ⟨u', t, p, e', inner, g, old, new⟩ := other h y fun _ _ _ => eq
        · exact le j
        · obtain rfl : u = u' := Option.some.inj (e.symm.trans e')
          rw [old, new]; exact sure t p inner g)
  refine (finite.and (rest ρ (L.translate _))).mono fun ω path ⟨finite, absent⟩ ⟨x, ⟨n₀, trace⟩, often⟩ => ?_
  have step : ∀ n, n₀ ≤ n → x n = ρ.pos (hist ω n) ∨ Good (hist ω n) (x n) → Good (hist ω (n + 1)) (x (n + 1)) := by
    intro n le was t ht
    obtain ⟨u, e, cases⟩ := Labelling.mem_succ.1 (trace n le)
    have lt : ω n < u.rule.width := (L.applies e).2.width ▸ path n
    obtain ⟨fires, q, marked, eq⟩ | ⟨ne, above, flag, eq⟩ | ⟨no, move⟩ := cases
    · rw [← eq, fires, hist, L.child e] at ht
      exact ranking.created u _ q t (L.allows e) lt marked ht
    · obtain ⟨s, p, below, old, redex, new⟩ := L.inner e ne above
      obtain rfl := Option.some.inj ((new (ω n)).symm.trans (eq ▸ ht))
      exact ranking.kept u s p ⟨L.allows e, flag, below, redex⟩ (was.resolve_left ne s old) _ lt
    · exact was.resolve_left (fun e => no (e ▸ List.prefix_rfl)) t (L.moves move ▸ ht)
  obtain ⟨n₁, le₁, first⟩ := often n₀
  have isGood : ∀ n, n₁ < n → Good (hist ω n) (x n) := fun n lt => by
    induction lt with
    | refl => exact step n₁ le₁ (.inl first)
    | @step n lt ih => exact step n (by have : n₁ < n := lt; omega) (.inr ih)
  obtain ⟨n₂, calm⟩ := not_often.1 <| finite x ⟨n₁ + 1, fun n lt => by
    simpa only [succ, if_pos (isGood n lt)] using trace n (by omega)⟩
  refine absent ⟨x, ⟨n₁ + n₂ + 1, fun n le => ?_⟩, often⟩
  refine Labelling.succ_translate _ (trace n (by omega)) (fun u q e fires marked _ => ?_) fun _ _ _ _ => id
  have : ¬ strict u.toAdp := fun s => calm n (by omega) ⟨isGood n (by omega), u, e, fires, s⟩
  simpa [flatten, edit, this] using marked

end Surely
