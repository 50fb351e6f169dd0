import Surely.Goals.Goal
import Surely.Interpretations.Multilinear
import Surely.Rules.Orders.StrictBranches
/-!
# The rules `rule_removal` and `monotone_order`

With strictly monotone functions, no step raises the expected value of the whole term, and a strict rule may lower it by
a fixed amount wherever it is used. A start term may hold symbols that the rules lack, so these are read as sums.
-/
namespace Surely
namespace Interpretation
variable (I : Interpretation)

/-- The first component of the symbol's function has the first component of each argument as a summand. -/
def isMonotone (f : String) (n : Nat) : Bool :=
  n == 0 ||
    let first := I.poly f n false 0
    (List.range n).all fun i => first.any fun m => m.2 == [(i, 0)] && 1 ≤ m.1

/-- Each symbol of the term is strictly monotone. -/
def isMonotoneOn : Term → Bool
  | .var _ => true
  | .app f ts => I.isMonotone f ts.length && (ts.map isMonotoneOn).all id

/-- Reads each symbol that is not strictly monotone as the sum of its arguments. -/
def completed : Interpretation where
  dim := I.dim
  function f n mark := if I.isMonotone f n then I.function f n mark else [(List.range n).map fun i => (1, [(i, 0)])]

theorem completed_monotone (pos : 0 < I.dim) : I.completed.StrictlyMonotone := fun f n i lt => by
  rw [poly, if_pos (show 0 < I.completed.dim from pos)]
  simp only [completed]
  split
  · next monotone =>
    have summands := (Bool.or_eq_true_iff.1 monotone).resolve_left (by simp; omega)
    obtain ⟨m, mem, test⟩ := List.any_eq_true.1 (List.all_eq_true.1 summands i (List.mem_range.2 lt))
    exact ⟨m, by simpa only [poly, if_pos pos] using mem, by simpa [and_comm] using test⟩
  · exact ⟨(1, [(i, 0)]), by simp [lt, Poly.Multilinear]; decide, Rat.le_refl, rfl⟩

/-- If no rule rises in expectation, the rules with a strict branch may go. -/
theorem rule_removal {R R' : List Rule} {strategy} (mono : I.StrictlyMonotone) (valid : ∀ r ∈ R, r.Valid)
    (sub : R' ⊆ R) (weak : ∀ r ∈ R, I.weak r) (strict : ∀ r ∈ R, r ∉ R' → ∃ j, I.strict r j)
    (rest : Holds R' strategy) : Holds R strategy := by
  obtain ⟨δ, pos, ofStrict⟩ := I.of_strict R
  have unit : 0 ≤ δ⁻¹ := Rat.le_of_lt (Rat.inv_pos.2 pos)
  refine rest.rule_removal (δ⁻¹ * I.value false · 0) valid sub (fun _ => Rat.mul_nonneg unit (I.value_nonneg ..))
    (fun r mem σ s p redex => ?_) fun r mem gone σ s p redex => ?_
  · rw [Poly.exp_scale]
    exact Rat.mul_le_mul_of_nonneg_left (I.put_exp (valid r mem) (I.of_weak (weak r mem) σ) redex (fun _ => rfl) 0) unit
  · obtain ⟨j, isStrict⟩ := strict r mem gone
    obtain ⟨branch, sure, falls⟩ := ofStrict r mem j isStrict
    have scaled := Rat.mul_le_mul_of_nonneg_left (I.put_lt mono (I.of_sure sure σ) pos (falls σ) redex) unit
    exact ⟨j, branch, by rwa [Rat.mul_add, Rat.inv_mul_cancel δ (Rat.ne_of_gt pos)] at scaled⟩

end Interpretation

namespace Rules

/-- The rule `rule_removal`: the strict rules go. -/
def ruleRemoval (I : Interpretation) (strict : StrictBranches) (R : List (Nat × Rule)) (strategy : Strategy) :
    Except String (List Goal) := do
  require (0 < I.dim) "the dimension is 0"
  strict.requireAmong (R.map (·.1))
  requireAll R fun (id, r) => do
    require (I.isMonotoneOn r.lhs && r.branches.all (I.isMonotoneOn ·.2))
      s!"a symbol of rule {id} is not strictly monotone"
    require (I.completed.weak r) s!"the value of rule {id} may rise in expectation"
    requireAll (strict.of id) fun j => require (I.completed.strict r j) s!"branch {j} of rule {id} is not strict"
  return [.system (R.filter (!strict.lists ·.1)) strategy]

/-- `rule_removal` is sound, under either strategy and for duplicating rules. -/
theorem ruleRemoval_sound {I strict R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : ruleRemoval I strict R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold ruleRemoval at accepted
  read_conditions at accepted
  obtain ⟨pos, -, -, all, rfl⟩ := accepted
  refine I.completed.rule_removal (I.completed_monotone (of_decide_eq_true pos)) valid
    (List.map_subset _ List.filter_sublist.subset) (List.forall_mem_map.2 fun r mem => (all r mem).2.1)
    (List.forall_mem_map.2 fun r mem gone => ?_) (rest _ (.head _))
  have listed : strict.lists r.1 := Decidable.byContradiction fun kept =>
    gone (List.mem_map_of_mem (List.mem_filter.2 ⟨mem, by simpa using kept⟩))
  exact (strict.exists_branch listed).imp (all r mem).2.2

/-- The rule `monotone_order`: a rule removal in which every rule is strict. -/
def monotoneOrder (I : Interpretation) (strict : StrictBranches) (R : List (Nat × Rule)) (strategy : Strategy) :
    Except String (List Goal) := do
  requireAll R fun (id, _) => require (strict.lists id) s!"rule {id} is not strict"
  ruleRemoval I strict R strategy

/-- `monotone_order` is sound. -/
theorem monotoneOrder_sound {I strict R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : monotoneOrder I strict R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  obtain ⟨_, -, removed⟩ := bind_eq_ok.1 accepted
  exact ruleRemoval_sound valid removed rest

end Rules
end Surely
