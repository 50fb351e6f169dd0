import Surely.Certificate.Decode
import Surely.Witnesses.Bound
import Surely.Witnesses.Families
/-!
# Witnesses as certificates write them

A witness is a scheduler in finite form, with upper bounds on the probability that it stops. Its trees and case splits
are flat lists, depth first.
-/
namespace Surely
namespace Witness

/-- What the scheduler does at a node of a tree. -/
inductive Move where
  /-- Takes one step. `bindings` gives the extra variables of the rule their values. -/
  | rewrite (position : Pos) (rule : Nat) (bindings : List (Nat × Term))
  /-- Runs the subterm as an instance of a pattern. One branch follows for each of its results, and one in which it
  stops, and a fresh variable stands for what is left. -/
  | call (position : Pos) (pattern : Nat) (counters : List CounterSum)
  /-- Runs the subterm to a value, in any way. A fresh variable stands for the result. -/
  | evaluate (position : Pos)
  /-- Writes the same term with its powers unrolled elsewhere. -/
  | regroup (term : Term)
  /-- Gives up, which counts as stopping. -/
  | «end»
  /-- Hands the term, which is this result of the pattern, to the caller. -/
  | «return» (result : Nat)

/-- An entry of a case split on the values of counters. -/
inductive Case where
  /-- The counter has its least value in the next case, and a greater one in the case after that. -/
  | split (counter : Nat)
  /-- The moves for the current case. -/
  | tree (moves : List Move)

/-- A term that a pattern may return. -/
structure Result where
  /-- The term, over the variables and counters of the pattern. -/
  term : Term
  /-- The bound on the probability of returning it. -/
  bound : Bound

/-- The claim that each instance of `term` stops with probability at most `bound`, unless it returns a result. -/
structure Claim where
  /-- The term, which may have powers. -/
  term : Term
  /-- The bound on the probability of stopping. -/
  bound : Bound
  /-- What it may return. -/
  results : List Result

/-- A claim, with the moves that keep it. -/
structure Pattern extends Claim where
  /-- The number of counters. -/
  counters : Nat
  /-- The moves, for all values of the counters. -/
  cases : List Case

/-- The declaration of a context and its powers. -/
structure Context where
  /-- A term whose one variable is the hole. -/
  term : Term
  /-- The `j`-th of these unary symbols stands for as many copies of the context as counter `j` says. -/
  powers : List String

end Witness

/-- A scheduler under which a start term may run forever. -/
structure Witness where
  /-- The contexts that have powers. -/
  contexts : List Witness.Context
  /-- The families of terms. -/
  families : List Witness.Family
  /-- The patterns that trees may call. -/
  patterns : List Witness.Pattern
  /-- The start term. -/
  start : Term
  /-- The moves from the start term. -/
  tree : List Witness.Move

namespace Witness
open Decode

/-- Takes a list that may be left out when it is empty. -/
private def listField? {α : Type} (name : String) (item : Decoder α) : Fields (List α) :=
  (·.getD []) <$> field? name (list item)

/-- Reads a sum of counters. -/
def CounterSum.decode : Decoder CounterSum := object do
  return ⟨← field "constant" nat, ← listField? "counters" nat⟩

/-- Reads a summand of a bound. -/
def Summand.decode : Decoder Summand := object do
  return ⟨← field "factor" exact, ← field "bases" (list exact)⟩

/-- Reads a move. -/
def Move.decode : Decoder Move := object do
  let position := field "position" (list nat)
  match ← field "move" string with
  | "rewrite" => return .rewrite (← position) (← field "rule" nat) (← listField? "bindings" (pair nat term))
  | "call" => return .call (← position) (← field "pattern" nat) (← listField? "counters" CounterSum.decode)
  | "evaluate" => return .evaluate (← position)
  | "regroup" => return .regroup (← field "term" term)
  | "end" => return .end
  | "return" => return .return (← field "result" nat)
  | other => throw s!"{other.quote} is no move"

/-- Reads an entry of a case split. -/
def Case.decode : Decoder Case := object do
  match ← field? "split" nat with
  | some counter => return .split counter
  | none => return .tree (← field "tree" (list Move.decode))

/-- Reads a result of a pattern. -/
def Result.decode : Decoder Result := object do
  return ⟨← field "term" Decode.term, ← field "bound" (list Summand.decode)⟩

/-- Reads a pattern. -/
def Pattern.decode : Decoder Pattern := object do
  return {
    term := ← field "term" Decode.term
    counters := (← field? "counters" nat).getD 0
    bound := ← field "bound" (list Summand.decode)
    results := ← listField? "results" Result.decode
    cases := ← field "cases" (list Case.decode) }

/-- Reads the declaration of a context. -/
def Context.decode : Decoder Context := object do
  let power : Decoder String := fun json => do
    let (name, 1) ← symbol json | throw "a power has one argument"
    return name
  return ⟨← field "term" Decode.term, ← field "powers" (list power)⟩

/-- Reads the declaration of a family. -/
def Family.decode : Decoder Family := object do
  let member : Decoder String := fun json => do
    let (name, 0) ← symbol json | throw "a member of a family is a constant"
    return name
  return ⟨← field "members" (list member), ← field "first" Decode.term, ← field "next" Decode.term⟩

/-- Reads the fields of a witness. Their form does not depend on the rules. -/
def decode (_ : List Rule) : Fields Witness := do
  return {
    contexts := ← listField? "contexts" Context.decode
    families := ← listField? "families" Family.decode
    patterns := ← field "patterns" (list Pattern.decode)
    start := ← field "start" term
    tree := ← field "tree" (list Move.decode) }

end Witness
end Surely
