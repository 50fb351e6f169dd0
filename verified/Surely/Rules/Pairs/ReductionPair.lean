import Surely.Rules.Pairs.Argument
import Surely.Rules.Pairs.Numbers
import Surely.Rules.Pairs.ReductionPair.Completion
/-!
# The argument `reduction_pair`, and the rule `pair_rule_removal`

Both compare the pairs and the rules that must be oriented, in any order whose tests are sound, and appeal to
`PairProblem.Chain.eventually_level`.
-/
namespace Surely

namespace OrderTests
variable (tests : OrderTests)

/-- The left term is at least the right one, and greater if that is asked. -/
def decreases (annotated strictly : Bool) (s t : Term) : Bool := (tests.compare annotated s t).any (· || !strictly)

/-- No pair rises, and the strict ones fall. -/
def requirePairs (P : PairProblem) (strict : Nat → Bool) : Except String Unit :=
  requireAll P.pairs fun (id, pair) => require (tests.decreases true (strict id) pair.lhs pair.rhs)
    s!"pair {id} does not decrease {if strict id then "strictly" else "weakly"}"

/-- No branch of the rules rises, and those of the strict ones fall. -/
def requireRules (rules : List (Nat × Rule)) (strict : Nat → Bool) : Except String Unit :=
  requireAll rules fun (id, r) =>
    require ((List.range r.width).all fun j => tests.decreases false (strict id) r.lhs (r.rhs j))
      s!"rule {id} does not decrease {if strict id then "strictly" else "weakly"}"

/-- The argument `reduction_pair`. -/
def check (P : PairProblem) (strict : Nat → Bool) : Except String Unit := do
  require P.valid ProofStep.invalidRule
  tests.requirePairs P strict
  tests.requireRules (P.rulesToOrient tests.regards) fun _ => false

/-- The symbol is a constant, or strictly monotone. -/
def passesOn (annotated : Bool) (symbol : String × Nat) : Bool := symbol.2 == 0 || tests.monotone annotated symbol

variable {tests} {α : Type} {A : OrderedAlgebra α tests.regards} {P : PairProblem} {strict : Nat → Bool}

theorem SoundFor.of_decreases (sound : tests.SoundFor A) {annotated strictly : Bool} {s t : Term}
    (test : tests.decreases annotated strictly s t) : A.Weak annotated s t ∧ (strictly → A.Strict annotated s t) := by
  obtain ⟨_ | _, compared, enough⟩ := (Option.any_eq_true _ _).1 test
  · exact ⟨sound.weak compared, fun asked => by simp [asked] at enough⟩
  · exact ⟨(sound.strict compared).weak, fun _ => sound.strict compared⟩

theorem SoundFor.of_pairs (sound : tests.SoundFor A) (accepted : tests.requirePairs P strict = .ok ())
    {entry : Nat × Pair} (mem : entry ∈ P.pairs) :
    A.Weak true entry.2.lhs entry.2.rhs ∧ (strict entry.1 → A.Strict true entry.2.lhs entry.2.rhs) :=
  sound.of_decreases (require_eq_ok.1 (requireAll_eq_ok.1 accepted entry mem))

theorem SoundFor.of_rules (sound : tests.SoundFor A) {rules : List (Nat × Rule)}
    (accepted : tests.requireRules rules strict = .ok ()) {entry : Nat × Rule} (mem : entry ∈ rules) {j : Nat}
    (branch : j < entry.2.width) :
    A.Weak false entry.2.lhs (entry.2.rhs j) ∧ (strict entry.1 → A.Strict false entry.2.lhs (entry.2.rhs j)) :=
  sound.of_decreases <|
    List.all_eq_true.1 (require_eq_ok.1 (requireAll_eq_ok.1 accepted entry mem)) j (List.mem_range.2 branch)

theorem SoundFor.of_passesOn (sound : tests.SoundFor A) (removes : tests.removesRules) (annotated : Bool)
    (symbol : String × Nat) (passes : tests.passesOn annotated symbol) : A.StrictlyMonotone annotated symbol := by
  obtain constant | monotone := Bool.or_eq_true_iff.1 passes
  · intro values i a b length get
    simp [List.eq_nil_of_length_eq_zero (length.trans (beq_iff_eq.1 constant))] at get
  · exact sound.monotone removes monotone

/-- The reduction pair argument is sound for each order whose tests are. -/
theorem check_sound (sound : tests.Sound) (accepted : tests.check P strict = .ok ()) : P.FinitelyOften strict := by
  obtain ⟨α, A, sound⟩ := sound
  unfold check at accepted
  read_conditions at accepted
  obtain ⟨valid, _, pairs, rules⟩ := accepted
  replace valid := P.of_valid valid
  have orients : A.Orients P.reduction (P.rulesToOrient tests.regards) P.reduction.rules :=
    ⟨fun _ mem _ branch => (sound.of_rules rules mem branch).1,
      fun _ mem gone => absurd (List.mem_map_of_mem (P.rulesToOrient_subset _ mem)) gone,
      fun removes => absurd (List.Subset.refl _) removes⟩
  intro c chain
  obtain ⟨n, level⟩ := chain.eventually_level valid orients
    fun _ mem => (sound.of_pairs pairs mem).1
  exact ⟨n, fun i late isStrict => (level i late).1 ((sound.of_pairs pairs (chain.mem i)).2 isStrict)⟩

end OrderTests

namespace Rules

/-- The rule `pair_rule_removal`. A strictly monotone symbol regards all its arguments, so there is no filter. -/
def pairRuleRemoval (tests : OrderTests) (strict keep : List Nat) (P : PairProblem) : Except String (List Goal) := do
  require tests.removesRules "this kind of order cannot remove rules"
  requireDistinctNumbers "pair" P.pairs strict
  requireNumbers "rule" P.rules keep
  let strict := Std.HashSet.ofList strict
  let keep := Std.HashSet.ofList keep
  let oriented := P.rulesToOrient fun _ _ _ => true
  requireAll P.pairs fun (id, pair) =>
    require (pair.lhs.symbolsPass tests.passesOn true && pair.rhs.symbolsPass tests.passesOn true)
      s!"a symbol of pair {id} is not strictly monotone"
  requireAll oriented fun (id, r) =>
    require (r.lhs.symbolsPass tests.passesOn false &&
        (List.range r.width).all fun j => (r.rhs j).symbolsPass tests.passesOn false)
      s!"a symbol of rule {id} is not strictly monotone"
  tests.requirePairs P strict.contains
  tests.requireRules oriented (!keep.contains ·)
  return [.pairs { P.filter (!strict.contains ·) with rules := P.rules.filter (keep.contains ·.1) }]

/-- `pair_rule_removal` is sound for each order whose tests are. -/
theorem pairRuleRemoval_sound {tests : OrderTests} {strict keep : List Nat} {P : PairProblem} {left : List Goal}
    (sound : tests.Sound) (valid : P.Valid) (accepted : pairRuleRemoval tests strict keep P = .ok left)
    (rest : ∀ g ∈ left, g.Holds) : P.Holds := by
  obtain ⟨α, A, sound⟩ := sound
  unfold pairRuleRemoval at accepted
  read_conditions at accepted
  obtain ⟨removes, _, -, _, -, pair_symbols, rule_symbols, _, pairs, _, rules, rfl⟩ := accepted
  simp only [Bool.and_eq_true, List.all_eq_true, List.mem_range] at pair_symbols rule_symbols
  obtain ⟨M⟩ := sound.merge removes
  have orients : (M.complete tests.passesOn).Orients P.reduction (P.rulesToOrient fun _ _ _ => true)
      ((P.rules.filter ((Std.HashSet.ofList keep).contains ·.1)).map (·.2)) := by
    refine ⟨fun entry mem j branch => ?_, fun entry mem gone j branch => ?_,
      fun _ => M.complete_strictly (sound.of_passesOn removes)⟩
    · exact M.weak_complete (rule_symbols _ mem).1 ((rule_symbols _ mem).2 j branch) (sound.of_rules rules mem branch).1
    · refine M.strict_complete (rule_symbols _ mem).1 ((rule_symbols _ mem).2 j branch)
        ((sound.of_rules rules mem branch).2 ?_)
      rw [Bool.not_eq_true', ← Bool.not_eq_true]
      exact fun kept => gone (List.mem_map_of_mem (List.mem_filter.2 ⟨P.rulesToOrient_subset _ mem, kept⟩))
  intro c chain
  obtain ⟨n, level⟩ := chain.eventually_level valid orients
    fun _ mem => M.weak_complete (pair_symbols _ mem).1 (pair_symbols _ mem).2 (sound.of_pairs pairs mem).1
  have tail := chain.filter (keep := (!(Std.HashSet.ofList strict).contains ·)) (n := n) fun i late => by
    have mem := chain.mem i
    rw [Bool.not_eq_true', ← Bool.not_eq_true]
    exact fun isStrict => (level i late).1 <|
      M.strict_complete (pair_symbols _ mem).1 (pair_symbols _ mem).2 ((sound.of_pairs pairs mem).2 isStrict)
  exact rest _ (.head _) _ (tail.with_rules List.filter_sublist.subset fun i => (level _ (Nat.le_add_right n i)).2)

end Rules
end Surely
