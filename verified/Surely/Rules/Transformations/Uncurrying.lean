import Std.Data.HashSet
import Surely.Meaning.Termination
import Surely.Rules.Transformations.Uncurrying.Expansion
/-!
# Uncurrying

Where one symbol stands for every application, all calls look alike to the dependency graph and to the orders. Writing
`f ∘ x` as `f₁(x)` tells them apart again. The rule is for systems without probabilities, where almost-sure termination
is termination, under either strategy.
-/
namespace Surely
namespace Uncurrying

/-- Adds the symbols of a term to a set. -/
def addSymbols (known : Std.HashSet Symbol) : Term → Std.HashSet Symbol
  | .var _ => known
  | .app f ts => ts.foldl addSymbols (known.insert (f, ts.length))

/-- Each fusion is that of a known symbol or of an earlier fused one, and its fused symbol is new. -/
def requireNew (known : Std.HashSet Symbol) : List (Symbol × Symbol) → Except String Unit
  | [] => .ok ()
  | (f, g) :: later => do
    require (known.contains f && !known.contains g) s!"the fusion into {g.1.quote} is not of a known into a new symbol"
    requireNew (known.insert g) later

/-- The fusions of a certificate, if they are well formed. -/
def Fusions.of (application : Symbol) (head : Nat) (entries : List (Symbol × Symbol)) : Except String Fusions :=
  let fused := Std.HashMap.ofList entries
  let source := Std.HashMap.ofList (entries.map Prod.swap)
  let ranks := Std.HashMap.ofList ((entries.map (·.2)).zipIdx 1)
  if wellFormed : head < application.2 ∧ fused.size = entries.length ∧
      (∀ e ∈ fused.toList, source[e.2]? = some e.1) ∧ (∀ e ∈ source.toList, fused[e.2]? = some e.1) ∧
      ∀ e ∈ fused.toList, e.2.2 + 1 = e.1.2 + application.2 ∧ ranks.getD e.1 0 < ranks.getD e.2 0 ∧
        e.1 ≠ application ∧ e.2 ≠ application then
    have ⟨head_lt, _, forth, back, fits⟩ := wellFormed
    .ok {
      application, head, fused, source, head_lt
      rank := (ranks.getD · 0)
      inverse := ⟨fun get => forth (_, _) (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 get),
        fun get => back (_, _) (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 get)⟩
      fits := fun get => fits (_, _) (Std.HashMap.mem_toList_iff_getElem?_eq_some.2 get) }
  else .error "the head is no argument of the application, or a fusion is ill formed"

variable {R : List Rule} {strategy : Strategy} {s t : Term}

theorem step_iff_rewrites : Reduction.Step ⟨R, strategy.normal R⟩ s t ↔ Rewrites R strategy s t := by
  rw [Reduction.step_iff]
  exact ⟨fun ⟨p, r, j, σ, mem, branch, normal, redex, result⟩ =>
      ⟨⟨p, r, σ⟩, ⟨mem, redex, Strategy.argsNormal_iff.1 normal⟩, j, branch, result⟩,
    fun ⟨m, ⟨mem, redex, normal⟩, j, branch, result⟩ =>
      ⟨m.pos, m.rule, j, m.σ, mem, branch, Strategy.argsNormal_iff.2 normal, redex, result⟩⟩

theorem terminates_iff : Reduction.Terminates ⟨R, strategy.normal R⟩ s ↔ TerminatesFrom R strategy s := by
  refine ⟨?_, fun terminates => terminates.induct fun t ih => ⟨t, fun u step => ih u (step_iff_rewrites.1 step)⟩⟩
  rintro terminates ⟨run, rfl, steps⟩
  exact no_descent_of_acc terminates fun n => step_iff_rewrites.2 (steps n)

end Uncurrying

namespace Rules
open Uncurrying

/-- The rule `uncurrying`. -/
def uncurrying (application : Symbol) (head : Nat) (fusions : List (Symbol × Symbol)) (R : List (Nat × Rule))
    (strategy : Strategy) : Except String (List Goal) := do
  let rules := R.map (·.2)
  let known := rules.foldl (fun known r => r.branches.foldl (addSymbols · ·.2) (addSymbols known r.lhs)) ∅
  let isKnown (t : Term) := t.everywhere (·.root.all known.contains)
  requireNew known fusions
  require ((fusions.map (·.2.2)).sum ≤ Decode.maxTermSize) "the fused symbols have too many arguments"
  let F ← Fusions.of application head fusions
  require (rules.all fun r => isKnown r.lhs && (List.range r.width).all (isKnown <| r.rhs ·)) "a symbol was missed"
  require (known.toList.all (F.source[·]?.isNone)) "a fused symbol is not new"
  let new := F.newRules rules (fusions.map (·.1))
  require ((new.map sureRule).all Rule.valid) ProofStep.invalidRule
  F.requireSimulates rules new
  return [.system ((new.map sureRule).zipIdx.map Prod.swap) strategy]

/-- If the uncurried system is AST, it terminates. Then so does the old one, which is therefore AST. -/
theorem uncurrying_sound {application : Symbol} {head : Nat} {fusions : List (Symbol × Symbol)} {R : List (Nat × Rule)}
    {strategy : Strategy} {left : List Goal} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : uncurrying application head fusions R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  unfold uncurrying at accepted
  generalize R.map (·.2) = rules at valid accepted
  extract_lets _ known at accepted
  read_conditions at accepted
  obtain ⟨_, -, -, F, -, symbols, fresh, newValid, _, tests, rfl⟩ := accepted
  simp only [List.all_eq_true, Bool.and_eq_true, List.mem_range, Option.isNone_iff_eq_none] at symbols fresh newValid
  replace newValid := fun r mem => Rule.of_valid (newValid r mem)
  have over : RulesOver (· ∈ known.toList) rules := RulesOver.mono (S := (known.contains ·))
    (fun r mem => ⟨over_of_everywhere (symbols r mem).1, fun j less => over_of_everywhere ((symbols r mem).2 j less)⟩)
    (by simp)
  have simulates := F.simulates_of_tests valid (over.mono fresh) newValid tests
  have holds := rest _ (.head _)
  simp only [Goal.Holds, List.map_map (g := Prod.snd), Function.comp_def, Prod.snd_swap, List.zipIdx_map_fst] at holds
  refine AST.holds valid fun s => (terminates_iff.1 (simulates.terminates newValid over fresh (fun w => ?_) s)).ast
  exact terminates_iff.2 ((ast_iff_terminates (List.forall_mem_map.2 fun _ _ => ⟨rfl, rfl⟩)).1 (holds.ast newValid w))

end Rules
end Surely
