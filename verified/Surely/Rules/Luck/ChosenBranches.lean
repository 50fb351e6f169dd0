import Surely.Goals.Validity
import Surely.Rules.Luck.Bounded
import Surely.Rules.Luck.Choices
import Surely.Rules.Luck.Region
import Surely.Rules.Luck.Skeletons
/-!
# The rule `chosen_branches`

A run that stays in a bounded region, and that a fixed streak of luck would end, almost surely ends. The conditions are:

1. The reached rules are plain.
2. Each cycle of the dependency graph passes an ADP whose root is cut.
3. Either (a) the problem is innermost, and a region bounds the arguments of the cut symbols, or (b) no branch has two
   annotations, and the cut ADPs have ground left sides.
4. The copies and the choices fit the reached rules.

In both cases of (3), finitely many terms of the lucky system stand for the redexes of the cut: in (a), for those below
any one bound. The lucky system terminates, so a fixed streak of luck ends these redexes.
-/
namespace Surely
open Term

/-- The ADP has annotations, and its root is one of the symbols. -/
def Adp.isCut (symbols : Std.HashSet Symbol) (α : Adp) : Bool :=
  !α.marks.isEmpty && α.rule.lhs.root.any symbols.contains

namespace Rules

/-- (3a) -/
def requireBoundedCut (I : Piecewise) (cut inspected : List Symbol) (P : Problem) : Except String Unit := do
  require (P.strategy == .innermost) "a region needs innermost rewriting"
  I.requireRegion P
  requireAll cut fun f =>
    require (I.exceedsArguments f true 0) s!"the region does not bound the arguments of {f.1.quote}"
  requireAll inspected fun c =>
    require (I.exceedsArguments c false 1) s!"the function of {c.1.quote} does not exceed its arguments"

/-- (3b) -/
def requireGroundCut (isCut : Adp → Bool) (P : Problem) : Except String Unit :=
  requireAll P.adps fun α => do
    require α.isSingle s!"a branch of ADP {α.id} has two annotations"
    require (!isCut α || α.rule.lhs.vars.isEmpty) s!"ADP {α.id} is cut, and its left side is not ground"

/-- The rule `chosen_branches`: it leaves the system of the lucky branches. -/
def chosenBranches (cut : List Symbol) (region : Option (List Piecewise.Claim)) (copies : List (Symbol × Symbol))
    (choices : List Choice) (P : Problem) : Except String (List Goal) := do
  let C := Choices.of P copies choices
  let A := C.aliases P copies
  let symbols := Std.HashSet.ofList cut
  let lucky := C.system P copies
  C.check P copies choices.length
  require ((lucky.map (·.2)).all Rule.valid) "a lucky rule has an extra variable"
  requireAll (P.adps.filter (·.isCut symbols)) fun α =>
    require (A.spells α.rule.lhs α.rule.lhs) s!"ADP {α.id} is cut, and is not reached"
  (P.flatten (·.isCut symbols)).goal.requireAcyclic
  region.elim (requireGroundCut (·.isCut symbols) P) fun functions => do
    requireBoundedCut (← Piecewise.ofClaims functions) cut A.inspected P
  return [.system lucky P.strategy]

section
variable {P : Problem} {A : Aliases} {rank : Nat → Nat} {u : Unit} (valid : ∀ r ∈ P.rules, r.Valid)
  (ends : ∀ starts : List Term, ∃ N, ∀ s ∈ starts, ∀ t, A.Stands P s t → P.Ends N t)
include valid ends

/-- Case (a): below a bound, a redex of the cut is a cut symbol over skeletons of bounded depth. -/
theorem holds_of_boundedCut {I : Piecewise} {cut : List Symbol} (own : ∀ c ∈ A.inspected, A.Own c)
    (spelled : ∀ α ∈ P.adps, α.isCut (.ofList cut) → A.spells α.rule.lhs α.rule.lhs)
    (descends : (P.flatten (·.isCut (.ofList cut))).goal.Descends rank)
    (accepted : requireBoundedCut I cut A.inspected P = .ok u) : P.Holds := by
  unfold requireBoundedCut at accepted
  read_conditions at accepted
  obtain ⟨innermost, _, isRegion, bounds, exceeds⟩ := accepted
  have innermost : P.strategy = .innermost := eq_of_beq innermost
  obtain ⟨good, δ, region, large⟩ := I.of_requireRegion valid isRegion
  have raises (f ts) (inspected : (f, List.length ts) ∈ A.inspected) (t) (mem : t ∈ ts) :
      I.natValue t < I.natValue (app f ts) := by
    have above := I.of_exceedsArguments (exceeds _ inspected) mem
    rw [← I.natCast_natValue] at above
    exact Rat.natCast_lt_natCast.1 (by grind only)
  refine Trials.holds_of_region region innermost valid large descends fun B => ?_
  refine (ends (Aliases.over cut (A.skeletons (B + 1)))).imp fun N ends u allows isCut low => ?_
  have spelled := spelled _ allows.1 isCut
  have normal := Strategy.argsNormal_iff.1 allows.2 innermost
  cases left : u.rule.lhs with
  | var x => simp [Adp.isCut, left, root] at isCut
  | app f ls =>
    rw [Use.redex, left, app_subst] at low normal ⊢
    have listed : (f, (ls.map (·.subst u.σ)).length) ∈ cut := by
      simpa [left, root] using (Bool.and_eq_true_iff.1 isCut).2
    refine (Aliases.exists_mem_over listed ?_ fun t mem => ?_).elim fun s ⟨mem, stands⟩ => ends s mem _ stands
    · rw [List.length_map]
      exact Aliases.own_of_spells (left ▸ spelled)
    · have small := Rat.le_trans (I.of_exceedsArguments (bounds _ listed) mem) low
      rw [Rat.zero_add, Rat.natCast_le_natCast] at small
      exact Aliases.exists_skeleton own raises (Aliases.normal_of_mem_args normal mem) (Nat.lt_succ_of_le small)

/-- Case (b): a redex of the cut is a left side. -/
theorem holds_of_groundCut {isCut : Adp → Bool} (spelled : ∀ α ∈ P.adps, isCut α → A.spells α.rule.lhs α.rule.lhs)
    (descends : (P.flatten isCut).goal.Descends rank) (accepted : requireGroundCut isCut P = .ok u) : P.Holds := by
  unfold requireGroundCut at accepted
  read_conditions at accepted
  obtain ⟨N, ends⟩ := ends (P.adps.map (·.rule.lhs))
  refine Problem.holds_of_single (N := N) valid (fun α mem => (accepted α mem).1) (fun u allows cut => ?_)
    descends.holds
  have ground : u.rule.lhs.vars = [] := by simpa [cut] using (accepted _ allows.1).2
  have stands := Aliases.stands_subst (P := P) (σ := var) (τ := u.σ) (spelled _ allows.1 cut) (by simp [ground])
  exact ends _ (List.mem_map_of_mem allows.1) _ (subst_var u.rule.lhs ▸ stands :)

end

/-- `chosen_branches` is sound. -/
theorem chosenBranches_sound {cut region copies choices P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : chosenBranches cut region copies choices P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold chosenBranches at accepted
  read_conditions at accepted
  obtain ⟨_, checked, tested, spelled, _, acyclic, _, third, rfl⟩ := accepted
  have imitates := Choices.imitates checked
  have validLucky := fun r mem => Rule.of_valid (List.all_eq_true.1 tested r mem)
  have ends := imitates.ends valid validLucky fun s =>
    (ast_iff_terminates Choices.system_isSure).1 (Holds.ast validLucky (rest _ (.head _)) s)
  have spelled := fun α mem isCut => spelled α (List.mem_filter.2 ⟨mem, isCut⟩)
  obtain ⟨rank, descends⟩ :=
    Problem.descends_of_acyclic (by simpa [Problem.flatten, Problem.edit, Problem.rules] using valid) acyclic
  cases region with
  | none => exact holds_of_groundCut valid ends spelled descends third
  | some functions =>
    obtain ⟨I, -, bounded⟩ := bind_eq_ok.1 third
    exact holds_of_boundedCut valid ends imitates.own spelled descends bounded

end Rules
end Surely
