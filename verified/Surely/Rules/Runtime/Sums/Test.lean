import Surely.Rules.Runtime.Count
import Surely.Rules.Runtime.Sums.Bound
/-!
# What the sums over calls share

Each kind of functions tests its conditions on the ADPs `P(S)`, and says how its values grow. Here this becomes a
measure of `count`, with the conditions on the callers.
-/
namespace Surely.Sums
open Term

/-- Values for annotated terms, with their tests. -/
structure Functions where
  /-- The value of an annotated term. -/
  value : Term → Rat
  /-- The number of degrees that a step may give, if it may give any. -/
  dimension : Option Nat
  /-- Whether the values have a common bound. -/
  isBounded : Bool
  /-- If so, they have. -/
  bounded : isBounded → ∃ bound, ∀ t, value t ≤ bound
  /-- Tests (1) to (3), given the numbers of the counted rules, and whether the measure is nested. -/
  check : Problem → Std.HashSet Nat → Bool → Except String Unit
  /-- The values pay for the annotations. A nested measure without a bound bears any term. -/
  pays : ∀ {Q counted nested}, (∀ r ∈ Q.rules, r.Valid) → check Q counted nested = .ok () →
    ∃ good, Pays Q (counted.contains ·.id) value good ∧ (nested → ¬ isBounded → ∀ t, good t)
  /-- How the value of one call of a start term grows, given the degrees. -/
  growth : RuntimeProblem → Option (List Nat) → Except String Growth
  /-- It grows no faster. -/
  grows : ∀ {P degrees g}, P.Accurate → growth P degrees = .ok g →
    g.Bounds (fun s => P.start.Contains P.rules s ∧ HasDefinedRoot P.rules s) value

variable {P : RuntimeProblem} {callers counted : List Nat} {seen : Std.HashSet Nat}

private theorem rules_adps : (P.adps callers seen).rules = P.rules := by
  simp [RuntimeProblem.adps, Problem.rules]

private theorem legal_of_allows {u : Use} (allows : (P.adps callers seen).Allows u) :
    Step.Legal ⟨[], u.rule, u.σ⟩ P.rules P.strategy u.redex := by
  refine ⟨rules_adps ▸ List.mem_map_of_mem allows.1, get?_nil _, Strategy.argsNormal_iff.1 ?_⟩
  exact rules_adps (callers := callers) (seen := seen) ▸ allows.2

private theorem mem_marks {α : Adp} (mem : α ∈ (P.adps callers seen).adps) (live : α.IsLive P) {j : Nat} {q : Pos} :
    (j, q) ∈ α.marks ↔ α.id ∉ callers ∧ j < α.rule.width ∧
      ∃ t, (α.rule.rhs j).get? q = some t ∧ P.graph.leadsTo seen.contains α.rule.lhs t := by
  obtain ⟨⟨id, r⟩, -, rfl⟩ := List.mem_map.1 mem
  have listed : ∃ r, (id, r) ∈ P.live := ⟨r, live⟩
  simp [listed, CallGraph.marks, positionsWhere_eq_filter, Option.any_eq_true]
  exact fun _ _ _ found _ => mem_positions found

private theorem follows (accurate : P.Accurate) (followed : P.followed) :
    Follows P (P.adps callers seen) ((Std.HashSet.ofList counted).contains ·.id) (P.Numbered counted) := by
  refine ⟨accurate, followed, rfl, fun r mem => ?_⟩
  obtain ⟨id, live, listed⟩ : ∃ id, (id, r) ∈ P.live ∧ (P.Numbered counted r → id ∈ counted) := by
    by_cases isCounted : P.Numbered counted r
    · obtain ⟨id, listed, live⟩ := isCounted
      exact ⟨id, live, fun _ => listed⟩
    · obtain ⟨entry, live, rfl⟩ := List.mem_map.1 mem
      exact ⟨entry.1, live, (absurd · isCounted)⟩
  exact ⟨_, List.mem_map_of_mem (accurate.sub live), rfl, live, by simpa using ⟨r, live⟩, by simpa using listed⟩

/-- A term is idle if it cannot become a redex of a rule from which the graph leads to a counted one. -/
private theorem annotates (accurate : P.Accurate) (found : P.leading callers counted = .ok seen) :
    Annotates P (P.adps callers seen) ((Std.HashSet.ofList counted).contains ·.id) (P.Numbered callers)
      (¬ P.MayFire seen.contains ·) where
  sub := by rw [rules_adps]; exact List.Subset.refl _
  normal _ normal fires := fires.not_normal accurate normal
  undefined _ undefined fires := undefined (fires.hasDefinedRoot accurate)
  kept u _ _ live step idle _ branch fires :=
    idle (fires.of_put (m := ⟨[], u.rule, u.σ⟩) (legal_of_allows step.allows) (List.mem_map_of_mem live) branch
      step.below step.redex)
  quiet u allows live idle := by
    have unseen : ¬ seen.contains u.id := mt (RuntimeProblem.mayFire_redex (legal_of_allows allows) live) idle
    obtain ⟨starts, closed⟩ := RuntimeProblem.leading_closed found
    refine ⟨fun listed => unseen (starts _ (by simpa using listed)), List.eq_nil_iff_forall_not_mem.2 ?_⟩
    intro (j, q) marked
    obtain ⟨other, branch, t, call, leads⟩ := (mem_marks allows.1 live).1 marked
    exact unseen (closed _ live other j branch t (List.mem_filter.2 ⟨CallGraph.mem_subterms.2 ⟨q, call⟩, leads⟩))
  unmarked u j q f ts allows live other branch call unmarked fires := by
    have listed := fires.mem_calls (m := ⟨[], u.rule, u.σ⟩) accurate (legal_of_allows allows) branch call nofun
    exact unmarked ((mem_marks allows.1 live).2
      ⟨fun caller => other ⟨_, caller, live⟩, branch, _, call, (List.mem_filter.1 listed).2⟩)

namespace Functions
variable (F : Functions)

/-- Whether the measure has to bear any call below any other. -/
def isNested (P : RuntimeProblem) : Bool := P.start != .basic && !(P.strategy == .innermost && F.isBounded)

/-- Tests the sum over the calls, and gives the class of the counted rules. -/
def classOf (P : RuntimeProblem) (claim : Count.Claim) : Except String Growth := do
  require P.followed "the calls are not followed"
  require (claim.callers.isEmpty || P.strategy == .innermost && F.isBounded)
    "callers need innermost rewriting and a bounded measure"
  require (claim.degrees.all (some ·.length == F.dimension)) "the degrees do not fit the measure"
  let ofCallers ← P.classOf (.polynomial 0) claim.callers
  let seen ← P.leading claim.callers claim.rules
  F.check (P.adps claim.callers seen) (.ofList claim.rules) (F.isNested P)
  if F.isBounded then return max P.callsAtStart ofCallers
  else return P.callsAtStart.times (← F.growth P claim.degrees)

/-- **A sum over calls is sound.** -/
theorem classOf_sound {claim : Count.Claim} {g : Growth} (accurate : P.Accurate)
    (accepted : F.classOf P claim = .ok g) : HasClass P.rules P.strategy P.start (P.Numbered claim.rules) g := by
  unfold classOf at accepted
  read_conditions at accepted
  obtain ⟨followed, callers, -, ofCallers, known, seen, found, _, checked, accepted⟩ := accepted
  obtain ⟨good, pays, nested⟩ := F.pays (by rw [rules_adps]; exact accurate.valid) checked
  split at accepted <;> read_conditions at accepted
  · next bounded =>
    exact accepted ▸ hasClass_of_bounded (follows accurate followed) (annotates accurate found) pays (F.bounded bounded)
      (accurate.of_classOf known).2
  · next unbounded =>
    obtain ⟨own, grows, rfl⟩ := accepted
    have none : claim.callers = [] := by simpa [unbounded] using callers
    exact hasClass_of_growth (follows accurate followed) (annotates accurate found) pays
      (by simp [RuntimeProblem.Numbered, none]) (fun all => nested (by simp [isNested, all, unbounded]) unbounded)
      (F.grows accurate grows)

/-- The measure that adds up the values of the calls. -/
def measure : Count.Measure := ⟨F.classOf, F.classOf_sound⟩

end Functions

/-- Finitely many numbers have a natural number above them. -/
theorem exists_nat_above (l : List Rat) : ∃ n : Nat, ∀ a ∈ l, a ≤ n := by
  induction l with
  | nil => exact ⟨0, nofun⟩
  | cons a l ih =>
    obtain ⟨n, rest⟩ := ih
    obtain ⟨m, first⟩ := exists_nat_ge a
    exact ⟨max m n, List.forall_mem_cons.2 ⟨Rat.le_trans first (Rat.natCast_le_natCast.2 (Nat.le_max_left ..)),
      fun b mem => Rat.le_trans (rest b mem) (Rat.natCast_le_natCast.2 (Nat.le_max_right ..))⟩⟩

end Surely.Sums
