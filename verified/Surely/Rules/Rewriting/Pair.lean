import Surely.Estimates.Problems
import Surely.Rules.Pairs.Step
import Surely.Rules.Rewriting.Chains
import Surely.Rules.Rewriting.Tests
/-!
# The rule `pair_rewriting`

In an innermost problem a pair may take a step in its right side itself, if the usable rules of the redex leave no
choice. Each chain stays a chain with the same left sides, and a minimal one stays minimal.
-/
namespace Surely
open Term EarlyStep

namespace EarlyStep
variable {U : List Rule} {E : Reduction}

/-- Two rules with one branch have the same result on each common redex. -/
def agree (r r' : Rule) : Bool :=
  (r.lhs.unifyApart r'.lhs).all fun μ => (r.rhs 0).subst μ.left == (r'.rhs 0).subst μ.right

theorem of_agree {r r' : Rule} {σ σ' : Nat → Term} (test : agree r r') (overlap : r.lhs.subst σ = r'.lhs.subst σ') :
    (r.rhs 0).subst σ = (r'.rhs 0).subst σ' := by
  obtain ⟨μ, unified, θ, factors⟩ := unifyApart_complete overlap
  have same : (r.rhs 0).subst μ.left = (r'.rhs 0).subst μ.right := by simpa [agree, unified] using test
  rw [← factors.left, same, factors.right]

theorem unambiguous (valid : ∀ r ∈ U, r.Valid) (covered : U ⊆ E.normal) (sure : ∀ r ∈ U, r.width = 1)
    (test : onlyRootOverlaps U agree) : (E.only U).Unambiguous where
  covered := covered
  root r mem := (valid r mem).root
  overlap r mem r' mem' p u σ σ' pattern symbol overlap := by
    obtain ⟨rfl, rfl, harmless⟩ := of_onlyRootOverlaps test valid mem mem' pattern symbol overlap
    refine ⟨rfl, fun j branch j' branch' => ?_⟩
    obtain rfl : j = 0 := Nat.lt_one_iff.1 (sure r mem ▸ branch)
    obtain rfl : j' = 0 := Nat.lt_one_iff.1 (sure r' mem' ▸ branch')
    obtain rfl | forth | back := harmless
    · exact (valid r mem).same_result overlap branch
    · exact of_agree forth overlap
    · exact (of_agree back overlap.symm).symm

end EarlyStep

/-- Other pairs will do if they have the left sides of each chain, with right sides that lead on in the same way. -/
theorem PairProblem.holds_of_right_sides {P : PairProblem} {pairs : List (Nat × Pair)} (holds : { P with pairs }.Holds)
    (covered : ∀ c, P.Chain c → ∀ i, ∃ u : PairUse, (u.id, u.pair) ∈ pairs ∧ u.lhs = (c i).lhs ∧
      P.reduction.InnerSteps u.rhs (c (i + 1)).lhs ∧
      (P.reduction.ArgsTerminate (c i).rhs → P.reduction.ArgsTerminate u.rhs)) : P.Holds := by
  intro c chain
  obtain ⟨d, same⟩ := Classical.axiomOfChoice (covered c chain)
  exact holds d ⟨fun i => (same i).1, fun i => (same i).2.1 ▸ chain.normal i,
    fun i => (same (i + 1)).2.1 ▸ (same i).2.2.1, fun minimal i => (same i).2.2.2 (chain.minimal minimal i)⟩

namespace Rules

/-- The rule `pair_rewriting`: rewrites the right side of the pair `id` at `position`, with the rule `used`. -/
def pairRewriting (id : Nat) (position : Pos) (used : Nat) (P : PairProblem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the problem is not innermost"
  let pair ← requireSome (P.pair? id) s!"there is no pair {id}"
  require (P.pairs.all fun entry => entry.1 != id || entry.2.lhs == pair.lhs && entry.2.rhs == pair.rhs)
    s!"two pairs have the number {id}"
  require (!position.isEmpty) "the position is the root"
  let redex ← requireSome (pair.rhs.get? position) s!"there is no position {position}"
  let usable := P.estimator.usable .byUnification .all [(pair.lhs, redex)]
  require (usable.all (·.2.width == 1)) "a usable rule has several branches"
  require (onlyRootOverlaps (usable.map (·.2)) agree) "two usable rules overlap"
  let r ← requireSome (usable.lookup used) s!"there is no usable rule {used}"
  let θ ← requireSome (r.lhs.match? redex) s!"rule {used} does not match at {position}"
  let rhs := pair.rhs.put position ((r.rhs 0).subst θ)
  require (withinLimits rhs) "the new right side is too large"
  return [.pairs (P.replacing id [⟨pair.lhs, rhs⟩])]

/-- `pair_rewriting` is sound. -/
theorem pairRewriting_sound {id used : Nat} {position : Pos} {P : PairProblem} {left : List Goal} (valid : P.Valid)
    (accepted : pairRewriting id position used P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold pairRewriting at accepted
  read_conditions at accepted
  obtain ⟨innermost, pair, -, unique, below, redex, get, sure, overlaps, r, found, θ, matched, -, rfl⟩ := accepted
  replace innermost : P.strategy = .innermost := beq_iff_eq.1 innermost
  refine PairProblem.holds_of_right_sides (rest _ (.head _)) fun c chain i => ?_
  by_cases same : (c i).id = id
  case neg => exact ⟨c i, PairProblem.mem_replacing_of_ne (chain.mem i) same _, rfl, chain.steps i, fun args => args⟩
  obtain ⟨lhs, rhs⟩ : (c i).pair.lhs = pair.lhs ∧ (c i).pair.rhs = pair.rhs := by
    simpa [same] using List.all_eq_true.1 unique _ (chain.mem i)
  rw [← lhs] at sure overlaps found ⊢
  rw [← rhs] at get ⊢
  let U := (P.estimator.usable .byUnification .all [((c i).pair.lhs, redex)]).map (·.2)
  have subset : U ⊆ P.reduction.rules := List.map_subset _ Estimator.usable_sublist.subset
  have sure : ∀ r ∈ U, r.width = 1 := List.forall_mem_map.2 (by simpa only [List.all_eq_true, beq_iff_eq] using sure)
  have mem : r ∈ U := mem_of_lookup found
  have instantiated : redex.subst (c i).σ = r.lhs.subst fun x => (θ x).subst (c i).σ := by
    rw [← subst_of_match? matched, subst_subst]
  have determined : P.reduction.Determined U r fun x => (θ x).subst (c i).σ := {
    covered := valid.covered innermost, subset, mem, valid := valid.rules r (subset mem)
    unambiguous := unambiguous (fun r mem => valid.rules r (subset mem)) (subset.trans (valid.covered innermost))
      sure overlaps
    confined := instantiated ▸ Estimator.confined_to_usable valid.estimator innermost _ (chain.normal i)
      fun x occurs => chain.values_normal valid i x (vars_subset_of_get? get occurs) }
  obtain ⟨newId, added⟩ := P.mem_replacing_of_new (List.mem_singleton_self
    (Pair.mk (c i).pair.lhs ((c i).pair.rhs.put position ((r.rhs 0).subst θ)))) id
  refine ⟨⟨newId, _, (c i).σ⟩, added, rfl, ?_⟩
  simp only [PairUse.rhs, put_subst get, subst_subst]
  exact determined.innerSteps (sure r mem ▸ Nat.one_pos) (by simpa using below) (instantiated ▸ get?_subst get _)
    (chain.steps i) (chain.normal _)

open Decode in
/-- Reads the fields of `pair_rewriting`. -/
def decodePairRewriting : Fields ProofStep := do
  let step := pairRewriting (← field "pair" nat) (← field "position" (list nat)) (← field "with" nat)
  return .onValidPairs step pairRewriting_sound

end Rules
end Surely
