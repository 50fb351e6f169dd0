import Surely.Rules.Runtime.Degrees
import Surely.Rules.Runtime.Moments.Steps
import Surely.Rules.Runtime.ReachableRules
/-! The costs in a start term: they are covered, and they grow as the polynomials do. -/
namespace Surely.Count.Moments
open Term Calls Powers
variable {M : Moments} {P : RuntimeProblem} {R : List Rule} {usable : Symbol → Bool} {s : Term}

theorem no_factor_of_bounded (bounded : M.table.isBounded) {f : Symbol} {x : Nat × Nat} :
    x ∉ factors (grouped (M.costPoly f)) := fun mem => by
  obtain ⟨y, occurs, -⟩ := (over_plain _).of_factor mem
  obtain ⟨m, summand, inside⟩ := mem_factors.1 occurs
  simp [M.table.constant_of_isBounded bounded f m (List.mem_filter.1 summand).1] at inside

/-- Unless the measure is nested, the costs of a start term need only normal forms. -/
theorem covered_of_flat (valid : ∀ r ∈ P.rules, r.Valid) (flat : P.start = .basic ∨ M.table.isBounded)
    (isStart : P.start.Contains P.rules s) : Throughout (M.CostCovered P.rules usable) s
  | _, var _, _ => trivial
  | p, app _ _, subterm => fun _ mem a arg => flat.elim
    (fun basic => .normal (Reduction.argsNormal_app.1 (argsNormal_of_basic valid (basic ▸ isStart) p _ subterm) a
      (List.mem_of_getElem? arg)))
    fun bounded => absurd mem (no_factor_of_bounded bounded)

/-- (4) Each random symbol has the first `K` moments, and neither these nor a cost need any other. -/
def needsOnly (M : Moments) (K : Nat) : Bool :=
  let isLow (p : Poly) := (factors (grouped p)).all fun x => 1 ≤ x.2 && x.2 ≤ K
  let symbols := M.random.keys ++ (M.table.listed (fun _ => true) false).map (·.1)
  symbols.all (fun f => (List.range K).all fun k => M.has f (k + 1) && isLow (M.momentPoly f (k + 1))) &&
    (M.table.listed (fun _ => true) true).all fun entry => isLow (M.costPoly entry.1)

/-- Each term has the moments that the costs need. -/
def bearsAll (M : Moments) : Bool := M.random.isEmpty || M.needsOnly ((M.random.toList.map (·.2.length)).min?.getD 0)

theorem sure_of_isEmpty (empty : M.random.isEmpty) (f : Symbol) : M.random[f]? = none :=
  Std.HashMap.getElem?_of_isEmpty empty

private theorem normal_var (valid : ∀ r ∈ R, r.Valid) (x : Nat) : Normal R (var x) :=
  NormalForms.normal_of_isNormal (N := .of R) (fun r mem => (valid r mem).root) rfl

private theorem covered_of_needsOnly {K : Nat} (valid : ∀ r ∈ R, r.Valid) (test : M.needsOnly K) (t : Term) :
    M.CostCovered R (fun _ => true) t := by
  simp only [needsOnly, Bool.and_eq_true, List.all_eq_true, List.mem_range, decide_eq_true_eq] at test
  have empty {k x} : x ∉ factors (grouped (pow (plain []) k)) := fun mem => by
    obtain ⟨_, occurs, -⟩ := ((over_plain []).pow k).of_factor mem
    simp [mem_factors, plain] at occurs
  have all (t : Term) : ∀ k, 1 ≤ k ∧ k ≤ K → M.Covered R (fun _ => true) t k := by
    induction t using induct with
    | var x => exact fun _ _ => .normal (normal_var valid x)
    | app f ts ih =>
      intro k low
      by_cases listed : (f, ts.length) ∈ M.random.keys ++ (M.table.listed (fun _ => true) false).map (·.1)
      · obtain ⟨has, needs⟩ := Nat.sub_add_cancel low.1 ▸ test.1 _ listed (k - 1) (by omega)
        exact .app rfl has fun x mem a arg => ih a (List.mem_of_getElem? arg) _ (needs x mem)
      · have sure : M.random[(f, ts.length)]? = none :=
          Std.HashMap.getElem?_eq_none fun mem => listed (List.mem_append_left _ (Std.HashMap.mem_keys.2 mem))
        have zero := (M.table.mem_listed (test := fun _ => true) (f := (f, ts.length)) rfl false 0).resolve_right
          fun mem => listed (List.mem_append_right _ (List.mem_map.2 ⟨_, mem, rfl⟩))
        refine .app rfl (by rw [has, sure]; rfl) fun x mem => ?_
        rw [M.momentPoly_of_sure sure, sizePoly, zero, ite_self] at mem
        exact absurd mem empty
  cases t with
  | var => trivial
  | app f ts =>
    refine fun x mem a _ => all a _ ?_
    obtain none | listed := M.table.mem_listed (test := fun _ => true) (f := (f, ts.length)) rfl true 0
    · simp [costPoly, none, plain, grouped, mem_factors] at mem
    · exact test.2 _ listed x mem

theorem covered_of_bearsAll (valid : ∀ r ∈ R, r.Valid) (test : M.bearsAll) (t : Term) :
    M.CostCovered R (fun _ => true) t := by
  obtain empty | test := Bool.or_eq_true_iff.1 test
  case inr => exact covered_of_needsOnly valid test t
  have all (t : Term) : ∀ k, M.Covered R (fun _ => true) t k := by
    induction t using induct with
    | var x => exact fun _ => .normal (normal_var valid x)
    | app f ts ih =>
      exact fun k => .app rfl (by rw [has, sure_of_isEmpty empty]; rfl)
        fun x _ a arg => ih a (List.mem_of_getElem? arg) _
  cases t with
  | var => trivial
  | app f ts => exact fun x _ a _ => all a _

/-! ## Growth -/

/-- The size, as the first component of a value. -/
def sizeVector (M : Moments) (t : Term) (c : Nat) : Rat := if c = 0 then M.size t else 0

theorem sizeVector_nonneg (t : Term) (c : Nat) : 0 ≤ M.sizeVector t c := by
  unfold sizeVector
  split
  · exact M.size_nonneg t
  · exact Rat.le_refl

private theorem plain_le (f : Symbol) (mark : Bool) (ts : List Term) :
    (plain (M.table.poly f mark 0)).eval (fun i _ => M.sizeAt ts i) ≤
      (M.table.poly f mark 0).eval (argumentValues M.sizeVector ts) :=
  eval_plain_le (α := argumentValues M.sizeVector ts) M.table.poly_nonneg (argumentValues_nonneg sizeVector_nonneg ts)

theorem dominates (isData : Symbol → Bool) : M.table.Dominates isData False M.sizeVector := by
  refine ⟨sizeVector_nonneg, fun _ _ => by simp [sizeVector, size], fun f ts c _ => .inl ?_⟩
  have nonneg := M.table.eval_nonneg (argumentValues_nonneg (sizeVector_nonneg (M := M)) ts) (f, ts.length) false c
  rw [sizeVector]
  split
  · subst c
    rw [size_app, sizePoly]
    split
    · exact nonneg
    · exact plain_le ..
  · exact nonneg

/-- The growth of the sum of the costs. From all terms, the moments of random symbols are no sizes. -/
def growth (M : Moments) (P : RuntimeProblem) (degrees : Option (List Nat)) : Except String Growth :=
  if P.start = .basic ∨ M.table.isBounded ∨ M.random.isEmpty then M.table.sumGrowth P degrees
  else do
    M.table.requireDegrees degrees
    return .finite

theorem growth_sound {degrees g} (accurate : P.Accurate) (accepted : M.growth P degrees = .ok g) (T : Nat → Bool) :
    g.Bounds (P.start.Contains P.rules) (callSum P T (M.cost P.rules)) := by
  unfold growth at accepted
  split at accepted
  · next bySizes =>
    refine PolyTable.sumGrowth_sound accurate (dominates _) (fun s p f ts isStart subterm => ?_) accepted T
    refine Rat.le_trans (M.eval_le_at_sizes (M.multilinear_cost _) fun x mem a arg => ?_) (plain_le ..)
    obtain basic | bounded | empty := bySizes
    · rw [M.moment_of_normal (Reduction.argsNormal_app.1
        (argsNormal_of_basic accurate.valid (basic ▸ isStart) p _ subterm) a (List.mem_of_getElem? arg))]
      exact Rat.le_refl
    · exact absurd mem (no_factor_of_bounded bounded)
    · exact M.moment_le_of_sure (sure_of_isEmpty empty) a _
  · read_conditions at accepted
    obtain ⟨_, -, rfl⟩ := accepted
    exact trivial

end Surely.Count.Moments
