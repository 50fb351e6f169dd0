import Surely.Goals.Reducts
/-! The depth in the visible symbols, by the arguments of a term. -/
namespace Surely.FiniteState
variable {visible : List (String × Nat)} {f : String} {ts : List Term} {d : Nat}

theorem depthIn_le_iff (mem : (f, ts.length) ∈ visible) :
    (Term.app f ts).depthIn visible ≤ d ↔ ∀ a ∈ ts, a.depthIn visible < d := by
  rw [Term.depthIn, if_pos mem]
  clear mem
  induction ts with
  | nil => simp
  | cons a ts ih => rw [List.map_cons, List.foldr_cons, Nat.max_le, ih, List.forall_mem_cons, Nat.succ_le_iff]

end Surely.FiniteState
