import Surely.Goals.System
/-!
# Upper bounds on the probability of stopping

`Stops s b` says that some scheduler stops from `s` with probability at most `b`. It is defined by coinduction: a
*promise* pairs terms with bounds, and it is true if each pair can be kept by one step to other pairs. The scheduler
takes those steps, so nothing here needs a term to have finitely many steps, and rules may have extra variables.
-/
namespace Surely
variable {R : List Rule} {strategy : Strategy}

/-- The probabilities of the rule form a distribution. It may have extra variables. -/
structure Rule.Stochastic (r : Rule) : Prop where
  /-- No probability is negative. -/
  nonneg : ∀ j < r.width, 0 ≤ r.prob j
  /-- The probabilities add up to 1. -/
  sum_eq : sum r.width r.prob = 1

instance (r : Rule) : Decidable r.Stochastic :=
  decidable_of_iff (_ ∧ _) ⟨fun ⟨nonneg, one⟩ => ⟨nonneg, one⟩, fun both => ⟨both.nonneg, both.sum_eq⟩⟩

theorem Rule.Stochastic.exp_const {r : Rule} (stochastic : r.Stochastic) (c : Rat) : r.exp (fun _ => c) = c := by
  simp only [exp, Rat.mul_comm _ c, sum_mul, stochastic.sum_eq, Rat.mul_one]

theorem Rule.Stochastic.le_exp {r : Rule} (stochastic : r.Stochastic) {c : Rat} {f : Nat → Rat}
    (le : ∀ j < r.width, c ≤ f j) : c ≤ r.exp f := by
  rw [← stochastic.exp_const c]
  exact sum_le_sum fun j lt => Rat.mul_le_mul_of_nonneg_left (le j lt) (stochastic.nonneg j lt)

theorem running_nonneg_of_stochastic (stochastic : ∀ r ∈ R, r.Stochastic) (S : Scheduler) (n : Nat) (h : Hist)
    (s : Term) : 0 ≤ running R strategy S n h s := by
  induction n generalizing h s with
  | zero => rw [running]; decide
  | succ n ih =>
    simp only [running]
    split
    · next legal => exact (stochastic _ legal.1).le_exp fun _ _ => ih _ _
    · exact Rat.le_refl

/-- The bound `b` for `s` is at least 1, or one step leads to promised bounds whose expectation is at most `b`. -/
def Keeps (R : List Rule) (strategy : Strategy) (promise : Term → Rat → Prop) (s : Term) (b : Rat) : Prop :=
  0 ≤ b ∧ (b < 1 → ∃ (m : Step) (bounds : Nat → Rat), m.Legal R strategy s ∧
    (∀ j < m.rule.width, promise (m.rule.result m.σ s m.pos j) (bounds j)) ∧ m.rule.exp bounds ≤ b)

theorem Keeps.weaken {promise : Term → Rat → Prop} {s : Term} {a b : Rat} (keeps : Keeps R strategy promise s a)
    (le : a ≤ b) : Keeps R strategy promise s b :=
  ⟨Rat.le_trans keeps.1 le, fun small =>
    have ⟨m, bounds, legal, promised, expected⟩ := keeps.2 (Std.lt_of_le_of_lt le small)
    ⟨m, bounds, legal, promised, Rat.le_trans expected le⟩⟩

/-- Some scheduler stops from `s` with probability at most `b`. -/
def Stops (R : List Rule) (strategy : Strategy) (s : Term) (b : Rat) : Prop :=
  ∃ promise : Term → Rat → Prop, promise s b ∧ ∀ t c, promise t c → Keeps R strategy promise t c

/-- The scheduler behind `Stops`. It remembers the current term and its bound, which the history determines. -/
theorem Stops.exists_scheduler (stochastic : ∀ r ∈ R, r.Stochastic) {s : Term} {b : Rat}
    (stops : Stops R strategy s b) : ∃ S, ∀ n, 1 ≤ running R strategy S n [] s + b := by
  obtain ⟨promise, promised, keeps⟩ := stops
  have choice (t : Term) (c : Rat) : ∃ (m : Step) (bounds : Nat → Rat), promise t c → c < 1 →
      m.Legal R strategy t ∧ (∀ j < m.rule.width, promise (m.rule.result m.σ t m.pos j) (bounds j)) ∧
        m.rule.exp bounds ≤ c := by
    by_cases needed : promise t c ∧ c < 1
    · obtain ⟨m, bounds, kept⟩ := (keeps t c needed.1).2 needed.2
      exact ⟨m, bounds, fun _ _ => kept⟩
    · exact ⟨⟨[], ⟨t, []⟩, .var⟩, fun _ => 0, fun promised small => absurd ⟨promised, small⟩ needed⟩
  simp only [Classical.skolem] at choice
  obtain ⟨step, bounds, kept⟩ := choice
  let advance (j : Nat) : Term × Rat → Term × Rat := fun (t, c) =>
    ((step t c).rule.result (step t c).σ t (step t c).pos j, bounds t c j)
  obtain ⟨S, follows⟩ : ∃ S : Scheduler, ∀ h t c, h.foldr advance (s, b) = (t, c) → S h = step t c :=
    ⟨fun h => step (h.foldr advance (s, b)).1 (h.foldr advance (s, b)).2, fun _ _ _ state => by simp only [state]⟩
  suffices ∀ n h t c, h.foldr advance (s, b) = (t, c) → promise t c → 1 ≤ running R strategy S n h t + c from
    ⟨S, fun n => this n [] s b rfl promised⟩
  intro n
  induction n with
  | zero =>
    intro h t c _ promised
    have := (keeps t c promised).1
    rw [running]
    grind only
  | succ n ih =>
    intro h t c state promised
    by_cases small : c < 1
    · obtain ⟨legal, next, expected⟩ := kept t c promised small
      have all := (stochastic _ legal.1).le_exp fun j lt => ih (j :: h) _ _ (congrArg (advance j) state) (next j lt)
      simp only [Rule.exp, Rat.mul_add, sum_add] at all
      rw [running, follows h t c state]
      simp only [if_pos legal]
      exact Rat.le_trans all (Rat.add_le_add_left.2 expected)
    · have := running_nonneg_of_stochastic (strategy := strategy) stochastic S (n + 1) h t
      grind only

/-- A term that stops with a probability below 1 is not AST. -/
theorem Stops.not_ast (stochastic : ∀ r ∈ R, r.Stochastic) {s : Term} {b : Rat} (stops : Stops R strategy s b)
    (small : b < 1) : ¬ ASTFrom R strategy s := fun ast => by
  obtain ⟨S, survives⟩ := stops.exists_scheduler stochastic
  obtain ⟨n, dies⟩ := ast S (1 - b) (by grind only)
  have := survives n
  grind only

end Surely
