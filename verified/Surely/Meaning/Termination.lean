import Surely.Goals.System
/-!
# Termination and almost-sure termination

A terminating system is AST, and for a system without probabilities the two are the same. So termination of `R` is
AST of `withoutProbabilities R`, which is how a certificate for termination is checked.
-/
namespace Surely
open Classical

variable {R : List Rule} {strategy : Strategy} {s : Term}

/-- The rule has one branch, with probability 1. -/
def Rule.IsSure (r : Rule) : Prop := r.width = 1 ∧ r.prob 0 = 1

instance (r : Rule) : Decidable r.IsSure := inferInstanceAs (Decidable (_ ∧ _))

/-- Below a term that has an infinite run, one step leads to another such term. So we may induct along steps. -/
theorem TerminatesFrom.induct {motive : Term → Prop} (terminates : TerminatesFrom R strategy s)
    (step : ∀ t, (∀ u, Rewrites R strategy t u → motive u) → motive t) : motive s := by
  refine byContradiction fun fails => terminates ?_
  have next (t : { t // ¬ motive t }) : ∃ u : { t // ¬ motive t }, Rewrites R strategy t u :=
    byContradiction fun none => t.2 <| step t fun u rewrites =>
      byContradiction fun bad => none ⟨⟨u, bad⟩, rewrites⟩
  let run (n : Nat) : { t // ¬ motive t } := n.repeat (fun t => choose (next t)) ⟨s, fails⟩
  exact ⟨fun n => run n, rfl, fun n => choose_spec (next (run n))⟩

private theorem sum_eq_zero_of_forall {n : Nat} {f : Nat → Rat} (zero : ∀ j < n, f j = 0) : sum n f = 0 := by
  induction n with
  | zero => rfl
  | succ n ih => rw [sum, ih fun j below => zero j (by omega), zero n (by omega), Rat.add_zero]

/-- Finitely many properties that each hold from some number on hold together from some number on. -/
private theorem eventually_all {P : Nat → Nat → Prop} {width : Nat} (each : ∀ j < width, ∃ N, ∀ n ≥ N, P j n) :
    ∃ N, ∀ n ≥ N, ∀ j < width, P j n := by
  induction width with
  | zero => exact ⟨0, by simp⟩
  | succ width ih =>
    obtain ⟨N, earlier⟩ := ih fun j below => each j (by omega)
    obtain ⟨M, last⟩ := each width (by omega)
    refine ⟨max N M, fun n large j below => ?_⟩
    by_cases isLast : j = width
    · exact isLast ▸ last n (by omega)
    · exact earlier n (by omega) j (by omega)

/-- Termination implies almost-sure termination. -/
theorem TerminatesFrom.ast (terminates : TerminatesFrom R strategy s) : ASTFrom R strategy s := by
  intro S ε positive
  suffices ends : ∀ h, ∃ N, ∀ n ≥ N, running R strategy S n h s = 0 from
    (ends []).elim fun N zero => ⟨N, by rwa [zero N (Nat.le_refl N)]⟩
  refine terminates.induct (motive := fun t => ∀ h, ∃ N, ∀ n ≥ N, running R strategy S n h t = 0) fun t ih h => ?_
  by_cases legal : (S h).Legal R strategy t
  · obtain ⟨N, zero⟩ := eventually_all fun j below => ih _ ⟨S h, legal, j, below, rfl⟩ (j :: h)
    refine ⟨N + 1, fun | n + 1, large => ?_⟩
    rw [running, if_pos legal]
    exact sum_eq_zero_of_forall fun j below => by rw [zero n (by omega) j below, Rat.mul_zero]
  · exact ⟨1, fun | n + 1, _ => by rw [running, if_neg legal]⟩

/-- Without probabilities, almost-sure termination is termination. Rules may have extra variables. -/
theorem ast_iff_terminates (sure : ∀ r ∈ R, r.IsSure) : ASTFrom R strategy s ↔ TerminatesFrom R strategy s := by
  refine ⟨fun ast ⟨t, first, steps⟩ => ?_, TerminatesFrom.ast⟩
  let S : Scheduler := fun h => choose (steps h.length)
  have forever (n : Nat) : ∀ h : Hist, running R strategy S n h (t h.length) = 1 := by
    induction n with
    | zero => exact fun _ => rfl
    | succ n ih =>
      intro h
      obtain ⟨legal, j, below, next⟩ : (S h).Legal R strategy (t h.length) ∧ ∃ j < (S h).rule.width,
        t (h.length + 1) = (t h.length).put (S h).pos (((S h).rule.rhs j).subst (S h).σ) := choose_spec (steps h.length)
      obtain ⟨one, certain⟩ := sure _ legal.1
      obtain rfl : j = 0 := by omega
      have later : running R strategy S n (0 :: h) (t (h.length + 1)) = 1 := ih (0 :: h)
      rw [running, if_pos legal, one, sum, sum, certain, ← next, later, Rat.zero_add, Rat.mul_one]
  obtain ⟨n, small⟩ := ast S 1 (by decide)
  have one : running R strategy S n [] (t 0) = 1 := forever n []
  rw [← first, one] at small
  exact Rat.lt_irrefl small

/-- The system `np(R)`: one sure rule for each branch, in order. -/
def withoutProbabilities (R : List Rule) : List Rule :=
  R.flatMap fun r => (List.range r.width).map fun j => ⟨r.lhs, [(1, r.rhs j)]⟩

theorem mem_withoutProbabilities {q : Rule} :
    q ∈ withoutProbabilities R ↔ ∃ r ∈ R, ∃ j < r.width, ⟨r.lhs, [(1, r.rhs j)]⟩ = q := by
  simp [withoutProbabilities]

theorem withoutProbabilities_isSure : ∀ r ∈ withoutProbabilities R, r.IsSure := by
  intro q mem
  obtain ⟨r, _, j, _, rfl⟩ := mem_withoutProbabilities.1 mem
  exact ⟨rfl, rfl⟩

section
variable (branches : ∀ r ∈ R, 0 < r.width)
include branches

/-- `np(R)` has the left sides of `R`. -/
theorem exists_lhs_withoutProbabilities (P : Term → Prop) :
    (∃ r ∈ withoutProbabilities R, P r.lhs) ↔ ∃ r ∈ R, P r.lhs := by
  constructor
  · rintro ⟨q, split, holds⟩
    obtain ⟨r, mem, j, _, rfl⟩ := mem_withoutProbabilities.1 split
    exact ⟨r, mem, holds⟩
  · rintro ⟨r, mem, holds⟩
    exact ⟨_, mem_withoutProbabilities.2 ⟨r, mem, 0, branches r mem, rfl⟩, holds⟩

theorem argsNormal_withoutProbabilities {t : Term} : ArgsNormal (withoutProbabilities R) t ↔ ArgsNormal R t := by
  refine forall_congr' fun p => imp_congr_right fun _ => ?_
  simpa using not_congr (exists_lhs_withoutProbabilities branches fun l => ∃ σ, t.get? p = some (l.subst σ))

theorem contains_withoutProbabilities {start : StartTerms} :
    start.Contains (withoutProbabilities R) s ↔ start.Contains R s := by
  have defined (t : Term) : HasDefinedRoot (withoutProbabilities R) t ↔ HasDefinedRoot R t :=
    exists_lhs_withoutProbabilities branches fun l => ∃ f ls ts, l = .app f ls ∧ t = .app f ts ∧ ls.length = ts.length
  cases start <;> simp only [StartTerms.Contains, defined]

theorem rewrites_withoutProbabilities {t : Term} :
    Rewrites (withoutProbabilities R) strategy s t ↔ Rewrites R strategy s t := by
  simp only [Rewrites, Step.Legal, argsNormal_withoutProbabilities branches]
  constructor
  · rintro ⟨⟨pos, q, σ⟩, ⟨split, redex⟩, i, below, result⟩
    obtain ⟨r, mem, j, branch, rfl⟩ := mem_withoutProbabilities.1 split
    obtain rfl : i = 0 := Nat.lt_one_iff.1 below
    exact ⟨⟨pos, r, σ⟩, ⟨mem, redex⟩, j, branch, result⟩
  · rintro ⟨⟨pos, r, σ⟩, ⟨mem, redex⟩, j, branch, result⟩
    exact ⟨⟨pos, _, σ⟩, ⟨mem_withoutProbabilities.2 ⟨r, mem, j, branch, rfl⟩, redex⟩, 0, Nat.one_pos, result⟩

/-- `R` terminates if and only if `np(R)` is AST. -/
theorem ast_withoutProbabilities : ASTFrom (withoutProbabilities R) strategy s ↔ TerminatesFrom R strategy s := by
  rw [ast_iff_terminates withoutProbabilities_isSure]
  simp only [TerminatesFrom, rewrites_withoutProbabilities branches]

end
end Surely
