import Std.Data.HashSet
import Surely.Certificate.Require
import Surely.Witnesses.Constructors
import Surely.Witnesses.Declarations
import Surely.Witnesses.Stops
/-!
# The setting of a witness

What all trees of a witness share: the system, the powers, the families and the patterns, in tables for quick access.
`Setting.Valid` is what the proofs need to know about them, and `Setting.check` tests it.
-/
namespace Surely.Witness
open Term

/-- Runs a check, and says where it failed. -/
@[macro_inline] def inPlace {α : Type} (place : String) (check : Except String α) : Except String α :=
  match check with
  | .ok a => .ok a
  | .error why => .error s!"{place}: {why}"

@[simp] theorem inPlace_eq_ok {α : Type} {place : String} {check : Except String α} {a : α} :
    inPlace place check = .ok a ↔ check = .ok a := by
  cases check <;> simp [inPlace]

/-- Adds the symbols of a term to a set. -/
def addSymbols (symbols : Std.HashSet Symbol) : Term → Std.HashSet Symbol
  | var _ => symbols
  | app f ts => ts.foldl (fun symbols t => addSymbols symbols t) (symbols.insert (f, ts.length))

/-- The left side of a rule, then each right side. -/
def sides (r : Rule) : List Term := r.lhs :: r.branches.map (·.2)

theorem rhs_mem_sides (r : Rule) (j : Nat) : r.rhs j ∈ sides r := by
  rw [Rule.rhs, List.getD_eq_getElem?_getD]
  cases found : r.branches[j]? with
  | none => exact .head _
  | some branch => exact .tail _ (List.mem_map_of_mem (List.mem_of_getElem? found))

/-- The number of extra variables of a rule. They are numbered after those of its left side. -/
def extraVariables (r : Rule) : Nat := r.branches.foldl (max · ·.2.varBound) 0 - r.lhs.varBound

/-- No bound of the claim has a negative number. -/
def Claim.isNonneg (claim : Claim) : Bool := claim.bound.isNonneg && claim.results.all (·.bound.isNonneg)

/-- What the trees of a witness share. -/
structure Setting where
  /-- The system. -/
  rules : Array Rule
  /-- Which redexes may be rewritten. -/
  strategy : Strategy
  /-- The rules, by the roots of their left sides. -/
  byRoot : RulesByRoot
  /-- The symbols of the system. -/
  signature : Std.HashSet Symbol
  /-- The powers and the families. -/
  powers : Powers
  /-- The patterns. -/
  patterns : Array Pattern

namespace Setting

/-- The setting of a witness for a system. -/
def of (w : Witness) (R : List Rule) (strategy : Strategy) : Setting where
  rules := R.toArray
  strategy
  byRoot := .of R
  signature := R.foldl (fun symbols r => (sides r).foldl addSymbols symbols) ∅
  powers := .of w.contexts w.families
  patterns := w.patterns.toArray

variable (S : Setting)

/-- What the proofs assume about a setting. -/
structure Valid : Prop where
  /-- The table holds the rules. -/
  byRoot : S.byRoot = .of S.rules.toList
  /-- The probabilities of each rule form a distribution. -/
  stochastic : ∀ r ∈ S.rules.toList, r.Stochastic
  /-- No left side is a variable. -/
  proper : ∀ r ∈ S.rules.toList, r.lhs.root ≠ none
  /-- No power and no member occurs in a rule. -/
  absent : ∀ r ∈ S.rules.toList, ∀ side ∈ sides r, S.powers.absent side
  /-- The contexts and the families are well formed. -/
  powers : S.powers.Valid
  /-- The terms of the families are normal forms. -/
  families : ∀ n, ∀ i < S.powers.families.all.size, Normal S.rules.toList (S.powers.families.termAt n i)
  /-- No bound is negative. -/
  nonneg : ∀ pattern ∈ S.patterns.toList, pattern.isNonneg

/-- Each symbol is one of the system, a power or a member of one of the counters, or another constant. -/
def knowsSymbols (counters : Nat) (t : Term) : Bool :=
  everywhere (fun u =>
    match S.powers.view u, S.powers.families.member? u with
    | some (power, _), _ => power.counter < counters
    | none, some member => member.counter < counters
    | none, none => u.root.all fun f => f.2 == 0 || S.signature.contains f) t

/-- Checks a rule of the system. -/
def checkRule (r : Rule) : Except String Unit := do
  require r.Stochastic "the probabilities of a rule are no distribution"
  require (r.lhs.root != none) "a left side is a variable"
  require ((sides r).all S.powers.absent) "a power or a member of a family is a symbol of the system"
  require (S.strategy == .full || extraVariables r == 0) "a rule has an extra variable, under innermost rewriting"

/-- Checks the declaration of a context. -/
def checkContext (context : Context) : Except String Unit := do
  require (S.powers.absent context.term) "a context has a power or a member of a family"
  require (context.term.vars.length == 1) "a context needs exactly one variable"
  require context.term.root.isSome "a context is a variable"
  require (S.knowsSymbols 0 context.term) "a context has an unknown symbol"

/-- Checks the declaration of a family. -/
def checkFamily (family : Family) : Except String Unit := do
  require (S.powers.absent family.first && family.first.vars.isEmpty)
    "the first term of a family has a variable, a power or a member"
  require (S.powers.isGround family.next) "the next term of a family has a variable or a power"
  require (S.byRoot.isData family.first && S.byRoot.isData family.next) "a family has a defined symbol"
  require (S.knowsSymbols 0 family.first && S.knowsSymbols 1 family.next) "a family has an unknown symbol"

/-- Checks a term and its bound, in a pattern with `k` counters. -/
def checkForm (k : Nat) (term : Term) (bound : Bound) : Except String Unit := do
  require (bound.length ≤ maxSummands) s!"a bound has more than {maxSummands} summands"
  require (bound.all fun s => s.bases.length == k && s.bases.all fun b => 0 < b && b ≤ 1)
    "a summand needs one base in (0, 1] for each counter"
  require (S.knowsSymbols k term) "a pattern has an unknown symbol"

/-- Checks the term, the bound and the results of a pattern. -/
def checkClaim (pattern : Pattern) : Except String Unit := do
  require pattern.isNonneg "a bound has a negative number"
  require (pattern.counters ≤ maxCounters) s!"a pattern has more than {maxCounters} counters"
  S.checkForm pattern.counters pattern.term pattern.bound
  let own := pattern.term.vars
  requireAll pattern.results fun result => do
    S.checkForm pattern.counters result.term result.bound
    require (result.term.vars.all own.contains) "a result has a variable that its pattern lacks"

/-- Checks all but the trees of a witness. -/
def check (contexts : List Context) : Except String Unit := do
  requireAll S.rules.toList S.checkRule
  requireAll contexts S.checkContext
  requireAll S.powers.families.all.toList S.checkFamily
  requireAll S.patterns.toList S.checkClaim
  require (S.powers.table.size == (contexts.map (·.powers.length)).sum) "a power is declared twice"
  require (S.powers.families.table.size == (S.powers.families.all.map (·.members.length)).sum)
    "a member of a family is declared twice"

theorem valid_of_check {w : Witness} {R : List Rule} {strategy : Strategy}
    (accepted : (of w R strategy).check w.contexts = .ok ()) : (of w R strategy).Valid := by
  unfold check checkRule checkContext checkFamily checkClaim at accepted
  read_conditions at accepted
  obtain ⟨rules, contexts, families, patterns, -⟩ := accepted
  simp only [Bool.and_eq_true, List.isEmpty_iff] at families
  have proper r mem := bne_iff_ne.1 (rules r mem).2.1
  have powers : (of w R strategy).powers.Valid := {
    contexts := fun f power found => by
      obtain ⟨context, mem, same⟩ := Powers.exists_declaration found
      obtain ⟨absent, once, -⟩ := contexts context mem
      exact same ▸ ⟨absent, List.length_eq_one_iff.1 (beq_iff_eq.1 once)⟩
    members := fun _ _ => Families.family_lt
    first := fun family mem => (families family mem).1
    next := fun family mem => (families family mem).2.1 }
  exact {
    byRoot := rfl
    stochastic := fun r mem => of_decide_eq_true (rules r mem).1
    proper
    absent := fun r mem => List.all_eq_true.1 (rules r mem).2.2.1
    powers
    families := Families.normal_termAt proper powers.members fun family mem => (families family mem).2.2.1
    nonneg := fun pattern mem => (patterns pattern mem).1 }

/-! ## Values -/

/-- The substitution gives each variable a value: a normal form, under innermost rewriting. -/
def Admits (θ : Nat → Term) : Prop := ∀ x, IsValue S.rules.toList S.strategy (θ x)

/-- Each instance of the term is a value. -/
def isValue (t : Term) : Bool := S.strategy == .full || S.powers.isSurelyNormal S.byRoot t

variable {S} in
theorem isValue_inst (valid : S.Valid) {θ : Nat → Term} (values : S.Admits θ) (ν : Nat → Nat) {t : Term}
    (tested : S.isValue t) : IsValue S.rules.toList S.strategy (S.powers.inst ν θ t) := by
  unfold Admits at values
  unfold isValue at tested
  generalize S.strategy = strategy at *
  cases strategy
  · exact isValue_full _
  · exact Powers.normal_inst valid.powers valid.proper values valid.families
      (by simpa [valid.byRoot, Strategy.normal] using tested)

/-! ## Counters -/

/-- The standard form of a term, with `sums j` for each counter `j`. -/
def standardForm (t : Term) (sums : Nat → CounterSum := .counter) : Except String Term := do
  require (S.powers.mayUnroll sums t && S.powers.families.mayUnfold sums t) "a term is too large"
  let standard ← requireSome (S.powers.standardForm sums t)
    "a context has no power for a counter, or a member of a family cannot be unfolded"
  require (isWithinLimits standard) "a term is too large"
  return standard

variable {S} in
theorem inst_standardForm (valid : S.Valid) {t s : Term} {sums : Nat → CounterSum}
    (accepted : S.standardForm t sums = .ok s) (ν : Nat → Nat) (θ : Nat → Term) :
    S.powers.inst ν θ s = S.powers.inst (fun j => (sums j).eval ν) θ t := by
  unfold standardForm at accepted
  read_conditions at accepted
  obtain ⟨-, _, standard, -, rfl⟩ := accepted
  exact Powers.inst_standardForm valid.powers standard

end Setting
end Surely.Witness
