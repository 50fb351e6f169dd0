import Surely.Rules.Transformations.Uncurrying.Currying
/-!
# The uncurried system simulates the old one

If `w` terminates with the new rules, then its curried form does with the old ones, by induction on the steps from `w`.
A fusion does not change the curried form. Where no fusion is left, each old step is a new one, by an η-expansion if its
redex is the head of an application that has fused. For innermost rewriting, this is applied to an innermost redex of
`w`, whose curried form holds an old redex, and it is enough to follow the steps at that one.
-/
namespace Surely.Uncurrying
open Term Reduction Fusions

/-- What the proof needs of the old rules `R` and the new rules `R'`. -/
structure Simulates (F : Fusions) (R R' : List Rule) : Prop where
  /-- The old rules are valid. -/
  valid : ∀ r ∈ R, r.Valid
  /-- They have no fused symbol. -/
  old : RulesOver F.IsOld R
  /-- Their left sides apply no variable. -/
  heads : ∀ r ∈ R, F.appliesNoVariable r.lhs
  /-- The uncurried rules are new rules. -/
  rules : ∀ r ∈ R, ∀ j < r.width, Contracts R' (F.uncurry r.lhs) (F.uncurry (r.rhs j))
  /-- So are the fusions. -/
  fusions : ∀ {h ts v}, F.Fuses h ts v → Contracts R' (app h ts) v
  /-- A step at the head of an application can still be taken after a fusion. -/
  expansions : ∀ {h ts v a b}, F.Fuses h ts v → ts[F.head]? = some a → Contracts R' a b →
    ∃ c, Contracts R' v c ∧ F.uncurry c = F.uncurry (app h (ts.set F.head b))
  /-- Each new rule undoes currying, or its left side curries to a term with an old redex. -/
  reflects : ∀ r ∈ R', ∀ j < r.width, F.curry (r.rhs j) = F.curry r.lhs ∨ ¬ Normal R (F.curry r.lhs)

/-- A step of full rewriting, which is known to be at the root or below it. -/
private def Moves (R : List Rule) (a b : Term) : Prop := Contracts R a b ∨ (full R).InnerStep a b

private theorem Moves.step {R : List Rule} {a b : Term} (moves : Moves R a b) : (full R).Step a b :=
  moves.elim (·.step (argsNormal_nil a)) InnerStep.step

namespace Simulates
variable {F : Fusions} {R R' : List Rule} (simulates : Simulates F R R') {s t w : Term}
include simulates

/-- A step in an argument can still be taken after a fusion. -/
private theorem moves_fuse {ts : List Term} {i : Nat} {a b : Term} (get : ts[i]? = some a) (moves : Moves R' a b)
    (h : String) : ∃ c, Moves R' (F.fuse h ts) c ∧ F.uncurry c = F.uncurry (app h (ts.set i b)) := by
  obtain fuses | stays := F.fuse_cases h ts
  case inr => exact ⟨_, .inr (stays ▸ .arg get moves.step), rfl⟩
  generalize F.fuse h ts = v at fuses
  have less := (List.getElem?_eq_some_iff.1 get).1
  by_cases isHead : i = F.head
  · subst isHead
    obtain contracts | inner := moves
    · exact (simulates.expansions fuses get contracts).imp fun _ => And.imp_left .inl
    obtain ⟨root, head, fused⟩ := fuses
    obtain rfl := Option.some.inj (get.symm.trans head)
    cases inner with
    | @arg _ _ k x y arg step =>
      refine ⟨_, ?_, (Fuses.intro (by simpa using root) (List.getElem?_set_self less)
        (by simpa using fused)).uncurry_eq⟩
      have within := (List.getElem?_eq_some_iff.1 arg).1
      rw [List.eraseIdx_set_eq, ← List.set_append_left _ _ within]
      exact .inr (.arg ((List.getElem?_append_left within).trans arg) step)
  cases fuses with
  | @intro f xs g root head fused =>
    refine ⟨_, ?_, (Fuses.intro (by simpa using root) ((List.getElem?_set_ne isHead).trans head) fused).uncurry_eq⟩
    obtain ⟨k, arg, same⟩ : ∃ k, (ts.eraseIdx F.head)[k]? = some a ∧
        (ts.set i b).eraseIdx F.head = (ts.eraseIdx F.head).set k b := by
      obtain before | after := Nat.lt_or_gt_of_ne isHead
      · exact ⟨i, by rwa [List.getElem?_eraseIdx_of_lt before], List.eraseIdx_set_gt before⟩
      · exact ⟨i - 1, by rwa [List.getElem?_eraseIdx_of_ge (by omega), Nat.sub_add_cancel (by omega)],
          List.eraseIdx_set_lt after⟩
    have step := InnerStep.arg (f := g.1) (ts := xs ++ ts.eraseIdx F.head) (i := xs.length + k)
      (by simpa [List.getElem?_append_right] using arg) moves.step
    exact .inr (by simpa [same] using step)

/-- Each old step is a new step from the uncurried term, up to fusions in the result. -/
private theorem moves_uncurry (step : (full R).Step s t) :
    ∃ c, Moves R' (F.uncurry s) c ∧ F.uncurry c = F.uncurry t := by
  induction step with
  | @root r j σ mem branch _ =>
    rw [uncurry_subst (simulates.heads r mem)]
    exact ⟨_, .inl ((simulates.rules r mem j branch).subst _), by rw [uncurry_subst_uncurry, uncurry_subst_values]⟩
  | @arg h ts i a b get _ ih =>
    obtain ⟨c, moves, same⟩ := ih
    obtain ⟨d, moves, result⟩ := simulates.moves_fuse (ts := ts.map F.uncurry) (i := i) (by simp [get]) moves h
    exact ⟨d, by rwa [uncurry], result.trans (uncurry_congr (by simp [same, Function.comp_def]))⟩

/-- A term is uncurried, or has a new step that keeps its curried form. -/
theorem uncurried_or_fuses (w : Term) : F.uncurry w = w ∨ ∃ w', (full R').Step w w' ∧ F.curry w' = F.curry w := by
  induction w using Term.induct with
  | var x => exact .inl (by rw [uncurry])
  | app h ts ih =>
    by_cases args : ∀ t ∈ ts, F.uncurry t = t
    · rw [uncurry, List.map_congr_left args, List.map_id']
      exact (F.fuse_cases h ts).symm.imp_right fun fuses =>
        ⟨_, (simulates.fusions fuses).step (argsNormal_nil _), fuses.curry_eq⟩
    obtain ⟨t, mem, changes⟩ : ∃ t ∈ ts, F.uncurry t ≠ t := by simpa using args
    obtain ⟨t', step, same⟩ := (ih t mem).resolve_left changes
    obtain ⟨i, less, rfl⟩ := List.getElem_of_mem mem
    refine .inr ⟨_, .arg (List.getElem?_eq_getElem less) step, ?_⟩
    rw [curry, curry, List.length_set, List.map_set, same, ← List.map_set, List.set_getElem_self]

/-- Each old step from the curried form of an uncurried term is the curried form of a new step. -/
theorem lift (uncurried : F.uncurry w = w) (step : (full R).Step (F.curry w) t) :
    ∃ w', (full R').Step w w' ∧ F.curry w' = t := by
  obtain ⟨w', moves, same⟩ := simulates.moves_uncurry step
  rw [uncurry_curry, uncurried] at moves
  refine ⟨w', moves.step, ?_⟩
  rw [← curry_uncurry, same, curry_uncurry, curry_of_old ((curry_isOld w).step simulates.valid simulates.old step)]

/-- Uncurrying is sound for full rewriting. -/
theorem terminates_full (terminates : (full R').Terminates w) : (full R).Terminates (F.curry w) := by
  induction terminates with
  | intro w _ ih =>
    obtain uncurried | ⟨w', step, same⟩ := simulates.uncurried_or_fuses w
    · exact ⟨_, fun t step => (simulates.lift uncurried step).elim fun w' ⟨step, same⟩ => same ▸ ih w' step⟩
    · exact same ▸ ih w' step

/-- Uncurrying is sound for innermost rewriting. -/
theorem terminates_innermost (valid : ∀ r ∈ R', r.Valid) (terminates : (innermost R').Terminates w) :
    (innermost R).Terminates (F.curry w) := by
  induction terminates with
  | intro w _ ih =>
    by_cases normal : Normal R' w
    · have uncurried := (simulates.uncurried_or_fuses w).resolve_right fun ⟨_, step, _⟩ =>
        not_normal_of_step step normal
      refine ⟨_, fun t step => ?_⟩
      obtain ⟨_, step, -⟩ := simulates.lift uncurried <|
        Step.mono (E := innermost R) (E' := full R) (List.Subset.refl _) (List.nil_subset _) step
      exact absurd normal (not_normal_of_step step)
    obtain ⟨p, v, v', get, args, contracts⟩ := exists_redex valid normal
    obtain ⟨K, context, commutes⟩ := F.exists_context get
    have after {v' : Term} (step : (full R').Step v v') : (innermost R).Terminates (K (F.curry v')) :=
      commutes v' ▸ ih _ (((contracts_of_step args step).step args).put get)
    rw [← put_get? get, commutes]
    obtain uncurried | ⟨_, step, same⟩ := simulates.uncurried_or_fuses v
    case inr => exact same ▸ after step
    obtain same | reducible : F.curry v' = F.curry v ∨ ¬ Normal R (F.curry v) := by
      obtain ⟨r, mem, j, branch, σ, rfl, rfl⟩ := contracts
      rw [curry_subst, curry_subst]
      exact (simulates.reflects r mem j branch).imp (congrArg _) (mt Normal.of_subst)
    · exact same ▸ after (contracts.step (argsNormal_nil v))
    -- Follow the steps at an innermost redex of the curried form of `v`.
    obtain ⟨q, a, b, inside, normalArgs, redex⟩ := exists_redex simulates.valid reducible
    obtain ⟨position, hole⟩ := context.comp (.of_get? inside)
    rw [← put_get? inside]
    refine terminates_of_redex (hole a a).1 normalArgs redex fun c contracts => ?_
    obtain ⟨_, step, result⟩ := simulates.lift uncurried ((contracts.step (argsNormal_nil a)).put inside)
    simpa only [(hole a c).2, result] using after step

/-- If all terms terminate with the new rules, they do with the old ones. -/
theorem terminates {strategy : Strategy} {known : List Symbol} (valid : ∀ r ∈ R', r.Valid)
    (symbols : RulesOver (· ∈ known) R) (old : ∀ f ∈ known, F.IsOld f)
    (new : ∀ w, Terminates ⟨R', strategy.normal R'⟩ w) (t : Term) : Terminates ⟨R, strategy.normal R⟩ t := by
  refine terminates_of_avoiding (avoided := F.source.keys) symbols (by cases strategy <;> simp [Strategy.normal])
    (fun t avoids => ?_) t
  rw [← curry_of_old (F := F) (avoids.mono fun f either => either.elim (old f) (by simp [IsOld]))]
  cases strategy with
  | full => exact simulates.terminates_full (new t)
  | innermost => exact simulates.terminates_innermost valid (new t)

end Simulates
end Surely.Uncurrying
