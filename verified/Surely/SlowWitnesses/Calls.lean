import Surely.SlowWitnesses.Procedures
import Surely.SlowWitnesses.Syntax
import Surely.Witnesses.Moves
/-!
# Calls and returns

The result of a pattern may have new variables. A `return` finds values for them, and a `call` gives those values to
fresh variables of the caller.
-/
namespace Surely.SlowWitness
open Term
open Witness (Setting CounterSum IsContext IsValue Powers)
variable (S : Setting)

/-- `w` is an instance of the result, if there is one, in which the `own` variables have the values `θ`. -/
def IsResult (own : List Nat) (result : Option Term) (ν : Nat → Nat) (θ : Nat → Term) (w : Term) : Prop :=
  ∀ r, result = some r → ∃ θ', S.Admits θ' ∧ (∀ x ∈ own, θ' x = θ x) ∧ w = S.powers.inst ν θ' r

/-- What the patterns claim of their instances. -/
inductive Claimed (patterns : Array Pattern) : Claims
  /-- The claim about the instance with the counters `ν` and the values `θ`. -/
  | intro {pattern : Pattern} (ν : Nat → Nat) {θ : Nat → Term} : pattern ∈ patterns → S.Admits θ →
    Claimed patterns (S.powers.inst ν θ pattern.term) (IsResult S pattern.term.vars pattern.result ν θ)
      ((Weight.of pattern.steps).eval ν) ((Weight.of pattern.mass).eval ν)

/-- The result in standard form, with `sums j` for each counter `j`. -/
def resultAt (sums : Nat → CounterSum) : Option Term → Except String (Option Term)
  | none => .ok none
  | some result => do return some (← S.standardForm result sums)

/-- Checks that `t` is an instance of the result in which the `own` variables stay as they are. -/
def checkReturn (own : List Nat) (result t : Term) : Except String Unit := do
  let σ ← S.checkInstance result t
  require (own.all fun x => σ x = var x) "the term is not the result"

/-- Puts `σ x` for each `own` variable `x` of the result, and numbers the others from `fresh` on. -/
def renumber (own : List Nat) (σ : Nat → Term) (fresh : Nat) (result : Term) : Term :=
  let new := (result.vars.filter (· ∉ own)).eraseDups
  result.subst fun x => if x ∈ own then σ x else var (fresh + new.idxOf x)

/-- The term after a call at the position, whose pattern matches with `σ`. -/
def afterCall (reserved : Nat) (t : Term) (position : Pos) (own : List Nat) (σ : Nat → Term) : Option Term → Term
  | none => Setting.forget reserved t position
  | some result => t.put position (renumber own σ (max t.varBound reserved) result)

/-- Checks a call of the pattern at the position. Gives the term after it. -/
def checkCall (reserved : Nat) (t : Term) (position : Pos) (pattern : Pattern) (sums : Nat → CounterSum) :
    Except String Term := do
  let u ← requireSome (t.get? position) s!"the position {position} does not exist"
  let σ ← S.checkInstance (← S.standardForm pattern.term sums) u
  let result ← resultAt S sums pattern.result
  let own := pattern.term.vars
  let fresh := max t.varBound reserved
  require (own.all fun x => (σ x).varBound ≤ fresh) "the pattern matches a variable that the term lacks"
  return afterCall reserved t position own σ result

variable {S} {patterns : Array Pattern} {ν : Nat → Nat} {θ : Nat → Term} {own : List Nat} {t u : Term}
  {exits : Term → Prop} {mayCall : Bool} {g h : Rat} {reserved : Nat} {position : Pos}

theorem isResult_resultAt (valid : S.Valid) {sums : Nat → CounterSum} {general special : Option Term}
    (accepted : resultAt S sums general = .ok special) :
    IsResult S own special ν θ = IsResult S own general (fun j => (sums j).eval ν) θ := by
  funext w
  cases general with
  | none => cases accepted; simp [IsResult]
  | some result =>
    rw [resultAt] at accepted
    read_conditions at accepted
    obtain ⟨_, standard, rfl⟩ := accepted
    simp only [IsResult, Option.some.injEq, forall_eq', Setting.inst_standardForm valid standard]

theorem checkReturn_sound (valid : S.Valid) {result : Term} (accepted : checkReturn S own result t = .ok ())
    {first : Nat → Term} (values : S.Admits θ) (kept : ∀ x ∈ own, θ x = first x) :
    IsResult S own (some result) ν first (S.powers.inst ν θ t) := by
  unfold checkReturn at accepted
  read_conditions at accepted
  obtain ⟨σ, matched, unchanged⟩ := accepted
  obtain ⟨admitted, same⟩ := Setting.checkInstance_sound valid matched ν values
  rintro _ ⟨⟩
  refine ⟨_, admitted, fun x mem => ?_, by rw [← same, Powers.inst_subst]⟩
  rw [of_decide_eq_true (List.all_eq_true.1 unchanged x mem), Powers.inst_var, kept x mem]

/-- The fresh variables can take the values of the new ones. -/
theorem exists_inst_renumber {σ θ' : Nat → Term} {fresh : Nat} (result : Term) (values : S.Admits θ)
    (returned : S.Admits θ') (old : ∀ x ∈ own, (σ x).varBound ≤ fresh)
    (kept : ∀ x ∈ own, θ' x = S.powers.inst ν θ (σ x)) :
    ∃ next, S.Admits next ∧ AgreeBelow fresh next θ ∧
      S.powers.inst ν next (renumber own σ fresh result) = S.powers.inst ν θ' result := by
  let new := (result.vars.filter (· ∉ own)).eraseDups
  refine ⟨fun y => if y < fresh then θ y else θ' (new.getD (y - fresh) 0), fun y => ?_, fun _ lt => if_pos lt, ?_⟩
  · dsimp only
    split
    · exact values y
    · exact returned _
  · rw [renumber, Powers.inst_subst]
    refine Powers.inst_congr fun x occurs => ?_
    by_cases isOwn : x ∈ own
    · rw [if_pos isOwn, kept x isOwn]
      exact Powers.inst_congr fun y mem => if_pos (Nat.lt_of_lt_of_le (lt_varBound mem) (old x isOwn))
    · have listed : new.idxOf x < new.length := List.idxOf_lt_length_of_mem (by simp [new, occurs, isOwn])
      rw [if_neg isOwn, Powers.inst_var, if_neg (by omega), Nat.add_sub_cancel_left]
      change θ' (new.getD (new.idxOf x) 0) = _
      simp [listed]

variable (S patterns) in
/-- Each instance of `t` in which the reserved variables have the values `θ` has a slow procedure. -/
def SlowInstances (exits : Term → Prop) (reserved : Nat) (ν : Nat → Nat) (θ : Nat → Term) (mayCall : Bool) (t : Term)
    (g h : Rat) : Prop :=
  ∀ θ', S.Admits θ' → AgreeBelow reserved θ' θ →
    Slow S.rules.toList S.strategy (Claimed S patterns) exits mayCall (S.powers.inst ν θ' t) g h

/-- Whatever stands at the position, evaluate it. The result is a value for the fresh variable. -/
theorem SlowInstances.resume (valid : S.Valid) (sub : t.get? position = some u)
    (next : SlowInstances S patterns exits reserved ν θ mayCall (Setting.forget reserved t position) g h)
    {θ' : Nat → Term} (values : S.Admits θ') (kept : AgreeBelow reserved θ' θ) :
    ∃ C, IsContext C ∧ S.powers.inst ν θ' t = C (S.powers.inst ν θ' u) ∧
      ∀ w, Slow S.rules.toList S.strategy (Claimed S patterns) exits mayCall (C w) g h := by
  obtain ⟨C, context, inside, fresh⟩ := Setting.exists_context_forget valid sub reserved ν values
  refine ⟨C, context, by rw [← inside, put_get? sub], fun _ => .evaluate context fun w value => ?_⟩
  obtain ⟨later, admitted, agree, same⟩ := fresh w value
  exact same ▸ next later admitted fun x lt => (agree x lt).trans (kept x lt)

/-- The caller goes on from each result of a call. -/
private theorem SlowInstances.goOn (valid : S.Valid) (sub : t.get? position = some u) {σ θ' : Nat → Term}
    {result : Option Term} (old : ∀ x ∈ own, (σ x).varBound ≤ max t.varBound reserved)
    (next : SlowInstances S patterns exits reserved ν θ true (afterCall reserved t position own σ result) g h)
    (values : S.Admits θ') (kept : AgreeBelow reserved θ' θ) :
    ∃ C, IsContext C ∧ S.powers.inst ν θ' t = C (S.powers.inst ν θ' u) ∧
      ∀ w, IsResult S own result ν (fun x => S.powers.inst ν θ' (σ x)) w →
        Slow S.rules.toList S.strategy (Claimed S patterns) exits true (C w) g h := by
  cases result with
  | none =>
    obtain ⟨C, context, whole, slow⟩ := SlowInstances.resume valid sub next values kept
    exact ⟨C, context, whole, fun w _ => slow w⟩
  | some result =>
    obtain ⟨C, context, inside⟩ := Powers.exists_context valid.powers ν θ' sub
    refine ⟨C, context, by rw [← inside θ' fun _ _ => rfl, put_get? sub], fun w isResult => ?_⟩
    obtain ⟨_, returned, same, rfl⟩ := isResult _ rfl
    obtain ⟨later, admitted, agree, renumbered⟩ := exists_inst_renumber result values returned old same
    rw [← renumbered, ← inside later fun x mem => agree x (by have := lt_varBound mem; omega)]
    exact next later admitted fun x lt => (agree x (by omega)).trans (kept x lt)

/-- A call adds the weights of its pattern. -/
theorem SlowInstances.call (valid : S.Valid) {pattern : Pattern} {sums : Nat → CounterSum} {after : Term}
    (mem : pattern ∈ patterns) (accepted : checkCall S reserved t position pattern sums = .ok after)
    (next : SlowInstances S patterns exits reserved ν θ true after g h) :
    SlowInstances S patterns exits reserved ν θ true t (((Weight.of pattern.steps).eval fun j => (sums j).eval ν) + g)
      (((Weight.of pattern.mass).eval fun j => (sums j).eval ν) + h) := fun θ' values kept => by
  unfold checkCall at accepted
  read_conditions at accepted
  obtain ⟨u, sub, general, standard, σ, matched, result, atSums, old, rfl⟩ := accepted
  obtain ⟨admitted, same⟩ := Setting.checkInstance_sound valid matched ν values
  obtain ⟨C, context, whole, slow⟩ :=
    next.goOn valid sub (fun x mem => of_decide_eq_true (List.all_eq_true.1 old x mem)) values kept
  rw [isResult_resultAt valid atSums] at slow
  rw [whole, ← same, Powers.inst_subst, Setting.inst_standardForm valid standard]
  exact .call context (.intro _ mem admitted) slow

end Surely.SlowWitness
