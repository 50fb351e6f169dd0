import Surely.Rules.System.SilentSwitch.Keys
import Surely.Rules.System.SilentSwitch.Symbolwise
import Surely.Rules.System.SwitchToInnermost
/-!
# The calls die out

In a model, the keys of the calls form a branching process. `extinct d k` is the probability that the descendants of a
call with the key `k` die out within `d` generations. An innermost run fires all calls that can ever fire. So the
product of `extinct d` over a term is at least the probability that such a run ends before `d` steps.
-/
namespace Surely.Silent
open Term

open Classical in
/-- The probability that the descendants of a call with the key `k` die out within `d` generations. -/
noncomputable def extinct (R : List Rule) (skeleton : Term → Term) : Nat → Term → Rat
  | 0, _ => 0
  | d + 1, k =>
    if some : ∃ m : Rule × (Nat → Term), m.1 ∈ R ∧ key skeleton (m.1.lhs.subst m.2) = k then
      some.choose.1.exp fun j =>
        symbolwise (fun c => extinct R skeleton d (key skeleton (c.subst some.choose.2))) (some.choose.1.rhs j)
    else 1

variable {R : List Rule} {skeleton : Term → Term} {r : Rule} {s t : Term} (valid : ∀ r ∈ R, r.Valid)

theorem Model.extinct_normal (model : Model R skeleton) (normal : Normal R t) (d : Nat) :
    extinct R skeleton (d + 1) (key skeleton t) = 1 :=
  dif_neg fun ⟨_, mem, same⟩ => model.stuck t normal _ mem _ same

include valid

theorem extinct_inUnit (d : Nat) (k : Term) : InUnit (extinct R skeleton d k) := by
  induction d generalizing k with
  | zero => exact ⟨Rat.le_refl, show (0 : Rat) ≤ 1 by decide⟩
  | succ d ih =>
    rw [extinct]
    split
    · next some =>
      have valid := valid _ some.choose_spec.1
      exact ⟨valid.exp_const 0 ▸ valid.exp_mono fun _ _ => (symbolwise_inUnit (fun _ => ih _) _).1,
        valid.exp_const 1 ▸ valid.exp_mono fun _ _ => (symbolwise_inUnit (fun _ => ih _) _).2⟩
    · exact inUnit_one

theorem extinct_le_succ (d : Nat) (k : Term) : extinct R skeleton d k ≤ extinct R skeleton (d + 1) k := by
  induction d generalizing k with
  | zero => exact (extinct_inUnit valid 1 k).1
  | succ d ih =>
    rw [extinct, extinct]
    split
    · next some =>
      exact (valid _ some.choose_spec.1).exp_mono fun _ _ =>
        symbolwise_mono (fun _ => extinct_inUnit valid ..) (fun _ => ih _) _
    · exact Rat.le_refl

namespace Model
variable (model : Model R skeleton)
include model

/-- Any redex with the key will do. -/
theorem extinct_redex (mem : r ∈ R) (σ : Nat → Term) (d : Nat) :
    extinct R skeleton (d + 1) (key skeleton (r.lhs.subst σ)) =
      r.exp fun j => symbolwise (fun c => extinct R skeleton d (key skeleton (c.subst σ))) (r.rhs j) := by
  have some : ∃ m : Rule × (Nat → Term), m.1 ∈ R ∧ key skeleton (m.1.lhs.subst m.2) = key skeleton (r.lhs.subst σ) :=
    ⟨(r, σ), mem, rfl⟩
  obtain ⟨same, values⟩ := model.decides r mem _ some.choose_spec.1 _ _ some.choose_spec.2.symm
  rw [extinct, dif_pos some, ← same]
  refine sum_congr fun j branch => congrArg _ (symbolwise_congr fun p c call symbol => ?_)
  rw [model.compositional.key_subst (σ := σ) symbol fun x occurs => values x (mem_vars.2 ?_)]
  exact (mem_vars.1 (vars_subset_of_get? call occurs)).elim fun q => (valid r mem).vars j branch q x

/-- An innermost step uses up at most one generation. -/
private theorem innermost_step {p : Pos} {σ : Nat → Term} (mem : r ∈ R) (redex : s.get? p = some (r.lhs.subst σ))
    (normal : ArgsNormal R (r.lhs.subst σ)) (d : Nat) :
    r.exp (fun j => symbolwise (fun c => extinct R skeleton d (key skeleton c)) (r.result σ s p j)) ≤
      symbolwise (fun c => extinct R skeleton (d + 1) (key skeleton c)) s := by
  have unit (c : Term) : InUnit (extinct R skeleton d (key skeleton c)) := extinct_inUnit valid ..
  induction p generalizing s with
  | nil =>
    obtain rfl : s = r.lhs.subst σ := by simpa using redex
    simp only [Rule.result, put_nil]
    refine Rat.le_trans ((valid r mem).exp_mono fun j _ => symbolwise_subst_le unit σ (r.rhs j)) ?_
    rw [← model.extinct_redex valid mem]
    match r.lhs.subst σ, normal with
    | var x, _ => exact symbolwise.eq_1 .. ▸ (extinct_inUnit valid ..).2
    | app f ts, normal =>
      rw [symbolwise_app, product_eq_one fun a arg => symbolwise_eq_one fun _ _ subterm =>
        model.extinct_normal ((Reduction.argsNormal_app.1 normal a arg).get? subterm) d, Rat.mul_one]
      exact Rat.le_refl
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, below⟩ := get?_cons.1 redex
    have arguments := exp_product_set_le (valid r mem) (symbolwise_inUnit unit)
      (symbolwise_mono unit fun _ => extinct_le_succ valid ..) arg (ih below)
    rw [symbolwise_app]
    refine Rat.le_trans ((valid r mem).exp_mono fun j branch => ?_) (exp_mul_le (valid r mem) (unit (app f ts)).1
      (fun _ => (product_inUnit fun _ _ => symbolwise_inUnit unit _).1) (extinct_le_succ valid ..) arguments)
    rw [← model.compositional.key_put redex (by simp) (model.step r mem j branch σ), Rule.result,
      Reduction.put_cons arg, symbolwise_app]
    exact Rat.le_refl

/-- Under innermost AST, the descendants of each call almost surely die out. -/
theorem extinct_tends (ast : AST R .innermost) (t : Term) {ε : Rat} (pos : 0 < ε) :
    ∃ d, 1 - ε ≤ extinct R skeleton d (key skeleton t) := by
  have unit (d : Nat) (c : Term) : InUnit (extinct R skeleton d (key skeleton c)) := extinct_inUnit valid ..
  cases t with
  | var x =>
    refine ⟨1, ?_⟩
    rw [model.extinct_normal fun p r mem σ redex => (valid r mem).root ?_]
    · grind
    · rw [← root_subst (valid r mem).root σ]
      cases p <;> simp [get?] at redex
      exact redex ▸ rfl
  | app f ts =>
    obtain ⟨d, large⟩ := ast.exists_large valid
      (V := fun d => symbolwise fun c => extinct R skeleton d (key skeleton c))
      (fun s => (symbolwise_inUnit (unit 0) s).1)
      (fun d s normal => Std.le_of_eq (symbolwise_eq_one fun _ _ subterm =>
        model.extinct_normal (normal.get? subterm) d).symm)
      (fun d s m legal => model.innermost_step valid legal.1 legal.2.1 (legal.2.2 rfl) d) (app f ts) pos
    rw [symbolwise_app] at large
    exact ⟨d, Rat.le_trans (Rat.le_of_lt large)
      ((product_inUnit fun _ _ => symbolwise_inUnit (unit d) _).mul_le_left (unit ..).1)⟩

end Model
end Surely.Silent
