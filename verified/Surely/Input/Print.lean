import Surely.Input.Ari
/-!
# The ARI printer

The program prints its answer, and then the question that it checked, so that a user can see what the reader made of
the file and the flags.
-/
namespace Surely.Input

/-- The symbols of a term, in preorder, after those that are `found` already. -/
partial def symbolsOf (found : Array (String × Nat)) : Term → Array (String × Nat)
  | .var _ => found
  | .app f args => args.foldl symbolsOf (found.push (f, args.length))

/-- A name, between bars unless it is a plain word. -/
def printName (name : String) : String :=
  if name.all (fun c => c.isAlphanum || c == '_') then name else s!"|{name}|"

/-- Appends a term to `text`. A variable is the stem and its number. -/
partial def printTerm (stem : String) (text : String) : Term → String
  | .var x => text ++ stem ++ toString x
  | .app f [] => text ++ printName f
  | .app f args => args.foldl (fun text => printTerm stem (text.push ' ')) (text ++ "(" ++ printName f) |>.push ')'

/-- A rule, with its least integer weights. -/
def printRule (stem : String) (r : Rule) : String :=
  match r.branches with
  | [(_, rhs)] => s!"(rule {printTerm stem "" r.lhs} {printTerm stem "" rhs})"
  | branches =>
    let total : Nat := branches.foldl (·.lcm ·.1.den) 1
    let printed := branches.map fun (p, rhs) => s!"({printTerm stem "" rhs} :prob {p * total})"
    s!"(prule {printTerm stem "" r.lhs} ({" ".intercalate printed}))"

/-- A stem that no symbol has before a number, so that no variable looks like a symbol. -/
partial def freshStem (names : List String) (stem : String := "x") : String :=
  let clashes (name : String) := name.startsWith stem && (name.drop stem.length).isNat
  if names.any clashes then freshStem names (stem.push '_') else stem

/-- The lines of an ARI file that asks the question. ARI has no entry for one start term, so that is given by a last
line `(FROM …)`, which no reader takes. -/
def printAri (q : Question) : List String := Id.run do
  let nameOf {α : Type} [BEq α] (choices : List (String × α)) (a : α) :=
    (choices.find? (·.2 == a)).elim "" (·.1.toUpper)
  let (setting, starts) := match q.start with
    | .terms which => ([s!"(STARTTERM {nameOf startTerms which})"], [])
    | .instances t => ([], [t])
  let mut seen : Std.HashSet (String × Nat) := {}
  let mut symbols : Array (String × Nat) := #[]
  for t in q.rules.flatMap (fun r => r.lhs :: r.branches.map (·.2)) ++ starts do
    for symbol in symbolsOf #[] t do
      unless seen.contains symbol do
        seen := seen.insert symbol
        symbols := symbols.push symbol
  let header := [
    if q.rules.all (·.width == 1) then "(format TRS)" else "(format PTRS)",
    s!"(GOAL {nameOf properties q.topic})",
    s!"(STRATEGY {nameOf strategies q.strategy})"]
  let declarations := symbols.toList.map fun (f, arity) => s!"(fun {printName f} {arity})"
  let stem := freshStem (symbols.toList.map (·.1))
  return header ++ setting ++ declarations ++ q.rules.map (printRule stem) ++
    starts.map fun t => s!"(FROM {printTerm stem "" t})"

/-- The word of the Termination Competition for a lower bound. -/
def printLower : Growth → String
  | .polynomial 0 | .finite => "?"
  | .polynomial k => s!"Omega(n^{k})"
  | .exponential => "NON_POLY"
  | .infinite => "INF"

/-- The word for an upper bound. -/
def printUpper : Growth → String
  | .polynomial 0 => "O(1)"
  | .polynomial k => s!"O(n^{k})"
  | .exponential => "EXP"
  | .finite => "FINITE"
  | .infinite => "?"

/-- The first line of the output. -/
def printAnswer : Answer → String
  | .verdict yes => if yes then "YES" else "NO"
  | .growth lower upper => s!"WORST_CASE({printLower lower},{printUpper upper})"
  | .probability lower upper => s!"[{lower}, {upper}]"

end Surely.Input
