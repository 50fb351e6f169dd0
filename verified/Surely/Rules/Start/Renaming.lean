import Surely.Goals.Pairs.Reduction
import Surely.Rules.Start.Simulation
/-!
# Renaming symbols away from a new rule

Data may hold the root of a rule that is added to the system. An injective renaming that fixes the symbols of the old
rules removes it, and changes no run.
-/
namespace Surely.StartRules
open Term

/-- The names of the symbols of a term. -/
def names : Term → List String
  | var _ => []
  | app f ts => f :: (ts.map names).flatten

/-- The names of the symbols of a rule. -/
def ruleNames (r : Rule) : List String := names r.lhs ++ r.branches.flatMap (names ·.2)

/-- Renames each symbol. -/
def rename (φ : String → String) : Term → Term
  | var x => var x
  | app f ts => app (φ f) (ts.map (rename φ))

variable {φ ψ : String → String} {t u : Term} {taken : List String} {name : String}

theorem rename_subst (fixes : ∀ f ∈ names t, φ f = f) (σ : Nat → Term) :
    rename φ (t.subst σ) = t.subst fun x => rename φ (σ x) := by
  induction t using Term.induct with
  | var x => simp
  | app f ts ih =>
    simp only [names, List.forall_mem_cons, List.forall_mem_flatten, List.forall_mem_map] at fixes
    simp only [app_subst, rename, fixes.1, List.map_map]
    exact congrArg _ (List.map_congr_left fun a mem => ih a mem (fixes.2 a mem))

theorem rename_rename (inverse : ∀ f, ψ (φ f) = f) (t : Term) : rename ψ (rename φ t) = t := by
  induction t using Term.induct with
  | var x => simp [rename]
  | app f ts ih =>
    simp only [rename, inverse, List.map_map]
    exact congrArg _ ((List.map_congr_left ih).trans (List.map_id' ts))

theorem get?_rename (t : Term) (p : Pos) : (rename φ t).get? p = (t.get? p).map (rename φ) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    cases t with
    | var x => simp [rename, get?]
    | app f ts => cases argument : ts[i]? <;> simp [rename, get?, argument, ih]

theorem rename_put {p : Pos} (subterm : t.get? p = some u) (w : Term) :
    rename φ (t.put p w) = (rename φ t).put p (rename φ w) := by
  induction p generalizing t with
  | nil => simp
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, argument, below⟩ := get?_cons.1 subterm
    rw [Reduction.put_cons argument, rename, rename, Reduction.put_cons (a := rename φ a) (by simp [argument]),
      List.map_set, ih below]

/-- The renaming `φ` has the left inverse `ψ`, fixes the taken names, and never gives `name`. -/
structure Avoids (φ ψ : String → String) (taken : List String) (name : String) : Prop where
  /-- `ψ` undoes `φ`. -/
  inverse : ∀ f, ψ (φ f) = f
  /-- The taken names stay. -/
  fixes : ∀ f ∈ taken, φ f = f
  /-- No name becomes `name`. -/
  avoids : ∀ f, φ f ≠ name

namespace Avoids

/-- Each other name gets a suffix that is longer than all of these. -/
theorem exists_renaming (taken : List String) (name : String) (fresh : name ∉ taken) :
    ∃ φ ψ, Avoids φ ψ taken name := by
  obtain ⟨n, longer⟩ := Eventually.forall_mem (l := name :: taken) (P := fun f n => f.length < n)
    fun f _ => ⟨f.length + 1, fun _ => id⟩
  let pad := List.replicate n 'c'
  have new (f : String) : String.ofList (pad ++ f.toList) ∉ name :: taken := fun mem => by
    have := longer n (Nat.le_refl n) _ mem
    simp [pad] at this
    omega
  refine ⟨fun f => if f ∈ taken then f else .ofList (pad ++ f.toList),
    fun f => if f ∈ taken then f else .ofList (f.toList.drop n), fun f => ?_, fun f mem => if_pos mem, fun f => ?_⟩
  · by_cases mem : f ∈ taken
    · simp only [if_pos mem]
    · rw [if_neg mem, if_neg (List.not_mem_of_not_mem_cons (new f))]
      simp [pad]
  · split
    · next mem => exact fun same => fresh (same ▸ mem)
    · exact fun same => new f (same ▸ .head _)

variable {R : List Rule} {entry : Rule} {ls : List Term} {strategy : Strategy}
  (away : Avoids φ ψ taken name) (covered : ∀ r ∈ R, ruleNames r ⊆ taken) (root : entry.lhs = app name ls)
include away

theorem fixes_inverse {f : String} (mem : f ∈ taken) : ψ f = f := by
  simpa only [away.fixes f mem] using away.inverse f

theorem rename_ne (t : Term) (ts : List Term) : rename φ t ≠ app name ts := by
  cases t <;> simp [rename, away.avoids]

include covered root

/-- Renamed data is data of the larger system. -/
theorem data (isData : IsData R t) : IsData (R ++ [entry]) (rename φ t) := by
  intro p _ subterm
  obtain ⟨u, inside, rfl⟩ := Option.map_eq_some_iff.1 (get?_rename t p ▸ subterm)
  obtain ⟨symbol, constructor⟩ := isData p u inside
  cases u with
  | var x => exact absurd rfl (symbol x)
  | app g us =>
    rw [rename]
    refine ⟨nofun, fun ⟨r, mem, f, ks, ts, lhs, same, length⟩ => ?_⟩
    cases same
    obtain mem | mem := List.mem_append.1 mem
    · have fixed := away.fixes_inverse (f := φ g) (covered r mem (by simp [ruleNames, lhs, names]))
      rw [away.inverse] at fixed
      exact constructor ⟨r, mem, g, ks, us, by rw [lhs, ← fixed], rfl, by simpa using length⟩
    · rw [List.mem_singleton.1 mem, root] at lhs
      exact away.avoids g (app.inj lhs).1.symm

theorem argsNormal (normal : ArgsNormal R t) : ArgsNormal (R ++ [entry]) (rename φ t) := by
  intro p proper r mem σ redex
  obtain ⟨u, inside, same⟩ := Option.map_eq_some_iff.1 (get?_rename t p ▸ redex)
  obtain mem | mem := List.mem_append.1 mem
  · refine normal p proper r mem (fun x => rename ψ (σ x)) ?_
    rw [← rename_subst fun f occurs => away.fixes_inverse (covered r mem (List.mem_append_left _ occurs)), ← same,
      rename_rename away.inverse, inside]
  · rw [List.mem_singleton.1 mem, root, app_subst] at same
    exact away.rename_ne _ _ same

/-- The larger system takes the same steps at the renamed terms. -/
theorem simulates : Simulates R strategy (R ++ [entry]) strategy fun s s' => s' = rename φ s := by
  rintro s _ m rfl ⟨mem, redex, innermost⟩
  have lhs := rename_subst (fun f occurs => away.fixes f (covered _ mem (List.mem_append_left _ occurs))) m.σ
  refine .inr ⟨⟨m.pos, m.rule, fun x => rename φ (m.σ x)⟩, ⟨List.mem_append_left _ mem, ?_, fun is => ?_⟩, rfl,
    fun j branch => ?_⟩
  · rw [get?_rename, redex, Option.map_some, lhs]
  · exact lhs ▸ away.argsNormal covered root (innermost is)
  · have own : m.rule.branches.getD j (0, m.rule.lhs) ∈ m.rule.branches := by
      rw [List.getD_eq_getElem?_getD, List.getElem?_eq_getElem branch]
      exact List.getElem_mem _
    simp only [Step.result, Rule.result]
    rw [rename_put redex, rename_subst (t := m.rule.rhs j) fun f occurs =>
      away.fixes f (covered _ mem (List.mem_append_right _ (List.mem_flatMap.2 ⟨_, own, occurs⟩)))]

end Avoids
end Surely.StartRules
