import Surely.Probability.Sums
/-!
# The lineage lemma

König's lemma for tokens that fire. It is about one path, and has no probabilities. Some first token has descendants
that fire arbitrarily late, and such a token always has such a successor. The line of these tokens fires infinitely
often itself, since a token that does not fire has only one successor.
-/
namespace Surely

variable {α : Type} (succ : Nat → α → List α) (fires : Nat → α → Prop)

/-- A descendant of the token `x` at time `n` fires `k` steps later. -/
private def Leads : Nat → Nat → α → Prop
  | 0, n, x => fires n x
  | k + 1, n, x => ∃ y ∈ succ n x, Leads k (n + 1) y

/-- A live token that fires has a live ancestor at each earlier time. -/
private theorem exists_ancestor {live : Nat → α → Prop} {n₀ : Nat}
    (parent : ∀ n, n₀ ≤ n → ∀ y, live (n + 1) y → ∃ x, live n x ∧ y ∈ succ n x) {k n : Nat} {y : α} (late : n₀ ≤ n)
    (isLive : live (n + k) y) (fired : fires (n + k) y) : ∃ x, live n x ∧ Leads succ fires k n x := by
  induction k generalizing n with
  | zero => exact ⟨y, isLive, fired⟩
  | succ k ih =>
    rw [show n + (k + 1) = n + 1 + k by omega] at isLive fired
    obtain ⟨z, childIsLive, leads⟩ := ih (by omega) isLive fired
    obtain ⟨x, parentIsLive, child⟩ := parent n late z childIsLive
    exact ⟨x, parentIsLive, z, child, leads⟩

/-- If a descendant of a member of a line fires, then so does a member. -/
private theorem line_fires {x : Nat → α} {n₀ : Nat} (line : ∀ n, n₀ ≤ n → x (n + 1) ∈ succ n (x n))
    (single : ∀ n x, ¬ fires n x → ∀ y ∈ succ n x, ∀ z ∈ succ n x, y = z) {k n : Nat} (late : n₀ ≤ n)
    (leads : Leads succ fires k n (x n)) : ∃ m, n ≤ m ∧ fires m (x m) := by
  induction k generalizing n with
  | zero => exact ⟨n, Nat.le_refl _, leads⟩
  | succ k ih =>
    obtain ⟨y, child, leads⟩ := leads
    by_cases now : fires n (x n)
    · exact ⟨n, Nat.le_refl _, now⟩
    · obtain ⟨m, later, fired⟩ := ih (n := n + 1) (by omega) (single n _ now _ child _ (line n late) ▸ leads)
      exact ⟨m, by omega, fired⟩

/-- Let there be finitely many live tokens at first, let each later one have a live parent, and let only firing
multiply a token. If live tokens fire infinitely often, then one line of descent does. -/
theorem exists_lineage (live : Nat → α → Prop) (n₀ : Nat) (first : List α)
    (finite : ∀ x, live n₀ x → x ∈ first)
    (parent : ∀ n, n₀ ≤ n → ∀ y, live (n + 1) y → ∃ x, live n x ∧ y ∈ succ n x)
    (single : ∀ n x, ¬ fires n x → ∀ y ∈ succ n x, ∀ z ∈ succ n x, y = z)
    (busy : Often fun n => ∃ x, live n x ∧ fires n x) :
    ∃ x : Nat → α, (∀ n, n₀ ≤ n → x (n + 1) ∈ succ n (x n)) ∧ Often fun n => fires n (x n) := by
  obtain ⟨a, -, fertile⟩ := Often.exists_mem (l := first) (P := fun x k => Leads succ fires k n₀ x) fun N => by
    obtain ⟨n, late, y, isLive, fired⟩ := busy (n₀ + N)
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (show n₀ ≤ n by omega)
    obtain ⟨x, ancestorIsLive, leads⟩ := exists_ancestor succ fires parent (Nat.le_refl _) isLive fired
    exact ⟨k, by omega, x, finite x ancestorIsLive, leads⟩
  obtain ⟨x, -, members⟩ := dependent_choice (P := fun n x => Often fun k => Leads succ fires k n x)
    (r := fun n x y => y ∈ succ n x) fertile fun n x often => Often.exists_mem fun N =>
      match often (N + 1) with | ⟨k + 1, _, leads⟩ => ⟨k, by omega, leads⟩
  have line (n : Nat) (late : n₀ ≤ n) := (members n late).2
  refine ⟨x, line, fun N => ?_⟩
  obtain ⟨k, -, leads⟩ := (members (N + n₀) (by omega)).1 0
  obtain ⟨m, later, fired⟩ := line_fires succ fires line single (by omega) leads
  exact ⟨m, by omega, fired⟩

end Surely
