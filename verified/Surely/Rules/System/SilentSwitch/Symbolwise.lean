import Surely.Goals.System.Rules
import Surely.Probability.Products
import Surely.Terms.Walks
/-! The product of a probability over all subterms that are no variables. -/
namespace Surely.Silent
open Term

/-- The product of `g` over the subterms that are no variables. -/
def symbolwise (g : Term → Rat) : Term → Rat
  | var _ => 1
  | app f ts => g (app f ts) * product id (ts.map (symbolwise g))

/-- The positions of the symbols of a term. -/
def symbolPositions (t : Term) : List Pos := t.positionsWhere (·.root.isSome)

variable {g h : Term → Rat} {f : String} {ts : List Term} {t u : Term} {p : Pos}

theorem mem_symbolPositions : p ∈ symbolPositions t ↔ ∃ u, t.get? p = some u ∧ u.root ≠ none := by
  simp only [symbolPositions, positionsWhere_eq_filter, List.mem_filter, Option.any_eq_true, Option.isSome_iff_ne_none]
  exact and_iff_right_of_imp fun ⟨_, subterm, _⟩ => mem_positions subterm

theorem symbolwise_app : symbolwise g (app f ts) = g (app f ts) * product (symbolwise g) ts := by
  rw [symbolwise, product_map]
  rfl

theorem symbolwise_eq_product (t : Term) :
    symbolwise g t = product (fun p => g ((t.get? p).getD (var 0))) (symbolPositions t) := by
  induction t using Term.induct with
  | var x => simp [symbolwise, symbolPositions, positionsWhere, root, product]
  | app f ts ih =>
    rw [symbolwise_app, symbolPositions, positionsWhere, if_pos (by rfl), product, product_flatMap, List.zipIdx_map,
      product_map, get?_nil]
    conv => lhs; rhs; rw [← List.zipIdx_map_fst 0 ts, product_map]
    refine congrArg _ (product_congr fun ⟨a, i⟩ mem => ?_)
    have arg : ts[i]? = some a := List.mem_zipIdx_iff_getElem?.1 mem
    simp [ih a (List.mem_of_getElem? arg), product_map, get?, arg, symbolPositions]

theorem symbolwise_inUnit (unit : ∀ u, InUnit (g u)) (t : Term) : InUnit (symbolwise g t) :=
  symbolwise_eq_product t ▸ product_inUnit fun _ _ => unit _

theorem symbolwise_mono (unit : ∀ u, InUnit (g u)) (le : ∀ u, g u ≤ h u) (t : Term) :
    symbolwise g t ≤ symbolwise h t := by
  rw [symbolwise_eq_product, symbolwise_eq_product]
  exact product_le_product (fun _ _ => unit _) fun _ _ => le _

theorem symbolwise_congr (same : ∀ p u, t.get? p = some u → u.root ≠ none → g u = h u) :
    symbolwise g t = symbolwise h t := by
  rw [symbolwise_eq_product, symbolwise_eq_product]
  refine product_congr fun p mem => ?_
  obtain ⟨u, subterm, symbol⟩ := mem_symbolPositions.1 mem
  simpa [subterm] using same p u subterm symbol

theorem symbolwise_eq_one (one : ∀ p u, t.get? p = some u → g u = 1) : symbolwise g t = 1 := by
  rw [symbolwise_eq_product]
  refine product_eq_one fun p mem => ?_
  obtain ⟨u, subterm, -⟩ := mem_symbolPositions.1 mem
  simpa [subterm] using one p u subterm

/-- The values of the variables only add factors. -/
theorem symbolwise_subst_le (unit : ∀ u, InUnit (g u)) (σ : Nat → Term) (t : Term) :
    symbolwise g (t.subst σ) ≤ symbolwise (fun u => g (u.subst σ)) t := by
  induction t using Term.induct with
  | var x => simpa [symbolwise] using (symbolwise_inUnit unit (σ x)).2
  | app f ts ih =>
    rw [symbolwise_app, app_subst, symbolwise_app, product_map]
    exact Rat.mul_le_mul_of_nonneg_left (product_le_product (fun _ _ => symbolwise_inUnit unit _) ih) (unit _).1

/-! ## Expectations -/

variable {r : Rule}

theorem exp_one_sub (valid : r.Valid) (b : Nat → Rat) : r.exp (fun j => 1 - b j) = 1 - r.exp b := by
  have whole : r.exp (fun j => 1 - b j) + r.exp b = r.exp fun _ => 1 := by
    rw [Rule.exp, Rule.exp, ← sum_add]
    exact sum_congr (by grind)
  rw [valid.exp_const] at whole
  grind

/-- A factor may be taken out of an expectation, and raised. -/
theorem exp_mul_le (valid : r.Valid) {a a' b' : Rat} {b : Nat → Rat} (nonneg : 0 ≤ a) (nonnegs : ∀ j, 0 ≤ b j)
    (first : a ≤ a') (second : r.exp b ≤ b') : r.exp (fun j => a * b j) ≤ a' * b' := by
  have out : r.exp (fun j => a * b j) = a * r.exp b := by
    rw [Rule.exp, Rule.exp, ← sum_mul]
    exact sum_congr (by grind)
  exact out ▸ mul_le_mul_of_nonneg nonneg (valid.exp_const 0 ▸ valid.exp_mono fun j _ => nonnegs j) first second

/-- An expected bound on one factor is one on the product. -/
theorem exp_product_set_le (valid : r.Valid) (unit : ∀ u, InUnit (g u)) (le : ∀ u, g u ≤ h u) {i : Nat} {b : Nat → Term}
    (get : ts[i]? = some u) (bound : r.exp (fun j => g (b j)) ≤ h u) :
    r.exp (fun j => product g (ts.set i (b j))) ≤ product h ts := by
  have units (l : List Term) : InUnit (product g l) := product_inUnit fun _ _ => unit _
  induction ts generalizing i with
  | nil => simp at get
  | cons a ts ih =>
    cases i with
    | zero =>
      obtain rfl : a = u := Option.some.inj get
      simp only [List.set_cons_zero, product, Rat.mul_comm _ (product _ ts)]
      exact exp_mul_le valid (units _).1 (fun _ => (unit _).1)
        (product_le_product (fun _ _ => unit _) fun _ _ => le _) bound
    | succ i => exact exp_mul_le valid (unit a).1 (fun _ => (units _).1) (le a) (ih get)

end Surely.Silent
