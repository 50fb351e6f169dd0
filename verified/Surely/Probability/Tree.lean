import Surely.Probability.Sequences
import Surely.Probability.Sums
/-!
# Probability trees

A node is a history. It has finitely many branches, whose probabilities add up to at most 1. All quantities here look
only finitely many steps ahead, so they are rational numbers and need no measure.
-/
namespace Surely
open Classical

/-- An infinite path: the branch taken at each time. -/
abbrev Path := Nat → Nat

/-- The node of a path at a time. -/
def hist (ω : Path) : Nat → Hist
  | 0 => []
  | n + 1 => ω n :: hist ω n

@[simp] theorem length_hist (ω : Path) (n : Nat) : (hist ω n).length = n := by
  induction n <;> simp [hist, *]

/-- A finitely branching tree of random choices. -/
structure Tree where
  /-- The number of branches at a node. A leaf has none. -/
  width : Hist → Nat
  /-- The probability of each branch. -/
  prob : Hist → Nat → Rat
  /-- No probability is negative. -/
  prob_nonneg : ∀ h, ∀ j < width h, 0 ≤ prob h j
  /-- What is missing to 1 is the probability of stopping. -/
  sum_le : ∀ h, sum (width h) (prob h) ≤ 1

namespace Tree
variable (T : Tree)

/-- The expectation over the branches at a node. -/
def exp (h : Hist) (f : Nat → Rat) : Rat := sum (T.width h) fun j => T.prob h j * f j

/-- The path takes only branches that exist. -/
def IsPath (ω : Path) : Prop := ∀ n, ω n < T.width (hist ω n)

/-- The probability of at least `n` more steps. -/
def mass : Nat → Hist → Rat
  | 0, _ => 1
  | n + 1, h => T.exp h fun j => mass n (j :: h)

/-- The probability of meeting `C` in fewer than `n` steps. -/
noncomputable def hit (C : Hist → Prop) : Nat → Hist → Rat
  | 0, _ => 0
  | n + 1, h => if C h then 1 else T.exp h fun j => hit C n (j :: h)

/-- The subtree at a node. -/
def below (h : Hist) : Tree :=
  ⟨fun k => T.width (k ++ h), fun k => T.prob (k ++ h), fun _ => T.prob_nonneg _, fun _ => T.sum_le _⟩

theorem hist_add (ω : Path) (n k : Nat) : hist ω (n + k) = hist (fun i => ω (n + i)) k ++ hist ω n := by
  induction k with
  | zero => rfl
  | succ k ih => exact congrArg (_ :: ·) ih

variable {T} {h : Hist} {f g : Nat → Rat}

/-! ## Expectations -/

theorem exp_mono (le : ∀ j < T.width h, f j ≤ g j) : T.exp h f ≤ T.exp h g :=
  sum_le_sum fun j branch => Rat.mul_le_mul_of_nonneg_left (le j branch) (T.prob_nonneg h j branch)

theorem exp_add : T.exp h (fun j => f j + g j) = T.exp h f + T.exp h g := by
  simp only [exp, Rat.mul_add, sum_add]

theorem exp_mul (c : Rat) : T.exp h (fun j => c * f j) = c * T.exp h f := by
  simp only [exp, ← sum_mul]
  exact sum_congr (by grind)

@[simp] theorem exp_zero : T.exp h (fun _ => 0) = 0 := by simp [exp]

theorem exp_nonneg (nonneg : ∀ j, 0 ≤ f j) : 0 ≤ T.exp h f := by
  simpa using exp_mono (T := T) (h := h) fun j _ => nonneg j

/-- A non-negative bound on the branches bounds the expectation. -/
theorem exp_le {c : Rat} (nonneg : 0 ≤ c) (le : ∀ j < T.width h, f j ≤ c) : T.exp h f ≤ c :=
  calc T.exp h f
    _ ≤ T.exp h fun _ => c * 1 := exp_mono (by simpa using le)
    _ = c * T.exp h fun _ => 1 := exp_mul c
    _ ≤ c * 1 := Rat.mul_le_mul_of_nonneg_left (by simpa [exp] using T.sum_le h) nonneg
    _ = c := Rat.mul_one c

/-- If no branch rises and one falls by `d`, then the expectation falls by `d` times its probability. -/
theorem exp_gap {i : Nat} {d : Rat} (le : ∀ j < T.width h, f j ≤ g j) (branch : i < T.width h) (gap : f i + d ≤ g i) :
    T.exp h f + T.prob h i * d ≤ T.exp h g :=
  sum_gap (fun j lt => Rat.mul_le_mul_of_nonneg_left (le j lt) (T.prob_nonneg h j lt)) branch
    (Rat.mul_add .. ▸ Rat.mul_le_mul_of_nonneg_left gap (T.prob_nonneg h i branch))

theorem exp_sum (k : Nat) (F : Nat → Nat → Rat) :
    T.exp h (fun j => sum k (F · j)) = sum k fun i => T.exp h (F i) := by
  induction k <;> simp [sum, exp_add, *]

theorem exp_total {α : Type} (l : List α) (F : α → Nat → Rat) :
    T.exp h (fun j => total (F · j) l) = total (fun x => T.exp h (F x)) l := by
  induction l <;> simp [total, exp_add, *]

/-! ## Meeting a set of nodes -/

theorem hit_nonneg (C : Hist → Prop) (n : Nat) (h : Hist) : 0 ≤ T.hit C n h := by
  induction n generalizing h with
  | zero => simp [hit]
  | succ n ih =>
    rw [hit]
    split
    · decide
    · exact exp_nonneg fun _ => ih _

theorem mass_le_one (n : Nat) (h : Hist) : T.mass n h ≤ 1 := by
  induction n generalizing h with
  | zero => simp [mass]
  | succ n ih => exact exp_le (by decide) fun _ _ => ih _

/-- Ville's inequality: a non-negative supermartingale that is at least 1 on `C` bounds the probability to meet `C`. -/
theorem hit_le {C : Hist → Prop} {V : Hist → Rat} (nonneg : ∀ h, 0 ≤ V h)
    (super : ∀ h, T.exp h (fun j => V (j :: h)) ≤ V h) (large : ∀ h, C h → 1 ≤ V h) (n : Nat) (h : Hist) :
    T.hit C n h ≤ V h := by
  induction n generalizing h with
  | zero => exact nonneg h
  | succ n ih =>
    rw [hit]
    split
    · next met => exact large h met
    · exact Rat.le_trans (exp_mono fun _ _ => ih _) (super h)

/-- The union bound. Within `n` steps, only finitely many of countably many sets matter. -/
theorem hit_union (C : Nat → Hist → Prop) (n : Nat) (h : Hist) :
    Eventually fun k => T.hit (fun h => ∃ i, C i h) n h ≤ sum k fun i => T.hit (C i) n h := by
  induction n generalizing h with
  | zero => exact ⟨0, by simp [hit]⟩
  | succ n ih =>
    by_cases met : ∃ i, C i h
    · obtain ⟨i, inSet⟩ := id met
      refine ⟨i + 1, fun k large => Rat.le_trans ?_ (le_sum (i := i) (fun _ _ => hit_nonneg _ _ _) large)⟩
      simp only [hit, if_pos met, if_pos inSet, Rat.le_refl]
    · obtain ⟨N, branches⟩ := Eventually.forall_lt (k := T.width h) fun j _ => ih (j :: h)
      refine ⟨N, fun k large => ?_⟩
      simp only [hit, if_neg met, if_neg (not_exists.1 met _)]
      rw [← exp_sum]
      exact exp_mono (branches k large)

/-- A set of nodes of a subtree is no more likely in the whole tree. -/
theorem hit_below_le {C : Hist → Prop} {ε : Rat} (small : ∀ n, (T.below h).hit C n [] ≤ ε) (n : Nat) :
    T.hit (fun x => ∃ k, C k ∧ x = k ++ h) n [] ≤ ε := by
  let D (x : Hist) := ∃ k, C k ∧ x = k ++ h
  have inside (n : Nat) : ∀ k, T.hit D n (k ++ h) = (T.below h).hit C n k := by
    induction n with
    | zero => simp [hit]
    | succ n ih => intro k; simp [hit, ← ih, D, exp]; rfl
  suffices ∀ x, (h <:+ x → h = x) → T.hit D n x ≤ ε from this [] (by simp)
  induction n with
  | zero => exact fun _ _ => small 0
  | succ n ih =>
    intro x notBelow
    by_cases atRoot : h = x
    · exact atRoot ▸ (inside (n + 1) [] ▸ small (n + 1) : T.hit D (n + 1) ([] ++ h) ≤ ε)
    · rw [hit, if_neg fun ⟨k, _, split⟩ => atRoot (notBelow ⟨k, split.symm⟩)]
      exact exp_le (small 0) fun j _ => ih _ fun below =>
        (List.suffix_cons_iff.1 below).resolve_right (mt notBelow atRoot)

end Tree
end Surely
