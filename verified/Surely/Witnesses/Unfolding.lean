import Surely.Witnesses.Limits
/-!
# Unfolding a member of a family

The term of a family at the index `n + c` is `c` rounds of the definitions above the members for `n`. A round computes
the terms of all families at once, and they share their subterms.
-/
namespace Surely.Witness
open Term

namespace Families
variable (F : Families)

/-- A term for each family. -/
def tabulate (terms : Nat → Term) : Array Term := (Array.range F.all.size).map terms

/-- The terms of all families at the sum of these counters. There may be at most one counter. -/
def lowest : List Nat → Option (Array Term)
  | [] => some (F.tabulate fun i => (F.get i).first)
  | [j] =>
    let member i := app ((F.get i).members.getD j "") []
    if ∀ i < F.all.size, F.member? (member i) = some ⟨i, j⟩ then some (F.tabulate member) else none
  | _ => none

/-- The terms of all families at the next index. -/
def round (terms : Array Term) : Array Term := F.tabulate fun i => F.replace (terms.getD · (var 0)) (F.get i).next

/-- The term of a family at an index, with the constant of the index unfolded. It fails if that is too large. -/
def unfold (family : Nat) (index : CounterSum) : Option Term :=
  ((F.lowest index.counters).map fun terms => (index.constant.repeat F.round terms).getD family (var 0)).filter
    isWithinLimits

/-- Each family has a member for each counter that `sums` puts into the index of a member of the term. -/
def hasMembers (sums : Nat → CounterSum) (t : Term) : Bool :=
  F.all.isEmpty || everywhere (fun u => (F.member? u).all fun member =>
    (sums member.counter).counters.all fun j => F.all.all (j < ·.members.length)) t

variable {F} in
theorem getD_tabulate {terms : Nat → Term} {i : Nat} (lt : i < F.all.size) :
    (F.tabulate terms).getD i (var 0) = terms i := by
  simp [tabulate, lt]

end Families

namespace Powers
variable {P : Powers} {ν : Nat → Nat} {θ : Nat → Term} {terms : Array Term} {n : Nat}

/-- The instances of the terms are those of the families at the index `n`. -/
private def AreAt (P : Powers) (ν : Nat → Nat) (θ : Nat → Term) (terms : Array Term) (n : Nat) : Prop :=
  ∀ i < P.families.all.size, P.inst ν θ (terms.getD i (var 0)) = P.families.termAt n i

private theorem areAt_lowest (valid : P.Valid) {counters : List Nat} (found : P.families.lowest counters = some terms) :
    AreAt P ν θ terms (counters.map ν).sum := fun i lt => by
  match counters, found with
  | [], found =>
    obtain ⟨absent, ground⟩ := valid.first _ (Families.get_mem lt)
    rw [← Option.some.inj found, Families.getD_tabulate lt, inst_of_absent absent]
    exact (subst_eq_subst_iff.2 (by simp [ground])).trans (subst_var _)
  | [j], found =>
    simp only [Families.lowest, Option.ite_none_right_eq_some, Option.some.injEq] at found
    rw [← found.2, Families.getD_tabulate lt, inst_member (found.1 i lt)]
    simp

private theorem inst_replace (valid : P.Valid) (earlier : AreAt P ν θ terms n) {t : Term} (ground : P.isGround t) :
    P.inst ν θ (P.families.replace (terms.getD · (var 0)) t) = P.families.replace (P.families.termAt n) t := by
  induction t using P.induct with
  | var x => simp [isGround, everywhere, root] at ground
  | power f power u found => simpa [view, found] using (everywhere_app.1 ground).1
  | member f member found =>
    rw [Families.replace_member found, Families.replace_member found, earlier _ (valid.members _ _ found)]
  | app f ts plain ih =>
    rw [Families.replace_app plain.member, Families.replace_app plain.member, inst_app (plain.of_length (by simp)),
      List.map_map]
    exact congrArg _ (List.map_congr_left fun t mem => ih t mem ((everywhere_app.1 ground).2 t mem))

private theorem areAt_rounds (valid : P.Valid) (lowest : AreAt P ν θ terms n) (c : Nat) :
    AreAt P ν θ (c.repeat P.families.round terms) (c + n) := by
  induction c with
  | zero => rwa [Nat.zero_add]
  | succ c ih =>
    intro i lt
    rw [Nat.repeat, Families.round, Families.getD_tabulate lt, Nat.succ_add, Families.termAt]
    exact inst_replace valid ih (valid.next _ (Families.get_mem lt))

/-- An unfolded member stands for the term of its family at the value of the index. -/
theorem inst_unfold (valid : P.Valid) {family : Nat} {index : CounterSum} {s : Term}
    (declared : family < P.families.all.size) (unfolded : P.families.unfold family index = some s) :
    P.inst ν θ s = P.families.termAt (index.eval ν) family := by
  obtain ⟨terms, found, rfl⟩ := Option.map_eq_some_iff.1 (Option.filter_eq_some_iff.1 unfolded).1
  exact areAt_rounds valid (areAt_lowest valid found) index.constant family declared

end Powers
end Surely.Witness
