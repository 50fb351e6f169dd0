import Surely.Certificate.Json
import Surely.Spec
/-!
# Decoders

From JSON to the claims of proof rules. They refuse what the kernel's reader refuses: an unknown or missing field, a
value of the wrong type, and a number or a term beyond the limits. They need no trust.
-/
namespace Surely

/-- A name with its number of arguments. -/
abbrev Symbol := String × Nat

/-- Reads a value, or says what is wrong with it. -/
abbrev Decoder (α : Type) := Json → Except String α

/-- Reads fields of an object. The state holds those that are still unread. -/
abbrev Fields := StateT (List (String × Json)) (Except String)

namespace Decode
variable {α β : Type}

/-- The most digits in a numerator or a denominator. -/
def maxDigits : Nat := 10000

/-- The most symbols and variables in a term. It also bounds the numbers of variables. -/
def maxTermSize : Nat := 1000000

/-- The greatest depth of a term. -/
def maxDepth : Nat := 5000

/-- `true` or `false`. -/
def bool : Decoder Bool
  | .bool b => .ok b
  | _ => .error "expected `true` or `false`"

/-- A natural number of at most `bits` bits. -/
def natOfBits (bits : Nat) : Decoder Nat
  | .nat n => if n >>> bits == 0 then .ok n else .error s!"{n} is too large"
  | _ => .error "expected a natural number"

/-- A natural number that fits a machine word. -/
def nat : Decoder Nat := natOfBits 64

/-- A string. -/
def string : Decoder String
  | .str s => .ok s
  | _ => .error "expected a string"

/-- A list. -/
def list (item : Decoder α) : Decoder (List α)
  | .arr items => items.mapM item
  | _ => .error "expected a list"

/-- A list of exactly two items. -/
def pair (first : Decoder α) (second : Decoder β) : Decoder (α × β)
  | .arr [a, b] => return (← first a, ← second b)
  | _ => .error "expected a list of two items"

/-- `null`, or a value. -/
def nullable (value : Decoder α) : Decoder (Option α)
  | .null => .ok none
  | json => some <$> value json

/-- Takes a field that may be missing. -/
def field? (name : String) (value : Decoder α) : Fields (Option α) := fun unread =>
  match unread.lookup name with
  | none => .ok (none, unread)
  | some json =>
    match value json with
    | .ok a => .ok (some a, unread.filter (·.1 != name))
    | .error why => .error s!"in `{name}`: {why}"

/-- Takes a field. -/
def field (name : String) (value : Decoder α) : Fields α := do
  let some a ← field? name value | throw s!"the field `{name}` is missing"
  return a

/-- An object that has no other fields than those that `fields` takes. -/
def object (fields : Fields α) : Decoder α
  | .obj unread => do
    match ← fields unread with
    | (a, []) => return a
    | (_, (name, _) :: _) => throw s!"the field {name.quote} is unknown"
  | _ => .error "expected an object"

/-- One of some fixed strings. -/
def oneOf (choices : List (String × α)) : Decoder α := fun json => do
  let word ← string json
  let some a := choices.lookup word | throw s!"{word.quote} is none of {choices.map (·.1)}"
  return a

private def digits (text : String) : Except String Nat :=
  if text.length > maxDigits then .error s!"a number has more than {maxDigits} digits"
  else if text.isEmpty || !text.all Char.isDigit then .error s!"{text.quote} is no natural number"
  else .ok text.toNat!

/-- An exact number: a string such as `"3"`, `"-1"` or `"2/3"`. -/
def exact : Decoder Rat := fun json => do
  let text ← string json
  let isNegative := text.startsWith "-"
  let magnitude ← match (if isNegative then (text.drop 1).copy else text).splitOn "/" with
    | [whole] => pure ((← digits whole : Nat) : Rat)
    | [numerator, denominator] =>
      let denominator ← digits denominator
      if denominator == 0 then throw "a number has the denominator 0"
      pure (mkRat (← digits numerator : Nat) denominator)
    | _ => throw s!"{text.quote} is no fraction"
  return if isNegative then -magnitude else magnitude

/-- A symbol: a string such as `"f/2"`. -/
def symbol : Decoder Symbol := fun json => do
  let text ← string json
  let arity :: name@(_ :: _) := (text.splitOn "/").reverse | throw s!"the symbol {text.quote} has no arity"
  let arity ← digits (if arity.startsWith "+" then (arity.drop 1).copy else arity)
  if arity ≥ 2 ^ 32 then throw s!"the arity of {text.quote} is too large"
  return ("/".intercalate name.reverse, arity)

/-- A term: its symbols and variables in preorder, such as `["f/2", 0, "s/1", 1]`. -/
def term : Decoder Term := fun json => do
  let tokens ← list .ok json
  if tokens.length > maxTermSize then throw s!"a term has more than {maxTermSize} symbols"
  -- The terms that start in the tokens read so far, each with its depth.
  let mut built : List (Term × Nat) := []
  for token in tokens.reverse do
    if let .nat x := token then
      if x ≥ maxTermSize then throw s!"a variable is not below {maxTermSize}"
      built := (.var x, 1) :: built
    else
      let (f, arity) ← symbol token
      let args := built.take arity
      if args.length < arity then throw s!"{f.quote} lacks arguments"
      let depth := 1 + args.foldl (max · ·.2) 0
      if depth > maxDepth then throw s!"a term is deeper than {maxDepth}"
      built := (.app f (args.map (·.1)), depth) :: built.drop arity
  let [(whole, _)] := built | throw "the list is not one term"
  return whole

end Decode
end Surely
