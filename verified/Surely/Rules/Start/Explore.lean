import Surely.Certificate.TaskRule
import Surely.Estimates.Estimator
import Surely.Goals.Validity
import Surely.Rules.Pairs.Distinct
import Surely.Rules.Start.Simulation
/-!
# `explore`

The terms that a ground start reaches become constants. A term that is not expanded loops, unless it is normal. The
numbers of the terms need no trust: each is tested where a new rule uses it.
-/
namespace Surely.StartRules.Explore
open Term
attribute [local instance] Term.byDigest

/-- The results of a step, with their probabilities. -/
abbrev Results := List (Rat × Term)

/-- The rules for each root, in their order. -/
abbrev ByRoot := Std.HashMap (Option (String × Nat)) (List Rule)

/-- The steps at the root of a term. -/
def rootSteps (rules : ByRoot) (t : Term) : List Results :=
  (rules.getD t.root []).filterMap fun r => (r.lhs.match? t).map fun σ => r.branches.map fun b => (b.1, b.2.subst σ)

/-- Every step of a term: those in its arguments from left to right, and then those at its root. -/
def steps (rules : ByRoot) (strategy : Strategy) : Term → List Results
  | var _ => []
  | app f ts =>
    let inner := (ts.map (steps rules strategy)).zipIdx.flatMap fun below =>
      below.1.map (·.map fun b => (b.1, app f (ts.set below.2 b.2)))
    if strategy = .innermost ∧ !inner.isEmpty then inner else inner ++ rootSteps rules (app f ts)

variable {R : List Rule} {strategy : Strategy}

theorem steps_of_normal {t : Term} (normal : Normal R t) : steps (groupBy (·.lhs.root) R) strategy t = [] := by
  induction t using Term.induct with
  | var x => simp [steps]
  | app f ts ih =>
    obtain ⟨stuck, args⟩ := normal_iff_root_and_args.1 normal
    have atRoot : rootSteps (groupBy (·.lhs.root) R) (app f ts) = [] := by
      refine List.filterMap_eq_nil_iff.2 fun r mem => ?_
      cases found : r.lhs.match? (app f ts) with
      | none => rfl
      | some σ => exact absurd (subst_of_match? found) (stuck r (mem_getD_groupBy.1 mem).1 σ)
    simp only [steps, atRoot, List.append_nil, ite_self, List.flatMap_eq_nil_iff, List.map_eq_nil_iff]
    intro below mem
    obtain ⟨a, mem, same⟩ := List.mem_map.1 (List.fst_mem_of_mem_zipIdx mem)
    exact same ▸ ih a mem (args a mem)

theorem mem_rootSteps {r : Rule} (valid : r.Valid) (mem : r ∈ R) (σ : Nat → Term) :
    (r.branches.map fun b => (b.1, b.2.subst σ)) ∈ rootSteps (groupBy (·.lhs.root) R) (r.lhs.subst σ) := by
  obtain ⟨τ, found, agree⟩ := match?_subst r.lhs σ
  refine List.mem_filterMap.2 ⟨r, mem_getD_groupBy.2 ⟨mem, (root_subst valid.root σ).symm⟩, ?_⟩
  rw [found, Option.map_some, Option.some.injEq]
  refine List.map_congr_left ((Rule.forall_branch_iff (P := fun p t => (p, t.subst τ) = (p, t.subst σ))).1 ?_)
  intro j branch
  rw [subst_congr fun q x occurs => agree x (mem_vars.2 (valid.vars j branch q x occurs))]

/-- No legal step is missed. -/
theorem mem_steps {m : Step} {s : Term} (valid : m.rule.Valid) (legal : m.Legal R strategy s) :
    (m.rule.branches.map fun b => (b.1, s.put m.pos (b.2.subst m.σ))) ∈ steps (groupBy (·.lhs.root) R) strategy s := by
  obtain ⟨p, r, σ⟩ := m
  obtain ⟨mem, redex, innermost⟩ := legal
  dsimp only at *
  induction p generalizing s with
  | nil =>
    have atRoot := mem_rootSteps valid mem σ
    have symbol := root_subst valid.root σ ▸ valid.root
    obtain rfl : s = r.lhs.subst σ := by simpa using redex
    generalize r.lhs.subst σ = s at *
    cases s with
    | var x => exact absurd rfl symbol
    | app f ts =>
      simp only [steps, put_nil]
      rw [if_neg]
      · exact List.mem_append_right _ atRoot
      rintro ⟨isInnermost, inner⟩
      simp only [Bool.not_eq_true', ← Bool.not_eq_true, List.isEmpty_iff, List.flatMap_eq_nil_iff,
        List.map_eq_nil_iff] at inner
      refine inner fun below mem => ?_
      obtain ⟨a, mem, same⟩ := List.mem_map.1 (List.fst_mem_of_mem_zipIdx mem)
      exact same ▸ steps_of_normal (Reduction.argsNormal_app.1 (innermost isInnermost) a mem)
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, argument, below⟩ := get?_cons.1 redex
    have inner : (r.branches.map fun b => (b.1, (app f ts).put (i :: p) (b.2.subst σ))) ∈
        (ts.map (steps (groupBy (·.lhs.root) R) strategy)).zipIdx.flatMap fun below =>
          below.1.map (·.map fun b => (b.1, app f (ts.set below.2 b.2))) :=
      List.mem_flatMap.2 ⟨(steps (groupBy (·.lhs.root) R) strategy a, i),
        List.mem_zipIdx_iff_getElem?.2 (by simp [argument]),
        List.mem_map.2 ⟨_, ih below, by simp [Reduction.put_cons argument]⟩⟩
    simp only [steps]
    split
    · exact inner
    · exact List.mem_append_left _ inner

/-- Terms, numbered as they are met. -/
structure Met where
  /-- The term with each number. -/
  terms : Array Term
  /-- The number of each term. -/
  numbers : Std.HashMap Term Nat

/-- Gives a new term the next number. -/
def Met.add : Met → Term → Met
  | ⟨terms, numbers⟩, t =>
    match numbers.containsThenInsertIfNew t terms.size with
    | (true, numbers) => ⟨terms, numbers⟩
    | (false, numbers) => ⟨terms.push t, numbers⟩

/-- Numbers the results of the steps of the listed terms. -/
def meet (stepsOf : Term → List Results) (start : Term) (expanded : List Nat) : Except String Met :=
  expanded.foldlM (init := Met.add ⟨#[], ∅⟩ start) fun met i => do
    let t ← requireSome met.terms[i]? s!"the term {i} has not been met"
    return (stepsOf t).foldl (fun met results => results.foldl (·.add ·.2) met) met

/-- What stands for the term with this number. -/
def constant (i : Nat) : Term := app ("t" ++ toString i) []

/-- The constant of a term, if it has been met. -/
def Met.constant? (met : Met) (t : Term) : Option Term :=
  (met.numbers[t]?.filter fun i => met.terms[i]? = some t).map constant

/-- The rules of the term `t`, which has the number `i`. After `meet`, each result has a constant. -/
def rulesOf (stepsOf : Term → List Results) (met : Met) (isExpanded : Bool) (t : Term) (i : Nat) : List Rule :=
  if isExpanded then
    (stepsOf t).map fun results =>
      let named := results.map fun b => (b.1, met.constant? b.2)
      if named.all (·.2.isSome) then ⟨constant i, named.map fun b => (b.1, b.2.getD t)⟩ else loop (constant i)
  else if (stepsOf t).isEmpty then [] else [loop (constant i)]

/-- The constant stands for the term. -/
def Met.Names (met : Met) (t c : Term) : Prop := ∃ i, met.terms[i]? = some t ∧ c = constant i

theorem Met.names_of_constant? {met : Met} {t other : Term} (found : (met.constant? t).isSome) :
    met.Names t ((met.constant? t).getD other) := by
  obtain ⟨c, found⟩ := Option.isSome_iff_exists.1 found
  obtain ⟨i, tested, rfl⟩ := Option.map_eq_some_iff.1 found
  exact ⟨i, by simpa using (Option.filter_eq_some_iff.1 tested).2, by rw [found]; rfl⟩

theorem constant_subst (i : Nat) (σ : Nat → Term) : (constant i).subst σ = constant i := by simp [constant, app_subst]

/-- A system with the rules of each term simulates the old one. -/
theorem simulates {R' : List Rule} {met : Met} {isExpanded : Nat → Bool} (valid : ∀ r ∈ R, r.Valid)
    (has : ∀ i t, met.terms[i]? = some t →
      rulesOf (steps (groupBy (·.lhs.root) R) strategy) met (isExpanded i) t i ⊆ R') :
    Simulates R strategy R' .innermost met.Names := by
  rintro s _ m ⟨i, number, rfl⟩ legal
  have listed := mem_steps (valid _ legal.1) legal
  have fires {branches} (mem : ⟨constant i, branches⟩ ∈ R') :
      (Step.mk [] ⟨constant i, branches⟩ var).Legal R' .innermost (constant i) :=
    ⟨mem, by simp, fun _ => by rw [subst_var]; exact Reduction.argsNormal_app.2 nofun⟩
  have has := has i s number
  unfold rulesOf at has
  split at has
  case isFalse =>
    rw [if_neg (by simpa using List.ne_nil_of_mem listed)] at has
    exact .inl (fires (has (.head _)))
  have mem := has (List.mem_map_of_mem listed)
  dsimp only at mem
  split at mem
  case isFalse => exact .inl (fires mem)
  next named =>
  simp only [List.map_map, Function.comp_def, List.all_map, List.all_eq_true] at mem named
  refine .inr ⟨_, fires mem, by simp, fun j branch => ?_⟩
  have found := (Rule.forall_branch_iff (P := fun _ t => (met.constant? (s.put m.pos (t.subst m.σ))).isSome)).2
    named j branch
  simp only [Step.result, Rule.result, put_nil, subst_var]
  rw [rhs_of_map branch _ fun t => (met.constant? (s.put m.pos (t.subst m.σ))).getD s]
  exact Met.names_of_constant? found

/-- Replaces the system by the terms that the start reaches. -/
def explore (expanded : List Nat) (P : StartProblem) : Except String (List Task) := do
  require P.start.vars.isEmpty "the start term is not ground"
  let listed := Std.HashSet.ofList expanded
  require (listed.size == expanded.length) "a term is expanded twice"
  let byRoot := groupBy (·.lhs.root) P.rules
  let met ← meet (steps byRoot P.strategy) P.start expanded
  require (met.terms[0]? = some P.start) "the start is not the first term"
  let rules := met.terms.toList.zipIdx.flatMap fun entry =>
    rulesOf (steps byRoot P.strategy) met (listed.contains entry.2) entry.1 entry.2
  return [.start ⟨numbered rules, .innermost, constant 0, P.claim⟩]

/-- `explore` is sound. -/
theorem explore_sound {expanded P left} (valid : P.Valid) (accepted : explore expanded P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold explore at accepted
  read_conditions at accepted
  obtain ⟨ground, -, met, -, first, rfl⟩ := accepted
  rintro _ ⟨σ, -, rfl⟩
  rw [subst_of_ground ground]
  have holds := rest _ (.head _) ((constant 0).subst σ) (Start.contains_subst fun p x occurs => by
    simpa [constant] using mem_vars.2 ⟨p, occurs⟩)
  refine (simulates (met := met) (isExpanded := (Std.HashSet.ofList expanded).contains) valid.rules
    fun i t number r mem => ?_).holdsFrom valid.rules ⟨0, of_decide_eq_true first, constant_subst 0 σ⟩ holds
  rw [StartProblem.rules, map_numbered]
  exact List.mem_flatMap.2 ⟨(t, i), List.mem_zipIdx_iff_getElem?.2 (by simpa using number), mem⟩

end Surely.StartRules.Explore
