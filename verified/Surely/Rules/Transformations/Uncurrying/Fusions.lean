import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Terms.Walks
/-!
# Fusions

Write `u ∘ ȳ` for the application with `u` as its head. A fusion of `f` into `g` is the rule `f(x̄) ∘ ȳ → g(x̄, ȳ)`, and
to uncurry a term is to normalise it with the fusions. Having the same uncurried form is a congruence that substitutions
keep.
-/
namespace Surely.Uncurrying
open Term

/-- An application symbol with its fusions. -/
structure Fusions where
  /-- The application. -/
  application : Symbol
  /-- Which of its arguments is applied to the others. -/
  head : Nat
  /-- The symbol that each symbol fuses into. -/
  fused : Std.HashMap Symbol Symbol
  /-- The symbol that each fused symbol comes from. -/
  source : Std.HashMap Symbol Symbol
  /-- A number that grows with each fusion. -/
  rank : Symbol → Nat
  /-- The head is an argument. -/
  head_lt : head < application.2
  /-- The two tables have the same fusions. -/
  inverse : ∀ {f g : Symbol}, fused[f]? = some g ↔ source[g]? = some f
  /-- A fused symbol has the right arity and a higher rank, and the application takes part in no fusion. -/
  fits : ∀ {f g : Symbol}, fused[f]? = some g →
    g.2 + 1 = f.2 + application.2 ∧ rank f < rank g ∧ f ≠ application ∧ g ≠ application

theorem map_eraseIdx {α β : Type} (φ : α → β) (l : List α) (i : Nat) : (l.eraseIdx i).map φ = (l.map φ).eraseIdx i := by
  simp [List.eraseIdx_eq_take_drop_succ]

namespace Fusions
variable (F : Fusions)

/-- The result of a fusion at the root of `h(ts)`, if there is one. -/
def fusion? (h : String) (ts : List Term) : Option Term :=
  if (h, ts.length) = F.application then
    match ts[F.head]? with
    | some (app f xs) => F.fused[(f, xs.length)]?.map fun g => app g.1 (xs ++ ts.eraseIdx F.head)
    | _ => none
  else none

/-- A fusion at the root turns `h(ts)` into the term. -/
inductive Fuses (h : String) (ts : List Term) : Term → Prop
  /-- The head is `f(xs)`, and `f` fuses into `g`. -/
  | intro {f : String} {xs : List Term} {g : Symbol} (root : (h, ts.length) = F.application)
      (head : ts[F.head]? = some (app f xs)) (fused : F.fused[(f, xs.length)]? = some g) :
      Fuses h ts (app g.1 (xs ++ ts.eraseIdx F.head))

/-- `h(ts)`, after a fusion at the root if there is one. -/
def fuse (h : String) (ts : List Term) : Term := (F.fusion? h ts).getD (app h ts)

/-- The normal form under the fusions. -/
def uncurry (F : Fusions) : Term → Term
  | var x => var x
  | app h ts => F.fuse h (ts.map F.uncurry)

/-- No application in the term has a variable as its head. -/
def appliesNoVariable (t : Term) : Bool :=
  t.everywhere fun u => u.root != some F.application || u.args[F.head]?.all (·.root.isSome)

variable {F} {h : String} {ts us : List Term} {t v : Term}

theorem fusion?_eq_some : F.fusion? h ts = some v ↔ F.Fuses h ts v := by
  refine ⟨fun result => ?_, fun ⟨root, head, fused⟩ => by simp [fusion?, root, head, fused]⟩
  obtain ⟨root, result⟩ := Option.ite_none_right_eq_some.1 result
  split at result
  next head =>
    obtain ⟨g, fused, rfl⟩ := Option.map_eq_some_iff.1 result
    exact ⟨root, head, fused⟩
  next => contradiction

theorem Fuses.fuse_eq (fuses : F.Fuses h ts v) : F.fuse h ts = v := by simp [fuse, fusion?_eq_some.2 fuses]

theorem fuse_cases (F : Fusions) (h : String) (ts : List Term) :
    F.Fuses h ts (F.fuse h ts) ∨ F.fuse h ts = app h ts := by
  cases result : F.fusion? h ts with
  | none => simp [fuse, result]
  | some v => exact .inl (by simpa [fuse, result] using fusion?_eq_some.1 result)

theorem Fuses.root (fuses : F.Fuses h ts v) : (h, ts.length) = F.application := by cases fuses; assumption

/-- A fused symbol gets as many arguments as its arity says. -/
theorem fused_root {f : String} {xs : List Term} {g : Symbol} (root : (h, ts.length) = F.application)
    (fused : F.fused[(f, xs.length)]? = some g) : (g.1, (xs ++ ts.eraseIdx F.head).length) = g := by
  have arity := (F.fits fused).1
  have head := F.head_lt
  simp only [← root] at arity head
  exact Prod.ext rfl (by simp only [List.length_append, List.length_eraseIdx_of_lt head]; omega)

/-- A map that keeps all symbols but the application keeps fusions. -/
theorem Fuses.map (fuses : F.Fuses h ts v) {φ : Term → Term}
    (keeps : ∀ f xs, (f, xs.length) ≠ F.application → φ (app f xs) = app f (xs.map φ)) :
    F.Fuses h (ts.map φ) (φ v) := by
  cases fuses with
  | @intro f xs g root head fused =>
    obtain ⟨-, -, source, target⟩ := F.fits fused
    rw [keeps _ _ (by rwa [fused_root root fused]), List.map_append, map_eraseIdx]
    exact .intro (f := f) (by simpa using root) (by simp [head, keeps f xs source]) (by simpa using fused)

theorem Fuses.subst (fuses : F.Fuses h ts v) (σ : Nat → Term) : F.Fuses h (ts.map (·.subst σ)) (v.subst σ) :=
  fuses.map (φ := (·.subst σ)) fun f xs _ => app_subst f xs σ

theorem Fuses.uncurry_eq (fuses : F.Fuses h ts v) : F.uncurry v = F.uncurry (app h ts) := by
  rw [uncurry, (fuses.map (φ := F.uncurry) fun f xs other => ?_).fuse_eq]
  rw [uncurry]
  exact (F.fuse_cases ..).resolve_left fun fuses => other (by simpa using fuses.root)

theorem uncurry_congr (args : ts.map F.uncurry = us.map F.uncurry) : F.uncurry (app h ts) = F.uncurry (app h us) := by
  rw [uncurry, uncurry, args]

/-- It makes no difference to uncurry a term before a substitution. -/
theorem uncurry_subst_uncurry (t : Term) (σ : Nat → Term) :
    F.uncurry ((F.uncurry t).subst σ) = F.uncurry (t.subst σ) := by
  induction t using Term.induct with
  | var x => rw [uncurry]
  | app h ts ih =>
    have root : F.uncurry ((F.uncurry (app h ts)).subst σ) = F.uncurry ((app h (ts.map F.uncurry)).subst σ) := by
      rw [uncurry]
      obtain fuses | stays := F.fuse_cases h (ts.map F.uncurry)
      · rw [(fuses.subst σ).uncurry_eq, app_subst]
      · rw [stays]
    rw [root, app_subst, app_subst]
    exact uncurry_congr (by simpa using ih)

@[simp] theorem uncurry_uncurry (t : Term) : F.uncurry (F.uncurry t) = F.uncurry t := by
  simpa using uncurry_subst_uncurry (F := F) t var

/-- Nor does it make one to uncurry the values of the variables. -/
theorem uncurry_subst_values (t : Term) (σ : Nat → Term) :
    F.uncurry (t.subst fun x => F.uncurry (σ x)) = F.uncurry (t.subst σ) := by
  induction t using Term.induct with
  | var x => simp
  | app h ts ih => simpa only [app_subst] using uncurry_congr (by simpa using ih)

theorem root_uncurry (symbol : t.root.isSome) : ∃ f xs, F.uncurry t = app f xs := by
  cases t with
  | var x => contradiction
  | app h ts =>
    rw [uncurry]
    obtain fuses | stays := F.fuse_cases h (ts.map F.uncurry)
    · generalize F.fuse h _ = v at fuses
      cases fuses
      exact ⟨_, _, rfl⟩
    · exact ⟨_, _, stays⟩

/-- If no variable is applied, a substitution makes no new fusion possible. -/
theorem uncurry_subst (test : F.appliesNoVariable t) (σ : Nat → Term) :
    F.uncurry (t.subst σ) = (F.uncurry t).subst fun x => F.uncurry (σ x) := by
  induction t using Term.induct with
  | var x => simp [uncurry]
  | app h ts ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 test
    have args : (ts.map (·.subst σ)).map F.uncurry = (ts.map F.uncurry).map (·.subst fun x => F.uncurry (σ x)) := by
      simpa using fun t mem => ih t mem (below t mem)
    rw [app_subst, uncurry, uncurry, args]
    obtain fuses | stays := F.fuse_cases h (ts.map F.uncurry)
    · exact (fuses.subst _).fuse_eq
    obtain fuses | staysToo := F.fuse_cases h ((ts.map F.uncurry).map (·.subst fun x => F.uncurry (σ x)))
    case inr => rw [stays, staysToo, app_subst]
    generalize F.fuse h (List.map _ (List.map _ ts)) = v at fuses ⊢
    obtain ⟨root, head, fused⟩ := id fuses
    simp only [List.length_map, List.getElem?_map, Option.map_map, Option.map_eq_some_iff] at root head
    obtain ⟨u, get, same⟩ := head
    obtain ⟨f, xs, shape⟩ := root_uncurry (F := F) (t := u) (by simpa [Term.root, Term.args, root, get] using here)
    rw [Function.comp_apply, shape, app_subst] at same
    obtain ⟨rfl, rfl⟩ := app.inj same
    have early : F.Fuses h (ts.map F.uncurry) _ :=
      .intro (f := f) (xs := xs) (by simpa using root) (by simp [get, shape]) (by simpa using fused)
    rw [early.fuse_eq, ← (early.subst _).fuse_eq, fuses.fuse_eq]

end Fusions
end Surely.Uncurrying
