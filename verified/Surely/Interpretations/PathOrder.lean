import Surely.Certificate.Decode
import Surely.Interpretations.PathOrder.Table
/-!
# Weighted path orders

The weighted path order, after Yamada, Kusakari and Sakabe, whose weights are vectors of maxima of polynomials.
Polynomial, matrix and arctic interpretations and the lexicographic path order are special cases. This file reads an
order from a certificate and tests its conditions. `Order.tests_sound` says that the result is a reduction pair.
-/
namespace Surely.PathOrder
open Decode

/-- The most components of a value. -/
def maxDimension : Nat := 64

/-- The meaning of a symbol, as a certificate gives it. -/
structure Entry where
  /-- The symbol. -/
  symbol : Symbol
  /-- Whether this is its meaning at the root of a pair. -/
  annotated : Bool
  /-- The argument that it stands for, or its operation. -/
  meaning : Nat ⊕ Operation

private def decodeMonomial : Decoder Monomial := object do
  let coefficient ← field "coefficient" exact
  let factors ← field "factors" (list (pair nat nat))
  require (coefficient.isInt && (factors.isEmpty || 0 ≤ coefficient))
    "a coefficient is no integer, or is negative in front of a factor"
  return ⟨coefficient.num, factors.map fun (source, component) => ⟨source, component⟩⟩

/-- Like monomials are added up. Those with the coefficient 0 vanish, though their factors stay regarded. -/
private def decodeOperation (dimension : Nat) : Decoder Operation := object do
  let components ← field "components" (list (list (list decodeMonomial)))
  let precedence := (← field? "precedence" (natOfBits 32)).getD 0
  let status := (← field? "status" (list nat)).getD []
  let factors := components.flatten.flatten.flatMap (·.factors)
  require (components.length == dimension) s!"a function must have {dimension} components"
  require (factors.all (·.component < dimension)) "a factor names a component that does not exist"
  require (status.eraseDups.length == status.length) "a status names an argument twice"
  return {
    components := components.map (·.map fun p => (Polynomial.normalize p).filter (·.coefficient != 0))
    precedence, status
    regarded := (status ++ factors.map (·.source)).eraseDups }

private def decodeMeaning (dimension : Nat) : Decoder (Nat ⊕ Operation) := object do
  match ← field? "argument" nat, ← field? "function" (decodeOperation dimension) with
  | some i, none => return .inl i
  | none, some F => return .inr F
  | _, _ => throw "a meaning is either an `argument` or a `function`"

private def decodeEntry (dimension : Nat) : Decoder Entry := object do
  return ⟨← field "symbol" symbol, ← field "annotated" bool, ← field "meaning" (decodeMeaning dimension)⟩

/-- The meaning in an entry, if it suits an order of the kind `K`. -/
def Entry.check (K : Kind) (entry : Entry) : Except String (Meaning K) := do
  let meaning ← match entry.meaning with
    | .inl i => .ok (.argument i)
    | .inr F =>
      match accepted : F.check K with
      | .ok _ => .ok (.operation F (Operation.valid_of_check accepted))
      | .error why => .error s!"the function of {entry.symbol.1.quote} is refused: {why}"
  require (meaning.regarded.all (· < entry.symbol.2)) s!"{entry.symbol.1.quote} lacks an argument that its entry names"
  return meaning

/-- Reads an order, and tests its conditions. -/
def decodeOrder : Decoder Order := object do
  let natural ← field "natural" nat
  let arctic ← field "arctic" nat
  let nonpositive := (← field? "nonpositive" nat).getD 0
  let path ← field "path" bool
  require (natural + arctic ≤ maxDimension) s!"the dimension is above {maxDimension}"
  require (nonpositive ≤ arctic) "only arctic components can be non-positive"
  let entries ← field "symbols" (list (decodeEntry (natural + arctic)))
  let operations := entries.filterMap (·.meaning.getRight?)
  let products := operations.any (·.components.any (·.any (·.any (1 < ·.factors.length))))
  let longestStatus := operations.foldl (max · ·.status.length) 0
  if natural_of_products : products → arctic = 0 then
    let kind : Kind := { natural, arctic, nonpositive, path, products, longestStatus, natural_of_products }
    let mut meanings : Std.HashMap (Bool × Symbol) (Meaning kind) := ∅
    for entry in entries do
      require (!meanings.contains (entry.annotated, entry.symbol)) s!"{entry.symbol.1.quote} has two entries"
      meanings := meanings.insert (entry.annotated, entry.symbol) (← entry.check kind)
    return ⟨kind, meanings⟩
  else throw "an order with a product has an arctic component"

end Surely.PathOrder
