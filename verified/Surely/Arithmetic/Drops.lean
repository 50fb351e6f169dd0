import Surely.Arithmetic.Split
import Surely.Interpretations.Demand.Jensen
/-!
# The drops of a value in a step

A rule takes a value from `old` to `new j` in branch `j`. Its *drops* are the forms for `old - new j`. The tests here
show that they meet a demand, or that the value falls, in all of a region.
-/
namespace Surely

/-- A form for each branch of a rule. -/
structure Drops where
  /-- Those past the end are 0. -/
  forms : List Affine

namespace Drops
variable (drops : Drops) (r : Rule)

/-- The drop in a branch. -/
def branch (j : Nat) : Affine := drops.forms.getD j 0

/-- The expected drop. -/
def expected : Affine := .combination r.prob drops.branch r.width

/-- At the point `x`, these are the drops from `old` to `new`. -/
def Are (x : Point) (old : Rat) (new : Nat → Rat) : Prop := ∀ j < r.width, (drops.branch j).eval x = old - new j

/-- The drops from one value to another for each branch. -/
def between (old : Split Affine) (new : Nat → Split Affine) : Split Drops := do
  let before ← old
  let after ← Split.sequence ((List.range r.width).map new)
  pure ⟨after.map (before - ·)⟩

/-- The drops meet the demand in all of the region. -/
def meet (R : Region) : Demand → Bool
  | .nothing => true
  | .expected => R.implies (drops.expected r)
  | .sure => (List.range r.width).all fun j => R.implies (drops.branch j)
  | .equal => (List.range r.width).all fun j => R.implies (drops.branch j) && R.implies (0 - drops.branch j)

/-- The ways to fall, as `Region.somePositive` takes them: in a branch in which the guard does not rise, or in
expectation. -/
def falls (guards : Drops) : List (Affine × Affine) :=
  (List.range r.width).map (fun j => (guards.branch j, drops.branch j)) ++ [(0, drops.expected r)]

variable {drops r} {x : Point} {old : Rat} {new : Nat → Rat} {R : Region}

theorem yields_between {before : Split Affine} {after : Nat → Split Affine} (first : before.Computes x old)
    (second : ∀ j < r.width, (after j).Computes x (new j)) :
    (between r before after).Yields x (·.Are r x old new) := by
  refine first.bind fun _ oldValue => (Split.yields_sequence (Q := fun j f => f.eval x = new j) ?_).bind
    fun forms ⟨length, newValues⟩ => .pure fun j lt => ?_
  · intro j m found
    obtain ⟨lt, rfl⟩ := List.getElem?_eq_some_iff.1 found
    simpa using second j (by simpa using lt)
  · have listed : j < forms.length := by simpa [length] using lt
    simp [branch, listed, oldValue, newValues j _ (List.getElem?_eq_getElem listed)]

theorem Are.expected (are : drops.Are r x old new) (valid : r.Valid) : (drops.expected r).eval x = old - r.exp new := by
  have mean : (drops.expected r).eval x = r.exp fun j => old + -1 * new j :=
    (Affine.eval_combination ..).trans (sum_congr fun j lt => by rw [are j lt]; grind)
  rw [mean, valid.exp_affine]
  grind

/-- `meet` is sound. -/
theorem Are.allows (are : drops.Are r x old new) (valid : r.Valid) (inside : R.Contains x) {d : Demand}
    (met : drops.meet r R d) : d.Allows r old new := by
  cases d with
  | nothing => trivial
  | expected => exact (Rat.le_iff_sub_nonneg ..).2 (are.expected valid ▸ inside.of_implies met)
  | sure =>
    intro j lt
    exact (Rat.le_iff_sub_nonneg ..).2 (are j lt ▸ inside.of_implies (List.all_eq_true.1 met j (List.mem_range.2 lt)))
  | equal =>
    intro j lt
    obtain ⟨noRise, noFall⟩ := Bool.and_eq_true_iff.1 (List.all_eq_true.1 met j (List.mem_range.2 lt))
    have noRise := inside.of_implies noRise
    have noFall := inside.of_implies noFall
    simp only [Affine.eval_sub, Affine.eval_zero, are j lt] at noRise noFall
    grind

/-- If one of the ways to fall is open, the value falls by a gap that their forms share. -/
theorem Are.falls (are : drops.Are r x old new) (valid : r.Valid) (inside : R.Contains x) {guards : Drops} {δ : Rat}
    (found : R.somePositive (drops.falls r guards)) (gap : ∀ way ∈ drops.falls r guards, way.2.HasGap δ) :
    r.exp new + δ ≤ old ∨ ∃ j < r.width, new j + δ ≤ old ∧ 0 ≤ (guards.branch j).eval x := by
  obtain ⟨way, mem, guarded, positive⟩ := inside.of_somePositive found
  have large := gap way mem x positive
  simp only [Drops.falls, List.mem_append, List.mem_map, List.mem_range, List.mem_singleton] at mem
  obtain ⟨j, lt, rfl⟩ | rfl := mem
  · rw [are j lt] at large
    exact .inr ⟨j, lt, by grind only, guarded⟩
  · rw [are.expected valid] at large
    exact .inl (by grind only)

end Drops
end Surely
