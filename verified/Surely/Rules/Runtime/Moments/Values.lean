import Surely.Estimates.NormalForms
import Surely.Rules.Runtime.Moments.Powers
/-!
# Sizes, moments and costs

The moments of a normal form are the powers of its size. Those of any other term come from the moments of its
arguments, by a polynomial that is affine in each argument.
-/
namespace Surely.Count
open Term Calls Powers Classical

/-- The polynomials of a measure of the kind `moments`. -/
structure Moments where
  /-- The sizes of the symbols, and the costs of the annotated ones. -/
  table : PolyTable
  /-- For each random symbol, bounds on the mean of its size, on that of its square, and so on. -/
  random : Std.HashMap Symbol (List Poly)

namespace Moments
variable (M : Moments) (R : List Rule)

/-- The size of a symbol. That of a random one is 0. -/
def sizePoly (f : Symbol) : Poly := plain (if M.random[f]?.isSome then [] else M.table.poly f false 0)

/-- The cost of a symbol. -/
def costPoly (f : Symbol) : Poly := plain (M.table.poly f true 0)

/-- `f⁽ᵏ⁾`. -/
def momentPoly (f : Symbol) (k : Nat) : Poly :=
  match M.random[f]?, k with
  | some moments, k + 1 => plain (moments.getD k [])
  | _, k => pow (M.sizePoly f) k

theorem momentPoly_of_sure {f : Symbol} (sure : M.random[f]? = none) (k : Nat) :
    M.momentPoly f k = pow (M.sizePoly f) k := by
  simp only [momentPoly, sure]

theorem multilinear_moment (f : Symbol) (k : Nat) : ∀ m ∈ grouped (M.momentPoly f k), Poly.Multilinear m := by
  unfold momentPoly
  split
  · exact (over_plain _).multilinear
  · exact ((over_plain _).pow _).multilinear

theorem multilinear_cost (f : Symbol) : ∀ m ∈ grouped (M.costPoly f), Poly.Multilinear m := (over_plain _).multilinear

/-- `‖t‖`. -/
def size : Term → Rat
  | var _ => 0
  | app f ts => (M.sizePoly (f, ts.length)).eval fun i _ => (ts.map size).getD i 0

/-- The size of an argument. -/
def sizeAt (ts : List Term) (i : Nat) : Rat := ts[i]?.elim 0 M.size

theorem size_app (f : String) (ts : List Term) :
    M.size (app f ts) = (M.sizePoly (f, ts.length)).eval fun i _ => M.sizeAt ts i := by
  rw [size]; congr; funext i; simp [sizeAt]; cases ts[i]? <;> rfl

theorem size_nonneg (t : Term) : 0 ≤ M.size t := by
  induction t using induct with
  | var => simp [size]
  | app f ts ih =>
    rw [size_app]
    refine (Poly.eval_mono (fun i _ => ?_) (fun _ _ => Rat.le_refl) fun m mem => (over_plain _ m mem).1).1
    cases arg : ts[i]? <;> simp [sizeAt, arg, ih _, List.mem_of_getElem? (l := ts) (i := i)]

theorem sizeAt_nonneg (ts : List Term) (i : Nat) : 0 ≤ M.sizeAt ts i := by
  unfold sizeAt; cases ts[i]? <;> simp [size_nonneg]

/-- `mₖ(t)`. -/
noncomputable def moment : Term → Nat → Rat
  | var _, k => 0 ^ k
  | app f ts, k =>
    if Normal R (app f ts) then M.size (app f ts) ^ k
    else (grouped (M.momentPoly (f, ts.length) k)).eval fun i => (ts.map moment).getD i (0 ^ ·)

/-- The moments of a list of arguments. -/
noncomputable def env (ts : List Term) : Env := fun i k => ts[i]?.elim (0 ^ k) (M.moment R · k)

/-- The cost of a call. -/
noncomputable def cost : Term → Rat
  | var _ => 0
  | app f ts => (grouped (M.costPoly (f, ts.length))).eval (M.env R ts)

variable {R} {f : String} {ts : List Term} {t : Term}

theorem moment_of_normal (normal : Normal R t) (k : Nat) : M.moment R t k = M.size t ^ k := by
  cases t with
  | var => rw [moment, size]
  | app => rw [moment, if_pos normal]

theorem moment_of_not_normal (reducible : ¬ Normal R (app f ts)) (k : Nat) :
    M.moment R (app f ts) k = (grouped (M.momentPoly (f, ts.length) k)).eval (M.env R ts) := by
  rw [moment, if_neg reducible]; congr; funext i k; simp [env]; cases ts[i]? <;> rfl

theorem moment_nonneg (t : Term) (k : Nat) : 0 ≤ M.moment R t k := by
  induction t using induct generalizing k with
  | var => rw [moment]; exact Rat.pow_nonneg Rat.le_refl
  | app f ts ih =>
    by_cases normal : Normal R (app f ts)
    · exact M.moment_of_normal normal k ▸ Rat.pow_nonneg (M.size_nonneg _)
    rw [M.moment_of_not_normal normal]
    refine (Poly.eval_mono (fun i k => ?_) (fun _ _ => Rat.le_refl) fun m mem => (M.multilinear_moment _ _ m mem).1).1
    cases arg : ts[i]? with
    | none => simpa [env, arg] using Rat.pow_nonneg (n := k) (Rat.le_refl (a := 0))
    | some a => simpa [env, arg] using ih a (List.mem_of_getElem? arg) k

theorem env_nonneg (ts : List Term) (i k : Nat) : 0 ≤ M.env R ts i k := by
  unfold env
  cases ts[i]? with
  | none => exact Rat.pow_nonneg Rat.le_refl
  | some a => exact M.moment_nonneg a k

theorem cost_nonneg (t : Term) : 0 ≤ M.cost R t := by
  cases t with
  | var => exact Rat.le_refl
  | app f ts =>
    exact (Poly.eval_mono (M.env_nonneg ts) (fun _ _ => Rat.le_refl) fun m mem => (M.multilinear_cost _ m mem).1).1

/-- At normal arguments, a polynomial is taken at their sizes. -/
theorem eval_of_argsNormal (normal : ArgsNormal R (app f ts)) (p : Poly) :
    (grouped p).eval (M.env R ts) = p.eval fun i _ => M.sizeAt ts i := by
  rw [← eval_grouped]
  refine eval_congr fun x _ => ?_
  cases arg : ts[x.1]? with
  | none => simp [env, sizeAt, arg]
  | some a =>
    simpa [env, sizeAt, arg] using
      M.moment_of_normal (Reduction.argsNormal_app.1 normal a (List.mem_of_getElem? arg)) x.2

/-- A term loses value, if anything, by becoming normal. -/
theorem moment_le (f : String) (ts : List Term) (k : Nat) :
    M.moment R (app f ts) k ≤ (grouped (M.momentPoly (f, ts.length) k)).eval (M.env R ts) := by
  by_cases normal : Normal R (app f ts)
  case neg => exact M.moment_of_not_normal normal k ▸ Rat.le_refl
  rw [M.moment_of_normal normal, M.eval_of_argsNormal (f := f) fun p _ => normal p, size_app]
  unfold momentPoly
  split
  · next isRandom =>
    have zero : M.sizePoly (f, ts.length) = [] := by simp [sizePoly, isRandom, plain]
    rw [zero, Poly.eval_nil, Rat.pow_succ, Rat.mul_zero]
    exact (Poly.eval_mono (fun i _ => M.sizeAt_nonneg ts i) (fun _ _ => Rat.le_refl)
      fun m mem => (over_plain _ m mem).1).1
  · rw [eval_pow]
    exact Rat.le_refl

/-- If the moments that a polynomial needs are at most the powers of the sizes, it is at most its value at these. -/
theorem eval_le_at_sizes {p : Poly} (multilinear : ∀ m ∈ grouped p, Poly.Multilinear m)
    (le : ∀ x ∈ factors (grouped p), ∀ a, ts[x.1]? = some a → M.moment R a x.2 ≤ M.size a ^ x.2) :
    (grouped p).eval (M.env R ts) ≤ p.eval fun i _ => M.sizeAt ts i := by
  rw [← eval_grouped]
  refine eval_mono (fun m mem => (multilinear m mem).1) (M.env_nonneg ts) fun x mem => ?_
  cases arg : ts[x.1]? with
  | none => simp [env, sizeAt, arg]
  | some a => simpa [env, sizeAt, arg] using le x mem a arg

theorem moment_le_size (sure : M.random[(f, ts.length)]? = none) {k : Nat}
    (le : ∀ x ∈ factors (grouped (M.momentPoly (f, ts.length) k)), ∀ a, ts[x.1]? = some a →
      M.moment R a x.2 ≤ M.size a ^ x.2) : M.moment R (app f ts) k ≤ M.size (app f ts) ^ k := by
  rw [size_app, ← eval_pow, ← M.momentPoly_of_sure sure]
  exact Rat.le_trans (M.moment_le f ts k) (M.eval_le_at_sizes (M.multilinear_moment _ _) le)

/-- Without random symbols, no moment is above the power of the size. -/
theorem moment_le_of_sure (sure : ∀ f : Symbol, M.random[f]? = none) (t : Term) (k : Nat) :
    M.moment R t k ≤ M.size t ^ k := by
  induction t using induct generalizing k with
  | var => rw [moment, size]; exact Rat.le_refl
  | app f ts ih => exact M.moment_le_size (sure _) fun x _ a arg => ih a (List.mem_of_getElem? arg) _

end Moments
end Surely.Count
