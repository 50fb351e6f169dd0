import Surely.Certificate.TaskRule
/-! The loop that runs the steps of a proof, and what a proof shows for each kind of first task. -/
namespace Surely

/-- Applies each step to the first open task. What a step leaves comes before the other tasks. -/
def runSteps (index : Nat) : List (String × TaskStep) → List Task → Except String Unit
  | [], tasks => require tasks.isEmpty s!"the steps end, and {tasks.length} goals are open"
  | (name, _) :: _, [] => .error s!"step {index + 1} ({name}): no goal is left"
  | (name, step) :: steps, task :: tasks =>
    match step.apply task with
    | some (.ok left) => runSteps (index + 1) steps (left.filter Task.isOpen ++ tasks)
    | some (.error why) => .error s!"step {index + 1} ({name}): {why}"
    | none => .error s!"step {index + 1} ({name}): {ProofStep.wrongGoal}"

theorem holds_of_open_hold {tasks : List Task} (holds : ∀ t ∈ tasks.filter Task.isOpen, t.Holds) :
    ∀ t ∈ tasks, t.Holds := fun t mem =>
  if isOpen : t.isOpen then holds t (List.mem_filter.2 ⟨mem, isOpen⟩) else Task.holds_of_closed isOpen

theorem runSteps_sound {index : Nat} {steps : List (String × TaskStep)} {tasks : List Task}
    (accepted : runSteps index steps tasks = .ok ()) : ∀ t ∈ tasks, t.Holds := by
  fun_induction runSteps index steps tasks with
  | case1 => simp_all
  | case3 _ _ step _ _ _ _ applied ih =>
    obtain ⟨left, others⟩ := List.forall_mem_append.1 (ih accepted)
    exact List.forall_mem_cons.2 ⟨step.sound applied (holds_of_open_hold left), others⟩
  | case2 | case4 | case5 => contradiction

/-- The steps of a certificate that prove something. -/
structure Proof where
  /-- The steps, each with the name of its rule. -/
  steps : List (String × TaskStep)
  /-- A faster reading of them, which may fail. -/
  shortcut : Option (List (String × TaskStep))

/-- The rules with their numbers. -/
def withNumbers (R : List Rule) : List (Nat × Rule) := R.zipIdx.map fun (r, id) => (id, r)

theorem map_withNumbers (R : List Rule) : (withNumbers R).map (·.2) = R := by
  simp [withNumbers, Function.comp_def]

namespace Proof
variable {proof : Proof} {R : List Rule} {strategy : Strategy}

/-- Checks that the steps prove a task. -/
def check (proof : Proof) (task : Task) : Except String Unit :=
  let tasks := [task].filter Task.isOpen
  match proof.shortcut.map (runSteps 0 · tasks) with
  | some (.ok _) => .ok ()
  | _ => runSteps 0 proof.steps tasks

theorem check_sound {task : Task} (accepted : proof.check task = .ok ()) : task.Holds := by
  simp only [check] at accepted
  split at accepted
  · next found =>
    obtain ⟨_, -, proved⟩ := Option.map_eq_some_iff.1 found
    exact holds_of_open_hold (runSteps_sound proved) _ (.head _)
  · exact holds_of_open_hold (runSteps_sound accepted) _ (.head _)

/-- Checks a proof that `R` is AST from every term. -/
def checkSystem (proof : Proof) (R : List Rule) (strategy : Strategy) : Except String Unit := do
  require (R.all Rule.valid) ProofStep.invalidRule
  proof.check (.goal (.system (withNumbers R) strategy))

theorem checkSystem_sound (accepted : proof.checkSystem R strategy = .ok ()) : AST R strategy := by
  unfold checkSystem at accepted
  read_conditions at accepted
  refine Holds.ast (fun r mem => Rule.of_valid (List.all_eq_true.1 accepted.1 r mem)) ?_
  simpa only [Task.Holds, Goal.Holds, map_withNumbers] using check_sound accepted.2

/-- Checks a proof that the runtime grows no faster than `claim`. An empty claim needs no valid rules. -/
def checkRuntime (proof : Proof) (R : List Rule) (strategy : Strategy) (start : StartTerms) (claim : Growth) :
    Except String Unit := do
  require (claim == .infinite || R.all Rule.valid) ProofStep.invalidRule
  proof.check (.runtime (.initial (withNumbers R) strategy start claim))

theorem checkRuntime_sound {start : StartTerms} {claim : Growth}
    (accepted : proof.checkRuntime R strategy start claim = .ok ()) : claim.IsUpperBound R strategy (.terms start) := by
  unfold checkRuntime at accepted
  read_conditions at accepted
  simp only [Bool.or_eq_true, beq_iff_eq, List.all_eq_true] at accepted
  obtain ⟨rfl | valid, proved⟩ := accepted
  · trivial
  · rw [← map_withNumbers R] at valid ⊢
    exact RuntimeProblem.isUpperBound_of_initial (fun r mem => Rule.of_valid (valid r mem)) (check_sound proved)

/-- Checks a proof of a claim about the instances of `t`. -/
def checkStart (proof : Proof) (R : List Rule) (strategy : Strategy) (t : Term) (claim : StartClaim) :
    Except String Unit :=
  proof.check (.start ⟨withNumbers R, strategy, t, claim⟩)

theorem checkStart_sound {t : Term} {claim : StartClaim} (accepted : proof.checkStart R strategy t claim = .ok ()) :
    ∀ s, (Start.instances t).Contains R s → claim.HoldsFrom R strategy s := by
  simpa only [Task.Holds, StartProblem.Holds, StartProblem.rules, map_withNumbers] using check_sound accepted

/-- The proof is about the start term, if there is one. Any other is checked as a proof about all terms. -/
def isAboutTheStart (proof : Proof) : Bool :=
  proof.steps.head?.all fun (name, _) =>
    ["forget_start", "orthogonal_switch", "specialise", "explore", "returns", "chains_from_start"].contains name

/-- Checks a proof that each start term is AST. -/
def checkAst (proof : Proof) (R : List Rule) (strategy : Strategy) (start : Start) : Except String Unit :=
  match start, proof.isAboutTheStart with
  | .instances t, true => proof.checkStart R strategy t (.stops 1)
  | _, _ => proof.checkSystem R strategy

theorem checkAst_sound {start : Start} (accepted : proof.checkAst R strategy start = .ok ()) :
    ∀ s, start.Contains R s → ASTFrom R strategy s := by
  unfold checkAst at accepted
  split at accepted
  · exact fun s mem => stopsAtLeast_one_iff.1 (checkStart_sound accepted s mem)
  · exact fun s _ => checkSystem_sound accepted s

/-- Checks a proof that each start term has a finite expected runtime. -/
def checkFinite (proof : Proof) (R : List Rule) (strategy : Strategy) : Start → Except String Unit
  | .terms start => proof.checkRuntime R strategy start .finite
  | .instances t =>
    if proof.isAboutTheStart then proof.checkStart R strategy t .finite else proof.checkRuntime R strategy .all .finite

theorem checkFinite_sound {start : Start} (accepted : proof.checkFinite R strategy start = .ok ()) :
    Growth.finite.IsUpperBound R strategy start := by
  cases start with
  | terms start => exact checkRuntime_sound accepted
  | instances t =>
    rw [checkFinite] at accepted
    split at accepted
    · exact checkStart_sound accepted
    · exact fun s _ => checkRuntime_sound accepted s trivial

end Proof
end Surely
