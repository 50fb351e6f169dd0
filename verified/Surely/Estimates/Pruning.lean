import Surely.Terms.Variables
/-!
# Pruning a term

Cap and Cap⁻¹ both put fresh variables, from the leaves up, for the subterms that may change. `Term.prune_complete`
shows once, for an abstract relation between a subterm and what may stand in its place, that the result matches all
that is related to the term. Fresh variables come from a counter, so the matcher is built by extending it again and
again above the counter.
-/
namespace Surely.Term

/-- Two lists of the same length are related, item by item. -/
def Pointwise (Related : Term → Term → Prop) (ts us : List Term) : Prop :=
  us.length = ts.length ∧ ∀ (i : Nat) a b, ts[i]? = some a → us[i]? = some b → Related a b

/-- Maps over some terms, and hands on the next fresh variable. -/
@[specialize] def pruneList (pruneOne : Term → Nat → Term × Nat) : List Term → Nat → List Term × Nat
  | [], fresh => ([], fresh)
  | t :: ts, fresh =>
    let first := pruneOne t fresh
    let rest := pruneList pruneOne ts first.2
    (first.1 :: rest.1, rest.2)

/-- Prunes an argument, or puts a fresh variable for it if the result `mayChange`. -/
def pruneArg (mayChange : Term → Bool) : Nat → Term → Nat → Term × Nat
  | 0, _, fresh => (var fresh, fresh + 1)
  | _ + 1, var x, fresh => if mayChange (var x) then (var fresh, fresh + 1) else (var x, fresh)
  | depth + 1, app f ts, fresh =>
    let pruned := pruneList (pruneArg mayChange depth) ts fresh
    if mayChange (app f pruned.1) then (var fresh, fresh + 1) else (app f pruned.1, pruned.2)

/-- Everything deeper than this gets a fresh variable, which keeps pruning cheap on deep terms. -/
def pruningDepth : Nat := 64

/-- From the leaves up, puts a fresh variable for each proper subterm that `mayChange`. The first is `fresh`. -/
def prune (mayChange : Term → Bool) (fresh : Nat) : Term → Term
  | var _ => var fresh
  | app f ts => app f (pruneList (pruneArg mayChange pruningDepth) ts fresh).1

/-- A substitution that agrees with `σ` below `n` turns `pattern` into `u`. -/
def MatchesFixing (n : Nat) (σ : Nat → Term) (pattern u : Term) : Prop :=
  ∃ τ, AgreeBelow n τ σ ∧ pattern.subst τ = u

/-- `mayChange` is right when it says no. `Related t u` says that `u` may stand in the place of `t`. -/
structure SafeToKeep (mayChange : Term → Bool) (n : Nat) (σ : Nat → Term) (Related : Term → Term → Prop) : Prop where
  /-- A variable that stays is an old one, and keeps its value. -/
  onVar : ∀ {x u}, mayChange (var x) = false → Related (var x) u → x < n ∧ σ x = u
  /-- Under a symbol that stays only the arguments change, provided that they were pruned correctly. -/
  onApp : ∀ {f ts pruned u}, mayChange (app f pruned) = false → Related (app f ts) u →
    (∀ vs, Pointwise Related ts vs → MatchesFixing n σ (app f pruned) (app f vs)) →
    ∃ us, u = app f us ∧ Pointwise Related ts us

/-- The variables from `low` to below `high` can be chosen so that `P` holds, whatever the later ones are. -/
private def Choosable (n : Nat) (σ : Nat → Term) (low high : Nat) (P : (Nat → Term) → Prop) : Prop :=
  low ≤ high ∧ ∀ before, AgreeBelow n before σ →
    ∃ after, AgreeBelow low after before ∧ ∀ τ, AgreeBelow high τ after → P τ

variable {mayChange : Term → Bool} {n fresh : Nat} {σ : Nat → Term} {Related : Term → Term → Prop}

private theorem choosable_fresh (u : Term) : Choosable n σ fresh (fresh + 1) fun τ => (var fresh).subst τ = u :=
  ⟨Nat.le_succ _, fun before _ => ⟨update before fresh u, fun _ lt => if_neg (Nat.ne_of_lt lt),
    fun τ agree => by simp [agree fresh (Nat.lt_succ_self _), update]⟩⟩

private theorem choosable_pruneList {pruneOne : Term → Nat → Term × Nat}
    (each : ∀ t u fresh, n ≤ fresh → Related t u →
      Choosable n σ fresh (pruneOne t fresh).2 fun τ => (pruneOne t fresh).1.subst τ = u)
    {ts us : List Term} (old : n ≤ fresh) (related : Pointwise Related ts us) :
    Choosable n σ fresh (pruneList pruneOne ts fresh).2 fun τ =>
      (pruneList pruneOne ts fresh).1.map (·.subst τ) = us := by
  induction ts generalizing us fresh with
  | nil =>
    obtain rfl := List.eq_nil_of_length_eq_zero related.1
    exact ⟨Nat.le_refl _, fun before _ => ⟨before, fun _ _ => rfl, fun _ _ => rfl⟩⟩
  | cons t ts ih =>
    obtain ⟨u, us, rfl⟩ := List.exists_cons_of_length_eq_add_one related.1
    obtain ⟨firstLe, first⟩ := each t u fresh old (related.2 0 t u rfl rfl)
    obtain ⟨restLe, rest⟩ :=
      ih (us := us) (Nat.le_trans old firstLe) ⟨Nat.succ.inj related.1, fun i => related.2 (i + 1)⟩
    refine ⟨Nat.le_trans firstLe restLe, fun before agree => ?_⟩
    obtain ⟨middle, middleAgrees, head⟩ := first before agree
    obtain ⟨after, afterAgrees, tail⟩ := rest middle fun x lt => (middleAgrees x (by omega)).trans (agree x lt)
    refine ⟨after, fun x lt => (afterAgrees x (by omega)).trans (middleAgrees x lt), fun τ agrees => ?_⟩
    exact List.cons_eq_cons.2
      ⟨head τ fun x lt => (agrees x (Nat.lt_of_lt_of_le lt restLe)).trans (afterAgrees x lt), tail τ agrees⟩

private theorem Choosable.matchesFixing {high : Nat} {pruned us : List Term} (old : n ≤ fresh)
    (choosable : Choosable n σ fresh high fun τ => pruned.map (·.subst τ) = us) (f : String) :
    MatchesFixing n σ (app f pruned) (app f us) :=
  have ⟨τ, agrees, holds⟩ := choosable.2 σ fun _ _ => rfl
  ⟨τ, fun x lt => agrees x (by omega), by rw [app_subst, holds τ fun _ _ => rfl]⟩

private theorem choosable_pruneArg (safe : SafeToKeep mayChange n σ Related) (depth : Nat) (t u : Term) (fresh : Nat)
    (old : n ≤ fresh) (related : Related t u) :
    Choosable n σ fresh (pruneArg mayChange depth t fresh).2 fun τ =>
      (pruneArg mayChange depth t fresh).1.subst τ = u := by
  induction depth generalizing t u fresh with
  | zero => exact choosable_fresh u
  | succ depth ih =>
    cases t <;> simp only [pruneArg] <;> split
    · exact choosable_fresh u
    · next x stays =>
      obtain ⟨lt, value⟩ := safe.onVar (Bool.eq_false_iff.2 stays) related
      refine ⟨Nat.le_refl _, fun before agree => ⟨before, fun _ _ => rfl, fun τ agrees => ?_⟩⟩
      exact (var_subst x τ).trans <| (agrees x (Nat.lt_of_lt_of_le lt old)).trans ((agree x lt).trans value)
    · exact choosable_fresh u
    · next f ts stays =>
      obtain ⟨us, rfl, arguments⟩ := safe.onApp (Bool.eq_false_iff.2 stays) related
        fun vs arguments => (choosable_pruneList ih old arguments).matchesFixing old f
      simpa [app_subst] using choosable_pruneList ih old arguments

/-- The pruned term matches each term that has its root, and related arguments. -/
theorem prune_complete (safe : SafeToKeep mayChange n σ Related) {t u : Term}
    (related : ∀ f ts, t = app f ts → ∃ us, u = app f us ∧ Pointwise Related ts us) :
    MatchesFixing n σ (prune mayChange n t) u := by
  cases t with
  | var x => exact ⟨update σ n u, fun _ lt => if_neg (Nat.ne_of_lt lt), by simp [prune, update]⟩
  | app f ts =>
    obtain ⟨us, rfl, arguments⟩ := related f ts rfl
    exact (choosable_pruneList (choosable_pruneArg safe _) (Nat.le_refl n) arguments).matchesFixing (Nat.le_refl n) f

end Surely.Term
