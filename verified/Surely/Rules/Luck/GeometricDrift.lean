import Surely.Goals.Goal
import Surely.Interpretations.Demand.Jensen
import Surely.Interpretations.Multilinear
import Surely.Rules.Luck.Logarithm
import Surely.Rules.Luck.Single
/-!
# The rule `geometric_drift`

The logarithm of the value of an annotated term, shifted and rounded up, is a `Problem.Ranking`. The conditions are:

1. No branch has two annotations.
2. Each true ADP has `[ℓ] ≥ [r]` in each branch.
3. Each ADP with annotations has `E[k] ≤ 0`, for the exponents `k` of its branches.
4. It also has `[ℓ#] ≥ 1`, and `bᵏ · [ℓ#] ≥ [t#]` for the annotated subterm `t` of each branch.
-/
namespace Surely

/-- The ADP has annotations, and a branch with a negative exponent. -/
def Adp.shrinks (α : Adp) (k : Nat → Int) : Bool := !α.marks.isEmpty && (List.range α.rule.width).any (k · < 0)

namespace Interpretation
variable (I : Interpretation)

/-- (4) -/
def boundsFactors (b : Rat) (α : Adp) (k : Nat → Int) : Bool :=
  let left := I.form true α.rule.lhs 0
  Poly.le [(1, [])] left && α.marks.all fun (j, q) => ((α.rule.rhs j).get? q).any fun t =>
    t.root.isSome && (I.form true t 0).le (Poly.times (b ^ k j) [] left)

/-- What (4) says about an instance of the ADP. -/
theorem of_boundsFactors {b : Rat} {u : Use} {k : Nat → Int} (valid : u.rule.Valid)
    (test : I.boundsFactors b u.toAdp k) : 1 ≤ I.value true u.redex 0 ∧
      ∀ j q t, (j, q) ∈ u.marks → (u.out j).get? q = some t → I.value true t 0 ≤ b ^ k j * I.value true u.redex 0 := by
  obtain ⟨one, factors⟩ := Bool.and_eq_true_iff.1 test
  have left := I.eval_form u.σ (mark := true) (fun _ => valid.root) 0
  refine ⟨?_, fun j q t marked found => ?_⟩
  · simpa [left, Use.redex, Poly.eval_cons, Monomial.eval, Rat.add_zero] using I.of_le one u.σ
  obtain ⟨call, pattern, tested⟩ := (Option.any_eq_true ..).1 (List.all_eq_true.1 factors _ marked)
  obtain ⟨symbol, le⟩ := Bool.and_eq_true_iff.1 tested
  obtain rfl := Option.some.inj ((Term.get?_subst pattern u.σ).symm.trans found)
  have right := I.eval_form u.σ (mark := true) (fun _ => Option.isSome_iff_ne_none.1 symbol) 0
  simpa [left, right, Use.redex, Poly.eval_times, Monomial.eval] using I.of_le le u.σ

/-- The conditions give a ranking, in which the ADPs with a negative exponent are strict. -/
theorem geometric_ranking {P : Problem} {b : Rat} {k : Adp → Nat → Int} (base : 1 < b) (valid : ∀ r ∈ P.rules, r.Valid)
    (single : ∀ α ∈ P.adps, α.isSingle) (sure : ∀ α ∈ P.adps, α.flag → ∀ j < α.rule.width, I.sure α.rule j)
    (walks : ∀ α ∈ P.adps, α.marks ≠ [] → α.rule.exp (k α ·) ≤ 0 ∧ I.boundsFactors b α (k α)) :
    ∃ v, P.Ranking (fun α => α.shrinks (k α)) v (fun _ => True) 1 := by
  have valid : ∀ {u}, P.Allows u → u.rule.Valid := fun allows => valid _ (List.mem_map_of_mem allows.1)
  obtain ⟨K, small⟩ : Eventually fun K => ∀ α ∈ P.adps, ∀ j < α.rule.width, (k α j).natAbs ≤ K :=
    .forall_mem fun _ _ => .forall_lt fun _ _ => ⟨_, fun _ => id⟩
  obtain ⟨log, rises, adds⟩ := Logarithm.exists_shifted base K
  let v (t : Term) : Rat := log (I.value true t 0)
  have inner {u t p} (step : P.Inner u t p) (j : Nat) (branch : j < u.rule.width) : v (t.put p (u.out j)) ≤ v t :=
    Rat.natCast_le_natCast.2 <| rises _ _ <|
      I.put_le (I.of_sure (sure _ step.allows.1 step.flag j branch) u.σ) step.redex (absurd · step.below) 0
  have outer {u} (allows : P.Allows u) (marked : u.marks ≠ []) (j : Nat) (branch : j < u.rule.width) :
      u.sharpSum v j ≤ v u.redex + k u.toAdp j := by
    obtain ⟨one, factors⟩ := I.of_boundsFactors (valid allows) (walks _ allows.1 marked).2
    obtain ⟨n, sum, le⟩ := adds _ _ one (small K (Nat.le_refl _) _ allows.1 j branch)
    rw [show v u.redex + k u.toAdp j = n by rw [← Rat.intCast_natCast n, sum, Rat.intCast_add, Rat.intCast_natCast]]
    exact Use.sharpSum_le (single _ allows.1) branch Rat.natCast_nonneg fun q t mark found =>
      Rat.natCast_le_natCast.2 (le _ (factors j q t mark found))
  refine ⟨v, {
    pos := by decide, nonneg := fun _ => Rat.natCast_nonneg, created := by simp, kept := by simp
    inner := fun u t p step _ => (valid step.allows).exp_const (v t) ▸ (valid step.allows).exp_mono (inner step)
    root := fun u allows _ => ?root
    falls := fun u allows _ shrinks => ?falls }⟩
  case root =>
    by_cases flat : u.marks = []
    · exact (valid allows).exp_const (v u.redex) ▸ (valid allows).exp_mono fun j branch =>
        Use.sharpSum_le (single _ allows.1) branch Rat.natCast_nonneg (by simp [flat])
    · have mean := (valid allows).exp_affine (v u.redex) 1 (k u.toAdp ·)
      simp only [Rat.one_mul] at mean
      refine Rat.le_trans ((valid allows).exp_mono (outer allows flat)) ?_
      simpa only [mean, Rat.add_zero] using (Rat.add_le_add_left (c := v u.redex)).2 (walks _ allows.1 flat).1
  case falls =>
    obtain ⟨marked, j, branch, negative⟩ : u.marks ≠ [] ∧ ∃ j < u.rule.width, k u.toAdp j < 0 := by
      simpa [Adp.shrinks] using shrinks
    refine .inr ⟨j, branch, ?_, fun t p step _ => inner step j branch⟩
    have falls : (k u.toAdp j : Rat) ≤ -1 := Rat.intCast_le_intCast.2 (show k u.toAdp j ≤ -1 by omega)
    have := outer allows marked j branch
    grind only

end Interpretation

namespace Rules

/-- The most bits in a power of the base. -/
def maxPowerBits : Nat := 2 ^ 24

/-- The exponent of each branch. The lists belong to the ADPs with annotations, in order. -/
def exponentTable (exponents : List (List Int)) (P : Problem) : Except String (Std.HashMap Nat (Array Int)) := do
  let annotated := P.adps.filter (!·.marks.isEmpty)
  require (exponents.map List.length == annotated.map (·.rule.width)) "the exponents do not fit the branches"
  return .ofList (annotated.zipWith (fun α ks => (α.id, ks.toArray)) exponents)

/-- The rule `geometric_drift`: the ADPs with a negative exponent lose their annotations. -/
def geometricDrift (I : Interpretation) (b : Rat) (exponents : List (List Int)) (P : Problem) :
    Except String (List Goal) := do
  require (1 < b) "the base is not above 1"
  let table ← exponentTable exponents P
  let k (α : Adp) (j : Nat) : Int := (table.getD α.id #[]).getD j 0
  requireAll P.adps fun α => do
    require α.isSingle s!"a branch of ADP {α.id} has two annotations"
    require (!α.flag || (List.range α.rule.width).all (I.sure α.rule)) s!"the value of ADP {α.id} may rise"
  requireAll (P.adps.filter (!·.marks.isEmpty)) fun α => do
    require (α.rule.exp (k α ·) ≤ 0) s!"the exponent of ADP {α.id} rises in expectation"
    require (α.marks.all fun (j, _) => (k α j).natAbs * b.num.natAbs.log2 ≤ maxPowerBits) "a power is too large"
    require (I.boundsFactors b α (k α)) s!"ADP {α.id} may start below 1, or exceed a factor"
  return [.adps (P.flatten fun α => α.shrinks (k α)).goal]

/-- `geometric_drift` is sound, under either strategy. -/
theorem geometricDrift_sound {I b exponents P left} (valid : ∀ r ∈ P.rules, r.Valid)
    (accepted : geometricDrift I b exponents P = .ok left) (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  unfold geometricDrift at accepted
  read_conditions at accepted
  obtain ⟨base, table, -, all, annotated, rfl⟩ := accepted
  refine (I.geometric_ranking (k := fun α j => (table.getD α.id #[]).getD j 0) (of_decide_eq_true base) valid
    (fun α mem => (all α mem).1) (fun α mem flag => ?_) fun α mem marked => ?_).elim
    fun _ ranking => ranking.holds valid (rest _ (.head _))
  · simpa [flag] using (all α mem).2
  · obtain ⟨mean, -, factors⟩ := annotated α (List.mem_filter.2 ⟨mem, by simpa using marked⟩)
    exact ⟨of_decide_eq_true mean, factors⟩

end Rules
end Surely
