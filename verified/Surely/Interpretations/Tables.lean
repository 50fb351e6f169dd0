import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Terms.Index
/-!
# Tables

Partial functions on a finite set of states, one for each symbol. A state is a natural number, and an argument is
`none` if it has no state. A function looks only at the arguments that it *reads*.
-/
namespace Surely
open Std
variable {α : Type}

/-- A partial function of the states of some arguments. -/
structure Table (α : Type) where
  /-- The arguments that the function reads. -/
  reads : List Nat
  /-- The result for the states of those arguments, wherever it is defined. -/
  results : HashMap (List Nat) α

/-- The table of each symbol. A symbol without one reads nothing, and has the result 0. -/
structure Tables (α : Type) where
  /-- The tables that are given. -/
  bySymbol : HashMap Symbol (Table α)

/-- One line of a table. -/
structure Table.Entry (α : Type) where
  /-- The symbol that has the table. -/
  symbol : Symbol
  /-- The table. -/
  table : Table α
  /-- The states of the arguments that the table reads. -/
  tuple : List Nat
  /-- The result for these states. -/
  result : α

/-- An entry, together with one of the arguments that its table reads. -/
structure Table.Context (α : Type) extends Table.Entry α where
  /-- The number of the argument. -/
  argument : Nat
  /-- The state that the argument has in the entry. -/
  state : Nat

namespace Table

/-- Every list of `length` states below `free`. -/
def tuples (free : Nat) : Nat → List (List Nat)
  | 0 => [[]]
  | length + 1 => (tuples free length).flatMap fun rest => (List.range free).map (· :: rest)

theorem mem_tuples {free : Nat} {tuple : List Nat} (below : ∀ q ∈ tuple, q < free) :
    tuple ∈ tuples free tuple.length := by
  induction tuple with
  | nil => simp [tuples]
  | cons q rest ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 below
    exact List.mem_flatMap.2 ⟨rest, ih others, List.mem_map.2 ⟨q, List.mem_range.2 first, rfl⟩⟩

/-- The states of the arguments with the given numbers, if all have one. -/
def select (args : List (Option Nat)) : List Nat → Option (List Nat)
  | [] => some []
  | i :: reads => args[i]?.join.bind fun q => (select args reads).map (q :: ·)

theorem select_congr {args args' : List (Option Nat)} {reads : List Nat} (agree : ∀ i ∈ reads, args[i]? = args'[i]?) :
    select args reads = select args' reads := by
  induction reads <;> simp_all [select]

theorem select_cons_eq_some {args : List (Option Nat)} {i : Nat} {reads tuple : List Nat} :
    select args (i :: reads) = some tuple ↔
      ∃ q rest, args[i]? = some (some q) ∧ select args reads = some rest ∧ q :: rest = tuple := by
  simp [select, Option.bind_eq_some_iff, Option.join_eq_some_iff]

/-- The tuple holds the states of the arguments that are read, and no others. -/
theorem mem_zip_select {args : List (Option Nat)} {reads tuple : List Nat} (selected : select args reads = some tuple)
    {i q : Nat} : (i, q) ∈ reads.zip tuple ↔ i ∈ reads ∧ args[i]? = some (some q) := by
  induction reads generalizing tuple with
  | nil => simp
  | cons k reads ih =>
    obtain ⟨s, rest, first, others, rfl⟩ := select_cons_eq_some.1 selected
    simp only [List.zip_cons_cons, List.mem_cons, ih others]
    grind

theorem exists_state_of_select {args : List (Option Nat)} {reads tuple : List Nat}
    (selected : select args reads = some tuple) {i : Nat} (read : i ∈ reads) : ∃ q, args[i]? = some (some q) := by
  induction reads generalizing tuple with
  | nil => contradiction
  | cons k reads ih =>
    obtain ⟨s, rest, first, others, rfl⟩ := select_cons_eq_some.1 selected
    obtain rfl | later := List.mem_cons.1 read
    · exact ⟨s, first⟩
    · exact ih others later

theorem select_set {args : List (Option Nat)} {reads tuple : List Nat} (selected : select args reads = some tuple)
    (i q : Nat) :
    select (args.set i (some q)) reads = some (List.zipWith (fun k s => if k = i then q else s) reads tuple) := by
  induction reads generalizing tuple with
  | nil => simp [select]
  | cons k reads ih =>
    obtain ⟨s, rest, first, others, rfl⟩ := select_cons_eq_some.1 selected
    exact select_cons_eq_some.2 ⟨_, _, by grind, ih others, rfl⟩

theorem select_of_free {args : List (Option Nat)} {reads : List Nat} {free : Nat}
    (areFree : ∀ a ∈ args, ∃ q < free, a = some q) (inRange : ∀ i ∈ reads, i < args.length) :
    ∃ tuple, select args reads = some tuple ∧ tuple.length = reads.length ∧ ∀ q ∈ tuple, q < free := by
  induction reads with
  | nil => simp [select]
  | cons i reads ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 inRange
    obtain ⟨rest, selected, length, below⟩ := ih others
    obtain ⟨q, isFree, state⟩ := areFree args[i] (List.getElem_mem first)
    exact ⟨q :: rest, by simp [select, first, state, selected], by simp [length],
      List.forall_mem_cons.2 ⟨isFree, below⟩⟩

/-- The result when the state `q` takes the place of the context's argument. -/
def Context.after (c : Context α) (q : Nat) : Option α :=
  c.table.results[List.zipWith (fun k s => if k = c.argument then q else s) c.table.reads c.tuple]?

end Table

namespace Tables
open Table
variable (T : Tables α)

/-- The arguments that the function of a symbol reads. -/
def reads (f : Symbol) : List Nat := (T.bySymbol[f]?.map (·.reads)).getD []

/-- The result of the function of `f`, given the states of all its arguments. -/
def apply [Zero α] (f : String) (args : List (Option Nat)) : Option α :=
  match T.bySymbol[(f, args.length)]? with
  | none => some 0
  | some table => (select args table.reads).bind (table.results[·]?)

/-- The entries of all tables. -/
def entries : List (Entry α) :=
  T.bySymbol.toList.flatMap fun (f, table) => table.results.toList.map fun (tuple, r) => ⟨f, table, tuple, r⟩

/-- For each state, the contexts whose argument has it. -/
def contexts : HashMap Nat (List (Context α)) :=
  groupBy (·.state) (T.entries.flatMap fun e => (e.table.reads.zip e.tuple).map fun (i, q) => ⟨e, i, q⟩)

/-- Each table reads only arguments that exist, and is defined on all tuples of states below `free`. -/
def isTotal (free : Nat) : Bool :=
  T.bySymbol.toList.all fun (f, table) =>
    table.reads.all (· < f.2) && (tuples free table.reads.length).all table.results.contains

variable {T} {f : String} {args : List (Option Nat)} {r : α}

theorem mem_entries {symbol : Symbol} {table : Table α} {tuple : List Nat} (found : T.bySymbol[symbol]? = some table)
    (listed : table.results[tuple]? = some r) : ⟨symbol, table, tuple, r⟩ ∈ T.entries :=
  List.mem_flatMap.2 ⟨(symbol, table), HashMap.mem_toList_iff_getElem?_eq_some.2 found,
    List.mem_map.2 ⟨(tuple, r), HashMap.mem_toList_iff_getElem?_eq_some.2 listed, rfl⟩⟩

variable [Zero α]

/-- The result depends only on the arguments that are read. -/
theorem apply_congr {args' : List (Option Nat)} (length : args'.length = args.length)
    (agree : ∀ i ∈ T.reads (f, args.length), args'[i]? = args[i]?) : T.apply f args' = T.apply f args := by
  simp only [apply, length]
  split
  · rfl
  · next table found => rw [select_congr (by simpa [reads, found] using agree)]

/-- A result is 0, or is that of an entry. -/
theorem entry_of_apply (applied : T.apply f args = some r) : r = 0 ∨ ∃ e ∈ T.entries, e.result = r := by
  unfold apply at applied
  split at applied
  · exact .inl (Option.some.inj applied).symm
  · next table found =>
    obtain ⟨tuple, -, listed⟩ := Option.bind_eq_some_iff.1 applied
    exact .inr ⟨_, mem_entries found listed, rfl⟩

/-- Where a function is defined, a context tells what happens when an argument that it reads changes its state. -/
theorem context_of_apply {i : Nat} (applied : T.apply f args = some r) (read : i ∈ T.reads (f, args.length)) :
    ∃ q, args[i]? = some (some q) ∧ ∃ c ∈ T.contexts.getD q [], c.result = r ∧
      ∀ q', T.apply f (args.set i (some q')) = c.after q' := by
  cases found : T.bySymbol[(f, args.length)]? with
  | none => simp [reads, found] at read
  | some table =>
    simp only [reads, apply, found, Option.map_some, Option.getD_some] at read applied
    obtain ⟨tuple, selected, listed⟩ := Option.bind_eq_some_iff.1 applied
    obtain ⟨q, state⟩ := exists_state_of_select selected read
    refine ⟨q, state, ⟨⟨(f, args.length), table, tuple, r⟩, i, q⟩, mem_getD_groupBy.2 ⟨?_, rfl⟩, rfl,
      fun q' => ?_⟩
    · exact List.mem_flatMap.2 ⟨_, mem_entries found listed,
        List.mem_map.2 ⟨(i, q), (mem_zip_select selected).2 ⟨read, state⟩, rfl⟩⟩
    · simp only [apply, List.length_set, found, select_set selected, Option.bind_some, Context.after]

/-- On free states, a total function is 0 or has an entry. -/
theorem apply_of_free {free : Nat} (total : T.isTotal free) (areFree : ∀ a ∈ args, ∃ q < free, a = some q) :
    T.apply f args = some 0 ∨ ∃ e ∈ T.entries, T.apply f args = some e.result ∧ e.symbol = (f, args.length) ∧
      select args e.table.reads = some e.tuple ∧ ∀ q ∈ e.tuple, q < free := by
  cases found : T.bySymbol[(f, args.length)]? with
  | none => simp [apply, found]
  | some table =>
    have tested := List.all_eq_true.1 total _ (HashMap.mem_toList_iff_getElem?_eq_some.2 found)
    simp only [Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq, HashMap.contains_eq_isSome_getElem?] at tested
    obtain ⟨tuple, selected, length, below⟩ := select_of_free areFree tested.1
    obtain ⟨r, listed⟩ := Option.isSome_iff_exists.1 (tested.2 tuple (length ▸ mem_tuples below))
    exact .inr ⟨_, mem_entries found listed, by simp [apply, found, selected, listed], rfl, selected, below⟩

end Tables
end Surely
