import Surely.Rules.Runtime.Envelope
/-! Sums over subterms: as sums over positions, and how they grow with the length of the term. -/
namespace Surely.Sums
open Term Calls CallGraph
variable {α : Type} {w : Term → Rat} {t : Term}

/-- A total over distinct items is at most that over any list which has all that add something. -/
theorem total_le_of_nodup {f : α → Rat} {l k : List α} (nonneg : ∀ x, 0 ≤ f x) (nodup : l.Nodup)
    (extra : ∀ x ∈ l, x ∉ k → f x = 0) : total f l ≤ total f k := by
  induction l generalizing k with
  | nil => exact total_nonneg nonneg
  | cons x l ih =>
    obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
    by_cases mem : x ∈ k
    · obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      have rest := ih (k := before ++ after) nodup fun y own absent => extra y (.tail _ own) (by grind)
      simp only [total_append, total] at rest ⊢
      grind only
    · rw [total, extra x (.head _) mem, Rat.zero_add]
      exact ih nodup fun y own => extra y (.tail _ own)

theorem subtermSum_eq_total (t : Term) : subtermSum w t = total (fun q => (t.get? q).elim 0 w) t.positions := by
  induction t using induct with
  | var x => simp [subtermSum_var, positions, total, Rat.add_zero]
  | app f ts ih =>
    rw [subtermSum_app, positions, total, total_flatMap, List.zipIdx_map, total_map]
    congr 1
    conv => lhs; rw [← List.zipIdx_map_fst 0 ts, total_map]
    refine total_congr fun (a, i) mem => ?_
    have argument : ts[i]? = some a := List.mem_zipIdx_iff_getElem?.1 mem
    simp [total_map, get?, argument, ih a (List.mem_of_getElem? argument)]

theorem subtermSum_nonneg (nonneg : ∀ t, 0 ≤ w t) (t : Term) : 0 ≤ subtermSum w t := total_nonneg nonneg

theorem le_subtermSum (nonneg : ∀ t, 0 ≤ w t) (t : Term) : w t ≤ subtermSum w t := by
  cases t with
  | var x => rw [subtermSum_var]; exact Rat.le_refl
  | app f ts =>
    have := total_nonneg (l := ts) (subtermSum_nonneg nonneg)
    rw [subtermSum_app]
    grind only

/-- A bound on each summand gives one on the sum. -/
theorem subtermSum_le {c : Rat} (le : ∀ p u, t.get? p = some u → w u ≤ c) : subtermSum w t ≤ t.length * c := by
  rw [← length_subterms, ← total_const]
  exact total_mono fun u mem => (mem_subterms.1 mem).elim (le · u)

/-- If nothing below the root counts, the sum is its part at the root. -/
theorem subtermSum_eq_root (zero : ∀ p u, p ≠ [] → t.get? p = some u → w u = 0) : subtermSum w t = w t := by
  cases t with
  | var x => rw [subtermSum_var]
  | app f ts =>
    rw [subtermSum_app, total_zero, Rat.add_zero]
    intro a mem
    obtain ⟨i, argument⟩ := List.getElem?_of_mem mem
    exact subtermSum_eq_zero fun p u found => zero (i :: p) u nofun (get?_cons.2 ⟨f, ts, a, rfl, argument, found⟩)

/-- What a subterm of a pattern adds to the sum over an instance, if it is no variable. -/
def atSymbol (w : Term → Rat) (σ : Nat → Term) : Term → Rat
  | var _ => 0
  | app f ts => w ((app f ts).subst σ)

theorem atSymbol_nonneg (nonneg : ∀ t, 0 ≤ w t) (σ : Nat → Term) (t : Term) : 0 ≤ atSymbol w σ t := by
  cases t <;> simp [atSymbol, nonneg]

theorem subtermSum_instance (σ : Nat → Term) (t : Term) :
    subtermSum w (t.subst σ) = subtermSum (atSymbol w σ) t + total (fun x => subtermSum w (σ x)) t.vars := by
  rw [subtermSum_subst]
  exact congrArg (subtermSum · t + _) (funext fun u => by cases u <;> simp [atSymbol, root])

/-- A term has as many summands as its length says, and none is longer than it. -/
theorem bounds_subtermSum {g : Growth} {domain : Term → Prop} (bounds : g.Bounds (fun _ => True) w) :
    ((Growth.polynomial 1).times g).Bounds domain (subtermSum w) := by
  have product {f : Nat → Nat} (mono : ∀ m n, m ≤ n → f m ≤ f n) (le : ∀ s : Term, w s ≤ f s.length)
      (grows : g.Bounds domain fun s => f s.length) : ((Growth.polynomial 1).times g).Bounds domain (subtermSum w) :=
    (Growth.bounds_length.mul grows fun _ _ => Rat.natCast_nonneg).of_le fun s _ => subtermSum_le fun _ u found =>
      Rat.le_trans (le u) (Rat.natCast_le_natCast.2 (mono _ _ (Count.length_le_of_get? found)))
  cases g with
  | polynomial k =>
    obtain ⟨c, le⟩ := bounds
    exact product (f := fun n => c * n ^ k) (fun _ _ le => Nat.mul_le_mul_left c (Nat.pow_le_pow_left le k))
      (le · trivial) ⟨c, fun _ _ => Rat.le_refl⟩
  | exponential =>
    obtain ⟨c, le⟩ := bounds
    exact product (f := fun n => (c + 1) ^ n) (fun _ _ => Nat.pow_le_pow_right c.succ_pos)
      (fun s => Rat.le_trans (le s trivial) (Rat.natCast_le_natCast.2 (Nat.pow_le_pow_left c.le_succ _)))
      ⟨c + 1, fun _ _ => Rat.le_refl⟩
  | finite | infinite => exact trivial

end Surely.Sums
