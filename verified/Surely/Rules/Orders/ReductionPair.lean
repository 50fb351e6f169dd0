import Surely.Goals.Ranking
import Surely.Interpretations.Multilinear
/-! The checks of `rule_removal` and `reduction_pair`. -/
namespace Surely
open Term
namespace Interpretation
variable (I : Interpretation)

/-- Reads each symbol that is not strictly monotone as the sum of its arguments. -/
def completed : Interpretation where
  dim := I.dim
  function f n mark :=
    if (List.range n).all fun i => (I.poly f n false 0).any fun m => 1 ≤ m.1 && m.2 == [(i, 0)] then I.function f n mark
    else [(List.range n).map fun i => (1, [(i, 0)])]

theorem completed_monotone (pos : 0 < I.dim) : I.completed.StrictlyMonotone := fun f n i lt => by
  simp only [poly, completed, if_pos pos]
  split
  · next h =>
    obtain ⟨m, mem, test⟩ := List.any_eq_true.1 (List.all_eq_true.1 h i (List.mem_range.2 lt))
    exact ⟨m, mem, by simpa using test⟩
  · exact ⟨(1, [(i, 0)]), by simp [lt, Poly.Multilinear]; decide, Rat.le_refl, rfl⟩

/-- `[ℓ] > [r]` for the branch `j`. -/
def strict (r : Rule) (j : Nat) : Bool :=
  j < r.width && I.sure r j && Poly.le ((1, []) :: I.form false (r.rhs j) 0) (I.form false r.lhs 0)

theorem rule_removal {R R' : List Rule} {strategy} (mono : I.StrictlyMonotone) (valid : ∀ r ∈ R, r.Valid) (sub : R' ⊆ R)
    (weak : ∀ r ∈ R, I.weak r) (strict : ∀ r ∈ R, r ∉ R' → ∃ j, I.strict r j) (rest : Holds R' strategy) :
    Holds R strategy := by
  refine rest.rule_removal (I.value false · 0) valid sub (fun _ => I.value_nonneg ..)
    (fun r mem σ s p h => I.put_exp (valid r mem) (I.of_weak (weak r mem) σ) h (fun _ => rfl) 0) fun r mem gone σ s p h => ?_
  obtain ⟨j, hj⟩ := strict r mem gone
  simp only [Interpretation.strict, Bool.and_eq_true, decide_eq_true_eq] at hj
  refine ⟨j, hj.1.1, I.put_lt mono (I.of_sure hj.1.2 σ) ?_ h⟩
  simpa [Poly.eval_cons, Monomial.eval, eval_form, Rat.add_comm] using I.of_le hj.2 σ

def sharpSum (α : Adp) (j : Nat) : Poly :=
  (α.marksIn j).flatMap fun q => ((α.rule.rhs j).get? q).elim [] (I.form true · 0)

/-- The conditions (1) and (3) of the reduction pair processor. -/
def orients (α : Adp) : Bool :=
  (α.marks.all fun m => ((α.rule.rhs m.1).rootAt m.2).isSome) &&
    (Poly.exp α.rule (I.sharpSum α)).le (I.form true α.rule.lhs 0) && (!α.flag || I.weak α.rule)

/-- The conditions (2a) and (2b). -/
def decreases (α : Adp) (j : Nat) : Bool :=
  j < α.rule.width && Poly.le ((1, []) :: I.sharpSum α j) (I.form true α.rule.lhs 0) && (!α.flag || I.sure α.rule j)

theorem ranking {P : Problem} {strict : Adp → Bool} (valid : ∀ r ∈ P.rules, r.Valid) (weak : ∀ α ∈ P.adps, I.orients α)
    (falls : ∀ α ∈ P.adps, strict α → ∃ j, I.decreases α j) : P.Ranking strict (I.value true · 0) (fun _ => True) 1 := by
  have valid : ∀ {u}, P.Allows u → u.rule.Valid := fun h => valid _ (List.mem_map.2 ⟨_, h.1, rfl⟩)
  simp only [orients, decreases, Bool.and_eq_true, decide_eq_true_eq] at weak falls
  have sums : ∀ {u}, P.Allows u → ∀ j,
      (I.sharpSum u.toAdp j).eval (fun x => I.value false (u.σ x)) = u.sharpSum (I.value true · 0) j := fun {u} h j => by
    rw [sharpSum, Poly.eval_flatMap, Use.sharpSum]
    refine total_congr fun q mem => ?_
    obtain ⟨f, hf⟩ := Option.isSome_iff_exists.1 (List.all_eq_true.1 (weak _ h.1).1.1 _ (Adp.mem_marksIn.1 mem))
    obtain ⟨t, ht, root⟩ := Option.bind_eq_some_iff.1 hf
    simp only [Use.out, get?_subst ht, ht, Option.elim]
    exact I.eval_form _ (by simp [root]) 0
  refine ⟨by decide, fun _ => I.value_nonneg .., by simp, by simp, fun u h _ => ?_, fun u t p h _ => ?_, fun u h _ s => .inr ?_⟩
  · simpa only [Use.redex, Poly.eval_exp, sums h, I.eval_form _ fun _ => (valid h).root] using I.of_le (weak _ h.1).1.2 u.σ
  · exact I.put_exp (valid h.allows) (I.of_weak (by simpa [h.flag] using (weak _ h.allows.1).2) u.σ) h.redex
      (absurd · h.below) 0
  · obtain ⟨j, ⟨lt, gap⟩, sure⟩ := falls _ h.1 s
    refine ⟨j, lt, ?_, fun t p h _ => I.put_le (I.of_sure (by simpa [h.flag] using sure) u.σ) h.redex (absurd · h.below) 0⟩
    simpa [Poly.eval_cons, Monomial.eval, sums h, I.eval_form _ fun _ => (valid h).root, Rat.add_comm, Use.redex]
      using I.of_le gap u.σ

end Interpretation
end Surely
