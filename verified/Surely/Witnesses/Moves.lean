import Surely.Witnesses.Returns
import Surely.Witnesses.Setting
/-!
# Moves

`Setting.Bounded ν mayCall t q` says that each instance of `t` has a procedure that returns with probability at most
`q`, if the patterns' claims are true. Each move has a check, and a theorem that derives `Bounded` for the term before
the move from `Bounded` for the terms after it.
-/
namespace Surely.Witness.Setting
open Term
variable (S : Setting)

/-- What the patterns claim: if returning costs `c`, an instance has an expected cost of at most its bound times `c`. -/
inductive claims : Claims
  /-- The claim about the instance with the counters `ν` and the values `θ`. -/
  | intro {pattern : Pattern} {θ : Nat → Term} {c : Rat} (ν : Nat → Nat) : pattern ∈ S.patterns.toList → S.Admits θ →
    0 ≤ c → claims (S.powers.inst ν θ pattern.term) (fun _ => c) (pattern.bound.eval ν * c)

/-- Each instance of `t` with the counters `ν` returns with probability at most `q`, if the claims are true. -/
def Bounded (ν : Nat → Nat) (mayCall : Bool) (t : Term) (q : Rat) : Prop :=
  ∀ θ, S.Admits θ → ∀ c, 0 ≤ c →
    Returns S.rules.toList S.strategy S.claims (fun _ => c) mayCall (S.powers.inst ν θ t) (q * c)

/-! ## The checks -/

/-- The root of the term is no power, and the arguments of each instance are values. -/
def hasValueArguments (t : Term) : Bool := t.root.isSome && (S.powers.view t).isNone && t.args.all S.isValue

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

/-- Checks that `u` is an instance of a pattern, in a term with `k` counters. Gives the bound of the instance. -/
def checkCall (k : Nat) (u : Term) (index : Nat) (counters : List CounterSum) : Except String Bound := do
  let pattern ← requireSome S.patterns[index]? s!"there is no pattern {index}"
  require (counters.length == pattern.counters) s!"pattern {index} has {pattern.counters} counters"
  require (counters.all (·.counters.all (· < k))) "there is no such counter"
  let sums j := counters.getD j (.counter j)
  let general ← S.standardForm pattern.term sums
  let special ← S.standardForm u
  let σ ← requireSome (general.match? special) s!"the term is no instance of pattern {index}"
  require (general.vars.all fun x => S.isValue (σ x)) "what a variable of the pattern matches is not surely normal"
  pattern.boundAt sums k

/-- Puts a fresh variable at the position. -/
def forget (t : Term) (position : Pos) : Term := t.put position (var t.varBound)

/-- Checks that two terms have the same standard form. -/
def checkRegroup (t regrouped : Term) : Except String Unit := do
  let before ← S.standardForm t
  let after ← S.standardForm regrouped
  require (before = after) "the two terms have different standard forms"

/-! ## Their soundness -/

variable {S} {ν : Nat → Nat} {θ : Nat → Term} {mayCall : Bool} {t u : Term} {position : Pos} {k : Nat} {q : Rat}

theorem bounded_end : S.Bounded ν mayCall t 1 := fun _ _ c nonneg => by
  rw [Rat.one_mul]
  exact .done (cost := fun _ => c) nonneg

theorem argsNormal_inst (valid : S.Valid) (values : S.Admits θ) (tested : S.hasValueArguments t) :
    S.strategy = .innermost → ArgsNormal S.rules.toList (S.powers.inst ν θ t) := by
  simp only [hasValueArguments, Bool.and_eq_true, Option.isNone_iff_eq_none, List.all_eq_true] at tested
  obtain ⟨⟨symbol, plain⟩, arguments⟩ := tested
  cases t with
  | var => contradiction
  | app f ts =>
    rw [← Strategy.argsNormal_iff, Powers.inst_app plain]
    exact argsNormal_app (List.forall_mem_map.2 fun t mem => isValue_inst valid values ν (arguments t mem))

theorem bounded_rewrite (valid : S.Valid) {rule : Nat} {bindings : List (Nat × Term)} {r : Rule} {σ : Nat → Term}
    {bounds : Nat → Rat} (accepted : S.checkStep k t position rule bindings = .ok (r, σ))
    (next : ∀ j < r.width, S.Bounded ν true (r.result σ t position j) (bounds j)) :
    S.Bounded ν mayCall t (r.exp bounds) := fun θ values c nonneg => by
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
  have scaled : r'.exp bounds * c = r'.exp fun j => bounds j * c := by
    simp only [Rule.exp, ← Rat.mul_assoc]
    simp only [Rat.mul_comm _ c, sum_mul]
  rw [← put_get? sub, inside, scaled]
  refine Returns.step_inside context legal fun j lt => ?_
  simpa only [m, Rule.result, put_nil, inside, side (rhs_mem_sides r' j)] using next j lt θ values c nonneg

/-- Whatever stands at the position, evaluate it. The result is a value for the fresh variable. -/
private theorem resume (valid : S.Valid) (sub : t.get? position = some u)
    (next : S.Bounded ν mayCall (forget t position) q) (values : S.Admits θ) {c : Rat} (nonneg : 0 ≤ c) :
    ∃ C, IsContext C ∧ S.powers.inst ν θ t = C (S.powers.inst ν θ u) ∧
      ∀ w, Returns S.rules.toList S.strategy S.claims (fun _ => c) mayCall (C w) (q * c) := by
  obtain ⟨C, context, inside⟩ := Powers.exists_context valid.powers ν θ sub
  refine ⟨C, context, by rw [← inside θ (fun _ _ => rfl), put_get? sub], fun _ => ?_⟩
  refine .evaluate context ((next θ values c nonneg).nonneg valid.stochastic) fun w value => ?_
  have updated : S.Admits (update θ t.varBound w) := fun x => by
    unfold update
    split
    · exact value
    · exact values x
  have agree : ∀ x ∈ t.vars, update θ t.varBound w x = θ x := fun x mem => if_neg (Nat.ne_of_lt (lt_varBound mem))
  have returns := next _ updated c nonneg
  rwa [forget, inside _ agree, Powers.inst_var, update, if_pos rfl] at returns

theorem bounded_evaluate (valid : S.Valid) (sub : t.get? position = some u)
    (next : S.Bounded ν mayCall (forget t position) q) : S.Bounded ν mayCall t q := fun θ values c nonneg => by
  obtain ⟨C, -, whole, returns⟩ := resume valid sub next values nonneg
  exact whole ▸ returns _

/-- What an accepted call runs is an instance of a pattern. -/
theorem claims_of_checkCall (valid : S.Valid) {index : Nat} {counters : List CounterSum} {bound : Bound}
    (accepted : S.checkCall k u index counters = .ok bound) (values : S.Admits θ) {c : Rat} (nonneg : 0 ≤ c) :
    0 ≤ bound.eval ν ∧ S.claims (S.powers.inst ν θ u) (fun _ => c) (bound.eval ν * c) := by
  unfold checkCall at accepted
  read_conditions at accepted
  obtain ⟨pattern, found, -, -, general, ofPattern, special, ofTerm, σ, matched, tested, raised⟩ := accepted
  have mem : pattern ∈ S.patterns.toList := Array.mem_toList_iff.2 (Array.mem_of_getElem? found)
  let θ' x := if x ∈ general.vars then S.powers.inst ν θ (σ x) else θ x
  have admitted : S.Admits θ' := fun x => by
    simp only [θ']
    split
    · next occurs => exact isValue_inst valid values ν (List.all_eq_true.1 tested x occurs)
    · exact values x
  have same : S.powers.inst ν θ u = S.powers.inst ν θ' general := calc
    _ = S.powers.inst ν θ special := by simp [inst_standardForm valid ofTerm]
    _ = S.powers.inst ν (fun x => S.powers.inst ν θ (σ x)) general := by
      rw [← subst_of_match? matched, Powers.inst_subst]
    _ = _ := Powers.inst_congr fun x occurs => (if_pos occurs).symm
  rw [same, inst_standardForm valid ofPattern, Pattern.eval_boundAt raised]
  exact ⟨Bound.eval_nonneg _ (valid.nonneg pattern mem), .intro _ mem admitted nonneg⟩

theorem bounded_call (valid : S.Valid) {index : Nat} {counters : List CounterSum} {bound : Bound}
    (sub : t.get? position = some u) (accepted : S.checkCall k u index counters = .ok bound)
    (next : S.Bounded ν true (forget t position) q) : S.Bounded ν true t (bound.eval ν * q) :=
  fun θ values c nonneg => by
    obtain ⟨C, context, whole, returns⟩ := resume valid sub next values nonneg
    have afterwards := (returns u).nonneg valid.stochastic
    obtain ⟨own, claimed⟩ := claims_of_checkCall (ν := ν) valid accepted values afterwards
    rw [whole, Rat.mul_assoc]
    exact .call context (Rat.mul_nonneg own afterwards) claimed returns

theorem bounded_regroup (valid : S.Valid) {regrouped : Term} (accepted : S.checkRegroup t regrouped = .ok ())
    (next : S.Bounded ν mayCall regrouped q) : S.Bounded ν mayCall t q := fun θ => by
  unfold checkRegroup at accepted
  read_conditions at accepted
  obtain ⟨before, ofOld, after, ofNew, equal⟩ := accepted
  obtain rfl := of_decide_eq_true equal
  have same := (inst_standardForm valid ofOld ν θ).symm.trans (inst_standardForm valid ofNew ν θ)
  simp only [CounterSum.eval_counter] at same
  exact same ▸ next θ

end Surely.Witness.Setting
