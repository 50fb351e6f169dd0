import Surely.Goals.Pairs.Reduction
import Surely.Terms.Variables
/-!
# Skeletons and keys

A *model* gives each term a skeleton that no step changes. The *key* of a term is its root over the skeletons of its
arguments. It decides the only rule that can ever fire at the root, and the keys of the subterms of each branch.
-/
namespace Surely.Silent
open Term

/-- What stands in a skeleton for a subterm that no left side can look into. -/
abbrev blank : Term := var 0

/-- The root of a term over the skeletons of its arguments. -/
def key (skeleton : Term → Term) : Term → Term
  | var _ => blank
  | app f ts => app f (ts.map skeleton)

/-- The skeleton of a term depends only on its root and the skeletons of its arguments. -/
def Compositional (skeleton : Term → Term) : Prop :=
  ∀ f ts us, ts.map skeleton = us.map skeleton → skeleton (app f ts) = skeleton (app f us)

variable {skeleton other : Term → Term} {s t a b : Term} {p : Pos} {σ τ : Nat → Term}

theorem key_congr (same : ∀ a ∈ t.args, skeleton a = other a) : key skeleton t = key other t := by
  cases t with
  | var x => rfl
  | app f ts => exact congrArg (app f) (List.map_congr_left same)

private theorem map_set_same {ts : List Term} {i : Nat} (get : ts[i]? = some a) (same : skeleton b = skeleton a) :
    (ts.set i b).map skeleton = ts.map skeleton := by
  obtain ⟨bound, rfl⟩ := List.getElem?_eq_some_iff.1 get
  rw [List.map_set, same, ← List.map_set, List.set_getElem_self]

namespace Compositional
variable (compositional : Compositional skeleton)
include compositional

/-- A subterm may be replaced by one with the same skeleton. -/
theorem put (subterm : s.get? p = some a) (same : skeleton b = skeleton a) : skeleton (s.put p b) = skeleton s := by
  induction p generalizing s with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, u, rfl, arg, below⟩ := get?_cons.1 subterm
    exact Reduction.put_cons arg .. ▸ compositional _ _ _ (map_set_same arg (ih below))

/-- Below the root, that keeps the key too. -/
theorem key_put (subterm : s.get? p = some a) (proper : p ≠ []) (same : skeleton b = skeleton a) :
    key skeleton (s.put p b) = key skeleton s := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
  obtain ⟨f, ts, u, rfl, arg, below⟩ := get?_cons.1 subterm
  rw [Reduction.put_cons arg, key, key, map_set_same arg (compositional.put below same)]

/-- The skeleton of an instance depends only on the skeletons of the values of the variables. -/
theorem subst (same : ∀ x ∈ t.vars, skeleton (σ x) = skeleton (τ x)) : skeleton (t.subst σ) = skeleton (t.subst τ) := by
  induction t using Term.induct with
  | var x => simpa using same
  | app f ts ih =>
    rw [app_subst, app_subst]
    refine compositional _ _ _ ?_
    rw [List.map_map, List.map_map]
    exact List.map_congr_left fun a mem => ih a mem fun x occurs => same x (by simpa using ⟨a, mem, occurs⟩)

/-- So does its key, unless the term is a variable. -/
theorem key_subst (symbol : t.root ≠ none) (same : ∀ x ∈ t.vars, skeleton (σ x) = skeleton (τ x)) :
    key skeleton (t.subst σ) = key skeleton (t.subst τ) := by
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts =>
    simp only [app_subst, key, List.map_map]
    exact congrArg (app f) <| List.map_congr_left fun a mem =>
      compositional.subst fun x occurs => same x (by simpa using ⟨a, mem, occurs⟩)

end Compositional

/-- Skeletons that no step changes, and that show all that a left side can see. -/
structure Model (R : List Rule) (skeleton : Term → Term) : Prop where
  /-- They are built from those of the arguments. -/
  compositional : Compositional skeleton
  /-- No step changes them. -/
  step : ∀ r ∈ R, ∀ j < r.width, ∀ σ, skeleton ((r.rhs j).subst σ) = skeleton (r.lhs.subst σ)
  /-- The key of a redex decides the rule, and the skeletons of the values of the variables. -/
  decides : ∀ r ∈ R, ∀ r' ∈ R, ∀ σ τ, key skeleton (r.lhs.subst σ) = key skeleton (r'.lhs.subst τ) →
    r = r' ∧ ∀ x ∈ r.lhs.vars, skeleton (σ x) = skeleton (τ x)
  /-- No normal form has the key of a redex. -/
  stuck : ∀ t, Normal R t → ∀ r ∈ R, ∀ σ, key skeleton (r.lhs.subst σ) ≠ key skeleton t

end Surely.Silent
