import Surely.Probability.Sums
/-! "Almost every path" of a finitely branching probability tree, without measures or real numbers. -/
namespace Surely
open Classical

/-- An infinite path: the branch taken at each time. -/
abbrev Path := Nat → Nat

def hist (ω : Path) : Nat → Hist
  | 0 => []
  | n + 1 => ω n :: hist ω n

@[simp] theorem length_hist (ω : Path) (n : Nat) : (hist ω n).length = n := by induction n <;> simp [hist, *]

structure Tree where
  width : Hist → Nat
  prob : Hist → Nat → Rat
  prob_nonneg : ∀ h, ∀ j < width h, 0 ≤ prob h j
  sum_le : ∀ h, sum (width h) (prob h) ≤ 1

namespace Tree
variable (T : Tree)

/-- The expectation over the branches at a node. -/
def exp (h : Hist) (f : Nat → Rat) : Rat := sum (T.width h) fun j => T.prob h j * f j

def IsPath (ω : Path) : Prop := ∀ n, ω n < T.width (hist ω n)

/-- The probability of at least `n` more steps. -/
def mass : Nat → Hist → Rat
  | 0, _ => 1
  | n + 1, h => T.exp h fun j => mass n (j :: h)

/-- The probability of meeting `C` in fewer than `n` steps. -/
noncomputable def hit (C : Hist → Prop) : Nat → Hist → Rat
  | 0, _ => 0
  | n + 1, h => if C h then 1 else T.exp h fun j => hit C n (j :: h)

/-- Almost every infinite path satisfies `P`: the others all pass through a set of nodes that is as unlikely as we like. -/
def AE (P : Path → Prop) : Prop :=
  ∀ ε : Rat, 0 < ε → ∃ C : Hist → Prop, (∀ n, T.hit C n [] ≤ ε) ∧ ∀ ω, T.IsPath ω → ¬ P ω → ∃ n, C (hist ω n)

/-- The subtree at a node. -/
def below (h : Hist) : Tree :=
  ⟨fun k => T.width (k ++ h), fun k => T.prob (k ++ h), fun _ => T.prob_nonneg _, fun _ => T.sum_le _⟩

variable {T} {h : Hist} {f g : Nat → Rat}

theorem exp_mono (le : ∀ j < T.width h, f j ≤ g j) : T.exp h f ≤ T.exp h g :=
  sum_le_sum fun j hj => Rat.mul_le_mul_of_nonneg_left (le j hj) (T.prob_nonneg h j hj)

theorem exp_add : T.exp h (fun j => f j + g j) = T.exp h f + T.exp h g := by
  simp only [exp, Rat.mul_add, sum_add]

theorem exp_mul (c : Rat) : T.exp h (fun j => c * f j) = c * T.exp h f := by
  simp only [exp, ← sum_mul]; exact sum_congr (by grind)

@[simp] theorem exp_zero : T.exp h (fun _ => 0) = 0 := by simp [exp]

theorem exp_nonneg (le : ∀ j, 0 ≤ f j) : 0 ≤ T.exp h f := by
  simpa using exp_mono (T := T) (h := h) fun j _ => le j

theorem exp_le {c : Rat} (hc : 0 ≤ c) (le : ∀ j < T.width h, f j ≤ c) : T.exp h f ≤ c := by
  have one : T.exp h (fun _ => 1) ≤ 1 := by simpa [exp] using T.sum_le h
  have := exp_mono (g := fun _ => c * 1) (by simpa using le)
  rw [exp_mul] at this
  have := Rat.mul_le_mul_of_nonneg_left one hc
  grind

theorem exp_gap {i : Nat} {d : Rat} (le : ∀ j < T.width h, f j ≤ g j) (hi : i < T.width h) (gap : f i + d ≤ g i) :
    T.exp h f + T.prob h i * d ≤ T.exp h g := by
  refine sum_gap (fun j hj => Rat.mul_le_mul_of_nonneg_left (le j hj) (T.prob_nonneg h j hj)) hi ?_
  have := Rat.mul_le_mul_of_nonneg_left gap (T.prob_nonneg h i hi)
  grind

theorem exp_sum (k : Nat) (F : Nat → Nat → Rat) :
    T.exp h (fun j => sum k (F · j)) = sum k fun i => T.exp h (F i) := by
  induction k <;> simp [sum, exp_add, *]

theorem exp_total {α : Type} (l : List α) (F : α → Nat → Rat) :
    T.exp h (fun j => total (F · j) l) = total (fun x => T.exp h (F x)) l := by
  induction l <;> simp [total, exp_add, *]

theorem hit_nonneg (C : Hist → Prop) (n : Nat) (h : Hist) : 0 ≤ T.hit C n h := by
  induction n generalizing h with
  | zero => simp [hit]
  | succ n ih => rw [hit]; split; decide; exact exp_nonneg fun _ => ih _

theorem mass_le_one (n : Nat) (h : Hist) : T.mass n h ≤ 1 := by
  induction n generalizing h with
  | zero => simp [mass]
  | succ n ih => exact exp_le (by decide) fun _ _ => ih _

/-- Ville's inequality. -/
theorem hit_le {C : Hist → Prop} {V : Hist → Rat} (nonneg : ∀ h, 0 ≤ V h)
    (super : ∀ h, T.exp h (fun j => V (j :: h)) ≤ V h) (large : ∀ h, C h → 1 ≤ V h) (n : Nat) (h : Hist) :
    T.hit C n h ≤ V h := by
  induction n generalizing h with
  | zero => exact nonneg h
  | succ n ih =>
    rw [hit]; split
    · exact large h ‹_›
    · exact Rat.le_trans (exp_mono fun _ _ => ih _) (super h)

theorem hit_union (C : Nat → Hist → Prop) (n : Nat) (h : Hist) :
    Eventually fun k => T.hit (fun h => ∃ i, C i h) n h ≤ sum k fun i => T.hit (C i) n h := by
  induction n generalizing h with
  | zero => exact ⟨0, by simp [hit]⟩
  | succ n ih =>
    by_cases c : ∃ i, C i h
    · obtain ⟨i, hi⟩ := id c
      refine ⟨i + 1, fun k hk => Rat.le_trans ?_ (le_sum (i := i) (fun _ _ => hit_nonneg _ _ _) hk)⟩
      simp only [hit, if_pos c, if_pos hi, Rat.le_refl]
    · obtain ⟨N, hN⟩ := Eventually.forall_lt (k := T.width h) fun j _ => ih (j :: h)
      refine ⟨N, fun k hk => ?_⟩
      simp only [hit, if_neg c, if_neg (not_exists.1 c _)]
      rw [← exp_sum]
      exact exp_mono (hN k hk)

variable {P Q : Path → Prop}

theorem AE.of_forall (all : ∀ ω, T.IsPath ω → P ω) : T.AE P := fun ε hε =>
  ⟨fun _ => False, fun n => hit_le (V := fun _ => ε) (by grind) (fun _ => exp_le (by grind) (by grind)) (by simp) n _,
    by grind⟩

theorem AE.mono (ae : T.AE P) (imp : ∀ ω, T.IsPath ω → P ω → Q ω) : T.AE Q := fun ε hε =>
  let ⟨C, small, covers⟩ := ae ε hε
  ⟨C, small, fun ω path no => covers ω path fun p => no (imp ω path p)⟩

/-- Null sets are closed under countable unions. -/
theorem AE.forall_nat {P : Nat → Path → Prop} (ae : ∀ i, T.AE (P i)) : T.AE fun ω => ∀ i, P i ω := by
  intro ε hε
  let e : Nat → Rat := fun i => Nat.rec ε (fun _ x => x / 2) i
  have half : ∀ i, e (i + 1) = e i / 2 := fun _ => rfl
  have pos : ∀ i, 0 < e i := fun i => by induction i; exact hε; grind
  have tel : ∀ k, sum k (fun i => e (i + 1)) + e k = ε := fun k => by
    induction k; exact Rat.zero_add _; grind [sum]
  have spec := fun i => (ae i _ (pos (i + 1))).choose_spec
  refine ⟨fun h => ∃ i, (ae i _ (pos (i + 1))).choose h, fun n => ?_, fun ω path no => ?_⟩
  · obtain ⟨k, hk⟩ := hit_union (T := T) (fun i => (ae i _ (pos (i + 1))).choose) n []
    refine Rat.le_trans (hk k (Nat.le_refl _)) (Rat.le_trans (sum_le_sum fun i _ => (spec i).1 n) ?_)
    have := tel k; have := pos k; grind
  · obtain ⟨i, hi⟩ := not_forall.1 no
    obtain ⟨n, hn⟩ := (spec i).2 ω path hi
    exact ⟨n, i, hn⟩

theorem AE.and (p : T.AE P) (q : T.AE Q) : T.AE fun ω => P ω ∧ Q ω :=
  (AE.forall_nat (P := fun | 0 => P | _ + 1 => Q) fun | 0 => p | _ + 1 => q).mono fun _ _ h => ⟨h 0, h 1⟩

theorem AE.forall_mem {α : Type} {P : α → Path → Prop} {l : List α} (ae : ∀ x ∈ l, T.AE (P x)) :
    T.AE fun ω => ∀ x ∈ l, P x ω := by
  induction l with
  | nil => exact .of_forall (by simp)
  | cons a l ih => exact ((ae a (by simp)).and (ih (by grind))).mono (by simp)

theorem AE.forall_list {P : List Nat → Path → Prop} (ae : ∀ l, T.AE (P l)) : T.AE fun ω => ∀ l, P l ω := by
  suffices ∀ n, T.AE fun ω => ∀ l, l.length = n → P l ω from (forall_nat this).mono fun _ _ h l => h _ l rfl
  intro n
  induction n generalizing P with
  | zero => exact (ae []).mono (by simp)
  | succ n ih =>
    refine (forall_nat fun a => ih fun l => ae (a :: l)).mono fun _ _ h l e => ?_
    cases l with
    | nil => simp at e
    | cons a l => exact h a l (by simpa using e)

/-- Compactness: if the infinite paths are a null set, the running mass tends to 0. -/
theorem AE.mass_small (ae : T.AE fun _ => False) (ε : Rat) (hε : 0 < ε) : ∃ n, T.mass n [] < ε := by
  obtain ⟨C, small, covers⟩ := ae (ε / 2) (by grind)
  let Barred (h : Hist) := Eventually fun n => T.mass n h ≤ T.hit C n h
  have here : ∀ h, C h → Barred h := fun h c =>
    ⟨1, fun | n + 1, _ => by simpa only [hit, if_pos c] using mass_le_one _ _⟩
  have next : ∀ h, ¬ Barred h → ∃ j, j < T.width h ∧ ¬ Barred (j :: h) := fun h no => by
    refine byContradiction fun none => ?_
    obtain ⟨N, hN⟩ := Eventually.forall_lt (k := T.width h) (P := fun j n => T.mass n (j :: h) ≤ T.hit C n (j :: h))
      fun j lt => byContradiction fun no => none ⟨j, lt, no⟩
    refine no ⟨N + 1, fun | n + 1, _ => ?_⟩
    simp only [mass, hit, if_neg (mt (here h) no)]
    exact exp_mono (hN n (by omega))
  suffices Barred [] by
    obtain ⟨N, hN⟩ := this
    exact ⟨N, by have := hN N (Nat.le_refl _); have := small N; grind⟩
  refine byContradiction fun no => ?_
  obtain ⟨x, x₀, hx⟩ := dependent_choice (n₀ := 0) (P := fun _ h => ¬ Barred h)
    (r := fun _ h k => ∃ j < T.width h, k = j :: h) no fun _ h no =>
      let ⟨j, lt, no⟩ := next h no; ⟨_, ⟨j, lt, rfl⟩, no⟩
  obtain ⟨ω, step⟩ := axiomOfChoice fun n => (hx n (Nat.zero_le _)).2
  have eq : ∀ n, hist ω n = x n := fun n => by
    induction n with
    | zero => exact x₀.symm
    | succ n ih => rw [hist, ih]; exact (step n).2.symm
  obtain ⟨n, hn⟩ := covers ω (fun n => (eq n).symm ▸ (step n).1) id
  exact (hx n (Nat.zero_le _)).1 (here _ (eq n ▸ hn))

theorem hist_add (ω : Path) (n k : Nat) : hist ω (n + k) = hist (fun i => ω (n + i)) k ++ hist ω n := by
  induction k with
  | zero => rfl
  | succ k ih => exact congrArg (_ :: ·) ih

/-- Restart: what holds almost surely below each node holds almost surely for all tails of a path. -/
theorem AE.restart {P : Hist → Path → Prop} (ae : ∀ h, (T.below h).AE (P h)) :
    T.AE fun ω => ∀ n, P (hist ω n) fun i => ω (n + i) := by
  suffices ∀ h, T.AE fun ω => ∀ n, hist ω n = h → P h fun i => ω (n + i) from
    (forall_list this).mono fun _ _ all n => all _ n rfl
  intro h ε hε
  obtain ⟨C, small, covers⟩ := ae h ε hε
  let D (x : Hist) := ∃ k, C k ∧ x = k ++ h
  have inside : ∀ n k, T.hit D n (k ++ h) = (T.below h).hit C n k := fun n => by
    induction n with
    | zero => simp [hit]
    | succ n ih => intro k; simp [hit, ← ih, D, exp]; rfl
  have outside : ∀ n x, (h <:+ x → h = x) → T.hit D n x ≤ ε := fun n => by
    induction n with
    | zero => grind [hit]
    | succ n ih =>
      intro x hx
      by_cases e : h = x
      · have := inside (n + 1) []; have := small (n + 1); grind
      · rw [hit, if_neg fun ⟨k, _, c⟩ => e (hx ⟨k, c.symm⟩)]
        exact exp_le (by grind) fun j _ => ih _ (by grind [List.suffix_cons_iff])
  refine ⟨D, fun n => outside n [] (by simp), fun ω path no => ?_⟩
  obtain ⟨n, rfl, no⟩ : ∃ n, hist ω n = h ∧ ¬ P h fun i => ω (n + i) := by simpa using no
  obtain ⟨k, hk⟩ := covers _ (fun k => by simpa [below, hist_add] using path (n + k)) no
  exact ⟨n + k, _, hk, hist_add ω n k⟩

end Tree
end Surely
