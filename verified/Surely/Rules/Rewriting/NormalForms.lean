import Surely.Goals.Pairs.Reduction
/-!
# Innermost rewriting that leaves no choice

If rules overlap only at the root, and with equal results, then two different innermost steps are at parallel positions.
So a term that has a normal form keeps it, whatever steps are taken. It also keeps it if a redex is rewritten ahead of
its arguments, for then each copy of an argument can be normalised afterwards.
-/
namespace Surely.Reduction
open Term
variable {E : Reduction} {s t w a v : Term} {p : Pos}

/-- A step is inside a given subterm that is not normal, or parallel to it. -/
theorem Step.inside_or_parallel (step : E.Step s t) (get : s.get? p = some a) (reducible : ¬ Normal E.normal a) :
    (∃ b, E.Step a b ∧ t = s.put p b) ∨ (t.get? p = some a ∧ ∀ v, E.InnerStep (s.put p v) (t.put p v)) := by
  obtain ⟨q, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
  by_cases inside : p <+: q
  · obtain ⟨q, rfl⟩ := inside
    exact .inl ⟨_, (Step.root mem branch normal).put (get?_below get q ▸ redex), put_below get ..⟩
  have beside : ¬ q <+: p := fun ⟨rest, split⟩ =>
    reducible (normal.get? (p := rest) (fun root => inside (by simp [← split, root])) (by
      rw [← get?_below redex, split, get]))
  refine .inr ⟨(get?_put_parallel _ _ beside inside).trans get, fun v => ?_⟩
  rw [put_comm _ _ _ beside inside]
  exact (Step.root mem branch normal).put_inner ((get?_put_parallel _ _ inside beside).trans redex)
    fun root => beside (root ▸ List.nil_prefix)

theorem get?_put_self (get : s.get? p = some a) (v : Term) : (s.put p v).get? p = some v := by
  simpa using get?_put_below get v []

theorem put_twice (s : Term) (p : Pos) (a v : Term) : (s.put p a).put p v = s.put p v := by
  simpa using put_put s a v p []

/-- On the way to normal arguments, a proper subterm may be normalised first. -/
theorem InnerSteps.normalise_first (steps : E.InnerSteps s w) (normal : ArgsNormal E.normal w) (below : p ≠ [])
    (get : s.get? p = some a) : ∃ v, Normal E.normal v ∧ E.Steps a v ∧ E.InnerSteps (s.put p v) w := by
  induction steps using Star.head_induction generalizing a with
  | refl => exact ⟨a, normal.get? below get, .refl, (put_get? get).symm ▸ .refl⟩
  | head step rest ih =>
    by_cases done : Normal E.normal a
    · exact ⟨a, done, .refl, (put_get? get).symm ▸ rest.head step⟩
    obtain ⟨b, inner, rfl⟩ | ⟨kept, parallel⟩ := step.step.inside_or_parallel get done
    · obtain ⟨v, normal, reaches, rest⟩ := ih (get?_put_self get b)
      exact ⟨v, normal, Star.head inner reaches, put_twice .. ▸ rest⟩
    · obtain ⟨v, normal, reaches, rest⟩ := ih kept
      exact ⟨v, normal, reaches, Star.head (parallel v) rest⟩

/-- The subterms of a term with a normal form have normal forms. -/
theorem Steps.normalise_subterm (steps : E.Steps s w) (normal : Normal E.normal w) (get : s.get? p = some a) :
    ∃ v, Normal E.normal v ∧ E.Steps a v :=
  have wrapped := steps.arg (ts := [s]) (i := 0) rfl ""
  (wrapped.normalise_first (p := 0 :: p) (argsNormal_app.2 (by simpa using normal)) (by simp)
    (by simpa [Term.get?] using get)).imp fun _ found => ⟨found.1, found.2.1⟩

/-- The rules overlap only at the root, and with equal results. -/
structure Unambiguous (E : Reduction) : Prop where
  /-- A normal form takes no step. -/
  covered : E.rules ⊆ E.normal
  /-- No left side is a variable. -/
  root : ∀ r ∈ E.rules, r.lhs.root ≠ none
  /-- Each overlap is trivial. -/
  overlap : ∀ r ∈ E.rules, ∀ r' ∈ E.rules, ∀ {p u σ σ'}, r.lhs.get? p = some u → u.root ≠ none →
    u.subst σ = r'.lhs.subst σ' → p = [] ∧ ∀ j < r.width, ∀ j' < r'.width, (r.rhs j).subst σ = (r'.rhs j').subst σ'

namespace Unambiguous
variable {r : Rule} {j : Nat} {θ : Nat → Term}

/-- A redex whose variables hold normal forms can only be rewritten at its root, and has one result. -/
theorem step_of_redex (unambiguous : E.Unambiguous) (mem : r ∈ E.rules) (branch : j < r.width)
    (values : ∀ q x, r.lhs.get? q = some (var x) → Normal E.normal (θ x)) (step : E.Step (r.lhs.subst θ) t) :
    t = (r.rhs j).subst θ := by
  obtain ⟨p, r', j', σ, mem', branch', -, redex, rfl⟩ := step_iff.1 step
  obtain ⟨f, ts, pattern, same⟩ | ⟨q, rest, x, -, occurs, inside⟩ := get?_subst_cases redex
  · obtain ⟨rfl, equal⟩ := unambiguous.overlap r mem r' mem' pattern (by simp [Term.root]) same.symm
    rw [put_nil, equal j branch j' branch']
  · exact absurd inside (values q x occurs rest r' (unambiguous.covered mem') σ)

/-- Two steps are the same, or commute. -/
theorem diamond (unambiguous : E.Unambiguous) (first : E.Step s t) (second : E.Step s w) :
    t = w ∨ ∃ u, E.Step t u ∧ E.Step w u := by
  obtain ⟨p, r, j, σ, mem, branch, normal, redex, rfl⟩ := step_iff.1 first
  have reducible : ¬ Normal E.normal (r.lhs.subst σ) := fun done => done [] r (unambiguous.covered mem) σ (get?_nil _)
  obtain ⟨b, inner, rfl⟩ | ⟨kept, parallel⟩ := second.inside_or_parallel redex reducible
  · refine .inl (congrArg _ (unambiguous.step_of_redex mem branch (fun q x occurs => ?_) inner).symm)
    refine normal.get? (p := q) (fun root => unambiguous.root r mem ?_) (by simpa [subst] using get?_subst occurs σ)
    simp_all [Term.root]
  · exact .inr ⟨_, (parallel _).step, (Step.root mem branch normal).put kept⟩

/-- Steps do not lose a normal form. -/
theorem keeps_normal_form (unambiguous : E.Unambiguous) (normal : Normal E.normal v) (reaches : E.Steps s v)
    (steps : E.Steps s t) : E.Steps t v := by
  refine Star.keeps (P := (E.Steps · v)) steps (fun s t step reaches => ?_) reaches
  induction reaches using Star.head_induction generalizing t with
  | refl => exact absurd step (no_step_of_normal unambiguous.covered normal)
  | head first rest ih =>
    obtain rfl | ⟨u, left, right⟩ := unambiguous.diamond first step
    · exact rest
    · exact Star.head right (ih u left)

/-- A redex reaches its normal form by normalising the values of its variables, and then taking its step. -/
theorem normalise_redex (unambiguous : E.Unambiguous) (mem : r ∈ E.rules) (branch : j < r.width)
    (normal : Normal E.normal v) (reaches : E.Steps (r.lhs.subst θ) v) :
    ∃ θ' : Nat → Term, (∀ x, E.Steps (θ x) (θ' x)) ∧ (∀ q x, r.lhs.get? q = some (var x) → Normal E.normal (θ' x)) ∧
      E.Step (r.lhs.subst θ') ((r.rhs j).subst θ') ∧ E.Steps ((r.rhs j).subst θ') v := by
  have each : ∀ x, ∃ u, E.Steps (θ x) u ∧ ∀ q, r.lhs.get? q = some (var x) → Normal E.normal u := fun x => by
    by_cases occurs : ∃ q, r.lhs.get? q = some (var x)
    · obtain ⟨u, done, steps⟩ := reaches.normalise_subterm normal (get?_subst occurs.choose_spec θ)
      exact ⟨u, by simpa [subst] using steps, fun _ _ => done⟩
    · exact ⟨θ x, .refl, fun q get => absurd ⟨q, get⟩ occurs⟩
  obtain ⟨θ', values⟩ := Classical.axiomOfChoice each
  have normalValues := fun q x => (values x).2 q
  obtain rfl | ⟨t, step, rest⟩ :=
    Star.cases_head (unambiguous.keeps_normal_form normal reaches (steps_subst (fun x => (values x).1) r.lhs))
  · exact absurd (get?_nil _) (normal [] r (unambiguous.covered mem) θ')
  · obtain rfl := unambiguous.step_of_redex mem branch normalValues step
    exact ⟨θ', fun x => (values x).1, normalValues, step, rest⟩

/-- Rewriting a redex ahead of its arguments keeps its normal form. -/
theorem early_step (unambiguous : E.Unambiguous) (mem : r ∈ E.rules) (branch : j < r.width)
    (normal : Normal E.normal v) (reaches : E.Steps (r.lhs.subst θ) v) : E.Steps ((r.rhs j).subst θ) v :=
  have ⟨_, values, _, _, rest⟩ := unambiguous.normalise_redex mem branch normal reaches
  Star.trans (steps_subst values _) rest

end Unambiguous
end Surely.Reduction
