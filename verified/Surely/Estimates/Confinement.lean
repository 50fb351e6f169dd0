import Surely.Estimates.Estimator
/-!
# Terms that use only some rules

What it means that a set `U` holds the usable rules. A term is *confined* to `U` if at each regarded position, the next
step there, whenever it comes, is with a rule of `U`. In innermost rewriting every step keeps a term confined, provided
that `U` is *closed*: it *covers* the right sides of its own rules. Steps at positions that are not regarded may use
any rule.
-/
namespace Surely
open Term

/-- An argument filter: whether a symbol regards its argument with the given index. -/
abbrev Regards := String × Nat → Nat → Bool

/-- The filter that regards everything. -/
abbrev Regards.all : Regards := fun _ _ => true

/-- `P` holds of each subterm that is no variable, and to which only regarded arguments lead. -/
inductive Term.AllRegarded (regards : Regards) (P : Term → Prop) : Term → Prop
  /-- Nothing is asked of a variable. -/
  | var (x : Nat) : AllRegarded regards P (.var x)
  /-- `P` holds here, and in the regarded arguments. -/
  | app {f : String} {ts : List Term} (here : P (.app f ts))
      (below : ∀ i a, ts[i]? = some a → regards (f, ts.length) i → AllRegarded regards P a) :
      AllRegarded regards P (.app f ts)

theorem Term.AllRegarded.mono {regards : Regards} {P Q : Term → Prop} {t : Term} (all : AllRegarded regards P t)
    (implies : ∀ u, u.root ≠ none → P u → Q u) : AllRegarded regards Q t := by
  induction all with
  | var x => exact .var x
  | app here _ ih => exact .app (implies _ nofun here) ih

namespace Estimator

/-- The first step at the root of `t`, after any steps below it, is with a rule of `U`. -/
def StartsIn (W : Estimator) (U : List (Nat × Rule)) (t : Term) : Prop :=
  ∀ entry ∈ W.rules, ∀ τ, W.reduction.InnerSteps t (entry.2.lhs.subst τ) →
    ArgsNormal W.reduction.normal (entry.2.lhs.subst τ) → entry ∈ U

/-- The next step at each regarded position of `t` is with a rule of `U`. -/
abbrev Confined (W : Estimator) (U : List (Nat × Rule)) (regards : Regards) : Term → Prop :=
  AllRegarded regards (W.StartsIn U)

/-- The arguments of `t` that `atRoot` regards are confined. -/
def ArgsConfined (W : Estimator) (U : List (Nat × Rule)) (atRoot regards : Regards) (t : Term) : Prop :=
  ∀ f ts i a, t = .app f ts → ts[i]? = some a → atRoot (f, ts.length) i → W.Confined U regards a

/-- `U` has the rules that may take the first step at a regarded symbol of `t`, a term that goes with `lhs`. -/
abbrev Covers (W : Estimator) (U : List (Nat × Rule)) (regards : Regards) (lhs : Term) : Term → Prop :=
  AllRegarded regards fun u => ∀ σ, ArgsNormal W.reduction.normal (lhs.subst σ) → W.StartsIn U (u.subst σ)

/-- `U` covers the arguments of `t` that `atRoot` regards. -/
def CoversArgs (W : Estimator) (U : List (Nat × Rule)) (atRoot regards : Regards) (lhs t : Term) : Prop :=
  ∀ f ts i a, t = .app f ts → ts[i]? = some a → atRoot (f, ts.length) i → W.Covers U regards lhs a

/-- `U` covers the right sides of its own rules. -/
def Closed (W : Estimator) (U : List (Nat × Rule)) (regards : Regards) : Prop :=
  ∀ entry ∈ U, ∀ j < entry.2.width, W.Covers U regards entry.2.lhs (entry.2.rhs j)

variable {W : Estimator} {U : List (Nat × Rule)} {atRoot regards : Regards} {lhs s t : Term} {σ : Nat → Term}
  {entry : Nat × Rule}

/-- A confined redex is one of a rule of `U`. -/
theorem Confined.mem (valid : W.Valid) (mem : entry ∈ W.rules) (confined : W.Confined U regards (entry.2.lhs.subst σ))
    (normal : ArgsNormal W.reduction.normal (entry.2.lhs.subst σ)) : entry ∈ U := by
  have symbol := (valid.rules _ (mem_reduction mem)).root
  generalize redex : entry.2.lhs.subst σ = t at confined
  cases confined with
  | var x => exact absurd (by rw [← root_subst symbol σ, redex, root]) symbol
  | app here _ => exact here entry mem σ (redex ▸ .refl) normal

theorem Confined.args (confined : W.Confined U regards t) : W.ArgsConfined U regards regards t := by
  rintro f ts i a rfl
  cases confined with
  | app _ below => exact below i a

theorem confined_of_normal (valid : W.Valid) (innermost : W.strategy = .innermost)
    (normal : Normal W.reduction.normal t) : W.Confined U regards t := by
  induction t using induct with
  | var x => exact .var x
  | app f ts ih =>
    refine .app (fun entry mem τ steps _ => ?_) fun i a get _ => ?_
    · have redex := steps.steps.eq_of_normal (valid.covered innermost) normal
      exact absurd (by rw [get?_nil, redex]) (normal [] _ (valid.covered innermost (mem_reduction mem)) τ)
    · exact ih a (List.mem_of_getElem? get) ((normal_iff_root_and_args.1 normal).2 a (List.mem_of_getElem? get))

/-- An instance of a covered term by normal forms is confined. -/
theorem Covers.confined (valid : W.Valid) (innermost : W.strategy = .innermost) (covers : W.Covers U regards lhs t)
    (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) (values : ∀ x ∈ t.vars, Normal W.reduction.normal (σ x)) :
    W.Confined U regards (t.subst σ) := by
  induction covers with
  | var x => exact confined_of_normal valid innermost (by simpa using values)
  | @app f ts here _ ih =>
    have here := here σ normal
    rw [app_subst] at here ⊢
    refine .app here fun i _ get regarded => ?_
    obtain ⟨a, arg, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ get)
    exact ih i a arg (by simpa using regarded) fun x mem =>
      values x (vars_app f ts ▸ List.mem_flatMap.2 ⟨a, List.mem_of_getElem? arg, mem⟩)

theorem CoversArgs.confined (valid : W.Valid) (innermost : W.strategy = .innermost)
    (covers : W.CoversArgs U atRoot regards lhs t) (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (values : ∀ x ∈ t.vars, Normal W.reduction.normal (σ x)) : W.ArgsConfined U atRoot regards (t.subst σ) := by
  intro g us i u same get regarded
  cases t with
  | var x =>
    have value : Normal W.reduction.normal (.app g us) := same ▸ by simpa using values
    exact confined_of_normal valid innermost ((normal_iff_root_and_args.1 value).2 u (List.mem_of_getElem? get))
  | app f ts =>
    obtain ⟨rfl, rfl⟩ := app.inj (app_subst f ts σ ▸ same)
    obtain ⟨a, arg, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ get)
    exact Covers.confined valid innermost (covers f ts i a rfl arg (by simpa using regarded)) normal fun x mem =>
      values x (vars_app f ts ▸ List.mem_flatMap.2 ⟨a, List.mem_of_getElem? arg, mem⟩)

private theorem argsConfined_set {f : String} {ts : List Term} {i : Nat} {a b : Term}
    (confined : W.ArgsConfined U atRoot regards (.app f ts)) (get : ts[i]? = some a)
    (kept : W.Confined U regards a → W.Confined U regards b) :
    W.ArgsConfined U atRoot regards (.app f (ts.set i b)) := by
  rintro _ _ k u ⟨⟩ new regarded
  rw [List.length_set] at regarded
  by_cases same : i = k
  · obtain rfl : b = u := by grind
    exact kept (confined f ts k a rfl (same ▸ get) regarded)
  · exact confined f ts k u rfl (by simpa [same] using new) regarded

/-- Each step keeps a term confined. -/
theorem Confined.step (valid : W.Valid) (innermost : W.strategy = .innermost) (closed : W.Closed U regards)
    (confined : W.Confined U regards s) (step : W.reduction.Step s t) : W.Confined U regards t := by
  induction step with
  | root isRule branch normal =>
    obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
    refine Covers.confined valid innermost (closed entry (Confined.mem valid mem confined normal) _ branch) normal ?_
    exact fun x occurs => (mem_vars.1 occurs).elim fun _ => (valid.rules _ isRule).normal normal branch
  | arg get step ih =>
    have arguments := argsConfined_set (Confined.args confined) get ih
    cases confined with
    | app here _ =>
      exact .app (fun entry mem τ steps => here entry mem τ (.head (.arg get step) steps))
        fun i a => arguments _ _ i a rfl

/-- Each step below the root keeps the arguments confined. -/
theorem ArgsConfined.step (valid : W.Valid) (innermost : W.strategy = .innermost) (closed : W.Closed U regards)
    (confined : W.ArgsConfined U atRoot regards s) (step : W.reduction.InnerStep s t) :
    W.ArgsConfined U atRoot regards t := by
  cases step with
  | arg get step => exact argsConfined_set confined get fun old => Confined.step valid innermost closed old step

/-! ## Without a filter -/

theorem Confined.get? {p : Pos} (confined : W.Confined U .all s) (get : s.get? p = some t) : W.Confined U .all t := by
  induction p generalizing s with
  | nil => exact Option.some.inj (get?_nil s ▸ get) ▸ confined
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, below⟩ := get?_cons.1 get
    exact ih (Confined.args confined f ts i a rfl arg rfl) below

theorem ArgsConfined.get? {p : Pos} (confined : W.ArgsConfined U .all .all s) (below : p ≠ [])
    (get : s.get? p = some t) : W.Confined U .all t := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, a, rfl, arg, rest⟩ := get?_cons.1 get
  exact Confined.get? (confined f ts i a rfl arg rfl) rest

/-- A step of a confined term is one with a rule of `U`. -/
theorem Confined.restrict (valid : W.Valid) (confined : W.Confined U .all s) (step : W.reduction.Step s t) :
    (W.withRules U).reduction.Step s t := by
  induction step with
  | root isRule branch normal =>
    obtain ⟨entry, mem, rfl⟩ := List.mem_map.1 isRule
    exact .root (mem_reduction (Confined.mem valid mem confined normal)) branch normal
  | arg get _ ih => exact .arg get (ih (Confined.args confined _ _ _ _ rfl get rfl))

/-- All steps below the root of a term with confined arguments are with rules of `U`. -/
theorem ArgsConfined.restrict (valid : W.Valid) (innermost : W.strategy = .innermost) (closed : W.Closed U .all)
    (confined : W.ArgsConfined U .all .all s) (steps : W.reduction.InnerSteps s t) :
    (W.withRules U).reduction.InnerSteps s t := by
  induction steps using Star.head_induction with
  | refl => exact .refl
  | head step _ ih =>
    refine .head ?_ (ih (confined.step valid innermost closed step))
    cases step with
    | arg get step => exact .arg get (Confined.restrict valid (confined _ _ _ _ rfl get rfl) step)

end Estimator
end Surely
