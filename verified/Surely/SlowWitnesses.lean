import Surely.SlowWitnesses.Cases
import Surely.SlowWitnesses.Growth
import Surely.SlowWitnesses.Instances
import Surely.Witnesses
/-!
# Lower bounds on the runtime: the rule `slow_witness`

A slow witness has patterns, each with a least number of steps and a mass. It shows an infinite runtime by a start term
whose calls have some mass, or a growth by the steps of a pattern. The files of `SlowWitnesses/` come in three layers:

- Schedulers, without any check: `Takes` and `Procedures`.
- Weights and terms with counters: `Weights`, `Growth` and `Instances`.
- The checks: `Syntax`, `Calls`, `Trees` and `Cases`.
-/
namespace Surely.SlowWitness
open Witness (Setting Move Powers RulesByRoot inPlace inPlace_eq_ok isValue_var wrongStart)

/-- Checks that the calls of a start term have some mass. -/
def checkInfinite (S : Setting) (patterns : Array Pattern) (start : Start) (t : Term) (tree : List Move) :
    Except String Growth := do
  require (S.powers.absent t) "the start term has a power"
  require (S.knowsSymbols 0 t) "the start term has an unknown symbol"
  require (S.byRoot.allowsStart start t) (wrongStart start)
  let mass ← inPlace "the start" (play S patterns ⟨0, t, none, []⟩ true t tree)
  require (0 < mass.eval fun _ => 0) "the calls of the start term have no mass"
  return .infinite

/-- Checks that the instances of a pattern are start terms, and gives the growth of its steps. -/
def checkGrowth (S : Setting) (patterns : Array Pattern) (index : Nat) : Start → Except String Growth
  | .instances _ => .error "a growth says nothing about the start term of the question"
  | .terms which => do
    let pattern ← requireSome patterns[index]? s!"there is no pattern {index}"
    require (mayStart S.powers S.byRoot pattern.term which) "the instances of the pattern are not basic"
    return growthOf pattern.steps

/-- Checks a slow witness, and gives the growth that it shows. Its setting is that of a witness with its contexts. -/
def check (w : SlowWitness) (R : List Rule) (strategy : Strategy) (start : Start) : Except String Growth := do
  let S ← Witness.setting ⟨w.contexts, [], [], .var 0, []⟩ R strategy start
  let patterns := w.patterns.toArray
  requireAll w.patterns.zipIdx fun entry => inPlace s!"pattern {entry.2}" (checkPattern S patterns entry.1)
  match w.shows with
  | .infinite t tree => checkInfinite S patterns start t tree
  | .growth index => checkGrowth S patterns index start

variable {S : Setting} {patterns : Array Pattern} {R : List Rule} {strategy : Strategy} {start : Start} {g : Growth}

theorem checkInfinite_sound (valid : S.Valid) (checked : ∀ pattern ∈ patterns, checkPattern S patterns pattern = .ok ())
    {t : Term} {tree : List Move} (accepted : checkInfinite S patterns start t tree = .ok g) :
    g.IsLowerBound S.rules.toList S.strategy start := by
  unfold checkInfinite at accepted
  read_conditions at accepted
  obtain ⟨absent, -, allowed, mass, played, positive, rfl⟩ := accepted
  have slow := play_sound valid (inPlace_eq_ok.1 played) (fun _ => 0) (isValue_var valid.proper)
  rw [Powers.inst_of_absent absent, Term.subst_var] at slow
  intro finite
  obtain ⟨b, most⟩ := finite t (RulesByRoot.contains_of_allowsStart (valid.byRoot ▸ allowed))
  exact slow.unbounded valid.stochastic (justified_of_checkPattern valid checked) (of_decide_eq_true positive) most

theorem checkGrowth_sound (valid : S.Valid) (noFamilies : S.powers.families.all.size = 0)
    (checked : ∀ pattern ∈ patterns, checkPattern S patterns pattern = .ok ()) {index : Nat}
    (accepted : checkGrowth S patterns index start = .ok g) : g.IsLowerBound S.rules.toList S.strategy start := by
  cases start with
  | instances => contradiction
  | terms which =>
    rw [checkGrowth] at accepted
    read_conditions at accepted
    obtain ⟨pattern, found, allowed, rfl⟩ := accepted
    have mem := Array.mem_of_getElem? found
    obtain ⟨a, short⟩ := exists_length_le valid.powers noFamilies pattern.term
    rw [valid.byRoot] at allowed
    refine isLowerBound_growthOf (wellFormed_of_checkPattern (checked _ mem)) <|
      .of_linear valid.stochastic (fun _ => contains_of_mayStart valid.powers noFamilies allowed _) short fun n => ?_
    exact (justified_of_checkPattern valid checked).takes valid.stochastic (.intro _ mem (isValue_var valid.proper))

private theorem families_of_setting {w : Witness} (accepted : w.setting R strategy start = .ok S) :
    S.powers.families.all.size = w.families.length := by
  unfold Witness.setting at accepted
  read_conditions at accepted
  obtain ⟨_, -, -, rfl⟩ := accepted
  rfl

/-- The runtime grows at least as an accepted slow witness says. -/
theorem check_sound {w : SlowWitness} (accepted : w.check R strategy start = .ok g) :
    g.IsLowerBound R strategy start := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨S, setting, each, shown⟩ := accepted
  obtain ⟨valid, rfl, rfl⟩ := Witness.valid_of_setting setting
  have checked (pattern : Pattern) (mem : pattern ∈ w.patterns.toArray) :
      checkPattern S w.patterns.toArray pattern = .ok () :=
    have ⟨i, found⟩ := List.getElem?_of_mem (List.mem_toArray.1 mem)
    inPlace_eq_ok.1 (each (pattern, i) (List.mem_zipIdx_iff_getElem?.2 found))
  split at shown
  · exact checkInfinite_sound valid checked shown
  · exact checkGrowth_sound valid (families_of_setting setting) checked shown

/-- A slow witness bounds the runtime from below. -/
def lowerBound (w : SlowWitness) : LowerBound := ⟨w.check, check_sound⟩

end Surely.SlowWitness
