import Surely.Rules.Orders.RuleRemoval
import Surely.Rules.Runtime.Count
import Surely.Rules.Runtime.Degrees
import Surely.Rules.Runtime.ReachableRules
/-!
# The measure `monotone`

The first component of the value of the whole term. Each symbol above a redex is strictly monotone, so a fall of the
redex is one of the term. From all terms, the symbols that no rule has are read as sums.
-/
namespace Surely.Count.Monotone
open Term Calls
variable {I : Interpretation} {P : RuntimeProblem} {s t : Term}

/-- The first component of the root's function has the first component of each argument as a summand. -/
def AtRoot (I : Interpretation) (t : Term) : Prop :=
  ∀ f n, t.root = some (f, n) → ∀ i < n, ∃ m ∈ I.poly f n false 0, 1 ≤ m.1 ∧ m.2 = [(i, 0)]

theorem atRoot_of_test (test : t.root.all fun f => I.isMonotone f.1 f.2) : AtRoot I t := fun f n symbol i lt => by
  rw [symbol] at test
  have summands := (Bool.or_eq_true_iff.1 test).resolve_left (by simp; omega)
  obtain ⟨m, mem, test⟩ := List.any_eq_true.1 (List.all_eq_true.1 summands i (List.mem_range.2 lt))
  exact ⟨m, mem, by simpa [and_comm] using test⟩

/-- If the expected value of a redex falls by 1, so does that of a term whose symbols above it are strictly monotone. -/
theorem put_falls {R : List Rule} {r : Rule} (valid : r.Valid) (isRule : r ∈ R) (weak : I.weak r) {σ : Nat → Term}
    (falls : 1 + r.exp (fun j => I.value false ((r.rhs j).subst σ) 0) ≤ I.value false (r.lhs.subst σ) 0) {p : Pos}
    (good : Throughout (fun u => AtRoot I u ∨ ArgsNormal R u) t) (redex : t.get? p = some (r.lhs.subst σ)) :
    1 + r.exp (fun j => I.value false (t.put p ((r.rhs j).subst σ)) 0) ≤ I.value false t 0 := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    have monotone := good.self.resolve_right fun normal => normal _ (List.cons_ne_nil i p) r isRule σ redex
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 redex
    obtain ⟨m, mem, large, alone⟩ := monotone f ts.length rfl i (List.getElem?_eq_some_iff.1 arg).1
    obtain ⟨before, after, split⟩ := List.append_of_mem mem
    have part (q : Poly) (sub : q ⊆ I.poly f ts.length false 0) :
        r.exp (fun j => q.eval (I.env (ts.modify i (·.put p ((r.rhs j).subst σ))))) ≤ q.eval (I.env ts) := by
      refine Poly.eval_exp_le valid (i := i) (I.env_nonneg ts) (fun j k other => ?_) (fun c => ?_)
        fun m mem => I.multilinear m (sub mem)
      · rw [I.env_modify arg, if_neg other.symm]
      · simpa [I.env_modify arg, I.env_at arg] using I.put_exp valid (I.of_weak weak σ) inside (fun _ => rfl) c
    have before_le := part before (split ▸ List.subset_append_left ..)
    have after_le := part after (split ▸ fun _ mem => List.mem_append_right _ (.tail _ mem))
    have summand := Rat.mul_le_mul_of_nonneg_left (ih (good.get? (p := [i]) (by simp [get?, arg])) inside)
      (I.multilinear m mem).1
    simp only [Term.put, Interpretation.value_app, List.length_modify, split, Poly.eval_append, Poly.eval_cons, alone,
      Monomial.eval, I.env_modify arg, I.env_at arg, if_true, Rat.mul_one, Rule.exp_add, Rule.exp_mul]
    clear part ih monotone falls
    grind only

/-- (3) `[ℓ] ≥ 1 + E[[r]]`, in the first component. -/
def fallsByOne (I : Interpretation) (r : Rule) : Bool :=
  Poly.le ((1, []) :: Poly.exp r fun j => I.form false (r.rhs j) 0) (I.form false r.lhs 0)

/-- The conditions bound the uses of the counted rules by the value of the start term. -/
theorem usesAtMost {counted : Rule → Prop} (accurate : P.Accurate) (isStart : P.start.Contains P.rules s)
    (first : Throughout (fun u => AtRoot I u ∨ ArgsNormal P.rules u) s)
    (monotone : ∀ r ∈ P.liveRules, ∀ j < r.width, Throughout (AtRoot I) (r.rhs j)) (weak : ∀ r ∈ P.liveRules, I.weak r)
    (strict : ∀ r, counted r → fallsByOne I r) : UsesAtMost P.rules P.strategy counted s (I.value false s 0) := by
  refine .of_measure accurate.valid (I.value false · 0)
    (good := fun t => P.Reaches t ∧ Throughout (fun u => AtRoot I u ∨ ArgsNormal P.rules u) t)
    (fun t m ⟨reached, good⟩ legal j branch => ⟨reached.step legal branch, ?_⟩) ⟨.first isStart, first⟩
    (fun t _ => I.value_nonneg t ..) (fun t m ⟨reached, _⟩ legal => ?_) fun t m ⟨reached, good⟩ legal isCounted => ?_
  · refine good.step (accurate.valid _ legal.1) legal branch (fun a p proper good redex => .inl ?_)
      fun q u call symbol => .inl ?_
    · rw [AtRoot, root_put proper]
      exact good.resolve_right fun normal => normal p proper _ legal.1 _ redex
    · rw [AtRoot, root_subst symbol]
      exact monotone _ (accurate.live t m reached legal) j branch q u call
  · exact I.put_exp (accurate.valid _ legal.1) (I.of_weak (weak _ (accurate.live t m reached legal)) m.σ) legal.2.1
      (fun _ => rfl) 0
  · refine put_falls (accurate.valid _ legal.1) legal.1 (weak _ (accurate.live t m reached legal)) ?_ good legal.2.1
    simpa [Poly.eval_cons, Monomial.eval, Poly.eval_exp, I.eval_form] using I.of_le (strict _ isCounted) m.σ

/-- The interpretation that gives the measure. -/
def reading (T : PolyTable) : StartTerms → Interpretation
  | .basic => T.interpretation
  | .all => T.interpretation.completed

theorem dominates_completed (T : PolyTable) (isData : Symbol → Bool) :
    T.Dominates isData True (T.interpretation.completed.value false) := by
  have nonneg := fun t c => T.interpretation.completed.value_nonneg t false c
  refine ⟨nonneg, fun _ _ => by rw [Interpretation.value], fun f ts c _ => ?_⟩
  rw [Interpretation.value_app, env_eq_argumentValues]
  by_cases monotone : T.interpretation.isMonotone f ts.length
  · have same : T.interpretation.completed.poly f ts.length false c = T.interpretation.poly f ts.length false c := by
      simp only [Interpretation.poly, Interpretation.completed, if_pos monotone]
    exact .inl (same ▸ T.eval_interpretation_le (argumentValues_nonneg nonneg ts) ..)
  by_cases first : c = 0 ∧ 0 < T.interpretation.dim
  · obtain ⟨rfl, pos⟩ := first
    have same : T.interpretation.completed.poly f ts.length false 0 = argumentSum ts.length 0 := by
      simp only [Interpretation.poly, Interpretation.completed, if_neg monotone, if_pos pos]
      exact List.filter_eq_self.2 (List.forall_mem_map.2 fun i _ => by simp [Poly.Multilinear]; decide)
    exact .inr ⟨trivial, rfl, by rw [same, eval_argumentSum]; exact Rat.le_refl⟩
  · have none : T.interpretation.completed.poly f ts.length false c = [] := by
      simp only [Interpretation.poly, Interpretation.completed, if_neg monotone]
      cases c <;> simp_all
    exact .inl (none ▸ T.eval_nonneg (argumentValues_nonneg nonneg ts) ..)

/-- The growth of the value of a start term. -/
def growth (T : PolyTable) (P : RuntimeProblem) (degrees : Option (List Nat)) : Except String Growth :=
  match P.start, degrees with
  | .basic, _ => T.growth P degrees false
  | .all, none => .ok (if T.isMultilinear fun _ => true then .exponential else .finite)
  | .all, some degrees => do
    require (T.hasDegrees (fun _ => true) (degrees.getD · 0)) "a component grows faster than its degree allows"
    return .polynomial (max 1 (degrees.getD 0 0))

theorem growth_sound {T : PolyTable} {degrees g} (accurate : P.Accurate) (accepted : growth T P degrees = .ok g) :
    g.Bounds (P.start.Contains P.rules) ((reading T P.start).value false · 0) := by
  have whole {g v} (grows : ComponentGrows g (MadeOf fun _ => true) v 0) (domain) : g.Bounds domain (v · 0) :=
    have ⟨_, envelope, bound⟩ := grows
    (envelope.bounds _).of_le fun s _ => bound s s (fun _ u _ => by simp) (Nat.le_refl _)
  have dominates := dominates_completed T fun _ => true
  unfold growth at accepted
  split at accepted
  · next basic =>
    obtain rfl | ⟨b, envelope, bound⟩ := PolyTable.growth_sound accurate.valid (T.dominates _) accepted
    · exact trivial
    refine (envelope.bounds _).of_le fun s isStart => ?_
    have defined : HasDefinedRoot P.rules s := (basic ▸ isStart : StartTerms.basic.Contains P.rules s).1
    obtain ⟨_, _, f, _, ts, -, rfl, -⟩ := id defined
    rw [basic]
    exact Rat.le_trans (T.value_le false f ts 0) (bound _ [] f ts isStart (get?_nil _) defined)
  · next all =>
    obtain rfl := Except.ok.inj accepted
    rw [all]
    split
    · next test => exact whole (componentGrows_exponential dominates test 0) _
    · exact trivial
  · next degrees all =>
    read_conditions at accepted
    obtain ⟨test, rfl⟩ := accepted
    rw [all]
    exact whole (componentGrows_of_lower dominates test
      (fun c lower => componentGrows_of_degrees dominates test (fun _ => Nat.zero_lt_of_lt lower) c)
      (Nat.le_max_right ..) fun _ _ => by omega) _

/-- Tests the measure, and gives its growth. -/
def check (T : PolyTable) (P : RuntimeProblem) (claim : Claim) : Except String Growth := do
  let I := reading T P.start
  let isMonotone (t : Term) := t.everywhere (·.root.all fun f => T.interpretation.isMonotone f.1 f.2)
  require claim.callers.isEmpty "only a bounded measure may have callers"
  require (0 < T.dim) "the dimension is 0"
  T.requireDegrees claim.degrees
  requireAll P.live fun (id, r) => do
    require (isMonotone r.lhs && (List.range r.width).all (isMonotone <| r.rhs ·))
      s!"a symbol of rule {id} is not strictly monotone"
    require (I.weak r) s!"the value of rule {id} may rise in expectation"
    require (!claim.rules.contains id || fallsByOne I r) s!"the value of rule {id} does not fall by 1"
  growth T P claim.degrees

/-- The counted rules have the class of a monotone measure. -/
theorem check_sound {T claim g} (accurate : P.Accurate) (accepted : check T P claim = .ok g) :
    HasClass P.rules P.strategy P.start (P.Numbered claim.rules) g := by
  simp only [check] at accepted
  read_conditions at accepted
  obtain ⟨-, pos, _, -, tested, grows⟩ := accepted
  have completed (u : Term) : AtRoot T.interpretation.completed u := fun f n _ =>
    T.interpretation.completed_monotone (of_decide_eq_true pos) f n
  refine ⟨_, growth_sound accurate grows, fun s isStart => usesAtMost accurate isStart (fun p u subterm => ?_)
    (List.forall_mem_map.2 fun entry mem j branch q u subterm => ?_)
    (List.forall_mem_map.2 fun entry mem => (tested entry mem).2.1)
    fun r ⟨id, counted, mem⟩ => by simpa [counted] using (tested _ mem).2.2⟩
  · cases start : P.start with
    | all => exact .inl (completed u)
    | basic => exact .inr (argsNormal_of_basic accurate.valid (start ▸ isStart) p u subterm)
  · cases P.start with
    | all => exact completed u
    | basic =>
      have test := List.all_eq_true.1 (Bool.and_eq_true_iff.1 (tested entry mem).1).2 j (List.mem_range.2 branch)
      exact atRoot_of_test (of_everywhere test subterm)

/-- The kind `monotone`. -/
def kind : Kind :=
  ("monotone", do return ⟨check (← Decode.field "interpretation" PolyTable.decodeMultilinear), check_sound⟩)

end Surely.Count.Monotone
