import Surely.Goals.Pairs.Valid
import Surely.Goals.Task
import Surely.Rules.FiniteState.Depth
import Surely.Rules.Wide.PiecewiseLinear
/-!
# The rule `level`

1. The call of each pair is a whole branch.
2. `[ℓ#] ≥ [t#]` for each pair.
3. The rules meet their demands, with `sure` passed to each `t#`.
4. `[f#](x̄) ≥ xᵢ` for the root `f` of each left side.
5. `[f](x̄) > xᵢ` for each visible `f`.

By (2) and (3), the value of the left sides never rises along a chain. By (4) and (5) it bounds their depth.
-/
namespace Surely.FiniteState
open Piecewise

/-! ## The conditions -/

/-- (2) The value of the pair does not rise. -/
def neverRises (I : Piecewise) (pair : Pair) : Bool :=
  let drop : Split Affine := do
    let before ← I.symbolic true pair.lhs
    let after ← I.symbolic true pair.rhs
    pure (before - after)
  drop.all fun R form => R.implies form

/-- (4) and (5): the function of the symbol is above each argument by the margin. -/
def isAboveArguments (I : Piecewise) (annotated : Bool) (margin : Rat) (f : Symbol) : Bool :=
  (I.symbolic annotated (.app f.1 ((List.range f.2).map .var))).all fun R form =>
    (List.range f.2).all fun i => R.implies (form - Affine.shifted i margin)

/-- The rules between the pairs, as true ADPs without annotations. -/
def rewriting (P : PairProblem) : Problem := ⟨P.rules.map fun entry => ⟨entry.1, entry.2, true, []⟩, P.strategy⟩

/-- The demands if `sure` is passed to each right side. That is as if each annotated symbol needed at least `sure` in
the arguments that it regards. The result is tested, so nothing is proved about it. -/
def sureDemands (I : Piecewise) (P : PairProblem) : Demands :=
  let raised : Needs := {
    of := fun f annotated i =>
      let need := I.needs.of f annotated i
      if annotated && need != .nothing then max need .sure else need
    strongest := I.needs.strongest
    le_strongest := I.needs.le_strongest }
  let calls : List Adp := P.pairs.map fun (id, pair) => ⟨id, ⟨pair.lhs, [(1, pair.rhs)]⟩, false, [(0, [])]⟩
  Demands.least raised ⟨calls ++ (rewriting P).adps, P.strategy⟩

/-- The rule `level`. -/
def level (functions : List Piecewise.Claim) (P : ReductProblem) : Except String (List Task) := do
  let I ← Piecewise.ofClaims functions
  let D := sureDemands I P.pairs
  requireAll P.pairs.pairs fun entry => do
    require (!P.nested.contains entry.1) s!"the call of pair {entry.1} is not a whole branch"
    require (neverRises I entry.2) s!"the value of pair {entry.1} may rise"
    require (D.absorbs I.needs P.pairs.strategy true .sure entry.2.rhs) "the demands are not closed"
    require (entry.2.lhs.root.all (isAboveArguments I true 0)) s!"pair {entry.1} may be below one of its arguments"
  requireAll (rewriting P.pairs).adps fun α => do
    require (D.absorbsAdp I.needs P.pairs.strategy α) "the demands are not closed"
    require (I.meets α.rule (D.onAdp α)) s!"rule {α.id} may not meet its demand"
  requireAll P.visible fun f => require (isAboveArguments I false 1 f) s!"{f.1.quote} may not be above its arguments"
  return []

/-! ## What they mean -/

variable {I : Piecewise} {P : PairProblem} {D : Demands} {s t : Term}

theorem of_neverRises {u : PairUse} (valid : u.pair.Valid) (test : neverRises I u.pair) :
    I.value true u.rhs ≤ I.value true u.lhs := by
  obtain ⟨R, form, inside, value, implied⟩ := Split.Yields.of_all
    (Q := fun form : Affine => form.eval (I.point u.σ) = I.value true u.lhs - I.value true u.rhs)
    ((I.computes_symbolic (annotated := true) u.σ fun _ => valid.lhs).bind fun _ before =>
      (I.computes_symbolic (annotated := true) u.σ fun _ => valid.rhs).bind fun _ after =>
        .pure (by rw [Affine.eval_sub, before, after]; rfl)) test
  exact (Rat.le_iff_sub_nonneg ..).2 (value ▸ inside.of_implies implied)

theorem of_isAboveArguments {annotated : Bool} {margin : Rat} {f : String} {ts : List Term}
    (test : isAboveArguments I annotated margin (f, ts.length)) (mem : t ∈ ts) :
    margin + I.natValue t ≤ I.value annotated (.app f ts) := by
  obtain ⟨i, bound, rfl⟩ := List.getElem_of_mem mem
  have generic : (Term.app f ((List.range ts.length).map .var)).subst (Term.substOfList ts) = .app f ts := by
    rw [Term.app_subst]
    exact congrArg _ (List.ext_getElem (by simp) fun k _ lt => by simp [Term.substOfList, lt])
  obtain ⟨R, form, inside, value, implied⟩ :=
    Split.Yields.of_all (I.computes_symbolic (Term.substOfList ts) (by simp [Term.root])) test
  have above := inside.of_implies (List.all_eq_true.1 implied i (List.mem_range.2 bound))
  rw [Affine.eval_sub, Affine.eval_shifted, value, generic] at above
  exact (Rat.le_iff_sub_nonneg ..).2 (by simpa [Piecewise.point, Term.substOfList, bound] using above)

/-- By (5), the value of a term bounds its depth. -/
theorem depthIn_le_value {visible : List Symbol} (above : ∀ f ∈ visible, isAboveArguments I false 1 f) (t : Term) :
    t.depthIn visible ≤ I.natValue t := by
  induction t using Term.induct with
  | var x => simp [Term.depthIn]
  | app f ts ih =>
    by_cases mem : (f, ts.length) ∈ visible
    · refine (depthIn_le_iff mem).2 fun a arg => Nat.lt_of_le_of_lt (ih a arg) (Rat.natCast_lt_natCast.1 ?_)
      have larger := of_isAboveArguments (above _ mem) arg
      rw [← natCast_natValue] at larger
      grind only
    · simp [Term.depthIn, mem]

theorem rewriting_rules (P : PairProblem) : (rewriting P).rules = P.reduction.rules := by
  simp [rewriting, Problem.rules, PairProblem.reduction]

/-- By (3), a step below the root keeps a term covered, and does not raise its value. -/
theorem innerStep_le (valid : P.Valid) (closed : D.Closed I.needs (rewriting P))
    (meets : ∀ α ∈ (rewriting P).adps, I.meets α.rule (D.onAdp α)) (step : P.reduction.InnerStep s t)
    (cover : D.Cover I.needs (rewriting P) true .sure s) :
    D.Cover I.needs (rewriting P) true .sure t ∧ I.value true t ≤ I.value true s := by
  obtain ⟨p, r, j, σ, below, mem, branch, normal, redex, rfl⟩ := Reduction.innerStep_iff.1 step
  have validRule := valid.rules r mem
  obtain ⟨entry, listed, rfl⟩ := List.mem_map.1 mem
  let u : Use := ⟨⟨entry.1, entry.2, true, []⟩, σ⟩
  have allows : (rewriting P).Allows u := ⟨List.mem_map.2 ⟨entry, listed, rfl⟩, Strategy.argsNormal_iff.2
    fun innermost q proper r mem => normal q proper r (valid.covered innermost (rewriting_rules P ▸ mem))⟩
  refine ⟨cover.put (u := u) closed validRule allows rfl redex (absurd · below) branch, ?_⟩
  by_cases hidden : .nothing ∈ I.needs.along true s p
  · simp only [value_put_of_hidden redex hidden, Rat.le_refl]
  obtain ⟨strong, needs⟩ := cover.along_le (u := u) validRule allows rfl redex (absurd · below) hidden
  exact Demand.Allows.branch_le (strong := strong) (branch := branch) <|
    value_put (Related := fun old new => (D.onAdp u.toAdp).Allows u.rule old new) (out := u.out) redex (absurd · below)
      needs (of_meets (u := u) validRule (meets _ allows.1))
      fun _ _ _ suffices' allows => allows.map validRule suffices'

/-- Nor do the steps from one pair of a chain to the next. -/
theorem next_le {c : Nat → PairUse} (valid : P.Valid) (closed : D.Closed I.needs (rewriting P))
    (meets : ∀ α ∈ (rewriting P).adps, I.meets α.rule (D.onAdp α)) (chain : P.Chain c) (i : Nat)
    (absorbs : D.absorbs I.needs P.strategy true .sure (c i).pair.rhs) :
    I.value true (c (i + 1)).lhs ≤ I.value true (c i).rhs := by
  have cover : D.Cover I.needs (rewriting P) true .sure (c i).rhs :=
    Demands.cover_of_absorbs (P := rewriting P) absorbs fun innermost q x found p r mem =>
      (valid.pairs _ (chain.mem i)).normal (chain.normal i) found p r
        (valid.covered innermost (rewriting_rules P ▸ mem))
  refine (Star.keeps (chain.steps i) (fun s t step kept => ?_) ⟨cover, Rat.le_refl⟩
    (P := fun t => D.Cover I.needs (rewriting P) true .sure t ∧ I.value true t ≤ I.value true (c i).rhs)).2
  exact (innerStep_le valid closed meets step kept.1).imp_right (Rat.le_trans · kept.2)

/-- `level` is sound. -/
theorem level_sound {functions} {P : ReductProblem} {left : List Task} (valid : P.pairs.Valid)
    (accepted : level functions P = .ok left) : P.Holds := by
  unfold level at accepted
  read_conditions at accepted
  obtain ⟨I, -, pairs, rules, above, -⟩ := accepted
  intro c chain
  have tests (i : Nat) := pairs _ (chain.mem i)
  have bounded (i : Nat) : I.value true (c i).lhs ≤ I.value true (c 0).lhs := by
    induction i with
    | zero => exact Rat.le_refl
    | succ i ih =>
      have next := next_le valid (fun α mem => (rules α mem).1) (fun α mem => (rules α mem).2) chain i (tests i).2.2.1
      exact Rat.le_trans next (Rat.le_trans (of_neverRises (valid.pairs _ (chain.mem i)) (tests i).2.1) ih)
  obtain ⟨depth, large⟩ := exists_nat_ge (I.value true (c 0).lhs)
  refine ⟨depth, 0, fun i _ => ⟨by simpa using (tests i).1, fun a arg => ?_⟩⟩
  have root : (c i).lhs.root.all (isAboveArguments I true 0) := by
    rw [PairUse.lhs, Term.root_subst (valid.pairs _ (chain.mem i)).lhs]
    exact (tests i).2.2.2
  have small := Rat.le_trans (bounded i) large
  generalize (c i).lhs = t at arg root small
  cases t with
  | var x => cases arg
  | app f ts =>
    refine Nat.le_trans (depthIn_le_value above a) (Rat.natCast_le_natCast.1 ?_)
    simpa only [Rat.zero_add] using Rat.le_trans (of_isAboveArguments (f := f) (ts := ts) root arg) small

end Surely.FiniteState
