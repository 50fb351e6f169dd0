import Surely.SlowWitnesses.Calls
/-!
# Trees of moves

A tree is played on a stack of open branches, as that of a witness is. Each branch counts its steps, and the calls add
up their expected mass. The proof goes backwards through the moves.
-/
namespace Surely.SlowWitness
open Term
open Witness (Setting Move inPlace inPlace_eq_ok isWithinLimits)

/-- What a tree takes from its case, or from the start. -/
structure Frame where
  /-- The number of counters. -/
  counters : Nat
  /-- The first term. -/
  root : Term
  /-- The result, in standard form. -/
  result : Option Term
  /-- The steps that each branch must take. -/
  steps : Weight

/-- The variables below this one are never fresh. A result may speak of one that a step has erased. -/
def Frame.reserved (frame : Frame) : Nat := if frame.result.isSome then frame.root.varBound else 0

/-- A branch whose next move is yet to come. -/
structure Branch where
  /-- The current term. -/
  term : Term
  /-- The product of the probabilities of its steps. -/
  probability : Rat
  /-- Its steps so far, with those of its calls. -/
  taken : Weight
  /-- The branch has taken a step, or belongs to the start term. -/
  mayCall : Bool

variable (S : Setting) (patterns : Array Pattern) (frame : Frame)

/-- Plays one move on a branch. Gives the branches that it opens, and adds the expected mass of a call. -/
def playMove (mass : Weight) (branch : Branch) : Move → Except String (List Branch × Weight)
  | .rewrite position rule bindings => do
    let (r, σ) ← S.checkStep frame.counters branch.term position rule bindings
    let taken := branch.taken.add (.one frame.counters)
    let child j : Branch := ⟨r.result σ branch.term position j, branch.probability * r.prob j, taken, true⟩
    return ((List.range r.width).map child, mass)
  | .call position index counters => do
    require branch.mayCall "a call comes before any step"
    let pattern ← requireSome patterns[index]? s!"there is no pattern {index}"
    require (counters.length == pattern.counters) s!"pattern {index} has {pattern.counters} counters"
    require (counters.all (·.counters.all (· < frame.counters))) "there is no such counter"
    let sums j := counters.getD j (.counter j)
    let term ← checkCall S frame.reserved branch.term position pattern sums
    let steps ← (Weight.of pattern.steps).subst sums frame.counters
    let passed ← (Weight.of pattern.mass).subst sums frame.counters
    return ([⟨term, branch.probability, branch.taken.add steps, true⟩], mass.add (passed.scale branch.probability))
  | .evaluate position => do
    require (branch.term.get? position).isSome s!"the position {position} does not exist"
    return ([{ branch with term := Setting.forget frame.reserved branch.term position }], mass)
  | .regroup term => do
    S.checkRegroup branch.term term
    return ([{ branch with term }], mass)
  | .end => do
    require frame.result.isNone "a branch ends without the result"
    require (branch.taken.isAtLeast frame.steps) "a branch takes too few steps"
    return ([], mass)
  | .return index => do
    require (index == 0) s!"there is no result {index}"
    let result ← requireSome frame.result "there is no result"
    checkReturn S frame.root.vars result branch.term
    require (branch.taken.isAtLeast frame.steps) "a branch takes too few steps"
    return ([], mass)

/-- Plays the moves from number `index` on, and adds the expected mass of their calls. -/
def playFrom (index : Nat) (mass : Weight) : List Move → List Branch → Except String Weight
  | [], [] => .ok mass
  | [], _ :: _ => .error "the moves end, and a branch is open"
  | _ :: _, [] => .error s!"move {index}: no branch is open"
  | move :: moves, branch :: stack => do
    require (isWithinLimits branch.term) s!"move {index}: the term is too large"
    let (opened, mass) ← inPlace s!"move {index}" (playMove S patterns frame mass branch move)
    playFrom (index + 1) mass moves (opened ++ stack)

/-- Plays a tree from a term, and gives the expected mass of its calls. -/
def play (mayCall : Bool) (root : Term) (moves : List Move) : Except String Weight :=
  playFrom S patterns frame 0 [] moves [⟨root, 1, [], mayCall⟩]

/-- The branch goes on to take the steps that it still owes, with calls of the mass `h`. -/
abbrev Completes (ν : Nat → Nat) (θ : Nat → Term) (branch : Branch) (h : Rat) : Prop :=
  SlowInstances S patterns (IsResult S frame.root.vars frame.result ν θ) frame.reserved ν θ branch.mayCall branch.term
    (frame.steps.eval ν - branch.taken.eval ν) h

/-- The branches have masses whose weighted sum raises `spent` to `total`. -/
def Settles (ν : Nat → Nat) (θ : Nat → Term) (total : Rat) : List Branch → (spent : Rat) → Prop
  | [], spent => spent = total
  | branch :: stack, spent =>
    ∃ h, Completes S patterns frame ν θ branch h ∧ Settles ν θ total stack (spent + branch.probability * h)

variable {S patterns frame} {ν : Nat → Nat} {θ : Nat → Term} {stack : List Branch} {spent total : Rat}

private theorem settles_children {child : Nat → Branch} {n : Nat}
    (settles : Settles S patterns frame ν θ total ((List.range n).map child ++ stack) spent) :
    ∃ masses : Nat → Rat, (∀ j < n, Completes S patterns frame ν θ (child j) (masses j)) ∧
      Settles S patterns frame ν θ total stack (spent + sum n fun j => (child j).probability * masses j) := by
  induction n generalizing stack with
  | zero => exact ⟨fun _ => 0, nofun, by rwa [sum, Rat.add_zero]⟩
  | succ n ih =>
    rw [List.range_succ, List.map_append, List.append_assoc] at settles
    obtain ⟨masses, earlier, h, last, rest⟩ := ih settles
    refine ⟨fun j => if j = n then h else masses j, fun j lt => ?_, ?_⟩
    · by_cases isLast : j = n
      · simpa [isLast] using last
      · simpa [isLast] using earlier j (by omega)
    · rw [sum, ← Rat.add_assoc, sum_congr (g := fun j => (child j).probability * masses j)]
      · simpa using rest
      · exact fun j lt => by simp [Nat.ne_of_lt lt]

/-- A branch that has taken its steps may close with a result. -/
private theorem settles_close {branch : Branch} (enough : branch.taken.isAtLeast frame.steps)
    (isResult : ∀ θ', S.Admits θ' → AgreeBelow frame.reserved θ' θ →
      IsResult S frame.root.vars frame.result ν θ (S.powers.inst ν θ' branch.term))
    (settles : Settles S patterns frame ν θ total stack spent) :
    Settles S patterns frame ν θ total (branch :: stack) spent := by
  have := Weight.isAtLeast_sound ν enough
  exact ⟨0, fun θ' values kept => (Slow.done (isResult θ' values kept)).weaken (by grind only) Rat.le_refl,
    by rwa [Rat.mul_zero, Rat.add_zero]⟩

theorem playMove_sound (valid : S.Valid) {branch : Branch} {move : Move} {opened : List Branch} {before after : Weight}
    (accepted : playMove S patterns frame before branch move = .ok (opened, after))
    (settles : Settles S patterns frame ν θ total (opened ++ stack) (after.eval ν)) :
    Settles S patterns frame ν θ total (branch :: stack) (before.eval ν) := by
  cases move <;> rw [playMove] at accepted <;> read_conditions at accepted
  case rewrite =>
    obtain ⟨⟨r, σ⟩, step, ⟨⟩⟩ := accepted
    obtain ⟨masses, next, rest⟩ := settles_children settles
    refine ⟨r.exp masses, fun θ' values kept => ?_, by simpa only [Rule.exp, ← sum_mul, Rat.mul_assoc] using rest⟩
    obtain ⟨p, τ, legal, results⟩ := Setting.checkStep_sound valid step ν values
    refine (Slow.step (m := ⟨p, r, τ⟩) (g := frame.steps.eval ν - (branch.taken.add (.one frame.counters)).eval ν)
      legal fun j lt => results j ▸ next j lt θ' values kept).weaken ?_ Rat.le_refl
    rw [Weight.eval_add, Weight.eval_one]
    grind only
  case call =>
    obtain ⟨mayCall, pattern, found, -, -, term, called, steps, stepsAt, passed, massAt, ⟨⟩⟩ := accepted
    obtain ⟨h, next, rest⟩ := settles
    have slow := SlowInstances.call valid (Array.mem_of_getElem? found) called next
    rw [← Weight.eval_subst ν stepsAt, ← Weight.eval_subst ν massAt, Weight.eval_add] at slow
    refine ⟨passed.eval ν + h, fun θ' values kept => ?_, ?_⟩
    · rw [mayCall]
      exact (slow θ' values kept).weaken (by grind only) Rat.le_refl
    · simpa only [Weight.eval_add, Weight.eval_scale, Rat.mul_add, Rat.add_assoc, List.append_eq, List.nil_append]
        using rest
  case evaluate =>
    obtain ⟨there, ⟨⟩⟩ := accepted
    obtain ⟨u, sub⟩ := Option.isSome_iff_exists.1 there
    obtain ⟨h, next, rest⟩ := settles
    refine ⟨h, fun θ' values kept => ?_, rest⟩
    obtain ⟨C, -, whole, slow⟩ := SlowInstances.resume valid sub next values kept
    exact whole ▸ slow _
  case regroup =>
    obtain ⟨_, same, ⟨⟩⟩ := accepted
    obtain ⟨h, next, rest⟩ := settles
    exact ⟨h, fun θ' => Setting.checkRegroup_sound valid same ν θ' ▸ next θ', rest⟩
  case «end» =>
    obtain ⟨noResult, enough, ⟨⟩⟩ := accepted
    exact settles_close enough (fun _ _ _ _ found => by simp [found] at noResult) settles
  case «return» =>
    obtain ⟨-, result, found, _, returned, enough, ⟨⟩⟩ := accepted
    refine settles_close enough (fun θ' values kept => ?_) settles
    rw [found]
    exact checkReturn_sound valid returned values fun x mem =>
      kept x (by simpa [Frame.reserved, found] using lt_varBound mem)

theorem playFrom_sound (valid : S.Valid) {index : Nat} {before after : Weight} {moves : List Move}
    (accepted : playFrom S patterns frame index before moves stack = .ok after) :
    Settles S patterns frame ν θ (after.eval ν) stack (before.eval ν) := by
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
      obtain ⟨-, ⟨opened, mass⟩, first, others⟩ := accepted
      exact playMove_sound valid (inPlace_eq_ok.1 first) (ih others)

/-- Each instance of the root of a tree has a procedure with the steps of the frame, and the mass of the tree. -/
theorem play_sound (valid : S.Valid) {mayCall : Bool} {root : Term} {moves : List Move} {mass : Weight}
    (accepted : play S patterns frame mayCall root moves = .ok mass) (ν : Nat → Nat) (values : S.Admits θ) :
    Slow S.rules.toList S.strategy (Claimed S patterns) (IsResult S frame.root.vars frame.result ν θ) mayCall
      (S.powers.inst ν θ root) (frame.steps.eval ν) (mass.eval ν) := by
  obtain ⟨h, slow, total⟩ := playFrom_sound (ν := ν) (θ := θ) valid accepted
  simp only [Settles, Weight.eval] at total
  exact (slow θ values fun _ _ => rfl).weaken (by grind only [Weight.eval]) (by grind only)

end Surely.SlowWitness
