import Surely.Terms.Positions.Replacement
/-! The positions of a variable, and what a change of its value does to an instance. -/
namespace Surely.Term

/-- The positions of a variable, in preorder. -/
def occurrences (t : Term) (x : Nat) : List Pos := t.positions.filter fun p => (t.get? p).bind var? == some x

theorem mem_occurrences {t : Term} {x : Nat} {p : Pos} : p ∈ t.occurrences x ↔ t.get? p = some (var x) := by
  refine ⟨fun mem => ?_, fun occurs => by simp [occurrences, mem_positions occurs, occurs, var?]⟩
  obtain ⟨u, subterm, isVariable⟩ := Option.bind_eq_some_iff.1 (beq_iff_eq.1 (List.mem_filter.1 mem).2)
  cases u <;> simp_all [var?]

/-- The first occurrence of a variable, or the root if there is none. -/
def first (t : Term) (z : Nat) : Pos := (t.occurrences z).headD []

theorem get?_first {t : Term} {p : Pos} {z : Nat} (occurs : t.get? p = some (var z)) :
    t.get? (t.first z) = some (var z) := by
  rw [← mem_occurrences] at occurs ⊢
  unfold first
  match t.occurrences z, occurs with
  | _ :: _, _ => exact .head _

/-- No variable occurs twice. -/
def linear (t : Term) : Bool := t.all fun p u => u.var?.all fun x => (t.occurrences x).all (· == p)

theorem of_linear {t : Term} {q : Pos} {x : Nat} (isLinear : t.linear) (occurs : t.get? q = some (var x)) :
    ∀ p, t.get? p = some (var x) → p = q := by
  simpa [var?, mem_occurrences] using of_all isLinear occurs

/-- The substitution `σ`, but with `u` for the variable `x`. -/
def update (σ : Nat → Term) (x : Nat) (u : Term) (y : Nat) : Term := if y = x then u else σ y

/-- The value of a variable that does not occur does not matter. -/
theorem subst_absent {t : Term} {x : Nat} (absent : ∀ p, t.get? p ≠ some (var x)) (σ : Nat → Term) (u : Term) :
    t.subst (update σ x u) = t.subst σ :=
  subst_congr fun p y occurs => if_neg fun same : y = x => absent p (same ▸ occurs)

/-- A new value for a variable that occurs once is a replacement at its position. -/
theorem subst_update {t : Term} {q : Pos} {x : Nat} (occurs : t.get? q = some (var x))
    (once : ∀ p, t.get? p = some (var x) → p = q) (σ : Nat → Term) (u : Term) :
    t.subst (update σ x u) = (t.subst σ).put q u := by
  induction q generalizing t with
  | nil => simp_all [subst, update]
  | cons i q ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 occurs
    simp only [subst, put, app.injEq, true_and]
    refine List.ext_getElem? fun k => ?_
    by_cases same : i = k
    · simpa [← same, arg] using ih inside fun p again => by simpa using once (i :: p) (by simp [get?, arg, again])
    · cases other : ts[k]? with
      | none => simp [same, other]
      | some b =>
        have absent (p : Pos) : b.get? p ≠ some (var x) := fun again =>
          same (List.cons.inj (once (k :: p) (by simp [get?, other, again]))).1.symm
        simpa [same, other] using subst_absent absent σ u

end Surely.Term
