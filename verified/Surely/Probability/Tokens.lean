import Surely.Probability.Martingale
/-!
# Populations of tokens

A token is a position at a node, and a step turns it into finitely many tokens. If no step raises the expected total
value of one token's successors, then the total value of all descendants of a token is a supermartingale. There are
countably many tokens, so almost surely no line of descent at all has infinitely many strict steps.
-/
namespace Surely.Tree
variable {T : Tree}

/-- `succ h j x` lists what the token `x` turns into in branch `j` at the node `h`. -/
abbrev Succ := Hist → Nat → Pos → List Pos

/-- From some time on, `x` follows one token and its successors along the path. -/
def Trace (succ : Succ) (ω : Path) (x : Nat → Pos) : Prop :=
  Eventually fun n => x (n + 1) ∈ succ (hist ω n) (ω n) (x n)

/-- The descendants at a node of the token `x₀` at time `n₀`. -/
def population (succ : Succ) (n₀ : Nat) (x₀ : Pos) : Hist → List Pos
  | [] => [x₀]
  | j :: h => if h.length < n₀ then [x₀] else (population succ n₀ x₀ h).flatMap (succ h j)

theorem mem_population {succ : Succ} {ω : Path} {x : Nat → Pos} {n₀ n : Nat}
    (trace : ∀ n, n₀ ≤ n → x (n + 1) ∈ succ (hist ω n) (ω n) (x n)) (late : n₀ ≤ n) :
    x n ∈ population succ n₀ (x n₀) (hist ω n) := by
  induction late with
  | refl => cases n₀ <;> simp [hist, population]
  | @step n late ih =>
    rw [hist, population, if_neg (by simpa using late)]
    exact List.mem_flatMap.2 ⟨_, ih, trace n late⟩

/-- A step takes each member of a population to its successors. -/
theorem population_cons {succ : Succ} {n₀ : Nat} {x₀ : Pos} {h : Hist} (late : n₀ ≤ h.length) (j : Nat) :
    population succ n₀ x₀ (j :: h) = (population succ n₀ x₀ h).flatMap (succ h j) := by
  rw [population, if_neg (Nat.not_lt.2 late)]

/-- If no step raises the expected value of one token's successors, that of a population is a supermartingale. -/
theorem super_population {succ : Succ} {v : Hist → Pos → Rat} (nonneg : ∀ h x, 0 ≤ v h x)
    (weak : ∀ h x, T.exp h (fun j => total (v (j :: h)) (succ h j x)) ≤ v h x) (n₀ : Nat) (x₀ : Pos) :
    T.Super n₀ fun h => total (v h) (population succ n₀ x₀ h) := by
  refine ⟨fun h => total_nonneg (nonneg h), fun h late => ?_⟩
  simp only [population_cons late, total_flatMap]
  rw [exp_total _ fun x j => total (v (j :: h)) (succ h j x)]
  exact total_le_total (weak h)

section
variable {succ : Succ} (v : Hist → Pos → Rat) {strict : Hist → Pos → Prop} {δ p : Rat}
  (δ_pos : 0 < δ) (p_pos : 0 < p) (nonneg : ∀ h x, 0 ≤ v h x)
  (weak : ∀ h x, T.exp h (fun j => total (v (j :: h)) (succ h j x)) ≤ v h x)
  (falls : ∀ h x, strict h x → T.exp h (fun j => total (v (j :: h)) (succ h j x)) + δ ≤ v h x ∨
    ∃ j < T.width h, p ≤ T.prob h j ∧
      total (v (j :: h)) (succ h j x) + δ ≤ v h x ∧ ∀ y, total (v (j :: h)) (succ h j y) ≤ v h y)
include δ_pos p_pos nonneg weak falls

private theorem finite_in_population (n₀ : Nat) (x₀ : Pos) :
    T.AE fun ω => ¬ Often fun n => ∃ x ∈ population succ n₀ x₀ (hist ω n), strict (hist ω n) x := by
  let V (h : Hist) := total (v h) (population succ n₀ x₀ h)
  have next (h : Hist) (late : n₀ ≤ h.length) (j : Nat) :
      V (j :: h) = total (fun x => total (v (j :: h)) (succ h j x)) (population succ n₀ x₀ h) := by
    simp only [V, population_cons late, total_flatMap]
  have mean (h : Hist) (late : n₀ ≤ h.length) : T.exp h (fun j => V (j :: h)) =
      total (fun x => T.exp h fun j => total (v (j :: h)) (succ h j x)) (population succ n₀ x₀ h) := by
    simp only [next h late]
    exact exp_total _ fun x j => total (v (j :: h)) (succ h j x)
  have super : T.Super n₀ V := super_population nonneg weak n₀ x₀
  refine ((super.finite_of_drift δ_pos fun _ _ => id).and (super.finite_of_jump δ_pos p_pos fun _ _ => id)).mono
    fun ω _ ⟨drifts, jumps⟩ often => ?_
  obtain ⟨N, noDrift⟩ := not_often.1 drifts
  obtain ⟨M, noJump⟩ := not_often.1 jumps
  obtain ⟨n, later, x, mem, isStrict⟩ := often (n₀ + N + M)
  have late : n₀ ≤ (hist ω n).length := by simp; omega
  obtain gap | ⟨j, branch, likely, gap, others⟩ := falls _ x isStrict
  · exact noDrift n (by omega) (mean _ late ▸ total_gap (weak _) mem gap)
  · exact noJump n (by omega) ⟨j, branch, likely, next _ late j ▸ total_gap others mem gap⟩

/-- Let no step raise the expected total value of one token's successors. Let a strict step lower it by `δ`, either in
expectation, or in a branch of probability at least `p` that raises no other token. Then almost surely no line of
descent has infinitely many strict steps. -/
theorem finite_on_traces : T.AE fun ω => ∀ x, Trace succ ω x → ¬ Often fun n => strict (hist ω n) (x n) :=
  (AE.forall_nat fun n₀ => .forall_list (finite_in_population v δ_pos p_pos nonneg weak falls n₀)).mono
    fun _ _ finite x ⟨n₀, trace⟩ often => finite n₀ (x n₀) fun N =>
      let ⟨n, late, isStrict⟩ := often (N + n₀)
      ⟨n, by omega, _, mem_population trace (by omega), isStrict⟩

end
end Surely.Tree
