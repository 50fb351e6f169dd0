import Std.Data.HashMap
import Std.Data.HashSet
import Surely.Input.Sexp
import Surely.Spec.Questions
/-!
# The ARI reader

From S-expressions to a `File`. **It is trusted.** It takes all that `surely convert` writes, and refuses what it
would have to guess at: a symbol that is not declared with its arity, a weight that is no positive integer, and any
entry or attribute that it does not know.
-/
namespace Surely.Input

/-- The arities with which each name is declared. -/
abbrev Signature := Std.HashMap String (Std.HashSet Nat)

/-- Reads the terms of one rule. The state numbers its variables in the order of their first occurrence. -/
abbrev RuleReader := StateT (Std.HashMap String Nat) (Except String)

/-- Digits, and nothing else. -/
def readNat : Sexp → Except String Nat
  | .name line text =>
    if text.all Char.isDigit && text.length ≤ 10000 then .ok text.toNat!
    else fail line s!"{excerpt text} is no natural number of at most 10000 digits"
  | other => fail other.line "expected a natural number"

/-- A weight or a cost. -/
def readPositive (sexp : Sexp) : Except String Nat := do
  let n ← readNat sexp
  if n == 0 then fail sexp.line "a weight or a cost must be positive" else return n

/-- A name without a `fun` line is a variable, and takes no brackets. But if the term `isStart`, such a name alone in
brackets is a constant. A numeral then needs the brackets, since `surely` takes it for a constant without them too. -/
partial def readTerm (signature : Signature) (isStart : Bool) : Sexp → RuleReader Term
  | .name line name => do
    if signature.contains name then return ← readTerm signature isStart (.list line [.name line name])
    if isStart && name.all Char.isDigit then
      fail line s!"{excerpt name} is not declared; put a new constant in brackets"
    if let some x := (← get)[name]? then return .var x
    modifyGet fun variables => (.var variables.size, variables.insert name variables.size)
  | .list line (.name _ f :: args) => do
    unless signature[f]?.elim (isStart && args.isEmpty) (·.contains args.length) do
      fail line s!"{excerpt f} is not declared with {args.length} arguments"
    return .app f (← args.mapM (readTerm signature isStart))
  | other => fail other.line "expected a term"

/-- A right side with its weight. -/
def readBranch : Sexp → Except String (Nat × Sexp)
  | .list _ [rhs] => return (1, rhs)
  | .list _ [rhs, .attribute _ ":prob", weight] => return (← readPositive weight, rhs)
  | other => fail other.line "expected a branch, such as ((f x) :prob 1)"

/-- A probability is its weight over the total. The rule may end with a positive cost, which is no part of it.
It may have an extra variable only if the file `isSure`, that is, has no `prule`. -/
def readRule (signature : Signature) (isSure : Bool) (lhs : Sexp) (branches : List (Nat × Sexp)) (rest : List Sexp) :
    Except String Rule := do
  match rest with
  | [] => pure ()
  | [.attribute _ ":cost", cost] => discard (readPositive cost)
  | other :: _ => fail other.line "expected the end of the rule"
  if branches.isEmpty then fail lhs.line "a rule needs a branch"
  let total : Nat := (branches.map (·.1)).sum
  let rule : RuleReader Rule := do
    let left ← readTerm signature false lhs
    if left matches .var _ then fail lhs.line "a left side is a variable"
    let own := (← get).size
    let right ← branches.mapM fun (weight, rhs) => return (mkRat weight total, ← readTerm signature false rhs)
    unless isSure do
      if let some (name, _) := (← get).toList.find? (·.2 == own) then
        fail lhs.line s!"{excerpt name} is not declared, so it is a variable, and the left side lacks it"
    return ⟨left, right⟩
  rule.run' {}

/-- The value of a setting such as `(STRATEGY INNERMOST)`, if it is given. It may be given only once. -/
def readSetting {α : Type} (entries : List (String × Sexp × List Sexp)) (keyword : String)
    (choices : List (String × α)) : Except String (Option α) :=
  match entries.filter (·.1 == keyword) with
  | [] => .ok none
  | [(_, _, [.name line word])] =>
    (choices.lookup word.toLower).elim (fail line s!"{keyword} must be one of {choices.map (·.1)}") (.ok ∘ some)
  | [(_, entry, _)] => fail entry.line s!"{keyword} takes one value"
  | _ :: (_, entry, _) :: _ => fail entry.line s!"{keyword} is given twice"

/-- The names of the strategies. -/
def strategies : List (String × Strategy) := [("full", .full), ("innermost", .innermost)]

/-- The names of the start terms. -/
def startTerms : List (String × StartTerms) := [("all", .all), ("basic", .basic)]

/-- The names of the properties that a file may ask for. -/
def goals : List (String × Topic) :=
  [("ast", .ast), ("termination", .termination), ("sast", .sast), ("complexity", .complexity)]

/-- The names of all properties. A probability needs a start term, which only a flag gives. -/
def properties : List (String × Topic) := goals ++ [("probability", .probability)]

/-- What a file says. -/
structure File where
  /-- The symbols that it declares. -/
  signature : Signature
  /-- The system. -/
  rules : List Rule
  /-- The line of the first cost other than 1. -/
  otherCost : Option Nat
  /-- `STRATEGY`. -/
  strategy : Option Strategy
  /-- `STARTTERM`. -/
  start : Option StartTerms
  /-- `GOAL`. -/
  topic : Option Topic

/-- The line of the cost with which the items of an entry end, unless that is 1. -/
def otherCost? (items : List Sexp) : Option Nat :=
  match items.reverse with
  | cost :: .attribute line ":cost" :: _ => if readNat cost matches .ok 1 then none else some line
  | _ => none

/-- Reads a file. -/
def readAri (text : String) : Except String File := do
  let entries ← (← readSexps text).mapM fun
    | entry@(.list _ (.name _ keyword :: rest)) => pure (keyword.toLower, entry, rest)
    | other => fail other.line "expected an entry, such as (fun s 1)"
  if entries.isEmpty then fail 1 "the file is empty"
  let mut signature : Signature := {}
  for entry in entries do
    if let ("fun", _, [.name _ f, arity]) := entry then
      let arity ← readNat arity
      signature := signature.alter f fun arities => some ((arities.getD {}).insert arity)
  let isSure := entries.all (·.1 != "prule")
  let rules ← entries.filterMapM fun
    | ("rule", _, lhs :: rhs :: rest) => some <$> readRule signature isSure lhs [(1, rhs)] rest
    | ("prule", _, lhs :: .list _ branches :: rest) => do
      readRule signature isSure lhs (← branches.mapM readBranch) rest
    | ("fun", _, [.name _ _, _]) | ("format", _) | ("strategy", _) | ("startterm", _) | ("goal", _) => pure none
    | (keyword, entry, _) => fail entry.line s!"this {excerpt keyword} entry is malformed, or unknown"
  let _ ← readSetting entries "format" [("trs", ()), ("ptrs", ())]
  let otherStartTerms := [("full", .all), ("unrestricted", .all), ("constructor-based", .basic)]
  return {
    signature
    rules
    otherCost := entries.findSome? fun (_, _, items) => otherCost? items
    strategy := ← readSetting entries "strategy" strategies
    start := ← readSetting entries "startterm" (startTerms ++ otherStartTerms)
    topic := ← readSetting entries "goal" (goals ++ [("past", .sast)]) }

/-- Reads a start term. It is put into an entry first, since its root is no keyword and may stand between bars. -/
def readStartTerm (signature : Signature) (text : String) : Except String Term := do
  let [.list _ [_, sexp]] ← readSexps s!"(from {text}\n)" | throw "expected one term in ARI syntax, such as (f x (s y))"
  let t ← (readTerm signature true sexp).run' {}
  if t matches .var _ then throw "the term is not declared, so it would be a variable"
  return t

end Surely.Input
