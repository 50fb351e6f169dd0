import Surely.Goals.Goal
import Surely.Rules.Models.Cases
import Surely.Rules.Models.Weights
/-!
# The rule `finite_model_removal`

The measure of a term is the weighted sum of the values of its calls. At a redex it has a part at the symbols of the
rule, which the model bounds, and a part inside the variables, whose weights do not grow. The calls above the redex are
spared, as in `finite_model`. One argument serves for the expectation and for a single branch.
-/
namespace Surely
open Std Term

namespace FiniteModel

/-- What measures the terms of a system. -/
structure Measure where
  /-- The model. -/
  model : FiniteModel
  /-- The weights of the arguments. -/
  weights : Weights
  /-- The roots of the left sides. -/
  defined : HashSet (Option Symbol)

namespace Measure
variable (m : Measure)

/-- The term has a defined root. -/
def isCall (t : Term) : Bool := t.root.isSome && m.defined.contains t.root

/-- What one position adds to the measure, before it is weighted. -/
def atRoot (t : Term) : Rat := if m.isCall t then m.model.value t else 0

/-- The measure of a term. -/
def of (t : Term) : Rat := m.weights.weightedSum m.atRoot t

/-- Every rule is usable, and all its calls count. -/
def obligation (strict : HashSet Nat) (id : Nat) (r : Rule) : Obligation :=
  let calls := (List.range r.width).toArray.map fun j => (m.weights.subterms (r.rhs j) 1).filter (m.isCall ·.2)
  { id, rule := r, calls := (calls[·]?.getD []), isUsable := true, isStrict := strict.contains id }

/-- A number above all variables of the rule. -/
def variableBound (r : Rule) : Nat := ((r.lhs :: (List.range r.width).map r.rhs).map varBound).max?.getD 0

/-- No variable gains weight in expectation, nor in any branch of a strict rule. -/
def keepsWeights (isStrict : Bool) (r : Rule) : Bool :=
  let left := m.weights.subterms r.lhs 1
  let right := (List.range r.width).toArray.map fun j => m.weights.subterms (r.rhs j) 1
  (List.range (variableBound r)).all fun x =>
    let before := Weights.ofVariable left x
    let after j := Weights.ofVariable (right[j]?.getD []) x
    r.exp after ≤ before && (!isStrict || (List.range r.width).all (after · ≤ before))

variable {m} {r : Rule} {strict : HashSet Nat} {id : Nat} {σ : Nat → Term}

private theorem isCall_congr {s t : Term} (same : s.root = t.root) : m.isCall s = m.isCall t := by
  rw [isCall, same, isCall]

private theorem calls_eq {j : Nat} (branch : j < r.width) :
    (m.obligation strict id r).calls j = (m.weights.subterms (r.rhs j) 1).filter (m.isCall ·.2) := by
  simp [obligation, branch]

theorem obligation_valid (valid : r.Valid) : (m.obligation strict id r).Valid where
  rule := valid
  calls j branch call mem := by
    obtain ⟨subterm, isCall⟩ := List.mem_filter.1 (calls_eq (r := r) branch ▸ mem)
    exact ⟨Option.isSome_iff_ne_none.1 (Bool.and_eq_true_iff.1 isCall).1, Weights.get?_of_mem_subterms subterm⟩

/-- The measure of an instance of a side of a rule, in its two parts. -/
private theorem of_subst {t : Term} (side : t ∈ r.lhs :: (List.range r.width).map r.rhs) :
    m.of (t.subst σ) = m.weights.weightedSum (fun u => if u.root.isSome then m.atRoot (u.subst σ) else 0) t +
      sum (variableBound r) fun x => m.of (σ x) * Weights.ofVariable (m.weights.subterms t 1) x := by
  rw [of, Weights.weightedSum_subst, ← Weights.total_variables, Weights.total_subterms (·.var?.elim 0 _), Rat.one_mul]
  · rfl
  · rintro ⟨_, y | _⟩ mem _ ⟨⟩
    exact Nat.lt_of_lt_of_le (lt_varBound (mem_vars.2 (Weights.get?_of_mem_subterms mem)))
      (List.le_max?_getD_of_mem (List.mem_map_of_mem side))

private theorem callSum_eq {j : Nat} (branch : j < r.width) :
    m.weights.weightedSum (fun u => if u.root.isSome then m.atRoot (u.subst σ) else 0) (r.rhs j) =
      (m.obligation strict id r).callSum (m.model.value <| ·.subst σ) j := by
  have part (u : Term) :
      (if u.root.isSome then m.atRoot (u.subst σ) else 0) = if m.isCall u then m.model.value (u.subst σ) else 0 := by
    split
    · next isApp => rw [atRoot, isCall_congr (root_subst (Option.isSome_iff_ne_none.1 isApp) σ)]
    · next isVar => simp [isCall, isVar]
  rw [← Rat.one_mul (Weights.weightedSum ..), ← Weights.total_subterms, Obligation.callSum, calls_eq branch]
  simp only [part]
  induction m.weights.subterms (r.rhs j) 1 with
  | nil => rfl
  | cons s rest ih => by_cases isCall : m.isCall s.2 <;> simp [total, isCall, ih, Rat.zero_add]

private theorem atRoot_nonneg (nonneg : ∀ t, 0 ≤ m.model.value t) (t : Term) : 0 ≤ m.atRoot t := by
  unfold atRoot
  split
  · exact nonneg t
  · exact Rat.le_refl

theorem of_nonneg (atLeastOne : m.weights.areAtLeastOne) (nonneg : ∀ t, 0 ≤ m.model.value t) (t : Term) : 0 ≤ m.of t :=
  Rat.le_trans (atRoot_nonneg nonneg t) (Weights.le_weightedSum atLeastOne (atRoot_nonneg nonneg) t)

private theorem fall_of_parts {after calls inside inside' value before fall : Rat} (parts : after ≤ calls + inside)
    (falls : calls + fall ≤ value) (root : value ≤ before) (weights : inside ≤ inside') :
    after + fall ≤ before + inside' := by grind

/-- Under a mean over the branches, the measure of a term falls as far as the sum of the calls of the rule, if no
variable gains weight and no value above the redex rises. -/
theorem step_falls {E} (mean : r.IsMean E) (atLeastOne : m.weights.areAtLeastOne) (nonneg : ∀ t, 0 ≤ m.model.value t)
    (isCall : m.isCall r.lhs) {fall : Rat} (fall_nonneg : 0 ≤ fall)
    (calls : E ((m.obligation strict id r).callSum (m.model.value <| ·.subst σ)) + fall ≤ m.model.value (r.lhs.subst σ))
    (weights : ∀ x < variableBound r, E (fun j => Weights.ofVariable (m.weights.subterms (r.rhs j) 1) x) ≤
      Weights.ofVariable (m.weights.subterms r.lhs 1) x)
    (above : ∀ t p, p ≠ [] → t.get? p = some (r.lhs.subst σ) →
      E (fun j => m.model.value (r.result σ t p j)) ≤ m.model.value t)
    {s : Term} {p : Pos} (redex : s.get? p = some (r.lhs.subst σ)) :
    E (fun j => m.of (r.result σ s p j)) + fall ≤ m.of s := by
  refine Weights.weightedSum_put (b := fun j => (r.rhs j).subst σ) mean atLeastOne fall_nonneg ?_ ?_ redex
  · show E (fun j => m.of _) + fall ≤ m.of _
    rw [of_subst (.head _)]
    refine fall_of_parts ?_ calls ?_ (sum_le_sum fun x bound =>
      Rat.mul_le_mul_of_nonneg_left (weights x bound) (of_nonneg atLeastOne nonneg (σ x)))
    · simp only [← mean.mul, ← mean.sum, ← mean.add]
      refine mean.mono fun j branch => ?_
      rw [of_subst (r := r) (.tail _ (List.mem_map_of_mem (List.mem_range.2 branch))), callSum_eq branch]
      exact Rat.le_refl
    · have isApp := (Bool.and_eq_true_iff.1 isCall).1
      refine Rat.le_trans ?_ (Weights.le_weightedSum atLeastOne (fun u => ?_) r.lhs)
      · rw [if_pos isApp, atRoot, isCall_congr (root_subst (Option.isSome_iff_ne_none.1 isApp) σ), if_pos isCall]
        exact Rat.le_refl
      · split
        · exact atRoot_nonneg nonneg _
        · exact Rat.le_refl
  · intro t p below redex
    simp only [atRoot, isCall_congr (root_put below)]
    split
    · exact above t p below redex
    · exact Std.le_of_eq (mean.const 0)

theorem keepsWeights_spec {isStrict : Bool} (keeps : m.keepsWeights isStrict r) {x : Nat}
    (bound : x < variableBound r) :
    let after j := Weights.ofVariable (m.weights.subterms (r.rhs j) 1) x
    let before := Weights.ofVariable (m.weights.subterms r.lhs 1) x
    r.exp after ≤ before ∧ (isStrict → ∀ j < r.width, after j ≤ before) := by
  obtain ⟨expected, sure⟩ := Bool.and_eq_true_iff.1 (List.all_eq_true.1 keeps x (List.mem_range.2 bound))
  refine ⟨Rat.le_trans (Std.le_of_eq (sum_congr fun j branch => ?_)) (of_decide_eq_true expected),
    fun strict j branch => ?_⟩
  · simp [branch]
  · rw [strict, Bool.not_true, Bool.false_or] at sure
    simpa [branch] using List.all_eq_true.1 sure j (List.mem_range.2 branch)

/-- No step raises the expected measure, and a strict step has a branch in which it falls by `δ`. -/
theorem step {δ : Rat} {s : Term} {p : Pos} {obligations : List Obligation} (shows : m.model.Shows [] obligations δ)
    (mem : m.obligation strict id r ∈ obligations) (valid : r.Valid) (atLeastOne : m.weights.areAtLeastOne)
    (isCall : m.isCall r.lhs) (keeps : m.keepsWeights (strict.contains id) r)
    (redex : s.get? p = some (r.lhs.subst σ)) :
    r.exp (fun j => m.of (r.result σ s p j)) ≤ m.of s ∧
      (strict.contains id → ∃ j < r.width, m.of (r.result σ s p j) + δ ≤ m.of s) := by
  have met := shows.met _ mem (obligation_valid valid) σ (by simp [ArgsNormal])
  have expected {fall : Rat} (nonneg : 0 ≤ fall) calls :=
    step_falls (strict := strict) (id := id) (.exp valid) atLeastOne shows.nonneg isCall nonneg calls
      (fun x bound => (keepsWeights_spec keeps bound).1)
      (fun t p below redex => (met.spares rfl t p below redex (shows.defined t (by simp [Normal]))).expected) redex
  refine ⟨by simpa only [Rat.add_zero] using expected Rat.le_refl (by rw [Rat.add_zero]; exact met.expected),
    fun isStrict => ?_⟩
  obtain falls | ⟨j, branch, falls, keepsState⟩ := met.falls isStrict
  · exact valid.exists_branch_fall (expected (Rat.le_of_lt shows.pos) falls)
  refine ⟨j, branch, step_falls (.branch (r := r) branch) atLeastOne shows.nonneg isCall (Rat.le_of_lt shows.pos) falls
    (fun x bound => (keepsWeights_spec keeps bound).2 isStrict j branch) (fun t p below redex => ?_) redex⟩
  simp only [value, m.model.result_put_eq (b := (r.rhs j).subst σ) below redex fun _ => keepsState rfl, Rat.le_refl]

end Measure
end FiniteModel

namespace Rules

/-- The rule `finite_model_removal`: the strict rules go. -/
def finiteModelRemoval (M : FiniteModel) (strict : HashSet Nat) (W : Weights) (R : List (Nat × Rule))
    (strategy : Strategy) : Except String (List Goal) := do
  let m : FiniteModel.Measure := ⟨M, W, .ofList (R.map (·.2.lhs.root))⟩
  FiniteModel.requireKnown strict (R.map (·.1))
  require M.hasOnlyFreeStates "rule removal allows no pending state"
  require W.areAtLeastOne "a weight is less than 1"
  requireAll R fun r => require (m.keepsWeights (strict.contains r.1) r.2) s!"a variable of rule {r.1} may gain weight"
  M.check [] (R.map fun r => m.obligation strict r.1 r.2)
  return [.system (R.filter (!strict.contains ·.1)) strategy]

/-- `finite_model_removal` is sound, under either strategy and for duplicating rules. -/
theorem finiteModelRemoval_sound {M strict W R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : finiteModelRemoval M strict W R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold finiteModelRemoval at accepted
  read_conditions at accepted
  obtain ⟨_, -, -, atLeastOne, keeps, _, checked, rfl⟩ := accepted
  obtain ⟨δ, shows⟩ := FiniteModel.check_sound checked
  let m : FiniteModel.Measure := ⟨M, W, .ofList (R.map (·.2.lhs.root))⟩
  have step (r : Nat × Rule) (mem : r ∈ R) {σ s p} (redex : Term.get? s p = some (r.2.lhs.subst σ)) :=
    have valid := valid _ (List.mem_map_of_mem mem)
    m.step (strict := strict) (id := r.1) shows (List.mem_map_of_mem mem) valid atLeastOne
      (Bool.and_eq_true_iff.2 ⟨Option.isSome_iff_ne_none.2 valid.root,
        HashSet.contains_ofList.trans (List.contains_iff_mem.2 (List.mem_map_of_mem mem))⟩)
      (keeps r mem) redex
  have scale := Rat.le_of_lt (Rat.inv_pos.2 shows.pos)
  refine Holds.rule_removal (δ⁻¹ * m.of ·) valid (List.map_subset _ List.filter_sublist.subset)
    (fun t => Rat.mul_nonneg scale (m.of_nonneg atLeastOne shows.nonneg t))
    (List.forall_mem_map.2 fun r mem σ s p redex => ?_) (List.forall_mem_map.2 fun r mem gone σ s p redex => ?_)
    (rest _ (.head _))
  · rw [(Rule.IsMean.exp (valid _ (List.mem_map_of_mem mem))).mul]
    exact Rat.mul_le_mul_of_nonneg_left (step r mem redex).1 scale
  · have isStrict : strict.contains r.1 := Decidable.byContradiction fun kept =>
      gone (List.mem_map_of_mem (List.mem_filter.2 ⟨mem, by simpa using kept⟩))
    obtain ⟨j, branch, falls⟩ := (step r mem redex).2 isStrict
    refine ⟨j, branch, ?_⟩
    simpa only [Rat.mul_add, Rat.inv_mul_cancel δ (Rat.ne_of_gt shows.pos)] using
      Rat.mul_le_mul_of_nonneg_left falls scale

end Rules
end Surely
