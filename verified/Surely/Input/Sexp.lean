/-!
# S-expressions

The first half of the ARI reader. **It is trusted**, so it is strict: it refuses every character on whose meaning two
readers might disagree.
-/
namespace Surely.Input

/-- An S-expression. Each part knows its line, for error messages. -/
inductive Sexp where
  /-- A name, with or without bars around it. -/
  | name (line : Nat) (text : String)
  /-- A colon and a letter, and so on, without bars: `:prob`. -/
  | attribute (line : Nat) (text : String)
  /-- Items in brackets. -/
  | list (line : Nat) (items : List Sexp)
  deriving Inhabited

/-- The line on which it starts. -/
def Sexp.line : Sexp → Nat
  | .name line _ | .attribute line _ | .list line _ => line

/-- An error that names its place. -/
def fail {α : Type} (line : Nat) (why : String) : Except String α := .error s!"line {line}: {why}"

/-- A word in quotes for an error message, cut short if it is long. -/
def excerpt (word : String) : String :=
  if word.length ≤ 80 then word.quote else (word.take 80).copy.quote ++ "…"

/-- How an error message names a character that cannot be seen, such as `U+00A0`. -/
def codePoint (c : Char) : String := "U+" ++ (String.ofList ((Nat.toDigits 16 c.toNat).leftpad 4 '0')).toUpper

/-- The deepest nesting of brackets: that of a term, and of the rule around it. -/
def maxNesting : Nat := 5003

/-- Control characters but the tab, and what some programs take for the end of a line. -/
def isControl (c : Char) : Bool :=
  (c < ' ' && c != '\t') || ('\x7f' ≤ c && c ≤ '\u009f') || c == '\u2028' || c == '\u2029'

/-- Spaces beyond ASCII, with those of no width. They may stand only in a comment or between bars. -/
def isUnusualSpace (c : Char) : Bool :=
  ('\u2000' ≤ c && c ≤ '\u200d') || "\u00a0\u1680\u202f\u205f\u2060\u3000\ufeff".contains c

/-- The character may stand in a name without bars. -/
def isNameCharacter (c : Char) : Bool :=
  !(c == ' ' || c == '\t' || c == '(' || c == ')' || c == ';' || c == '|')

/-- The lists that are open at some point of the text. -/
structure Open where
  /-- The items of the innermost list so far, or those of the file. -/
  items : Array Sexp := #[]
  /-- For each open bracket, the innermost first: its line, and the items before it. -/
  outer : List (Nat × Array Sexp) := []
  /-- The number of open brackets. -/
  depth : Nat := 0

/-- Adds an item to the innermost open list. -/
def Open.push (state : Open) (item : Sexp) : Open := { state with items := state.items.push item }

/-- Reads the characters of one line. No name and no comment goes past the end of a line. -/
partial def readLine (line : Nat) (state : Open) : List Char → Except String Open
  | [] | ';' :: _ => .ok state
  | ' ' :: rest | '\t' :: rest => readLine line state rest
  | '(' :: rest =>
    if state.depth ≥ maxNesting then fail line s!"the brackets are nested more than {maxNesting} deep"
    else readLine line { outer := (line, state.items) :: state.outer, depth := state.depth + 1 } rest
  | ')' :: rest =>
    match state.outer with
    | [] => fail line "this bracket closes nothing"
    | (start, before) :: outer =>
      readLine line ⟨before.push (.list start state.items.toList), outer, state.depth - 1⟩ rest
  | '|' :: rest =>
    match rest.span (· != '|') with
    | (_, []) => fail line "a name between bars is not closed"
    | ([], _) => fail line "a name cannot be empty"
    | (name, _ :: rest) =>
      if name.contains '\t' then fail line "a name holds a tab"
      -- `surely` tells ARI from WST by a keyword without bars, and may take a file that starts otherwise for WST.
      else if state.depth == 1 && state.items.isEmpty then fail line "a keyword cannot stand between bars"
      else readLine line (state.push (.name line (.ofList name))) rest
  | characters =>
    let (word, rest) := characters.span isNameCharacter
    let isAttribute := word[0]? == some ':' && word[1]?.any Char.isAlpha
    if let some c := word.find? isUnusualSpace then fail line s!"{codePoint c} is a space beyond ASCII"
    else readLine line (state.push ((if isAttribute then Sexp.attribute else .name) line (.ofList word))) rest

/-- Reads a text whose lines end in a line feed, with or without a carriage return before it.
It may start with a byte order mark. -/
def readSexps (text : String) : Except String (List Sexp) := do
  let text := (text.dropPrefix "\ufeff").copy
  let mut state : Open := {}
  for (characters, line) in ((text.replace "\r\n" "\n").splitOn "\n").zipIdx 1 do
    if let some c := characters.toList.find? isControl then
      fail line s!"{codePoint c} is a control character, or an unusual end of a line"
    state ← readLine line state characters.toList
  if let some (line, _) := state.outer.getLast? then fail line "this bracket is never closed"
  return state.items.toList

end Surely.Input
