import Surely.Goals.Runtime
import Surely.Rules.System.SwitchToInnermost.Orthogonal
/-!
# Commuting steps that copy only normal forms

If left sides are linear and do not overlap, an innermost redex is the redex of a given step, is parallel to it, or lies
in one of its variables. In the last two cases the steps commute, unless the given step's branch erases the variable.

A branch may repeat a variable, if that holds a normal form. A variable that holds a redex is then in each branch at
most once, so the step commutes with the contraction of that redex.
-/
namespace Surely
open Term
variable {R live : List Rule} {s : Term} {good : Term → Prop}

/-- The redex determines the results. -/
theorem Rule.Valid.subst_eq {r : Rule} (valid : r.Valid) {σ τ : Nat → Term} (equal : r.lhs.subst σ = r.lhs.subst τ)
    {j : Nat} (branch : j < r.width) : (r.rhs j).subst σ = (r.rhs j).subst τ := subst_congr fun q x right =>
  subst_eq_subst_iff.1 equal x (mem_vars.2 (valid.vars j branch q x right))

/-- After branch `k` of the innermost step `m'`, the step `m` can still be taken, with the substitution `τ k`. Each
branch `j` of `m` either erases the redex of `m'`, or leaves it innermost, and then both orders give the same terms. -/
def Step.Commutes (R : List Rule) (s : Term) (m m' : Step) : Prop :=
  ∃ τ : Nat → Nat → Term, (∀ k, Step.Legal ⟨m.pos, m.rule, τ k⟩ R .full (m'.result s k)) ∧ ∀ j < m.rule.width,
    (∀ k, m.rule.result (τ k) (m'.result s k) m.pos j = m.result s j) ∨
    ∃ p, Step.Legal ⟨p, m'.rule, m'.σ⟩ R .innermost (m.result s j) ∧
      ∀ k, m.rule.result (τ k) (m'.result s k) m.pos j = m'.rule.result m'.σ (m.result s j) p k

/-- A term with a redex has an innermost one. -/
theorem exists_innermost {m : Step} (legal : m.Legal R .full s) : ∃ m : Step, m.Legal R .innermost s := by
  induction size : sizeOf (m.rule.lhs.subst m.σ) using Nat.strongRecOn generalizing m with
  | _ n ih =>
    refine Classical.byContradiction fun none => none ⟨m, legal.1, legal.2.1, fun _ p proper r mem σ redex => none ?_⟩
    have := sizeOf_get? redex
    have := List.length_pos_iff.2 proper
    have inner : Step.Legal ⟨m.pos ++ p, r, σ⟩ R .full s := ⟨mem, (get?_below legal.2.1 p).trans redex, nofun⟩
    exact ih (sizeOf (r.lhs.subst σ)) (by omega) inner rfl

namespace OrthogonalSwitch

/-- At the good terms, which no step leaves, only the live rules fire. They are orthogonal, and copy no redex. -/
structure Setting (R live : List Rule) (good : Term → Prop) : Prop where
  /-- Each rule is valid. -/
  valid : ∀ r ∈ R, r.Valid
  /-- Each step keeps a term good. -/
  invariant : IsInvariant R .full good
  /-- Only live rules fire. -/
  fires : ∀ s (m : Step), good s → m.Legal R .full s → m.rule ∈ live
  /-- (1) The left sides are linear. -/
  linear : ∀ r ∈ live, r.lhs.vars.Nodup
  /-- (2) No two rules overlap. -/
  apart : NoOverlaps live
  /-- (3) No step copies a redex. -/
  copies : ∀ s (m : Step), good s → m.Legal R .full s → m.CopiesOnlyNormal R

private theorem commutes_of_parallel {m m' : Step} (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s)
    (notBelow : ¬ m.pos <+: m'.pos) (notAbove : ¬ m'.pos <+: m.pos) : m.Commutes R s m' :=
  ⟨fun _ => m.σ, fun _ => ⟨legal.1, (get?_put_parallel _ _ notAbove notBelow).trans legal.2.1, nofun⟩, fun _ _ =>
    .inr ⟨m'.pos, ⟨legal'.1, (get?_put_parallel _ _ notBelow notAbove).trans legal'.2.1, legal'.2.2⟩,
      fun _ => put_comm _ _ _ notAbove notBelow⟩⟩

/-- A replacement inside a variable that occurs once changes only the substitution. -/
private theorem put_in_variable {t : Term} {q : Pos} {x : Nat} (once : t.vars.count x ≤ 1)
    (occurs : t.get? q = some (var x)) (σ : Nat → Term) (w : Pos) (u : Term) :
    (t.subst σ).put (q ++ w) u = t.subst (update σ x ((σ x).put w u)) := by
  rw [subst_update occurs fun _ other => eq_of_count_le_one once other occurs, put_below (get?_subst occurs σ), subst]

private theorem commutes_of_in_variable {m : Step} {r' : Rule} {σ' : Nat → Term} {q w : Pos} {x : Nat}
    (linear : m.rule.lhs.vars.Nodup) (copies : m.CopiesOnlyNormal R) (legal : m.Legal R .full s) (mem' : r' ∈ R)
    (normal : ArgsNormal R (r'.lhs.subst σ')) (left : m.rule.lhs.get? q = some (var x))
    (inside : (m.σ x).get? w = some (r'.lhs.subst σ')) : m.Commutes R s ⟨m.pos ++ (q ++ w), r', σ'⟩ := by
  obtain ⟨mem, redex, -⟩ := legal
  have onceLeft := List.nodup_iff_count.1 linear x
  have onceRight (j : Nat) (branch : j < m.rule.width) : (m.rule.rhs j).vars.count x ≤ 1 :=
    Nat.le_trans (Nat.le_of_not_lt fun copied => copies j branch x copied w r' mem' σ' inside) onceLeft
  have twice (a b : Term) : (s.put m.pos a).put m.pos b = s.put m.pos b := by simpa using put_put s a b m.pos []
  simp only [Step.Commutes, Step.result, Rule.result, put_below redex, put_in_variable onceLeft left, twice]
  refine ⟨fun k => update m.σ x ((m.σ x).put w ((r'.rhs k).subst σ')),
    fun k => ⟨mem, by simpa using get?_put_below redex _ [], nofun⟩, fun j branch => ?_⟩
  by_cases kept : ∃ q', (m.rule.rhs j).get? q' = some (var x)
  · obtain ⟨q', right⟩ := kept
    refine .inr ⟨m.pos ++ (q' ++ w), ⟨mem', ?_, fun _ => normal⟩, fun k => ?_⟩
    · simpa only [get?_put_below redex, get?_below (get?_subst right m.σ), subst] using inside
    · rw [put_put, put_in_variable (onceRight j branch) right]
  · exact .inl fun k => by rw [subst_absent (not_exists.1 kept)]

/-- At a good term, any step and an innermost step have the same results, or commute. -/
theorem Setting.same_or_commutes (setting : Setting R live good) (isGood : good s) {m m' : Step}
    (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s) :
    (m.rule = m'.rule ∧ ∀ j < m.rule.width, m.result s j = m'.result s j) ∨ m.Commutes R s m' := by
  by_cases below : m.pos <+: m'.pos
  case neg =>
    refine .inr (commutes_of_parallel legal legal' below fun ⟨w, above⟩ => ?_)
    exact legal'.2.2 rfl w (fun atRoot => below (by simp [← above, atRoot])) _ legal.1 m.σ
      (get?_below legal'.2.1 w ▸ above ▸ legal.2.1)
  have isLive := setting.fires s m isGood legal
  have isLive' := setting.fires s m' isGood legal'.of_innermost
  obtain ⟨π', r', σ'⟩ := m'
  obtain ⟨d, rfl⟩ := below
  obtain ⟨mem', redex', normal⟩ := legal'
  obtain ⟨f, ts, symbol, equal⟩ | ⟨q, w, x, rfl, left, inside⟩ :=
    get?_subst_cases ((get?_below legal.2.1 d).symm.trans redex')
  · obtain ⟨rfl, rfl⟩ := setting.apart _ isLive r' isLive' _ _ _ _ _ symbol equal.symm
    rw [← show m.rule.lhs = app f ts by simpa using symbol] at equal
    exact .inl ⟨rfl, fun j branch => by simp only [Step.result, Rule.result, List.append_nil,
      (setting.valid _ mem').subst_eq equal branch]⟩
  · exact .inr (commutes_of_in_variable (setting.linear _ isLive) (setting.copies s m isGood legal) legal mem'
      (normal rfl) left inside)

end OrthogonalSwitch
end Surely
