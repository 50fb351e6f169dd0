import Surely.Goals.Pairs.Termination
/-!
# Unique normal forms

If all overlaps of rules are joinable, full rewriting is locally confluent: this is the critical pair lemma. By Newman's
lemma, a terminating term then has one normal form, and innermost steps reach it.
-/
namespace Surely.Reduction
variable {R : List Rule} {s t u a b : Term} {σ τ : Nat → Term} {p : Pos}

/-- Full rewriting with the rules `R`. -/
abbrev full (R : List Rule) : Reduction := ⟨R, []⟩

/-- Innermost rewriting with the rules `R`. -/
abbrev innermost (R : List Rule) : Reduction := ⟨R, R⟩

/-- The two terms have a common reduct. -/
def Joinable (R : List Rule) (a b : Term) : Prop := ∃ c, (full R).Steps a c ∧ (full R).Steps b c

theorem Joinable.symm (joinable : Joinable R a b) : Joinable R b a := joinable.imp fun _ => And.symm

/-- Full rewriting is closed under substitution. -/
theorem Step.subst (step : (full R).Step s t) (θ : Nat → Term) : (full R).Step (s.subst θ) (t.subst θ) := by
  induction step with
  | root mem branch => simpa only [Term.subst_subst] using Step.root mem branch (argsNormal_nil _)
  | arg get _ ih => simpa only [Term.subst, List.map_set] using Step.arg (by simp [get]) ih

theorem Joinable.subst (joinable : Joinable R a b) (θ : Nat → Term) : Joinable R (a.subst θ) (b.subst θ) :=
  have ⟨c, left, right⟩ := joinable
  ⟨c.subst θ, Star.map (Term.subst θ) (fun _ _ step => step.subst θ) left,
    Star.map (Term.subst θ) (fun _ _ step => step.subst θ) right⟩

/-- Wherever the left side of a rule has a redex at one of its own symbols, the two results are joinable. -/
def OverlapsJoin (R : List Rule) : Prop :=
  ∀ outer ∈ R, ∀ inner ∈ R, ∀ i < outer.width, ∀ j < inner.width, ∀ p pattern σ τ,
    outer.lhs.get? p = some pattern → pattern.root ≠ none → pattern.subst σ = inner.lhs.subst τ →
    Joinable R ((outer.rhs i).subst σ) ((outer.lhs.subst σ).put p ((inner.rhs j).subst τ))

/-- If one copy of a value has gone ahead, the others can follow. -/
private theorem steps_put_value {E : Reduction} {x : Nat} (values : ∀ y, E.Steps (σ y) (τ y))
    (get : t.get? p = some (.var x)) : E.Steps ((t.subst σ).put p (τ x)) (t.subst τ) := by
  induction p generalizing t with
  | nil => simpa [Option.some.inj (t.get?_nil ▸ get), Term.subst] using Star.refl
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, below⟩ := Term.get?_cons.1 get
    rw [Term.subst, Term.subst, put_cons (a := a.subst σ) (by simp [arg])]
    refine InnerSteps.steps (innerSteps_of_args (by simp) fun k u v old new => ?_)
    obtain ⟨w, other, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ new)
    by_cases same : i = k
    · obtain ⟨rfl, rfl⟩ : a = w ∧ (a.subst σ).put p (τ x) = u := by grind
      exact ih below
    · obtain rfl : w.subst σ = u := by simpa [same, other] using old
      exact steps_subst values w

private theorem joinable_of_root (overlaps : OverlapsJoin R) {r : Rule} {i : Nat} (mem : r ∈ R) (branch : i < r.width)
    (step : (full R).Step (r.lhs.subst σ) t) : Joinable R ((r.rhs i).subst σ) t := by
  obtain ⟨p, inner, j, τ, inner_mem, inner_branch, normal, redex, rfl⟩ := step_iff.1 step
  obtain ⟨f, ts, pattern, same⟩ | ⟨q, rest, x, rfl, hole, inside⟩ := Term.get?_subst_cases redex
  · exact overlaps r mem inner inner_mem i branch j inner_branch p _ σ τ pattern (by simp [Term.root]) same.symm
  let σ' := Term.update σ x ((σ x).put rest ((inner.rhs j).subst τ))
  have values (y : Nat) : (full R).Steps (σ y) (σ' y) := by
    by_cases same : y = x
    · simpa [σ', Term.update, same] using Star.single ((Step.root inner_mem inner_branch normal).put inside)
    · simpa [σ', Term.update, same] using Star.refl
  refine ⟨_, steps_subst values _, .tail ?_ (.root mem branch (argsNormal_nil _))⟩
  rw [Term.put_below (Term.get?_subst hole σ)]
  simpa [σ', Term.update, Term.subst] using steps_put_value values hole

/-- **The critical pair lemma.** -/
theorem OverlapsJoin.locally_confluent (overlaps : OverlapsJoin R) (left : (full R).Step s a)
    (right : (full R).Step s b) : Joinable R a b := by
  induction left generalizing b with
  | root mem branch => exact joinable_of_root overlaps mem branch right
  | @arg f ts i u v get step ih =>
    obtain ⟨r, j, σ, mem, branch, -, redex, rfl⟩ | inner := right.root_or_inner
    · exact (joinable_of_root overlaps mem branch (redex ▸ Step.arg get step)).symm
    cases inner with
    | @arg _ _ k u' v' get' step' =>
      by_cases same : i = k
      · subst same
        obtain ⟨c, one, other⟩ := ih (Option.some.inj (get'.symm.trans get) ▸ step')
        have placed {w : Term} (steps : (full R).Steps w c) :
            (full R).Steps (.app f (ts.set i w)) (.app f (ts.set i c)) := by
          simpa using (steps.arg (ts := ts.set i w) (i := i) (by simp [(List.getElem?_eq_some_iff.1 get).1]) f).steps
        exact ⟨_, placed one, placed other⟩
      · refine ⟨.app f ((ts.set i v).set k v'), .single (.arg (by simpa [same] using get') step'), ?_⟩
        rw [List.set_comm _ _ same]
        exact .single (.arg (by simpa [Ne.symm same] using get) step)

theorem Step.full_of_innermost (step : (innermost R).Step s t) : (full R).Step s t :=
  Step.mono (E := innermost R) (List.Subset.refl _) (List.nil_subset _) step

theorem Steps.full_of_innermost (steps : (innermost R).Steps s t) : (full R).Steps s t :=
  Star.mono (fun _ _ => Step.full_of_innermost) steps

variable (branches : ∀ r ∈ R, 0 < r.width)
include branches

/-- A term that is not normal has an innermost step. -/
theorem normal_or_step (t : Term) : Normal R t ∨ ∃ u, (innermost R).Step t u := by
  have of_args {t : Term} (args : ArgsNormal R t) : Normal R t ∨ ∃ u, (innermost R).Step t u := by
    refine Classical.or_iff_not_imp_right.2 fun stuck p r mem σ redex => ?_
    by_cases root : p = []
    · obtain rfl : t = r.lhs.subst σ := by simpa [root] using redex
      exact stuck ⟨_, .root mem (branches r mem) args⟩
    · exact args p root r mem σ redex
  induction t using Term.induct with
  | var x => exact of_args fun | _ :: _, _ => by simp [Term.get?]
  | app f ts ih =>
    by_cases args : ∀ a ∈ ts, Normal R a
    · exact of_args (argsNormal_app.2 args)
    · obtain ⟨a, mem, reducible⟩ : ∃ a ∈ ts, ¬ Normal R a := by simpa using args
      obtain ⟨i, get⟩ := List.getElem?_of_mem mem
      obtain ⟨b, step⟩ := (ih a mem).resolve_left reducible
      exact .inr ⟨_, .arg get step⟩

/-- Innermost steps take a terminating term to a normal form. -/
theorem Terminates.exists_normal (terminates : (full R).Terminates t) : ∃ u, (innermost R).Steps t u ∧ Normal R u := by
  induction terminates with
  | intro t _ ih =>
    obtain normal | ⟨u, step⟩ := normal_or_step branches t
    · exact ⟨t, .refl, normal⟩
    · exact (ih u step.full_of_innermost).imp fun _ => And.imp_left (.head step)

/-- **Newman's lemma.** A terminating term has at most one normal form. -/
theorem OverlapsJoin.unique_normal (overlaps : OverlapsJoin R) (terminates : (full R).Terminates t)
    (left : (full R).Steps t a) (right : (full R).Steps t b) (normal_a : Normal R a) (normal_b : Normal R b) :
    a = b := by
  have stuck {u v : Term} (normal : Normal R u) : ¬ (full R).Step u v := fun step =>
    have ⟨p, r, _, σ, mem, _, _, redex, _⟩ := step_iff.1 step
    normal p r mem σ redex
  induction terminates generalizing a b with
  | intro t later ih =>
    obtain rfl | ⟨u, to_u, u_a⟩ := Star.cases_head left
    · exact (Star.cases_head right).resolve_right fun ⟨_, step, _⟩ => stuck normal_a step
    obtain rfl | ⟨v, to_v, v_b⟩ := Star.cases_head right
    · exact absurd to_u (stuck normal_b)
    obtain ⟨c, u_c, v_c⟩ := overlaps.locally_confluent to_u to_v
    obtain ⟨d, c_d, normal⟩ := (Terminates.steps (later u to_u) u_c).exists_normal branches
    rw [ih u to_u u_a (Star.trans u_c c_d.full_of_innermost) normal_a normal,
      ih v to_v v_b (Star.trans v_c c_d.full_of_innermost) normal_b normal]

/-- Steps in terminating arguments can be completed to their normal forms by innermost steps. -/
theorem OverlapsJoin.innermost_steps (overlaps : OverlapsJoin R) (terminate : (full R).ArgsTerminate s)
    (left : (full R).InnerSteps s t) (right : (full R).InnerSteps s u) (normal : ArgsNormal R u) :
    (innermost R).InnerSteps t u := by
  cases s with
  | var x => exact left.of_var ▸ right.of_var ▸ .refl
  | app f ss =>
    obtain ⟨ts, rfl, left_length, to_ts⟩ := innerSteps_iff.1 left
    obtain ⟨us, rfl, right_length, to_us⟩ := innerSteps_iff.1 right
    refine innerSteps_of_args (by omega) fun i a b get_a get_b => ?_
    have bound : i < ss.length := left_length ▸ (List.getElem?_eq_some_iff.1 get_a).1
    have get := List.getElem?_eq_getElem bound
    have terminates := terminate f ss rfl _ (List.getElem_mem bound)
    obtain ⟨c, steps, normal_c⟩ := (terminates.steps (to_ts i _ a get get_a)).exists_normal branches
    rwa [overlaps.unique_normal branches terminates (to_us i _ b get get_b)
      (Star.trans (to_ts i _ a get get_a) steps.full_of_innermost)
      (argsNormal_app.1 normal b (List.mem_of_getElem? get_b)) normal_c]

end Surely.Reduction
