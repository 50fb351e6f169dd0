import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Interpretations.Multilinear.Values
/-!
# Reading a multilinear interpretation

The decoder refuses a function that does not fit its symbol, has a negative coefficient, or is not multilinear. No
theorem depends on that, since `Interpretation.poly` leaves out what it cannot use.
-/
namespace Surely
open Decode

/-- A list of summands, each with the fields `coefficient` and `factors`. -/
def Poly.decode : Decoder Poly :=
  list <| object do return (← field "coefficient" exact, ← field "factors" (list (pair nat nat)))

namespace Interpretation

/-- The greatest dimension. -/
def maxDimension : Nat := 64

/-- Reads one function, as its symbol, whether that is annotated, and its components. -/
private def decodeFunction (dim : Nat) : Decoder ((Symbol × Bool) × List Poly) := object do
  let (f, arity) ← field "symbol" symbol
  let annotated ← field "annotated" bool
  let components ← field "components" (list Poly.decode)
  require (components.length == dim) s!"the function of {f.quote} does not have {dim} components"
  requireAll components.flatten fun (coefficient, factors) => do
    require (factors.all fun (i, c) => i < arity && c < dim) s!"the function of {f.quote} has an unknown factor"
    require (0 ≤ coefficient) s!"a coefficient of {f.quote} is negative"
    require (factors.map (·.1)).Nodup s!"the function of {f.quote} is not multilinear"
  return (((f, arity), annotated), components)

/-- Reads an interpretation. A symbol without a function has the value 0. -/
def decode : Decoder Interpretation := object do
  let dim ← field "dimension" nat
  require (1 ≤ dim && dim ≤ maxDimension) s!"the dimension is not between 1 and {maxDimension}"
  let functions ← field "functions" (list (decodeFunction dim))
  let table := Std.HashMap.ofList functions
  require (table.size == functions.length) "a symbol has two functions"
  return { dim, function := fun f n mark => table.getD ((f, n), mark) [] }

end Interpretation
end Surely
