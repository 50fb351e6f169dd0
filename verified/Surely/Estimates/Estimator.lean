import Surely.Estimates.NormalForms
/-!
# The steps below the roots of pairs

An `Estimator` is a rewrite relation with numbered rules, and with the indexes that the estimates need. Each index is
built on first use, so make one estimator for a whole proof step.
-/
namespace Surely

/-- A rewrite relation with indexed rules. Each branch of a rule counts as a rule. -/
structure Estimator where
  /-- The rules that take steps, with their numbers. -/
  rules : List (Nat × Rule)
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- The rules that define the normal forms. -/
  normalForms : NormalForms
  /-- The rules by their left sides. -/
  leftSides : Thunk (Index (Nat × Rule))
  /-- The right sides. -/
  rightSides : Thunk (Index Term)
  /-- The rules by their root symbols. -/
  byRoot : Thunk (Std.HashMap (Option (String × Nat)) (List (Nat × Rule)))
  /-- `leftSides` is the index of the rules. -/
  leftSides_eq : leftSides.get = .of (·.2.lhs) rules
  /-- `rightSides` is the index of all branches. -/
  rightSides_eq : rightSides.get = .of id (rules.flatMap fun entry => entry.2.branches.map (·.2))
  /-- `byRoot` groups the rules. -/
  byRoot_eq : byRoot.get = groupBy (·.2.lhs.root) rules

theorem Rule.rhs_mem_branches {r : Rule} {j : Nat} (branch : j < r.width) : r.rhs j ∈ r.branches.map (·.2) :=
  List.mem_map.2 ⟨r.branches[j], List.getElem_mem branch, by simp [Rule.rhs, List.getElem?_eq_getElem branch]⟩

namespace Estimator

/-- Indexes the rules, with normal forms that are indexed already. -/
def withNormalForms (rules : List (Nat × Rule)) (strategy : Strategy) (normalForms : NormalForms) : Estimator where
  rules
  strategy
  normalForms
  leftSides := .mk fun _ => .of (·.2.lhs) rules
  rightSides := .mk fun _ => .of id (rules.flatMap fun entry => entry.2.branches.map (·.2))
  byRoot := .mk fun _ => groupBy (·.2.lhs.root) rules
  leftSides_eq := rfl
  rightSides_eq := rfl
  byRoot_eq := rfl

/-- Indexes the rules. For innermost rewriting, `normal` defines the normal forms. -/
def of (rules : List (Nat × Rule)) (strategy : Strategy) (normal : List Rule) : Estimator :=
  withNormalForms rules strategy (.of (strategy.normal normal))

/-- Other rules, with the same normal forms. -/
def withRules (W : Estimator) (rules : List (Nat × Rule)) : Estimator := withNormalForms rules W.strategy W.normalForms

/-- The rewrite relation. -/
def reduction (W : Estimator) : Reduction := ⟨W.rules.map (·.2), W.normalForms.rules⟩

/-- The rules are well formed, and a normal form takes no step. -/
structure Valid (W : Estimator) : Prop where
  /-- Each rule is valid. -/
  rules : ∀ r ∈ W.reduction.rules, r.Valid
  /-- For innermost rewriting, the rules are among those that define the normal forms. -/
  covered : W.strategy = .innermost → W.reduction.rules ⊆ W.reduction.normal

variable {W : Estimator} {entry : Nat × Rule}

theorem mem_reduction (mem : entry ∈ W.rules) : entry.2 ∈ W.reduction.rules := List.mem_map_of_mem mem

theorem Valid.withRules (valid : W.Valid) {rules : List (Nat × Rule)} (subset : rules ⊆ W.rules) :
    (W.withRules rules).Valid :=
  ⟨fun r mem => valid.rules r (List.map_subset _ subset mem),
    fun innermost _ mem => valid.covered innermost (List.map_subset _ subset mem)⟩

/-- The rules whose left sides have the given root, in order. -/
def withRoot (W : Estimator) (root : Option (String × Nat)) : List (Nat × Rule) := W.byRoot.get.getD root []

theorem mem_withRoot {root : Option (String × Nat)} :
    entry ∈ W.withRoot root ↔ entry ∈ W.rules ∧ entry.2.lhs.root = root := by
  rw [withRoot, W.byRoot_eq, mem_getD_groupBy]

/-- A superset of the rules whose left sides have a common instance with `t`. -/
def candidates (W : Estimator) (t : Term) : List (Nat × Rule) := W.leftSides.get.candidates t

theorem mem_candidates {t : Term} {σ τ : Nat → Term} (mem : entry ∈ W.rules)
    (equal : t.subst σ = entry.2.lhs.subst τ) : entry ∈ W.candidates t := by
  rw [candidates, W.leftSides_eq]
  exact Index.mem_candidates mem equal

theorem mem_of_mem_candidates {t : Term} (mem : entry ∈ W.candidates t) : entry ∈ W.rules := by
  rw [candidates, W.leftSides_eq] at mem
  exact Index.mem_of_mem_candidates mem

end Estimator
end Surely
