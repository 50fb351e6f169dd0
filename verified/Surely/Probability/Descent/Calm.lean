import Surely.Probability.Sequences
import Surely.Spec
/-!
# Calm sequences of steps

An abstract view of one infinite sequence of steps of a duplicating system. A symbol is named by a time and a position,
and has a rank and a parent. The *level* of a symbol is the depth of its ancestor at some fixed time.
-/
namespace Surely

/-- The symbols of an infinite sequence of steps, each named by a time and a position. -/
structure Descent where
  /-- The position of each step. The symbol there *fires*. -/
  pos : Nat → Pos
  /-- Positive just for defined symbols. -/
  rank : Nat → Pos → Nat
  /-- The symbol at time `n` of which one at time `n + 1` is a copy or a child. -/
  parent : Nat → Pos → Pos
  /-- The symbols at time `n + 1` that inherit the annotation of one at time `n`. -/
  succ : Nat → Pos → List Pos
  /-- This argument of the symbol may be copied. -/
  copied : Nat → Pos → Nat → Prop
  /-- The symbol recurses structurally on this argument. -/
  projected : Nat → Pos → Nat → Prop

namespace Descent
variable (D : Descent)

/-- From time `N` on, the set `R` holds all defined symbols below its own. -/
def Down (R : Nat → Pos → Prop) (N : Nat) : Prop :=
  ∀ n, N ≤ n → ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → R n x → R n (x ++ i :: w)

/-- Whole subterms, into which nothing enters, and whose contents no step outside them copies. -/
structure Region (R : Nat → Pos → Prop) (N : Nat) : Prop where
  /-- The region consists of whole subterms. -/
  down : D.Down R N
  /-- A symbol has its parent in the region, and inherits its annotation unless the step is in the region. -/
  back : ∀ n, N ≤ n → ∀ y, 0 < D.rank (n + 1) y → R (n + 1) y →
    R n (D.parent n y) ∧ (y ∉ D.succ n (D.parent n y) → R n (D.pos n))

/-- Whole subterms with all their descendants. -/
structure Hereditary (U : Nat → Pos → Prop) (N : Nat) : Prop where
  /-- The set consists of whole subterms. -/
  down : D.Down U N
  /-- A symbol is in the set just if its parent is. -/
  heirs : ∀ n, N ≤ n → ∀ y, U (n + 1) y ↔ U n (D.parent n y)

/-- From time `n₀` on, the steps respect the ranks, and no lineage is infinite on its own. -/
structure Calm (n₀ : Nat) : Prop where
  /-- There are finitely many symbols at each time. -/
  finite : ∀ n, ∃ l : List Pos, ∀ x, 0 < D.rank n x → x ∈ l
  /-- Only defined symbols fire. -/
  fires : ∀ n, n₀ ≤ n → 0 < D.rank n (D.pos n)
  /-- Only firing multiplies an annotation. -/
  single : ∀ n x, x ≠ D.pos n → ∀ y ∈ D.succ n x, ∀ z ∈ D.succ n x, y = z
  /-- A child has at most the rank of its parent, and a copy has the same. Only a copy from a copied argument of the
  redex lacks the annotation. -/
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

/-- The symbol at `x ++ i :: w` does not disturb the rank `k`: in a copied argument of `x` it has a lower rank, and it
is in the projected argument of `x` only if `x` has another rank. -/
def Harmless (k n : Nat) (x : Pos) (i : Nat) (w : Pos) : Prop :=
  (D.copied n x i → D.rank n (x ++ i :: w) < k) ∧ (D.projected n x i → D.rank n x ≠ k)

/-- Levels from time `N` on, for a set `A` of symbols in which no rank above `k` fires. -/
structure Levels (A : Nat → Pos → Prop) (N k : Nat) (level : Nat → Pos → Nat) (top : Nat) : Prop where
  /-- A symbol has the level of its parent. -/
  inherited : ∀ n, N ≤ n → ∀ y, level (n + 1) y = level n (D.parent n y)
  /-- There are finitely many levels. -/
  bounded : ∀ n, N ≤ n → ∀ y, 0 < D.rank n y → level n y < top
  /-- Levels never fall on the way down, and nesting within one level of `A` is harmless. -/
  nested : ∀ n, N ≤ n → ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → level n x ≤ level n (x ++ i :: w) ∧
    (A n x → level n x = level n (x ++ i :: w) → D.Harmless k n x i w)

variable {D} {n₀ : Nat}

theorem Region.later {R N M} (region : D.Region R N) (le : N ≤ M) : D.Region R M :=
  ⟨fun n _ => region.down n (by omega), fun n _ => region.back n (by omega)⟩

theorem Hereditary.later {U N M} (hereditary : D.Hereditary U N) (le : N ≤ M) : D.Hereditary U M :=
  ⟨fun n _ => hereditary.down n (by omega), fun n _ => hereditary.heirs n (by omega)⟩

/-- A step keeps what `Levels.nested` says. -/
private theorem Calm.nested_succ (calm : D.Calm n₀) {A : Nat → Pos → Prop} {level : Nat → Pos → Nat} {n k : Nat}
    (late : n₀ ≤ n) (inherited : ∀ y, level (n + 1) y = level n (D.parent n y))
    (back : ∀ y, 0 < D.rank (n + 1) y → A (n + 1) y → A n (D.parent n y))
    (low : A n (D.pos n) → D.rank n (D.pos n) ≤ k)
    (before : ∀ x i w, 0 < D.rank n x → 0 < D.rank n (x ++ i :: w) → level n x ≤ level n (x ++ i :: w) ∧
      (A n x → level n x = level n (x ++ i :: w) → D.Harmless k n x i w))
    (x i w) (outer : 0 < D.rank (n + 1) x) (inner : 0 < D.rank (n + 1) (x ++ i :: w)) :
    level (n + 1) x ≤ level (n + 1) (x ++ i :: w) ∧
      (A (n + 1) x → level (n + 1) x = level (n + 1) (x ++ i :: w) → D.Harmless k (n + 1) x i w) := by
  obtain ⟨outerRank, copyRank, -⟩ := calm.parent n late x outer
  have innerRank := (calm.parent n late _ inner).1
  have back := back x outer
  simp only [inherited]
  obtain ⟨i', w', parents, copied, projected⟩ | ⟨outerNew, innerNew, copied, projected⟩ :=
    calm.nested n late x i w outer inner
  · rw [parents] at innerRank ⊢
    obtain ⟨mono, harmless⟩ := before (D.parent n x) i' w' (by omega) (by omega)
    refine ⟨mono, fun inSet same => ?_⟩
    obtain ⟨lower, otherRank⟩ := harmless (back inSet) same
    refine ⟨fun isCopied => Nat.lt_of_le_of_lt innerRank (lower (copied isCopied)), fun isProjected top => ?_⟩
    have sameRank : D.rank (n + 1) x = D.rank n (D.parent n x) := by
      by_cases isChild : D.parent n x = D.pos n
      · have := low (isChild ▸ back inSet)
        rw [isChild] at outerRank ⊢
        omega
      · exact copyRank isChild
    exact otherRank (projected isProjected sameRank) (by omega)
  · rw [outerNew] at outerRank back ⊢
    refine ⟨innerNew ▸ Nat.le_refl _, fun inSet _ => ?_⟩
    have := low (back inSet)
    exact ⟨fun isCopied => by have := copied isCopied; omega,
      fun isProjected => by have := projected isProjected; omega⟩

/-- The depths of the ancestors at time `N` are levels. -/
theorem Calm.exists_levels (calm : D.Calm n₀) {A : Nat → Pos → Prop} {N : Nat} (k : Nat) (late : n₀ ≤ N)
    (back : ∀ n, N ≤ n → ∀ y, 0 < D.rank (n + 1) y → A (n + 1) y → A n (D.parent n y))
    (low : ∀ n, N ≤ n → A n (D.pos n) → D.rank n (D.pos n) ≤ k) : ∃ level top, D.Levels A N k level top := by
  obtain ⟨level, start, inherited⟩ : ∃ level : Nat → Pos → Nat, (∀ y, level N y = y.length) ∧
      ∀ n, N ≤ n → ∀ y, level (n + 1) y = level n (D.parent n y) :=
    ⟨fun n => n.rec List.length fun n old y => if n < N then y.length else old (D.parent n y),
      fun y => by cases N with | zero => rfl | succ => exact if_pos (Nat.lt_succ_self _),
      fun n later y => if_neg (by omega)⟩
  obtain ⟨symbols, all⟩ := calm.finite N
  obtain ⟨top, bound⟩ := Eventually.forall_mem (l := symbols) (P := fun y n => y.length < n)
    fun y _ => ⟨y.length + 1, by omega⟩
  refine ⟨level, top, inherited, fun n later => ?_, fun n later => ?_⟩
  · induction later with
    | refl => exact fun y isDefined => start y ▸ bound top (Nat.le_refl _) y (all y isDefined)
    | @step n later ih =>
      exact fun y isDefined => inherited n later y ▸
        ih _ (Nat.lt_of_lt_of_le isDefined (calm.parent n (Nat.le_trans late later) y isDefined).1)
  · induction later with
    | refl => intro x i w _ _; simp [start]
    | @step n later ih =>
      exact calm.nested_succ (Nat.le_trans late later) (inherited n later) (back n later) (low n later) ih

end Descent
end Surely
