import Surely.Interpretations.FiniteModel.Decode
import Surely.Interpretations.FiniteModel.Free
import Surely.Interpretations.FiniteModel.Moves
/-!
# The cases of a rule in a finite model

What `finite_model` and `finite_model_removal` share. A *case* of a rule gives free states to its visible variables.
The arguments of a redex have free states, so each step is one of the cases, and what is tested for them holds of every
step. They are finitely many, so the falls of the strict rules have a least size.
-/
namespace Surely
open Std Term

namespace FiniteModel

/-- A rule, with what the model has to show for it. -/
structure Obligation where
  /-- The number of the rule, for messages. -/
  id : Nat
  /-- The rule. -/
  rule : Rule
  /-- For each branch, the subterms whose values count, each with its weight. -/
  calls : Nat → List (Rat × Term)
  /-- A step with the rule may change a state that a value depends on. -/
  isUsable : Bool
  /-- The sum of the values has to fall. -/
  isStrict : Bool

namespace Obligation
variable (o : Obligation) (M : FiniteModel)

/-- The weighted sum of `value` over the calls of the branch `j`. -/
def callSum (value : Term → Rat) (j : Nat) : Rat := total (fun call => call.1 * value call.2) (o.calls j)

/-- The arguments of the left side whose states matter. -/
def arguments : List Term :=
  M.values.readArguments o.rule.lhs ++ if o.isUsable then M.states.readArguments o.rule.lhs else []

/-- The subterms of the branch `j` whose states matter. -/
def results (j : Nat) : List Term :=
  (o.calls j).flatMap (M.values.readArguments ·.2) ++ if o.isUsable then [o.rule.rhs j] else []

/-- The variables whose states matter. -/
def variables : List Nat :=
  let terms := o.arguments M ++ (List.range o.rule.width).flatMap (o.results M)
  (HashSet.ofList (terms.flatMap M.visibleVariables)).toList

/-- The states that the variables can have when the rule is used. -/
def cases : List Assignment :=
  let arguments := o.arguments M
  (Assignment.all M.free (o.variables M)).filter fun a => arguments.all fun t => (M.stateUnder a t).any (· < M.free)

variable (a : Assignment)

/-- The value of `t#` in a case. -/
def _root_.Surely.FiniteModel.valueUnder (t : Term) : Rat := (M.resultUnder M.values a t).getD 0

/-- The move of the rule in a case. -/
def move : Move := .of o.rule ((M.stateUnder a o.rule.lhs).getD 0) fun j => (M.stateUnder a (o.rule.rhs j)).getD 0

/-- How far the sum falls in expectation, and in each branch that leaves the terms above as they are. -/
def falls : List Rat :=
  let before := M.valueUnder a o.rule.lhs
  let keepsState j := !o.isUsable || M.stateUnder a (o.rule.rhs j) == M.stateUnder a o.rule.lhs
  (before - o.rule.exp (o.callSum (M.valueUnder a))) ::
    ((List.range o.rule.width).filter keepsState).map fun j => before - o.callSum (M.valueUnder a) j

/-- The conditions on one case. -/
def checkCase (moves : HashSet Move) : Except String Unit := do
  let branches := List.range o.rule.width
  require (branches.all fun j => (o.calls j).all fun call => (M.resultUnder M.values a call.2).isSome)
    s!"a call of rule {o.id} may have no value"
  require (o.rule.exp (o.callSum (M.valueUnder a)) ≤ M.valueUnder a o.rule.lhs)
    s!"the sum of rule {o.id} may rise in expectation"
  require (!o.isUsable || (M.stateUnder a o.rule.lhs).isSome && (o.move M a).isIn moves &&
      branches.all fun j => (M.stateUnder a (o.rule.rhs j)).isSome)
    s!"a branch of rule {o.id} may have no state"
  require (!o.isStrict || (o.falls M a).any (0 < ·)) s!"rule {o.id} is not strict"

/-- The rule is valid, and its calls are subterms of their branches that are no variables. -/
structure Valid : Prop where
  /-- The rule is valid. -/
  rule : o.rule.Valid
  /-- The calls are in their branches. -/
  calls : ∀ j < o.rule.width, ∀ call ∈ o.calls j, call.2.root ≠ none ∧ ∃ q, (o.rule.rhs j).get? q = some call.2

/-- What the model shows of a step with the substitution `σ`. -/
structure Met (δ : Rat) (σ : Nat → Term) : Prop where
  /-- Each call has a value. -/
  defined : ∀ j < o.rule.width, ∀ call ∈ o.calls j, (M.result M.values (call.2.subst σ)).isSome
  /-- The sum does not rise in expectation. -/
  expected : o.rule.exp (o.callSum (M.value <| ·.subst σ)) ≤ M.value (o.rule.lhs.subst σ)
  /-- A usable rule spares the annotated terms above. -/
  spares : o.isUsable → ∀ t p, p ≠ [] → t.get? p = some (o.rule.lhs.subst σ) → (M.result M.values t).isSome →
    M.Spares o.rule t (o.rule.result σ t p)
  /-- The sum of a strict rule falls in expectation, or in a branch that keeps the state if the rule is usable. -/
  falls : o.isStrict → o.rule.exp (o.callSum (M.value <| ·.subst σ)) + δ ≤ M.value (o.rule.lhs.subst σ) ∨
    ∃ j < o.rule.width, o.callSum (M.value <| ·.subst σ) j + δ ≤ M.value (o.rule.lhs.subst σ) ∧
      (o.isUsable → M.state ((o.rule.rhs j).subst σ) = M.state (o.rule.lhs.subst σ))

variable {o M a} {σ : Nat → Term}

private theorem get?_of_mem_arguments {t : Term} (mem : t ∈ o.arguments M) : ∃ i, o.rule.lhs.get? [i] = some t := by
  obtain read | read := List.mem_append.1 mem
  · exact Tables.get?_of_mem_readArguments read
  · exact Tables.get?_of_mem_readArguments (List.mem_ite_nil_right.1 read).2

private theorem get?_of_mem_results (valid : o.Valid) {j : Nat} (branch : j < o.rule.width) {t : Term}
    (mem : t ∈ o.results M j) : ∃ q, (o.rule.rhs j).get? q = some t := by
  obtain read | whole := List.mem_append.1 mem
  · obtain ⟨call, isCall, read⟩ := List.mem_flatMap.1 read
    obtain ⟨q, found⟩ := (valid.calls j branch call isCall).2
    obtain ⟨i, argument⟩ := Tables.get?_of_mem_readArguments read
    exact ⟨q ++ [i], (get?_below found _).trans argument⟩
  · exact ⟨[], by simp_all⟩

/-- Each step is a case: the terms that matter have the same states in both. -/
theorem exists_case {Q : List Rule} (valid : o.Valid) (free : ∀ t, Normal Q t → M.Free t)
    (normal : ArgsNormal Q (o.rule.lhs.subst σ)) :
    ∃ a ∈ o.cases M, ∀ t ∈ o.arguments M ++ (List.range o.rule.width).flatMap (o.results M),
      M.state (t.subst σ) = M.stateUnder a t := by
  have mem_variables {x : Nat} : x ∈ o.variables M ↔
      ∃ t ∈ o.arguments M ++ (List.range o.rule.width).flatMap (o.results M), x ∈ M.visibleVariables t := by
    rw [variables, HashSet.mem_toList, HashSet.mem_ofList, List.contains_iff_mem, List.mem_flatMap]
  have argument_normal {t : Term} (mem : t ∈ o.arguments M) : Normal Q (t.subst σ) :=
    have ⟨_, found⟩ := get?_of_mem_arguments mem
    normal.get? (List.cons_ne_nil _ _) (get?_subst found σ)
  have variable_normal (x : Nat) (mem : x ∈ o.variables M) : Normal Q (σ x) := by
    obtain ⟨t, matters, visible⟩ := mem_variables.1 mem
    obtain ⟨p, found⟩ := M.get?_of_mem_visibleVariables visible
    obtain left | right := List.mem_append.1 matters
    · exact (argument_normal left).get? (by simpa only [subst] using get?_subst found σ)
    · obtain ⟨j, branch, right⟩ := List.mem_flatMap.1 right
      obtain ⟨q, subterm⟩ := get?_of_mem_results valid (List.mem_range.1 branch) right
      exact valid.rule.normal normal (List.mem_range.1 branch) ((get?_below subterm p).trans found)
  obtain ⟨a, mem, agrees⟩ := Assignment.exists_mem_all fun x mem => (free _ (variable_normal x mem)).state
  have same t matters : M.state (t.subst σ) = M.stateUnder a t :=
    state_subst fun x visible => agrees x (mem_variables.2 ⟨t, matters, visible⟩)
  refine ⟨a, List.mem_filter.2 ⟨mem, List.all_eq_true.2 fun t mem => ?_⟩, same⟩
  obtain ⟨q, isFree, state⟩ := (free _ (argument_normal mem)).state
  simpa [← same t (List.mem_append_left _ mem), state] using isFree

private theorem add_le_of_le_sub {x y δ : Rat} (le : δ ≤ y - x) : x + δ ≤ y := by grind

/-- What is tested for a case holds of each step that has its states. -/
theorem met_of_checkCase {moves : HashSet Move} {δ : Rat} (valid : o.Valid) (closed : M.isClosed moves)
    (checked : o.checkCase M a moves = .ok ()) (least : ∀ fall ∈ o.falls M a, 0 < fall → δ ≤ fall)
    (same : ∀ t ∈ o.arguments M ++ (List.range o.rule.width).flatMap (o.results M),
      M.state (t.subst σ) = M.stateUnder a t) : o.Met M δ σ := by
  unfold checkCase at checked
  read_conditions at checked
  simp only [List.all_eq_true, List.mem_range, decide_eq_true_eq, Bool.or_eq_true, Bool.and_eq_true,
    Bool.not_eq_true'] at checked
  obtain ⟨defined, expected, moved, strict⟩ := checked
  obtain ⟨left, right⟩ := List.forall_mem_append.1 same
  simp only [List.forall_mem_flatMap, List.mem_range] at right
  have before : M.value (o.rule.lhs.subst σ) = M.valueUnder a o.rule.lhs := by
    rw [value, valueUnder, result_subst valid.rule.root fun t read => left t (List.mem_append_left _ read)]
  have call_result j (branch : j < o.rule.width) (call : Rat × Term) (isCall : call ∈ o.calls j) :
      M.result M.values (call.2.subst σ) = M.resultUnder M.values a call.2 :=
    result_subst (valid.calls j branch call isCall).1 fun t read =>
      right j branch t (List.mem_append_left _ (List.mem_flatMap.2 ⟨call, isCall, read⟩))
  have sums j (branch : j < o.rule.width) : o.callSum (M.value <| ·.subst σ) j = o.callSum (M.valueUnder a) j :=
    total_congr fun call isCall => by simp only [value, valueUnder, call_result j branch call isCall]
  have mean : o.rule.exp (o.callSum (M.value <| ·.subst σ)) = o.rule.exp (o.callSum (M.valueUnder a)) :=
    sum_congr fun j branch => by rw [sums j branch]
  have source (usable : o.isUsable) : M.state (o.rule.lhs.subst σ) = M.stateUnder a o.rule.lhs := by
    rw [← result_states, result_subst valid.rule.root fun t read => left t (by simp [arguments, usable, read])]
    cases isApp : o.rule.lhs with
    | var x => exact absurd (by rw [isApp, root]) valid.rule.root
    | app f ts => rw [resultUnder, stateUnder]
  have target (usable : o.isUsable) j (branch : j < o.rule.width) :
      M.state ((o.rule.rhs j).subst σ) = M.stateUnder a (o.rule.rhs j) :=
    right j branch _ (by simp [results, usable])
  refine ⟨fun j branch call isCall => call_result j branch call isCall ▸ defined j branch call isCall,
    by rwa [mean, before], fun usable t p below redex hasValue => ?_, fun isStrict => ?_⟩
  · obtain ⟨⟨hasSource, isIn⟩, hasTarget⟩ := moved.resolve_left (by simp [usable])
    refine Tracks.spares closed valid.rule ⟨_, _, ?_, fun j branch => ?_, isIn⟩ below redex hasValue
    · obtain ⟨q, state⟩ := Option.isSome_iff_exists.1 hasSource
      simp only [source usable, state, Option.getD_some]
    · obtain ⟨q, state⟩ := Option.isSome_iff_exists.1 (hasTarget j branch)
      simp only [target usable j branch, state, Option.getD_some]
  · obtain ⟨fall, mem, positive⟩ := List.any_eq_true.1 (strict.resolve_left (by simp [isStrict]))
    have large := least fall mem (of_decide_eq_true positive)
    obtain rfl | inBranch := List.mem_cons.1 mem
    · exact .inl (by rw [mean, before]; exact add_le_of_le_sub large)
    · obtain ⟨j, keeps, rfl⟩ := List.mem_map.1 inBranch
      obtain ⟨branch, keeps⟩ := List.mem_filter.1 keeps
      have branch := List.mem_range.1 branch
      exact .inr ⟨j, branch, by rw [sums j branch, before]; exact add_le_of_le_sub large,
        fun usable => by simpa [source usable, target usable j branch, usable] using keeps⟩

end Obligation

/-- The most moves that one step may have. -/
def maxMoves : Nat := 4000000

/-- The moves of the usable rules, and all that they lead to. -/
def movesOf (M : FiniteModel) (obligations : List Obligation) : Option (HashSet Move) :=
  let moves := obligations.foldl (init := ∅) fun moves o =>
    if o.isUsable then moves.insertMany (((o.cases M).map (o.move M)).filter (!·.stays)) else moves
  if moves.isEmpty then some moves else closure M.states.contexts maxMoves maxMoves moves.toList moves

/-- Checks the model, and each case of each obligation. No argument of a redex holds a redex of `Q`. -/
def check (M : FiniteModel) (Q : List Rule) (obligations : List Obligation) : Except String Unit := do
  require (0 < M.free) "no state is free"
  require (M.states.isTotal M.free && M.values.isTotal M.free) "a table reads an argument that does not exist"
  require M.isNonnegative "a value is negative"
  require (M.pendingAreRedexes Q) "a normal form may have a pending state"
  require (Table.fewTuples M.free (obligations.map fun o => (o.variables M).length)) "there are too many cases"
  let moves ← requireSome (M.movesOf obligations) "there are too many moves"
  requireAll obligations fun o => requireAll (o.cases M) fun a => o.checkCase M a moves
  require (M.isClosed moves) "a step may leave a term above it without a value, or raise its value in expectation"

/-- What an accepted model shows. -/
structure Shows (M : FiniteModel) (Q : List Rule) (obligations : List Obligation) (δ : Rat) : Prop where
  /-- The least fall is positive. -/
  pos : 0 < δ
  /-- No value is negative. -/
  nonneg : ∀ t, 0 ≤ M.value t
  /-- Normal forms have values. -/
  defined : ∀ t, Normal Q t → (M.result M.values t).isSome
  /-- Each step meets the obligation of its rule. -/
  met : ∀ o ∈ obligations, o.Valid → ∀ σ, ArgsNormal Q (o.rule.lhs.subst σ) → o.Met M δ σ

/-- **The check of a model is sound.** -/
theorem check_sound {M : FiniteModel} {Q : List Rule} {obligations : List Obligation}
    (accepted : M.check Q obligations = .ok ()) : ∃ δ, M.Shows Q obligations δ := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨positive, total, nonnegative, pending, -, moves, -, checked, closed⟩ := accepted
  obtain ⟨statesTotal, valuesTotal⟩ := Bool.and_eq_true_iff.1 total
  have free t : Normal Q t → M.Free t := free_of_normal (of_decide_eq_true positive) statesTotal pending
  obtain ⟨δ, pos, least⟩ := exists_pos_le (obligations.flatMap fun o => (o.cases M).flatMap (o.falls M))
  simp only [List.forall_mem_flatMap] at least
  refine ⟨δ, pos, value_nonneg nonnegative, fun t normal => result_isSome valuesTotal (free t normal),
    fun o mem valid σ normal => ?_⟩
  obtain ⟨a, isCase, same⟩ := o.exists_case valid free normal
  exact o.met_of_checkCase valid closed (checked o mem a isCase) (least o mem a isCase) same

/-- Each strict number is one of `ids`. -/
def requireKnown (strict : HashSet Nat) (ids : List Nat) : Except String Unit :=
  let known := HashSet.ofList (ids.filter strict.contains)
  requireAll strict.toList fun id => require (known.contains id) s!"there is no rule {id}"

/-- No table leads to a pending state. -/
def hasOnlyFreeStates (M : FiniteModel) : Bool := M.states.entries.all (·.result < M.free)

end FiniteModel
end Surely
