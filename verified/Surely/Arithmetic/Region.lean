import Std.Data.TreeMap
import Surely.Arithmetic.Affine
/-!
# Regions

A region is the set of points at which some affine forms are non-negative. Each constraint is scaled to coprime integer
coefficients, and its constant is rounded, which loses no point as the variables are naturals. Fourier-Motzkin
elimination, from the last variable to the first, then only ever adds consequences. So a region that it refutes is
empty. It does not refute every empty region.
-/
namespace Surely
open Affine

/-- The constraints `0 ≤ c + a₀x₀ + a₁x₁ + …`, each as a map from the `aᵢ`, without zeros at the end, to `c`. -/
structure Region where
  /-- Of the constraints with the same coefficients, only the strongest is kept. -/
  constraints : Std.TreeMap (List Int) Int

namespace Region

/-- The form of a constraint. -/
def form (coefficients : List Int) (constant : Int) : Affine := ⟨constant, coefficients.map Int.cast⟩

/-- The point meets all constraints. -/
def Contains (R : Region) (x : Point) : Prop := ∀ as c, R.constraints[as]? = some c → 0 ≤ (form as c).eval x

/-- The region of all points. -/
def everywhere : Region := ⟨{}⟩

theorem everywhere_contains (x : Point) : everywhere.Contains x := by simp [Contains, everywhere]

/-- `0 < a` if `strict`, and else `0 ≤ a`. -/
def Positive (strict : Bool) (a : Rat) : Prop := if strict then 0 < a else 0 ≤ a

instance (strict : Bool) (a : Rat) : Decidable (Positive strict a) := by unfold Positive; infer_instance

/-- What an inequality tells about a point. -/
inductive Constraint where
  /-- Nothing. -/
  | trivial
  /-- That there is no such point. -/
  | absurd
  /-- That the form with these integers is non-negative. -/
  | bound (coefficients : List Int) (constant : Int)

/-- The point meets the constraint. -/
def Constraint.Holds (x : Point) : Constraint → Prop
  | .trivial => True
  | .absurd => False
  | .bound as c => 0 ≤ (form as c).eval x

/-- The least positive factor that makes all coefficients integers. Unverified. -/
def integralScale (coefficients : List Rat) : Rat :=
  let denominator := coefficients.foldl (fun d a => d.lcm a.den) 1
  mkRat denominator (coefficients.foldl (fun g a => g.gcd a.num.natAbs) 0)

/-- The inequality `0 ≤ f`, or `0 < f` if `strict`, with its constant rounded, if the coefficients are integers. -/
def rounded (f : Affine) (strict : Bool) : Constraint :=
  if f.coefficients.all (·.den == 1) then
    .bound (f.coefficients.map (·.num)) (if strict then f.constant.ceil - 1 else f.constant.floor)
  else .trivial

/-- The inequality `0 ≤ f`, or `0 < f` if `strict`, in normal form. -/
def normalize (f : Affine) (strict : Bool) : Constraint :=
  if Positive strict f.constant && f.coefficients.all (0 ≤ ·.num) then .trivial
  else if !Positive strict f.constant && f.coefficients.all (·.num ≤ 0) then .absurd
  else
    let scale := integralScale f.coefficients
    if 0 < scale then rounded ⟨scale * f.constant, (trim f.coefficients).map (scale * ·)⟩ strict else .trivial

variable {R : Region} {x : Point} {f : Affine} {strict : Bool}

theorem rounded_holds (holds : Positive strict (f.eval x)) : (rounded f strict).Holds x := by
  unfold rounded
  split
  case isFalse => trivial
  next integral =>
  simp only [List.all_eq_true, beq_iff_eq] at integral
  obtain ⟨n, linear⟩ := dot_integral (x := x) (k := 0) integral
  have same : (f.coefficients.map (·.num)).map Int.cast = f.coefficients := by
    rw [List.map_map]
    exact (List.map_congr_left fun a mem => intCast_num (integral a mem)).trans (List.map_id _)
  simp only [Constraint.Holds, form, eval, same, linear, ← Rat.intCast_add, Rat.intCast_nonneg]
  simp only [Positive, eval, linear] at holds
  split at holds
  · have : -n < f.constant.ceil := Rat.lt_ceil_iff.2 (by rw [Rat.intCast_neg]; grind)
    rw [if_pos ‹_›]; omega
  · have : -n ≤ f.constant.floor := Rat.le_floor_iff.2 (by rw [Rat.intCast_neg]; grind)
    rw [if_neg ‹_›]; omega

theorem normalize_holds (holds : Positive strict (f.eval x)) : (normalize f strict).Holds x := by
  fun_cases normalize f strict with
  | case1 | case4 => trivial
  | case2 _ hopeless =>
    simp only [Bool.and_eq_true, Bool.not_eq_true', decide_eq_false_iff_not, List.all_eq_true, decide_eq_true_eq]
      at hopeless
    have nonpos : dot x 0 f.coefficients ≤ 0 := dot_nonpos fun a mem => by
      have : 0 ≤ -a := Rat.num_nonneg.1 (by simpa using hopeless.2 a mem)
      grind
    refine hopeless.1 ?_
    simp only [Positive, eval] at holds ⊢
    grind
  | case3 _ _ scale pos =>
    refine rounded_holds ?_
    simp only [eval, dot_scale, dot_trim, ← Rat.mul_add]
    cases strict
    · exact Rat.mul_nonneg (Rat.le_of_lt pos) holds
    · exact Rat.mul_pos pos holds

/-- The region has a constraint with these coefficients that is at least as strong. -/
def subsumes (R : Region) (as : List Int) (c : Int) : Bool := R.constraints[as]?.any (· ≤ c)

/-- Adds a constraint, in the place of one with the same coefficients. -/
def insert (R : Region) (as : List Int) (c : Int) : Region := ⟨R.constraints.insert as c⟩

theorem Contains.insert (inside : R.Contains x) {as : List Int} {c : Int} (holds : 0 ≤ (form as c).eval x) :
    (R.insert as c).Contains x := fun bs d found => by
  simp only [Region.insert, Std.TreeMap.getElem?_insert, Std.compare_eq_iff_eq] at found
  split at found
  · next same => exact same ▸ Option.some.inj found ▸ holds
  · exact inside bs d found

/-- Adds `0 ≤ f`. The result is `none` if no point meets that. -/
def add (R : Region) (f : Affine) : Option Region :=
  match normalize f false with
  | .trivial => some R
  | .absurd => none
  | .bound as c => some (if R.subsumes as c then R else R.insert as c)

theorem Contains.add (inside : R.Contains x) (holds : 0 ≤ f.eval x) : ∃ S, R.add f = some S ∧ S.Contains x := by
  have meets := normalize_holds (strict := false) holds
  unfold Region.add
  split <;> rename_i normal <;> rw [normal] at meets
  · exact ⟨R, rfl, inside⟩
  · exact meets.elim
  · refine ⟨_, rfl, ?_⟩
    split
    · exact inside
    · exact inside.insert meets

theorem Contains.foldlM {α : Type} {step : Region → α → Option Region} {items : List α} (inside : R.Contains x)
    (keeps : ∀ a ∈ items, ∀ R, R.Contains x → ∃ S, step R a = some S ∧ S.Contains x) :
    ∃ S, items.foldlM step R = some S ∧ S.Contains x := by
  induction items generalizing R with
  | nil => exact ⟨R, rfl, inside⟩
  | cons a items ih =>
    rw [List.forall_mem_cons] at keeps
    obtain ⟨S, first, inside⟩ := keeps.1 R inside
    simpa [first] using ih inside keeps.2

/-- The constraints whose last variable is `i`. -/
def boundsOn (R : Region) (i : Nat) : List Affine :=
  (R.constraints.toList.filter (·.1.length == i + 1)).map fun (as, c) => form as c

theorem Contains.boundsOn (inside : R.Contains x) {i : Nat} (mem : f ∈ R.boundsOn i) : 0 ≤ f.eval x := by
  obtain ⟨⟨as, c⟩, listed, rfl⟩ := List.mem_map.1 mem
  exact inside as c (Std.TreeMap.mem_toList_iff_getElem?_eq_some.1 (List.mem_filter.1 listed).1)

/-- The most pairs of bounds that the elimination of one variable combines. -/
def maxCombinations : Nat := 2000000

/-- Adds what the constraints whose last variable is `i` say about the earlier variables. The result is `none` if that
is a contradiction. With too many pairs of bounds it adds nothing. -/
def eliminate (R : Region) (i : Nat) : Option Region :=
  let bounds := R.boundsOn i
  let upper := bounds.filter (·.coefficient i < 0)
  if upper.isEmpty then some R else
  let lower := var i :: bounds.filter (0 < ·.coefficient i)
  if lower.length * upper.length > maxCombinations then some R else
  lower.foldlM (init := R) fun R low => upper.foldlM (init := R) fun R high =>
    R.add ((plus 0 (low.coefficient i) high).plus (-high.coefficient i) low)

theorem Contains.eliminate (inside : R.Contains x) (i : Nat) : ∃ S, R.eliminate i = some S ∧ S.Contains x := by
  fun_cases Region.eliminate R i with
  | case1 | case2 => exact ⟨R, rfl, inside⟩
  | case3 bounds upper _ lower =>
    refine inside.foldlM fun low isLower _ soFar => soFar.foldlM fun high isUpper _ soFar => soFar.add ?_
    obtain ⟨isBound, negative⟩ := List.mem_filter.1 isUpper
    have lowFacts : 0 ≤ low.coefficient i ∧ 0 ≤ low.eval x := by
      obtain rfl | isLower := List.mem_cons.1 isLower
      · exact ⟨by simp [coefficient, var, shifted]; decide, by simpa using Rat.natCast_nonneg⟩
      · obtain ⟨isBound, positive⟩ := List.mem_filter.1 isLower
        exact ⟨Rat.le_of_lt (of_decide_eq_true positive), inside.boundsOn isBound⟩
    have factor : 0 ≤ -high.coefficient i := Rat.neg_le_neg (Rat.le_of_lt (of_decide_eq_true negative))
    simp only [eval_plus, eval_zero, Rat.zero_add]
    exact Rat.add_nonneg (Rat.mul_nonneg lowFacts.1 (inside.boundsOn isBound)) (Rat.mul_nonneg factor lowFacts.2)

/-- Fourier-Motzkin elimination finds a contradiction. -/
def isRefuted (R : Region) : Bool :=
  let variables := R.constraints.foldl (fun n as _ => max n as.length) 0
  ((List.range variables).reverse.foldlM eliminate R).isNone

theorem Contains.not_refuted (inside : R.Contains x) : R.isRefuted = false := by
  simp only [isRefuted, Option.isNone_eq_false_iff, Option.isSome_iff_exists]
  exact (inside.foldlM fun i _ _ soFar => soFar.eliminate i).imp fun _ => And.left

/-- The part where `0 ≤ f`, or `0 < f` if `strict`. The result is `none` if that part is surely empty. -/
def part (R : Region) (f : Affine) (strict : Bool) : Option Region :=
  match normalize f strict with
  | .trivial => some R
  | .absurd => none
  | .bound as c => if R.subsumes as c then some R else Option.guard (!·.isRefuted) (R.insert as c)

/-- `part` loses no point. -/
theorem Contains.part (inside : R.Contains x) (holds : Positive strict (f.eval x)) :
    ∃ S, R.part f strict = some S ∧ S.Contains x := by
  have meets := normalize_holds holds
  unfold Region.part
  split <;> rename_i normal <;> rw [normal] at meets
  · exact ⟨R, rfl, inside⟩
  · exact meets.elim
  · split
    · exact ⟨R, rfl, inside⟩
    · exact ⟨_, by simp [(inside.insert meets).not_refuted], inside.insert meets⟩

/-- `0 ≤ f` surely holds in all of the region. -/
def implies (R : Region) (f : Affine) : Bool := (R.part (0 - f) true).isNone

/-- `implies` is sound. -/
theorem Contains.of_implies (inside : R.Contains x) (implied : R.implies f) : 0 ≤ f.eval x := by
  refine Rat.not_lt.1 fun negative => ?_
  obtain ⟨S, found, -⟩ := inside.part (f := 0 - f) (strict := true) (by simp [Positive]; grind)
  simp [implies, found] at implied

/-- At each point of the region, one of the pairs `(guard, f)` surely has `0 ≤ guard` and `0 < f`. The region shrinks
to the points for which no pair has been found so far. -/
def somePositive (R : Region) : List (Affine × Affine) → Bool
  | [] => false
  | (guard, f) :: pairs =>
    if R.implies guard then
      match R.part (0 - f) false with
      | none => true
      | some rest => rest.somePositive pairs
    else R.somePositive pairs

/-- `somePositive` is sound. -/
theorem Contains.of_somePositive (inside : R.Contains x) {pairs : List (Affine × Affine)}
    (found : R.somePositive pairs) : ∃ pair ∈ pairs, 0 ≤ pair.1.eval x ∧ 0 < pair.2.eval x := by
  induction pairs generalizing R with
  | nil => simp [somePositive] at found
  | cons pair pairs ih =>
    have later : ∀ {S : Region}, S.Contains x → S.somePositive pairs →
        ∃ other ∈ pair :: pairs, 0 ≤ other.1.eval x ∧ 0 < other.2.eval x :=
      fun inside found => (ih inside found).imp fun _ => And.imp_left (.tail _)
    rw [somePositive] at found
    split at found
    case isFalse => exact later inside found
    next guarded =>
    by_cases positive : 0 < pair.2.eval x
    · exact ⟨pair, .head _, inside.of_implies guarded, positive⟩
    · obtain ⟨S, rest, inside⟩ := inside.part (f := 0 - pair.2) (strict := false) (by simp [Positive]; grind)
      rw [rest] at found
      exact later inside found

end Region
end Surely
