import Surely.Witnesses.Trees
/-!
# The cases of a pattern

A pattern splits the values of its counters into boxes, and has a tree for each. If no tree stops or returns a result
more often than the pattern's bounds allow, the pattern's claim has a procedure that takes a step before it calls.
-/
namespace Surely.Witness

/-- The values that one counter has in a box. -/
inductive Range where
  /-- One value. -/
  | exactly (value : Nat)
  /-- All values from one on. -/
  | atLeast (least : Nat)

/-- The range has the value `n`. -/
def Range.Contains : Range → Nat → Prop
  | exactly value, n => n = value
  | atLeast least, n => least ≤ n

/-- A range for each counter. -/
abbrev Box := List Range

namespace Box

/-- Each counter has a value in its range. -/
def Contains (box : Box) (μ : Nat → Nat) : Prop :=
  ∀ (j : Nat) (range : Range), box[j]? = some range → range.Contains (μ j)

/-- Counter `j` in the box: a constant, or the counter plus a constant. -/
def sums (box : Box) (j : Nat) : CounterSum :=
  match box[j]? with
  | some (.exactly value) => ⟨value, []⟩
  | some (.atLeast least) => ⟨least, [j]⟩
  | none => .counter j

/-- The sums of a box reach all its values. -/
theorem Contains.exists_counters {box : Box} {μ : Nat → Nat} (contains : box.Contains μ) :
    ∃ ν, (fun j => (box.sums j).eval ν) = μ := by
  refine ⟨fun j => μ j - (box.sums j).constant, funext fun j => ?_⟩
  match found : box[j]? with
  | none => simp [sums, found, CounterSum.eval, CounterSum.counter]
  | some (.exactly value) => simpa [sums, found, CounterSum.eval] using Eq.symm (contains j _ found)
  | some (.atLeast least) => simpa [sums, found, CounterSum.eval] using Nat.add_sub_cancel' (contains j _ found)

theorem Contains.set {box : Box} {μ : Nat → Nat} (contains : box.Contains μ) {j : Nat} {range : Range}
    (inRange : range.Contains (μ j)) : Contains (box.set j range) μ := fun i other found => by
  rw [List.getElem?_set] at found
  split at found
  · obtain rfl : range = other := by simp_all
    exact ‹j = i› ▸ inRange
  · exact contains i other found

end Box

namespace Setting
variable (S : Setting)

/-- Checks the tree of a pattern for one box. -/
def checkTree (pattern : Pattern) (box : Box) (moves : List Move) : Except String Unit := do
  let claim ← S.claimAt pattern.toClaim box.sums pattern.counters
  let tally ← S.play (.of claim pattern.counters) false claim.term moves
  require (claim.bound.isAtLeast tally.stops) "the bound is below the value of the tree"
  require (areAtLeast (claim.results.map (·.bound)) tally.returns) "the tree returns a result more often than claimed"

/-- Checks the cases from number `index` on, for a stack of boxes. -/
def checkCases (pattern : Pattern) (index : Nat) : List Case → List Box → Except String Unit
  | [], boxes => require boxes.isEmpty "the cases end, and a box is open"
  | _ :: _, [] => .error s!"case {index}: no box is open"
  | .split j :: cases, box :: boxes =>
    match box[j]? with
    | some (.atLeast least) =>
      checkCases pattern (index + 1) cases (box.set j (.exactly least) :: box.set j (.atLeast (least + 1)) :: boxes)
    | _ => .error s!"case {index}: the counter {j} cannot be split"
  | .tree moves :: cases, box :: boxes => do
    inPlace s!"case {index}" (S.checkTree pattern box moves)
    checkCases pattern (index + 1) cases boxes

/-- Checks the cases of a pattern, for all values of its counters. -/
def checkPattern (pattern : Pattern) : Except String Unit :=
  S.checkCases pattern 0 pattern.cases [List.replicate pattern.counters (.atLeast 0)]

/-- Each instance of the pattern with the counters `μ` has a procedure that takes a step before it calls, and that keeps
the pattern's bounds if all claims are true. -/
def Justified (pattern : Pattern) (μ : Nat → Nat) : Prop :=
  ∀ θ, S.Admits θ → (pattern.inst S.powers μ θ).Kept S.rules.toList S.strategy S.claims

variable {S} {pattern : Pattern} {μ : Nat → Nat}

theorem checkTree_sound (valid : S.Valid) {box : Box} {moves : List Move}
    (accepted : S.checkTree pattern box moves = .ok ()) (contains : box.Contains μ) : S.Justified pattern μ := by
  unfold checkTree at accepted
  read_conditions at accepted
  obtain ⟨claim, inBox, tally, played, stops, returns⟩ := accepted
  obtain ⟨ν, rfl⟩ := contains.exists_counters
  intro θ values costs
  rw [← inst_claimAt valid inBox]
  have bounded := (play_sound valid played ⟨ν, θ, values, costs⟩).at_root
  have covered := costs.expected_le (Bound.isAtLeast_sound ν stops) (areAtLeast_sound ν costs.result_nonneg returns)
  simpa only [Claim.inst, Run.exits, Frame.of, List.map_map, Function.comp_def] using bounded.weaken covered

theorem checkCases_sound (valid : S.Valid) {index : Nat} {cases : List Case} {boxes : List Box}
    (accepted : S.checkCases pattern index cases boxes = .ok ()) :
    ∀ box ∈ boxes, box.Contains μ → S.Justified pattern μ := by
  fun_induction checkCases S pattern index cases boxes with
  | case1 _ boxes => simp [show boxes = [] by simpa using accepted]
  | case2 | case4 => contradiction
  | case3 _ j _ box _ least found ih =>
    simp only [List.forall_mem_cons] at ih ⊢
    obtain ⟨lowest, greater, others⟩ := ih accepted
    refine ⟨fun contains => ?_, others⟩
    obtain same | above := Nat.eq_or_lt_of_le (contains j _ found)
    · exact lowest (contains.set same.symm)
    · exact greater (contains.set above)
  | case5 _ _ _ _ _ ih =>
    read_conditions at accepted
    obtain ⟨_, first, others⟩ := accepted
    exact List.forall_mem_cons.2 ⟨checkTree_sound valid (inPlace_eq_ok.1 first), ih others⟩

/-- Each instance of an accepted pattern keeps its bounds, with a step before any call. -/
theorem checkPattern_sound (valid : S.Valid) (accepted : S.checkPattern pattern = .ok ()) (μ : Nat → Nat) :
    S.Justified pattern μ :=
  checkCases_sound valid accepted _ (.head _) fun _ _ found =>
    List.eq_of_mem_replicate (List.mem_of_getElem? found) ▸ Nat.zero_le _

/-- If all patterns are accepted, the value of a tree without results bounds the probability that its root stops. -/
theorem stops_of_play (valid : S.Valid) (accepted : ∀ pattern ∈ S.patterns.toList, S.checkPattern pattern = .ok ())
    {root : Term} {moves : List Move} {tally : Tally} (played : S.play .start true root moves = .ok tally)
    (ν : Nat → Nat) {θ : Nat → Term} (values : S.Admits θ) :
    Stops S.rules.toList S.strategy (S.powers.inst ν θ root) (tally.stops.eval ν) := by
  have returns := (play_sound valid played ⟨ν, θ, values, .stopping⟩).at_root
  rw [Tally.cost, Costs.expected_stopping] at returns
  refine returns.stops valid.stochastic ?_ fun _ _ => Costs.le_of_exits_stopping
  rintro _ _ _ ⟨costs, pattern, mem, μ, θ, values, rfl⟩
  exact checkPattern_sound valid (accepted _ mem) μ θ values costs

end Setting
end Surely.Witness
