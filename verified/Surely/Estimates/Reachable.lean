import Std.Data.HashSet
/-! The nodes that some start nodes reach in a graph. -/
namespace Surely.Reachable
variable {κ : Type} [BEq κ] [Hashable κ]

/-- A depth-first search. It gives `none` if the fuel runs out. -/
@[specialize] def search (successors : κ → List κ) : Nat → Std.HashSet κ → List κ → Option (Std.HashSet κ)
  | _, seen, [] => some seen
  | 0, _, _ => none
  | fuel + 1, seen, k :: pending =>
    if seen.contains k then search successors fuel seen pending
    else search successors fuel (seen.insert k) (successors k ++ pending)

/-- More steps than any machine can take. The search needs one for each edge. -/
def fuel : Nat := 2 ^ 62

/-- The nodes that the start nodes reach. -/
@[inline] def from? (successors : κ → List κ) (starts : List κ) : Option (Std.HashSet κ) :=
  search successors fuel ∅ starts

variable [LawfulBEq κ] {successors : κ → List κ} {found : Std.HashSet κ}

private theorem search_closed {fuel : Nat} {seen : Std.HashSet κ} {pending : List κ}
    (done : search successors fuel seen pending = some found)
    (frontier : ∀ k ∈ seen, ∀ next ∈ successors k, next ∈ seen ∨ next ∈ pending) :
    (∀ k, k ∈ seen ∨ k ∈ pending → k ∈ found) ∧ ∀ k ∈ found, ∀ next ∈ successors k, next ∈ found := by
  fun_induction search successors fuel seen pending with
  | case1 => exact Option.some.inj done ▸ ⟨by simp, by simpa using frontier⟩
  | case2 => contradiction
  | case3 _ _ _ _ old ih => grind
  | case4 _ _ _ _ _ ih => grind

/-- The result holds the start nodes, and the successors of its nodes. -/
theorem closed {starts : List κ} (done : from? successors starts = some found) :
    (∀ k ∈ starts, k ∈ found) ∧ ∀ k ∈ found, ∀ next ∈ successors k, next ∈ found :=
  (search_closed done (by simp)).imp_left fun all k mem => all k (.inr mem)

end Surely.Reachable
