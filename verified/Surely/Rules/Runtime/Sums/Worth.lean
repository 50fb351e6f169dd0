import Surely.Goals.Ranking
import Surely.Rules.Runtime.Sums.Subterms
/-!
# What a call is worth

No annotation is tracked: the worth of a subterm depends on it alone. It is 0 if the subterm is *idle*, so that it leads
to no counted step. It is the value of the annotated term if that behaves. Otherwise the measure must have a bound,
which is the worth. That covers the nested calls of a start term, and the calls that a caller makes.
-/
namespace Surely.Sums
open Term Calls Classical

/-- The values `v` of annotated terms pay for the annotations of each step, and for each step with a strict ADP. -/
structure Pays (Q : Problem) (strict : Adp → Prop) (v : Term → Rat) (good : Term → Prop) : Prop where
  /-- (3) An a-step annotates good terms, and steps below the root keep them good and do not raise them. -/
  ranking : ∃ which δ, Q.Ranking which v good δ
  /-- (1) The #-sum does not rise in expectation. -/
  weak : ∀ u, Q.Allows u → u.rule.exp (u.sharpSum v) ≤ v u.redex
  /-- (2) That of a strict ADP falls by 1. -/
  falls : ∀ u, Q.Allows u → strict u.toAdp → 1 + u.rule.exp (u.sharpSum v) ≤ v u.redex

/-- The ADP has the number and the rule of a live rule. -/
abbrev _root_.Surely.Adp.IsLive (α : Adp) (P : RuntimeProblem) : Prop := (α.id, α.rule) ∈ P.live

/-- The ADPs annotate each call that is not idle, unless a caller makes it. -/
structure Annotates (P : RuntimeProblem) (Q : Problem) (strict : Adp → Prop) (callers : Rule → Prop)
    (idle : Term → Prop) : Prop where
  /-- Each ADP has a rule of the system. -/
  sub : Q.rules ⊆ P.rules
  /-- A normal form is idle. -/
  normal : ∀ t, Normal P.rules t → idle t
  /-- So is a term that is no call. -/
  undefined : ∀ t, ¬ HasDefinedRoot P.rules t → idle t
  /-- A step below the root keeps a term idle. -/
  kept : ∀ u t p, u.IsLive P → Q.Inner u t p → idle t → ∀ j < u.rule.width, idle (t.put p (u.out j))
  /-- A step at an idle redex is not counted, and annotates nothing. -/
  quiet : ∀ u, Q.Allows u → u.IsLive P → idle u.redex → ¬ strict u.toAdp ∧ u.marks = []
  /-- A call without an annotation is idle. -/
  unmarked : ∀ u j q f ts, Q.Allows u → u.IsLive P → ¬ callers u.rule → j < u.rule.width →
    (u.rule.rhs j).get? q = some (app f ts) → (j, q) ∉ u.marks → idle ((app f ts).subst u.σ)

/-- A measure that pays for the annotations of a problem. -/
structure Account (P : RuntimeProblem) (Q : Problem) (strict : Adp → Prop) (callers : Rule → Prop) where
  /-- The value of an annotated term. -/
  value : Term → Rat
  /-- The terms whose values behave. -/
  good : Term → Prop
  /-- The terms that lead to no counted step. -/
  idle : Term → Prop
  /-- The worth of any other term. -/
  bound : Rat
  /-- It is not negative. -/
  bound_nonneg : 0 ≤ bound
  /-- The conditions on the values. -/
  pays : Pays Q strict value good
  /-- The conditions on the annotations. -/
  annotates : Annotates P Q strict callers idle
  /-- Only a bounded measure has callers. -/
  bounded : ∀ r, callers r → ∀ t, value t ≤ bound

namespace Account
variable {P : RuntimeProblem} {Q : Problem} {strict : Adp → Prop} {callers : Rule → Prop}
  (A : Account P Q strict callers) {t : Term} {u : Use} {p : Pos} {j : Nat}

/-- No step below the root raises the value of the term in expectation. -/
def Behaves (t : Term) : Prop := A.good t ∨ ArgsNormal P.rules t

/-- What is set aside for the counted steps that descend from the root of a term. -/
noncomputable def worth (t : Term) : Rat := if A.idle t then 0 else if A.Behaves t then A.value t else A.bound

/-- The worth of the term is enough for it. -/
def Covers (t : Term) : Prop := A.idle t ∨ A.Behaves t ∨ ∀ t, A.value t ≤ A.bound

theorem value_nonneg (t : Term) : 0 ≤ A.value t :=
  have ⟨_, _, ranking⟩ := A.pays.ranking
  ranking.nonneg t

theorem worth_nonneg (t : Term) : 0 ≤ A.worth t := by
  have := A.value_nonneg t
  have := A.bound_nonneg
  grind [worth]

theorem worth_of_idle (idle : A.idle t) : A.worth t = 0 := if_pos idle

theorem worth_le_value (behaves : A.Behaves t) : A.worth t ≤ A.value t := by
  have := A.value_nonneg t
  grind [worth]

theorem worth_le_bound (bounded : ∀ t, A.value t ≤ A.bound) (t : Term) : A.worth t ≤ A.bound := by
  have := bounded t
  have := A.bound_nonneg
  grind [worth]

/-! ## The terms above a step -/

private theorem good_of_inner (step : Q.Inner u t p) (behaves : A.Behaves t) : A.good t :=
  behaves.resolve_right fun normal =>
    normal p step.below u.rule (A.annotates.sub (List.mem_map_of_mem step.allows.1)) u.σ step.redex

private theorem behaves_put (step : Q.Inner u t p) (behaves : A.Behaves t) (branch : j < u.rule.width) :
    A.Behaves (t.put p (u.out j)) :=
  have ⟨_, _, ranking⟩ := A.pays.ranking
  .inl (ranking.kept u t p step (A.good_of_inner step behaves) j branch)

theorem covers_put (live : u.IsLive P) (step : Q.Inner u t p) (covers : A.Covers t) (branch : j < u.rule.width) :
    A.Covers (t.put p (u.out j)) :=
  covers.imp (A.annotates.kept u t p live step · j branch) (.imp_left (A.behaves_put step · branch))

/-- A step below the root does not raise the expected worth. -/
theorem worth_put (valid : u.rule.Valid) (live : u.IsLive P) (step : Q.Inner u t p) (covers : A.Covers t) :
    u.rule.exp (fun j => A.worth (t.put p (u.out j))) ≤ A.worth t := by
  by_cases idle : A.idle t
  · rw [A.worth_of_idle idle, ← valid.exp_const 0]
    exact valid.exp_mono fun j branch => Std.le_of_eq (A.worth_of_idle (A.annotates.kept u t p live step idle j branch))
  rw [worth, if_neg idle]
  split
  · next behaves =>
    obtain ⟨_, _, ranking⟩ := A.pays.ranking
    exact Rat.le_trans (valid.exp_mono fun j branch => A.worth_le_value (A.behaves_put step behaves branch))
      (ranking.inner u t p step (A.good_of_inner step behaves))
  · next other =>
    rw [← valid.exp_const A.bound]
    exact valid.exp_mono fun _ _ => A.worth_le_bound ((covers.resolve_left idle).resolve_left other) _

/-! ## The redex and its results -/

private theorem behaves_of_marked {q : Pos} (allows : Q.Allows u) (branch : j < u.rule.width)
    (marked : (j, q) ∈ u.marks) (found : (u.rule.rhs j).get? q = some t) : A.Behaves (t.subst u.σ) :=
  have ⟨_, _, ranking⟩ := A.pays.ranking
  .inl (ranking.created u j q _ allows branch marked (get?_subst found _))

theorem covers_call {q : Pos} {f : String} {ts : List Term} (allows : Q.Allows u) (live : u.IsLive P)
    (branch : j < u.rule.width) (found : (u.rule.rhs j).get? q = some (app f ts)) :
    A.Covers ((app f ts).subst u.σ) := by
  by_cases caller : callers u.rule
  · exact .inr (.inr (A.bounded _ caller))
  by_cases marked : (j, q) ∈ u.marks
  · exact .inr (.inl (A.behaves_of_marked allows branch marked found))
  · exact .inl (A.annotates.unmarked u j q f ts allows live caller branch found marked)

theorem sharpSum_nonneg (u : Use) (j : Nat) : 0 ≤ u.sharpSum A.value j :=
  total_nonneg fun q => by cases (u.out j).get? q <;> simp [A.value_nonneg]

/-- The calls of a branch are worth at most its #-sum, unless a caller makes them. -/
theorem calls_le_sharpSum (allows : Q.Allows u) (live : u.IsLive P) (other : ¬ callers u.rule)
    (branch : j < u.rule.width) : subtermSum (atSymbol A.worth u.σ) (u.rule.rhs j) ≤ u.sharpSum A.value j := by
  rw [subtermSum_eq_total]
  refine Rat.le_trans (total_le_of_nodup (k := u.marksIn j) (fun q => ?_) (positions_nodup _) fun q _ unmarked => ?_)
    (total_mono fun q marked => ?_)
  · cases (u.rule.rhs j).get? q <;> simp [atSymbol_nonneg A.worth_nonneg]
  · match found : (u.rule.rhs j).get? q with
    | none | some (var _) => rfl
    | some (app f ts) =>
      exact A.worth_of_idle (A.annotates.unmarked u j q f ts allows live other branch found (by simpa using unmarked))
  · have nonneg : 0 ≤ ((u.out j).get? q).elim 0 A.value := by cases (u.out j).get? q <;> simp [A.value_nonneg]
    match found : (u.rule.rhs j).get? q with
    | none | some (var _) => exact nonneg
    | some (app f ts) =>
      rw [Use.out, get?_subst found]
      exact A.worth_le_value (A.behaves_of_marked allows branch (Adp.mem_marksIn.1 marked) found)

/-- Each call that a caller makes is worth at most the bound. -/
theorem calls_le_length (caller : callers u.rule) (t : Term) :
    subtermSum (atSymbol A.worth u.σ) t ≤ t.length * A.bound :=
  subtermSum_le fun _ s _ => by
    cases s with
    | var x => exact A.bound_nonneg
    | app f ts => exact A.worth_le_bound (A.bounded _ caller) _

/-- The worth of a redex pays for the step, if that is counted, and for the #-sum. -/
theorem worth_pays {counted : Rule → Prop} (valid : u.rule.Valid) (allows : Q.Allows u) (live : u.IsLive P)
    (isStrict : counted u.rule → strict u.toAdp) (covers : A.Covers u.redex) :
    charge counted u.rule + u.rule.exp (u.sharpSum A.value) ≤ A.worth u.redex := by
  by_cases idle : A.idle u.redex
  · obtain ⟨weak, flat⟩ := A.annotates.quiet u allows live idle
    have zero : u.sharpSum A.value = fun _ => 0 := funext fun j => by simp [Use.sharpSum, Adp.marksIn, flat, total]
    rw [charge_of_not_counted (mt isStrict weak), zero, valid.exp_const, Rat.zero_add]
    exact A.worth_nonneg _
  refine Rat.le_trans (b := A.value u.redex) ?_ ?_
  · by_cases isCounted : counted u.rule
    · exact charge_of_counted isCounted ▸ A.pays.falls u allows (isStrict isCounted)
    · rw [charge_of_not_counted isCounted, Rat.zero_add]
      exact A.pays.weak u allows
  · rw [worth, if_neg idle]
    split
    · exact Rat.le_refl
    · next other => exact (covers.resolve_left idle).resolve_left other _

end Account
end Surely.Sums
