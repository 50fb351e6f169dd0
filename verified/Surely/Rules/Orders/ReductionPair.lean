import Surely.Goals.Goal
import Surely.Goals.Ranking
import Surely.Interpretations.Multilinear
import Surely.Rules.Orders.StrictBranches
/-!
# The rule `reduction_pair`

The first component of the value of an annotated term is a `Problem.Ranking`. The conditions have the numbers of Kassing
and Giesl's paper. The #-sum `V(r)` of a branch adds up the values of its annotated subterms. Coefficients may be
fractions, and the least decrease is the least gap between the constants that are compared.
-/
namespace Surely
open Term

namespace Interpretation
variable (I : Interpretation)

/-- The symbolic #-sum of a branch. -/
def sharpSum (α : Adp) (j : Nat) : List Poly :=
  I.weightedSum ((α.marksIn j).map fun q => (1, ((α.rule.rhs j).get? q).elim [] (I.symbolic true)))

/-- (1) `[ℓ#] ≥ E[V(r)]`, and each annotation is on a symbol. Without annotations there is nothing to compare. -/
def sumIsWeak (α : Adp) : Bool :=
  α.marks.isEmpty || ((α.marks.all fun m => ((α.rule.rhs m.1).rootAt m.2).isSome) &&
    I.atLeast (I.symbolic true α.rule.lhs) (I.expected α.rule (I.sharpSum α)))

/-- (2a) `[ℓ#] > V(r)` for the branch `j`. -/
def sumFalls (α : Adp) (j : Nat) : Bool := j < α.rule.width && I.greater (I.symbolic true α.rule.lhs) (I.sharpSum α j)

/-- `[ℓ#] > E[V(r)]`, which makes an ADP strict without a branch. -/
def meanFalls (α : Adp) : Bool := I.greater (I.symbolic true α.rule.lhs) (I.expected α.rule (I.sharpSum α))

/-- The gaps by which the #-sum of an ADP may fall: in expectation, and in each branch. -/
def gaps (α : Adp) : List Rat :=
  (I.expected α.rule (I.sharpSum α) :: (List.range α.rule.width).map (I.sharpSum α)).map
    (gap (I.symbolic true α.rule.lhs))

/-- No positive gap of the ADP is below `δ`. -/
def HasGap (α : Adp) (δ : Rat) : Prop := ∀ g ∈ I.gaps α, 0 < g → δ ≤ g

theorem exists_gap (adps : List Adp) : ∃ δ : Rat, 0 < δ ∧ ∀ α ∈ adps, I.HasGap α δ :=
  (exists_pos_le (adps.flatMap I.gaps)).imp fun _ ⟨pos, least⟩ =>
    ⟨pos, fun α mem g own => least g (List.mem_flatMap.2 ⟨α, mem, own⟩)⟩

/-- (1), and for a true ADP also (3) `[ℓ] ≥ E[[r]]`. -/
def orients (α : Adp) : Bool := I.sumIsWeak α && (!α.flag || I.weak α.rule)

/-- (2a), and for a true ADP also (2b) `[ℓ] ≥ [r]`. -/
def decreases (α : Adp) (j : Nat) : Bool := I.sumFalls α j && (!α.flag || I.sure α.rule j)

theorem instanceValue_sharpSum (pos : 0 < I.dim) {u : Use} (weak : I.sumIsWeak u.toAdp) (j : Nat) :
    I.instanceValue u.σ (I.sharpSum u.toAdp j) 0 = u.sharpSum (I.value true · 0) j := by
  rw [sharpSum, I.instanceValue_weightedSum _ _ pos, total_map, Use.sharpSum]
  refine total_congr fun q mem => ?_
  have marked := Adp.mem_marksIn.1 mem
  simp only [sumIsWeak, Bool.or_eq_true, Bool.and_eq_true, List.isEmpty_iff, List.ne_nil_of_mem marked,
    false_or] at weak
  obtain ⟨f, symbol⟩ := Option.isSome_iff_exists.1 (List.all_eq_true.1 weak.1 _ marked)
  obtain ⟨t, call, root⟩ := Option.bind_eq_some_iff.1 symbol
  simp only [Use.out, get?_subst call, call, Option.elim, Rat.one_mul]
  exact I.instanceValue_symbolic _ (by simp [root]) 0

/-- What (1) says about an instance of the ADP. -/
theorem of_sumIsWeak (pos : 0 < I.dim) {u : Use} (valid : u.rule.Valid) (weak : I.sumIsWeak u.toAdp) :
    u.rule.exp (u.sharpSum (I.value true · 0)) ≤ I.value true u.redex 0 := by
  obtain flat | compared := Bool.or_eq_true_iff.1 weak
  · have zero : u.sharpSum (I.value true · 0) = fun _ => 0 := funext fun j => by
      simp [Use.sharpSum, Adp.marksIn, List.isEmpty_iff.1 flat, total]
    rw [zero, valid.exp_const]
    exact I.value_nonneg ..
  · simpa only [Use.redex, I.instanceValue_expected _ _ _ pos, I.instanceValue_sharpSum pos weak,
      I.instanceValue_symbolic _ fun _ => valid.root] using I.of_atLeast (Bool.and_eq_true_iff.1 compared).2 u.σ pos

/-- What (2a) says about an instance of the ADP. -/
theorem of_sumFalls (pos : 0 < I.dim) {u : Use} {j : Nat} {δ : Rat} (valid : u.rule.Valid) (weak : I.sumIsWeak u.toAdp)
    (least : I.HasGap u.toAdp δ) (falls : I.sumFalls u.toAdp j) :
    j < u.rule.width ∧ u.sharpSum (I.value true · 0) j + δ ≤ I.value true u.redex 0 := by
  obtain ⟨branch, isGreater⟩ := Bool.and_eq_true_iff.1 falls
  have branch := of_decide_eq_true branch
  have small := least _ (List.mem_map_of_mem (.tail _ (List.mem_map_of_mem (List.mem_range.2 branch))))
  refine ⟨branch, ?_⟩
  simpa only [Use.redex, I.instanceValue_sharpSum pos weak, I.instanceValue_symbolic _ fun _ => valid.root]
    using I.of_greater isGreater small u.σ

/-- What a fall in expectation says about an instance of the ADP. -/
theorem of_meanFalls (pos : 0 < I.dim) {u : Use} {δ : Rat} (valid : u.rule.Valid) (weak : I.sumIsWeak u.toAdp)
    (least : I.HasGap u.toAdp δ) (falls : I.meanFalls u.toAdp) :
    u.rule.exp (u.sharpSum (I.value true · 0)) + δ ≤ I.value true u.redex 0 := by
  simpa only [Use.redex, I.instanceValue_expected _ _ _ pos, I.instanceValue_sharpSum pos weak,
    I.instanceValue_symbolic _ fun _ => valid.root] using I.of_greater falls (least _ (.head _)) u.σ

/-- The conditions of the reduction pair processor make the first component a ranking. -/
theorem ranking (pos : 0 < I.dim) {P : Problem} {strict : Adp → Bool} (valid : ∀ r ∈ P.rules, r.Valid)
    (weak : ∀ α ∈ P.adps, I.orients α) (falls : ∀ α ∈ P.adps, strict α → I.meanFalls α ∨ ∃ j, I.decreases α j) :
    ∃ δ, P.Ranking strict (I.value true · 0) (fun _ => True) δ := by
  obtain ⟨δ, positive, least⟩ := I.exists_gap P.adps
  exists δ
  have valid : ∀ {u}, P.Allows u → u.rule.Valid := fun allowed => valid _ (List.mem_map.2 ⟨_, allowed.1, rfl⟩)
  simp only [orients, decreases, Bool.and_eq_true] at weak falls
  refine { pos := positive, nonneg := fun _ => I.value_nonneg .., created := by simp, kept := by simp
           root := fun u allowed _ => ?_, inner := fun u t p step _ => ?_, falls := fun u allowed _ isStrict => ?_ }
  · exact I.of_sumIsWeak pos (valid allowed) (weak _ allowed.1).1
  · have isWeak : I.weak u.rule := by simpa [step.flag] using (weak _ step.allows.1).2
    exact I.put_exp (valid step.allows) (I.of_weak isWeak u.σ) step.redex (absurd · step.below) 0
  · obtain meanFalls | ⟨j, sumFalls, sure⟩ := falls _ allowed.1 isStrict
    · exact .inl (I.of_meanFalls pos (valid allowed) (weak _ allowed.1).1 (least _ allowed.1) meanFalls)
    obtain ⟨branch, gap⟩ := I.of_sumFalls pos (valid allowed) (weak _ allowed.1).1 (least _ allowed.1) sumFalls
    refine .inr ⟨j, branch, gap, fun t p step _ => ?_⟩
    exact I.put_le (I.of_sure (by simpa [step.flag] using sure) u.σ) step.redex (absurd · step.below) 0

/-- Tests the conditions (1) to (3) on some ADPs. -/
def checkAdps (strict : StrictAdps) (adps : List Adp) : Except String Unit := do
  require (0 < I.dim) "the dimension is 0"
  strict.requireAmong (adps.map (·.id))
  requireAll adps fun α => do
    require (I.sumIsWeak α) s!"the #-sum of ADP {α.id} may rise in expectation"
    require (!α.flag || I.weak α.rule) s!"the value of ADP {α.id} may rise in expectation"
    require (!strict.inExpectation.contains α.id || I.meanFalls α) s!"ADP {α.id} is not strict in expectation"
    requireAll (strict.byBranch.of α.id) fun j =>
      require (I.decreases α j) s!"branch {j} of ADP {α.id} is not strict"

theorem of_checkAdps {strict : StrictAdps} {adps : List Adp} {u : Unit}
    (accepted : I.checkAdps strict adps = .ok u) :
    0 < I.dim ∧ (∀ α ∈ adps, I.orients α) ∧
      ∀ α ∈ adps, strict.lists α.id → I.meanFalls α ∨ ∃ j, I.decreases α j := by
  unfold checkAdps at accepted
  read_conditions at accepted
  obtain ⟨pos, -, -, all⟩ := accepted
  refine ⟨of_decide_eq_true pos, fun α mem => Bool.and_eq_true_iff.2 ⟨(all α mem).1, (all α mem).2.1⟩,
    fun α mem listed => (Bool.or_eq_true_iff.1 listed).imp (fun inExpectation => ?_) fun byBranch => ?_⟩
  · simpa only [inExpectation, Bool.not_true, Bool.false_or] using (all α mem).2.2.1
  · exact (strict.byBranch.exists_branch byBranch).imp (all α mem).2.2.2

end Interpretation

namespace Rules

/-- The rule `reduction_pair`: the strict ADPs lose their annotations. -/
def reductionPair (I : Interpretation) (strict : StrictAdps) (P : Problem) : Except String (List Goal) := do
  I.checkAdps strict P.adps
  return [.adps (P.flatten (strict.lists ·.id)).goal]

/-- `reduction_pair` is sound, under either strategy. -/
theorem reductionPair_sound {I strict P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : reductionPair I strict P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold reductionPair at accepted
  read_conditions at accepted
  obtain ⟨_, checked, rfl⟩ := accepted
  obtain ⟨pos, weak, falls⟩ := I.of_checkAdps checked
  obtain ⟨δ, ranking⟩ := I.ranking pos valid weak falls
  exact ranking.holds valid (rest _ (.head _))

end Rules
end Surely
