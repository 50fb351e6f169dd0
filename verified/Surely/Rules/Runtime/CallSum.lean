import Surely.Rules.Runtime.Graph
/-!
# Sums over calls

The sum of a cost over the subterms that may still fire. If no call is copied, a step takes away the cost of its redex,
and adds at most that of the calls which the graph names. This stands for Lemma 2 of `docs/rules/runtime.md`.
-/
namespace Surely.Calls
open Term CallGraph Classical
variable {α : Type} {f g : α → Rat} {w cost : Term → Rat} {P : RuntimeProblem} {T : Nat → Bool} {s t : Term} {m : Step}

/-! ## Totals -/

theorem total_mono {l : List α} (le : ∀ x ∈ l, f x ≤ g x) : total f l ≤ total g l := by
  induction l <;> grind [total]

theorem total_add (l : List α) : total (fun x => f x + g x) l = total f l + total g l := by
  induction l <;> grind [total]

theorem total_const (c : Rat) (l : List α) : total (fun _ => c) l = l.length * c := by
  induction l <;> simp [total, Rat.add_mul, Rat.add_comm, *]

theorem total_zero {l : List α} (zero : ∀ x ∈ l, f x = 0) : total f l = 0 := by
  rw [total_congr zero, total_const, Rat.mul_zero]

theorem total_filter (test : α → Bool) (l : List α) :
    total f (l.filter test) = total (fun x => if test x then f x else 0) l := by
  induction l <;> grind [total]

theorem total_set {l : List α} {i : Nat} {a : α} (get : l[i]? = some a) (b : α) :
    total f (l.set i b) = total f l - f a + f b := by
  induction l generalizing i with
  | nil => simp at get
  | cons x l ih => cases i <;> grind [total]

/-- A total does not rise if each item that becomes more frequent has the value 0. -/
theorem total_le_of_count {f : Nat → Rat} {l r : List Nat} (nonneg : ∀ x, 0 ≤ f x)
    (free : ∀ x, l.count x < r.count x → f x = 0) : total f r ≤ total f l := by
  induction r generalizing l with
  | nil => exact total_nonneg nonneg
  | cons x r ih =>
    by_cases zero : f x = 0
    · rw [total, zero, Rat.zero_add]
      exact ih fun y more => free y (by rw [List.count_cons]; omega)
    · have mem : x ∈ l := List.count_pos_iff.1 (by have := mt (free x) zero; rw [List.count_cons_self] at this; omega)
      obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      have rest := ih (l := before ++ after) fun y more => free y (by
        simp only [List.count_append, List.count_cons] at more ⊢; omega)
      simp only [total_append, total] at rest ⊢
      grind

/-! ## Sums over subterms -/

/-- The sum of a weight over all subterms. -/
def subtermSum (w : Term → Rat) (t : Term) : Rat := total w (subterms t)

theorem subtermSum_var (x : Nat) : subtermSum w (var x) = w (var x) := by
  rw [subtermSum, subterms, total, total, Rat.add_zero]

theorem subtermSum_app (f : String) (ts : List Term) :
    subtermSum w (app f ts) = w (app f ts) + total (subtermSum w) ts := by
  rw [subtermSum, subterms, total, ← List.flatMap_def, total_flatMap]
  rfl

theorem subtermSum_eq_zero (zero : Throughout (w · = 0) t) : subtermSum w t = 0 :=
  total_zero fun u mem => (mem_subterms.1 mem).elim fun p => zero p u

theorem length_subterms (t : Term) : (subterms t).length = t.length := by
  induction t using induct with
  | var x => simp [subterms, Term.length]
  | app f ts ih =>
    simp only [subterms, Term.length, List.length_cons, List.length_flatten, List.map_map, Function.comp_def]
    rw [List.map_congr_left ih, Nat.add_comm]

/-- A subterm of an instance has its root from the pattern, or lies in the value of a variable. -/
theorem subtermSum_subst (σ : Nat → Term) (t : Term) : subtermSum w (t.subst σ) =
    subtermSum (fun u => if u.root = none then 0 else w (u.subst σ)) t + total (subtermSum w <| σ ·) t.vars := by
  induction t using induct with
  | var x => simp [subtermSum_var, root, total, Rat.zero_add, Rat.add_zero]
  | app f ts ih =>
    rw [subtermSum_app, if_neg (by simp [root]), app_subst, subtermSum_app, total_map, total_congr ih, total_add,
      vars_app, total_flatMap, Rat.add_assoc]

/-- If no weight above a step rises in expectation, the sum changes at most as that of the redex does. -/
theorem subtermSum_put {r : Rule} (valid : r.Valid) {l : Term} {out : Nat → Term} {p : Pos} (redex : t.get? p = some l)
    (above : Throughout (fun a => ∀ p, p ≠ [] → a.get? p = some l → r.exp (fun j => w (a.put p (out j))) ≤ w a) t) :
    r.exp (fun j => subtermSum w (t.put p (out j))) + subtermSum w l ≤
      subtermSum w t + r.exp fun j => subtermSum w (out j) := by
  induction p generalizing t with
  | nil =>
    obtain rfl : t = l := by simpa using redex
    simp only [put_nil, Rat.add_comm, Rat.le_refl]
  | cons i p ih =>
    have atRoot := above.self (i :: p) (List.cons_ne_nil i p) redex
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 redex
    have below := ih inside (above.get? (p := [i]) (by simp [get?, arg]))
    simp only [Reduction.put_cons arg, subtermSum_app, total_set arg, Rule.exp_add, valid.exp_const] at atRoot ⊢
    grind only

/-! ## Sums over the calls that may fire -/

/-- The cost of a term that may fire, and 0 for any other. -/
noncomputable def due (P : RuntimeProblem) (T : Nat → Bool) (cost : Term → Rat) (u : Term) : Rat :=
  if P.MayFire T u then cost u else 0

/-- The sum of the costs of the subterms that may fire. -/
noncomputable abbrev callSum (P : RuntimeProblem) (T : Nat → Bool) (cost : Term → Rat) : Term → Rat :=
  subtermSum (due P T cost)

theorem due_nonneg (nonneg : ∀ u, 0 ≤ cost u) (u : Term) : 0 ≤ due P T cost u := by
  unfold due
  split
  · exact nonneg u
  · exact Rat.le_refl

theorem due_le (nonneg : ∀ u, 0 ≤ cost u) (u : Term) : due P T cost u ≤ cost u := by
  unfold due
  split
  · exact Rat.le_refl
  · exact nonneg u

theorem callSum_nonneg (nonneg : ∀ u, 0 ≤ cost u) (t : Term) : 0 ≤ callSum P T cost t :=
  total_nonneg (due_nonneg nonneg)

/-- The cost of the calls that branch `j` of the step makes. -/
def made (P : RuntimeProblem) (T : Nat → Bool) (cost : Term → Rat) (m : Step) (j : Nat) : Rat :=
  total (fun t => cost (t.subst m.σ)) (P.graph.calls T m.rule j)

private theorem callSum_branch (accurate : P.Accurate) (nonneg : ∀ u, 0 ≤ cost u) (legal : m.Legal P.rules P.strategy s)
    (copies : m.CopiesOnlyNormal P.rules) {j : Nat} (branch : j < m.rule.width) :
    callSum P T cost ((m.rule.rhs j).subst m.σ) + due P T cost (m.rule.lhs.subst m.σ) ≤
      callSum P T cost (m.rule.lhs.subst m.σ) + made P T cost m j := by
  let own (u : Term) := if u.root = none then 0 else due P T cost (u.subst m.σ)
  have values : total (callSum P T cost <| m.σ ·) (m.rule.rhs j).vars ≤ total (callSum P T cost <| m.σ ·) m.rule.lhs.vars :=
    total_le_of_count (fun _ => callSum_nonneg nonneg _) fun x more => subtermSum_eq_zero fun _ _ subterm =>
      if_neg fun fires => fires.not_normal accurate ((copies j branch x more).get? subterm)
  have new : subtermSum own (m.rule.rhs j) ≤ made P T cost m j := by
    rw [made, calls, total_filter]
    refine total_mono fun t mem => ?_
    by_cases fires : t.root ≠ none ∧ P.MayFire T (t.subst m.σ)
    · obtain ⟨q, call⟩ := mem_subterms.1 mem
      rw [if_pos (List.mem_filter.1 (fires.2.mem_calls accurate legal branch call fires.1)).2]
      simp only [own, if_neg fires.1, due_le nonneg]
    · have := nonneg (t.subst m.σ)
      grind [due]
  have old : due P T cost (m.rule.lhs.subst m.σ) ≤ subtermSum own m.rule.lhs := by
    have symbol := (accurate.valid _ legal.1).root
    have ownNonneg (u : Term) : 0 ≤ own u := by have := due_nonneg (P := P) (T := T) nonneg (u.subst m.σ); grind
    match lhs : m.rule.lhs with
    | var _ => simp [lhs, root] at symbol
    | app f ls =>
      have rest : 0 ≤ total (subtermSum own) ls := total_nonneg fun _ => total_nonneg ownNonneg
      have first : own (app f ls) = due P T cost ((app f ls).subst m.σ) := if_neg (by simp [root])
      rw [subtermSum_app]
      grind only
  have right : callSum P T cost ((m.rule.rhs j).subst m.σ) = subtermSum own _ + _ := subtermSum_subst m.σ (m.rule.rhs j)
  have left : callSum P T cost (m.rule.lhs.subst m.σ) = subtermSum own _ + _ := subtermSum_subst m.σ m.rule.lhs
  grind only

/-- The step raises the expected cost of no call above it that may fire. -/
def SparesAbove (P : RuntimeProblem) (T : Nat → Bool) (cost : Term → Rat) (m : Step) (a : Term) : Prop :=
  P.MayFire T a → ∀ p, p ≠ [] → a.get? p = some (m.rule.lhs.subst m.σ) →
    m.rule.exp (fun j => cost (a.put p ((m.rule.rhs j).subst m.σ))) ≤ cost a

/-- A step takes the cost of its redex from the sum, and adds at most that of the calls which it makes. -/
theorem callSum_step (accurate : P.Accurate) (followed : P.followed) (nonneg : ∀ u, 0 ≤ cost u) (reached : P.Reaches s)
    (legal : m.Legal P.rules P.strategy s) (above : Throughout (SparesAbove P T cost m) s) :
    m.rule.exp (fun j => callSum P T cost (m.result s j)) + due P T cost (m.rule.lhs.subst m.σ) ≤
      callSum P T cost s + m.rule.exp (made P T cost m) := by
  have valid := accurate.valid _ legal.1
  have context := subtermSum_put (w := due P T cost) (out := fun j => (m.rule.rhs j).subst m.σ) valid legal.2.1
    fun q a subterm p proper redex => by
      by_cases fires : P.MayFire T a
      · rw [due, if_pos fires]
        exact Rat.le_trans (valid.exp_mono fun _ _ => due_le nonneg _) (above q a subterm fires p proper redex)
      · refine valid.exp_const (due P T cost a) ▸ valid.exp_mono fun j branch => ?_
        rw [due, if_neg fun after => fires (after.of_put legal (accurate.live s m reached legal) branch proper redex)]
        exact due_nonneg nonneg a
  have atRedex := valid.exp_mono fun j branch =>
    callSum_branch (T := T) accurate nonneg legal (accurate.followed followed s m reached legal) (j := j) branch
  simp only [Rule.exp_add, valid.exp_const] at atRedex
  simp only [callSum, Step.result, Rule.result] at atRedex ⊢
  grind only

/-- A start term has few calls, so their sum grows little faster than a bound on each. -/
theorem callSum_bounds (accurate : P.Accurate) {g : Growth} {b : Term → Rat}
    (bounds : g.Bounds (P.start.Contains P.rules) b) (nonneg : ∀ s, 0 ≤ b s)
    (each : ∀ s, P.start.Contains P.rules s → Throughout (fun u => HasDefinedRoot P.rules u → cost u ≤ b s) s) :
    (P.callsAtStart.times g).Bounds (P.start.Contains P.rules) (callSum P T cost) := by
  have small (s) (isStart : P.start.Contains P.rules s) : Throughout (due P T cost · ≤ b s) s := fun p u subterm => by
    dsimp only [due]
    split
    · next fires => exact each s isStart p u subterm (fires.hasDefinedRoot accurate)
    · exact nonneg s
  unfold RuntimeProblem.callsAtStart
  split
  · next basic =>
    refine ((Growth.Bounds.const 1).mul bounds fun s _ => nonneg s).of_le fun s isStart => ?_
    have atRoot := (small s isStart).self
    rw [basic] at isStart
    obtain ⟨⟨_, _, f, _, ts, -, rfl, -⟩, data⟩ := isStart
    rwa [callSum, subtermSum_app, total_zero, Rat.add_zero, Rat.one_mul]
    intro a mem
    obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
    exact subtermSum_eq_zero fun p u inside => if_neg fun fires =>
      data (i :: p) u (by simp) (get?_cons.2 ⟨f, ts, a, rfl, arg, inside⟩) (fires.hasDefinedRoot accurate)
  · refine (Growth.bounds_length.mul bounds fun s _ => nonneg s).of_le fun s isStart => ?_
    rw [← length_subterms, ← total_const]
    exact total_mono fun u mem => (mem_subterms.1 mem).elim fun p => small s isStart p u

/-- The number of calls in a branch of a live rule has a bound. -/
theorem exists_most_calls (P : RuntimeProblem) (T : Nat → Bool) :
    ∃ C : Nat, ∀ r ∈ P.liveRules, ∀ j < r.width, (P.graph.calls T r j).length ≤ C := by
  let lengths := P.liveRules.flatMap fun r => (List.range r.width).map fun j => (P.graph.calls T r j).length
  exact ⟨lengths.max?.getD 0, fun r mem j branch => List.le_max?_getD_of_mem
    (List.mem_flatMap.2 ⟨r, mem, List.mem_map_of_mem (List.mem_range.2 branch)⟩)⟩

end Surely.Calls
