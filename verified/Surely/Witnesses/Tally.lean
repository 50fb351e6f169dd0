import Surely.Witnesses.Bound
import Surely.Witnesses.Forecasts
/-!
# Tallies

The weights of the closed branches of a tree, added up for each outcome.
-/
namespace Surely.Witness
variable (ν : Nat → Nat)

/-- Adds a weight to the bound with this number. A missing bound is 0. -/
def addAt (weight : Bound) : Nat → List Bound → List Bound
  | 0, qs => (qs.headD []).add weight :: qs.tail
  | i + 1, qs => qs.headD [] :: addAt weight i qs.tail

theorem weigh_addAt (price : Nat → Rat) (weight : Bound) (i : Nat) (qs : List Bound) :
    weigh price ((addAt weight i qs).map (·.eval ν)) = weigh price (qs.map (·.eval ν)) + weight.eval ν * price i := by
  induction i generalizing price qs with
  | zero => cases qs <;> simp [addAt, weigh, Bound.eval_add, Bound.eval] <;> grind only
  | succ i ih => cases qs <;> simp [addAt, weigh, Bound.eval, ih] <;> grind only

/-- Each bound of the first list is at least that of the second, in which a missing one is 0. -/
def areAtLeast : List Bound → List Bound → Bool
  | [], rs => rs.isEmpty
  | q :: qs, rs => q.isAtLeast (rs.headD []) && areAtLeast qs rs.tail

theorem areAtLeast_sound {price : Nat → Rat} (nonneg : ∀ i, 0 ≤ price i) {qs rs : List Bound}
    (accepted : areAtLeast qs rs) : weigh price (rs.map (·.eval ν)) ≤ weigh price (qs.map (·.eval ν)) := by
  induction qs generalizing price rs with
  | nil => simp [List.isEmpty_iff.1 accepted]
  | cons q qs ih =>
    rw [areAtLeast, Bool.and_eq_true] at accepted
    have first := Rat.mul_le_mul_of_nonneg_right (Bound.isAtLeast_sound ν accepted.1) (nonneg 0)
    have others := ih (fun i => nonneg (i + 1)) accepted.2
    cases rs <;> simp [weigh, Bound.eval] at first others ⊢ <;> grind only

/-- The weights of the closed branches of a tree. -/
structure Tally where
  /-- The weight of those that stop. -/
  stops : Bound := []
  /-- For each result, the weight of those that return it. -/
  returns : List Bound := []

namespace Tally
variable (tally : Tally) (costs : Costs)

/-- Counts a branch that stops. -/
def addStop (weight : Bound) : Tally := { tally with stops := tally.stops.add weight }

/-- Counts a branch that returns a result. -/
def addReturn (result : Nat) (weight : Bound) : Tally := { tally with returns := addAt weight result tally.returns }

/-- What the closed branches add to the expected cost. -/
def cost : Rat := costs.expected (tally.stops.eval ν) (tally.returns.map (·.eval ν))

theorem cost_empty : cost ν {} costs = 0 := by
  simp [cost, Costs.expected, weigh, Bound.eval, Rat.add_zero]

theorem cost_addStop (weight : Bound) :
    (tally.addStop weight).cost ν costs = tally.cost ν costs + weight.eval ν * costs.stop := by
  simp only [cost, addStop, Costs.expected, Bound.eval_add]
  grind only

theorem cost_addReturn (result : Nat) (weight : Bound) :
    (tally.addReturn result weight).cost ν costs = tally.cost ν costs + weight.eval ν * costs.result result := by
  simp only [cost, addReturn, Costs.expected, weigh_addAt, Rat.add_assoc]

end Tally
end Surely.Witness
