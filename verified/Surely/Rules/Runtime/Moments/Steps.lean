import Surely.Rules.Runtime.Moments.Values
/-!
# Steps below a cost

A moment of a term is *covered* if all that it depends on is given, and belongs to usable symbols. No step raises the
expectation of a covered moment, and it stays covered.
-/
namespace Surely.Count.Moments
open Term Calls Powers
variable (M : Moments) (R : List Rule) (usable : Symbol → Bool)

/-- The symbol has the moment `k`. -/
def has (f : Symbol) (k : Nat) : Bool := M.random[f]?.all fun moments => 1 ≤ k && k ≤ moments.length

/-- `mₖ` of the term depends only on normal forms, and on moments that usable symbols have. -/
inductive Covered : Term → Nat → Prop
  /-- A normal form. -/
  | normal {t k} : Normal R t → Covered t k
  /-- A usable symbol over arguments that have what it needs. -/
  | app {f ts k} : usable (f, ts.length) → M.has (f, ts.length) k →
      (∀ x ∈ factors (grouped (M.momentPoly (f, ts.length) k)), ∀ a, ts[x.1]? = some a → Covered a x.2) →
      Covered (app f ts) k

/-- The moments that the polynomial needs of the arguments are covered. -/
def Covers (p : Poly) (ts : List Term) : Prop :=
  ∀ x ∈ factors (grouped p), ∀ a, ts[x.1]? = some a → M.Covered R usable a x.2

/-- The moments that the cost of the term needs are covered. -/
def CostCovered : Term → Prop
  | var _ => True
  | app f ts => M.Covers R usable (M.costPoly (f, ts.length)) ts

/-- If `out j` takes the place of `t` with the probabilities of `r`, its covered moments stay so, and do not rise in
expectation. -/
def Keeps (r : Rule) (t : Term) (out : Nat → Term) : Prop :=
  ∀ k, M.Covered R usable t k →
    r.exp (fun j => M.moment R (out j) k) ≤ M.moment R t k ∧ ∀ j < r.width, M.Covered R usable (out j) k

variable {M R usable} {r : Rule} {t l : Term} {out : Nat → Term} {f : String} {ts : List Term}

private theorem Keeps.argument {i : Nat} {a : Term} (keeps : M.Keeps R usable r a out) (valid : r.Valid)
    (arg : ts[i]? = some a) {p : Poly} (multilinear : ∀ m ∈ grouped p, Poly.Multilinear m)
    (covers : M.Covers R usable p ts) :
    r.exp (fun j => (grouped p).eval (M.env R (ts.set i (out j)))) ≤ (grouped p).eval (M.env R ts) ∧
      ∀ j < r.width, M.Covers R usable p (ts.set i (out j)) := by
  have inRange := (List.getElem?_eq_some_iff.1 arg).1
  constructor
  · let B (j : Nat) : Env := fun n k =>
      if n = i ∧ (n, k) ∈ factors (grouped p) then M.moment R (out j) k else M.env R ts n k
    have same (j : Nat) : (grouped p).eval (M.env R (ts.set i (out j))) = (grouped p).eval (B j) :=
      eval_congr fun x mem => by
        by_cases here : x.1 = i
        · simp only [B, if_pos (And.intro here mem)]
          simp [env, here, inRange]
        · simp [B, env, here, Ne.symm here]
    simp only [same]
    refine Poly.eval_exp_le valid (i := i) (M.env_nonneg ts) (fun j n other => by simp [B, other]) (fun k => ?_)
      multilinear
    by_cases needed : (i, k) ∈ factors (grouped p)
    · simpa [B, needed, env, arg] using (keeps k (covers _ needed a arg)).1
    · simp [B, needed, valid.exp_const]
  · intro j branch x mem b get
    by_cases here : i = x.1
    · obtain rfl : out j = b := by simpa [← here, inRange] using get
      exact (keeps x.2 (covers x mem a (here ▸ arg))).2 j branch
    · exact covers x mem b (by simpa [here] using get)

/-- What a redex keeps, each term around it does. -/
theorem Keeps.put (keeps : M.Keeps R usable r l out) (valid : r.Valid) (reducible : ¬ Normal R l) {p : Pos}
    (redex : t.get? p = some l) : M.Keeps R usable r t fun j => t.put p (out j) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    have notNormal : ¬ Normal R t := fun normal => reducible (normal.get? redex)
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 redex
    intro k covered
    cases covered with
    | normal normal => exact absurd normal notNormal
    | app isUsable has covers =>
      obtain ⟨le, stays⟩ := (ih inside).argument valid arg (M.multilinear_moment _ k) covers
      simp only [Reduction.put_cons arg, M.moment_of_not_normal notNormal]
      refine ⟨Rat.le_trans (valid.exp_mono fun j _ => ?_) le, fun j branch => .app ?_ ?_ ?_⟩
      · simpa using M.moment_le f (ts.set i (a.put p (out j))) k
      all_goals rw [List.length_set]
      · exact isUsable
      · exact has
      · exact stays j branch

/-- So a covered cost above the redex stays covered, and does not rise in expectation. -/
theorem Keeps.cost (keeps : M.Keeps R usable r l out) (valid : r.Valid) (reducible : ¬ Normal R l) {p : Pos}
    (proper : p ≠ []) (redex : t.get? p = some l) (covered : M.CostCovered R usable t) :
    r.exp (fun j => M.cost R (t.put p (out j))) ≤ M.cost R t ∧
      ∀ j < r.width, M.CostCovered R usable (t.put p (out j)) := by
  obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
  obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 redex
  simp only [Reduction.put_cons arg, Moments.cost, CostCovered, List.length_set]
  exact (keeps.put valid reducible inside).argument valid arg (M.multilinear_cost _) covered

end Surely.Count.Moments
