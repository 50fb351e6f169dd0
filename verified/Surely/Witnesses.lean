import Surely.Witnesses.Cases
/-!
# Disproofs: the rule `witness`

A witness has patterns, each with a bound on the probability that its instances stop, and a start term whose tree of
moves has a value below 1. The files of `Witnesses/` come in three layers:

- Schedulers, without any check: `Stops`, `Contexts`, `Returns` and `Forecasts`.
- Terms and bounds with counters: `Bound`, `Families`, `Powers`, `Unfolding`, `StandardForm`, `NormalForms` and
  `Constructors`.
- The checks: `Syntax`, `Limits`, `Declarations`, `Setting`, `Claims`, `Moves`, `Bounded`, `Tally`, `Trees` and `Cases`.
-/
namespace Surely.Witness
open Term

/-- Tests that a term is one of the start terms. -/
def RulesByRoot.allowsStart (rules : RulesByRoot) : StartTerms → Term → Bool
  | .all, _ => true
  | .basic, t => rules.defines t && t.args.all (everywhere (!rules.defines ·))

theorem RulesByRoot.contains_of_allowsStart {R : List Rule} {start : StartTerms} {t : Term}
    (allowed : (of R).allowsStart start t) : start.Contains R t := by
  cases start with
  | all => trivial
  | basic =>
    simp only [allowsStart, Bool.and_eq_true, List.all_eq_true] at allowed
    refine ⟨defines_iff.1 allowed.1, fun p u nonempty sub defined => ?_⟩
    obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil nonempty
    obtain ⟨f, ts, a, rfl, argument, sub⟩ := get?_cons.1 sub
    simpa [defines_iff.2 defined] using test_of_everywhere (allowed.2 a (List.mem_of_getElem? argument)) sub

/-- Checks all of a witness but the choice of its start term, and gives the value of that term's tree. -/
def value (w : Witness) (S : Setting) : Except String Rat := do
  S.check w.contexts
  requireAll w.patterns.zipIdx fun entry => inPlace s!"pattern {entry.2}" (S.checkPattern entry.1)
  require (S.powers.absent w.start) "the start term has a power or a member of a family"
  require (S.knowsSymbols 0 w.start) "the start term has an unknown symbol"
  let tally ← inPlace "the start" (S.play .start true w.start w.tree)
  return tally.stops.eval fun _ => 0

/-- Some scheduler stops from the start term with a probability of at most the value. -/
theorem stops_of_value {w : Witness} {R : List Rule} {strategy : Strategy} {v : Rat}
    (accepted : w.value (.of w R strategy) = .ok v) : (∀ r ∈ R, r.Stochastic) ∧ Stops R strategy w.start v := by
  unfold value at accepted
  read_conditions at accepted
  obtain ⟨_, setting, patterns, absent, -, tally, played, rfl⟩ := accepted
  have valid := Setting.valid_of_check setting
  have patterns (pattern : Pattern) (mem : pattern ∈ w.patterns) :
      (Setting.of w R strategy).checkPattern pattern = .ok () :=
    have ⟨i, found⟩ := List.getElem?_of_mem mem
    inPlace_eq_ok.1 (patterns (pattern, i) (List.mem_zipIdx_iff_getElem?.2 found))
  have stops := Setting.stops_of_play valid patterns (inPlace_eq_ok.1 played) (fun _ => 0) (isValue_var valid.proper)
  rw [Powers.inst_of_absent absent, subst_var] at stops
  exact ⟨valid.stochastic, stops⟩

/-- Checks a witness. -/
def check (w : Witness) (R : List Rule) (strategy : Strategy) (start : StartTerms) : Except String Unit := do
  let S := Setting.of w R strategy
  require (S.byRoot.allowsStart start w.start) "the start term is not basic"
  require ((← w.value S) < 1) "the start term may always stop"

/-- The start term of an accepted witness is one of the start terms, and is not AST. -/
theorem refutes_start {w : Witness} {R : List Rule} {strategy : Strategy} {start : StartTerms}
    (accepted : w.check R strategy start = .ok ()) : start.Contains R w.start ∧ ¬ ASTFrom R strategy w.start := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨allowed, v, valued, small⟩ := accepted
  obtain ⟨stochastic, stops⟩ := stops_of_value valued
  exact ⟨RulesByRoot.contains_of_allowsStart allowed, stops.not_ast stochastic (of_decide_eq_true small)⟩

/-- An accepted witness shows that some start term is not AST. -/
theorem check_sound {w : Witness} {R : List Rule} {strategy : Strategy} {start : StartTerms}
    (accepted : w.check R strategy start = .ok ()) : ¬ ∀ s, start.Contains R s → ASTFrom R strategy s := fun ast =>
  have ⟨isStart, refuted⟩ := refutes_start accepted
  refuted (ast _ isStart)

end Surely.Witness
