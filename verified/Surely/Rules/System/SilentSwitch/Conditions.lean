import Std.Data.HashMap
import Surely.Estimates.Reachable
import Surely.Rules.System.Canonical
import Surely.Rules.System.SwitchToInnermost.Orthogonal
/-!
# The side conditions of `silent_switch`

Conditions (1) and (2) of `docs/rules/full-rewriting.md`. The inspected and the silent symbols come from unverified
code, and the tests ask of them only what the proof uses.
-/
namespace Surely.Silent
open Term

/-- Two sets of symbols. Each function takes the root of a term, which is `none` for a variable. -/
structure Symbols where
  /-- The symbol may be below the root of a left side. -/
  inspected : Option (String × Nat) → Bool
  /-- No left side can look into what a term with this root becomes. -/
  silent : Option (String × Nat) → Bool

/-- Each symbol of the term is inspected. -/
def Symbols.isPattern (S : Symbols) (t : Term) : Bool := t.everywhere fun u => u.root.isNone || S.inspected u.root

/-- The rules are plain and do not overlap, and no left side can see how a coin has fallen. -/
structure Conditions (R : List Rule) (S : Symbols) : Prop where
  /-- The rules are valid. -/
  valid : ∀ r ∈ R, r.Valid
  /-- The left sides are linear. -/
  linear : ∀ r ∈ R, r.lhs.vars.Nodup
  /-- A redex has one rule. -/
  apart : ∀ r ∈ R, ∀ r' ∈ R, ∀ σ σ', r.lhs.subst σ = r'.lhs.subst σ' → r = r'
  /-- Each symbol below the root of a left side is inspected. -/
  patterns : ∀ r ∈ R, ∀ a ∈ r.lhs.args, S.isPattern a
  /-- No defined symbol is. -/
  hidden : ∀ r ∈ R, S.inspected r.lhs.root = false
  /-- Only a silent symbol flips coins. -/
  sure : ∀ r ∈ R, S.silent r.lhs.root = false → r.width = 1
  /-- Each branch of a rule of a silent symbol has a silent root that is not inspected. -/
  quiet : ∀ r ∈ R, S.silent r.lhs.root → ∀ j < r.width,
    (r.rhs j).root ≠ none ∧ S.silent (r.rhs j).root ∧ S.inspected (r.rhs j).root = false

/-! ## Finding the symbols -/

/-- Puts the symbols of a term in front of a list. -/
private def prependSymbols : Term → List (Option (String × Nat)) → List (Option (String × Nat))
  | var _, rest => rest
  | app f ts, rest => some (f, ts.length) :: ts.foldl (fun rest t => prependSymbols t rest) rest

/-- The symbols that some start symbols reach along the edges. -/
private def reach (edges : List (Option (String × Nat) × Option (String × Nat)))
    (starts : List (Option (String × Nat))) : Std.HashSet (Option (String × Nat)) :=
  let successors : Std.HashMap _ (List _) := edges.foldl (fun map (f, g) => map.insert f (g :: map.getD f [])) ∅
  (Reachable.from? (successors.getD · []) starts).getD ∅

/-- The inspected and the silent symbols of a system. -/
def symbolsOf (R : List Rule) : Symbols :=
  let inspected := Std.HashSet.ofList (R.flatMap fun r => r.lhs.args.flatMap (prependSymbols · []))
  let callers := R.flatMap fun r => r.branches.flatMap fun b => (prependSymbols b.2 []).map (·, r.lhs.root)
  let random := reach callers ((R.filter (·.width != 1)).map (·.lhs.root))
  let silent := reach (R.flatMap fun r => r.branches.map fun b => (r.lhs.root, b.2.root)) random.toList
  ⟨inspected.contains, silent.contains⟩

/-! ## Testing them -/

/-- Tests the conditions on the numbered rules. -/
def check (R : List (Nat × Rule)) (S : Symbols) : Except String Unit := do
  requireAll R fun (id, r) => do
    require (r.lhs.vars.Nodup && r.lhs.args.all S.isPattern) s!"the left side of rule {id} is not linear"
    require (!S.inspected r.lhs.root) s!"the root of rule {id} is below the root of a left side"
    require (if S.silent r.lhs.root then r.branches.all fun b => b.2.root.isSome && S.silent b.2.root &&
      !S.inspected b.2.root else r.width == 1) s!"rule {id} lets a left side see how a coin has fallen"
  Orthogonal.checkOverlaps R

theorem of_check {R : List (Nat × Rule)} {S : Symbols} {u : Unit} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : check R S = .ok u) : Conditions (R.map (·.2)) S := by
  simp only [check] at accepted
  read_conditions at accepted
  obtain ⟨rules, overlaps⟩ := accepted
  simp only [Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, Bool.not_eq_true'] at rules
  refine {
    valid
    linear := List.forall_mem_map.2 fun r mem => (rules r mem).1.1
    patterns := List.forall_mem_map.2 fun r mem => (rules r mem).1.2
    hidden := List.forall_mem_map.2 fun r mem => (rules r mem).2.1
    sure := List.forall_mem_map.2 fun r mem loud => by simpa [loud] using (rules r mem).2.2
    quiet := List.forall_mem_map.2 fun r mem silent => ?quiet
    apart := fun r mem r' mem' σ σ' equal => ?apart }
  case quiet =>
    refine (Rule.forall_branch_iff (P := fun _ t => t.root ≠ none ∧ S.silent t.root ∧ S.inspected t.root = false)).2
      fun b branch => ?_
    have branches := (rules r mem).2.2
    rw [if_pos silent, List.all_eq_true] at branches
    simpa [and_assoc, Option.isSome_iff_ne_none] using branches b branch
  case apart =>
    match lhs : r.lhs with
    | var x => exact absurd (lhs ▸ rfl) (valid r mem).root
    | app f ts =>
      exact (Orthogonal.of_checkOverlaps overlaps r mem r' mem' [] f ts σ σ' (by simp [lhs]) (lhs ▸ equal)).2

end Surely.Silent
