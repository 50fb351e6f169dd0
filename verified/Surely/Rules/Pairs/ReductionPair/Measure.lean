import Surely.Estimates.Confinement
import Surely.Goals.Pairs.Termination
import Surely.Rules.Pairs.ReductionPair.Evaluation
/-!
# A measure that ignores the rules that are not usable

A term *escapes* the usable rules if its next step at the root may be with another rule. The measure of a term is the
value of its root on the measures of its arguments. But a terminating term that escapes gets an upper bound of that
value and of the measures of its reducts, so no step from it rises, whatever its rule. The recursion ends since the term
terminates. This is the usual transformation into lists of reducts, carried out on values, so it needs no new symbol.
-/
namespace Surely
open Reduction
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool}

/-- The value of the root of a term, if `I` gives those of the arguments. A variable counts as a constant. -/
def OrderedAlgebra.atRoot (A : OrderedAlgebra α regards) (I : Term → α) (annotated : Bool) : Term → α
  | .var _ => A.apply false "" []
  | .app f ts => A.apply annotated f (ts.map I)

/-- A measure on terms. If `strictly` holds, each step from a terminating term that escapes is a strict decrease. -/
structure UsableMeasure (A : OrderedAlgebra α regards) (W : Estimator) (U : List (Nat × Rule)) (strictly : Prop)
    (I : Term → α) : Prop where
  /-- The measure is at least the value of the root. -/
  above : ∀ t, A.ge (I t) (A.atRoot I false t)
  /-- It is that value, unless the term escapes. -/
  plain : ∀ t, W.StartsIn U t → I t = A.atRoot I false t
  /-- A terminating term that escapes is above its reducts. -/
  bound : ∀ s t, ¬ W.StartsIn U s → W.reduction.Terminates s → W.reduction.Step s t →
    A.ge (I s) (I t) ∧ (strictly → A.Falls (I s) (I t))

/-- Well-founded recursion, in which each value is only specified. -/
private theorem exists_recursive {β : Type} {r : β → β → Prop} (wf : WellFounded r) (default : α)
    {spec : β → (β → α) → α → Prop} (solvable : ∀ u g, ∃ c, spec u g c) :
    ∃ I : β → α, ∀ u, ∃ g, (∀ v, r v u → g v = I v) ∧ spec u g (I u) := by
  classical
  let I : β → α := wf.fix fun u below => (solvable u fun v => if less : r v u then below v less else default).choose
  refine ⟨I, fun u => ⟨fun v => if r v u then I v else default, fun v less => if_pos less, ?_⟩⟩
  rw [show I u = _ from wf.fix_eq _ u]
  exact (solvable u _).choose_spec

/-- The calls of the recursion: to an argument, or to a reduct of a terminating term. -/
private def Calls (E : Reduction) (v u : Term) : Prop := E.Terminates u ∧ E.Step u v ∨ ∃ f ts, u = .app f ts ∧ v ∈ ts

private theorem calls_wellFounded (E : Reduction) : WellFounded (Calls E) := by
  have terminating {t : Term} (terminates : E.Terminates t) : Acc (Calls E) t :=
    Subrelation.accessible (fun call => call.imp_left And.right) terminates.acc_descends
  refine ⟨fun t => ?_⟩
  induction t using Term.induct with
  | var x => exact ⟨_, fun | _, .inl ⟨terminates, step⟩ => terminating (terminates.step step)⟩
  | app f ts ih =>
    refine ⟨_, ?_⟩
    rintro v (⟨terminates, step⟩ | ⟨_, _, ⟨⟩, mem⟩)
    · exact terminating (terminates.step step)
    · exact ih v mem

variable {A : OrderedAlgebra α regards} {W : Estimator} {U : List (Nat × Rule)} {strictly : Prop} {I : Term → α}

/-- There is such a measure. -/
theorem UsableMeasure.exists (valid : W.Valid) (unbounded : strictly → ∀ a, ∃ c, A.gt c a) :
    ∃ I, UsableMeasure A W U strictly I := by
  let spec (u : Term) (g : Term → α) (c : α) : Prop :=
    A.ge c (A.atRoot g false u) ∧ (W.StartsIn U u → c = A.atRoot g false u) ∧
      ∀ v, ¬ W.StartsIn U u → W.reduction.Step u v → A.ge c (g v) ∧ (strictly → A.Falls c (g v))
  have solvable (u : Term) (g : Term → α) : ∃ c, spec u g c := by
    by_cases stays : W.StartsIn U u
    · exact ⟨_, A.refl _, fun _ => rfl, fun _ escapes => absurd stays escapes⟩
    · obtain ⟨reducts, finite⟩ := finite_steps valid.rules u
      obtain ⟨b, root, others⟩ := A.exists_upper (A.atRoot g false u) (reducts.map g)
      obtain ⟨c, weak, strict⟩ : ∃ c, A.ge c b ∧ (strictly → A.gt c b) := by
        by_cases wanted : strictly
        · exact (unbounded wanted b).imp fun _ strict => ⟨A.ge_of_gt strict, fun _ => strict⟩
        · exact ⟨b, A.refl b, fun yes => absurd yes wanted⟩
      refine ⟨c, A.trans weak root, fun yes => absurd yes stays, fun v _ step => ?_⟩
      have reduct := others _ (List.mem_map_of_mem (finite v step))
      exact ⟨A.trans weak reduct, fun wanted => ⟨b, strict wanted, reduct⟩⟩
  obtain ⟨I, recursion⟩ := exists_recursive (calls_wellFounded W.reduction) (A.apply false "" []) solvable
  have same {g : Term → α} {u : Term} (agree : ∀ v, Calls W.reduction v u → g v = I v) :
      A.atRoot g false u = A.atRoot I false u := by
    cases u with
    | var x => rfl
    | app f ts => exact congrArg _ (List.map_congr_left fun v mem => agree v (.inr ⟨f, ts, rfl, mem⟩))
  refine ⟨I, fun u => ?_, fun u => ?_, fun u v escapes terminates step => ?_⟩ <;>
    obtain ⟨g, agree, above, plain, bound⟩ := recursion u
  · exact same agree ▸ above
  · exact same agree ▸ plain
  · exact agree v (.inl ⟨terminates, step⟩) ▸ bound v escapes step

namespace UsableMeasure
variable (measure : UsableMeasure A W U strictly I) {σ : Nat → Term} {lhs t : Term}
include measure

/-- The measure of an instance is at least the value of the pattern. -/
theorem instance_ge (t : Term) : A.ge (I (t.subst σ)) (A.eval (I ∘ σ) false t) := by
  induction t using Term.induct with
  | var x => simpa [Term.subst, OrderedAlgebra.eval] using A.refl _
  | app f ts ih =>
    refine A.trans (measure.above _) ?_
    simp only [Term.subst, OrderedAlgebra.atRoot, OrderedAlgebra.eval, List.map_map]
    exact A.apply_map fun _ a get _ => ih a (List.mem_of_getElem? get)

theorem atRoot_ge (symbol : t.root ≠ none) : A.ge (A.atRoot I true (t.subst σ)) (A.eval (I ∘ σ) true t) := by
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts =>
    simp only [Term.subst, OrderedAlgebra.atRoot, OrderedAlgebra.eval, List.map_map]
    exact A.apply_map fun _ a _ _ => measure.instance_ge a

/-- For a pattern that the usable rules cover, it is also at most that value. -/
theorem ge_instance (covers : W.Covers U (regards false) lhs t) (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) :
    A.ge (A.eval (I ∘ σ) false t) (I (t.subst σ)) := by
  induction covers with
  | var x => simpa [Term.subst, OrderedAlgebra.eval] using A.refl _
  | app here _ ih =>
    rw [measure.plain _ (here σ normal)]
    simp only [Term.subst, OrderedAlgebra.atRoot, OrderedAlgebra.eval, List.map_map]
    exact A.apply_map ih

theorem ge_atRoot (symbol : t.root ≠ none) (covers : W.CoversArgs U (regards true) (regards false) lhs t)
    (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) :
    A.ge (A.eval (I ∘ σ) true t) (A.atRoot I true (t.subst σ)) := by
  cases t with
  | var x => exact absurd rfl symbol
  | app f ts =>
    simp only [Term.subst, OrderedAlgebra.atRoot, OrderedAlgebra.eval, List.map_map]
    exact A.apply_map fun i a get regarded => measure.ge_instance (covers f ts i a rfl get regarded) normal

end UsableMeasure
end Surely
