import Surely.Rules.Runtime.Sums.Worth
/-!
# The sum over the calls bounds the counted steps

The measure of a term adds up the worth of its subterms. Only normal forms are copied, and they are worth nothing. So a
step lowers the expected measure by what it costs, given a credit for each step of a caller.
-/
namespace Surely.Sums
open Term Calls Classical
variable {P : RuntimeProblem} {Q : Problem} {strict : Adp → Prop} {counted callers : Rule → Prop}

/-- The steps of the goal are steps of the ADP problem, and copy only normal forms. -/
structure Follows (P : RuntimeProblem) (Q : Problem) (strict : Adp → Prop) (counted : Rule → Prop) : Prop where
  /-- The records of the goal are true. -/
  accurate : P.Accurate
  /-- The calls are followed. -/
  followed : P.followed
  /-- The strategy is the same. -/
  strategy : Q.strategy = P.strategy
  /-- Each live rule has a true ADP, which is strict if the rule is counted. -/
  adp : ∀ r ∈ P.liveRules, ∃ α ∈ Q.adps, α.rule = r ∧ α.IsLive P ∧ α.flag ∧ (counted r → strict α)

namespace Account
variable (A : Account P Q strict callers) {s : Term}

/-- A run reaches the term, and each subterm is covered. -/
def Solvent (s : Term) : Prop := P.Reaches s ∧ Throughout A.Covers s

include A in
private theorem exists_use (follows : Follows P Q strict counted) {m : Step} (reached : P.Reaches s)
    (legal : m.Legal P.rules P.strategy s) :
    ∃ u : Use, m = ⟨m.pos, u.rule, u.σ⟩ ∧ Q.Allows u ∧ u.IsLive P ∧ u.flag ∧ (counted u.rule → strict u.toAdp) := by
  obtain ⟨α, mem, rule, live, flag, isStrict⟩ := follows.adp _ (follows.accurate.live s m reached legal)
  refine ⟨⟨α, m.σ⟩, by simp only [rule], ⟨mem, Strategy.argsNormal_iff.2 fun innermost p proper r own => ?_⟩, live,
    flag, rule ▸ isStrict⟩
  simpa only [Use.redex, rule] using legal.2.2 (follows.strategy ▸ innermost) p proper r (A.annotates.sub own)

theorem solvent_invariant (follows : Follows P Q strict counted) : IsInvariant P.rules P.strategy A.Solvent := by
  intro s m ⟨reached, covered⟩ legal j branch
  refine ⟨reached.step legal branch, ?_⟩
  obtain ⟨u, same, allows, live, flag, -⟩ := A.exists_use follows reached legal
  rw [same] at legal branch ⊢
  refine covered.step (follows.accurate.valid _ legal.1) legal branch
    (fun t p below covers redex => A.covers_put live ⟨allows, flag, below, redex⟩ covers branch)
    fun q t call symbol => ?_
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts => exact A.covers_call allows live branch call

/-- Each step lowers the expected measure by its cost, if the credit is enough for the calls of each caller. -/
theorem measure_falls (follows : Follows P Q strict counted) {credit : Rat}
    (enough : ∀ r ∈ P.rules, ∀ j < r.width, (r.rhs j).length * A.bound ≤ credit) {m : Step} (solvent : A.Solvent s)
    (legal : m.Legal P.rules P.strategy s) :
    charge counted m.rule - credit * charge callers m.rule + m.rule.exp (fun j => subtermSum A.worth (m.result s j)) ≤
      subtermSum A.worth s := by
  obtain ⟨reached, covered⟩ := solvent
  obtain ⟨u, same, allows, live, flag, isStrict⟩ := A.exists_use follows reached legal
  rw [same] at legal ⊢
  have valid : u.rule.Valid := follows.accurate.valid _ legal.1
  have around := subtermSum_put (out := u.out) (l := u.redex) valid legal.2.1 fun q t outer p below redex =>
    A.worth_put valid live ⟨allows, flag, below, redex⟩ (covered q t outer)
  let held := total (fun x => subtermSum A.worth (u.σ x)) u.rule.lhs.vars
  have before : A.worth u.redex + held ≤ subtermSum A.worth u.redex := by
    rw [Use.redex, subtermSum_instance]
    refine Rat.add_le_add_right.2 (Rat.le_trans ?_ (le_subtermSum (atSymbol_nonneg A.worth_nonneg _) _))
    cases lhs : u.rule.lhs with
    | var x => exact absurd (by rw [lhs, root]) valid.root
    | app f ts => exact Rat.le_refl
  have after (j : Nat) (branch : j < u.rule.width) :
      subtermSum A.worth (u.out j) ≤ u.sharpSum A.value j + credit * charge callers u.rule + held := by
    rw [Use.out, subtermSum_instance]
    refine Rat.le_trans (Rat.add_le_add_right.2 ?_) (Rat.add_le_add_left.2 ?_)
    · by_cases caller : callers u.rule
      · have := Rat.le_trans (A.calls_le_length caller _) (enough u.rule legal.1 j branch)
        have := A.sharpSum_nonneg u j
        rw [charge_of_counted caller]
        grind only
      · rw [charge_of_not_counted caller, Rat.mul_zero, Rat.add_zero]
        exact A.calls_le_sharpSum allows live caller branch
    · refine total_le_of_count (fun _ => subtermSum_nonneg A.worth_nonneg _) fun x copied => ?_
      have normal := follows.accurate.followed follows.followed s _ reached legal j branch x copied
      exact subtermSum_eq_zero fun _ _ found => A.worth_of_idle (A.annotates.normal _ (normal.get? found))
  have mean := valid.exp_mono after
  have paid := A.worth_pays valid allows live isStrict (covered _ _ legal.2.1)
  simp only [Rule.exp_add, valid.exp_const] at mean
  clear after covered enough
  simp only [Use.out] at around mean
  grind only

private theorem exists_credit (R : List Rule) (bound : Rat) :
    ∃ credit, 0 ≤ credit ∧ ∀ r ∈ R, ∀ j < r.width, (r.rhs j).length * bound ≤ credit := by
  let need (r : Rule) (j : Nat) : Rat := max 0 ((r.rhs j).length * bound)
  have nonneg (r : Rule) (j : Nat) : 0 ≤ need r j := by grind
  have sums (r : Rule) : 0 ≤ sum r.width (need r) := sum_nonneg fun j _ => nonneg r j
  refine ⟨total (fun r => sum r.width (need r)) R, total_nonneg sums, fun r mem j branch => ?_⟩
  have own := total_gap (f := fun _ => 0) (d := sum r.width (need r)) sums mem (by simp [Rat.zero_add])
  rw [total_zero fun _ _ => rfl, Rat.zero_add] at own
  exact Rat.le_trans (by grind) (Rat.le_trans (le_sum (fun j _ => nonneg r j) branch) own)

/-- The counted rules have the class of the measure of the start terms, or that of the callers. -/
theorem hasClass (follows : Follows P Q strict counted) {g ofCallers : Growth}
    (known : HasClass P.rules P.strategy P.start callers ofCallers)
    (covered : ∀ s, P.start.Contains P.rules s → A.Covers s) (bounds : g.Bounds (P.start.Contains P.rules) A.worth) :
    HasClass P.rules P.strategy P.start counted (max (P.callsAtStart.times g) ofCallers) := by
  obtain ⟨credit, nonneg, enough⟩ := exists_credit P.rules A.bound
  obtain ⟨f, grows, uses⟩ := known
  have measure : (P.callsAtStart.times g).Bounds (P.start.Contains P.rules) (subtermSum A.worth) := by
    unfold RuntimeProblem.callsAtStart
    cases start : P.start <;> rw [start] at bounds
    · exact bounds_subtermSum bounds
    · rw [if_pos rfl, show (Growth.polynomial 0).times g = g by cases g <;> first | rfl | simp [Growth.times]]
      exact bounds.of_le fun s basic => Std.le_of_eq <| subtermSum_eq_root fun p t proper found =>
        A.worth_of_idle (A.annotates.undefined t (basic.2 p t proper found))
  refine ⟨_, (measure.mono (Growth.le_max_left ..)).add ((grows.scale nonneg).mono (Growth.le_max_right ..)),
    fun s isStart => .of_credit ?_ (uses s isStart) nonneg⟩
  refine CostAtMost.of_measure follows.accurate.valid _ (A.solvent_invariant follows)
    ⟨.first isStart, fun p t found => ?_⟩ (fun t _ => subtermSum_nonneg A.worth_nonneg t)
    fun t m => A.measure_falls follows enough
  cases start : P.start <;> rw [start] at covered isStart
  · exact covered t trivial
  · by_cases atRoot : p = []
    · exact covered t (by simp_all)
    · exact .inl (A.annotates.undefined t (isStart.2 p t atRoot found))

end Account

variable {v : Term → Rat} {good idle : Term → Prop}

/-- A bounded measure charges its bound to each call of the start term, and to each call that a caller makes. -/
theorem hasClass_of_bounded (follows : Follows P Q strict counted) (annotates : Annotates P Q strict callers idle)
    (pays : Pays Q strict v good) (bounded : ∃ bound, ∀ t, v t ≤ bound) {ofCallers : Growth}
    (known : HasClass P.rules P.strategy P.start callers ofCallers) :
    HasClass P.rules P.strategy P.start counted (max P.callsAtStart ofCallers) := by
  obtain ⟨bound, bounded⟩ := bounded
  obtain ⟨_, _, ranking⟩ := pays.ranking
  let A : Account P Q strict callers :=
    ⟨v, good, idle, bound, Rat.le_trans (ranking.nonneg (var 0)) (bounded _), pays, annotates, fun _ _ => bounded⟩
  exact A.hasClass (g := .polynomial 0) follows known (fun _ _ => .inr (.inr bounded))
    ((Growth.Bounds.const bound).of_le fun s _ => A.worth_le_bound bounded s)

/-- Any other measure has no callers, and from all terms each term must be good. -/
theorem hasClass_of_growth (follows : Follows P Q strict counted) (annotates : Annotates P Q strict callers idle)
    (pays : Pays Q strict v good) (none : ∀ r, ¬ callers r) (nested : P.start = .all → ∀ t, good t) {g : Growth}
    (bounds : g.Bounds (fun s => P.start.Contains P.rules s ∧ HasDefinedRoot P.rules s) v) :
    HasClass P.rules P.strategy P.start counted (P.callsAtStart.times g) := by
  let A : Account P Q strict callers :=
    ⟨v, good, idle, 0, Rat.le_refl, pays, annotates, fun r caller => absurd caller (none r)⟩
  have behaves (s : Term) (isStart : P.start.Contains P.rules s) : A.Behaves s := by
    cases start : P.start
    · exact .inl (nested start s)
    have basic : StartTerms.basic.Contains P.rules s := start ▸ isStart
    exact .inr fun p proper r mem σ found =>
      basic.2 p _ proper found (hasDefinedRoot_redex (follows.accurate.valid r mem) mem σ)
  have le {b : Nat} (s : Term) (isStart : P.start.Contains P.rules s) (le : HasDefinedRoot P.rules s → v s ≤ b) :
      A.worth s ≤ b := by
    by_cases call : HasDefinedRoot P.rules s
    · exact Rat.le_trans (A.worth_le_value (behaves s isStart)) (le call)
    · exact A.worth_of_idle (annotates.undefined s call) ▸ Rat.natCast_nonneg
  refine (A.hasClass (g := g) (ofCallers := P.callsAtStart.times g) follows
    ⟨_, .const 0, fun _ _ => .none follows.accurate.valid none⟩ (fun s isStart => .inr (.inl (behaves s isStart)))
    ?_).weaken (Growth.max_le (Growth.le_refl _) (Growth.le_refl _))
  cases g with
  | polynomial | exponential =>
    exact bounds.imp fun _ bound s isStart => le s isStart fun call => bound s ⟨isStart, call⟩
  | finite | infinite => trivial

end Surely.Sums
