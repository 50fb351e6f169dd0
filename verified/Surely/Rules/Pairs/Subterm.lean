import Std.Data.HashMap
import Surely.Goals.Pairs.Termination
import Surely.Rules.Pairs.Argument
import Surely.Terms.Variables
import Surely.Terms.Walks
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

/-- One argument for each annotated symbol that has any. -/
structure PairProjection where
  /-- The index of the argument. -/
  argument : Std.HashMap Symbol Nat

namespace PairProjection
variable (π : PairProjection) {E : Reduction} {s t a : Term}

/-- The projected argument. A constant has none. -/
def of : Term → Option Term
  | .var _ => none
  | .app f ts => π.argument[(f, ts.length)]?.bind (ts[·]?)

/-- The pair decreases under the projection, and strictly if that is asked. A constant compares only with itself. -/
def decreases (pair : Pair) (strictly : Bool) : Bool :=
  match π.of pair.lhs, π.of pair.rhs with
  | some left, some right => !left.everywhere (· != right) && !(strictly && left == right)
  | _, _ => !strictly && pair.lhs == pair.rhs && pair.lhs.root.any (·.2 == 0)

variable {π}

theorem of_subst (projected : π.of t = some a) (σ : Nat → Term) : π.of (t.subst σ) = some (a.subst σ) := by
  cases t with
  | var x => contradiction
  | app f ts =>
    obtain ⟨i, index, get⟩ := Option.bind_eq_some_iff.1 projected
    simp [Term.subst, of, index, get]

/-- A descent between two projected arguments. -/
private inductive Shrinks (E : Reduction) : Option Term → Option Term → Prop
  | some {a b : Term} : E.Descends a b → Shrinks E (some a) (some b)

private theorem acc_shrinks (terminate : E.ArgsTerminate t) : Acc (fun b a => Shrinks E a b) (π.of t) := by
  cases projected : π.of t with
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

private theorem shrinks_of_steps (steps : E.InnerSteps s t) : Star (Shrinks E) (π.of s) (π.of t) := by
  refine Star.bind π.of (fun _ _ inner => ?_) steps
  cases inner with
  | @arg f ts i a b get step =>
    simp only [of, List.length_set]
    cases π.argument[(f, ts.length)]? with
    | none => exact .refl
    | some k =>
      by_cases same : i = k
      · rw [← same, Option.bind_some, Option.bind_some, get, List.getElem?_set_self (List.getElem?_eq_some_iff.1 get).1]
        exact .single (.some (.inl step))
      · simpa [same] using Star.refl

private theorem shrinks_of_decreases {u : PairUse} {strictly : Bool} (test : π.decreases u.pair strictly) :
    Star (Shrinks E) (π.of u.lhs) (π.of u.rhs) ∧
      (strictly → ∃ y, Shrinks E (π.of u.lhs) y ∧ Star (Shrinks E) y (π.of u.rhs)) := by
  have below {a b : Term} {p : Pos} (get : a.get? p = some b) :
      Star (Shrinks E) (some (a.subst u.σ)) (some (b.subst u.σ)) :=
    (descends_of_get? (Term.get?_subst get u.σ)).map some fun _ _ => .some
  unfold decreases at test
  split at test
  · next left right of_lhs of_rhs =>
    rw [Bool.and_eq_true, Bool.not_eq_true', ← Bool.not_eq_true, Term.everywhere_iff] at test
    obtain ⟨p, get⟩ : ∃ p, left.get? p = some right := by simpa using test.1
    rw [PairUse.lhs, PairUse.rhs, of_subst of_lhs, of_subst of_rhs]
    refine ⟨below get, fun strict => ?_⟩
    cases p with
    | nil => simp_all
    | cons i p =>
      obtain ⟨f, ts, a, rfl, arg, rest⟩ := Term.get?_cons.1 get
      exact ⟨_, .some (.inr ⟨f, _, Term.app_subst .., List.mem_map_of_mem (List.mem_of_getElem? arg)⟩), below rest⟩
  · simp only [Bool.and_eq_true, Bool.not_eq_true', beq_iff_eq] at test
    simpa [test.1.1, PairUse.lhs, PairUse.rhs, test.1.2] using Star.refl

/-- The argument `subterm`, with the projection that the entries give. -/
def check (entries : List (Symbol × Nat)) (P : PairProblem) (strict : Nat → Bool) : Except String Unit := do
  let π : PairProjection := ⟨.ofList entries⟩
  require (π.argument.size == entries.length) "a symbol has two projections"
  require P.hasTerminatingArguments "the chains are neither minimal nor innermost"
  require (P.minimal || P.covered) "a normal form may take a step"
  requireAll P.pairs fun (id, pair) =>
    require (π.decreases pair (strict id)) s!"pair {id} does not decrease under the projection as it must"

/-- The subterm criterion is sound for minimal and for innermost chains. -/
theorem check_sound {entries : List (Symbol × Nat)} {P : PairProblem} {strict : Nat → Bool}
    (accepted : check entries P strict = .ok ()) : P.FinitelyOften strict := by
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨-, terminating, covered, pairs⟩ := accepted
  generalize PairProjection.mk (.ofList entries) = π at pairs
  intro c chain
  have start := chain.argsTerminate terminating (fun general => P.of_covered (by simpa [general] using covered)) 0
  have across (i : Nat) := shrinks_of_decreases (E := P.reduction) (u := c i) (pairs _ (chain.mem i))
  have between (i : Nat) := shrinks_of_steps (π := π) (chain.steps i)
  obtain ⟨n, stays⟩ := eventually_stays (x := fun i => π.of (c (i + 1)).lhs) (acc_shrinks start)
    fun i => (across _).1.trans (between _)
  refine ⟨n + 1, fun | i + 1, late, isStrict => stays i (by omega) ?_⟩
  exact ((across _).2 isStrict).imp fun _ => And.imp_right (·.trans (between _))

end PairProjection
end Surely
