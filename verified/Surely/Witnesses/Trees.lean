import Surely.Witnesses.Bounded
import Surely.Witnesses.Tally
/-!
# Trees of moves

A tree is played on a stack of open branches, each a term with a weight. Its tally adds up the weights of the branches
that it closes. The proof goes backwards through the moves: at each point, the open branches have expected costs whose
weighted sum is what the remaining moves add to the cost of the tally.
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

/-- The branches after a call at the position: one for each result, and one for stopping unless that is ruled out. -/
def Branch.afterCall (branch : Branch) (reserved : Nat) (position : Pos) (claim : Claim) : List Branch :=
  claim.results.map (fun result => ⟨branch.term.put position result.term, branch.weight.times result.bound, true⟩) ++
    if claim.bound.isEmpty && !claim.results.isEmpty then []
    else [⟨Setting.forget reserved branch.term position, branch.weight.times claim.bound, true⟩]

namespace Setting
variable (S : Setting)

/-- Plays one move on a branch. Gives the branches that it opens, and the tally with the one that it closes. -/
def playMove (frame : Frame) (tally : Tally) (branch : Branch) : Move → Except String (List Branch × Tally)
  | .rewrite position rule bindings => do
    let (r, σ) ← S.checkStep frame.counters branch.term position rule bindings
    let child j : Branch := ⟨r.result σ branch.term position j, branch.weight.scale (r.prob j), true⟩
    return ((List.range r.width).map child, tally)
  | .call position pattern counters => do
    require branch.mayCall "a call comes before any step"
    let u ← requireSome (branch.term.get? position) s!"the position {position} does not exist"
    let claim ← S.checkCall frame.counters u pattern counters
    require ((claim.bound :: claim.results.map (·.bound)).all (branch.weight.length * ·.length ≤ maxSummands))
      s!"a bound has more than {maxSummands} summands"
    return (branch.afterCall frame.reserved position claim, tally)
  | .evaluate position => do
    require (branch.term.get? position).isSome s!"the position {position} does not exist"
    return ([{ branch with term := forget frame.reserved branch.term position }], tally)
  | .regroup term => do
    S.checkRegroup branch.term term
    return ([{ branch with term }], tally)
  | .end => return ([], tally.addStop branch.weight)
  | .return result => do
    S.checkReturn frame branch.term result
    return ([], tally.addReturn result branch.weight)

/-- Plays the moves from number `index` on, and adds the weights of the branches that they close to the tally. -/
def playFrom (frame : Frame) (index : Nat) (tally : Tally) : List Move → List Branch → Except String Tally
  | [], [] => .ok tally
  | [], _ :: _ => .error "the moves end, and a branch is open"
  | _ :: _, [] => .error s!"move {index}: no branch is open"
  | move :: moves, branch :: stack => do
    require (isWithinLimits branch.term) s!"move {index}: the term is too large"
    let (opened, tally) ← inPlace s!"move {index}" (S.playMove frame tally branch move)
    playFrom frame (index + 1) tally moves (opened ++ stack)

/-- Plays a tree from a term, and gives its tally. -/
def play (frame : Frame) (mayCall : Bool) (root : Term) (moves : List Move) : Except String Tally :=
  S.playFrom frame 0 {} moves [⟨root, .one frame.counters, mayCall⟩]

/-- The branches have expected costs whose weighted sum raises `spent` to `total`. -/
def Settles (frame : Frame) (run : S.Run) (total : Rat) : List Branch → (spent : Rat) → Prop
  | [], spent => spent = total
  | branch :: stack, spent => ∃ q, S.Bounded frame run branch.mayCall branch.term q ∧
    Settles frame run total stack (spent + branch.weight.eval run.ν * q)

variable {S} {frame : Frame} {run : S.Run} {stack : List Branch} {spent total : Rat}

private theorem settles_children {child : Nat → Branch} {n : Nat}
    (settles : S.Settles frame run total ((List.range n).map child ++ stack) spent) :
    ∃ bounds : Nat → Rat, (∀ j < n, S.Bounded frame run (child j).mayCall (child j).term (bounds j)) ∧
      S.Settles frame run total stack (spent + sum n fun j => (child j).weight.eval run.ν * bounds j) := by
  induction n generalizing stack with
  | zero => exact ⟨fun _ => 0, nofun, by rwa [sum, Rat.add_zero]⟩
  | succ n ih =>
    rw [List.range_succ, List.map_append, List.append_assoc] at settles
    obtain ⟨bounds, earlier, q, last, rest⟩ := ih settles
    refine ⟨fun j => if j = n then q else bounds j, fun j lt => ?_, ?_⟩
    · by_cases isLast : j = n
      · simpa [isLast] using last
      · simpa [isLast] using earlier j (by omega)
    · rw [sum, ← Rat.add_assoc, sum_congr (g := fun j => (child j).weight.eval run.ν * bounds j)]
      · simpa using rest
      · exact fun j lt => by simp [Nat.ne_of_lt lt]

private theorem settles_results (valid : S.Valid) {term : Result → Term} {weight : Bound} {results : List Result}
    (settles : S.Settles frame run total
      (results.map (fun result => ⟨term result, weight.times result.bound, true⟩) ++ stack) spent) :
    ∃ price : Nat → Rat, (∀ i, 0 ≤ price i) ∧
      (∀ i result, results[i]? = some result → S.Bounded frame run true (term result) (price i)) ∧
      S.Settles frame run total stack (spent + weight.eval run.ν * weigh price (results.map (·.bound.eval run.ν))) := by
  induction results generalizing spent with
  | nil => exact ⟨fun _ => 0, fun _ => Rat.le_refl, by simp, by simpa [weigh, Rat.add_zero] using settles⟩
  | cons result results ih =>
    obtain ⟨q, first, settles⟩ := settles
    obtain ⟨price, nonneg, others, rest⟩ := ih settles
    refine ⟨fun | 0 => q | i + 1 => price i, fun | 0 => first.nonneg valid | i + 1 => nonneg i, ?_, ?_⟩
    · rintro (_ | i) other found
      · exact Option.some.inj found ▸ first
      · exact others i other found
    · simpa only [List.map_cons, weigh, Bound.eval_times, Rat.mul_add, Rat.mul_assoc, Rat.add_assoc] using rest

/-- The branches after a call give each of its outcomes a cost. If there is none for stopping, the caller stops too. -/
private theorem settles_afterCall (valid : S.Valid) {branch : Branch} {position : Pos} {claim : Claim}
    (settles : S.Settles frame run total (branch.afterCall frame.reserved position claim ++ stack) spent) :
    ∃ costs : Costs, S.Bounded frame run true (forget frame.reserved branch.term position) costs.stop ∧
      (∀ i result, claim.results[i]? = some result →
        S.Bounded frame run true (branch.term.put position result.term) (costs.result i)) ∧
      S.Settles frame run total stack (spent + branch.weight.eval run.ν *
        costs.expected (claim.bound.eval run.ν) (claim.results.map (·.bound.eval run.ν))) := by
  rw [Branch.afterCall, List.append_assoc] at settles
  obtain ⟨price, nonneg, returned, rest⟩ := settles_results valid settles
  split at rest
  · next never =>
    refine ⟨⟨run.costs.stop, price, run.costs.stop_nonneg, nonneg⟩, bounded_end, returned, ?_⟩
    simpa [Costs.expected, List.isEmpty_iff.1 (Bool.and_eq_true_iff.1 never).1, Bound.eval, Rat.zero_add] using rest
  · obtain ⟨q, stopped, rest⟩ := rest
    refine ⟨⟨q, price, stopped.nonneg valid, nonneg⟩, stopped, returned, ?_⟩
    rw [Costs.expected, Rat.add_comm (_ * q)]
    simpa only [Bound.eval_times, Rat.mul_add, Rat.mul_assoc, Rat.add_assoc, List.append_eq, List.nil_append] using rest

theorem playMove_sound (valid : S.Valid) {branch : Branch} {move : Move} {opened : List Branch} {before after : Tally}
    (accepted : S.playMove frame before branch move = .ok (opened, after))
    (settles : S.Settles frame run total (opened ++ stack) (after.cost run.ν run.costs)) :
    S.Settles frame run total (branch :: stack) (before.cost run.ν run.costs) := by
  cases move <;> rw [playMove] at accepted <;> read_conditions at accepted
  case rewrite =>
    obtain ⟨⟨r, σ⟩, step, ⟨⟩⟩ := accepted
    obtain ⟨bounds, next, rest⟩ := settles_children settles
    refine ⟨_, bounded_rewrite valid step next, ?_⟩
    simpa only [Bound.eval_scale, Rule.exp, ← sum_mul, Rat.mul_comm (r.prob _) (Bound.eval ..), Rat.mul_assoc]
      using rest
  case call =>
    obtain ⟨mayCall, u, sub, claim, called, -, ⟨⟩⟩ := accepted
    obtain ⟨costs, stopped, returned, rest⟩ := settles_afterCall valid settles
    exact ⟨_, mayCall ▸ bounded_call valid costs sub called stopped returned, rest⟩
  case evaluate =>
    obtain ⟨there, ⟨⟩⟩ := accepted
    obtain ⟨u, sub⟩ := Option.isSome_iff_exists.1 there
    obtain ⟨q, next, rest⟩ := settles
    exact ⟨q, bounded_evaluate valid sub next, rest⟩
  case regroup =>
    obtain ⟨_, same, ⟨⟩⟩ := accepted
    obtain ⟨q, next, rest⟩ := settles
    exact ⟨q, bounded_regroup valid same next, rest⟩
  case «end» =>
    cases accepted
    exact ⟨_, bounded_end, Tally.cost_addStop .. ▸ settles⟩
  case «return» =>
    obtain ⟨_, isResult, ⟨⟩⟩ := accepted
    exact ⟨_, bounded_return valid isResult, Tally.cost_addReturn .. ▸ settles⟩

theorem playFrom_sound (valid : S.Valid) {index : Nat} {before after : Tally} {moves : List Move}
    (accepted : S.playFrom frame index before moves stack = .ok after) :
    S.Settles frame run (after.cost run.ν run.costs) stack (before.cost run.ν run.costs) := by
  induction moves generalizing index before stack with
  | nil =>
    cases stack <;> cases accepted
    rfl
  | cons move moves ih =>
    cases stack with
    | nil => contradiction
    | cons branch stack =>
      rw [playFrom] at accepted
      read_conditions at accepted
      obtain ⟨-, ⟨opened, tally⟩, first, others⟩ := accepted
      exact playMove_sound valid (inPlace_eq_ok.1 first) (ih others)

/-- In each run of a tree, the cost of its tally bounds the expected cost of its root. -/
theorem play_sound (valid : S.Valid) {mayCall : Bool} {root : Term} {moves : List Move} {tally : Tally}
    (accepted : S.play frame mayCall root moves = .ok tally) (run : S.Run) :
    S.Bounded frame run mayCall root (tally.cost run.ν run.costs) := by
  obtain ⟨q, bounded, total⟩ := playFrom_sound (run := run) valid accepted
  rw [Settles, Tally.cost_empty, Bound.eval_one, Rat.zero_add, Rat.one_mul] at total
  exact total ▸ bounded

end Setting
end Surely.Witness
