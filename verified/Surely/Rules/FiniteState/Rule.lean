import Surely.Certificate.Require
import Surely.Goals.Task
import Surely.Rules.FiniteState.Alike
import Surely.Rules.FiniteState.Changes
import Surely.Rules.FiniteState.Foreign
/-!
# The rule `finite_state`

If each term has finitely many reducts, its trees are those of a finite decision process. One that almost surely stops
has a finite expected runtime.
-/
namespace Surely.FiniteState

/-- Why there are finitely many reducts. -/
inductive Finiteness where
  /-- The branches that change a term terminate. -/
  | termination
  /-- Their infinite chains end level. -/
  | levels

/-- Whether normal forms that no left side inspects are identified. -/
def identifies (R : List Rule) (strategy : Strategy) : Bool := strategy == .innermost && R.all (·.lhs.linear)

/-- The symbols that tell normal forms apart, each once. -/
def visibleSymbols (R : List Rule) (strategy : Strategy) : List (String × Nat) :=
  let sides (r : Rule) := r.lhs :: (List.range r.width).map r.rhs
  let terms := if identifies R strategy then R.flatMap (·.lhs.args) else R.flatMap sides
  (Std.HashSet.ofList (terms.flatMap symbols)).toList

/-- The goal that there are finitely many reducts. -/
def Finiteness.task (R : List Rule) (strategy : Strategy) : Finiteness → Task
  | .termination => .goal (.system (numbered (changes R)) strategy)
  | .levels => .reducts (reductProblem R strategy (visibleSymbols R strategy))

/-- The rule `finite_state`. -/
def finiteState (reason : Finiteness) (P : RuntimeProblem) : Except String (List Task) := do
  require (Growth.finite ≤ P.claim) "the rule shows only that the runtime is finite"
  return [reason.task P.liveRules P.strategy, .goal (.system P.live P.strategy)]

variable {R : List Rule} {strategy : Strategy} {visible : List (String × Nat)}

theorem inspects_visibleSymbols (valid : ∀ r ∈ R, r.Valid) (test : identifies R strategy) :
    Inspects R (visibleSymbols R strategy) := by
  have linear := List.all_eq_true.1 (Bool.and_eq_true_iff.1 test).2
  refine fun r mem => ⟨valid r mem, linear r mem, fun p f ts proper get => ?_⟩
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
  obtain ⟨g, ls, a, lhs, arg, below⟩ := Term.get?_cons.1 get
  simp only [visibleSymbols, test, if_true, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
  exact List.mem_flatMap.2 ⟨a, List.mem_flatMap.2 ⟨r, mem, lhs ▸ List.mem_of_getElem? arg⟩, mem_symbols below⟩

theorem symbols_visible (test : ¬ identifies R strategy) :
    ∀ r ∈ changes R, ∀ j < r.width, symbols (r.rhs j) ⊆ visibleSymbols R strategy := by
  intro r mem i first f occurs
  obtain ⟨own, known, j, branch, rfl⟩ := of_mem_changes mem
  obtain rfl : i = 0 := Nat.lt_one_iff.1 first
  simp only [visibleSymbols, if_neg test, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
  exact List.mem_flatMap.2
    ⟨own.rhs j, List.mem_flatMap.2 ⟨own, known, .tail _ (List.mem_map_of_mem (List.mem_range.2 branch))⟩, occurs⟩

/-- Under innermost rewriting, the subterms of a redex are normal, and those with a hidden root are all identified. -/
theorem Inspects.sees (inspects : Inspects R visible) (valid : ∀ r ∈ R, r.Valid) :
    (setting R .innermost inspects.likeness valid inspects.respects).Sees visible where
  subterms _ _ u _ normal proper get := Setting.tame_of_results fun _ step => by
    obtain ⟨q, r, _, σ, mem, -, -, redex, -⟩ := Reduction.step_iff.1 step
    obtain ⟨own, known, _, -, rfl⟩ := of_mem_changes mem
    exact absurd redex (normal.get? proper get q own known σ)
  hidden _ _ := by
    by_cases found : ∃ t, Blank R visible t
    · obtain ⟨t, blank⟩ := found
      exact ⟨[t], fun u hidden => ⟨t, .head _, .blank hidden.2 blank⟩⟩
    · exact ⟨[], fun u hidden => absurd ⟨u, hidden.2⟩ found⟩

/-- If `R` is AST and has finitely many reducts, each term has a finite expected runtime. -/
theorem Finiteness.steps {reason : Finiteness} (valid : ∀ r ∈ R, r.Valid) (finite : (reason.task R strategy).Holds)
    (ast : AST R strategy) (s : Term) : ∃ b, StepsAtMost R strategy s b := by
  have respects (r : Rule) (_ : r ∈ R) := Likeness.equality_respects r
  cases reason with
  | termination =>
    exact steps_of_tame (valid := valid) (respects := respects) ast
      (tame_of_termination (numbered_rules (changes R) ▸ finite) s)
  | levels =>
    by_cases test : identifies R strategy
    · have inspects := inspects_visibleSymbols valid test
      obtain rfl : strategy = .innermost := beq_iff_eq.1 (Bool.and_eq_true_iff.1 test).1
      exact steps_of_tame ast (Setting.tame_of_levels (inspects.sees valid) (fits _) finite s)
    · have sees := Setting.sees_of_exact (S := setting R strategy .equality valid respects) (fun _ _ => id)
        (symbols_visible test)
      exact steps_of_tame ast (Setting.tame_of_levels sees (fits _) finite s)

/-- `finite_state` is sound. A run from a start term is one of the live rules. -/
theorem finiteState_sound {reason : Finiteness} {P : RuntimeProblem} {left : List Task} (accurate : P.Accurate)
    (accepted : finiteState reason P = .ok left) (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  unfold finiteState at accepted
  read_conditions at accepted
  obtain ⟨weak, rfl⟩ := accepted
  have valid := accurate.live_valid
  have finite : Growth.finite.IsUpperBound P.rules P.strategy (.terms P.start) := fun s start => by
    obtain ⟨b, steps⟩ := Finiteness.steps valid (rest _ (.head _)) (Holds.ast valid (rest _ (.tail _ (.head _)))) s
    refine ⟨b, (stepsAtMost_iff_cost accurate.valid).2 ?_⟩
    exact ((stepsAtMost_iff_cost valid).1 steps).of_steps valid (fun _ => by decide) Reachable.isInvariant
      (.first start) fun t m reached legal =>
        ⟨legal.restrict (List.map_subset _ accurate.sub) (accurate.live t m reached legal), Rat.le_refl⟩
  unfold RuntimeProblem.Claim
  generalize P.claim = claim at weak
  cases claim with
  | polynomial | exponential => cases weak
  | finite => exact finite
  | infinite => trivial

end Surely.FiniteState
