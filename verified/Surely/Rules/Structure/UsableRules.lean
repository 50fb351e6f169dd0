import Surely.Certificate.Require
import Surely.Estimates.Problems
import Surely.Estimates.Usable
import Surely.Goals.Goal
/-!
# The rule `usable_rules`

In innermost rewriting, variables hold normal forms. So below an annotation, only the rules of the symbols that are
written there can fire, and those that these lead to.
-/
namespace Surely
open Estimator

/-- Steps below the root of a term with confined arguments use only ADPs of `U`. -/
theorem Problem.Steps.mem_of_confined {P : Problem} {U : List (Nat × Rule)} {s t : Term} {uses : List Use}
    (steps : P.Steps s uses t) (valid : P.estimator.Valid) (innermost : P.strategy = .innermost)
    (closed : P.estimator.Closed U .all) (confined : P.estimator.ArgsConfined U .all .all s) :
    ∀ u ∈ uses, (u.id, u.rule) ∈ U := by
  suffices P.estimator.ArgsConfined U .all .all t ∧ ∀ u ∈ uses, (u.id, u.rule) ∈ U from this.2
  induction steps with
  | refl => exact ⟨confined, nofun⟩
  | step _ allows flag branch below redex ih =>
    obtain ⟨confined, earlier⟩ := ih
    have latest := Confined.mem valid (mem_estimator allows.1 flag) (confined.get? below redex) allows.2
    exact ⟨confined.step valid innermost closed (allows.estimatorStep flag branch below redex),
      List.forall_mem_cons.2 ⟨latest, earlier⟩⟩

namespace Rules

/-- The rule `usable_rules`: the ADPs that are not listed get the flag `false`. -/
def usableRules (keep : List Nat) (P : Problem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the goal is not innermost"
  require (P.adps.all fun α => α.marks.all (α.marked? · |>.isSome)) "an annotation is at no position"
  let estimator := P.estimator
  let flagged := Std.HashSet.ofList (estimator.rules.map (·.1))
  requireAll keep fun id => require (flagged.contains id) s!"there is no ADP {id} with the flag `true`"
  let kept := Std.HashSet.ofList keep
  requireAll (estimator.usableBelow .byRoot .all .all (P.adps.flatMap Adp.markedPairs)) fun entry =>
    require (kept.contains entry.1) s!"ADP {entry.1} is usable"
  return [.adps (P.edit (fun α => α.flag && kept.contains α.id) (·.marks)).goal]

/-- `usable_rules` is sound. -/
theorem usableRules_sound {keep P left} (valid : ∀ r ∈ P.rules, r.Valid) (accepted : usableRules keep P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold usableRules at accepted
  read_conditions at accepted
  obtain ⟨innermost, placed, -, kept, rfl⟩ := accepted
  have innermost : P.strategy = .innermost := eq_of_beq innermost
  have wellFormed := Problem.valid_estimator valid
  refine Problem.holds_of_chains [P.edit (fun α => α.flag && (Std.HashSet.ofList keep).contains α.id) (·.marks)]
    (List.forall_mem_singleton.2 (rest _ (.head _)))
    fun c chain => ⟨_, .head _, 0, fun i _ => ⟨(chain i).marked, fun u used flag => ?_⟩⟩
  have link := chain i
  obtain ⟨t, marked⟩ :=
    Option.isSome_iff_exists.1 (List.all_eq_true.1 (List.all_eq_true.1 placed _ link.allows.1) _ link.marked)
  have isPair : ((c i).use.rule.lhs, t) ∈ P.adps.flatMap Adp.markedPairs :=
    List.mem_flatMap.2 ⟨_, link.allows.1, List.mem_map_of_mem (List.mem_filterMap.2 ⟨_, link.marked, marked⟩)⟩
  have usable := (link.steps_from marked).mem_of_confined wellFormed innermost
    (usableBelow_closed (usability := .byRoot) wellFormed)
    ((usableBelow_covers wellFormed isPair).confined wellFormed innermost link.allows.2
      (link.allows.values_normal valid link.branch marked))
  exact Bool.and_eq_true_iff.2 ⟨flag, kept _ (usable u used)⟩

end Rules
end Surely
