import Surely.Goals.Pairs.Star
import Surely.Goals.System
/-!
# Rewriting without probabilities

Each branch of a rule counts as a rule. A second list of rules defines the normal forms: a redex may be rewritten only
if no proper subterm of it is a redex of these. That list is empty for full rewriting.
-/
namespace Surely

/-- A rewrite relation. -/
structure Reduction where
  /-- The rules that take steps. -/
  rules : List Rule
  /-- The rules that define the normal forms. -/
  normal : List Rule

namespace Reduction

/-- One step, at any position. `Reduction.step_iff` has it in terms of positions. -/
inductive Step (E : Reduction) : Term → Term → Prop
  /-- A step at the root, with branch `j`. -/
  | root {r : Rule} {j : Nat} {σ : Nat → Term} (mem : r ∈ E.rules) (branch : j < r.width)
      (normal : ArgsNormal E.normal (r.lhs.subst σ)) : E.Step (r.lhs.subst σ) ((r.rhs j).subst σ)
  /-- A step in argument `i`. -/
  | arg {f : String} {ts : List Term} {i : Nat} {a b : Term} (get : ts[i]? = some a) (step : E.Step a b) :
      E.Step (.app f ts) (.app f (ts.set i b))

/-- One step below the root. -/
inductive InnerStep (E : Reduction) : Term → Term → Prop
  /-- A step in argument `i`. -/
  | arg {f : String} {ts : List Term} {i : Nat} {a b : Term} (get : ts[i]? = some a) (step : E.Step a b) :
      E.InnerStep (.app f ts) (.app f (ts.set i b))

/-- Any number of steps. -/
abbrev Steps (E : Reduction) : Term → Term → Prop := Star E.Step

/-- Any number of steps below the root. -/
abbrev InnerSteps (E : Reduction) : Term → Term → Prop := Star E.InnerStep

/-- No infinite sequence of steps starts at `t`. -/
def Terminates (E : Reduction) (t : Term) : Prop := Acc (fun b a => E.Step a b) t

/-- Each argument of `t` terminates. -/
def ArgsTerminate (E : Reduction) (t : Term) : Prop := ∀ f ts, t = .app f ts → ∀ a ∈ ts, E.Terminates a

variable {E E' : Reduction} {s t u a b : Term} {f : String} {ts us : List Term} {p : Pos} {i : Nat}

/-! ## Steps and positions -/

theorem put_cons (get : ts[i]? = some a) (f : String) (p : Pos) (u : Term) :
    (Term.app f ts).put (i :: p) u = .app f (ts.set i (a.put p u)) := by
  have : Inhabited Term := ⟨a⟩
  simp [Term.put, List.modify_eq_set, get]

theorem InnerStep.step (inner : E.InnerStep s t) : E.Step s t := by
  cases inner with
  | arg get step => exact .arg get step

theorem InnerSteps.steps (inner : E.InnerSteps s t) : E.Steps s t := Star.mono (fun _ _ => InnerStep.step) inner

/-- A step is a step in any context. -/
theorem Step.put (step : E.Step a b) (get : s.get? p = some a) : E.Step s (s.put p b) := by
  induction p generalizing s with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, u, rfl, arg, below⟩ := Term.get?_cons.1 get
    exact put_cons arg .. ▸ .arg arg (ih below)

theorem Step.put_inner (step : E.Step a b) (get : s.get? p = some a) (below : p ≠ []) :
    E.InnerStep s (s.put p b) := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, u, rfl, arg, rest⟩ := Term.get?_cons.1 get
  exact put_cons arg .. ▸ .arg arg (step.put rest)

/-- A step, by its position, rule, branch and matcher. -/
theorem step_iff : E.Step s t ↔ ∃ p r j σ, r ∈ E.rules ∧ j < r.width ∧ ArgsNormal E.normal (r.lhs.subst σ) ∧
    s.get? p = some (r.lhs.subst σ) ∧ t = s.put p ((r.rhs j).subst σ) := by
  refine ⟨fun step => ?_, fun ⟨p, r, j, σ, mem, branch, normal, redex, result⟩ =>
    result ▸ (Step.root mem branch normal).put redex⟩
  induction step with
  | root mem branch normal => exact ⟨[], _, _, _, mem, branch, normal, by simp, by simp⟩
  | @arg f ts i a b get _ ih =>
    obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := ih
    exact ⟨i :: p, r, j, σ, mem, branch, normal, by simp [Term.get?, get, redex], (put_cons get ..).symm⟩

/-- A step below the root, by its position, rule, branch and matcher. -/
theorem innerStep_iff : E.InnerStep s t ↔ ∃ p r j σ, p ≠ [] ∧ r ∈ E.rules ∧ j < r.width ∧
    ArgsNormal E.normal (r.lhs.subst σ) ∧ s.get? p = some (r.lhs.subst σ) ∧ t = s.put p ((r.rhs j).subst σ) := by
  refine ⟨fun inner => ?_, fun ⟨p, r, j, σ, below, mem, branch, normal, redex, result⟩ =>
    result ▸ (Step.root mem branch normal).put_inner redex below⟩
  cases inner with
  | @arg f ts i a b get step =>
    obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
    exact ⟨i :: p, r, j, σ, by simp, mem, branch, normal, by simp [Term.get?, get, redex], (put_cons get ..).symm⟩

/-- A step is at the root or below it. -/
theorem Step.root_or_inner (step : E.Step s t) :
    (∃ r j σ, r ∈ E.rules ∧ j < r.width ∧ ArgsNormal E.normal s ∧ s = r.lhs.subst σ ∧ t = (r.rhs j).subst σ) ∨
      E.InnerStep s t := by
  cases step with
  | root mem branch normal => exact .inl ⟨_, _, _, mem, branch, normal, rfl, rfl⟩
  | arg get step => exact .inr (.arg get step)

theorem Steps.put (steps : E.Steps a b) (get : s.get? p = some a) : E.Steps s (s.put p b) := by
  have placed : E.Steps (s.put p a) (s.put p b) := Star.map (s.put p) (fun u v step => by
    have moved := step.put (s := s.put p u) (p := p) (by simpa using Term.get?_put_below get u [])
    have twice : (s.put p u).put p v = s.put p v := by simpa using Term.put_put s u v p []
    exact twice ▸ moved) steps
  rwa [Term.put_get? get] at placed

/-- More rules and fewer normal forms to respect give more steps. -/
theorem Step.mono (rules : E.rules ⊆ E'.rules) (normal : E'.normal ⊆ E.normal) (step : E.Step s t) :
    E'.Step s t := by
  induction step with
  | root mem branch args => exact .root (rules mem) branch fun p below r mem => args p below r (normal mem)
  | arg get _ ih => exact .arg get ih

theorem InnerStep.mono (rules : E.rules ⊆ E'.rules) (normal : E'.normal ⊆ E.normal) (inner : E.InnerStep s t) :
    E'.InnerStep s t := by
  cases inner with
  | arg get step => exact .arg get (step.mono rules normal)

/-! ## The arguments rewrite independently -/

theorem InnerSteps.root_eq (steps : E.InnerSteps s t) : t.root = s.root :=
  Star.keeps (P := fun t => t.root = s.root) steps (fun _ _ step same => by cases step; simpa [Term.root] using same) rfl

theorem InnerSteps.of_var {x : Nat} (steps : E.InnerSteps (.var x) t) : t = .var x := by
  obtain same | ⟨_, step, -⟩ := Star.cases_head steps
  · exact same.symm
  · cases step

/-- Steps in one argument. -/
theorem Steps.arg (steps : E.Steps a b) (get : ts[i]? = some a) (f : String) :
    E.InnerSteps (.app f ts) (.app f (ts.set i b)) := by
  obtain ⟨bound, rfl⟩ := List.getElem?_eq_some_iff.1 get
  induction steps with
  | refl => simpa using Star.refl
  | tail _ step ih => simpa using Star.tail ih (InnerStep.arg (i := i) (by simp [bound]) step)

/-- Steps in all arguments. -/
theorem innerSteps_of_args (length : us.length = ts.length)
    (args : ∀ (i : Nat) a b, ts[i]? = some a → us[i]? = some b → E.Steps a b) :
    E.InnerSteps (.app f ts) (.app f us) := by
  suffices ∀ done, E.InnerSteps (.app f (done ++ ts)) (.app f (done ++ us)) from this []
  induction ts generalizing us with
  | nil => simpa [List.eq_nil_of_length_eq_zero length] using fun _ => Star.refl
  | cons a ts ih =>
    intro done
    obtain ⟨b, us, rfl⟩ := List.exists_cons_of_length_eq_add_one length
    have first := (args 0 a b rfl rfl).arg (ts := done ++ a :: ts) (i := done.length) (by simp) f
    have rest := ih (us := us) (by simpa using length) (fun i => args (i + 1)) (done ++ [b])
    exact Star.trans (by simpa using first) (by simpa using rest)

/-- Steps below the root are sequences of steps in the arguments. -/
theorem innerSteps_iff : E.InnerSteps (.app f ts) t ↔ ∃ us, t = .app f us ∧ us.length = ts.length ∧
    ∀ (i : Nat) a b, ts[i]? = some a → us[i]? = some b → E.Steps a b := by
  refine ⟨fun steps => ?_, fun ⟨us, result, length, args⟩ => result ▸ innerSteps_of_args length args⟩
  induction steps with
  | refl => exact ⟨ts, rfl, rfl, fun i a b ha hb => Option.some.inj (ha.symm.trans hb) ▸ .refl⟩
  | tail _ step ih =>
    obtain ⟨us, rfl, length, args⟩ := ih
    cases step with
    | @arg _ _ k u v get step =>
      refine ⟨_, rfl, by simpa using length, fun i a b ha hb => ?_⟩
      by_cases same : k = i
      · obtain rfl : v = b := by grind
        exact Star.tail (args i a u ha (same ▸ get)) step
      · exact args i a b ha (by simpa [same] using hb)

theorem innerSteps_map {α : Type} {l : List α} {g h : α → Term} (args : ∀ x ∈ l, E.Steps (g x) (h x)) :
    E.InnerSteps (.app f (l.map g)) (.app f (l.map h)) := by
  refine innerSteps_of_args (by simp) fun i a b ha hb => ?_
  obtain ⟨x, get, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ ha)
  obtain rfl : h x = b := by simpa [get] using hb
  exact args x (List.mem_of_getElem? get)

/-- Steps in the values of the variables. -/
theorem steps_subst {σ τ : Nat → Term} (values : ∀ x, E.Steps (σ x) (τ x)) (t : Term) :
    E.Steps (t.subst σ) (t.subst τ) := by
  induction t using Term.induct with
  | var x => simpa [Term.subst] using values x
  | app f ts ih => simpa [Term.subst] using (innerSteps_map ih).steps

theorem innerSteps_subst {σ τ : Nat → Term} (values : ∀ x, E.Steps (σ x) (τ x)) (symbol : t.root ≠ none) :
    E.InnerSteps (t.subst σ) (t.subst τ) := by
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts => simpa [Term.subst] using innerSteps_map fun t _ => steps_subst values t

/-! ## Normal forms -/

theorem argsNormal_nil (t : Term) : ArgsNormal [] t := fun _ _ _ mem => nomatch mem

theorem argsNormal_app {Q : List Rule} : ArgsNormal Q (.app f ts) ↔ ∀ a ∈ ts, Normal Q a := by
  refine ⟨fun normal a mem => ?_, fun normal p below r mem σ redex => ?_⟩
  · obtain ⟨i, get⟩ := List.getElem?_of_mem mem
    exact normal.get? (p := [i]) (by simp) (by simp [Term.get?, get])
  · obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
    obtain ⟨_, _, a, ⟨⟩, get, rest⟩ := Term.get?_cons.1 redex
    exact normal a (List.mem_of_getElem? get) p r mem σ rest

theorem no_step_of_normal (covered : E.rules ⊆ E.normal) (normal : Normal E.normal s) : ¬ E.Step s t := fun step =>
  have ⟨p, r, _, σ, mem, _, _, redex, _⟩ := step_iff.1 step
  normal p r (covered mem) σ redex

theorem Steps.eq_of_normal (steps : E.Steps s t) (covered : E.rules ⊆ E.normal) (normal : Normal E.normal s) :
    s = t :=
  (Star.cases_head steps).resolve_right fun ⟨_, step, _⟩ => no_step_of_normal covered normal step

/-! ## Termination -/

theorem terminates_of_normal (covered : E.rules ⊆ E.normal) (normal : Normal E.normal t) : E.Terminates t :=
  ⟨t, fun _ step => absurd step (no_step_of_normal covered normal)⟩

theorem Terminates.step (terminates : E.Terminates s) (step : E.Step s t) : E.Terminates t := Acc.inv terminates step

theorem Terminates.steps (terminates : E.Terminates s) (steps : E.Steps s t) : E.Terminates t :=
  Star.keeps steps (fun _ _ step terminates => terminates.step step) terminates

/-- The subterms of a terminating term terminate. -/
theorem Terminates.get? (terminates : E.Terminates s) (get : s.get? p = some a) : E.Terminates a := by
  induction terminates generalizing a with
  | intro s _ ih => exact ⟨a, fun b step => ih _ (step.put get) (by simpa using Term.get?_put_below get b [])⟩

theorem Terminates.mono (rules : E'.rules ⊆ E.rules) (normal : E.normal ⊆ E'.normal) (terminates : E.Terminates t) :
    E'.Terminates t :=
  Subrelation.accessible (fun step => Step.mono rules normal step) terminates

@[simp] theorem argsTerminate_app : E.ArgsTerminate (.app f ts) ↔ ∀ a ∈ ts, E.Terminates a :=
  ⟨fun args => args f ts rfl, fun args _ _ same => (Term.app.inj same).2 ▸ args⟩

theorem Terminates.args (terminates : E.Terminates t) : E.ArgsTerminate t := by
  rintro f ts rfl a mem
  obtain ⟨i, get⟩ := List.getElem?_of_mem mem
  exact terminates.get? (p := [i]) (by simp [Term.get?, get])

theorem ArgsTerminate.get? (args : E.ArgsTerminate t) (below : p ≠ []) (get : t.get? p = some u) :
    E.Terminates u := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, a, rfl, arg, rest⟩ := Term.get?_cons.1 get
  exact (args f ts rfl a (List.mem_of_getElem? arg)).get? rest

theorem ArgsTerminate.steps (args : E.ArgsTerminate s) (steps : E.InnerSteps s t) : E.ArgsTerminate t := by
  refine Star.keeps steps (fun s t inner args => ?_) args
  cases inner with
  | arg get step =>
    rw [argsTerminate_app] at args ⊢
    intro u mem
    obtain old | rfl := List.mem_or_eq_of_mem_set mem
    · exact args u old
    · exact (args _ (List.mem_of_getElem? get)).step step

theorem ArgsTerminate.mono (rules : E'.rules ⊆ E.rules) (normal : E.normal ⊆ E'.normal) (args : E.ArgsTerminate t) :
    E'.ArgsTerminate t :=
  fun f ts same a mem => (args f ts same a mem).mono rules normal

theorem argsTerminate_of_normal (covered : E.rules ⊆ E.normal) (normal : ArgsNormal E.normal t) :
    E.ArgsTerminate t := by
  rintro f ts rfl a mem
  exact terminates_of_normal covered (argsNormal_app.1 normal a mem)

end Reduction
end Surely
