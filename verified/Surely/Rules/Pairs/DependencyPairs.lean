import Surely.Certificate.ProofRule
import Surely.Goals.Pairs.Classical
import Surely.Goals.Pairs.Termination
import Surely.Meaning.Termination
import Surely.Rules.Pairs.Distinct
import Surely.Rules.Structure.Projection
import Surely.Rules.System.Canonical
/-!
# Dependency pairs

The way from a system into the classical framework. If there is an infinite run, there is one from a term whose
arguments terminate. After its step at the root, some call of the right side is such a term again. So the calls make an
infinite minimal chain.
-/
namespace Surely
open Reduction
attribute [local instance] Term.byDigest

/-- Whether the right side is a proper subterm of the left side. It then terminates in a minimal chain. -/
def Pair.isInside (pair : Pair) : Bool := pair.lhs.args.any (Term.hasSubterm pair.rhs)

/-- The pairs of a system, each once, by rule and then in preorder. -/
def dependencyPairsOf (R : List (Nat × Rule)) (strategy : Strategy) : PairProblem :=
  let calls := ((canonical R strategy).namedPairs.map (·.2)).filter (!·.isInside)
  { pairs := (firstOfEachKey (fun pair => (pair.lhs, pair.rhs)) calls).zipIdx.map fun entry => (entry.2, entry.1)
    rules := R, strategy, normal := R.map (·.2), minimal := true }

variable {R : List (Nat × Rule)} {strategy : Strategy}

theorem mem_dependencyPairsOf {r : Rule} {j : Nat} {q : Pos} {call : Term} (mem : r ∈ R.map (·.2))
    (branch : j < r.width) (get : (r.rhs j).get? q = some call) (isDefined : defined (R.map (·.2)) call)
    (outside : ¬ Pair.isInside ⟨r.lhs, call⟩) : ∃ id, (id, ⟨r.lhs, call⟩) ∈ (dependencyPairsOf R strategy).pairs := by
  obtain ⟨entry, numbered, rfl⟩ := List.mem_map.1 mem
  obtain ⟨index, mark⟩ := List.getElem?_of_mem (mem_canonicalMarks branch get isDefined)
  have named : ((entry.1, index), ⟨entry.2.lhs, call⟩) ∈ (canonical R strategy).namedPairs :=
    List.mem_flatMap.2 ⟨_, List.mem_map_of_mem numbered, List.mem_map.2
      ⟨(_, index), List.mem_zipIdx_iff_getElem?.2 mark, by simp [Adp.pairAt, get]⟩⟩
  obtain ⟨⟨lhs, rhs⟩, kept, ⟨⟩⟩ := mem_firstOfEachKey (key := fun pair : Pair => (pair.lhs, pair.rhs)) (seen := ∅)
    (List.mem_filter (p := (!·.isInside)).2 ⟨List.mem_map_of_mem (f := (·.2)) named, by simpa using outside⟩) (by simp)
  obtain ⟨id, numbered⟩ := List.getElem?_of_mem kept
  exact ⟨id, List.mem_map.2 ⟨(_, id), List.mem_zipIdx_iff_getElem?.2 numbered, rfl⟩⟩

private theorem terminates_of_isInside {E : Reduction} {pair : Pair} {σ : Nat → Term} (inside : pair.isInside)
    (terminate : E.ArgsTerminate (pair.lhs.subst σ)) : E.Terminates (pair.rhs.subst σ) := by
  obtain ⟨a, mem, found⟩ := List.any_eq_true.1 inside
  obtain ⟨p, get⟩ := Term.exists_get?_of_hasSubterm found
  obtain ⟨_ | ⟨f, ts⟩, rhs⟩ := pair
  · contradiction
  · exact (terminate f _ (Term.app_subst ..) _ (List.mem_map_of_mem mem)).get? (Term.get?_subst get σ)

/-- A minimal term that does not terminate rewrites to the left side of a pair whose right side is such a term. -/
private theorem exists_next_pair (valid : ∀ r ∈ R.map (·.2), r.Valid) {t : Term}
    (minimal : (dependencyPairsOf R strategy).reduction.Minimal t) :
    let P := dependencyPairsOf R strategy
    ∃ u : PairUse, (u.id, u.pair) ∈ P.pairs ∧ ArgsNormal P.reduction.normal u.lhs ∧ P.reduction.InnerSteps t u.lhs ∧
      P.reduction.Minimal u.rhs := by
  obtain ⟨r, j, σ, mem, branch, normal, steps, diverges⟩ := minimal.root_step
  have terminate := minimal.2.steps steps
  obtain ⟨p, u, get, next⟩ := exists_minimal diverges
  obtain ⟨f, ts, call, rfl⟩ | ⟨q, rest, x, rfl, hole, inside⟩ := Term.get?_subst_cases get
  · have isDefined : defined (R.map (·.2)) (.app f ts) := by
      obtain ⟨r', _, _, mem', _, _, steps', -⟩ := next.root_step
      have same := steps'.root_eq
      rw [Term.root_subst (valid r' mem').root, Term.root_subst (by simp [Term.root])] at same
      exact List.any_eq_true.2 ⟨r', mem', beq_iff_eq.2 same⟩
    obtain ⟨id, pair⟩ := mem_dependencyPairsOf (strategy := strategy) mem branch call isDefined
      fun inside => next.1 (terminates_of_isInside inside terminate)
    exact ⟨⟨id, _, σ⟩, pair, normal, steps, next⟩
  · obtain ⟨q, left⟩ := (valid r mem).vars j branch q x hole
    have proper : q ≠ [] := fun root => (valid r mem).root (by simp_all [Term.root])
    exact absurd ((terminate.get? proper (by simpa using Term.get?_subst left σ)).get? inside) next.1

/-- **The theorem of Arts and Giesl.** Without an infinite minimal chain, each term terminates. -/
theorem terminates_of_dependencyPairs (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (holds : (dependencyPairsOf R strategy).Holds) (s : Term) : TerminatesFrom (R.map (·.2)) strategy s := by
  let P := dependencyPairsOf R strategy
  have terminates : P.reduction.Terminates s := Classical.byContradiction fun diverges => by
    obtain ⟨_, t, -, minimal⟩ := exists_minimal diverges
    obtain ⟨first, mem, normal, -, minimal⟩ := exists_next_pair valid minimal
    obtain ⟨c, -, chain⟩ := dependent_choice (n₀ := 0) (a := first)
      (P := fun _ u => (u.id, u.pair) ∈ P.pairs ∧ ArgsNormal P.reduction.normal u.lhs ∧ P.reduction.Minimal u.rhs)
      (r := fun _ u v => P.reduction.InnerSteps u.rhs v.lhs) ⟨mem, normal, minimal⟩ fun _ _ member =>
        have ⟨v, mem, normal, steps, minimal⟩ := exists_next_pair valid member.2.2
        ⟨v, steps, mem, normal, minimal⟩
    replace chain := fun i => chain i (Nat.zero_le i)
    exact holds c ⟨fun i => (chain i).1.1, fun i => (chain i).1.2.1, fun i => (chain i).2, fun _ i => (chain i).1.2.2.2⟩
  rintro ⟨run, rfl, steps⟩
  refine no_descent_of_acc terminates fun n => ?_
  obtain ⟨m, ⟨mem, redex, normal⟩, j, branch, result⟩ := steps n
  exact step_iff.2 ⟨m.pos, m.rule, j, m.σ, mem, branch, Strategy.argsNormal_iff.2 normal, redex, result⟩

namespace Rules

/-- The rule `dependency_pairs`. -/
def dependencyPairs (R : List (Nat × Rule)) (strategy : Strategy) : Except String (List Goal) := do
  requireAll R fun (id, r) => require (r.width == 1) s!"rule {id} has several branches"
  return [.pairs (dependencyPairsOf R strategy)]

/-- A system without minimal chains terminates, and so it is AST. -/
theorem dependencyPairs_sound {left : List Goal} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : dependencyPairs R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold dependencyPairs at accepted
  read_conditions at accepted
  obtain ⟨-, rfl⟩ := accepted
  exact AST.holds valid fun s => (terminates_of_dependencyPairs valid (rest _ (.head _)) s).ast

end Rules
end Surely
