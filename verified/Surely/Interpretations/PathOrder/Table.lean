import Surely.Interpretations.PathOrder.Comparison
/-!
# Comparing terms in polynomial time

The comparison of two terms needs those of their subterms, and the plain recursion would repeat them exponentially
often. So each subterm of the left term gets one row, with its outcomes against all subterms of the right term. An
outcome is computed only when it is needed.
-/
namespace Surely.PathOrder
open Element

/-- The outcomes of one term against the subterms of another, in the shape of that other term. -/
inductive Row where
  /-- The outcome against the whole term, and the rows for its arguments. -/
  | mk (outcome : Thunk Outcome) (columns : List Row)

namespace Row

instance : Inhabited Row := ⟨mk (.pure .unrelated) []⟩

/-- The outcome against the whole term. -/
def outcome : Row → Outcome | mk outcome _ => outcome.get

/-- The row for an argument. -/
def column : Row → Nat → Row | mk _ columns, j => columns.getD j default

/-- The row of `s` against `t`, given the rows of the arguments of `s` against `t`. -/
def above (K : Kind) (s : Filtered) (below : List Row) : Filtered → Row
  | .mk components head args =>
    let columns := List.ofFn fun j : Fin args.length => above K s (below.map (·.column j)) args[j]
    let outcome (_ : Unit) := byPath K
      { left := fun i => (below.getD i default).outcome
        right := fun j => (columns.getD j default).outcome
        both := fun i => ((below.getD i default).column i).outcome } s (.mk components head args)
    mk ⟨outcome⟩ columns
termination_by t => t
decreasing_by
  have := List.sizeOf_lt_of_mem (List.getElem_mem j.isLt)
  simp only [Fin.getElem_fin, Filtered.mk.sizeOf_spec]
  omega

/-- The row of `s` against `t`. -/
def of (K : Kind) (t : Filtered) : Filtered → Row
  | .mk components head args => above K (.mk components head args) (args.map (of K t)) t

variable {K : Kind} {α : Nat → Element K}

/-- Each outcome in a row of `s` is right. -/
inductive Sound (α : Nat → Element K) (s : Filtered) : Filtered → Row → Prop
  /-- The outcome against `t` is right, and so are the rows for its arguments. -/
  | mk {t : Filtered} {row : Row} (outcome : row.outcome.Sound α s t)
      (columns : ∀ j v, t.args[j]? = some v → Sound α s v (row.column j)) : Sound α s t row

theorem Sound.outcome {s t : Filtered} {row : Row} : Sound α s t row → row.outcome.Sound α s t
  | .mk outcome _ => outcome

theorem Sound.column {s t v : Filtered} {row : Row} {j : Nat} :
    Sound α s t row → t.args[j]? = some v → Sound α s v (row.column j)
  | .mk _ columns => columns j v

private theorem getD_map_column (rows : List Row) (i j : Nat) :
    (rows.map (·.column j)).getD i default = (rows.getD i default).column j := by
  simp only [List.getD_eq_getElem?_getD, List.getElem?_map]
  cases rows[i]? <;> rfl

theorem above_sound {s t : Filtered} {below : List Row}
    (rows : ∀ i u, s.args[i]? = some u → Sound α u t (below.getD i default)) : Sound α s t (above K s below t) := by
  induction t using Filtered.induct generalizing below with
  | mk components head args ih =>
    have right (j : Nat) (v : Filtered) (get : args[j]? = some v) : Sound α s v
        ((List.ofFn fun j : Fin args.length => above K s (below.map (·.column j)) args[j]).getD j default) := by
      obtain ⟨less, rfl⟩ := List.getElem?_eq_some_iff.1 get
      simpa [less] using ih _ (List.getElem_mem less) fun i u arg => getD_map_column .. ▸ (rows i u arg).column get
    rw [above]
    exact .mk (byPath_sound ⟨fun i u get => (rows i u get).outcome, fun j v get => (right j v get).outcome,
      fun i u v first second => ((rows i u first).column second).outcome⟩) right

theorem of_sound (α : Nat → Element K) (t s : Filtered) : Sound α s t (of K t s) := by
  induction s using Filtered.induct with
  | mk components head args ih =>
    rw [of]
    refine above_sound fun i u (get : args[i]? = some u) => ?_
    simpa [get] using ih u (List.mem_of_getElem? get)

end Row

/-- The most pairs of subterms in one comparison. -/
def maxTableSize : Nat := 4000000

/-- Compares two filtered terms. -/
def Kind.compare (K : Kind) (s t : Filtered) : Outcome :=
  match byValues K s t with
  | .weak => if !K.path then .weak else if s.size * t.size ≤ maxTableSize then (Row.of K t s).outcome else .unrelated
  | decided => decided

theorem Kind.compare_sound {K : Kind} {α : Nat → Element K} {s t : Filtered} {a b : Element K} (left : s.Denotes α a)
    (right : t.Denotes α b) : (K.compare s t = .weak → Ge a b) ∧ (K.compare s t = .strict → Gt a b) := by
  have value := value_le_of_byValues left right
  unfold Kind.compare
  cases values : byValues K s t with
  | unrelated => simp
  | strict => simpa using gt_of_weight (value (by simp [values])) (weight_lt_of_byValues left right values)
  | weak =>
    replace value := value (by simp [values])
    have trees := (Row.of_sound α t s).outcome a b left right
    cases path : K.path with
    | false => simpa using Ge.mk value (by simp [path])
    | true =>
      by_cases small : s.size * t.size ≤ maxTableSize
      · simp only [small, Bool.not_true, Bool.false_eq_true, if_false, if_true]
        refine ⟨fun weak => ⟨value, fun _ => ?_⟩, fun strict => ⟨value, ?_⟩⟩
        · rwa [weak] at trees
        · simpa [path, strict, Outcome.Holds] using trees
      · simp [small]

/-- The order, as the rules for classical problems use it. -/
def Order.tests (O : Order) : OrderTests where
  regards := O.regards
  compare annotated s t := do
    match O.kind.compare (← O.filter annotated s) (← O.filter annotated t) with
    | .unrelated => none
    | .weak => some false
    | .strict => some true
  removesRules := O.removesRules
  monotone := O.monotone

/-- The comparison is right about the algebra of the order. -/
theorem Order.tests_soundFor (O : Order) : O.tests.SoundFor O.algebra := by
  have compared {annotated s t strict} (result : O.tests.compare annotated s t = some strict) :
      ∃ u v, O.filter annotated s = some u ∧ O.filter annotated t = some v ∧
        O.kind.compare u v = if strict then .strict else .weak := by
    obtain ⟨u, left, result⟩ := Option.bind_eq_some_iff.1 result
    obtain ⟨v, right, result⟩ := Option.bind_eq_some_iff.1 result
    refine ⟨u, v, left, right, ?_⟩
    split at result <;> cases result <;> assumption
  refine ⟨fun result α => ?_, fun result α => ?_, exists_merge, fun removes => strictlyMonotone removes⟩
  · obtain ⟨u, v, left, right, weak⟩ := compared result
    exact (Kind.compare_sound (denotes_filter α left) (denotes_filter α right)).1 weak
  · obtain ⟨u, v, left, right, strict⟩ := compared result
    exact (Kind.compare_sound (denotes_filter α left) (denotes_filter α right)).2 strict

/-- Each order is a reduction pair, and its comparison is right. -/
theorem Order.tests_sound (O : Order) : O.tests.Sound := ⟨_, _, O.tests_soundFor⟩

end Surely.PathOrder
