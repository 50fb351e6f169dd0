import Surely.Witnesses.Claims
/-!
# Moves

The scheduler keeps the real term an instance of the current term of its branch. Each move has a check, and a theorem
that says what the move does to the instances. None of them speaks of the probability of a branch.
-/
namespace Surely.Witness.Setting
open Term
variable (S : Setting)

/-! ## The checks -/

/-- The root of the term is no power or member, and the arguments of each instance are values. -/
def hasValueArguments (t : Term) : Bool := t.root.isSome && S.powers.Plain t && t.args.all S.isValue

/-- Checks a step at `position`, in a term with `k` counters. Gives the rule and the values of its variables. -/
def checkStep (k : Nat) (t : Term) (position : Pos) (rule : Nat) (bindings : List (Nat × Term)) :
    Except String (Rule × (Nat → Term)) := do
  let redex ← requireSome (t.get? position) s!"the position {position} does not exist"
  let r ← requireSome S.rules[rule]? s!"there is no rule {rule}"
  let σ ← requireSome (r.lhs.match? redex) s!"rule {rule} does not match"
  require (S.hasValueArguments redex) "an argument of the redex is not surely normal"
  let own := r.lhs.varBound
  require ((bindings.map (·.1)).mergeSort == List.range' own (extraVariables r))
    s!"the bindings are not those of the extra variables of rule {rule}"
  require (bindings.all (S.knowsSymbols k ·.2)) "a binding has an unknown symbol"
  return (r, fun x => if x < own then σ x else (bindings.lookup x).getD (var x))

/-- Checks that `u` is an instance of a term in standard form, with values for its variables. Gives those values. -/
def checkInstance (general u : Term) : Except String (Nat → Term) := do
  let σ ← requireSome (general.match? (← S.standardForm u)) "the term is no instance of the pattern"
  let own := general.vars
  require (own.all fun x => S.isValue (σ x)) "what a variable of the pattern matches is not surely normal"
  return fun x => if x ∈ own then σ x else var x

/-- Checks that `u` is an instance of a pattern, in a term with `k` counters. Gives the claim about the instance. -/
def checkCall (k : Nat) (u : Term) (index : Nat) (counters : List CounterSum) : Except String Claim := do
  let pattern ← requireSome S.patterns[index]? s!"there is no pattern {index}"
  require (counters.length == pattern.counters) s!"pattern {index} has {pattern.counters} counters"
  require (counters.all (·.counters.all (· < k))) "there is no such counter"
  let general ← S.claimAt pattern.toClaim (fun j => counters.getD j (.counter j)) k
  return general.subst (← S.checkInstance general.term u)

/-- Puts a fresh variable at the position. No variable below `reserved` is fresh. -/
def forget (reserved : Nat) (t : Term) (position : Pos) : Term := t.put position (var (max t.varBound reserved))

/-- Checks that two terms have the same standard form. -/
def checkRegroup (t regrouped : Term) : Except String Unit := do
  let before ← S.standardForm t
  let after ← S.standardForm regrouped
  require (before = after) "the two terms have different standard forms"

/-! ## What they say of instances -/

variable {S} {ν : Nat → Nat} {θ : Nat → Term} {t u : Term} {position : Pos} {k : Nat}

theorem argsNormal_inst (valid : S.Valid) (values : S.Admits θ) (tested : S.hasValueArguments t) :
    S.strategy = .innermost → ArgsNormal S.rules.toList (S.powers.inst ν θ t) := by
  simp only [hasValueArguments, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] at tested
  obtain ⟨⟨symbol, plain⟩, arguments⟩ := tested
  cases t with
  | var => contradiction
  | app f ts =>
    rw [← Strategy.argsNormal_iff, Powers.inst_app plain]
    exact argsNormal_app (List.forall_mem_map.2 fun t mem => isValue_inst valid values ν (arguments t mem))

/-- An accepted step can be taken in each instance, and leads to the instances of its branches. -/
theorem checkStep_sound (valid : S.Valid) {rule : Nat} {bindings : List (Nat × Term)} {r : Rule} {σ : Nat → Term}
    (accepted : S.checkStep k t position rule bindings = .ok (r, σ)) (ν : Nat → Nat) (values : S.Admits θ) :
    ∃ p τ, Step.Legal ⟨p, r, τ⟩ S.rules.toList S.strategy (S.powers.inst ν θ t) ∧
      ∀ j, r.result τ (S.powers.inst ν θ t) p j = S.powers.inst ν θ (r.result σ t position j) := by
  unfold checkStep at accepted
  read_conditions at accepted
  obtain ⟨redex, sub, r', found, τ, matched, arguments, -, -, result⟩ := accepted
  obtain ⟨rfl, extended⟩ := Prod.mk.inj result
  have mem : r' ∈ S.rules.toList := Array.mem_toList_iff.2 (Array.mem_of_getElem? found)
  have isRedex : r'.lhs.subst σ = redex :=
    extended ▸ (AgreeBelow.subst_eq fun x own => if_pos own).trans (subst_of_match? matched)
  let m : Step := ⟨[], r', fun x => S.powers.inst ν θ (σ x)⟩
  have side {s : Term} (isSide : s ∈ sides r') : S.powers.inst ν θ (s.subst σ) = s.subst m.σ :=
    Powers.inst_subst_of_absent (valid.absent r' mem s isSide) σ
  have lhs : S.powers.inst ν θ redex = r'.lhs.subst m.σ := isRedex ▸ side (.head _)
  have legal : m.Legal S.rules.toList S.strategy (S.powers.inst ν θ redex) :=
    ⟨mem, (get?_nil _).trans (congrArg some lhs), lhs ▸ argsNormal_inst valid values arguments⟩
  obtain ⟨C, context, inside⟩ := Powers.exists_context valid.powers ν θ sub
  have inside := inside θ fun _ _ => rfl
  obtain ⟨p, legal, results⟩ := context.legal legal
  rw [← inside, put_get? sub] at legal results
  refine ⟨p, m.σ, legal, fun j => (results j).trans ?_⟩
  simp only [m, Rule.result, put_nil, inside, side (rhs_mem_sides r' j)]

theorem checkInstance_sound (valid : S.Valid) {general : Term} {σ : Nat → Term}
    (accepted : S.checkInstance general u = .ok σ) (ν : Nat → Nat) (values : S.Admits θ) :
    S.Admits (fun x => S.powers.inst ν θ (σ x)) ∧ S.powers.inst ν θ (general.subst σ) = S.powers.inst ν θ u := by
  unfold checkInstance at accepted
  read_conditions at accepted
  obtain ⟨special, standard, τ, matched, tested, rfl⟩ := accepted
  refine ⟨fun x => ?_, ?_⟩
  · by_cases occurs : x ∈ general.vars
    · simpa only [if_pos occurs] using isValue_inst valid values ν (List.all_eq_true.1 tested x occurs)
    · simpa only [if_neg occurs, Powers.inst_var] using values x
  · rw [(subst_eq_subst_iff.2 fun x occurs => if_pos occurs).trans (subst_of_match? matched)]
    simp [inst_standardForm valid standard]

/-- What an accepted call runs is an instance of a pattern, and the claim that it gives is about that instance. -/
theorem checkCall_sound (valid : S.Valid) {index : Nat} {counters : List CounterSum} {claim : Claim}
    (accepted : S.checkCall k u index counters = .ok claim) (ν : Nat → Nat) (values : S.Admits θ) :
    S.Foresees (claim.inst S.powers ν θ) ∧ (claim.inst S.powers ν θ).term = S.powers.inst ν θ u := by
  unfold checkCall at accepted
  read_conditions at accepted
  obtain ⟨pattern, found, -, -, general, atCounters, σ, matched, rfl⟩ := accepted
  obtain ⟨admitted, same⟩ := checkInstance_sound valid matched ν values
  have mem : pattern ∈ S.patterns.toList := Array.mem_toList_iff.2 (Array.mem_of_getElem? found)
  exact ⟨⟨pattern, mem, _, _, admitted, ((Claim.inst_subst σ).trans (inst_claimAt valid atCounters ν _)).symm⟩, same⟩

/-- A position is a context of the instance. With any value in its hole, that is an instance of the term with a fresh
variable there, in which the reserved variables keep their values. -/
theorem exists_context_forget (valid : S.Valid) (sub : t.get? position = some u) (reserved : Nat) (ν : Nat → Nat)
    (values : S.Admits θ) :
    ∃ C, IsContext C ∧ (∀ w, S.powers.inst ν θ (t.put position w) = C (S.powers.inst ν θ w)) ∧
      ∀ w, IsValue S.rules.toList S.strategy w →
        ∃ θ', S.Admits θ' ∧ AgreeBelow reserved θ' θ ∧ S.powers.inst ν θ' (forget reserved t position) = C w := by
  obtain ⟨C, context, inside⟩ := Powers.exists_context valid.powers ν θ sub
  refine ⟨C, context, inside θ fun _ _ => rfl, fun w value => ?_⟩
  have kept : AgreeBelow (max t.varBound reserved) (update θ (max t.varBound reserved) w) θ :=
    fun x lt => if_neg (Nat.ne_of_lt lt)
  refine ⟨update θ (max t.varBound reserved) w, fun x => ?_, fun x lt => kept x (by omega), ?_⟩
  · unfold update
    split
    · exact value
    · exact values x
  · rw [forget, inside _ fun x mem => kept x (by have := lt_varBound mem; omega), Powers.inst_var, update, if_pos rfl]

theorem checkRegroup_sound (valid : S.Valid) {regrouped : Term} (accepted : S.checkRegroup t regrouped = .ok ())
    (ν : Nat → Nat) (θ : Nat → Term) : S.powers.inst ν θ t = S.powers.inst ν θ regrouped := by
  unfold checkRegroup at accepted
  read_conditions at accepted
  obtain ⟨before, ofOld, after, ofNew, equal⟩ := accepted
  obtain rfl := of_decide_eq_true equal
  simpa only [CounterSum.eval_counter] using
    (inst_standardForm valid ofOld ν θ).symm.trans (inst_standardForm valid ofNew ν θ)

end Surely.Witness.Setting
