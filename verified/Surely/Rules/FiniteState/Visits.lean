import Surely.Goals.Pairs.Star
import Surely.Probability.Sequences
/-! If each of countably many targets can be reached from everywhere, one walk visits them all in turn. -/
namespace Surely.FiniteState
variable {α : Type} {next : α → α → Prop} {good target : α → Prop}

/-- Exactly so many steps lead to the target. -/
private def Within (next : α → α → Prop) (target : α → Prop) : Nat → α → Prop
  | 0, x => target x
  | k + 1, x => ∃ y, next x y ∧ Within next target k y

private theorem exists_within {x y : α} (steps : Star next x y) (hit : target y) : ∃ k, Within next target k x := by
  induction steps using Star.head_induction with
  | refl => exact ⟨0, hit⟩
  | head step _ ih => exact ih.elim fun k within => ⟨k + 1, _, step, within⟩

/-- A place of the walk, with the target that it heads for and the steps that are left. -/
private structure Leg (α : Type) where
  place : α
  aim : Nat
  left : Nat

theorem exists_walk {targets : Nat → α → Prop} {a : α} (start : good a) (kept : ∀ x y, next x y → good y)
    (endless : ∀ x, good x → ∃ y, next x y) (reaches : ∀ n x, good x → ∃ y, Star next x y ∧ targets n y) :
    ∃ walk : Nat → α, (∀ i, good (walk i) ∧ next (walk i) (walk (i + 1))) ∧ ∀ n, ∃ i, n ≤ i ∧ targets n (walk i) := by
  have within (n : Nat) (x : α) (isGood : good x) : ∃ k, Within next (targets n) k x :=
    (reaches n x isGood).elim fun _ found => exists_within found.1 found.2
  obtain ⟨k, first⟩ := within 0 a start
  obtain ⟨legs, begins, walk⟩ := dependent_choice (n₀ := 0) (a := Leg.mk a 0 k)
    (P := fun _ x => good x.place ∧ Within next (targets x.aim) x.left x.place)
    (r := fun _ x y => next x.place y.place ∧ (x.left = 0 → y.aim = x.aim + 1) ∧
      (x.left ≠ 0 → y.aim = x.aim ∧ y.left + 1 = x.left)) ⟨start, first⟩ (by
      rintro - ⟨x, n, _ | k⟩ ⟨isGood, onTheWay⟩
      · obtain ⟨y, step⟩ := endless x isGood
        obtain ⟨k, found⟩ := within (n + 1) y (kept x y step)
        exact ⟨⟨y, n + 1, k⟩, ⟨step, by simp⟩, kept x y step, found⟩
      · obtain ⟨y, step, found⟩ := onTheWay
        exact ⟨⟨y, n, k⟩, ⟨step, by simp⟩, kept x y step, found⟩)
  replace walk := fun i => walk i (Nat.zero_le i)
  have arrives (k : Nat) : ∀ i, (legs i).left = k → (legs (i + k)).aim = (legs i).aim ∧ (legs (i + k)).left = 0 := by
    induction k with
    | zero => exact fun _ there => ⟨rfl, there⟩
    | succ k ih =>
      intro i left
      have step := (walk i).2.2.2 (by omega)
      rw [show i + (k + 1) = i + 1 + k by omega, ← step.1]
      exact ih (i + 1) (by omega)
  have visits (n : Nat) : ∃ i, n ≤ i ∧ (legs i).aim = n ∧ (legs i).left = 0 := by
    induction n with
    | zero => exact ⟨_, Nat.zero_le _, (arrives _ 0 rfl).imp_left fun same => by rw [same, begins]⟩
    | succ n ih =>
      obtain ⟨i, late, aim, there⟩ := ih
      exact ⟨_, by omega, (arrives _ (i + 1) rfl).imp_left fun same => by rw [same, (walk i).2.2.1 there, aim]⟩
  refine ⟨fun i => (legs i).place, fun i => ⟨(walk i).1.1, (walk i).2.1⟩, fun n => ?_⟩
  obtain ⟨i, late, aim, there⟩ := visits n
  have hit := (walk i).1.2
  rw [aim, there] at hit
  exact ⟨i, late, hit⟩

end Surely.FiniteState
