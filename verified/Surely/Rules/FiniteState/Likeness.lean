import Surely.Goals.Pairs.Termination
import Surely.Terms.Variables
/-!
# Finitely many terms, up to an identification

A `Likeness` identifies terms. If it respects the rules, identified terms have the same steps, with identified results.
-/
namespace Surely.FiniteState

/-- The lists are related member by member. -/
def Matched (rel : Term → Term → Prop) (ts us : List Term) : Prop :=
  ts.length = us.length ∧ ∀ (i : Nat) a b, ts[i]? = some a → us[i]? = some b → rel a b

/-- A congruence on terms. -/
structure Likeness where
  /-- The terms are identified. -/
  rel : Term → Term → Prop
  /-- It is an equivalence. -/
  equivalence : Equivalence rel
  /-- Identified arguments give identified terms. -/
  app : ∀ f {ts us}, Matched rel ts us → rel (.app f ts) (.app f us)

namespace Likeness
variable (L : Likeness)

/-- Identifies nothing. -/
def equality : Likeness where
  rel := Eq
  equivalence := ⟨Eq.refl, Eq.symm, Eq.trans⟩
  app _ _ _ matched := congrArg _ <| List.ext_getElem matched.1 fun i first second =>
    matched.2 i _ _ (List.getElem?_eq_getElem first) (List.getElem?_eq_getElem second)

/-- Identified terms have their redexes of the rule at the same positions, with identified results. -/
def Respects (r : Rule) : Prop :=
  ∀ t u p σ, L.rel t u → t.get? p = some (r.lhs.subst σ) → ∃ τ, u.get? p = some (r.lhs.subst τ) ∧
    L.rel (r.lhs.subst σ) (r.lhs.subst τ) ∧ ∀ j < r.width, L.rel (r.result σ t p j) (r.result τ u p j)

theorem equality_respects (r : Rule) : equality.Respects r := by
  rintro t _ p σ ⟨⟩ redex
  exact ⟨σ, redex, rfl, fun _ _ => rfl⟩

/-- Up to the identification, finitely many terms have the property. -/
def Finite (P : Term → Prop) : Prop := ∃ l : List Term, ∀ t, P t → ∃ u ∈ l, L.rel t u

/-- Identified terms have identified successors. -/
def Simulates (next : Term → Term → Prop) : Prop := ∀ t u v, L.rel t u → next t v → ∃ w, next u w ∧ L.rel v w

variable {L} {P Q : Term → Prop} {next : Term → Term → Prop} {t u : Term}

theorem argsNormal {R : List Rule} (respects : ∀ r ∈ R, L.Respects r) (alike : L.rel t u) (normal : ArgsNormal R t) :
    ArgsNormal R u := fun p proper r mem σ redex =>
  have ⟨τ, other, _⟩ := respects r mem u t p σ (L.equivalence.symm alike) redex
  normal p proper r mem τ other

theorem Simulates.star (simulates : L.Simulates next) : L.Simulates (Star next) := by
  intro t u v alike steps
  induction steps with
  | refl => exact ⟨u, .refl, alike⟩
  | tail _ step ih =>
    obtain ⟨w, steps, alike⟩ := ih
    obtain ⟨x, last, alike⟩ := simulates _ _ _ alike step
    exact ⟨x, steps.tail last, alike⟩

theorem finite_mem (l : List Term) : L.Finite (· ∈ l) := ⟨l, fun t mem => ⟨t, mem, L.equivalence.refl t⟩⟩

theorem Finite.mono (finite : L.Finite Q) (sub : ∀ t, P t → Q t) : L.Finite P :=
  finite.imp fun _ listed t holds => listed t (sub t holds)

theorem Finite.or (first : L.Finite P) (second : L.Finite Q) : L.Finite fun t => P t ∨ Q t := by
  obtain ⟨⟨l, first⟩, k, second⟩ := And.intro first second
  refine ⟨l ++ k, fun t holds => holds.elim (fun holds => ?_) fun holds => ?_⟩
  · exact (first t holds).imp fun _ => And.imp_left (List.mem_append_left k)
  · exact (second t holds).imp fun _ => And.imp_left (List.mem_append_right l)

theorem finite_union {α : Type} {l : List α} {P : α → Term → Prop} (each : ∀ x ∈ l, L.Finite (P x)) :
    L.Finite fun t => ∃ x ∈ l, P x t := by
  induction l with
  | nil => exact ⟨[], by simp⟩
  | cons x l ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 each
    exact (first.or (ih rest)).mono (by simp)

/-- Finitely many terms with finitely many successors each have finitely many together. -/
theorem Finite.image (finite : L.Finite P) (simulates : L.Simulates next) (each : ∀ t, P t → L.Finite (next t)) :
    L.Finite fun v => ∃ t, P t ∧ next t v := by
  obtain ⟨l, listed⟩ := finite
  refine (finite_union (l := l) (P := fun u v => ∃ t, P t ∧ L.rel t u ∧ next t v) fun u _ => ?_).mono ?_
  · by_cases met : ∃ t, P t ∧ L.rel t u
    · obtain ⟨s, holds, chosen⟩ := met
      refine (each s holds).imp fun k listed v ⟨t, _, alike, step⟩ => ?_
      obtain ⟨w, step, same⟩ := simulates t s v (L.equivalence.trans alike (L.equivalence.symm chosen)) step
      exact (listed w step).imp fun _ => And.imp_right (L.equivalence.trans same)
    · exact ⟨[], fun v ⟨t, holds, alike, _⟩ => absurd ⟨t, holds, alike⟩ met⟩
  · intro v ⟨t, holds, step⟩
    obtain ⟨u, mem, alike⟩ := listed t holds
    exact ⟨u, mem, t, holds, alike, step⟩

/-- One symbol over finitely many terms gives finitely many. -/
theorem Finite.app (finite : L.Finite P) (f : Option (String × Nat)) (symbol : f ≠ none) :
    L.Finite fun t => t.root = f ∧ ∀ a ∈ t.args, P a := by
  obtain ⟨⟨f, n⟩, rfl⟩ := Option.ne_none_iff_exists'.1 symbol
  obtain ⟨l, listed⟩ := finite
  obtain ⟨lists, all⟩ : ∃ lists : List (List Term),
      ∀ ts : List Term, ts.length = n → (∀ a ∈ ts, P a) → ∃ us ∈ lists, Matched L.rel ts us := by
    clear symbol
    induction n with
    | zero => exact ⟨[[]], fun ts empty _ => ⟨[], .head _, empty, by simp⟩⟩
    | succ n ih =>
      obtain ⟨lists, all⟩ := ih
      refine ⟨l.flatMap fun u => lists.map (u :: ·), fun | t :: ts, length, each => ?_⟩
      obtain ⟨u, mem, alike⟩ := listed t (each t (.head _))
      obtain ⟨us, found, same, matched⟩ := all ts (by simpa using length) fun a mem => each a (.tail _ mem)
      refine ⟨u :: us, List.mem_flatMap.2 ⟨u, mem, List.mem_map_of_mem found⟩, by simpa using same, ?_⟩
      rintro (_ | i) a b first second
      · exact Option.some.inj first ▸ Option.some.inj second ▸ alike
      · exact matched i a b first second
  refine ⟨lists.map (.app f), ?_⟩
  rintro (_ | ⟨g, ts⟩) ⟨⟨⟩, each⟩
  obtain ⟨us, mem, matched⟩ := all ts rfl each
  exact ⟨_, List.mem_map_of_mem mem, L.app _ matched⟩

end Likeness
end Surely.FiniteState
