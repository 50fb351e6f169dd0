import Surely.Checker.Proofs
import Surely.Witnesses
/-!
# Answers about the runtime and the probability

The steps of a certificate prove one bound. A witness after them gives the other.
-/
namespace Surely
open Witness (inPlace)
variable {R : List Rule} {strategy : Strategy} {answer : Answer}

/-- Checks that a witness shows an infinite runtime. -/
def checkInfinite (R : List Rule) (strategy : Strategy) (start : Start) (name : String) (witness : LowerBound) :
    Except String Answer := do
  let lower ← inPlace s!"step 1 ({name})" (witness.check R strategy start)
  require (lower == .infinite) "the witness shows only a lower bound, and no infinite runtime"
  return .verdict false

theorem checkInfinite_sound {start : Start} {name : String} {witness : LowerBound}
    (accepted : checkInfinite R strategy start name witness = .ok answer) :
    Question.HasAnswer ⟨R, strategy, start, .sast⟩ answer := by
  unfold checkInfinite at accepted
  read_conditions at accepted
  obtain ⟨lower, checked, infinite, rfl⟩ := accepted
  obtain rfl := eq_of_beq infinite
  exact iff_of_false (witness.sound (Witness.inPlace_eq_ok.1 checked)) Bool.false_ne_true

/-- Checks bounds on the growth of the runtime. The witness comes with the name of its rule. -/
def checkGrowth (R : List Rule) (strategy : Strategy) (start : StartTerms) (upper : Growth) (proof : Proof)
    (witness : Option (String × LowerBound)) : Except String Answer := do
  let lower ← witness.elim (.ok (.polynomial 0)) fun (name, witness) =>
    inPlace s!"step {proof.steps.length + 1} ({name})" (witness.check R strategy (.terms start))
  proof.checkRuntime R strategy start upper
  return .growth lower upper

theorem checkGrowth_sound {start : StartTerms} {upper : Growth} {proof : Proof} {witness : Option (String × LowerBound)}
    (accepted : checkGrowth R strategy start upper proof witness = .ok answer) :
    Question.HasAnswer ⟨R, strategy, .terms start, .complexity⟩ answer := by
  unfold checkGrowth at accepted
  read_conditions at accepted
  obtain ⟨lower, checked, _, proved, rfl⟩ := accepted
  refine ⟨?_, Proof.checkRuntime_sound proved⟩
  cases witness with
  | none => exact Except.ok.inj checked ▸ trivial
  | some witness => exact witness.2.sound (Witness.inPlace_eq_ok.1 checked)

/-- Checks bounds on the probability that `t` stops. -/
def checkProbability (R : List Rule) (strategy : Strategy) (t : Term) (lower : Rat) (proof : Proof)
    (witness : Option Witness) : Except String Answer := do
  require (0 ≤ lower && lower ≤ 1) "the claim is no probability"
  let upper ← witness.elim (.ok 1) fun witness =>
    inPlace s!"step {proof.steps.length + 1} (witness)" (witness.check R strategy (.instances t))
  proof.checkStart R strategy t (.stops lower)
  return .probability lower upper

theorem checkProbability_sound {t : Term} {lower : Rat} {proof : Proof} {witness : Option Witness}
    (accepted : checkProbability R strategy t lower proof witness = .ok answer) :
    Question.HasAnswer ⟨R, strategy, .instances t, .probability⟩ answer := by
  unfold checkProbability at accepted
  read_conditions at accepted
  obtain ⟨-, upper, checked, _, proved, rfl⟩ := accepted
  refine ⟨Proof.checkStart_sound proved, ?_⟩
  cases witness with
  | none =>
    obtain ⟨data, isData⟩ := exists_data R
    exact ⟨_, ⟨fun _ => data, fun _ => isData, rfl⟩, Except.ok.inj checked ▸ stopsAtMost_one⟩
  | some witness =>
    obtain ⟨isStart, stops, -⟩ := Witness.stops_of_check (Witness.inPlace_eq_ok.1 checked)
    exact ⟨_, isStart, stops⟩

end Surely
