import Surely.Checker
import Surely.Rules.Tasks
import Surely.SlowWitnesses
/-! Reads a whole certificate. This needs no trust: `check_sound` holds for whatever it gives. -/
namespace Surely
open Decode

/-- Why a certificate was not read. -/
inductive Unread where
  /-- The text is no certificate. -/
  | malformed (why : String)
  /-- A step, counted from 0, names a rule that this checker does not have. -/
  | unknownRule (index : Nat) (name : String)

/-- The names of the rules that this checker has, in alphabetical order. -/
def ruleNames : List String :=
  (["witness", "slow_witness"] ++ Rules.forTasks.map (·.name)).eraseDups.mergeSort

/-! ## Steps -/

/-- A step that is not yet read, but for the name of its rule. -/
private structure Entry where
  index : Nat
  name : String
  json : Json

private def Entry.read (json : Json) (index : Nat) : Except Unread Entry :=
  match object (field "rule" string <* set ([] : List (String × Json))) json with
  | .ok name => .ok ⟨index, name, json⟩
  | .error why => .error (.malformed s!"step {index + 1}: {why}")

private def Entry.isWitness (entry : Entry) : Bool := entry.name == "witness" || entry.name == "slow_witness"

/-- Reads the fields of a step, but for its name. -/
private def Entry.decode {α : Type} (entry : Entry) (fields : Fields α) : Except String α :=
  object (field "rule" string *> fields) entry.json

/-- The same, with the place of the step in the error. -/
private def Entry.fields {α : Type} (entry : Entry) (fields : Fields α) : Except Unread α :=
  (entry.decode fields).mapError fun why => .malformed s!"step {entry.index + 1}: {why}"

/-- The first rule of the name reads the fields at once. Each other does so only for a task that is left to it. -/
private def Entry.step (entry : Entry) : Except Unread (String × TaskStep) := do
  if entry.isWitness then throw (.malformed s!"step {entry.index + 1}: a witness is no step of a proof")
  let first :: others := Rules.forTasks.filter (·.name == entry.name) | throw (.unknownRule entry.index entry.name)
  let extend (step : TaskStep) (rule : TaskRule) := step.orElse fun _ =>
    match entry.decode rule.decode with
    | .ok other => other
    | .error why => .failing why
  return (entry.name, others.foldl extend (← entry.fields first.decode))

private def Entry.shortcut (entry : Entry) : Option ProofStep :=
  if entry.name == "dependency_graph" then (entry.decode Rules.graphShortcut).toOption else none

/-- Reads the steps. If some have a shortcut, the second reading has that in their place. -/
private def readProof (entries : List Entry) : Except Unread Proof := do
  let steps ← entries.mapM Entry.step
  let shortcuts := entries.map Entry.shortcut
  if shortcuts.all (·.isNone) then return ⟨steps, none⟩
  let faster := steps.zipWith (ys := shortcuts) fun (name, step) shortcut =>
    (name, shortcut.elim step fun shortcut => (TaskStep.onGoal shortcut).orElse fun _ => step)
  return ⟨steps, faster⟩

/-! ## Witnesses -/

private def Entry.witness (entry : Entry) (R : List Rule) : Except Unread Witness := do
  if entry.name != "witness" then throw (.malformed s!"step {entry.index + 1} is no witness for this property")
  entry.fields (Witness.decode R)

/-- Reads a witness of either kind, as a bound on the runtime. -/
private def Entry.lowerBound (entry : Entry) (R : List Rule) : Except Unread (String × LowerBound) := do
  if entry.name != "slow_witness" then return (entry.name, (← entry.witness R).lowerBound)
  return (entry.name, (← entry.fields SlowWitness.decode).lowerBound)

private def onlyStep : List Entry → Except Unread Entry
  | [entry] => .ok entry
  | _ => .error (.malformed "a NO has exactly one step")

/-- Reads the steps of a proof, and the witness that may follow them. -/
private def readBounds {α : Type} (entries : List Entry) (read : Entry → Except Unread α) :
    Except Unread (Proof × Option α) := do
  let some last := entries.getLast?.filter Entry.isWitness | return (← readProof entries, none)
  return (← readProof entries.dropLast, some (← read last))

/-! ## The whole -/

/-- The bound that the steps prove. -/
private inductive Bound where
  | growth (upper : Growth)
  | probability (lower : Rat)

private def decodeGrowth : Decoder Growth
  | json@(.str _) => oneOf [("exponential", .exponential), ("finite", .finite), ("infinite", .infinite)] json
  | json => object (.polynomial <$> field "polynomial" nat) json

private def Bound.decode : Decoder Bound := object do
  match ← field? "growth" decodeGrowth with
  | some upper => return .growth upper
  | none => return .probability (← field "probability" exact)

private def envelope : Fields (Topic × Bool × Option Bound × List Json) := do
  field "format" (oneOf [("surely-certificate", ())])
  let version ← field "version" nat
  if version != 1 then throw s!"this checker reads version 1, not {version}"
  let topic ← field "property" <| oneOf [("ast", .ast), ("termination", .termination), ("sast", .sast),
    ("complexity", .complexity), ("probability", .probability)]
  let isYes ← field "verdict" (oneOf [("yes", true), ("no", false)])
  let claim ← field? "claim" (nullable Bound.decode)
  return (topic, isYes, claim.join, ← field "steps" (list .ok))

/-- The text as `surely` takes it: without byte order marks before it or Ctrl-Z after it, and with a line feed for each
of Unicode's line ends that JSON does not know. -/
private def plainText (bytes : ByteArray) : ByteArray :=
  let isLineEnd (c : Char) : Bool := c == '\x0b' || c == '\x0c' || c == '\u0085' || c == '\u2028' || c == '\u2029'
  (String.fromUTF8? bytes).elim bytes fun text =>
    let body := ((text.dropWhile '\ufeff').dropEndWhile '\x1a').copy
    (if body.any isLineEnd then body.map fun c => if isLineEnd c then '\n' else c else body).toUTF8

/-- Reads a certificate about the rules `R`. They say how many children a move of a witness has. -/
def Certificate.read (R : List Rule) (text : ByteArray) : Except Unread Certificate := do
  let (topic, isYes, claim, steps) ← (Json.parse (plainText text) >>= object envelope).mapError .malformed
  let entries ← steps.zipIdx.mapM fun (json, index) => Entry.read json index
  let verdict (property : Property) : Except Unread Certificate := do
    if isYes then return .verdict property (.proof (← readProof entries))
    return .verdict property (.disproof (← (← onlyStep entries).witness (property.subject R)))
  let growth (upper : Growth) : Except Unread Certificate := do
    let (proof, witness) ← readBounds entries (·.lowerBound R)
    return .growth upper proof witness
  let probability (lower : Rat) : Except Unread Certificate := do
    let (proof, witness) ← readBounds entries (·.witness R)
    return .probability lower proof witness
  match topic, isYes, claim with
  | .ast, _, none => verdict .ast
  | .termination, _, none => verdict .termination
  | .sast, true, none => return .finite (← readProof entries)
  | .sast, false, none =>
    let (name, witness) ← (← onlyStep entries).lowerBound R
    return .infinite name witness
  | .complexity, true, none => growth .infinite
  | .complexity, true, some (.growth upper) => growth upper
  | .probability, true, none => probability 0
  | .probability, true, some (.probability lower) => probability lower
  | _, _, _ => throw (.malformed "the verdict or the claim does not fit the property")

end Surely
