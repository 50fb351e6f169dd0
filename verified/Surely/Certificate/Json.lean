/-!
# JSON

A strict reader for as much of JSON as certificates use: numbers are integers. `Lean.Json` would link the whole
compiler into the program. Nothing here needs trust, as every value is checked before it is believed.
-/
namespace Surely

/-- A JSON value. An object keeps its fields in order, and no name occurs twice. -/
inductive Json where
  /-- `null`. -/
  | null
  /-- `true` or `false`. -/
  | bool (b : Bool)
  /-- A natural number. -/
  | nat (n : Nat)
  /-- The integer `-n`. -/
  | negative (n : Nat)
  /-- A string. -/
  | str (s : String)
  /-- A list. -/
  | arr (items : List Json)
  /-- An object. -/
  | obj (fields : List (String × Json))
  deriving Inhabited

namespace Json

/-- Reads bytes from an offset. -/
private abbrev Parser := ReaderT ByteArray (EStateM String Nat)

/-- The deepest nesting of lists and objects. It is the kernel's. -/
private def maxDepth : Nat := 127

/-- The next byte as a character, or the character 0 at the end, which JSON allows nowhere. -/
@[inline] private def peek : Parser Char := do
  return Char.ofUInt8 ((← read)[← get]?.getD 0)

@[inline] private def advance : Parser Unit := modify (· + 1)

private partial def skipWhile (skips : Char → Bool) : Parser Unit := do
  if skips (← peek) then
    advance
    skipWhile skips

private def skipSpace : Parser Unit := skipWhile Char.isWhitespace

/-- Takes the character if it is the next but for spaces. -/
private def eat (c : Char) : Parser Bool := do
  skipSpace
  if (← peek) != c then return false
  advance
  return true

private def expect (c : Char) : Parser Unit := do
  unless ← eat c do throw s!"expected `{c}`"

private def keyword (word : String) (value : Json) : Parser Json := do
  for c in word.toList do
    if (← peek) != c then throw s!"expected `{word}`"
    advance
  return value

/-- The longest run of bytes that pass the test. -/
private def takeWhile (takes : Char → Bool) : Parser String := do
  let start ← get
  skipWhile takes
  let some text := String.fromUTF8? ((← read).extract start (← get)) | throw "the text is not UTF-8"
  return text

private def number : Parser Nat := do
  let digits ← takeWhile Char.isDigit
  if digits.length > 1 && digits.startsWith "0" then throw "a number starts with 0"
  if digits.length > 20 then throw "a number is too large"
  if ".eE".contains (← peek) then throw "a number has a fraction or an exponent"
  return digits.toNat!

private def fourHexDigits : Parser Nat := do
  let mut code := 0
  for _ in [0:4] do
    let some digit := "0123456789abcdef".toList.idxOf? (← peek).toLower | throw "expected a hexadecimal digit"
    advance
    code := 16 * code + digit
  return code

/-- What follows `\u`: one code unit, or a surrogate pair. -/
private def unicodeEscape : Parser Char := do
  let high ← fourHexDigits
  if high < 0xD800 || 0xDFFF < high then return Char.ofNat high
  discard <| keyword "\\u" null
  let low ← fourHexDigits
  unless high < 0xDC00 && 0xDC00 ≤ low && low ≤ 0xDFFF do throw "a surrogate has no partner"
  return Char.ofNat (0x10000 + 0x400 * (high - 0xD800) + (low - 0xDC00))

private def escape : Parser Char := do
  let c ← peek
  advance
  match c with
  | '"' | '\\' | '/' => return c
  | 'b' => return '\x08'
  | 'f' => return '\x0c'
  | 'n' => return '\n'
  | 'r' => return '\r'
  | 't' => return '\t'
  | 'u' => unicodeEscape
  | _ => throw "an unknown escape"

/-- The rest of a string, after its opening quote and the text `before`. -/
private partial def string (before : String := "") : Parser String := do
  let text := before ++ (← takeWhile fun c => c != '"' && c != '\\' && ' ' ≤ c)
  match ← peek with
  | '"' => advance; return text
  | '\\' => advance; string (text.push (← escape))
  | _ => throw "a string is not closed"

/-- Items between commas, up to the closing bracket. -/
private def items {α : Type} (item : Parser α) (close : Char) : Parser (List α) := do
  if ← eat close then return []
  let mut found := #[← item]
  while ← eat ',' do found := found.push (← item)
  expect close
  return found.toList

private partial def value (depth : Nat) : Parser Json := do
  skipSpace
  let c ← peek
  if (c == '[' || c == '{') && depth ≥ maxDepth then throw s!"lists and objects are nested more than {maxDepth} deep"
  match c with
  | 'n' => keyword "null" null
  | 't' => keyword "true" (bool true)
  | 'f' => keyword "false" (bool false)
  | '"' => advance; return str (← string)
  | '[' => advance; return arr (← items (value (depth + 1)) ']')
  | '{' =>
    advance
    let field : Parser (String × Json) := do
      expect '"'
      let name ← string
      expect ':'
      return (name, ← value (depth + 1))
    let fields ← items field '}'
    let names := (fields.map (·.1)).mergeSort
    if let some (name, _) := (names.zip names.tail).find? fun (a, b) => a == b then
      throw s!"the field {name.quote} occurs twice"
    return obj fields
  | '-' => do
    advance
    if (← peek).isDigit then negative <$> number else throw "expected a digit"
  | _ => if c.isDigit then nat <$> number else throw "expected a value"

/-- Reads a whole text. An error names its line, and its column in bytes. -/
def parse (text : ByteArray) : Except String Json :=
  let whole : Parser Json := do
    let json ← value 0
    skipSpace
    if (← get) < text.size then throw "text follows the end"
    return json
  match (whole.run text).run 0 with
  | .ok json _ => .ok json
  | .error why offset =>
    let (line, column) : Nat × Nat := (text.extract 0 offset).foldl (init := (1, 1)) fun (line, column) byte =>
      if byte == 10 then (line + 1, 1) else (line, column + 1)
    .error s!"line {line}, column {column}{if offset < text.size then "" else ", where the text ends"}: {why}"

end Json
end Surely
