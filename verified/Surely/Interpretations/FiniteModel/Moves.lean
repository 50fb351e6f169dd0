import Std.Data.HashSet
import Surely.Goals.System
import Surely.Interpretations.FiniteModel
/-!
# Moves

A model need not respect the rules: a step may *move* a term to other states, one for each branch. A set of moves is
*closed* if each of them, in any context of a table of states, gives a move of the set or no change, and in any context
of a table of values keeps the value defined and does not raise its expectation. A step whose move is in a closed set
harms no annotated term above it, by induction on the position.
-/
namespace Surely
open Std Term Table

namespace FiniteModel

/-- A step can take a term of one state to terms of others. Rules with the same probabilities share their moves. -/
structure Move where
  /-- The state before the step. -/
  source : Nat
  /-- For each branch, its probability and the state after the step. -/
  targets : List (Rat × Nat)
  deriving DecidableEq, Hashable

namespace Move
variable {α : Type}

/-- The move of a step with the rule `r`. -/
def of (r : Rule) (source : Nat) (target : Nat → Nat) : Move :=
  ⟨source, (List.range r.width).map fun j => (r.prob j, target j)⟩

/-- No branch changes the state. -/
def stays (m : Move) : Bool := m.targets.all (·.2 == m.source)

/-- The table of the context is defined after each branch. -/
def fits (m : Move) (c : Context α) : Bool := m.targets.all fun (_, q) => (c.after q).isSome

/-- The move of the term around. -/
def lift (m : Move) (c : Context Nat) : Move := ⟨c.result, m.targets.map fun (p, q) => (p, (c.after q).getD 0)⟩

/-- The expected value of the annotated term around. -/
def expected (m : Move) (c : Context Rat) : Rat := total (fun (p, q) => p * (c.after q).getD 0) m.targets

/-- The move changes nothing, or is in the set. -/
def isIn (m : Move) (moves : HashSet Move) : Bool := m.stays || moves.contains m

variable {r : Rule} {source : Nat} {target : Nat → Nat}

theorem stays_of : (of r source target).stays ↔ ∀ j < r.width, target j = source := by
  simp [stays, of]

theorem fits_of {c : Context α} : (of r source target).fits c ↔ ∀ j < r.width, (c.after (target j)).isSome := by
  simp [fits, of]

theorem lift_of (c : Context Nat) :
    (of r source target).lift c = of r c.result fun j => (c.after (target j)).getD 0 := by
  simp [lift, of]

theorem expected_of (c : Context Rat) :
    (of r source target).expected c = r.exp fun j => (c.after (target j)).getD 0 := by
  simp only [expected, of, total_map, Rule.exp]
  induction r.width with
  | zero => rfl
  | succ n ih => simp only [List.range_succ, total_append, ih, total, sum, Rat.add_zero]

end Move

variable (M : FiniteModel)

/-- The set of moves is closed. -/
def isClosed (moves : HashSet Move) : Bool :=
  moves.isEmpty ||
    let (states, values) := (M.states.contexts, M.values.contexts)
    moves.toList.all fun m =>
      (states.getD m.source []).all (fun c => m.fits c && (m.lift c).isIn moves) &&
      (values.getD m.source []).all fun c => m.fits c && m.expected c ≤ c.result

/-- Adds all that the `pending` moves lead to, unless that makes more than `limit` moves. It needs no trust,
since `isClosed` tests the result. -/
def closure (contexts : HashMap Nat (List (Context Nat))) (limit fuel : Nat) (pending : List Move)
    (moves : HashSet Move) : Option (HashSet Move) :=
  match fuel, pending with
  | _, [] => some moves
  | 0, _ => none
  | fuel + 1, m :: pending =>
    let (pending, moves) := (contexts.getD m.source []).foldl (init := (pending, moves)) fun (pending, moves) c =>
      let lifted := m.lift c
      if lifted.isIn moves then (pending, moves) else (lifted :: pending, moves.insert lifted)
    if moves.size > limit then none else closure contexts limit fuel pending moves

/-- The step from `a` to the terms `b j` with the probabilities of `r` changes no state, or is one of the moves. -/
def Tracks (moves : HashSet Move) (r : Rule) (a : Term) (b : Nat → Term) : Prop :=
  ∃ source target, M.state a = some source ∧ (∀ j < r.width, M.state (b j) = some (target j)) ∧
    (Move.of r source target).isIn moves

variable {M} {moves : HashSet Move} {r : Rule}

theorem isClosed_spec (closed : M.isClosed moves) {m : Move} (mem : moves.contains m) :
    (∀ c ∈ M.states.contexts.getD m.source [], m.fits c ∧ (m.lift c).isIn moves) ∧
      ∀ c ∈ M.values.contexts.getD m.source [], m.fits c ∧ m.expected c ≤ c.result := by
  obtain empty | tested := (Bool.or_eq_true _ _ ▸ closed :)
  · simp [HashSet.contains_of_isEmpty empty] at mem
  · simpa only [Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] using
      List.all_eq_true.1 tested m (HashSet.mem_toList.2 mem)

/-- One level up from a tracked step, no result changes, or a move of the set meets a context. -/
private theorem result_cases {α : Type} [Zero α] {T : Tables α} {f : String} {ts : List Term} {i : Nat} {a : Term}
    {p : Pos} {b : Nat → Term} {before : α} (argument : ts[i]? = some a)
    (defined : M.result T (.app f ts) = some before)
    (tracks : (M.state a).isSome → M.Tracks moves r a fun j => a.put p (b j)) :
    (∀ j < r.width, M.result T ((Term.app f ts).put (i :: p) (b j)) = some before) ∨
      ∃ source target, moves.contains (.of r source target) ∧ ∃ c ∈ T.contexts.getD source [], c.result = before ∧
        ∀ j < r.width, M.result T ((Term.app f ts).put (i :: p) (b j)) = c.after (target j) := by
  by_cases read : i ∈ T.reads (f, ts.length)
  case neg => exact .inl fun j _ => (M.result_put_of_argument argument (absurd · read)).trans defined
  obtain ⟨q, state, c, mem, result, after⟩ := Tables.context_of_apply (i := i) defined (by simpa using read)
  replace state : M.state a = some q := by simpa [argument, FiniteModel.state] using state
  obtain ⟨source, target, old, new, isIn⟩ := tracks (by simp [state])
  obtain rfl : q = source := Option.some.inj (state.symm.trans old)
  obtain stays | contains := (Bool.or_eq_true _ _ ▸ isIn :)
  · refine .inl fun j lt => (M.result_put_of_argument argument fun _ => ?_).trans defined
    rw [new j lt, old, Move.stays_of.1 stays j lt]
  · exact .inr ⟨q, target, contains, c, mem, result, fun j lt => by
      rw [M.result_put T argument, new j lt]; exact after _⟩

/-- A tracked step is tracked in each term around it that has a state. -/
theorem Tracks.put (closed : M.isClosed moves) {a t : Term} {b : Nat → Term} {p : Pos} (tracks : M.Tracks moves r a b)
    (old : t.get? p = some a) (defined : (M.state t).isSome) : M.Tracks moves r t fun j => t.put p (b j) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, u, rfl, argument, old⟩ := get?_cons.1 old
    obtain ⟨before, state⟩ := Option.isSome_iff_exists.1 defined
    have cases := result_cases argument ((M.result_states _).trans state) (ih old)
    simp only [result_states] at cases
    obtain same | ⟨source, target, contains, c, mem, rfl, after⟩ := cases
    · exact ⟨before, fun _ => before, state, same, by simp [Move.isIn, Move.stays_of]⟩
    obtain ⟨fits, isIn⟩ := (isClosed_spec closed contains).1 c mem
    refine ⟨c.result, _, state, fun j lt => ?_, Move.lift_of c ▸ isIn⟩
    obtain ⟨q, isDefined⟩ := Option.isSome_iff_exists.1 (Move.fits_of.1 fits j lt)
    simp only [after j lt, isDefined, Option.getD_some]

/-- The step from `t` to the terms `next j` keeps the value of `t#` defined, and does not raise its expectation. -/
structure Spares (M : FiniteModel) (r : Rule) (t : Term) (next : Nat → Term) : Prop where
  /-- Each branch has a value. -/
  defined : ∀ j < r.width, (M.result M.values (next j)).isSome
  /-- The expected value does not rise. -/
  expected : r.exp (fun j => M.value (next j)) ≤ M.value t

theorem Spares.of_same (valid : r.Valid) {t : Term} {next : Nat → Term} (defined : (M.result M.values t).isSome)
    (same : ∀ j < r.width, M.result M.values (next j) = M.result M.values t) : M.Spares r t next where
  defined j lt := same j lt ▸ defined
  expected := valid.exp_const (M.value t) ▸ valid.exp_mono fun j lt => by
    rw [value, same j lt]
    exact Rat.le_refl

/-- **A tracked step spares each annotated term above it.** -/
theorem Tracks.spares (closed : M.isClosed moves) (valid : r.Valid) {a t : Term} {b : Nat → Term} {p : Pos}
    (tracks : M.Tracks moves r a b) (below : p ≠ []) (old : t.get? p = some a)
    (defined : (M.result M.values t).isSome) : M.Spares r t fun j => t.put p (b j) := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, u, rfl, argument, old⟩ := get?_cons.1 old
  obtain ⟨before, result⟩ := Option.isSome_iff_exists.1 defined
  obtain same | ⟨source, target, contains, c, mem, rfl, after⟩ := result_cases argument result (tracks.put closed old)
  · exact .of_same valid defined fun j lt => (same j lt).trans result.symm
  obtain ⟨fits, le⟩ := (isClosed_spec closed contains).2 c mem
  refine ⟨fun j lt => after j lt ▸ Move.fits_of.1 fits j lt, ?_⟩
  rw [Move.expected_of] at le
  rw [value, result]
  refine Rat.le_trans (valid.exp_mono fun j lt => ?_) le
  rw [value, after j lt]
  exact Rat.le_refl

end FiniteModel
end Surely
