import Std.Data.HashMap
import Std.Data.HashSet
import Surely.Terms.Variables
/-!
# Unification

Proof rules need one fact about a most general unifier `μ`: every unifier `σ` factors through it, as `σ = μσ`. The
identity has this property too, so it is a safe answer when the fuel runs out.

The algorithm keeps bindings in triangular form. Its invariant is that a fixed unifier solves all bindings and all
pending equations.
-/
namespace Surely.Term

namespace Unification

/-- The most steps that one unification takes, and the largest instance that it builds. -/
def maxSteps : Nat := 1000000

/-- Equations `x = t`. The term may hold other bound variables. -/
abbrev Bindings := Std.HashMap Nat Term

/-- `σ` solves the equations. -/
def Solves (σ : Nat → Term) (bindings : Bindings) : Prop := ∀ x t, bindings[x]? = some t → t.subst σ = σ x

theorem solves_empty (σ : Nat → Term) : Solves σ ∅ := by simp [Solves]

theorem Solves.insert {σ : Nat → Term} {bindings : Bindings} {x : Nat} {t : Term} (solves : Solves σ bindings)
    (equal : t.subst σ = σ x) : Solves σ (bindings.insert x t) := by
  intro y u bound
  rw [Std.HashMap.getElem?_insert] at bound
  split at bound
  · simp_all
  · exact solves y u bound

/-- The occurs check. It gives `none` if the bindings lead from a pending term to `x`, and else the fuel left. -/
def avoids (bindings : Bindings) (x : Nat) : Nat → Std.HashSet Nat → List Term → Option Nat
  | 0, _, _ => some 0
  | fuel + 1, _, [] => some fuel
  | fuel + 1, followed, app _ ts :: pending => avoids bindings x fuel followed (ts ++ pending)
  | fuel + 1, followed, var y :: pending =>
    if y = x then none
    else match bindings[y]? with
      | none => avoids bindings x fuel followed pending
      | some t =>
        if followed.contains y then avoids bindings x fuel followed pending
        else avoids bindings x fuel (followed.insert y) (t :: pending)

theorem sizeOf_subst_lt {a : Term} {ts : List Term} (mem : a ∈ ts) (f : String) (σ : Nat → Term) :
    sizeOf (a.subst σ) < sizeOf ((app f ts).subst σ) := by
  have := List.sizeOf_lt_of_mem (List.mem_map_of_mem (f := (·.subst σ)) mem)
  rw [app_subst, app.sizeOf_spec]
  omega

/-- Terms that are smaller than the value of `x` pass the occurs check. -/
theorem avoids_of_smaller {σ : Nat → Term} {bindings : Bindings} (solves : Solves σ bindings) {x fuel : Nat}
    {followed : Std.HashSet Nat} {pending : List Term} (smaller : ∀ t ∈ pending, sizeOf (t.subst σ) < sizeOf (σ x)) :
    avoids bindings x fuel followed pending ≠ none := by
  fun_induction avoids bindings x fuel followed pending with
  | case1 | case2 => simp
  | case3 _ _ f ts _ ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 smaller
    exact ih (List.forall_mem_append.2 ⟨fun a mem => Nat.lt_trans (sizeOf_subst_lt mem f σ) first, rest⟩)
  | case4 => simpa using smaller _ (.head _)
  | case5 _ _ _ _ _ _ ih | case6 _ _ _ _ _ _ _ _ ih => exact ih (List.forall_mem_cons.1 smaller).2
  | case7 _ _ y _ _ t bound _ ih => exact ih (by simpa [solves y t bound] using smaller)

/-- What one equation comes to. -/
inductive Move where
  /-- It has no solution. -/
  | clash
  /-- It gives way to other equations. -/
  | replace (equations : List (Term × Term))
  /-- It binds an unbound variable to another term. -/
  | bind (x : Nat) (t : Term)

/-- What a bound variable is bound to. -/
def follow (bindings : Bindings) : Term → Option Term
  | var x => bindings[x]?
  | app _ _ => none

theorem Solves.follow {σ : Nat → Term} {bindings : Bindings} (solves : Solves σ bindings) {t u : Term}
    (bound : follow bindings t = some u) : u.subst σ = t.subst σ := by
  cases t with
  | var x => simpa using solves x u bound
  | app => contradiction

/-- Looks at the equation `s = t`. -/
def move (bindings : Bindings) (s t : Term) : Move :=
  match follow bindings s, follow bindings t with
  | some s, _ => .replace [(s, t)]
  | none, some t => .replace [(s, t)]
  | none, none =>
    match s, t with
    | var x, var y => if x = y then .replace [] else .bind y s
    | var x, app _ _ => .bind x t
    | app _ _, var y => .bind y s
    | app f ss, app g ts => if f = g ∧ ss.length = ts.length then .replace (ss.zip ts) else .clash

/-- `σ` solves what the move leaves. -/
def Move.SolvedBy (σ : Nat → Term) : Move → Prop
  | .clash => False
  | .replace equations => ∀ e ∈ equations, e.1.subst σ = e.2.subst σ
  | .bind x t => t.subst σ = σ x

theorem move_solvedBy {σ : Nat → Term} {bindings : Bindings} (solves : Solves σ bindings) {s t : Term}
    (equal : s.subst σ = t.subst σ) : (move bindings s t).SolvedBy σ := by
  unfold move
  split
  · next bound => simpa [Move.SolvedBy, solves.follow bound] using equal
  · next bound => simpa [Move.SolvedBy, solves.follow bound] using equal
  · split
    · split
      · simp [Move.SolvedBy]
      · simpa [Move.SolvedBy] using equal
    · simpa [Move.SolvedBy] using equal.symm
    · simpa [Move.SolvedBy] using equal
    · next f ss g ts _ _ =>
      obtain ⟨symbol, arguments⟩ := app.inj (app_subst .. ▸ app_subst .. ▸ equal)
      rw [if_pos ⟨symbol, by simpa using congrArg List.length arguments⟩]
      intro e mem
      obtain ⟨i, zipped⟩ := List.getElem?_of_mem mem
      obtain ⟨left, right⟩ := List.getElem?_zip_eq_some.1 zipped
      simpa [left, right] using congrArg (·[i]?) arguments

/-- Solves the pending equations. It gives `none` if there is no solution, and no bindings if the fuel runs out. -/
def solve : Nat → Bindings → List (Term × Term) → Option Bindings
  | 0, _, _ => some ∅
  | _, bindings, [] => some bindings
  | fuel + 1, bindings, (s, t) :: pending =>
    match move bindings s t with
    | .clash => none
    | .replace equations => solve fuel bindings (equations ++ pending)
    | .bind x u =>
      match avoids bindings x fuel ∅ u.args with
      | none => none
      | some left => solve (min left fuel) (bindings.insert x u) pending
termination_by fuel => fuel
decreasing_by all_goals omega

theorem solve_complete {σ : Nat → Term} {fuel : Nat} {bindings : Bindings} {pending : List (Term × Term)}
    (solves : Solves σ bindings) (equal : ∀ e ∈ pending, e.1.subst σ = e.2.subst σ) :
    ∃ solution, solve fuel bindings pending = some solution ∧ Solves σ solution := by
  fun_induction solve fuel bindings pending with
  | case1 => exact ⟨_, rfl, solves_empty σ⟩
  | case2 => exact ⟨_, rfl, solves⟩
  | case3 _ _ _ _ _ moved => exact (moved ▸ move_solvedBy solves (equal _ (.head _)) : Move.clash.SolvedBy σ).elim
  | case4 _ _ _ _ _ equations moved ih =>
    have new : (Move.replace equations).SolvedBy σ := moved ▸ move_solvedBy solves (equal _ (.head _))
    exact ih solves (List.forall_mem_append.2 ⟨new, (List.forall_mem_cons.1 equal).2⟩)
  | case5 _ _ _ _ _ x u moved occurs =>
    have new : u.subst σ = σ x := (moved ▸ move_solvedBy solves (equal _ (.head _)) : (Move.bind x u).SolvedBy σ)
    refine absurd occurs (avoids_of_smaller solves fun a mem => ?_)
    cases u with
    | var => contradiction
    | app f ts => exact new ▸ sizeOf_subst_lt mem f σ
  | case6 _ _ _ _ _ x u moved _ _ ih =>
    have new : (Move.bind x u).SolvedBy σ := moved ▸ move_solvedBy solves (equal _ (.head _))
    exact ih (solves.insert new) (List.forall_mem_cons.1 equal).2

/-- Applies the bindings again and again, down to a depth. -/
def resolve (bindings : Bindings) : Nat → Term → Term
  | 0, t => t
  | depth + 1, var x => match bindings[x]? with
    | some t => resolve bindings depth t
    | none => var x
  | depth + 1, app f ts => app f (ts.map (resolve bindings depth))

theorem Solves.resolve {σ : Nat → Term} {bindings : Bindings} (solves : Solves σ bindings) (depth : Nat) (t : Term) :
    (resolve bindings depth t).subst σ = t.subst σ := by
  induction depth generalizing t with
  | zero => rfl
  | succ depth ih =>
    cases t with
    | var x =>
      rw [Unification.resolve]
      split
      · next t bound => rw [ih, solves x t bound, var_subst]
      · rfl
    | app f ts => simp [Unification.resolve, app_subst, ih]

/-- The pending terms can be resolved in the given number of steps. -/
def isSmall (bindings : Bindings) : Nat → List Term → Bool
  | _, [] => true
  | 0, _ => false
  | fuel + 1, var x :: pending => isSmall bindings fuel (bindings[x]?.toList ++ pending)
  | fuel + 1, app _ ts :: pending => isSmall bindings fuel (ts ++ pending)

end Unification
open Unification

/-- The most general unifier of two terms, which may share variables, or `none` if there is no unifier. Beyond the
limit on work it is the identity. -/
def unify (s t : Term) : Option (Nat → Term) :=
  match solve maxSteps ∅ [(s, t)] with
  | none => none
  | some bindings =>
    if isSmall bindings maxSteps [s] then some fun x => resolve bindings maxSteps (var x) else some var

/-- Every unifier factors through the one that `unify` finds. -/
theorem unify_complete {s t : Term} {σ : Nat → Term} (equal : s.subst σ = t.subst σ) :
    ∃ μ, unify s t = some μ ∧ ∀ u : Term, (u.subst μ).subst σ = u.subst σ := by
  obtain ⟨bindings, solved, solves⟩ :=
    solve_complete (fuel := maxSteps) (pending := [(s, t)]) (solves_empty σ) (by simpa using equal)
  simp only [unify, solved]
  split
  · exact ⟨_, rfl, fun u => by simp [subst_subst, solves.resolve]⟩
  · exact ⟨_, rfl, by simp⟩

theorem subst_ne_of_unify_eq_none {s t : Term} (clash : unify s t = none) (σ : Nat → Term) :
    s.subst σ ≠ t.subst σ := fun equal => by
  simpa [clash] using unify_complete equal

/-- The most general unifier of two terms that are renamed apart, as one substitution for each. -/
structure Unifier where
  /-- The values of the variables of the first term. -/
  left : Nat → Term
  /-- The values of the variables of the second term. -/
  right : Nat → Term

/-- `θ` specialises the unifier to the substitutions `σ` and `τ`. -/
structure Unifier.Factors (μ : Unifier) (θ σ τ : Nat → Term) : Prop where
  /-- On terms in the variables of the first term. -/
  left : ∀ u : Term, (u.subst μ.left).subst θ = u.subst σ
  /-- On terms in the variables of the second term. -/
  right : ∀ u : Term, (u.subst μ.right).subst θ = u.subst τ

/-- Renames two terms apart and unifies them. It gives `none` only if they have no common instance. -/
def unifyApart (s t : Term) : Option Unifier :=
  (unify s.onLeft t.onRight).map fun μ => ⟨fun x => μ (2 * x), fun x => μ (2 * x + 1)⟩

/-- Every common instance of two terms factors through the unifier that `unifyApart` finds. -/
theorem unifyApart_complete {s t : Term} {σ τ : Nat → Term} (equal : s.subst σ = t.subst τ) :
    ∃ μ, unifyApart s t = some μ ∧ ∃ θ, μ.Factors θ σ τ := by
  obtain ⟨μ, found, general⟩ :=
    unify_complete (s := s.onLeft) (t := t.onRight) (σ := interleave σ τ) (by simpa using equal)
  have onVariables : ∀ x, (μ x).subst (interleave σ τ) = interleave σ τ x := fun x => by simpa using general (var x)
  refine ⟨_, by rw [unifyApart, found]; rfl, interleave σ τ, fun u => ?_, fun u => ?_⟩ <;>
    simp [subst_subst, onVariables]

/-- It is `false` only if the two terms have no common instance. -/
def mayOverlap (s t : Term) : Bool := (solve maxSteps ∅ [(s.onLeft, t.onRight)]).isSome

theorem mayOverlap_of_subst_eq {s t : Term} {σ τ : Nat → Term} (equal : s.subst σ = t.subst τ) : mayOverlap s t := by
  obtain ⟨_, solved, -⟩ := solve_complete (fuel := maxSteps) (pending := [(s.onLeft, t.onRight)])
    (solves_empty (interleave σ τ)) (by simpa using equal)
  rw [mayOverlap, solved, Option.isSome_some]

end Surely.Term
