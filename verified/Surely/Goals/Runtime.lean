import Std.Data.HashMap
import Surely.Goals.Runtime.Growth
import Surely.Goals.Runtime.Uses
import Surely.Terms.Variables
/-!
# The goal about the runtime

The goal records what earlier steps have shown: which rules may fire, how often some of them do, and that no call is
copied. Goals have no invariants, so it holds if these records imply its claim. A step may assume them, and has to prove
those of the goal that it leaves.
-/
namespace Surely

/-- From the start terms, the expected number of steps with the counted rules is finite, and has this growth. -/
def HasClass (R : List Rule) (strategy : Strategy) (start : StartTerms) (counted : Rule → Prop) (g : Growth) : Prop :=
  ∃ f, g.Bounds (start.Contains R) f ∧ ∀ s, start.Contains R s → UsesAtMost R strategy counted s (f s)

namespace HasClass
variable {R : List Rule} {strategy : Strategy} {start : StartTerms} {counted others : Rule → Prop} {g h : Growth}

theorem weaken (has : HasClass R strategy start counted g) (le : g ≤ h) : HasClass R strategy start counted h :=
  have ⟨f, bounds, uses⟩ := has
  ⟨f, bounds.mono le, uses⟩

theorem mono (has : HasClass R strategy start others g) (valid : ∀ r ∈ R, r.Valid) (sub : ∀ r, counted r → others r) :
    HasClass R strategy start counted g :=
  have ⟨f, bounds, uses⟩ := has
  ⟨f, bounds, fun s mem => (uses s mem).mono valid sub⟩

theorem union (first : HasClass R strategy start counted g) (second : HasClass R strategy start others g)
    (valid : ∀ r ∈ R, r.Valid) : HasClass R strategy start (fun r => counted r ∨ others r) g :=
  have ⟨_, bounds, uses⟩ := first
  have ⟨_, bounds', uses'⟩ := second
  ⟨_, bounds.add bounds', fun s mem => (uses s mem).union (uses' s mem) valid⟩

/-- Finitely many rules have a class together if each has it. -/
theorem of_each {rules : List Rule} (valid : ∀ r ∈ R, r.Valid)
    (each : ∀ r ∈ rules, HasClass R strategy start (· = r) g) : HasClass R strategy start (· ∈ rules) g := by
  induction rules with
  | nil => exact ⟨_, .const 0, fun _ _ => .none valid (by simp)⟩
  | cons r rules ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 each
    exact (first.union (ih rest) valid).mono valid fun _ => List.mem_cons.1

theorem innermost (has : HasClass R strategy start counted g) (valid : ∀ r ∈ R, r.Valid) :
    HasClass R .innermost start counted g :=
  have ⟨f, bounds, uses⟩ := has
  ⟨f, bounds, fun s mem => (uses s mem).innermost valid (charge_nonneg _)⟩

end HasClass

/-- Each variable that a branch has more often than the left side stands for a normal form. -/
def Step.CopiesOnlyNormal (m : Step) (R : List Rule) : Prop :=
  ∀ j < m.rule.width, ∀ x, m.rule.lhs.vars.count x < (m.rule.rhs j).vars.count x → Normal R (m.σ x)

/-- A claim about the growth of the expected runtime, with what is known so far. -/
structure RuntimeProblem where
  /-- The system, with the numbers of its rules. It defines the normal forms and the basic terms. -/
  all : List (Nat × Rule)
  /-- The rules that may fire. -/
  live : List (Nat × Rule)
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- Where runs start. -/
  start : StartTerms
  /-- The growth that is to be shown. -/
  claim : Growth
  /-- For the numbers of some live rules, how often they are used. -/
  classes : Std.HashMap Nat Growth
  /-- Whether the calls are followed, that is, no step copies a term that is not normal. -/
  followed : Bool

namespace RuntimeProblem

/-- The system without its numbers. -/
abbrev rules (P : RuntimeProblem) : List Rule := P.all.map (·.2)

/-- The live rules without their numbers. -/
abbrev liveRules (P : RuntimeProblem) : List Rule := P.live.map (·.2)

/-- Some run from a start term has the term. -/
abbrev Reaches (P : RuntimeProblem) : Term → Prop := Reachable P.rules P.strategy (.terms P.start)

/-- What the goal records is true. -/
structure Accurate (P : RuntimeProblem) : Prop where
  /-- Each rule is valid. -/
  valid : ∀ r ∈ P.rules, r.Valid
  /-- The live rules are rules of the system. -/
  sub : P.live ⊆ P.all
  /-- From all terms, every rule is live. -/
  whole : P.start = .all → P.live = P.all
  /-- Only live rules fire. -/
  live : ∀ s (m : Step), P.Reaches s → m.Legal P.rules P.strategy s → m.rule ∈ P.liveRules
  /-- Each live rule whose number has a class is used only so often. -/
  classes : ∀ entry ∈ P.live, ∀ g, P.classes[entry.1]? = some g → HasClass P.rules P.strategy P.start (· = entry.2) g
  /-- If the calls are followed, a step copies only normal forms. -/
  followed : P.followed → ∀ s (m : Step), P.Reaches s → m.Legal P.rules P.strategy s → m.CopiesOnlyNormal P.rules

/-- The expected runtime grows no faster than the goal claims. -/
abbrev Claim (P : RuntimeProblem) : Prop := P.claim.IsUpperBound P.rules P.strategy (.terms P.start)

/-- The records of the goal imply its claim. -/
def Holds (P : RuntimeProblem) : Prop := P.Accurate → P.Claim

/-- The claim says something, and some live rule has no class that meets it. -/
def isOpen (P : RuntimeProblem) : Bool :=
  P.claim != .infinite && !P.live.all fun entry => P.classes[entry.1]?.any (· ≤ P.claim)

variable {P : RuntimeProblem} {g : Growth}

theorem Accurate.live_valid (accurate : P.Accurate) : ∀ r ∈ P.liveRules, r.Valid :=
  fun r mem => accurate.valid r (List.map_subset _ accurate.sub mem)

/-- Live rules whose classes are at most `g` have that class together. -/
theorem Accurate.hasClass (accurate : P.Accurate) {entries : List (Nat × Rule)} (sub : entries ⊆ P.live)
    (known : ∀ entry ∈ entries, P.classes[entry.1]?.any (· ≤ g)) :
    HasClass P.rules P.strategy P.start (· ∈ entries.map (·.2)) g := by
  refine .of_each accurate.valid (List.forall_mem_map.2 fun entry mem => ?_)
  obtain ⟨own, found, le⟩ := (Option.any_eq_true _ _).1 (known entry mem)
  exact (accurate.classes entry (sub mem) own found).weaken (of_decide_eq_true le)

/-- The runtime is at most the sum of the bounds for the live rules. -/
theorem holds_of_closed (closed : ¬ P.isOpen) : P.Holds := by
  intro accurate
  by_cases empty : P.claim = .infinite
  · rw [Claim, empty]
    trivial
  have known : P.live.all fun entry => P.classes[entry.1]?.any (· ≤ P.claim) := by
    rwa [isOpen, bne_iff_ne.2 empty, Bool.true_and, Bool.not_eq_true, Bool.not_eq_false'] at closed
  obtain ⟨f, bounds, uses⟩ := accurate.hasClass (List.Subset.refl _) (List.all_eq_true.1 known)
  exact bounds.isUpperBound (start := .terms P.start) fun s mem =>
    (uses s mem).stepsAtMost accurate.valid Reachable.isInvariant (.first mem) accurate.live

/-- The goal before any step. -/
def initial (R : List (Nat × Rule)) (strategy : Strategy) (start : StartTerms) (claim : Growth) : RuntimeProblem :=
  { all := R, live := R, strategy, start, claim, classes := ∅, followed := false }

/-- The first goal records nothing, so it gives its claim. -/
theorem isUpperBound_of_initial {R : List (Nat × Rule)} {strategy : Strategy} {start : StartTerms}
    (valid : ∀ r ∈ R.map (·.2), r.Valid) (holds : (initial R strategy start g).Holds) :
    g.IsUpperBound (R.map (·.2)) strategy (.terms start) :=
  holds {
    valid
    sub := List.Subset.refl _
    whole := fun _ => rfl
    live := fun _ _ _ legal => legal.1
    classes := fun _ _ _ found => by simp [initial] at found
    followed := nofun }

/-- Notes a class for a number. A lower one that it has already stays. -/
def withClass (P : RuntimeProblem) (id : Nat) (g : Growth) : RuntimeProblem :=
  { P with classes := if P.classes[id]?.any (· ≤ g) then P.classes else P.classes.insert id g }

theorem Accurate.withClass (accurate : P.Accurate) {id : Nat}
    (has : ∀ r, (id, r) ∈ P.live → HasClass P.rules P.strategy P.start (· = r) g) : (P.withClass id g).Accurate := by
  refine ⟨accurate.valid, accurate.sub, accurate.whole, accurate.live, fun entry mem own found => ?_, accurate.followed⟩
  dsimp only [RuntimeProblem.withClass] at found
  split at found
  · exact accurate.classes entry mem own found
  · rw [Std.HashMap.getElem?_insert] at found
    split at found
    · next same => exact Option.some.inj found ▸ has entry.2 (eq_of_beq same ▸ mem)
    · exact accurate.classes entry mem own found

end RuntimeProblem
end Surely
