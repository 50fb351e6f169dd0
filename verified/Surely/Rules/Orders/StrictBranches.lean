import Std.Data.HashMap
import Std.Data.HashSet
import Surely.Certificate.Decode
import Surely.Certificate.Require
/-! The strict rules or ADPs that a step names, each with the branches that are to decrease. -/
namespace Surely
open Decode

/-- For the number of each strict rule, its decreasing branches. -/
structure StrictBranches where
  /-- A step may name one rule several times. -/
  branches : Std.HashMap Nat (List Nat)

namespace StrictBranches
variable (strict : StrictBranches)

/-- Reads a list of objects with the fields `rule` and `branch`. -/
def decode : Decoder StrictBranches := fun json => do
  let entries ← list (object do return (← field "rule" nat, ← field "branch" nat)) json
  return ⟨entries.foldl (fun found (id, j) => found.insert id (j :: found.getD id [])) {}⟩

/-- The branches of a rule that are to decrease. -/
def of (id : Nat) : List Nat := strict.branches.getD id []

/-- The rule is strict. -/
def lists (id : Nat) : Bool := !(strict.of id).isEmpty

theorem exists_branch {id : Nat} (listed : strict.lists id) : ∃ j, j ∈ strict.of id :=
  List.exists_mem_of_ne_nil _ (by simpa [lists] using listed)

/-- Each strict rule is one of `ids`. -/
def requireAmong (ids : List Nat) : Except String Unit :=
  let known := Std.HashSet.ofList (ids.filter strict.lists)
  requireAll strict.branches.keys fun id => require (known.contains id) s!"there is no rule {id}"

end StrictBranches

/-- The strict ADPs of a reduction pair. -/
structure StrictAdps where
  /-- Those with a branch that decreases. -/
  byBranch : StrictBranches
  /-- The numbers of those whose #-sum falls in expectation. -/
  inExpectation : Std.HashSet Nat

namespace StrictAdps
variable (strict : StrictAdps)

/-- Reads the fields `strict` and `in_expectation`. -/
def decode : Fields StrictAdps :=
  return ⟨← field "strict" StrictBranches.decode, .ofList ((← field? "in_expectation" (list nat)).getD [])⟩

/-- The ADP is strict. -/
def lists (id : Nat) : Bool := strict.inExpectation.contains id || strict.byBranch.lists id

/-- Each strict ADP is one of `ids`. -/
def requireAmong (ids : List Nat) : Except String Unit := do
  strict.byBranch.requireAmong ids
  let known := Std.HashSet.ofList (ids.filter strict.inExpectation.contains)
  requireAll strict.inExpectation.toList fun id => require (known.contains id) s!"there is no ADP {id}"

end StrictAdps
end Surely
