import Surely.Estimates.Problems
import Surely.Estimates.Usable
import Surely.Rules.Orders.ReductionPair
/-!
# The rule `filtered_reduction_pair`

The reduction pair processor for innermost rewriting, which compares the values of `ℓ` and `r` only for the ADPs that
are usable through regarded arguments. A symbol *regards* each argument that a monomial of its function names.

The first component is a `Problem.Ranking` on the terms whose regarded arguments are confined to the usable ADPs. In
such a term a step is with a usable ADP, or is in an argument that some function above it does not regard, and then it
changes no value.
-/
namespace Surely
namespace Interpretation
variable (I : Interpretation)

/-- The arguments that the function of a symbol, annotated or not, names. -/
def regards (annotated : Bool) : Regards := fun (f, arity) i =>
  (I.function f arity annotated).any fun component => component.any fun (_, factors) => factors.any (·.1 == i)

/-- A change of one argument keeps the value, if that argument is not regarded or keeps its own value. -/
theorem value_modify {annotated : Bool} {f : String} {ts : List Term} {i : Nat} {s : Term}
    {change : Term → Term} (argument : ts[i]? = some s)
    (same : I.regards annotated (f, ts.length) i → I.value false (change s) = I.value false s) :
    I.value annotated (.app f (ts.modify i change)) = I.value annotated (.app f ts) := funext fun c => by
  rw [value_app, value_app, List.length_modify]
  refine total_congr fun (coefficient, factors) summand => congrArg (coefficient * ·) ?_
  have agree : ∀ factor ∈ factors, I.env (ts.modify i change) factor.1 = I.env ts factor.1 := fun factor named => by
    rw [I.env_modify argument]
    split
    case isFalse => rfl
    next here =>
    obtain ⟨component, found, summand⟩ : ∃ p ∈ I.function f ts.length annotated, (coefficient, factors) ∈ p := by
      have listed := (List.mem_filter.1 (List.mem_ite_nil_right.1 summand).2).1
      cases found : (I.function f ts.length annotated)[c]? <;> simp only [List.getD_eq_getElem?_getD, found] at listed
      · contradiction
      · exact ⟨_, List.mem_of_getElem? found, listed⟩
    rw [← here, I.env_at argument]
    refine same ?_
    simp only [regards, List.any_eq_true, beq_iff_eq]
    exact ⟨_, found, _, summand, _, named, here.symm⟩
  clear summand
  induction factors with
  | nil => rfl
  | cons factor factors ih =>
    rw [List.forall_mem_cons] at agree
    simp only [Monomial.eval, agree.1, ih agree.2]

/-- In a term with confined arguments, a step with a rule outside `U` changes no value. -/
theorem value_put_of_unusable {W : Estimator} {U : List (Nat × Rule)} {entry : Nat × Rule} {σ : Nat → Term} {t : Term}
    {p : Pos} {annotated : Bool} (valid : W.Valid) (isRule : entry ∈ W.rules)
    (normal : ArgsNormal W.reduction.normal (entry.2.lhs.subst σ))
    (confined : W.ArgsConfined U (I.regards annotated) (I.regards false) t) (below : p ≠ [])
    (redex : t.get? p = some (entry.2.lhs.subst σ)) (unusable : entry ∉ U) (w : Term) :
    I.value annotated (t.put p w) = I.value annotated t := by
  induction p generalizing t annotated with
  | nil => contradiction
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, argument, inside⟩ := Term.get?_cons.1 redex
    rw [Term.put]
    refine I.value_modify argument fun regarded => ?_
    have confined := confined f ts i s rfl argument regarded
    refine ih (Estimator.Confined.args confined) (fun atRoot => unusable ?_) inside
    obtain rfl : s = entry.2.lhs.subst σ := by simpa [atRoot] using inside
    exact Estimator.Confined.mem valid isRule confined normal

/-- The true ADPs whose steps can change the value of an annotated term. -/
def usableAdps (P : Problem) : List (Nat × Rule) :=
  P.estimator.usableBelow .byUnification (I.regards true) (I.regards false) (P.adps.flatMap Adp.markedPairs)

/-- The invariant of annotated terms: the next step at each visible position is with a usable ADP. -/
abbrev Confined (P : Problem) : Term → Prop :=
  P.estimator.ArgsConfined (I.usableAdps P) (I.regards true) (I.regards false)

variable {I} {P : Problem}

/-- An a-step creates annotations at confined terms only. -/
theorem confined_created (innermost : P.strategy = .innermost) (valid : ∀ r ∈ P.rules, r.Valid) {u : Use} {j : Nat}
    {q : Pos} {t : Term} (allows : P.Allows u) (weak : I.sumIsWeak u.toAdp) (branch : j < u.rule.width)
    (marked : (j, q) ∈ u.marks) (found : (u.out j).get? q = some t) : I.Confined P t := by
  simp only [sumIsWeak, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff, List.ne_nil_of_mem marked, false_or]
    at weak
  obtain ⟨_, symbol⟩ := Option.isSome_iff_exists.1 (List.all_eq_true.1 weak.1 _ marked)
  obtain ⟨call, pattern, -⟩ := Option.bind_eq_some_iff.1 symbol
  obtain rfl := Option.some.inj ((Term.get?_subst pattern u.σ).symm.trans found)
  have pair : (u.rule.lhs, call) ∈ P.adps.flatMap Adp.markedPairs :=
    List.mem_flatMap.2 ⟨_, allows.1, List.mem_map_of_mem (List.mem_filterMap.2 ⟨_, marked, pattern⟩)⟩
  have validEstimator := Problem.valid_estimator valid
  exact (Estimator.usableBelow_covers validEstimator pair).confined validEstimator innermost allows.2
    (allows.values_normal valid (mark := (j, q)) branch pattern)

/-- The conditions of the reduction pair processor, with (2b) and (3) for the usable ADPs only, give a ranking. -/
theorem filtered_ranking (pos : 0 < I.dim) {strict : Adp → Bool} (innermost : P.strategy = .innermost)
    (valid : ∀ r ∈ P.rules, r.Valid) (sums : ∀ α ∈ P.adps, I.sumIsWeak α)
    (weak : ∀ α ∈ P.adps, α.flag → (α.id, α.rule) ∈ I.usableAdps P → I.weak α.rule)
    (falls : ∀ α ∈ P.adps, strict α → I.meanFalls α ∨
      ∃ j, I.sumFalls α j ∧ (α.flag → (α.id, α.rule) ∈ I.usableAdps P → I.sure α.rule j)) :
    ∃ δ, P.Ranking strict (I.value true · 0) (I.Confined P) δ := by
  obtain ⟨δ, positive, least⟩ := I.exists_gap P.adps
  exists δ
  have validEstimator := Problem.valid_estimator valid
  have validRule : ∀ {u}, P.Allows u → u.rule.Valid := fun allows => valid _ (List.mem_map_of_mem allows.1)
  have ignored := fun {u t p} (step : P.Inner u t p) (confined : I.Confined P t) =>
    I.value_put_of_unusable validEstimator (Problem.mem_estimator step.allows.1 step.flag) step.allows.2 confined
      step.below step.redex
  refine {
    pos := positive
    nonneg := fun _ => I.value_nonneg ..
    created := fun _ _ _ _ allows => confined_created innermost valid allows (sums _ allows.1)
    kept := fun u t p step confined j branch => ?kept
    root := fun u allows _ => I.of_sumIsWeak pos (validRule allows) (sums _ allows.1)
    inner := fun u t p step confined => ?inner
    falls := fun u allows _ isStrict => ?falls }
  case kept =>
    exact confined.step validEstimator innermost (Estimator.usableBelow_closed validEstimator)
      (step.allows.estimatorStep step.flag branch step.below step.redex)
  case inner =>
    by_cases usable : (u.id, u.rule) ∈ I.usableAdps P
    · have isWeak := weak _ step.allows.1 step.flag usable
      exact I.put_exp (validRule step.allows) (I.of_weak isWeak u.σ) step.redex (absurd · step.below) 0
    · simp only [ignored step confined usable, (validRule step.allows).exp_const, Rat.le_refl]
  case falls =>
    obtain meanFalls | ⟨j, sumFalls, sure⟩ := falls _ allows.1 isStrict
    · exact .inl (I.of_meanFalls pos (validRule allows) (sums _ allows.1) (least _ allows.1) meanFalls)
    obtain ⟨branch, gap⟩ := I.of_sumFalls pos (validRule allows) (sums _ allows.1) (least _ allows.1) sumFalls
    refine .inr ⟨j, branch, gap, fun t p step confined => ?_⟩
    by_cases usable : (u.id, u.rule) ∈ I.usableAdps P
    · exact I.put_le (I.of_sure (sure step.flag usable) u.σ) step.redex (absurd · step.below) 0
    · simp only [ignored step confined usable, Rat.le_refl]

end Interpretation

namespace Rules

/-- The rule `filtered_reduction_pair`: the strict ADPs lose their annotations, and no flag changes. -/
def filteredReductionPair (I : Interpretation) (strict : StrictAdps) (P : Problem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the rule needs innermost rewriting"
  let usable := Std.HashSet.ofList ((I.usableAdps P).map (·.1))
  I.checkAdps strict (P.adps.map fun α => { α with flag := α.flag && usable.contains α.id })
  return [.adps (P.flatten (strict.lists ·.id)).goal]

/-- `filtered_reduction_pair` is sound. -/
theorem filteredReductionPair_sound {I strict P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : filteredReductionPair I strict P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold filteredReductionPair at accepted
  read_conditions at accepted
  obtain ⟨innermost, _, checked, rfl⟩ := accepted
  obtain ⟨pos, orients, decreases⟩ := I.of_checkAdps checked
  simp only [List.forall_mem_map, Interpretation.orients, Interpretation.decreases, Bool.and_eq_true]
    at orients decreases
  have listed : ∀ {α : Adp}, (α.id, α.rule) ∈ I.usableAdps P →
      (Std.HashSet.ofList ((I.usableAdps P).map (·.1))).contains α.id := fun usable => by
    rw [Std.HashSet.contains_ofList, List.contains_iff_mem]
    exact List.mem_map.2 ⟨_, usable, rfl⟩
  refine (I.filtered_ranking pos (beq_iff_eq.1 innermost) valid (fun α mem => (orients α mem).1)
    (strict := (strict.lists ·.id)) (fun α mem flag usable => ?_) fun α mem isStrict => ?_).elim
    fun _ ranking => ranking.holds valid (rest _ (.head _))
  · simpa only [flag, listed usable, Bool.and_self, Bool.not_true, Bool.false_or] using (orients α mem).2
  · refine (decreases α mem isStrict).imp id <| .imp fun j ⟨falls, sure⟩ => ⟨falls, fun flag usable => ?_⟩
    simpa only [flag, listed usable, Bool.and_self, Bool.not_true, Bool.false_or] using sure

end Rules
end Surely
