import Surely.Goals.System
/-! Multilinear interpretations on vectors, which cover polynomials and matrices. -/
namespace Surely

/-- The factors, each an argument or a variable, and a component. -/
abbrev Monomial := List (Nat × Nat)
abbrev Poly := List (Rat × Monomial)
abbrev Env := Nat → Nat → Rat

def Monomial.eval (α : Env) : Monomial → Rat
  | [] => 1
  | v :: m => α v.1 v.2 * eval α m

namespace Poly

def eval (α : Env) (p : Poly) : Rat := total (fun m => m.1 * m.2.eval α) p

def times (c : Rat) (m : Monomial) (p : Poly) : Poly := p.map fun n => (c * n.1, m ++ n.2)

def insert (m : Rat × Monomial) : Poly → Poly
  | [] => [m]
  | n :: p => if m.2.isPerm n.2 then (m.1 + n.1, n.2) :: p else n :: insert m p

def norm (p : Poly) : Poly := p.foldr insert []

def product (θ : Nat → Nat → Poly) : Monomial → Poly
  | [] => [(1, [])]
  | v :: m => let rest := product θ m; (θ v.1 v.2).flatMap fun n => times n.1 n.2 rest

def subst (θ : Nat → Nat → Poly) (p : Poly) : Poly := norm (p.flatMap fun m => times m.1 [] (product θ m.2))

/-- No coefficient of `p` is above that of `q`. -/
def le (p q : Poly) : Bool := (norm (q ++ times (-1) [] p)).all (0 ≤ ·.1)

def exp (r : Rule) (F : Nat → Poly) : Poly := (List.range r.width).flatMap fun j => times (r.prob j) [] (F j)

variable {α β : Env}

@[simp] theorem eval_nil : eval α [] = 0 := rfl
theorem eval_cons (m) (p : Poly) : eval α (m :: p) = m.1 * m.2.eval α + eval α p := rfl
theorem eval_append (p q : Poly) : eval α (p ++ q) = eval α p + eval α q := total_append q
theorem eval_flatMap {ι : Type} (l : List ι) (F : ι → Poly) : eval α (l.flatMap F) = total (fun i => eval α (F i)) l :=
  total_flatMap l F

theorem eval_times (c : Rat) (m : Monomial) (p : Poly) : eval α (times c m p) = c * m.eval α * eval α p := by
  have : ∀ n : Monomial, Monomial.eval α (m ++ n) = m.eval α * n.eval α := fun n => by
    induction m <;> simp [Monomial.eval, Rat.mul_assoc, *]
  induction p with
  | nil => simp [times]
  | cons n p ih => simp only [times, List.map_cons, eval_cons, this] at *; grind

theorem eval_norm (p : Poly) : eval α (norm p) = eval α p := by
  have perm : ∀ m n : Monomial, m.Perm n → m.eval α = n.eval α := fun m n h => by induction h <;> grind [Monomial.eval]
  have : ∀ m p, eval α (insert m p) = eval α (m :: p) := fun m p => by
    induction p with
    | nil => rfl
    | cons n p ih =>
      rw [insert]; split
      · have := perm _ _ (List.isPerm_iff.1 ‹_›); simp only [eval_cons]; grind
      · simp only [eval_cons] at *; grind
  induction p with
  | nil => rfl
  | cons m p ih => rw [norm, List.foldr_cons, this, eval_cons, eval_cons, ← ih, norm]

theorem eval_subst (θ : Nat → Nat → Poly) (p : Poly) : eval α (subst θ p) = eval (fun i c => eval α (θ i c)) p := by
  have mul : ∀ (p : Poly) (k : Rat), total (fun n => n.1 * Monomial.eval α n.2 * k) p = eval α p * k := fun p k => by
    induction p <;> grind [total, eval_cons, eval_nil]
  have : ∀ m, eval α (product θ m) = Monomial.eval (fun i c => eval α (θ i c)) m := fun m => by
    induction m <;> simp [product, eval_cons, Monomial.eval, Rat.add_zero, eval_flatMap, eval_times, *]
  simp only [subst, eval_norm, eval_flatMap, eval_times, this, Monomial.eval, Rat.mul_one]; rfl

theorem eval_exp (r : Rule) (F : Nat → Poly) : eval α (exp r F) = r.exp fun j => eval α (F j) := by
  unfold exp Rule.exp
  induction r.width <;> simp [sum, List.range_succ, eval_append, eval_times, Monomial.eval, *]

theorem monomial_mono (nonneg : ∀ i c, 0 ≤ α i c) (le : ∀ i c, α i c ≤ β i c) (m : Monomial) :
    0 ≤ m.eval α ∧ m.eval α ≤ m.eval β := by
  induction m with
  | nil => simp only [Monomial.eval]; decide
  | cons v m ih => exact ⟨Rat.mul_nonneg (nonneg _ _) ih.1, Rat.le_trans (Rat.mul_le_mul_of_nonneg_left ih.2 (nonneg _ _))
      (Rat.mul_le_mul_of_nonneg_right (le _ _) (Rat.le_trans ih.1 ih.2))⟩

theorem eval_mono (nonneg : ∀ i c, 0 ≤ α i c) (le : ∀ i c, α i c ≤ β i c) {p : Poly} (hp : ∀ m ∈ p, 0 ≤ m.1) :
    0 ≤ eval α p ∧ eval α p ≤ eval β p := by
  induction p with
  | nil => simp
  | cons m p ih =>
    have ih := ih fun _ h => hp _ (.tail _ h)
    have := Rat.mul_nonneg (hp m (.head _)) (monomial_mono nonneg le m.2).1
    have := Rat.mul_le_mul_of_nonneg_left (monomial_mono nonneg le m.2).2 (hp m (.head _))
    simp only [eval_cons]; grind

theorem eval_le (nonneg : ∀ i c, 0 ≤ α i c) {p q : Poly} (h : le p q) : eval α p ≤ eval α q := by
  have := (eval_mono nonneg (fun _ _ => Rat.le_refl) fun m mem => of_decide_eq_true (List.all_eq_true.1 h m mem)).1
  simp only [eval_norm, eval_append, eval_times, Monomial.eval] at this; grind

def Multilinear (m : Rat × Monomial) : Prop := 0 ≤ m.1 ∧ (m.2.map (·.1)).Nodup
instance (m) : Decidable (Multilinear m) := by unfold Multilinear; infer_instance

/-- Jensen's inequality, where only the argument `i` is random. -/
theorem eval_exp_le {r : Rule} (valid : r.Valid) {B : Nat → Env} {i : Nat} (nonneg : ∀ i c, 0 ≤ α i c)
    (same : ∀ j k, k ≠ i → B j k = α k) (le : ∀ c, r.exp (fun j => B j i c) ≤ α i c) {p : Poly}
    (hp : ∀ m ∈ p, Multilinear m) : r.exp (fun j => eval (B j) p) ≤ eval α p := by
  have mul : ∀ (c : Rat) (f : Nat → Rat), r.exp (fun j => c * f j) = c * r.exp f := fun c f => by
    simp only [Rule.exp, ← sum_mul]; exact sum_congr (by grind)
  have absent : ∀ j (m : Monomial), i ∉ m.map (·.1) → m.eval (B j) = m.eval α := fun j m => by
    induction m <;> grind [Monomial.eval]
  have monomial : ∀ m : Monomial, (m.map (·.1)).Nodup → r.exp (fun j => m.eval (B j)) ≤ m.eval α := fun m => by
    induction m with
    | nil => simp [Monomial.eval, valid.exp_const]
    | cons v m ih =>
      intro nodup
      obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
      by_cases e : v.1 = i
      · simp only [Monomial.eval, e, absent _ m (e ▸ new), Rat.mul_comm _ (Monomial.eval α m), mul]
        exact Rat.mul_le_mul_of_nonneg_left (le _) (monomial_mono nonneg (fun _ _ => Rat.le_refl) m).1
      · simp only [Monomial.eval, same _ _ e, mul]
        exact Rat.mul_le_mul_of_nonneg_left (ih nodup) (nonneg _ _)
  induction p with
  | nil => simp [valid.exp_const]
  | cons m p ih =>
    have ih := ih fun _ h => hp _ (.tail _ h)
    have := Rat.mul_le_mul_of_nonneg_left (monomial m.2 (hp m (.head _)).2) (hp m (.head _)).1
    rw [← mul] at this
    simp only [eval_cons, Rule.exp, Rat.mul_add, sum_add] at ih this ⊢
    exact Rat.le_trans (Rat.add_le_add_right.2 this) (Rat.add_le_add_left.2 ih)

end Poly

structure Interpretation where
  dim : Nat
  /-- The components for a name, an arity, and whether the symbol is annotated. -/
  function : String → Nat → Bool → List Poly

namespace Interpretation
variable (I : Interpretation)

/-- Monomials that are not multilinear do not count, so no theorem needs a hypothesis about them. -/
def poly (f : String) (n : Nat) (mark : Bool) (c : Nat) : Poly :=
  if c < I.dim then ((I.function f n mark).getD c []).filter (Poly.Multilinear ·) else []

theorem multilinear {f n mark c} : ∀ m ∈ I.poly f n mark c, Poly.Multilinear m := by unfold poly; split <;> simp

def value (mark : Bool) : Term → Nat → Rat
  | .var _, _ => 0
  | .app f ts, c => (I.poly f ts.length mark c).eval fun i => (ts.map (value false)).getD i fun _ => 0

def env (ts : List Term) : Env := fun i => ts[i]?.elim (fun _ => 0) (I.value false)

theorem value_app (mark f ts c) : I.value mark (.app f ts) c = (I.poly f ts.length mark c).eval (I.env ts) := by
  rw [value]; congr; funext i; simp [env]; cases ts[i]? <;> rfl

theorem value_nonneg (t : Term) : ∀ mark c, 0 ≤ I.value mark t c := by
  induction t using Term.induct with
  | var => simp [value]
  | app f ts ih =>
    refine fun mark c => I.value_app .. ▸ (Poly.eval_mono (fun i c => ?_) (fun _ _ => Rat.le_refl) fun m h => (I.multilinear m h).1).1
    cases e : ts[i]? <;> simp [env, e, ih _, List.mem_of_getElem? (l := ts) (i := i)]

theorem env_nonneg (ts : List Term) (i c : Nat) : 0 ≤ I.env ts i c := by
  unfold env; cases ts[i]? <;> simp [value_nonneg]

theorem value_beyond {c : Nat} (h : ¬ c < I.dim) (mark : Bool) (t : Term) : I.value mark t c = 0 := by
  cases t <;> simp [value, poly, h]

theorem env_modify {ts : List Term} {i : Nat} {a : Term} (h : ts[i]? = some a) (g : Term → Term) (k : Nat) :
    I.env (ts.modify i g) k = if i = k then I.value false (g a) else I.env ts k := by
  by_cases e : i = k <;> simp_all [env]

theorem env_at {ts : List Term} {i : Nat} {a : Term} (h : ts[i]? = some a) : I.env ts i = I.value false a := by
  simp [env, h]

theorem put_exp {r : Rule} (valid : r.Valid) {l : Term} {out : Nat → Term}
    (le : ∀ c, r.exp (fun j => I.value false (out j) c) ≤ I.value false l c) {t : Term} {p : Pos} {mark : Bool}
    (at' : t.get? p = some l) (below : p = [] → mark = false) (c : Nat) :
    r.exp (fun j => I.value mark (t.put p (out j)) c) ≤ I.value mark t c := by
  induction p generalizing t mark c with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := Term.get?_cons.1 at'
    simp only [Term.put, value_app, List.length_modify]
    refine Poly.eval_exp_le valid (i := i) (I.env_nonneg ts) (fun j k ne => ?_) (fun c => ?_) I.multilinear
    · rw [I.env_modify ha, if_neg ne.symm]
    · simpa [I.env_modify ha, I.env_at ha] using ih h (fun _ => rfl) c

theorem env_put_le {ts : List Term} {i : Nat} {a : Term} (ha : ts[i]? = some a) {g : Term → Term}
    (le : ∀ c, I.value false (g a) c ≤ I.value false a c) (k c : Nat) : I.env (ts.modify i g) k c ≤ I.env ts k c := by
  rw [I.env_modify ha]; split
  · subst k; rw [I.env_at ha]; exact le c
  · exact Rat.le_refl

theorem put_le {l out : Term} (le : ∀ c, I.value false out c ≤ I.value false l c) {t : Term} {p : Pos} {mark : Bool}
    (at' : t.get? p = some l) (below : p = [] → mark = false) (c : Nat) :
    I.value mark (t.put p out) c ≤ I.value mark t c := by
  induction p generalizing t mark c with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := Term.get?_cons.1 at'
    simp only [Term.put, value_app, List.length_modify]
    exact (Poly.eval_mono (I.env_nonneg _) (I.env_put_le ha (ih h fun _ => rfl)) fun m h => (I.multilinear m h).1).2

def StrictlyMonotone : Prop := ∀ f n, ∀ i < n, ∃ m ∈ I.poly f n false 0, 1 ≤ m.1 ∧ m.2 = [(i, 0)]

theorem put_lt (mono : I.StrictlyMonotone) {l out : Term} (le : ∀ c, I.value false out c ≤ I.value false l c)
    (lt : I.value false out 0 + 1 ≤ I.value false l 0) {t : Term} {p : Pos} (at' : t.get? p = some l) :
    I.value false (t.put p out) 0 + 1 ≤ I.value false t 0 := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := Term.get?_cons.1 at'
    obtain ⟨m, mem, big, alone⟩ := mono f ts.length i (List.getElem?_eq_some_iff.1 ha).1
    obtain ⟨before, after, split⟩ := List.append_of_mem mem
    have part := fun p (sub : p ⊆ I.poly f ts.length false 0) =>
      (Poly.eval_mono (I.env_nonneg _) (I.env_put_le (g := (·.put _ out)) ha (I.put_le le h fun _ => rfl))
        fun m h => (I.multilinear m (sub h)).1).2
    have := part before (by simp [split])
    have := part after (by simp [split, List.subset_def]; grind)
    have := Rat.mul_le_mul_of_nonneg_left (ih h) (I.multilinear m mem).1
    simp only [Term.put, value_app, List.length_modify, split, Poly.eval_append, Poly.eval_cons, alone, Monomial.eval,
      I.env_modify ha, I.env_at ha, if_true]
    clear part ih mono le; grind only

def symbolic (mark : Bool) : Term → List Poly
  | .var x => (List.range I.dim).map fun c => [(1, [(x, c)])]
  | .app f ts =>
    let args := ts.map (symbolic false)
    (List.range I.dim).map fun c => (I.poly f ts.length mark c).subst fun i c => (args.getD i []).getD c []

def form (mark : Bool) (t : Term) (c : Nat) : Poly := (I.symbolic mark t).getD c []

theorem eval_form (σ : Nat → Term) {t : Term} {mark : Bool} (h : mark → t.root ≠ none) (c : Nat) :
    (I.form mark t c).eval (fun x => I.value false (σ x)) = I.value mark (t.subst σ) c := by
  induction t using Term.induct generalizing mark c with
  | var x =>
    obtain rfl : mark = false := by simpa [Term.root] using h
    by_cases lt : c < I.dim <;>
      simp [form, symbolic, lt, Term.subst, Poly.eval_cons, Monomial.eval, Rat.add_zero, value_beyond]
  | app f ts ih =>
    by_cases lt : c < I.dim
    case neg => simp [form, symbolic, lt, value_beyond]
    simp [form, symbolic, lt, Term.subst, value_app, Poly.eval_subst]
    congr; funext i c
    cases e : ts[i]? with
    | none => simp [env, e]
    | some a => simpa [env, e, form] using ih a (List.mem_of_getElem? e) (mark := false) (by simp) c

/-- `[ℓ] ≥ E[[r]]`. -/
def weak (r : Rule) : Bool :=
  (List.range I.dim).all fun c => (Poly.exp r fun j => I.form false (r.rhs j) c).le (I.form false r.lhs c)

/-- `[ℓ] ≥ [r]` for one branch. -/
def sure (r : Rule) (j : Nat) : Bool :=
  (List.range I.dim).all fun c => (I.form false (r.rhs j) c).le (I.form false r.lhs c)

theorem of_le {p q : Poly} (h : p.le q) (σ : Nat → Term) :
    p.eval (fun x => I.value false (σ x)) ≤ q.eval fun x => I.value false (σ x) :=
  Poly.eval_le (fun _ _ => I.value_nonneg ..) h

theorem of_weak {r : Rule} (h : I.weak r) (σ : Nat → Term) (c : Nat) :
    r.exp (fun j => I.value false ((r.rhs j).subst σ) c) ≤ I.value false (r.lhs.subst σ) c := by
  by_cases lt : c < I.dim
  · simpa [Poly.eval_exp, eval_form] using I.of_le (List.all_eq_true.1 h c (List.mem_range.2 lt)) σ
  · simp [value_beyond, lt, Rule.exp]

theorem of_sure {r : Rule} {j : Nat} (h : I.sure r j) (σ : Nat → Term) (c : Nat) :
    I.value false ((r.rhs j).subst σ) c ≤ I.value false (r.lhs.subst σ) c := by
  by_cases lt : c < I.dim
  · simpa [eval_form] using I.of_le (List.all_eq_true.1 h c (List.mem_range.2 lt)) σ
  · simp [value_beyond, lt]

end Interpretation
end Surely
