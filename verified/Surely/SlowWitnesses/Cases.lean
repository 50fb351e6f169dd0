import Surely.SlowWitnesses.Trees
import Surely.Witnesses.Cases
/-!
# The cases of a pattern

A pattern splits the values of its counters into boxes, as one of a witness does. If each tree takes the pattern's
steps and passes on its mass, the pattern's claim has a procedure that takes a step before it calls.
-/
namespace Surely.SlowWitness
open Witness (Setting Move Case Box inPlace inPlace_eq_ok maxCounters)
variable (S : Setting) (patterns : Array Pattern) (pattern : Pattern)

/-- Checks the tree of a pattern for one box. -/
def checkTree (box : Box) (moves : List Move) : Except String Unit := do
  let root ← S.standardForm pattern.term box.sums
  let result ← resultAt S box.sums pattern.result
  let steps ← (Weight.of pattern.steps).subst box.sums pattern.counters
  let mass ← (Weight.of pattern.mass).subst box.sums pattern.counters
  let passed ← play S patterns ⟨pattern.counters, pattern.term, result, steps⟩ false root moves
  require (passed.isAtLeast mass) "the calls have less mass than the pattern"
  require (steps.isAtLeast mass) "the mass is above the steps"

/-- Checks the cases from number `index` on, for a stack of boxes. -/
def checkCases (index : Nat) : List Case → List Box → Except String Unit
  | [], boxes => require boxes.isEmpty "the cases end, and a box is open"
  | _ :: _, [] => .error s!"case {index}: no box is open"
  | .split j :: cases, box :: boxes =>
    match box[j]? with
    | some (.atLeast least) =>
      checkCases (index + 1) cases (box.set j (.exactly least) :: box.set j (.atLeast (least + 1)) :: boxes)
    | _ => .error s!"case {index}: the counter {j} cannot be split"
  | .tree moves :: cases, box :: boxes => do
    inPlace s!"case {index}" (checkTree S patterns pattern box moves)
    checkCases (index + 1) cases boxes

/-- Checks the symbols and the weights of a pattern, and its cases for all values of its counters. -/
def checkPattern : Except String Unit := do
  require (pattern.counters ≤ maxCounters) s!"a pattern has more than {maxCounters} counters"
  require ((pattern.term :: pattern.result.toList).all (S.knowsSymbols pattern.counters))
    "a pattern has an unknown symbol"
  require (pattern.steps.all (·.isWellFormed pattern.counters)) "the steps are no weight"
  require (pattern.mass.all (·.isWellFormed pattern.counters)) "the mass is no weight"
  checkCases S patterns pattern 0 pattern.cases [List.replicate pattern.counters (.atLeast 0)]

/-- Each instance of the pattern with the counters `μ` has a procedure that takes a step before it calls, and no more
mass than steps. -/
def Kept (μ : Nat → Nat) : Prop := ∀ θ, S.Admits θ →
  Slow S.rules.toList S.strategy (Claimed S patterns) (IsResult S pattern.term.vars pattern.result μ θ) false
      (S.powers.inst μ θ pattern.term) ((Weight.of pattern.steps).eval μ) ((Weight.of pattern.mass).eval μ) ∧
    (Weight.of pattern.mass).eval μ ≤ (Weight.of pattern.steps).eval μ

variable {S patterns pattern} {μ : Nat → Nat}

theorem checkTree_sound (valid : S.Valid) {box : Box} {moves : List Move}
    (accepted : checkTree S patterns pattern box moves = .ok ()) (contains : box.Contains μ) :
    Kept S patterns pattern μ := fun θ values => by
  unfold checkTree at accepted
  read_conditions at accepted
  obtain ⟨root, standard, result, inBox, steps, stepsAt, mass, massAt, passed, played, kept, below⟩ := accepted
  obtain ⟨ν, rfl⟩ := contains.exists_counters
  rw [← Weight.eval_subst ν stepsAt, ← Weight.eval_subst ν massAt, ← isResult_resultAt valid inBox,
    ← Setting.inst_standardForm valid standard]
  exact ⟨(play_sound valid played ν values).weaken Rat.le_refl (Weight.isAtLeast_sound ν kept),
    Weight.isAtLeast_sound ν below⟩

theorem checkCases_sound (valid : S.Valid) {index : Nat} {cases : List Case} {boxes : List Box}
    (accepted : checkCases S patterns pattern index cases boxes = .ok ()) :
    ∀ box ∈ boxes, box.Contains μ → Kept S patterns pattern μ := by
  fun_induction checkCases S patterns pattern index cases boxes with
  | case1 _ boxes => simp [show boxes = [] by simpa using accepted]
  | case2 | case4 => contradiction
  | case3 _ j _ box _ least found ih =>
    simp only [List.forall_mem_cons] at ih ⊢
    obtain ⟨lowest, greater, others⟩ := ih accepted
    refine ⟨fun contains => ?_, others⟩
    obtain same | above := Nat.eq_or_lt_of_le (contains j _ found)
    · exact lowest (contains.set same.symm)
    · exact greater (contains.set above)
  | case5 _ _ _ _ _ ih =>
    read_conditions at accepted
    obtain ⟨_, first, others⟩ := accepted
    exact List.forall_mem_cons.2 ⟨checkTree_sound valid (inPlace_eq_ok.1 first), ih others⟩

theorem wellFormed_of_checkPattern (accepted : checkPattern S patterns pattern = .ok ()) :
    ∀ s ∈ pattern.steps, s.isWellFormed pattern.counters := by
  unfold checkPattern at accepted
  read_conditions at accepted
  exact List.all_eq_true.1 accepted.2.2.1

/-- If all patterns are accepted, their claims may be assumed. -/
theorem justified_of_checkPattern (valid : S.Valid)
    (accepted : ∀ pattern ∈ patterns, checkPattern S patterns pattern = .ok ()) :
    Justified S.rules.toList S.strategy (Claimed S patterns) := by
  rintro _ _ _ _ ⟨ν, mem, values⟩
  have accepted := accepted _ mem
  unfold checkPattern at accepted
  read_conditions at accepted
  refine checkCases_sound valid accepted.2.2.2.2 _ (.head _) (fun _ _ found => ?_) _ values
  exact List.eq_of_mem_replicate (List.mem_of_getElem? found) ▸ Nat.zero_le _

end Surely.SlowWitness
