import Surely.Interpretations.Multilinear.Values
/-!
# Comparing terms with variables

The symbolic value of a term is a polynomial in its variables for each component. If no coefficient of one symbolic
value is above that of another, then the same holds for the values of all instances.
-/
namespace Surely.Interpretation
variable (I : Interpretation)

/-- The value of a term as a polynomial in its variables, for each component. -/
def symbolic (mark : Bool) : Term → List Poly
  | .var x => (List.range I.dim).map fun c => [(1, [(x, c)])]
  | .app f ts =>
    let components := I.function f ts.length mark
    if components.isEmpty then [] else
    let args := (ts.map (symbolic false)).toArray
    (List.range I.dim).map fun c =>
      Poly.subst (fun i c => (args.getD i []).getD c []) ((components.getD c []).filter (Poly.Multilinear ·))

/-- One component of the symbolic value. -/
def form (mark : Bool) (t : Term) (c : Nat) : Poly := (I.symbolic mark t).getD c []

/-- The symbolic value gives the value of each instance. -/
theorem eval_form (σ : Nat → Term) {t : Term} {mark : Bool} (h : mark → t.root ≠ none) (c : Nat) :
    (I.form mark t c).eval (fun x => I.value false (σ x)) = I.value mark (t.subst σ) c := by
  induction t using Term.induct generalizing mark c with
  | var x =>
    obtain rfl : mark = false := by simpa [Term.root] using h
    by_cases lt : c < I.dim <;>
      simp [form, symbolic, lt, Term.subst, Poly.eval_cons, Monomial.eval, Rat.add_zero, value_beyond]
  | app f ts ih =>
    by_cases zero : I.function f ts.length mark = []
    · simp [form, symbolic, zero, Term.subst, value_app, poly]
    by_cases lt : c < I.dim
    case neg => simp [form, symbolic, zero, lt, value_beyond]
    simp [form, symbolic, zero, lt, Term.subst, value_app, Poly.eval_subst, poly]
    congr; funext i c
    cases arg : ts[i]? with
    | none => simp [env, arg]
    | some a => simpa [env, arg, form] using ih a (List.mem_of_getElem? arg) (mark := false) (by simp) c

/-- Component `c` of a symbolic value, when the variables stand for the terms `σ`. -/
def instanceValue (σ : Nat → Term) (v : List Poly) (c : Nat) : Rat := (v.getD c []).eval fun x => I.value false (σ x)

theorem instanceValue_symbolic (σ : Nat → Term) {t : Term} {mark : Bool} (symbol : mark → t.root ≠ none) (c : Nat) :
    I.instanceValue σ (I.symbolic mark t) c = I.value mark (t.subst σ) c :=
  I.eval_form σ symbol c

/-- The sum of some symbolic values, each with a weight. -/
def weightedSum (values : List (Rat × List Poly)) : List Poly :=
  (List.range I.dim).map fun c => values.flatMap fun v => Poly.times v.1 [] (v.2.getD c [])

theorem instanceValue_weightedSum (σ : Nat → Term) (values : List (Rat × List Poly)) {c : Nat} (lt : c < I.dim) :
    I.instanceValue σ (I.weightedSum values) c = total (fun v => v.1 * I.instanceValue σ v.2 c) values := by
  simp [instanceValue, weightedSum, lt, Poly.eval_flatMap, Poly.eval_times, Monomial.eval]

/-- The expectation of a symbolic value that depends on the branch of a rule. -/
def expected (r : Rule) (F : Nat → List Poly) : List Poly :=
  I.weightedSum ((List.range r.width).map fun j => (r.prob j, F j))

theorem instanceValue_expected (σ : Nat → Term) (r : Rule) (F : Nat → List Poly) {c : Nat} (lt : c < I.dim) :
    I.instanceValue σ (I.expected r F) c = r.exp fun j => I.instanceValue σ (F j) c := by
  rw [expected, I.instanceValue_weightedSum σ _ lt, total_map, Rule.exp]
  induction r.width <;> simp [sum, total, List.range_succ, total_append, Rat.add_zero, *]

/-! ## Comparisons -/

/-- `left ≥ right` in every component, for all values of the variables. -/
def atLeast (left right : List Poly) : Bool := (List.range I.dim).all fun c => (right.getD c []).le (left.getD c [])

/-- By how much the constant of `left` exceeds that of `right`, in the first component. -/
def gap (left right : List Poly) : Rat := (left.getD 0 []).eval (fun _ _ => 0) - (right.getD 0 []).eval fun _ _ => 0

/-- `left ≥ right`, and in the first component they are a positive gap apart. -/
def greater (left right : List Poly) : Bool :=
  I.atLeast left right && (0 < gap left right && Poly.le ((gap left right, []) :: right.getD 0 []) (left.getD 0 []))

theorem of_le {p q : Poly} (h : p.le q) (σ : Nat → Term) :
    p.eval (fun x => I.value false (σ x)) ≤ q.eval fun x => I.value false (σ x) :=
  Poly.eval_le (fun _ _ => I.value_nonneg ..) h

theorem of_atLeast {left right : List Poly} (test : I.atLeast left right) (σ : Nat → Term) {c : Nat} (lt : c < I.dim) :
    I.instanceValue σ right c ≤ I.instanceValue σ left c :=
  I.of_le (List.all_eq_true.1 test c (List.mem_range.2 lt)) σ

/-- A strict decrease is at least any `δ` that is below the gap. -/
theorem of_greater {left right : List Poly} {δ : Rat} (test : I.greater left right)
    (small : 0 < gap left right → δ ≤ gap left right) (σ : Nat → Term) :
    I.instanceValue σ right 0 + δ ≤ I.instanceValue σ left 0 := by
  simp only [greater, Bool.and_eq_true, decide_eq_true_eq] at test
  refine Rat.le_trans (Rat.add_le_add_left.2 (small test.2.1)) ?_
  simpa [instanceValue, Poly.eval_cons, Monomial.eval, Rat.add_comm] using I.of_le test.2.2 σ

/-- `[ℓ] ≥ E[[r]]`. -/
def weak (r : Rule) : Bool := I.atLeast (I.symbolic false r.lhs) (I.expected r fun j => I.symbolic false (r.rhs j))

/-- `[ℓ] ≥ [r]` for the branch `j`. -/
def sure (r : Rule) (j : Nat) : Bool := I.atLeast (I.symbolic false r.lhs) (I.symbolic false (r.rhs j))

/-- `[ℓ] > [r]` for the branch `j`. -/
def strict (r : Rule) (j : Nat) : Bool := j < r.width && I.greater (I.symbolic false r.lhs) (I.symbolic false (r.rhs j))

theorem of_weak {r : Rule} (h : I.weak r) (σ : Nat → Term) (c : Nat) :
    r.exp (fun j => I.value false ((r.rhs j).subst σ) c) ≤ I.value false (r.lhs.subst σ) c := by
  by_cases lt : c < I.dim
  · simpa [I.instanceValue_expected σ _ _ lt, instanceValue_symbolic] using I.of_atLeast h σ lt
  · simp [value_beyond, lt, Rule.exp]

theorem of_sure {r : Rule} {j : Nat} (h : I.sure r j) (σ : Nat → Term) (c : Nat) :
    I.value false ((r.rhs j).subst σ) c ≤ I.value false (r.lhs.subst σ) c := by
  by_cases lt : c < I.dim
  · simpa [instanceValue_symbolic] using I.of_atLeast h σ lt
  · simp [value_beyond, lt]

/-- Finitely many rules have a least strict decrease. -/
theorem of_strict (R : List Rule) : ∃ δ : Rat, 0 < δ ∧ ∀ r ∈ R, ∀ j, I.strict r j → j < r.width ∧ I.sure r j ∧
    ∀ σ, I.value false ((r.rhs j).subst σ) 0 + δ ≤ I.value false (r.lhs.subst σ) 0 := by
  obtain ⟨δ, pos, least⟩ := exists_pos_le <|
    R.flatMap fun r => (List.range r.width).map fun j => gap (I.symbolic false r.lhs) (I.symbolic false (r.rhs j))
  refine ⟨δ, pos, fun r mem j test => ?_⟩
  obtain ⟨branch, isGreater⟩ := Bool.and_eq_true_iff.1 test
  have branch := of_decide_eq_true branch
  have small := least _ (List.mem_flatMap.2 ⟨r, mem, List.mem_map_of_mem (List.mem_range.2 branch)⟩)
  refine ⟨branch, (Bool.and_eq_true_iff.1 isGreater).1, fun σ => ?_⟩
  simpa [instanceValue_symbolic] using I.of_greater isGreater small σ

end Surely.Interpretation
