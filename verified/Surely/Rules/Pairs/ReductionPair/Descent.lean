import Surely.Rules.Pairs.ReductionPair.Measure
/-!
# The reduction pair theorem

Along a chain the measure never rises, so it falls only finitely often. It falls at each strict pair. If the order is
strictly monotone, it also falls at each step with a rule that is not kept. One proof serves innermost chains, minimal
chains, and the case in which all rules are oriented: in each, a regarded term that escapes the usable rules terminates.
-/
namespace Surely
open Reduction
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool}

/-- The order is fit to remove rules: each symbol regards its arguments strictly, and no value is the greatest. -/
structure OrderedAlgebra.Strictly (A : OrderedAlgebra α regards) : Prop where
  /-- Each argument is regarded. -/
  regarded : ∀ annotated symbol i, regards annotated symbol i
  /-- Each symbol is strictly monotone. -/
  monotone : ∀ annotated symbol, A.StrictlyMonotone annotated symbol
  /-- There is a value above each value. -/
  unbounded : ∀ a, ∃ c, A.gt c a

/-- No rule of `U` rises, and each that is not `kept` falls. The order is strictly monotone if any rule is to go. -/
structure OrderedAlgebra.Orients (A : OrderedAlgebra α regards) (E : Reduction) (U kept : List Rule) : Prop where
  /-- No usable rule rises. -/
  weak : ∀ r ∈ U, ∀ j < r.width, A.Weak false r.lhs (r.rhs j)
  /-- A usable rule that is not kept falls. -/
  strict : ∀ r ∈ E.rules, r ∈ U → r ∉ kept → ∀ j < r.width, A.Strict false r.lhs (r.rhs j)
  /-- Only a strictly monotone order removes rules. -/
  strictly : ¬ E.rules ⊆ kept → A.Strictly

/-- A set of terms that holds their reducts and regarded arguments, and in which a term that escapes terminates. -/
structure Reduction.Region (E : Reduction) (U : List Rule) (regards : String × Nat → Nat → Bool) (D : Term → Prop) :
    Prop where
  /-- It is closed under steps. -/
  step : ∀ {s t}, D s → E.Step s t → D t
  /-- It is closed under regarded arguments. -/
  arg : ∀ {t a}, D t → t.RegardedArg regards a → D a
  /-- A member that escapes terminates. -/
  terminates : ∀ {t}, D t → E.Escapes U t → E.Terminates t

section
variable {A : OrderedAlgebra α regards} {E : Reduction} {U kept : List Rule} {I : Term → α} {D : Term → Prop}
  {s t : Term}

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

variable (measure : UsableMeasure A E U (¬ E.rules ⊆ kept) I) (orients : A.Orients E U kept)
  (closed : E.Closed U (regards false)) (region : E.Region U (regards false) D)
include measure orients closed region

/-- No step in the region raises the measure, and one that needs a rule that is not kept lowers it. -/
private theorem step_sinks (step : E.Step s t) (inside : D s) : Sinks A ((E.keeping kept).Step s t) (I s) (I t) := by
  have escaping {s t : Term} (step : E.Step s t) (inside : D s) (escapes : E.Escapes U s) :
      Sinks A ((E.keeping kept).Step s t) (I s) (I t) :=
    (measure.bound s t escapes (region.terminates inside escapes) step).imp_right
      fun falls gone => falls (removes_of_step step gone)
  induction step with
  | @root r j σ mem branch normal =>
    by_cases escapes : E.Escapes U (r.lhs.subst σ)
    · exact escaping (.root mem branch normal) inside escapes
    have usable := mem_of_not_escapes escapes mem normal
    have left := measure.instance_ge (σ := σ) r.lhs
    have right := measure.ge_instance (closed r mem usable j branch σ normal)
    refine ⟨A.trans left (A.trans (orients.weak r usable j branch _) right), fun gone => ?_⟩
    have strict := orients.strict r mem usable (fun stays => gone (.root stays branch normal)) j branch (I ∘ σ)
    exact ⟨_, A.gt_of_ge_of_gt left strict, right⟩
  | @arg f ts i a b get step ih =>
    by_cases escapes : E.Escapes U (.app f ts)
    · exact escaping (.arg get step) inside escapes
    rw [measure.plain _ escapes, measure.plain _ fun later => escapes (later.before (.arg get step))]
    exact (sinks_in_arg orients get step fun regarded => ih (region.arg inside (.at get regarded))).imp_right
      fun falls gone => falls fun step => gone (.arg get step)

/-- The same for the steps between two pairs. -/
private theorem innerSteps_sink (steps : E.InnerSteps s t) (inside : ∀ a, s.RegardedArg (regards true) a → D a) :
    Sinks A ((E.keeping kept).InnerSteps s t) (A.atRoot I true s) (A.atRoot I true t) := by
  induction steps using Star.head_induction with
  | refl => exact ⟨A.refl _, fun no => absurd .refl no⟩
  | head inner _ ih =>
    have rest := ih (inner.keeps_regarded (fun a _ arg => region.step (inside a arg)) inside)
    cases inner with
    | @arg f ts i a b get step =>
      have first := sinks_in_arg (annotated := true) orients get step fun regarded =>
        step_sinks measure orients closed region step (inside a (.at get regarded))
      refine ⟨A.trans first.1 rest.1, fun gone => ?_⟩
      by_cases stays : (E.keeping kept).Step a b
      · exact (rest.2 fun steps => gone (.head (.arg get stays) steps)).after first.1
      · exact (first.2 stays).before rest.1

end

namespace PairProblem
variable {P : PairProblem} {c : Nat → PairUse} {U kept : List Rule}

/-- `U` holds the rules that an order with this filter must orient: the usable ones for innermost or minimal chains,
and otherwise all. -/
structure MustOrient (P : PairProblem) (U : List Rule) (regards : Bool → String × Nat → Nat → Bool) : Prop where
  /-- The usable rules are there. -/
  usable : P.HasUsable U regards
  /-- Without terminating arguments, all rules are. -/
  all : ¬ P.hasTerminatingArguments → P.reduction.rules ⊆ U

private theorem Chain.exists_region (chain : P.Chain c) (valid : P.Valid) (needed : P.MustOrient U regards) :
    ∃ D, P.reduction.Region U (regards false) D ∧ ∀ i a, (c i).rhs.RegardedArg (regards true) a → D a := by
  have of_args {filter} {t a : Term} (args : P.reduction.ArgsTerminate t) (arg : t.RegardedArg filter a) :
      P.reduction.Terminates a := by
    cases arg with
    | «at» get => exact args _ _ rfl a (List.mem_of_getElem? get)
  by_cases minimal : P.minimal
  · exact ⟨P.reduction.Terminates, ⟨Terminates.step, fun terminates => of_args terminates.args, fun yes _ => yes⟩,
      fun i _ => of_args (chain.minimal minimal i)⟩
  by_cases innermost : P.strategy = .innermost
  · exact ⟨_, ⟨Confined.step valid.rules (valid.covered innermost) needed.usable.rules, Confined.arg,
      fun confined escapes => absurd escapes confined.here⟩, chain.confined valid innermost needed.usable⟩
  have all := needed.all (by simp [hasTerminatingArguments, minimal, innermost])
  exact ⟨fun _ => True, ⟨fun _ _ => trivial, fun _ _ => trivial, fun _ ⟨_, _, mem, outside, _⟩ =>
    absurd (all mem) outside⟩, fun _ _ _ => trivial⟩

/-- **The reduction pair theorem.** If no pair rises, then from some point on a chain uses no pair that falls, and
needs only the rules that are kept. -/
theorem Chain.eventually_level {A : OrderedAlgebra α regards} (chain : P.Chain c) (valid : P.Valid)
    (needed : P.MustOrient U regards) (orients : A.Orients P.reduction U kept)
    (weak : ∀ entry ∈ P.pairs, A.Weak true entry.2.lhs entry.2.rhs) :
    Eventually fun i => ¬ A.Strict true (c i).pair.lhs (c i).pair.rhs ∧
      (P.reduction.keeping kept).InnerSteps (c i).rhs (c (i + 1)).lhs := by
  obtain ⟨I, measure⟩ := UsableMeasure.exists (A := A) (U := U) valid.rules
    fun removes => (orients.strictly removes).unbounded
  obtain ⟨D, region, inside⟩ := chain.exists_region valid needed
  have pair (i : Nat) : (c i).pair.Valid := valid.pairs _ (chain.mem i)
  have left (i : Nat) := measure.atRoot_ge (σ := (c i).σ) (pair i).lhs
  have right (i : Nat) := measure.ge_atRoot (pair i).rhs (needed.usable.pairs _ (chain.mem i) _ (chain.normal i))
  have across (i : Nat) := A.trans (left i) (A.trans (weak _ (chain.mem i) _) (right i))
  have between (i : Nat) := innerSteps_sink measure orients needed.usable.rules region (chain.steps i) (inside i)
  obtain ⟨n, level⟩ := A.eventually_level (x := fun i => A.atRoot I true (c i).lhs)
    fun i => A.trans (across i) (between i).1
  refine ⟨n, fun i late => ⟨fun strict => level i late ?_, Classical.byContradiction fun gone => level i late ?_⟩⟩
  · exact ⟨_, A.gt_of_ge_of_gt (left i) (strict _), A.trans (right i) (between i).1⟩
  · exact ((between i).2 gone).after (across i)

end PairProblem
end Surely
