import Surely.Witnesses.Contexts
import Surely.Witnesses.Stops
/-!
# Procedures that call each other

A procedure rewrites a term for a while and then returns, or runs forever. `Returns claims exits _ s b` derives that
some procedure for `s` has an expected cost of at most `b`, where `exits` says with which terms it may return, and at
which costs. Running forever costs nothing. The derivation may assume the `claims` about other procedures.

`Returns.stops` discharges the claims: if each has a derivation that takes a step before it assumes any, all are true.
The derivations themselves are the promise that `Stops` asks for. They serve as the stack of a run, since
`Returns.inside` pushes the derivation of a claim on that of its caller.
-/
namespace Surely
open Witness

/-- `exits w c` says that a procedure may return with the term `w`, at the cost `c`. A term may have several costs. -/
abbrev Exits := Term → Rat → Prop

/-- A set of claims `claims s exits b`: some procedure for `s` has an expected cost of at most `b`. -/
abbrev Claims := Term → Exits → Rat → Prop

/-- Some procedure for the term has at most this expected cost, if the claims are true. The flag says whether it may
call before its first step. -/
inductive Returns (R : List Rule) (strategy : Strategy) (claims : Claims) (exits : Exits) :
    (mayCall : Bool) → Term → Rat → Prop
  /-- Return at once. -/
  | done {mayCall s b} : 0 ≤ b → exits s b → Returns R strategy claims exits mayCall s b
  /-- Take a step, and go on in each branch. -/
  | step {mayCall s} {m : Step} {bounds : Nat → Rat} : m.Legal R strategy s →
    (∀ j < m.rule.width, Returns R strategy claims exits true (m.rule.result m.σ s m.pos j) (bounds j)) →
    Returns R strategy claims exits mayCall s (m.rule.exp bounds)
  /-- Rewrite a subterm until it is a value, if ever, and then go on. -/
  | evaluate {mayCall C u b} : IsContext C → 0 ≤ b →
    (∀ w, IsValue R strategy w → Returns R strategy claims exits mayCall (C w) b) →
    Returns R strategy claims exits mayCall (C u) b
  /-- Run the procedure of a claim on a subterm. The cost of its result is that of going on from there. -/
  | call {C u after b} : IsContext C → 0 ≤ b → claims u after b →
    (∀ w c, after w c → Returns R strategy claims exits true (C w) c) → Returns R strategy claims exits true (C u) b
  /-- Raise the bound. -/
  | weaken {mayCall s a b} : Returns R strategy claims exits mayCall s a → a ≤ b →
    Returns R strategy claims exits mayCall s b

namespace Returns
variable {R : List Rule} {strategy : Strategy} {claims : Claims} {exits after : Exits} {mayCall : Bool}
  {C : Term → Term} {s u : Term} {b : Rat}

theorem nonneg (stochastic : ∀ r ∈ R, r.Stochastic) (returns : Returns R strategy claims exits mayCall s b) :
    0 ≤ b := by
  induction returns with
  | done nonneg | evaluate _ nonneg | call _ nonneg => exact nonneg
  | step legal _ ih => exact (stochastic _ legal.1).le_exp ih
  | weaken _ le ih => exact Rat.le_trans ih le

/-- Take a step inside a context. -/
theorem step_inside {m : Step} {bounds : Nat → Rat} (context : IsContext C) (legal : m.Legal R strategy u)
    (next : ∀ j < m.rule.width, Returns R strategy claims exits true (C (m.rule.result m.σ u m.pos j)) (bounds j)) :
    Returns R strategy claims exits mayCall (C u) (m.rule.exp bounds) := by
  obtain ⟨p, legal, results⟩ := context.legal legal
  exact .step (m := ⟨p, m.rule, m.σ⟩) legal fun j lt => results j ▸ next j lt

/-- Run one procedure on a subterm, and then another on the whole term. -/
theorem inside (first : Returns R strategy claims after mayCall u b) (context : IsContext C)
    (rest : ∀ w c, after w c → Returns R strategy claims exits true (C w) c) :
    Returns R strategy claims exits true (C u) b := by
  induction first with
  | done _ exit => exact rest _ _ exit
  | step legal _ ih => exact step_inside context legal ih
  | @evaluate _ D _ _ inner nonneg _ ih => exact .evaluate (C := fun w => C (D w)) (context.comp inner) nonneg ih
  | @call D _ _ _ inner nonneg claimed _ ih =>
    exact .call (C := fun w => C (D w)) (context.comp inner) nonneg claimed ih
  | weaken _ le ih => exact ih.weaken le

/-- The promise of a run: a procedure for the whole term, whose return counts as stopping. -/
private abbrev Promise (R : List Rule) (strategy : Strategy) (claims : Claims) : Term → Rat → Prop :=
  Returns R strategy claims (fun _ c => 1 ≤ c) true

/-- In any context, the bound `b` for `u` can be kept if the bounds `after` for what follows can. -/
private def KeptInside (R : List Rule) (strategy : Strategy) (claims : Claims) : Claims := fun u after b =>
  ∀ C, IsContext C → (∀ w c, after w c → Promise R strategy claims (C w) c) →
    (∀ w c, after w c → Keeps R strategy (Promise R strategy claims) (C w) c) →
    Keeps R strategy (Promise R strategy claims) (C u) b

private theorem keeps_of_step {promise : Term → Rat → Prop} {m : Step} {bounds : Nat → Rat} (context : IsContext C)
    (legal : m.Legal R strategy u) (nonneg : 0 ≤ m.rule.exp bounds)
    (next : ∀ j < m.rule.width, promise (C (m.rule.result m.σ u m.pos j)) (bounds j)) :
    Keeps R strategy promise (C u) (m.rule.exp bounds) := by
  obtain ⟨p, legal, results⟩ := context.legal legal
  exact ⟨nonneg, fun _ => ⟨_, bounds, legal, fun j lt => results j ▸ next j lt, Rat.le_refl⟩⟩

/-- A derivation yields a next step, if the claims that it may call at once do. -/
private theorem keptInside (stochastic : ∀ r ∈ R, r.Stochastic)
    (returns : Returns R strategy claims after mayCall u b)
    (calls : mayCall = true → ∀ u after b, claims u after b → KeptInside R strategy claims u after b) :
    KeptInside R strategy claims u after b := by
  intro C context rest kept
  induction returns with
  | done _ exit => exact kept _ _ exit
  | step legal next =>
    exact keeps_of_step context legal ((stochastic _ legal.1).le_exp fun j lt => (next j lt).nonneg stochastic)
      fun j lt => (next j lt).inside context rest
  | @evaluate _ D u b inner nonneg next ih =>
    by_cases value : IsValue R strategy u
    · exact ih u value calls
    · obtain ⟨m, legal⟩ := exists_step_of_not_value value
      have same := (stochastic _ legal.1).exp_const b
      rw [← same]
      exact keeps_of_step (C := fun w => C (D w)) (context.comp inner) legal (same.symm ▸ nonneg) fun _ _ =>
        (evaluate inner nonneg next).inside context rest
  | call inner _ claimed next ih =>
    exact calls rfl _ _ _ claimed _ (context.comp inner) (fun w c exit => (next w c exit).inside context rest)
      fun w c exit => ih w c exit calls
  | weaken _ le ih => exact (ih calls).weaken le

/-- If each claim has a procedure that takes a step before it calls, then the claims may be assumed. -/
theorem stops (stochastic : ∀ r ∈ R, r.Stochastic)
    (justified : ∀ u exits b, claims u exits b → Returns R strategy claims exits false u b)
    (returns : Returns R strategy claims exits true s b) (stopping : ∀ w c, exits w c → 1 ≤ c) :
    Stops R strategy s b := by
  have calls (u after b) (claimed : claims u after b) : KeptInside R strategy claims u after b :=
    (justified u after b claimed).keptInside stochastic nofun
  have nonneg {c : Rat} (large : 1 ≤ c) : 0 ≤ c := Rat.le_trans (by decide) large
  have stop (w : Term) (c : Rat) (large : 1 ≤ c) : Promise R strategy claims w c := .done (nonneg large) large
  refine ⟨Promise R strategy claims, returns.inside isContext_id fun w c exit => stop w c (stopping w c exit), ?_⟩
  exact fun t c promised => promised.keptInside stochastic (fun _ => calls) _ isContext_id stop
    fun _ _ large => ⟨nonneg large, fun small => absurd large (Rat.not_le.2 small)⟩

end Returns
end Surely
