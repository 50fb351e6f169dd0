import Surely.Certificate.TaskRule
import Surely.Rules.Runtime.Graph
/-!
# The rule `count`

A measure bounds how often some rules are used. Each kind of measure brings its own test, and the proof that the rules
have the class that this test gives.
-/
namespace Surely
open Decode

namespace RuntimeProblem
variable {P Q : RuntimeProblem} {g : Growth} {ids : List Nat}

/-- Gives a class to live rules. It must meet the claim. -/
def record (P : RuntimeProblem) (ids : List Nat) (g : Growth) : Except String RuntimeProblem := do
  requireAll ids fun id => do
    require (P.live.any (·.1 == id)) s!"rule {id} is not live"
    require (g ≤ P.claim) s!"the class of rule {id} is above the claim"
  return ids.foldl (·.withClass · g) P

/-- Only the classes change, and they stay true. -/
theorem Accurate.record (accurate : P.Accurate) (has : HasClass P.rules P.strategy P.start (P.Numbered ids) g)
    (accepted : P.record ids g = .ok Q) : Q.Accurate ∧ ∃ classes, Q = { P with classes } := by
  unfold RuntimeProblem.record at accepted
  read_conditions at accepted
  obtain ⟨-, rfl⟩ := accepted
  induction ids generalizing P with
  | nil => exact ⟨accurate, _, rfl⟩
  | cons id ids ih =>
    exact ih (P := P.withClass id g)
      (accurate.withClass fun r live => has.mono accurate.valid fun _ same => ⟨id, .head _, same ▸ live⟩)
      (has.mono accurate.valid fun _ ⟨other, mem, live⟩ => ⟨other, .tail _ mem, live⟩)

/-- The greatest of `least` and the classes of the rules. It fails if one has none. -/
def classOf (P : RuntimeProblem) (least : Growth) : List Nat → Except String Growth
  | [] => .ok least
  | id :: ids => do
    let own ← requireSome P.classes[id]? s!"rule {id} has no class"
    return max own (← P.classOf least ids)

theorem Accurate.of_classOf (accurate : P.Accurate) {least : Growth} (accepted : P.classOf least ids = .ok g) :
    least ≤ g ∧ HasClass P.rules P.strategy P.start (P.Numbered ids) g := by
  have known : least ≤ g ∧ ∀ id ∈ ids, ∃ own, P.classes[id]? = some own ∧ own ≤ g := by
    induction ids generalizing g with
    | nil => exact ⟨Except.ok.inj accepted ▸ least.le_refl, nofun⟩
    | cons id ids ih =>
      rw [classOf] at accepted
      read_conditions at accepted
      obtain ⟨own, found, rest, accepted, rfl⟩ := accepted
      have larger {h : Growth} (le : h ≤ rest) := Growth.le_trans le (own.le_max_right rest)
      exact ⟨larger (ih accepted).1, List.forall_mem_cons.2 ⟨⟨own, found, own.le_max_left rest⟩,
        fun id mem => ((ih accepted).2 id mem).imp fun _ => And.imp_right larger⟩⟩
  refine ⟨known.1, (accurate.hasClass (entries := P.live.filter (·.1 ∈ ids)) List.filter_sublist.subset
    fun entry mem => ?_).mono accurate.valid fun r ⟨id, mem, live⟩ => ?_⟩
  · obtain ⟨own, found, le⟩ := known.2 entry.1 (by simpa using (List.mem_filter.1 mem).2)
    simpa [found] using le
  · exact List.mem_map.2 ⟨(id, r), List.mem_filter.2 ⟨live, by simpa using mem⟩, rfl⟩

end RuntimeProblem

namespace Count

/-- The fields of a step, but for its measure. -/
structure Claim where
  /-- The rules to count. -/
  rules : List Nat
  /-- For each component of a polynomial measure, the degree with which it grows in the size of a term. -/
  degrees : Option (List Nat)
  /-- Rules with a class, whose calls a bounded measure does not pay for. -/
  callers : List Nat

/-- A measure with its test. -/
structure Measure where
  /-- Tests the conditions, also those on the degrees and the callers, and gives the growth. -/
  check : RuntimeProblem → Claim → Except String Growth
  /-- The counted rules have that class together. -/
  sound : ∀ {P claim g}, P.Accurate → check P claim = .ok g →
    HasClass P.rules P.strategy P.start (P.Numbered claim.rules) g

/-- A value of the field `kind`, with the reader of the other fields of the measure. -/
abbrev Kind := String × Fields Measure

/-- The rule `count`: the rules get the class of the measure. -/
def apply (claim : Claim) (measure : Measure) (P : RuntimeProblem) : Except String (List Task) := do
  return [.runtime (← P.record claim.rules (← measure.check P claim))]

/-- `count` is sound for each measure. -/
theorem apply_sound {claim measure P left} (accurate : P.Accurate) (accepted : apply claim measure P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  unfold apply at accepted
  read_conditions at accepted
  obtain ⟨g, checked, Q, recorded, rfl⟩ := accepted
  obtain ⟨next, _, rfl⟩ := accurate.record (measure.sound accurate checked) recorded
  exact rest _ (.head _) next

/-- Reads a step whose measure is of one of the kinds. -/
def decode (kinds : List Kind) : Fields TaskStep := do
  let rules ← field "rules" (list nat)
  let degrees ← field? "degrees" (nullable (list (natOfBits 8)))
  let callers ← field? "callers" (list nat)
  let measure ← field "measure" (object do (← field "kind" (oneOf kinds)))
  return .onRuntime (apply ⟨rules, degrees.join, callers.getD []⟩ measure) apply_sound

end Count
end Surely
