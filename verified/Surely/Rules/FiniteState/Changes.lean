import Surely.Goals.Pairs.Classical
import Surely.Rules.FiniteState.Chains
import Surely.Rules.FiniteState.Process
import Surely.Rules.System.Canonical
import Surely.Rules.System.ForgetProbabilities
/-!
# The branches that change a term

The system `R'` has a sure rule for each branch of `R` that differs from its left side. Its steps, where the strategy
allows those of `R`, reach all reducts in `R`.
-/
namespace Surely.FiniteState
open Reduction

/-- The system `R'`. -/
def changes (R : List Rule) : List Rule := (withoutProbabilities R).filter fun r => !(r.rhs 0).same r.lhs

/-- Numbers rules from 0. -/
def numbered (R : List Rule) : List (Nat × Rule) := R.zipIdx.map Prod.swap

/-- The position and the pair of each annotation, in the order of the classical problem. -/
def calls (P : Problem) : List (Pos × Pair) := P.adps.flatMap fun α => α.marks.map fun mark => (mark.2, α.pairAt mark)

/-- The goal about the reducts of `R`. -/
def reductProblem (R : List Rule) (strategy : Strategy) (visible : List (String × Nat)) : ReductProblem :=
  let adps := canonical (numbered (changes R)) strategy
  { pairs := adps.classical, nested := ((calls adps).zipIdx.filter (!·.1.1.isEmpty)).map (·.2), visible }

variable {R : List Rule} {strategy : Strategy} {L : Likeness} {r : Rule}

theorem numbered_rules (R : List Rule) : (numbered R).map (·.2) = R := by simp [numbered, Function.comp_def]

theorem exists_numbered (mem : r ∈ R) : ∃ entry ∈ numbered R, entry.2 = r :=
  List.mem_map.1 ((numbered_rules R).symm ▸ mem)

theorem of_mem_changes (mem : r ∈ changes R) : ∃ own ∈ R, ∃ j < own.width, ⟨own.lhs, [(1, own.rhs j)]⟩ = r :=
  mem_withoutProbabilities.1 (List.mem_filter.1 mem).1

theorem changes_valid (valid : ∀ r ∈ R, r.Valid) : ∀ r ∈ changes R, r.Valid :=
  fun r mem => valid_withoutProbabilities valid r (List.mem_filter.1 mem).1

/-- A normal form of `R` is one of `R'`. -/
theorem argsNormal_changes {t : Term} (normal : ArgsNormal (strategy.normal R) t) :
    ArgsNormal (strategy.normal (changes R)) t := Strategy.argsNormal_iff.2 fun innermost p proper r mem => by
  obtain ⟨own, known, _, -, rfl⟩ := of_mem_changes mem
  exact Strategy.argsNormal_iff.1 normal innermost p proper own known

/-- The steps of `R'` with the normal forms of `R`, under an identification that respects `R`. -/
def setting (R : List Rule) (strategy : Strategy) (L : Likeness) (valid : ∀ r ∈ R, r.Valid)
    (respects : ∀ r ∈ R, L.Respects r) : Setting where
  rules := changes R
  normal := strategy.normal R
  toLikeness := L
  valid := changes_valid valid
  respects r mem t u p σ alike redex := by
    obtain ⟨own, known, j, branch, rfl⟩ := of_mem_changes mem
    obtain ⟨τ, other, same, next⟩ := respects own known t u p σ alike redex
    exact ⟨τ, other, same, fun | 0, _ => next j branch⟩
  respects_normal r mem := by
    cases strategy
    · cases mem
    · exact respects r mem

variable {valid : ∀ r ∈ R, r.Valid} {respects : ∀ r ∈ R, L.Respects r}

/-- A tame term of an AST system has a finite expected runtime. -/
theorem steps_of_tame {s : Term} (ast : AST R strategy) (tame : (setting R strategy L valid respects).Tame s) :
    ∃ b, StepsAtMost R strategy s b := by
  have invariant : IsInvariant R strategy ((setting R strategy L valid respects).Steps s) := by
    intro t m steps ⟨mem, redex, normal⟩ j branch
    by_cases same : (m.rule.rhs j).same m.rule.lhs
    · rwa [Step.result, Rule.result, Term.eq_of_same same, Term.put_get? redex]
    · have changing : ⟨m.rule.lhs, [(1, m.rule.rhs j)]⟩ ∈ changes R :=
        List.mem_filter.2 ⟨mem_withoutProbabilities.2 ⟨_, mem, j, branch, rfl⟩, (Bool.not_eq_true' _).mpr
          (Bool.eq_false_iff.2 same)⟩
      exact steps.tail <|
        step_iff.2 ⟨m.pos, _, 0, m.σ, changing, Nat.one_pos, Strategy.argsNormal_iff.2 normal, redex, rfl⟩
  obtain ⟨K, horizon⟩ := exists_horizon valid respects tame invariant ast
  exact steps_of_horizon valid invariant horizon .refl

/-- If `R'` terminates, each term is tame. -/
theorem tame_of_termination (holds : Holds (changes R) strategy) (s : Term) :
    (setting R strategy L valid respects).Tame s := by
  have terminates := (ast_iff_terminates (R := changes R) fun r mem =>
    withoutProbabilities_isSure r (List.mem_filter.1 mem).1).1 (holds.ast (changes_valid valid) s)
  refine terminates.induct fun t ih => Setting.tame_of_results fun u step => ih u ?_
  obtain ⟨p, r, j, σ, mem, branch, normal, redex, result⟩ := step_iff.1 step
  exact ⟨⟨p, r, σ⟩, ⟨mem, redex, Strategy.argsNormal_iff.1 (argsNormal_changes normal)⟩, j, branch, result⟩

theorem classical_pair {P : Problem} {id : Nat} {call : Pos × Pair} (get : (calls P)[id]? = some call) :
    (id, call.2) ∈ P.classical.pairs := by
  have same : P.namedPairs.map (·.2) = (calls P).map (·.2) := by
    simp only [Problem.namedPairs, calls, List.map_flatMap, List.map_map]
    refine congrArg (List.flatMap · _) (funext fun α => ?_)
    conv => rhs; rw [← List.zipIdx_map_fst 0 α.marks, List.map_map]
    rfl
  have found : (P.namedPairs.map (·.2))[id]? = some call.2 := by rw [same, List.getElem?_map, get]; rfl
  obtain ⟨entry, named, pair⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ found)
  exact List.mem_map.2 ⟨(entry, id), List.mem_zipIdx_iff_getElem?.2 named, congrArg _ pair⟩

theorem fits (visible : List (String × Nat)) :
    (setting R strategy L valid respects).Fits (reductProblem R strategy visible) where
  calls r mem j branch q call get callee := by
    obtain ⟨entry, listed, rfl⟩ := exists_numbered (R := changes R) mem
    have isDefined : defined ((numbered (changes R)).map (·.2)) call := by
      rw [numbered_rules]
      exact List.any_eq_true.2 (callee.imp fun _ => And.imp_right beq_iff_eq.2)
    have known : (q, ⟨entry.2.lhs, call⟩) ∈ calls (canonical (numbered (changes R)) strategy) :=
      List.mem_flatMap.2 ⟨_, List.mem_map_of_mem listed,
        List.mem_map.2 ⟨_, mem_canonicalMarks branch get isDefined, by simp [Adp.pairAt, get]⟩⟩
    obtain ⟨id, found⟩ := List.getElem?_of_mem known
    exact ⟨id, classical_pair found, fun proper => List.mem_map.2
      ⟨((q, ⟨entry.2.lhs, call⟩), id), List.mem_filter.2 ⟨List.mem_zipIdx_iff_getElem?.2 found, by simpa⟩, rfl⟩⟩
  rules r mem := by
    obtain ⟨entry, listed, rfl⟩ := exists_numbered (R := changes R) mem
    exact List.mem_map.2 ⟨_, List.mem_map.2 ⟨_, List.mem_filter.2 ⟨List.mem_map_of_mem listed, rfl⟩, rfl⟩, rfl⟩
  normal _ normal := by
    show ArgsNormal (strategy.normal (canonical _ strategy).rules) _
    rw [canonical_rules, numbered_rules]
    exact argsNormal_changes normal
  arbitrary := rfl

end Surely.FiniteState
