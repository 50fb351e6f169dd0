import Surely.Terms.Positions.Subterms
/-! What the replacement of a subterm does at the positions below it, above it, and parallel to it. -/
namespace Surely.Term

@[simp] theorem put_nil (t u : Term) : t.put [] u = u := by simp [put]

/-! ## Subterms after a replacement -/

/-- A replacement at or below `p` is a replacement inside the subterm at `p`. -/
theorem get?_put_above (t u : Term) (p q : Pos) : (t.put (p ++ q) u).get? p = (t.get? p).map (·.put q u) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    cases t with
    | var => simp [get?, put]
    | app f ts => simp [get?, put]; cases ts[i]? <;> simp [ih]

/-- At and below the replacement is the new subterm. -/
theorem get?_put_below {t v : Term} {p : Pos} (old : t.get? p = some v) (u : Term) (q : Pos) :
    (t.put p u).get? (p ++ q) = u.get? q :=
  get?_below (by simpa [old] using get?_put_above t u p []) q

/-- A parallel subterm stays. -/
theorem get?_put_parallel (t u : Term) {p q : Pos} (notBelow : ¬ p <+: q) (notAbove : ¬ q <+: p) :
    (t.put p u).get? q = t.get? q := by
  induction p generalizing t q with
  | nil => simp at notBelow
  | cons i p ih =>
    match q, t with
    | [], _ => simp at notAbove
    | k :: q, var _ => simp [put]
    | k :: q, app f ts =>
      simp only [get?, put, List.getElem?_modify]
      cases ts[k]? <;> simp
      split
      · subst k; exact ih _ (by simpa using notBelow) (by simpa using notAbove)
      · rfl

theorem root_put {t u : Term} {p : Pos} (proper : p ≠ []) : (t.put p u).root = t.root := by
  cases p <;> cases t <;> simp_all [root, put]

/-- Each symbol outside the replaced subterm stays. -/
theorem rootAt_put (t u : Term) {p q : Pos} (notBelow : ¬ p <+: q) : (t.put p u).rootAt q = t.rootAt q := by
  unfold rootAt
  by_cases above : q <+: p
  · obtain ⟨r, rfl⟩ := above
    rw [get?_put_above]
    cases t.get? q <;> simp [root_put (p := r) fun same => notBelow (by simp [same])]
  · rw [get?_put_parallel t u notBelow above]

/-- After a replacement at `p`, a position is at or below `p`, above it, or parallel to it. -/
theorem get?_put_cases {t u v w : Term} {p q : Pos} (old : t.get? p = some v) (new : (t.put p w).get? q = some u) :
    (∃ r, q = p ++ r ∧ w.get? r = some u) ∨
    (∃ r a, r ≠ [] ∧ p = q ++ r ∧ t.get? q = some a ∧ a.get? r = some v ∧ u.root = a.root) ∨
    (¬ p <+: q ∧ ¬ q <+: p ∧ t.get? q = some u) := by
  by_cases below : p <+: q
  · obtain ⟨r, rfl⟩ := below
    exact .inl ⟨r, rfl, get?_put_below old w r ▸ new⟩
  by_cases above : q <+: p
  · obtain ⟨r, rfl⟩ := above
    obtain ⟨a, outer, rfl⟩ := Option.map_eq_some_iff.1 (get?_put_above t w q r ▸ new)
    have proper : r ≠ [] := fun same => below (by simp [same])
    exact .inr (.inl ⟨r, a, proper, rfl, outer, get?_below outer r ▸ old, root_put proper⟩)
  · exact .inr (.inr ⟨below, above, get?_put_parallel t w below above ▸ new⟩)

/-! ## Equations between replacements -/

/-- Replacing a subterm by itself changes nothing. -/
theorem put_get? {t u : Term} {p : Pos} (subterm : t.get? p = some u) : t.put p u = t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    simp only [put, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases same : i = k
    · simp [← same, arg, ih inside]
    · simp [same]

/-- A replacement inside the result of another is one replacement. -/
theorem put_put (t u w : Term) (p q : Pos) : (t.put p u).put (p ++ q) w = t.put p (u.put q w) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih => cases t <;> simp [put, List.modify_modify_eq, Function.comp_def, ih]

theorem put_below {t u : Term} {p : Pos} (subterm : t.get? p = some u) (q : Pos) (w : Term) :
    t.put (p ++ q) w = t.put p (u.put q w) := by
  rw [← put_put, put_get? subterm]

/-- Parallel replacements commute. -/
theorem put_comm (t u w : Term) {p q : Pos} (notBelow : ¬ p <+: q) (notAbove : ¬ q <+: p) :
    (t.put p u).put q w = (t.put q w).put p u := by
  induction p generalizing t q with
  | nil => simp at notBelow
  | cons i p ih =>
    match q, t with
    | [], _ => simp at notAbove
    | k :: q, var _ => simp [put]
    | k :: q, app f ts =>
      by_cases same : i = k
      · subst same
        simp [put, List.modify_modify_eq, Function.comp_def,
          ih (q := q) _ (by simpa using notBelow) (by simpa using notAbove)]
      · simp [put, List.modify_modify_ne _ _ _ same]

/-- Replacement commutes with substitution. -/
theorem put_subst {t u : Term} {p : Pos} (subterm : t.get? p = some u) (a : Term) (θ : Nat → Term) :
    (t.put p a).subst θ = (t.subst θ).put p (a.subst θ) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    obtain ⟨f, ts, b, rfl, arg, inside⟩ := get?_cons.1 subterm
    simp only [put, subst, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases same : i = k
    · simp [← same, arg, ih inside]
    · simp [same]

end Surely.Term
