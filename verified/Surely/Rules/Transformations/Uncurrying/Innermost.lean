import Surely.Estimates.NormalForms
/-!
# Choosing an innermost redex

Two innermost redexes are at parallel positions, so their steps commute. A term therefore terminates if it does after
each step at one such redex, which we are free to choose.
-/
namespace Surely.Uncurrying
open Term Reduction

/-- A rule of `R` turns `a` into `b` at the root. -/
def Contracts (R : List Rule) (a b : Term) : Prop :=
  ∃ r ∈ R, ∃ j < r.width, ∃ σ, a = r.lhs.subst σ ∧ b = (r.rhs j).subst σ

/-- Full rewriting. -/
abbrev full (R : List Rule) : Reduction := ⟨R, []⟩

/-- Innermost rewriting. -/
abbrev innermost (R : List Rule) : Reduction := ⟨R, R⟩

variable {R : List Rule} {s t a b : Term} {p q : Pos}

theorem Contracts.step {Q : List Rule} (contracts : Contracts R a b) (normal : ArgsNormal Q a) :
    Reduction.Step ⟨R, Q⟩ a b := by
  obtain ⟨r, mem, j, branch, σ, rfl, rfl⟩ := contracts
  exact .root mem branch normal

theorem Contracts.subst (contracts : Contracts R a b) (θ : Nat → Term) : Contracts R (a.subst θ) (b.subst θ) := by
  obtain ⟨r, mem, j, branch, σ, rfl, rfl⟩ := contracts
  exact ⟨r, mem, j, branch, _, subst_subst .., subst_subst ..⟩

/-- A term with normal arguments takes steps only at its root. -/
theorem contracts_of_step (normal : ArgsNormal R a) (step : (full R).Step a b) : Contracts R a b := by
  obtain ⟨p, r, j, σ, mem, branch, -, redex, rfl⟩ := step_iff.1 step
  obtain rfl : p = [] := Classical.byContradiction fun below => normal p below r mem σ redex
  exact ⟨r, mem, j, branch, σ, by simpa using redex, by simp⟩

theorem not_normal_of_step {Q : List Rule} (step : Reduction.Step ⟨R, Q⟩ s t) : ¬ Normal R s := fun normal =>
  have ⟨p, r, _, σ, mem, _, _, redex, _⟩ := step_iff.1 step
  normal p r mem σ redex

/-- A term that is not normal has an innermost redex. -/
theorem exists_redex (valid : ∀ r ∈ R, r.Valid) (reducible : ¬ Normal R s) :
    ∃ p a b, s.get? p = some a ∧ ArgsNormal R a ∧ Contracts R a b := by
  have atRoot {s : Term} (reducible : ¬ Normal R s) (args : ArgsNormal R s) : ∃ b, Contracts R s b := by
    obtain ⟨r, mem, σ, redex⟩ : ∃ r ∈ R, ∃ σ, r.lhs.subst σ = s := by
      simpa using fun root => reducible (normal_iff_root_and_args.2 ⟨root, argsNormal_iff_args.1 args⟩)
    refine ⟨_, r, mem, 0, Nat.pos_of_ne_zero fun none => ?_, σ, redex.symm, rfl⟩
    exact absurd (none ▸ (valid r mem).sum_eq : sum 0 r.prob = 1) (by rw [sum]; decide)
  induction s using Term.induct with
  | var x =>
    have args : ArgsNormal R (var x) := argsNormal_iff_args.2 nofun
    exact (atRoot reducible args).elim fun b contracts => ⟨[], _, b, get?_nil _, args, contracts⟩
  | app f ts ih =>
    by_cases args : ArgsNormal R (app f ts)
    · exact (atRoot reducible args).elim fun b contracts => ⟨[], _, b, get?_nil _, args, contracts⟩
    obtain ⟨t, mem, reducible⟩ : ∃ t ∈ ts, ¬ Normal R t := by simpa [argsNormal_app] using args
    obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
    obtain ⟨p, a, b, get, redex⟩ := ih t mem reducible
    exact ⟨i :: p, a, b, by simp [get?, arg, get], redex⟩

/-- A term terminates if it does after each step at one innermost redex. -/
theorem terminates_of_redex (get : s.get? q = some a) (normal : ArgsNormal R a) (contracts : Contracts R a b)
    (after : ∀ c, Contracts R a c → (innermost R).Terminates (s.put q c)) : (innermost R).Terminates s := by
  have measure := after b contracts
  generalize result : s.put q b = u at measure
  induction measure generalizing s with
  | intro _ _ ih =>
    subst result
    refine ⟨s, fun t step => ?_⟩
    obtain ⟨p, r, j, σ, mem, branch, args, redex, rfl⟩ := step_iff.1 step
    by_cases inside : q <+: p
    · obtain ⟨below, rfl⟩ := inside
      rw [get?_below get] at redex
      obtain rfl : below = [] := Classical.byContradiction fun proper => normal _ proper r mem σ redex
      rw [List.append_nil]
      exact after _ ⟨r, mem, j, branch, σ, by simpa using redex, rfl⟩
    have outside : ¬ p <+: q := by
      rintro ⟨below, rfl⟩
      obtain ⟨r', mem', _, _, τ, rfl, -⟩ := contracts
      exact args below (fun empty => inside (by simp [empty])) r' mem' τ (get?_below redex below ▸ get)
    have commutes (c : Term) : (innermost R).Step (s.put q c) ((s.put p ((r.rhs j).subst σ)).put q c) :=
      put_comm s _ _ inside outside ▸ (Step.root mem branch args).put (get?_put_parallel s c inside outside ▸ redex)
    exact ih _ (commutes b) (get?_put_parallel s _ outside inside ▸ get)
      (fun c contracts => (after c contracts).step (commutes c)) rfl

/-- `K` puts its argument into a fixed term, at one position. -/
def IsContext (K : Term → Term) : Prop := ∃ q, ∀ u v, (K u).get? q = some u ∧ (K u).put q v = K v

theorem IsContext.id : IsContext fun u => u := ⟨[], by simp⟩

theorem IsContext.arg {ts : List Term} {i : Nat} (less : i < ts.length) (f : String) :
    IsContext fun u => app f (ts.set i u) :=
  ⟨[i], fun u v => ⟨by simp [get?, less], by simp [put_cons (List.getElem?_set_self less)]⟩⟩

theorem IsContext.comp {K L : Term → Term} (outer : IsContext K) (inner : IsContext L) :
    IsContext fun u => K (L u) := by
  obtain ⟨p, outer⟩ := outer
  obtain ⟨q, inner⟩ := inner
  refine ⟨p ++ q, fun u v => ⟨(get?_below (outer _ u).1 q).trans (inner u v).1, ?_⟩⟩
  rw [put_below (outer _ u).1, (inner u v).2, (outer _ _).2]

theorem IsContext.of_get? (get : s.get? p = some a) : IsContext (s.put p) :=
  ⟨p, fun u v => ⟨by simpa using get?_put_below get u [], by simpa using put_put s u v p []⟩⟩

end Surely.Uncurrying
