import Surely.Spec.Questions
/-! A witness about the runtime carries its own soundness proof, as a step does. -/
namespace Surely

/-- A rule that bounds the runtime from below, together with what a certificate claims for it. -/
structure LowerBound where
  /-- Tests the conditions for a system, and gives the growth that follows. -/
  check : List Rule → Strategy → Start → Except String Growth
  /-- The runtime grows at least so fast. -/
  sound : ∀ {R strategy start g}, check R strategy start = .ok g → g.IsLowerBound R strategy start

end Surely
