import Surely.Goals.Runtime
import Surely.Terms.Walks
/-!
# Sums over subterms

`sumOver w t` adds up `w` over the positions of `t`. The sum over an instance has a part at the symbols of the pattern,
and a part at its variables. A step changes the sum at its redex, and in the terms above it.
-/
namespace Surely.Sums
open Term
variable {α : Type} {w : Term → Rat} {t : Term}

theorem total_le_of_mem {f g : α → Rat} {l : List α} (le : ∀ x ∈ l, f x ≤ g x) : total f l ≤ total g l := by
  induction l with
  | nil => exact Rat.le_refl
  | cons x l ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 le
    exact Rat.le_trans (Rat.add_le_add_right.2 first) (Rat.add_le_add_left.2 (ih rest))

theorem total_zero (l : List α) : total (fun _ => 0) l = 0 := by
  induction l <;> simp [total, Rat.add_zero, *]

/-- A list may have an item more often than another list does, if that item adds nothing. -/
theorem total_le_of_count [BEq α] [LawfulBEq α] {f : α → Rat} {l k : List α} (nonneg : ∀ x, 0 ≤ f x)
    (extra : ∀ x, k.count x < l.count x → f x = 0) : total f l ≤ total f k := by
  induction l generalizing k with
  | nil => exact total_nonneg nonneg
  | cons x l ih =>
    by_cases mem : x ∈ k
    · obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      have rest := ih (k := before ++ after) fun y more => extra y (by
        simp only [List.count_append, List.count_cons] at more ⊢
        omega)
      simp only [total_append, total] at rest ⊢
      grind only
    · rw [total, extra x (by simp [List.count_eq_zero_of_not_mem mem]), Rat.zero_add]
      exact ih fun y more => extra y (Nat.lt_of_lt_of_le more List.count_le_count_cons)

/-- The sum of `w` over the positions of a term. -/
def sumOver (w : Term → Rat) : Term → Rat
  | var x => w (var x)
  | app f ts => w (app f ts) + total id (ts.map (sumOver w))

theorem sumOver_app (f : String) (ts : List Term) : sumOver w (app f ts) = w (app f ts) + total (sumOver w) ts := by
  rw [sumOver, total_map]
  rfl

theorem sumOver_eq_total (t : Term) : sumOver w t = total (fun q => (t.get? q).elim 0 w) t.positions := by
  induction t using induct with
  | var x => simp [sumOver, positions, total, Rat.add_zero]
  | app f ts ih =>
    rw [sumOver_app, positions, total, total_flatMap, List.zipIdx_map, total_map]
    congr 1
    conv => lhs; rw [← List.zipIdx_map_fst 0 ts, total_map]
    refine total_congr fun (a, i) mem => ?_
    have argument : ts[i]? = some a := List.mem_zipIdx_iff_getElem?.1 mem
    simp [total_map, get?, argument, ih a (List.mem_of_getElem? argument)]

theorem sumOver_nonneg (nonneg : ∀ t, 0 ≤ w t) (t : Term) : 0 ≤ sumOver w t := by
  rw [sumOver_eq_total]
  exact total_nonneg fun q => by cases t.get? q <;> simp [nonneg]

theorem le_sumOver (nonneg : ∀ t, 0 ≤ w t) (t : Term) : w t ≤ sumOver w t := by
  cases t with
  | var x => rw [sumOver]; exact Rat.le_refl
  | app f ts =>
    have := total_nonneg (l := ts) (sumOver_nonneg nonneg)
    rw [sumOver_app]
    grind only

/-- A bound on each summand gives one on the sum. -/
theorem sumOver_le {c : Rat} (le : ∀ p u, t.get? p = some u → w u ≤ c) : sumOver w t ≤ t.length * c := by
  induction t using induct with
  | var x => simpa [sumOver, length] using le [] _ (get?_nil _)
  | app f ts ih =>
    have arguments : total (sumOver w) ts ≤ total (fun a => a.length * c) ts := total_le_of_mem fun a mem =>
      have ⟨i, argument⟩ := List.getElem?_of_mem mem
      ih a mem fun p u found => le (i :: p) u (get?_cons.2 ⟨f, ts, a, rfl, argument, found⟩)
    have lengths (l : List Term) : total (fun a => a.length * c) l = ((l.map (·.length)).sum : Nat) * c := by
      induction l <;> simp [total, Rat.add_mul, *]
    rw [sumOver_app, length, Rat.natCast_add, Rat.add_mul, ← lengths]
    exact Rat.le_trans (Rat.add_le_add_right.2 (by simpa using le [] _ (get?_nil _))) (Rat.add_le_add_left.2 arguments)

theorem sumOver_eq_zero (zero : ∀ p u, t.get? p = some u → w u = 0) : sumOver w t = 0 := by
  rw [sumOver_eq_total, ← total_zero t.positions]
  refine total_congr fun q _ => ?_
  rw [total_zero]
  cases found : t.get? q with
  | none => rfl
  | some u => exact zero q u found

/-- If nothing below the root counts, the sum is its part at the root. -/
theorem sumOver_eq_root (zero : ∀ p u, p ≠ [] → t.get? p = some u → w u = 0) : sumOver w t = w t := by
  cases t with
  | var x => rw [sumOver]
  | app f ts =>
    rw [sumOver_app, total_congr (g := fun _ => 0), total_zero, Rat.add_zero]
    intro a mem
    obtain ⟨i, argument⟩ := List.getElem?_of_mem mem
    exact sumOver_eq_zero fun p u found => zero (i :: p) u nofun (get?_cons.2 ⟨f, ts, a, rfl, argument, found⟩)

/-- What a subterm of a pattern adds to the sum over an instance, if it is no variable. -/
def atSymbol (w : Term → Rat) (σ : Nat → Term) : Term → Rat
  | var _ => 0
  | app f ts => w ((app f ts).subst σ)

theorem atSymbol_nonneg (nonneg : ∀ t, 0 ≤ w t) (σ : Nat → Term) (t : Term) : 0 ≤ atSymbol w σ t := by
  cases t <;> simp [atSymbol, nonneg]

theorem sumOver_subst (σ : Nat → Term) (t : Term) :
    sumOver w (t.subst σ) = sumOver (atSymbol w σ) t + total (fun x => sumOver w (σ x)) t.vars := by
  induction t using induct with
  | var x => simp [sumOver, atSymbol, total, Rat.zero_add, Rat.add_zero]
  | app f ts ih =>
    have split (g h : Term → Rat) (l : List Term) : total (fun a => g a + h a) l = total g l + total h l := by
      clear ih
      induction l <;> grind [total]
    rw [sumOver_app, atSymbol, app_subst, sumOver_app, total_map, total_congr ih, split, vars_app, total_flatMap,
      Rat.add_assoc]

/-- A change of the sum at a redex is at least as good for the whole term, if no summand above it rises. -/
theorem sumOver_put {r : Rule} (valid : r.Valid) {redex : Term} {out : Nat → Term} {p : Pos} {fall : Rat}
    (falls : fall + r.exp (fun j => sumOver w (out j)) ≤ sumOver w redex) (found : t.get? p = some redex)
    (above : ∀ q u p, t.get? q = some u → p ≠ [] → u.get? p = some redex → r.exp (fun j => w (u.put p (out j))) ≤ w u) :
    fall + r.exp (fun j => sumOver w (t.put p (out j))) ≤ sumOver w t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    have top := above [] t (i :: p) (get?_nil _) nofun found
    obtain ⟨f, ts, a, rfl, argument, inside⟩ := get?_cons.1 found
    have changed := ih inside fun q u p sub => above (i :: q) u p (get?_cons.2 ⟨f, ts, a, rfl, argument, sub⟩)
    have arguments (g : Term → Term) :
        total (sumOver w) (ts.modify i g) = sumOver w (g a) + (total (sumOver w) ts - sumOver w a) := by
      clear top changed above found ih falls inside
      induction ts generalizing i with
      | nil => simp at argument
      | cons b ts more =>
        cases i with
        | zero => simp_all [total]; grind only
        | succ i => rw [List.modify_succ_cons, total, total, more i (by simpa using argument)]; grind only
    simp only [put, sumOver_app, arguments, Rule.exp_add, valid.exp_const] at top ⊢
    clear above ih arguments
    grind only

theorem length_le_of_get? {u : Term} {p : Pos} (found : t.get? p = some u) : u.length ≤ t.length := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, argument, inside⟩ := get?_cons.1 found
    obtain ⟨before, after, rfl⟩ := List.append_of_mem (List.mem_of_getElem? argument)
    have := ih inside
    simp only [length, List.map_append, List.map_cons, List.sum_append, List.sum_cons]
    omega

/-- A term has as many summands as its length says, and none is longer than it. -/
theorem bounds_sumOver {g : Growth} {domain : Term → Prop} (bounds : g.Bounds (fun _ => True) w) :
    ((Growth.polynomial 1).times g).Bounds domain (sumOver w) := by
  have product {f : Nat → Nat} (mono : ∀ m n, m ≤ n → f m ≤ f n) (le : ∀ s : Term, w s ≤ f s.length)
      (grows : g.Bounds domain fun s => f s.length) : ((Growth.polynomial 1).times g).Bounds domain (sumOver w) :=
    (Growth.bounds_length.mul grows fun _ _ => Rat.natCast_nonneg).of_le fun s _ => sumOver_le fun _ u found =>
      Rat.le_trans (le u) (Rat.natCast_le_natCast.2 (mono _ _ (length_le_of_get? found)))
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
