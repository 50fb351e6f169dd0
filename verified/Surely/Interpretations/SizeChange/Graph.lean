import Surely.Goals.Pairs
import Surely.Goals.Pairs.Termination
import Surely.Terms.Walks
/-!
# Size-change graphs

A graph says what a sequence of pairs does to the arguments. Beside each arc that shrinks it has the same arc without
that mark. So composition is that of relations, and is associative.
-/
namespace Surely.SizeChange

/-- An argument at the end of a sequence of pairs stems from one at its start. -/
structure Arc where
  /-- The argument at the start. -/
  source : Nat
  /-- The argument at the end. -/
  target : Nat
  /-- Whether a proper subterm was taken on the way. -/
  shrinks : Bool
  deriving DecidableEq, Hashable, Ord

/-- What a sequence of pairs does to the arguments. -/
structure Graph where
  /-- The root of the first left side. -/
  source : Option (String × Nat)
  /-- The root of the last right side. -/
  target : Option (String × Nat)
  /-- The arcs, sorted, so that equal sets are equal lists. No proof relies on that. -/
  arcs : List Arc
  /-- Whether one of the pairs is to be removed. -/
  strict : Bool
  deriving DecidableEq, Hashable

/-- Sorts some arcs, and leaves out repeated ones. -/
def sortArcs (arcs : List Arc) : List Arc :=
  (arcs.mergeSort fun a b => (compare a b).isLE).foldr (fun a rest => if rest.head? = some a then rest else a :: rest) []

@[simp] theorem mem_sortArcs {arcs : List Arc} {arc : Arc} : arc ∈ sortArcs arcs ↔ arc ∈ arcs := by
  rw [sortArcs, ← List.mem_mergeSort (l := arcs) (le := fun a b => (compare a b).isLE)]
  induction arcs.mergeSort _ with
  | nil => rfl
  | cons a rest ih =>
    rw [List.foldr_cons, List.mem_cons, ← ih]
    split
    next repeated => exact ⟨.inr, fun mem => mem.elim (· ▸ List.mem_of_mem_head? repeated) id⟩
    next => exact List.mem_cons

/-- `b` is reached from `a` by steps and passages to arguments, and by at least one if the arc `shrinks`. -/
def Falls (E : Reduction) (shrinks : Bool) (a b : Term) : Prop :=
  shrinks = false ∧ a = b ∨ Relation.TransGen (fun b a => E.Descends a b) b a

variable {E : Reduction} {a b c s t u : Term}

theorem Falls.trans {first second : Bool} (left : Falls E first a b) (right : Falls E second b c) :
    Falls E (first || second) a c := by
  obtain ⟨rfl, rfl⟩ | left := left
  · exact right
  obtain ⟨-, rfl⟩ | right := right
  · exact .inr left
  · exact .inr (right.trans left)

theorem Falls.of_star (steps : Star E.Descends a b) : Falls E false a b := by
  induction steps with
  | refl => exact .inl ⟨rfl, rfl⟩
  | tail _ step ih => exact ih.trans (second := false) (.inr (.single step))

namespace Graph

/-- The graph of a pair. -/
def of (pair : Pair) (strict : Bool) : Graph where
  source := pair.lhs.root
  target := pair.rhs.root
  arcs := pair.lhs.args.zipIdx.flatMap fun (a, i) => pair.rhs.args.zipIdx.flatMap fun (b, j) =>
    if a = b then [⟨i, j, false⟩] else if a.everywhere (· != b) then [] else [⟨i, j, false⟩, ⟨i, j, true⟩]
  strict

/-- The graph of one sequence of pairs followed by another. -/
def andThen (g h : Graph) : Graph where
  source := g.source
  target := h.target
  arcs := sortArcs <| g.arcs.flatMap fun a =>
    (h.arcs.filter (·.source == a.target)).map fun b => ⟨a.source, b.target, a.shrinks || b.shrinks⟩
  strict := g.strict || h.strict

variable {g h : Graph}

theorem mem_andThen {arc : Arc} : arc ∈ (g.andThen h).arcs ↔
    ∃ a ∈ g.arcs, ∃ b ∈ h.arcs, b.source = a.target ∧ ⟨a.source, b.target, a.shrinks || b.shrinks⟩ = arc := by
  simp [andThen, and_assoc]

theorem mem_andThen_assoc {k : Graph} {arc : Arc} :
    arc ∈ ((g.andThen h).andThen k).arcs ↔ arc ∈ (g.andThen (h.andThen k)).arcs := by
  simp only [mem_andThen]
  constructor
  · rintro ⟨_, ⟨a, first, b, second, early, rfl⟩, c, third, late, rfl⟩
    exact ⟨a, first, _, ⟨b, second, c, third, late, rfl⟩, early, by simp [Bool.or_assoc]⟩
  · rintro ⟨a, first, _, ⟨b, second, c, third, late, rfl⟩, early, rfl⟩
    exact ⟨_, ⟨a, first, b, second, early, rfl⟩, c, third, late, by simp [Bool.or_assoc]⟩

/-- Each arc is right about the arguments of `s` and `t`. -/
def Describes (g : Graph) (E : Reduction) (s t : Term) : Prop :=
  ∀ arc ∈ g.arcs, ∃ a b, s.args[arc.source]? = some a ∧ t.args[arc.target]? = some b ∧ Falls E arc.shrinks a b

theorem Describes.andThen (first : g.Describes E s t) (second : h.Describes E t u) :
    (g.andThen h).Describes E s u := by
  intro arc mem
  obtain ⟨left, inFirst, right, inSecond, meet, rfl⟩ := mem_andThen.1 mem
  obtain ⟨a, b, start, middle, early⟩ := first left inFirst
  obtain ⟨b', c, middle', finish, late⟩ := second right inSecond
  obtain rfl : b = b' := by simpa [meet, middle] using middle'
  exact ⟨a, c, start, finish, early.trans late⟩

theorem Describes.steps (describes : g.Describes E s t) (steps : E.InnerSteps t u) : g.Describes E s u := by
  intro arc mem
  obtain ⟨a, b, start, middle, falls⟩ := describes arc mem
  cases t with
  | var x => simp [Term.args] at middle
  | app f ts =>
    obtain ⟨us, rfl, length, args⟩ := Reduction.innerSteps_iff.1 steps
    have finish := List.getElem?_eq_getElem (l := us) (length ▸ (List.getElem?_eq_some_iff.1 middle).1)
    exact ⟨a, _, start, finish,
      by simpa using falls.trans (.of_star (Star.mono (fun _ _ => .inl) (args _ _ _ middle finish)))⟩

theorem describes_of (E : Reduction) (use : PairUse) (strict : Bool) :
    (of use.pair strict).Describes E use.lhs use.rhs := by
  have inInstance {t a : Term} {i : Nat} (get : t.args[i]? = some a) :
      (t.subst use.σ).args[i]? = some (a.subst use.σ) := by
    cases t <;> simp_all [Term.args, Term.app_subst]
  intro arc mem
  simp only [of, List.mem_flatMap, Prod.exists, List.mem_zipIdx_iff_getElem?] at mem
  obtain ⟨a, i, left, b, j, right, mem⟩ := mem
  split at mem
  next same =>
    obtain rfl := List.mem_singleton.1 mem
    exact ⟨_, _, inInstance left, inInstance right, .inl ⟨rfl, by rw [same]⟩⟩
  next differ =>
    obtain ⟨occurs, mem⟩ := List.mem_ite_nil_left.1 mem
    obtain ⟨p, get⟩ : ∃ p, a.get? p = some b := by simpa [Term.everywhere_iff] using occurs
    have falls : Falls E true (a.subst use.σ) (b.subst use.σ) := by
      cases p with
      | nil => simp [differ] at get
      | cons k p =>
        obtain ⟨f, ts, c, rfl, arg, rest⟩ := Term.get?_cons.1 get
        refine Falls.trans (first := true) (.inr (.single ?_))
          (.of_star (Reduction.descends_of_get? (Term.get?_subst rest use.σ)))
        exact .inr ⟨f, _, Term.app_subst .., List.mem_map_of_mem (List.mem_of_getElem? arg)⟩
    obtain rfl | rfl : arc = ⟨i, j, false⟩ ∨ arc = ⟨i, j, true⟩ := by simpa using mem
    all_goals exact ⟨_, _, inInstance left, inInstance right, .inr (falls.resolve_left (by simp))⟩

/-- The graph of the members `m, …, n - 1` of a sequence, for `m < n`. -/
def between (graphs : Nat → Graph) (m : Nat) : Nat → Graph
  | 0 => graphs m
  | n + 1 => if m < n then (between graphs m n).andThen (graphs n) else graphs m

variable {graphs : Nat → Graph} {m n : Nat}

/-- Induction over the length of a stretch. -/
theorem between_induct {P : Nat → Graph → Prop} (single : P (m + 1) (graphs m))
    (longer : ∀ n g, P n g → P (n + 1) (g.andThen (graphs n))) (less : m < n) : P n (between graphs m n) := by
  induction less with
  | refl => simpa [between] using single
  | @step n less ih => simpa [between, show m < n from less] using longer _ _ ih

theorem mem_between_split {k : Nat} (early : m < k) (late : k < n) (arc : Arc) :
    arc ∈ (between graphs m n).arcs ↔ arc ∈ ((between graphs m k).andThen (between graphs k n)).arcs := by
  induction late generalizing arc with
  | refl => simp [between, early]
  | @step n late ih =>
    rw [between, between, if_pos (Nat.lt_trans early late), if_pos (show k < n from late), ← mem_andThen_assoc,
      mem_andThen, mem_andThen]
    simp only [ih]

end Graph
end Surely.SizeChange
