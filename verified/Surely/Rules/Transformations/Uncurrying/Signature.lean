import Surely.Certificate.Decode
import Surely.Goals.Pairs.Reduction
import Surely.Terms.Walks
/-!
# Terms without certain symbols

A start term may hold any symbol, also one that a transformation takes to be new. Giving longer names to the symbols
outside the rules keeps every step, so it is enough that the terms without the new symbols terminate.
-/
namespace Surely.Uncurrying
open Term Reduction

/-- Each symbol of the term has the property `S`. -/
inductive Over (S : Symbol → Prop) : Term → Prop
  /-- A variable has no symbol. -/
  | var (x : Nat) : Over S (.var x)
  /-- The root has it, and so do the symbols of the arguments. -/
  | app {f : String} {ts : List Term} (root : S (f, ts.length)) (args : ∀ t ∈ ts, Over S t) : Over S (.app f ts)

/-- Each symbol of the rules has the property `S`. -/
def RulesOver (S : Symbol → Prop) (R : List Rule) : Prop := ∀ r ∈ R, Over S r.lhs ∧ ∀ j < r.width, Over S (r.rhs j)

variable {S T : Symbol → Prop} {E : Reduction} {s t : Term} {σ : Nat → Term}

theorem over_app {f : String} {ts : List Term} : Over S (app f ts) ↔ S (f, ts.length) ∧ ∀ t ∈ ts, Over S t :=
  ⟨fun | .app root args => ⟨root, args⟩, fun ⟨root, args⟩ => .app root args⟩

theorem Over.mono (over : Over S t) (implies : ∀ f, S f → T f) : Over T t := by
  induction over with
  | var x => exact .var x
  | app root _ ih => exact .app (implies _ root) ih

theorem over_of_everywhere {test : Symbol → Bool} (all : t.everywhere (·.root.all test)) : Over (test ·) t := by
  induction t using Term.induct with
  | var x => exact .var x
  | app f ts ih => exact .app (everywhere_app.1 all).1 fun t mem => ih t mem ((everywhere_app.1 all).2 t mem)

theorem over_subst : Over S (t.subst σ) ↔ Over S t ∧ ∀ x ∈ t.vars, Over S (σ x) := by
  induction t using Term.induct with
  | var x => simp [Over.var]
  | app f ts ih =>
    simp only [app_subst, over_app, List.length_map, List.forall_mem_map, vars_app, List.forall_mem_flatMap, and_assoc]
    exact and_congr_right fun _ => ⟨fun all => ⟨fun t mem => ((ih t mem).1 (all t mem)).1,
      fun t mem => ((ih t mem).1 (all t mem)).2⟩, fun all t mem => (ih t mem).2 ⟨all.1 t mem, all.2 t mem⟩⟩

/-- A step brings in only symbols of the rules. -/
theorem Over.step (over : Over S s) (valid : ∀ r ∈ E.rules, r.Valid) (rules : RulesOver S E.rules)
    (step : E.Step s t) : Over S t := by
  induction step with
  | root mem branch _ =>
    refine over_subst.2 ⟨(rules _ mem).2 _ branch, fun x occurs => (over_subst.1 over).2 x ?_⟩
    obtain ⟨q, get⟩ := mem_vars.1 occurs
    exact mem_vars.2 ((valid _ mem).vars _ branch q x get)
  | arg get _ ih =>
    obtain ⟨root, args⟩ := over_app.1 over
    refine .app (by simpa using root) fun u mem => ?_
    obtain old | rfl := List.mem_or_eq_of_mem_set mem
    · exact args u old
    · exact ih (args _ (List.mem_of_getElem? get))

/-- Gives each symbol another name. -/
def rename (name : Symbol → String) : Term → Term
  | var x => var x
  | app f ts => app (name (f, ts.length)) (ts.map (rename name))

variable {name back : Symbol → String}

theorem rename_subst (fixed : Over (fun f => name f = f.1) t) (σ : Nat → Term) :
    rename name (t.subst σ) = t.subst fun x => rename name (σ x) := by
  induction fixed with
  | var x => simp
  | app root _ ih => simpa [app_subst, rename, root] using ih

theorem rename_rename (inverse : ∀ f, back (name f, f.2) = f.1) (t : Term) : rename back (rename name t) = t := by
  induction t using Term.induct with
  | var x => simp [rename]
  | app f ts ih =>
    simp only [rename, List.length_map, inverse (f, ts.length), List.map_map]
    exact congrArg _ ((List.map_congr_left ih).trans (List.map_id' ts))

theorem get?_rename {u : Term} {p : Pos} (get : t.get? p = some u) : (rename name t).get? p = some (rename name u) := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, rest⟩ := get?_cons.1 get
    simp [rename, get?, arg, ih rest]

/-- A renaming that can be undone, and that keeps the symbols of the rules, keeps each step. -/
theorem step_rename (inverse : ∀ f, back (name f, f.2) = f.1) (rules : RulesOver (fun f => name f = f.1) E.rules)
    (normal : E.normal ⊆ E.rules) (step : E.Step s t) : E.Step (rename name s) (rename name t) := by
  induction step with
  | @root r j σ mem branch innermost =>
    rw [rename_subst (rules r mem).1, rename_subst ((rules r mem).2 j branch)]
    refine .root mem branch fun p below q defines τ redex => ?_
    have undone := get?_rename (name := back) (rename_subst (rules r mem).1 σ ▸ redex)
    rw [rename_rename inverse, rename_subst ((rules q (normal defines)).1.mono fun f fixed => ?_)] at undone
    · exact innermost p below q defines _ undone
    · simpa [fixed] using inverse f
  | arg get _ ih =>
    simp only [rename, List.length_set, List.map_set]
    exact .arg (by simp [get]) ih

theorem RulesOver.mono {R : List Rule} (over : RulesOver S R) (implies : ∀ f, S f → T f) : RulesOver T R :=
  fun r mem => ⟨(over r mem).1.mono implies, fun j branch => ((over r mem).2 j branch).mono implies⟩

/-- All terms terminate if those do that avoid finitely many symbols outside the rules. -/
theorem terminates_of_avoiding {known avoided : List Symbol} (rules : RulesOver (· ∈ known) E.rules)
    (normal : E.normal ⊆ E.rules) (avoiding : ∀ t, Over (fun f => f ∈ known ∨ f ∉ avoided) t → E.Terminates t)
    (t : Term) : E.Terminates t := by
  obtain ⟨n, short⟩ : ∃ n, ∀ f ∈ known ++ avoided, f.1.toList.length < n :=
    (Eventually.forall_mem (P := fun (f : Symbol) n => f.1.toList.length < n) fun _ _ => ⟨_, fun _ => id⟩).imp
      fun n late => late n (Nat.le_refl n)
  let long (f : Symbol) : String := .ofList (.replicate n '_' ++ f.1.toList)
  let name (f : Symbol) : String := if f ∈ known then f.1 else long f
  let back (f : Symbol) : String := if f ∈ known then f.1 else .ofList (f.1.toList.drop n)
  have fresh (f : Symbol) : (long f, f.2) ∉ known ++ avoided := fun mem => by
    have less := short _ mem
    simp only [long, String.toList_ofList, List.length_append, List.length_replicate] at less
    omega
  simp only [List.mem_append, not_or] at fresh
  have inverse (f : Symbol) : back (name f, f.2) = f.1 := by
    by_cases isKnown : f ∈ known
    · simp [name, back, isKnown]
    · simp only [name, back, if_neg isKnown, if_neg (fresh f).1]
      simp [long]
  have avoids (t : Term) : Over (fun f => f ∈ known ∨ f ∉ avoided) (rename name t) := by
    induction t using Term.induct with
    | var x => simpa [rename] using .var x
    | app f ts ih =>
      rw [rename]
      refine .app ?_ (List.forall_mem_map.2 ih)
      by_cases isKnown : (f, ts.length) ∈ known
      · simp [name, isKnown]
      · exact .inr (by simpa only [name, if_neg isKnown, List.length_map] using (fresh (f, ts.length)).2)
  exact Subrelation.accessible (step_rename inverse (rules.mono fun _ isKnown => if_pos isKnown) normal)
    (InvImage.accessible (rename name) (avoiding _ (avoids t)))

end Surely.Uncurrying
