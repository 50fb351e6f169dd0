import Surely.Rules.FiniteState.Likeness
/-!
# Identifying the normal forms that no left side inspects

A term is *blank* if it is a normal form whose root is not visible. Linear left sides whose symbols below the root are
visible cannot tell two blank terms apart.
-/
namespace Surely.FiniteState

/-- A normal form that is a variable, or whose root is not visible. -/
def Blank (R : List Rule) (visible : List (String × Nat)) (t : Term) : Prop :=
  Normal R t ∧ ∀ f ∈ visible, t.root ≠ some f

/-- The terms differ only in blank subterms. -/
inductive Alike (R : List Rule) (visible : List (String × Nat)) : Term → Term → Prop
  /-- Two blank terms. -/
  | blank {t u} : Blank R visible t → Blank R visible u → Alike R visible t u
  /-- The same variable. -/
  | var (x) : Alike R visible (.var x) (.var x)
  /-- The same symbol. -/
  | app (f) {ts us : List Term} (length : ts.length = us.length)
      (args : ∀ (i : Nat) a b, ts[i]? = some a → us[i]? = some b → Alike R visible a b) :
      Alike R visible (.app f ts) (.app f us)

/-- Each left side is linear, and has only visible symbols below its root. -/
def Inspects (R : List Rule) (visible : List (String × Nat)) : Prop :=
  ∀ r ∈ R, r.Valid ∧ r.lhs.linear ∧ ∀ p f ts, p ≠ [] → r.lhs.get? p = some (.app f ts) → (f, ts.length) ∈ visible

namespace Alike
variable {R : List Rule} {visible : List (String × Nat)} {t u v a c : Term} {p : Pos} {σ τ : Nat → Term} {r : Rule}

theorem refl (t : Term) : Alike R visible t t := by
  induction t using Term.induct with
  | var x => exact .var x
  | app f ts ih =>
    exact .app f rfl fun i a b first second =>
      Option.some.inj (first.symm.trans second) ▸ ih a (List.mem_of_getElem? first)

theorem symm (alike : Alike R visible t u) : Alike R visible u t := by
  induction alike with
  | blank first second => exact .blank second first
  | var x => exact .var x
  | app f length _ ih => exact .app f length.symm fun i a b first second => ih i b a second first

private theorem exists_partner {ts us : List Term} {i : Nat} (length : ts.length = us.length) (get : ts[i]? = some a) :
    ∃ b, us[i]? = some b :=
  ⟨_, List.getElem?_eq_getElem (length ▸ (List.getElem?_eq_some_iff.1 get).1)⟩

/-- A subterm that is not normal has a partner at its position, and both may be replaced. -/
theorem get? (alike : Alike R visible t u) (get : t.get? p = some a) (reducible : ¬ Normal R a) :
    ∃ b, u.get? p = some b ∧ Alike R visible a b ∧
      ∀ a' b', Alike R visible a' b' → Alike R visible (t.put p a') (u.put p b') := by
  induction p generalizing t u with
  | nil => exact ⟨u, u.get?_nil, Option.some.inj (t.get?_nil ▸ get) ▸ alike, by simp⟩
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, arg, below⟩ := Term.get?_cons.1 get
    cases alike with
    | blank first _ => exact absurd (first.1.get? get) reducible
    | @app _ _ us length args =>
      obtain ⟨w, partner⟩ := exists_partner length arg
      obtain ⟨b, found, same, replaced⟩ := ih (args i s w arg partner) below
      refine ⟨b, Term.get?_cons.2 ⟨f, us, w, rfl, partner, found⟩, same, fun a' b' new => ?_⟩
      rw [Term.put, Term.put]
      refine .app f (by simpa using length) fun k x y first second => ?_
      by_cases here : i = k
      · obtain rfl : s.put p a' = x := by simpa [← here, arg] using first
        obtain rfl : w.put p b' = y := by simpa [← here, partner] using second
        exact replaced a' b' new
      · exact args k x y (by simpa [here] using first) (by simpa [here] using second)

/-- A pattern that has no symbol at a blank subterm matches alike terms alike. `τ` reads the values off `u`. -/
theorem of_pattern (alike : Alike R visible (c.subst σ) u)
    (solid : ∀ p f ts, c.get? p = some (.app f ts) → ¬ Blank R visible ((Term.app f ts).subst σ))
    (reads : ∀ p x v, c.get? p = some (.var x) → u.get? p = some v → τ x = v) :
    c.subst τ = u ∧ ∀ x ∈ c.vars, Alike R visible (σ x) (τ x) := by
  induction c using Term.induct generalizing u with
  | var x =>
    obtain rfl := reads [] x u (Term.get?_nil _) u.get?_nil
    simpa using alike
  | app f cs ih =>
    have root := solid [] f cs (Term.get?_nil _)
    rw [Term.app_subst] at alike root
    cases alike with
    | blank first _ => exact absurd first root
    | @app _ _ us length args =>
      rw [List.length_map] at length
      have each {i : Nat} {c w : Term} (arg : cs[i]? = some c) (partner : us[i]? = some w) :=
        ih c (List.mem_of_getElem? arg) (args i _ w (by simp [arg]) partner)
          (fun p g ts get => solid (i :: p) g ts (Term.get?_cons.2 ⟨f, cs, c, rfl, arg, get⟩))
          fun p x v hole get => reads (i :: p) x v (Term.get?_cons.2 ⟨f, cs, c, rfl, arg, hole⟩)
            (Term.get?_cons.2 ⟨f, us, w, rfl, partner, get⟩)
      refine ⟨?_, fun x occurs => ?_⟩
      · rw [Term.app_subst]
        refine congrArg _ (List.ext_getElem (by simpa using length) fun i first second => ?_)
        rw [List.getElem_map]
        exact (each (List.getElem?_eq_getElem _) (List.getElem?_eq_getElem second)).1
      · obtain ⟨c, mem, occurs⟩ := List.mem_flatMap.1 (Term.vars_app f cs ▸ occurs)
        obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
        obtain ⟨w, partner⟩ := exists_partner length arg
        exact (each arg partner).2 x occurs

theorem subst (values : ∀ x ∈ c.vars, Alike R visible (σ x) (τ x)) : Alike R visible (c.subst σ) (c.subst τ) := by
  induction c using Term.induct with
  | var x => simpa using values
  | app f cs ih =>
    rw [Term.app_subst, Term.app_subst]
    refine .app f (by simp) fun i a b first second => ?_
    obtain ⟨c, get, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ first)
    obtain rfl : c.subst τ = b := by simpa [get] using second
    have mem := List.mem_of_getElem? get
    exact ih c mem fun x occurs => values x (Term.vars_app f cs ▸ List.mem_flatMap.2 ⟨c, mem, occurs⟩)

/-- Alike terms have their redexes at the same positions, with alike results. -/
theorem redex (inspects : Inspects R visible) (mem : r ∈ R) (alike : Alike R visible t u)
    (get : t.get? p = some (r.lhs.subst σ)) : ∃ τ, u.get? p = some (r.lhs.subst τ) ∧
      Alike R visible (r.lhs.subst σ) (r.lhs.subst τ) ∧
      ∀ j < r.width, Alike R visible (r.result σ t p j) (r.result τ u p j) := by
  obtain ⟨valid, linear, inner⟩ := inspects r mem
  have reducible : ¬ Normal R (r.lhs.subst σ) := fun normal => normal [] r mem σ (Term.get?_nil _)
  obtain ⟨b, found, same, replaced⟩ := alike.get? get reducible
  let τ (x : Nat) := (b.get? (r.lhs.first x)).getD b
  have solid (q f ts) (pattern : r.lhs.get? q = some (.app f ts)) : ¬ Blank R visible ((Term.app f ts).subst σ) := by
    intro blank
    by_cases root : q = []
    · exact reducible ((by simpa [root] using pattern : r.lhs = .app f ts) ▸ blank.1)
    · exact blank.2 _ (inner q f ts root pattern) (by simp [Term.app_subst, Term.root])
  obtain ⟨matched, values⟩ := same.of_pattern (τ := τ) solid fun q x v hole value => by
    simp only [τ, Term.of_linear linear hole _ (Term.get?_first hole), value, Option.getD_some]
  refine ⟨τ, by rw [matched, found], by rwa [matched], fun j branch => replaced _ _ (subst fun x occurs => ?_)⟩
  obtain ⟨q, hole⟩ := Term.mem_vars.1 occurs
  exact values x (Term.mem_vars.2 (valid.vars j branch q x hole))

theorem keeps_blank (inspects : Inspects R visible) (alike : Alike R visible t u) (isBlank : Blank R visible t) :
    Blank R visible u := by
  refine ⟨fun p r mem σ get => (alike.symm.redex inspects mem get).elim fun τ found => isBlank.1 p r mem τ found.1, ?_⟩
  cases alike with
  | blank _ second => exact second.2
  | var => exact isBlank.2
  | app f length _ => simpa only [Term.root, length] using isBlank.2

theorem trans (inspects : Inspects R visible) (first : Alike R visible t u) (second : Alike R visible u v) :
    Alike R visible t v := by
  induction first generalizing v with
  | blank left middle => exact .blank left (second.keeps_blank inspects middle)
  | var => exact second
  | app f length args ih =>
    cases second with
    | blank middle right => exact .blank ((Alike.app f length args).symm.keeps_blank inspects middle) right
    | app _ length' args' =>
      refine .app f (length.trans length') fun i a c left right => ?_
      obtain ⟨b, middle⟩ := exists_partner length left
      exact ih i a b left middle (args' i b c middle right)

end Alike

/-- Identifies all blank terms. -/
def Inspects.likeness {R : List Rule} {visible : List (String × Nat)} (inspects : Inspects R visible) : Likeness where
  rel := Alike R visible
  equivalence := ⟨.refl, .symm, .trans inspects⟩
  app f _ _ matched := .app f matched.1 matched.2

theorem Inspects.respects {R : List Rule} {visible : List (String × Nat)} (inspects : Inspects R visible) :
    ∀ r ∈ R, inspects.likeness.Respects r :=
  fun _ mem _ _ _ _ alike get => Alike.redex inspects mem alike get

end Surely.FiniteState
