import Std.Data.HashSet
import Surely.Arithmetic.Drops
import Surely.Goals.Goal
import Surely.Interpretations.Demand.Closure
import Surely.Interpretations.Piecewise.Values
/-!
# The rule `piecewise_linear`

The value of an annotated term is a `Problem.Ranking` on the terms that are good for the demands. The conditions are:

1. No function has a negative value, and those of unannotated symbols are integers.
2. Each true ADP meets its demand.
3. `[ℓ#] ≥ E[V(r)]` for each ADP, where the #-sum `V(r)` adds up the values of the annotated subterms of `r`.
4. A strict ADP has `[ℓ#] > E[V(r)]`, or a branch with `[ℓ#] > V(r)`. If its demand is `expected`, that branch must also
   have `[ℓ] ≥ [r]`. The choice may depend on the values of the variables.

By (2), no inner step raises an annotated term in expectation. The falls in (4) are positive values of finitely many
affine forms, so they have a least size.
-/
namespace Surely
namespace Piecewise
variable (I : Piecewise)

/-! ## The conditions on one ADP -/

/-- `[ℓ] - [r]` for each branch `r`. -/
def flatDrops (r : Rule) : Split Drops :=
  Drops.between r (I.symbolic false r.lhs) fun j => I.symbolic false (r.rhs j)

/-- `[ℓ#] - V(r)` for each branch `r`. -/
def sumDrops (α : Adp) : Split Drops := Drops.between α.rule (I.symbolic true α.rule.lhs) fun j =>
  Split.total (fun q => ((α.rule.rhs j).get? q).elim (pure 0) (I.symbolic true)) (α.marksIn j)

/-- (2) The rule meets the demand. -/
def meets (r : Rule) (d : Demand) : Bool := d == .nothing || (I.flatDrops r).all fun R drops => drops.meet r R d

/-- (3) The #-sum does not rise in expectation. Without annotations there is nothing to compare. -/
def sumIsWeak (α : Adp) : Bool := α.marks.isEmpty || (I.sumDrops α).all fun R drops => drops.meet α.rule R .expected

/-- The drops of the #-sum, and those that guard its falls. Any demand but `expected` needs no guards, as it keeps the
terms above the redex from growing in each branch. -/
def guardedDrops (α : Adp) (d : Demand) : Split (Drops × Drops) := do
  let guards ← if d = .expected then I.flatDrops α.rule else pure ⟨[]⟩
  let drops ← I.sumDrops α
  pure (drops, guards)

/-- (3) and (4), on the cases of both. -/
def sumIsStrict (α : Adp) (d : Demand) : Bool := (I.guardedDrops α d).all fun R (drops, guards) =>
  drops.meet α.rule R .expected && R.somePositive (drops.falls α.rule guards)

/-- The forms by whose values the #-sum of a strict ADP falls. -/
def fallForms (α : Adp) (d : Demand) : List Affine :=
  ((I.guardedDrops α d).parts.getD []).flatMap fun (_, drops, guards) => (drops.falls α.rule guards).map (·.2)

variable {I} {u : Use} {d : Demand}

/-- Each annotation of the ADP stands at a symbol. -/
def MarksSymbols (α : Adp) : Prop := ∀ {j q}, (j, q) ∈ α.marks → ∃ f ts, (α.rule.rhs j).get? q = some (.app f ts)

theorem yields_flatDrops (u : Use) : (I.flatDrops u.rule).Yields (I.point u.σ)
    (·.Are u.rule (I.point u.σ) (I.value false u.redex) fun j => I.value false (u.out j)) :=
  Drops.yields_between (I.computes_symbolic u.σ nofun) fun _ _ => I.computes_symbolic u.σ nofun

theorem yields_sumDrops (valid : u.rule.Valid) (symbols : MarksSymbols u.toAdp) :
    (I.sumDrops u.toAdp).Yields (I.point u.σ)
      (·.Are u.rule (I.point u.σ) (I.value true u.redex) (u.sharpSum (I.value true))) := by
  refine Drops.yields_between (I.computes_symbolic u.σ fun _ => valid.root) fun j _ => ?_
  refine Split.computes_total fun q mem => ?_
  obtain ⟨f, ts, call⟩ := symbols (Adp.mem_marksIn.1 mem)
  simp only [Use.out, Term.get?_subst call, call, Option.elim]
  exact I.computes_symbolic u.σ (by simp [Term.root])

theorem yields_guardedDrops (valid : u.rule.Valid) (symbols : MarksSymbols u.toAdp) (d : Demand) :
    (I.guardedDrops u.toAdp d).Yields (I.point u.σ) fun (drops, guards) =>
      drops.Are u.rule (I.point u.σ) (I.value true u.redex) (u.sharpSum (I.value true)) ∧
      (d = .expected → guards.Are u.rule (I.point u.σ) (I.value false u.redex) fun j => I.value false (u.out j)) := by
  have sums := I.yields_sumDrops valid symbols
  unfold guardedDrops
  split
  · exact (I.yields_flatDrops u).bind fun _ guards => sums.bind fun _ drops => .pure ⟨drops, fun _ => guards⟩
  · next other =>
    exact (Split.Yields.pure (Q := fun _ => True) trivial).bind fun _ _ =>
      sums.bind fun _ drops => .pure ⟨drops, (absurd · other)⟩

/-- What (2) says about an instance of the ADP. -/
theorem of_meets (valid : u.rule.Valid) (meets : I.meets u.rule d) :
    d.Allows u.rule (I.value false u.redex) fun j => I.value false (u.out j) := by
  obtain none | tested := Bool.or_eq_true_iff.1 meets
  · rw [beq_iff_eq.1 none]; trivial
  · obtain ⟨R, drops, inside, are, met⟩ := (I.yields_flatDrops u).of_all tested
    exact are.allows valid inside met

/-- What (3) says about an instance of the ADP. -/
theorem of_sumIsWeak (valid : u.rule.Valid) (symbols : MarksSymbols u.toAdp) (weak : I.sumIsWeak u.toAdp) :
    u.rule.exp (u.sharpSum (I.value true)) ≤ I.value true u.redex := by
  obtain flat | tested := Bool.or_eq_true_iff.1 weak
  · have zero : u.sharpSum (I.value true) = fun _ => 0 := funext fun j => by
      simp [Use.sharpSum, Adp.marksIn, List.isEmpty_iff.1 flat, total]
    rw [zero, valid.exp_const]
    exact I.value_nonneg ..
  · obtain ⟨R, drops, inside, are, met⟩ := (I.yields_sumDrops valid symbols).of_all tested
    exact are.allows valid inside met

/-- What (3) and (4) say about an instance of a strict ADP. -/
theorem of_sumIsStrict {δ : Rat} (valid : u.rule.Valid) (symbols : MarksSymbols u.toAdp)
    (strict : I.sumIsStrict u.toAdp d) (gap : ∀ f ∈ I.fallForms u.toAdp d, f.HasGap δ) :
    u.rule.exp (u.sharpSum (I.value true)) ≤ I.value true u.redex ∧
      (u.rule.exp (u.sharpSum (I.value true)) + δ ≤ I.value true u.redex ∨
        ∃ j < u.rule.width, u.sharpSum (I.value true) j + δ ≤ I.value true u.redex ∧
          (d = .expected → I.value false (u.out j) ≤ I.value false u.redex)) := by
  obtain ⟨parts, cut, tested⟩ := (Option.any_eq_true ..).1 strict
  obtain ⟨part, mem, inside, drops, guards⟩ := (I.yields_guardedDrops valid symbols d).exists_part cut
  obtain ⟨met, falls⟩ := Bool.and_eq_true_iff.1 (List.all_eq_true.1 tested part mem)
  refine ⟨drops.allows valid inside met, (drops.falls valid inside falls fun way listed => gap _ ?_).imp_right ?_⟩
  · rw [fallForms, cut]
    exact List.mem_flatMap.2 ⟨part, mem, List.mem_map_of_mem listed⟩
  · exact fun ⟨j, branch, fall, guarded⟩ =>
      ⟨j, branch, fall, fun expected => (Rat.le_iff_sub_nonneg ..).2 (guards expected j branch ▸ guarded)⟩

/-! ## The terms above a step -/

variable {P : Problem} {D : Demands} {t : Term} {p : Pos}

/-- A term above a step meets the demand that the step meets, if that is at least each need on the way. -/
theorem allows_above (valid : u.rule.Valid) (redex : t.get? p = some u.redex) (below : p ≠ [])
    (needs : ∀ need ∈ I.needs.along true t p, need ≤ d)
    (allows : d.Allows u.rule (I.value false u.redex) fun j => I.value false (u.out j)) :
    d.Allows u.rule (I.value true t) fun j => I.value true (t.put p (u.out j)) :=
  value_put (Related := fun old new => d.Allows u.rule old new) redex (absurd · below) needs allows
    fun _ _ _ suffices' allows => allows.map valid suffices'

/-- A step that meets its demand does not raise a good term in expectation. -/
theorem inner_exp_le (valid : ∀ r ∈ P.rules, r.Valid) (step : P.Inner u t p) (good : D.Good I.needs P t)
    (met : (D.onAdp u.toAdp).Allows u.rule (I.value false u.redex) fun j => I.value false (u.out j)) :
    u.rule.exp (fun j => I.value true (t.put p (u.out j))) ≤ I.value true t := by
  have validRule : u.rule.Valid := valid _ (List.mem_map_of_mem step.allows.1)
  by_cases hidden : .nothing ∈ I.needs.along true t p
  · simp only [value_put_of_hidden step.redex hidden, validRule.exp_const, Rat.le_refl]
  obtain ⟨demanded, needs⟩ := good.inner valid step hidden
  exact (allows_above validRule step.redex step.below needs met).exp_le validRule demanded

/-- Nor does it raise the term in a branch, given `[ℓ] ≥ [r]` for that branch if its demand is `expected`. -/
theorem inner_le (valid : ∀ r ∈ P.rules, r.Valid) (step : P.Inner u t p) (good : D.Good I.needs P t)
    (met : (D.onAdp u.toAdp).Allows u.rule (I.value false u.redex) fun j => I.value false (u.out j)) {j : Nat}
    (branch : j < u.rule.width)
    (guarded : D.onAdp u.toAdp = .expected → I.value false (u.out j) ≤ I.value false u.redex) :
    I.value true (t.put p (u.out j)) ≤ I.value true t := by
  by_cases hidden : .nothing ∈ I.needs.along true t p
  · simp only [value_put_of_hidden step.redex hidden, Rat.le_refl]
  obtain ⟨demanded, needs⟩ := good.inner valid step hidden
  generalize D.onAdp u.toAdp = d at met guarded demanded needs
  by_cases expected : d = .expected
  · subst expected
    exact value_put (Related := fun old new => new j ≤ old) step.redex (absurd · step.below) needs (guarded rfl)
      fun _ _ _ suffices' le => suffices'.1.le (Rat.natCast_le_natCast.1 le)
  · have strong : .sure ≤ d := by cases d <;> first | contradiction | decide
    have validRule : u.rule.Valid := valid _ (List.mem_map_of_mem step.allows.1)
    exact (allows_above validRule step.redex step.below needs met).branch_le strong branch

/-- The conditions make the values of annotated terms a ranking. -/
theorem exists_ranking {strict : Adp → Bool} (valid : ∀ r ∈ P.rules, r.Valid) (closed : D.Closed I.needs P)
    (meets : ∀ α ∈ P.adps, I.meets α.rule (D.onAdp α))
    (sums : ∀ α ∈ P.adps, if strict α then I.sumIsStrict α (D.onAdp α) else I.sumIsWeak α) :
    ∃ δ, P.Ranking strict (I.value true) (D.Good I.needs P) δ := by
  obtain ⟨δ, pos, gap⟩ := Affine.exists_gap (P.adps.flatMap fun α => I.fallForms α (D.onAdp α))
  have validRule : ∀ {u}, P.Allows u → u.rule.Valid := fun allows => valid _ (List.mem_map.2 ⟨_, allows.1, rfl⟩)
  have met {u} (allows : P.Allows u) := of_meets (validRule allows) (meets _ allows.1)
  have ofStrict := fun {u} (allows : P.Allows u) (isStrict : strict u.toAdp) =>
    of_sumIsStrict (d := D.onAdp u.toAdp) (validRule allows) (closed.annotated_app allows.1)
      (by simpa [isStrict] using sums _ allows.1) fun f mem => gap f (List.mem_flatMap.2 ⟨_, allows.1, mem⟩)
  refine ⟨δ, {
    pos, nonneg := I.value_nonneg true, created := closed.created valid, kept := closed.kept valid
    inner := fun u t p step good => inner_exp_le valid step good (met step.allows)
    root := fun u allows _ => ?_
    falls := fun u allows _ isStrict => (ofStrict allows isStrict).2.imp_right fun ⟨j, branch, fall, guarded⟩ =>
      ⟨j, branch, fall, fun t p step good => inner_le valid step good (met allows) branch guarded⟩ }⟩
  by_cases isStrict : strict u.toAdp
  · exact (ofStrict allows isStrict).1
  · exact of_sumIsWeak (validRule allows) (closed.annotated_app allows.1) (by simpa [isStrict] using sums _ allows.1)

end Piecewise

namespace Rules

/-- The rule `piecewise_linear`: the strict ADPs lose their annotations. -/
def piecewiseLinear (functions : List Piecewise.Claim) (strict : List Nat) (P : Problem) :
    Except String (List Goal) := do
  let ids := Std.HashSet.ofList (P.adps.map (·.id))
  requireAll strict fun id => require (ids.contains id) s!"there is no ADP {id}"
  let strict := Std.HashSet.ofList strict
  let I ← Piecewise.ofClaims functions
  let D ← P.demands I.needs
  requireAll P.adps fun α => require (I.meets α.rule (D.onAdp α)) s!"ADP {α.id} may not meet its demand"
  requireAll P.adps fun α =>
    if strict.contains α.id then require (I.sumIsStrict α (D.onAdp α)) s!"the #-sum of ADP {α.id} may rise, or not fall"
    else require (I.sumIsWeak α) s!"the #-sum of ADP {α.id} may rise in expectation"
  return [.adps (P.flatten (strict.contains ·.id)).goal]

/-- `piecewise_linear` is sound, under either strategy. -/
theorem piecewiseLinear_sound {functions strict P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : piecewiseLinear functions strict P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold piecewiseLinear at accepted
  read_conditions at accepted
  obtain ⟨-, I, -, D, demands, meets, sums, rfl⟩ := accepted
  obtain ⟨δ, ranking⟩ := I.exists_ranking (strict := ((Std.HashSet.ofList strict).contains ·.id)) valid
    (Problem.demands_closed demands) meets fun α mem => by
      have tested := sums α mem
      split at tested <;> rename_i listed
      · rw [if_pos listed]; exact require_eq_ok.1 tested
      · rw [if_neg listed]; exact require_eq_ok.1 tested
  exact ranking.holds valid (rest _ (.head _))

end Rules
end Surely
