import Surely.Probability.Sums
/-! Positions and substitution. Nearly every proof is an induction on the position, not on the term. -/
namespace Surely.Term

@[simp] theorem get?_nil (t : Term) : t.get? [] = some t := by simp [get?]
@[simp] theorem put_nil (t u : Term) : t.put [] u = u := by simp [put]

theorem get?_cons {t u : Term} {i : Nat} {p : Pos} :
    t.get? (i :: p) = some u ↔ ∃ f ts a, t = app f ts ∧ ts[i]? = some a ∧ a.get? p = some u := by
  cases t <;> simp [get?, Option.bind_eq_some_iff]; grind

theorem get?_append (t : Term) (p q : Pos) : t.get? (p ++ q) = (t.get? p).bind (·.get? q) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih => cases t <;> simp [get?, ih, Option.bind_assoc]

theorem get?_below {t u : Term} {p : Pos} (h : t.get? p = some u) (q : Pos) : t.get? (p ++ q) = u.get? q := by
  simp [get?_append, h]

/-- A replacement at or below `p` is a replacement inside the subterm at `p`. -/
theorem get?_put_above (t u : Term) (p q : Pos) : (t.put (p ++ q) u).get? p = (t.get? p).map (·.put q u) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    cases t with
    | var => simp [get?, put]
    | app f ts => simp [get?, put]; cases ts[i]? <;> simp [ih]

theorem get?_put_below {t v : Term} {p : Pos} (h : t.get? p = some v) (u : Term) (q : Pos) :
    (t.put p u).get? (p ++ q) = u.get? q :=
  get?_below (by simpa [h] using get?_put_above t u p []) q

theorem get?_put_parallel (t u : Term) {p q : Pos} (h₁ : ¬ p <+: q) (h₂ : ¬ q <+: p) :
    (t.put p u).get? q = t.get? q := by
  induction p generalizing t q with
  | nil => simp at h₁
  | cons i p ih =>
    match q, t with
    | [], _ => simp at h₂
    | k :: q, var _ => simp [put]
    | k :: q, app f ts =>
      simp only [get?, put, List.getElem?_modify]
      cases ts[k]? <;> simp
      split
      · subst k; exact ih _ (by simpa using h₁) (by simpa using h₂)
      · rfl

theorem get?_subst {t u : Term} {p : Pos} (h : t.get? p = some u) (σ : Nat → Term) :
    (t.subst σ).get? p = some (u.subst σ) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    simp [subst, get?, ha, ih h]

/-- A position of an instance is that of a symbol of the pattern, or is in what a variable stands for. -/
theorem get?_subst_cases {t u : Term} {σ : Nat → Term} {p : Pos} (h : (t.subst σ).get? p = some u) :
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
      cases ha : ts[i]? <;> simp [subst, get?, ha] at h
      obtain c | ⟨q, r, x, rfl, c⟩ := ih h
      · exact .inl (by simpa [get?, ha] using c)
      · exact .inr ⟨i :: q, r, x, by simpa [get?, ha] using c⟩

@[elab_as_elim] theorem induct {P : Term → Prop} (var : ∀ x, P (var x))
    (app : ∀ f ts, (∀ t ∈ ts, P t) → P (app f ts)) : ∀ t, P t
  | .var x => var x
  | .app f ts => app f ts fun t _ => induct var app t

/-- The positions, in preorder. -/
def positions : Term → List Pos
  | var _ => [[]]
  | app _ ts => [] :: (ts.map positions).zipIdx.flatMap fun a => a.1.map (a.2 :: ·)

theorem mem_positions {t u : Term} {p : Pos} (h : t.get? p = some u) : p ∈ t.positions := by
  induction p generalizing t with
  | nil => cases t <;> simp [positions]
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    rw [positions]
    exact List.mem_cons_of_mem _ <| List.mem_flatMap.2
      ⟨(a.positions, i), by simp [List.mem_zipIdx_iff_getElem?, ha], by simpa using ih h⟩

def root : Term → Option (String × Nat)
  | var _ => none
  | app f ts => some (f, ts.length)

def var? : Term → Option Nat
  | var x => some x
  | app _ _ => none

theorem root_subst {t : Term} (h : t.root ≠ none) (σ : Nat → Term) : (t.subst σ).root = t.root := by
  cases t <;> simp_all [root, subst]

theorem root_put {t u : Term} {p : Pos} (h : p ≠ []) : (t.put p u).root = t.root := by
  cases p <;> cases t <;> simp_all [root, put]

def rootAt (t : Term) (p : Pos) : Option (String × Nat) := (t.get? p).bind root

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
    obtain ⟨a, ha, rfl⟩ := Option.map_eq_some_iff.1 (get?_put_above t w q r ▸ new)
    have ne : r ≠ [] := fun e => below (by simp [e])
    exact .inr (.inl ⟨r, a, ne, rfl, ha, get?_below ha r ▸ old, root_put ne⟩)
  · exact .inr (.inr ⟨below, above, get?_put_parallel t w below above ▸ new⟩)

theorem rootAt_put (t u : Term) {p q : Pos} (h : ¬ p <+: q) : (t.put p u).rootAt q = t.rootAt q := by
  unfold rootAt
  by_cases above : q <+: p
  · obtain ⟨r, rfl⟩ := above
    rw [get?_put_above]
    cases t.get? q <;> simp [root_put (p := r) fun e => h (by simp [e])]
  · rw [get?_put_parallel t u h above]

theorem rootAt_subst {t : Term} {p : Pos} {f : String × Nat} (h : t.rootAt p = some f) (σ : Nat → Term) :
    (t.subst σ).rootAt p = some f := by
  obtain ⟨u, hu, h⟩ := Option.bind_eq_some_iff.1 h
  simp [rootAt, get?_subst hu, root_subst, h]

theorem rootAt_below {t u : Term} {p : Pos} (h : t.get? p = some u) (q : Pos) : t.rootAt (p ++ q) = u.rootAt q := by
  rw [rootAt, get?_below h, rootAt]

theorem var_prefix {t u : Term} {p q : Pos} {x : Nat} (h : t.get? p = some (var x)) (k : t.get? (p ++ q) = some u) :
    q = [] := by
  rw [get?_below h] at k
  cases q <;> simp_all [get?]

/-- Tests a condition at each position. -/
def all (t : Term) (test : Pos → Term → Bool) : Bool := t.positions.all fun p => (t.get? p).all (test p)

theorem of_all {t u : Term} {test : Pos → Term → Bool} {p : Pos} (h : t.all test) (hp : t.get? p = some u) :
    test p u := by
  simpa [hp] using List.all_eq_true.1 h p (mem_positions hp)

/-- The positions of a variable, in preorder. -/
def occurrences (t : Term) (x : Nat) : List Pos := t.positions.filter fun p => (t.get? p).bind var? == some x

theorem mem_occurrences {t : Term} {x : Nat} {p : Pos} : p ∈ t.occurrences x ↔ t.get? p = some (var x) := by
  constructor
  · intro h
    obtain ⟨u, hu, h⟩ := Option.bind_eq_some_iff.1 (beq_iff_eq.1 (List.mem_filter.1 h).2)
    cases u <;> simp_all [var?]
  · intro h; simp [occurrences, mem_positions h, h, var?]

/-- The first occurrence of a variable. -/
def first (t : Term) (z : Nat) : Pos := (t.occurrences z).headD []

theorem get?_first {t : Term} {p : Pos} {z : Nat} (h : t.get? p = some (var z)) : t.get? (t.first z) = some (var z) := by
  have mem := mem_occurrences.2 h
  refine mem_occurrences.1 ?_
  unfold first
  cases e : t.occurrences z <;> simp_all

theorem put_get? {t u : Term} {p : Pos} (h : t.get? p = some u) : t.put p u = t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    simp only [put, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases e : i = k
    · simp [← e, ha, ih h]
    · simp [e]

theorem put_below {t u : Term} {p : Pos} (h : t.get? p = some u) (q : Pos) (w : Term) :
    t.put (p ++ q) w = t.put p (u.put q w) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    simp only [List.cons_append, put, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases e : i = k
    · simp [← e, ha, ih h]
    · simp [e]

theorem put_put (t u w : Term) (p q : Pos) : (t.put p u).put (p ++ q) w = t.put p (u.put q w) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih => cases t <;> simp [put, List.modify_modify_eq, Function.comp_def, ih]

theorem put_comm (t u w : Term) {p q : Pos} (h₁ : ¬ p <+: q) (h₂ : ¬ q <+: p) :
    (t.put p u).put q w = (t.put q w).put p u := by
  induction p generalizing t q with
  | nil => simp at h₁
  | cons i p ih =>
    match q, t with
    | [], _ => simp at h₂
    | k :: q, var _ => simp [put]
    | k :: q, app f ts =>
      by_cases e : i = k
      · subst e
        simp [put, List.modify_modify_eq, Function.comp_def, ih (q := q) _ (by simpa using h₁) (by simpa using h₂)]
      · simp [put, List.modify_modify_ne _ _ _ e]

theorem subst_congr {t : Term} {σ τ : Nat → Term} (h : ∀ p x, t.get? p = some (var x) → σ x = τ x) :
    t.subst σ = t.subst τ := by
  induction t using induct with
  | var x => simpa [subst] using h [] x (get?_nil _)
  | app f ts ih =>
    simp only [subst, app.injEq, true_and]
    refine List.map_congr_left fun a mem => ih a mem fun p x hp => ?_
    obtain ⟨i, hi⟩ := List.getElem?_of_mem mem
    exact h (i :: p) x (by simp [get?, hi, hp])

def update (σ : Nat → Term) (x : Nat) (u : Term) (y : Nat) : Term := if y = x then u else σ y

theorem subst_absent {t : Term} {x : Nat} (h : ∀ p, t.get? p ≠ some (var x)) (σ : Nat → Term) (u : Term) :
    t.subst (update σ x u) = t.subst σ :=
  subst_congr fun p y hp => if_neg fun e : y = x => h p (e ▸ hp)

theorem subst_update {t : Term} {q : Pos} {x : Nat} (hq : t.get? q = some (var x))
    (once : ∀ p, t.get? p = some (var x) → p = q) (σ : Nat → Term) (u : Term) :
    t.subst (update σ x u) = (t.subst σ).put q u := by
  induction q generalizing t with
  | nil => simp_all [subst, update]
  | cons i q ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 hq
    simp only [subst, put, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases e : i = k
    · simpa [← e, ha] using ih h fun p hp => by simpa using once (i :: p) (by simp [get?, ha, hp])
    · cases hk : ts[k]? with
      | none => simp [e, hk]
      | some b =>
        simpa [e, hk] using subst_absent (t := b) (fun p hp => e (List.cons.inj (once (k :: p) (by simp [get?, hk, hp]))).1.symm) σ u

def linear (t : Term) : Bool := t.all fun p u => u.var?.all fun x => (t.occurrences x).all (· == p)

theorem of_linear {t : Term} {q : Pos} {x : Nat} (h : t.linear) (hq : t.get? q = some (var x)) :
    ∀ p, t.get? p = some (var x) → p = q := by
  simpa [var?, mem_occurrences] using of_all h hq

theorem subst_subst (t : Term) (σ θ : Nat → Term) : (t.subst σ).subst θ = t.subst fun x => (σ x).subst θ := by
  induction t using induct <;> simp_all [subst]

theorem put_subst {t u : Term} {p : Pos} (h : t.get? p = some u) (a : Term) (θ : Nat → Term) :
    (t.put p a).subst θ = (t.subst θ).put p (a.subst θ) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    obtain ⟨f, ts, b, rfl, hb, h⟩ := get?_cons.1 h
    simp only [put, subst, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases e : i = k
    · simp [← e, hb, ih h]
    · simp [e]

end Surely.Term
