import Surely.Rules.Start.Returns.Growth
import Surely.Rules.Start.Returns.Skeletons
/-!
# Numbers just below the low ones

Lower each `l` by `θ (u − l)`, but not below 0. Since `F` contracts, each rule then gives more than these numbers, by a
factor. They are 0 for a large `θ`, and by induction from there no call hands on more than 1. So the total weight of a
term is a bounded measure that each step raises by a factor.
-/
namespace Surely.StartRules.Returns
open Term Semantics

/-- The low number, less `θ` times the distance to the high one. -/
def lowered (θ : Rat) (e : Entry) : Rat := max 0 (e.low - θ * (e.high - e.low))

theorem lowered_nonneg (θ : Rat) (e : Entry) : 0 ≤ lowered θ e := by grind [lowered]

theorem lowered_sure (θ : Rat) (t : Term) : lowered θ ⟨t, 1, 1⟩ = 1 := by grind [lowered]

theorem lowered_near {θ : Rat} {e : Entry} (nonneg : 0 ≤ θ) (ordered : 0 ≤ e.low ∧ e.low ≤ e.high) :
    Near θ (lowered θ e) e.low e.high := by
  have := Rat.mul_le_mul_of_nonneg_left ordered.2 nonneg
  constructor <;> grind [lowered]

namespace Table

/-- The weights of the branches of a rule. -/
def after (T : Table) (x : Entry → Rat) (r : Rule) (τ : Nat → Term) : Weighted Term :=
  andThen (coin r) fun j => T.semantics.weights x τ (r.rhs j)

variable {T : Table} {x : Entry → Rat} {r : Rule} {τ : Nat → Term} {θ η : Rat} {call : Term} {e : Entry}

theorem mean_after (k : Term → Rat) : mean (T.after x r τ) k = r.exp fun j => T.semantics.value x τ (r.rhs j) k := by
  rw [after, mean_andThen, mean_coin]
  rfl

/-- The conditions of the rule. `F` contracts by the margin `η`. -/
structure Contracts (T : Table) (η : Rat) : Prop where
  /-- The margin is positive. -/
  pos : 0 < η
  /-- The rules are valid. -/
  valid : ∀ r ∈ T.system.rules, r.Valid
  /-- The rules are plain. -/
  plain : ∀ r ∈ T.system.rules, T.isPlain r.lhs
  /-- No call has a skeleton twice. -/
  distinct : ∀ call, ((T.listed call).map (·.term)).Nodup
  /-- `0 ≤ l ≤ u`. -/
  ordered : ∀ call, ∀ e ∈ T.listed call, 0 ≤ e.low ∧ e.low ≤ e.high
  /-- `l ≤ F(l)` and `F(u) − F(l) + η u ≤ u − l`. -/
  fixed : ∀ call, ∀ r ∈ T.system.rules, ∀ τ, r.lhs.match? call = some τ → ∀ e ∈ T.listed call,
    e.low ≤ weightOf (T.after (·.low) r τ) e.term ∧
      weightOf (T.after (·.high) r τ) e.term - weightOf (T.after (·.low) r τ) e.term + η * e.high ≤ e.high - e.low

theorem entries_cases (T : Table) (f : String) (ss : List Term) : (∃ t, T.semantics.entries f ss = sure t) ∨
    T.system.isRedex (app f ss) ∧ T.semantics.entries f ss = T.listed (app f ss) := by
  simp only [entries, semantics]
  grind

/-- Distinct entries take no weight twice. -/
private theorem total_le_mean {d : Weighted Term} {entries : List Entry} {k : Term → Rat}
    (distinct : (entries.map (·.term)).Nodup) (nonneg : ∀ k, (∀ s, 0 ≤ k s) → 0 ≤ mean d k) (each : ∀ s, 0 ≤ k s) :
    total (fun e => weightOf d e.term * k e.term) entries ≤ mean d k := by
  induction entries generalizing k with
  | nil => exact nonneg k each
  | cons e entries ih =>
    obtain ⟨new, distinct⟩ := List.nodup_cons.1 distinct
    let others (s : Term) := if s = e.term then 0 else k s
    have rest := ih (k := others) distinct fun s => by grind
    have parts : mean d k = mean d fun s => k e.term * indicator e.term s + others s :=
      congrArg _ (funext fun s => by grind [indicator])
    rw [total_congr (g := fun e => weightOf d e.term * k e.term) fun e' mem =>
      congrArg _ (if_neg fun same => new (List.mem_map.2 ⟨e', mem, same⟩))] at rest
    rw [parts, mean_add, mean_mul, ← weightOf_eq, total]
    grind only

namespace Contracts
variable (contracts : T.Contracts η)
include contracts

theorem near (nonneg : 0 ≤ θ) (f : String) (ss : List Term) (e : Entry) (mem : e ∈ T.semantics.entries f ss) :
    Near θ (lowered θ e) e.low e.high := by
  refine lowered_near nonneg ?_
  obtain ⟨t, same⟩ | ⟨-, same⟩ := T.entries_cases f ss <;> rw [same] at mem
  · rw [List.mem_singleton.1 mem]
    exact ⟨(by decide : (0 : Rat) ≤ 1), Rat.le_refl⟩
  · exact contracts.ordered _ e mem

theorem near_after (nonneg : 0 ≤ θ) (mem : r ∈ T.system.rules) (τ : Nat → Term) (t : Term) :
    Near θ (weightOf (T.after (lowered θ) r τ) t) (weightOf (T.after (·.low) r τ) t)
      (weightOf (T.after (·.high) r τ) t) := by
  have pos := (contracts.valid r mem).pos
  simp only [weightOf_eq, mean_after, Rule.exp]
  generalize r.width = n at pos
  induction n with
  | zero => exact .const Rat.le_refl
  | succ n ih =>
    exact (ih fun j branch => pos j (by omega)).add
      ((Near.const (Rat.le_of_lt (pos n (by omega)))).mul (value_near (contracts.near nonneg) (indicator_nonneg t)))

/-- Each rule gives more than the lowered numbers. -/
theorem gain (nonneg : 0 ≤ θ) (mem : r ∈ T.system.rules) (found : r.lhs.match? call = some τ)
    (listed : e ∈ T.listed call) :
    max 0 (e.low - θ * (e.high - e.low) + θ * η * e.high) ≤ weightOf (T.after (lowered θ) r τ) e.term := by
  obtain ⟨low, margin⟩ := contracts.fixed call r mem τ found e listed
  obtain ⟨_, _, _, close⟩ := contracts.near_after nonneg mem τ e.term
  have := Rat.mul_le_mul_of_nonneg_left margin nonneg
  grind

/-- Numbers that a rule gives at least bound its means from below. -/
theorem total_le {y : Entry → Rat} {k : Term → Rat} (mem : r ∈ T.system.rules) (each : ∀ s, 0 ≤ k s)
    (le : ∀ e ∈ T.listed call, y e ≤ weightOf (T.after (lowered θ) r τ) e.term) :
    total (fun e => y e * k e.term) (T.listed call) ≤ r.exp fun j => T.semantics.value (lowered θ) τ (r.rhs j) k := by
  rw [← mean_after]
  refine Rat.le_trans (total_mono fun e listed => Rat.mul_le_mul_of_nonneg_right (le e listed) (each _))
    (total_le_mean (contracts.distinct call) (fun k each => ?_) each)
  rw [mean_after]
  exact (contracts.valid r mem).exp_nonneg fun _ _ => value_nonneg (lowered_nonneg θ) each

omit contracts in
private theorem small_of_calls (small : ∀ call, ∀ r ∈ T.system.rules, ∀ τ, r.lhs.match? call = some τ →
    total (lowered θ) (T.listed call) ≤ 1) (f : String) (ss : List Term) :
    total (lowered θ) (T.semantics.entries f ss) ≤ 1 := by
  obtain ⟨t, same⟩ | ⟨redex, same⟩ := T.entries_cases f ss <;> rw [same]
  · simp [sure, total, lowered_sure, Rat.add_zero]
  · obtain ⟨r, mem, σ, equal⟩ := NormalForms.isRedex_iff.1 redex
    obtain ⟨τ, found, -⟩ := match?_subst r.lhs σ
    exact small _ r mem τ (equal ▸ found)

/-- For a large `θ` the entries of each call are 0. -/
private theorem small_of_large (nonneg : 0 ≤ θ) (large : 1 ≤ θ * η) :
    ∀ f ss, total (lowered θ) (T.semantics.entries f ss) ≤ 1 := by
  refine small_of_calls fun call r mem τ found => ?_
  have zero (e : Entry) (listed : e ∈ T.listed call) : lowered θ e = 0 := by
    obtain ⟨low, ordered⟩ := contracts.ordered call e listed
    have := Rat.mul_le_mul_of_nonneg_left (contracts.fixed call r mem τ found e listed).2 nonneg
    have := Rat.mul_le_mul_of_nonneg_left (contracts.near_after nonneg mem τ e.term).ordered nonneg
    have := Rat.mul_le_mul_of_nonneg_right large (Rat.le_trans low ordered)
    grind [lowered]
  rw [total_congr zero]
  induction T.listed call <;> grind [total]

/-- The bound 1 passes from `θ'` to a slightly smaller `θ`. -/
private theorem small_of_next {θ' : Rat} (nonneg : 0 ≤ θ') (close : θ' ≤ θ + θ' * η)
    (small : ∀ f ss, total (lowered θ') (T.semantics.entries f ss) ≤ 1) :
    ∀ f ss, total (lowered θ) (T.semantics.entries f ss) ≤ 1 := by
  refine small_of_calls fun call r mem τ found => ?_
  have valid := contracts.valid r mem
  have le := contracts.total_le (y := lowered θ) (θ := θ') (τ := τ) (call := call) (k := fun _ => 1) mem
    (fun _ => by decide) fun e listed => by
      obtain ⟨low, ordered⟩ := contracts.ordered call e listed
      have := contracts.gain nonneg mem found listed
      have := Rat.mul_le_mul_of_nonneg_right close (c := e.high - e.low) (by grind only)
      have := Rat.mul_nonneg (Rat.mul_nonneg nonneg (Rat.le_of_lt contracts.pos)) low
      grind [lowered]
  simp only [Rat.mul_one] at le
  refine Rat.le_trans le (Rat.le_trans (valid.exp_mono (g := fun _ => 1) ?_) (Std.le_of_eq (valid.exp_const 1)))
  exact fun _ _ => value_le_one (lowered_nonneg θ') small

/-- No symbol hands on more than 1. -/
theorem small (pos : 0 < θ) : ∀ f ss, total (lowered θ) (T.semantics.entries f ss) ≤ 1 := by
  have margin := Rat.le_of_lt contracts.pos
  have step := Rat.mul_pos pos contracts.pos
  suffices steps : ∀ (n : Nat) θ', θ ≤ θ' → 1 ≤ θ' * η + n * (θ * η * η) →
      ∀ f ss, total (lowered θ') (T.semantics.entries f ss) ≤ 1 by
    obtain ⟨n, large⟩ := exists_nat_ge (1 / (θ * η * η))
    have scaled := Rat.mul_le_mul_of_nonneg_right large (Rat.le_of_lt (Rat.mul_pos step contracts.pos))
    rw [Rat.div_mul_cancel (Rat.ne_of_gt (Rat.mul_pos step contracts.pos))] at scaled
    exact steps n θ Rat.le_refl (by grind only)
  intro n
  induction n with
  | zero => exact fun θ' le large => contracts.small_of_large (by grind only) (by simpa [Rat.add_zero] using large)
  | succ n ih =>
    intro θ' le large
    have next : θ ≤ θ' + θ * η := by grind only
    have := Rat.mul_le_mul_of_nonneg_right next margin
    rw [Rat.natCast_add] at large
    exact contracts.small_of_next (by grind only) (by grind only) (ih _ next (by grind))

/-- An innermost step raises each mean of its redex by a factor. -/
theorem rises {σ : Nat → Term} {k : Term → Rat} (nonneg : 0 ≤ θ) (mem : r ∈ T.system.rules)
    (normal : ArgsNormal T.system.rules (r.lhs.subst σ)) (each : ∀ s, 0 ≤ k s) :
    (1 + θ * η) * T.semantics.value (lowered θ) (fun _ => hidden) (r.lhs.subst σ) k ≤
      r.exp fun j => T.semantics.value (lowered θ) (fun _ => hidden) ((r.rhs j).subst σ) k := by
  have valid := contracts.valid r mem
  obtain ⟨τ, found, agree⟩ := match?_subst r.lhs fun v => T.skeleton (σ v)
  have le := contracts.total_le (y := fun e => (1 + θ * η) * lowered θ e) (θ := θ) (τ := τ) mem each fun e listed => by
    have := contracts.gain nonneg mem found listed
    obtain ⟨-, below, ordered, -⟩ := lowered_near nonneg (contracts.ordered _ e listed)
    have := Rat.mul_le_mul_of_nonneg_left (Rat.le_trans below ordered)
      (Rat.mul_nonneg nonneg (Rat.le_of_lt contracts.pos))
    have cases : lowered θ e = 0 ∨ lowered θ e = e.low - θ * (e.high - e.low) := by grind [lowered]
    obtain same | same := cases <;> rw [same] at this ⊢ <;> grind
  refine Rat.le_trans ?_ (Rat.le_trans le (valid.exp_mono fun j branch => ?_))
  · rw [value_redex contracts.plain (lowered_sure θ) mem normal, ← total_mul]
    exact total_mono fun _ _ => by grind only
  · rw [value_subst contracts.plain (lowered_sure θ) (τ := τ) fun v occurs => ?_]
    · exact Rat.le_refl
    obtain ⟨q, occurs⟩ := mem_vars.1 occurs
    exact ⟨valid.normal normal branch occurs, agree v (mem_vars.2 (valid.vars j branch q v occurs))⟩

/-- Each term stops with at least its total weight under the low numbers. -/
theorem stops (s : Term) :
    StopsAtLeast T.system.rules .innermost s (T.semantics.value (·.low) (fun _ => hidden) s fun _ => 1) := by
  intro S ε positive
  have unit (_ : Term) : (0 : Rat) ≤ 1 := by decide
  let W (x : Entry → Rat) (s : Term) := T.semantics.value x (fun _ => hidden) s fun _ => 1
  have near {θ : Rat} (nonneg : 0 ≤ θ) : Near θ (W (lowered θ) s) (W (·.low) s) (W (·.high) s) :=
    value_near (contracts.near nonneg) unit
  have width : 0 < 2 * (W (·.high) s - W (·.low) s) + 2 := by
    have := (near Rat.le_refl).ordered
    grind only
  obtain ⟨θ, pos, share⟩ : ∃ θ : Rat, 0 < θ ∧ θ * (2 * (W (·.high) s - W (·.low) s) + 2) = ε :=
    ⟨_, Rat.mul_pos positive (Rat.inv_pos.2 width), Rat.div_mul_cancel (Rat.ne_of_gt width)⟩
  obtain ⟨n, stopped⟩ := stopsAtLeast_of_growth (strategy := .innermost) contracts.valid (W (lowered θ))
    (Rat.mul_pos pos contracts.pos) (fun _ => value_nonneg (lowered_nonneg θ) unit)
    (fun _ => value_le_one (lowered_nonneg θ) (contracts.small pos))
    (fun s m legal => value_put (lowered_nonneg θ)
      (fun _ => contracts.rises (Rat.le_of_lt pos) legal.1 (legal.2.2 rfl)) legal.2.1 unit) s S (ε / 2) (by grind)
  have close := (near (Rat.le_of_lt pos)).close
  exact ⟨n, show _ < 1 - W (·.low) s + ε by grind⟩

end Contracts
end Table
end Surely.StartRules.Returns
