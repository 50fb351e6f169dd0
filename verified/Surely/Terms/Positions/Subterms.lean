import Surely.Spec
/-! Subterms, their symbols, and their instances. Nearly every proof is an induction on the position. -/
namespace Surely.Term

/-- Induction on a term, with a hypothesis for each argument. -/
@[elab_as_elim] theorem induct {P : Term → Prop} (var : ∀ x, P (var x))
    (app : ∀ f ts, (∀ t ∈ ts, P t) → P (app f ts)) : ∀ t, P t
  | .var x => var x
  | .app f ts => app f ts fun t _ => induct var app t

/-! ## The subterm at a position -/

@[simp] theorem get?_nil (t : Term) : t.get? [] = some t := by simp [get?]

theorem get?_cons {t u : Term} {i : Nat} {p : Pos} :
    t.get? (i :: p) = some u ↔ ∃ f ts a, t = app f ts ∧ ts[i]? = some a ∧ a.get? p = some u := by
  cases t <;> simp [get?, Option.bind_eq_some_iff]; grind

theorem get?_append (t : Term) (p q : Pos) : t.get? (p ++ q) = (t.get? p).bind (·.get? q) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih => cases t <;> simp [get?, ih, Option.bind_assoc]

theorem get?_below {t u : Term} {p : Pos} (subterm : t.get? p = some u) (q : Pos) : t.get? (p ++ q) = u.get? q := by
  simp [get?_append, subterm]

/-- No position is below a variable. -/
theorem var_prefix {t u : Term} {p q : Pos} {x : Nat} (occurs : t.get? p = some (var x))
    (below : t.get? (p ++ q) = some u) : q = [] := by
  rw [get?_below occurs] at below
  cases q <;> simp_all [get?]

/-- The positions, in preorder. -/
def positions : Term → List Pos
  | var _ => [[]]
  | app _ ts => [] :: (ts.map positions).zipIdx.flatMap fun a => a.1.map (a.2 :: ·)

theorem mem_positions {t u : Term} {p : Pos} (subterm : t.get? p = some u) : p ∈ t.positions := by
  induction p generalizing t with
  | nil => cases t <;> simp [positions]
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    rw [positions]
    exact List.mem_cons_of_mem _ <| List.mem_flatMap.2
      ⟨(a.positions, i), by simp [List.mem_zipIdx_iff_getElem?, arg], by simpa using ih inside⟩

/-- Tests a condition at each position. If the test needs no position, `Term.everywhere` is faster. -/
def all (t : Term) (test : Pos → Term → Bool) : Bool := t.positions.all fun p => (t.get? p).all (test p)

theorem of_all {t u : Term} {test : Pos → Term → Bool} {p : Pos} (passes : t.all test) (subterm : t.get? p = some u) :
    test p u := by
  simpa [subterm] using List.all_eq_true.1 passes p (mem_positions subterm)

/-! ## Instances -/

theorem subst_subst (t : Term) (σ θ : Nat → Term) : (t.subst σ).subst θ = t.subst fun x => (σ x).subst θ := by
  induction t using induct <;> simp_all [subst]

/-- An instance depends only on the variables that occur. -/
theorem subst_congr {t : Term} {σ τ : Nat → Term} (agree : ∀ p x, t.get? p = some (var x) → σ x = τ x) :
    t.subst σ = t.subst τ := by
  induction t using induct with
  | var x => simpa [subst] using agree [] x (get?_nil _)
  | app f ts ih =>
    simp only [subst, app.injEq, true_and]
    refine List.map_congr_left fun a mem => ih a mem fun p x occurs => ?_
    obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
    exact agree (i :: p) x (by simp [get?, arg, occurs])

theorem get?_subst {t u : Term} {p : Pos} (subterm : t.get? p = some u) (σ : Nat → Term) :
    (t.subst σ).get? p = some (u.subst σ) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    simp [subst, get?, arg, ih inside]

/-- A position of an instance is that of a symbol of the pattern, or is in what a variable stands for. -/
theorem get?_subst_cases {t u : Term} {σ : Nat → Term} {p : Pos} (subterm : (t.subst σ).get? p = some u) :
    (∃ f ts, t.get? p = some (app f ts) ∧ u = (app f ts).subst σ) ∨
      ∃ q r x, p = q ++ r ∧ t.get? q = some (var x) ∧ (σ x).get? r = some u := by
  induction p generalizing t with
  | nil =>
    cases t with
    | var x => exact .inr ⟨[], [], x, by simp_all [subst]⟩
    | app f ts => exact .inl ⟨f, ts, by simp_all⟩
  | cons i p ih =>
    cases t with
    | var x => exact .inr ⟨[], i :: p, x, by simp_all [subst]⟩
    | app f ts =>
      cases arg : ts[i]? <;> simp [subst, get?, arg] at subterm
      obtain symbol | ⟨q, r, x, rfl, inVariable⟩ := ih subterm
      · exact .inl (by simpa [get?, arg] using symbol)
      · exact .inr ⟨i :: q, r, x, by simpa [get?, arg] using inVariable⟩

/-! ## Symbols -/

/-- The root symbol, as its name and its number of arguments. A variable has none. -/
def root : Term → Option (String × Nat)
  | var _ => none
  | app f ts => some (f, ts.length)

/-- The number of a variable. -/
def var? : Term → Option Nat
  | var x => some x
  | app _ _ => none

/-- The symbol at a position, if there is one. -/
def rootAt (t : Term) (p : Pos) : Option (String × Nat) := (t.get? p).bind root

theorem root_subst {t : Term} (symbol : t.root ≠ none) (σ : Nat → Term) : (t.subst σ).root = t.root := by
  cases t <;> simp_all [root, subst]

theorem rootAt_subst {t : Term} {p : Pos} {f : String × Nat} (symbol : t.rootAt p = some f) (σ : Nat → Term) :
    (t.subst σ).rootAt p = some f := by
  obtain ⟨u, subterm, atRoot⟩ := Option.bind_eq_some_iff.1 symbol
  simp [rootAt, get?_subst subterm, root_subst, atRoot]

theorem rootAt_below {t u : Term} {p : Pos} (subterm : t.get? p = some u) (q : Pos) :
    t.rootAt (p ++ q) = u.rootAt q := by
  rw [rootAt, get?_below subterm, rootAt]

end Surely.Term
