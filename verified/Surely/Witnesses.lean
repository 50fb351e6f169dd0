import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Witnesses.Witness
/-! Disproofs: the rule `witness`. -/
namespace Surely

/-- Reads the fields of a witness. -/
def Witness.decode (_ : List Rule) : Fields Witness := throw "witnesses are not read yet"

/-- Checks a witness. -/
def Witness.check (w : Witness) (R : List Rule) (strategy : Strategy) (start : StartTerms) : Except String Unit := do
  require (start == .all) "basic start terms are not checked yet"
  require (refutes R strategy w) "the witness fails"

/-- An accepted witness shows that some start term is not AST. -/
theorem Witness.check_sound {w : Witness} {R : List Rule} {strategy : Strategy} {start : StartTerms}
    (accepted : w.check R strategy start = .ok ()) : ¬ ∀ s, start.Contains R s → ASTFrom R strategy s := by
  unfold check at accepted
  read_conditions at accepted
  obtain rfl : start = .all := by simpa using accepted.1
  exact fun ast => refutes_sound accepted.2 fun s => ast s trivial

end Surely
