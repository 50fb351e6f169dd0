import Surely.Witnesses.Moves
/-!
# Trees of moves

A tree is played on a stack of open branches, each a term with a weight. Its value is the sum of the weights of the
branches that it closes. The proof goes backwards through the moves: at each point, the open branches have bounds whose
weighted sum is what the remaining moves add to the value.
-/
namespace Surely.Witness

/-- A branch whose next move is yet to come. -/
structure Branch where
  /-- The current term. -/
  term : Term
  /-- A bound on the probability of getting here. -/
  weight : Bound
  /-- The branch has taken a step, or belongs to the start term. -/
  mayCall : Bool

namespace Setting
variable (S : Setting)

/-- Plays one move on a branch with `k` counters. Gives the branches that it opens, and the weight that it closes. -/
def playMove (k : Nat) (branch : Branch) : Move → Except String (List Branch × Bound)
  | .rewrite position rule bindings => do
    let (r, σ) ← S.checkStep k branch.term position rule bindings
    let child j : Branch := ⟨r.result σ branch.term position j, branch.weight.scale (r.prob j), true⟩
    return ((List.range r.width).map child, [])
  | .call position pattern counters => do
    require branch.mayCall "a call comes before any step"
    let u ← requireSome (branch.term.get? position) s!"the position {position} does not exist"
    let bound ← S.checkCall k u pattern counters
    require (branch.weight.length * bound.length ≤ maxSummands) s!"a bound has more than {maxSummands} summands"
    return ([⟨forget branch.term position, branch.weight.times bound, true⟩], [])
  | .evaluate position => do
    require (branch.term.get? position).isSome s!"the position {position} does not exist"
    return ([{ branch with term := forget branch.term position }], [])
  | .regroup term => do
    S.checkRegroup branch.term term
    return ([{ branch with term }], [])
  | .end => return ([], branch.weight)

/-- Plays the moves from number `index` on, and adds the weights of the branches that they close to `value`. -/
def playFrom (k : Nat) (index : Nat) (value : Bound) : List Move → List Branch → Except String Bound
  | [], [] => .ok value
  | [], _ :: _ => .error "the moves end, and a branch is open"
  | _ :: _, [] => .error s!"move {index}: no branch is open"
  | move :: moves, branch :: stack => do
    require (isWithinLimits branch.term) s!"move {index}: the term is too large"
    let (opened, closed) ← inPlace s!"move {index}" (S.playMove k branch move)
    playFrom k (index + 1) (value.add closed) moves (opened ++ stack)

/-- Plays a tree from a term with `k` counters, and gives its value. -/
def play (k : Nat) (mayCall : Bool) (root : Term) (moves : List Move) : Except String Bound :=
  S.playFrom k 0 [] moves [⟨root, .one k, mayCall⟩]

/-- The branches have bounds with this weighted sum. -/
def Settles (ν : Nat → Nat) : List Branch → Rat → Prop
  | [], total => total = 0
  | branch :: stack, total => ∃ q others, S.Bounded ν branch.mayCall branch.term q ∧ Settles ν stack others ∧
    total = branch.weight.eval ν * q + others

variable {S} {ν : Nat → Nat} {k : Nat} {stack : List Branch} {total : Rat}

private theorem settles_children {child : Nat → Branch} {n : Nat}
    (settles : S.Settles ν ((List.range n).map child ++ stack) total) :
    ∃ (bounds : Nat → Rat) (others : Rat), (∀ j < n, S.Bounded ν (child j).mayCall (child j).term (bounds j)) ∧
      S.Settles ν stack others ∧ total = sum n (fun j => (child j).weight.eval ν * bounds j) + others := by
  induction n generalizing stack with
  | zero => exact ⟨fun _ => 0, total, nofun, settles, (Rat.zero_add _).symm⟩
  | succ n ih =>
    rw [List.range_succ, List.map_append, List.append_assoc] at settles
    obtain ⟨bounds, _, earlier, ⟨q, others, last, rest, rfl⟩, rfl⟩ := ih settles
    refine ⟨fun j => if j = n then q else bounds j, others, fun j lt => ?_, rest, ?_⟩
    · by_cases isLast : j = n
      · simpa [isLast] using last
      · simpa [isLast] using earlier j (by omega)
    · rw [sum, Rat.add_assoc]
      congr 1
      · exact sum_congr fun j lt => by simp [Nat.ne_of_lt lt]
      · simp

theorem playMove_sound (valid : S.Valid) {branch : Branch} {move : Move} {opened : List Branch} {closed : Bound}
    (accepted : S.playMove k branch move = .ok (opened, closed)) (settles : S.Settles ν (opened ++ stack) total) :
    S.Settles ν (branch :: stack) (closed.eval ν + total) := by
  cases move <;> rw [playMove] at accepted <;> read_conditions at accepted
  case rewrite =>
    obtain ⟨⟨r, σ⟩, step, ⟨⟩⟩ := accepted
    obtain ⟨bounds, others, next, rest, rfl⟩ := settles_children settles
    refine ⟨_, others, bounded_rewrite valid step next, rest, ?_⟩
    simp only [Bound.eval, Rat.zero_add, Bound.eval_scale, Rule.exp, ← sum_mul, Rat.mul_comm (r.prob _) (Bound.eval ..),
      Rat.mul_assoc]
  case call =>
    obtain ⟨mayCall, u, sub, bound, called, -, ⟨⟩⟩ := accepted
    obtain ⟨q, others, next, rest, rfl⟩ := settles
    refine ⟨bound.eval ν * q, others, mayCall ▸ bounded_call valid sub called next, rest, ?_⟩
    simp only [Bound.eval, Rat.zero_add, Bound.eval_times, Rat.mul_assoc]
  case evaluate =>
    obtain ⟨there, ⟨⟩⟩ := accepted
    obtain ⟨u, sub⟩ := Option.isSome_iff_exists.1 there
    obtain ⟨q, others, next, rest, rfl⟩ := settles
    exact ⟨q, others, bounded_evaluate valid sub next, rest, Rat.zero_add _⟩
  case regroup =>
    obtain ⟨_, same, ⟨⟩⟩ := accepted
    obtain ⟨q, others, next, rest, rfl⟩ := settles
    exact ⟨q, others, bounded_regroup valid same next, rest, Rat.zero_add _⟩
  case «end» =>
    cases accepted
    exact ⟨1, total, bounded_end, settles, by rw [Rat.mul_one]⟩

theorem playFrom_sound (valid : S.Valid) {index : Nat} {value result : Bound} {moves : List Move}
    (accepted : S.playFrom k index value moves stack = .ok result) :
    S.Settles ν stack (result.eval ν - value.eval ν) := by
  induction moves generalizing index value stack with
  | nil =>
    cases stack <;> cases accepted
    exact Rat.sub_self
  | cons move moves ih =>
    cases stack with
    | nil => contradiction
    | cons branch stack =>
      rw [playFrom] at accepted
      read_conditions at accepted
      obtain ⟨-, ⟨opened, closed⟩, first, others⟩ := accepted
      have settles := playMove_sound valid (inPlace_eq_ok.1 first) (ih others)
      have same : closed.eval ν + (result.eval ν - (value.add closed).eval ν) = result.eval ν - value.eval ν := by
        rw [Bound.eval_add]
        grind only
      exact same ▸ settles

/-- The value of a tree bounds the probability that its root returns. -/
theorem play_sound (valid : S.Valid) {mayCall : Bool} {root : Term} {moves : List Move} {value : Bound}
    (accepted : S.play k mayCall root moves = .ok value) (ν : Nat → Nat) :
    S.Bounded ν mayCall root (value.eval ν) := by
  obtain ⟨q, _, bounded, rfl, total⟩ := playFrom_sound (ν := ν) valid accepted
  obtain rfl : value.eval ν = q := by
    rw [Bound.eval_one, Bound.eval] at total
    grind only
  exact bounded

end Setting
end Surely.Witness
