import Surely.Goals.Adp
/-!
# Adding instances of ADPs

The argument that `instantiation`, `forward_instantiation` and `rule_overlap` share. Read each step as a step of an
added instance where one matches, and else as a step of its own ADP. Terms and probabilities stay the same, and so do
the normal forms. If each chain, from some member on, uses only instances and annotations that stay, it is a chain of
the new problem.
-/
namespace Surely

/-- `v` is the same step as `u`, with the same annotations and flag. -/
structure Use.Replaces (v u : Use) : Prop where
  /-- They have the same annotations. -/
  marks : v.marks = u.marks
  /-- They have the same flag. -/
  flag : v.flag = u.flag
  /-- They have the same terms and probabilities. -/
  same : v.redex = u.redex ∧ v.out = u.out ∧ v.rule.width = u.rule.width ∧ v.rule.prob = u.rule.prob

namespace Problem

/-- The problem in which each ADP has the annotations `marks`, followed by the `added` ADPs. -/
def withInstances (P : Problem) (marks : Adp → List (Nat × Pos)) (added : List Adp) : Problem :=
  ⟨(P.edit (·.flag) marks).goal.adps ++ added, P.strategy⟩

variable {P : Problem} {marks : Adp → List (Nat × Pos)} {added : List Adp}

/-- Instances add no redex. -/
theorem argsNormal_withInstances (instances : ∀ β ∈ added, ∃ r ∈ P.rules, ∃ δ, β.rule.lhs = r.lhs.subst δ) {t : Term}
    (normal : ArgsNormal P.normal t) : ArgsNormal (P.withInstances marks added).normal t := by
  refine Strategy.argsNormal_iff.2 fun innermost p below r mem σ => ?_
  have normal := Strategy.argsNormal_iff.1 normal innermost p below
  obtain ⟨β, own, rfl⟩ := List.mem_map.1 mem
  obtain old | new := List.mem_append.1 own
  · obtain ⟨α, was, rfl⟩ := List.mem_map.1 old
    exact normal _ (List.mem_map.2 ⟨α, was, rfl⟩) σ
  · obtain ⟨r, mem, δ, isInstance⟩ := instances β new
    rw [isInstance, Term.subst_subst]
    exact normal r mem _

open Classical in
/-- **Adding instances is sound** if, from some member on, each member of a chain keeps its annotation or is a step of
an instance. -/
theorem add_instances (instances : ∀ β ∈ added, ∃ r ∈ P.rules, ∃ δ, β.rule.lhs = r.lhs.subst δ)
    (covered : ∀ c, P.Chain c → Eventually fun i =>
      (c i).mark ∈ marks (c i).use.toAdp ∨ ∃ v : Use, v.toAdp ∈ added ∧ v.Replaces (c i).use)
    (holds : (P.withInstances marks added).Holds) : P.Holds := by
  let edited := P.edit (·.flag) marks
  let F : Translation P :=
    { goal := P.withInstances marks added
      map := fun u => if found : ∃ v : Use, v.toAdp ∈ added ∧ v.Replaces u then found.choose else edited.map u
      allows := fun allows => by
        have normal := argsNormal_withInstances (marks := marks) instances allows.2
        split
        · next found => exact ⟨List.mem_append_right _ found.choose_spec.1, found.choose_spec.2.same.1 ▸ normal⟩
        · exact ⟨List.mem_append_left _ (edited.allows allows).1, normal⟩
      same := fun allows => by
        split
        · next found => exact found.choose_spec.2.same
        · exact edited.same allows }
  refine holds_of_chains [F] (by simpa) fun c chain => ⟨F, .head _, ?_⟩
  obtain ⟨start, covered⟩ := covered c chain
  refine ⟨start, fun i late => ⟨?_, fun u _ => ?_⟩⟩
  · simp only [F]
    split
    · next found => exact found.choose_spec.2.marks.symm ▸ (chain i).marked
    · next none => exact (covered i late).resolve_right none
  · simp only [F]
    split
    · next found => exact found.choose_spec.2.flag.trans
    · exact id

end Problem
end Surely
