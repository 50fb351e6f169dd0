import Surely.Goals.Pairs.Numeric
import Surely.Interpretations.PathOrder.Algebra
/-! An order with one natural component, no other and no path compares natural numbers. -/
namespace Surely.PathOrder.Order
open Arctic Element

/-- The order has one natural component, no other and no path. -/
def isNumeric (O : Order) : Bool := O.kind.natural == 1 && O.kind.arctic == 0 && !O.kind.path

theorem exists_numeric {O : Order} (test : O.isNumeric) : Nonempty O.algebra.Numeric := by
  obtain ⟨one, noArctic, plain⟩ : O.kind.natural = 1 ∧ O.kind.arctic = 0 ∧ O.kind.path = false := by
    simpa [isNumeric, and_assoc] using test
  have le_iff (a b : Element O.kind) : (∀ k, b.value k ≤ a.value k) ↔ (b.value 0).toNat ≤ (a.value 0).toNat := by
    refine ⟨fun le => toNat_le_toNat (le 0), fun le k => ?_⟩
    cases k with
    | zero =>
      obtain ⟨m, left, _⟩ := fin_le_iff.1 ((a.admits 0).natural (by omega))
      obtain ⟨n, right, _⟩ := fin_le_iff.1 ((b.admits 0).natural (by omega))
      simp only [left, right, toNat, fin_le_fin] at le ⊢
      omega
    | succ k => simp [(b.admits (k + 1)).beyond (by simp only [Kind.dimension]; omega)]
  have admits (n k : Nat) : O.kind.Admits k (if k = 0 then fin n else bot) := by
    split
    · refine ⟨by simp, fun late => ?_, fun late => ?_⟩ <;>
        simp only [Kind.firstNonpositive, Kind.dimension] at late <;> omega
    · exact ⟨by omega, by simp, by simp⟩
  refine ⟨fun a => (a.value 0).toNat, fun n => ofValue _ (admits n), by simp [ofValue, toNat], ?_, fun {a b} => ?_⟩
  · exact ⟨fun ge => (le_iff ..).1 (Ge.value ge), fun le => ⟨(le_iff ..).2 le, by simp [plain]⟩⟩
  · refine (gt_iff_of_removesRules (by simp [removesRules, one, noArctic, plain])).trans ?_
    rw [le_iff]
    omega

end Surely.PathOrder.Order
