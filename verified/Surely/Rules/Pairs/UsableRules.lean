import Surely.Estimates.Problems
import Surely.Estimates.Usable
import Surely.Rules.Pairs.Numbers
import Surely.Rules.Pairs.Step
/-!
# The rule `pair_usable_rules`

In an innermost chain the variables hold normal forms, so only the usable rules fire. The others go, and the normal
forms stay.
-/
namespace Surely

namespace PairProblem
variable {P : PairProblem} {c : Nat → PairUse}

/-- The two sides of each pair. -/
def sides (P : PairProblem) : List (Term × Term) := P.pairs.map fun entry => (entry.2.lhs, entry.2.rhs)

/-- The rules that are usable from the pairs, under a filter on annotated and other symbols. -/
def usableRules (P : PairProblem) (regards : Bool → Regards) : List (Nat × Rule) :=
  P.estimator.usableBelow .byUnification (regards true) (regards false) P.sides

theorem usableRules_subset (P : PairProblem) (regards : Bool → Regards) : P.usableRules regards ⊆ P.rules :=
  Estimator.usableBelow_sublist.subset

theorem Chain.mem_sides (chain : P.Chain c) (i : Nat) : ((c i).pair.lhs, (c i).pair.rhs) ∈ P.sides :=
  List.mem_map.2 ⟨_, chain.mem i, rfl⟩

/-- A chain that needs only some of the rules is a chain of the problem with these. -/
theorem Chain.with_rules (chain : P.Chain c) {rules : List (Nat × Rule)} (fewer : rules ⊆ P.rules)
    (steps : ∀ i, { P with rules }.reduction.InnerSteps (c i).rhs (c (i + 1)).lhs) : { P with rules }.Chain c :=
  ⟨chain.mem, chain.normal, steps, fun minimal i => Reduction.ArgsTerminate.mono (E := P.reduction)
    (List.map_subset _ fewer) (List.Subset.refl _) (chain.minimal minimal i)⟩

end PairProblem

namespace Rules

/-- The rule `pair_usable_rules`. -/
def pairUsableRules (keep : List Nat) (P : PairProblem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the rule needs innermost rewriting"
  requireNumbers "rule" P.rules keep
  let keep := Std.HashSet.ofList keep
  requireAll (P.usableRules fun _ => .all) fun (id, _) => require (keep.contains id) s!"rule {id} is usable"
  return [.pairs { P with rules := P.rules.filter (keep.contains ·.1) }]

/-- Each chain is one of the problem that `pair_usable_rules` leaves. -/
theorem pairUsableRules_chain {keep : List Nat} {P : PairProblem} {left : List Goal} {c : Nat → PairUse}
    (valid : P.Valid) (accepted : pairUsableRules keep P = .ok left) (chain : P.Chain c) :
    ∃ part, .pairs part ∈ left ∧ part.Chain c := by
  unfold pairUsableRules at accepted
  read_conditions at accepted
  obtain ⟨innermost, _, -, kept, rfl⟩ := accepted
  refine ⟨_, .head _, chain.with_rules List.filter_sublist.subset fun i => ?_⟩
  have usable := Estimator.usableBelow_steps (usability := .byUnification) valid.estimator (beq_iff_eq.1 innermost)
    (chain.mem_sides i) (chain.normal i) (chain.values_normal valid i) (chain.steps i)
  refine Star.mono (fun _ _ => Reduction.InnerStep.mono ?_ ?_) usable
  · exact List.map_subset _ fun entry mem =>
      List.mem_filter.2 ⟨P.usableRules_subset (fun _ => .all) mem, kept entry mem⟩
  · exact List.Subset.refl _

/-- `pair_usable_rules` is sound. -/
theorem pairUsableRules_sound {keep : List Nat} {P : PairProblem} {left : List Goal} (valid : P.Valid)
    (accepted : pairUsableRules keep P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := fun c chain =>
  have ⟨_, mem, same⟩ := pairUsableRules_chain valid accepted chain
  rest _ mem c same

end Rules
end Surely
