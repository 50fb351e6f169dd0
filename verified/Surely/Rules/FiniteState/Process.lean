import Surely.Goals.Runtime.Cost
import Surely.Rules.FiniteState.Likeness
/-!
# Finite decision processes

The sets of states from which some scheduler surely survives `k` steps shrink with `k`. If there are finitely many
states and each is AST, they end empty. Then each step comes closer to the end with a fixed probability.
-/
namespace Surely.FiniteState
open Classical
variable {R : List Rule} {strategy : Strategy} {L : Likeness} {good : Term → Prop} {s t u : Term} {k : Nat}

/-- Some scheduler takes so many steps from the term, whatever the coins show. -/
def Survives (R : List Rule) (strategy : Strategy) : Nat → Term → Prop
  | 0, _ => True
  | k + 1, t => ∃ m : Step, m.Legal R strategy t ∧ ∀ j < m.rule.width, Survives R strategy k (m.result t j)

theorem Survives.of_le {n : Nat} (survives : Survives R strategy n t) (le : k ≤ n) : Survives R strategy k t := by
  induction k generalizing n t with
  | zero => trivial
  | succ k ih =>
    obtain ⟨n, rfl⟩ : ∃ m, n = m + 1 := ⟨n - 1, by omega⟩
    obtain ⟨m, legal, results⟩ := survives
    exact ⟨m, legal, fun j branch => ih (results j branch) (by omega)⟩

theorem Survives.of_alike (respects : ∀ r ∈ R, L.Respects r) (alike : L.rel t u) (survives : Survives R strategy k t) :
    Survives R strategy k u := by
  induction k generalizing t u with
  | zero => trivial
  | succ k ih =>
    obtain ⟨m, ⟨mem, redex, normal⟩, results⟩ := survives
    obtain ⟨τ, other, same, next⟩ := respects _ mem t u _ _ alike redex
    exact ⟨⟨m.pos, m.rule, τ⟩, ⟨mem, other, fun innermost => Likeness.argsNormal respects same (normal innermost)⟩,
      fun j branch => ih (next j branch) (results j branch)⟩

/-- The term after a history, if each step depends only on the term. -/
def termAfter (pick : Term → Step) (s : Term) : Hist → Term
  | [] => s
  | j :: h => (pick (termAfter pick s h)).result (termAfter pick s h) j

/-- A term is not AST if it lies in a set in which a scheduler can surely stay. -/
theorem not_ast_of_trap (valid : ∀ r ∈ R, r.Valid) {trap : Term → Prop} (start : trap s)
    (stays : ∀ t, trap t → ∃ m : Step, m.Legal R strategy t ∧ ∀ j < m.rule.width, trap (m.result t j)) :
    ¬ ASTFrom R strategy s := by
  obtain ⟨pick, picked⟩ : ∃ pick : Term → Step, ∀ t, trap t →
      (pick t).Legal R strategy t ∧ ∀ j < (pick t).rule.width, trap ((pick t).result t j) :=
    ⟨fun t => if inside : trap t then choose (stays t inside) else ⟨[], ⟨s, []⟩, .var⟩,
      fun t inside => by simpa only [dif_pos inside] using choose_spec (stays t inside)⟩
  have forever (n : Nat) : ∀ h, trap (termAfter pick s h) →
      running R strategy (fun h => pick (termAfter pick s h)) n h (termAfter pick s h) = 1 := by
    induction n with
    | zero => exact fun _ _ => rfl
    | succ n ih =>
      intro h inside
      obtain ⟨legal, results⟩ := picked _ inside
      rw [running, if_pos legal]
      refine (sum_congr fun j branch => ?_).trans ((valid _ legal.1).exp_const 1)
      exact congrArg _ (ih (j :: h) (results j branch))
  intro ast
  obtain ⟨n, small⟩ := ast (fun h => pick (termAfter pick s h)) 1 (by decide)
  exact Rat.ne_of_lt small (forever n [] start)

/-- Among finitely many states that are AST, none surely survives for long. -/
theorem exists_horizon (valid : ∀ r ∈ R, r.Valid) (respects : ∀ r ∈ R, L.Respects r) (finite : L.Finite good)
    (invariant : IsInvariant R strategy good) (ast : ∀ t, ASTFrom R strategy t) :
    ∃ K, ∀ t, good t → ¬ Survives R strategy K t := by
  obtain ⟨l, listed⟩ := finite
  obtain ⟨K, stable⟩ := Eventually.forall_mem (l := l)
    (P := fun u K => Survives R strategy K u → Survives R strategy (K + 1) u) fun u _ => by
      by_cases always : ∀ k, Survives R strategy k u
      · exact ⟨0, fun _ _ _ => always _⟩
      · obtain ⟨k, dies⟩ := not_forall.1 always
        exact ⟨k, fun _ late survives => absurd (survives.of_le late) dies⟩
  refine ⟨K, fun s isGood survives => ?_⟩
  refine not_ast_of_trap (trap := fun t => good t ∧ Survives R strategy K t) valid ⟨isGood, survives⟩ ?_ (ast s)
  intro t ⟨isGood, survives⟩
  obtain ⟨u, mem, alike⟩ := listed t isGood
  obtain ⟨m, legal, results⟩ := Survives.of_alike respects (L.equivalence.symm alike)
    (stable K (Nat.le_refl K) u mem (survives.of_alike respects alike))
  exact ⟨m, legal, fun j branch => ⟨invariant t m isGood legal j branch, results j branch⟩⟩

/-- The expected number of flips until a coin with the probability `p` succeeds so many times in a row. -/
def streak (p : Rat) : Nat → Rat
  | 0 => 0
  | n + 1 => (streak p n + 1) / p

theorem streak_nonneg {p : Rat} (pos : 0 < p) (n : Nat) : 0 ≤ streak p n := by
  induction n with
  | zero => exact Rat.le_refl
  | succ n ih =>
    rw [streak, Rat.div_def]
    exact Rat.mul_nonneg (Rat.add_nonneg ih (by decide)) (Rat.le_of_lt (Rat.inv_pos.2 pos))

/-- If no good term surely survives `K` steps, a run ends after `K` unlucky steps in a row. -/
theorem steps_of_horizon {K : Nat} (valid : ∀ r ∈ R, r.Valid) (invariant : IsInvariant R strategy good)
    (horizon : ∀ t, good t → ¬ Survives R strategy K t) (start : good s) : ∃ b, StepsAtMost R strategy s b := by
  obtain ⟨p, pos, least⟩ := exists_least_prob valid
  obtain ⟨M, large⟩ : ∃ M, ∀ n < K + 1, streak p n ≤ M := ⟨_, fun _ => le_sum fun n _ => streak_nonneg pos n⟩
  let promise (t : Term) (v : Rat) := good t ∧ ∃ k n, k + n = K ∧ ¬ Survives R strategy k t ∧ v = M - streak p n
  have afresh (t : Term) (isGood : good t) : promise t M :=
    ⟨isGood, K, 0, rfl, horizon t isGood, by rw [streak]; grind only⟩
  refine ⟨M, (stepsAtMost_iff_cost valid).2 (.of_promise valid promise (afresh s start) ?_ ?_)⟩
  · rintro t _ ⟨-, k, n, total, -, rfl⟩
    exact (Rat.le_iff_sub_nonneg ..).1 (large n (by omega))
  rintro t _ m ⟨isGood, _ | k, n, total, dies, rfl⟩ legal
  · exact absurd trivial dies
  obtain ⟨i, unlucky, closer⟩ : ∃ i < m.rule.width, ¬ Survives R strategy k (m.result t i) := by
    simpa using fun results => dies ⟨m, legal, results⟩
  refine ⟨fun j => if j = i then M - streak p (n + 1) else M, fun j branch => ?_, ?_⟩
  · have next := invariant t m isGood legal j branch
    by_cases same : j = i
    · exact ⟨next, k, n + 1, by omega, same ▸ closer, if_pos same⟩
    · simpa only [if_neg same] using afresh _ next
  · have nonneg := streak_nonneg pos (n + 1)
    have gain : streak p n + 1 ≤ m.rule.prob i * streak p (n + 1) := by
      have scaled := Rat.mul_le_mul_of_nonneg_right (least _ legal.1 i unlucky) nonneg
      have exact : streak p (n + 1) * p = streak p n + 1 := Rat.div_mul_cancel (Rat.ne_of_gt pos)
      rwa [Rat.mul_comm p, exact] at scaled
    have falls : m.rule.exp (fun j => if j = i then M - streak p (n + 1) else M) + (streak p n + 1) ≤
        m.rule.exp fun _ => M :=
      sum_gap (fun j branch => Rat.mul_le_mul_of_nonneg_left (by grind only)
        (Rat.le_of_lt ((valid _ legal.1).pos j branch))) unlucky (by grind only)
    rw [(valid _ legal.1).exp_const] at falls
    grind only

end Surely.FiniteState
