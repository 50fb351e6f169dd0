import Surely.Rules.Pairs.Distinct
import Surely.Rules.Pairs.InnermostChains.Switch
import Surely.Rules.Pairs.Step
import Surely.Terms.Index
import Surely.Terms.Matching
import Surely.Terms.Renumbering
import Surely.Terms.Unification
import Surely.Terms.Walks
/-!
# The rule `innermost_chains`

The certificate lists the steps that join the critical pairs. Each overlap of two rules is an instance of a critical
pair, so the rules are locally confluent, and the switch to innermost chains applies.
-/
namespace Surely
open Reduction
attribute [local instance] Term.byDigest

/-- Two terms, and for each the steps to their common reduct. -/
structure Join where
  /-- The two terms. -/
  terms : Term × Term
  /-- For each term, the positions and the numbers of the rules to apply. -/
  steps : List (Pos × Nat) × List (Pos × Nat)

namespace Join
variable {rules : List (Nat × Rule)} {R : List Rule}

open Decode in
/-- Reads an object with the fields `terms` and `steps`. -/
def decode : Decoder Join := object do
  let path := list (pair (list nat) nat)
  return ⟨← field "terms" (pair term term), ← field "steps" (pair path path)⟩

/-- Takes the listed steps. -/
def follow (rules : List (Nat × Rule)) (t : Term) : List (Pos × Nat) → Except String Term
  | [] => .ok t
  | (p, id) :: rest => do
    let r ← requireSome (rules.lookup id) s!"there is no rule {id}"
    require (r.width == 1) s!"rule {id} has several branches"
    let redex ← requireSome (t.get? p) s!"there is no position {p}"
    let σ ← requireSome (r.lhs.match? redex) s!"rule {id} does not match at {p}"
    let result := t.put p ((r.rhs 0).subst σ)
    require (Term.Unification.isSmall ∅ Decode.maxTermSize [result]) "a term grows too large"
    follow rules result rest

theorem steps_of_follow {t u : Term} {path : List (Pos × Nat)} (followed : follow rules t path = .ok u) :
    (full (rules.map (·.2))).Steps t u := by
  induction path generalizing t with
  | nil => exact Except.ok.inj followed ▸ .refl
  | cons first rest ih =>
    unfold follow at followed
    read_conditions at followed
    obtain ⟨r, found, sure, redex, get, σ, matched, -, followed⟩ := followed
    obtain ⟨_, _, split, -⟩ := List.lookup_eq_some_iff.1 found
    exact .head (step_iff.2 ⟨_, r, 0, σ, by simp [split], by simp [beq_iff_eq.1 sure], argsNormal_nil _,
      Term.subst_of_match? matched ▸ get, rfl⟩) (ih followed)

/-- The steps lead from the two terms to one term. -/
def check (rules : List (Nat × Rule)) (join : Join) : Except String Unit := do
  let left ← follow rules join.terms.1 join.steps.1
  let right ← follow rules join.terms.2 join.steps.2
  require (left == right) "the steps of a join end in different terms"

theorem joinable {join : Join} (accepted : join.check rules = .ok ()) :
    Joinable (rules.map (·.2)) join.terms.1 join.terms.2 := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨_, left, _, right, same⟩ := accepted
  exact ⟨_, steps_of_follow left, beq_iff_eq.1 same ▸ steps_of_follow right⟩

/-- The critical pair of `inner` at the subterm `pattern` of `outer`, with variables numbered by first occurrence. -/
def criticalPair (outer inner : Rule) (p : Pos) (pattern : Term) : Option (Term × Term) :=
  (pattern.unifyApart inner.lhs).map fun μ =>
    let one := (outer.rhs 0).subst μ.left
    let other := (outer.lhs.subst μ.left).put p ((inner.rhs 0).subst μ.right)
    let ν := Renumbering.of [one, other]
    (one.subst ν.forth, other.subst ν.forth)

/-- An overlap is an instance of its critical pair. -/
theorem joinable_of_criticalPair {outer inner : Rule} {p : Pos} {pattern : Term} {σ τ : Nat → Term}
    (get : outer.lhs.get? p = some pattern) (overlap : pattern.subst σ = inner.lhs.subst τ)
    (joined : ∀ terms, criticalPair outer inner p pattern = some terms → Joinable R terms.1 terms.2) :
    Joinable R ((outer.rhs 0).subst σ) ((outer.lhs.subst σ).put p ((inner.rhs 0).subst τ)) := by
  obtain ⟨μ, unified, θ, factors⟩ := Term.unifyApart_complete overlap
  obtain ⟨θ', renumbered⟩ := Renumbering.exists_subst
    [(outer.rhs 0).subst μ.left, (outer.lhs.subst μ.left).put p ((inner.rhs 0).subst μ.right)] θ
  have instantiated := (joined _ (by rw [criticalPair, unified]; rfl)).subst θ'
  rwa [renumbered _ (by simp), renumbered _ (by simp), Term.put_subst (Term.get?_subst get _), factors.left,
    factors.left, factors.right] at instantiated

/-- Each critical pair has equal sides or is `joined`. At the root, the earlier rule is the outer one. -/
def coverOverlaps (R : List Rule) (joined : Term × Term → Bool) : Bool :=
  let index := Index.of (·.1.lhs) R.zipIdx
  R.zipIdx.all fun (outer, i) => outer.lhs.all fun p pattern => pattern.root.isNone ||
    (index.candidates pattern).all fun (inner, j) => (p.isEmpty && j ≤ i) ||
      (criticalPair outer inner p pattern).all fun terms => terms.1 == terms.2 || joined terms

theorem overlapsJoin {joined : Term × Term → Bool} (valid : ∀ r ∈ R, r.Valid) (sure : ∀ r ∈ R, r.width = 1)
    (test : coverOverlaps R joined) (joinable : ∀ terms, joined terms → Joinable R terms.1 terms.2) :
    OverlapsJoin R := by
  have tested {outer inner : Rule} {i j : Nat} {p : Pos} {pattern : Term} {σ τ : Nat → Term}
      (at_i : R[i]? = some outer) (at_j : R[j]? = some inner) (get : outer.lhs.get? p = some pattern)
      (symbol : pattern.root ≠ none) (overlap : pattern.subst σ = inner.lhs.subst τ) (counts : ¬ (p = [] ∧ j ≤ i)) :
      Joinable R ((outer.rhs 0).subst σ) ((outer.lhs.subst σ).put p ((inner.rhs 0).subst τ)) := by
    refine joinable_of_criticalPair get overlap fun terms critical => ?_
    have here := Term.of_all (List.all_eq_true.1 test (outer, i) (List.mem_zipIdx_iff_getElem?.2 at_i)) get
    have candidate := List.all_eq_true.1 ((Bool.or_eq_true_iff.1 here).resolve_left (by simpa using symbol)) (inner, j)
      (Index.mem_candidates (List.mem_zipIdx_iff_getElem?.2 at_j) overlap)
    obtain same | listed : terms.1 = terms.2 ∨ joined terms := by simpa [counts, critical] using candidate
    · exact ⟨_, .refl, same ▸ .refl⟩
    · exact joinable terms listed
  intro outer outer_mem inner inner_mem k outer_branch l inner_branch p pattern σ τ get symbol overlap
  obtain rfl : k = 0 := by have := sure outer outer_mem; omega
  obtain rfl : l = 0 := by have := sure inner inner_mem; omega
  obtain ⟨i, at_i⟩ := List.getElem?_of_mem outer_mem
  obtain ⟨j, at_j⟩ := List.getElem?_of_mem inner_mem
  by_cases skipped : p = [] ∧ j ≤ i
  case neg => exact tested at_i at_j get symbol overlap skipped
  obtain ⟨rfl, earlier⟩ := skipped
  obtain rfl : outer.lhs = pattern := by simpa using get
  by_cases same : j = i
  · obtain rfl : inner = outer := Option.some.inj (at_j.symm.trans (same ▸ at_i))
    rw [Term.put_nil, rhs_eq_of_lhs_eq (valid _ outer_mem) outer_branch overlap]
    exact ⟨_, .refl, .refl⟩
  · simpa using (tested at_j at_i (Term.get?_nil _) (valid _ inner_mem).root overlap.symm (by omega)).symm

end Join

/-- No rule overlaps the left side of a pair below its root. -/
def PairProblem.hasStablePatterns (P : PairProblem) : Bool :=
  let index := Index.of Rule.lhs P.reduction.rules
  P.pairs.all fun (_, pair) => pair.lhs.args.all <| Term.everywhere fun pattern =>
    pattern.root.isNone || (index.candidates pattern).all fun r => !pattern.mayOverlap r.lhs

theorem PairProblem.stableBelow {P : PairProblem} (test : P.hasStablePatterns) :
    ∀ entry ∈ P.pairs, entry.2.lhs.StableBelow P.reduction.rules := by
  intro entry mem p pattern below get symbol r rule σ τ overlap
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, a, lhs, arg, rest⟩ := Term.get?_cons.1 get
  have here := Term.of_everywhere
    (List.all_eq_true.1 (List.all_eq_true.1 test entry mem) a (lhs ▸ List.mem_of_getElem? arg)) rest
  have apart := List.all_eq_true.1 ((Bool.or_eq_true_iff.1 here).resolve_left (by simpa using symbol)) r
    (Index.mem_candidates rule overlap)
  simp [Term.mayOverlap_of_subst_eq overlap] at apart

namespace Rules

/-- The rule `innermost_chains`. -/
def innermostChains (joins : List Join) (P : PairProblem) : Except String (List Goal) := do
  require (P.minimal && P.strategy == .full) "the chains must be minimal, and for full rewriting"
  require P.hasStablePatterns "a rule overlaps the left side of a pair"
  require (P.reduction.rules.all (·.width == 1)) "a rule has several branches"
  requireAll joins (Join.check P.rules)
  let joined := Std.HashSet.ofList (joins.map (·.terms))
  require (Join.coverOverlaps P.reduction.rules joined.contains) "a critical pair has no join"
  return [.pairs P.toInnermost]

/-- `innermost_chains` is sound. -/
theorem innermostChains_sound {joins : List Join} {P : PairProblem} {left : List Goal} (valid : P.Valid)
    (accepted : innermostChains joins P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold innermostChains at accepted
  read_conditions at accepted
  obtain ⟨kind, stable, sure, meet, covered, rfl⟩ := accepted
  rw [Bool.and_eq_true, beq_iff_eq] at kind
  refine P.holds_of_innermost valid kind.2 kind.1 ?_ (P.stableBelow stable) (rest _ (.head _))
  refine Join.overlapsJoin valid.rules (by simpa using sure) covered fun terms listed => ?_
  obtain ⟨join, mem, rfl⟩ : ∃ join ∈ joins, join.terms = terms := by simpa using listed
  exact Join.joinable (meet join mem)

end Rules
end Surely
