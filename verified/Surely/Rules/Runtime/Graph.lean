import Surely.Certificate.Require
import Surely.Estimates.Edges
import Surely.Estimates.Reachable
import Surely.Rules.Runtime.Subterms
/-!
# The graph of calls

The graph leads from a live rule to the calls in its branches, and from a call to the live rules that it may reach. The
proofs need no annotated terms. In their place, `MayFire` says of a subterm that steps below its root can make it a
redex of some rules. A step below the root never gains this property, and a new call has it only if the graph says so.
-/
namespace Surely
open Term

namespace RuntimeProblem
variable {P : RuntimeProblem} {T : Nat → Bool} {s t u : Term} {m : Step} {p : Pos} {j : Nat}

/-- The rule is live, and has one of the numbers. -/
def Numbered (P : RuntimeProblem) (ids : List Nat) (r : Rule) : Prop := ∃ id ∈ ids, (id, r) ∈ P.live

/-- The steps with live rules, indexed. -/
def estimator (P : RuntimeProblem) : Estimator := .of P.live P.strategy P.rules

/-- The steps with live rules. -/
abbrev reduction (P : RuntimeProblem) : Reduction := ⟨P.liveRules, P.strategy.normal P.rules⟩

theorem Accurate.estimator (accurate : P.Accurate) : P.estimator.Valid := by
  refine ⟨accurate.live_valid, fun innermost : P.strategy = .innermost => ?_⟩
  show P.liveRules ⊆ P.strategy.normal P.rules
  rw [innermost]
  exact List.map_subset _ accurate.sub

/-- Steps below the root can turn `u` into a redex of a live rule whose number passes the test `T`. -/
def MayFire (P : RuntimeProblem) (T : Nat → Bool) (u : Term) : Prop :=
  ∃ entry ∈ P.live, T entry.1 ∧ ∃ τ, P.reduction.InnerSteps u (entry.2.lhs.subst τ) ∧
    ArgsNormal (P.strategy.normal P.rules) (entry.2.lhs.subst τ)

theorem mayFire_redex {id : Nat} (legal : m.Legal P.rules P.strategy s) (mem : (id, m.rule) ∈ P.live) (passes : T id) :
    P.MayFire T (m.rule.lhs.subst m.σ) :=
  ⟨_, mem, passes, m.σ, .refl, Strategy.argsNormal_iff.2 legal.2.2⟩

/-- What may fire after a step below its root might do so before. -/
theorem MayFire.of_put (fires : P.MayFire T (u.put p ((m.rule.rhs j).subst m.σ))) (legal : m.Legal P.rules P.strategy s)
    (live : m.rule ∈ P.liveRules) (branch : j < m.rule.width) (proper : p ≠ [])
    (redex : u.get? p = some (m.rule.lhs.subst m.σ)) : P.MayFire T u :=
  have ⟨entry, mem, passes, τ, steps, normal⟩ := fires
  have step := Reduction.Step.root (E := P.reduction) live branch (Strategy.argsNormal_iff.2 legal.2.2)
  ⟨entry, mem, passes, τ, Star.head (step.put_inner redex proper) steps, normal⟩

theorem MayFire.hasDefinedRoot (fires : P.MayFire T u) (accurate : P.Accurate) : HasDefinedRoot P.rules u := by
  obtain ⟨entry, mem, -, τ, steps, -⟩ := fires
  have isRule : entry.2 ∈ P.rules := List.mem_map_of_mem (accurate.sub mem)
  exact (Calls.hasDefinedRoot_congr steps.root_eq).1 (Calls.hasDefinedRoot_redex (accurate.valid _ isRule) isRule τ)

theorem MayFire.not_normal (fires : P.MayFire T u) (accurate : P.Accurate) : ¬ Normal P.rules u := by
  intro normal
  obtain ⟨entry, mem, -, τ, steps, -⟩ := fires
  have sub : P.liveRules ⊆ P.rules := List.map_subset _ accurate.sub
  obtain same | ⟨_, step, -⟩ := Star.cases_head steps
  · exact normal [] _ (sub (List.mem_map_of_mem mem)) τ (by rw [get?_nil, same])
  · obtain ⟨p, r, _, σ, live, -, -, redex, -⟩ := Reduction.step_iff.1 step.step
    exact normal p r (sub live) σ redex

end RuntimeProblem

/-- The live rules, indexed for the search for the rules that a call may reach. Make one for a whole proof step. -/
structure CallGraph where
  /-- The steps below a call. -/
  estimator : Estimator
  /-- The live rules by their left sides. -/
  targets : Index (Nat × Rule)
  /-- The defined symbols. -/
  roots : Std.HashSet (Option (String × Nat))

/-- The graph of the goal. -/
def RuntimeProblem.graph (P : RuntimeProblem) : CallGraph := ⟨P.estimator, .of (·.2.lhs) P.live, leftRoots P.rules⟩

namespace CallGraph
variable (G : CallGraph)

/-- The numbers of the rules that the subterm `t` of a branch may reach. There are none unless it is a call. -/
def reached (lhs t : Term) : List Nat :=
  if G.roots.contains t.root then (G.estimator.successors (·.2.lhs) G.targets lhs t).map (·.1) else []

/-- The subterm `t` of a branch is a call that may reach a rule whose number passes the test. -/
def leadsTo (T : Nat → Bool) (lhs t : Term) : Bool := (G.reached lhs t).any T

/-- The subterms of a term, in preorder. -/
def subterms : Term → List Term
  | var x => [var x]
  | app f ts => app f ts :: (ts.map subterms).flatten

theorem mem_subterms {t u : Term} : u ∈ subterms t ↔ ∃ p, t.get? p = some u := by
  induction t using induct with
  | var x =>
    refine ⟨fun mem => ⟨[], by simp_all [subterms]⟩, fun ⟨p, subterm⟩ => ?_⟩
    cases p with
    | nil => simpa [subterms] using subterm.symm
    | cons => simp [get?] at subterm
  | app f ts ih =>
    rw [subterms, List.mem_cons, ← List.flatMap_def, List.mem_flatMap]
    constructor
    · rintro (rfl | ⟨a, mem, inside⟩)
      · exact ⟨[], get?_nil _⟩
      · obtain ⟨p, subterm⟩ := (ih a mem).1 inside
        obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
        exact ⟨i :: p, get?_cons.2 ⟨f, ts, a, rfl, arg, subterm⟩⟩
    · rintro ⟨_ | ⟨i, p⟩, subterm⟩
      · exact .inl (by simpa using subterm.symm)
      · obtain ⟨_, _, a, ⟨⟩, arg, inside⟩ := get?_cons.1 subterm
        exact .inr ⟨a, List.mem_of_getElem? arg, (ih a (List.mem_of_getElem? arg)).2 ⟨p, inside⟩⟩

/-- The calls of branch `j` that may reach a rule whose number passes the test. -/
def calls (T : Nat → Bool) (r : Rule) (j : Nat) : List Term := (subterms (r.rhs j)).filter (G.leadsTo T r.lhs)

/-- The positions of these calls, for all branches. -/
def marks (T : Nat → Bool) (r : Rule) : List (Nat × Pos) :=
  (List.range r.width).flatMap fun j => ((r.rhs j).positionsWhere (G.leadsTo T r.lhs)).map (j, ·)

/-- The edges, each as the number of a rule that is reached, and that of the rule with the call. -/
def edges (rules : List (Nat × Rule)) : List (Nat × Nat) :=
  rules.flatMap fun entry => (List.range entry.2.width).flatMap fun j =>
    (subterms (entry.2.rhs j)).flatMap fun t => (G.reached entry.2.lhs t).map (·, entry.1)

theorem mem_edges {rules : List (Nat × Rule)} {entry : Nat × Rule} {T : Nat → Bool} {j : Nat} {t : Term}
    (mem : entry ∈ rules) (branch : j < entry.2.width) (call : t ∈ G.calls T entry.2 j) :
    ∃ id, T id ∧ (id, entry.1) ∈ G.edges rules := by
  obtain ⟨subterm, leads⟩ := List.mem_filter.1 call
  obtain ⟨id, reached, passes⟩ := List.any_eq_true.1 leads
  exact ⟨id, passes, List.mem_flatMap.2 ⟨entry, mem, List.mem_flatMap.2
    ⟨j, List.mem_range.2 branch, List.mem_flatMap.2 ⟨t, subterm, List.mem_map_of_mem reached⟩⟩⟩⟩

end CallGraph

namespace RuntimeProblem
variable {P : RuntimeProblem} {T : Nat → Bool} {s t : Term} {m : Step} {q : Pos} {j : Nat}

/-- The graph knows each new call that may fire. -/
theorem MayFire.mem_calls (fires : P.MayFire T (t.subst m.σ)) (accurate : P.Accurate)
    (legal : m.Legal P.rules P.strategy s) (branch : j < m.rule.width) (call : (m.rule.rhs j).get? q = some t)
    (symbol : t.root ≠ none) : t ∈ P.graph.calls T m.rule j := by
  have isCall : P.graph.roots.contains t.root := (Calls.contains_root_iff accurate.valid).2
    ((Calls.hasDefinedRoot_congr (root_subst symbol _)).1 (fires.hasDefinedRoot accurate))
  obtain ⟨entry, mem, passes, τ, steps, nextNormal⟩ := fires
  have normal := Strategy.argsNormal_iff.2 legal.2.2
  have edge := Estimator.mem_successors (left := fun entry : Nat × Rule => entry.2.lhs) (τ := τ)
    accurate.estimator mem normal
    (fun _ occurs => (mem_vars.1 (vars_subset_of_get? call occurs)).elim fun _ =>
      (accurate.valid _ legal.1).normal normal branch) steps nextNormal
  refine List.mem_filter.2 ⟨CallGraph.mem_subterms.2 ⟨q, call⟩, List.any_eq_true.2 ⟨entry.1, ?_, passes⟩⟩
  rw [CallGraph.reached, if_pos isCall]
  exact List.mem_map_of_mem edge

/-- The numbers of the `counted` rules, and of those from which the graph leads to one without passing a call of the
`callers`. -/
def leading (P : RuntimeProblem) (callers counted : List Nat) : Except String (Std.HashSet Nat) :=
  let byTarget := groupBy (·.1) ((P.graph.edges P.live).filter (!callers.contains ·.2))
  requireSome (Reachable.from? (fun id => (byTarget.getD id []).map (·.2)) counted) "the graph is too large"

/-- The set has the counted rules, and each rule with a call that may reach the set, unless it is a caller. -/
theorem leading_closed {callers counted : List Nat} {seen : Std.HashSet Nat}
    (found : P.leading callers counted = .ok seen) : (∀ id ∈ counted, seen.contains id) ∧
      ∀ entry ∈ P.live, entry.1 ∉ callers → ∀ j < entry.2.width, ∀ t ∈ P.graph.calls seen.contains entry.2 j,
        seen.contains entry.1 := by
  obtain ⟨starts, closed⟩ := Reachable.closed (requireSome_eq_ok.1 found)
  refine ⟨starts, fun entry mem other j branch t call => ?_⟩
  obtain ⟨id, passes, edge⟩ := P.graph.mem_edges mem branch call
  exact closed id passes _ (List.mem_map.2
    ⟨(id, entry.1), mem_getD_groupBy.2 ⟨List.mem_filter.2 ⟨edge, by simpa using other⟩, rfl⟩, rfl⟩)

/-- `P(S)`, for the set `seen` that `leading` gives. The live rules are true, and the callers have no annotations. -/
def adps (P : RuntimeProblem) (callers : List Nat) (seen : Std.HashSet Nat) : Problem :=
  let G := P.graph
  let live := Std.HashSet.ofList (P.live.map (·.1))
  ⟨P.all.map fun (id, r) =>
    ⟨id, r, live.contains id, if live.contains id && !callers.contains id then G.marks seen.contains r else []⟩,
    P.strategy⟩

/-- How many calls a start term has. -/
def callsAtStart (P : RuntimeProblem) : Growth := .polynomial (if P.start = .basic then 0 else 1)

end RuntimeProblem
end Surely
