import Surely.Interpretations.Multilinear.Polynomial
/-!
# The values of terms

A multilinear interpretation gives each term a vector of non-negative numbers, with 0 for a variable. Each function is
monotone and affine in each argument. So a step that does not raise the value of its redex, surely or in expectation,
does not raise that of any term around it.
-/
namespace Surely

/-- Multilinear functions on vectors. They cover polynomials, in dimension 1, and matrices. -/
structure Interpretation where
  /-- The number of components of a value. -/
  dim : Nat
  /-- The components for a name, an arity, and whether the symbol is annotated. A missing component is 0. -/
  function : String → Nat → Bool → List Poly

namespace Interpretation
variable (I : Interpretation)

/-- Component `c` of a symbol's function. Summands that are not multilinear do not count, so no theorem needs a
hypothesis about them. The decoder refuses them. -/
def poly (f : String) (n : Nat) (mark : Bool) (c : Nat) : Poly :=
  if c < I.dim then ((I.function f n mark).getD c []).filter (Poly.Multilinear ·) else []

theorem multilinear {f n mark c} : ∀ m ∈ I.poly f n mark c, Poly.Multilinear m := by
  unfold poly; split <;> simp

/-- Component `c` of the value of a term. Its root counts as annotated if `mark` is true. -/
def value (mark : Bool) : Term → Nat → Rat
  | .var _, _ => 0
  | .app f ts, c => (I.poly f ts.length mark c).eval fun i => (ts.map (value false)).getD i fun _ => 0

/-- The values of a list of arguments. -/
def env (ts : List Term) : Env := fun i => ts[i]?.elim (fun _ => 0) (I.value false)

theorem value_app (mark f ts c) : I.value mark (.app f ts) c = (I.poly f ts.length mark c).eval (I.env ts) := by
  rw [value]; congr; funext i; simp [env]; cases ts[i]? <;> rfl

theorem value_nonneg (t : Term) : ∀ mark c, 0 ≤ I.value mark t c := by
  induction t using Term.induct with
  | var => simp [value]
  | app f ts ih =>
    intro mark c
    rw [value_app]
    refine (Poly.eval_mono (fun i c => ?_) (fun _ _ => Rat.le_refl) fun m mem => (I.multilinear m mem).1).1
    cases arg : ts[i]? <;> simp [env, arg, ih _, List.mem_of_getElem? (l := ts) (i := i)]

theorem env_nonneg (ts : List Term) (i c : Nat) : 0 ≤ I.env ts i c := by
  unfold env; cases ts[i]? <;> simp [value_nonneg]

theorem value_beyond {c : Nat} (h : ¬ c < I.dim) (mark : Bool) (t : Term) : I.value mark t c = 0 := by
  cases t <;> simp [value, poly, h]

theorem env_modify {ts : List Term} {i : Nat} {a : Term} (h : ts[i]? = some a) (g : Term → Term) (k : Nat) :
    I.env (ts.modify i g) k = if i = k then I.value false (g a) else I.env ts k := by
  by_cases same : i = k <;> simp_all [env]

theorem env_at {ts : List Term} {i : Nat} {a : Term} (h : ts[i]? = some a) : I.env ts i = I.value false a := by
  simp [env, h]

theorem env_put_le {ts : List Term} {i : Nat} {a : Term} (ha : ts[i]? = some a) {g : Term → Term}
    (le : ∀ c, I.value false (g a) c ≤ I.value false a c) (k c : Nat) : I.env (ts.modify i g) k c ≤ I.env ts k c := by
  rw [I.env_modify ha]; split
  · subst k; rw [I.env_at ha]; exact le c
  · exact Rat.le_refl

/-! ## Steps inside a term -/

/-- If the value of a subterm does not rise in expectation, that of the term does not. -/
theorem put_exp {r : Rule} (valid : r.Valid) {l : Term} {out : Nat → Term}
    (le : ∀ c, r.exp (fun j => I.value false (out j) c) ≤ I.value false l c) {t : Term} {p : Pos} {mark : Bool}
    (redex : t.get? p = some l) (below : p = [] → mark = false) (c : Nat) :
    r.exp (fun j => I.value mark (t.put p (out j)) c) ≤ I.value mark t c := by
  induction p generalizing t mark c with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := Term.get?_cons.1 redex
    simp only [Term.put, value_app, List.length_modify]
    refine Poly.eval_exp_le valid (i := i) (I.env_nonneg ts) (fun j k other => ?_) (fun c => ?_) I.multilinear
    · rw [I.env_modify arg, if_neg other.symm]
    · simpa [I.env_modify arg, I.env_at arg] using ih inside (fun _ => rfl) c

/-- If the value of a subterm does not rise, that of the term does not. -/
theorem put_le {l out : Term} (le : ∀ c, I.value false out c ≤ I.value false l c) {t : Term} {p : Pos} {mark : Bool}
    (redex : t.get? p = some l) (below : p = [] → mark = false) (c : Nat) :
    I.value mark (t.put p out) c ≤ I.value mark t c := by
  induction p generalizing t mark c with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := Term.get?_cons.1 redex
    simp only [Term.put, value_app, List.length_modify]
    exact (Poly.eval_mono (I.env_nonneg _) (I.env_put_le arg (ih inside fun _ => rfl))
      fun m mem => (I.multilinear m mem).1).2

/-- The first component of each function has the first component of each argument as a summand. -/
def StrictlyMonotone : Prop := ∀ f n, ∀ i < n, ∃ m ∈ I.poly f n false 0, 1 ≤ m.1 ∧ m.2 = [(i, 0)]

/-- With strictly monotone functions, if the value of a subterm falls, that of the term falls as much. -/
theorem put_lt (mono : I.StrictlyMonotone) {l out : Term} (le : ∀ c, I.value false out c ≤ I.value false l c)
    {δ : Rat} (pos : 0 < δ) (lt : I.value false out 0 + δ ≤ I.value false l 0) {t : Term} {p : Pos}
    (redex : t.get? p = some l) : I.value false (t.put p out) 0 + δ ≤ I.value false t 0 := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := Term.get?_cons.1 redex
    obtain ⟨m, mem, large, alone⟩ := mono f ts.length i (List.getElem?_eq_some_iff.1 arg).1
    obtain ⟨before, after, split⟩ := List.append_of_mem mem
    have part := fun p (sub : p ⊆ I.poly f ts.length false 0) =>
      (Poly.eval_mono (I.env_nonneg _) (I.env_put_le (g := (·.put _ out)) arg (I.put_le le inside fun _ => rfl))
        fun m mem => (I.multilinear m (sub mem)).1).2
    have before_le := part before (split ▸ List.subset_append_left ..)
    have after_le := part after (split ▸ fun _ mem => List.mem_append_right _ (.tail _ mem))
    have summand_lt := Rat.mul_le_mul_of_nonneg_left (ih inside) (I.multilinear m mem).1
    have scaled := Rat.mul_le_mul_of_nonneg_right large (Rat.le_of_lt pos)
    simp only [Term.put, value_app, List.length_modify, split, Poly.eval_append, Poly.eval_cons, alone, Monomial.eval,
      I.env_modify arg, I.env_at arg, if_true]
    clear part ih mono le; grind only

end Interpretation
end Surely
