import Surely.Rules.Runtime.Count
/-! The measures of `count` that add up the functions of a reduction pair over the calls. -/
namespace Surely.Count

/-- The kinds `multilinear`, `piecewise` and `finite_model`. -/
def sumKinds : List Kind := []

end Surely.Count
