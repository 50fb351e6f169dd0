import Surely.Certificate.ProofRule
import Surely.Rules.Rewriting.Cases
import Surely.Rules.Rewriting.Splice
import Surely.Rules.Rewriting.Tests
import Surely.Terms.Walks
/-!
# The rule `rewriting`

In an innermost problem an ADP may take a step in one of its branches itself. This moves a coin flip to an earlier
time, so the two problems share no tree. They are compared by the values of their games instead.
-/
namespace Surely
open Term EarlyStep

/-- An entry of a variable reposition function (VRF). -/
structure Reposition where
  /-- The branch of the rule. -/
  branch : Nat
  /-- The position of a variable in the left side. -/
  source : Pos
  /-- A position of the same variable in the branch. -/
  target : Pos

/-- What a certificate claims for the rule `rewriting`. -/
structure EarlyStep where
  /-- The number of the ADP that changes. -/
  adp : Nat
  /-- Its branch. -/
  branch : Nat
  /-- The position of the redex in that branch. -/
  position : Pos
  /-- The number of the ADP that rewrites the redex. -/
  used : Nat
  /-- The VRF of the step. It moves nothing, because the redex has no annotation. -/
  vrf : List Reposition

namespace EarlyStep
variable {P : Problem} {α : Adp} {r : Rule} {U : List Rule} {redex : Term} {θ : Nat → Term}

open Decode in
/-- Reads the fields of `rewriting`. -/
def decode : Fields EarlyStep := do
  let entry := object do return ⟨← field "branch" nat, ← field "from" (list nat), ← field "to" (list nat)⟩
  return ⟨← field "adp" nat, ← field "branch" nat, ← field "position" (list nat), ← field "with" nat,
    ← field "vrf" (list entry)⟩

/-- Each entry sends a position of a variable to one of the same variable, and no position has two in one branch. -/
def isVrf (r : Rule) (vrf : List Reposition) : Bool :=
  (Std.HashSet.ofList (vrf.map fun entry => (entry.branch, entry.source))).size == vrf.length &&
    vrf.all fun entry => entry.branch < r.width && ((r.lhs.get? entry.source).bind var?).any fun x =>
      ((r.rhs entry.branch).get? entry.target).bind var? == some x

/-- The rule is linear on both sides, and no branch lacks a variable. Soundness needs only the linearity. -/
def keepsVariables (r : Rule) : Bool :=
  r.lhs.vars.Nodup && r.branches.all fun branch => branch.2.vars.Nodup && branch.2.vars.length == r.lhs.vars.length

theorem linear_of_keepsVariables (test : keepsVariables r) : r.LinearSides := by
  have once {t : Term} (distinct : t.vars.Nodup) : t.EachVariableOnce := fun second _ first =>
    eq_of_count_le_one (List.nodup_iff_count.1 distinct _) first second
  simp only [keepsVariables, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at test
  refine ⟨once test.1, fun j lt => ?_⟩
  obtain ⟨branch, mem, same⟩ := List.mem_map.1 (Rule.rhs_mem_branches lt)
  exact same ▸ once (test.2 branch mem).1

/-- One of the three cases holds for a step with `r`, if `U` has the usable rules of the redex. -/
def hasCase (W : Estimator) (U : List Rule) (r : Rule) (redex : Term) : Bool :=
  keepsVariables r || (redex.vars.isEmpty && W.normalForms.hasNormalArgs redex) || U.all (·.width == 1)

theorem of_hasCase (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost)
    (test : hasCase P.estimator U r redex) (σ : Nat → Term) :
    (r.LinearSides ∨ ArgsNormal P.normal (redex.subst σ)) ∨ ∀ r ∈ U, r.width = 1 := by
  simp only [hasCase, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff, List.all_eq_true, beq_iff_eq] at test
  refine test.imp_left (Or.imp linear_of_keepsVariables fun ⟨ground, normal⟩ => ?_)
  rw [(subst_eq_subst_iff (τ := var)).2 (by simp [ground]), subst_var]
  refine NormalForms.argsNormal_of_hasNormalArgs (fun r (mem : r ∈ P.normal) => (valid r ?_).root) normal
  rwa [Problem.normal, innermost] at mem

/-- The usable rules of a redex in the ADP `α`, but for instances of earlier ones. -/
def usable (W : Estimator) (α : Adp) (redex : Term) : List (Nat × Rule) :=
  withoutInstances (W.usable .byRoot .all [(α.rule.lhs, redex)])

/-- No two rules overlap, and no rule overlaps itself. -/
def disjoint (U : List Rule) : Bool := onlyRootOverlaps U fun r r' => !r.lhs.mayOverlap r'.lhs

theorem orthogonal (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost)
    (flagged : U ⊆ P.trueSteps.rules) (test : disjoint U) : P.Orthogonal U where
  innermost
  valid
  flagged
  disjoint r mem r' mem' p u σ σ' pattern symbol overlap := by
    obtain ⟨root, rfl, same⟩ := of_onlyRootOverlaps test
      (fun r mem => (Problem.valid_estimator valid).rules r (flagged mem)) mem mem' pattern symbol overlap
    exact ⟨root, by simpa [mayOverlap_of_subst_eq overlap, mayOverlap_of_subst_eq overlap.symm] using same⟩

/-- Tests the side conditions for a step in the ADP `α`, and gives the step. -/
def splice (step : EarlyStep) (P : Problem) (α : Adp) : Except String Splice := do
  require (step.branch < α.rule.width) s!"ADP {step.adp} has no branch {step.branch}"
  require ((α.marksIn step.branch).all (!step.position.isPrefixOf ·)) "the redex has an annotation"
  let redex ← requireSome ((α.rule.rhs step.branch).get? step.position) s!"there is no position {step.position}"
  let W := P.estimator
  let rules := usable W α redex
  let r ← requireSome (rules.lookup step.used) s!"ADP {step.used} is not usable, or is an instance of an earlier one"
  require (isVrf r step.vrf) "`vrf` is no variable reposition function"
  let θ ← requireSome (r.lhs.match? redex) s!"ADP {step.used} does not match at {step.position}"
  require (disjoint (rules.map (·.2))) "the usable rules overlap"
  require (hasCase W (rules.map (·.2)) r redex) s!"none of the three cases holds for ADP {step.used}"
  return ⟨step.branch, step.position, r, θ⟩

theorem harmless {step : EarlyStep} {S : Splice} (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost)
    (own : α.rule.Valid) (accepted : step.splice P α = .ok S) : S.Harmless P α := by
  unfold splice at accepted
  read_conditions at accepted
  obtain ⟨branch, flat, redex, get, r, found, -, θ, matched, apart, case, rfl⟩ := accepted
  replace branch := of_decide_eq_true branch
  obtain rfl := subst_of_match? matched
  have orthogonal := orthogonal valid innermost
    (List.map_subset _ ((withoutInstances_subset _).trans Estimator.usable_sublist.subset)) apart
  refine ⟨orthogonal.valid_of_mem (mem_of_lookup found), branch, get, fun q marked => ?_, fun σ normal C τ hole => ?_⟩
  · simpa [← List.isPrefixOf_iff_prefix] using List.all_eq_true.1 flat q (Adp.mem_marksIn.2 marked)
  have confined := (Estimator.confined_to_usable (Problem.valid_estimator valid) innermost .byRoot normal
    fun x occurs => (mem_vars.1 (vars_subset_of_get? get occurs)).elim fun _ => own.normal normal branch).generalise
      (List.forall_mem_map.2 fun _ => exists_general)
  have case := of_hasCase valid innermost case σ
  simp only [subst_subst] at confined case ⊢
  exact orthogonal.value_le (mem_of_lookup found) confined case hole

/-- The ADP `α` at the index `i` becomes flat, and `new` is added at the end. -/
def replace (P : Problem) (i : Nat) (α new : Adp) : Problem :=
  { P with adps := P.adps.set i { α with marks := [] } ++ [new] }

theorem rules_replace {i : Nat} (get : P.adps[i]? = some α) (new : Adp) :
    (replace P i α new).rules = P.rules ++ [new.rule] := by
  obtain ⟨bound, rfl⟩ := List.getElem?_eq_some_iff.1 get
  have same := List.set_getElem_self (as := P.adps.map (·.rule)) (i := i) (by simpa using bound)
  rw [List.getElem_map] at same
  simpa [replace, Problem.rules] using same

theorem replaced {i : Nat} {new : Adp} (get : P.adps[i]? = some α) (lhs : new.rule.lhs = α.rule.lhs) :
    Splice.Replaced P (replace P i α new) α new where
  others γ mem := by
    obtain ⟨k, found⟩ := List.getElem?_of_mem mem
    by_cases same : i = k
    · exact .inr (Option.some.inj (found.symm.trans (same ▸ get)))
    · exact .inl (List.mem_append_left _ (List.mem_of_getElem? ((List.getElem?_set_ne same).trans found)))
  flat := List.mem_append_left _ (List.mem_set (List.getElem?_eq_some_iff.1 get).1 _)
  added := List.mem_append_right _ (.head _)
  normal t normal := Strategy.argsNormal_iff.2 fun innermost p below r mem => by
    have normal := Strategy.argsNormal_iff.1 normal innermost p below
    obtain old | rfl : r ∈ P.rules ∨ r = new.rule := by simpa [rules_replace get] using mem
    · exact normal r old
    · exact lhs ▸ normal α.rule (List.mem_map_of_mem (List.mem_of_getElem? get))

end EarlyStep

namespace Rules

/-- The rule `rewriting`. -/
def rewriteAdp (step : EarlyStep) (P : Problem) : Except String (List Goal) := do
  require (P.strategy == .innermost) "the problem is not innermost"
  let i := P.adps.findIdx (·.id == step.adp)
  let α ← requireSome P.adps[i]? s!"there is no ADP {step.adp}"
  let splice ← step.splice P α
  let new := splice.adp α (P.adps.foldl (fun next γ => max next (γ.id + 1)) 0)
  require (new.rule.branches.all (withinLimits ·.2)) "a new branch is too large"
  require new.rule.valid ProofStep.invalidRule
  return [.adps (replace P i α new)]

/-- `rewriting` is sound. -/
theorem rewriteAdp_sound {step : EarlyStep} {P : Problem} {left : List Goal} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : rewriteAdp step P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold rewriteAdp at accepted
  read_conditions at accepted
  obtain ⟨innermost, α, get, S, spliced, -, new, rfl⟩ := accepted
  replace innermost : P.strategy = .innermost := beq_iff_eq.1 innermost
  replace new := Rule.of_valid new
  have old := valid _ (List.mem_map_of_mem (List.mem_of_getElem? get))
  have lost := Problem.Holds.lost (by simpa [rules_replace get, or_imp, forall_and] using ⟨valid, new⟩)
    (rest _ (.head _))
  refine Problem.Lost.holds valid innermost fun t x => Chance.le_trans ?_ (lost t x)
  exact (harmless valid innermost old spliced).value_le old new (replaced get rfl) _

end Rules
end Surely
