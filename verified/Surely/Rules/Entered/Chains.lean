import Surely.Goals.Task
import Surely.Rules.System.ChainCriterion
/-!
# The rule `chains_from_start`

The run of a scheduler from an instance of the start has steps only at terms that the start reaches. So the chain
criterion needs only the labellings that the goal with a start speaks of.
-/
namespace Surely.Rules.Entered
open Classical

/-- The run of a scheduler from a good term. Each node with a branch is a step at a good term, and the running mass is
that of the specification. -/
private theorem exists_good_run {R : List Rule} {strategy : Strategy} {good : Term → Prop} (valid : ∀ r ∈ R, r.Valid)
    (invariant : IsInvariant R strategy good) (S : Scheduler) {s : Term} (first : good s) : ∃ ρ : Run,
    (∀ h, 0 < ρ.tree.width h → ρ.Steps R strategy h ∧ good (ρ.term h)) ∧
      ∀ n, ρ.tree.mass n [] = running R strategy S n [] s := by
  obtain ⟨term, rfl, next⟩ : ∃ term : Hist → Term, term [] = s ∧ ∀ j h, term (j :: h) = (S h).result (term h) j :=
    ⟨fun h => h.rec s fun j h t => (S h).result t j, rfl, fun _ _ => rfl⟩
  let T : Tree := {
    width := fun h => if (S h).Legal R strategy (term h) ∧ good (term h) then (S h).rule.width else 0
    prob := fun h => (S h).rule.prob
    prob_nonneg := fun h j branch => by
      split at branch
      · next step => exact Rat.le_of_lt ((valid _ step.1.1).pos j branch)
      · omega
    sum_le := fun h => by
      split
      · next step => rw [(valid _ step.1.1).sum_eq]; decide
      · rw [sum]; decide }
  have same (n : Nat) : ∀ h, good (term h) → T.mass n h = running R strategy S n h (term h) := by
    induction n with
    | zero => simp [Tree.mass, running]
    | succ n ih =>
      intro h isGood
      by_cases legal : (S h).Legal R strategy (term h)
      · have width : T.width h = (S h).rule.width := if_pos ⟨legal, isGood⟩
        simp only [Tree.mass, Tree.exp, running, width, if_pos legal]
        refine sum_congr fun j branch => ?_
        rw [ih _ (next j h ▸ invariant _ _ isGood legal j branch), next]
      · simp [Tree.mass, Tree.exp, running, T, legal, sum]
  refine ⟨⟨T, term, fun h => (S h).pos⟩, fun h branch => ?_, (same · [] first)⟩
  obtain ⟨legal, isGood⟩ : (S h).Legal R strategy (term h) ∧ good (term h) :=
    byContradiction fun other => Nat.ne_of_gt branch (if_neg other)
  exact ⟨⟨_, legal.1, _, legal.2.1, Strategy.argsNormal_iff.2 legal.2.2, if_pos ⟨legal, isGood⟩, rfl,
    fun j => next j _⟩, isGood⟩

/-- If innermost ADPs with all annotations and true flags hold from a start, then each term that it reaches is AST. -/
theorem ast_of_holds {P : EnteredProblem} (valid : ∀ r ∈ P.adps.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps.adps, α.flag ∧ α.marks = canonicalMarks P.adps.rules α.rule)
    (innermost : P.adps.strategy = .innermost) (holds : P.Holds) {s : Term} (reached : P.Reaches s) :
    ASTFrom P.adps.rules P.adps.strategy s := by
  intro S ε pos
  obtain ⟨ρ, steps, mass⟩ := exists_good_run valid Reachable.isInvariant S reached
  have covers (L : Labelling ρ P.adps) : P.Covers L := fun h u used => by
    refine (steps h (Nat.pos_of_ne_zero fun none => ?_)).2
    have one := (valid _ (L.rule_mem used)).sum_eq
    rw [← (L.applies used).2.width, none, sum] at one
    exact absurd one (by decide)
  have ends := P.adps.chain_criterion_for_run valid annotated (by simp [innermost]) fun L => holds ρ L (covers L)
  simp only [← mass]
  refine Tree.AE.mass_small (ends.mono fun ω path finite => ?_) ε pos
  exact finite ⟨0, fun n _ => (steps _ (Nat.zero_lt_of_lt (path n))).1⟩

/-- The rule `chains_from_start`: it leaves the canonical ADPs, with the start term. -/
def chainsFromStart (P : StartProblem) : Except String (List Task) := do
  require (P.claim ≠ .finite) "the goal is about the runtime"
  require (P.strategy = .innermost) "the strategy is not innermost"
  return [.entered ⟨canonical P.all P.strategy, P.start⟩]

/-- `chains_from_start` is sound. -/
theorem chainsFromStart_sound {P : StartProblem} {left : List Task} (valid : P.Valid)
    (accepted : chainsFromStart P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold chainsFromStart at accepted
  read_conditions at accepted
  obtain ⟨stopping, innermost, rfl⟩ := accepted
  refine valid.holds_of_ast (of_decide_eq_true stopping) fun s isStart => ?_
  have ast := @ast_of_holds ⟨canonical P.all P.strategy, P.start⟩
  simp only [EnteredProblem.Reaches] at ast
  have annotated := canonical_annotated P.all P.strategy
  rw [canonical_rules] at ast annotated
  exact ast valid.rules annotated (of_decide_eq_true innermost) (rest _ (.head _)) (.first isStart)

end Surely.Rules.Entered
