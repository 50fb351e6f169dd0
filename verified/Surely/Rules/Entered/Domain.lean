import Surely.Rules.Wide.PiecewiseLinear
/-!
# The conditions of `piecewise_linear`, inside an invariant

The invariant is a second interpretation `J`, with the same unannotated functions. A condition on a rule is asked only
where `J` gives the annotated left side the value 0.
-/
namespace Surely.Rules.Entered
open Piecewise

/-- The two interpretations have the same unannotated functions, so they give variables the same values. -/
theorem point_eq {I J : Piecewise} (same : J.flat = I.flat) : J.point = I.point := by
  have values (t : Term) : J.value false t = I.value false t := by
    induction t using Term.induct with
    | var x => rw [value, value]
    | app f ts ih =>
      rw [value_app, value_app, function, function, same]
      exact congrArg _ (List.map_congr_left fun t mem => by rw [natValue, natValue, ih t mem])
  funext σ x
  simp only [point, natValue, values]

variable (I J : Piecewise)

/-- Runs `m` only in the parts in which the left side of the rule meets the invariant. -/
def inDomain {α : Type} (r : Rule) (m : Split α) : Split α := do
  let form ← J.symbolic true r.lhs
  ⟨fun R => (R.part (0 - form) false).elim (some []) m.run⟩

/-- The rule meets the demand. -/
def meets (r : Rule) (d : Demand) : Bool :=
  d == .nothing || (inDomain J r (I.flatDrops r)).all fun R drops => drops.meet r R d

/-- The #-sum does not rise in expectation. -/
def sumIsWeak (α : Adp) : Bool :=
  α.marks.isEmpty || (inDomain J α.rule (I.sumDrops α)).all fun R drops => drops.meet α.rule R .expected

/-- The #-sum does not rise in expectation, and falls in some way. -/
def sumIsStrict (α : Adp) (d : Demand) : Bool := (inDomain J α.rule (I.guardedDrops α d)).all fun R (drops, guards) =>
  drops.meet α.rule R .expected && R.somePositive (drops.falls α.rule guards)

/-- The forms by whose values the #-sum of a strict ADP falls. -/
def fallForms (α : Adp) (d : Demand) : List Affine :=
  ((inDomain J α.rule (I.guardedDrops α d)).parts.getD []).flatMap fun (_, drops, guards) =>
    (drops.falls α.rule guards).map (·.2)

variable {I J} {u : Use} {d : Demand} (same : J.flat = I.flat) (valid : u.rule.Valid) (zero : J.value true u.redex = 0)
include same valid zero

theorem yields_inDomain {α : Type} {m : Split α} {Q : α → Prop} (yields : m.Yields (I.point u.σ) Q) :
    (inDomain J u.rule m).Yields (I.point u.σ) Q := by
  rw [← point_eq same] at yields ⊢
  refine Split.Yields.bind (J.computes_symbolic u.σ fun _ => valid.root) fun form value R parts inside cut => ?_
  have vanishes : form.eval (J.point u.σ) = 0 := value.trans zero
  obtain ⟨S, found, inside⟩ := inside.part (f := 0 - form) (strict := false)
    (by simp [Region.Positive, vanishes, Rat.sub_self])
  exact yields S parts inside (by simpa only [found, Option.elim_some] using cut)

theorem of_meets (tested : meets I J u.rule d) :
    d.Allows u.rule (I.value false u.redex) fun j => I.value false (u.out j) := by
  obtain none | tested := Bool.or_eq_true_iff.1 tested
  · rw [beq_iff_eq.1 none]; trivial
  · obtain ⟨R, drops, inside, are, met⟩ := (yields_inDomain same valid zero (I.yields_flatDrops u)).of_all tested
    exact are.allows valid inside met

theorem of_sumIsWeak (symbols : MarksSymbols u.toAdp) (weak : sumIsWeak I J u.toAdp) :
    u.rule.exp (u.sharpSum (I.value true)) ≤ I.value true u.redex := by
  obtain flat | tested := Bool.or_eq_true_iff.1 weak
  · exact Piecewise.of_sumIsWeak valid symbols (Bool.or_eq_true_iff.2 (.inl flat))
  · obtain ⟨R, drops, inside, are, met⟩ :=
      (yields_inDomain same valid zero (I.yields_sumDrops valid symbols)).of_all tested
    exact are.allows valid inside met

theorem of_sumIsStrict {δ : Rat} (symbols : MarksSymbols u.toAdp) (strict : sumIsStrict I J u.toAdp d)
    (gap : ∀ f ∈ fallForms I J u.toAdp d, f.HasGap δ) :
    u.rule.exp (u.sharpSum (I.value true)) ≤ I.value true u.redex ∧
      (u.rule.exp (u.sharpSum (I.value true)) + δ ≤ I.value true u.redex ∨
        ∃ j < u.rule.width, u.sharpSum (I.value true) j + δ ≤ I.value true u.redex ∧
          (d = .expected → I.value false (u.out j) ≤ I.value false u.redex)) := by
  obtain ⟨parts, cut, tested⟩ := (Option.any_eq_true ..).1 strict
  obtain ⟨part, mem, inside, drops, guards⟩ :=
    (yields_inDomain same valid zero (I.yields_guardedDrops valid symbols d)).exists_part cut
  obtain ⟨met, falls⟩ := Bool.and_eq_true_iff.1 (List.all_eq_true.1 tested part mem)
  refine ⟨drops.allows valid inside met, (drops.falls valid inside falls fun way listed => gap _ ?_).imp_right ?_⟩
  · rw [fallForms, cut]
    exact List.mem_flatMap.2 ⟨part, mem, List.mem_map_of_mem listed⟩
  · exact fun ⟨j, branch, fall, guarded⟩ =>
      ⟨j, branch, fall, fun expected => (Rat.le_iff_sub_nonneg ..).2 (guards expected j branch ▸ guarded)⟩

end Surely.Rules.Entered
