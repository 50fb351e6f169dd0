import Surely.Rules.Pairs.OpenSymbols.Opening
/-!
# A function that orients the rules of the open symbols

The function is built in stages. Stage `m + 1` maps `b` to at least the value of each branch, if each variable holds `b`
and each open symbol applies stage `m`. In a rule that is a recursion on the measure, the sum of the arguments bounds
each regarded variable, and each regarded open call has an earlier stage. So the left side is at least the branch.
-/
namespace Surely.OpenSymbols
open Term

private theorem sum_map_le {α : Type} {g h : α → Nat} {l : List α} (le : ∀ a ∈ l, g a ≤ h a) :
    (l.map g).sum ≤ (l.map h).sum := by
  induction l with
  | nil => simp
  | cons a l ih => simpa using Nat.add_le_add (le a (.head _)) (ih fun b mem => le b (.tail _ mem))

private theorem le_sum_map {α : Type} (g : α → Nat) {l : List α} {a : α} (mem : a ∈ l) : g a ≤ (l.map g).sum := by
  induction mem with
  | head => simp
  | tail _ _ ih => simp only [List.map_cons, List.sum_cons]; omega

namespace Opening
variable {α : Type} {O : Opening} {A : OrderedAlgebra α O.filter} (N : A.Numeric)

private theorem eval_mono {regards} (B : OrderedAlgebra α regards) {ρ ρ' : Nat → α} (ge : ∀ x, B.ge (ρ x) (ρ' x))
    (t : Term) : B.ge (B.eval ρ false t) (B.eval ρ' false t) := by
  induction t using Term.induct with
  | var x => simpa [OrderedAlgebra.eval] using ge x
  | app f ts ih =>
    rw [OrderedAlgebra.eval, OrderedAlgebra.eval]
    exact B.apply_map fun _ a arg _ => ih a (List.mem_of_getElem? arg)

/-- The stages for some branches. Each ignores the measure. -/
private def stage (branches : List Term) : Nat → Growth
  | 0 => ⟨fun _ _ => 0, fun _ _ => Nat.le_refl 0⟩
  | m + 1 =>
    let G := stage branches m
    ⟨fun _ b => G.apply 0 b + (branches.map fun r => N.number ((O.algebra N G).eval (fun _ => N.value b) false r)).sum,
      fun _ le => Nat.add_le_add (G.mono (Nat.le_refl 0) le) <| sum_map_le fun r _ => N.ge_iff.1 <|
        eval_mono (O.algebra N G) (fun _ => N.ge_iff.2 (by simpa [N.number_value] using le)) r⟩

/-- The function of the open symbols: the measure chooses the stage. -/
private def growth (branches : List Term) : Growth where
  apply m b := (stage N branches m).apply 0 b
  mono earlier le := by
    induction earlier with
    | refl => exact (stage N branches _).mono (Nat.le_refl 0) le
    | step _ ih => exact Nat.le_trans ih (Nat.le_add_right ..)

/-- Conditions (2) and (3) on a regarded subterm `t` of a branch for the left side `l`. -/
structure Descends (A : OrderedAlgebra α O.filter) (l t : Term) : Prop where
  /-- Some argument bounds a variable. -/
  bounded : ∀ x, t = var x → ∃ a ∈ l.args, A.Weak false a t
  /-- An open call regards no other one, and has a lower measure. -/
  lower : O.opens t → O.closedBelow false t ∧ A.Strict false l t

/-- A branch is at most its value in an algebra `G` that bounds the open calls of a lower measure than `l`. -/
private theorem branch_le {H G : Growth} {test : Term → Bool} {l t : Term} {ρ : Nat → α}
    (descends : ∀ t, test t → Descends A l t) (all : throughout (O.regards false) test t)
    (earlier : ∀ m < N.number (A.eval ρ false l), ∀ b, H.apply m b ≤ G.apply 0 b) :
    N.number ((O.algebra N H).eval ρ false t) ≤ N.number ((O.algebra N G).eval
      (fun _ => N.value (l.args.map fun a => N.number (A.eval ρ false a)).sum) false t) := by
  induction t using Term.induct with
  | var x =>
    obtain ⟨a, mem, weak⟩ := (descends _ (by simpa [throughout] using all)).bounded x rfl
    simpa [OrderedAlgebra.eval, N.number_value] using
      Nat.le_trans (N.ge_iff.1 (weak ρ)) (le_sum_map (fun a => N.number (A.eval ρ false a)) mem)
  | app f ts ih =>
    obtain ⟨here, below⟩ := of_throughout all
    replace ih (i a) (arg : ts[i]? = some a) regarded := ih a (List.mem_of_getElem? arg) (below i a arg regarded)
    cases isOpen : O.isOpen (f, ts.length) with
    | false =>
      rw [eval_listed N (.inr isOpen), eval_listed N (.inr isOpen)]
      exact N.ge_iff.1 (A.apply_map fun i a arg regarded => N.ge_iff.2 (ih i a arg (by simp [regards, regarded])))
    | true =>
      obtain ⟨closed, strict⟩ := (descends _ here).lower isOpen
      rw [eval_open (t := app f ts) N isOpen closed, eval_open (t := app f ts) N isOpen closed]
      refine Nat.le_trans (earlier _ (N.gt_iff.1 (strict ρ)) _) (G.mono (Nat.zero_le _) (sum_map_le fun a mem => ?_))
      obtain ⟨i, arg⟩ := List.getElem?_of_mem (l := ts) mem
      have regarded : O.regards false (f, ts.length) i := by simp [regards, isOpen]
      simpa only [eval_closed N (closedBelow_app.1 closed i a arg regarded)] using ih i a arg regarded

/-- Some function orients each of finitely many branches that is a recursion on the measure. -/
theorem exists_growth (branches : List Term) : ∃ H : Growth, ∀ r ∈ branches, ∀ (l : Term) (test : Term → Bool),
    O.opens l → O.closedBelow false l → (∀ t, test t → Descends A l t) → throughout (O.regards false) test r →
    (O.algebra N H).Weak false l r := by
  let G := growth N branches
  refine ⟨⟨fun m b => G.apply (m + 1) b, fun earlier => G.mono (Nat.succ_le_succ earlier)⟩, ?_⟩
  refine fun r mem l test isOpen closed descends all ρ => N.ge_iff.2 ?_
  rw [eval_open N isOpen closed]
  refine Nat.le_trans (branch_le N (G := stage N branches (N.number (A.eval ρ false l))) descends all
    fun m lower b => G.mono lower (Nat.le_refl b)) ?_
  exact Nat.le_trans (le_sum_map (fun r => N.number ((O.algebra N _).eval _ false r)) mem) (Nat.le_add_left ..)

end Opening
end Surely.OpenSymbols
