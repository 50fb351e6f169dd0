import Surely.Interpretations.PathOrder.Numeric
import Surely.Interpretations.PathOrder.Table
import Surely.Rules.Pairs.OpenSymbols.Recursion
import Surely.Rules.Pairs.ReductionPair
/-!
# The argument `reduction_pair` with open symbols

The tests have the numbers of `docs/rules/full-rewriting.md`. If they pass, the open symbols have a function with which
the order orients all rules, and which changes no comparison of a pair.
-/
namespace Surely
open Term

namespace OpenSymbols
variable (tests : OrderTests) (isOpen : String × Nat → Bool)

/-- The open symbols under the filter of an order. -/
abbrev opening : Opening := ⟨tests.regards, isOpen⟩

/-- (2) Some argument of `l` bounds a variable. (3) An open call regards no other one, and has a lower measure. -/
def descends (l : Term) : Term → Bool
  | var x => l.args.any (tests.decreases false false · (var x))
  | t => !(opening tests isOpen).opens t || (opening tests isOpen).closedBelow false t && tests.decreases false true l t

/-- Tests the branch `r` of the rule with the number `id` and the left side `l`. -/
def checkBranch (id : Nat) (l r : Term) : Except String Unit :=
  let O := opening tests isOpen
  if O.opens l then
    require (throughout (O.regards false) (descends tests isOpen l) r) s!"rule {id} is no recursion on the measure"
  else do
    require (O.closed r) s!"rule {id} regards an open symbol"
    require (tests.decreases false false l r) s!"rule {id} does not decrease weakly"

/-- Tests the pairs and all rules. -/
def check (P : PairProblem) (strict : Nat → Bool) : Except String Unit := do
  let O := opening tests isOpen
  require P.valid ProofStep.invalidRule
  tests.requirePairs P strict
  requireAll P.pairs fun (id, pair) =>
    require (O.freeBelow pair.lhs && O.closedBelow true pair.rhs) s!"pair {id} depends on an open symbol"
  requireAll P.rules fun (id, r) => do
    require (O.freeBelow r.lhs) s!"the left side of rule {id} has an open symbol below its root"
    requireAll (List.range r.width) fun j => checkBranch tests isOpen id r.lhs (r.rhs j)

variable {tests isOpen} {α : Type} {A : OrderedAlgebra α tests.regards}

private theorem of_descends (sound : tests.SoundFor A) {l t : Term} (test : descends tests isOpen l t) :
    Opening.Descends (O := opening tests isOpen) A l t := by
  cases t with
  | var x =>
    obtain ⟨a, mem, decreases⟩ := List.any_eq_true.1 test
    exact ⟨fun _ _ => ⟨a, mem, (sound.of_decreases decreases).1⟩, nofun⟩
  | app f ts =>
    refine ⟨nofun, fun opens => ?_⟩
    simp only [descends, opens, Bool.not_true, Bool.false_or, Bool.and_eq_true] at test
    exact ⟨test.1, (sound.of_decreases test.2).2 rfl⟩

/-- Some function for the open symbols orients all branches that pass the tests. -/
private theorem exists_oriented (sound : tests.SoundFor A) (N : A.Numeric) (branches : List Term) :
    ∃ H, ∀ r ∈ branches, ∀ id l, (opening tests isOpen).freeBelow l → checkBranch tests isOpen id l r = .ok () →
      ((opening tests isOpen).algebra N H).Weak false l r := by
  refine (Opening.exists_growth (O := opening tests isOpen) N branches).imp
    fun H recursion r mem id l free accepted => ?_
  have closed := Opening.closedBelow_of_freeBelow (annotated := false) free
  simp only [checkBranch] at accepted
  split at accepted <;> read_conditions at accepted
  · next opens => exact recursion r mem l _ opens closed (fun _ => of_descends sound) accepted
  · next listed =>
    refine fun ρ => N.ge_iff.2 ?_
    rw [Opening.eval_closed (O := opening tests isOpen) N accepted.1,
      Opening.eval_closedBelow (O := opening tests isOpen) N (.inr (by simpa using listed)) closed]
    exact N.ge_iff.1 ((sound.of_decreases accepted.2).1 ρ)

/-- The argument is sound for each order on numbers whose tests are. -/
theorem check_sound (sound : tests.SoundFor A) (N : A.Numeric) {P : PairProblem} {strict : Nat → Bool}
    (accepted : check tests isOpen P strict = .ok ()) : P.FinitelyOften strict := by
  simp only [check] at accepted
  read_conditions at accepted
  obtain ⟨valid, _, pairs, closed, rules⟩ := accepted
  obtain ⟨H, oriented⟩ := exists_oriented (isOpen := isOpen) sound N
    (P.rules.flatMap fun entry => (List.range entry.2.width).map entry.2.rhs)
  let O := opening tests isOpen
  have orients : (O.algebra N H).Orients P.reduction (P.rulesToOrient O.regards) P.reduction.rules := by
    refine ⟨fun entry usable j branch => ?_,
      fun _ mem gone => absurd (List.mem_map_of_mem (P.rulesToOrient_subset _ mem)) gone,
      fun removes => absurd (List.Subset.refl _) removes⟩
    have mem := P.rulesToOrient_subset _ usable
    exact oriented _ (List.mem_flatMap.2 ⟨entry, mem, List.mem_map_of_mem (List.mem_range.2 branch)⟩) _ _
      (rules entry mem).1 ((rules entry mem).2 j (List.mem_range.2 branch))
  have decreases (entry : Nat × Pair) (mem : entry ∈ P.pairs) : (O.algebra N H).Weak true entry.2.lhs entry.2.rhs ∧
      (strict entry.1 → (O.algebra N H).Strict true entry.2.lhs entry.2.rhs) := by
    obtain ⟨left, right⟩ := Bool.and_eq_true_iff.1 (closed entry mem)
    obtain ⟨weak, falls⟩ := sound.of_pairs pairs mem
    refine ⟨fun ρ => N.ge_iff.2 ?_, fun isStrict ρ => N.gt_iff.2 ?_⟩ <;>
      rw [O.eval_closedBelow N (.inl rfl) right, O.eval_closedBelow N (.inl rfl) (O.closedBelow_of_freeBelow left)]
    · exact N.ge_iff.1 (weak ρ)
    · exact N.gt_iff.1 (falls isStrict ρ)
  intro c chain
  obtain ⟨n, level⟩ := chain.eventually_level (P.of_valid valid) orients fun _ mem => (decreases _ mem).1
  exact ⟨n, fun i late isStrict => (level i late).1 ((decreases _ (chain.mem i)).2 isStrict)⟩

end OpenSymbols

namespace Rules

/-- The argument `reduction_pair`, where the order lists a measure for each of the `symbols`. -/
def openSymbols (order : PathOrder.Order) (symbols : List (String × Nat)) (P : PairProblem) (strict : Nat → Bool) :
    Except String Unit := do
  require order.isNumeric "an order with open symbols must have one natural component, no other and no path"
  OpenSymbols.check order.tests (Std.HashSet.ofList symbols).contains P strict

/-- The argument `reduction_pair` with open symbols is sound. -/
theorem openSymbols_sound {order symbols P strict} (accepted : openSymbols order symbols P strict = .ok ()) :
    P.FinitelyOften strict := by
  unfold openSymbols at accepted
  read_conditions at accepted
  obtain ⟨N⟩ := order.exists_numeric accepted.1
  exact OpenSymbols.check_sound order.tests_soundFor N accepted.2

end Rules
end Surely
