import Surely.Certificate.Require
import Surely.Goals.Validity
import Surely.Terms.Index
/-!
# Linear systems without overlaps

Two linear terms without a common variable unify unless they have different symbols at some position. So the test for
overlaps needs no unification.
-/
namespace Surely
open Term

/-- No two rules overlap: a redex at a symbol of a left side is at its root, and has the same rule. -/
def NoOverlaps (R : List Rule) : Prop :=
  ∀ r ∈ R, ∀ r' ∈ R, ∀ p f ts σ σ', r.lhs.get? p = some (app f ts) → (app f ts).subst σ = r'.lhs.subst σ' →
    p = [] ∧ r = r'

/-- No side of a rule repeats a variable, and no two rules overlap. -/
structure Orthogonal (R : List Rule) : Prop where
  /-- The left sides are linear. -/
  left : ∀ r ∈ R, r.lhs.vars.Nodup
  /-- So is each branch. -/
  right : ∀ r ∈ R, ∀ j < r.width, (r.rhs j).vars.Nodup
  /-- No two rules overlap. -/
  apart : NoOverlaps R

namespace Orthogonal

mutual
/-- Wherever both terms have a symbol, it is the same. -/
def agree : Term → Term → Bool
  | app f ts, app g us => f == g && agreeList ts us
  | _, _ => true

/-- The lists have the same length, and their members agree. -/
def agreeList : List Term → List Term → Bool
  | [], [] => true
  | t :: ts, u :: us => agree t u && agreeList ts us
  | _, _ => false
end

theorem agree_of_subst_eq {t u : Term} {σ τ : Nat → Term} (equal : t.subst σ = u.subst τ) : agree t u := by
  induction t using induct generalizing u with
  | var => simp [agree]
  | app f ts ih =>
    cases u with
    | var => simp [agree]
    | app g us =>
      obtain ⟨rfl, arguments⟩ : f = g ∧ ts.map (·.subst σ) = us.map (·.subst τ) := by simpa [subst] using equal
      clear equal
      simp only [agree, beq_self_eq_true, Bool.true_and]
      induction ts generalizing us with
      | nil => cases us <;> simp_all [agreeList]
      | cons t ts more =>
        cases us <;> simp only [List.map_cons, List.map_nil, List.cons.injEq, reduceCtorEq] at arguments
        exact Bool.and_eq_true_iff.2 ⟨ih t (.head _) arguments.1, more (fun t mem => ih t (.tail _ mem)) _ arguments.2⟩

/-- Tests that the numbered rules do not overlap. The test is exact if their left sides are linear. -/
def checkOverlaps (R : List (Nat × Rule)) : Except String Unit := do
  let index := Index.of (·.1.2.lhs) R.zipIdx
  requireAll R.zipIdx fun ((id, r), place) => do
    requireAll (index.candidates r.lhs) fun ((id', r'), place') =>
      require (place == place' || !agree r.lhs r'.lhs) s!"the rules {id} and {id'} overlap"
    let isNoRedex (t : Term) := t.root.isNone || (index.candidates t).all (!agree t ·.1.2.lhs)
    require (r.lhs.args.all (·.everywhere isNoRedex)) s!"a rule overlaps rule {id} below the root"

theorem of_checkOverlaps {R : List (Nat × Rule)} {u : Unit} (overlaps : checkOverlaps R = .ok u) :
    NoOverlaps (R.map (·.2)) := by
  simp only [checkOverlaps] at overlaps
  read_conditions at overlaps
  refine List.forall_mem_map.2 fun r mem => List.forall_mem_map.2 fun r' mem' p f ts σ σ' subterm equal => ?_
  obtain ⟨place, entry⟩ := List.getElem?_of_mem mem
  obtain ⟨place', entry'⟩ := List.getElem?_of_mem mem'
  obtain ⟨atRoot, below⟩ := overlaps (r, place) (List.mem_zipIdx_iff_getElem?.2 entry)
  have found := Index.mem_candidates (term := (·.1.2.lhs)) (a := (r', place'))
    (List.mem_zipIdx_iff_getElem?.2 entry') equal
  have agrees := agree_of_subst_eq equal
  cases p with
  | nil =>
    rw [← show r.2.lhs = app f ts by simpa using subterm] at found agrees
    obtain rfl : place = place' := by simpa [agrees] using atRoot _ found
    exact ⟨rfl, by rw [Option.some.inj (entry.symm.trans entry')]⟩
  | cons i p =>
    obtain ⟨g, us, a, lhs, arg, inside⟩ := get?_cons.1 subterm
    have isNoRedex := of_everywhere (List.all_eq_true.1 below a (lhs ▸ List.mem_of_getElem? arg)) inside
    simpa [agrees] using List.all_eq_true.1 isNoRedex _ found

/-- Tests that the numbered rules are linear and do not overlap. -/
def check (R : List (Nat × Rule)) : Except String Unit := do
  requireAll R fun (id, r) =>
    require (r.lhs.vars.Nodup && r.branches.all (·.2.vars.Nodup)) s!"rule {id} is not linear"
  checkOverlaps R

theorem of_check {R : List (Nat × Rule)} {u : Unit} (accepted : check R = .ok u) : Orthogonal (R.map (·.2)) := by
  simp only [check] at accepted
  read_conditions at accepted
  obtain ⟨linear, overlaps⟩ := accepted
  simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at linear
  exact ⟨List.forall_mem_map.2 fun r mem => (linear r mem).1,
    List.forall_mem_map.2 fun r mem => (Rule.forall_branch_iff (P := fun _ t => t.vars.Nodup)).2 (linear r mem).2,
    of_checkOverlaps overlaps⟩

end Orthogonal
end Surely
