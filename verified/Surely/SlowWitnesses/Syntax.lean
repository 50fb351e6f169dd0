import Surely.SlowWitnesses.Weights
import Surely.Witnesses.Syntax
/-!
# Slow witnesses as certificates write them

A slow witness is a scheduler in finite form, with lower bounds on its number of steps. Its contexts, cases and trees
are those of a witness.
-/
namespace Surely
namespace SlowWitness
open Witness (Move Case Context Bases)

/-- `factor`, times each of the `counters`, times each base to the power of its counter. -/
structure Monomial where
  /-- The factor. -/
  factor : Rat
  /-- The product of counters. -/
  counters : Product
  /-- The bases. A missing one is 1. -/
  bases : Bases

/-- The factor is positive, no base is below 1, and all counters are below `k`. -/
def Monomial.isWellFormed (k : Nat) (s : Monomial) : Bool :=
  0 < s.factor && s.bases.all (1 ≤ ·) && s.bases.length ≤ k && s.counters.all (· < k)

/-- The sum of some monomials. -/
def Weight.of (summands : List Monomial) : Weight := summands.map fun s => (s.counters, [⟨s.factor, s.bases⟩])

/-- The claim that each run of an instance of `term` takes at least so many `steps`, with the moves that keep it. -/
structure Pattern where
  /-- The term, which may have powers. -/
  term : Term
  /-- The number of counters. -/
  counters : Nat
  /-- What each run that ends gives back. A variable that `term` lacks stands for any value. -/
  result : Option Term
  /-- The least number of steps. -/
  steps : List Monomial
  /-- The part of the steps that the calls of a run take over, on average. -/
  mass : List Monomial
  /-- The moves, for all values of the counters. -/
  cases : List Case

/-- What a slow witness shows. -/
inductive Slowness where
  /-- The expected number of steps from the term is infinite. -/
  | infinite (start : Term) (tree : List Move)
  /-- The instances of this pattern are start terms, so the runtime grows as its steps do. -/
  | growth (pattern : Nat)

end SlowWitness

/-- A scheduler that takes many steps. -/
structure SlowWitness where
  /-- The contexts that have powers. -/
  contexts : List Witness.Context
  /-- The patterns that trees may call. -/
  patterns : List SlowWitness.Pattern
  /-- What follows from them. -/
  shows : SlowWitness.Slowness

namespace SlowWitness
open Decode

/-- Reads a summand of a weight. -/
def Monomial.decode : Decoder Monomial := object do
  return ⟨← field "factor" exact, (← field? "counters" (list nat)).getD [], (← field? "bases" (list exact)).getD []⟩

/-- Reads a pattern. -/
def Pattern.decode : Decoder Pattern := object do
  return {
    term := ← field "term" Decode.term
    counters := (← field? "counters" nat).getD 0
    result := (← field? "result" (nullable Decode.term)).join
    steps := ← field "steps" (list Monomial.decode)
    mass := (← field? "mass" (list Monomial.decode)).getD []
    cases := ← field "cases" (list Witness.Case.decode) }

/-- Reads what a slow witness shows. -/
def Slowness.decode : Decoder Slowness := object do
  match ← field? "growth" nat with
  | some pattern => return .growth pattern
  | none => field "infinite" <| object do
    return .infinite (← field "start" term) (← field "tree" (list Witness.Move.decode))

/-- Reads the fields of a slow witness. -/
def decode : Fields SlowWitness := do
  return {
    contexts := (← field? "contexts" (list Witness.Context.decode)).getD []
    patterns := ← field "patterns" (list Pattern.decode)
    shows := ← field "shows" Slowness.decode }

end SlowWitness
end Surely
