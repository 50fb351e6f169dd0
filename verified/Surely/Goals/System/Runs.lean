import Surely.Goals.System.Rules
import Surely.Probability.Null
/-!
# Runs, and the claim of a system goal

Each goal speaks about the tails of the paths of an arbitrary run. So a goal and its subgoals share one tree, and a
proof rule need not build a new tree from an old one. For valid rules the claim is equivalent to `AST`: a scheduler
gives a run, and each node of a run gives a scheduler.
-/
namespace Surely
open Classical

/-- Almost-sure termination from every start term. -/
def AST (R : List Rule) (strategy : Strategy) : Prop := ∀ s, ASTFrom R strategy s

/-- A probability tree with a term and a position at each node. Nothing relates them: a node need not be a step. -/
structure Run where
  /-- The random choices. -/
  tree : Tree
  /-- The term at a node. -/
  term : Hist → Term
  /-- Where the term is rewritten, if the node is a step. -/
  pos : Hist → Pos

/-- The node `h` is a step with the rule `r`, whose redex has no proper subterm that is a redex of `Q`. -/
structure Run.Applies (ρ : Run) (Q : List Rule) (h : Hist) (r : Rule) (σ : Nat → Term) : Prop where
  /-- The rule matches at the position. -/
  redex : (ρ.term h).get? (ρ.pos h) = some (r.lhs.subst σ)
  /-- The arguments of the redex are normal forms of `Q`. -/
  normal : ArgsNormal Q (r.lhs.subst σ)
  /-- The node has the branches of the rule. -/
  width : ρ.tree.width h = r.width
  /-- They have the probabilities of the rule. -/
  prob : ρ.tree.prob h = r.prob
  /-- Each child holds the result of its branch. -/
  next : ∀ j, ρ.term (j :: h) = r.result σ (ρ.term h) (ρ.pos h) j

theorem Run.Applies.exp {ρ : Run} {Q h r σ} (step : ρ.Applies Q h r σ) (f : Nat → Rat) : ρ.tree.exp h f = r.exp f := by
  rw [Tree.exp, step.width, step.prob, Rule.exp]

/-- The node `h` is a step of `R` under the strategy. -/
def Run.Steps (ρ : Run) (R : List Rule) (strategy : Strategy) (h : Hist) : Prop :=
  ∃ r ∈ R, ∃ σ, ρ.Applies (strategy.normal R) h r σ

/-- The claim of a system goal: in any run, almost no path ends in an infinite sequence of steps of `R`. -/
def Holds (R : List Rule) (strategy : Strategy) : Prop :=
  ∀ ρ : Run, ρ.tree.AE fun ω => ¬ Eventually fun n => ρ.Steps R strategy (hist ω n)

variable {R : List Rule} {strategy : Strategy}

theorem holds_nil : Holds [] strategy := fun _ => .of_forall fun _ _ ⟨N, steps⟩ => by
  simpa [Run.Steps] using steps N (Nat.le_refl _)

/-- `running` is a probability. -/
theorem running_range (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    0 ≤ running R strategy S n h s ∧ running R strategy S n h s ≤ 1 := by
  induction n generalizing h s with
  | zero => rw [running]; decide
  | succ n ih =>
    simp only [running]
    split
    · next legal =>
      have valid := valid _ legal.1
      exact ⟨valid.exp_const 0 ▸ valid.exp_mono fun _ _ => (ih _ _).1,
        valid.exp_const 1 ▸ valid.exp_mono fun _ _ => (ih _ _).2⟩
    · decide

/-! ## From a scheduler to a run -/

/-- The run of a scheduler: each node with a branch is a step, and the running mass is that of the specification. -/
private theorem exists_run (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) (s : Term) : ∃ ρ : Run,
    (∀ h, 0 < ρ.tree.width h → ρ.Steps R strategy h) ∧ ∀ n, ρ.tree.mass n [] = running R strategy S n [] s := by
  obtain ⟨term, rfl, next⟩ : ∃ term : Hist → Term, term [] = s ∧
      ∀ j h, term (j :: h) = (S h).rule.result (S h).σ (term h) (S h).pos j :=
    ⟨fun h => h.rec s fun j h t => (S h).rule.result (S h).σ t (S h).pos j, rfl, fun _ _ => rfl⟩
  let T : Tree := {
    width := fun h => if (S h).Legal R strategy (term h) then (S h).rule.width else 0
    prob := fun h => (S h).rule.prob
    prob_nonneg := fun h j branch => by
      split at branch
      · next legal => exact Rat.le_of_lt ((valid _ legal.1).pos j branch)
      · omega
    sum_le := fun h => by
      split
      · next legal => rw [(valid _ legal.1).sum_eq]; decide
      · rw [sum]; decide }
  have same (n : Nat) : ∀ h, T.mass n h = running R strategy S n h (term h) := by
    induction n with
    | zero => simp [Tree.mass, running]
    | succ n ih =>
      intro h
      simp only [Tree.mass, Tree.exp, ih, running, next]
      by_cases legal : (S h).Legal R strategy (term h) <;> simp [T, legal, sum]
  refine ⟨⟨T, term, fun h => (S h).pos⟩, fun h branch => ?_, (same · [])⟩
  have legal : (S h).Legal R strategy (term h) := byContradiction fun illegal => by simp [T, illegal] at branch
  exact ⟨_, legal.1, _, legal.2.1, Strategy.argsNormal_iff.2 legal.2.2, if_pos legal, rfl, fun j => next j _⟩

/-- The claim of a system goal implies `AST`. -/
theorem Holds.ast (valid : ∀ r ∈ R, r.Valid) (holds : Holds R strategy) : AST R strategy := by
  intro s S ε pos
  obtain ⟨ρ, steps, mass⟩ := exists_run (strategy := strategy) valid S s
  simp only [← mass]
  refine Tree.AE.mass_small ((holds ρ).mono fun ω path finite => ?_) ε pos
  exact finite ⟨0, fun n _ => steps _ (Nat.zero_lt_of_lt (path n))⟩

/-! ## From a run to a scheduler -/

/-- The scheduler proposes the step of each node below `h₀` that is one. -/
private def Follows (S : Scheduler) (ρ : Run) (R : List Rule) (strategy : Strategy) (h₀ : Hist) : Prop :=
  ∀ k, ρ.Steps R strategy (k ++ h₀) →
    (S k).rule ∈ R ∧ (S k).pos = ρ.pos (k ++ h₀) ∧ ρ.Applies (strategy.normal R) (k ++ h₀) (S k).rule (S k).σ

private theorem exists_follows (ρ : Run) (h₀ : Hist) : ∃ S, Follows S ρ R strategy h₀ := by
  refine ⟨fun k => if step : ρ.Steps R strategy (k ++ h₀) then ⟨ρ.pos (k ++ h₀), step.choose, step.choose_spec.2.choose⟩
    else ⟨[], ⟨.var 0, []⟩, .var⟩, fun k step => ?_⟩
  simp only [dif_pos step]
  exact ⟨step.choose_spec.1, trivial, step.choose_spec.2.choose_spec⟩

/-- Each node on the way from `h₀` to `k ++ h₀` is a step. -/
private def Stays (ρ : Run) (R : List Rule) (strategy : Strategy) (h₀ : Hist) : Hist → Prop
  | [] => True
  | _ :: k => Stays ρ R strategy h₀ k ∧ ρ.Steps R strategy (k ++ h₀)

/-- The probability of `n` steps from a node is at most that of the scheduler that follows the run. The scheduler's
probability of completing them is a supermartingale. -/
private theorem Follows.hit_le {S : Scheduler} {ρ : Run} {h₀ : Hist} (follows : Follows S ρ R strategy h₀)
    (valid : ∀ r ∈ R, r.Valid) (n m : Nat) :
    (ρ.tree.below h₀).hit (fun k => Stays ρ R strategy h₀ k ∧ k.length = n) m [] ≤
      running R strategy S n [] (ρ.term h₀) := by
  let V (k : Hist) : Rat :=
    if Stays ρ R strategy h₀ k then running R strategy S (n - k.length) k (ρ.term (k ++ h₀)) else 0
  have range (k : Hist) : 0 ≤ V k ∧ V k ≤ 1 := by
    simp only [V]
    split
    · exact running_range valid ..
    · decide
  refine Rat.le_trans (Tree.hit_le (fun k => (range k).1) (fun k => ?_) (fun k done => ?_) m []) (by simp [V, Stays])
  · by_cases goesOn : Stays ρ R strategy h₀ k ∧ ρ.Steps R strategy (k ++ h₀)
    case neg => simpa [V, Stays, goesOn] using (range k).1
    cases left : n - k.length with
    | zero => exact Rat.le_trans (Tree.exp_le (by decide) fun _ _ => (range _).2) (by simp [V, goesOn, left, running])
    | succ m =>
      obtain ⟨mem, pos, step⟩ := follows k goesOn.2
      have legal : (S k).Legal R strategy (ρ.term (k ++ h₀)) :=
        ⟨mem, pos ▸ step.redex, Strategy.argsNormal_iff.1 step.normal⟩
      simp [V, Stays, goesOn, left, running, legal, show n - (k.length + 1) = m by omega, Tree.exp, Tree.below,
        step.width, step.prob, step.next, pos]
  · simp [V, done, running]

/-- By restarts, the claim of a system goal is no stronger than `AST`. -/
theorem AST.holds (valid : ∀ r ∈ R, r.Valid) (ast : AST R strategy) : Holds R strategy := by
  intro ρ
  suffices ∀ h₀, (ρ.tree.below h₀).AE fun ω => ¬ ∀ n, ρ.Steps R strategy (hist ω n ++ h₀) from
    (Tree.AE.restart this).mono fun ω _ finite ⟨N, steps⟩ => finite N fun n => Tree.hist_add ω N n ▸ steps _ (by omega)
  intro h₀ ε pos
  obtain ⟨S, follows⟩ := exists_follows (R := R) (strategy := strategy) ρ h₀
  obtain ⟨n, small⟩ := ast (ρ.term h₀) S ε pos
  refine ⟨_, fun m => Rat.le_trans (follows.hit_le valid n m) (Rat.le_of_lt small), fun ω _ steps => ?_⟩
  exact ⟨n, Nat.rec (motive := fun n => Stays ρ R strategy h₀ (hist ω n)) trivial
    (fun n stays => ⟨stays, not_not.1 steps n⟩) n, length_hist ..⟩

end Surely
