import Surely.Rules.System.SilentSwitch.Stages
import Surely.Rules.System.SwitchToInnermost
/-!
# The stages have a limit

The stages of a normal form are constant, and those of a redex follow those of its result. Under innermost AST each
term has a normal form, so its stages become constant. Their limits are a model.
-/
namespace Surely.Silent
open Term
variable {R : List Rule} {S : Symbols} {r : Rule} {σ : Nat → Term} {j : Nat} {v : Term}

/-- From some stage on, `t` has the skeleton `v`. -/
def Tends (R : List Rule) (S : Symbols) (t v : Term) : Prop := Eventually fun n => stage R S n t = v

theorem Tends.unique {t w : Term} : Tends R S t v → Tends R S t w → v = w
  | ⟨N, first⟩, ⟨M, second⟩ => (first (N + M) (by omega)).symm.trans (second _ (by omega))

namespace Conditions
variable (C : Conditions R S)
include C

/-- A redex has the limit of its result, if the values of its variables have limits. -/
private theorem tends_redex (mem : r ∈ R) (branch : j < r.width)
    (values : ∀ x ∈ (r.rhs j).vars, ∃ w, Tends R S (σ x) w) (result : Tends R S ((r.rhs j).subst σ) v) :
    Tends R S (r.lhs.subst σ) v := by
  obtain ⟨N, result⟩ := result
  cases silent : S.silent r.lhs.root with
  | true =>
    obtain ⟨symbol, quiet, hidden⟩ := C.quiet r mem silent j branch
    have left := root_subst (C.valid r mem).root σ
    have right := root_subst symbol σ
    refine ⟨N, fun n late => .trans ?_ (result n late)⟩
    rw [C.stage_silent (left ▸ silent) (left ▸ C.hidden r mem), C.stage_silent (right ▸ quiet) (right ▸ hidden)]
  | false =>
    obtain rfl : j = 0 := by have := C.sure r mem silent; omega
    obtain ⟨M, constant⟩ := Eventually.forall_mem (P := fun x n => stage R S (n + 1) (σ x) = stage R S n (σ x))
      fun x occurs =>
        have ⟨_, M, tends⟩ := values x occurs
        ⟨M, fun n late => (tends _ (by omega)).trans (tends n late).symm⟩
    refine ⟨N + M + 1, fun | n + 1, _ => ?_⟩
    show stage R S (n + 1) _ = v
    rw [C.stage_redex mem silent, fold_congr (constant n (by omega)), ← stage_subst, result n (by omega)]

/-- Under innermost AST, each subterm of each term has a limit. -/
private theorem subterms_tend (ast : AST R .innermost) (s : Term) : ∀ p t, s.get? p = some t → ∃ v, Tends R S t v := by
  have of_normal {t : Term} (normal : Normal R t) : ∃ v, Tends R S t v := ⟨_, 0, fun _ _ => C.stage_normal normal⟩
  refine ast.induct C.valid (P := fun s => ∀ p t, s.get? p = some t → ∃ v, Tends R S t v)
    (fun s normal p t subterm => of_normal (normal.get? subterm)) ?_ s
  rintro s ⟨π, r, σ⟩ ⟨mem, redex, normal⟩ j branch after p t subterm
  replace normal : ArgsNormal R (r.lhs.subst σ) := normal rfl
  by_cases above : p <+: π
  · obtain ⟨q, rfl⟩ := above
    obtain ⟨v, result⟩ := after (p ++ q ++ []) ((r.rhs j).subst σ) ((get?_put_below redex ..).trans (get?_nil _))
    obtain ⟨N, before⟩ := C.tends_redex mem branch
      (fun x occurs => (mem_vars.1 occurs).elim fun _ right => of_normal ((C.valid r mem).normal normal branch right))
      result
    obtain ⟨M, result⟩ := result
    obtain ⟨w, K, whole⟩ := after p (t.put q ((r.rhs j).subst σ)) ((get?_put_above ..).trans (subterm ▸ rfl))
    refine ⟨w, N + M + K, fun n late => .trans (.symm ?_) (whole n (by omega))⟩
    exact stage_compositional.put ((get?_below subterm q).symm.trans redex)
      ((result n (by omega)).trans (before n (by omega)).symm)
  by_cases below : π <+: p
  · obtain ⟨q, rfl⟩ := below
    exact of_normal (normal.get? (p := q) (fun atRoot => above (by simp [atRoot])) (get?_below redex q ▸ subterm))
  · exact after p t ((get?_put_parallel _ _ below above).trans subterm)

/-- A system that meets the conditions and is innermost AST has a model. -/
theorem exists_model (ast : AST R .innermost) : ∃ skeleton, Model R skeleton := by
  obtain ⟨skeleton, tends⟩ := Classical.axiomOfChoice fun t => C.subterms_tend ast t [] t (get?_nil t)
  have exists_stage (l : List Term) : ∃ n, ∀ t ∈ l, skeleton t = stage R S n t :=
    have ⟨n, all⟩ := Eventually.forall_mem (l := l) fun t _ => tends t
    ⟨n, fun t mem => (all n (Nat.le_refl n) t mem).symm⟩
  have redex {r : Rule} (mem : r ∈ R) (σ : Nat → Term) :
      key skeleton (r.lhs.subst σ) = r.lhs.subst fun x => skeleton (σ x) := by
    obtain ⟨n, same⟩ := exists_stage ((r.lhs.subst σ).args ++ r.lhs.vars.map σ)
    rw [List.forall_mem_append, List.forall_mem_map] at same
    rw [key_congr same.1, C.key_redex mem, subst_eq_subst_iff.2 same.2]
  refine ⟨skeleton, fun f ts us equal => ?_, fun r mem j branch σ => ?_, fun r mem r' mem' σ τ equal => ?_,
    fun t normal r mem σ => ?_⟩
  · obtain ⟨n, same⟩ := exists_stage (app f ts :: app f us :: (ts ++ us))
    simp only [List.forall_mem_cons, List.forall_mem_append] at same
    obtain ⟨left, right, lefts, rights⟩ := same
    rw [List.map_congr_left lefts, List.map_congr_left rights] at equal
    rw [left, right, stage_compositional f ts us equal]
  · exact (C.tends_redex mem branch (fun _ _ => ⟨_, tends _⟩) (tends _)).unique (tends _)
  · rw [redex mem, redex mem'] at equal
    obtain rfl := C.apart r mem r' mem' _ _ equal
    exact ⟨rfl, subst_eq_subst_iff.1 equal⟩
  · rw [redex mem, key_congr (other := stage R S 0) fun a arg => ?_]
    · exact C.stuck normal mem
    obtain _ | ⟨f, ts⟩ := t
    · contradiction
    obtain ⟨i, get⟩ := List.getElem?_of_mem (l := ts) arg
    exact Tends.unique (tends a) ⟨0, fun _ _ => C.stage_normal (normal.get? (p := [i]) (by simp [get?, get]))⟩

end Conditions
end Surely.Silent
