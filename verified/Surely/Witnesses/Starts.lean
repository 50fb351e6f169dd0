import Surely.Goals.Reachable
import Surely.Terms.Matching
import Surely.Witnesses.Constructors
/-! The test that a witness starts at one of the start terms of the question. -/
namespace Surely.Witness
open Term
variable {R : List Rule} {t : Term}

/-- Tests that a term is one of the start terms. -/
def RulesByRoot.allowsStart (rules : RulesByRoot) : Start → Term → Bool
  | .terms .all, _ => true
  | .terms .basic, t => rules.defines t && t.args.all (everywhere (!rules.defines ·))
  | .instances pattern, t => (pattern.match? t).any fun σ => pattern.vars.all fun x => rules.isData (σ x)

theorem RulesByRoot.of_isData (data : (of R).isData t) : IsData R t := fun p u subterm => by
  have tested := test_of_everywhere data subterm
  exact ⟨fun x isVariable => by simp [isVariable, root] at tested,
    fun defined => by simp [defines_iff.2 defined] at tested⟩

theorem RulesByRoot.contains_of_allowsStart {start : Start} (allowed : (of R).allowsStart start t) :
    start.Contains R t := by
  match start with
  | .terms .all => trivial
  | .terms .basic =>
    simp only [allowsStart, Bool.and_eq_true, List.all_eq_true] at allowed
    refine ⟨defines_iff.1 allowed.1, fun p u nonempty sub defined => ?_⟩
    obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil nonempty
    obtain ⟨f, ts, a, rfl, argument, sub⟩ := get?_cons.1 sub
    simpa [defines_iff.2 defined] using test_of_everywhere (allowed.2 a (List.mem_of_getElem? argument)) sub
  | .instances pattern =>
    simp only [allowsStart, Option.any_eq_true, List.all_eq_true] at allowed
    obtain ⟨σ, matched, data⟩ := allowed
    exact subst_of_match? matched ▸ Start.contains_subst fun p x occurs => of_isData (data x (mem_vars.2 ⟨p, occurs⟩))

/-- The reason for a term that is none of the start terms. -/
def wrongStart : Start → String
  | .terms _ => "the start term is not basic"
  | .instances _ => "the start term is no instance of that of the question"

end Surely.Witness
