import Surely.Goals.Pairs.Termination
import Surely.Rules.Pairs.Argument
import Surely.Rules.Structure.Projection
/-!
# The subterm criterion for classical pairs

Along a chain, the projected argument is only rewritten or replaced by a subterm. It terminates, so it is replaced by a
proper subterm only finitely often.
-/
namespace Surely
open Reduction

/-- A sequence that starts at an accessible element, and descends or stays, descends only finitely often. -/
private theorem eventually_stays {α : Type} {r : α → α → Prop} {x : Nat → α} (acc : Acc (fun b a => r a b) (x 0))
    (weak : ∀ i, Star r (x i) (x (i + 1))) : Eventually fun i => ¬ ∃ y, r (x i) y ∧ Star r y (x (i + 1)) := by
  refine not_often.1 fun often => ?_
  suffices ∀ a, Acc (fun b a => r a b) a → ∀ n, ¬ Star r a (x n) from this _ acc 0 .refl
  intro a acc
  induction acc with
  | intro a _ ih =>
    intro n reaches
    obtain ⟨m, later, y, first, rest⟩ := often n
    have still : Star r a (x m) := by
      clear first rest
      induction later with
      | refl => exact reaches
      | step _ before => exact before.trans (weak _)
    obtain rfl | ⟨b, step, onward⟩ := still.cases_head
    · exact ih y first _ rest
    · exact ih b step _ onward

namespace SimpleProjection
variable {π : SimpleProjection} {E : Reduction} {s t : Term}

/-- A descent between two projected arguments. -/
private inductive Shrinks (E : Reduction) : Option Term → Option Term → Prop
  | some {a b : Term} : E.Descends a b → Shrinks E (some a) (some b)

private theorem acc_shrinks (terminate : E.ArgsTerminate t) : Acc (fun b a => Shrinks E a b) (π.argument t) := by
  cases projected : π.argument t with
  | none => exact ⟨_, fun _ step => nomatch step⟩
  | some a =>
    have acc : Acc (fun b a => E.Descends a b) a := by
      cases t with
      | var x => contradiction
      | app f ts =>
        obtain ⟨i, -, get⟩ := Option.bind_eq_some_iff.1 projected
        exact (terminate f ts rfl a (List.mem_of_getElem? get)).acc_descends
    clear projected
    induction acc with
    | intro a _ ih => exact ⟨_, fun | _, .some step => ih _ step⟩

private theorem shrinks_of_steps (steps : E.InnerSteps s t) : Star (Shrinks E) (π.argument s) (π.argument t) := by
  refine Star.bind π.argument (fun _ _ inner => ?_) steps
  cases inner with
  | @arg f ts i a b get step =>
    simp only [argument, List.length_set]
    cases π.index[(f, ts.length)]? with
    | none => exact .refl
    | some k =>
      by_cases same : i = k
      · rw [← same, Option.bind_some, Option.bind_some, get, List.getElem?_set_self (List.getElem?_eq_some_iff.1 get).1]
        exact .single (.some (.inl step))
      · simpa [same] using Star.refl

private theorem shrinks_of_decreases {u : PairUse} {strictly : Bool}
    (test : π.decreases strictly u.pair.lhs u.pair.rhs) :
    Star (Shrinks E) (π.argument u.lhs) (π.argument u.rhs) ∧
      (strictly → ∃ y, Shrinks E (π.argument u.lhs) y ∧ Star (Shrinks E) y (π.argument u.rhs)) := by
  have below {a b : Term} {p : Pos} (get : a.get? p = some b) :
      Star (Shrinks E) (some (a.subst u.σ)) (some (b.subst u.σ)) :=
    (descends_of_get? (Term.get?_subst get u.σ)).map some fun _ _ => .some
  unfold decreases at test
  split at test
  · next left right of_lhs of_rhs =>
    rw [Bool.and_eq_true] at test
    obtain ⟨p, get⟩ := Term.exists_get?_of_hasSubterm test.1
    rw [PairUse.lhs, PairUse.rhs, argument_subst of_lhs, argument_subst of_rhs]
    refine ⟨below get, fun strict => ?_⟩
    cases p with
    | nil => simp_all
    | cons i p =>
      obtain ⟨f, ts, a, rfl, arg, rest⟩ := Term.get?_cons.1 get
      exact ⟨_, .some (.inr ⟨f, _, Term.app_subst .., List.mem_map_of_mem (List.mem_of_getElem? arg)⟩), below rest⟩
  · simp only [Bool.and_eq_true, Bool.not_eq_true', beq_iff_eq] at test
    simpa [test.1.1, PairUse.lhs, PairUse.rhs, test.1.2] using Star.refl

/-- The argument `subterm`. -/
def checkPairs (π : SimpleProjection) (P : PairProblem) (strict : Nat → Bool) : Except String Unit := do
  require P.hasTerminatingArguments "the chains are neither minimal nor innermost"
  require (P.minimal || P.covered) "a normal form may take a step"
  requireAll P.pairs fun (id, pair) =>
    require (π.decreases (strict id) pair.lhs pair.rhs) s!"pair {id} does not decrease under the projection"

/-- The subterm criterion is sound for minimal and for innermost chains. -/
theorem checkPairs_sound {P : PairProblem} {strict : Nat → Bool} (accepted : π.checkPairs P strict = .ok ()) :
    P.FinitelyOften strict := by
  unfold checkPairs at accepted
  read_conditions at accepted
  obtain ⟨terminating, covered, pairs⟩ := accepted
  intro c chain
  have start := chain.argsTerminate terminating (fun general => P.of_covered (by simpa [general] using covered)) 0
  have across (i : Nat) := shrinks_of_decreases (E := P.reduction) (u := c i) (pairs _ (chain.mem i))
  have between (i : Nat) := shrinks_of_steps (π := π) (chain.steps i)
  obtain ⟨n, stays⟩ := eventually_stays (x := fun i => π.argument (c (i + 1)).lhs) (acc_shrinks start)
    fun i => (across _).1.trans (between _)
  refine ⟨n + 1, fun | i + 1, late, isStrict => stays i (by omega) ?_⟩
  exact ((across _).2 isStrict).imp fun _ => And.imp_right (·.trans (between _))

end SimpleProjection
end Surely
