import Surely.Witnesses.Returns
/-!
# Procedures with several outcomes

A *forecast* bounds the probability that a procedure returns each of some results, and that it stops with any other
term. It is read through costs: whatever each outcome costs the caller, the expected cost is at most the weighted sum.
Two results may be the same term, and each is also a term to stop with, so the procedure names its outcome by its cost.
-/
namespace Surely.Witness

/-- The sum of `price i` times entry `i` of the list. -/
def weigh (price : Nat → Rat) : List Rat → Rat
  | [] => 0
  | p :: ps => p * price 0 + weigh (fun i => price (i + 1)) ps

theorem weigh_nonneg {price : Nat → Rat} {ps : List Rat} (prices : ∀ i, 0 ≤ price i) (nonneg : ∀ p ∈ ps, 0 ≤ p) :
    0 ≤ weigh price ps := by
  induction ps generalizing price with
  | nil => exact Rat.le_refl
  | cons p ps ih =>
    obtain ⟨first, others⟩ := List.forall_mem_cons.1 nonneg
    exact Rat.add_nonneg (Rat.mul_nonneg first (prices 0)) (ih (fun _ => prices _) others)

theorem weigh_zero (ps : List Rat) : weigh (fun _ => 0) ps = 0 := by
  induction ps <;> simp [weigh, Rat.add_zero, *]

/-- What each outcome of a procedure costs its caller. -/
structure Costs where
  /-- The cost of stopping with any term. -/
  stop : Rat
  /-- The cost of returning each result. -/
  result : Nat → Rat
  /-- Stopping earns nothing. -/
  stop_nonneg : 0 ≤ stop
  /-- Returning earns nothing. -/
  result_nonneg : ∀ i, 0 ≤ result i

namespace Costs
variable (costs : Costs)

/-- The ways to return, for a procedure with these results. -/
inductive exits (results : List Term) : Exits
  /-- Stop with any term. -/
  | stop (w : Term) : exits results w costs.stop
  /-- Return a result. -/
  | result {i : Nat} {w : Term} : results[i]? = some w → exits results w (costs.result i)

/-- The expected cost, for these probabilities of stopping and of returning each result. -/
def expected (stops : Rat) (returns : List Rat) : Rat := stops * costs.stop + weigh costs.result returns

theorem expected_le {a b : Rat} {as bs : List Rat} (stops : a ≤ b)
    (returns : weigh costs.result as ≤ weigh costs.result bs) : costs.expected a as ≤ costs.expected b bs :=
  Rat.le_trans (Rat.add_le_add_right.2 (Rat.mul_le_mul_of_nonneg_right stops costs.stop_nonneg))
    (Rat.add_le_add_left.2 returns)

/-- The costs whose expectation is the probability of stopping. -/
def stopping : Costs := ⟨1, fun _ => 0, by decide, fun _ => Rat.le_refl⟩

theorem expected_stopping (stops : Rat) (returns : List Rat) : stopping.expected stops returns = stops := by
  simp [expected, stopping, weigh_zero, Rat.add_zero]

theorem le_of_exits_stopping {w : Term} {c : Rat} (exit : stopping.exits [] w c) : 1 ≤ c := by
  cases exit with
  | stop => exact Rat.le_refl
  | result found => simp at found

end Costs

/-- Bounds on the probabilities of the outcomes of a procedure. -/
structure Forecast where
  /-- The term that the procedure starts from. -/
  term : Term
  /-- The terms that it may return. -/
  results : List Term
  /-- The bound for stopping without a result. -/
  stops : Rat
  /-- The bound for each result. -/
  returns : List Rat

namespace Forecast

/-- What some forecasts claim, for all costs. -/
inductive claims (assumed : Forecast → Prop) : Claims
  /-- The claim of one forecast. -/
  | intro {f : Forecast} (costs : Costs) : assumed f →
    claims assumed f.term (costs.exits f.results) (costs.expected f.stops f.returns)

/-- For all costs, some procedure keeps the forecast if the claims are true. It takes a step before it calls. -/
def Kept (R : List Rule) (strategy : Strategy) (claims : Claims) (f : Forecast) : Prop :=
  ∀ costs : Costs, Returns R strategy claims (costs.exits f.results) false f.term (costs.expected f.stops f.returns)

end Forecast
end Surely.Witness
