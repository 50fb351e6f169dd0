import Surely.Goals.Pairs
import Surely.Goals.Validity
import Surely.Terms.Shape
/-!
# Well-formed classical problems

Each problem that the rules produce is well formed. Goals have no invariants, so a step tests this where it needs it.
-/
namespace Surely

/-- Neither side is a variable, and the right side has only variables of the left side. -/
structure Pair.Valid (pair : Pair) : Prop where
  /-- The left side is no variable. -/
  lhs : pair.lhs.root ≠ none
  /-- The right side is no variable. -/
  rhs : pair.rhs.root ≠ none
  /-- There is no extra variable. -/
  vars : ∀ q x, pair.rhs.get? q = some (.var x) → ∃ p, pair.lhs.get? p = some (.var x)

/-- Tests `Pair.Valid`. -/
def Pair.valid (pair : Pair) : Bool := pair.rhs.root.isSome && Rule.valid ⟨pair.lhs, [(1, pair.rhs)]⟩

theorem Pair.of_valid {pair : Pair} (test : pair.valid) : pair.Valid := by
  rw [valid, Bool.and_eq_true] at test
  have rule := Rule.of_valid test.2
  exact ⟨rule.root, Option.isSome_iff_ne_none.1 test.1, rule.vars 0 Nat.one_pos⟩

/-- A variable of the right side stands for a proper subterm of the left side's instance. -/
theorem Pair.Valid.value {pair : Pair} (valid : pair.Valid) {q : Pos} {x : Nat}
    (get : pair.rhs.get? q = some (.var x)) (σ : Nat → Term) :
    ∃ p, p ≠ [] ∧ (pair.lhs.subst σ).get? p = some (σ x) := by
  obtain ⟨p, left⟩ := valid.vars q x get
  refine ⟨p, fun root => valid.lhs ?_, by simpa [Term.subst] using Term.get?_subst left σ⟩
  simp_all [Term.root]

/-- In an innermost chain, the variables of a right side hold normal forms. -/
theorem Pair.Valid.normal {pair : Pair} (valid : pair.Valid) {Q : List Rule} {σ : Nat → Term} {q : Pos} {x : Nat}
    (normal : ArgsNormal Q (pair.lhs.subst σ)) (get : pair.rhs.get? q = some (.var x)) : Normal Q (σ x) :=
  have ⟨_, below, value⟩ := valid.value get σ
  normal.get? below value

namespace PairProblem

/-- The pairs and rules are well formed, and a normal form takes no step. -/
structure Valid (P : PairProblem) : Prop where
  /-- Each pair is valid. -/
  pairs : ∀ entry ∈ P.pairs, entry.2.Valid
  /-- Each rule is valid. -/
  rules : ∀ r ∈ P.reduction.rules, r.Valid
  /-- For innermost rewriting, the rules are among those that define the normal forms. -/
  covered : P.strategy = .innermost → P.reduction.rules ⊆ P.reduction.normal

/-- Whether two lists of branches are equal. -/
private def sameBranches : List (Rat × Term) → List (Rat × Term) → Bool
  | [], [] => true
  | a :: as, b :: bs => a.1 == b.1 && a.2.same b.2 && sameBranches as bs
  | _, _ => false

private theorem eq_of_sameBranches {as bs : List (Rat × Term)} (same : sameBranches as bs) : as = bs := by
  fun_induction sameBranches as bs with
  | case1 => rfl
  | case2 a as b bs ih =>
    simp only [Bool.and_eq_true, beq_iff_eq] at same
    rw [ih same.2, Prod.ext same.1.1 (Term.eq_of_same same.1.2)]
  | case3 => contradiction

/-- Whether the numbered rules occur in the second list, in their order. -/
private def occurIn : List (Nat × Rule) → List Rule → Bool
  | [], _ => true
  | _ :: _, [] => false
  | entry :: rest, r :: all =>
    if entry.2.lhs.same r.lhs && sameBranches entry.2.branches r.branches then occurIn rest all
    else occurIn (entry :: rest) all

private theorem subset_of_occurIn {some : List (Nat × Rule)} {all : List Rule} (test : occurIn some all) :
    some.map (·.2) ⊆ all := by
  fun_induction occurIn some all with
  | case1 => simp
  | case2 => contradiction
  | case3 entry rest r all same ih =>
    rw [Bool.and_eq_true] at same
    have equal : entry.2 = r := by
      show Rule.mk entry.2.lhs entry.2.branches = r
      rw [Term.eq_of_same same.1, eq_of_sameBranches same.2]
    exact equal ▸ List.cons_subset_cons _ (ih test)
  | case4 entry rest r all _ ih => exact List.subset_cons_of_subset _ (ih test)

/-- Tests `Valid.covered`. -/
def covered (P : PairProblem) : Bool := P.strategy == .full || occurIn P.rules P.normal

/-- Tests `PairProblem.Valid`. -/
def valid (P : PairProblem) : Bool := P.pairs.all (·.2.valid) && P.rules.all (·.2.valid) && P.covered

variable {P : PairProblem} {c : Nat → PairUse}

theorem of_covered (test : P.covered) (innermost : P.strategy = .innermost) :
    P.reduction.rules ⊆ P.reduction.normal := by
  rw [normal_of_innermost innermost]
  exact subset_of_occurIn (by simpa [covered, innermost] using test)

theorem of_valid (test : P.valid) : P.Valid := by
  simp only [valid, Bool.and_eq_true, List.all_eq_true] at test
  exact ⟨fun entry mem => Pair.of_valid (test.1.1 entry mem),
    List.forall_mem_map.2 fun entry mem => Rule.of_valid (test.1.2 entry mem), of_covered test.2⟩

theorem Valid.filter (valid : P.Valid) (keep : Nat → Bool) : (P.filter keep).Valid :=
  ⟨fun entry mem => valid.pairs entry (List.mem_filter.1 mem).1, valid.rules, valid.covered⟩

/-- Whether the terms that a chain binds to variables terminate: they are normal, or the chain is minimal. -/
def hasTerminatingArguments (P : PairProblem) : Bool := P.minimal || P.strategy == .innermost

/-- In a minimal or innermost chain, the arguments of each left side but the first terminate. -/
theorem Chain.argsTerminate (chain : P.Chain c) (test : P.hasTerminatingArguments)
    (covered : ¬ P.minimal → P.strategy = .innermost → P.reduction.rules ⊆ P.reduction.normal) (i : Nat) :
    P.reduction.ArgsTerminate (c (i + 1)).lhs := by
  by_cases minimal : P.minimal
  · exact (chain.minimal minimal i).steps (chain.steps i)
  · have innermost : P.strategy = .innermost := by simpa [hasTerminatingArguments, minimal] using test
    exact Reduction.argsTerminate_of_normal (covered minimal innermost) (chain.normal _)

end PairProblem
end Surely
