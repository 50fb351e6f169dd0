import Surely.Interpretations.Piecewise
/-!
# The values of terms under a piecewise-linear interpretation

`value` is the value of a term, and `symbolic` computes that of all instances of a term at once, by cases. A replacement
at a position that is not visible changes no value. At any other position, the change is handed up through functions
whose needs are those on the way.
-/
namespace Surely.Piecewise
variable (I : Piecewise)

/-- `[t]`, or `[t#]` if `annotated`. A variable has the value 0. -/
def value (annotated : Bool) : Term → Rat
  | .var _ => 0
  | .app f ts => (I.function (f, ts.length) annotated).apply (ts.map fun s => (value false s).floor.toNat)

/-- `[t]` as the natural number that it is. -/
def natValue (t : Term) : Nat := (I.value false t).floor.toNat

theorem value_app (annotated : Bool) (f : String) (ts : List Term) :
    I.value annotated (.app f ts) = (I.function (f, ts.length) annotated).apply (ts.map I.natValue) := by
  rw [value]; rfl

theorem value_nonneg (annotated : Bool) (t : Term) : 0 ≤ I.value annotated t := by
  cases t with
  | var x => rw [value]; exact Rat.le_refl
  | app f ts => rw [value_app]; exact Function.nonneg ..

theorem natCast_natValue (t : Term) : (I.natValue t : Rat) = I.value false t := by
  obtain ⟨n, integer⟩ : ∃ n : Int, I.value false t = n := by
    cases t with
    | var x => exact ⟨0, by rw [value]; rfl⟩
    | app f ts => rw [value_app]; exact Function.integral _ rfl _
  have nonneg : 0 ≤ n := Rat.intCast_nonneg.1 (integer ▸ I.value_nonneg false t)
  rw [natValue, integer, Rat.floor_intCast, ← Rat.intCast_natCast, Int.toNat_of_nonneg nonneg]

/-! ## All instances at once -/

/-- The value of the instances of a term, as a form in the values of its variables. -/
def symbolic (annotated : Bool) : Term → Split Affine
  | .var x => pure (.var x)
  | .app f ts => do
    let F := I.function (f, ts.length) annotated
    let arguments := ts.map (symbolic false)
    let forms ← Split.sequence (arguments.mapIdx fun i form => if F.need i = .nothing then pure 0 else form)
    F.tree.subst (forms.getD · 0)

/-- The values of the variables under a substitution. -/
def point (σ : Nat → Term) : Point := fun x => I.natValue (σ x)

theorem computes_symbolic (σ : Nat → Term) {t : Term} {annotated : Bool} (symbol : annotated → t.root ≠ none) :
    (I.symbolic annotated t).Computes (I.point σ) (I.value annotated (t.subst σ)) := by
  induction t using Term.induct generalizing annotated with
  | var x =>
    obtain rfl : annotated = false := by simpa [Term.root] using symbol
    rw [symbolic]
    exact .pure (by simp [point, Term.subst, natCast_natValue])
  | app f ts ih =>
    rw [symbolic, Term.subst, value_app, List.length_map]
    generalize I.function (f, ts.length) annotated = F
    let arguments := F.point ((ts.map (·.subst σ)).map I.natValue)
    refine (Split.yields_sequence (Q := fun i (f : Affine) => f.eval (I.point σ) = (arguments i : Rat)) ?_).bind
      fun forms ⟨length, values⟩ => DecisionTree.computes_subst fun i => ?_
    · intro i m found
      simp only [List.getElem?_mapIdx, List.getElem?_map, Option.map_map, Option.map_eq_some_iff] at found
      obtain ⟨s, argument, rfl⟩ := found
      by_cases needed : F.need i = .nothing
      · simpa [needed] using .pure (by simp [arguments, Function.point, needed])
      · simpa [needed, arguments, Function.point, argument, natCast_natValue]
          using ih s (List.mem_of_getElem? argument) (annotated := false) (by simp)
    · cases found : forms[i]? with
      | some form => simpa [found, arguments] using values i form found
      | none =>
        have beyond : ts[i]? = none := by simpa [length] using found
        simp [found, Function.point, beyond]

/-! ## Replacements -/

variable {I} {annotated : Bool} {t redex : Term} {p : Pos}

/-- The value of a term is a function of that of one argument, for which the need in that argument suffices. -/
theorem exists_context (annotated : Bool) (f : String) {ts : List Term} {i : Nat} {s : Term}
    (argument : ts[i]? = some s) :
    ∃ g, (I.needs.of (f, ts.length) annotated i).Suffices g ∧ I.value annotated (.app f ts) = g (I.natValue s) ∧
      ∀ p w, I.value annotated ((Term.app f ts).put (i :: p) w) = g (I.natValue (s.put p w)) := by
  obtain ⟨exists', rfl⟩ := List.getElem?_eq_some_iff.1 argument
  refine ⟨_, Function.need_suffices _ (arguments := ts.map I.natValue) (by simpa using exists'), ?_, fun p w => ?_⟩
  · rw [value_app, ← List.map_set, List.set_getElem_self]
  · haveI : Inhabited Term := ⟨w⟩
    rw [Term.put, value_app, List.length_modify, List.modify_eq_set, argument, List.map_set]
    rfl

/-- A replacement at a position that is not visible changes nothing. -/
theorem value_put_of_hidden (found : t.get? p = some redex) (hidden : .nothing ∈ I.needs.along annotated t p)
    (w : Term) : I.value annotated (t.put p w) = I.value annotated t := by
  induction p generalizing t annotated with
  | nil => simp at hidden
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, argument, below⟩ := Term.get?_cons.1 found
    obtain ⟨g, suffices', old, new⟩ := I.exists_context annotated f argument
    rw [old, new]
    obtain here | deeper := List.mem_cons.1 (Needs.along_cons _ argument .. ▸ hidden)
    · exact (here ▸ suffices' : Demand.nothing.Suffices g) _ _
    · rw [natValue, ih below deeper, natValue]

/-- A relation between the old value and the new ones holds for the whole term, if it holds for the replaced subterm
and is kept by the functions for which the demand `d` suffices, and `d` is at least each need on the way. -/
theorem value_put {Related : Rat → (Nat → Rat) → Prop} {d : Demand} {out : Nat → Term}
    (found : t.get? p = some redex) (atRoot : p = [] → annotated = false)
    (needs : ∀ need ∈ I.needs.along annotated t p, need ≤ d)
    (related : Related (I.value false redex) fun j => I.value false (out j))
    (kept : ∀ g (old : Nat) (new : Nat → Nat), d.Suffices g → (Related old fun j => new j) →
      Related (g old) fun j => g (new j)) :
    Related (I.value annotated t) fun j => I.value annotated (t.put p (out j)) := by
  induction p generalizing t annotated with
  | nil =>
    obtain rfl : t = redex := by simpa using found
    simpa only [atRoot rfl, Term.put_nil] using related
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, argument, below⟩ := Term.get?_cons.1 found
    obtain ⟨g, suffices', old, new⟩ := I.exists_context annotated f argument
    rw [Needs.along_cons _ argument, List.forall_mem_cons] at needs
    simp only [old, new]
    refine kept g _ _ (suffices'.weaken needs.1) ?_
    simpa only [natCast_natValue] using ih below (fun _ => rfl) needs.2

end Surely.Piecewise
