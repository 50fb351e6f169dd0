import Surely.SlowWitnesses.Takes
/-!
# Slow procedures that call each other

`Slow claims exits _ s g h` derives a procedure for `s` with `g` steps on each branch, and calls of the mass `h` on
average. The derivation may assume the `claims` about other procedures.

If each claim has a derivation that takes a step before it calls, then each takes `g + k * h` steps on average, for
every `k`. The proof is an induction on `k`, and inside it on a cap for `g`. Since `g ≥ h`, the whole of `g` in one
round pays for one more `h` in the next.
-/
namespace Surely.SlowWitness
open Witness

/-- A set of claims `claims s exits g h`: some procedure for `s` returns only the `exits`, and has the steps `g` and
the mass `h`. -/
abbrev Claims := Term → (Term → Prop) → Rat → Rat → Prop

/-- Some procedure for the term has these steps and this mass, if the claims are true. The flag says whether it may
call before its first step. -/
inductive Slow (R : List Rule) (strategy : Strategy) (claims : Claims) (exits : Term → Prop) :
    (mayCall : Bool) → Term → (steps mass : Rat) → Prop
  /-- Return at once. -/
  | done {mayCall s} : exits s → Slow R strategy claims exits mayCall s 0 0
  /-- Take a step, and go on in each branch. -/
  | step {mayCall s g} {m : Step} {masses : Nat → Rat} : m.Legal R strategy s →
    (∀ j < m.rule.width, Slow R strategy claims exits true (m.rule.result m.σ s m.pos j) g (masses j)) →
    Slow R strategy claims exits mayCall s (g + 1) (m.rule.exp masses)
  /-- Rewrite a subterm until it is a value, if ever, and then go on. -/
  | evaluate {mayCall C u g h} : IsContext C →
    (∀ w, IsValue R strategy w → Slow R strategy claims exits mayCall (C w) g h) →
    Slow R strategy claims exits mayCall (C u) g h
  /-- Run the procedure of a claim on a subterm, and then go on. -/
  | call {C u after g h g' h'} : IsContext C → claims u after g' h' →
    (∀ w, after w → Slow R strategy claims exits true (C w) g h) →
    Slow R strategy claims exits true (C u) (g' + g) (h' + h)
  /-- Claim less. -/
  | weaken {mayCall s g h g' h'} : Slow R strategy claims exits mayCall s g h → g' ≤ g → h' ≤ h →
    Slow R strategy claims exits mayCall s g' h'

/-- In any context, running `u` adds `a` steps to the `b` that follow each of its exits. -/
def Adds (R : List Rule) (strategy : Strategy) (u : Term) (exits : Term → Prop) (a b : Rat) : Prop :=
  ∀ C, IsContext C → (∀ w, exits w → Takes R strategy (C w) b) → Takes R strategy (C u) (a + b)

/-- Each claim has a procedure that takes a step before it calls, and no more mass than steps. -/
def Justified (R : List Rule) (strategy : Strategy) (claims : Claims) : Prop :=
  ∀ u exits g h, claims u exits g h → Slow R strategy claims exits false u g h ∧ h ≤ g

variable {R : List Rule} {strategy : Strategy} {claims : Claims} {exits : Term → Prop} {mayCall : Bool} {u : Term}
  {a a' b g h : Rat}

theorem Adds.weaken (adds : Adds R strategy u exits a b) (le : a' ≤ a) : Adds R strategy u exits a' b :=
  fun C context rest => (adds C context rest).weaken (Rat.add_le_add_right.2 le)

/-- A procedure loses none of the steps that follow it. A step before its calls lets it keep one more than they do. -/
private theorem Slow.keeps (stochastic : ∀ r ∈ R, r.Stochastic) {n : Rat}
    (calls : ∀ u after g h, claims u after g h → ∀ b ≤ n, Adds R strategy u after 0 b)
    (slow : Slow R strategy claims exits mayCall u g h) (small : b ≤ n + 1) (smaller : mayCall = true → b ≤ n) :
    Adds R strategy u exits 0 b := by
  simp only [Adds, Rat.zero_add] at calls ⊢
  intro C context rest
  induction slow generalizing b with
  | done exit => exact rest _ exit
  | step legal _ ih =>
    refine .step_inside (bounds := fun _ => b - 1) context legal (fun j lt => ?_) ?_
    · exact ih j lt (by grind only) (by grind only) fun w exit => (rest w exit).weaken (by grind only)
    · rw [(stochastic _ legal.1).exp_const]
      grind only
  | @evaluate _ D _ _ _ inner _ ih =>
    exact .evaluate (C := fun w => C (D w)) stochastic (context.comp inner) fun w value => ih w value small smaller rest
  | call inner claimed _ ih =>
    exact calls _ _ _ _ claimed b (smaller rfl) _ (context.comp inner) fun w exit => ih w exit small smaller rest
  | weaken _ _ _ ih => exact ih small smaller rest

/-- A call returns one of its exits, or takes as many steps as one likes. -/
private theorem Justified.keeps (stochastic : ∀ r ∈ R, r.Stochastic) (justified : Justified R strategy claims)
    (claimed : claims u exits g h) : Adds R strategy u exits 0 b := by
  obtain ⟨n, large⟩ := exists_nat_ge b
  induction n generalizing u exits g h b with
  | zero => exact fun _ _ _ => .stop (by rwa [Rat.zero_add])
  | succ n ih =>
    exact (justified _ _ _ _ claimed).1.keeps stochastic (fun _ _ _ _ claimed _ small => ih claimed small)
      (by grind) nofun

/-- The number in `[0, n]` that is closest to `g`. -/
private def cap (n g : Rat) : Rat := max 0 (min n g)

/-- A procedure adds its steps up to a cap, and `k` times its mass, if its calls do. A step before them raises the cap
by one. -/
private theorem Slow.adds (stochastic : ∀ r ∈ R, r.Stochastic) {n n' k : Rat} (nonneg : 0 ≤ k)
    (calls : ∀ u after g h, claims u after g h → ∀ b, Adds R strategy u after (cap n g + k * h) b)
    (slow : Slow R strategy claims exits mayCall u g h) (small : n' ≤ n + 1) (smaller : mayCall = true → n' ≤ n) :
    Adds R strategy u exits (cap n' g + k * h) b := by
  intro C context rest
  induction slow generalizing n' with
  | done exit => exact (rest _ exit).weaken (by grind [cap])
  | step legal _ ih =>
    refine .step_inside context legal (fun j lt => ih (n' := n) j lt (by grind only) fun _ => Rat.le_refl) ?_
    simp only [Rule.exp_add, Rule.exp_mul, (stochastic _ legal.1).exp_const]
    grind [cap]
  | @evaluate _ D _ _ _ inner _ ih =>
    exact .evaluate (C := fun w => C (D w)) stochastic (context.comp inner) fun w value => ih w value small smaller
  | call inner claimed _ ih =>
    refine (calls _ _ _ _ claimed _ _ (context.comp inner) fun w exit => ih w exit small smaller).weaken ?_
    have := smaller rfl
    grind [cap]
  | weaken _ fewer lighter ih =>
    have := Rat.mul_le_mul_of_nonneg_left lighter nonneg
    exact (ih small smaller).weaken (by grind [cap])

/-- If each call adds `k` times its mass, it adds its steps as well. -/
private theorem Justified.adds_steps (stochastic : ∀ r ∈ R, r.Stochastic) (justified : Justified R strategy claims)
    {k : Rat} (nonneg : 0 ≤ k) (masses : ∀ u exits g h, claims u exits g h → ∀ b, Adds R strategy u exits (k * h) b)
    (claimed : claims u exits g h) : Adds R strategy u exits (g + k * h) b := by
  have capped (n : Nat) : ∀ u exits g h, claims u exits g h → ∀ b, Adds R strategy u exits (cap n g + k * h) b := by
    induction n with
    | zero => exact fun _ _ _ _ claimed b => (masses _ _ _ _ claimed b).weaken (by grind [cap])
    | succ n ih =>
      exact fun _ _ _ _ claimed b => (justified _ _ _ _ claimed).1.adds stochastic nonneg ih (by grind) nofun
  obtain ⟨n, large⟩ := exists_nat_ge g
  exact (capped n _ _ _ _ claimed b).weaken (by grind [cap])

/-- Each call adds any multiple of its mass. -/
private theorem Justified.adds_mass (stochastic : ∀ r ∈ R, r.Stochastic) (justified : Justified R strategy claims)
    (k : Nat) : ∀ u exits g h, claims u exits g h → ∀ b, Adds R strategy u exits (k * h) b := by
  induction k with
  | zero => exact fun _ _ _ _ claimed _ => (justified.keeps stochastic claimed).weaken (by simp)
  | succ k ih =>
    intro u exits g h claimed b
    have := (justified _ _ _ _ claimed).2
    exact (justified.adds_steps stochastic Rat.natCast_nonneg ih claimed).weaken (by grind)

/-- A run from the term of a claim takes the claimed steps. -/
theorem Justified.takes (stochastic : ∀ r ∈ R, r.Stochastic) (justified : Justified R strategy claims)
    (claimed : claims u exits g h) : Takes R strategy u g := by
  have adds := justified.adds_steps (b := 0) stochastic Rat.natCast_nonneg (justified.adds_mass stochastic 0) claimed
  exact (adds _ isContext_id fun _ _ => .stop Rat.le_refl).weaken (by grind)

/-- A procedure whose calls have some mass has no bound on its expected number of steps. -/
theorem Slow.unbounded (stochastic : ∀ r ∈ R, r.Stochastic) (justified : Justified R strategy claims)
    (slow : Slow R strategy claims exits mayCall u g h) (positive : 0 < h) : ¬ StepsAtMost R strategy u b := by
  intro most
  obtain ⟨k, large⟩ := exists_nat_ge ((b + 1) / h)
  have scaled := Rat.mul_le_mul_of_nonneg_right large (Rat.le_of_lt positive)
  rw [Rat.div_mul_cancel (Rat.ne_of_gt positive)] at scaled
  have adds := slow.adds (n := 0) (n' := 0) (k := k) (b := 0) stochastic Rat.natCast_nonneg
    (fun _ _ _ _ claimed b => (justified.adds_mass stochastic k _ _ _ _ claimed b).weaken (by grind [cap]))
    (by grind only) fun _ => Rat.le_refl
  have := (adds _ isContext_id fun _ _ => .stop Rat.le_refl).le stochastic most
  grind [cap]

end Surely.SlowWitness
