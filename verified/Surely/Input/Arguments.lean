import Surely.Input.Ari
/-! The command line. **It is trusted**, as its flags are part of the question. -/
namespace Surely.Input

/-- What the command line says. A flag overrides the file. -/
structure Arguments where
  /-- The words that are no flags: the problem and the certificate. -/
  files : Array String := #[]
  /-- `--strategy`. -/
  strategy : Option Strategy := none
  /-- `--start-terms`. -/
  start : Option StartTerms := none
  /-- `--property`. -/
  property : Option Property := none

/-- The value of a flag that has not been given `before`. -/
def choose {α : Type} (flag value : String) (choices : List (String × α)) (before : Option α) :
    Except String (Option α) := do
  if before.isSome then throw s!"{flag} is given twice"
  let some chosen := choices.lookup value | throw s!"{flag} must be one of {choices.map (·.1)}, not {value.quote}"
  return chosen

/-- Takes one flag with its value. -/
def Arguments.set (arguments : Arguments) (flag value : String) : Except String Arguments :=
  match flag with
  | "--strategy" => return { arguments with strategy := ← choose flag value strategies arguments.strategy }
  | "--start-terms" => return { arguments with start := ← choose flag value startTerms arguments.start }
  | "--property" => return { arguments with property := ← choose flag value properties arguments.property }
  | _ => throw s!"the flag {flag.quote} is unknown, or out of place; see --help"

/-- Reads files, and flags as `--flag value` or `--flag=value`, in any order. After `--` all words are files. -/
def Arguments.read (arguments : Arguments := {}) : List String → Except String Arguments
  | [] => return arguments
  | "--" :: files => return { arguments with files := arguments.files ++ files }
  | "-" :: _ => throw "\"-\" is no file; standard input is /dev/stdin"
  | word :: rest => do
    unless word.startsWith "-" do return ← { arguments with files := arguments.files.push word }.read rest
    if let flag :: value@(_ :: _) := word.splitOn "=" then
      return ← (← arguments.set flag ("=".intercalate value)).read rest
    match rest with
    | value :: rest => (← arguments.set word value).read rest
    | [] => arguments.set word ""

/-- The question of the file, with the flags in place of its settings. -/
def Arguments.override (arguments : Arguments) (q : Statement) : Statement where
  rules := q.rules
  strategy := arguments.strategy.getD q.strategy
  start := arguments.start.getD q.start
  property := arguments.property.getD q.property

end Surely.Input
