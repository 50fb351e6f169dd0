import Surely.Terms.Shape
/-!
# Variables

The variables of a term, the fact that an instance depends on nothing else, and decidable equality.
-/
namespace Surely.Term

theorem same_self (t : Term) : same t t := by
  induction t using induct with
  | var x => simp [same]
  | app f ts ih =>
    simp only [same, beq_self_eq_true, Bool.true_and]
    induction ts with
    | nil => rfl
    | cons t ts rest => simp [sameList, ih t (.head _), rest fun t mem => ih t (.tail _ mem)]

instance decidableEq : DecidableEq Term := fun a b =>
  decidable_of_iff (same a b) ⟨eq_of_same, fun equal => equal ▸ same_self a⟩

@[simp] theorem var_subst (x : Nat) (σ : Nat → Term) : (var x).subst σ = σ x := by rw [subst]

theorem app_subst (f : String) (ts : List Term) (σ : Nat → Term) :
    (app f ts).subst σ = app f (ts.map (·.subst σ)) := by rw [subst]

@[simp] theorem subst_var (t : Term) : t.subst var = t := by
  induction t using induct with
  | var x => simp
  | app f ts ih => rw [app_subst, List.map_congr_left ih, List.map_id']

/-- The arguments of the root. A variable has none. -/
def args : Term → List Term
  | var _ => []
  | app _ ts => ts

mutual
/-- Puts the variables of a term in front of a list. -/
def prependVars : Term → List Nat → List Nat
  | var x, rest => x :: rest
  | app _ ts, rest => prependVarsOfList ts rest
/-- Puts the variables of some terms in front of a list. -/
def prependVarsOfList : List Term → List Nat → List Nat
  | [], rest => rest
  | t :: ts, rest => prependVars t (prependVarsOfList ts rest)
end

/-- Each occurrence of a variable, in preorder. -/
def vars (t : Term) : List Nat := t.prependVars []

mutual
private theorem prependVars_eq : ∀ (t : Term) (rest : List Nat), t.prependVars rest = t.vars ++ rest
  | var _, _ => rfl
  | app _ ts, rest => by
    rw [vars, prependVars, prependVars, prependVarsOfList_eq ts rest, prependVarsOfList_eq ts [], List.append_nil]
private theorem prependVarsOfList_eq :
    ∀ (ts : List Term) (rest : List Nat), prependVarsOfList ts rest = ts.flatMap vars ++ rest
  | [], _ => rfl
  | t :: ts, rest => by
    rw [prependVarsOfList, prependVars_eq t, prependVarsOfList_eq ts, List.flatMap_cons, List.append_assoc]
end

@[simp] theorem vars_var (x : Nat) : (var x).vars = [x] := rfl

@[simp] theorem vars_app (f : String) (ts : List Term) : (app f ts).vars = ts.flatMap vars := by
  rw [vars, prependVars, prependVarsOfList_eq, List.append_nil]

theorem vars_subset_of_get? {t u : Term} {p : Pos} (sub : t.get? p = some u) : u.vars ⊆ t.vars := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, sub⟩ := get?_cons.1 sub
    exact fun x mem => vars_app f ts ▸ List.mem_flatMap.2 ⟨a, List.mem_of_getElem? arg, ih sub mem⟩

theorem mem_vars {t : Term} {x : Nat} : x ∈ t.vars ↔ ∃ p, t.get? p = some (var x) := by
  refine ⟨fun mem => ?_, fun ⟨p, sub⟩ => vars_subset_of_get? sub (.head _)⟩
  induction t using induct with
  | var y => exact ⟨[], by simp_all⟩
  | app f ts ih =>
    obtain ⟨a, arg, mem⟩ := List.mem_flatMap.1 (vars_app f ts ▸ mem)
    obtain ⟨p, sub⟩ := ih a arg mem
    obtain ⟨i, arg⟩ := List.getElem?_of_mem arg
    exact ⟨i :: p, get?_cons.2 ⟨f, ts, a, rfl, arg, sub⟩⟩

theorem vars_subst (t : Term) (σ : Nat → Term) : (t.subst σ).vars = t.vars.flatMap fun x => (σ x).vars := by
  induction t using induct with
  | var x => simp
  | app f ts ih =>
    rw [app_subst, vars_app, vars_app, List.flatMap_map, List.flatMap_assoc, List.flatMap_def, List.flatMap_def,
      List.map_congr_left ih]

/-- Two instances of a term are equal just if the substitutions agree on its variables. -/
theorem subst_eq_subst_iff {t : Term} {σ τ : Nat → Term} : t.subst σ = t.subst τ ↔ ∀ x ∈ t.vars, σ x = τ x := by
  refine ⟨fun equal x mem => ?_, fun agree => subst_congr fun p x sub => agree x (mem_vars.2 ⟨p, sub⟩)⟩
  obtain ⟨p, sub⟩ := mem_vars.1 mem
  have same := get?_subst sub σ
  rw [equal, get?_subst sub τ, var_subst, var_subst] at same
  exact (Option.some.inj same).symm

/-- The least number above all variables of the term. It is 0 for a ground term. -/
def varBound (t : Term) : Nat := t.vars.foldr (fun x bound => max (x + 1) bound) 0

theorem lt_varBound {t : Term} {x : Nat} (mem : x ∈ t.vars) : x < t.varBound := by
  unfold varBound
  generalize t.vars = xs at mem
  induction mem with
  | head => simp only [List.foldr_cons]; omega
  | tail _ _ ih => simp only [List.foldr_cons]; omega

/-- Two substitutions agree on the variables below `n`. -/
def AgreeBelow (n : Nat) (σ τ : Nat → Term) : Prop := ∀ x < n, σ x = τ x

theorem AgreeBelow.subst_eq {t : Term} {σ τ : Nat → Term} (agree : AgreeBelow t.varBound σ τ) :
    t.subst σ = t.subst τ :=
  subst_eq_subst_iff.2 fun x mem => agree x (lt_varBound mem)

/-- The substitution that maps variable `i` to `images[i]`, and keeps the others. -/
def substOfList (images : List Term) (x : Nat) : Term := images.getD x (var x)

/-! ## Renaming apart -/

/-- The copy of a term with even variables. -/
def onLeft (t : Term) : Term := t.subst fun x => var (2 * x)

/-- The copy of a term with odd variables. It shares none with a copy `onLeft`. -/
def onRight (t : Term) : Term := t.subst fun x => var (2 * x + 1)

/-- The substitution that acts as `σ` on copies `onLeft`, and as `τ` on copies `onRight`. -/
def interleave (σ τ : Nat → Term) (x : Nat) : Term := if x % 2 = 0 then σ (x / 2) else τ (x / 2)

@[simp] theorem interleave_even (σ τ : Nat → Term) (x : Nat) : interleave σ τ (2 * x) = σ x := by
  simp [interleave]

@[simp] theorem interleave_odd (σ τ : Nat → Term) (x : Nat) : interleave σ τ (2 * x + 1) = τ x := by
  rw [interleave, if_neg (by omega), show (2 * x + 1) / 2 = x by omega]

@[simp] theorem onLeft_subst_interleave (t : Term) (σ τ : Nat → Term) :
    t.onLeft.subst (interleave σ τ) = t.subst σ := by
  simp [onLeft, subst_subst]

@[simp] theorem onRight_subst_interleave (t : Term) (σ τ : Nat → Term) :
    t.onRight.subst (interleave σ τ) = t.subst τ := by
  simp [onRight, subst_subst]

end Surely.Term
