import Surely.Estimates.Problems
import Surely.Estimates.Usable
import Surely.Rules.Transformations.Replace
/-!
# Instantiation and forward instantiation of a pair

In a chain, a left side is an instance of Cap of the right side before it, and a right side is an instance of Cap⁻¹ of
the left side after it. So each use of a pair is an instance of the pair under a unifier.
-/
namespace Surely
namespace PairProblem
variable {P : PairProblem}

/-- The instances of `pair` that can come after some pair. -/
def instancesAfter (P : PairProblem) (pair : Pair) : List Pair :=
  let W := P.estimator
  P.pairs.filterMap fun (_, previous) =>
    (W.normalForms.meet pair.lhs pair.lhs (W.cap previous.lhs previous.rhs) previous.lhs).map (pair.subst ·.left)

/-- The instances of `pair` that can come before some pair. -/
def instancesBefore (P : PairProblem) (pair : Pair) : List Pair :=
  let W := P.estimator
  let usable := W.rulesBelow pair.lhs pair.rhs
  P.pairs.filterMap fun (_, next) =>
    (W.normalForms.meet pair.rhs pair.lhs (usable.capInverse next.lhs) next.lhs).map (pair.subst ·.left)

theorem replaceable_instancesAfter (valid : P.Valid) (pair : Pair) : P.Replaceable pair (P.instancesAfter pair) := by
  rintro c chain i rfl
  obtain ⟨τ, agree, capped⟩ := Estimator.cap_complete valid.estimator (chain.normal i) (chain.steps i)
  obtain ⟨μ, meets, θ, factors⟩ := NormalForms.meet_complete (N := P.estimator.normalForms)
    (tLhs := (c i).pair.lhs) capped.symm (chain.normal (i + 1)) (agree.subst_eq ▸ chain.normal i)
  refine ⟨(c (i + 1)).pair.subst μ.left, List.mem_filterMap.2 ⟨_, chain.mem i, by simp [meets]⟩, θ, ?_⟩
  rw [Pair.subst, factors.left, factors.left]
  exact chain.givesWay_self _

theorem replaceable_instancesBefore (valid : P.Valid) (pair : Pair) : P.Replaceable pair (P.instancesBefore pair) := by
  rintro c chain i rfl
  obtain ⟨τ, agree, capped⟩ := Estimator.capInverse_complete <|
    Estimator.rulesBelow_steps valid.estimator (chain.normal (i + 1)) (chain.values_normal valid _) (chain.steps (i + 1))
  obtain ⟨μ, meets, θ, factors⟩ := NormalForms.meet_complete (N := P.estimator.normalForms)
    (tLhs := (c (i + 2)).pair.lhs) capped.symm (chain.normal (i + 1)) (agree.subst_eq ▸ chain.normal (i + 2))
  refine ⟨(c (i + 1)).pair.subst μ.left, List.mem_filterMap.2 ⟨_, chain.mem (i + 2), by simp [meets]⟩, θ, ?_⟩
  rw [Pair.subst, factors.left, factors.left]
  exact chain.givesWay_self _

end PairProblem

namespace Rules
variable {old : Nat} {new : List Pair} {P : PairProblem} {left : List Goal}

/-- The rule `pair_instantiation`. -/
def pairInstantiation (old : Nat) (new : List Pair) (P : PairProblem) : Except String (List Goal) :=
  P.replacePair old new fun pair => .ok (P.instancesAfter pair)

/-- `pair_instantiation` is sound. -/
theorem pairInstantiation_sound (valid : P.Valid) (accepted : pairInstantiation old new P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds :=
  P.replacePair_sound (fun pair _ same => Except.ok.inj same ▸ P.replaceable_instancesAfter valid pair) accepted rest

/-- The rule `pair_forward_instantiation`. -/
def pairForwardInstantiation (old : Nat) (new : List Pair) (P : PairProblem) : Except String (List Goal) :=
  P.replacePair old new fun pair => .ok (P.instancesBefore pair)

/-- `pair_forward_instantiation` is sound. -/
theorem pairForwardInstantiation_sound (valid : P.Valid) (accepted : pairForwardInstantiation old new P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds :=
  P.replacePair_sound (fun pair _ same => Except.ok.inj same ▸ P.replaceable_instancesBefore valid pair) accepted rest

end Rules
end Surely
