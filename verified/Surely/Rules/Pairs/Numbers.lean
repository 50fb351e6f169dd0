import Std.Data.HashSet
import Surely.Certificate.Require
/-! The pairs and rules that a step names by their numbers. -/
namespace Surely
variable {α : Type}

/-- Each of `ids` is the number of an entry. `kind` says what the entries are. -/
def requireNumbers (kind : String) (entries : List (Nat × α)) (ids : List Nat) : Except String Unit :=
  let known := Std.HashSet.ofList (entries.map (·.1))
  requireAll ids fun id => require (known.contains id) s!"there is no {kind} {id}"

/-- The same, and no number comes twice. -/
def requireDistinctNumbers (kind : String) (entries : List (Nat × α)) (ids : List Nat) : Except String Unit := do
  requireNumbers kind entries ids
  require ((Std.HashSet.ofList ids).size == ids.length) s!"a {kind} is listed twice"

end Surely
