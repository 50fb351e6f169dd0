import Surely.Witnesses.Starts
/-!
# The instances of a pattern as start terms

With `n` for all counters, a term with powers stands for one whose length is linear in `n`. That is basic if the term
is, and its contexts hold no defined symbol.
-/
namespace Surely.SlowWitness
open Term
open Witness (Powers RulesByRoot everywhere everywhere_app fill)
variable {P : Powers} {rules : RulesByRoot} {t u : Term} {ν : Nat → Nat}

/-! ## Length -/

private theorem length_fill (context u : Term) :
    (fill context u).length ≤ context.length + context.vars.length * u.length := by
  unfold fill
  induction context using Term.induct with
  | var x => simp
  | app f ts ih =>
    rw [app_subst, Term.length, Term.length, vars_app]
    induction ts with
    | nil => simp
    | cons t ts rest =>
      have first := ih t (.head _)
      have others := rest fun t mem => ih t (.tail _ mem)
      simp only [List.map_cons, List.sum_cons, List.flatMap_cons, List.length_append, Nat.add_mul]
      omega

private theorem length_repeat {context : Term} {x : Nat} (once : context.vars = [x]) (u : Term) (n : Nat) :
    (n.repeat (fill context) u).length ≤ context.length * n + u.length := by
  induction n with
  | zero => simp [Nat.repeat]
  | succ n ih =>
    have last := length_fill context (n.repeat (fill context) u)
    rw [once, List.length_singleton] at last
    rw [Nat.repeat, Nat.mul_succ]
    omega

theorem exists_length_le (valid : P.Valid) (noFamilies : P.families.all.size = 0) (t : Term) :
    ∃ a, ∀ n, 0 < n → (P.inst (fun _ => n) var t).length ≤ a * n := by
  induction t using P.induct with
  | var x => exact ⟨1, fun n positive => by rw [Powers.inst_var, Term.length]; omega⟩
  | member f member found => exact absurd (valid.members f member found) (by omega)
  | power f power u found ih =>
    obtain ⟨a, short⟩ := ih
    obtain ⟨-, x, once⟩ := valid.contexts f power found
    refine ⟨power.context.length + a, fun n positive => ?_⟩
    rw [Powers.inst_power found, Nat.add_mul]
    exact Nat.le_trans (length_repeat once _ n) (Nat.add_le_add_left (short n positive) _)
  | app f ts plain ih =>
    simp only [Powers.inst_app plain, Term.length]
    clear plain
    induction ts with
    | nil => exact ⟨1, fun n positive => by simp; omega⟩
    | cons t ts rest =>
      obtain ⟨a, first⟩ := ih t (.head _)
      obtain ⟨b, others⟩ := rest fun t mem => ih t (.tail _ mem)
      refine ⟨a + b, fun n positive => ?_⟩
      have := first n positive
      have := others n positive
      simp only [List.map_cons, List.sum_cons, Nat.add_mul]
      omega

/-! ## Basic terms -/

/-- The term holds no defined symbol. -/
abbrev isPassive (rules : RulesByRoot) (t : Term) : Bool := everywhere (!rules.defines ·) t

/-- Neither the term nor the contexts of its powers hold a defined symbol. -/
def staysPassive (P : Powers) (rules : RulesByRoot) (t : Term) : Bool :=
  everywhere (fun u => !rules.defines u && (P.view u).all (isPassive rules ·.1.context)) t

/-- Tests that the instances of a term that keep its variables are start terms. -/
def mayStart (P : Powers) (rules : RulesByRoot) (t : Term) : StartTerms → Bool
  | .all => true
  | .basic => P.Plain t && rules.defines t && t.args.all (staysPassive P rules)

private theorem defines_map (f : String) (ts : List Term) (g : Term → Term) :
    rules.defines (app f (ts.map g)) = rules.defines (app f ts) := by
  simp [RulesByRoot.defines, root]

private theorem isPassive_fill (context : isPassive rules t) (inner : isPassive rules u) :
    isPassive rules (fill t u) := by
  unfold fill
  induction t using Term.induct with
  | var x => rwa [var_subst]
  | app f ts ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 context
    rw [app_subst]
    exact everywhere_app.2 ⟨by rwa [defines_map], List.forall_mem_map.2 fun t mem => ih t mem (below t mem)⟩

private theorem isPassive_inst (valid : P.Valid) (noFamilies : P.families.all.size = 0)
    (tested : staysPassive P rules t) : isPassive rules (P.inst ν var t) := by
  induction t using P.induct with
  | var x => simp [everywhere, RulesByRoot.defines, root]
  | member f member found => exact absurd (valid.members f member found) (by omega)
  | power f power u found ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 tested
    have context : isPassive rules power.context := by
      simpa [Powers.view, found] using (Bool.and_eq_true_iff.1 here).2
    rw [Powers.inst_power found]
    induction ν power.counter with
    | zero => exact ih (below u (.head _))
    | succ n inner => exact isPassive_fill context inner
  | app f ts plain ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 tested
    rw [Powers.inst_app plain]
    refine everywhere_app.2 ⟨?_, List.forall_mem_map.2 fun t mem => ih t mem (below t mem)⟩
    rw [defines_map]
    exact (Bool.and_eq_true_iff.1 here).1

theorem contains_of_mayStart {R : List Rule} {which : StartTerms} (valid : P.Valid)
    (noFamilies : P.families.all.size = 0) (tested : mayStart P (.of R) t which) (ν : Nat → Nat) :
    (Start.terms which).Contains R (P.inst ν var t) := by
  cases which with
  | all => trivial
  | basic =>
    simp only [mayStart, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at tested
    obtain ⟨⟨plain, defined⟩, arguments⟩ := tested
    cases t with
    | var x => simp [RulesByRoot.defines, root] at defined
    | app f ts =>
      refine RulesByRoot.contains_of_allowsStart ?_
      rw [Powers.inst_app plain, RulesByRoot.allowsStart, defines_map, defined, Bool.true_and, List.all_eq_true]
      exact List.forall_mem_map.2 fun t mem => isPassive_inst valid noFamilies (arguments t mem)

end Surely.SlowWitness
