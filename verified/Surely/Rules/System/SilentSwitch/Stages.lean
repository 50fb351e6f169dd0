import Surely.Rules.System.SilentSwitch.Conditions
import Surely.Rules.System.SilentSwitch.Keys
/-!
# Skeletons in stages

Stage `n` evaluates a term from the inside, with calls nested at most `n` deep. It applies only the rules of symbols
that are not silent, and keeps only inspected symbols. Each stage is an algebra, so no confluence is needed.
-/
namespace Surely.Silent
open Term
variable (R : List Rule) (S : Symbols)

/-- The value of a term, if `I` gives the operations and `ρ` the values of the variables. -/
def fold (I : String → List Term → Term) (ρ : Nat → Term) : Term → Term
  | var x => ρ x
  | app f ts => I f (ts.map (fold I ρ))

/-- A symbol over skeletons, where no rule applies. -/
def Symbols.keep (f : String) (values : List Term) : Term :=
  if S.inspected (some (f, values.length)) then app f values else blank

/-- The rule of a symbol that is not silent matches the term with this substitution. -/
private def Matches (t : Term) (m : Rule × (Nat → Term)) : Prop :=
  m.1 ∈ R ∧ S.silent m.1.lhs.root = false ∧ m.1.lhs.subst m.2 = t

open Classical in
/-- The operations of a stage. -/
noncomputable def operation : Nat → String → List Term → Term
  | 0, f, values => S.keep f values
  | n + 1, f, values =>
    if some : ∃ m, Matches R S (app f values) m then fold (operation n) some.choose.2 (some.choose.1.rhs 0)
    else S.keep f values

/-- The skeleton of a term at stage `n`. -/
noncomputable def stage (n : Nat) : Term → Term := fold (operation R S n) fun _ => blank

variable {R S} {n : Nat} {f : String} {ts : List Term} {t : Term} {σ τ : Nat → Term} {r : Rule}

theorem fold_congr {I : String → List Term → Term} (same : ∀ x ∈ t.vars, σ x = τ x) : fold I σ t = fold I τ t := by
  induction t using Term.induct with
  | var x => simpa [fold] using same
  | app f ts ih =>
    rw [fold, fold, List.map_congr_left fun a mem => ih a mem fun x occurs => same x (by simpa using ⟨a, mem, occurs⟩)]

theorem stage_var (x : Nat) : stage R S n (var x) = blank := by rw [stage, fold]

theorem stage_app : stage R S n (app f ts) = operation R S n f (ts.map (stage R S n)) := by rw [stage, fold]

theorem stage_compositional : Compositional (stage R S n) := fun _ _ _ same => by rw [stage_app, stage_app, same]

theorem stage_subst (t : Term) : stage R S n (t.subst σ) = fold (operation R S n) (fun x => stage R S n (σ x)) t := by
  induction t using Term.induct with
  | var x => simp [fold]
  | app f ts ih => rw [app_subst, stage_app, fold, List.map_map, ← List.map_congr_left ih]; rfl

private theorem stage_keep (none : ∀ m, ¬ Matches R S (key (stage R S n) (app f ts)) m) :
    stage R S n (app f ts) = S.keep f (ts.map (stage R S n)) := by
  rw [stage_app]
  cases n with
  | zero => rfl
  | succ n => exact dif_neg (not_exists.2 none)

/-- A pattern that matches the first key of a term matches the term, if its repeated variables allow that. -/
private theorem subst_eq_of_key {pattern : Term}
    (matched : pattern.root ≠ none → pattern.subst τ = key (stage R S 0) t)
    (values : ∀ q x u, pattern.get? q = some (var x) → t.get? q = some u → σ x = u) : pattern.subst σ = t := by
  induction pattern using Term.induct generalizing t with
  | var x => simpa using values [] x t (get?_nil _) (get?_nil _)
  | app f ps ih =>
    replace matched := matched (by simp [root])
    obtain _ | ⟨g, ts⟩ := t <;> simp only [app_subst, key, reduceCtorEq, app.injEq] at matched
    obtain ⟨rfl, arguments⟩ := matched
    have length : ps.length = ts.length := by simpa using congrArg List.length arguments
    rw [app_subst]
    refine congrArg (app f) (List.ext_getElem (by simpa) fun i _ bound => ?_)
    have below : ps[i].subst τ = stage R S 0 ts[i] := by simpa [bound, length] using congrArg (·[i]?) arguments
    rw [List.getElem_map]
    refine ih _ (List.getElem_mem _) (fun symbol => ?_) fun q x u left right =>
      values (i :: q) x u (by simpa [get?, length, bound]) (by simpa [get?, bound])
    have shown : (stage R S 0 ts[i]).root ≠ none := by rwa [← below, root_subst symbol]
    rw [below]
    generalize ts[i] = a at shown
    cases a <;> simp only [stage_var, stage_app, operation, Symbols.keep, key] at shown ⊢
    split <;> simp_all [root]

namespace Conditions
variable (C : Conditions R S)
include C

private theorem root_of_matches {skeleton : Term → Term} {m : Rule × (Nat → Term)}
    (matched : Matches R S (key skeleton (app f ts)) m) : m.1.lhs.root = (app f ts).root := by
  rw [← root_subst (C.valid _ matched.1).root m.2, matched.2.2]
  simp [key, root]

/-- A term with a silent root that is not inspected is blank. -/
theorem stage_silent (silent : S.silent t.root) (hidden : S.inspected t.root = false) : stage R S n t = blank := by
  cases t with
  | var x => exact stage_var x
  | app f ts =>
    rw [stage_keep fun m matched => by simpa [C.root_of_matches matched, silent] using matched.2.1]
    exact if_neg (by simpa [root] using hidden)

private theorem stage_pattern (isPattern : S.isPattern t) :
    stage R S n (t.subst σ) = t.subst fun x => stage R S n (σ x) := by
  induction t using Term.induct with
  | var x => simp
  | app f ts ih =>
    obtain ⟨inspected, below⟩ := everywhere_app.1 isPattern
    replace inspected : S.inspected (some (f, ts.length)) := inspected
    rw [app_subst, app_subst, stage_keep fun m matched => ?_, ← List.map_congr_left fun a mem => ih a mem (below a mem)]
    · simp [Symbols.keep, inspected]
    · have hidden := C.hidden _ matched.1
      rw [C.root_of_matches matched] at hidden
      simp [root, inspected] at hidden

/-- The key of a redex is an instance of the same left side. -/
theorem key_redex (mem : r ∈ R) : key (stage R S n) (r.lhs.subst σ) = r.lhs.subst fun x => stage R S n (σ x) := by
  have patterns := C.patterns r mem
  match lhs : r.lhs with
  | var x => exact absurd (lhs ▸ rfl) (C.valid r mem).root
  | app f ts =>
    rw [app_subst, app_subst, key, List.map_map]
    exact congrArg (app f) (List.map_congr_left fun a arg => C.stage_pattern (patterns a (lhs ▸ arg)))

/-- A redex whose root is not silent stands for its one branch, a stage earlier. -/
theorem stage_redex (mem : r ∈ R) (loud : S.silent r.lhs.root = false) :
    stage R S (n + 1) (r.lhs.subst σ) = fold (operation R S n) (fun x => stage R S (n + 1) (σ x)) (r.rhs 0) := by
  have matched := (C.key_redex (n := n + 1) (σ := σ) mem).symm
  have symbol := root_subst (C.valid r mem).root σ ▸ (C.valid r mem).root
  generalize r.lhs.subst σ = redex at matched symbol
  obtain _ | ⟨f, ts⟩ := redex
  · exact absurd rfl symbol
  have some : ∃ m, Matches R S (app f (ts.map (stage R S (n + 1)))) m := ⟨(r, _), mem, loud, matched⟩
  rw [stage_app, operation, dif_pos some]
  obtain ⟨mem', -, matched'⟩ := some.choose_spec
  have same := matched'.trans matched.symm
  have rule := C.apart _ mem' r mem _ _ same
  rw [rule] at same ⊢
  refine fold_congr fun x occurs => subst_eq_subst_iff.1 same x (mem_vars.2 ?_)
  exact (mem_vars.1 occurs).elim fun q => (C.valid r mem).vars 0 (by simp [C.sure r mem loud]) q x

/-- No left side matches the first key of a normal form. -/
theorem stuck (normal : Normal R t) (mem : r ∈ R) : r.lhs.subst τ ≠ key (stage R S 0) t := fun matched => by
  refine normal [] r mem (fun x => (t.get? (r.lhs.first x)).getD blank) ?_
  rw [get?_nil, subst_eq_of_key (fun _ => matched) fun q x u left right => ?_]
  rw [eq_of_count_le_one (List.nodup_iff_count.1 (C.linear r mem) x) (get?_first left) left, right]
  rfl

/-- A normal form has the same skeleton at all stages. -/
theorem stage_normal (normal : Normal R t) : stage R S n t = stage R S 0 t := by
  induction t using Term.induct with
  | var x => rw [stage_var, stage_var]
  | app f ts ih =>
    have same (a : Term) (mem : a ∈ ts) : stage R S n a = stage R S 0 a :=
      (List.getElem?_of_mem mem).elim fun i arg => ih a mem (normal.get? (p := [i]) (by simp [get?, arg]))
    rw [stage_keep fun m matched => C.stuck normal matched.1 (matched.2.2.trans (key_congr same)),
      List.map_congr_left same, stage_app]
    rfl

end Conditions
end Surely.Silent
