import Surely.Estimates.Pruning
/-! A linear pattern cannot tell two terms apart that agree on its symbols. -/
namespace Surely.Term

/-- The symbols of a term, in preorder. -/
def symbolList : Term → List (String × Nat)
  | var _ => []
  | app f ts => (f, ts.length) :: (ts.map symbolList).flatten

theorem forall_symbolList_app {Q : String × Nat → Prop} {f : String} {ts : List Term} :
    (∀ c ∈ (app f ts).symbolList, Q c) ↔ Q (f, ts.length) ∧ ∀ t ∈ ts, ∀ c ∈ t.symbolList, Q c := by
  rw [symbolList, List.forall_mem_cons, ← List.flatMap_def, List.forall_mem_flatMap]

variable {R : Term → Term → Prop} {σ : Nat → Term} {ss ts : List Term}

theorem Pointwise.flip (related : Pointwise R ss ts) : Pointwise (fun t s => R s t) ts ss :=
  ⟨related.1.symm, fun i b a right left => related.2 i a b left right⟩

theorem Pointwise.exists_right {i : Nat} {a : Term} (related : Pointwise R ss ts) (left : ss[i]? = some a) :
    ∃ b, ts[i]? = some b ∧ R a b :=
  have right := List.getElem?_eq_getElem (related.1 ▸ (List.getElem?_eq_some_iff.1 left).1 : i < ts.length)
  ⟨_, right, related.2 i a _ left right⟩

theorem pointwise_cons {a b : Term} : Pointwise R (a :: ss) (b :: ts) ↔ R a b ∧ Pointwise R ss ts := by
  refine ⟨fun ⟨length, items⟩ => ⟨items 0 a b rfl rfl, Nat.succ.inj length, fun i => items (i + 1)⟩, ?_⟩
  refine fun ⟨first, length, items⟩ => ⟨congrArg (· + 1) length, fun | 0 => ?_ | i + 1 => items i⟩
  rintro _ _ ⟨⟩ ⟨⟩
  exact first

theorem pointwise_map {f g : Term → Term} (related : ∀ t ∈ ts, R (f t) (g t)) : Pointwise R (ts.map f) (ts.map g) := by
  induction ts with
  | nil => exact ⟨rfl, nofun⟩
  | cons t ts ih => exact pointwise_cons.2 ⟨related t (.head _), ih fun t mem => related t (.tail _ mem)⟩

/-- What is related to a term with the root `c` has that root, and related arguments. -/
def Respects (R : Term → Term → Prop) (c : String × Nat) : Prop :=
  ∀ ss t, ss.length = c.2 → R (app c.1 ss) t → ∃ ts, t = app c.1 ts ∧ Pointwise R ss ts

/-- The step from terms to lists in `exists_related_match`. No two patterns share a variable, so matchers combine. -/
private theorem combine_matches {ls : List Term} (linear : (ls.flatMap vars).Nodup)
    (each : ∀ l ∈ ls, l.vars.Nodup → ∀ t, R (l.subst σ) t → ∃ τ, t = l.subst τ ∧ ∀ x ∈ l.vars, R (σ x) (τ x))
    (related : Pointwise R (ls.map (·.subst σ)) ts) :
    ∃ τ, ts = ls.map (·.subst τ) ∧ ∀ x ∈ ls.flatMap vars, R (σ x) (τ x) := by
  induction ls generalizing ts with
  | nil => exact ⟨var, List.eq_nil_of_length_eq_zero related.1, nofun⟩
  | cons l ls ih =>
    obtain ⟨t, ts, rfl⟩ := List.exists_cons_of_length_eq_add_one related.1
    rw [List.flatMap_cons] at linear ⊢
    obtain ⟨linearFirst, linearRest, apart⟩ := List.nodup_append.1 linear
    obtain ⟨first, rest⟩ := pointwise_cons.1 related
    obtain ⟨τ₁, rfl, values₁⟩ := each l (.head _) linearFirst t first
    obtain ⟨τ₂, rfl, values₂⟩ := ih linearRest (fun l mem => each l (.tail _ mem)) rest
    refine ⟨fun x => if x ∈ l.vars then τ₁ x else τ₂ x, ?_, fun x mem => ?_⟩
    · rw [List.map_cons, List.cons.injEq, subst_eq_subst_iff]
      refine ⟨fun x mem => (if_pos mem).symm, List.map_congr_left fun k mem => subst_eq_subst_iff.2 fun x occurs => ?_⟩
      exact (if_neg fun early => apart x early x (List.mem_flatMap.2 ⟨k, mem, occurs⟩) rfl).symm
    · by_cases early : x ∈ l.vars
      · simpa only [if_pos early] using values₁ x early
      · simpa only [if_neg early] using values₂ x ((List.mem_append.1 mem).resolve_left early)

/-- If a relation respects the symbols of some linear patterns, it takes their instances to instances. -/
theorem exists_related_match {ls : List Term} (linear : (ls.flatMap vars).Nodup)
    (respects : ∀ l ∈ ls, ∀ c ∈ l.symbolList, Respects R c) (related : Pointwise R (ls.map (·.subst σ)) ts) :
    ∃ τ, ts = ls.map (·.subst τ) ∧ ∀ x ∈ ls.flatMap vars, R (σ x) (τ x) := by
  refine combine_matches linear (fun l mem => ?_) related
  replace respects := respects l mem
  clear mem linear related
  induction l using induct with
  | var x => exact fun _ t related => ⟨fun _ => t, by simp, by simpa using related⟩
  | app f ls ih =>
    intro linear t related
    obtain ⟨root, below⟩ := forall_symbolList_app.1 respects
    obtain ⟨ts, rfl, args⟩ := root (ls.map (·.subst σ)) t (List.length_map _) (app_subst .. ▸ related)
    obtain ⟨τ, rfl, values⟩ := combine_matches (vars_app f ls ▸ linear) (fun l mem => ih l mem (below l mem)) args
    exact ⟨τ, (app_subst ..).symm, vars_app f ls ▸ values⟩

end Surely.Term
