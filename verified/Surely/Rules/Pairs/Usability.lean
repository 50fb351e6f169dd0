import Surely.Goals.Pairs.Valid
/-!
# What usable rules mean

A term *escapes* a set `U` of rules if steps below its root can turn it into a redex of a rule outside `U`. The rules
`U` are usable enough if no instance of a right side, of a pair or of a rule in `U`, escapes at a regarded symbol. In
innermost rewriting the variables hold normal forms, so no regarded subterm ever escapes.
-/
namespace Surely

/-- `a` is an argument of `t` that the filter regards. -/
inductive Term.RegardedArg (regards : String × Nat → Nat → Bool) : Term → Term → Prop
  /-- Argument `i`. -/
  | at {f : String} {ts : List Term} {i : Nat} {a : Term} (get : ts[i]? = some a)
      (regarded : regards (f, ts.length) i) : RegardedArg regards (.app f ts) a

namespace Reduction
variable (E : Reduction) (U : List Rule) (regards : String × Nat → Nat → Bool)

/-- The steps with the rules `U` alone. The normal forms stay. -/
abbrev keeping : Reduction := ⟨U, E.normal⟩

/-- Steps below the root can turn `t` into a redex of a rule outside `U`. -/
def Escapes (t : Term) : Prop :=
  ∃ r σ, r ∈ E.rules ∧ r ∉ U ∧ E.InnerSteps t (r.lhs.subst σ) ∧ ArgsNormal E.normal (r.lhs.subst σ)

/-- Under `σ`, the pattern does not escape at any of its own symbols that is regarded. -/
inductive Guarded (σ : Nat → Term) : Term → Prop
  /-- Nothing is said about the value of a variable. -/
  | var (x : Nat) : Guarded σ (.var x)
  /-- A symbol with its regarded arguments. -/
  | app {f : String} {ts : List Term} (here : ¬ E.Escapes U ((Term.app f ts).subst σ))
      (args : ∀ a, (Term.app f ts).RegardedArg regards a → Guarded σ a) : Guarded σ (.app f ts)

/-- No regarded subterm escapes. -/
inductive Confined : Term → Prop
  /-- A term with its regarded arguments. -/
  | intro {t : Term} (here : ¬ E.Escapes U t) (args : ∀ a, t.RegardedArg regards a → Confined a) : Confined t

/-- `U` is closed: each instance of a branch of one of its rules is guarded. -/
def Closed : Prop :=
  ∀ r ∈ E.rules, r ∈ U → ∀ j < r.width, ∀ σ, ArgsNormal E.normal (r.lhs.subst σ) → E.Guarded U regards σ (r.rhs j)

variable {E U regards} {s t : Term} {σ : Nat → Term}

theorem Escapes.before (escapes : E.Escapes U t) (inner : E.InnerStep s t) : E.Escapes U s :=
  have ⟨r, σ, mem, outside, steps, normal⟩ := escapes
  ⟨r, σ, mem, outside, .head inner steps, normal⟩

/-- The rule of a redex that does not escape is in `U`. -/
theorem mem_of_not_escapes {r : Rule} (stays : ¬ E.Escapes U (r.lhs.subst σ)) (mem : r ∈ E.rules)
    (normal : ArgsNormal E.normal (r.lhs.subst σ)) : r ∈ U :=
  Classical.byContradiction fun outside => stays ⟨r, σ, mem, outside, .refl, normal⟩

/-- A step below the root keeps what the steps keep in the regarded arguments. -/
theorem InnerStep.keeps_regarded {D : Term → Prop} (inner : E.InnerStep s t)
    (kept : ∀ a b, s.RegardedArg regards a → E.Step a b → D b) (before : ∀ a, s.RegardedArg regards a → D a) :
    ∀ a, t.RegardedArg regards a → D a := by
  cases inner with
  | @arg f ts i a b get step =>
    rintro u ⟨new, regarded⟩
    rename_i k
    rw [List.length_set] at regarded
    by_cases same : i = k
    · obtain rfl : b = u := by grind
      exact kept a b (.at get (same ▸ regarded)) step
    · exact before u (.at (by simpa [same] using new) regarded)

theorem confined_of_normal (covered : E.rules ⊆ E.normal) (normal : Normal E.normal t) : E.Confined U regards t := by
  have here : ∀ {t}, Normal E.normal t → ¬ E.Escapes U t := fun normal ⟨r, σ, mem, _, steps, _⟩ =>
    normal [] r (covered mem) σ (by rw [Term.get?_nil, steps.steps.eq_of_normal covered normal])
  induction t using Term.induct with
  | var x => exact ⟨here normal, fun _ arg => nomatch arg⟩
  | app f ts ih =>
    refine ⟨here normal, fun | a, .at (i := i) get _ => ?_⟩
    exact ih a (List.mem_of_getElem? get) (normal.get? (p := [i]) (by simp [Term.get?, get]))

/-- The regarded arguments of an instance are the instances of the regarded arguments. -/
theorem regardedArg_subst {a : Term} (symbol : t.root ≠ none) (arg : (t.subst σ).RegardedArg regards a) :
    ∃ i u, t.get? [i] = some u ∧ t.RegardedArg regards u ∧ u.subst σ = a := by
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts =>
    rw [Term.subst] at arg
    cases arg with
    | @«at» _ _ i _ get regarded =>
      obtain ⟨u, get, same⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ get)
      exact ⟨i, u, by simp [Term.get?, get], .at get (by simpa using regarded), same⟩

theorem Guarded.confined (guarded : E.Guarded U regards σ t)
    (values : ∀ p x, t.get? p = some (.var x) → E.Confined U regards (σ x)) : E.Confined U regards (t.subst σ) := by
  induction guarded with
  | var x => simpa [Term.subst] using values [] x (Term.get?_nil _)
  | app here _ ih =>
    refine ⟨here, fun a arg => ?_⟩
    obtain ⟨i, u, get, regarded, rfl⟩ := regardedArg_subst (by simp [Term.root]) arg
    exact ih u regarded fun p x below => values ([i] ++ p) x (Term.get?_below get p ▸ below)

theorem Confined.here (confined : E.Confined U regards t) : ¬ E.Escapes U t := by cases confined; assumption

theorem Confined.arg {a : Term} (confined : E.Confined U regards t) (arg : t.RegardedArg regards a) :
    E.Confined U regards a := by
  cases confined with
  | intro _ args => exact args a arg

/-- An innermost step keeps a term confined. -/
theorem Confined.step (valid : ∀ r ∈ E.rules, r.Valid) (covered : E.rules ⊆ E.normal) (closed : E.Closed U regards)
    (confined : E.Confined U regards s) (step : E.Step s t) : E.Confined U regards t := by
  induction confined generalizing t with
  | intro here args ih =>
    obtain ⟨r, j, σ, mem, branch, normal, rfl, rfl⟩ | inner := step.root_or_inner
    · exact (closed r mem (mem_of_not_escapes here mem normal) j branch σ normal).confined
        fun _ _ get => confined_of_normal covered ((valid r mem).normal normal branch get)
    · exact ⟨fun escapes => here (escapes.before inner), inner.keeps_regarded (fun a _ arg => ih a arg) args⟩

/-- If all arguments are regarded, a step from a confined term uses a rule of `U`. -/
theorem Confined.usable_step (confined : E.Confined U (fun _ _ => true) s) (step : E.Step s t) :
    (E.keeping U).Step s t := by
  induction step with
  | root mem branch normal => exact .root (mem_of_not_escapes confined.here mem normal) branch normal
  | arg get _ ih => exact .arg get (ih (confined.arg (.at get rfl)))

end Reduction

/-- `U` holds all rules that are usable from the pairs, under a filter on annotated and other symbols. -/
structure PairProblem.HasUsable (P : PairProblem) (U : List Rule) (regards : Bool → String × Nat → Nat → Bool) :
    Prop where
  /-- The regarded arguments of the right sides are guarded. -/
  pairs : ∀ entry ∈ P.pairs, ∀ σ, ArgsNormal P.reduction.normal (entry.2.lhs.subst σ) →
    ∀ a, entry.2.rhs.RegardedArg (regards true) a → P.reduction.Guarded U (regards false) σ a
  /-- So are the branches of the rules in `U`. -/
  rules : P.reduction.Closed U (regards false)

namespace PairProblem
open Reduction
variable {P : PairProblem} {U : List Rule} {regards : Bool → String × Nat → Nat → Bool} {c : Nat → PairUse}

/-- All rules together are usable enough. -/
theorem hasUsable_all (all : P.reduction.rules ⊆ U) : P.HasUsable U regards := by
  have guarded (σ : Nat → Term) (t : Term) : P.reduction.Guarded U (regards false) σ t := by
    induction t using Term.induct with
    | var x => exact .var x
    | app f ts ih =>
      exact .app (fun ⟨_, _, mem, outside, _⟩ => outside (all mem)) fun | a, .at get _ => ih a (List.mem_of_getElem? get)
  exact ⟨fun _ _ σ _ a _ => guarded σ a, fun _ _ _ _ _ σ _ => guarded σ _⟩

/-- In an innermost chain, the regarded arguments of each right side are confined. -/
theorem Chain.confined (chain : P.Chain c) (valid : P.Valid) (innermost : P.strategy = .innermost)
    (usable : P.HasUsable U regards) (i : Nat) :
    ∀ a, (c i).rhs.RegardedArg (regards true) a → P.reduction.Confined U (regards false) a := by
  intro a arg
  have pair : (c i).pair.Valid := valid.pairs _ (chain.mem i)
  obtain ⟨k, u, get, regarded, rfl⟩ := regardedArg_subst pair.rhs arg
  exact (usable.pairs _ (chain.mem i) _ (chain.normal i) u regarded).confined fun p x below =>
    confined_of_normal (valid.covered innermost) (pair.normal (chain.normal i) (Term.get?_below get p ▸ below))

/-- A chain that needs only some of the rules is a chain of the problem with these. -/
theorem Chain.with_rules (chain : P.Chain c) {rules : List (Nat × Rule)} (fewer : rules ⊆ P.rules)
    (steps : ∀ i, { P with rules }.reduction.InnerSteps (c i).rhs (c (i + 1)).lhs) : { P with rules }.Chain c :=
  ⟨chain.mem, chain.normal, steps, fun minimal i =>
    ArgsTerminate.mono (E := P.reduction) (List.map_subset _ fewer) (List.Subset.refl _) (chain.minimal minimal i)⟩

/-- An innermost problem needs only its usable rules. -/
theorem holds_of_usable {rules : List (Nat × Rule)} (valid : P.Valid) (innermost : P.strategy = .innermost)
    (fewer : rules ⊆ P.rules) (usable : P.HasUsable U fun _ _ _ => true) (kept : U ⊆ rules.map (·.2))
    (rest : { P with rules }.Holds) : P.Holds := by
  refine fun c chain => rest c (chain.with_rules fewer fun i => ?_)
  suffices ∀ t, P.reduction.InnerSteps (c i).rhs t → { P with rules }.reduction.InnerSteps (c i).rhs t ∧
      ∀ a, t.RegardedArg (fun _ _ => true) a → P.reduction.Confined U (fun _ _ => true) a from
    (this _ (chain.steps i)).1
  intro t steps
  induction steps with
  | refl => exact ⟨.refl, chain.confined valid innermost usable i⟩
  | tail _ inner ih =>
    refine ⟨ih.1.tail ?_, inner.keeps_regarded
      (fun a _ arg => (ih.2 a arg).step valid.rules (valid.covered innermost) usable.rules) ih.2⟩
    cases inner with
    | arg get step =>
      have usable := (ih.2 _ (.at get rfl)).usable_step step
      exact .arg get (Step.mono (E := P.reduction.keeping U) kept (List.Subset.refl _) usable)

end PairProblem
end Surely
