import Surely.Certificate.Widening
import Surely.Checker
import Surely.Rules
/-! Reads a whole certificate. This needs no trust: `check_sound` holds for whatever it gives. -/
namespace Surely
open Decode

/-- Why a certificate was not read. -/
inductive Unread where
  /-- The text is no certificate. -/
  | malformed (why : String)
  /-- A step, counted from 0, names a rule, or a form of one, that this checker does not have. -/
  | unknownRule (index : Nat) (name : String)

/-- Reads the fields of a step, but for its name. -/
private def otherFields {α : Type} (index : Nat) (name : String) (fields : Fields α) (json : Json) :
    Except Unread α :=
  (object (field "rule" string *> fields) json).mapError fun why =>
    match json.widening with
    | some form => .unknownRule index s!"{name} with {form}"
    | none => .malformed s!"step {index + 1}: {why}"

private def ruleName (index : Nat) (json : Json) : Except Unread String :=
  (object (field "rule" string <* set ([] : List (String × Json))) json).mapError fun why =>
    .malformed s!"step {index + 1}: {why}"

private def readStep (json : Json) (index : Nat) : Except Unread (String × ProofStep) := do
  let name ← ruleName index json
  if name == "witness" then throw (.malformed s!"step {index + 1}: a witness is no step of a proof")
  let some rule := Rules.all.find? (·.name == name) | throw (.unknownRule index name)
  return (name, ← otherFields index name rule.decode json)

/-- The steps with a shortcut in the place of each that has one, unless none has. -/
private def withShortcuts (steps : List (String × ProofStep)) (texts : List Json) : Option (List (String × ProofStep)) :=
  let shortcuts := (steps.zip texts).map fun ((name, _), json) =>
    if name == "dependency_graph" then (object (field "rule" string *> Rules.graphShortcut) json).toOption else none
  if shortcuts.all (·.isNone) then none
  else some (steps.zipWith (fun (name, step) shortcut => (name, shortcut.getD step)) shortcuts)

private def readWitness (R : List Rule) : List Json → Except Unread Witness
  | [json] => do
    if (← ruleName 0 json) != "witness" then throw (.malformed "the step of a NO is no witness")
    otherFields 0 "witness" (Witness.decode R) json
  | _ => throw (.malformed "a NO has exactly one step")

/-- Reads a certificate about the rules `R`. They say how many children a move of a witness has. -/
def Certificate.read (R : List Rule) (text : ByteArray) : Except Unread Certificate := do
  let envelope : Fields (Property × Bool × List Json) := do
    field "format" (oneOf [("surely-certificate", ())])
    let version ← field "version" nat
    if version != 1 then throw s!"this checker reads version 1, not {version}"
    return (← field "property" (oneOf [("ast", .ast), ("termination", .termination)]),
      ← field "verdict" (oneOf [("yes", true), ("no", false)]), ← field "steps" (list .ok))
  let (property, isYes, steps) ← (Json.parse text >>= object envelope).mapError .malformed
  if isYes then
    let proof ← steps.zipIdx.mapM fun (json, index) => readStep json index
    return ⟨property, .proof proof (withShortcuts proof steps)⟩
  return ⟨property, .disproof (← readWitness (property.subject R) steps)⟩

end Surely
