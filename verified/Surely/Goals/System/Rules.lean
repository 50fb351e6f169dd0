import Surely.Probability.Sums
import Surely.Terms.Positions
/-! Valid rules, expectations over their branches, and normal forms. -/
namespace Surely

/-- The expectation of a value that depends on the branch. -/
def Rule.exp (r : Rule) (f : Nat → Rat) : Rat := sum r.width fun j => r.prob j * f j

/-- The term after a step in `s` at `p` with branch `j`. -/
abbrev Rule.result (r : Rule) (σ : Nat → Term) (s : Term) (p : Pos) (j : Nat) : Term := s.put p ((r.rhs j).subst σ)

/-- What the proof rules assume about a rewrite rule. -/
structure Rule.Valid (r : Rule) : Prop where
  /-- Each branch has a positive probability. -/
  pos : ∀ j < r.width, 0 < r.prob j
  /-- The probabilities add up to 1. -/
  sum_eq : sum r.width r.prob = 1
  /-- The left side is no variable. -/
  root : r.lhs.root ≠ none
  /-- Each variable of a branch occurs in the left side. -/
  vars : ∀ j < r.width, ∀ q x, (r.rhs j).get? q = some (.var x) → ∃ p, r.lhs.get? p = some (.var x)

theorem Rule.Valid.exp_mono {r : Rule} (valid : r.Valid) {f g : Nat → Rat} (le : ∀ j < r.width, f j ≤ g j) :
    r.exp f ≤ r.exp g :=
  sum_le_sum fun j branch => Rat.mul_le_mul_of_nonneg_left (le j branch) (Rat.le_of_lt (valid.pos j branch))

theorem Rule.Valid.exp_const {r : Rule} (valid : r.Valid) (c : Rat) : r.exp (fun _ => c) = c := by
  simp only [exp, Rat.mul_comm _ c, sum_mul, valid.sum_eq, Rat.mul_one]

/-- The probabilities of a system have a positive lower bound. -/
theorem exists_least_prob {R : List Rule} (valid : ∀ r ∈ R, r.Valid) :
    ∃ p : Rat, 0 < p ∧ ∀ r ∈ R, ∀ j < r.width, p ≤ r.prob j := by
  obtain ⟨p, pos, least⟩ := exists_pos_le (R.flatMap fun r => (List.range r.width).map r.prob)
  refine ⟨p, pos, fun r mem j branch => least _ ?_ ((valid r mem).pos j branch)⟩
  exact List.mem_flatMap.2 ⟨r, mem, List.mem_map_of_mem (List.mem_range.2 branch)⟩

/-! ## Normal forms -/

/-- The rules whose redexes may not occur below a step. -/
def Strategy.normal : Strategy → List Rule → List Rule
  | .full, _ => []
  | .innermost, R => R

theorem Strategy.argsNormal_iff {strategy : Strategy} {R : List Rule} {t : Term} :
    ArgsNormal (strategy.normal R) t ↔ (strategy = .innermost → ArgsNormal R t) := by
  cases strategy <;> simp [normal, ArgsNormal]

/-- No subterm of `t` is an instance of a left side of `R`. -/
def Normal (R : List Rule) (t : Term) : Prop := ∀ p, ∀ r ∈ R, ∀ σ, t.get? p ≠ some (r.lhs.subst σ)

theorem Normal.get? {R : List Rule} {t u : Term} {p : Pos} (normal : Normal R t) (subterm : t.get? p = some u) :
    Normal R u :=
  fun q => Term.get?_below subterm q ▸ normal (p ++ q)

theorem ArgsNormal.get? {R : List Rule} {t u : Term} {p : Pos} (normal : ArgsNormal R t) (proper : p ≠ [])
    (subterm : t.get? p = some u) : Normal R u :=
  fun q => Term.get?_below subterm q ▸ normal (p ++ q) (by simp [proper])

/-- In an innermost step, the variables of a branch hold normal forms. -/
theorem Rule.Valid.normal {r : Rule} (valid : r.Valid) {R : List Rule} {σ : Nat → Term} {j x : Nat} {q : Pos}
    (innermost : ArgsNormal R (r.lhs.subst σ)) (branch : j < r.width) (right : (r.rhs j).get? q = some (.var x)) :
    Normal R (σ x) := by
  obtain ⟨p, left⟩ := valid.vars j branch q x right
  refine innermost.get? (p := p) (fun atRoot => valid.root ?_) (by simpa [Term.subst] using Term.get?_subst left σ)
  simp_all [Term.root]

end Surely
