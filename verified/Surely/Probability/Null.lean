import Surely.Probability.Tree
/-!
# Almost every path

A set of infinite paths is null if, for each `ε`, all of them pass through a set of nodes that is met with probability
at most `ε`. This is the outer measure 0, without measures or real numbers. Null sets are closed under countable unions,
which lets a proof start anew at each node and for each position of a term.
-/
namespace Surely.Tree
open Classical

/-- Almost every infinite path satisfies `P`: the others all pass through a set of nodes that is as unlikely as we
like. -/
def AE (T : Tree) (P : Path → Prop) : Prop :=
  ∀ ε : Rat, 0 < ε → ∃ C : Hist → Prop, (∀ n, T.hit C n [] ≤ ε) ∧ ∀ ω, T.IsPath ω → ¬ P ω → ∃ n, C (hist ω n)

variable {T : Tree} {P Q : Path → Prop}

/-- What holds on each path holds on almost every path. -/
theorem AE.of_forall (all : ∀ ω, T.IsPath ω → P ω) : T.AE P := fun ε pos =>
  have nonneg := Rat.le_of_lt pos
  ⟨fun _ => False,
    fun n => hit_le (V := fun _ => ε) (fun _ => nonneg) (fun _ => exp_le nonneg fun _ _ => Rat.le_refl) nofun n _,
    fun ω path fails => absurd (all ω path) fails⟩

theorem AE.mono (ae : T.AE P) (imp : ∀ ω, T.IsPath ω → P ω → Q ω) : T.AE Q := fun ε pos =>
  let ⟨C, small, covers⟩ := ae ε pos
  ⟨C, small, fun ω path fails => covers ω path fun holds => fails (imp ω path holds)⟩

/-- A positive number splits into countably many positive shares. -/
private theorem exists_shares {ε : Rat} (pos : 0 < ε) :
    ∃ share : Nat → Rat, (∀ i, 0 < share i) ∧ ∀ k, sum k share ≤ ε := by
  obtain ⟨left, start, half⟩ : ∃ left : Nat → Rat, left 0 = ε ∧ ∀ i, left (i + 1) = left i / 2 :=
    ⟨fun i => Nat.rec ε (fun _ x => x / 2) i, rfl, fun _ => rfl⟩
  have left_pos (i : Nat) : 0 < left i := by induction i <;> grind
  have spent (k : Nat) : sum k (fun i => left (i + 1)) + left k = ε := by
    induction k with
    | zero => rw [sum, start, Rat.zero_add]
    | succ k ih => grind [sum]
  refine ⟨fun i => left (i + 1), fun _ => left_pos _, fun k => ?_⟩
  have := spent k
  have := left_pos k
  grind

/-- Null sets are closed under countable unions. -/
theorem AE.forall_nat {P : Nat → Path → Prop} (ae : ∀ i, T.AE (P i)) : T.AE fun ω => ∀ i, P i ω := by
  intro ε pos
  obtain ⟨share, share_pos, within⟩ := exists_shares pos
  obtain ⟨C, covers⟩ := axiomOfChoice fun i => ae i (share i) (share_pos i)
  refine ⟨fun h => ∃ i, C i h, fun n => ?_, fun ω path fails => ?_⟩
  · obtain ⟨k, union⟩ := hit_union (T := T) C n []
    exact Rat.le_trans (union k (Nat.le_refl _)) (Rat.le_trans (sum_le_sum fun i _ => (covers i).1 n) (within k))
  · obtain ⟨i, fails⟩ := not_forall.1 fails
    obtain ⟨n, met⟩ := (covers i).2 ω path fails
    exact ⟨n, i, met⟩

theorem AE.and (p : T.AE P) (q : T.AE Q) : T.AE fun ω => P ω ∧ Q ω :=
  (AE.forall_nat (P := fun | 0 => P | _ + 1 => Q) fun | 0 => p | _ + 1 => q).mono fun _ _ both => ⟨both 0, both 1⟩

theorem AE.forall_mem {α : Type} {P : α → Path → Prop} {l : List α} (ae : ∀ x ∈ l, T.AE (P x)) :
    T.AE fun ω => ∀ x ∈ l, P x ω := by
  induction l with
  | nil => exact .of_forall (by simp)
  | cons a l ih => exact ((ae a (.head _)).and (ih fun x mem => ae x (.tail _ mem))).mono (by simp)

/-- There are countably many lists of naturals, such as nodes and positions. -/
theorem AE.forall_list {P : List Nat → Path → Prop} (ae : ∀ l, T.AE (P l)) : T.AE fun ω => ∀ l, P l ω := by
  suffices ∀ n, T.AE fun ω => ∀ l, l.length = n → P l ω from (forall_nat this).mono fun _ _ all l => all _ l rfl
  intro n
  induction n generalizing P with
  | zero => exact (ae []).mono (by simp)
  | succ n ih =>
    refine (forall_nat fun a => ih fun l => ae (a :: l)).mono fun _ _ all l length => ?_
    cases l with
    | nil => simp at length
    | cons a l => exact all a l (by simpa using length)

/-- If the root has a property, and each node with it has a child with it, then all nodes of some path have it. -/
private theorem exists_path {Good : Hist → Prop} (root : Good [])
    (child : ∀ h, Good h → ∃ j < T.width h, Good (j :: h)) : ∃ ω, T.IsPath ω ∧ ∀ n, Good (hist ω n) := by
  obtain ⟨node, start, nodes⟩ := dependent_choice (n₀ := 0) (P := fun _ => Good)
    (r := fun _ h k => ∃ j < T.width h, k = j :: h) root fun _ h good =>
      let ⟨j, branch, good⟩ := child h good
      ⟨_, ⟨j, branch, rfl⟩, good⟩
  obtain ⟨ω, step⟩ := axiomOfChoice fun n => (nodes n (Nat.zero_le _)).2
  have same (n : Nat) : hist ω n = node n := by
    induction n with
    | zero => exact start.symm
    | succ n ih => rw [hist, ih]; exact (step n).2.symm
  exact ⟨ω, fun n => (same n).symm ▸ (step n).1, fun n => (same n).symm ▸ (nodes n (Nat.zero_le _)).1⟩

/-- Compactness: if each infinite path meets `C`, then at some depth all of the running mass has met it. -/
private theorem mass_le_hit {C : Hist → Prop} (covers : ∀ ω, T.IsPath ω → ∃ n, C (hist ω n)) :
    Eventually fun n => T.mass n [] ≤ T.hit C n [] := by
  let Barred (h : Hist) := Eventually fun n => T.mass n h ≤ T.hit C n h
  have here (h : Hist) (met : C h) : Barred h :=
    ⟨1, fun | n + 1, _ => by simpa only [hit, if_pos met] using mass_le_one _ _⟩
  have child (h : Hist) (free : ¬ Barred h) : ∃ j < T.width h, ¬ Barred (j :: h) := byContradiction fun none => by
    obtain ⟨N, branches⟩ := Eventually.forall_lt (k := T.width h)
      (P := fun j n => T.mass n (j :: h) ≤ T.hit C n (j :: h))
      fun j branch => byContradiction fun free => none ⟨j, branch, free⟩
    refine free ⟨N + 1, fun | n + 1, _ => ?_⟩
    simp only [mass, hit, if_neg (mt (here h) free)]
    exact exp_mono (branches n (by omega))
  refine byContradiction fun free : ¬ Barred [] => ?_
  obtain ⟨ω, path, free⟩ := exists_path (Good := (¬ Barred ·)) free child
  obtain ⟨n, met⟩ := covers ω path
  exact free n (here _ met)

/-- If the infinite paths are a null set, the running mass tends to 0. -/
theorem AE.mass_small (ae : T.AE fun _ => False) (ε : Rat) (pos : 0 < ε) : ∃ n, T.mass n [] < ε := by
  obtain ⟨C, small, covers⟩ := ae (ε / 2) (by grind)
  obtain ⟨N, barred⟩ := mass_le_hit fun ω path => covers ω path id
  exact ⟨N, Std.lt_of_le_of_lt (Rat.le_trans (barred N (Nat.le_refl _)) (small N)) (by grind)⟩

/-- Restart: what holds almost surely below each node holds almost surely for all tails of a path. -/
theorem AE.restart {P : Hist → Path → Prop} (ae : ∀ h, (T.below h).AE (P h)) :
    T.AE fun ω => ∀ n, P (hist ω n) fun i => ω (n + i) := by
  suffices ∀ h, T.AE fun ω => ∀ n, hist ω n = h → P h fun i => ω (n + i) from
    (forall_list this).mono fun _ _ all n => all _ n rfl
  intro h ε pos
  obtain ⟨C, small, covers⟩ := ae h ε pos
  refine ⟨_, hit_below_le small, fun ω path fails => ?_⟩
  obtain ⟨n, rfl, fails⟩ : ∃ n, hist ω n = h ∧ ¬ P h fun i => ω (n + i) := by simpa using fails
  obtain ⟨k, met⟩ := covers _ (fun k => by simpa [below, hist_add] using path (n + k)) fails
  exact ⟨n + k, _, met, hist_add ω n k⟩

end Surely.Tree
