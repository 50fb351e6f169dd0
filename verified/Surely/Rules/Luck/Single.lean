import Surely.Goals.Ranking
/-! ADPs with at most one annotation in each branch. Their #-sum is the value of one term, or 0. -/
namespace Surely

/-- No branch has two annotations. -/
def Adp.isSingle (α : Adp) : Bool := (List.range α.rule.width).all fun j => (α.marksIn j).length ≤ 1

/-- A bound on each annotated subterm of a branch is one on its #-sum. -/
theorem Use.sharpSum_le {u : Use} {v : Term → Rat} {j : Nat} {c : Rat} (single : u.isSingle) (branch : j < u.rule.width)
    (nonneg : 0 ≤ c) (le : ∀ q t, (j, q) ∈ u.marks → (u.out j).get? q = some t → v t ≤ c) : u.sharpSum v j ≤ c := by
  have few := of_decide_eq_true (List.all_eq_true.1 single j (List.mem_range.2 branch))
  unfold sharpSum
  match marks : u.marksIn j, few with
  | [], _ => exact nonneg
  | [q], _ =>
    rw [total, total, Rat.add_zero]
    cases found : (u.out j).get? q with
    | none => exact nonneg
    | some t => exact le q t (Adp.mem_marksIn.1 (marks ▸ .head _)) found

end Surely
