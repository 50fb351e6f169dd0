import Surely.Goals.System
/-! What the expectation over the branches of a rule has in common with the choice of one branch. -/
namespace Surely

/-- `E` averages over the branches of `r`: it is their expectation, or picks one of them. -/
structure Rule.IsMean (r : Rule) (E : (Nat → Rat) → Rat) : Prop where
  /-- It is additive. -/
  add : ∀ f g : Nat → Rat, E (fun j => f j + g j) = E f + E g
  /-- It commutes with a factor. -/
  mul : ∀ (c : Rat) (f : Nat → Rat), E (fun j => c * f j) = c * E f
  /-- It keeps constants. -/
  const : ∀ c, E (fun _ => c) = c
  /-- It is monotone, and looks only at the branches. -/
  mono : ∀ {f g : Nat → Rat}, (∀ j < r.width, f j ≤ g j) → E f ≤ E g

theorem Rule.IsMean.exp {r : Rule} (valid : r.Valid) : r.IsMean r.exp where
  add f g := by simp only [Rule.exp, Rat.mul_add, sum_add]
  mul c f := by
    rw [Rule.exp, Rule.exp, ← sum_mul]
    exact sum_congr fun j _ => by grind
  const := valid.exp_const
  mono := valid.exp_mono

theorem Rule.IsMean.branch {r : Rule} {j : Nat} (branch : j < r.width) : r.IsMean (· j) :=
  ⟨fun _ _ => rfl, fun _ _ => rfl, fun _ => rfl, fun le => le j branch⟩

theorem Rule.IsMean.sum {r : Rule} {E} (mean : r.IsMean E) (n : Nat) (f : Nat → Nat → Rat) :
    E (fun j => Surely.sum n (f j)) = Surely.sum n fun i => E (f · i) := by
  induction n with
  | zero => exact mean.const 0
  | succ n ih => simp only [Surely.sum, mean.add, ih]

/-- If the expectation falls, so does some branch. -/
theorem Rule.Valid.exists_branch_fall {r : Rule} (valid : r.Valid) {f : Nat → Rat} {fall bound : Rat}
    (falls : r.exp f + fall ≤ bound) : ∃ j < r.width, f j + fall ≤ bound := by
  have nonempty : 0 < r.width := Nat.pos_of_ne_zero fun none => absurd (none ▸ valid.sum_eq) (by rw [sum]; decide)
  have least (n : Nat) : ∃ j ≤ n, ∀ k ≤ n, f j ≤ f k := by
    clear falls
    induction n with
    | zero => exact ⟨0, by grind⟩
    | succ n ih =>
      obtain ⟨j, _, _⟩ := ih
      by_cases f j ≤ f (n + 1)
      · exact ⟨j, by grind⟩
      · exact ⟨n + 1, by grind⟩
  obtain ⟨j, le, isLeast⟩ := least (r.width - 1)
  have below : f j ≤ r.exp f := valid.exp_const (f j) ▸ valid.exp_mono fun k _ => isLeast k (by omega)
  exact ⟨j, by omega, Rat.le_trans (Rat.add_le_add_right.2 below) falls⟩

end Surely
