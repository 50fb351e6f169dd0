import Surely.Interpretations.Tables
import Surely.Terms.Positions
/-!
# Finite models

A finite model gives a term a *state*, and an annotated term a *value*. Both are partial, and are computed from the
states of the arguments that the root's table reads. So they depend only on the *visible* positions of the term, and a
claim about all instances of a rule is settled by trying all states for its visible variables.
-/
namespace Surely
open Term

/-- The states of the variables of a rule. -/
abbrev Assignment := Nat → Nat

/-- Every way to give the variables states below `free`. All other variables have the state 0. -/
def Assignment.all (free : Nat) : List Nat → List Assignment
  | [] => [fun _ => 0]
  | x :: rest => (all free rest).flatMap fun a => (List.range free).map fun q y => if y = x then q else a y

theorem Assignment.exists_mem_all {free : Nat} {state : Nat → Option Nat} {xs : List Nat}
    (areFree : ∀ x ∈ xs, ∃ q < free, state x = some q) : ∃ a ∈ all free xs, ∀ x ∈ xs, state x = some (a x) := by
  induction xs with
  | nil => simp [all]
  | cons x rest ih =>
    obtain ⟨⟨q, isFree, first⟩, others⟩ := List.forall_mem_cons.1 areFree
    obtain ⟨a, mem, agrees⟩ := ih others
    exact ⟨_, List.mem_flatMap.2 ⟨a, mem, List.mem_map.2 ⟨q, List.mem_range.2 isFree, rfl⟩⟩, by grind⟩

/-- A finite model. -/
structure FiniteModel where
  /-- The states below this number are *free*. The others are *pending*: no normal form may have one. -/
  free : Nat
  /-- The functions of the symbols without an annotation. -/
  states : Tables Nat
  /-- The functions of the annotated symbols. -/
  values : Tables Rat

/-- The arguments of a term that the table of its root reads. -/
def Tables.readArguments {α : Type} (T : Tables α) : Term → List Term
  | .var _ => []
  | .app f ts => (T.reads (f, ts.length)).filterMap (ts[·]?)

theorem Tables.mem_readArguments {α : Type} {T : Tables α} {f : String} {ts : List Term} {t : Term} :
    t ∈ T.readArguments (.app f ts) ↔ ∃ i ∈ T.reads (f, ts.length), ts[i]? = some t := by
  simp [Tables.readArguments]

theorem Tables.get?_of_mem_readArguments {α : Type} {T : Tables α} {s t : Term} (mem : t ∈ T.readArguments s) :
    ∃ i, s.get? [i] = some t := by
  cases s with
  | var x => simp [Tables.readArguments] at mem
  | app f ts =>
    obtain ⟨i, -, argument⟩ := Tables.mem_readArguments.1 mem
    exact ⟨i, get?_cons.2 ⟨f, ts, t, rfl, argument, get?_nil t⟩⟩

namespace FiniteModel
variable (M : FiniteModel) {α : Type} [Zero α]

/-! ## States and values -/

/-- The state of a term whose variables have the states `a`. -/
def stateUnder (a : Assignment) : Term → Option Nat
  | .var x => some (a x)
  | .app f ts => M.states.apply f (ts.map (stateUnder a))

/-- The result of the tables `T` at the root of a term whose variables have the states `a`. -/
def resultUnder (T : Tables α) (a : Assignment) : Term → Option α
  | .var _ => some 0
  | .app f ts => T.apply f (ts.map (M.stateUnder a))

/-- The state of a term of a run. Its variables have the state 0. -/
def state (t : Term) : Option Nat := M.stateUnder (fun _ => 0) t

/-- The result of the tables `T` at the root of a term of a run. -/
def result (T : Tables α) (t : Term) : Option α := M.resultUnder T (fun _ => 0) t

/-- The value of `t#`, or 0 if it has none. -/
def value (t : Term) : Rat := (M.result M.values t).getD 0

theorem result_app (T : Tables α) (f : String) (ts : List Term) :
    M.result T (.app f ts) = T.apply f (ts.map M.state) := rfl

theorem result_states (t : Term) : M.result M.states t = M.state t := by
  cases t <;> simp only [result, resultUnder, state, stateUnder] <;> rfl

theorem state_app (f : String) (ts : List Term) : M.state (.app f ts) = M.states.apply f (ts.map M.state) :=
  (M.result_states _).symm

/-- No entry has a negative value. -/
def isNonnegative : Bool := M.values.entries.all (0 ≤ ·.result)

theorem value_nonneg {M : FiniteModel} (nonnegative : M.isNonnegative) (t : Term) : 0 ≤ M.value t := by
  cases t with
  | var x => exact Rat.le_refl
  | app f ts =>
    rw [value, result_app]
    cases applied : M.values.apply f (ts.map M.state) with
    | none => exact Rat.le_refl
    | some r =>
      obtain rfl | ⟨e, mem, rfl⟩ := Tables.entry_of_apply applied
      · exact Rat.le_refl
      · simpa using List.all_eq_true.1 nonnegative e mem

/-! ## Visible positions -/

/-- Each argument on the way to the position is read: at the root by `T`, and below it by the tables of states. -/
def Visible : {α : Type} → Tables α → Term → Pos → Prop
  | _, _, _, [] => True
  | _, T, t, i :: p => ∃ f ts a, t = .app f ts ∧ i ∈ T.reads (f, ts.length) ∧ ts[i]? = some a ∧ Visible M.states a p

/-- A replacement below the root changes one argument. -/
theorem result_put (T : Tables α) {f : String} {ts : List Term} {i : Nat} {a : Term} (argument : ts[i]? = some a)
    (p : Pos) (b : Term) :
    M.result T ((Term.app f ts).put (i :: p) b) = T.apply f ((ts.map M.state).set i (M.state (a.put p b))) := by
  rw [put, result_app]
  congr 1
  exact List.ext_getElem? fun k => by grind

/-- The result stays if the argument that changes is not read, or keeps its state. -/
theorem result_put_of_argument {T : Tables α} {f : String} {ts : List Term} {i : Nat} {a b : Term} {p : Pos}
    (argument : ts[i]? = some a) (same : i ∈ T.reads (f, ts.length) → M.state (a.put p b) = M.state a) :
    M.result T ((Term.app f ts).put (i :: p) b) = M.result T (.app f ts) := by
  rw [M.result_put T argument, result_app]
  exact Tables.apply_congr (by simp) fun k read => by grind

theorem state_put_eq {t a b : Term} {p : Pos} (old : t.get? p = some a)
    (same : M.Visible M.states t p → M.state b = M.state a) : M.state (t.put p b) = M.state t := by
  induction p generalizing t with
  | nil => simp_all [Visible]
  | cons i p ih =>
    obtain ⟨f, ts, c, rfl, argument, old⟩ := get?_cons.1 old
    rw [← result_states, ← result_states]
    exact M.result_put_of_argument argument fun read => ih old fun below => same ⟨f, ts, c, rfl, read, argument, below⟩

/-- A replacement below the root keeps the result if it is not visible, or keeps the state of the subterm. -/
theorem result_put_eq {T : Tables α} {t a b : Term} {p : Pos} (below : p ≠ []) (old : t.get? p = some a)
    (same : M.Visible T t p → M.state b = M.state a) : M.result T (t.put p b) = M.result T t := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil below
  obtain ⟨f, ts, c, rfl, argument, old⟩ := get?_cons.1 old
  exact M.result_put_of_argument argument fun read =>
    M.state_put_eq old fun below => same ⟨f, ts, c, rfl, read, argument, below⟩

/-! ## Instances -/

/-- The variables on which the state of a term depends. -/
def visibleVariables : Term → List Nat
  | .var x => [x]
  | .app f ts =>
    let below := ts.map visibleVariables
    (M.states.reads (f, ts.length)).flatMap fun i => below[i]?.getD []

theorem mem_visibleVariables_app {f : String} {ts : List Term} {x : Nat} :
    x ∈ M.visibleVariables (.app f ts) ↔ ∃ t ∈ M.states.readArguments (.app f ts), x ∈ M.visibleVariables t := by
  simp only [visibleVariables, List.mem_flatMap, List.getElem?_map, Tables.mem_readArguments]
  constructor
  · rintro ⟨i, read, mem⟩
    cases argument : ts[i]? with
    | none => simp [argument] at mem
    | some t => exact ⟨t, ⟨i, read, argument⟩, by simpa [argument] using mem⟩
  · rintro ⟨t, ⟨i, read, argument⟩, mem⟩
    exact ⟨i, read, by simpa [argument] using mem⟩

theorem get?_of_mem_visibleVariables {t : Term} {x : Nat} (mem : x ∈ M.visibleVariables t) :
    ∃ p, t.get? p = some (.var x) := by
  induction t using Term.induct with
  | var y => exact ⟨[], by simp_all [visibleVariables]⟩
  | app f ts ih =>
    obtain ⟨t, read, mem⟩ := M.mem_visibleVariables_app.1 mem
    obtain ⟨i, -, argument⟩ := Tables.mem_readArguments.1 read
    obtain ⟨p, found⟩ := ih t (List.mem_of_getElem? argument) mem
    exact ⟨i :: p, get?_cons.2 ⟨f, ts, t, rfl, argument, found⟩⟩

variable {M} {a : Assignment} {σ : Nat → Term}

theorem result_subst {T : Tables α} {t : Term} (isApp : t.root ≠ none)
    (arguments : ∀ u ∈ T.readArguments t, M.state (u.subst σ) = M.stateUnder a u) :
    M.result T (t.subst σ) = M.resultUnder T a t := by
  cases t with
  | var x => exact absurd rfl isApp
  | app f ts =>
    rw [subst, result_app, resultUnder]
    refine Tables.apply_congr (by simp) fun i read => ?_
    cases argument : ts[i]? with
    | none => simp [argument]
    | some u => simp [argument, arguments u (Tables.mem_readArguments.2 ⟨i, by simpa using read, argument⟩)]

/-- The state of an instance follows from the states of what the visible variables stand for. -/
theorem state_subst {t : Term} (agrees : ∀ x ∈ M.visibleVariables t, M.state (σ x) = some (a x)) :
    M.state (t.subst σ) = M.stateUnder a t := by
  induction t using Term.induct with
  | var x => simpa [subst, stateUnder, visibleVariables] using agrees
  | app f ts ih =>
    rw [← result_states, stateUnder]
    refine result_subst (by simp [root]) fun u read => ?_
    obtain ⟨i, -, argument⟩ := Tables.mem_readArguments.1 read
    exact ih u (List.mem_of_getElem? argument) fun x mem => agrees x (M.mem_visibleVariables_app.2 ⟨u, read, mem⟩)

end FiniteModel
end Surely
