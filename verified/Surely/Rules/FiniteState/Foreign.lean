import Surely.Rules.FiniteState.Chains
/-!
# Foreign symbols, if nothing is identified

Let all symbols of the rules be visible. No step makes a subterm with another root, or rewrites one at its root. So each
such subterm lies in one of the finitely many terms that the first term reaches by steps below its root.
-/
namespace Surely.FiniteState
open Reduction

/-- Each occurrence of a symbol, in preorder. -/
def symbols : Term → List (String × Nat)
  | .var _ => []
  | .app f ts => (f, ts.length) :: (ts.map symbols).flatten

theorem mem_symbols {t : Term} {p : Pos} {f : String} {ts : List Term} (get : t.get? p = some (.app f ts)) :
    (f, ts.length) ∈ symbols t := by
  induction p generalizing t with
  | nil => simp_all [symbols]
  | cons i p ih =>
    obtain ⟨g, us, a, rfl, arg, below⟩ := Term.get?_cons.1 get
    rw [symbols]
    exact .tail _ (List.mem_flatten.2 ⟨_, List.mem_map_of_mem (List.mem_of_getElem? arg), ih below⟩)

namespace Setting
variable {S : Setting} {visible : List (String × Nat)} {known : Term → Prop} {s t : Term}

/-- Each subterm whose root is not visible is known. -/
private def Over (visible : List (String × Nat)) (known : Term → Prop) (t : Term) : Prop :=
  ∀ p u, t.get? p = some u → (∀ f ∈ visible, u.root ≠ some f) → known u

private theorem Over.arg {f : String} {ts : List Term} (over : Over visible known (.app f ts)) (mem : t ∈ ts) :
    Over visible known t := fun p u get =>
  have ⟨i, arg⟩ := List.getElem?_of_mem mem
  over (i :: p) u (Term.get?_cons.2 ⟨f, ts, t, rfl, arg, get⟩)

private theorem Over.step (rights : ∀ r ∈ S.rules, ∀ j < r.width, symbols (r.rhs j) ⊆ visible)
    (closed : ∀ s t, known s → S.InnerStep s t → known t) (step : S.Step s t) (over : Over visible known s) :
    Over visible known t := by
  induction step with
  | @root r j σ mem branch _ =>
    intro p u get hidden
    obtain ⟨f, ts, pattern, rfl⟩ | ⟨q, rest, x, rfl, hole, inside⟩ := Term.get?_subst_cases get
    · exact absurd (by simp [Term.app_subst, Term.root]) (hidden _ (rights r mem j branch (mem_symbols pattern)))
    · obtain ⟨q, left⟩ := (S.valid r mem).vars j branch q x hole
      exact over (q ++ rest) u (by rw [Term.get?_below (Term.get?_subst left σ), Term.var_subst, inside]) hidden
  | @arg f ts i a b arg step ih =>
    rintro (_ | ⟨k, p⟩) u get hidden
    · obtain rfl := Option.some.inj ((Term.get?_nil _).symm.trans get)
      exact closed _ _ (over [] _ (Term.get?_nil _) (by simpa [Term.root] using hidden)) (.arg arg step)
    · obtain ⟨_, _, c, ⟨⟩, found, below⟩ := Term.get?_cons.1 get
      obtain old | rfl := List.mem_or_eq_of_mem_set (List.mem_of_getElem? found)
      · exact over.arg old p u below hidden
      · exact ih (over.arg (List.mem_of_getElem? arg)) p u below hidden

/-- If nothing is identified, finitely many terms have finitely many subterms. -/
private theorem finite_subterms (exact : ∀ t u, S.rel t u → t = u) {P : Term → Prop} (finite : S.Finite P) :
    S.Finite fun u => ∃ t p, P t ∧ t.get? p = some u := by
  obtain ⟨l, listed⟩ := finite
  refine (Likeness.finite_mem (l.flatMap fun t => t.positions.filterMap t.get?)).mono fun u ⟨t, p, holds, get⟩ => ?_
  obtain ⟨_, mem, alike⟩ := listed t holds
  exact List.mem_flatMap.2 ⟨t, exact _ _ alike ▸ mem, List.mem_filterMap.2 ⟨p, Term.mem_positions get, get⟩⟩

/-- Identifying nothing fits any symbols that include those of the right sides. -/
theorem sees_of_exact (exact : ∀ t u, S.rel t u → t = u)
    (rights : ∀ r ∈ S.rules, ∀ j < r.width, symbols (r.rhs j) ⊆ visible) : S.Sees visible where
  subterms t p u tame _ proper get := by
    obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
    obtain ⟨f, ts, a, rfl, arg, below⟩ := Term.get?_cons.1 get
    exact (finite_subterms exact (tame a (List.mem_of_getElem? arg))).mono fun v steps =>
      ⟨_, p, Steps.put steps below, by simpa using Term.get?_put_below below v []⟩
  hidden t tame := by
    let known (u : Term) := ∃ v p, S.InnerSteps t v ∧ v.get? p = some u
    have closed : ∀ a b, known a → S.InnerStep a b → known b := by
      rintro a b ⟨v, p, steps, get⟩ step
      refine ⟨v.put p b, p, steps.tail ?_, by simpa using Term.get?_put_below get b []⟩
      by_cases root : p = []
      · simp_all
      · exact step.step.put_inner get root
    refine (finite_subterms exact tame.finite).mono fun u ⟨descends, _, hidden⟩ => ?_
    refine Star.keeps (P := Over visible known) descends ?_ (fun p _ get _ => ⟨t, p, .refl, get⟩) [] u u.get?_nil hidden
    rintro a b (step | ⟨f, ts, rfl, arg⟩) over
    · exact over.step rights closed step
    · exact over.arg arg

end Setting
end Surely.FiniteState
