import Surely.Probability.Koenig
/-! The combinatorial core of the chain criterion for duplicating systems.

It works on one fixed infinite sequence. A *region* stands for the sequences that `docs/extensions.md` cuts out of it,
and a bound on the ranks that still fire stands for frozen symbols. -/
namespace Surely
open Classical

/-- The symbols of an infinite sequence of steps, each named by a time and a position. -/
structure Descent where
  pos : Nat → Pos
  /-- Positive just for defined symbols. -/
  rank : Nat → Pos → Nat
  /-- The symbol at time `n` of which one at time `n + 1` is a copy or a child. -/
  parent : Nat → Pos → Pos
  /-- Those that inherit an annotation. -/
  succ : Nat → Pos → List Pos
  copied : Nat → Pos → Nat → Prop
  projected : Nat → Pos → Nat → Prop

namespace Descent
variable (D : Descent)

def Down (R : Nat → Pos → Prop) (N : Nat) : Prop :=
  ∀ n, N ≤ n → ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → R n x → R n (x ++ i :: w)

/-- Whole subterms, into which nothing enters, and whose contents no step outside them copies. -/
structure Region (R : Nat → Pos → Prop) (N : Nat) : Prop where
  down : D.Down R N
  back : ∀ n, N ≤ n → ∀ y, 0 < D.rank (n + 1) y → R (n + 1) y →
    R n (D.parent n y) ∧ (y ∉ D.succ n (D.parent n y) → R n (D.pos n))

structure Calm (n₀ : Nat) : Prop where
  finite : ∀ n, ∃ l : List Pos, ∀ x, 0 < D.rank n x → x ∈ l
  fires : ∀ n, n₀ ≤ n → 0 < D.rank n (D.pos n)
  single : ∀ n x, x ≠ D.pos n → ∀ y ∈ D.succ n x, ∀ z ∈ D.succ n x, y = z
  parent : ∀ n, n₀ ≤ n → ∀ y, 0 < D.rank (n + 1) y → D.rank (n + 1) y ≤ D.rank n (D.parent n y) ∧
    (D.parent n y ≠ D.pos n → D.rank (n + 1) y = D.rank n (D.parent n y)) ∧
    (y ∉ D.succ n (D.parent n y) → ∃ i w, D.parent n y = D.pos n ++ i :: w ∧ D.copied n (D.pos n) i)
  /-- Two nested symbols had nested parents, or were created together. -/
  nested : ∀ n, n₀ ≤ n → ∀ x i w, 0 < D.rank (n + 1) x → 0 < D.rank (n + 1) (x ++ i :: w) →
    (∃ i' w', D.parent n (x ++ i :: w) = D.parent n x ++ i' :: w' ∧
      (D.copied (n + 1) x i → D.copied n (D.parent n x) i') ∧
      (D.projected (n + 1) x i → D.rank (n + 1) x = D.rank n (D.parent n x) → D.projected n (D.parent n x) i')) ∨
    (D.parent n x = D.pos n ∧ D.parent n (x ++ i :: w) = D.pos n ∧
      (D.copied (n + 1) x i → D.rank (n + 1) (x ++ i :: w) < D.rank n (D.pos n)) ∧
      (D.projected (n + 1) x i → D.rank (n + 1) x ≠ D.rank n (D.pos n)))
  /-- An infinite lineage of one rank needs infinitely many steps in its projected argument. -/
  line : ∀ (x : Nat → Pos) N k, n₀ ≤ N → (∀ n, N ≤ n → x (n + 1) ∈ D.succ n (x n) ∧ D.rank n (x n) = k + 1) →
    Often (fun n => x n = D.pos n) → ∃ Z, D.Region Z N ∧ Often (fun n => Z n (D.pos n)) ∧
      ∀ n, N ≤ n → ∀ y, Z n y → ∃ i w, y = x n ++ i :: w ∧ D.projected n (x n) i

/-- No region inside `R` and `U` has infinitely many steps. -/
def Tame (R U : Nat → Pos → Prop) : Prop :=
  ∀ Z M, D.Region Z M → (∀ n, M ≤ n → ∀ y, 0 < D.rank n y → Z n y → R n y ∧ U n y) → ¬ Often fun n => Z n (D.pos n)

variable {D} {n₀ : Nat}

theorem Region.later {R N M} (h : D.Region R N) (le : N ≤ M) : D.Region R M :=
  ⟨fun n _ => h.down n (by omega), fun n _ => h.back n (by omega)⟩

/-- The level of a symbol is the depth of its ancestor at time `N`. Levels never fall on the way down, and within one
level the highest rank `k` that fires is never copied and has nothing in its projected argument. -/
private theorem Calm.levels (calm : D.Calm n₀) {A : Nat → Pos → Prop} {N : Nat} (k : Nat) (late : n₀ ≤ N)
    (back : ∀ n, N ≤ n → ∀ y, 0 < D.rank (n + 1) y → A (n + 1) y → A n (D.parent n y))
    (low : ∀ n, N ≤ n → A n (D.pos n) → D.rank n (D.pos n) ≤ k) :
    ∃ (level : Nat → Pos → Nat) (top : Nat), (∀ n, N ≤ n → ∀ y, level (n + 1) y = level n (D.parent n y)) ∧
      (∀ n, N ≤ n → ∀ y, 0 < D.rank n y → level n y < top) ∧
      ∀ n, N ≤ n → ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → level n x ≤ level n (x ++ i :: w) ∧
        (A n x → level n x = level n (x ++ i :: w) →
          (D.copied n x i → D.rank n (x ++ i :: w) < k) ∧ (D.projected n x i → D.rank n x ≠ k)) := by
  obtain ⟨level, start, next⟩ : ∃ level : Nat → Pos → Nat, (∀ y, level N y = y.length) ∧
      ∀ n, N ≤ n → ∀ y, level (n + 1) y = level n (D.parent n y) :=
    ⟨fun n => n.rec List.length fun n old y => if n < N then y.length else old (D.parent n y),
      fun y => by cases N; rfl; exact if_pos (Nat.lt_succ_self _), fun n le y => if_neg (by omega)⟩
  obtain ⟨l, all⟩ := calm.finite N
  obtain ⟨top, bound⟩ := Eventually.forall_mem (l := l) (P := fun y n => y.length < n) fun y _ => ⟨y.length + 1, by omega⟩
  refine ⟨level, top, next, fun n le => ?_, fun n le => ?_⟩
  · induction le with
    | refl => exact fun y d => start y ▸ bound top (Nat.le_refl _) y (all y d)
    | @step n le ih =>
      exact fun y d => next n le y ▸ ih _ (Nat.lt_of_lt_of_le d (calm.parent n (Nat.le_trans late le) y d).1)
  induction le with
  | refl => intro x i w _ _; simp [start]
  | @step n le ih =>
    intro x i w dx dy
    have late := Nat.le_trans late le
    obtain ⟨px, same, -⟩ := calm.parent n late x dx
    have py := (calm.parent n late _ dy).1
    have back := back n le x dx
    have low := low n le
    simp only [Nat.succ_eq_add_one, next n le] at dx dy ⊢
    obtain ⟨i', w', eq, copied, projected⟩ | ⟨ex, ey, copied, projected⟩ := calm.nested n late x i w dx dy
    · rw [eq] at py ⊢
      obtain ⟨mono, more⟩ := ih (D.parent n x) i' w' (by omega) (by omega)
      refine ⟨mono, fun a e => ⟨fun c => Nat.lt_of_le_of_lt py ((more (back a) e).1 (copied c)), fun p top => ?_⟩⟩
      have : D.rank (n + 1) x = D.rank n (D.parent n x) := by
        by_cases e : D.parent n x = D.pos n
        · have := low (e ▸ back a); rw [e] at px ⊢; omega
        · exact same e
      exact (more (back a) e).2 (projected p this) (by omega)
    · rw [ex] at px back ⊢
      refine ⟨ey ▸ Nat.le_refl _, fun a _ => ?_⟩
      have := low (back a)
      exact ⟨fun c => by have := copied c; omega, fun p => by have := projected p; omega⟩

private theorem Calm.tame (calm : D.Calm n₀) (k : Nat) : ∀ (R U : Nat → Pos → Prop) N, n₀ ≤ N → D.Region R N → D.Down U N →
    (∀ n, N ≤ n → ∀ y, U (n + 1) y ↔ U n (D.parent n y)) → D.Tame R U →
    (∀ n, N ≤ n → R n (D.pos n) → ¬ U n (D.pos n) → D.rank n (D.pos n) ≤ k) → ¬ Often fun n => R n (D.pos n) := by
  induction k with
  | zero =>
    intro R U N late region down heirs tame low often
    have inside : ∀ n, N ≤ n → R n (D.pos n) → R n (D.pos n) ∧ U n (D.pos n) := fun n le r =>
      ⟨r, byContradiction fun no => by have := low n le r no; have := calm.fires n (by omega); omega⟩
    refine tame (fun n y => R n y ∧ U n y) N
      ⟨fun n le x i w dx dy h => ⟨region.down n le x i w dx dy h.1, down n le x i w dx dy h.2⟩, fun n le y d h => ?_⟩
      (fun _ _ _ _ => id) fun M => let ⟨n, le, r⟩ := often (M + N); ⟨n, by omega, inside n (by omega) r⟩
    obtain ⟨r, shield⟩ := region.back n le y d h.1
    exact ⟨⟨r, (heirs n le y).1 h.2⟩, fun no => inside n le (shield no)⟩
  | succ k ih =>
    intro R U N late region down heirs tame low
    obtain ⟨level, top, next, bound, nest⟩ := calm.levels (A := fun n y => R n y ∧ ¬ U n y) (k + 1) late
      (fun n le y d h => ⟨(region.back n le y d h.1).1, mt (heirs n le y).2 h.2⟩) fun n le h => low n le h.1 h.2
    suffices ∀ e d, top ≤ d + e → D.Tame R fun n y => U n y ∨ d ≤ level n y from
      this top 0 (by omega) R N region fun _ _ _ _ r => ⟨r, .inr (Nat.zero_le _)⟩
    intro e
    induction e with
    | zero =>
      exact fun d big Z M zone sub => tame Z (M + N) (zone.later (by omega)) fun n le y dy z =>
        (sub n (by omega) y dy z).imp id (·.resolve_right (by have := bound n (by omega) y dy; omega))
    | succ e deeper =>
    intro d big Z M zone sub
    have deeper := deeper (d + 1) (by omega)
    obtain ⟨V, hV⟩ : ∃ V : Nat → Pos → Prop, V = fun n y => U n y ∨ d + 1 ≤ level n y := ⟨_, rfl⟩
    rw [← hV] at deeper
    have downV : D.Down V N := hV ▸ fun n le x i w dx dy =>
      Or.imp (down n le x i w dx dy) (Nat.le_trans · (nest n le x i w dx dy).1)
    have heirsV : ∀ n, N ≤ n → ∀ y, V (n + 1) y ↔ V n (D.parent n y) := fun n le y => by
      simp only [hV, heirs n le, next n le]
    have own : ∀ n, M + N ≤ n → ∀ y, 0 < D.rank n y → Z n y → ¬ V n y → (R n y ∧ ¬ U n y) ∧ level n y = d :=
      fun n le y dy z no => by
        obtain ⟨r, h⟩ := sub n (by omega) y dy z
        simp only [hV, not_or] at no
        exact ⟨⟨r, no.1⟩, by have := h.resolve_left no.1; omega⟩
    have lowZ : ∀ n, M + N ≤ n → Z n (D.pos n) → ¬ V n (D.pos n) → D.rank n (D.pos n) ≤ k + 1 := fun n le z no =>
      let ⟨⟨r, u⟩, _⟩ := own n le _ (calm.fires n (by omega)) z no; low n (by omega) r u
    let Family (n : Nat) (y : Pos) := Z n y ∧ ¬ V n y ∧ D.rank n y = k + 1
    suffices ¬ Often fun n => Family n (D.pos n) by
      obtain ⟨K, last⟩ := not_often.1 this
      refine ih Z V (M + N + K) (by omega) (zone.later (by omega)) (fun n _ => downV n (by omega)) (fun n _ => heirsV n (by omega))
        (fun Y L part inside => deeper Y (L + M) (part.later (by omega)) fun n le y dy h =>
          (inside n (by omega) y dy h).imp (fun z => (sub n (by omega) y dy z).1) id) fun n le z no => ?_
      have := lowZ n (by omega) z no
      have : D.rank n (D.pos n) ≠ k + 1 := fun e => last n (by omega) ⟨z, no, e⟩
      omega
    intro often
    obtain ⟨l, all⟩ := calm.finite (M + N)
    have parent : ∀ n, M + N ≤ n → ∀ y, Family (n + 1) y → Family n (D.parent n y) ∧ y ∈ D.succ n (D.parent n y) := by
      intro n le y ⟨z, no, rank⟩
      obtain ⟨px, same, orphan⟩ := calm.parent n (by omega) y (by omega)
      obtain ⟨z, shield⟩ := zone.back n (by omega) y (by omega) z
      have no := mt (heirsV n (by omega) y).2 no
      have rank : D.rank n (D.parent n y) = k + 1 := by
        by_cases e : D.parent n y = D.pos n
        · rw [e] at px z no ⊢; have := lowZ n le z no; omega
        · have := same e; omega
      refine ⟨⟨z, no, rank⟩, byContradiction fun lost => ?_⟩
      obtain ⟨i, w, eq, copied⟩ := orphan lost
      rw [eq] at z no rank
      have fires := calm.fires n (by omega)
      obtain ⟨a, up⟩ := own n le _ fires (shield lost) (mt (downV n (by omega) _ i w fires (by omega)) no)
      have := ((nest n (by omega) _ i w fires (by omega)).2 a (up.trans (own n le _ (by omega) z no).2.symm)).1 copied
      omega
    obtain ⟨x, trace, busy⟩ := exists_lineage (fun n x => (D.succ n x).filter (Family (n + 1) ·)) (fun n x => x = D.pos n)
      Family (M + N) l (fun x f => all x (by have := f.2.2; omega))
      (fun n le y f => ⟨_, (parent n le y f).1, List.mem_filter.2 ⟨(parent n le y f).2, decide_eq_true f⟩⟩)
      (fun n x ne y hy z hz => calm.single n x ne y (List.mem_filter.1 hy).1 z (List.mem_filter.1 hz).1)
      fun K => (often K).imp fun n h => ⟨h.1, _, h.2, rfl⟩
    have member : ∀ n, M + N + 1 ≤ n → Family n (x n) := fun
      | n + 1, _ => of_decide_eq_true (List.mem_filter.1 (trace n (by omega))).2
    obtain ⟨Y, part, wild, shape⟩ := calm.line x (M + N + 1) k (by omega)
      (fun n le => ⟨(List.mem_filter.1 (trace n (by omega))).1, (member n le).2.2⟩) busy
    refine deeper Y _ part (fun n le y dy h => ?_) wild
    obtain ⟨i, w, rfl, projected⟩ := shape n le y h
    obtain ⟨z, no, rank⟩ := member n le
    have z' := zone.down n (by omega) _ i w (by omega) dy z
    refine ⟨(sub n (by omega) _ dy z').1, byContradiction fun no' => ?_⟩
    obtain ⟨a, up⟩ := own n (by omega) _ (by omega) z no
    exact ((nest n (by omega) _ i w (by omega) dy).2 a (up.trans (own n (by omega) _ dy z' no').2.symm)).2 projected rank

/-- No infinite sequence with bounded ranks is calm. -/
theorem Calm.absurd (calm : D.Calm n₀) {k : Nat} (low : ∀ n, n₀ ≤ n → D.rank n (D.pos n) ≤ k) : False :=
  calm.tame k (fun _ _ => True) (fun _ _ => False) n₀ (Nat.le_refl _) ⟨by simp [Down], by simp⟩ (by simp [Down]) (by simp)
    (fun Z M _ sub often => let ⟨n, _, z⟩ := often (M + n₀); (sub n (by omega) _ (calm.fires n (by omega)) z).2)
    (fun n le _ _ => low n le) fun N => ⟨N, Nat.le_refl _, trivial⟩

end Descent
end Surely
