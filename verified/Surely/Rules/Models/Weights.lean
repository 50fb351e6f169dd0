import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Rules.Models.Means
/-!
# Weights of arguments

The weight of a position is the product of the weights of the arguments on the way to it. The *weighted sum* of a
function `g` over a term adds `g` at each position, times its weight. If all weights are at least 1, a fall of this sum
in a subterm is a fall of at least that size in the term, provided that `g` does not rise on the way up.
-/
namespace Surely
open Std Term

/-- How often each symbol may copy each of its arguments. -/
structure Weights where
  /-- The weights that are given. All others are 1. -/
  bySymbol : HashMap Symbol (Array Rat)

namespace Weights
variable (W : Weights)

/-- Reads a list of symbols, each with a weight for each argument. -/
def decode : Decoder Weights := fun json => do
  let listed ← Decode.list (Decode.pair Decode.symbol (Decode.list Decode.exact)) json
  let bySymbol := HashMap.ofList (listed.map fun (f, weights) => (f, weights.toArray))
  require (bySymbol.size == listed.length) "a symbol has two lists of weights"
  requireAll listed fun (f, weights) => require (weights.length == f.2) s!"{f.1} needs one weight for each argument"
  return ⟨bySymbol⟩

/-- The weight of the argument `i` of a symbol. -/
def weight (f : Symbol) (i : Nat) : Rat := (W.bySymbol[f]?.bind (·[i]?)).getD 1

/-- Each weight is at least 1. -/
def areAtLeastOne : Bool := W.bySymbol.toList.all (·.2.toList.all (1 ≤ ·))

/-- The sum of `g` over the positions of a term, each times its weight. -/
def weightedSum (g : Term → Rat) : Term → Rat
  | .var x => g (.var x)
  | .app f ts =>
    g (.app f ts) + sum ts.length fun i => W.weight (f, ts.length) i * (ts.map (weightedSum g))[i]?.getD 0

/-- The subterms with the weights of their positions, if the term itself has the weight `m`. -/
def subterms : Term → (m : Rat) → List (Rat × Term)
  | .var x, m => [(m, .var x)]
  | .app f ts, m =>
    (m, .app f ts) :: (ts.map subterms).zipIdx.flatMap fun (below, i) => below (m * W.weight (f, ts.length) i)

variable {W} {g : Term → Rat}

theorem one_le_weight (atLeastOne : W.areAtLeastOne) (f : Symbol) (i : Nat) : 1 ≤ W.weight f i := by
  unfold weight
  cases listed : W.bySymbol[f]?.bind (·[i]?) with
  | none => exact Rat.le_refl
  | some w =>
    obtain ⟨weights, found, entry⟩ := Option.bind_eq_some_iff.1 listed
    have tested := List.all_eq_true.1 atLeastOne _ (HashMap.mem_toList_iff_getElem?_eq_some.2 found)
    exact of_decide_eq_true (List.all_eq_true.1 tested w (Array.mem_toList_iff.2 (Array.mem_of_getElem? entry)))

private theorem total_zipIdx {α : Type} (f : α × Nat → Rat) (l : List α) :
    total f l.zipIdx = sum l.length fun i => (l[i]?.map fun a => f (a, i)).getD 0 := by
  rw [← l.reverse_reverse]
  induction l.reverse with
  | nil => rfl
  | cons a l ih =>
    simp only [List.reverse_cons, List.zipIdx_append, total_append, ih, List.length_append, List.length_singleton, sum]
    congr 1
    · exact sum_congr fun i lt => by rw [List.getElem?_append_left lt]
    · simp [total, Rat.add_zero]

theorem total_subterms (g : Term → Rat) (t : Term) (m : Rat) :
    total (fun s => s.1 * g s.2) (W.subterms t m) = m * W.weightedSum g t := by
  induction t using Term.induct generalizing m with
  | var x => simp [subterms, weightedSum, total, Rat.add_zero]
  | app f ts ih =>
    rw [subterms, weightedSum, total, total_flatMap, total_zipIdx, Rat.mul_add, ← sum_mul, List.length_map]
    congr 1
    exact sum_congr fun i lt => by simp [lt, ih _ (List.getElem_mem lt), Rat.mul_assoc]

theorem get?_of_mem_subterms {t : Term} {m : Rat} {s : Rat × Term} (mem : s ∈ W.subterms t m) :
    ∃ q, t.get? q = some s.2 := by
  induction t using Term.induct generalizing m with
  | var x => exact ⟨[], by simp_all [subterms]⟩
  | app f ts ih =>
    rw [subterms] at mem
    obtain rfl | below := List.mem_cons.1 mem
    · exact ⟨[], get?_nil _⟩
    obtain ⟨⟨_, i⟩, indexed, mem⟩ := List.mem_flatMap.1 below
    obtain ⟨a, argument, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ List.mem_zipIdx_iff_getElem?.1 indexed)
    obtain ⟨q, found⟩ := ih a (List.mem_of_getElem? argument) mem
    exact ⟨i :: q, get?_cons.2 ⟨f, ts, a, rfl, argument, found⟩⟩

theorem weightedSum_add (g h : Term → Rat) (t : Term) :
    W.weightedSum (fun u => g u + h u) t = W.weightedSum g t + W.weightedSum h t := by
  induction t using Term.induct with
  | var x => simp only [weightedSum]
  | app f ts ih =>
    have swap (a b c d : Rat) : a + b + (c + d) = a + c + (b + d) := by clear ih; grind
    rw [weightedSum, weightedSum, weightedSum, swap _ (sum _ _), ← sum_add]
    congr 1
    exact sum_congr fun i lt => by simp [lt, ih _ (List.getElem_mem lt), Rat.mul_add]

/-- The sum is at least its part at the root. -/
theorem le_weightedSum (atLeastOne : W.areAtLeastOne) (nonneg : ∀ t, 0 ≤ g t) (t : Term) : g t ≤ W.weightedSum g t := by
  induction t using Term.induct with
  | var x => rw [weightedSum]; exact Rat.le_refl
  | app f ts ih =>
    have le_add {a b : Rat} (nonneg : 0 ≤ b) : a ≤ a + b := by clear ih; grind
    rw [weightedSum]
    refine le_add (sum_nonneg fun i lt => Rat.mul_nonneg (Rat.le_trans (by decide) (one_le_weight atLeastOne ..)) ?_)
    simpa [lt] using Rat.le_trans (nonneg _) (ih _ (List.getElem_mem lt))

/-- The sum over an instance has a part at the symbols of the term, and a part at its variables. -/
theorem weightedSum_subst (g : Term → Rat) (σ : Nat → Term) (t : Term) :
    W.weightedSum g (t.subst σ) = W.weightedSum (fun u => if u.root.isSome then g (u.subst σ) else 0) t +
      W.weightedSum (fun u => u.var?.elim 0 fun x => W.weightedSum g (σ x)) t := by
  rw [← weightedSum_add]
  induction t using Term.induct with
  | var x => simp [subst, weightedSum, root, var?, Rat.zero_add]
  | app f ts ih =>
    rw [subst, weightedSum, weightedSum, List.length_map]
    congr 1
    · simp [root, var?, subst, Rat.add_zero]
    · exact sum_congr fun i lt => by simp [lt, ih _ (List.getElem_mem lt)]

private theorem add_fall {x y s t fall : Rat} (le : x ≤ y) (falls : s + fall ≤ t) : x + s + fall ≤ y + t := by grind

private theorem le_of_fall {x y fall : Rat} (nonneg : 0 ≤ fall) (falls : x + fall ≤ y) : x ≤ y := by grind

private theorem scaled_fall {w x y fall : Rat} (nonneg : 0 ≤ fall) (large : 1 ≤ w) (falls : x + fall ≤ y) :
    w * x + fall ≤ w * y := by
  have := Rat.mul_nonneg (a := w - 1) (b := y - x) (by grind) (by grind)
  grind

/-- A fall in a subterm is a fall in the term, if `g` does not rise on the way up. -/
theorem weightedSum_put {r : Rule} {E} (mean : r.IsMean E) (atLeastOne : W.areAtLeastOne) {a t : Term}
    {b : Nat → Term} {p : Pos} {fall : Rat} (nonneg : 0 ≤ fall)
    (falls : E (fun j => W.weightedSum g (b j)) + fall ≤ W.weightedSum g a)
    (above : ∀ t p, p ≠ [] → t.get? p = some a → E (fun j => g (t.put p (b j))) ≤ g t) (old : t.get? p = some a) :
    E (fun j => W.weightedSum g (t.put p (b j))) + fall ≤ W.weightedSum g t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    have top := above t (i :: p) (List.cons_ne_nil _ _) old
    obtain ⟨f, ts, u, rfl, argument, inside⟩ := get?_cons.1 old
    have changed := scaled_fall nonneg (one_le_weight atLeastOne (f, ts.length) i) (ih inside)
    simp only [put, weightedSum, List.length_modify, mean.add, mean.sum, mean.mul] at top ⊢
    refine add_fall top (sum_gap (i := i) (fun k _ => ?_) (List.getElem?_eq_some_iff.1 argument).1 ?_)
    · by_cases same : i = k
      · simpa [← same, argument] using le_of_fall nonneg changed
      · simp [same, mean.const]
    · simpa [argument] using changed

/-! ## The weights of variables -/

/-- The sum of the weights at which the variable stands among the subterms. -/
def ofVariable (subterms : List (Rat × Term)) (x : Nat) : Rat :=
  total (·.1) (subterms.filter (·.2.var? == some x))

/-- The part at the variables, collected by variable. -/
theorem total_variables {subterms : List (Rat × Term)} {n : Nat} (value : Nat → Rat)
    (bound : ∀ s ∈ subterms, ∀ x, s.2.var? = some x → x < n) :
    total (fun s => s.1 * s.2.var?.elim 0 value) subterms = sum n fun x => value x * ofVariable subterms x := by
  have single (y : Nat) (c : Rat) (n : Nat) : sum n (fun x => if y = x then c else 0) = if y < n then c else 0 := by
    clear bound
    induction n <;> grind [sum]
  induction subterms with
  | nil => simp [total, ofVariable]
  | cons s rest ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 bound
    rw [total, ih others]
    cases isVar : s.2.var? with
    | none => simp [ofVariable, isVar, Rat.zero_add]
    | some y =>
      rw [← (single y (s.1 * (some y).elim 0 value) n).trans (if_pos (first y isVar)), ← sum_add]
      refine sum_congr fun x _ => ?_
      by_cases same : y = x
      · simp [ofVariable, isVar, same, total, Rat.mul_add, Rat.mul_comm]
      · simp [ofVariable, isVar, same, Rat.zero_add]

end Weights
end Surely
