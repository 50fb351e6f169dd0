import Surely.Goals.Reachable
import Surely.Rules.System.SwitchToInnermost.Orthogonal
/-!
# Commuting a step with an innermost step

In a linear system without overlaps, an innermost redex is the redex of a given step, is parallel to it, or lies in one
of its variables. In the last two cases the steps commute, unless the branch of the given step erases the variable.
-/
namespace Surely
open Term
variable {R : List Rule} {s : Term}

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

private theorem commutes_of_parallel {m m' : Step} (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s)
    (notBelow : ¬ m.pos <+: m'.pos) (notAbove : ¬ m'.pos <+: m.pos) : m.Commutes R s m' :=
  ⟨fun _ => m.σ, fun _ => ⟨legal.1, (get?_put_parallel _ _ notAbove notBelow).trans legal.2.1, nofun⟩, fun _ _ =>
    .inr ⟨m'.pos, ⟨legal'.1, (get?_put_parallel _ _ notBelow notAbove).trans legal'.2.1, legal'.2.2⟩,
      fun _ => put_comm _ _ _ notAbove notBelow⟩⟩

/-- In an instance of a linear term, a replacement inside a variable changes only the substitution. -/
private theorem put_in_variable {t : Term} {q : Pos} {x : Nat} (linear : t.vars.Nodup)
    (occurs : t.get? q = some (var x)) (σ : Nat → Term) (w : Pos) (u : Term) :
    (t.subst σ).put (q ++ w) u = t.subst (update σ x ((σ x).put w u)) := by
  rw [subst_update occurs fun _ other => eq_of_count_le_one (List.nodup_iff_count.1 linear x) other occurs,
    put_below (get?_subst occurs σ), subst]

private theorem commutes_of_in_variable (orthogonal : Orthogonal R) {m : Step} {r' : Rule} {σ' : Nat → Term} {q w : Pos}
    {x : Nat} (legal : m.Legal R .full s) (mem' : r' ∈ R) (normal : ArgsNormal R (r'.lhs.subst σ'))
    (left : m.rule.lhs.get? q = some (var x)) (inside : (m.σ x).get? w = some (r'.lhs.subst σ')) :
    m.Commutes R s ⟨m.pos ++ (q ++ w), r', σ'⟩ := by
  obtain ⟨mem, redex, -⟩ := legal
  have twice (a b : Term) : (s.put m.pos a).put m.pos b = s.put m.pos b := by simpa using put_put s a b m.pos []
  simp only [Step.Commutes, Step.result, Rule.result, put_below redex,
    put_in_variable (orthogonal.left _ mem) left, twice]
  refine ⟨fun k => update m.σ x ((m.σ x).put w ((r'.rhs k).subst σ')),
    fun k => ⟨mem, by simpa using get?_put_below redex _ [], nofun⟩, fun j branch => ?_⟩
  by_cases kept : ∃ q', (m.rule.rhs j).get? q' = some (var x)
  · obtain ⟨q', right⟩ := kept
    refine .inr ⟨m.pos ++ (q' ++ w), ⟨mem', ?_, fun _ => normal⟩, fun k => ?_⟩
    · simpa only [get?_put_below redex, get?_below (get?_subst right m.σ), subst] using inside
    · rw [put_put, put_in_variable (orthogonal.right _ mem j branch) right]
  · exact .inl fun k => by rw [subst_absent (not_exists.1 kept)]

/-- Any step and an innermost step have the same results, or commute. -/
theorem Orthogonal.same_or_commutes (orthogonal : Orthogonal R) (valid : ∀ r ∈ R, r.Valid) {m m' : Step}
    (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s) :
    (m.rule = m'.rule ∧ ∀ j < m.rule.width, m.result s j = m'.result s j) ∨ m.Commutes R s m' := by
  by_cases below : m.pos <+: m'.pos
  case neg =>
    refine .inr (commutes_of_parallel legal legal' below fun ⟨w, above⟩ => ?_)
    exact legal'.2.2 rfl w (fun atRoot => below (by simp [← above, atRoot])) _ legal.1 m.σ
      (get?_below legal'.2.1 w ▸ above ▸ legal.2.1)
  obtain ⟨π', r', σ'⟩ := m'
  obtain ⟨d, rfl⟩ := below
  obtain ⟨mem', redex', normal⟩ := legal'
  obtain ⟨f, ts, symbol, equal⟩ | ⟨q, w, x, rfl, left, inside⟩ :=
    get?_subst_cases ((get?_below legal.2.1 d).symm.trans redex')
  · obtain ⟨rfl, rfl⟩ := orthogonal.apart _ legal.1 r' mem' _ _ _ _ _ symbol equal.symm
    rw [← show m.rule.lhs = app f ts by simpa using symbol] at equal
    exact .inl ⟨rfl, fun j branch => by simp only [Step.result, Rule.result, List.append_nil,
      (valid _ mem').subst_eq equal branch]⟩
  · exact .inr (commutes_of_in_variable orthogonal legal mem' (normal rfl) left inside)

/-- A term with a redex has an innermost one. -/
theorem exists_innermost {m : Step} (legal : m.Legal R .full s) : ∃ m : Step, m.Legal R .innermost s := by
  induction size : sizeOf (m.rule.lhs.subst m.σ) using Nat.strongRecOn generalizing m with
  | _ n ih =>
    refine Classical.byContradiction fun none => none ⟨m, legal.1, legal.2.1, fun _ p proper r mem σ redex => none ?_⟩
    have := sizeOf_get? redex
    have := List.length_pos_iff.2 proper
    have inner : Step.Legal ⟨m.pos ++ p, r, σ⟩ R .full s := ⟨mem, (get?_below legal.2.1 p).trans redex, nofun⟩
    exact ih (sizeOf (r.lhs.subst σ)) (by omega) inner rfl

end Surely
