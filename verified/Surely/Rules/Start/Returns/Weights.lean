import Surely.Estimates.NormalForms
import Surely.Rules.Start.Returns.Means
/-!
# The weights of a term

Numbers for the entries of calls give each term weights on skeletons. The proofs see them only through their means,
which are monotone, and polynomials in the numbers.
-/
namespace Surely.StartRules.Returns
open Term

/-- A skeleton that a call may return, with two numbers. -/
structure Entry where
  /-- The skeleton. -/
  term : Term
  /-- The call is claimed to return it with at least this probability. -/
  low : Rat
  /-- A number above that, which shows that the claim is below the least fixed point. -/
  high : Rat

/-- The skeleton of which a left side can see nothing. -/
def hidden : Term := var 0

/-- What the symbols do to skeletons. -/
structure Semantics where
  /-- Whether the results of a symbol may depend on its arguments. -/
  sees : String × Nat → Bool
  /-- The results of a symbol that does, over skeletons. -/
  results : Term → List Entry

/-- The only entry of a term that is sure to give this skeleton. -/
def sure (t : Term) : List Entry := [⟨t, 1, 1⟩]

namespace Semantics
variable (M : Semantics) (x : Entry → Rat) (τ : Nat → Term)

/-- The results of any symbol over skeletons. -/
def entries (f : String) (ss : List Term) : List Entry :=
  if M.sees (f, ss.length) then M.results (app f ss) else sure hidden

/-- All choices of one item from each list. -/
def tuples : List (Weighted Term) → Weighted (List Term)
  | [] => [([], 1)]
  | d :: ds =>
    let rest := tuples ds
    andThen d fun s => rest.map fun w => (s :: w.1, w.2)

/-- The weights of a term under the numbers `x`, if its variables have the skeletons `τ`. -/
def weights : Term → Weighted Term
  | var v => [(τ v, 1)]
  | app f ts =>
    let args := ts.map weights
    if M.sees (f, ts.length) then
      merge (andThen (tuples args) fun ss => (M.results (app f ss)).map fun e => (e.term, x e))
    else [(hidden, product (mean · fun _ => 1) args * x ⟨hidden, 1, 1⟩)]

/-- The mean of `k` over the skeletons of a term. -/
def value (t : Term) (k : Term → Rat) : Rat := mean (M.weights x τ t) k

/-- The mean of `k` over the skeletons of several terms. -/
def values (ts : List Term) (k : List Term → Rat) : Rat := mean (tuples (ts.map (M.weights x τ))) k

variable {M x τ}

theorem value_var (v : Nat) (k : Term → Rat) : M.value x τ (var v) k = k (τ v) := by
  simp [value, weights, Rat.add_zero]

theorem values_nil (k : List Term → Rat) : M.values x τ [] k = k [] := by simp [values, tuples, Rat.add_zero]

theorem values_cons (t : Term) (ts : List Term) (k : List Term → Rat) :
    M.values x τ (t :: ts) k = M.value x τ t fun s => M.values x τ ts fun ss => k (s :: ss) := by
  simp only [values, value, List.map_cons, tuples, mean_andThen, mean_map _ (List.cons _)]

private theorem values_congr {ts : List Term} {k k' : List Term → Rat}
    (same : ∀ ss, ss.length = ts.length → k ss = k' ss) :
    M.values x τ ts k = M.values x τ ts k' := by
  induction ts generalizing k k' with
  | nil => simpa only [values_nil] using same [] rfl
  | cons t ts ih =>
    simp only [values_cons]
    exact congrArg _ (funext fun s => ih fun ss length => same _ (by simp [length]))

private theorem values_const (ts : List Term) (c : Rat) :
    M.values x τ ts (fun _ => c) = product (mean · fun _ => 1) (ts.map (M.weights x τ)) * c := by
  induction ts with
  | nil => simp [values_nil, product]
  | cons t ts ih =>
    have scaled := mean_mul (M.weights x τ t) (M.values x τ ts fun _ => c) fun _ => 1
    rw [Rat.mul_one] at scaled
    rw [values_cons, value, scaled, ih, List.map_cons, product]
    grind only

theorem value_app (f : String) (ts : List Term) (k : Term → Rat) :
    M.value x τ (app f ts) k = M.values x τ ts fun ss => total (fun e => x e * k e.term) (M.entries f ss) := by
  rw [values_congr (k' := fun ss => total (fun e => x e * k e.term)
    (if M.sees (f, ts.length) then M.results (app f ss) else sure hidden)) fun ss length => by rw [entries, length]]
  simp only [value, weights]
  split
  · rw [mean_merge, mean_andThen]
    exact congrArg _ (funext fun _ => total_map ..)
  · simp only [values_const, mean_cons, mean_nil, sure, total]
    grind only

/-- A relation between three numbers that holds of the means over the entries of each symbol holds of all means. -/
theorem value_induction {y z : Entry → Rat} (related : Rat → Rat → Rat → Prop)
    (symbol : ∀ f ss (a b c : Term → Rat), (∀ s, related (a s) (b s) (c s)) →
      related (total (fun e => x e * a e.term) (M.entries f ss)) (total (fun e => y e * b e.term) (M.entries f ss))
        (total (fun e => z e * c e.term) (M.entries f ss)))
    (t : Term) {a b c : Term → Rat} (each : ∀ s, related (a s) (b s) (c s)) :
    related (M.value x τ t a) (M.value y τ t b) (M.value z τ t c) := by
  induction t using Term.induct generalizing a b c with
  | var v => simpa only [value_var] using each _
  | app f ts ih =>
    suffices list : ∀ a b c : List Term → Rat, (∀ ss, related (a ss) (b ss) (c ss)) →
        related (M.values x τ ts a) (M.values y τ ts b) (M.values z τ ts c) by
      simpa only [value_app] using list _ _ _ fun ss => symbol f ss a b c each
    induction ts with
    | nil => exact fun a b c each => by simpa only [values_nil] using each []
    | cons t ts rest =>
      intro a b c each
      simp only [values_cons]
      exact ih t (.head _) fun s => rest (fun t mem => ih t (.tail _ mem)) _ _ _ fun ss => each _

variable {k k' : Term → Rat} {t : Term}

theorem value_mono (nonneg : ∀ e, 0 ≤ x e) (le : ∀ s, k s ≤ k' s) : M.value x τ t k ≤ M.value x τ t k' :=
  value_induction (z := x) (c := k) (fun a b _ => a ≤ b)
    (fun _ _ _ _ _ le => total_le_total fun e => Rat.mul_le_mul_of_nonneg_left (le _) (nonneg e)) t le

theorem value_nonneg (nonneg : ∀ e, 0 ≤ x e) (each : ∀ s, 0 ≤ k s) : 0 ≤ M.value x τ t k :=
  mean_zero (M.weights x τ t) ▸ value_mono nonneg each

theorem values_nonneg {ts : List Term} {k : List Term → Rat} (nonneg : ∀ e, 0 ≤ x e) (each : ∀ ss, 0 ≤ k ss) :
    0 ≤ M.values x τ ts k := by
  induction ts generalizing k with
  | nil => simpa only [values_nil] using each []
  | cons t ts ih => exact values_cons (M := M) .. ▸ value_nonneg nonneg fun _ => ih fun _ => each _

/-- If no symbol hands on more than 1, no term weighs more. -/
theorem value_le_one (nonneg : ∀ e, 0 ≤ x e) (small : ∀ f ss, total x (M.entries f ss) ≤ 1) :
    M.value x τ t (fun _ => 1) ≤ 1 :=
  value_induction (y := x) (z := x) (b := fun _ => 0) (c := fun _ => 0) (fun a _ _ => a ≤ 1)
    (fun f ss _ _ _ le => Rat.le_trans
      (total_le_total fun e => by simpa using Rat.mul_le_mul_of_nonneg_left (le e.term) (nonneg e)) (small f ss))
    t fun _ => Rat.le_refl

/-- If the numbers are near those of the entries, so are the means. -/
theorem value_near {θ : Rat} (near : ∀ f ss, ∀ e ∈ M.entries f ss, Near θ (x e) e.low e.high) (each : ∀ s, 0 ≤ k s) :
    Near θ (M.value x τ t k) (M.value (·.low) τ t k) (M.value (·.high) τ t k) := by
  refine value_induction (Near θ) (fun f ss a b c each => ?_) t fun s => .const (each s)
  have near := near f ss
  generalize M.entries f ss = entries at near
  induction entries with
  | nil => exact .const Rat.le_refl
  | cons e rest ih => exact ((near e (.head _)).mul (each _)).add (ih fun e mem => near e (.tail _ mem))

/-- The means of a term are linear in those of a subterm. So if a step raises the latter by a factor, on average, it
raises the former. -/
theorem value_put {r : Rule} {a s : Term} {b : Nat → Term} {c : Rat} {p : Pos} (nonneg : ∀ e, 0 ≤ x e)
    (rises : ∀ k, (∀ s, 0 ≤ k s) → c * M.value x τ a k ≤ r.exp fun j => M.value x τ (b j) k)
    (subterm : s.get? p = some a) (each : ∀ s, 0 ≤ k s) :
    c * M.value x τ s k ≤ r.exp fun j => M.value x τ (s.put p (b j)) k := by
  induction p generalizing s k with
  | nil =>
    obtain rfl : s = a := by simpa using subterm
    simpa only [put_nil] using rises k each
  | cons i p ih =>
    obtain ⟨f, ts, u, rfl, argument, below⟩ := get?_cons.1 subterm
    simp only [Reduction.put_cons argument, value_app]
    suffices list : ∀ k : List Term → Rat, (∀ ss, 0 ≤ k ss) →
        c * M.values x τ ts k ≤ r.exp fun j => M.values x τ (ts.set i (u.put p (b j))) k from
      list _ fun _ => total_nonneg fun e => Rat.mul_nonneg (nonneg e) (each _)
    clear subterm
    induction ts generalizing i with
    | nil => simp at argument
    | cons t ts rest =>
      intro k each
      cases i with
      | zero =>
        obtain rfl : t = u := by simpa using argument
        simp only [List.set_cons_zero, values_cons]
        exact ih below fun _ => values_nonneg nonneg fun _ => each _
      | succ i =>
        simp only [List.set_cons_succ, values_cons, value]
        rw [← mean_exp, ← mean_mul]
        exact value_mono nonneg fun s => rest i (by simpa using argument) _ fun _ => each _

end Semantics
end Surely.StartRules.Returns
