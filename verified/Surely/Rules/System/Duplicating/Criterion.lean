import Surely.Probability.Descent
import Surely.Rules.System.Canonical
import Surely.Rules.System.Duplicating.Moment
/-!
# The chain criterion for duplicating systems

On almost every path, the problem without the dropped annotations has no infinite lineage. So an infinite lineage of the
canonical ADPs passes infinitely many dropped annotations, and its projected argument shrinks each time. That takes
infinitely many steps inside the argument. Hence an infinite sequence of steps would be a calm `Descent`, and there is
none.
-/
namespace Surely.Layers
open Term
variable {K : Layers} {shrinks : Term → Term → Bool} {ρ : Run} {P : Problem} {L : Labelling ρ P} {ω : Path}
  {u : Nat → Use}

/-- The symbols along a path, on which the step at time `n` uses `u n`. -/
private def descent (K : Layers) (L : Labelling ρ P) (ω : Path) (u : Nat → Use) : Descent where
  pos n := ρ.pos (hist ω n)
  rank n x := K.rank ((ρ.term (hist ω n)).rootAt x)
  parent n := parentOf (u n).rule (ρ.pos (hist ω n)) (ω n)
  succ n := L.succ (hist ω n) (ω n)
  copied n x i := K.copied ((ρ.term (hist ω n)).rootAt x) i
  projected n x := K.Projected ((ρ.term (hist ω n)).rootAt x)

/-- A natural number that never rises falls only finitely often. -/
private theorem finitely_often_falls {size : Nat → Nat} {drops : Nat → Bool} {N : Nat}
    (falls : ∀ n, N ≤ n → size (n + 1) + (drops n).toNat ≤ size n) : ¬ Often (drops ·) := fun often => by
  obtain ⟨I, level⟩ := eventually_constant (f := fun i => size (N + i)) fun i =>
    Nat.le_trans (Nat.le_add_right ..) (falls (N + i) (by omega))
  obtain ⟨n, late, dropped⟩ := often (N + I)
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (show N ≤ n by omega)
  have step := falls (N + i) (by omega)
  rw [dropped, Nat.add_assoc, level i (by omega), level (i + 1) (by omega)] at step
  exact Nat.not_succ_le_self _ step

/-- An infinite lineage of one rank has infinitely many steps in its projected argument. -/
private theorem line {x : Nat → Pos} {N k : Nat}
    (moments : ∀ n, N ≤ n → K.Moment shrinks L (hist ω n) (ω n) (u n))
    (noLineage : ¬ (L.translate (K.leaves shrinks P)).Lineage ω x) {D : Descent} (isDescent : D = descent K L ω u)
    (trace : ∀ n, N ≤ n → x (n + 1) ∈ D.succ n (x n) ∧ D.rank n (x n) = k + 1) (busy : Often fun n => x n = D.pos n) :
    ∃ Z, D.Region Z N ∧ Often (fun n => Z n (D.pos n)) ∧
      ∀ n, N ≤ n → ∀ y, Z n y → ∃ i w, y = x n ++ i :: w ∧ D.projected n (x n) i := by
  subst isDescent
  let drops (n : Nat) := x n == ρ.pos (hist ω n) && K.dropped shrinks (u n).rule (ω n, (x (n + 1)).drop (x n).length)
  have often : Often (drops ·) := Classical.byContradiction fun finite => by
    obtain ⟨M, kept⟩ := not_often.1 finite
    refine noLineage ⟨⟨N + M, fun n late => ?_⟩, busy⟩
    refine Labelling.succ_translate _ (trace n (by omega)).1 (fun v q used fires marked heir => ?_) fun _ _ _ _ => id
    obtain rfl := Option.some.inj ((moments n (by omega)).use.symm.trans used)
    exact List.mem_filter.2 ⟨marked, by simpa [drops, ← heir, ← fires] using kept n (by omega)⟩
  have structural (n : Nat) (late : N ≤ n) : K.structural ((descent K L ω u).rank n (x n)) := by
    obtain ⟨i, late', dropped⟩ := often N
    simp only [drops, Layers.dropped, Bool.and_eq_true, beq_iff_eq] at dropped
    rw [(trace n late).2, ← (trace i late').2, dropped.1]
    simpa only [descent, (moments i late').root] using dropped.2.1
  have sameRank (n : Nat) (late : N ≤ n) := (trace (n + 1) (by omega)).2.trans (trace n late).2.symm
  refine ⟨fun n y => x n ++ [K.projection ((ρ.term (hist ω n)).rootAt (x n))] <+: y,
    ⟨fun _ _ _ _ _ _ _ inside => inside.trans (List.prefix_append ..),
      fun n late => (moments n late).projected_closed (trace n late).1 (sameRank n late) (structural n late)⟩,
    Classical.byContradiction fun finite => ?_,
    fun n late y ⟨w, eq⟩ => ⟨_, w, by simpa using eq.symm, structural n late, rfl⟩⟩
  obtain ⟨M, quiet⟩ := not_often.1 finite
  refine finitely_often_falls (size := fun n => ((ρ.term (hist ω n)).get? (x n)).elim 0 K.weight) (N := N + M)
    (fun n later => ?_) often
  have late : N ≤ n := by omega
  exact (moments n late).projected_shrinks (trace n late).1 (sameRank n late) (structural n late) (quiet n (by omega))

/-- If each branch fits the layers, and the canonical ADPs hold without the dropped annotations, then the rules do. -/
theorem criterion (P : Problem) (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (ranked : ∀ f, 0 < K.rank f ↔ ∃ r ∈ P.rules, r.lhs.root = f)
    (fits : ∀ r ∈ P.rules, ∀ j < r.width, K.Fits shrinks r.lhs (r.rhs j)) (holds : (K.leaves shrinks P).goal.Holds) :
    Holds P.rules P.strategy := by
  intro ρ
  obtain ⟨L, labelled, moved⟩ := exists_labelling ρ P firstVrf
  refine (holds ρ (L.translate _)).mono fun ω path noLineage ⟨n₀, steps⟩ => ?_
  have rank_var : K.rank none = 0 := Nat.eq_zero_of_not_pos fun pos =>
    let ⟨r, mem, root⟩ := (ranked _).1 pos
    (valid r mem).root root
  obtain ⟨u, moments⟩ : ∃ u : Nat → Use, ∀ n, n₀ ≤ n → K.Moment shrinks L (hist ω n) (ω n) (u n) := by
    refine Classical.axiomOfChoice (r := fun n u => n₀ ≤ n → K.Moment shrinks L (hist ω n) (ω n) u) fun n => ?_
    by_cases late : n₀ ≤ n
    case neg => exact (labelled _ (steps n₀ (Nat.le_refl _))).imp fun _ _ => (absurd · late)
    refine (labelled _ (steps n late)).imp fun u used _ => ?_
    have branch : ω n < u.rule.width := (L.applies used).2.width ▸ path n
    obtain ⟨flag, marks⟩ := annotated _ (L.applies used).1
    exact { use := used, branch, flag, rank_var, valid := valid _ (L.rule_mem used)
            fits := fits _ (L.rule_mem used) _ branch, moved := fun _ _ => moved _ _ _ _ _ used
            marked := fun q => by simp [marks, ranked, mem_canonicalMarks_iff branch, defined] }
  let D := descent K L ω u
  have fires (n : Nat) (late : n₀ ≤ n) : D.rank n (D.pos n) = K.rank (u n).rule.lhs.root :=
    congrArg K.rank (moments n late).root
  have calm : D.Calm n₀ := {
    finite := fun n => ⟨(ρ.term (hist ω n)).positions, fun x isDefined => by
      cases subterm : (ρ.term (hist ω n)).get? x with
      | none => simp [D, descent, rootAt, subterm, rank_var] at isDefined
      | some t => exact mem_positions subterm⟩
    fires := fun n late => fires n late ▸ (ranked _).2 ⟨_, L.rule_mem (moments n late).use, rfl⟩
    single := fun _ _ => L.single
    parent := fun n late => (moments n late).parent
    nested := fun n late => (moments n late).nested
    line := fun x N k late =>
      line (fun n later => moments n (Nat.le_trans late later)) (fun lineage => noLineage ⟨x, lineage⟩) rfl }
  obtain ⟨top, bound⟩ := Eventually.forall_mem (l := P.rules) (P := fun r n => K.rank r.lhs.root ≤ n)
    fun _ _ => ⟨_, fun _ => id⟩
  exact calm.absurd fun n late => fires n late ▸ bound top (Nat.le_refl _) _ (L.rule_mem (moments n late).use)

end Surely.Layers
