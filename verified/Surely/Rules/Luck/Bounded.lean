import Surely.Rules.Luck.Trials
/-!
# Runs in a region

A *region* is a ranking without strict ADPs in which each annotation is worth at least 1. Almost surely a lineage stays
below some bound `B`. The descendants of its first member that stay below `B` are boundedly many, so one amount pays for
a plan at all times. Then luck ends them all.
-/
namespace Surely.Trials
open Classical Problem.Ranking Tree
variable {ρ : Run} {P : Problem} {v : Term → Rat} {good : Term → Prop} {δ : Rat} {cut : Adp → Bool}

/-- The annotation is active, good, and worth at most `B`. -/
private def Low (ρ : Run) (P : Problem) (v : Term → Rat) (good : Term → Prop) (B : Nat) (h : Hist) (x : Pos) : Prop :=
  Active ρ P h x ∧ GoodAt ρ good h x ∧ worth ρ v h x ≤ B

/-- The successors of an annotation, if it is low. -/
private noncomputable def lowHeirs (L : Labelling ρ P) (v : Term → Rat) (good : Term → Prop) (B : Nat) : Succ :=
  fun h j x => if Low ρ P v good B h x then L.succ h j x else []

/-- The low descendants of the annotation `x₀` at time `n₀`, whose ancestors are low too. -/
private noncomputable def members (L : Labelling ρ P) (v : Term → Rat) (good : Term → Prop) (B n₀ : Nat) (x₀ : Pos)
    (h : Hist) : List Pos :=
  (population (lowHeirs L v good B) n₀ x₀ h).filter (Low ρ P v good B h ·)

private theorem mem_members {L : Labelling ρ P} {B n₀ x₀ h x} : x ∈ members L v good B n₀ x₀ h ↔
    x ∈ population (lowHeirs L v good B) n₀ x₀ h ∧ Low ρ P v good B h x := by
  simp [members]

private theorem members_family (L : Labelling ρ P) {B N : Nat} (n₀ : Nat) (x₀ : Pos)
    (ends : ∀ u, P.Allows u → cut u.toAdp → v u.redex ≤ B → P.Ends N u.redex) :
    Family L cut N n₀ fun h x => x ∈ members L v good B n₀ x₀ h where
  active live := (mem_members.1 live).2.1
  parent late live := by
    obtain ⟨x, mem, heir⟩ := List.mem_flatMap.1 (population_cons late _ ▸ (mem_members.1 live).1)
    obtain ⟨low, heir⟩ := List.mem_ite_nil_right.1 heir
    exact ⟨x, mem_members.2 ⟨mem, low⟩, heir⟩
  ends live used isCut := ends _ (L.allows used) isCut <| by
    simpa [worth, (L.applies used).2.redex, Use.redex] using (mem_members.1 live).2.2.2

private theorem le_total {f : Pos → Rat} {l : List Pos} {x : Pos} (nonneg : ∀ x, 0 ≤ f x) (mem : x ∈ l) :
    f x ≤ total f l := by
  have gap := total_gap (f := fun _ => 0) (d := f x) nonneg mem (by simp [Rat.zero_add])
  have := total_nonneg (f := fun _ : Pos => 0) (l := l) fun _ => Rat.le_refl
  grind only

private theorem count_le_total {f : Pos → Rat} {test : Pos → Bool} (nonneg : ∀ x, 0 ≤ f x)
    (large : ∀ x, test x → 1 ≤ f x) (l : List Pos) : ((l.filter test).length : Rat) ≤ total f l := by
  induction l with
  | nil => exact Rat.le_refl
  | cons x l ih =>
    have := nonneg x
    have := large x
    by_cases passes : test x <;> simp [passes, total] <;> grind

variable (region : P.Ranking (fun _ => false) v good δ)
include region

/-- Almost surely, each lineage is low for some bound, from some time on. -/
private theorem lineage_low (L : Labelling ρ P) : ρ.tree.AE fun ω => ∀ x, L.Lineage ω x → ∃ B n₀, ∀ n, n₀ ≤ n →
    x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n) ∧ Low ρ P v good B (hist ω n) (x n) := by
  refine (AE.forall_nat fun n₀ => .forall_list fun x₀ =>
    (super_population region.worth_nonneg (region.worth_weak L) n₀ x₀).bounded).mono fun ω path bounded x lineage => ?_
  obtain ⟨n₁, isGood⟩ := region.eventually_good path lineage
  obtain ⟨⟨n₀, trace⟩, often⟩ := lineage
  obtain ⟨B, bound⟩ := bounded (n₀ + n₁) (x (n₀ + n₁))
  refine ⟨B, n₀ + n₁, fun n late =>
    ⟨trace n (by omega), active_of_lineage trace often (by omega), isGood n (by omega), ?_⟩⟩
  refine Rat.le_trans (le_total (region.worth_nonneg _) (mem_population (fun m later => ?_) late)) (bound n late)
  simpa only [heirs, if_pos (isGood m (by omega))] using trace m (by omega)

/-- Almost surely, the low descendants of an annotation are boundedly many. -/
private theorem members_bounded (large : ∀ t, good t → 1 ≤ v t) (L : Labelling ρ P) (B n₀ : Nat) (x₀ : Pos) :
    ρ.tree.AE fun ω => ∃ M, ∀ n, n₀ ≤ n → (members L v good B n₀ x₀ (hist ω n)).length ≤ M := by
  have weak (h : Hist) (x : Pos) :
      ρ.tree.exp h (fun j => total (worth ρ v (j :: h)) (lowHeirs L v good B h j x)) ≤ worth ρ v h x := by
    by_cases low : Low ρ P v good B h x
    · simpa only [lowHeirs, heirs, if_pos low, if_pos low.2.1] using region.worth_weak L h x
    · simpa [lowHeirs, low, total] using region.worth_nonneg h x
  refine (super_population region.worth_nonneg weak n₀ x₀).bounded.mono fun ω _ ⟨M, bound⟩ => ⟨M, fun n late => ?_⟩
  refine Rat.natCast_le_natCast.1 (Rat.le_trans (count_le_total (region.worth_nonneg _) ?_ _) (bound n late))
  intro x low
  obtain ⟨⟨t, subterm, -⟩, isGood, -⟩ := of_decide_eq_true low
  simpa [worth, subterm] using large t (isGood t subterm)

/-- An innermost problem with a region holds, if each cycle passes the cut, and below each bound a fixed streak of luck
ends the redexes of the cut. -/
theorem holds_of_region {rank : Nat → Nat} (innermost : P.strategy = .innermost) (valid : ∀ r ∈ P.rules, r.Valid)
    (large : ∀ t, good t → 1 ≤ v t) (descends : (P.flatten cut).goal.Descends rank)
    (ends : ∀ B : Nat, ∃ N, ∀ u, P.Allows u → cut u.toAdp → v u.redex ≤ B → P.Ends N u.redex) : P.Holds := by
  refine Problem.holds_of_finitely_often descends.holds fun ρ L => ?_
  have finite (B n₀ : Nat) (x₀ : Pos) : ρ.tree.AE fun ω => ¬ Often fun n =>
      ρ.pos (hist ω n) ∈ members L v good B n₀ x₀ (hist ω n) ∧ ∃ u, L.use (hist ω n) = some u ∧ cut u.toAdp := by
    obtain ⟨N, ends⟩ := ends B
    obtain ⟨Pays, budget⟩ := descends.exists_budget N
    obtain ⟨each, pays⟩ := budget.all
    refine ((members_bounded region large L B n₀ x₀).and
      (.forall_nat ((members_family (good := good) L n₀ x₀ ends).finite budget innermost valid))).mono
      fun ω _ ⟨⟨M, few⟩, finite⟩ often => finite (M * each) fun K => ?_
    obtain ⟨n, late, strict⟩ := often (K + n₀)
    refine ⟨n, by omega, strict, by simp; omega, (members L v good B n₀ x₀ (hist ω n)).map (·, each), ?_, ?_⟩
    · simpa [amount, Function.comp_def, List.map_const'] using Nat.mul_le_mul_right each (few n (by omega))
    · intro y live
      obtain ⟨t, subterm, -⟩ := (mem_members.1 live).2.1
      exact ⟨_, List.mem_map_of_mem live, t, subterm, .inr ⟨rfl, pays t⟩⟩
  refine ((lineage_low region L).and (.forall_nat fun B => .forall_nat fun n₀ => .forall_list (finite B n₀))).mono
    fun ω _ ⟨low, finite⟩ x lineage often => ?_
  obtain ⟨B, n₀, low⟩ := low x lineage
  refine finite B n₀ (x n₀) fun K => ?_
  obtain ⟨n, late, u, used, fires, isCut⟩ := often (K + n₀)
  refine ⟨n, by omega, fires ▸ mem_members.2 ⟨mem_population (fun m later => ?_) (by omega), (low n (by omega)).2⟩,
    u, used, isCut⟩
  exact List.mem_ite_nil_right.2 (low m later).symm

end Surely.Trials
