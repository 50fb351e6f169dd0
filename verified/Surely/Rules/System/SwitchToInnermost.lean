import Surely.Goals.Goal
import Surely.Rules.System.SwitchToFull
import Surely.Rules.System.SwitchToInnermost.Commutation
/-!
# The rule `switch_to_innermost`

For a linear system without overlaps, innermost AST implies AST. Fix an innermost step for each term, and let
`lasting n s` be the probability of `n` more steps from `s` under this choice. By induction on `n`, and since steps
commute, no first step leaves a higher expectation of `lasting n` than an innermost one. So no scheduler lasts longer.
-/
namespace Surely
variable {R : List Rule}

private theorem full_of_innermost {m : Step} {s : Term} (legal : m.Legal R .innermost s) : m.Legal R .full s :=
  ⟨legal.1, legal.2.1, nofun⟩

private theorem exp_comm (r r' : Rule) (F : Nat → Nat → Rat) :
    r.exp (fun j => r'.exp (F j)) = r'.exp fun k => r.exp (F · k) := by
  unfold Rule.exp
  induction r.width with
  | zero => simp [sum]
  | succ n ih =>
    simp only [sum, ih, Rat.mul_add, sum_add]
    rw [← sum_mul]; exact congrArg _ (sum_congr fun _ _ => by grind only)

open Classical in
/-- An innermost step in `s`, if there is any. -/
private noncomputable def pick (R : List Rule) (s : Term) : Step :=
  if some : ∃ m : Step, m.Legal R .innermost s then some.choose else ⟨[], ⟨s, []⟩, .var⟩

private theorem pick_legal {m : Step} {s : Term} (legal : m.Legal R .full s) : (pick R s).Legal R .innermost s := by
  rw [pick, dif_pos (exists_innermost legal)]
  exact (exists_innermost legal).choose_spec

open Classical in
/-- The probability of at least `n` more steps from `s`, if each step is the picked one. -/
private noncomputable def lasting (R : List Rule) : Nat → Term → Rat
  | 0, _ => 1
  | n + 1, s =>
    if (pick R s).Legal R .innermost s then (pick R s).rule.exp fun j => lasting R n ((pick R s).result s j) else 0

/-- `lasting` is `running` for an innermost scheduler. -/
private theorem exists_scheduler (R : List Rule) (s : Term) :
    ∃ S : Scheduler, ∀ n, running R .innermost S n [] s = lasting R n s := by
  obtain ⟨term, rfl, next⟩ : ∃ term : Hist → Term, term [] = s ∧
      ∀ j h, term (j :: h) = (pick R (term h)).result (term h) j :=
    ⟨fun h => h.rec s fun j _ t => (pick R t).result t j, rfl, fun _ _ => rfl⟩
  suffices ∀ n h, running R .innermost (fun h => pick R (term h)) n h (term h) = lasting R n (term h) from
    ⟨_, (this · [])⟩
  intro n
  induction n with
  | zero => simp [running, lasting]
  | succ n ih => intro h; simp only [lasting, ← next, ← ih]; simp only [running, next, Rule.exp]

section
variable (valid : ∀ r ∈ R, r.Valid)
include valid

private theorem lasting_nonneg (n : Nat) (s : Term) : 0 ≤ lasting R n s :=
  let ⟨S, same⟩ := exists_scheduler R s
  same n ▸ (running_range valid S n [] s).1

private theorem lasting_succ_le (n : Nat) (s : Term) : lasting R (n + 1) s ≤ lasting R n s := by
  induction n generalizing s with
  | zero =>
    obtain ⟨S, same⟩ := exists_scheduler R s
    exact same 1 ▸ (running_range valid S 1 [] s).2
  | succ n ih =>
    rw [lasting, lasting]
    split
    · next legal => exact (valid _ legal.1).exp_mono fun _ _ => ih _
    · decide

/-- Let `V n` be at least 1 on normal forms, and let an innermost step from `s` leave an expectation of `V n` that is at
most `V (n + 1) s`. Then `V n` bounds the probability of fewer than `n` steps, and so it comes near 1. -/
theorem AST.exists_large (ast : AST R .innermost) {V : Nat → Term → Rat} (nonneg : ∀ s, 0 ≤ V 0 s)
    (normal : ∀ n s, Normal R s → 1 ≤ V (n + 1) s)
    (step : ∀ n s (m : Step), m.Legal R .innermost s → m.rule.exp (fun j => V n (m.result s j)) ≤ V (n + 1) s)
    (s : Term) {ε : Rat} (pos : 0 < ε) : ∃ n, 1 - ε < V n s := by
  have bound (n : Nat) (s : Term) : 1 ≤ lasting R n s + V n s := by
    induction n generalizing s with
    | zero => grind [lasting]
    | succ n ih =>
      rw [lasting]
      split
      · next legal =>
        have both := (valid _ legal.1).exp_mono fun j _ => ih ((pick R s).result s j)
        rw [(valid _ legal.1).exp_const] at both
        simp only [Rule.exp, Rat.mul_add, sum_add] at both
        exact Rat.le_trans both (Rat.add_le_add_left.2 (step n s _ legal))
      · next stuck =>
        rw [Rat.zero_add]
        exact normal n s fun p r mem σ redex => stuck (pick_legal (m := ⟨p, r, σ⟩) ⟨mem, redex, nofun⟩)
  obtain ⟨S, same⟩ := exists_scheduler R s
  obtain ⟨n, small⟩ := ast s S ε pos
  exact ⟨n, by have := bound n s; have := same n; grind⟩

open Classical in
/-- Under innermost AST, innermost steps take each term to a normal form. So we may induct along them, backwards. -/
theorem AST.induct (ast : AST R .innermost) {P : Term → Prop} (normal : ∀ s, Normal R s → P s)
    (step : ∀ s (m : Step), m.Legal R .innermost s → ∀ j < m.rule.width, P (m.result s j) → P s) (s : Term) : P s := by
  refine (ast.exists_large valid (V := fun _ s => if P s then 1 else 0) (by grind) (by grind) (fun _ s m legal => ?_) s
    (ε := 1) (by decide)).elim (by grind)
  refine Rat.le_trans ((valid _ legal.1).exp_mono fun j branch => ?_) (Std.le_of_eq ((valid _ legal.1).exp_const _))
  have := step s m legal j branch
  grind

/-- No first step is better for the scheduler than an innermost one. -/
private theorem innermost_is_best (orthogonal : Orthogonal R) (n : Nat) {s : Term} {m m' : Step}
    (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s) :
    m.rule.exp (fun j => lasting R n (m.result s j)) ≤ m'.rule.exp fun k => lasting R n (m'.result s k) := by
  induction n generalizing s m m' with
  | zero => simp [lasting, (valid _ legal.1).exp_const, (valid _ legal'.1).exp_const]
  | succ n ih =>
    obtain ⟨rule, same⟩ | ⟨τ, stillLegal, square⟩ := orthogonal.same_or_commutes valid legal legal'
    · exact rule ▸ (valid _ legal.1).exp_mono fun j branch => same j branch ▸ Rat.le_refl
    -- Compare both sides with the expectation after both steps.
    refine Rat.le_trans ((valid _ legal.1).exp_mono (g := fun j =>
      m'.rule.exp fun k => lasting R n (m.rule.result (τ k) (m'.result s k) m.pos j)) fun j branch => ?_) ?_
    · obtain erased | ⟨p, innermost, same⟩ := square j branch
      · simpa only [erased, (valid _ legal'.1).exp_const] using lasting_succ_le valid n _
      · have picked := pick_legal (full_of_innermost innermost)
        have best := ih (full_of_innermost picked) innermost
        simp only [same, lasting, if_pos picked]
        exact best
    · rw [exp_comm]
      refine (valid _ legal'.1).exp_mono fun k _ => ?_
      rw [lasting, if_pos (pick_legal (stillLegal k))]
      exact ih (stillLegal k) (pick_legal (stillLegal k))

private theorem running_le_lasting (orthogonal : Orthogonal R) (S : Scheduler) (n : Nat) (h : Hist) (s : Term) :
    running R .full S n h s ≤ lasting R n s := by
  induction n generalizing h s with
  | zero => simp [running, lasting]
  | succ n ih =>
    simp only [running]
    split
    · next legal =>
      rw [lasting, if_pos (pick_legal legal)]
      exact Rat.le_trans ((valid _ legal.1).exp_mono fun _ _ => ih _ _)
        (innermost_is_best valid orthogonal n legal (pick_legal legal))
    · exact lasting_nonneg valid _ _

/-- For a linear system without overlaps, innermost AST implies AST. -/
theorem switch_to_innermost (orthogonal : Orthogonal R) (ast : AST R .innermost) : AST R .full := fun s S ε pos =>
  let ⟨S', same⟩ := exists_scheduler R s
  let ⟨n, small⟩ := ast s S' ε pos
  ⟨n, Std.lt_of_le_of_lt (running_le_lasting valid orthogonal S n [] s) (same n ▸ small)⟩

end

namespace Rules

/-- The rule `switch_to_innermost`. -/
def switchToInnermost (R : List (Nat × Rule)) (_ : Strategy) : Except String (List Goal) := do
  Orthogonal.check R
  return [.system R .innermost]

/-- `switch_to_innermost` is sound. -/
theorem switchToInnermost_sound {R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : switchToInnermost R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold switchToInnermost at accepted
  read_conditions at accepted
  obtain ⟨_, checked, rfl⟩ := accepted
  have innermost := Holds.ast valid (rest _ (.head _))
  exact ((switch_to_innermost valid (Orthogonal.of_check checked) innermost).holds valid).of_full strategy

end Rules
end Surely
