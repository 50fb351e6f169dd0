import Surely.Terms.Index
import Surely.Terms.Unification
import Surely.Witnesses.StandardForm
/-!
# Surely normal terms

Every instance of a surely normal term is a normal form, if its variables stand for normal forms. Two tests show that
an instance is no redex: `resembles` sees into powers, and unification sees repeated variables.

The copies of a context in `Cⁿ[u]` have fewer and fewer copies below them, while the counters in `u` stay as they are.
So the proof about `resembles` uses `Describes`, in which each power has an exponent of its own.
-/
namespace Surely.Witness
open Term

/-- The rules, by the roots of their left sides. -/
abbrev RulesByRoot := Std.HashMap (Option Symbol) (List Rule)

/-- Groups the rules by the roots of their left sides. -/
def RulesByRoot.of (R : List Rule) : RulesByRoot := groupBy (·.lhs.root) R

/-- The most steps of one test for resemblance. -/
def maxResemblanceSteps : Nat := 5000000

/-- The test gives `true`, however many steps are left. -/
private def Passes (test : StateM Nat Bool) : Prop := ∀ steps, (test steps).1 = true

private theorem passes_or {a b : StateM Nat Bool} (either : Passes a ∨ Passes b) : Passes (a <||> b) := fun steps => by
  simp only [orM, bind, StateT.bind]
  match first : a steps with
  | (true, _) => rfl
  | (false, left) => exact either.elim (fun passes => by simpa [first] using passes steps) (· left)

private theorem passes_all {α : Type} {test : α → StateM Nat Bool} {items : List α}
    (each : ∀ item ∈ items, Passes (test item)) : Passes (items.allM test) := by
  induction items with
  | nil => exact fun _ => rfl
  | cons item items ih =>
    obtain ⟨head, tail⟩ := List.forall_mem_cons.1 each
    intro steps
    simp only [List.allM, bind, StateT.bind]
    match test item steps, head steps with
    | (true, left), _ => exact ih tail left

namespace Powers
variable (P : Powers)

/-- The second term comes from the first by any exponent for each power, and any term for each variable and member. -/
inductive Describes : Term → Term → Prop
  /-- A variable describes every term. -/
  | var (x s) : Describes (var x) s
  /-- A power describes any number of copies of its context. -/
  | power {f : String} {power u s} (n : Nat) : P.table[f]? = some power → Describes u s →
    Describes (app f [u]) (n.repeat (fill power.context) s)
  /-- A member of a family describes every term. -/
  | member {f : String} {member} (s) : P.families.table[f]? = some member → Describes (app f []) s
  /-- Any other symbol describes itself. -/
  | app {f ts ss} : P.Plain (app f ts) → ts.length = ss.length →
    (∀ pair ∈ ts.zip ss, Describes pair.1 pair.2) → Describes (app f ts) (app f ss)

/-- The search behind `resembles`. Nested powers can make it exponential, so the state counts the steps that are left.
When they or the depth run out, the answer is `true`. -/
def resemblesWithin : (depth : Nat) → Term → Term → StateM Nat Bool
  | depth + 1, app f ts, app g ls =>
    modifyGet (fun steps => (steps == 0, steps - 1)) <||>
      match P.view (app f ts) with
      | some (power, u) =>
        resemblesWithin depth u (app g ls) <||> resemblesWithin depth (fill power.context (app f ts)) (app g ls)
      | none =>
        if f = g ∧ ts.length = ls.length then (ts.zip ls).allM fun pair => resemblesWithin depth pair.1 pair.2
        else pure (P.families.member? (app f ts)).isSome
  | _, _, _ => pure true

/-- It is `false` only if `t` describes no instance of the left side. -/
def resembles (t lhs : Term) : Bool := (P.resemblesWithin (4 * Decode.maxDepth) t lhs maxResemblanceSteps).1

/-- Replaces each outermost power term and each member by a variable. The state is the next fresh one. -/
def capFrom : Term → StateM Nat Term
  | var x => pure (var x)
  | app f ts =>
    if P.Plain (app f ts) then app f <$> ts.mapM fun t => capFrom t else modifyGet fun x => (var x, x + 1)

/-- A generalisation of the term without powers and members. The result of `capFrom` is tested, and needs no proof. -/
def cap (t : Term) : Term :=
  let capped := ((P.capFrom t).run t.varBound).1
  if P.absent capped && t.isInstanceOf capped then capped else var 0

/-- No term that `t` describes, and that is an instance of `outline`, is a redex. -/
def isStuck (rules : RulesByRoot) (t outline : Term) : Bool :=
  (rules.getD t.root []).all fun r => !(P.resembles t r.lhs && mayOverlap (P.cap outline) r.lhs)

/-- No instance is a redex at its root. The root of a power stands for each symbol of each copy of its context. -/
def isStuckAtRoot (rules : RulesByRoot) (t : Term) : Bool :=
  match P.view t with
  | none => P.isStuck rules t t
  | some (power, _) => everywhere (fun part => part.root.isNone || P.isStuck rules (fill part t) part) power.context

/-- Every instance is a normal form, if the variables stand for normal forms. -/
def isSurelyNormal (rules : RulesByRoot) (t : Term) : Bool := everywhere (P.isStuckAtRoot rules) t

variable {P} {R : List Rule} {ν : Nat → Nat} {θ : Nat → Term} {t s : Term}

private theorem describes_map {f : String} {ts : List Term} {g h : Term → Term} (plain : P.Plain (app f ts))
    (each : ∀ t ∈ ts, P.Describes (g t) (h t)) : P.Describes (app f (ts.map g)) (app f (ts.map h)) :=
  .app (plain.of_length (List.length_map _)) (by simp) (by rwa [List.zip_map', List.forall_mem_map])

theorem describes_inst (t : Term) : P.Describes t (P.inst ν θ t) := by
  induction t using P.induct with
  | var x => exact .var _ _
  | power f power u found ih => exact inst_power found ▸ .power _ found ih
  | member f member found => exact .member _ found
  | app f ts plain ih => simpa [inst_app plain] using describes_map (g := id) plain ih

theorem Describes.fill {context : Term} (describes : P.Describes t s) (absent : P.absent context) :
    P.Describes (fill context t) (fill context s) := by
  unfold Witness.fill
  induction context using Term.induct with
  | var x => simpa using describes
  | app f ts ih =>
    obtain ⟨plain, below⟩ := absent_app.1 absent
    rw [app_subst, app_subst]
    exact describes_map plain fun t mem => ih t mem (below t mem)

private theorem passes_resemblesWithin (valid : P.Valid) {lhs : Term} {σ : Nat → Term} (depth : Nat)
    (describes : P.Describes t s) (redex : s = lhs.subst σ) : Passes (P.resemblesWithin depth t lhs) := by
  induction depth generalizing t s lhs with
  | zero => exact fun _ => rfl
  | succ depth ih =>
    cases lhs with
    | var x => cases t <;> exact fun _ => rfl
    | app g ls =>
      cases describes with
      | var => exact fun _ => rfl
      | power n found inner =>
        refine passes_or (.inr ?_)
        simp only [view, found, Option.map_some]
        cases n with
        | zero => exact passes_or (.inl (ih inner redex))
        | succ n =>
          exact passes_or (.inr (ih ((Describes.power n found inner).fill (valid.contexts _ _ found).1) redex))
      | member _ found =>
        refine passes_or (.inr ?_)
        simp only [view, Families.member?, found]
        split <;> exact fun _ => rfl
      | app plain length each =>
        rw [app_subst] at redex
        cases redex
        rw [List.zip_map_right, List.forall_mem_map] at each
        refine passes_or (.inr ?_)
        simp only [plain.power, length, List.length_map, and_self, if_true]
        exact passes_all fun pair mem => ih (each pair mem) rfl

theorem resembles_of_describes (valid : P.Valid) {lhs : Term} {σ : Nat → Term} (describes : P.Describes t s)
    (redex : s = lhs.subst σ) : P.resembles t lhs :=
  passes_resemblesWithin valid _ describes redex _

theorem exists_subst_cap (t : Term) : ∃ σ, (P.cap t).subst σ = P.inst ν θ t := by
  unfold cap
  extract_lets capped
  split
  · next tested =>
    rw [Bool.and_eq_true, isInstanceOf_iff] at tested
    obtain ⟨absent, σ, general⟩ := tested
    exact ⟨_, (inst_subst_of_absent absent σ).symm.trans (congrArg _ general)⟩
  · exact ⟨fun _ => P.inst ν θ t, var_subst _ _⟩

theorem ne_redex_of_isStuck (valid : P.Valid) (proper : ∀ r ∈ R, r.lhs.root ≠ none) {outline : Term}
    (stuck : P.isStuck (.of R) t outline) (root : s.root = t.root) (describes : P.Describes t s)
    (outlined : P.inst ν θ outline = s) : ∀ r ∈ R, ∀ σ, s ≠ r.lhs.subst σ := fun r mem σ redex => by
  have grouped : r ∈ (RulesByRoot.of R).getD t.root [] :=
    mem_getD_groupBy.2 ⟨mem, by rw [← root, redex, root_subst (proper r mem)]⟩
  obtain ⟨τ, general⟩ := exists_subst_cap (P := P) (ν := ν) (θ := θ) outline
  simpa [resembles_of_describes valid describes redex, mayOverlap_of_subst_eq (general.trans (outlined.trans redex))]
    using List.all_eq_true.1 stuck r grouped

/-- One more copy of a context keeps a term normal. -/
private theorem normal_fill (valid : P.Valid) (proper : ∀ r ∈ R, r.lhs.root ≠ none) {context : Term}
    (absent : P.absent context) (describes : P.Describes t s) (normal : Normal R s)
    (stuck : everywhere (fun part => part.root.isNone || P.isStuck (.of R) (fill part t) part) context) :
    Normal R (fill context s) := by
  induction context using Term.induct with
  | var x => simpa [fill] using normal
  | app f ts ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 stuck
    have noRedex := ne_redex_of_isStuck (ν := id) valid proper (by simpa [root] using here)
      (by simp [fill, app_subst, root]) (describes.fill absent) (inst_of_absent absent)
    rw [fill, app_subst] at noRedex ⊢
    exact normal_app (List.forall_mem_map.2 fun t mem => ih t mem ((absent_app.1 absent).2 t mem) (below t mem)) noRedex

/-- Every instance of a surely normal term is a normal form, if the terms of the families are. -/
theorem normal_inst (valid : P.Valid) (proper : ∀ r ∈ R, r.lhs.root ≠ none) (values : ∀ x, Normal R (θ x))
    (families : ∀ n, ∀ i < P.families.all.size, Normal R (P.families.termAt n i))
    (surely : P.isSurelyNormal (.of R) t) : Normal R (P.inst ν θ t) := by
  induction t using P.induct with
  | var x => simpa using values x
  | power f power u found ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 surely
    simp only [isStuckAtRoot, view, found, Option.map_some] at here
    rw [inst_power found]
    induction ν power.counter with
    | zero => exact ih (below u (.head _))
    | succ n fewer =>
      exact normal_fill valid proper (valid.contexts _ _ found).1 (.power n found (describes_inst u)) fewer here
  | member f member found => exact inst_member found ▸ families _ _ (valid.members _ _ found)
  | app f ts plain ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 surely
    simp only [isStuckAtRoot, plain.power] at here
    have noRedex := ne_redex_of_isStuck (ν := ν) (θ := θ) valid proper here (by simp [inst_app plain, root])
      (describes_inst _) rfl
    rw [inst_app plain] at noRedex ⊢
    exact normal_app (List.forall_mem_map.2 fun t mem => ih t mem (below t mem)) noRedex

end Powers
end Surely.Witness
