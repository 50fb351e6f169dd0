import Surely.Witnesses.Trees
/-!
# The cases of a pattern

A pattern splits the values of its counters into boxes, and has a tree for each. If no tree has a value above the
pattern's bound, the pattern's claim has a procedure that takes a step before it calls.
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
  let root ← S.standardForm pattern.term box.sums
  let value ← S.play pattern.counters false root moves
  let bound ← pattern.boundAt box.sums pattern.counters
  require (bound.isAtLeast value) "the bound is below the value of the tree"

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

variable {S} {pattern : Pattern} {μ : Nat → Nat}

theorem checkTree_sound (valid : S.Valid) {box : Box} {moves : List Move}
    (accepted : S.checkTree pattern box moves = .ok ()) (contains : box.Contains μ) :
    S.Bounded μ false pattern.term (pattern.bound.eval μ) := fun θ values c nonneg => by
  unfold checkTree at accepted
  read_conditions at accepted
  obtain ⟨root, standard, value, played, bound, raised, enough⟩ := accepted
  obtain ⟨ν, rfl⟩ := contains.exists_counters
  rw [← inst_standardForm valid standard, ← Pattern.eval_boundAt raised]
  exact (play_sound valid played ν θ values c nonneg).weaken
    (Rat.mul_le_mul_of_nonneg_right (Bound.isAtLeast_sound ν enough) nonneg)

theorem checkCases_sound (valid : S.Valid) {index : Nat} {cases : List Case} {boxes : List Box}
    (accepted : S.checkCases pattern index cases boxes = .ok ()) :
    ∀ box ∈ boxes, box.Contains μ → S.Bounded μ false pattern.term (pattern.bound.eval μ) := by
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

/-- Each instance of an accepted pattern keeps its bound, with a step before any call. -/
theorem checkPattern_sound (valid : S.Valid) (accepted : S.checkPattern pattern = .ok ()) (μ : Nat → Nat) :
    S.Bounded μ false pattern.term (pattern.bound.eval μ) :=
  checkCases_sound valid accepted _ (.head _) fun _ _ found =>
    List.eq_of_mem_replicate (List.mem_of_getElem? found) ▸ Nat.zero_le _

/-- If all patterns are accepted, a bound that assumes their claims is true. -/
theorem Bounded.stops (valid : S.Valid) (accepted : ∀ pattern ∈ S.patterns.toList, S.checkPattern pattern = .ok ())
    {ν : Nat → Nat} {θ : Nat → Term} {t : Term} {q : Rat} (bounded : S.Bounded ν true t q) (values : S.Admits θ) :
    Stops S.rules.toList S.strategy (S.powers.inst ν θ t) q := by
  refine Returns.stops valid.stochastic ?_ (Rat.mul_one q ▸ bounded θ values 1 (by decide))
  rintro _ _ _ ⟨μ, mem, values, nonneg⟩
  exact checkPattern_sound valid (accepted _ mem) μ _ values _ nonneg

end Setting
end Surely.Witness
