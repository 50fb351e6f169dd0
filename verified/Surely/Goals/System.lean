import Surely.Probability.Martingale
import Surely.Terms.Positions
/-! Runs, the claim of a system goal, its equivalence with `AST`, and rule removal. -/
namespace Surely
open Classical

/-- Almost-sure termination from every start term. -/
def AST (R : List Rule) (strategy : Strategy) : Prop := ∀ s, ASTFrom R strategy s

def Rule.exp (r : Rule) (f : Nat → Rat) : Rat := sum r.width fun j => r.prob j * f j

/-- The term after a step with branch `j`. -/
abbrev Rule.result (r : Rule) (σ : Nat → Term) (s : Term) (p : Pos) (j : Nat) : Term := s.put p ((r.rhs j).subst σ)

structure Rule.Valid (r : Rule) : Prop where
  pos : ∀ j < r.width, 0 < r.prob j
  sum_eq : sum r.width r.prob = 1
  root : r.lhs.root ≠ none
  vars : ∀ j < r.width, ∀ q x, (r.rhs j).get? q = some (.var x) → ∃ p, r.lhs.get? p = some (.var x)

def Rule.valid (r : Rule) : Bool :=
  sum r.width r.prob == 1 && r.lhs.root.isSome && (List.range r.width).all fun j =>
    0 < r.prob j && (r.rhs j).all fun _ u => u.var?.all fun x => !(r.lhs.occurrences x).isEmpty

theorem Rule.of_valid {r : Rule} (h : r.valid) : r.Valid := by
  simp only [valid, Bool.and_eq_true, List.all_eq_true, List.mem_range, beq_iff_eq, decide_eq_true_eq] at h
  refine ⟨fun j hj => (h.2 j hj).1, h.1.1, Option.isSome_iff_ne_none.1 h.1.2, fun j hj q x hq => ?_⟩
  have : r.lhs.occurrences x ≠ [] := by simpa [Term.var?] using Term.of_all (h.2 j hj).2 hq
  exact (List.exists_mem_of_ne_nil _ this).imp fun _ => Term.mem_occurrences.1

theorem Rule.Valid.exp_mono {r : Rule} (valid : r.Valid) {f g : Nat → Rat} (le : ∀ j < r.width, f j ≤ g j) :
    r.exp f ≤ r.exp g :=
  sum_le_sum fun j hj => Rat.mul_le_mul_of_nonneg_left (le j hj) (Rat.le_of_lt (valid.pos j hj))

theorem Rule.Valid.exp_const {r : Rule} (valid : r.Valid) (c : Rat) : r.exp (fun _ => c) = c := by
  simp only [exp, Rat.mul_comm _ c, sum_mul, valid.sum_eq, Rat.mul_one]

theorem exists_least_prob {R : List Rule} (valid : ∀ r ∈ R, r.Valid) :
    ∃ p : Rat, 0 < p ∧ ∀ r ∈ R, ∀ j < r.width, p ≤ r.prob j :=
  (exists_pos_le (R.flatMap fun r => (List.range r.width).map r.prob)).imp fun _ h =>
    ⟨h.1, fun r hr j hj => h.2 _ (by simp; exact ⟨r, hr, j, hj, rfl⟩) ((valid r hr).pos j hj)⟩

/-- The rules whose redexes may not occur below a step. -/
def Strategy.normal : Strategy → List Rule → List Rule
  | .full, _ => []
  | .innermost, R => R

theorem Strategy.argsNormal_iff {strategy : Strategy} {R : List Rule} {t : Term} :
    ArgsNormal (strategy.normal R) t ↔ (strategy = .innermost → ArgsNormal R t) := by
  cases strategy <;> simp [normal, ArgsNormal]

def Normal (R : List Rule) (t : Term) : Prop := ∀ p, ∀ r ∈ R, ∀ σ, t.get? p ≠ some (r.lhs.subst σ)

theorem Normal.get? {R : List Rule} {t u : Term} {p : Pos} (h : Normal R t) (hp : t.get? p = some u) : Normal R u :=
  fun q => Term.get?_below hp q ▸ h (p ++ q)

theorem ArgsNormal.get? {R : List Rule} {t u : Term} {p : Pos} (h : ArgsNormal R t) (ne : p ≠ [])
    (hp : t.get? p = some u) : Normal R u :=
  fun q => Term.get?_below hp q ▸ h (p ++ q) (by simp [ne])

/-- In an innermost step, the variables of a branch hold normal forms. -/
theorem Rule.Valid.normal {r : Rule} (valid : r.Valid) {R : List Rule} {σ : Nat → Term} {j x : Nat} {q : Pos}
    (h : ArgsNormal R (r.lhs.subst σ)) (hj : j < r.width) (hq : (r.rhs j).get? q = some (.var x)) : Normal R (σ x) := by
  obtain ⟨p, hp⟩ := valid.vars j hj q x hq
  refine h.get? (p := p) (fun e => valid.root ?_) (by simpa [Term.subst] using Term.get?_subst hp σ)
  simp_all [Term.root]

/-- A probability tree with a term and a position at each node. Nothing relates them: a node need not be a step. -/
structure Run where
  tree : Tree
  term : Hist → Term
  pos : Hist → Pos

/-- The node `h` is a step with the rule `r`, whose redex has no proper subterm that is a redex of `Q`. -/
structure Run.Applies (ρ : Run) (Q : List Rule) (h : Hist) (r : Rule) (σ : Nat → Term) : Prop where
  redex : (ρ.term h).get? (ρ.pos h) = some (r.lhs.subst σ)
  normal : ArgsNormal Q (r.lhs.subst σ)
  width : ρ.tree.width h = r.width
  prob : ρ.tree.prob h = r.prob
  next : ∀ j, ρ.term (j :: h) = r.result σ (ρ.term h) (ρ.pos h) j

theorem Run.Applies.exp {ρ : Run} {Q h r σ} (a : ρ.Applies Q h r σ) (f : Nat → Rat) : ρ.tree.exp h f = r.exp f := by
  rw [Tree.exp, a.width, a.prob, Rule.exp]

def Run.Steps (ρ : Run) (R : List Rule) (strategy : Strategy) (h : Hist) : Prop :=
  ∃ r ∈ R, ∃ σ, ρ.Applies (strategy.normal R) h r σ

/-- The claim of a system goal: in any run, almost no path ends in an infinite sequence of steps of `R`. -/
def Holds (R : List Rule) (strategy : Strategy) : Prop :=
  ∀ ρ : Run, ρ.tree.AE fun ω => ¬ Eventually fun n => ρ.Steps R strategy (hist ω n)

variable {R : List Rule} {strategy : Strategy}

theorem holds_nil : Holds [] strategy := fun _ => .of_forall fun _ _ ⟨N, h⟩ => by
  simpa [Run.Steps] using h N (Nat.le_refl _)

theorem Holds.ast (valid : ∀ r ∈ R, r.Valid) (holds : Holds R strategy) : AST R strategy := by
  intro s S ε hε
  obtain ⟨term, rfl, next⟩ : ∃ term : Hist → Term, term [] = s ∧
      ∀ j h, term (j :: h) = (S h).rule.result (S h).σ (term h) (S h).pos j :=
    ⟨fun h => h.rec s fun j h t => (S h).rule.result (S h).σ t (S h).pos j, rfl, fun _ _ => rfl⟩
  let T : Tree := {
    width := fun h => if (S h).Legal R strategy (term h) then (S h).rule.width else 0
    prob := fun h => (S h).rule.prob
    prob_nonneg := fun h j lt => by
      split at lt
      · next legal => exact Rat.le_of_lt ((valid _ legal.1).pos j lt)
      · omega
    sum_le := fun h => by
      split
      · next legal => rw [(valid _ legal.1).sum_eq]; decide
      · rw [sum]; decide }
  have same : ∀ n h, T.mass n h = running R strategy S n h (term h) := fun n => by
    induction n with
    | zero => simp [Tree.mass, running]
    | succ n ih =>
      intro h
      simp only [Tree.mass, Tree.exp, ih, running, next]
      by_cases legal : (S h).Legal R strategy (term h) <;> simp [T, legal, sum]
  simp only [← same]
  refine ((holds ⟨T, term, fun h => (S h).pos⟩).mono fun ω path no => no ⟨0, fun n _ => ?_⟩).mass_small ε hε
  have legal : (S (hist ω n)).Legal R strategy (term (hist ω n)) :=
    byContradiction fun no => by simpa [T, no] using path n
  exact ⟨_, legal.1, _, legal.2.1, Strategy.argsNormal_iff.2 legal.2.2, if_pos legal, rfl, fun j => next j _⟩

theorem running_range (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    0 ≤ running R strategy S n h s ∧ running R strategy S n h s ≤ 1 := by
  induction n generalizing h s with
  | zero => rw [running]; decide
  | succ n ih =>
    simp only [running]; split
    · next legal =>
      have v := valid _ legal.1
      exact ⟨v.exp_const 0 ▸ v.exp_mono fun _ _ => (ih _ _).1, v.exp_const 1 ▸ v.exp_mono fun _ _ => (ih _ _).2⟩
    · decide

/-- By restarts, the claim of a system goal is no stronger than `AST`. -/
theorem AST.holds (valid : ∀ r ∈ R, r.Valid) (ast : AST R strategy) : Holds R strategy := by
  intro ρ
  suffices ∀ h₀, (ρ.tree.below h₀).AE fun ω => ¬ ∀ n, ρ.Steps R strategy (hist ω n ++ h₀) from
    (Tree.AE.restart this).mono fun ω _ all ⟨N, h⟩ => all N fun n => Tree.hist_add ω N n ▸ h _ (by omega)
  intro h₀ ε hε
  obtain ⟨S, hS⟩ : ∃ S : Scheduler, ∀ k, ρ.Steps R strategy (k ++ h₀) → (S k).rule ∈ R ∧
      (S k).pos = ρ.pos (k ++ h₀) ∧ ρ.Applies (strategy.normal R) (k ++ h₀) (S k).rule (S k).σ :=
    ⟨fun k => if h : ρ.Steps R strategy (k ++ h₀) then ⟨ρ.pos (k ++ h₀), h.choose, h.choose_spec.2.choose⟩
      else ⟨[], ⟨.var 0, []⟩, .var⟩,
     fun k h => by simp only [dif_pos h]; exact ⟨h.choose_spec.1, trivial, h.choose_spec.2.choose_spec⟩⟩
  obtain ⟨n, small⟩ := ast (ρ.term h₀) S ε hε
  obtain ⟨Stays, start, stays⟩ : ∃ Stays : Hist → Prop, Stays [] ∧
      ∀ j k, Stays (j :: k) ↔ Stays k ∧ ρ.Steps R strategy (k ++ h₀) :=
    ⟨fun k => k.rec True fun _ k ok => ok ∧ ρ.Steps R strategy (k ++ h₀), trivial, fun _ _ => .rfl⟩
  let V (k : Hist) : Rat := if Stays k then running R strategy S (n - k.length) k (ρ.term (k ++ h₀)) else 0
  have range : ∀ k, 0 ≤ V k ∧ V k ≤ 1 := fun k => by
    simp only [V]; split; exact running_range valid ..; decide
  refine ⟨fun k => 1 ≤ V k, fun m => Rat.le_trans (Tree.hit_le (fun k => (range k).1) (fun k => ?_) (fun _ => id) m []) ?_,
    fun ω _ all => ⟨n, ?_⟩⟩
  · by_cases ok : Stays k ∧ ρ.Steps R strategy (k ++ h₀)
    · cases left : n - k.length with
      | zero => exact Rat.le_trans (Tree.exp_le (by decide) fun _ _ => (range _).2) (by simp [V, ok, left, running])
      | succ m =>
        obtain ⟨mem, pos, a⟩ := hS k ok.2
        have legal : (S k).Legal R strategy (ρ.term (k ++ h₀)) := ⟨mem, pos ▸ a.redex, Strategy.argsNormal_iff.1 a.normal⟩
        simp [V, stays, ok, left, running, legal, show n - (k.length + 1) = m by omega, Tree.exp, Tree.below,
          a.width, a.prob, a.next, pos]
    · simpa [V, stays, ok] using (range k).1
  · simpa [V, start] using Rat.le_of_lt small
  · have : ∀ n, Stays (hist ω n) := fun n => by
      induction n with
      | zero => exact start
      | succ n ih => exact (stays ..).2 ⟨ih, not_not.1 all n⟩
    simp [V, this, running]

/-- Rule removal, for any measure `v` on terms. -/
theorem Holds.rule_removal {R' : List Rule} (v : Term → Rat) (valid : ∀ r ∈ R, r.Valid) (sub : R' ⊆ R)
    (nonneg : ∀ t, 0 ≤ v t)
    (weak : ∀ r ∈ R, ∀ σ s p, s.get? p = some (r.lhs.subst σ) → r.exp (fun j => v (r.result σ s p j)) ≤ v s)
    (strict : ∀ r ∈ R, r ∉ R' → ∀ σ s p, s.get? p = some (r.lhs.subst σ) → ∃ j < r.width, v (r.result σ s p j) + 1 ≤ v s)
    (rest : Holds R' strategy) : Holds R strategy := by
  intro ρ
  obtain ⟨p, hp, least⟩ := exists_least_prob valid
  have finite := Tree.finite_on_traces (T := ρ.tree) (succ := fun h _ x => if ρ.Steps R strategy h then [x] else [])
    (strict := fun h _ => ∃ r ∈ R, r ∉ R' ∧ ∃ σ, ρ.Applies (strategy.normal R) h r σ) (δ := 1)
    (fun h _ => v (ρ.term h)) (by decide) hp (fun _ _ => nonneg _)
    (fun h _ => by
      by_cases steps : ρ.Steps R strategy h
      · obtain ⟨r, mem, σ, a⟩ := id steps
        simpa [steps, total, a.exp, a.next, Rat.add_zero] using weak r mem σ _ _ a.redex
      · simpa [steps, total] using nonneg _)
    (fun h _ ⟨r, mem, gone, σ, a⟩ => by
      obtain ⟨j, lt, falls⟩ := strict r mem gone σ _ _ a.redex
      refine .inr ⟨j, a.width ▸ lt, a.prob ▸ least r mem j lt, ?_⟩
      simp only [if_pos (show ρ.Steps R strategy h from ⟨r, mem, σ, a⟩), total, a.next]
      grind)
  refine (finite.and (rest ρ)).mono fun ω _ ⟨finite, rest⟩ ⟨N, steps⟩ => rest ?_
  obtain ⟨M, calm⟩ := not_often.1 (finite (fun _ => []) ⟨N, fun n le => by simp [steps n le]⟩)
  refine ⟨N + M, fun n le => ?_⟩
  obtain ⟨r, mem, σ, a⟩ := steps n (by omega)
  refine ⟨r, byContradiction fun gone => calm n (by omega) ⟨r, mem, gone, σ, a⟩, σ, { a with normal := ?_ }⟩
  exact Strategy.argsNormal_iff.2 fun e p ne r mem => Strategy.argsNormal_iff.1 a.normal e p ne r (sub mem)

end Surely
