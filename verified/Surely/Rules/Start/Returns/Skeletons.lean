import Surely.Rules.Start.Returns.Weights
import Surely.Terms.Walks
/-!
# Plain rules see only skeletons

So a normal form has its skeleton with the weight 1, and an innermost redex has the entries of its call.
-/
namespace Surely.StartRules.Returns
open Term

/-- A system, and the calls that a certificate lists for it. -/
structure Table where
  /-- The rules, with their index. -/
  system : NormalForms
  /-- Whether a symbol is the root of a left side. -/
  defines : String × Nat → Bool
  /-- Whether a symbol occurs below the root of a left side. -/
  inspects : String × Nat → Bool
  /-- The entries of each call. -/
  listed : Term → List Entry

namespace Table
variable (T : Table)

/-- An inspected symbol stays, a stuck call is hidden, and each other call has its entries. -/
def semantics : Semantics where
  sees f := T.inspects f || T.defines f
  results t := if t.root.any T.inspects then sure t else if T.system.isRedex t then T.listed t else sure hidden

/-- Hides each outermost subterm whose root is not inspected. -/
def skeleton : Term → Term
  | var _ => hidden
  | app f ts => if T.inspects (f, ts.length) then app f (ts.map skeleton) else hidden

/-- The left side is linear, its root is defined and not inspected, and its other symbols are inspected. -/
def isPlain (lhs : Term) : Bool :=
  lhs.vars.Nodup && lhs.root.any (fun f => T.defines f && !T.inspects f) &&
    lhs.args.all (·.everywhere (·.root.all T.inspects))

variable {T} {x : Entry → Rat} {τ σ : Nat → Term} {t : Term}

theorem skeleton_subst (inspected : t.everywhere (·.root.all T.inspects)) :
    T.skeleton (t.subst σ) = t.subst fun v => T.skeleton (σ v) := by
  induction t using Term.induct with
  | var v => simp
  | app f ts ih =>
    obtain ⟨root, args⟩ := everywhere_app.1 inspected
    simp only [app_subst, skeleton, List.length_map, List.map_map]
    rw [if_pos (by simpa [Term.root] using root)]
    exact congrArg _ (List.map_congr_left fun a mem => ih a mem (args a mem))

/-- Linear patterns that match some skeletons match their terms, if each pattern alone does. -/
private theorem lift_list {patterns ts : List Term} (linear : (patterns.flatMap vars).Nodup)
    (each : ∀ p ∈ patterns, ∀ t, p.vars.Nodup → p.subst τ = T.skeleton t → ∃ σ, p.subst σ = t)
    (equal : patterns.map (·.subst τ) = ts.map T.skeleton) : ∃ σ, patterns.map (·.subst σ) = ts := by
  induction patterns generalizing ts with
  | nil => exact ⟨τ, by simpa using equal⟩
  | cons p patterns ih =>
    cases ts with
    | nil => simp at equal
    | cons t ts =>
      obtain ⟨first, rest⟩ := List.cons.inj equal
      obtain ⟨own, others, apart⟩ := List.nodup_append.1 (List.flatMap_cons ▸ linear)
      obtain ⟨σ, rfl⟩ := each p (.head _) t own first
      obtain ⟨σ', rfl⟩ := ih others (fun p mem => each p (.tail _ mem)) rest
      refine ⟨fun v => if v ∈ p.vars then σ v else σ' v, ?_⟩
      rw [List.map_cons, List.cons.injEq]
      exact ⟨subst_eq_subst_iff.2 fun v mem => if_pos mem, List.map_congr_left fun q mem =>
        subst_eq_subst_iff.2 fun v occurs =>
          if_neg fun both => apart v both v (List.mem_flatMap.2 ⟨q, mem, occurs⟩) rfl⟩

private theorem lift (p t : Term) (linear : p.vars.Nodup) (equal : p.subst τ = T.skeleton t) : ∃ σ, p.subst σ = t := by
  induction p using Term.induct generalizing t with
  | var v => exact ⟨fun _ => t, var_subst ..⟩
  | app f patterns ih =>
    cases t with
    | var v => simp [app_subst, skeleton, hidden] at equal
    | app g ts =>
      rw [app_subst, skeleton] at equal
      split at equal
      · obtain ⟨rfl, args⟩ := app.inj equal
        obtain ⟨σ, rfl⟩ := lift_list (vars_app .. ▸ linear) ih args
        exact ⟨σ, app_subst ..⟩
      · cases equal

theorem of_isPlain {lhs : Term} (plain : T.isPlain lhs) : ∃ f ls, lhs = app f ls ∧ (ls.flatMap vars).Nodup ∧
    T.defines (f, ls.length) ∧ T.inspects (f, ls.length) = false ∧ ∀ a ∈ ls, a.everywhere (·.root.all T.inspects) := by
  cases lhs with
  | var v => simp [isPlain, Term.root] at plain
  | app f ls =>
    simp only [isPlain, Bool.and_eq_true, decide_eq_true_eq, vars_app, List.all_eq_true] at plain
    have root : T.defines (f, ls.length) ∧ T.inspects (f, ls.length) = false := by simpa [Term.root] using plain.1.2
    exact ⟨f, ls, rfl, plain.1.1, root.1, root.2, plain.2⟩

private theorem values_of_sure {ts : List Term} {g : Term → Term}
    (each : ∀ t ∈ ts, ∀ k, T.semantics.value x τ t k = k (g t)) (k : List Term → Rat) :
    T.semantics.values x τ ts k = k (ts.map g) := by
  induction ts generalizing k with
  | nil => exact Semantics.values_nil k
  | cons t ts ih => rw [Semantics.values_cons, each t (.head _), ih fun t mem => each t (.tail _ mem), List.map_cons]

variable (plain : ∀ r ∈ T.system.rules, T.isPlain r.lhs) (one : ∀ t, x ⟨t, 1, 1⟩ = 1)
include plain one

/-- A normal form has its skeleton with the weight 1. -/
theorem value_normal (normal : Normal T.system.rules t) (k : Term → Rat) :
    T.semantics.value x (fun _ => hidden) t k = k (T.skeleton t) := by
  induction t using Term.induct generalizing k with
  | var v => rw [Semantics.value_var, skeleton]
  | app f ts ih =>
    obtain ⟨atRoot, args⟩ := normal_iff_root_and_args.1 normal
    have stuck : ¬ T.system.isRedex (app f (ts.map T.skeleton)) := fun redex => by
      obtain ⟨r, mem, τ, equal⟩ := NormalForms.isRedex_iff.1 redex
      obtain ⟨g, ls, lhs, linear, -⟩ := of_isPlain (plain r mem)
      rw [lhs, app_subst] at equal
      obtain ⟨rfl, below⟩ := app.inj equal
      obtain ⟨σ, rfl⟩ := lift_list linear (fun p _ => lift p) below
      exact atRoot r mem σ (by rw [lhs, app_subst])
    rw [Semantics.value_app, values_of_sure fun a mem => ih a mem (args a mem)]
    cases inspected : T.inspects (f, ts.length) <;>
      simp [Semantics.entries, semantics, skeleton, Term.root, inspected, stuck, sure, total, one, Rat.add_zero]

/-- An innermost redex has the entries of its call. -/
theorem value_redex {r : Rule} (mem : r ∈ T.system.rules) (normal : ArgsNormal T.system.rules (r.lhs.subst σ))
    (k : Term → Rat) : T.semantics.value x (fun _ => hidden) (r.lhs.subst σ) k =
      total (fun e => x e * k e.term) (T.listed (r.lhs.subst fun v => T.skeleton (σ v))) := by
  have redex := NormalForms.isRedex_iff.2 ⟨r, mem, fun v => T.skeleton (σ v), rfl⟩
  obtain ⟨f, ls, lhs, -, defined, other, inspected⟩ := of_isPlain (plain r mem)
  simp only [lhs, app_subst] at normal redex ⊢
  have args : (ls.map (·.subst σ)).map T.skeleton = ls.map (·.subst fun v => T.skeleton (σ v)) :=
    List.map_map.trans (List.map_congr_left fun a mem => skeleton_subst (inspected a mem))
  rw [Semantics.value_app,
    values_of_sure fun a mem => value_normal plain one (Reduction.argsNormal_app.1 normal a mem), args]
  simp [Semantics.entries, semantics, Term.root, defined, other, redex]

/-- Normal forms for the variables count as their skeletons. -/
theorem value_subst (normal : ∀ v ∈ t.vars, Normal T.system.rules (σ v) ∧ τ v = T.skeleton (σ v)) (k : Term → Rat) :
    T.semantics.value x (fun _ => hidden) (t.subst σ) k = T.semantics.value x τ t k := by
  induction t using Term.induct generalizing k with
  | var v =>
    obtain ⟨normal, same⟩ := normal v (by simp)
    rw [var_subst, value_normal plain one normal, Semantics.value_var, same]
  | app f ts ih =>
    have each (a : Term) (mem : a ∈ ts) :=
      ih a mem fun v occurs => normal v (vars_app .. ▸ List.mem_flatMap.2 ⟨a, mem, occurs⟩)
    suffices list : ∀ k, T.semantics.values x (fun _ => hidden) (ts.map (·.subst σ)) k = T.semantics.values x τ ts k by
      rw [app_subst, Semantics.value_app, Semantics.value_app, list]
    clear ih normal
    induction ts with
    | nil => simp [Semantics.values_nil]
    | cons t ts rest =>
      simp [Semantics.values_cons, each t (.head _), rest fun a mem => each a (.tail _ mem)]

end Table
end Surely.StartRules.Returns
