import Surely.Certificate.TaskRule
import Surely.Rules.Runtime.Graph
/-!
# The rule `reachable_rules`

No subterm of a basic term may fire with a dropped rule, and no step with a kept rule makes one that may.
-/
namespace Surely.Calls
open Term RuntimeProblem
variable {P : RuntimeProblem} {s : Term}

/-- Each subterm of a basic term has normal arguments. -/
theorem argsNormal_of_basic {R : List Rule} (valid : ∀ r ∈ R, r.Valid) (basic : StartTerms.basic.Contains R s) :
    Throughout (ArgsNormal R) s := fun p _ subterm q proper r mem σ redex =>
  basic.2 (p ++ q) _ (by simp [proper]) ((get?_below subterm q).trans redex) (hasDefinedRoot_redex (valid r mem) mem σ)

/-- Some proper subterm is a call. -/
def hasInnerCall (roots : Std.HashSet (Option Symbol)) (t : Term) : Bool :=
  t.args.any fun a => (CallGraph.subterms a).any (roots.contains ·.root)

private theorem never_fires {dropped : Nat → Bool} (accurate : P.Accurate) (basic : P.start = .basic)
    (notBasic : ∀ entry ∈ P.live, dropped entry.1 → hasInnerCall P.graph.roots entry.2.lhs)
    (notCalled : ∀ entry ∈ P.live, ¬ dropped entry.1 → ∀ j < entry.2.width, P.graph.calls dropped entry.2 j = [])
    (reached : P.Reaches s) : Throughout (¬ P.MayFire dropped ·) s := by
  induction reached with
  | @first s isStart =>
    rw [basic] at isStart
    rintro p u subterm ⟨entry, mem, isDropped, τ, steps, -⟩
    obtain rfl | ⟨_, step, -⟩ := Star.cases_head steps
    · obtain ⟨a, isArg, inner⟩ := List.any_eq_true.1 (notBasic entry mem isDropped)
      obtain ⟨t, inside, isCall⟩ := List.any_eq_true.1 inner
      obtain ⟨q, inside⟩ := CallGraph.mem_subterms.1 inside
      obtain ⟨i, arg⟩ := List.getElem?_of_mem isArg
      have call : entry.2.lhs.get? (i :: q) = some t := by
        cases lhs : entry.2.lhs <;> simp_all [args, get?]
      have defined := (contains_root_iff accurate.valid).1 isCall
      exact isStart.2 (p ++ i :: q) _ (by simp) ((get?_below subterm _).trans (get?_subst call τ))
        ((hasDefinedRoot_congr (root_subst (hasDefinedRoot_iff.1 defined).1 τ)).2 defined)
    · obtain ⟨q, r, _, σ, proper, live, -, -, redex, -⟩ := Reduction.innerStep_iff.1 step
      exact argsNormal_of_basic accurate.valid isStart p u subterm q proper r (List.map_subset _ accurate.sub live) σ
        redex
  | @step s m j reached legal branch ih =>
    have live := accurate.live s m reached legal
    refine ih.step (accurate.valid _ legal.1) legal branch
      (fun a p proper never redex fires => never (fires.of_put legal live branch proper redex))
      fun q t call symbol fires => ?_
    obtain ⟨⟨id, _⟩, mem, rfl⟩ := List.mem_map.1 live
    exact List.ne_nil_of_mem (fires.mem_calls accurate legal branch call symbol)
      (notCalled _ mem (fun isDropped => ih _ _ legal.2.1 (mayFire_redex legal mem isDropped)) j branch)

/-- The rule `reachable_rules`: only the kept rules stay live. -/
def reachableRules (keep : List Nat) (P : RuntimeProblem) : Except String (List Task) := do
  let kept := Std.HashSet.ofList keep
  let G := P.graph
  require (P.start = .basic) "the start terms are not basic"
  requireAll keep fun id => require (P.live.any (·.1 == id)) s!"rule {id} is not live"
  requireAll P.live fun (id, r) =>
    require (if kept.contains id then (List.range r.width).all fun j => (G.calls (!kept.contains ·) r j).isEmpty
      else hasInnerCall G.roots r.lhs) s!"rule {id} calls a dropped rule, or is dropped and has a basic left side"
  return [.runtime { P with
    live := P.live.filter (kept.contains ·.1), classes := P.classes.filter fun id _ => kept.contains id
    followed := false }]

/-- `reachable_rules` is sound. -/
theorem reachableRules_sound {keep P left} (accurate : P.Accurate) (accepted : reachableRules keep P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  simp only [reachableRules] at accepted
  generalize Std.HashSet.ofList keep = kept at accepted
  read_conditions at accepted
  obtain ⟨basic, -, tested, rfl⟩ := accepted
  have basic := of_decide_eq_true basic
  refine rest _ (.head _) ⟨accurate.valid, fun _ mem => accurate.sub (List.mem_filter.1 mem).1,
    fun all => (nomatch basic.symm.trans all), fun s m reached legal => ?_, fun entry mem g found => ?_, nofun⟩
  · have never := never_fires (P := P) (dropped := (!kept.contains ·)) accurate basic
      (fun entry mem dropped => by have := tested entry mem; rwa [if_neg (by simpa using dropped)] at this)
      (fun entry mem isKept => by have := tested entry mem; rw [if_pos (by simpa using isKept)] at this; simpa using this)
      reached _ _ legal.2.1
    obtain ⟨⟨id, _⟩, mem, rfl⟩ := List.mem_map.1 (accurate.live s m reached legal)
    refine List.mem_map_of_mem (a := (id, m.rule)) (List.mem_filter.2 ⟨mem, Decidable.byContradiction fun dropped => ?_⟩)
    exact never (mayFire_redex (P := P) legal mem (by simpa using dropped))
  · refine accurate.classes entry (List.mem_filter.1 mem).1 g ?_
    simp only [Std.HashMap.getElem?_filter', Option.filter_eq_some_iff] at found
    exact found.1

end Surely.Calls
