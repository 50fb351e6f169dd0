import Surely.Certificate.TaskRule
import Surely.Estimates.Cap
import Surely.Rules.Pairs.Distinct
import Surely.Rules.Start.Simulation
import Surely.Terms.Renumbering
/-!
# `specialise`

If each call that the start leads to is an instance of some pattern, the rules are needed only for these.
-/
namespace Surely.StartRules.Specialise
open Term
attribute [local instance] Term.byDigest

/-- The rule under a substitution, with its variables numbered from 0. -/
def instantiate (r : Rule) (μ : Nat → Term) : Rule :=
  let ν := Renumbering.of ((r.lhs :: r.branches.map (·.2)).map (·.subst μ))
  ⟨(r.lhs.subst μ).subst ν.forth, r.branches.map fun b => (b.1, (b.2.subst μ).subst ν.forth)⟩

/-- Each rule under the most general unifier of its left side and a pattern. None comes twice. -/
def instances (W : Estimator) (patterns : List Term) : List Rule :=
  firstOfEachKey (fun r => (r.lhs, r.branches)) <| patterns.flatMap fun pattern =>
    (if pattern.root.isSome then W.withRoot pattern.root else W.rules).filterMap fun entry =>
      (unifyApart entry.2.lhs pattern).map fun μ => instantiate entry.2 μ.left

/-- Tests that Cap of each call of `t` is an instance of a pattern. The variables are those of the left side `lhs`. -/
def covers (W : Estimator) (patterns : Index Term) (lhs t : Term) : Bool :=
  t.everywhere fun call => call.root.isNone || (W.withRoot call.root).isEmpty ||
    let capped := W.cap lhs call
    (patterns.candidates capped).any capped.isInstanceOf

variable {W : Estimator} {patterns : List Term} {s t lhs : Term} {σ : Nat → Term}

private theorem firstOfEachKey_subset {α κ : Type} [BEq κ] [Hashable κ] (key : α → κ) (items : List α)
    (seen : Std.HashSet κ) : firstOfEachKey key items seen ⊆ items := by
  fun_induction firstOfEachKey key items seen with
  | case1 => exact List.Subset.refl _
  | case2 _ _ _ _ ih => exact List.subset_cons_of_subset _ ih
  | case3 _ _ _ _ ih => exact List.cons_subset_cons _ ih

/-- Each new left side is an instance of an old one. -/
theorem exists_original {new : Rule} (mem : new ∈ instances W patterns) :
    ∃ r ∈ W.reduction.rules, ∃ δ, new.lhs = r.lhs.subst δ := by
  obtain ⟨pattern, -, mem⟩ := List.mem_flatMap.1 (firstOfEachKey_subset _ _ _ mem)
  obtain ⟨entry, listed, found⟩ := List.mem_filterMap.1 mem
  obtain ⟨μ, -, rfl⟩ := Option.map_eq_some_iff.1 found
  refine ⟨entry.2, W.mem_reduction ?_, _, subst_subst ..⟩
  split at listed
  · exact (W.mem_withRoot.1 listed).1
  · exact listed

/-- A step at an instance of a pattern is one of a new rule. -/
theorem exists_instance {entry : Nat × Rule} {pattern : Term} {τ : Nat → Term} (valid : entry.2.Valid)
    (mem : entry ∈ W.rules) (listed : pattern ∈ patterns) (equal : entry.2.lhs.subst σ = pattern.subst τ) :
    ∃ new ∈ instances W patterns, ∃ θ, new.lhs.subst θ = entry.2.lhs.subst σ ∧
      new.branches.map (·.1) = entry.2.branches.map (·.1) ∧
      ∀ j < entry.2.width, (new.rhs j).subst θ = (entry.2.rhs j).subst σ := by
  obtain ⟨μ, found, θ, factors⟩ := unifyApart_complete equal
  obtain ⟨θ', same⟩ := Renumbering.exists_subst ((entry.2.lhs :: entry.2.branches.map (·.2)).map (·.subst μ.left)) θ
  refine ⟨instantiate entry.2 μ.left, ?_, θ', (same _ (.head _)).trans (factors.left _), by simp [instantiate],
    fun j branch => ?_⟩
  · have candidate : entry ∈ if pattern.root.isSome then W.withRoot pattern.root else W.rules := by
      split
      · next symbol =>
        refine W.mem_withRoot.2 ⟨mem, ?_⟩
        rw [← root_subst valid.root σ, equal, root_subst (Option.isSome_iff_ne_none.1 symbol)]
      · exact mem
    have kept {items : List Rule} {a : Rule} (mem : a ∈ items) :
        a ∈ firstOfEachKey (fun r => (r.lhs, r.branches)) items := by
      obtain ⟨⟨_, _⟩, kept, same⟩ := mem_firstOfEachKey (key := fun r => (r.lhs, r.branches)) (seen := ∅) mem (by simp)
      cases same
      exact kept
    exact kept (List.mem_flatMap.2 ⟨pattern, listed, List.mem_filterMap.2 ⟨entry, candidate, by rw [found]; rfl⟩⟩)
  · rw [instantiate, rhs_of_map branch _ fun t => (t.subst μ.left).subst _,
      same _ (List.mem_map_of_mem (.tail _ (Rule.rhs_mem_branches branch))), factors.left]

/-- Each redex that steps below the root of a subterm lead to is an instance of a pattern. -/
def Covered (W : Estimator) (patterns : List Term) (s : Term) : Prop :=
  ∀ p u, s.get? p = some u → ∀ entry ∈ W.rules, ∀ σ, W.reduction.InnerSteps u (entry.2.lhs.subst σ) →
    ∃ pattern ∈ patterns, ∃ τ, entry.2.lhs.subst σ = pattern.subst τ

theorem Covered.get? {p : Pos} (covered : Covered W patterns s) (subterm : s.get? p = some t) : Covered W patterns t :=
  fun q u inside => covered (p ++ q) u ((get?_below subterm q).trans inside)

theorem covered_of_data (valid : W.Valid) (data : IsData W.reduction.rules t) : Covered W patterns t := by
  intro p u subterm entry mem σ steps
  have symbol := (valid.rules _ (W.mem_reduction mem)).root
  have root := (root_subst symbol σ).symm.trans steps.root_eq
  exact absurd (hasDefinedRoot_iff.2 ⟨root ▸ symbol, _, W.mem_reduction mem, root⟩) (data p u subterm).2

theorem covered_subst (valid : W.Valid) (test : covers W (.of id patterns) lhs t)
    (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (values : ∀ q x, t.get? q = some (var x) → Covered W patterns (σ x)) : Covered W patterns (t.subst σ) := by
  intro p u subterm entry mem τ steps
  obtain ⟨f, ts, inside, rfl⟩ | ⟨q, r, x, -, occurs, inside⟩ := get?_subst_cases subterm
  case inr => exact values q x occurs r u inside entry mem τ steps
  have call := List.ne_nil_of_mem (W.mem_withRoot.2 ⟨mem, W.root_eq_of_innerSteps valid (by nofun) mem steps⟩)
  have found := of_everywhere test inside
  simp only [Bool.or_eq_true, List.isEmpty_iff, call, or_false, List.any_eq_true] at found
  obtain ⟨pattern, candidate, isInstance⟩ := found.resolve_left (by nofun)
  obtain ⟨δ, capped⟩ := isInstanceOf_iff.1 isInstance
  obtain ⟨θ, -, redex⟩ := W.cap_complete valid normal steps
  exact ⟨pattern, Index.mem_of_mem_candidates candidate, _, by rw [← redex, ← capped, subst_subst]⟩

theorem Covered.put {p : Pos} {a b : Term} (covered : Covered W patterns s) (subterm : s.get? p = some a)
    (step : W.reduction.Step a b) (result : Covered W patterns b) : Covered W patterns (s.put p b) := by
  intro q u new
  obtain ⟨r, -, inside⟩ | ⟨r, above, proper, rfl, old, inside, -⟩ | ⟨-, -, old⟩ := get?_put_cases subterm new
  · exact result r u inside
  · rw [get?_put_above, old] at new
    cases new
    exact fun entry mem σ steps => covered q above old entry mem σ (steps.head (step.put_inner inside proper))
  · exact covered q u old

/-- On covered terms, the new rules take each step of the old ones. -/
theorem simulates {strategy : Strategy} (valid : W.Valid)
    (normal : W.reduction.normal = strategy.normal W.reduction.rules)
    (tests : ∀ r ∈ instances W patterns, r.valid ∧ r.branches.all fun b => covers W (.of id patterns) r.lhs b.2) :
    Simulates W.reduction.rules strategy (instances W patterns) strategy fun s s' => s' = s ∧ Covered W patterns s := by
  rintro _ s m ⟨rfl, covered⟩ ⟨mem, redex, innermost⟩
  obtain ⟨entry, numbered, same⟩ := List.mem_map.1 mem
  obtain ⟨pattern, listed, τ, equal⟩ := covered m.pos _ redex entry numbered m.σ (same ▸ .refl)
  obtain ⟨new, kept, θ, lhs, coin, rhs⟩ := exists_instance (same ▸ valid.rules _ mem) numbered listed equal
  rw [same] at lhs coin rhs
  have args : ArgsNormal W.reduction.normal (m.rule.lhs.subst m.σ) := normal ▸ Strategy.argsNormal_iff.2 innermost
  refine .inr ⟨⟨m.pos, new, θ⟩, ⟨kept, lhs ▸ redex, fun is p proper r mem σ => ?_⟩, coin,
    fun j branch => ⟨congrArg _ (rhs j branch), covered.put redex (.root mem branch args) ?_⟩⟩
  · obtain ⟨old, mem, δ, original⟩ := exists_original mem
    rw [lhs, original, subst_subst]
    exact innermost is p proper old mem _
  have width : new.width = m.rule.width := by simpa [Rule.width] using congrArg List.length coin
  obtain ⟨b, own, side⟩ := List.mem_map.1 (Rule.rhs_mem_branches (width ▸ branch))
  rw [← rhs j branch]
  refine covered_subst valid (side ▸ List.all_eq_true.1 (tests new kept).2 b own) (lhs ▸ args) fun q x occurs => ?_
  obtain ⟨p, bound⟩ := (Rule.of_valid (tests new kept).1).vars j (width ▸ branch) q x occurs
  exact (covered.get? redex).get? (p := p) (by simpa [lhs] using get?_subst bound θ)

/-- No constructor becomes defined. -/
theorem data_instances (valid : W.Valid) (data : IsData W.reduction.rules t) : IsData (instances W patterns) t := by
  refine fun p u subterm => (data p u subterm).imp_right (mt fun defined => ?_)
  obtain ⟨symbol, new, mem, root⟩ := hasDefinedRoot_iff.1 defined
  obtain ⟨r, mem, δ, original⟩ := exists_original mem
  exact hasDefinedRoot_iff.2 ⟨symbol, r, mem, by rw [← root, original, root_subst (valid.rules r mem).root]⟩

/-- Replaces the rules by their instances for the patterns. -/
def specialise (patterns : List Term) (P : StartProblem) : Except String (List Task) := do
  let W := Estimator.of P.all P.strategy P.rules
  let index := Index.of id patterns
  require (covers W index (binder "" P.start) P.start) "no pattern covers a call of the start term"
  let rules := instances W patterns
  require (rules.all fun r => r.valid && r.branches.all fun b => covers W index r.lhs b.2)
    "no pattern covers a call of a new rule"
  return [.start { P with all := numbered rules }]

/-- `specialise` is sound. -/
theorem specialise_sound {patterns P left} (valid : P.Valid) (accepted : specialise patterns P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold specialise at accepted
  read_conditions at accepted
  obtain ⟨start, tests, rfl⟩ := accepted
  rintro _ ⟨σ, data, rfl⟩
  have sound : (Estimator.of P.all P.strategy P.rules).Valid := ⟨valid.rules, fun (is : P.strategy = _) => by
    rw [is]
    exact List.Subset.refl _⟩
  have holds : StartProblem.Holds _ := rest _ (.head _)
  simp only [StartProblem.Holds, StartProblem.rules, map_numbered] at holds
  refine (simulates sound rfl fun r mem => Bool.and_eq_true_iff.1 (List.all_eq_true.1 tests r mem)).holdsFrom
    valid.rules ⟨rfl, covered_subst sound start ?_ fun _ x _ => covered_of_data sound (data x)⟩
    (holds _ ⟨σ, fun x => data_instances sound (data x), rfl⟩)
  refine Strategy.argsNormal_iff.2 fun _ => ?_
  simp only [binder, app_subst, Reduction.argsNormal_app, List.forall_mem_map, var_subst]
  exact fun x _ => normal_of_data valid.rules (data x)

end Surely.StartRules.Specialise
