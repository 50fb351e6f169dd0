import Surely.Probability.Sums
/-! Ramsey's theorem for pairs of natural numbers. -/
namespace Surely.SizeChange

/-- If the pairs `m < n` have finitely many colours, then each infinite set has an infinite subset whose pairs all have
one colour. -/
theorem ramsey {α : Type} {colours : List α} (colour : Nat → Nat → α) (finite : ∀ m n, m < n → colour m n ∈ colours)
    {S : Nat → Prop} (infinite : Often S) :
    ∃ c ∈ colours, ∃ T, Often T ∧ (∀ n, T n → S n) ∧ ∀ m n, T m → T n → m < n → colour m n = c := by
  -- An infinite set has a member, its pivot, that sees infinitely many later members in one colour.
  have thin (A : { A // Often A }) : ∃ pivot : Nat × α, A.1 pivot.1 ∧ pivot.2 ∈ colours ∧
      Often fun n => A.1 n ∧ pivot.1 < n ∧ colour pivot.1 n = pivot.2 := by
    obtain ⟨m, -, member⟩ := A.2 0
    obtain ⟨c, mem, often⟩ := Often.exists_mem (l := colours) (P := fun c n => A.1 n ∧ m < n ∧ colour m n = c) fun N =>
      have ⟨n, late, later⟩ := A.2 (N + m + 1)
      ⟨n, by omega, _, finite m n (by omega), later, by omega, rfl⟩
    exact ⟨(m, c), member, mem, often⟩
  obtain ⟨pivot, thins⟩ := Classical.axiomOfChoice thin
  obtain ⟨A, first, next⟩ : ∃ A : Nat → { A // Often A }, (A 0).1 = S ∧ ∀ k n,
      (A (k + 1)).1 n ↔ (A k).1 n ∧ (pivot (A k)).1 < n ∧ colour (pivot (A k)).1 n = (pivot (A k)).2 :=
    ⟨fun k => k.rec ⟨S, infinite⟩ fun _ A => ⟨_, (thins A).2.2⟩, rfl, fun _ _ => .rfl⟩
  have nested {k l n : Nat} (le : k ≤ l) (member : (A l).1 n) : (A k).1 n := by
    induction le with
    | refl => exact member
    | step _ ih => exact ih ((next ..).1 member).1
  have sees {k l : Nat} (less : k < l) := ((next k _).1 (nested less (thins (A l)).1)).2
  have large (k : Nat) : k ≤ (pivot (A k)).1 := by
    induction k with
    | zero => exact Nat.zero_le _
    | succ k ih => exact Nat.lt_of_le_of_lt ih (sees k.lt_succ_self).1
  -- Infinitely many of the pivots have the same colour.
  obtain ⟨c, mem, often⟩ := Often.exists_mem (l := colours) (P := fun c k => (pivot (A k)).2 = c)
    fun N => ⟨N, Nat.le_refl N, _, (thins (A N)).2.1, rfl⟩
  refine ⟨c, mem, fun n => ∃ k, (pivot (A k)).2 = c ∧ (pivot (A k)).1 = n, fun N => ?_, ?_, ?_⟩
  · obtain ⟨k, late, same⟩ := often N
    exact ⟨_, Nat.le_trans late (large k), k, same, rfl⟩
  · rintro _ ⟨k, -, rfl⟩
    exact first ▸ nested (Nat.zero_le k) (thins (A k)).1
  · rintro _ _ ⟨k, same, rfl⟩ ⟨l, -, rfl⟩ less
    obtain before | rfl | after := Nat.lt_trichotomy k l
    · exact (sees before).2.trans same
    · omega
    · exact absurd (sees after).1 (by omega)

end Surely.SizeChange
