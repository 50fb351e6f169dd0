import Surely.Goals.Runtime.Cost
import Surely.Probability.Products
import Surely.Rules.Pairs.Distinct
/-! Lists of weighted items, and the means of functions over them. -/
namespace Surely.StartRules.Returns
variable {α β : Type}

theorem total_mono {f g : α → Rat} {l : List α} (le : ∀ a ∈ l, f a ≤ g a) : total f l ≤ total g l := by
  induction l <;> grind [total]

theorem total_mul (c : Rat) (f : α → Rat) (l : List α) : total (fun a => c * f a) l = c * total f l := by
  induction l <;> simp only [total, Rat.mul_zero, Rat.mul_add, *]

/-- Items with weights. An item may come twice. -/
abbrev Weighted (α : Type) := List (α × Rat)

/-- The weighted sum of `k`. -/
def mean (d : Weighted α) (k : α → Rat) : Rat := total (fun w => w.2 * k w.1) d

@[simp] theorem mean_nil (k : α → Rat) : mean [] k = 0 := rfl

@[simp] theorem mean_cons (w : α × Rat) (d : Weighted α) (k : α → Rat) : mean (w :: d) k = w.2 * k w.1 + mean d k := rfl

theorem mean_zero (d : Weighted α) : mean d (fun _ => 0) = 0 := by
  induction d <;> simp [*, Rat.add_zero]

theorem mean_add (d : Weighted α) (k k' : α → Rat) : mean d (fun a => k a + k' a) = mean d k + mean d k' := by
  induction d <;> simp only [mean_nil, mean_cons] <;> grind only

theorem mean_mul (d : Weighted α) (c : Rat) (k : α → Rat) : mean d (fun a => c * k a) = c * mean d k := by
  induction d <;> simp only [mean_nil, mean_cons] <;> grind only

theorem mean_exp (d : Weighted α) (r : Rule) (k : Nat → α → Rat) :
    mean d (fun a => r.exp (k · a)) = r.exp fun j => mean d (k j) := by
  induction d with
  | nil => simp [Rule.exp]
  | cons w d ih => simp only [mean_cons, ih, Rule.exp_add, Rule.exp_mul]

theorem mean_append (d e : Weighted α) (k : α → Rat) : mean (d ++ e) k = mean d k + mean e k := total_append _

/-- Each item hands its weight on to those that `next` gives it. -/
def andThen (d : Weighted α) (next : α → Weighted β) : Weighted β :=
  d.flatMap fun w => (next w.1).map fun v => (v.1, w.2 * v.2)

theorem mean_andThen (d : Weighted α) (next : α → Weighted β) (k : β → Rat) :
    mean (andThen d next) k = mean d fun a => mean (next a) k := by
  induction d with
  | nil => rfl
  | cons w d ih =>
    rw [andThen, List.flatMap_cons, mean_append, ← andThen, ih, mean_cons, ← mean_mul]
    simp only [mean, total_map]
    exact congrArg (· + _) (total_congr fun _ _ => by grind only)

theorem mean_map (d : Weighted α) (f : α → β) (k : β → Rat) :
    mean (d.map fun w => (f w.1, w.2)) k = mean d fun a => k (f a) := total_map ..

/-- The branches of a rule, by their numbers. -/
def coin (r : Rule) : Weighted Nat := (List.range r.width).map fun j => (j, r.prob j)

theorem mean_coin (r : Rule) (k : Nat → Rat) : mean (coin r) k = r.exp k := by
  rw [coin, Rule.exp]
  induction r.width with
  | zero => rfl
  | succ n ih => simp [List.range_succ, mean_append, ih, sum, Rat.add_zero]

/-- Adds the weights of equal neighbours. -/
def mergeNeighbours (d : Weighted Term) : Weighted Term :=
  d.foldr (init := []) fun w merged =>
    match merged with
    | v :: rest => if w.1 = v.1 then (w.1, w.2 + v.2) :: rest else w :: merged
    | [] => [w]

theorem mean_mergeNeighbours (d : Weighted Term) (k : Term → Rat) : mean (mergeNeighbours d) k = mean d k := by
  induction d with
  | nil => rfl
  | cons w d ih =>
    rw [mean_cons, ← ih, mergeNeighbours, List.foldr_cons, ← mergeNeighbours]
    cases mergeNeighbours d with
    | nil => rfl
    | cons v rest =>
      dsimp only
      split
      · next same =>
        simp only [mean_cons, same]
        grind only
      · rfl

theorem mean_perm {d e : Weighted α} (perm : d.Perm e) (k : α → Rat) : mean d k = mean e k := by
  induction perm <;> grind only [mean_cons]

/-- Adds the weights of equal terms, which sorting by a hash brings together. -/
def merge : Weighted Term → Weighted Term
  | [w] => [w]
  | d => mergeNeighbours (((d.map fun w => (w.1.digest, w)).mergeSort (·.1 ≤ ·.1)).map (·.2))

theorem mean_merge (d : Weighted Term) (k : Term → Rat) : mean (merge d) k = mean d k := by
  unfold merge
  split
  · rfl
  · rw [mean_mergeNeighbours, mean_perm ((List.mergeSort_perm ..).map _)]
    simp [Function.comp_def]

/-- The function that is 1 at `t`, and 0 elsewhere. -/
def indicator (t s : Term) : Rat := if s = t then 1 else 0

theorem indicator_nonneg (t s : Term) : 0 ≤ indicator t s := by
  unfold indicator
  split <;> decide

/-- The weight of one term. -/
def weightOf (d : Weighted Term) (t : Term) : Rat := total (·.2) (d.filter (·.1 = t))

theorem weightOf_eq (d : Weighted Term) (t : Term) : weightOf d t = mean d (indicator t) := by
  induction d with
  | nil => rfl
  | cons w d ih => by_cases same : w.1 = t <;> simp [← ih, weightOf, indicator, same, total, Rat.zero_add]

/-- `y` is below `l` by at most `θ` times the distance from `l` up to `u`. -/
structure Near (θ y l u : Rat) : Prop where
  /-- No number is negative. -/
  nonneg : 0 ≤ y
  /-- `y` is the least. -/
  below : y ≤ l
  /-- `u` is the greatest. -/
  ordered : l ≤ u
  /-- The distance is bounded. -/
  close : l - y ≤ θ * (u - l)

namespace Near
variable {θ y l u y' l' u' : Rat}

theorem const (nonneg : 0 ≤ y) : Near θ y y y := ⟨nonneg, Rat.le_refl, Rat.le_refl, by grind only⟩

theorem add (first : Near θ y l u) (second : Near θ y' l' u') : Near θ (y + y') (l + l') (u + u') := by
  cases first
  cases second
  constructor <;> grind only

/-- The difference of two products telescopes. -/
theorem mul (first : Near θ y l u) (second : Near θ y' l' u') : Near θ (y * y') (l * l') (u * u') := by
  obtain ⟨nonneg, below, ordered, close⟩ := first
  obtain ⟨nonneg', below', ordered', close'⟩ := second
  have low := Rat.le_trans nonneg below
  have low' := Rat.le_trans nonneg' below'
  refine ⟨Rat.mul_nonneg nonneg nonneg', mul_le_mul_of_nonneg nonneg nonneg' below below',
    mul_le_mul_of_nonneg low low' ordered ordered', ?_⟩
  have left := mul_le_mul_of_nonneg (by grind only) nonneg' close (Rat.le_trans below' ordered')
  have right := Rat.mul_le_mul_of_nonneg_left close' low
  grind only

end Near
end Surely.StartRules.Returns
