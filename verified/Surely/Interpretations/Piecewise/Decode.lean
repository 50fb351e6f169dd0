import Surely.Interpretations.Piecewise
/-! # Reading piecewise-linear functions -/
namespace Surely
open Decode

/-- A form: its constant, and then its coefficients. -/
def Affine.decode : Decoder Affine := fun json => do
  let constant :: coefficients ← list exact json | throw "a form has no constant"
  return ⟨constant, coefficients⟩

/-- A tree of less than the given depth: `{"linear": form}` or `{"if": {"test": form, "then": …, "otherwise": …}}`. -/
def DecisionTree.decode : (depth : Nat) → Decoder DecisionTree
  | 0, _ => throw "a tree is too deep"
  | _ + 1, .obj [("linear", value)] => leaf <$> Affine.decode value
  | depth + 1, .obj [("if", cases)] => object (do
      return branch (← field "test" Affine.decode) (← field "then" (decode depth)) (← field "otherwise" (decode depth)))
    cases
  | _, _ => throw "expected an object with one field, `linear` or `if`"

/-- A symbol with its function. The reader of JSON allows no tree as deep as the bound here. -/
def Piecewise.Claim.decode : Decoder Piecewise.Claim := object do
  return ⟨← field "symbol" Decode.symbol, ← field "annotated" bool, ← field "value" (DecisionTree.decode 128)⟩

end Surely
