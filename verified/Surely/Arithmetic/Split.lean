import Surely.Arithmetic.Region
/-!
# Case distinctions

A `Split α` is a computation that may ask for the sign of an affine form. It cuts a region into parts, and has a result
in each. Proofs fix one point and follow it: `m.Yields x Q` says that some part contains `x` and has a result with the
property `Q`. So what is tested in all parts holds at all points.
-/
namespace Surely

/-- Cuts a region into parts, each with a result. It gives up, with `none`, if there are too many. -/
structure Split (α : Type) where
  /-- The parts of a region. -/
  run : Region → Option (List (Region × α))

namespace Split
variable {α β : Type}

/-- A measure of the time that it takes to cut the parts further. Elimination is at least quadratic. -/
def weight (parts : List (Region × α)) : Nat :=
  parts.foldl (fun total (R, _) => total + (1 + R.constraints.size) * (1 + R.constraints.size)) 0

/-- The greatest weight of the parts that a region is cut into. -/
def maxWeight : Nat := 2000000

/-- Cuts each of the parts further, and adds the new ones to `done`, which has the weight `used`. -/
def refine (next : α → Split β) (done : List (Region × β)) (used : Nat) :
    List (Region × α) → Option (List (Region × β))
  | [] => some done
  | (R, a) :: parts => do
    let new ← (next a).run R
    let used := used + weight new
    if used > maxWeight then none else refine next (new ++ done) used parts

instance : Monad Split where
  pure a := ⟨fun R => some [(R, a)]⟩
  bind m next := ⟨fun R => (m.run R).bind (refine next [] 0)⟩

/-- Whether `0 ≤ f`. A part that is surely empty is left out. -/
def isNonneg (f : Affine) : Split Bool where
  run R := some (((R.part f false).map (·, true)).toList ++ ((R.part (0 - f) true).map (·, false)).toList)

/-- The results of several computations. -/
def sequence : List (Split α) → Split (List α)
  | [] => pure []
  | m :: rest => do
    let a ← m
    let others ← sequence rest
    pure (a :: others)

/-- The sum of the forms of some items. -/
def total (form : α → Split Affine) : List α → Split Affine
  | [] => pure 0
  | a :: items => do
    let first ← form a
    let rest ← total form items
    pure (first + rest)

/-- The parts of the region of all points. -/
def parts (m : Split α) : Option (List (Region × α)) := m.run .everywhere

/-- The test succeeds in each part of the region of all points. -/
def all (m : Split α) (test : Region → α → Bool) : Bool := m.parts.any (·.all fun (R, a) => test R a)

/-- If a region contains `x`, then so does one of its parts whose result has the property `Q`. -/
def Yields (m : Split α) (x : Point) (Q : α → Prop) : Prop :=
  ∀ R parts, R.Contains x → m.run R = some parts → ∃ part ∈ parts, part.1.Contains x ∧ Q part.2

/-- The form in a part that contains `x` has the value `v` there. -/
abbrev Computes (m : Split Affine) (x : Point) (v : Rat) : Prop := m.Yields x (·.eval x = v)

variable {x : Point} {m : Split α} {Q : α → Prop}

theorem Yields.pure {a : α} (holds : Q a) : (pure a : Split α).Yields x Q := fun R _ inside result =>
  ⟨(R, a), Option.some.inj result ▸ .head _, inside, holds⟩

theorem Yields.mono {Q' : α → Prop} (yields : m.Yields x Q) (weaker : ∀ a, Q a → Q' a) : m.Yields x Q' :=
  fun R parts inside result => (yields R parts inside result).imp fun _ => And.imp_right (And.imp_right (weaker _))

theorem refine_keeps {next : α → Split β} {parts : List (Region × α)} {done result : List (Region × β)} {used : Nat}
    (refined : refine next done used parts = some result) :
    done ⊆ result ∧ ∀ part ∈ parts, ∃ new, (next part.2).run part.1 = some new ∧ new ⊆ result := by
  induction parts generalizing done used with
  | nil => simp [Option.some.inj refined]
  | cons part parts ih =>
    obtain ⟨new, first, rest⟩ := Option.bind_eq_some_iff.1 refined
    obtain ⟨kept, others⟩ := ih (Option.ite_none_left_eq_some.1 rest).2
    rw [List.append_subset] at kept
    exact ⟨kept.2, List.forall_mem_cons.2 ⟨⟨new, first, kept.1⟩, others⟩⟩

theorem Yields.bind {next : α → Split β} {Q' : β → Prop} (first : m.Yields x Q)
    (second : ∀ a, Q a → (next a).Yields x Q') : (m >>= next).Yields x Q' := fun R result inside refined => by
  obtain ⟨parts, cut, refined⟩ := Option.bind_eq_some_iff.1 refined
  obtain ⟨part, mem, inside, holds⟩ := first R parts inside cut
  obtain ⟨new, cut, kept⟩ := (refine_keeps refined).2 part mem
  exact (second _ holds _ new inside cut).imp fun _ => And.imp_left (kept ·)

theorem yields_isNonneg (f : Affine) : (isNonneg f).Yields x (· = decide (0 ≤ f.eval x)) := by
  intro R parts inside result
  obtain rfl := Option.some.inj result
  by_cases nonneg : 0 ≤ f.eval x
  · obtain ⟨S, found, inside⟩ := inside.part (strict := false) nonneg
    exact ⟨(S, true), by simp [found], inside, by simp [nonneg]⟩
  · obtain ⟨S, found, inside⟩ := inside.part (f := 0 - f) (strict := true) (by simp [Region.Positive]; grind)
    exact ⟨(S, false), by simp [found], inside, by simp [nonneg]⟩

theorem yields_sequence {ms : List (Split α)} {Q : Nat → α → Prop}
    (each : ∀ i (m : Split α), ms[i]? = some m → m.Yields x (Q i)) :
    (sequence ms).Yields x fun results => results.length = ms.length ∧ ∀ i a, results[i]? = some a → Q i a := by
  induction ms generalizing Q with
  | nil => exact .pure (by simp)
  | cons m ms ih =>
    refine (each 0 m rfl).bind fun a first => (ih fun i => each (i + 1)).bind fun others ⟨length, rest⟩ => .pure ?_
    refine ⟨by simp [length], fun i => ?_⟩
    cases i with
    | zero => simpa using first
    | succ i => exact rest i

theorem computes_total {form : α → Split Affine} {v : α → Rat} {items : List α}
    (each : ∀ a ∈ items, (form a).Computes x (v a)) : (total form items).Computes x (Surely.total v items) := by
  induction items with
  | nil => exact .pure Affine.eval_zero
  | cons a items ih =>
    rw [List.forall_mem_cons] at each
    exact each.1.bind fun _ first => (ih each.2).bind fun _ rest => .pure (by simp [Surely.total, first, rest])

/-- Some part contains the point. -/
theorem Yields.exists_part (yields : m.Yields x Q) {parts : List (Region × α)} (cut : m.parts = some parts) :
    ∃ part ∈ parts, part.1.Contains x ∧ Q part.2 :=
  yields _ parts (Region.everywhere_contains x) cut

/-- What is tested in all parts is tested in one that contains the point. -/
theorem Yields.of_all (yields : m.Yields x Q) {test : Region → α → Bool} (tested : m.all test) :
    ∃ R a, R.Contains x ∧ Q a ∧ test R a := by
  obtain ⟨parts, cut, tested⟩ := (Option.any_eq_true ..).1 tested
  obtain ⟨part, mem, inside, holds⟩ := yields.exists_part cut
  exact ⟨_, _, inside, holds, List.all_eq_true.1 tested part mem⟩

end Split
end Surely
