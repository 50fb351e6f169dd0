import Surely.Witnesses.Forecasts
import Surely.Witnesses.Setting
/-!
# The claims of patterns

With values for its counters and variables, a claim is a forecast. A case of a pattern and a call of it both put sums
for its counters, and `Setting.claimAt` does that for the term, the results and all bounds.
-/
namespace Surely.Witness
open Term

/-- Two maps agree along a check of each item of a list, if they do on each item. -/
theorem map_eq_of_mapM_ok {α β γ : Type} {check : α → Except String β} {g : β → γ} {h : α → γ} {as : List α}
    {bs : List β} (accepted : as.mapM check = .ok bs) (each : ∀ a b, check a = .ok b → g b = h a) :
    bs.map g = as.map h := by
  induction as generalizing bs with
  | nil => cases accepted; rfl
  | cons a as ih =>
    rw [List.mapM_cons] at accepted
    read_conditions at accepted
    obtain ⟨b, first, bs, others, rfl⟩ := accepted
    rw [List.map_cons, List.map_cons, each a b first, ih others]

/-- The bound with `sums j` for each of its counters `j`. The result has `k` counters. -/
def Bound.at (q : Bound) (sums : Nat → CounterSum) (k : Nat) : Except String Bound := do
  require (q.mayRaise sums) "a number is too large"
  return q.subst sums k

theorem Bound.eval_at {q raised : Bound} {sums : Nat → CounterSum} {k : Nat} (accepted : q.at sums k = .ok raised)
    (ν : Nat → Nat) : raised.eval ν = q.eval fun j => (sums j).eval ν := by
  unfold Bound.at at accepted
  read_conditions at accepted
  rw [← accepted.2, Bound.eval_subst]

namespace Claim

/-- What the claim says of the instance with the counters `ν` and the values `θ`. -/
def inst (claim : Claim) (P : Powers) (ν : Nat → Nat) (θ : Nat → Term) : Forecast where
  term := P.inst ν θ claim.term
  results := claim.results.map fun result => P.inst ν θ result.term
  stops := claim.bound.eval ν
  returns := claim.results.map (·.bound.eval ν)

/-- Puts terms for the variables of the claim. -/
def subst (claim : Claim) (σ : Nat → Term) : Claim :=
  ⟨claim.term.subst σ, claim.bound, claim.results.map fun result => ⟨result.term.subst σ, result.bound⟩⟩

variable {claim : Claim} {P : Powers} {ν : Nat → Nat} {θ : Nat → Term}

theorem inst_subst (σ : Nat → Term) : (claim.subst σ).inst P ν θ = claim.inst P ν fun x => P.inst ν θ (σ x) := by
  simp only [inst, subst, List.map_map, Function.comp_def, Powers.inst_subst]

theorem expected_nonneg (nonneg : claim.isNonneg) (costs : Costs) :
    0 ≤ costs.expected (claim.inst P ν θ).stops (claim.inst P ν θ).returns := by
  rw [isNonneg, Bool.and_eq_true, List.all_eq_true] at nonneg
  refine Rat.add_nonneg (Rat.mul_nonneg (Bound.eval_nonneg ν nonneg.1) costs.stop_nonneg) ?_
  exact weigh_nonneg costs.result_nonneg (List.forall_mem_map.2 fun result mem => Bound.eval_nonneg ν (nonneg.2 _ mem))

end Claim

namespace Setting
variable (S : Setting)

/-- The forecast is that of an instance of a pattern. -/
def Foresees (f : Forecast) : Prop :=
  ∃ pattern ∈ S.patterns.toList, ∃ ν θ, S.Admits θ ∧ pattern.inst S.powers ν θ = f

/-- What the patterns claim. -/
abbrev claims : Claims := Forecast.claims S.Foresees

/-- The result in standard form, with `sums j` for each of its counters `j`. It then has `k` counters. -/
def resultAt (result : Result) (sums : Nat → CounterSum) (k : Nat) : Except String Result := do
  require (S.powers.families.hasMembers sums result.term) "a family has no member for a counter"
  return ⟨← S.standardForm result.term sums, ← result.bound.at sums k⟩

/-- The claim in standard form, with `sums j` for each of its counters `j`. It then has `k` counters. -/
def claimAt (claim : Claim) (sums : Nat → CounterSum) (k : Nat) : Except String Claim := do
  require (S.powers.families.hasMembers sums claim.term) "a family has no member for a counter"
  return ⟨← S.standardForm claim.term sums, ← claim.bound.at sums k, ← claim.results.mapM (S.resultAt · sums k)⟩

variable {S} {sums : Nat → CounterSum} {k : Nat}

theorem Foresees.expected_nonneg (valid : S.Valid) {f : Forecast} (foreseen : S.Foresees f) (costs : Costs) :
    0 ≤ costs.expected f.stops f.returns := by
  obtain ⟨pattern, mem, _, _, -, rfl⟩ := foreseen
  exact Claim.expected_nonneg (valid.nonneg pattern mem) costs

theorem inst_resultAt (valid : S.Valid) {general special : Result} (accepted : S.resultAt general sums k = .ok special)
    (ν : Nat → Nat) (θ : Nat → Term) :
    S.powers.inst ν θ special.term = S.powers.inst (fun j => (sums j).eval ν) θ general.term ∧
      special.bound.eval ν = general.bound.eval fun j => (sums j).eval ν := by
  unfold resultAt at accepted
  read_conditions at accepted
  obtain ⟨-, term, standard, bound, raised, rfl⟩ := accepted
  exact ⟨inst_standardForm valid standard ν θ, Bound.eval_at raised ν⟩

theorem inst_claimAt (valid : S.Valid) {general special : Claim} (accepted : S.claimAt general sums k = .ok special)
    (ν : Nat → Nat) (θ : Nat → Term) :
    special.inst S.powers ν θ = general.inst S.powers (fun j => (sums j).eval ν) θ := by
  unfold claimAt at accepted
  read_conditions at accepted
  obtain ⟨-, term, standard, bound, raised, results, each, rfl⟩ := accepted
  simp only [Claim.inst, Forecast.mk.injEq]
  exact ⟨inst_standardForm valid standard ν θ, map_eq_of_mapM_ok each fun _ _ one => (inst_resultAt valid one ν θ).1,
    Bound.eval_at raised ν, map_eq_of_mapM_ok each fun _ _ one => (inst_resultAt valid one ν θ).2⟩

end Setting
end Surely.Witness
