import Std.Data.HashSet
import Surely.Goals.System
import Surely.Interpretations.FiniteModel
import Surely.Terms.Shape
/-!
# Normal forms have free states

An entry that leads from free states to a pending one must stand for redexes only. The test is that a linear left side
*covers* it: the left side has the entry's symbol, and each of its arguments that is no variable is read, and covers
every entry that leads to that argument's state. Then normal forms have free states, by induction on the term.
-/
namespace Surely
open Std Term Table

namespace FiniteModel
variable (M : FiniteModel)

/-- The term and all its subterms have free states. -/
inductive Free : Term → Prop
  /-- The arguments are free, and so is the state of the term. -/
  | intro {t : Term} {q : Nat} : (∀ f ts, t = .app f ts → ∀ u ∈ ts, Free u) → M.state t = some q → q < M.free → Free t

/-- The entries of `states` on free states. -/
def freeEntries : List (Entry Nat) := M.states.entries.filter (·.tuple.all (· < M.free))

/-- The entries on free states, arranged for the test of covering. -/
structure Sources where
  /-- The entries that lead to each state. -/
  ofState : HashMap Nat (List (Entry Nat))
  /-- The states that each symbol leads to. Any lists would be sound here. -/
  results : HashMap Symbol (List Nat)

/-- Arranges the entries on free states. -/
def sources : Sources :=
  let entries := M.freeEntries
  { ofState := groupBy (·.result) entries
    results := (groupBy (·.symbol) entries).map fun _ own => (HashSet.ofList (own.map (·.result))).toList }

/-- A pattern that covers the states `covered` matches every free term with the state `q`. State 0 is also that of
variables, and no free term has another state that no entry leads to. -/
def Sources.coversState (S : Sources) (covered : List Nat) (q : Nat) : Bool :=
  q != 0 && (covered.contains q || (S.ofState.getD q []).isEmpty)

/-- A pattern with the root `f` covers the entry. `arguments` has the states that each of its arguments covers, and
`none` for a variable. -/
def Sources.coversEntry (S : Sources) (f : String) (arguments : List (Option (List Nat))) (e : Entry Nat) : Bool :=
  e.symbol == (f, arguments.length) && arguments.zipIdx.all fun (argument, i) =>
    argument.all fun covered => (e.table.reads.zip e.tuple).any fun (k, q) => k == i && S.coversState covered q

/-- The states all of whose entries the pattern covers, or `none` for a variable. -/
def Sources.covered (S : Sources) : Term → Option (List Nat)
  | .var _ => none
  | .app f ts =>
    let arguments := ts.map S.covered
    some ((S.results.getD (f, ts.length) []).filter fun q => (S.ofState.getD q []).all (S.coversEntry f arguments))

/-- The pattern is linear, and covers the entry. -/
def Sources.covers (S : Sources) (e : Entry Nat) : Term → Bool
  | .var _ => false
  | .app f ts => S.coversEntry f (ts.map S.covered) e && (Term.app f ts).linear

/-- Each entry on free states has a free result, or is covered by a left side of `Q`. -/
def pendingAreRedexes (Q : List Rule) : Bool :=
  let pending := M.freeEntries.filter (M.free ≤ ·.result)
  pending.isEmpty ||
    let S := M.sources
    let leftSides := groupBy root (Q.map (·.lhs))
    pending.all fun e => (leftSides.getD (some e.symbol) []).any (S.covers e)

variable {M}

theorem Free.state {t : Term} (free : M.Free t) : ∃ q < M.free, M.state t = some q :=
  let ⟨_, state, isFree⟩ := free
  ⟨_, isFree, state⟩

theorem Free.arguments {f : String} {ts : List Term} (free : M.Free (.app f ts)) : ∀ u ∈ ts, M.Free u :=
  let ⟨arguments, _, _⟩ := free
  arguments f ts rfl

/-- Total tables have a result at each term with free arguments. -/
theorem result_isSome {α : Type} [Zero α] {T : Tables α} (total : T.isTotal M.free) {t : Term} (free : M.Free t) :
    (M.result T t).isSome := by
  cases t with
  | var x => rfl
  | app f ts =>
    obtain defined | ⟨_, -, defined, -⟩ :=
      Tables.apply_of_free (f := f) total (List.forall_mem_map.2 fun u mem => (free.arguments u mem).state)
    all_goals rw [result_app, defined]; rfl

/-- The entry gives the state of the term `f ts`. -/
structure Describes (M : FiniteModel) (e : Entry Nat) (f : String) (ts : List Term) : Prop where
  /-- The entry is on free states. -/
  mem : e ∈ M.freeEntries
  /-- It belongs to the root of the term. -/
  symbol : e.symbol = (f, ts.length)
  /-- It has the states of the arguments. -/
  tuple : select (ts.map M.state) e.table.reads = some e.tuple
  /-- Its result is the state of the term. -/
  state : M.state (.app f ts) = some e.result

theorem exists_describes (total : M.states.isTotal M.free) (f : String) {ts : List Term}
    (arguments : ∀ u ∈ ts, M.Free u) : M.state (.app f ts) = some 0 ∨ ∃ e, M.Describes e f ts := by
  rw [state_app]
  refine (Tables.apply_of_free total (List.forall_mem_map.2 fun u mem => (arguments u mem).state)).imp id ?_
  rintro ⟨e, mem, state, symbol, tuple, areFree⟩
  exact ⟨e, List.mem_filter.2 ⟨mem, by simpa using areFree⟩, by simpa using symbol, tuple, state_app .. ▸ state⟩

/-- The pattern has the shape of each free term whose state it covers. -/
private def CoversRightly (M : FiniteModel) (pattern : Term) : Prop :=
  ∀ covered t q, M.sources.covered pattern = some covered → M.Free t → M.state t = some q →
    M.sources.coversState covered q → Shape pattern t

private theorem shape_of_coversEntry {f g : String} {patterns ts : List Term} {e : Entry Nat}
    (below : ∀ pattern ∈ patterns, M.CoversRightly pattern) (arguments : ∀ u ∈ ts, M.Free u)
    (describes : M.Describes e g ts) (covers : M.sources.coversEntry f (patterns.map M.sources.covered) e) :
    Shape (.app f patterns) (.app g ts) := by
  simp only [Sources.coversEntry, Bool.and_eq_true, beq_iff_eq, describes.symbol, List.length_map] at covers
  rintro (_ | ⟨i, p⟩) symbol found
  · simpa [rootAt, root, covers.1] using found
  obtain ⟨u, found, isSymbol⟩ := Option.bind_eq_some_iff.1 found
  obtain ⟨_, _, pattern, ⟨⟩, argument, inside⟩ := get?_cons.1 found
  obtain ⟨covered, isApp⟩ : ∃ covered, M.sources.covered pattern = some covered := by
    cases pattern with
    | app => exact ⟨_, by rw [Sources.covered]⟩
    | var x => cases p <;> simp [get?] at inside; simp [← inside, root] at isSymbol
  have tested := List.all_eq_true.1 covers.2 (some covered, i)
    (by simp [List.mem_zipIdx_iff_getElem?, argument, isApp])
  obtain ⟨⟨k, q⟩, read, tested⟩ := List.any_eq_true.1 tested
  obtain ⟨rfl, coversState⟩ : k = i ∧ M.sources.coversState covered q := by simpa using tested
  obtain ⟨t, ht, state⟩ : ∃ t, ts[k]? = some t ∧ M.state t = some q := by
    simpa using ((mem_zip_select describes.tuple).1 read).2
  have shape := below pattern (List.mem_of_getElem? argument) covered t q isApp
    (arguments t (List.mem_of_getElem? ht)) state coversState
  simpa [rootAt, get?, ht] using shape p symbol (by simp [rootAt, inside, isSymbol])

private theorem coversRightly (total : M.states.isTotal M.free) (pattern : Term) : M.CoversRightly pattern := by
  induction pattern using Term.induct with
  | var x => simp [CoversRightly, Sources.covered]
  | app f patterns ih =>
    intro covered t q computed free state covers
    simp only [Sources.coversState, Bool.and_eq_true, bne_iff_ne, Bool.or_eq_true, List.contains_iff_mem,
      List.isEmpty_iff] at covers
    cases t with
    | var x => exact absurd (by simpa [FiniteModel.state, stateUnder] using state.symm) covers.1
    | app g ts =>
      obtain zero | ⟨e, describes⟩ := exists_describes total g free.arguments
      · exact absurd (Option.some.inj (state.symm.trans zero)) covers.1
      obtain rfl : q = e.result := Option.some.inj (state.symm.trans describes.state)
      have source : e ∈ M.sources.ofState.getD e.result [] := mem_getD_groupBy.2 ⟨describes.mem, rfl⟩
      have mem := covers.2.resolve_right (List.ne_nil_of_mem source)
      rw [Sources.covered] at computed
      obtain rfl := Option.some.inj computed
      exact shape_of_coversEntry ih free.arguments describes (List.all_eq_true.1 (List.mem_filter.1 mem).2 e source)

private theorem subst_eq_of_shape {pattern t : Term} {σ : Nat → Term} (shape : Shape pattern t)
    (holes : ∀ p x u, pattern.get? p = some (.var x) → t.get? p = some u → σ x = u) : pattern.subst σ = t := by
  induction pattern using Term.induct generalizing t with
  | var x => simpa [subst] using holes [] x t (get?_nil _) (get?_nil _)
  | app f patterns ih =>
    have sameRoot := shape [] (f, patterns.length) (by simp [rootAt, root])
    cases t with
    | var x => simp [rootAt, root] at sameRoot
    | app g ts =>
      obtain ⟨rfl, length⟩ : g = f ∧ ts.length = patterns.length := by simpa [rootAt, root] using sameRoot
      simp only [subst, app.injEq, true_and]
      refine List.ext_getElem (by simp [length]) fun i _ inRange => ?_
      have inRange' : i < patterns.length := length ▸ inRange
      rw [List.getElem_map]
      exact ih _ (List.getElem_mem _) (shape.get? (p := [i]) (by simp [get?, inRange']) (by simp [get?, inRange]))
        fun p x u hole found => holes (i :: p) x u (by simp [get?, inRange', hole]) (by simp [get?, inRange, found])

/-- A linear pattern matches each term that has its shape. -/
private theorem exists_subst_of_shape {pattern t : Term} (linear : pattern.linear) (shape : Shape pattern t) :
    ∃ σ, pattern.subst σ = t :=
  ⟨fun x => (t.get? (pattern.first x)).getD t, subst_eq_of_shape shape fun p x u hole found => by
    simp [of_linear linear hole _ (get?_first hole), found]⟩

/-- **Normal forms have free states.** With no rules in `Q`, all terms do. -/
theorem free_of_normal {Q : List Rule} (positive : 0 < M.free) (total : M.states.isTotal M.free)
    (pending : M.pendingAreRedexes Q) {t : Term} (normal : Normal Q t) : M.Free t := by
  induction t using Term.induct with
  | var x => exact ⟨nofun, by rw [state, stateUnder], positive⟩
  | app f ts ih =>
    have arguments : ∀ u ∈ ts, M.Free u := fun u mem =>
      have ⟨i, argument⟩ := List.getElem?_of_mem mem
      ih u mem (normal.get? (p := [i]) (by simp [get?, argument]))
    obtain zero | ⟨e, describes⟩ := exists_describes total f arguments
    · exact ⟨by rintro _ _ ⟨⟩; exact arguments, zero, positive⟩
    refine ⟨by rintro _ _ ⟨⟩; exact arguments, describes.state, Nat.lt_of_not_le fun isPending => ?_⟩
    have mem : e ∈ M.freeEntries.filter (M.free ≤ ·.result) := List.mem_filter.2 ⟨describes.mem, by simpa⟩
    have tested := (Bool.or_eq_true _ _ ▸ pending).resolve_left (mt List.isEmpty_iff.1 (List.ne_nil_of_mem mem))
    obtain ⟨lhs, found, covers⟩ := List.any_eq_true.1 (List.all_eq_true.1 tested e mem)
    obtain ⟨r, inQ, same⟩ := List.mem_map.1 (mem_getD_groupBy.1 found).1
    cases lhs with
    | var x => contradiction
    | app g patterns =>
      simp only [Sources.covers, Bool.and_eq_true] at covers
      obtain ⟨σ, matched⟩ := exists_subst_of_shape covers.2
        (shape_of_coversEntry (fun pattern _ => coversRightly total pattern) arguments describes covers.1)
      exact normal [] r inQ σ (by rw [same, matched, get?_nil])

end FiniteModel
end Surely
