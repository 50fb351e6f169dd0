import Surely.Probability.Null
/-! The convergence lemma (Lemma D) in both forms, and its version for populations of tokens. -/
namespace Surely.Tree
open Classical
variable {T : Tree}

/-- A non-negative function that is a supermartingale from time `n₀` on. -/
structure Super (T : Tree) (n₀ : Nat) (V : Hist → Rat) : Prop where
  nonneg : ∀ h, 0 ≤ V h
  le : ∀ h, n₀ ≤ h.length → T.exp h (fun j => V (j :: h)) ≤ V h

theorem Super.bounded {n₀ : Nat} {V : Hist → Rat} (super : T.Super n₀ V) :
    T.AE fun ω => ∃ M : Nat, ∀ n, n₀ ≤ n → V (hist ω n) ≤ M := by
  induction n₀ generalizing V with
  | zero =>
    intro ε hε
    have := super.nonneg []
    obtain ⟨c, pos, hc⟩ : ∃ c : Rat, 0 < c ∧ c * (V [] + 1) = ε :=
      ⟨ε * (V [] + 1)⁻¹, Rat.mul_pos hε (Rat.inv_pos.2 (by grind)), by grind⟩
    have pos' := Rat.le_of_lt pos
    refine ⟨fun h => 1 ≤ c * V h, fun n => Rat.le_trans (hit_le (V := fun h => c * V h)
      (fun h => Rat.mul_nonneg pos' (super.nonneg h)) (fun h => ?_) (fun _ => id) n []) (by grind), fun ω _ no => ?_⟩
    · rw [exp_mul]; exact Rat.mul_le_mul_of_nonneg_left (super.le h (by omega)) pos'
    · obtain ⟨M, hM⟩ := exists_nat_ge c⁻¹
      obtain ⟨n, hn⟩ : ∃ n, ¬ V (hist ω n) ≤ M := not_forall.1 fun all => no ⟨M, fun n _ => all n⟩
      have := Rat.mul_le_mul_of_nonneg_left (show c⁻¹ ≤ V (hist ω n) by grind) pos'
      exact ⟨n, by rwa [Rat.mul_inv_cancel c (by grind)] at this⟩
  | succ n₀ ih =>
    refine (ih (V := fun h => if h.length = n₀ then T.exp h fun j => V (j :: h) else V h)
      ⟨fun h => ?_, fun h le => ?_⟩).mono fun ω _ ⟨M, hM⟩ => ⟨M, fun n le => ?_⟩
    · split; exact exp_nonneg fun _ => super.nonneg _; exact super.nonneg h
    · simp only [List.length_cons, if_neg (show h.length + 1 ≠ n₀ by omega)]
      split; exact Rat.le_refl; exact super.le h (by omega)
    · simpa [show n ≠ n₀ by omega] using hM n (by omega)

/-- Lemma D, second form: each strict step lowers the expectation by `δ`. -/
theorem Super.finite_of_drift {n₀ : Nat} {V : Hist → Rat} {strict : Hist → Prop} {δ : Rat}
    (super : T.Super n₀ V) (pos : 0 < δ)
    (drift : ∀ h, n₀ ≤ h.length → strict h → T.exp h (fun j => V (j :: h)) + δ ≤ V h) :
    T.AE fun ω => ¬ Often fun n => strict (hist ω n) := by
  let count : Hist → Nat := fun h => h.rec 0 fun _ h c => c + if strict h then 1 else 0
  have next : ∀ j h, count (j :: h) = count h + if strict h then 1 else 0 := fun _ _ => rfl
  clear_value count
  have paid : ∀ k : Nat, 0 ≤ δ * k := fun _ => Rat.mul_nonneg (Rat.le_of_lt pos) Rat.natCast_nonneg
  have : T.Super n₀ fun h => V h + δ * count h := by
    refine ⟨fun h => Rat.add_nonneg (super.nonneg h) (paid _), fun h le => ?_⟩
    simp only [exp_add, next]
    have := exp_le (T := T) (h := h) (paid (count h + if strict h then 1 else 0)) fun _ _ => Rat.le_refl
    have := super.le h le
    have := drift h le
    by_cases s : strict h <;> simp only [s, if_true, if_false, Rat.natCast_add] at * <;> grind
  refine this.bounded.mono fun ω _ ⟨M, hM⟩ often => ?_
  have mono : ∀ n m, n ≤ m → count (hist ω n) ≤ count (hist ω m) := fun n m le => by
    induction le <;> grind [hist]
  have grows : ∀ k, ∃ n, n₀ ≤ n ∧ k ≤ count (hist ω n) := fun k => by
    induction k with
    | zero => exact ⟨n₀, by omega⟩
    | succ k ih =>
      obtain ⟨n, _, _⟩ := ih
      obtain ⟨m, le, s⟩ := often n
      exact ⟨m + 1, by omega, by have := mono n m le; simp only [hist, next, if_pos s]; omega⟩
  obtain ⟨k, hk⟩ := exists_nat_ge (δ⁻¹ * (M + 1))
  obtain ⟨n, le, hn⟩ := grows k
  have := Rat.mul_le_mul_of_nonneg_left (Rat.le_trans hk (Rat.natCast_le_natCast.2 hn)) (Rat.le_of_lt pos)
  rw [← Rat.mul_assoc, Rat.mul_inv_cancel δ (by grind)] at this
  have := hM n le
  have := super.nonneg (hist ω n)
  grind

/-- A concave function that is a parabola up to `M`, and constant from there on. -/
private def bend (M v : Rat) : Rat := if v ≤ M then 2 * M * v - v * v else M * M

private theorem bend_range {M v : Rat} (hv : 0 ≤ v) : 0 ≤ bend M v ∧ bend M v ≤ M * M := by
  unfold bend; split
  · have := mul_self_nonneg (M - v); have := Rat.mul_nonneg hv (show 0 ≤ 2 * M - v by grind); grind
  · exact ⟨mul_self_nonneg M, Rat.le_refl⟩

private theorem bend_tangent {M v : Rat} (hv : v ≤ M) (w : Rat) : bend M w ≤ v * v + 2 * (M - v) * w := by
  unfold bend; split
  · have := mul_self_nonneg (v - w); grind
  · have := mul_self_nonneg (M - v)
    have := Rat.mul_nonneg (show 0 ≤ M - v by grind) (show 0 ≤ w - M by grind); grind

private theorem bend_gap {M v w δ : Rat} (hv : v ≤ M) (pos : 0 < δ) (hw : w + δ ≤ v) :
    bend M w + δ * δ ≤ v * v + 2 * (M - v) * w := by
  rw [bend, if_pos (by grind)]
  have := Rat.mul_nonneg (show 0 ≤ v - w - δ by grind) (show 0 ≤ v - w + δ by grind); grind

/-- Lemma D, first form: each strict step has a branch of probability at least `p` in which `V` falls by `δ`.
Below any bound `M`, the concave `bend M` turns that fall into a drift. -/
theorem Super.finite_of_jump {n₀ : Nat} {V : Hist → Rat} {strict : Hist → Prop} {δ p : Rat}
    (super : T.Super n₀ V) (hδ : 0 < δ) (hp : 0 < p)
    (jump : ∀ h, n₀ ≤ h.length → strict h → ∃ j < T.width h, p ≤ T.prob h j ∧ V (j :: h) + δ ≤ V h) :
    T.AE fun ω => ¬ Often fun n => strict (hist ω n) := by
  suffices ∀ M : Rat, T.AE fun ω => ¬ Often fun n => strict (hist ω n) ∧ V (hist ω n) ≤ M from
    (super.bounded.and (.forall_nat fun M : Nat => this M)).mono fun ω _ ⟨⟨M, hM⟩, all⟩ often =>
      all M fun N => let ⟨n, le, s⟩ := often (N + n₀); ⟨n, by omega, s, hM n (by omega)⟩
  intro M
  have line : ∀ h, n₀ ≤ h.length → V h ≤ M →
      T.exp h (fun j => V h * V h + 2 * (M - V h) * V (j :: h)) ≤ bend M (V h) := fun h le low => by
    rw [exp_add, exp_mul (2 * (M - V h)), bend, if_pos low]
    have := exp_le (T := T) (h := h) (mul_self_nonneg (V h)) fun _ _ => Rat.le_refl
    have := Rat.mul_le_mul_of_nonneg_left (super.le h le) (show 0 ≤ 2 * (M - V h) by grind)
    grind
  have sq := Rat.mul_pos hδ hδ
  refine finite_of_drift (n₀ := n₀) (V := fun h => bend M (V h)) (strict := fun h => strict h ∧ V h ≤ M)
    ⟨fun h => (bend_range (super.nonneg h)).1, fun h le => ?_⟩ (Rat.mul_pos hp sq) fun h le ⟨s, low⟩ => ?_
  · by_cases low : V h ≤ M
    · exact Rat.le_trans (exp_mono fun _ _ => bend_tangent low _) (line h le low)
    · rw [bend, if_neg low]; exact exp_le (mul_self_nonneg M) fun _ _ => (bend_range (super.nonneg _)).2
  · obtain ⟨j, lt, likely, falls⟩ := jump h le s
    have := exp_gap (fun j _ => bend_tangent low (V (j :: h))) lt (bend_gap low hδ falls)
    have := Rat.mul_le_mul_of_nonneg_right likely (Rat.le_of_lt sq)
    have := line h le low
    grind

/-- `succ h j x` lists what the token `x` turns into in branch `j` at the node `h`. -/
abbrev Succ := Hist → Nat → Pos → List Pos

/-- From some time on, `x` follows one token and its successors along the path. -/
def Trace (succ : Succ) (ω : Path) (x : Nat → Pos) : Prop :=
  Eventually fun n => x (n + 1) ∈ succ (hist ω n) (ω n) (x n)

private def population (succ : Succ) (n₀ : Nat) (x₀ : Pos) : Hist → List Pos
  | [] => [x₀]
  | j :: h => if h.length < n₀ then [x₀] else (population succ n₀ x₀ h).flatMap (succ h j)

/-- Lemma D for tokens, with the restart built in. All conditions are about one token and one step. -/
theorem finite_on_traces {succ : Succ} (v : Hist → Pos → Rat) {strict : Hist → Pos → Prop} {δ p : Rat}
    (hδ : 0 < δ) (hp : 0 < p) (nonneg : ∀ h x, 0 ≤ v h x)
    (weak : ∀ h x, T.exp h (fun j => total (v (j :: h)) (succ h j x)) ≤ v h x)
    (falls : ∀ h x, strict h x → T.exp h (fun j => total (v (j :: h)) (succ h j x)) + δ ≤ v h x ∨
      ∃ j < T.width h, p ≤ T.prob h j ∧
        total (v (j :: h)) (succ h j x) + δ ≤ v h x ∧ ∀ y, total (v (j :: h)) (succ h j y) ≤ v h y) :
    T.AE fun ω => ∀ x, Trace succ ω x → ¬ Often fun n => strict (hist ω n) (x n) := by
  suffices ∀ n₀ x₀, T.AE fun ω => ¬ Often fun n => ∃ x ∈ population succ n₀ x₀ (hist ω n), strict (hist ω n) x by
    refine (AE.forall_nat fun n₀ => .forall_list (this n₀)).mono fun ω _ all x ⟨n₀, trace⟩ often => ?_
    have mem : ∀ n, n₀ ≤ n → x n ∈ population succ n₀ (x n₀) (hist ω n) := fun n le => by
      induction le with
      | refl => cases n₀ <;> simp [hist, population]
      | @step n le ih =>
        rw [hist, population, if_neg (by simpa using le)]; exact List.mem_flatMap.2 ⟨_, ih, trace n le⟩
    exact all n₀ (x n₀) fun N => let ⟨n, le, s⟩ := often (N + n₀); ⟨n, by omega, _, mem n (by omega), s⟩
  intro n₀ x₀
  let V (h : Hist) := total (v h) (population succ n₀ x₀ h)
  have next : ∀ h, n₀ ≤ h.length → ∀ j,
      V (j :: h) = total (fun x => total (v (j :: h)) (succ h j x)) (population succ n₀ x₀ h) := fun h le j => by
    simp only [V, population, if_neg (Nat.not_lt.2 le), total_flatMap]
  have mean : ∀ h, n₀ ≤ h.length → T.exp h (fun j => V (j :: h)) =
      total (fun x => T.exp h fun j => total (v (j :: h)) (succ h j x)) (population succ n₀ x₀ h) := fun h le => by
    simp only [next h le]; exact exp_total _ fun x j => total (v (j :: h)) (succ h j x)
  have super : T.Super n₀ V := ⟨fun h => total_nonneg (nonneg h), fun h le => mean h le ▸ total_le_total (weak h)⟩
  refine ((super.finite_of_drift hδ fun _ _ => id).and (super.finite_of_jump hδ hp fun _ _ => id)).mono
    fun ω _ ⟨drift, jump⟩ often => ?_
  obtain ⟨N, drift⟩ := not_often.1 drift
  obtain ⟨M, jump⟩ := not_often.1 jump
  obtain ⟨n, le, x, mem, s⟩ := often (n₀ + N + M)
  have late : n₀ ≤ (hist ω n).length := by simp; omega
  obtain gap | ⟨j, lt, likely, gap, others⟩ := falls _ x s
  · exact drift n (by omega) (mean _ late ▸ total_gap (weak _) mem gap)
  · exact jump n (by omega) ⟨j, lt, likely, next _ late j ▸ total_gap others mem gap⟩

end Surely.Tree
