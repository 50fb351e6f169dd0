import Surely.Probability.Descent.Calm
import Surely.Probability.Koenig
/-!
# No infinite sequence is calm

The combinatorial core of the chain criterion for duplicating systems. It stays on one infinite sequence, and shows that
no region has infinitely many steps. The outer induction is on the highest rank that fires outside a tame set. The inner
one goes through the levels, from the deepest up. Within one level, the symbols of the highest rank form a *family* that
is never copied, so König's lemma applies to it. An infinite lineage in it would need infinitely many steps in its
projected argument, which lies in the deeper levels.
-/
namespace Surely.Descent
open Classical
variable {D : Descent} {n₀ N k : Nat} {R U Z : Nat → Pos → Prop}

/-! ## One level -/

/-- A region `Z` that is tame within the hereditary set `U`. Outside `U`, no rank above `k + 1` fires, and nesting is
harmless for that rank. -/
private structure Level (D : Descent) (Z U : Nat → Pos → Prop) (N k : Nat) : Prop where
  region : D.Region Z N
  hereditary : D.Hereditary U N
  tame : D.Tame Z U
  low : ∀ n, N ≤ n → Z n (D.pos n) → ¬ U n (D.pos n) → D.rank n (D.pos n) ≤ k + 1
  harmless : ∀ n, N ≤ n → ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → Z n x → ¬ U n (x ++ i :: w) →
    D.Harmless (k + 1) n x i w

/-- The symbols of rank `k + 1` in `Z` and outside `U`. -/
private def Family (D : Descent) (Z U : Nat → Pos → Prop) (k n : Nat) (y : Pos) : Prop :=
  Z n y ∧ ¬ U n y ∧ D.rank n y = k + 1

/-- A member of the family inherits its annotation from a member. -/
private theorem Level.family_parent (level : Level D Z U N k) (calm : D.Calm n₀) (late : n₀ ≤ N) {n : Nat} {y : Pos}
    (later : N ≤ n) (member : Family D Z U k (n + 1) y) :
    Family D Z U k n (D.parent n y) ∧ y ∈ D.succ n (D.parent n y) := by
  obtain ⟨inside, outside, rank⟩ := member
  obtain ⟨rank_le, copyRank, orphan⟩ := calm.parent n (by omega) y (by omega)
  obtain ⟨inside, shielded⟩ := level.region.back n later y (by omega) inside
  have outside := mt (level.hereditary.heirs n later y).2 outside
  have rank : D.rank n (D.parent n y) = k + 1 := by
    by_cases isChild : D.parent n y = D.pos n
    · rw [isChild] at rank_le inside outside ⊢
      have := level.low n later inside outside
      omega
    · exact copyRank isChild ▸ rank
  refine ⟨⟨inside, outside, rank⟩, byContradiction fun lost => ?_⟩
  obtain ⟨i, w, source, copied⟩ := orphan lost
  rw [source] at outside rank
  have := (level.harmless n later _ i w (calm.fires n (by omega)) (by omega) (shielded lost) outside).1 copied
  omega

/-- The family fires only finitely often. -/
private theorem Level.family_finite (level : Level D Z U N k) (calm : D.Calm n₀) (late : n₀ ≤ N) :
    ¬ Often fun n => Family D Z U k n (D.pos n) := fun often => by
  obtain ⟨symbols, all⟩ := calm.finite N
  obtain ⟨x, trace, busy⟩ := exists_lineage (fun n x => (D.succ n x).filter (Family D Z U k (n + 1) ·))
    (fun n x => x = D.pos n) (Family D Z U k) N symbols (fun x member => all x (member.2.2 ▸ Nat.succ_pos _))
    (fun n later y member =>
      let ⟨parent, heir⟩ := level.family_parent calm late later member
      ⟨_, parent, List.mem_filter.2 ⟨heir, decide_eq_true member⟩⟩)
    (fun n x quiet y first z second =>
      calm.single n x quiet y (List.mem_filter.1 first).1 z (List.mem_filter.1 second).1)
    fun K => (often K).imp fun n fires => ⟨fires.1, _, fires.2, rfl⟩
  have member : ∀ n, N + 1 ≤ n → Family D Z U k n (x n) := fun
    | n + 1, _ => of_decide_eq_true (List.mem_filter.1 (trace n (by omega))).2
  obtain ⟨Y, region, infinite, inArgument⟩ := calm.line x (N + 1) k (by omega)
    (fun n later => ⟨(List.mem_filter.1 (trace n (by omega))).1, (member n later).2.2⟩) busy
  refine level.tame Y _ region (fun n later y isDefined inY => ?_) infinite
  obtain ⟨i, w, rfl, projected⟩ := inArgument n later y inY
  obtain ⟨inside, -, rank⟩ := member n later
  exact ⟨level.region.down n (by omega) _ i w (by omega) isDefined inside, byContradiction fun outside =>
    (level.harmless n (by omega) _ i w (by omega) isDefined inside outside).2 projected rank⟩

/-! ## The induction on the rank -/

/-- A region has finitely many steps if it is tame within a hereditary set, outside which no rank above `k` fires. -/
private def StopsAtRank (D : Descent) (n₀ k : Nat) : Prop :=
  ∀ (R U : Nat → Pos → Prop) N, n₀ ≤ N → D.Region R N → D.Hereditary U N → D.Tame R U →
    (∀ n, N ≤ n → R n (D.pos n) → ¬ U n (D.pos n) → D.rank n (D.pos n) ≤ k) → ¬ Often fun n => R n (D.pos n)

/-- If nothing fires outside `U`, then the part of the region within `U` is a region with the same steps. -/
private theorem Calm.stopsAtRank_zero (calm : D.Calm n₀) : StopsAtRank D n₀ 0 := by
  intro R U N late region hereditary tame low often
  have within (n : Nat) (later : N ≤ n) (inside : R n (D.pos n)) : R n (D.pos n) ∧ U n (D.pos n) :=
    ⟨inside, byContradiction fun outside => Nat.not_lt.2 (low n later inside outside) (calm.fires n (by omega))⟩
  have part : D.Region (fun n y => R n y ∧ U n y) N := {
    down := fun n later x i w outer inner =>
      And.imp (region.down n later x i w outer inner) (hereditary.down n later x i w outer inner)
    back := fun n later y isDefined ⟨inR, inU⟩ =>
      let ⟨parent, shielded⟩ := region.back n later y isDefined inR
      ⟨⟨parent, (hereditary.heirs n later y).1 inU⟩, fun lost => within n later (shielded lost)⟩ }
  refine tame _ N part (fun _ _ _ _ => id) fun M => ?_
  obtain ⟨n, later, inside⟩ := often (M + N)
  exact ⟨n, by omega, within n (by omega) inside⟩

/-- Once the family has stopped, only lower ranks fire. -/
private theorem Level.finite (level : Level D Z U N k) (calm : D.Calm n₀) (late : n₀ ≤ N) (lower : StopsAtRank D n₀ k) :
    ¬ Often fun n => Z n (D.pos n) := by
  obtain ⟨K, stopped⟩ := not_often.1 (level.family_finite calm late)
  refine lower Z U (N + K) (by omega) (level.region.later (by omega)) (level.hereditary.later (by omega)) level.tame
    fun n later inside outside => ?_
  exact Nat.le_of_lt_succ <| Nat.lt_of_le_of_ne (level.low n (by omega) inside outside)
    fun top => stopped n (by omega) ⟨inside, outside, top⟩

/-- If the levels below `d` are tame, then a region in them and in the level `d` is a `Level`. -/
private theorem Levels.level {level : Nat → Pos → Nat} {top d M : Nat} (calm : D.Calm n₀) (late : n₀ ≤ N)
    (levels : D.Levels (fun n y => R n y ∧ ¬ U n y) N (k + 1) level top) (hereditary : D.Hereditary U N)
    (low : ∀ n, N ≤ n → R n (D.pos n) → ¬ U n (D.pos n) → D.rank n (D.pos n) ≤ k + 1)
    (deeper : D.Tame R fun n y => U n y ∨ d + 1 ≤ level n y) (region : D.Region Z M)
    (sub : ∀ n, M ≤ n → ∀ y, 0 < D.rank n y → Z n y → R n y ∧ (U n y ∨ d ≤ level n y)) :
    Level D Z (fun n y => U n y ∨ d + 1 ≤ level n y) (M + N) k where
  region := region.later (by omega)
  hereditary := {
    down := fun n _ x i w outer inner => Or.imp (hereditary.down n (by omega) x i w outer inner)
      (Nat.le_trans · (levels.nested n (by omega) x i w outer inner).1)
    heirs := fun n _ y => by simp only [hereditary.heirs n (by omega), levels.inherited n (by omega)] }
  tame Y L part inside := deeper Y (L + M) (part.later (by omega)) fun n _ y isDefined inY =>
    (inside n (by omega) y isDefined inY).imp_left fun inZ => (sub n (by omega) y isDefined inZ).1
  low n _ inside outside :=
    low n (by omega) (sub n (by omega) _ (calm.fires n (by omega)) inside).1 (mt .inl outside)
  harmless n _ x i w outer inner inside outside := by
    obtain ⟨mono, harmless⟩ := levels.nested n (by omega) x i w outer inner
    obtain ⟨inR, deep⟩ := sub n (by omega) x outer inside
    have notInU : ¬ U n x := fun inU => outside (.inl (hereditary.down n (by omega) x i w outer inner inU))
    have := deep.resolve_left notInU
    have := (not_or.1 outside).2
    exact harmless ⟨inR, notInU⟩ (by omega)

private theorem Calm.stopsAtRank_succ (calm : D.Calm n₀) (lower : StopsAtRank D n₀ k) : StopsAtRank D n₀ (k + 1) := by
  intro R U N late region hereditary tame low
  obtain ⟨level, top, levels⟩ := calm.exists_levels (A := fun n y => R n y ∧ ¬ U n y) (k + 1) late
    (fun n later y isDefined ⟨inside, outside⟩ =>
      ⟨(region.back n later y isDefined inside).1, mt (hereditary.heirs n later y).2 outside⟩)
    fun n later fires => low n later fires.1 fires.2
  suffices ∀ left d, top ≤ d + left → D.Tame R fun n y => U n y ∨ d ≤ level n y from
    this top 0 (by omega) R N region fun _ _ _ _ inside => ⟨inside, .inr (Nat.zero_le _)⟩
  intro left
  induction left with
  | zero =>
    refine fun d beyond Z M part sub => tame Z (M + N) (part.later (by omega)) fun n _ y isDefined inside => ?_
    have := levels.bounded n (by omega) y isDefined
    exact (sub n (by omega) y isDefined inside).imp_right (·.resolve_right (by omega))
  | succ left deeper =>
    exact fun d _ Z M part sub =>
      (levels.level calm late hereditary low (deeper (d + 1) (by omega)) part sub).finite calm (by omega) lower

/-- No infinite sequence with bounded ranks is calm. -/
theorem Calm.absurd (calm : D.Calm n₀) {k : Nat} (low : ∀ n, n₀ ≤ n → D.rank n (D.pos n) ≤ k) : False := by
  have stops (k : Nat) : StopsAtRank D n₀ k := Nat.rec calm.stopsAtRank_zero (fun _ => calm.stopsAtRank_succ) k
  have tame : D.Tame (fun _ _ => True) fun _ _ => False := fun Z M _ sub often =>
    let ⟨n, _, inside⟩ := often (M + n₀)
    (sub n (by omega) _ (calm.fires n (by omega)) inside).2
  exact stops k _ _ n₀ (Nat.le_refl _) ⟨by simp [Down], by simp⟩ ⟨by simp [Down], by simp⟩ tame
    (fun n late _ _ => low n late) fun N => ⟨N, Nat.le_refl _, trivial⟩

end Surely.Descent
