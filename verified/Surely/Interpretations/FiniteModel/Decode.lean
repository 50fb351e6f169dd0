import Std.Data.HashSet
import Surely.Certificate.Require
import Surely.Interpretations.FiniteModel
/-! Reads a finite model. A tuple of free states that a table does not list gets the result 0. -/
namespace Surely
open Std Decode

/-- The most tuples of states that one step may enumerate, for its tables or for its cases. -/
def Table.maxTuples : Nat := 4000000

/-- There are at most `maxTuples` tuples of states below `free` with these lengths. -/
def Table.fewTuples (free : Nat) (lengths : List Nat) : Bool :=
  (lengths.map fun length => Nat.repeat (fun count => min (count * free) (maxTuples + 1)) length 1).sum ≤ maxTuples

/-- Reads a table as it is listed. -/
def Table.decode {α : Type} (result : Decoder α) : Decoder (Symbol × Table α) := object do
  let f ← field "symbol" symbol
  let reads := (← field "arguments" (list nat)).mergeSort.eraseReps
  let entries ← field "entries" (list (pair (list nat) result))
  let results := HashMap.ofList entries
  require (results.size == entries.length && entries.all (·.1.length == reads.length))
    s!"the table of {f.1} has a repeated entry, or one of the wrong length"
  return (f, ⟨reads, results⟩)

/-- Reads a list of tables, and completes them on the states below `free`. -/
def Tables.decode {α : Type} [Zero α] (free : Nat) (result : Decoder α) : Decoder (Tables α) := fun json => do
  let tables ← list (Table.decode result) json
  require (Table.fewTuples free (tables.map (·.2.reads.length))) "the tables are too large"
  let bySymbol := HashMap.ofList <| tables.map fun (f, ⟨reads, listed⟩) =>
    (f, ⟨reads, (Table.tuples free reads.length).foldl (·.insertIfNew · 0) listed⟩)
  require (bySymbol.size == tables.length) "a symbol has two tables"
  return ⟨bySymbol⟩

/-- Reads the fields of a model, and the numbers of the strict rules or ADPs. -/
def FiniteModel.decode : Fields (FiniteModel × HashSet Nat) := do
  let free ← field "free" nat
  let states ← field "states" (Tables.decode free nat)
  let values ← field "values" (Tables.decode free exact)
  return (⟨free, states, values⟩, .ofList (← field "strict" (list nat)))

end Surely
