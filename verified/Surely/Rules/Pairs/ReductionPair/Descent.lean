import Surely.Rules.Pairs.ReductionPair.Measure
import Surely.Rules.Pairs.UsableRules
/-!
# The reduction pair theorem

Along a chain the measure never rises, so it falls only finitely often. It falls at each strict pair. If the order is
strictly monotone, it also falls at each step with a rule that is not kept. One proof serves innermost chains, minimal
chains, and the case in which all rules are oriented: in each, a regarded term that escapes the usable rules terminates.
-/
namespace Surely
open Reduction
variable {α : Type} {regards : Bool → Regards}

/-- The steps with the rules `kept` alone. The normal forms stay. -/
abbrev Reduction.keeping (E : Reduction) (kept : List Rule) : Reduction := ⟨kept, E.normal⟩

/-- The order is fit to remove rules: each symbol regards its arguments strictly, and no value is the greatest. -/
structure OrderedAlgebra.Strictly (A : OrderedAlgebra α regards) : Prop where
  /-- Each argument is regarded. -/
  regarded : ∀ annotated symbol i, regards annotated symbol i
  /-- Each symbol is strictly monotone. -/
  monotone : ∀ annotated symbol, A.StrictlyMonotone annotated symbol
  /-- There is a value above each value. -/
  unbounded : ∀ a, ∃ c, A.gt c a

/-- No rule of `U` rises, and each that is not `kept` falls. The order is strictly monotone if any rule is to go. -/
structure OrderedAlgebra.Orients (A : OrderedAlgebra α regards) (E : Reduction) (U : List (Nat × Rule))
    (kept : List Rule) : Prop where
  /-- No usable rule rises. -/
  weak : ∀ entry ∈ U, ∀ j < entry.2.width, A.Weak false entry.2.lhs (entry.2.rhs j)
  /-- A usable rule that is not kept falls. -/
  strict : ∀ entry ∈ U, entry.2 ∉ kept → ∀ j < entry.2.width, A.Strict false entry.2.lhs (entry.2.rhs j)
  /-- Only a strictly monotone order removes rules. -/
  strictly : ¬ E.rules ⊆ kept → A.Strictly

/-- The regarded arguments of `t` are in `D`. -/
private def ArgsIn (D : Term → Prop) (regards : Regards) (t : Term) : Prop :=
  ∀ f ts i a, t = .app f ts → ts[i]? = some a → regards (f, ts.length) i → D a

/-- A set of terms that holds their reducts and regarded arguments, and in which a term that escapes terminates. -/
private structure Region (W : Estimator) (U : List (Nat × Rule)) (regards : Regards) (D : Term → Prop) : Prop where
  step : ∀ {s t}, D s → W.reduction.Step s t → D t
  args : ∀ {t}, D t → ArgsIn D regards t
  terminates : ∀ {t}, D t → ¬ W.StartsIn U t → W.reduction.Terminates t

section
variable {A : OrderedAlgebra α regards} {W : Estimator} {E : Reduction} {U : List (Nat × Rule)} {kept : List Rule}
  {I : Term → α} {D : Term → Prop} {s t : Term}

private theorem ArgsIn.step {atRoot : Regards} (inside : ArgsIn D atRoot s) (inner : E.InnerStep s t)
    (closed : ∀ {a b}, D a → E.Step a b → D b) : ArgsIn D atRoot t := by
  cases inner with
  | @arg f ts i a b get step =>
    rintro _ _ k u ⟨⟩ new regarded
    rw [List.length_set] at regarded
    by_cases same : i = k
    · obtain rfl : b = u := by grind
      exact closed (inside f ts k a rfl (same ▸ get) regarded) step
    · exact inside f ts k u rfl (by simpa [same] using new) regarded

/-- The value does not rise, and it falls unless `excused` holds. -/
private def Sinks (A : OrderedAlgebra α regards) (excused : Prop) (a b : α) : Prop :=
  A.ge a b ∧ (¬ excused → A.Falls a b)

private theorem removes_of_step (step : E.Step s t) (gone : ¬ (E.keeping kept).Step s t) : ¬ E.rules ⊆ kept :=
  fun all => gone (step.mono all (List.Subset.refl _))

private theorem sinks_in_arg (orients : A.Orients E U kept) {annotated : Bool} {f : String} {ts : List Term} {i : Nat}
    (get : ts[i]? = some s) (step : E.Step s t)
    (arg : regards annotated (f, ts.length) i → Sinks A ((E.keeping kept).Step s t) (I s) (I t)) :
    Sinks A ((E.keeping kept).Step s t) (A.atRoot I annotated (.app f ts))
      (A.atRoot I annotated (.app f (ts.set i t))) := by
  have value : (ts.map I)[i]? = some (I s) := by simp [get]
  simp only [OrderedAlgebra.atRoot, List.map_set]
  refine ⟨A.mono value fun regarded => (arg (by simpa using regarded)).1, fun gone => ?_⟩
  have strictly := orients.strictly (removes_of_step step gone)
  exact OrderedAlgebra.StrictlyMonotone.falls (strictly.monotone _ _) value ((arg (strictly.regarded ..)).2 gone)

variable (measure : UsableMeasure A W U (¬ W.reduction.rules ⊆ kept) I) (orients : A.Orients W.reduction U kept)
  (closed : W.Closed U (regards false)) (region : Region W U (regards false) D)
include measure orients closed region

/-- No step in the region raises the measure, and one that needs a rule that is not kept lowers it. -/
private theorem step_sinks (step : W.reduction.Step s t) (inside : D s) :
    Sinks A ((W.reduction.keeping kept).Step s t) (I s) (I t) := by
  have escaping {s t : Term} (step : W.reduction.Step s t) (inside : D s) (escapes : ¬ W.StartsIn U s) :
      Sinks A ((W.reduction.keeping kept).Step s t) (I s) (I t) :=
    (measure.bound s t escapes (region.terminates inside escapes) step).imp_right
      fun falls gone => falls (removes_of_step step gone)
  induction step with
  | @root r j σ isRule branch normal =>
    by_cases stays : W.StartsIn U (r.lhs.subst σ)
    case neg => exact escaping (.root isRule branch normal) inside stays
    obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
    have usable := stays entry mem σ .refl normal
    have left := measure.instance_ge (σ := σ) entry.2.lhs
    have right := measure.ge_instance (closed entry usable j branch) normal
    refine ⟨A.trans left (A.trans (orients.weak entry usable j branch _) right), fun gone => ?_⟩
    have strict := orients.strict entry usable (fun isKept => gone (.root isKept branch normal)) j branch (I ∘ σ)
    exact ⟨_, A.gt_of_ge_of_gt left strict, right⟩
  | @arg f ts i a b get step ih =>
    by_cases stays : W.StartsIn U (.app f ts)
    case neg => exact escaping (.arg get step) inside stays
    rw [measure.plain _ stays, measure.plain _ fun entry mem τ steps => stays entry mem τ (.head (.arg get step) steps)]
    exact (sinks_in_arg orients get step fun regarded => ih (region.args inside f ts i a rfl get regarded)).imp_right
      fun falls gone => falls fun step => gone (.arg get step)

/-- The same for the steps between two pairs. -/
private theorem innerSteps_sink (steps : W.reduction.InnerSteps s t) (inside : ArgsIn D (regards true) s) :
    Sinks A ((W.reduction.keeping kept).InnerSteps s t) (A.atRoot I true s) (A.atRoot I true t) := by
  induction steps using Star.head_induction with
  | refl => exact ⟨A.refl _, fun no => absurd .refl no⟩
  | head inner _ ih =>
    have rest := ih (inside.step inner region.step)
    cases inner with
    | @arg f ts i a b get step =>
      have first := sinks_in_arg (annotated := true) orients get step fun regarded =>
        step_sinks measure orients closed region step (inside f ts i a rfl get regarded)
      refine ⟨A.trans first.1 rest.1, fun gone => ?_⟩
      by_cases isKept : (W.reduction.keeping kept).Step a b
      · exact (rest.2 fun steps => gone (.head (.arg get isKept) steps)).after first.1
      · exact (first.2 isKept).before rest.1

end

namespace PairProblem
variable {P : PairProblem} {c : Nat → PairUse} {kept : List Rule}

/-- The rules that must not rise: the usable ones for innermost or minimal chains, and otherwise all. -/
def rulesToOrient (P : PairProblem) (regards : Bool → Regards) : List (Nat × Rule) :=
  if P.hasTerminatingArguments then P.usableRules regards else P.rules

theorem rulesToOrient_subset (P : PairProblem) (regards : Bool → Regards) : P.rulesToOrient regards ⊆ P.rules := by
  unfold rulesToOrient
  split
  · exact P.usableRules_subset regards
  · exact List.Subset.refl _

private theorem rulesToOrient_cover (valid : P.Valid) (regards : Bool → Regards) :
    P.estimator.Closed (P.rulesToOrient regards) (regards false) ∧ ∀ pair ∈ P.sides,
      P.estimator.CoversArgs (P.rulesToOrient regards) (regards true) (regards false) pair.1 pair.2 := by
  unfold rulesToOrient
  split
  · exact ⟨Estimator.usableBelow_closed valid.estimator, fun _ => Estimator.usableBelow_covers valid.estimator⟩
  · have all (lhs t : Term) : P.estimator.Covers P.rules (regards false) lhs t :=
      (Term.allRegarded_of_prepend t (rest := []) fun _ _ _ _ _ mem _ _ _ => mem).1
    exact ⟨fun _ _ _ _ => all _ _, fun _ _ _ _ _ _ _ _ _ => all _ _⟩

private theorem Chain.exists_region (chain : P.Chain c) (valid : P.Valid) (regards : Bool → Regards) :
    ∃ D, Region P.estimator (P.rulesToOrient regards) (regards false) D ∧ ∀ i, ArgsIn D (regards true) (c i).rhs := by
  by_cases minimal : P.minimal
  · have of_args {filter : Regards} {t : Term} (args : P.reduction.ArgsTerminate t) :
        ArgsIn P.reduction.Terminates filter t := fun f ts _ a same get _ => args f ts same a (List.mem_of_getElem? get)
    exact ⟨P.reduction.Terminates, ⟨Terminates.step, fun terminates => of_args terminates.args, fun yes _ => yes⟩,
      fun i => of_args (chain.minimal minimal i)⟩
  by_cases innermost : P.strategy = .innermost
  · obtain ⟨closed, covers⟩ := rulesToOrient_cover valid regards
    refine ⟨_, ⟨Estimator.Confined.step valid.estimator innermost closed, Estimator.Confined.args, ?_⟩, fun i =>
      (covers _ (chain.mem_sides i)).confined valid.estimator innermost (chain.normal i) (chain.values_normal valid i)⟩
    rintro _ (x | ⟨stays, -⟩) escapes
    · refine absurd (fun entry mem τ steps _ => ?_) escapes
      exact absurd (Term.root_subst (valid.rules _ (List.mem_map_of_mem mem)).root τ ▸ steps.root_eq)
        (valid.rules _ (List.mem_map_of_mem mem)).root
    · exact absurd stays escapes
  have all : P.rulesToOrient regards = P.rules := if_neg (by simp [hasTerminatingArguments, minimal, innermost])
  exact ⟨fun _ => True, ⟨fun _ _ => trivial, by simp [ArgsIn], fun _ => absurd fun _ mem _ _ _ => all ▸ mem⟩,
    by simp [ArgsIn]⟩

/-- **The reduction pair theorem.** If no pair rises, then from some point on a chain uses no pair that falls, and
needs only the rules that are kept. -/
theorem Chain.eventually_level {A : OrderedAlgebra α regards} (chain : P.Chain c) (valid : P.Valid)
    (orients : A.Orients P.reduction (P.rulesToOrient regards) kept)
    (weak : ∀ entry ∈ P.pairs, A.Weak true entry.2.lhs entry.2.rhs) :
    Eventually fun i => ¬ A.Strict true (c i).pair.lhs (c i).pair.rhs ∧
      (P.reduction.keeping kept).InnerSteps (c i).rhs (c (i + 1)).lhs := by
  obtain ⟨I, measure⟩ := UsableMeasure.exists (A := A) (U := P.rulesToOrient regards) valid.estimator
    fun removes => (orients.strictly removes).unbounded
  obtain ⟨closed, covers⟩ := rulesToOrient_cover valid regards
  obtain ⟨D, region, inside⟩ := chain.exists_region valid regards
  have pair (i : Nat) : (c i).pair.Valid := valid.pairs _ (chain.mem i)
  have left (i : Nat) := measure.atRoot_ge (σ := (c i).σ) (pair i).lhs
  have right (i : Nat) := measure.ge_atRoot (pair i).rhs (covers _ (chain.mem_sides i)) (chain.normal i)
  have across (i : Nat) := A.trans (left i) (A.trans (weak _ (chain.mem i) _) (right i))
  have between (i : Nat) := innerSteps_sink measure orients closed region (chain.steps i) (inside i)
  obtain ⟨n, level⟩ := A.eventually_level (x := fun i => A.atRoot I true (c i).lhs)
    fun i => A.trans (across i) (between i).1
  refine ⟨n, fun i late => ⟨fun strict => level i late ?_, Classical.byContradiction fun gone => level i late ?_⟩⟩
  · exact ⟨_, A.gt_of_ge_of_gt (left i) (strict _), A.trans (right i) (between i).1⟩
  · exact ((between i).2 gone).after (across i)

end PairProblem
end Surely
