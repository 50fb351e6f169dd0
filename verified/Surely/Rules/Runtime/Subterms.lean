import Surely.Goals.Runtime
import Surely.Rules.System.Canonical
/-! Properties that all subterms have, and how a step keeps them. -/
namespace Surely.Calls
open Term
variable {R : List Rule} {strategy : Strategy} {Q : Term → Prop} {s t u : Term} {m : Step} {p : Pos} {j : Nat}

/-- Each subterm has the property. -/
def Throughout (Q : Term → Prop) (s : Term) : Prop := ∀ p u, s.get? p = some u → Q u

theorem Throughout.self (all : Throughout Q s) : Q s := all [] s (get?_nil s)

theorem Throughout.get? (all : Throughout Q s) (subterm : s.get? p = some t) : Throughout Q t :=
  fun q u inside => all (p ++ q) u ((get?_below subterm q).trans inside)

/-- After a step, a subterm is an old one, lies above the step, or has a root from the branch. -/
theorem Throughout.step (all : Throughout Q s) (valid : m.rule.Valid) (legal : m.Legal R strategy s)
    (branch : j < m.rule.width)
    (above : ∀ a p, p ≠ [] → Q a → a.get? p = some (m.rule.lhs.subst m.σ) → Q (a.put p ((m.rule.rhs j).subst m.σ)))
    (new : ∀ q t, (m.rule.rhs j).get? q = some t → t.root ≠ none → Q (t.subst m.σ)) :
    Throughout Q (m.result s j) := by
  intro q u subterm
  obtain ⟨r, rfl, inside⟩ | ⟨r, a, proper, split, outer, inner, -⟩ | ⟨-, -, old⟩ := get?_put_cases legal.2.1 subterm
  · obtain ⟨f, ts, call, rfl⟩ | ⟨v, w, x, rfl, right, value⟩ := get?_subst_cases inside
    · exact new _ _ call (by simp [root])
    · obtain ⟨v', left⟩ := valid.vars j branch v x right
      exact (all.get? legal.2.1).get? (get?_subst left m.σ) w u (by simpa using value)
  · rw [Step.result, Rule.result, split, get?_put_above, outer] at subterm
    exact Option.some.inj subterm ▸ above a r proper (all q a outer) inner
  · exact all q u old

theorem hasDefinedRoot_iff : HasDefinedRoot R t ↔ t.root ≠ none ∧ ∃ r ∈ R, r.lhs.root = t.root := by
  constructor
  · rintro ⟨r, mem, f, ls, ts, lhs, rfl, length⟩
    exact ⟨by simp [root], r, mem, by simp [lhs, root, length]⟩
  · rintro ⟨symbol, r, mem, same⟩
    match t, lhs : r.lhs with
    | var _, _ => exact absurd rfl symbol
    | app _ _, var _ => simp [lhs, root] at same
    | app f ts, app g ls =>
      obtain ⟨rfl, length⟩ : g = f ∧ ls.length = ts.length := by simpa [lhs, root] using same
      exact ⟨r, mem, g, ls, ts, lhs, rfl, length⟩

theorem hasDefinedRoot_congr (same : t.root = u.root) : HasDefinedRoot R t ↔ HasDefinedRoot R u := by
  rw [hasDefinedRoot_iff, hasDefinedRoot_iff, same]

theorem contains_root_iff (valid : ∀ r ∈ R, r.Valid) : (leftRoots R).contains t.root ↔ HasDefinedRoot R t := by
  rw [hasDefinedRoot_iff, contains_leftRoots]
  exact ⟨fun ⟨r, mem, same⟩ => ⟨same ▸ (valid r mem).root, r, mem, same⟩, And.right⟩

theorem hasDefinedRoot_redex {r : Rule} (valid : r.Valid) (mem : r ∈ R) (σ : Nat → Term) :
    HasDefinedRoot R (r.lhs.subst σ) := by
  rw [hasDefinedRoot_iff, root_subst valid.root]
  exact ⟨valid.root, r, mem, rfl⟩

theorem normal_of_no_call (valid : ∀ r ∈ R, r.Valid) (data : Throughout (¬ HasDefinedRoot R ·) t) : Normal R t :=
  fun p r mem σ redex => data p _ redex (hasDefinedRoot_redex (valid r mem) mem σ)

end Surely.Calls
