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
  topic : Option Topic := none
  /-- `--from`. -/
  term : Option String := none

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
  | "--property" => return { arguments with topic := ← choose flag value properties arguments.topic }
  | "--from" => if arguments.term.isSome then throw "--from is given twice" else return { arguments with term := value }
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

/-- The term has a variable. -/
partial def hasVariable : Term → Bool
  | .var _ => true
  | .app _ args => args.any hasVariable

/-- The question of the file, with the flags in place of its settings. Without either it asks for AST, under full
rewriting, from all terms. A complexity is by default that from basic terms. -/
def Arguments.question (arguments : Arguments) (file : File) : Except String Question := do
  let topic := (arguments.topic <|> file.topic).getD .ast
  let strategy := (arguments.strategy <|> file.strategy).getD .full
  if topic == .sast || topic == .complexity then
    if let some line := file.otherCost then fail line "a cost other than 1 is not supported for a runtime"
  let some text := arguments.term | do
    if topic == .probability then throw "a probability is that of one start term; give it with --from"
    let start := (arguments.start <|> file.start).getD (if topic == .complexity then .basic else .all)
    return ⟨file.rules, strategy, .terms start, topic⟩
  if arguments.start.isSome then throw "--from cannot be used with --start-terms"
  if topic == .complexity then throw "a complexity is about start terms of all sizes, so it takes no --from"
  let t ← (readStartTerm file.signature text).mapError ("--from: " ++ ·)
  if topic == .probability && hasVariable t then
    throw "a probability needs a ground start term, but a name that is not declared is a variable"
  return ⟨file.rules, strategy, .instances t, topic⟩

end Surely.Input
