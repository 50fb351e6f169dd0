import Surely.Goals.Pairs.Reduction
/-!
# Classical dependency pair problems

A chain is an infinite sequence of instances of pairs, in which each right side rewrites to the next left side by steps
below the root. No step is taken at a root, so the roots of pairs need no mark. A problem claims that it has no chain.
-/
namespace Surely

/-- A dependency pair. The roots of both sides count as annotated. -/
structure Pair where
  /-- The left side. -/
  lhs : Term
  /-- The right side. -/
  rhs : Term

/-- Pairs, with the rules that rewrite below their roots. Both lists are in the order of their numbers. -/
structure PairProblem where
  /-- The pairs with their numbers. -/
  pairs : List (Nat × Pair)
  /-- The rules with their numbers. Each branch counts as a rule. -/
  rules : List (Nat × Rule)
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- For innermost rewriting, the rules that define the normal forms. Full rewriting ignores them. -/
  normal : List Rule
  /-- Whether only those chains count in which the arguments of each right side terminate. -/
  minimal : Bool

/-- An instance of a numbered pair. -/
structure PairUse where
  /-- The number of the pair. -/
  id : Nat
  /-- The pair. -/
  pair : Pair
  /-- The values of its variables. -/
  σ : Nat → Term

/-- The instance of the left side. -/
def PairUse.lhs (u : PairUse) : Term := u.pair.lhs.subst u.σ

/-- The instance of the right side. -/
def PairUse.rhs (u : PairUse) : Term := u.pair.rhs.subst u.σ

namespace PairProblem

/-- The steps between the pairs of a chain. -/
def reduction (P : PairProblem) : Reduction := ⟨P.rules.map (·.2), P.strategy.normal P.normal⟩

/-- `c` is an infinite chain, and a minimal one if the problem asks for that. -/
structure Chain (P : PairProblem) (c : Nat → PairUse) : Prop where
  /-- Each member is an instance of a pair of the problem. -/
  mem : ∀ i, ((c i).id, (c i).pair) ∈ P.pairs
  /-- For innermost rewriting, each left side has normal arguments. -/
  normal : ∀ i, ArgsNormal P.reduction.normal (c i).lhs
  /-- Each right side rewrites to the next left side. -/
  steps : ∀ i, P.reduction.InnerSteps (c i).rhs (c (i + 1)).lhs
  /-- In a minimal chain, the arguments of each right side terminate. -/
  minimal : P.minimal → ∀ i, P.reduction.ArgsTerminate (c i).rhs

/-- There is no infinite chain of the pairs. -/
def Holds (P : PairProblem) : Prop := ∀ c, ¬ P.Chain c

variable {P : PairProblem} {c : Nat → PairUse}

theorem holds_of_empty (empty : P.pairs = []) : P.Holds := fun _ chain => by simpa [empty] using chain.mem 0

theorem normal_of_full (full : P.strategy = .full) : P.reduction.normal = [] := by
  simp [reduction, full, Strategy.normal]

theorem normal_of_innermost (innermost : P.strategy = .innermost) : P.reduction.normal = P.normal := by
  simp [reduction, innermost, Strategy.normal]

/-- A tail of a chain is a chain. -/
theorem Chain.drop (chain : P.Chain c) (n : Nat) : P.Chain fun i => c (n + i) :=
  ⟨fun _ => chain.mem _, fun _ => chain.normal _, fun _ => chain.steps _, fun minimal _ => chain.minimal minimal _⟩

/-- A chain is one of each problem that has its pairs. -/
theorem Chain.with_pairs (chain : P.Chain c) {pairs : List (Nat × Pair)} (mem : ∀ i, ((c i).id, (c i).pair) ∈ pairs) :
    { P with pairs }.Chain c :=
  ⟨mem, chain.normal, chain.steps, chain.minimal⟩

/-- Other pairs will do if they have the members of each chain, from some point on, as instances. -/
theorem holds_of_instances {pairs : List (Nat × Pair)} (holds : { P with pairs }.Holds)
    (covered : ∀ c, P.Chain c → Eventually fun i =>
      ∃ u : PairUse, (u.id, u.pair) ∈ pairs ∧ u.lhs = (c i).lhs ∧ u.rhs = (c i).rhs) : P.Holds := by
  intro c chain
  obtain ⟨n, late⟩ := covered c chain
  obtain ⟨d, same⟩ := Classical.axiomOfChoice fun i => late (n + i) (Nat.le_add_right ..)
  refine holds d ⟨fun i => (same i).1, fun i => ?_, fun i => ?_, fun minimal i => ?_⟩
  · exact (same i).2.1 ▸ chain.normal _
  · exact (same i).2.2 ▸ (same (i + 1)).2.1 ▸ chain.steps (n + i)
  · exact (same i).2.2 ▸ chain.minimal minimal _

/-- The pair with a number. -/
def pair? (P : PairProblem) (id : Nat) : Option Pair := P.pairs.lookup id

theorem mem_of_pair? {id : Nat} {pair : Pair} (found : P.pair? id = some pair) : (id, pair) ∈ P.pairs := by
  obtain ⟨before, after, split, -⟩ := List.lookup_eq_some_iff.1 found
  simp [split]

/-- The problem with only the pairs whose numbers pass a test. -/
def filter (P : PairProblem) (keep : Nat → Bool) : PairProblem := { P with pairs := P.pairs.filter (keep ·.1) }

/-- A chain that ends up among some of the pairs has a tail in the problem of those. -/
theorem Chain.filter (chain : P.Chain c) {keep : Nat → Bool} {n : Nat} (late : ∀ i, n ≤ i → keep (c i).id) :
    (P.filter keep).Chain fun i => c (n + i) :=
  (chain.drop n).with_pairs fun _ => List.mem_filter.2 ⟨chain.mem _, late _ (Nat.le_add_right ..)⟩

/-- Puts the pairs `new` in the place of the pair `old`. They get the numbers after the largest one so far. -/
def replacing (P : PairProblem) (old : Nat) (new : List Pair) : PairProblem :=
  let first := P.pairs.foldl (fun next entry => max next (entry.1 + 1)) 0
  { P with pairs := P.pairs.filter (·.1 != old) ++ (new.zipIdx first).map fun entry => (entry.2, entry.1) }

theorem mem_replacing_of_ne {old id : Nat} {pair : Pair} (mem : (id, pair) ∈ P.pairs) (other : id ≠ old)
    (new : List Pair) : (id, pair) ∈ (P.replacing old new).pairs := by
  simp [replacing, mem, other]

theorem mem_replacing_of_new {new : List Pair} {pair : Pair} (mem : pair ∈ new) (old : Nat) :
    ∃ id, (id, pair) ∈ (P.replacing old new).pairs := by
  obtain ⟨i, get⟩ := List.getElem?_of_mem mem
  exact ⟨_, List.mem_append_right _ (List.mem_map.2 ⟨_, List.mk_add_mem_zipIdx_iff_getElem?.2 get, rfl⟩)⟩

end PairProblem
end Surely
