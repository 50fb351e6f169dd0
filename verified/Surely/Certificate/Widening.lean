import Surely.Certificate.Json
/-! Tells a step that is malformed from one that uses a wider form of a rule than this checker has. -/
namespace Surely

/-- The fields that only the wider forms of rules have. -/
def widerFields : List String := ["in_expectation"]

/-- What makes a step wider than its rule here, if anything does. It only chooses an exit status. -/
partial def Json.widening : Json → Option String
  | .arr items => items.findSome? Json.widening
  | .obj fields => fields.findSome? fun
    | ("coefficient", .str number) => if number.contains '/' then some "fractions" else none
    | (name, value) => if widerFields.contains name then some name else value.widening
  | _ => none

end Surely
