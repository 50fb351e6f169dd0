import Surely.Estimates.Reachable
import Surely.Interpretations.SizeChange.Graph
import Surely.Interpretations.SizeChange.Ramsey
import Surely.Rules.Pairs.Argument
import Surely.Terms.Index
/-!
# Size-change termination

The principle of Lee, Jones and Ben-Amram, for the subterm order. Cut a chain before each use of a strict pair. By
Ramsey's theorem, there are infinitely many cuts such that all stretches between them have the same graph, which is
then idempotent. If it shrinks an argument, that argument does not terminate.
-/
namespace Surely.SizeChange
open Graph

/-- The graph is a cycle with a strict pair, and stays the same when it is run twice. -/
def Graph.mayRepeat (g : Graph) : Bool :=
  g.strict && g.source == g.target &&
    let twice := (g.andThen g).arcs
    twice.all g.arcs.contains && g.arcs.all twice.contains

/-- Some argument shrinks on the way round. -/
def Graph.shrinks (g : Graph) : Bool := g.arcs.any fun arc => arc.source == arc.target && arc.shrinks

/-- The most compositions that the search for all graphs makes. -/
def maxCompositions : Nat := 12500000

/-- The argument `size_change`. -/
def check (P : PairProblem) (strict : Nat → Bool) : Except String Unit := do
  require P.hasTerminatingArguments "the chains are neither minimal nor innermost"
  require (P.minimal || P.covered) "a normal form may take a step"
  require (P.pairs.all fun entry => entry.2.lhs.root.isSome && entry.2.rhs.root.isSome) "a side of a pair is a variable"
  let steps := P.pairs.map fun entry => Graph.of entry.2 (strict entry.1)
  let bySource := groupBy (·.source) steps
  let extensions (g : Graph) := (bySource.getD g.target []).map g.andThen
  let found ← requireSome (Reachable.search extensions maxCompositions ∅ steps) "there are too many size-change graphs"
  require (steps.all found.contains && found.toList.all fun g => (extensions g).all found.contains)
    "a size-change graph was missed"
  require (found.toList.all fun g => !g.mayRepeat || g.shrinks) "a cycle of pairs shrinks no argument"

variable {P : PairProblem} {strict : Nat → Bool} {c : Nat → PairUse}

/-- The graph of a stretch of a chain, from `m` to before `n`. -/
def stretch (c : Nat → PairUse) (strict : Nat → Bool) : Nat → Nat → Graph :=
  between fun i => .of (c i).pair (strict (c i).id)

theorem stretch_describes (chain : P.Chain c) {m n : Nat} (less : m < n) :
    (stretch c strict m n).Describes P.reduction (c m).lhs (c n).lhs :=
  between_induct (P := fun n g => g.Describes P.reduction (c m).lhs (c n).lhs)
    ((describes_of _ _ _).steps (chain.steps m))
    (fun n _ earlier => earlier.andThen ((describes_of _ _ _).steps (chain.steps n))) less

theorem stretch_start {m n : Nat} (less : m < n) :
    (stretch c strict m n).source = (c m).pair.lhs.root ∧ (strict (c m).id → (stretch c strict m n).strict) :=
  between_induct (P := fun _ g => g.source = (c m).pair.lhs.root ∧ (strict (c m).id → g.strict)) ⟨rfl, id⟩
    (fun _ _ earlier => ⟨earlier.1, fun first => by simp [andThen, earlier.2 first]⟩) less

/-- No graph that shrinks an argument describes all stretches between infinitely many cuts. -/
theorem not_shrinks {E : Reduction} {terms : Nat → Term} (terminate : ∀ n, E.ArgsTerminate (terms (n + 1)))
    {Cut : Nat → Prop} (often : Often Cut) {g : Graph}
    (describes : ∀ m n, Cut m → Cut n → m < n → g.Describes E (terms m) (terms n)) : ¬ g.shrinks := by
  simp only [Graph.shrinks, List.any_eq_true, Bool.and_eq_true, beq_iff_eq]
  rintro ⟨arc, mem, round, shrinks⟩
  have next {m : Nat} (cut : Cut m) : ∃ n a b, Cut n ∧ (terms m).args[arc.source]? = some a ∧
      (terms n).args[arc.source]? = some b ∧ Relation.TransGen (fun b a => E.Descends a b) b a := by
    obtain ⟨n, later, again⟩ := often (m + 1)
    obtain ⟨a, b, start, finish, falls⟩ := describes m n cut again later arc mem
    exact ⟨n, a, b, again, start, round ▸ finish, falls.resolve_left (by simp [shrinks])⟩
  have never {a : Term} (terminates : E.Terminates a) : ∀ m, Cut m → (terms m).args[arc.source]? ≠ some a := by
    replace terminates := terminates.acc_descends.transGen
    induction terminates with
    | intro a _ ih =>
      intro m cut get
      obtain ⟨n, a', b, again, start, finish, falls⟩ := next cut
      exact ih b (Option.some.inj (start.symm.trans get) ▸ falls) n again finish
  obtain ⟨_ | m, positive, cut⟩ := often 1
  · contradiction
  obtain ⟨-, a, -, -, get, -⟩ := next cut
  refine never ?_ _ cut get
  cases shape : terms (m + 1) with
  | var x => simp [shape, Term.args] at get
  | app f ts => exact terminate m f ts shape a (List.mem_of_getElem? (by simpa [shape, Term.args] using get))

/-- Size-change termination is sound for minimal and for innermost chains. -/
theorem check_sound (accepted : check P strict = .ok ()) : P.FinitelyOften strict := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨terminating, covered, roots, found, -, closed, descend⟩ := accepted
  simp only [Bool.and_eq_true, List.all_eq_true, List.forall_mem_map, Std.HashSet.mem_toList,
    Std.HashSet.contains_iff_mem, mem_getD_groupBy, Option.isSome_iff_ne_none] at roots closed descend
  intro c chain
  have meets (i : Nat) : (c i).pair.rhs.root = (c (i + 1)).pair.lhs.root := by
    rw [← Term.root_subst (roots _ (chain.mem i)).2, ← Term.root_subst (roots _ (chain.mem (i + 1))).1]
    exact (chain.steps i).root_eq.symm
  have known {m n : Nat} (less : m < n) :
      stretch c strict m n ∈ found ∧ (stretch c strict m n).target = (c n).pair.lhs.root :=
    between_induct (P := fun n g => g ∈ found ∧ g.target = (c n).pair.lhs.root) ⟨closed.1 _ (chain.mem m), meets m⟩
      (fun n g earlier => ⟨closed.2 g earlier.1 _ ⟨List.mem_map.2 ⟨_, chain.mem n, rfl⟩, earlier.2.symm⟩, meets n⟩) less
  refine not_often.1 fun often => ?_
  obtain ⟨g, mem, Cut, cuts, isStrict, same⟩ :=
    ramsey (colours := found.toList) (stretch c strict) (fun _ _ less => by simpa using (known less).1) often
  have repeats : g.mayRepeat := by
    obtain ⟨m, -, first⟩ := cuts 0
    obtain ⟨k, early, second⟩ := cuts (m + 1)
    obtain ⟨n, late, third⟩ := cuts (k + 1)
    have twice (arc : Arc) : arc ∈ (stretch c strict m n).arcs ↔
        arc ∈ ((stretch c strict m k).andThen (stretch c strict k n)).arcs := mem_between_split early late arc
    obtain ⟨source, uses⟩ := stretch_start (c := c) (strict := strict) late
    have target := (known early).2
    simp only [same m k first second early, same k n second third late, same m n first third (by omega)]
      at twice source uses target
    simp [mayRepeat, uses (isStrict k second), source, target, ← twice]
  refine not_shrinks (terms := fun i => (c i).lhs)
    (chain.argsTerminate terminating fun general => P.of_covered (by simpa [general] using covered)) cuts
    (fun m n first second less => same m n first second less ▸ stretch_describes chain less) ?_
  simpa [repeats] using descend g (by simpa using mem)

/-- The argument `size_change`, with its proof. -/
def argument : PairArgument := ⟨check, check_sound⟩

end Surely.SizeChange
