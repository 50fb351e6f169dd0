import Surely.Certificate.Decode
import Surely.Certificate.LowerBound
/-! The rule `slow_witness`. The reader and the list of rules know it only through this file. -/
namespace Surely

/-- Reads the fields of a `slow_witness`. While this is `none`, the checker lacks the rule. -/
def slowWitness? : Option (Fields LowerBound) := none

end Surely
