import Surely.Estimates.Problems
import Surely.Goals.Goal
import Surely.Goals.Ranking
import Surely.Rules.Structure.Projection
/-!
# The rule `subterm_criterion`

With at most one annotation in a branch, the calls form a line. Its projected argument is a normal form, so no inner
step changes it, and no step at the annotation lets it grow. One shrinking branch removes all annotations of its ADP, so
this is no argument about chains: the size of the argument is a ranking.
-/
namespace Surely
open Term

namespace SimpleProjection
variable {π : SimpleProjection} {P : Problem} {u : Use} {strictly : Bool} {mark : Nat × Pos}

/-- The annotation is the only one of its branch, and its pair decreases. -/
def decreasesAt (π : SimpleProjection) (strictly : Bool) (α : Adp) (mark : Nat × Pos) : Bool :=
  mark.1 < α.rule.width && α.marksIn mark.1 == [mark.2] && (α.marked? mark).any (π.decreases strictly α.rule.lhs)

private theorem of_decreasesAt {α : Adp} (test : π.decreasesAt strictly α mark) : mark.1 < α.rule.width ∧
    α.marksIn mark.1 = [mark.2] ∧ ∃ t, (α.rule.rhs mark.1).get? mark.2 = some t ∧ π.decreases strictly α.rule.lhs t := by
  simpa [decreasesAt, Adp.marked?, Option.any_eq_true, and_assoc] using test

private theorem sharpSum_le (test : π.decreasesAt strictly u.toAdp mark) :
    u.sharpSum (fun t => (π.size t : Nat)) mark.1 + strictly.toNat ≤ (π.size u.redex : Nat) := by
  obtain ⟨-, alone, t, marked, decreases⟩ := of_decreasesAt test
  simp only [Use.sharpSum, alone, total, Use.out, get?_subst marked, Option.elim, Rat.add_zero, ← Rat.natCast_add]
  exact Rat.natCast_le_natCast.2 (of_decreases decreases _).1

/-- The projected argument is a normal form. -/
def NormalArgument (π : SimpleProjection) (P : Problem) (t : Term) : Prop :=
  ∀ a, π.argument t = some a → Normal P.rules a

private theorem NormalArgument.unchanged {t : Term} {p : Pos} (normal : π.NormalArgument P t) (inner : P.Inner u t p)
    (new : Term) : π.argument (t.put p new) = π.argument t :=
  argument_put inner.below inner.redex
    (fun a q projected => normal a projected q _ (List.mem_map_of_mem inner.allows.1) _) new

private theorem normalArgument_of_marked (innermost : P.strategy = .innermost) (allows : P.Allows u)
    (test : π.decreasesAt false u.toAdp mark) {s : Term} (get : (u.out mark.1).get? mark.2 = some s) :
    π.NormalArgument P s := by
  obtain ⟨-, -, t, marked, decreases⟩ := of_decreasesAt test
  obtain rfl := Option.some.inj ((get?_subst marked u.σ).symm.trans get)
  intro a projected
  obtain ⟨b, p, old, inside⟩ := (of_decreases decreases u.σ).2 a projected
  obtain ⟨i, arg⟩ := exists_get?_of_argument old
  exact ((Strategy.argsNormal_iff.1 allows.2 innermost).get? (List.cons_ne_nil i []) arg).get? inside

/-- The size of the projected argument is a ranking. -/
theorem ranking {strict : Adp → Bool} (innermost : P.strategy = .innermost) (valid : ∀ r ∈ P.rules, r.Valid)
    (weak : ∀ α ∈ P.adps, ∀ mark ∈ α.marks, π.decreasesAt false α mark)
    (shrinks : ∀ α ∈ P.adps, strict α → ∃ mark, π.decreasesAt true α mark) :
    P.Ranking strict (fun t => (π.size t : Nat)) (π.NormalArgument P) 1 where
  pos := by decide
  nonneg _ := Rat.natCast_nonneg
  created _ j q _ allows _ marked := normalArgument_of_marked innermost allows (weak _ allows.1 (j, q) marked)
  kept _ _ _ inner normal _ _ a projected := normal a (normal.unchanged inner _ ▸ projected)
  root u allows _ := by
    have valid := valid _ (List.mem_map_of_mem allows.1)
    refine Rat.le_trans (valid.exp_mono fun j _ => ?_) (Std.le_of_eq (valid.exp_const _))
    cases marks : u.marksIn j with
    | nil => simpa [Use.sharpSum, marks, total] using Rat.natCast_nonneg
    | cons q _ =>
      simpa [Rat.add_zero] using sharpSum_le (weak _ allows.1 (j, q) (Adp.mem_marksIn.1 (marks ▸ .head _)))
  inner _ _ _ inner normal := by
    simp only [size, normal.unchanged inner, (valid _ (List.mem_map_of_mem inner.allows.1)).exp_const, Rat.le_refl]
  falls u allows _ isStrict := by
    obtain ⟨mark, test⟩ := shrinks _ allows.1 isStrict
    refine .inr ⟨mark.1, (of_decreasesAt test).1, by simpa using sharpSum_le test, fun t p inner normal => ?_⟩
    simp only [size, normal.unchanged inner, Rat.le_refl]

end SimpleProjection

namespace Rules

/-- The rule `subterm_criterion`: the strict ADPs lose their annotations. -/
def subtermCriterion (π : SimpleProjection) (strict : List Nat) (P : Problem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the goal is not innermost"
  let annotated := Std.HashSet.ofList ((P.adps.filter (!·.marks.isEmpty)).map (·.id))
  requireAll strict fun id => require (annotated.contains id) s!"there is no ADP {id} with annotations"
  let isStrict := Std.HashSet.ofList strict
  requireAll P.adps fun α => do
    require (α.marks.all (π.decreasesAt false α)) <|
      if α.marks.all fun mark => (α.marksIn mark.1).length == 1
      then s!"a projection of ADP {α.id} is missing or is no subterm"
      else s!"a branch of ADP {α.id} has several annotations"
    require (!isStrict.contains α.id || α.marks.any (π.decreasesAt true α)) s!"no projection of ADP {α.id} shrinks"
  return [.adps (P.flatten (isStrict.contains ·.id)).goal]

/-- `subterm_criterion` is sound. -/
theorem subtermCriterion_sound {π strict P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : subtermCriterion π strict P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold subtermCriterion at accepted
  read_conditions at accepted
  obtain ⟨innermost, -, tests, rfl⟩ := accepted
  refine (π.ranking (eq_of_beq innermost) valid (fun α mem => List.all_eq_true.1 (tests α mem).1)
    fun α mem isStrict => ?_).holds valid (rest _ (.head _))
  have shrinks := (tests α mem).2
  rw [isStrict] at shrinks
  exact (List.any_eq_true.1 shrinks).imp fun _ => And.right

end Rules
end Surely
