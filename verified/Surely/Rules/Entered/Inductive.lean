import Surely.Goals.Entered
import Surely.Rules.Entered.Domain
import Surely.Rules.Start.Simulation
/-!
# An invariant of the terms that a start reaches

Each call that is no normal form has the value 0 under `J`, and each symbol that this value depends on has the demand
`sure`. The start and each branch make only such calls, and no step below a call raises its value.
-/
namespace Surely.Rules.Entered
open Term Piecewise
variable (J : Piecewise) (D : Demands) (P : Problem)

/-- Each call in the term that is no normal form meets the invariant, and is covered by the demands. -/
def Invariant (s : Term) : Prop := ∀ p t, s.get? p = some t → (∃ r ∈ P.rules, r.lhs.root = t.root) →
  ¬ Normal P.rules t → J.value true t = 0 ∧ D.Cover J.needs P true .sure t

/-- Each call in the term meets the invariant in the parts that `within` keeps, and the demands absorb it. `roots` has
the roots of the left sides. -/
def keepsCalls (roots : Std.HashSet (Option Symbol)) (within : Split Affine → Split Affine) (s : Term) : Bool :=
  s.all fun _ t => !roots.contains t.root ||
    (D.absorbs J.needs .innermost true .sure t && (within (J.symbolic true t)).all fun R form => R.implies (0 - form))

/-- Conditions (2) and (3) of `invariant`, and what they assume of the problem. -/
structure IsInductive : Prop where
  /-- The rules are valid. -/
  valid : ∀ r ∈ P.rules, r.Valid
  /-- Rewriting is innermost. -/
  innermost : P.strategy = .innermost
  /-- Each ADP is true. -/
  flags : ∀ α ∈ P.adps, α.flag
  /-- The demands are closed. -/
  closed : D.Closed J.needs P
  /-- The calls of each branch meet the invariant if the left side does. -/
  calls : ∀ α ∈ P.adps, ∀ j < α.rule.width,
    keepsCalls J D (.ofList (P.rules.map (·.lhs.root))) (inDomain J α.rule) (α.rule.rhs j)
  /-- Each rule meets its demand if its left side meets the invariant. -/
  meets : ∀ α ∈ P.adps, meets J J α.rule (D.onAdp α)

variable {J D P} {s t : Term} {p : Pos} {u : Use}

theorem Invariant.get? (invariant : Invariant J D P s) (sub : s.get? p = some t) : Invariant J D P t :=
  fun q _ inside => invariant (p ++ q) _ ((get?_below sub q).trans inside)

theorem rule_mem (allows : P.Allows u) : u.rule ∈ P.rules := List.mem_map.2 ⟨_, allows.1, rfl⟩

/-- Each redex meets the invariant. -/
theorem Invariant.redex (invariant : Invariant J D P s) (valid : ∀ r ∈ P.rules, r.Valid) (allows : P.Allows u)
    (redex : s.get? p = some u.redex) : J.value true u.redex = 0 :=
  have mem := rule_mem allows
  (invariant p _ redex ⟨_, mem, (root_subst (valid _ mem).root _).symm⟩ fun normal => normal [] _ mem _ (get?_nil _)).1

private theorem invariant_subst {within : Split Affine → Split Affine} {σ : Nat → Term}
    (innermost : P.strategy = .innermost) (tested : keepsCalls J D (.ofList (P.rules.map (·.lhs.root))) within s)
    (normal : ∀ q x, s.get? q = some (var x) → Normal P.rules (σ x))
    (kept : ∀ m v, m.Computes (J.point σ) v → (within m).Computes (J.point σ) v) : Invariant J D P (s.subst σ) := by
  intro p t sub ⟨r, mem, isCall⟩ reducible
  obtain ⟨f, ts, call, rfl⟩ | ⟨q, w, x, rfl, occurs, inVariable⟩ := get?_subst_cases sub
  · have symbol : (app f ts).root ≠ none := by simp [root]
    have listed : (Std.HashSet.ofList (P.rules.map (·.lhs.root))).contains (app f ts).root := by
      simpa using ⟨r, mem, isCall.trans (root_subst symbol σ)⟩
    have tested := of_all tested call
    simp only [listed, Bool.not_true, Bool.false_or, Bool.and_eq_true] at tested
    obtain ⟨R, form, inside, value, implied⟩ := (kept _ _ (J.computes_symbolic σ fun _ => symbol)).of_all tested.2
    have nonpos := inside.of_implies implied
    rw [Affine.eval_sub, Affine.eval_zero, value] at nonpos
    refine ⟨Rat.le_antisymm ((Rat.le_iff_sub_nonneg ..).2 nonpos) (J.value_nonneg ..), ?_⟩
    exact Demands.cover_of_absorbs (innermost ▸ tested.1) fun _ q x below =>
      normal (p ++ q) x ((get?_below call q).trans below)
  · exact absurd ((normal q x occurs).get? inVariable) reducible

/-- Each step keeps the invariant. -/
theorem Invariant.step (invariant : Invariant J D P s) (conditions : IsInductive J D P) (allows : P.Allows u)
    (redex : s.get? p = some u.redex) {j : Nat} (branch : j < u.rule.width) :
    Invariant J D P (s.put p (u.out j)) := by
  have valid := conditions.valid _ (rule_mem allows)
  have flag := conditions.flags _ allows.1
  have zero := invariant.redex conditions.valid allows redex
  intro y t sub isCall reducible
  obtain ⟨q, rfl, inside⟩ | ⟨q, v, proper, rfl, old, below, sameRoot⟩ | ⟨-, -, same⟩ := get?_put_cases redex sub
  · exact invariant_subst conditions.innermost (conditions.calls _ allows.1 j branch)
      (fun _ _ => valid.normal (Strategy.argsNormal_iff.1 allows.2 conditions.innermost) branch)
      (fun _ _ => yields_inDomain rfl valid zero) q t inside isCall reducible
  · obtain ⟨wasZero, covered⟩ :=
      invariant y v old (by simpa only [sameRoot] using isCall) fun normal => normal q _ (rule_mem allows) _ below
    obtain rfl : v.put q (u.out j) = t := by simpa [get?_put_above, old] using sub
    refine ⟨?_, covered.put conditions.closed valid allows flag below (absurd · proper) branch⟩
    by_cases hidden : .nothing ∈ J.needs.along true v q
    · rw [value_put_of_hidden below hidden, wasZero]
    · obtain ⟨strong, needs⟩ := covered.along_le valid allows flag below (absurd · proper) hidden
      have met := allows_above valid below proper needs (of_meets rfl valid zero (conditions.meets _ allows.1))
      exact Rat.le_antisymm (wasZero ▸ met.branch_le strong branch) (J.value_nonneg ..)
  · exact invariant y t same isCall reducible

/-- If the calls of the start meet the invariant, each term that it reaches does. -/
theorem IsInductive.reaches (conditions : IsInductive J D P) {start : Term}
    (first : keepsCalls J D (.ofList (P.rules.map (·.lhs.root))) id start)
    (reached : Reachable P.rules P.strategy (.instances start) s) : Invariant J D P s := by
  induction reached with
  | first isStart =>
    obtain ⟨σ, data, rfl⟩ := isStart
    exact invariant_subst conditions.innermost first
      (fun _ x _ => StartRules.normal_of_data conditions.valid (data x)) fun _ _ => id
  | @step _ m _ _ legal branch ih =>
    obtain ⟨p, r, σ⟩ := m
    obtain ⟨α, mem, rfl⟩ : ∃ α ∈ P.adps, α.rule = r := List.mem_map.1 legal.1
    exact ih.step (u := ⟨α, σ⟩) conditions ⟨mem, Strategy.argsNormal_iff.2 legal.2.2⟩ legal.2.1 branch

end Surely.Rules.Entered
