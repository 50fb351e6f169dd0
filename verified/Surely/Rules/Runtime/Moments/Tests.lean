import Surely.Arithmetic.Powers
import Surely.Rules.Runtime.Moments.Forms
import Surely.Rules.Runtime.Moments.Steps
/-! The tests that a moment is covered, and that a rule keeps the covered moments of its redex. -/
namespace Surely.Count.Moments
open Term Calls Powers
variable (M : Moments) (usable : Symbol → Bool) {R : List Rule} {r : Rule} {t : Term} {ts : List Term} {σ : Nat → Term}
  {k : Nat}

/-- Tests that `mₖ` is covered whenever the variables hold normal forms. -/
def isCovered : Term → Nat → Bool
  | var _, _ => true
  | app f ts, k =>
    usable (f, ts.length) && M.has (f, ts.length) k && (factors (grouped (M.momentPoly (f, ts.length) k))).all fun x =>
      match _arg : ts[x.1]? with
      | some a => isCovered a x.2
      | none => true
termination_by t => t
decreasing_by
  have := List.sizeOf_lt_of_mem (List.mem_of_getElem? _arg)
  simp only [app.sizeOf_spec]
  omega

/-- The same test for the cost. -/
def isCostCovered : Term → Bool
  | var _ => false
  | app f ts => (factors (grouped (M.costPoly (f, ts.length)))).all fun x => ts[x.1]?.all (M.isCovered usable · x.2)

/-- Each symbol at a visible position is usable, and is not random. -/
def isSure : Term → Bool
  | var _ => true
  | app f ts =>
    let args := ts.map isSure
    usable (f, ts.length) && M.random[(f, ts.length)]?.isNone &&
      (factors (M.sizePoly (f, ts.length))).all fun x => args.getD x.1 true

/-- (2) for a rule of a usable random symbol, and (3) for one of another usable symbol. -/
def keepsMoments (r : Rule) : Bool :=
  r.lhs.root.all fun f => !usable f ||
    match M.random[f]? with
    | none => (List.range r.width).all fun j =>
      M.isSure usable (r.rhs j) && (M.sizeForm (r.rhs j)).le (M.sizeForm r.lhs)
    | some moments => (List.range moments.length).all fun k =>
      (List.range r.width).all (fun j => M.isCovered usable (r.rhs j) (k + 1)) &&
        (Poly.exp r fun j => M.momentForm (r.rhs j) (k + 1)).le (M.atSizes (M.momentPoly f (k + 1)) r.lhs)

variable {M usable}

private theorem of_subst_arg {i : Nat} {b : Term} (get : (ts.map (·.subst σ))[i]? = some b) :
    ∃ a, ts[i]? = some a ∧ a.subst σ = b := by
  simpa using get

theorem covered_of_test (test : M.isCovered usable t k) (normal : HoldsNormal R σ t) :
    M.Covered R usable (t.subst σ) k := by
  induction t using induct generalizing k with
  | var x => exact .normal (var_subst x σ ▸ normal x (.head _))
  | app f ts ih =>
    rw [isCovered, Bool.and_eq_true, Bool.and_eq_true, List.all_eq_true] at test
    rw [app_subst]
    refine .app (by simpa using test.1.1) (by simpa using test.1.2) fun x mem b get => ?_
    obtain ⟨a, arg, rfl⟩ := of_subst_arg get
    have below := test.2 x (by simpa using mem)
    refine ih a (List.mem_of_getElem? arg) ?_ (normal.arg (List.mem_of_getElem? arg))
    split at below <;> simp_all

theorem costCovered_of_test (test : M.isCostCovered usable t) (normal : HoldsNormal R σ t) :
    M.CostCovered R usable (t.subst σ) := by
  cases t with
  | var => contradiction
  | app f ts =>
    rw [app_subst]
    intro x mem b get
    obtain ⟨a, arg, rfl⟩ := of_subst_arg get
    exact covered_of_test (by simpa [arg] using List.all_eq_true.1 test x (by simpa using mem))
      (normal.arg (List.mem_of_getElem? arg))

theorem of_isSure (test : M.isSure usable t) (normal : HoldsNormal R σ t) (k : Nat) :
    M.moment R (t.subst σ) k ≤ M.size (t.subst σ) ^ k ∧ M.Covered R usable (t.subst σ) k := by
  induction t using induct generalizing k with
  | var x =>
    rw [var_subst, M.moment_of_normal (normal x (.head _))]
    exact ⟨Rat.le_refl, .normal (normal x (.head _))⟩
  | app f ts ih =>
    simp only [isSure, Bool.and_eq_true, Option.isNone_iff_eq_none, List.all_eq_true] at test
    obtain ⟨⟨isUsable, sure⟩, visible⟩ := test
    have below : ∀ x ∈ factors (grouped (M.momentPoly (f, (ts.map (·.subst σ)).length) k)), ∀ b,
        (ts.map (·.subst σ))[x.1]? = some b → M.moment R b x.2 ≤ M.size b ^ x.2 ∧ M.Covered R usable b x.2 := by
      intro x mem b get
      obtain ⟨a, arg, rfl⟩ := of_subst_arg get
      rw [List.length_map, M.momentPoly_of_sure sure] at mem
      obtain ⟨y, named, same⟩ := ((over_plain _).pow k).of_factor mem
      exact ih a (List.mem_of_getElem? arg) (by simpa [same, arg] using visible y named)
        (normal.arg (List.mem_of_getElem? arg)) _
    rw [app_subst]
    exact ⟨M.moment_le_size (by rwa [List.length_map]) fun x mem b get => (below x mem b get).1,
      .app (by simpa using isUsable) (by rw [List.length_map, has, sure]; rfl) fun x mem b get => (below x mem b get).2⟩

theorem holdsNormal_branch (valid : r.Valid) (normal : ArgsNormal R (r.lhs.subst σ)) {j : Nat} (branch : j < r.width)
    {q : Pos} (subterm : (r.rhs j).get? q = some t) : HoldsNormal R σ t := fun _ occurs =>
  (mem_vars.1 (vars_subset_of_get? subterm occurs)).elim fun _ => valid.normal normal branch

theorem not_normal_redex (mem : r ∈ R) (σ : Nat → Term) : ¬ Normal R (r.lhs.subst σ) :=
  fun normal => normal [] r mem σ (get?_nil _)

/-- A rule of a symbol that is not random raises no covered moment, in any branch. -/
theorem keeps_surely (test : M.keepsMoments usable r) (valid : r.Valid) (mem : r ∈ R)
    (normal : ArgsNormal R (r.lhs.subst σ)) (sure : ∀ f, r.lhs.root = some f → M.random[f]? = none)
    (covered : M.Covered R usable (r.lhs.subst σ) k) {j : Nat} (branch : j < r.width) :
    M.moment R ((r.rhs j).subst σ) k ≤ M.moment R (r.lhs.subst σ) k ∧ M.Covered R usable ((r.rhs j).subst σ) k := by
  have reducible := not_normal_redex mem σ
  have values := holdsNormal_branch valid normal branch (get?_nil _)
  match lhs : r.lhs with
  | var _ => exact absurd (by rw [lhs, root]) valid.root
  | app f ls =>
    have sure := sure (f, ls.length) (by rw [lhs, root])
    rw [lhs, app_subst] at covered reducible normal
    cases covered with
    | normal normal => exact absurd normal reducible
    | app isUsable =>
      rw [List.length_map] at isUsable
      simp only [keepsMoments, lhs, root, Option.all_some, isUsable, sure, Bool.not_true, Bool.false_or,
        List.all_eq_true, List.mem_range, Bool.and_eq_true] at test
      have smaller := M.of_le (test j branch).2 σ
      rw [eval_sizeForm, eval_sizeForm, app_subst] at smaller
      refine (of_isSure (test j branch).1 values k).imp_left fun le => Rat.le_trans le ?_
      rw [app_subst, M.moment_of_not_normal reducible, M.eval_of_argsNormal normal,
        M.momentPoly_of_sure (by rwa [List.length_map]), eval_pow, ← size_app]
      exact pow_le_pow_left (M.size_nonneg _) smaller k

/-- A rule that passes the test keeps the covered moments of its redex. -/
theorem keeps_of_test (test : M.keepsMoments usable r) (valid : r.Valid) (mem : r ∈ R)
    (normal : ArgsNormal R (r.lhs.subst σ)) : M.Keeps R usable r (r.lhs.subst σ) fun j => (r.rhs j).subst σ := by
  intro k covered
  by_cases sure : ∀ f, r.lhs.root = some f → M.random[f]? = none
  · have each := fun j => keeps_surely (j := j) test valid mem normal sure covered
    exact ⟨valid.exp_const (M.moment R _ k) ▸ valid.exp_mono fun j branch => (each j branch).1,
      fun j branch => (each j branch).2⟩
  have reducible := not_normal_redex mem σ
  have values := fun j (branch : j < r.width) => holdsNormal_branch valid normal branch (get?_nil _)
  match lhs : r.lhs with
  | var _ => exact absurd (by rw [lhs, root]) valid.root
  | app f ls =>
    obtain ⟨moments, found⟩ := Option.ne_none_iff_exists'.1 fun none : M.random[(f, ls.length)]? = none =>
      sure fun g same => by rw [lhs] at same; exact Option.some.inj same ▸ none
    rw [lhs] at covered reducible normal
    rw [app_subst] at covered reducible
    cases covered with
    | normal normal => exact absurd normal reducible
    | app isUsable given =>
      rw [List.length_map] at isUsable given
      simp only [keepsMoments, lhs, root, Option.all_some, isUsable, found, Bool.not_true, Bool.false_or,
        List.all_eq_true, List.mem_range, Bool.and_eq_true] at test
      simp only [has, found, Option.all_some, Bool.and_eq_true, decide_eq_true_eq] at given
      obtain ⟨covers, le⟩ := test (k - 1) (by omega)
      rw [Nat.sub_add_cancel given.1] at covers le
      refine ⟨?_, fun j branch => covered_of_test (covers j branch) (values j branch)⟩
      rw [app_subst, M.moment_of_not_normal reducible, List.length_map, ← M.eval_atSizes normal]
      refine Rat.le_trans ?_ (M.of_le le σ)
      rw [Poly.eval_exp]
      exact valid.exp_mono fun j branch => M.moment_le_form (values j branch) k

end Surely.Count.Moments
