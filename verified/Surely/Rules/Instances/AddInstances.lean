import Surely.Goals.Adp
/-! The argument that `instantiation`, `forward_instantiation` and `rule_overlap` share. Their checks are not written. -/
namespace Surely
open Classical

/-- `v` is the same step as `u`, with the same annotations and flag. -/
structure Use.Replaces (v u : Use) : Prop where
  marks : v.marks = u.marks
  flag : v.flag = u.flag
  same : v.redex = u.redex ∧ v.out = u.out ∧ v.rule.width = u.rule.width ∧ v.rule.prob = u.rule.prob

theorem Problem.add_instances {P : Problem} (marks : Adp → List (Nat × Pos)) (added : List Adp)
    (instances : ∀ β ∈ added, ∃ r ∈ P.rules, ∃ δ, β.rule.lhs = r.lhs.subst δ)
    (covered : ∀ c, P.Chain c → Eventually fun i =>
      (c i).mark ∈ marks (c i).use.toAdp ∨ ∃ v : Use, v.toAdp ∈ added ∧ v.Replaces (c i).use)
    (holds : Problem.Holds ⟨(P.edit (·.flag) marks).goal.adps ++ added, P.strategy⟩) : P.Holds := by
  let E := P.edit (·.flag) marks
  have normal : ∀ {t}, ArgsNormal P.normal t → ArgsNormal (Problem.normal ⟨E.goal.adps ++ added, P.strategy⟩) t :=
    fun h => Strategy.argsNormal_iff.2 fun innermost p ne r mem σ => by
      have h := Strategy.argsNormal_iff.1 h innermost p ne
      obtain ⟨β, own, rfl⟩ := List.mem_map.1 mem
      obtain old | new := List.mem_append.1 own
      · obtain ⟨α, was, rfl⟩ := List.mem_map.1 old
        exact h _ (List.mem_map.2 ⟨α, was, rfl⟩) σ
      · obtain ⟨r, mem, δ, eq⟩ := instances β new
        rw [eq, Term.subst_subst]; exact h r mem _
  let F : Translation P := {
    goal := ⟨E.goal.adps ++ added, P.strategy⟩
    map := fun u => if h : ∃ v : Use, v.toAdp ∈ added ∧ v.Replaces u then h.choose else E.map u
    allows := fun ok => by
      split
      · next h => exact ⟨List.mem_append_right _ h.choose_spec.1, h.choose_spec.2.same.1 ▸ normal ok.2⟩
      · exact ⟨List.mem_append_left _ (E.allows ok).1, normal ok.2⟩
    same := fun ok => by
      split
      · next h => exact h.choose_spec.2.same
      · exact E.same ok }
  refine holds_of_chains [F] (by simpa) fun c chain => ⟨F, .head _, (covered c chain).imp fun N all i le => ⟨?_, fun u _ => ?_⟩⟩
  all_goals simp only [F]; split
  · next h => exact h.choose_spec.2.marks.symm ▸ (chain i).marked
  · next h => exact (all i le).resolve_right h
  · next h => exact h.choose_spec.2.flag.trans
  · exact id

end Surely
