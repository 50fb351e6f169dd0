import Surely.Goals.Runtime.Cost
import Surely.Goals.Start
import Surely.Terms.Variables
/-!
# Simulation

If a second system can answer each step of the first with the same coin, or else loop for ever, it runs at least as
long. So each claim about it holds of the first.
-/
namespace Surely.StartRules
open Classical
variable {R R' : List Rule} {strategy strategy' : Strategy} {related : Term → Term → Prop} {s s' : Term}

theorem running_succ (S : Scheduler) (n : Nat) (h : Hist) (s : Term) : running R strategy S (n + 1) h s =
    if (S h).Legal R strategy s then (S h).rule.exp fun j => running R strategy S n (j :: h) ((S h).result s j)
    else 0 := rfl

theorem running_le_one (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    running R strategy S n h s ≤ 1 := by
  induction n generalizing h s with
  | zero => exact Rat.le_refl
  | succ n ih =>
    rw [running_succ]
    split
    · next legal => exact (valid _ legal.1).exp_const 1 ▸ (valid _ legal.1).exp_mono fun _ _ => ih _ _
    · decide

/-- The rule `t → t`. -/
def loop (t : Term) : Rule := ⟨t, [(1, t)]⟩

theorem exp_of_sure (lhs rhs : Term) (f : Nat → Rat) : (Rule.mk lhs [(1, rhs)]).exp f = f 0 := by
  simp [Rule.exp, Rule.width, Rule.prob, sum, Rat.zero_add]

/-- The step `m'` at `s'` has the coin of the step `m` at `s`, and related results. -/
structure Answers (related : Term → Term → Prop) (s s' : Term) (m m' : Step) : Prop where
  /-- The branches have the same probabilities. -/
  coin : m'.rule.branches.map (·.1) = m.rule.branches.map (·.1)
  /-- The results of each branch are related. -/
  results : ∀ j < m.rule.width, related (m.result s j) (m'.result s' j)

theorem exp_eq_of_coin {r r' : Rule} (coin : r'.branches.map (·.1) = r.branches.map (·.1)) (f : Nat → Rat) :
    r'.exp f = r.exp f := by
  have prob (r : Rule) (j : Nat) : r.prob j = (r.branches.map (·.1)).getD j 0 := by
    simp only [Rule.prob, List.getD_eq_getElem?_getD, List.getElem?_map]
    cases r.branches[j]? <;> rfl
  have width : r'.width = r.width := by simpa [Rule.width] using congrArg List.length coin
  simp only [Rule.exp, width, prob, coin]

/-- The two terms after a history, if `reply` gives the steps at the second. -/
private def track (S : Scheduler) (reply : Term → Term → Step → Step) (s s' : Term) : Hist → Term × Term
  | [] => (s, s')
  | j :: h =>
    let now := track S reply s s' h
    ((S h).result now.1 j, (reply now.1 now.2 (S h)).result now.2 j)

/-- At related terms, the second system answers each step of the first, or it can loop. -/
def Simulates (R : List Rule) (strategy : Strategy) (R' : List Rule) (strategy' : Strategy)
    (related : Term → Term → Prop) : Prop :=
  ∀ s s' (m : Step), related s s' → m.Legal R strategy s →
    (Step.mk [] (loop s') .var).Legal R' strategy' s' ∨
      ∃ m' : Step, m'.Legal R' strategy' s' ∧ Answers related s s' m m'

/-- Some scheduler of the second system runs at least as long as a given one of the first. -/
theorem Simulates.exists_scheduler (simulates : Simulates R strategy R' strategy' related) (valid : ∀ r ∈ R, r.Valid)
    (start : related s s') (S : Scheduler) :
    ∃ S', ∀ n, running R strategy S n [] s ≤ running R' strategy' S' n [] s' := by
  let Loops (t' : Term) := (Step.mk [] (loop t') .var).Legal R' strategy' t'
  have each (t t' : Term) (m : Step) : ∃ m' : Step, (Loops t' → m' = ⟨[], loop t', .var⟩) ∧
      (¬ Loops t' → related t t' → (m.Legal R strategy t → m'.Legal R' strategy' t' ∧ Answers related t t' m m')) ∧
      (¬ Loops t' → ¬ m.Legal R strategy t → m'.rule.branches = []) := by
    by_cases loops : Loops t'
    · exact ⟨_, fun _ => rfl, (absurd loops ·), (absurd loops ·)⟩
    by_cases due : related t t' ∧ m.Legal R strategy t
    · obtain ⟨m', answers⟩ := (simulates t t' m due.1 due.2).resolve_left loops
      exact ⟨m', (absurd · loops), fun _ _ _ => answers, fun _ => (absurd due.2 ·)⟩
    · exact ⟨⟨[], ⟨t, []⟩, .var⟩, (absurd · loops), fun _ both legal => absurd ⟨both, legal⟩ due, fun _ _ => rfl⟩
  let reply (t t' : Term) (m : Step) := (each t t' m).choose
  let now := track S reply s s'
  let S' (h : Hist) := reply (now h).1 (now h).2 (S h)
  have replies (h : Hist) := (each (now h).1 (now h).2 (S h)).choose_spec
  have endless (n : Nat) (h : Hist) (loops : Loops (now h).2) : running R' strategy' S' n h (now h).2 = 1 := by
    induction n generalizing h with
    | zero => rfl
    | succ n ih =>
      have chosen : S' h = ⟨[], loop (now h).2, .var⟩ := (replies h).1 loops
      have stays : (now (0 :: h)).2 = (now h).2 := by
        show (S' h).result (now h).2 0 = _
        simp [chosen, Step.result, Rule.result, loop, Rule.rhs]
      rw [running_succ, if_pos (chosen ▸ loops), show (S' h).rule = loop (now h).2 by rw [chosen], loop, exp_of_sure]
      exact ih (0 :: h) (stays ▸ loops)
  suffices longer : ∀ n h, related (now h).1 (now h).2 →
      running R strategy S n h (now h).1 ≤ running R' strategy' S' n h (now h).2 from ⟨S', (longer · [] start)⟩
  intro n
  induction n with
  | zero => exact fun _ _ => Rat.le_refl
  | succ n ih =>
    intro h both
    by_cases loops : Loops (now h).2
    · exact endless _ h loops ▸ running_le_one valid ..
    rw [running_succ, running_succ]
    by_cases legal : (S h).Legal R strategy (now h).1
    · have ⟨legal', answers⟩ : (S' h).Legal R' strategy' (now h).2 ∧ Answers related _ _ (S h) (S' h) :=
        (replies h).2.1 loops both legal
      rw [if_pos legal, if_pos legal', exp_eq_of_coin answers.coin]
      exact (valid _ legal.1).exp_mono fun j branch => ih (j :: h) (answers.results j branch)
    · have empty : (S' h).rule.branches = [] := (replies h).2.2 loops legal
      simp [legal, Rule.exp, Rule.width, empty, sum]

/-- A claim about the second system holds of the first. -/
theorem Simulates.holdsFrom {claim : StartClaim} (simulates : Simulates R strategy R' strategy' related)
    (valid : ∀ r ∈ R, r.Valid) (start : related s s') (holds : claim.HoldsFrom R' strategy' s') :
    claim.HoldsFrom R strategy s := by
  cases claim with
  | stops p =>
    intro S ε pos
    obtain ⟨S', longer⟩ := simulates.exists_scheduler valid start S
    obtain ⟨n, small⟩ := holds S' ε pos
    exact ⟨n, Std.lt_of_le_of_lt (longer n) small⟩
  | finite =>
    obtain ⟨b, bound⟩ := holds
    refine ⟨b, fun S n => ?_⟩
    obtain ⟨S', longer⟩ := simulates.exists_scheduler valid start S
    exact Rat.le_trans (sum_le_sum fun _ _ => longer _) (bound S' n)

/-! ## Facts that the rules for start terms share -/

theorem subst_of_ground {t : Term} (ground : t.vars.isEmpty) (σ : Nat → Term) : t.subst σ = t :=
  (Term.subst_eq_subst_iff.2 (by simp [List.isEmpty_iff.1 ground])).trans t.subst_var

theorem hasDefinedRoot_iff {t : Term} : HasDefinedRoot R t ↔ t.root ≠ none ∧ ∃ r ∈ R, r.lhs.root = t.root := by
  constructor
  · rintro ⟨r, mem, f, ls, ts, lhs, rfl, length⟩
    exact ⟨nofun, r, mem, by simp [lhs, Term.root, length]⟩
  · rintro ⟨symbol, r, mem, same⟩
    cases t <;> cases lhs : r.lhs <;> simp [lhs, Term.root] at symbol same
    exact ⟨r, mem, _, _, _, lhs, by rw [same.1], same.2⟩

theorem normal_of_data {t : Term} (valid : ∀ r ∈ R, r.Valid) (data : IsData R t) : Normal R t := by
  intro p r mem σ redex
  have root := Term.root_subst (valid r mem).root σ
  exact (data p _ redex).2 (hasDefinedRoot_iff.2 ⟨root ▸ (valid r mem).root, r, mem, root.symm⟩)

/-- The symbol `f` over the variables of `t`. -/
def binder (f : String) (t : Term) : Term := .app f ((List.range t.varBound).map .var)

/-- The rules with the numbers 0, 1, …. -/
def numbered (rules : List Rule) : List (Nat × Rule) := rules.zipIdx.map fun entry => (entry.2, entry.1)

@[simp] theorem map_numbered (rules : List Rule) : (numbered rules).map (·.2) = rules := by
  simp [numbered, Function.comp_def]

theorem rhs_of_map {r : Rule} {j : Nat} (branch : j < r.width) (lhs : Term) (f : Term → Term) :
    (Rule.mk lhs (r.branches.map fun b => (b.1, f b.2))).rhs j = f (r.rhs j) := by
  simp [Rule.rhs, List.getElem?_eq_getElem branch]

end Surely.StartRules
