import Surely.Rules.Pairs.Step
import Surely.Terms.Matching
import Surely.Terms.Renumbering
/-!
# Replacing a pair

Narrowing and the two instantiations each compute some *needed* pairs, which can stand for an old pair in every chain.
The step lists new pairs, and each needed pair must be an instance of a pair of the new problem.
-/
namespace Surely

namespace Pair

/-- Reads an object with the fields `lhs` and `rhs`. -/
def decode : Decoder Pair := Decode.object do return ⟨← Decode.field "lhs" Decode.term, ← Decode.field "rhs" Decode.term⟩

/-- An instance of both sides. -/
def subst (pair : Pair) (σ : Nat → Term) : Pair := ⟨pair.lhs.subst σ, pair.rhs.subst σ⟩

/-- The pair with its variables numbered from 0, in the order of their first occurrence. -/
def renumbered (pair : Pair) : Pair := pair.subst (Renumbering.of [pair.lhs, pair.rhs]).forth

/-- One matcher turns both sides of `general` into those of `special`. -/
def subsumes (general special : Pair) : Bool :=
  general.lhs.root == special.lhs.root && general.rhs.root == special.rhs.root &&
    (Term.app "" [special.lhs, special.rhs]).isInstanceOf (.app "" [general.lhs, general.rhs])

theorem of_subsumes {general special : Pair} (test : general.subsumes special) (θ : Nat → Term) :
    ∃ σ, general.lhs.subst σ = special.lhs.subst θ ∧ general.rhs.subst σ = special.rhs.subst θ := by
  obtain ⟨σ, same⟩ := Term.isInstanceOf_iff.1 (Bool.and_eq_true_iff.1 test).2
  obtain ⟨left, right⟩ : general.lhs.subst σ = special.lhs ∧ general.rhs.subst σ = special.rhs := by
    simpa [Term.app_subst] using same
  exact ⟨_, (left ▸ Term.subst_subst _ σ θ).symm, (right ▸ Term.subst_subst _ σ θ).symm⟩

end Pair

/-- `s → t` can take the place of `use` in a chain that goes on with `next`. Both its sides are reducts of the old ones,
so the chain stays connected and minimal. -/
structure PairUse.GivesWay (use : PairUse) (E : Reduction) (s t next : Term) : Prop where
  /-- The old left side reaches the new one. -/
  lhs : E.InnerSteps use.lhs s
  /-- The new left side has normal arguments. -/
  normal : ArgsNormal E.normal s
  /-- The old right side reaches the new one. -/
  rhs : E.InnerSteps use.rhs t
  /-- The new right side reaches the next pair. -/
  onward : E.InnerSteps t next

namespace PairProblem
variable {P : PairProblem} {c : Nat → PairUse}

theorem Chain.givesWay_self (chain : P.Chain c) (i : Nat) :
    (c i).GivesWay P.reduction (c i).lhs (c i).rhs (c (i + 1)).lhs :=
  ⟨.refl, chain.normal i, .refl, chain.steps i⟩

/-- Each use of `pair` in a chain, except at its start, gives way to an instance of a needed pair. -/
def Replaceable (P : PairProblem) (pair : Pair) (needed : List Pair) : Prop :=
  ∀ c, P.Chain c → ∀ i, (c (i + 1)).pair = pair →
    ∃ new ∈ needed, ∃ θ, (c (i + 1)).GivesWay P.reduction (new.lhs.subst θ) (new.rhs.subst θ) (c (i + 2)).lhs

/-- Puts the pairs `new` in the place of the pair `old`, for which `needed` computes the needed pairs. -/
def replacePair (P : PairProblem) (old : Nat) (new : List Pair) (needed : Pair → Except String (List Pair)) :
    Except String (List Goal) := do
  let pair ← requireSome (P.pair? old) s!"there is no pair {old}"
  require (P.pairs.all fun entry => entry.1 != old || entry.2.lhs == pair.lhs && entry.2.rhs == pair.rhs)
    s!"two pairs have the number {old}"
  require (new.all Pair.valid) "a side of a new pair is a variable, or its right side has an extra variable"
  let rest := P.replacing old (new.map Pair.renumbered)
  let needed ← needed pair
  require (needed.all fun special => rest.pairs.any (·.2.subsumes special))
    "a needed pair is no instance of a pair of the new problem"
  return [.pairs rest]

/-- A pair may be replaced by pairs that cover those that can stand for it. -/
theorem replacePair_sound {old : Nat} {new : List Pair} {needed : Pair → Except String (List Pair)} {left : List Goal}
    (replaceable : ∀ pair pairs, needed pair = .ok pairs → P.Replaceable pair pairs)
    (accepted : P.replacePair old new needed = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold replacePair at accepted
  read_conditions at accepted
  obtain ⟨pair, -, unique, -, pairs, computed, covered, rfl⟩ := accepted
  intro c chain
  have substitute (i : Nat) : ∃ u : PairUse, (u.id, u.pair) ∈ (P.replacing old (new.map Pair.renumbered)).pairs ∧
      (c (i + 1)).GivesWay P.reduction u.lhs u.rhs (c (i + 2)).lhs := by
    by_cases isOld : (c (i + 1)).id = old
    case neg => exact ⟨c (i + 1), mem_replacing_of_ne (chain.mem _) isOld _, chain.givesWay_self _⟩
    have same : (c (i + 1)).pair = pair := by
      have sides := List.all_eq_true.1 unique _ (chain.mem (i + 1))
      exact (Pair.mk.injEq ..).mpr (by simpa [isOld] using sides)
    obtain ⟨special, mem, θ, givesWay⟩ := replaceable pair pairs computed c chain i same
    obtain ⟨entry, kept, subsumes⟩ := List.any_eq_true.1 (List.all_eq_true.1 covered special mem)
    obtain ⟨σ, lhs, rhs⟩ := Pair.of_subsumes subsumes θ
    exact ⟨⟨entry.1, entry.2, σ⟩, kept, by rwa [← lhs, ← rhs] at givesWay⟩
  obtain ⟨d, fits⟩ := Classical.axiomOfChoice substitute
  exact rest _ (.head _) d ⟨fun i => (fits i).1, fun i => (fits i).2.normal,
    fun i => Star.trans (fits i).2.onward (fits (i + 1)).2.lhs,
    fun minimal i => (chain.minimal minimal (i + 1)).steps (fits i).2.rhs⟩

end PairProblem
end Surely
