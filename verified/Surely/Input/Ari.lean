import Std.Data.HashMap
import Std.Data.HashSet
import Surely.Input.Sexp
import Surely.Spec
/-!
# The ARI reader

From S-expressions to a `Statement`. **It is trusted.** It takes all that `surely convert` writes, and refuses what it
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

/-- A name without a `fun` line is a variable, and takes no brackets. -/
partial def readTerm (signature : Signature) : Sexp → RuleReader Term
  | .name line name => do
    if signature.contains name then return ← readTerm signature (.list line [.name line name])
    if let some x := (← get)[name]? then return .var x
    modifyGet fun variables => (.var variables.size, variables.insert name variables.size)
  | .list line (.name _ f :: args) => do
    unless signature[f]?.any (·.contains args.length) do
      fail line s!"{excerpt f} is not declared with {args.length} arguments"
    return .app f (← args.mapM (readTerm signature))
  | other => fail other.line "expected a term"

/-- A right side with its weight. -/
def readBranch : Sexp → Except String (Nat × Sexp)
  | .list _ [rhs] => return (1, rhs)
  | .list _ [rhs, .attribute _ ":prob", weight] => return (← readPositive weight, rhs)
  | other => fail other.line "expected a branch, such as ((f x) :prob 1)"

/-- A probability is its weight over the total. The rule may end with a positive cost, which does not matter.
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
    let left ← readTerm signature lhs
    if left matches .var _ then fail lhs.line "a left side is a variable"
    let own := (← get).size
    let right ← branches.mapM fun (weight, rhs) => return (mkRat weight total, ← readTerm signature rhs)
    unless isSure do
      if let some (name, _) := (← get).toList.find? (·.2 == own) then
        fail lhs.line s!"{excerpt name} is not declared, so it is a variable, and the left side lacks it"
    return ⟨left, right⟩
  rule.run' {}

/-- The value of a setting such as `(STRATEGY INNERMOST)`, or the default. It may be given only once. -/
def readSetting {α : Type} (entries : List (String × Sexp × List Sexp)) (keyword : String) (default : α)
    (choices : List (String × α)) : Except String α :=
  match entries.filter (·.1 == keyword) with
  | [] => .ok default
  | [(_, _, [.name line word])] =>
    (choices.lookup word.toLower).elim (fail line s!"{keyword} must be one of {choices.map (·.1)}") .ok
  | [(_, entry, _)] => fail entry.line s!"{keyword} takes one value"
  | _ :: (_, entry, _) :: _ => fail entry.line s!"{keyword} is given twice"

/-- The names of the strategies. -/
def strategies : List (String × Strategy) := [("full", .full), ("innermost", .innermost)]

/-- The names of the start terms. -/
def startTerms : List (String × StartTerms) := [("all", .all), ("basic", .basic)]

/-- The names of the properties. -/
def properties : List (String × Property) := [("ast", .ast), ("termination", .termination)]

/-- Reads a file. Without settings it asks for AST, under full rewriting, from all terms. -/
def readAri (text : String) : Except String Statement := do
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
  readSetting entries "format" () [("trs", ()), ("ptrs", ())]
  let otherStartTerms := [("full", .all), ("unrestricted", .all), ("constructor-based", .basic)]
  return {
    rules
    strategy := ← readSetting entries "strategy" .full strategies
    start := ← readSetting entries "startterm" .all (startTerms ++ otherStartTerms)
    property := ← readSetting entries "goal" .ast properties }

end Surely.Input
