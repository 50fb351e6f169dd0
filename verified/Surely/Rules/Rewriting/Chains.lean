import Surely.Rules.Rewriting.Confined
/-!
# Rewriting ahead in a classical chain

In an innermost chain a proper subterm of a right side becomes normal before the next pair. If its evaluation leaves no
choice, the result of an early step reaches the same normal form. Termination is kept too: a terminating subterm that
can only end in one normal form may stand for that normal form in any context.
-/
namespace Surely.Reduction
open Term
variable {E : Reduction} {U : List Rule} {s w a b v : Term} {p : Pos}

/-- A context that terminates with `v` in it terminates with `a` in it. -/
def StandsFor (E : Reduction) (a v : Term) : Prop :=
  ∀ (s : Term) p, s.get? p = some a → E.Terminates (s.put p v) → E.Terminates s

theorem StandsFor.refl : E.StandsFor a a := fun _ _ get terminates => put_get? get ▸ terminates

theorem StandsFor.trans (first : E.StandsFor a b) (second : E.StandsFor b v) : E.StandsFor a v :=
  fun s p get terminates => first s p get (second _ p (get?_put_self get b) (by rwa [put_twice]))

theorem StandsFor.put (stands : E.StandsFor a v) (get : w.get? p = some a) : E.StandsFor w (w.put p v) :=
  fun s q outer terminates => stands s (q ++ p) ((get?_below outer p).trans get) (by rwa [put_below outer])

theorem StandsFor.subst {θ θ' : Nat → Term} {t : Term}
    (values : ∀ q x, t.get? q = some (var x) → E.StandsFor (θ x) (θ' x)) : E.StandsFor (t.subst θ) (t.subst θ') := by
  induction t using Term.induct with
  | var x => simpa [Term.subst] using values [] x (get?_nil _)
  | app f ts ih =>
    have args : ∀ t ∈ ts, E.StandsFor (t.subst θ) (t.subst θ') := fun t mem =>
      have ⟨i, get⟩ := List.getElem?_of_mem mem
      ih t mem fun q x occurs => values (i :: q) x (by simp [Term.get?, get, occurs])
    clear ih values
    suffices ∀ done, E.StandsFor (app f (done ++ ts.map (·.subst θ))) (app f (done ++ ts.map (·.subst θ'))) by
      simpa [Term.subst] using this []
    induction ts with
    | nil => exact fun _ => .refl
    | cons t ts ih =>
      intro done
      have get : (done ++ (t :: ts).map (·.subst θ))[done.length]? = some (t.subst θ) := by simp
      have first := (args t (.head _)).put (w := app f (done ++ (t :: ts).map (·.subst θ))) (p := [done.length])
        (by simp [Term.get?])
      rw [put_cons get] at first
      exact first.trans (by simpa using ih (fun t mem => args t (.tail _ mem)) (done ++ [t.subst θ']))

/-- A terminating term stands for a term that all its reducts can reach. -/
theorem standsFor_of_reaches (covered : E.rules ⊆ E.normal) (terminates : E.Terminates a)
    (reaches : ∀ b, E.Steps a b → E.Steps b v) : E.StandsFor a v := by
  intro s p get outer
  generalize filled : s.put p v = w at outer
  induction outer generalizing s a with
  | intro w smaller outside =>
    induction terminates generalizing s with
    | intro a reducts inside =>
      by_cases normal : Normal E.normal a
      · obtain rfl := (reaches a .refl).eq_of_normal covered normal
        exact (put_get? get).symm.trans filled ▸ ⟨w, smaller⟩
      refine ⟨s, fun t step => ?_⟩
      obtain ⟨b, inner, rfl⟩ | ⟨kept, parallel⟩ := step.inside_or_parallel get normal
      · exact inside b inner (fun c steps => reaches c (Star.head inner steps)) _ (get?_put_self get b)
          ((put_twice ..).trans filled)
      · exact outside _ (filled ▸ (parallel v).step) ⟨a, reducts⟩ reaches t kept rfl

variable {r : Rule} {j : Nat} {θ : Nat → Term}

/-- A redex of `r` that only the rules `U` rewrite, and these leave no choice. -/
structure Determined (E : Reduction) (U : List Rule) (r : Rule) (θ : Nat → Term) : Prop where
  /-- A normal form takes no step. -/
  covered : E.rules ⊆ E.normal
  /-- `U` has only rules of `E`. -/
  subset : U ⊆ E.rules
  /-- Its overlaps are trivial. -/
  unambiguous : (E.only U).Unambiguous
  /-- It has the rule. -/
  mem : r ∈ U
  /-- The rule is valid. -/
  valid : r.Valid
  /-- No other rule is used on the redex. -/
  confined : E.UsesOnly U (r.lhs.subst θ)

/-- The early step keeps termination, in any context. -/
theorem Determined.terminates (determined : E.Determined U r θ) (branch : j < r.width) (normal : Normal E.normal v)
    (reaches : E.Steps (r.lhs.subst θ) v) (get : s.get? p = some (r.lhs.subst θ)) (terminates : E.Terminates s) :
    E.Terminates (s.put p ((r.rhs j).subst θ)) := by
  obtain ⟨θ', values, normalValues, step, -⟩ :=
    determined.unambiguous.normalise_redex determined.mem branch normal (determined.confined.steps reaches)
  have stands : E.StandsFor ((r.rhs j).subst θ) ((r.rhs j).subst θ') := .subst fun q x occurs => by
    obtain ⟨q, occurs⟩ := determined.valid.vars j branch q x occurs
    have value : (r.lhs.subst θ).get? q = some (θ x) := by simpa [Term.subst] using get?_subst occurs θ
    refine standsFor_of_reaches determined.covered ((terminates.get? get).get? value) fun b steps => ?_
    exact (determined.unambiguous.keeps_normal_form (normalValues q x occurs) (values x)
      ((determined.confined.get? value).steps steps)).of_only determined.subset
  have late := Steps.of_only (Star.tail (steps_subst values r.lhs) step) determined.subset
  exact stands _ p (get?_put_self get _) ((put_twice ..).symm ▸ terminates.steps (late.put get))

/-- After an early step below the root, a term reaches the same normal arguments, and its arguments still terminate. -/
theorem Determined.innerSteps (determined : E.Determined U r θ) (branch : j < r.width) (below : p ≠ [])
    (get : s.get? p = some (r.lhs.subst θ)) (steps : E.InnerSteps s w) (normal : ArgsNormal E.normal w) :
    E.InnerSteps (s.put p ((r.rhs j).subst θ)) w ∧
      (E.ArgsTerminate s → E.ArgsTerminate (s.put p ((r.rhs j).subst θ))) := by
  obtain ⟨v, done, reaches, rest⟩ := steps.normalise_first normal below get
  have early := (determined.unambiguous.early_step determined.mem branch done
    (determined.confined.steps reaches)).of_only determined.subset
  refine ⟨Star.trans (Star.map (s.put p) (fun a b step => ?_) early) rest, fun args => ?_⟩
  · exact put_twice s p a b ▸ step.put_inner (get?_put_self get a) below
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 get
  rw [put_cons arg]
  rw [argsTerminate_app] at args ⊢
  intro t mem
  obtain old | rfl := List.mem_or_eq_of_mem_set mem
  · exact args t old
  · exact determined.terminates branch done reaches inside (args a (List.mem_of_getElem? arg))

end Surely.Reduction
