import Surely.Rules.Pairs.ReductionPair.Descent
/-!
# Making every symbol strictly monotone

An order that removes rules is tested only on the symbols of the pairs and of the usable rules, but a chain may hold
others. Each of those gets the merge of its arguments as its operation, which changes no comparison that was tested.
-/
namespace Surely
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool}

/-- Whether each symbol of a term passes a test. Only the root can be annotated. -/
def Term.symbolsPass (test : Bool → String × Nat → Bool) (annotated : Bool) : Term → Bool
  | .var _ => true
  | .app f ts => test annotated (f, ts.length) && (ts.map (symbolsPass test false)).all id

namespace OrderedAlgebra.Merge
variable {A : OrderedAlgebra α regards} (M : A.Merge)

/-- A relation that the merge passes on from both sides is passed on from each member of a list. -/
private theorem foldr_set {r : α → α → Prop}
    (passes : ∀ {a b} c, r a b → r (M.merge a c) (M.merge b c) ∧ r (M.merge c a) (M.merge c b))
    {values : List α} {i : Nat} {a b base : α} (get : values[i]? = some a) (related : r a b) :
    r (values.foldr M.merge base) ((values.set i b).foldr M.merge base) := by
  induction values generalizing i with
  | nil => simp at get
  | cons v values ih =>
    cases i with
    | zero => exact Option.some.inj get ▸ (passes _ related).1
    | succ i => exact (passes v (ih get)).2

/-- The algebra in which each symbol that fails the test merges its arguments. -/
def complete (test : Bool → String × Nat → Bool) : OrderedAlgebra α fun _ _ _ => true :=
  { A with
    apply annotated f values :=
      if test annotated (f, values.length) then A.apply annotated f values
      else values.foldr M.merge (A.apply false "" [])
    mono get weak := by
      rw [List.length_set]
      split
      · exact A.mono get fun _ => weak rfl
      · exact M.foldr_set M.weak get (weak rfl) }

variable {test : Bool → String × Nat → Bool} {annotated : Bool} {s t : Term}

theorem complete_strictly (monotone : ∀ annotated symbol, test annotated symbol → A.StrictlyMonotone annotated symbol) :
    (M.complete test).Strictly := by
  refine ⟨fun _ _ _ => rfl, ?_, fun a => ⟨_, (M.above a a).1⟩⟩
  intro annotated symbol values i a b _ get strict
  simp only [complete, List.length_set]
  split
  · next passes => exact monotone _ _ passes values i a b rfl get strict
  · exact M.foldr_set M.strict get strict

theorem eval_complete (passes : t.symbolsPass test annotated) (ρ : Nat → α) :
    (M.complete test).eval ρ annotated t = A.eval ρ annotated t := by
  induction t using Term.induct generalizing annotated with
  | var x => simp [eval]
  | app f ts ih =>
    simp only [Term.symbolsPass, Bool.and_eq_true, List.all_map, List.all_eq_true] at passes
    rw [eval, eval, List.map_congr_left fun a mem => ih a mem (passes.2 a mem)]
    simp [complete, passes.1]

theorem weak_complete (left : s.symbolsPass test annotated) (right : t.symbolsPass test annotated)
    (weak : A.Weak annotated s t) : (M.complete test).Weak annotated s t := fun ρ => by
  rw [M.eval_complete left, M.eval_complete right]
  exact weak ρ

theorem strict_complete (left : s.symbolsPass test annotated) (right : t.symbolsPass test annotated)
    (strict : A.Strict annotated s t) : (M.complete test).Strict annotated s t := fun ρ => by
  rw [M.eval_complete left, M.eval_complete right]
  exact strict ρ

end OrderedAlgebra.Merge
end Surely
