import Surely.Probability.Null
/-!
# Non-negative supermartingales

Almost surely, a non-negative supermartingale is bounded, and has only finitely many strict steps. A strict step lowers
its expectation by `δ` (a drift), or has a likely branch that lowers its value by `δ` (a jump). For drifts, add `δ` for
each strict step so far: that is still a supermartingale, so it is bounded. A concave function turns jumps into drifts,
so no convergence theorem is needed.
-/
namespace Surely.Tree
open Classical
variable {T : Tree}

/-- A non-negative function that is a supermartingale from time `n₀` on. -/
structure Super (T : Tree) (n₀ : Nat) (V : Hist → Rat) : Prop where
  /-- No value is negative. -/
  nonneg : ∀ h, 0 ≤ V h
  /-- No step from time `n₀` on raises the expectation. -/
  le : ∀ h, n₀ ≤ h.length → T.exp h (fun j => V (j :: h)) ≤ V h

/-- By Ville's inequality, a large multiple of the start value is unlikely to be reached. -/
private theorem Super.bounded_from_root {V : Hist → Rat} (super : T.Super 0 V) :
    T.AE fun ω => ∃ M : Nat, ∀ n, 0 ≤ n → V (hist ω n) ≤ M := by
  intro ε ε_pos
  have start := super.nonneg []
  obtain ⟨c, pos, scale⟩ : ∃ c : Rat, 0 < c ∧ c * (V [] + 1) = ε :=
    ⟨ε * (V [] + 1)⁻¹, Rat.mul_pos ε_pos (Rat.inv_pos.2 (by grind)), by grind⟩
  have nonneg := Rat.le_of_lt pos
  have scaled (h : Hist) : T.exp h (fun j => c * V (j :: h)) ≤ c * V h := by
    rw [exp_mul]
    exact Rat.mul_le_mul_of_nonneg_left (super.le h (by omega)) nonneg
  refine ⟨fun h => 1 ≤ c * V h, fun n => ?_, fun ω _ unbounded => ?_⟩
  · refine Rat.le_trans (hit_le (fun h => Rat.mul_nonneg nonneg (super.nonneg h)) scaled (fun _ => id) n []) ?_
    grind
  · obtain ⟨M, large⟩ := exists_nat_ge c⁻¹
    obtain ⟨n, above⟩ : ∃ n, ¬ V (hist ω n) ≤ M := not_forall.1 fun all => unbounded ⟨M, fun n _ => all n⟩
    have := Rat.mul_le_mul_of_nonneg_left (show c⁻¹ ≤ V (hist ω n) by grind) nonneg
    exact ⟨n, by rwa [Rat.mul_inv_cancel c (by grind)] at this⟩

/-- With its expectation in place of its value at time `n₀`, a supermartingale starts one step earlier. -/
private theorem Super.earlier {n₀ : Nat} {V : Hist → Rat} (super : T.Super (n₀ + 1) V) :
    T.Super n₀ fun h => if h.length = n₀ then T.exp h fun j => V (j :: h) else V h where
  nonneg h := by
    split
    · exact exp_nonneg fun _ => super.nonneg _
    · exact super.nonneg h
  le h late := by
    simp only [List.length_cons, if_neg (show h.length + 1 ≠ n₀ by omega)]
    split
    · exact Rat.le_refl
    · exact super.le h (by omega)

/-- A non-negative supermartingale is bounded on almost every path. -/
theorem Super.bounded {n₀ : Nat} {V : Hist → Rat} (super : T.Super n₀ V) :
    T.AE fun ω => ∃ M : Nat, ∀ n, n₀ ≤ n → V (hist ω n) ≤ M := by
  induction n₀ generalizing V with
  | zero => exact super.bounded_from_root
  | succ n₀ ih =>
    refine (ih super.earlier).mono fun ω _ ⟨M, bound⟩ => ⟨M, fun n late => ?_⟩
    simpa [show n ≠ n₀ by omega] using bound n (by omega)

/-! ## Drifts -/

/-- The number of strict steps on the way to a node. -/
private noncomputable def strictSteps (strict : Hist → Prop) : Hist → Nat
  | [] => 0
  | _ :: h => strictSteps strict h + if strict h then 1 else 0

private theorem strictSteps_unbounded {strict : Hist → Prop} {ω : Path} (often : Often fun n => strict (hist ω n))
    (n₀ k : Nat) : ∃ n, n₀ ≤ n ∧ k ≤ strictSteps strict (hist ω n) := by
  have mono {n m : Nat} (le : n ≤ m) : strictSteps strict (hist ω n) ≤ strictSteps strict (hist ω m) := by
    induction le with
    | refl => exact Nat.le_refl _
    | step _ ih => exact Nat.le_trans ih (Nat.le_add_right ..)
  induction k with
  | zero => exact ⟨n₀, by omega⟩
  | succ k ih =>
    obtain ⟨n, late, many⟩ := ih
    obtain ⟨m, later, isStrict⟩ := often n
    refine ⟨m + 1, by omega, ?_⟩
    rw [hist, strictSteps, if_pos isStrict]
    exact Nat.succ_le_succ (Nat.le_trans many (mono later))

/-- If each strict step lowers the expectation by `δ`, then almost surely only finitely many steps are strict. -/
theorem Super.finite_of_drift {n₀ : Nat} {V : Hist → Rat} {strict : Hist → Prop} {δ : Rat}
    (super : T.Super n₀ V) (pos : 0 < δ)
    (drift : ∀ h, n₀ ≤ h.length → strict h → T.exp h (fun j => V (j :: h)) + δ ≤ V h) :
    T.AE fun ω => ¬ Often fun n => strict (hist ω n) := by
  have paid (k : Nat) : 0 ≤ δ * k := Rat.mul_nonneg (Rat.le_of_lt pos) Rat.natCast_nonneg
  have compensated : T.Super n₀ fun h => V h + δ * strictSteps strict h := by
    refine ⟨fun h => Rat.add_nonneg (super.nonneg h) (paid _), fun h late => ?_⟩
    simp only [exp_add, strictSteps]
    have constant := exp_le (T := T) (h := h) (paid (strictSteps strict h + if strict h then 1 else 0))
      fun _ _ => Rat.le_refl
    have weak := super.le h late
    have falls := drift h late
    by_cases isStrict : strict h <;> simp only [isStrict, if_true, if_false, Rat.natCast_add] at * <;> grind
  refine compensated.bounded.mono fun ω _ ⟨M, bound⟩ often => ?_
  obtain ⟨k, large⟩ := exists_nat_ge (δ⁻¹ * (M + 1))
  obtain ⟨n, late, many⟩ := strictSteps_unbounded often n₀ k
  have above := Rat.mul_le_mul_of_nonneg_left (Rat.le_trans large (Rat.natCast_le_natCast.2 many)) (Rat.le_of_lt pos)
  rw [← Rat.mul_assoc, Rat.mul_inv_cancel δ (by grind)] at above
  have below := bound n late
  have nonneg := super.nonneg (hist ω n)
  grind

/-! ## Jumps -/

/-- A concave function that is a parabola up to `M`, and constant from there on. -/
private def bend (M v : Rat) : Rat := if v ≤ M then 2 * M * v - v * v else M * M

private theorem bend_range {M v : Rat} (nonneg : 0 ≤ v) : 0 ≤ bend M v ∧ bend M v ≤ M * M := by
  unfold bend
  split
  · have := mul_self_nonneg (M - v)
    have := Rat.mul_nonneg nonneg (show 0 ≤ 2 * M - v by grind)
    grind
  · exact ⟨mul_self_nonneg M, Rat.le_refl⟩

/-- The function lies below its tangent at `v`. -/
private theorem bend_tangent {M v : Rat} (low : v ≤ M) (w : Rat) : bend M w ≤ v * v + 2 * (M - v) * w := by
  unfold bend
  split
  · have := mul_self_nonneg (v - w)
    grind
  · have := mul_self_nonneg (M - v)
    have := Rat.mul_nonneg (show 0 ≤ M - v by grind) (show 0 ≤ w - M by grind)
    grind

/-- At `δ` or more to the left of `v`, it lies `δ²` below that tangent. -/
private theorem bend_gap {M v w δ : Rat} (low : v ≤ M) (pos : 0 < δ) (falls : w + δ ≤ v) :
    bend M w + δ * δ ≤ v * v + 2 * (M - v) * w := by
  rw [bend, if_pos (by grind)]
  have := Rat.mul_nonneg (show 0 ≤ v - w - δ by grind) (show 0 ≤ v - w + δ by grind)
  grind

/-- The tangent is affine and rises, so it keeps the inequality of a supermartingale. -/
private theorem Super.tangent {n₀ : Nat} {V : Hist → Rat} {M : Rat} {h : Hist} (super : T.Super n₀ V)
    (late : n₀ ≤ h.length) (low : V h ≤ M) :
    T.exp h (fun j => V h * V h + 2 * (M - V h) * V (j :: h)) ≤ bend M (V h) := by
  rw [exp_add, exp_mul (2 * (M - V h)), bend, if_pos low]
  have := exp_le (T := T) (h := h) (mul_self_nonneg (V h)) fun _ _ => Rat.le_refl
  have := Rat.mul_le_mul_of_nonneg_left (super.le h late) (show 0 ≤ 2 * (M - V h) by grind)
  grind

private theorem Super.bent {n₀ : Nat} {V : Hist → Rat} (super : T.Super n₀ V) (M : Rat) :
    T.Super n₀ fun h => bend M (V h) where
  nonneg h := (bend_range (super.nonneg h)).1
  le h late := by
    by_cases low : V h ≤ M
    · exact Rat.le_trans (exp_mono fun _ _ => bend_tangent low _) (super.tangent late low)
    · rw [bend, if_neg low]
      exact exp_le (mul_self_nonneg M) fun _ _ => (bend_range (super.nonneg _)).2

/-- If each strict step has a branch of probability at least `p` in which `V` falls by `δ`, then almost surely only
finitely many steps are strict. Below any bound `M`, the concave `bend M` turns that fall into a drift. -/
theorem Super.finite_of_jump {n₀ : Nat} {V : Hist → Rat} {strict : Hist → Prop} {δ p : Rat}
    (super : T.Super n₀ V) (δ_pos : 0 < δ) (p_pos : 0 < p)
    (jump : ∀ h, n₀ ≤ h.length → strict h → ∃ j < T.width h, p ≤ T.prob h j ∧ V (j :: h) + δ ≤ V h) :
    T.AE fun ω => ¬ Often fun n => strict (hist ω n) := by
  have square := Rat.mul_pos δ_pos δ_pos
  have finiteBelow (M : Rat) : T.AE fun ω => ¬ Often fun n => strict (hist ω n) ∧ V (hist ω n) ≤ M := by
    refine (super.bent M).finite_of_drift (strict := fun h => strict h ∧ V h ≤ M) (Rat.mul_pos p_pos square)
      fun h late ⟨isStrict, low⟩ => ?_
    obtain ⟨j, branch, likely, falls⟩ := jump h late isStrict
    have := exp_gap (fun j _ => bend_tangent low (V (j :: h))) branch (bend_gap low δ_pos falls)
    have := Rat.mul_le_mul_of_nonneg_right likely (Rat.le_of_lt square)
    have := super.tangent late low
    grind
  refine (super.bounded.and (.forall_nat fun M : Nat => finiteBelow M)).mono fun ω _ ⟨⟨M, bound⟩, finite⟩ often => ?_
  exact finite M fun N =>
    let ⟨n, late, isStrict⟩ := often (N + n₀)
    ⟨n, by omega, isStrict, bound n (by omega)⟩

end Surely.Tree
