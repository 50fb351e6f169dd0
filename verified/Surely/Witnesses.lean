import Surely.Certificate.LowerBound
import Surely.Meaning.Stopping
import Surely.Witnesses.Cases
import Surely.Witnesses.Starts
/-!
# Disproofs: the rule `witness`

A witness has patterns, each with a bound on the probability that its instances stop, and a start term whose tree of
moves has a value below 1. The files of `Witnesses/` come in three layers:

- Schedulers, without any check: `Stops`, `Contexts`, `Returns` and `Forecasts`.
- Terms and bounds with counters: `Bound`, `Families`, `Powers`, `Unfolding`, `StandardForm`, `NormalForms` and
  `Constructors`.
- The checks: `Syntax`, `Limits`, `Declarations`, `Setting`, `Claims`, `Moves`, `Bounded`, `Tally`, `Trees`, `Cases`
  and `Starts`.
-/
namespace Surely.Witness
open Term

variable {w : Witness} {R : List Rule} {strategy : Strategy} {start : Start} {v : Rat}

/-- Checks all but the trees of a witness, and gives its setting. The patterns and the trees may use the symbols of the
question's start term, but the contexts and the families may not. -/
def setting (w : Witness) (R : List Rule) (strategy : Strategy) (start : Start) : Except String Setting := do
  let bare := Setting.of { w with patterns := [] } R strategy
  bare.check w.contexts
  let signature := match start with
    | .terms _ => bare.signature
    | .instances t => addSymbols bare.signature t
  let S := { bare with signature, patterns := w.patterns.toArray }
  requireAll w.patterns S.checkClaim
  return S

theorem valid_of_setting {S : Setting} (accepted : w.setting R strategy start = .ok S) :
    S.Valid ∧ S.rules.toList = R ∧ S.strategy = strategy := by
  unfold setting Setting.checkClaim at accepted
  read_conditions at accepted
  obtain ⟨_, checked, claims, rfl⟩ := accepted
  have bare := Setting.valid_of_check (w := { w with patterns := [] }) checked
  exact ⟨⟨bare.byRoot, bare.stochastic, bare.proper, bare.absent, bare.powers, bare.families,
    fun pattern mem => (claims pattern mem).1⟩, rfl, rfl⟩

/-- Checks the trees of a witness, and gives the value of that of its start term. -/
def value (w : Witness) (S : Setting) : Except String Rat := do
  requireAll S.patterns.toList.zipIdx fun entry => inPlace s!"pattern {entry.2}" (S.checkPattern entry.1)
  require (S.powers.absent w.start) "the start term has a power or a member of a family"
  require (S.knowsSymbols 0 w.start) "the start term has an unknown symbol"
  let tally ← inPlace "the start" (S.play .start true w.start w.tree)
  return tally.stops.eval fun _ => 0

/-- Some scheduler stops from the start term with a probability of at most the value. -/
theorem stops_of_value {S : Setting} (valid : S.Valid) (accepted : w.value S = .ok v) :
    StopsAtMost S.rules.toList S.strategy w.start v := by
  unfold value at accepted
  read_conditions at accepted
  obtain ⟨patterns, absent, -, tally, played, rfl⟩ := accepted
  have patterns (pattern : Pattern) (mem : pattern ∈ S.patterns.toList) : S.checkPattern pattern = .ok () :=
    have ⟨i, found⟩ := List.getElem?_of_mem mem
    inPlace_eq_ok.1 (patterns (pattern, i) (List.mem_zipIdx_iff_getElem?.2 found))
  have stops := Setting.stops_of_play valid patterns (inPlace_eq_ok.1 played) (fun _ => 0) (isValue_var valid.proper)
  rw [Powers.inst_of_absent absent, subst_var] at stops
  obtain ⟨scheduler, survives⟩ := stops.exists_scheduler valid.stochastic
  exact ⟨scheduler, fun n => by have := survives n; grind only⟩

/-- Checks a witness, and gives its value, which is below 1. -/
def check (w : Witness) (R : List Rule) (strategy : Strategy) (start : Start) : Except String Rat := do
  let S ← w.setting R strategy start
  require (S.byRoot.allowsStart start w.start) (wrongStart start)
  let v ← w.value S
  require (v < 1) "the start term may always stop"
  return v

/-- An accepted witness starts at one of the start terms, and bounds the probability that this stops. -/
theorem stops_of_check (accepted : w.check R strategy start = .ok v) :
    start.Contains R w.start ∧ StopsAtMost R strategy w.start v ∧ v < 1 := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨S, setting, allowed, v, valued, small, rfl⟩ := accepted
  obtain ⟨valid, rfl, rfl⟩ := valid_of_setting setting
  exact ⟨RulesByRoot.contains_of_allowsStart (valid.byRoot ▸ allowed), stops_of_value valid valued,
    of_decide_eq_true small⟩

/-- An accepted witness shows that some start term is not AST. -/
theorem check_sound (accepted : w.check R strategy start = .ok v) :
    ¬ ∀ s, start.Contains R s → ASTFrom R strategy s := fun ast =>
  have ⟨isStart, stops, small⟩ := stops_of_check accepted
  stops.not_ast small (ast _ isStart)

/-- A scheduler that may not stop has an infinite expected runtime. -/
def lowerBound (w : Witness) : LowerBound where
  check R strategy start := do
    let _ ← w.check R strategy start
    return .infinite
  sound accepted := by
    read_conditions at accepted
    obtain ⟨_, checked, rfl⟩ := accepted
    exact fun finite => check_sound checked fun s mem => (finite s mem).elim fun _ steps => steps.ast

end Surely.Witness
