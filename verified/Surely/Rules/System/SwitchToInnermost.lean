import Surely.Goals.Goal
import Surely.Rules.Orthogonal.Lasting
import Surely.Rules.System.SwitchToFull
/-!
# The rule `switch_to_innermost`

For a linear system without overlaps, innermost AST implies AST. Such a system copies no redex, so this is the case of
`orthogonal_switch` in which all terms are good and all rules are live.
-/
namespace Surely
open OrthogonalSwitch
variable {R : List Rule}

section
variable (valid : ∀ r ∈ R, r.Valid)
include valid

/-- Let `V n` be at least 1 on normal forms, and let an innermost step from `s` leave an expectation of `V n` that is at
most `V (n + 1) s`. Then `V n` bounds the probability of fewer than `n` steps, and so it comes near 1. -/
theorem AST.exists_large (ast : AST R .innermost) {V : Nat → Term → Rat} (nonneg : ∀ s, 0 ≤ V 0 s)
    (normal : ∀ n s, Normal R s → 1 ≤ V (n + 1) s)
    (step : ∀ n s (m : Step), m.Legal R .innermost s → m.rule.exp (fun j => V n (m.result s j)) ≤ V (n + 1) s)
    (s : Term) {ε : Rat} (pos : 0 < ε) : ∃ n, 1 - ε < V n s := by
  have bound (n : Nat) (s : Term) : 1 ≤ lasting R n s + V n s := by
    induction n generalizing s with
    | zero => grind [lasting]
    | succ n ih =>
      rw [lasting]
      split
      · next legal =>
        have both := (valid _ legal.1).exp_mono fun j _ => ih ((pick R s).result s j)
        rw [(valid _ legal.1).exp_const] at both
        simp only [Rule.exp, Rat.mul_add, sum_add] at both
        exact Rat.le_trans both (Rat.add_le_add_left.2 (step n s _ legal))
      · next stuck =>
        rw [Rat.zero_add]
        exact normal n s fun p r mem σ redex =>
          stuck (pick_legal (strategy := .full) (m := ⟨p, r, σ⟩) ⟨mem, redex, nofun⟩)
  obtain ⟨S, same⟩ := exists_scheduler R s
  obtain ⟨n, small⟩ := ast s S ε pos
  exact ⟨n, by have := bound n s; have := same n; grind⟩

open Classical in
/-- Under innermost AST, innermost steps take each term to a normal form. So we may induct along them, backwards. -/
theorem AST.induct (ast : AST R .innermost) {P : Term → Prop} (normal : ∀ s, Normal R s → P s)
    (step : ∀ s (m : Step), m.Legal R .innermost s → ∀ j < m.rule.width, P (m.result s j) → P s) (s : Term) : P s := by
  refine (ast.exists_large valid (V := fun _ s => if P s then 1 else 0) (by grind) (by grind) (fun _ s m legal => ?_) s
    (ε := 1) (by decide)).elim (by grind)
  refine Rat.le_trans ((valid _ legal.1).exp_mono fun j branch => ?_) (Std.le_of_eq ((valid _ legal.1).exp_const _))
  have := step s m legal j branch
  grind

/-- A linear system copies nothing, so all its terms are good. -/
private theorem setting_of_orthogonal (orthogonal : Orthogonal R) : Setting R R fun _ => True where
  valid := valid
  invariant := isInvariant_true
  fires _ _ _ legal := legal.1
  linear := orthogonal.left
  apart := orthogonal.apart
  copies _ m _ legal j branch x copied := by
    have once := List.nodup_iff_count.1 (orthogonal.right _ legal.1 j branch) x
    obtain ⟨q, right⟩ := Term.mem_vars.1 (List.count_pos_iff.1 (Nat.zero_lt_of_lt copied))
    have left := List.count_pos_iff.2 (Term.mem_vars.2 ((valid _ legal.1).vars j branch q x right))
    omega

/-- For a linear system without overlaps, innermost AST implies AST. -/
theorem switch_to_innermost (orthogonal : Orthogonal R) (ast : AST R .innermost) : AST R .full := fun s S ε pos =>
  have ⟨slowest, le⟩ := (setting_of_orthogonal valid orthogonal).exists_slowest (s := s) trivial
  (ast s slowest ε pos).imp fun n => Std.lt_of_le_of_lt (le S n)

end

namespace Rules

/-- The rule `switch_to_innermost`. -/
def switchToInnermost (R : List (Nat × Rule)) (_ : Strategy) : Except String (List Goal) := do
  Orthogonal.check R
  return [.system R .innermost]

/-- `switch_to_innermost` is sound. -/
theorem switchToInnermost_sound {R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : switchToInnermost R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold switchToInnermost at accepted
  read_conditions at accepted
  obtain ⟨_, checked, rfl⟩ := accepted
  have innermost := Holds.ast valid (rest _ (.head _))
  exact ((switch_to_innermost valid (Orthogonal.of_check checked) innermost).holds valid).of_full strategy

end Rules
end Surely
