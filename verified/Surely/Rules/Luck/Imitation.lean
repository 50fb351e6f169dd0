import Surely.Meaning.Termination
import Surely.Rules.Luck.Aliases
import Surely.Rules.Luck.Ends
/-!
# The lucky system imitates the problem

If `s` stands for `t`, the lucky system answers each step in `t` by one in `s`, and so names a branch. It terminates and
branches finitely, so one streak of luck ends all terms that `s` stands for.
-/
namespace Surely
open Term

/-- Over valid rules, a term has finitely many reducts. -/
theorem exists_reducts {R : List Rule} (valid : ∀ r ∈ R, r.Valid) (strategy : Strategy) (s : Term) :
    ∃ reducts : List Term, ∀ t, Rewrites R strategy s t → t ∈ reducts := by
  let matcher (p : Pos) (r : Rule) (x : Nat) : Term := (s.get? (p ++ r.lhs.first x)).getD s
  refine ⟨s.positions.flatMap fun p => R.flatMap fun r => (List.range r.width).map (r.result (matcher p r) s p), ?_⟩
  rintro _ ⟨⟨p, r, σ⟩, ⟨mem, redex, -⟩, j, branch, rfl⟩
  refine List.mem_flatMap.2 ⟨p, mem_positions redex, List.mem_flatMap.2 ⟨r, mem, List.mem_map.2
    ⟨j, List.mem_range.2 branch, congrArg _ (subst_congr fun q x right => ?_)⟩⟩⟩
  obtain ⟨_, left⟩ := (valid r mem).vars j branch q x right
  simp only [matcher, get?_below redex, get?_subst (get?_first left), var_subst, Option.getD_some]

namespace Aliases
variable (A : Aliases) (P : Problem) (lucky : List Rule)

/-- The arguments of a left side are linear, and have only inspected symbols. -/
def Plain (ls : List Term) : Prop := (ls.flatMap vars).Nodup ∧ ∀ l ∈ ls, ∀ c ∈ l.symbolList, c ∈ A.inspected

/-- The lucky system has one branch of each rule of each known symbol, and no other left sides. -/
structure Imitates : Prop where
  /-- An inspected symbol is known, and is no copy. -/
  own : ∀ c ∈ A.inspected, A.Own c
  /-- It has no copy. -/
  alone : ∀ c ∈ A.inspected, ∀ g, A.origin (g, c.2) = c.1 → g = c.1
  /-- A known symbol has a lucky rule for each ADP of its original. -/
  complete : ∀ α ∈ P.adps, ∀ g ls, A.known (g, ls.length) → α.rule.lhs = app (A.origin (g, ls.length)) ls →
    A.Plain ls ∧ ∃ j < α.rule.width, ∃ r, ⟨app g ls, [(1, r)]⟩ ∈ lucky ∧ A.spells r (α.rule.rhs j)
  /-- Each lucky rule has the left side of an ADP. -/
  sound : ∀ r ∈ lucky, ∃ g ls, r.lhs = app g ls ∧ A.Plain ls ∧
    ∃ α ∈ P.adps, α.rule.lhs = app (A.origin (g, ls.length)) ls

variable {A P lucky} {s t : Term} {c : Symbol} (imitates : A.Imitates P lucky)
include imitates

theorem Imitates.respects (inspected : c ∈ A.inspected) : Respects (A.Stands P) c := fun ss t length stands => by
  have same : A.origin (c.1, ss.length) = c.1 := length ▸ (imitates.own c inspected).2
  exact same ▸ (stands_app.1 stands).2

theorem Imitates.respects_back (inspected : c ∈ A.inspected) : Respects (fun t s => A.Stands P s t) c := by
  intro ts s length stands
  obtain ⟨g, ss, rfl, -, origin, args⟩ := stands.of_seen (.inr (length ▸ inspected))
  exact ⟨ss, by rw [imitates.alone c inspected g (length ▸ origin)], args.flip⟩

/-- A redex of the lucky system stands for redexes. -/
theorem Imitates.argsNormal (stands : A.Stands P s t) (normal : ArgsNormal P.rules t) : ArgsNormal lucky s := by
  intro p proper r mem σ redex
  obtain ⟨b, subterm, related⟩ := stands.get? redex
  obtain ⟨g, ls, left, plain, α, isAdp, original⟩ := imitates.sound r mem
  rw [left, app_subst, stands_app, List.length_map] at related
  obtain ⟨-, ts, rfl, args⟩ := related
  obtain ⟨τ, rfl, -⟩ := exists_related_match plain.1
    (fun l mem c occurs => imitates.respects (plain.2 l mem c occurs)) args
  exact normal p proper α.rule (List.mem_map_of_mem isAdp) τ (by rw [subterm, original, app_subst])

/-- The lucky system answers a step. -/
theorem Imitates.step {u : Use} {p : Pos} (stands : A.Stands P s t) (valid : u.rule.Valid) (allows : P.Allows u)
    (redex : t.get? p = some u.redex) :
    ∃ j < u.rule.width, ∃ s', Rewrites lucky P.strategy s s' ∧ A.Stands P s' (t.put p (u.out j)) := by
  have reducible : ¬ Normal P.rules u.redex := fun normal =>
    normal [] u.rule (List.mem_map_of_mem allows.1) u.σ (get?_nil _)
  obtain ⟨a, subterm, counterpart, replace⟩ := stands.context redex reducible
  have normal (innermost : P.strategy = .innermost) :=
    imitates.argsNormal counterpart (Strategy.argsNormal_iff.1 allows.2 innermost)
  cases left : u.rule.lhs with
  | var x => exact absurd (by rw [left, root]) valid.root
  | app f ls =>
    rw [Use.redex, left, app_subst] at counterpart reducible
    obtain ⟨g, ss, rfl, known, origin, args⟩ := counterpart.of_seen (.inl reducible)
    rw [List.length_map] at known origin
    obtain ⟨plain, j, branch, r, mem, spelled⟩ := imitates.complete _ allows.1 g ls known (origin ▸ left)
    obtain ⟨τ, rfl, values⟩ := exists_related_match plain.1
      (fun l mem c occurs => imitates.respects_back (plain.2 l mem c occurs)) args.flip
    rw [← app_subst] at subterm normal
    refine ⟨j, branch, s.put p (r.subst τ), ⟨⟨p, _, τ⟩, ⟨mem, subterm, normal⟩, 0, Nat.one_pos, rfl⟩,
      replace _ _ (stands_subst spelled fun x right => values x ?_)⟩
    obtain ⟨q, occurs⟩ := mem_vars.1 right
    exact vars_app f ls ▸ left ▸ mem_vars.2 (valid.vars j branch q x occurs)

/-- If the lucky system terminates, one streak of luck ends all that finitely many terms stand for. -/
theorem Imitates.ends (valid : ∀ r ∈ P.rules, r.Valid) (validLucky : ∀ r ∈ lucky, r.Valid)
    (terminates : ∀ s, TerminatesFrom lucky P.strategy s) (starts : List Term) :
    ∃ N, ∀ s ∈ starts, ∀ t, A.Stands P s t → P.Ends N t := by
  let Short (s : Term) := Eventually fun N => ∀ t, A.Stands P s t → P.Ends N t
  suffices all : ∀ s, Short s from
    (Eventually.forall_mem (l := starts) fun s _ => all s).imp fun N ends => ends N (Nat.le_refl _)
  refine fun s => (terminates s).induct fun s ih => ?_
  obtain ⟨reducts, listed⟩ := exists_reducts validLucky P.strategy s
  obtain ⟨N, ends⟩ : Eventually fun N =>
      ∀ s' ∈ reducts, Rewrites lucky P.strategy s s' → ∀ t, A.Stands P s' t → P.Ends N t :=
    .forall_mem fun s' _ => Classical.byCases (fun step => (ih s' step).imp fun _ ends n large _ => ends n large)
      fun noStep => ⟨0, fun _ _ step => absurd step noStep⟩
  refine ⟨N + 1, fun n large t stands => Problem.ends_iff.2 fun u p allows redex => ?_⟩
  obtain ⟨j, branch, s', step, next⟩ := imitates.step stands (valid _ (List.mem_map_of_mem allows.1)) allows redex
  exact ⟨j, branch, N, large, ends N (Nat.le_refl _) s' (listed s' step) step _ next⟩

end Aliases
end Surely
