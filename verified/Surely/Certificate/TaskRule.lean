import Surely.Certificate.ProofRule
import Surely.Goals.Pairs.Valid
import Surely.Goals.Task
/-!
# Proof rules for tasks

As a `ProofStep` does, a `TaskStep` carries its own soundness proof. It is for some kinds of tasks only, and one name
may have several steps for different kinds.
-/
namespace Surely

/-- A proof rule for tasks, together with what a certificate claims for it. -/
structure TaskStep where
  /-- Tests the side conditions, and gives the tasks that remain. It gives `none` for a task of another kind. -/
  apply : Task → Option (Except String (List Task))
  /-- The task holds if those that remain do. -/
  sound : ∀ {task left}, apply task = some (.ok left) → (∀ t ∈ left, t.Holds) → task.Holds

/-- A proof rule for tasks as a certificate names it. Rules for different kinds may share their name. -/
structure TaskRule where
  /-- The value of the field `rule`. -/
  name : String
  /-- Reads the other fields. -/
  decode : Fields TaskStep

namespace TaskStep

/-- A step that fails on each task. -/
def failing (why : String) : TaskStep := ⟨fun _ => some (.error why), nofun⟩

/-- The first step, or the second for a task of another kind. Only then is the second built. -/
def orElse (first : TaskStep) (second : Unit → TaskStep) : TaskStep where
  apply task :=
    match first.apply task with
    | some outcome => some outcome
    | none => (second ()).apply task
  sound accepted := by
    split at accepted
    · next applied => exact first.sound (applied.trans accepted)
    · exact (second ()).sound accepted

/-- A step on a goal about AST from all terms. -/
def onGoal (step : ProofStep) : TaskStep where
  apply
    | .goal goal => some do return (← step.apply goal).map .goal
    | _ => none
  sound {task} _ accepted rest := by
    cases task <;> try contradiction
    have accepted := Option.some.inj accepted
    read_conditions at accepted
    obtain ⟨_, applied, rfl⟩ := accepted
    exact step.sound applied fun _ mem => rest _ (List.mem_map_of_mem mem)

/-- A step on a goal about the runtime. Its soundness may assume the records of the goal, and with them valid rules. -/
def onRuntime (apply : RuntimeProblem → Except String (List Task))
    (sound : ∀ {P left}, P.Accurate → apply P = .ok left → (∀ t ∈ left, t.Holds) → P.Claim) : TaskStep where
  apply
    | .runtime P => some (apply P)
    | _ => none
  sound {task} _ accepted rest := by
    cases task <;> try contradiction
    exact fun accurate => sound accurate (Option.some.inj accepted) rest

/-- A step on a goal about reducts. Its soundness may assume that the pairs and rules are well formed. -/
def onReducts (apply : ReductProblem → Except String (List Task))
    (sound : ∀ {P left}, P.pairs.Valid → apply P = .ok left → (∀ t ∈ left, t.Holds) → P.Holds) : TaskStep where
  apply
    | .reducts P => some do
      require P.pairs.valid ProofStep.invalidRule
      apply P
    | _ => none
  sound {task} _ accepted := by
    cases task <;> try contradiction
    have accepted := Option.some.inj accepted
    read_conditions at accepted
    exact sound (PairProblem.of_valid accepted.1) accepted.2

/-- A step on a goal about one start term. Its soundness may assume valid rules, and a probability of at most 1. -/
def onStart (apply : StartProblem → Except String (List Task))
    (sound : ∀ {P left}, P.Valid → apply P = .ok left → (∀ t ∈ left, t.Holds) → P.Holds) : TaskStep where
  apply
    | .start P => some do
      require (P.rules.all Rule.valid) ProofStep.invalidRule
      require (match P.claim with | .stops p => p ≤ 1 | .finite => true) "a probability is above 1"
      apply P
    | _ => none
  sound {task} _ accepted := by
    cases task <;> try contradiction
    have accepted := Option.some.inj accepted
    read_conditions at accepted
    obtain ⟨valid, small, accepted⟩ := accepted
    exact sound ⟨fun r mem => Rule.of_valid (List.all_eq_true.1 valid r mem),
      fun p claim => by simpa [claim] using small⟩ accepted

/-- A step on an ADP problem with a start. Its soundness may assume valid rules. -/
def onEntered (apply : EnteredProblem → Except String (List Task))
    (sound : ∀ {P left}, (∀ r ∈ P.adps.rules, r.Valid) → apply P = .ok left → (∀ t ∈ left, t.Holds) → P.Holds) :
    TaskStep where
  apply
    | .entered P => some do
      require (P.adps.rules.all Rule.valid) ProofStep.invalidRule
      apply P
    | _ => none
  sound {task} _ accepted := by
    cases task <;> try contradiction
    have accepted := Option.some.inj accepted
    read_conditions at accepted
    exact sound (fun r mem => Rule.of_valid (List.all_eq_true.1 accepted.1 r mem)) accepted.2

end TaskStep

/-- A rule for goals about AST, as one for tasks. -/
def ProofRule.forTasks (rule : ProofRule) : TaskRule := ⟨rule.name, .onGoal <$> rule.decode⟩

end Surely
