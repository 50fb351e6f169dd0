import Surely.Goals.Pairs.Reduction
/-!
# Terminating terms

Steps and passages to arguments together are well founded on terminating terms, and a term has finitely many steps. A
term that does not terminate has a minimal such subterm, which takes a step at the root and still does not terminate.
-/
namespace Surely.Reduction
variable {E : Reduction} {s t u : Term}

/-- `b` is an argument of `a`, or the result of a step from `a`. -/
def Descends (E : Reduction) (a b : Term) : Prop := E.Step a b ∨ ∃ f ts, a = .app f ts ∧ b ∈ ts

theorem get?_arg {f : String} {ts : List Term} {p : Pos} (get : s.get? p = some (.app f ts)) (mem : u ∈ ts) :
    ∃ q, q ≠ [] ∧ s.get? q = some u := by
  obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
  exact ⟨p ++ [i], by simp, by simp [Term.get?_below get, Term.get?, arg]⟩

theorem Terminates.descends (terminates : E.Terminates s) (descends : E.Descends s t) : E.Terminates t := by
  obtain step | ⟨f, ts, same, mem⟩ := descends
  · exact terminates.step step
  · exact terminates.args f ts same t mem

/-- No infinite sequence of steps and passages to arguments starts at a terminating term. -/
theorem Terminates.acc_descends (terminates : E.Terminates s) : Acc (fun b a => E.Descends a b) s := by
  suffices ∀ u p, s.get? p = some u → Acc (fun b a => E.Descends a b) u from this s [] s.get?_nil
  induction terminates with
  | intro s _ after_step =>
    intro u
    have stepped : ∀ {u p v}, s.get? p = some u → E.Step u v → Acc (fun b a => E.Descends a b) v :=
      fun {u p v} get step => after_step _ (step.put get) v p (by simpa using Term.get?_put_below get v [])
    induction u using Term.induct with
    | var x => exact fun p get => ⟨_, fun | v, .inl step => stepped get step⟩
    | app f ts of_arg =>
      refine fun p get => ⟨_, ?_⟩
      rintro v (step | ⟨_, _, ⟨⟩, mem⟩)
      · exact stepped get step
      · obtain ⟨q, -, below⟩ := get?_arg get mem
        exact of_arg v mem q below

/-- A subterm is reached by passages to arguments. -/
theorem descends_of_get? {p : Pos} (get : s.get? p = some t) : Star E.Descends s t := by
  induction p generalizing s with
  | nil => exact Option.some.inj (s.get?_nil ▸ get) ▸ .refl
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, below⟩ := Term.get?_cons.1 get
    exact .head (.inr ⟨f, ts, rfl, List.mem_of_getElem? arg⟩) (ih below)

/-! ## Finite branching -/

/-- Two matchers of one term agree on its variables. -/
theorem agree_of_subst_eq {σ τ : Nat → Term} {p : Pos} {x : Nat} (same : t.subst σ = t.subst τ)
    (get : t.get? p = some (.var x)) : σ x = τ x := by
  simpa [Term.subst, same, Term.get?_subst get τ, eq_comm] using Term.get?_subst get σ

/-- The result of a step does not depend on the choice of the matcher. -/
theorem rhs_eq_of_lhs_eq {r : Rule} {j : Nat} {σ τ : Nat → Term} (valid : r.Valid) (branch : j < r.width)
    (same : r.lhs.subst σ = r.lhs.subst τ) : (r.rhs j).subst σ = (r.rhs j).subst τ :=
  Term.subst_congr fun q x get => (valid.vars j branch q x get).elim fun _ => agree_of_subst_eq same

/-- A term has finitely many steps. -/
theorem finite_steps (valid : ∀ r ∈ E.rules, r.Valid) (s : Term) : ∃ l : List Term, ∀ t, E.Step s t → t ∈ l := by
  have : Inhabited Term := ⟨s⟩
  let matcher (p : Pos) (r : Rule) : Nat → Term := Classical.epsilon fun σ => s.get? p = some (r.lhs.subst σ)
  refine ⟨s.positions.flatMap fun p => E.rules.flatMap fun r =>
    (List.range r.width).map fun j => s.put p ((r.rhs j).subst (matcher p r)), fun t step => ?_⟩
  obtain ⟨p, r, j, σ, mem, branch, -, redex, rfl⟩ := step_iff.1 step
  have chosen : s.get? p = some (r.lhs.subst (matcher p r)) :=
    Classical.epsilon_spec (p := fun σ => s.get? p = some (r.lhs.subst σ)) ⟨σ, redex⟩
  simp only [List.mem_flatMap, List.mem_map, List.mem_range]
  exact ⟨p, Term.mem_positions redex, r, mem, j, branch,
    by rw [rhs_eq_of_lhs_eq (valid r mem) branch (Option.some.inj (chosen.symm.trans redex))]⟩

/-! ## Minimal terms that do not terminate -/

/-- One step in one member of a list, read from right to left. -/
private def ListStep (E : Reduction) (us ts : List Term) : Prop :=
  ∃ i a b, ts[i]? = some a ∧ E.Step a b ∧ us = ts.set i b

private theorem acc_cons {ts : List Term} (head : E.Terminates t) (tail : Acc E.ListStep ts) :
    Acc E.ListStep (t :: ts) := by
  induction head generalizing ts with
  | intro t _ in_head =>
    induction tail with
    | intro ts tails in_tail =>
      refine ⟨_, ?_⟩
      rintro _ ⟨_ | i, a, b, get, step, rfl⟩
      · exact in_head b (Option.some.inj get ▸ step) ⟨ts, tails⟩
      · exact in_tail _ ⟨i, a, b, get, step, rfl⟩

/-- If the arguments terminate, there is no infinite sequence of steps below the root. -/
theorem ArgsTerminate.acc (args : E.ArgsTerminate t) : Acc (fun b a => E.InnerStep a b) t := by
  cases t with
  | var x => exact ⟨_, fun _ step => nomatch step⟩
  | app f ts =>
    replace args := argsTerminate_app.1 args
    have lists : Acc E.ListStep ts := by
      induction ts with
      | nil => exact ⟨_, fun _ ⟨_, _, _, get, _⟩ => by simp at get⟩
      | cons t ts ih => exact acc_cons (args t (.head _)) (ih fun a mem => args a (.tail _ mem))
    clear args
    induction lists with
    | intro ts _ ih => exact ⟨_, fun | _, .arg get step => ih _ ⟨_, _, _, get, step, rfl⟩⟩

/-- `t` does not terminate, but its arguments do. -/
def Minimal (E : Reduction) (t : Term) : Prop := ¬ E.Terminates t ∧ E.ArgsTerminate t

theorem exists_minimal (diverges : ¬ E.Terminates t) : ∃ p u, t.get? p = some u ∧ E.Minimal u := by
  induction t using Term.induct with
  | var x => exact ⟨[], _, Term.get?_nil _, diverges, fun _ _ same => nomatch same⟩
  | app f ts ih =>
    by_cases args : E.ArgsTerminate (.app f ts)
    · exact ⟨[], _, Term.get?_nil _, diverges, args⟩
    · obtain ⟨a, mem, diverges⟩ : ∃ a ∈ ts, ¬ E.Terminates a := by simpa using args
      obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
      obtain ⟨p, u, get, minimal⟩ := ih a mem diverges
      exact ⟨i :: p, u, by simp [Term.get?, arg, get], minimal⟩

/-- After some steps below the root, a minimal term takes one at the root, and still does not terminate. -/
theorem Minimal.root_step (minimal : E.Minimal t) : ∃ r j σ, r ∈ E.rules ∧ j < r.width ∧
    ArgsNormal E.normal (r.lhs.subst σ) ∧ E.InnerSteps t (r.lhs.subst σ) ∧ ¬ E.Terminates ((r.rhs j).subst σ) := by
  obtain ⟨diverges, args⟩ := minimal
  replace args := args.acc
  induction args with
  | intro t _ ih =>
    obtain ⟨u, step, diverges⟩ : ∃ u, E.Step t u ∧ ¬ E.Terminates u :=
      Classical.byContradiction fun none => diverges ⟨t, fun u step => Classical.not_not.1 fun no => none ⟨u, step, no⟩⟩
    obtain ⟨r, j, σ, mem, branch, normal, rfl, rfl⟩ | inner := step.root_or_inner
    · exact ⟨r, j, σ, mem, branch, normal, .refl, diverges⟩
    · obtain ⟨r, j, σ, mem, branch, normal, steps, diverges⟩ := ih u inner diverges
      exact ⟨r, j, σ, mem, branch, normal, .head inner steps, diverges⟩

end Surely.Reduction
