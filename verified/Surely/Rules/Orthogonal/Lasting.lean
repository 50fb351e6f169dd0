import Surely.Rules.Orthogonal.Commutation
/-!
# No scheduler lasts longer than an innermost one

Fix an innermost step for each term. By induction on `n`, and since steps commute, no first step from a good term makes
`n` more steps likelier than an innermost one does. The expected runtime and the probability of stopping depend only on
these probabilities.
-/
namespace Surely.OrthogonalSwitch
open Classical
variable {R live : List Rule} {good : Term → Prop} {strategy : Strategy} {s : Term} {b : Rat}

private theorem exp_comm (r r' : Rule) (F : Nat → Nat → Rat) :
    r.exp (fun j => r'.exp (F j)) = r'.exp fun k => r.exp (F · k) :=
  (r.exp_sum r'.width fun k j => r'.prob k * F j k).trans (sum_congr fun _ _ => r.exp_mul ..)

/-- An innermost step in `s`, if there is any. -/
noncomputable def pick (R : List Rule) (s : Term) : Step :=
  if some : ∃ m : Step, m.Legal R .innermost s then some.choose else ⟨[], ⟨s, []⟩, .var⟩

theorem pick_legal {m : Step} (legal : m.Legal R strategy s) : (pick R s).Legal R .innermost s := by
  have some := exists_innermost (m := m) ⟨legal.1, legal.2.1, nofun⟩
  rw [pick, dif_pos some]
  exact some.choose_spec

/-- The probability of at least `n` more steps from `s`, if each step is the picked one. -/
noncomputable def lasting (R : List Rule) : Nat → Term → Rat
  | 0, _ => 1
  | n + 1, s =>
    if (pick R s).Legal R .innermost s then (pick R s).rule.exp fun j => lasting R n ((pick R s).result s j) else 0

/-- `lasting` is `running` for an innermost scheduler. -/
theorem exists_scheduler (R : List Rule) (s : Term) :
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

private theorem lasting_range (valid : ∀ r ∈ R, r.Valid) (n : Nat) (s : Term) : 0 ≤ lasting R n s ∧ lasting R n s ≤ 1 :=
  let ⟨S, same⟩ := exists_scheduler R s
  same n ▸ running_range valid S n [] s

private theorem lasting_succ_le (valid : ∀ r ∈ R, r.Valid) (n : Nat) (s : Term) :
    lasting R (n + 1) s ≤ lasting R n s := by
  induction n generalizing s with
  | zero => exact (lasting_range valid 1 s).2
  | succ n ih =>
    rw [lasting, lasting]
    split
    · next legal => exact (valid _ legal.1).exp_mono fun _ _ => ih _
    · decide

/-- No first step is better for the scheduler than an innermost one. -/
private theorem innermost_is_best (setting : Setting R live good) (n : Nat) {m m' : Step} (isGood : good s)
    (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s) :
    m.rule.exp (fun j => lasting R n (m.result s j)) ≤ m'.rule.exp fun k => lasting R n (m'.result s k) := by
  have valid := setting.valid
  induction n generalizing s m m' with
  | zero => simp [lasting, (valid _ legal.1).exp_const, (valid _ legal'.1).exp_const]
  | succ n ih =>
    obtain ⟨rule, same⟩ | ⟨τ, stillLegal, square⟩ := setting.same_or_commutes isGood legal legal'
    · exact rule ▸ (valid _ legal.1).exp_mono fun j branch => same j branch ▸ Rat.le_refl
    -- Compare both sides with the expectation after both steps.
    refine Rat.le_trans ((valid _ legal.1).exp_mono (g := fun j =>
      m'.rule.exp fun k => lasting R n (m.rule.result (τ k) (m'.result s k) m.pos j)) fun j branch => ?_) ?_
    · obtain erased | ⟨p, innermost, same⟩ := square j branch
      · simpa only [erased, (valid _ legal'.1).exp_const] using lasting_succ_le valid n _
      · have picked := pick_legal innermost
        have best := ih (setting.invariant s m isGood legal j branch) picked.of_innermost innermost
        simp only [same, lasting, if_pos picked]
        exact best
    · rw [exp_comm]
      refine (valid _ legal'.1).exp_mono fun k branch => ?_
      rw [lasting, if_pos (pick_legal (stillLegal k))]
      exact ih (setting.invariant s m' isGood legal'.of_innermost k branch) (stillLegal k) (pick_legal (stillLegal k))

private theorem running_le_lasting (setting : Setting R live good) (S : Scheduler) (n : Nat) (h : Hist)
    (isGood : good s) : running R .full S n h s ≤ lasting R n s := by
  induction n generalizing h s with
  | zero => simp [running, lasting]
  | succ n ih =>
    simp only [running]
    split
    · next legal =>
      rw [lasting, if_pos (pick_legal legal)]
      exact Rat.le_trans
        ((setting.valid _ legal.1).exp_mono fun j branch => ih _ (setting.invariant s _ isGood legal j branch))
        (innermost_is_best setting n isGood legal (pick_legal legal))
    · exact (lasting_range setting.valid _ _).1

/-- From a good term, one innermost scheduler is at each depth as likely to go on as any scheduler. -/
theorem Setting.exists_slowest (setting : Setting R live good) (isGood : good s) :
    ∃ slowest, ∀ S n, running R .full S n [] s ≤ running R .innermost slowest n [] s :=
  have ⟨slowest, same⟩ := exists_scheduler R s
  ⟨slowest, fun S n => same n ▸ running_le_lasting setting S n [] isGood⟩

theorem Setting.stepsAtMost (setting : Setting R live good) (isGood : good s) (steps : StepsAtMost R .innermost s b) :
    StepsAtMost R .full s b :=
  have ⟨slowest, le⟩ := setting.exists_slowest isGood
  fun S n => Rat.le_trans (sum_le_sum fun k _ => le S (k + 1)) (steps slowest n)

theorem Setting.stopsAtLeast (setting : Setting R live good) (isGood : good s) (stops : StopsAtLeast R .innermost s b) :
    StopsAtLeast R .full s b :=
  have ⟨slowest, le⟩ := setting.exists_slowest isGood
  fun S ε pos => (stops slowest ε pos).imp fun n => Std.lt_of_le_of_lt (le S n)

end Surely.OrthogonalSwitch
