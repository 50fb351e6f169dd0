import Surely.Probability.Sums
/-! The lineage lemma. It is about one path, and has no probabilities. -/
namespace Surely

variable {α : Type} (succ : Nat → α → List α) (fires : Nat → α → Prop)

/-- A descendant of the token `x` at time `n` fires `k` steps later. -/
private def Leads : Nat → Nat → α → Prop
  | 0, n, x => fires n x
  | k + 1, n, x => ∃ y ∈ succ n x, Leads k (n + 1) y

/-- Let there be finitely many live tokens at first, let each later one have a live parent, and let only firing
multiply a token. If live tokens fire infinitely often, then one line of descent does. -/
theorem exists_lineage (live : Nat → α → Prop) (n₀ : Nat) (first : List α)
    (finite : ∀ x, live n₀ x → x ∈ first)
    (parent : ∀ n, n₀ ≤ n → ∀ y, live (n + 1) y → ∃ x, live n x ∧ y ∈ succ n x)
    (single : ∀ n x, ¬ fires n x → ∀ y ∈ succ n x, ∀ z ∈ succ n x, y = z)
    (busy : Often fun n => ∃ x, live n x ∧ fires n x) :
    ∃ x : Nat → α, (∀ n, n₀ ≤ n → x (n + 1) ∈ succ n (x n)) ∧ Often fun n => fires n (x n) := by
  have back : ∀ k n, n₀ ≤ n → ∀ y, live (n + k) y → fires (n + k) y → ∃ x, live n x ∧ Leads succ fires k n x := by
    intro k
    induction k with
    | zero => exact fun n _ y l f => ⟨y, l, f⟩
    | succ k ih =>
      intro n le y l f
      rw [show n + (k + 1) = n + 1 + k by omega] at l f
      obtain ⟨z, lz, leads⟩ := ih (n + 1) (by omega) y l f
      obtain ⟨x, lx, mem⟩ := parent n le z lz
      exact ⟨x, lx, z, mem, leads⟩
  obtain ⟨a, -, fertile⟩ := Often.exists_mem (l := first) (P := fun x k => Leads succ fires k n₀ x) fun N => by
    obtain ⟨n, le, y, l, f⟩ := busy (n₀ + N)
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (show n₀ ≤ n by omega)
    obtain ⟨x, lx, leads⟩ := back k n₀ (Nat.le_refl _) y l f
    exact ⟨k, by omega, x, finite x lx, leads⟩
  obtain ⟨x, -, hx⟩ := dependent_choice (P := fun n x => Often fun k => Leads succ fires k n x)
    (r := fun n x y => y ∈ succ n x) fertile fun n x often => Often.exists_mem fun N =>
      match often (N + 1) with | ⟨k + 1, _, leads⟩ => ⟨k, by omega, leads⟩
  have forth : ∀ k n, n₀ ≤ n → Leads succ fires k n (x n) → ∃ m, n ≤ m ∧ fires m (x m) := by
    intro k
    induction k with
    | zero => exact fun n _ f => ⟨n, Nat.le_refl _, f⟩
    | succ k ih =>
      intro n le ⟨y, mem, leads⟩
      by_cases f : fires n (x n)
      · exact ⟨n, Nat.le_refl _, f⟩
      · obtain ⟨m, _, f⟩ := ih (n + 1) (by omega) (single n _ f _ mem _ (hx n le).2 ▸ leads)
        exact ⟨m, by omega, f⟩
  refine ⟨x, fun n le => (hx n le).2, fun N => ?_⟩
  obtain ⟨k, -, leads⟩ := (hx (N + n₀) (by omega)).1 0
  obtain ⟨m, _, f⟩ := forth k _ (by omega) leads
  exact ⟨m, by omega, f⟩

end Surely
