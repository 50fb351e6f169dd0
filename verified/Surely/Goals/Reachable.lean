import Surely.Goals.System.Rules
import Surely.Spec.Questions
/-! The terms that runs from the start terms reach, and the properties that every step keeps. -/
namespace Surely
variable {R : List Rule} {strategy : Strategy} {start : Start} {s : Term}

/-- The term after the step, if the coin shows branch `j`. -/
abbrev Step.result (m : Step) (s : Term) (j : Nat) : Term := m.rule.result m.σ s m.pos j

/-- An innermost step is one of either strategy. -/
theorem Step.Legal.of_innermost {m : Step} (legal : m.Legal R .innermost s) : m.Legal R strategy s :=
  ⟨legal.1, legal.2.1, fun _ => legal.2.2 rfl⟩

/-- A step is one of each smaller system that has its rule. -/
theorem Step.Legal.restrict {m : Step} {fewer : List Rule} (legal : m.Legal R strategy s) (sub : fewer ⊆ R)
    (mem : m.rule ∈ fewer) : m.Legal fewer strategy s :=
  ⟨mem, legal.2.1, fun innermost p proper r kept => legal.2.2 innermost p proper r (sub kept)⟩

/-- Each branch of each step keeps the property. -/
def IsInvariant (R : List Rule) (strategy : Strategy) (good : Term → Prop) : Prop :=
  ∀ s (m : Step), good s → m.Legal R strategy s → ∀ j < m.rule.width, good (m.result s j)

theorem isInvariant_true : IsInvariant R strategy fun _ => True := fun _ _ _ _ _ _ => trivial

/-- Some run from a start term has this term. -/
inductive Reachable (R : List Rule) (strategy : Strategy) (start : Start) : Term → Prop
  /-- A start term. -/
  | first {s : Term} : start.Contains R s → Reachable R strategy start s
  /-- The result of a branch of a step. -/
  | step {s : Term} {m : Step} {j : Nat} : Reachable R strategy start s → m.Legal R strategy s → j < m.rule.width →
      Reachable R strategy start (m.result s j)

theorem Reachable.isInvariant : IsInvariant R strategy (Reachable R strategy start) :=
  fun _ _ reached legal _ branch => reached.step legal branch

/-- What innermost runs reach, those of either strategy do. -/
theorem Reachable.of_innermost (reached : Reachable R .innermost start s) : Reachable R strategy start s := by
  induction reached with
  | first isStart => exact .first isStart
  | step _ legal branch ih => exact ih.step legal.of_innermost branch

/-- Some constant is in no left side: one whose name is longer than all of theirs. So each start term has instances. -/
theorem exists_data (R : List Rule) : ∃ t, IsData R t := by
  obtain ⟨n, longer⟩ : ∃ n, ∀ r ∈ R, ∀ f ls, r.lhs = .app f ls → f.length < n := by
    induction R with
    | nil => exact ⟨0, by simp⟩
    | cons r R ih =>
      obtain ⟨n, longer⟩ := ih
      refine ⟨n + r.lhs.root.elim 0 (·.1.length) + 1, List.forall_mem_cons.2 ⟨fun f ls lhs => ?_, ?_⟩⟩
      · simp only [lhs, Term.root, Option.elim_some]
        omega
      · exact fun r mem f ls lhs => Nat.lt_of_lt_of_le (longer r mem f ls lhs) (by omega)
  refine ⟨.app (String.ofList (List.replicate n 'c')) [], fun p u subterm => ?_⟩
  cases p with
  | cons i p => simp [Term.get?] at subterm
  | nil =>
    obtain rfl := Option.some.inj ((Term.get?_nil _).symm.trans subterm)
    refine ⟨nofun, fun ⟨r, mem, f, ls, ts, lhs, same, _⟩ => ?_⟩
    cases same
    simpa using longer r mem _ ls lhs

/-- It is enough that the variables which occur get data. -/
theorem Start.contains_subst {t : Term} {σ : Nat → Term} (data : ∀ p x, t.get? p = some (.var x) → IsData R (σ x)) :
    (Start.instances t).Contains R (t.subst σ) := by
  classical
  obtain ⟨other, isData⟩ := exists_data R
  refine ⟨fun x => if IsData R (σ x) then σ x else other, fun x => ?_,
    Term.subst_congr fun p x occurs => (if_pos (data p x occurs)).symm⟩
  dsimp only
  split <;> assumption

end Surely
