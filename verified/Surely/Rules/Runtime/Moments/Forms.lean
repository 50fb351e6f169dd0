import Surely.Rules.Runtime.Moments.Values
/-! Sizes, moments and costs of terms whose variables hold normal forms, as polynomials in the sizes of these. -/
namespace Surely.Count.Moments
open Term Calls Powers
variable (M : Moments) {R : List Rule} {f : String} {ts : List Term} {t : Term}

/-- The size of a term, as a polynomial in those of its variables. -/
def sizeForm : Term → Poly
  | var x => [(1, [(x, 0)])]
  | app f ts =>
    let args := ts.map sizeForm
    (M.sizePoly (f, ts.length)).subst fun i _ => args.getD i []

/-- A polynomial at the sizes of the arguments of a term. -/
def atSizes (p : Poly) (t : Term) : Poly :=
  let args := t.args.map M.sizeForm
  p.subst fun i _ => args.getD i []

/-- A bound on `mₖ` of a term whose variables hold normal forms. -/
def momentForm : Term → Nat → Poly
  | var x, k => pow [(1, [(x, 0)])] k
  | app f ts, k =>
    (grouped (M.momentPoly (f, ts.length) k)).subst fun i j =>
      match _arg : ts[i]? with
      | some a => momentForm a j
      | none => pow [] j
termination_by t => t
decreasing_by
  have := List.sizeOf_lt_of_mem (List.mem_of_getElem? _arg)
  simp only [app.sizeOf_spec]
  omega

/-- A bound on the cost of a call whose variables hold normal forms. -/
def costForm : Term → Poly
  | var _ => []
  | app f ts => (grouped (M.costPoly (f, ts.length))).subst fun i j => ts[i]?.elim (pow [] j) (M.momentForm · j)

/-- The sizes of the values of the variables. -/
def sizes (σ : Nat → Term) : Env := fun x _ => M.size (σ x)

variable {σ : Nat → Term}

theorem eval_sizeForm (σ : Nat → Term) (t : Term) : (M.sizeForm t).eval (M.sizes σ) = M.size (t.subst σ) := by
  induction t using induct with
  | var x => simp [sizeForm, sizes, Poly.eval_cons, Monomial.eval, Rat.add_zero]
  | app f ts ih =>
    rw [sizeForm, Poly.eval_subst, app_subst, size_app, List.length_map]
    refine eval_congr fun x _ => ?_
    cases arg : ts[x.1]? with
    | none => simp [sizeAt, arg]
    | some a => simpa [sizeAt, arg] using ih a (List.mem_of_getElem? arg)

theorem eval_atSizes (normal : ArgsNormal R ((app f ts).subst σ)) (p : Poly) :
    (M.atSizes p (app f ts)).eval (M.sizes σ) = (grouped p).eval (M.env R (ts.map (·.subst σ))) := by
  rw [M.eval_of_argsNormal (app_subst f ts σ ▸ normal), atSizes, Poly.eval_subst]
  refine eval_congr fun x _ => ?_
  cases arg : ts[x.1]? <;> simp [sizeAt, args, arg, eval_sizeForm]

private theorem env_le {i j : Nat}
    (each : ∀ a ∈ ts, M.moment R (a.subst σ) j ≤ (M.momentForm a j).eval (M.sizes σ)) :
    M.env R (ts.map (·.subst σ)) i j ≤ (ts[i]?.elim (pow [] j) (M.momentForm · j)).eval (M.sizes σ) := by
  cases arg : ts[i]? with
  | none => simp [env, arg, eval_pow]
  | some a => simpa [env, arg] using each a (List.mem_of_getElem? arg)

/-- The variables of the term hold normal forms. -/
def HoldsNormal (R : List Rule) (σ : Nat → Term) (t : Term) : Prop := ∀ x ∈ t.vars, Normal R (σ x)

theorem HoldsNormal.arg {a : Term} (normal : HoldsNormal R σ (app f ts)) (mem : a ∈ ts) : HoldsNormal R σ a :=
  fun x occurs => normal x (vars_app f ts ▸ List.mem_flatMap.2 ⟨a, mem, occurs⟩)

theorem moment_le_form (normal : HoldsNormal R σ t) (k : Nat) :
    M.moment R (t.subst σ) k ≤ (M.momentForm t k).eval (M.sizes σ) := by
  induction t using induct generalizing k with
  | var x =>
    simp [momentForm, eval_pow, M.moment_of_normal (normal x (.head _)), sizes, Poly.eval_cons, Monomial.eval,
      Rat.add_zero]
  | app f ts ih =>
    rw [momentForm, Poly.eval_subst, app_subst]
    refine Rat.le_trans (M.moment_le ..) ?_
    rw [List.length_map]
    refine eval_mono (fun m mem => (M.multilinear_moment _ _ m mem).1) (M.env_nonneg _) fun x _ => ?_
    have le := M.env_le (i := x.1) fun a mem => ih a mem (normal.arg mem) x.2
    split <;> next arg => rwa [arg] at le

theorem cost_le_form (normal : HoldsNormal R σ t) (symbol : t.root ≠ none) :
    M.cost R (t.subst σ) ≤ (M.costForm t).eval (M.sizes σ) := by
  cases t with
  | var => exact absurd rfl symbol
  | app f ts =>
    rw [costForm, Poly.eval_subst, app_subst, cost, List.length_map]
    exact eval_mono (fun m mem => (M.multilinear_cost _ m mem).1) (M.env_nonneg _) fun x _ =>
      M.env_le fun a mem => M.moment_le_form (normal.arg mem) x.2

/-- The cost of a left side whose arguments are normal. -/
def redexCost (lhs : Term) : Poly := lhs.root.elim [] fun f => M.atSizes (M.costPoly f) lhs

theorem eval_redexCost (normal : ArgsNormal R (t.subst σ)) (symbol : t.root ≠ none) :
    (M.redexCost t).eval (M.sizes σ) = M.cost R (t.subst σ) := by
  cases t with
  | var => exact absurd rfl symbol
  | app f ts =>
    rw [app_subst, cost, List.length_map]
    exact M.eval_atSizes normal _

theorem of_le {p q : Poly} (test : p.le q) (σ : Nat → Term) : p.eval (M.sizes σ) ≤ q.eval (M.sizes σ) :=
  Poly.eval_le (fun _ _ => M.size_nonneg _) test

end Surely.Count.Moments
