import Surely.Rules.Transformations.Uncurrying.Fusions
import Surely.Rules.Transformations.Uncurrying.Innermost
import Surely.Rules.Transformations.Uncurrying.Signature
/-!
# Currying

Currying replaces each `g(x̄, ȳ)` with a fused symbol `g` by `f(x̄) ∘ ȳ`. It undoes uncurrying, commutes with
substitutions, and turns contexts into contexts.
-/
namespace Surely.Uncurrying
open Term

private theorem map_insertIdx {α β : Type} (φ : α → β) (l : List α) (i : Nat) (a : α) :
    (l.insertIdx i a).map φ = (l.map φ).insertIdx i (φ a) := by
  induction l generalizing i with
  | nil => cases i <;> simp
  | cons b l ih => cases i <;> simp [ih]

private theorem insertIdx_eraseIdx {α : Type} {l : List α} {i : Nat} {a : α} (get : l[i]? = some a) :
    (l.eraseIdx i).insertIdx i a = l := by
  induction l generalizing i with
  | nil => simp at get
  | cons b l ih => cases i <;> simp_all

private theorem set_insertIdx_self {α : Type} (l : List α) (i : Nat) (a b : α) :
    (l.insertIdx i a).set i b = l.insertIdx i b := by
  induction l generalizing i with
  | nil => cases i <;> simp
  | cons c l ih => cases i <;> simp [ih]

private theorem insertIdx_set {α : Type} {l : List α} {i : Nat} (le : i ≤ l.length) (k : Nat) (a b : α) :
    (l.set k b).insertIdx i a = (l.insertIdx i a).set (if k < i then k else k + 1) b := by
  induction l generalizing i k with
  | nil => simp_all
  | cons c l ih =>
    match i, k with
    | 0, _ => simp
    | i + 1, 0 => simp
    | i + 1, k + 1 => by_cases less : k < i <;> simp [less, ih (Nat.le_of_succ_le_succ le)]

namespace Fusions

/-- The symbol `g` over curried arguments, with its fusions undone. -/
def unfuse (F : Fusions) (g : Symbol) (ts : List Term) : Term :=
  match _source : F.source[g]? with
  | none => app g.1 ts
  | some f => app F.application.1 ((ts.drop f.2).insertIdx F.head (F.unfuse f (ts.take f.2)))
termination_by F.rank g
decreasing_by exact (F.fits (F.inverse.2 _source)).2.1

/-- The term without fused symbols. -/
def curry (F : Fusions) : Term → Term
  | var x => var x
  | app h ts => F.unfuse (h, ts.length) (ts.map F.curry)

/-- The symbol is not a fused one. -/
def IsOld (F : Fusions) (g : Symbol) : Prop := F.source[g]? = none

variable {F : Fusions} {f g : Symbol} {h : String} {ts : List Term} {t v w : Term}

theorem unfuse_old (old : F.IsOld g) : F.unfuse g ts = app g.1 ts := by
  rw [unfuse]
  split <;> simp_all [IsOld]

theorem unfuse_fused (fused : F.fused[f]? = some g) :
    F.unfuse g ts = app F.application.1 ((ts.drop f.2).insertIdx F.head (F.unfuse f (ts.take f.2))) := by
  have source := F.inverse.1 fused
  rw [unfuse]
  split <;> simp_all

/-- Induction over the fusions that lead to a symbol. -/
@[elab_as_elim] theorem symbol_induct (F : Fusions) {P : Symbol → Prop} (old : ∀ g, F.IsOld g → P g)
    (fused : ∀ f g : Symbol, F.fused[f]? = some g → P f → P g) (g : Symbol) : P g :=
  match source : F.source[g]? with
  | none => old g source
  | some f => fused f g (F.inverse.2 source) (symbol_induct F old fused f)
termination_by F.rank g
decreasing_by exact (F.fits (F.inverse.2 source)).2.1

theorem isOld_application (F : Fusions) : F.IsOld F.application :=
  Option.eq_none_iff_forall_ne_some.2 fun _ source => (F.fits (F.inverse.2 source)).2.2.2 rfl

/-- How the arguments of a fused symbol split. -/
private theorem lengths (fused : F.fused[f]? = some g) (length : ts.length = g.2) :
    (ts.take f.2).length = f.2 ∧ F.head ≤ (ts.drop f.2).length ∧ (ts.drop f.2).length + 1 = F.application.2 := by
  have := (F.fits fused).1
  have := F.head_lt
  simp only [List.length_take, List.length_drop]
  omega

theorem Fuses.curry_eq (fuses : F.Fuses h ts v) : F.curry v = F.curry (app h ts) := by
  cases fuses with
  | @intro f xs g root head fused =>
    rw [curry, fused_root root fused, unfuse_fused fused, curry, root, unfuse_old F.isOld_application, List.map_append,
      List.take_left' (by simp), List.drop_left' (by simp), map_eraseIdx, insertIdx_eraseIdx (by simp [head, curry])]

@[simp] theorem curry_uncurry (t : Term) : F.curry (F.uncurry t) = F.curry t := by
  induction t using Term.induct with
  | var x => rw [uncurry]
  | app h ts ih =>
    have args : F.curry (app h (ts.map F.uncurry)) = F.curry (app h ts) := by
      rw [curry, curry, List.length_map, List.map_map, List.map_congr_left (f := F.curry ∘ F.uncurry) ih]
    rw [uncurry, ← args]
    exact (F.fuse_cases h _).elim Fuses.curry_eq (congrArg _)

theorem uncurry_unfuse (length : ts.length = g.2) : F.uncurry (F.unfuse g ts) = F.uncurry (app g.1 ts) := by
  induction g using symbol_induct F generalizing ts with
  | old g old => rw [unfuse_old old]
  | fused f g fused ih =>
    obtain ⟨taken, head, rest⟩ := lengths fused length
    have fuses : F.Fuses F.application.1 ((ts.drop f.2).insertIdx F.head (app f.1 (ts.take f.2))) _ :=
      .intro (f := f.1) (xs := ts.take f.2) (by rw [List.length_insertIdx_of_le_length head, rest])
        (by rw [List.getElem?_insertIdx_self, if_pos head]) (by rwa [taken])
    rw [List.eraseIdx_insertIdx_self, List.take_append_drop] at fuses
    rw [unfuse_fused fused, fuses.uncurry_eq]
    exact uncurry_congr (by rw [map_insertIdx, map_insertIdx, ih taken])

@[simp] theorem uncurry_curry (t : Term) : F.uncurry (F.curry t) = F.uncurry t := by
  induction t using Term.induct with
  | var x => rw [curry]
  | app h ts ih =>
    rw [curry, uncurry_unfuse (by simp)]
    exact uncurry_congr (by simpa using ih)

theorem curry_subst (t : Term) (σ : Nat → Term) : F.curry (t.subst σ) = (F.curry t).subst fun x => F.curry (σ x) := by
  have symbol (θ : Nat → Term) (g : Symbol) : ∀ ts, (F.unfuse g ts).subst θ = F.unfuse g (ts.map (·.subst θ)) := by
    induction g using symbol_induct F with
    | old g old => simp [unfuse_old old, app_subst]
    | fused f g fused ih => simp [unfuse_fused fused, app_subst, map_insertIdx, ih]
  induction t using Term.induct with
  | var x => simp [curry]
  | app h ts ih =>
    rw [app_subst, curry, curry, symbol, List.length_map]
    exact congrArg _ (by simpa using ih)

theorem curry_of_old (old : Over F.IsOld t) : F.curry t = t := by
  induction old with
  | var x => rw [curry]
  | app root _ ih => rw [curry, unfuse_old root, List.map_congr_left ih, List.map_id']

theorem curry_isOld (t : Term) : Over F.IsOld (F.curry t) := by
  have symbol (g : Symbol) :
      ∀ ts, ts.length = g.2 → (∀ t ∈ ts, Over F.IsOld t) → Over F.IsOld (F.unfuse g ts) := by
    induction g using symbol_induct F with
    | old g old => exact fun ts length args => unfuse_old old ▸ .app (length ▸ old) args
    | fused f g fused ih =>
      intro ts length args
      obtain ⟨taken, head, rest⟩ := lengths fused length
      rw [unfuse_fused fused]
      refine .app (by simpa only [List.length_insertIdx_of_le_length head, rest] using F.isOld_application)
        fun t mem => ?_
      obtain rfl | mem := (List.mem_insertIdx head).1 mem
      · exact ih _ taken fun t mem => args t (List.mem_of_mem_take mem)
      · exact args t (List.mem_of_mem_drop mem)
  induction t using Term.induct with
  | var x => simpa [curry] using .var x
  | app h ts ih => simpa only [curry] using symbol _ _ (by simp) (List.forall_mem_map.2 ih)

private theorem isContext_unfuse (length : ts.length = g.2) {i : Nat} (less : i < ts.length) :
    IsContext fun u => F.unfuse g (ts.set i u) := by
  induction g using symbol_induct F generalizing ts with
  | old g old => simpa only [unfuse_old old] using .arg less _
  | fused f g fused ih =>
    obtain ⟨taken, head, -⟩ := lengths fused length
    have inserted (a : Term) := List.length_insertIdx_of_le_length head a
    simp only [unfuse_fused fused]
    by_cases early : i < f.2
    · have outer := IsContext.arg (ts := (ts.drop f.2).insertIdx F.head (var 0)) (i := F.head)
        (by rw [inserted]; omega) F.application.1
      simpa only [List.drop_set_of_lt early, List.take_set, set_insertIdx_self] using outer.comp (ih taken (by omega))
    · simp only [List.take_set_of_le (Nat.le_of_not_lt early), List.drop_set, if_neg early, insertIdx_set head]
      exact .arg (by rw [inserted, List.length_drop]; split <;> omega) _

/-- Currying turns a context into a context. -/
theorem exists_context (F : Fusions) {p : Pos} (get : w.get? p = some v) :
    ∃ K, IsContext K ∧ ∀ u, F.curry (w.put p u) = K (F.curry u) := by
  induction p generalizing w with
  | nil => exact ⟨_, .id, by simp⟩
  | cons i p ih =>
    obtain ⟨h, ts, a, rfl, arg, rest⟩ := get?_cons.1 get
    obtain ⟨K, inner, commutes⟩ := ih rest
    have outer := isContext_unfuse (F := F) (g := (h, ts.length)) (ts := ts.map F.curry) (i := i) (by simp)
      (by simpa using (List.getElem?_eq_some_iff.1 arg).1)
    exact ⟨_, outer.comp inner, fun u => by simp [Reduction.put_cons arg, curry, commutes]⟩

end Fusions
end Surely.Uncurrying
