import Surely.Goals.Adp.Problem
/-!
# ADP problems and their chains

`Adp/Problem` has the problems and their claim. Here a lineage is cut at its a-steps, which gives an infinite chain of
the classical problem `(dp(P), np(P))`. So a proof rule that measures nothing need only speak about chains.
-/
namespace Surely
open Classical
variable {ρ : Run} {P : Problem}

/-- Steps below the root with single branches of true ADPs, and the list of those ADPs, the latest first. -/
inductive Problem.Steps (P : Problem) (s : Term) : List Use → Term → Prop
  /-- No step. -/
  | refl : P.Steps s [] s
  /-- One more step, with branch `j` of `u` at `p`. -/
  | step {l t u p j} : P.Steps s l t → P.Allows u → u.flag → j < u.rule.width → p ≠ [] → t.get? p = some u.redex →
      P.Steps s (u :: l) (t.put p (u.out j))

/-- A member of a chain. -/
structure Link where
  /-- An instance of an ADP. -/
  use : Use
  /-- One of its annotations. -/
  mark : Nat × Pos
  /-- The steps to the next member. -/
  inner : List Use

/-- The member `a` of a chain may be followed by `next`. -/
structure Problem.Joins (P : Problem) (a : Link) (next : Use) : Prop where
  /-- The problem allows its instance. -/
  allows : P.Allows a.use
  /-- The ADP has its annotation. -/
  marked : a.mark ∈ a.use.marks
  /-- The branch of the annotation exists. -/
  branch : a.mark.1 < a.use.rule.width
  /-- Its steps take the annotated subterm to the next redex. -/
  steps : ∃ t, (a.use.out a.mark.1).get? a.mark.2 = some t ∧ P.Steps t a.inner next.redex

/-- An infinite chain of the classical problem `(dp(P), np(P))`. It need not be minimal. -/
def Problem.Chain (P : Problem) (c : Nat → Link) : Prop := ∀ i, P.Joins (c i) (c (i + 1)).use

namespace Labelling
variable (L : Labelling ρ P) {ω : Path} {x : Nat → Pos} {a b : Nat}

/-- Between two a-steps, the subterm at a line of annotations changes only by inner steps with true ADPs. -/
private theorem segment (path : ρ.tree.IsPath ω) (lt : a < b)
    (trace : ∀ n, a ≤ n → x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n))
    (quiet : ∀ n, a < n → n < b → x n ≠ ρ.pos (hist ω n)) :
    ∀ t, (ρ.term (hist ω b)).get? (x b) = some t → ∃ s l, (ρ.term (hist ω (a + 1))).get? (x (a + 1)) = some s ∧
      P.Steps s l t ∧ ∀ n u, a < n → n < b → L.use (hist ω n) = some u → x n <+: ρ.pos (hist ω n) → u ∈ l := by
  induction lt with
  | refl => exact fun t subterm => ⟨t, [], subterm, .refl, by omega⟩
  | @step b lt ih =>
    have lt : a < b := lt
    have ih := ih fun n after before => quiet n after (by omega)
    intro t subterm
    obtain ⟨u, used, ⟨fires, -⟩ | ⟨other, above, flag, stays⟩ | ⟨notAbove, move⟩⟩ := mem_succ.1 (trace b (by omega))
    · exact absurd fires (quiet b lt (by omega))
    · obtain ⟨t₀, p, proper, old, redex, new⟩ := L.inner used other above
      obtain ⟨s, l, start, steps, listed⟩ := ih t₀ old
      obtain rfl := Option.some.inj ((new (ω b)).symm.trans (stays ▸ subterm))
      refine ⟨s, u :: l, start, steps.step (L.allows used) flag ((L.applies used).2.width ▸ path b) proper redex,
        fun n v after before used' above' => ?_⟩
      by_cases last : n = b
      · exact Option.some.inj (used.symm.trans (last ▸ used')) ▸ .head _
      · exact .tail _ (listed n v after (by omega) used' above')
    · obtain ⟨s, l, start, steps, listed⟩ := ih t (L.moves move ▸ subterm)
      refine ⟨s, l, start, steps, fun n v after before used' above => listed n v after ?_ used' above⟩
      exact Nat.lt_of_le_of_ne (Nat.le_of_lt_succ before) fun last => notAbove (last ▸ above)

/-- The member of a chain that records a line of annotations from its a-step at time `a` to the next at time `b`. -/
private structure Records (ω : Path) (x : Nat → Pos) (a b : Nat) (link : Link) : Prop where
  used : L.use (hist ω a) = some link.use
  branch : link.mark.1 = ω a
  child : x a ++ link.mark.2 = x (a + 1)
  joins : ∀ next, L.use (hist ω b) = some next → P.Joins link next
  inner : ∀ n u, a < n → n < b → L.use (hist ω n) = some u → x n <+: ρ.pos (hist ω n) → u ∈ link.inner

private theorem exists_records (path : ρ.tree.IsPath ω) (lt : a < b)
    (trace : ∀ n, a ≤ n → x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n)) (fires : x a = ρ.pos (hist ω a))
    (firesAgain : x b = ρ.pos (hist ω b)) (quiet : ∀ n, a < n → n < b → x n ≠ ρ.pos (hist ω n)) :
    ∃ link, L.Records ω x a b link := by
  obtain ⟨u, used, ⟨-, q, marked, child⟩ | ⟨other, -⟩ | ⟨notAbove, -⟩⟩ := mem_succ.1 (trace a (Nat.le_refl _))
  · obtain ⟨next, usedNext, -⟩ := mem_succ.1 (trace b (by omega))
    obtain ⟨s, l, start, steps, listed⟩ :=
      L.segment path lt trace quiet next.redex (firesAgain ▸ (L.applies usedNext).2.redex)
    rw [← child, fires, hist, L.child used] at start
    refine ⟨⟨u, (ω a, q), l⟩, used, rfl, child, fun _ same => ?_, listed⟩
    obtain rfl := Option.some.inj (usedNext.symm.trans same)
    exact ⟨L.allows used, marked, (L.applies used).2.width ▸ path _, s, start, steps⟩
  · exact absurd fires other
  · exact absurd (fires ▸ List.prefix_rfl) notAbove

/-- A subgoal that keeps the annotation and the flags of a member keeps that part of the line. -/
private theorem Records.translate {L : Labelling ρ P} {link : Link} (records : L.Records ω x a b link)
    (F : Translation P) (fires : x a = ρ.pos (hist ω a)) (quiet : ∀ n, a < n → n < b → x n ≠ ρ.pos (hist ω n))
    (mark : link.mark ∈ (F.map link.use).marks) (flags : ∀ u ∈ link.inner, u.flag → (F.map u).flag) {n : Nat}
    (after : a ≤ n) (before : n < b) (heir : x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n)) :
    x (n + 1) ∈ (L.translate F).succ (hist ω n) (ω n) (x n) := by
  refine succ_translate F heir (fun u q used firesNow _ child => ?_) fun u used other above => ?_
  · obtain rfl : n = a := byContradiction fun _ => quiet n (by omega) before firesNow
    rw [Option.some.inj (used.symm.trans records.used), ← records.branch,
      List.append_cancel_left (child.trans records.child.symm)]
    exact mark
  · exact flags u (records.inner n u (Nat.lt_of_le_of_ne after fun same => other (same ▸ fires)) before used above)

end Labelling

/-- A strictly rising sequence of times cuts all later times into intervals. -/
private theorem exists_interval {τ : Nat → Nat} (rises : ∀ i, τ i < τ (i + 1)) {I n : Nat} (late : τ I ≤ n) :
    ∃ i, I ≤ i ∧ τ i ≤ n ∧ n < τ (i + 1) := by
  induction late with
  | refl => exact ⟨I, Nat.le_refl _, Nat.le_refl _, rises I⟩
  | @step n _ ih =>
    obtain ⟨i, _⟩ := ih
    by_cases n + 1 < τ (i + 1)
    · exact ⟨i, by omega⟩
    · exact ⟨i + 1, by have := rises (i + 1); omega⟩

/-- The claim of a problem, for one labelling. -/
abbrev Labelling.Holds (L : Labelling ρ P) : Prop := ρ.tree.AE fun ω => ¬ ∃ x, L.Lineage ω x

/-- A labelling holds if each infinite chain ends up in one of the goals, and its translations to these hold. -/
theorem Labelling.holds_of_chains (L : Labelling ρ P) (goals : List (Translation P))
    (holds : ∀ F ∈ goals, (L.translate F).Holds)
    (ends : ∀ c, P.Chain c → ∃ F ∈ goals, Eventually fun i =>
      (c i).mark ∈ (F.map (c i).use).marks ∧ ∀ u ∈ (c i).inner, u.flag → (F.map u).flag) : L.Holds := by
  refine (Tree.AE.forall_mem holds).mono fun ω path noLineage ⟨x, ⟨n₀, trace⟩, often⟩ => ?_
  obtain ⟨τ, times⟩ := often.enumerate n₀
  simp only [forall_and] at times
  obtain ⟨late, fires, rises, quiet⟩ := times
  obtain ⟨c, records⟩ := axiomOfChoice fun i => L.exists_records path (rises i)
    (fun n later => trace n (Nat.le_trans (late i) later)) (fires i) (fires (i + 1)) (quiet i)
  obtain ⟨F, mem, I, kept⟩ := ends c fun i => (records i).joins _ (records (i + 1)).used
  refine noLineage F mem ⟨x, ⟨τ I, fun n later => ?_⟩, often⟩
  obtain ⟨i, inTail, after, before⟩ := exists_interval rises later
  exact (records i).translate F (fires i) (quiet i) (kept i inTail).1 (kept i inTail).2 after before
    (trace n (Nat.le_trans (late i) after))

/-- The one theorem behind all processors that do not measure: if each infinite chain of `P` ends up in one of the
goals, and these hold, then `P` holds. -/
theorem Problem.holds_of_chains (goals : List (Translation P)) (holds : ∀ F ∈ goals, F.goal.Holds)
    (ends : ∀ c, P.Chain c → ∃ F ∈ goals, Eventually fun i =>
      (c i).mark ∈ (F.map (c i).use).marks ∧ ∀ u ∈ (c i).inner, u.flag → (F.map u).flag) : P.Holds :=
  fun ρ L => L.holds_of_chains goals (fun F mem => holds F mem ρ _) ends

/-- A problem without annotations holds. -/
theorem Problem.holds_of_flat (flat : ∀ α ∈ P.adps, α.marks = []) : P.Holds :=
  holds_of_chains [] (by simp) fun _ chain => absurd (flat _ (chain 0).allows.1) (List.ne_nil_of_mem (chain 0).marked)

end Surely
