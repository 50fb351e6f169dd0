/-! Infinite sequences: what holds from some time on, what holds infinitely often, and how to build a sequence. -/
namespace Surely

/-- `P` holds from some time on. -/
def Eventually (P : Nat → Prop) : Prop := ∃ N, ∀ n, N ≤ n → P n

/-- `P` holds infinitely often. -/
def Often (P : Nat → Prop) : Prop := ∀ N, ∃ n, N ≤ n ∧ P n

theorem not_often {P : Nat → Prop} : ¬ Often P ↔ Eventually (¬ P ·) := by simp [Often, Eventually]

/-- Finitely many statements that each hold from some time on do so together. -/
theorem Eventually.forall_mem {α : Type} {P : α → Nat → Prop} {l : List α} (each : ∀ x ∈ l, Eventually (P x)) :
    Eventually fun n => ∀ x ∈ l, P x n := by
  induction l with
  | nil => exact ⟨0, by simp⟩
  | cons a l ih =>
    obtain ⟨M, first⟩ := each a (.head _)
    obtain ⟨N, others⟩ := ih fun x mem => each x (.tail _ mem)
    exact ⟨N + M, fun n late => List.forall_mem_cons.2 ⟨first n (by omega), others n (by omega)⟩⟩

theorem Eventually.forall_lt {P : Nat → Nat → Prop} {k : Nat} (each : ∀ j < k, Eventually (P j)) :
    Eventually fun n => ∀ j < k, P j n := by
  simpa using Eventually.forall_mem (l := List.range k) (P := P) (by simpa using each)

/-- The infinite pigeonhole principle. -/
theorem Often.exists_mem {α : Type} {P : α → Nat → Prop} {l : List α} (often : Often fun n => ∃ x ∈ l, P x n) :
    ∃ x ∈ l, Often (P x) := Classical.byContradiction fun none => by
  obtain ⟨N, never⟩ := Eventually.forall_mem (l := l) (P := fun x n => ¬ P x n) fun x mem =>
    not_often.1 fun often => none ⟨x, mem, often⟩
  obtain ⟨n, late, x, mem, holds⟩ := often N
  exact never n late x mem holds

/-- If each `x` with the invariant `P n` has a successor with `P (n + 1)`, then they form an infinite sequence. -/
theorem dependent_choice {α : Type} {P : Nat → α → Prop} {r : Nat → α → α → Prop} {n₀ : Nat} {a : α}
    (start : P n₀ a) (next : ∀ n x, P n x → ∃ y, r n x y ∧ P (n + 1) y) :
    ∃ x : Nat → α, x n₀ = a ∧ ∀ n, n₀ ≤ n → P n (x n) ∧ r n (x n) (x (n + 1)) := by
  let x : (k : Nat) → {y // P (n₀ + k) y} := fun k =>
    Nat.rec ⟨a, start⟩ (fun k y => ⟨(next _ _ y.2).choose, (next _ _ y.2).choose_spec.2⟩) k
  refine ⟨fun n => (x (n - n₀)).1, by dsimp only; rw [Nat.sub_self]; rfl, fun n late => ?_⟩
  obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le late
  dsimp only
  rw [show n₀ + k - n₀ = k by omega, show n₀ + k + 1 - n₀ = k + 1 by omega]
  exact ⟨(x k).2, (next _ _ (x k).2).choose_spec.1⟩

/-- A set of naturals that is not empty has a least member. -/
theorem exists_least {P : Nat → Prop} (nonempty : ∃ n, P n) : ∃ n, P n ∧ ∀ m < n, ¬ P m := by
  obtain ⟨n, holds⟩ := nonempty
  induction n using Nat.strongRecOn with
  | _ n ih =>
    by_cases smaller : ∃ m < n, P m
    · obtain ⟨m, lt, holds⟩ := smaller
      exact ih m lt holds
    · exact ⟨n, holds, fun m lt holds => smaller ⟨m, lt, holds⟩⟩

/-- Lists the times at which `P` holds, from some time after `n₀` on. -/
theorem Often.enumerate {P : Nat → Prop} (often : Often P) (n₀ : Nat) :
    ∃ τ : Nat → Nat, ∀ i, n₀ ≤ τ i ∧ P (τ i) ∧ τ i < τ (i + 1) ∧ ∀ n, τ i < n → n < τ (i + 1) → ¬ P n := by
  obtain ⟨a, first⟩ := often n₀
  obtain ⟨τ, -, times⟩ := dependent_choice (n₀ := 0) (P := fun _ n => n₀ ≤ n ∧ P n)
    (r := fun _ a b => a < b ∧ ∀ n, a < n → n < b → ¬ P n) first fun _ a ⟨late, _⟩ => by
      obtain ⟨b, ⟨later, holds⟩, least⟩ := exists_least (often (a + 1))
      exact ⟨b, ⟨later, fun n after before holds => least n before ⟨after, holds⟩⟩, by omega, holds⟩
  exact ⟨τ, fun i => and_assoc.1 (times i (Nat.zero_le _))⟩

/-- A sequence of naturals that never rises is constant from some time on. -/
theorem eventually_constant {f : Nat → Nat} (falls : ∀ i, f (i + 1) ≤ f i) : ∃ N, ∀ n, N ≤ n → f n = f N := by
  obtain ⟨_, ⟨N, rfl⟩, least⟩ := exists_least (P := fun v => ∃ i, f i = v) ⟨_, 0, rfl⟩
  refine ⟨N, fun n late => ?_⟩
  induction late with
  | refl => rfl
  | @step m _ ih => exact Nat.le_antisymm (ih ▸ falls m) (Nat.not_lt.1 fun lt => least _ lt ⟨_, rfl⟩)

end Surely
