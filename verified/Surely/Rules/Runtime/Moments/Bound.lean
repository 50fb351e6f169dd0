import Surely.Rules.Runtime.Moments.Tests
/-!
# The bound that the costs give

Each call that may fire has a covered cost, so no step below it raises that in expectation. With restarts, a call on
the way to one costs no more than the start term.
-/
namespace Surely.Count.Moments
open Term Calls Powers RuntimeProblem
variable {M : Moments} {P : RuntimeProblem} {usable : Symbol → Bool} {T : Nat → Bool} {s t : Term} {m : Step} {j : Nat}

/-- What each use of the measure needs. `T` tests for the rules that lead to a counted one. -/
structure Setting (M : Moments) (P : RuntimeProblem) (usable : Symbol → Bool) (T : Nat → Bool) : Prop where
  /-- The records of the goal are true. -/
  accurate : P.Accurate
  /-- The calls are followed. -/
  followed : P.followed
  /-- The strategy is innermost. -/
  innermost : P.strategy = .innermost
  /-- The live rules meet (2) and (3). -/
  keeps : ∀ r ∈ P.liveRules, M.keepsMoments usable r
  /-- The costs of the annotated calls are covered. -/
  calls : ∀ r ∈ P.liveRules, ∀ j < r.width, ∀ t ∈ P.graph.calls T r j, M.isCostCovered usable t
  /-- So are those in a start term. -/
  first : ∀ s, P.start.Contains P.rules s → Throughout (M.CostCovered P.rules usable) s

namespace Setting

theorem keeps_step (setting : Setting M P usable T) (reached : P.Reaches s) (legal : m.Legal P.rules P.strategy s) :
    M.Keeps P.rules usable m.rule (m.rule.lhs.subst m.σ) fun j => (m.rule.rhs j).subst m.σ :=
  keeps_of_test (setting.keeps _ (setting.accurate.live s m reached legal)) (setting.accurate.valid _ legal.1) legal.1
    (legal.2.2 setting.innermost)

/-- Each call that may fire has a covered cost. -/
theorem covered (setting : Setting M P usable T) (reached : P.Reaches s) :
    Throughout (fun u => P.MayFire T u → M.CostCovered P.rules usable u) s := by
  induction reached with
  | first isStart => exact fun p u subterm _ => setting.first _ isStart p u subterm
  | @step s m j reached legal branch ih =>
    have valid := setting.accurate.valid _ legal.1
    have live := setting.accurate.live s m reached legal
    refine ih.step valid legal branch (fun a p proper before redex fires => ?_) fun q t call symbol fires => ?_
    · exact ((setting.keeps_step reached legal).cost valid (not_normal_redex legal.1 _) proper redex
        (before (fires.of_put legal live branch proper redex))).2 j branch
    · exact costCovered_of_test
        (setting.calls _ live j branch t (fires.mem_calls setting.accurate legal branch call symbol))
        (holdsNormal_branch valid (legal.2.2 setting.innermost) branch call)

/-- No step raises the expected cost of a call above it. -/
theorem spares (setting : Setting M P usable T) (reached : P.Reaches s) (legal : m.Legal P.rules P.strategy s) :
    Throughout (SparesAbove P T (M.cost P.rules) m) s := fun q a subterm fires _ proper redex =>
  ((setting.keeps_step reached legal).cost (setting.accurate.valid _ legal.1) (not_normal_redex legal.1 _) proper redex
    (setting.covered reached q a subterm fires)).1

theorem call_le_form (setting : Setting M P usable T) (legal : m.Legal P.rules P.strategy s) (branch : j < m.rule.width)
    (call : t ∈ P.graph.calls T m.rule j) : M.cost P.rules (t.subst m.σ) ≤ (M.costForm t).eval (M.sizes m.σ) := by
  obtain ⟨mem, leads⟩ := List.mem_filter.1 call
  obtain ⟨q, subterm⟩ := CallGraph.mem_subterms.1 mem
  have isCall : P.graph.roots.contains t.root := Decidable.byContradiction fun other => by
    simp [CallGraph.leadsTo, CallGraph.reached, other] at leads
  exact M.cost_le_form
    (holdsNormal_branch (setting.accurate.valid _ legal.1) (legal.2.2 setting.innermost) branch subterm)
    (hasDefinedRoot_iff.1 ((contains_root_iff setting.accurate.valid).1 isCall)).1

theorem eval_redex (setting : Setting M P usable T) (legal : m.Legal P.rules P.strategy s) :
    (M.redexCost m.rule.lhs).eval (M.sizes m.σ) = M.cost P.rules (m.rule.lhs.subst m.σ) :=
  M.eval_redexCost (legal.2.2 setting.innermost) (setting.accurate.valid _ legal.1).root

end Setting

/-- (1) The cost of the left side pays `price`, and for the expected cost of the calls. -/
def pays (M : Moments) (G : CallGraph) (T : Nat → Bool) (price : Rat) (r : Rule) : Bool :=
  Poly.le ((price, []) :: Poly.exp r fun j => (G.calls T r j).flatMap M.costForm) (M.redexCost r.lhs)

theorem Setting.of_pays {price : Rat} (setting : Setting M P usable T) (legal : m.Legal P.rules P.strategy s)
    (test : M.pays P.graph T price m.rule) :
    price + m.rule.exp (made P T (M.cost P.rules) m) ≤ M.cost P.rules (m.rule.lhs.subst m.σ) := by
  have le := M.of_le test m.σ
  simp only [setting.eval_redex legal, Poly.eval_cons, Monomial.eval, Rat.mul_one, Poly.eval_exp,
    Poly.eval_flatMap] at le
  exact Rat.le_trans (Rat.add_le_add_left.2 ((setting.accurate.valid _ legal.1).exp_mono fun j branch =>
    total_mono fun t call => setting.call_le_form legal branch call)) le

/-! ## Restarts -/

/-- (6) No call of the rule costs more than its left side. -/
def callsCostLess (M : Moments) (G : CallGraph) (T : Nat → Bool) (r : Rule) : Bool :=
  (List.range r.width).all fun j => (G.calls T r j).all fun t => (M.costForm t).le (M.redexCost r.lhs)

/-- A rule with a call that may reach the set is in the set. -/
def IsClosed (P : RuntimeProblem) (T : Nat → Bool) : Prop :=
  ∀ entry ∈ P.live, ∀ j < entry.2.width, ∀ t ∈ P.graph.calls T entry.2 j, T entry.1

/-- The conditions on restarts. `before` tests for the rules that lead to one. -/
structure Restarts (M : Moments) (P : RuntimeProblem) (T before : Nat → Bool) : Prop where
  /-- No symbol is random. -/
  sure : ∀ f : Symbol, M.random[f]? = none
  /-- The set is closed. -/
  closed : IsClosed P before
  /-- Its rules meet (6). -/
  cheaper : ∀ entry ∈ P.live, before entry.1 → M.callsCostLess P.graph T entry.2

/-- Each call that may fire on the way to a restart, and on to a counted rule, costs at most `B`. -/
def Capped (M : Moments) (P : RuntimeProblem) (T before : Nat → Bool) (B : Rat) : Term → Prop :=
  Throughout fun u => P.MayFire T u → P.MayFire before u → M.cost P.rules u ≤ B

variable {before : Nat → Bool} {B : Rat}

theorem Capped.call {id : Nat} (capped : Capped M P T before B s) (setting : Setting M P usable T)
    (closed : IsClosed P T) (restarts : Restarts M P T before) (legal : m.Legal P.rules P.strategy s)
    (mem : (id, m.rule) ∈ P.live) (early : before id) (branch : j < m.rule.width)
    (call : t ∈ P.graph.calls T m.rule j) : M.cost P.rules (t.subst m.σ) ≤ B := by
  have test := List.all_eq_true.1 (List.all_eq_true.1 (restarts.cheaper _ mem early) j (List.mem_range.2 branch)) t call
  refine Rat.le_trans (setting.call_le_form legal branch call) (Rat.le_trans (M.of_le test m.σ) ?_)
  rw [setting.eval_redex legal]
  exact capped _ _ legal.2.1 (mayFire_redex legal mem (closed _ mem j branch t call)) (mayFire_redex legal mem early)

theorem Capped.step (capped : Capped M P T before B s) (setting : Setting M P usable T) (closed : IsClosed P T)
    (restarts : Restarts M P T before) (reached : P.Reaches s) (legal : m.Legal P.rules P.strategy s)
    (branch : j < m.rule.width) : Capped M P T before B (m.result s j) := by
  have valid := setting.accurate.valid _ legal.1
  have live := setting.accurate.live s m reached legal
  have both : Throughout (fun u => P.MayFire T u → P.MayFire before u →
      M.CostCovered P.rules usable u ∧ M.cost P.rules u ≤ B) s :=
    fun p u subterm fires early => ⟨setting.covered reached p u subterm fires, capped p u subterm fires early⟩
  have surely : M.Keeps P.rules usable m.rule (m.rule.lhs.subst m.σ) fun _ => (m.rule.rhs j).subst m.σ :=
    fun k covered => by
      obtain ⟨le, stays⟩ := keeps_surely (setting.keeps _ live) valid legal.1 (legal.2.2 setting.innermost)
        (fun f _ => restarts.sure f) covered branch
      exact ⟨by rwa [valid.exp_const], fun _ _ => stays⟩
  refine fun p u subterm fires early => (both.step valid legal branch (fun a p proper old redex fires early => ?_)
    (fun q t call symbol fires early => ?_) p u subterm fires early).2
  · obtain ⟨covered, small⟩ :=
      old (fires.of_put legal live branch proper redex) (early.of_put legal live branch proper redex)
    obtain ⟨le, stays⟩ := surely.cost valid (not_normal_redex legal.1 _) proper redex covered
    rw [valid.exp_const] at le
    exact ⟨stays j branch, Rat.le_trans le small⟩
  · have isCall := fires.mem_calls setting.accurate legal branch call symbol
    refine ⟨costCovered_of_test (setting.calls _ live j branch t isCall)
      (holdsNormal_branch valid (legal.2.2 setting.innermost) branch call), ?_⟩
    obtain ⟨⟨id, _⟩, mem, rfl⟩ := List.mem_map.1 live
    exact capped.call setting closed restarts legal mem
      (restarts.closed _ mem j branch t (early.mem_calls setting.accurate legal branch call symbol)) branch isCall

theorem capped_by_sum (s : Term) : Capped M P T before (callSum P T (M.cost P.rules) s) s := by
  intro p u subterm fires _
  obtain ⟨left, right, split⟩ := List.append_of_mem (CallGraph.mem_subterms.2 ⟨p, subterm⟩)
  have nonneg (l : List Term) := total_nonneg (l := l) (due_nonneg (P := P) (T := T) (M.cost_nonneg (R := P.rules)))
  have := nonneg left
  have := nonneg right
  rw [callSum, subtermSum, split, total_append, total, due, if_pos fires]
  grind only

/-! ## The bound -/

/-- The counted rules are used at most as often as the costs say, with a credit for each restart. -/
theorem Setting.costAtMost {counted restarts : List Nat} {C : Nat} (setting : Setting M P usable T)
    (closed : IsClosed P T) (starts : ∀ id ∈ counted, T id)
    (conditions : ∀ id ∈ restarts, before id ∧ Restarts M P T before)
    (most : ∀ r ∈ P.liveRules, ∀ j < r.width, (P.graph.calls T r j).length ≤ C)
    (strict : ∀ entry ∈ P.live, entry.1 ∈ counted → M.pays P.graph T 1 entry.2)
    (weak : ∀ entry ∈ P.live, T entry.1 → entry.1 ∉ counted → entry.1 ∉ restarts → M.pays P.graph T 0 entry.2)
    (isStart : P.start.Contains P.rules s) :
    CostAtMost P.rules P.strategy
      (fun r => charge (P.Numbered counted) r - C * callSum P T (M.cost P.rules) s * charge (P.Numbered restarts) r) s
      (callSum P T (M.cost P.rules) s) := by
  have first := capped_by_sum (M := M) (P := P) (T := T) (before := before) s
  have nonneg := callSum_nonneg (P := P) (T := T) (M.cost_nonneg (R := P.rules)) s
  refine .of_measure setting.accurate.valid (callSum P T (M.cost P.rules))
    (good := fun t => P.Reaches t ∧ (Restarts M P T before → Capped M P T before (callSum P T (M.cost P.rules) s) t))
    (fun t m ⟨reached, capped⟩ legal j branch =>
      ⟨reached.step legal branch, fun met => (capped met).step setting closed met reached legal branch⟩)
    ⟨.first isStart, fun _ => first⟩ (fun t _ => callSum_nonneg M.cost_nonneg t) fun t m ⟨reached, capped⟩ legal => ?_
  generalize callSum P T (M.cost P.rules) s = B at nonneg capped
  have valid := setting.accurate.valid _ legal.1
  have live := setting.accurate.live t m reached legal
  have step := callSum_step setting.accurate setting.followed M.cost_nonneg reached legal (setting.spares reached legal)
  have credit := Rat.mul_nonneg (Rat.mul_nonneg (Rat.natCast_nonneg (a := C)) nonneg)
    (charge_nonneg (P.Numbered restarts) m.rule)
  have own := due_nonneg (P := P) (T := T) (M.cost_nonneg (R := P.rules)) (m.rule.lhs.subst m.σ)
  suffices charge (P.Numbered counted) m.rule + m.rule.exp (made P T (M.cost P.rules) m) ≤
      due P T (M.cost P.rules) (m.rule.lhs.subst m.σ) + C * B * charge (P.Numbered restarts) m.rule by
    clear capped first conditions most strict weak
    grind only
  have paid {id price} (mem : (id, m.rule) ∈ P.live) (leads : T id) (test : M.pays P.graph T price m.rule) :
      price + m.rule.exp (made P T (M.cost P.rules) m) ≤
        due P T (M.cost P.rules) (m.rule.lhs.subst m.σ) + C * B * charge (P.Numbered restarts) m.rule := by
    rw [due, if_pos (mayFire_redex legal mem leads)]
    exact Rat.le_trans (setting.of_pays legal test) (by simpa [Rat.add_zero] using Rat.add_le_add_left.2 credit)
  by_cases isCounted : P.Numbered counted m.rule
  · rw [charge_of_counted isCounted]
    obtain ⟨id, listed, mem⟩ := isCounted
    exact paid mem (starts id listed) (strict _ mem listed)
  rw [charge_of_not_counted isCounted]
  by_cases isRestart : P.Numbered restarts m.rule
  · rw [charge_of_counted isRestart, Rat.mul_one]
    obtain ⟨id, listed, mem⟩ := isRestart
    obtain ⟨early, met⟩ := conditions id listed
    refine Rat.le_trans (Rat.add_le_add_left.2 ?_) (Rat.add_le_add_right.2 own)
    refine valid.exp_const (C * B) ▸ valid.exp_mono fun j branch => Rat.le_trans
      (total_mono fun t call => (capped met).call setting closed met legal mem early branch call) ?_
    rw [total_const]
    exact Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 (most _ live j branch)) nonneg
  obtain ⟨⟨id, _⟩, mem, rfl⟩ := List.mem_map.1 live
  by_cases leads : T id
  · exact paid mem leads (weak _ mem leads (fun listed => isCounted ⟨id, listed, mem⟩)
      fun listed => isRestart ⟨id, listed, mem⟩)
  · refine Rat.le_trans (Rat.add_le_add_left.2 (Rat.le_trans ?_ credit)) (Rat.add_le_add_right.2 own)
    refine valid.exp_const 0 ▸ valid.exp_mono fun j branch => ?_
    rw [made, total_zero fun t call => absurd (closed _ mem j branch t call) leads]
    exact Rat.le_refl

end Surely.Count.Moments
