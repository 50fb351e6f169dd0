import Surely.Goals.System
/-!
# Contexts as functions

A context is a function that puts its argument at a fixed position of a fixed term. Contexts compose, and a step inside
the argument is a step of the whole term.
-/
namespace Surely.Witness
open Term
variable {R : List Rule} {strategy : Strategy} {C D : Term → Term}

/-- `C` puts its argument at some position of some term. -/
def IsContext (C : Term → Term) : Prop := ∃ p, ∀ u, (C u).get? p = some u ∧ ∀ w, (C u).put p w = C w

theorem isContext_id : IsContext fun u => u := ⟨[], by simp⟩

theorem IsContext.comp (outer : IsContext C) (inner : IsContext D) : IsContext fun u => C (D u) := by
  obtain ⟨p, outer⟩ := outer
  obtain ⟨q, inner⟩ := inner
  refine ⟨p ++ q, fun u => ⟨?_, fun w => ?_⟩⟩
  · rw [get?_below (outer _).1, (inner u).1]
  · rw [put_below (outer _).1, (inner u).2, (outer _).2]

theorem IsContext.repeat (context : IsContext C) (n : Nat) : IsContext (n.repeat C) := by
  induction n with
  | zero => exact isContext_id
  | succ n ih => exact context.comp ih

theorem modify_middle (before after : List Term) (t : Term) (change : Term → Term) :
    (before ++ t :: after).modify before.length change = before ++ change t :: after := by
  induction before <;> simp [*]

theorem isContext_argument (f : String) (before after : List Term) :
    IsContext fun u => app f (before ++ u :: after) :=
  ⟨[before.length], fun u => by simp [get?, put, modify_middle]⟩

/-- A step inside a context is a step of the whole term, with the same rule. -/
theorem IsContext.legal (context : IsContext C) {u : Term} {m : Step} (legal : m.Legal R strategy u) :
    ∃ p, Step.Legal ⟨p, m.rule, m.σ⟩ R strategy (C u) ∧
      ∀ j, m.rule.result m.σ (C u) p j = C (m.rule.result m.σ u m.pos j) := by
  obtain ⟨p, context⟩ := context
  refine ⟨p ++ m.pos, ⟨legal.1, (get?_below (context u).1 _).trans legal.2.1, legal.2.2⟩, fun j => ?_⟩
  rw [Rule.result, put_below (context u).1, (context u).2]

theorem argsNormal_app {f : String} {ts : List Term} (normal : ∀ t ∈ ts, Normal R t) : ArgsNormal R (app f ts)
  | [], nonempty => absurd rfl nonempty
  | _ :: p, _ => fun r mem σ redex => by
    obtain ⟨_, _, t, ⟨⟩, argument, redex⟩ := get?_cons.1 redex
    exact normal t (List.mem_of_getElem? argument) p r mem σ redex

theorem normal_app {f : String} {ts : List Term} (normal : ∀ t ∈ ts, Normal R t)
    (noRedex : ∀ r ∈ R, ∀ σ, app f ts ≠ r.lhs.subst σ) : Normal R (app f ts)
  | [] => by simpa using noRedex
  | i :: p => argsNormal_app normal (i :: p) nofun

/-- A term with a redex has an innermost one. -/
theorem exists_innermost_step {t : Term} (reducible : ¬ Normal R t) : ∃ m : Step, m.Legal R .innermost t := by
  have atRoot {t : Term} (normal : ArgsNormal R t) (reducible : ¬ Normal R t) : ∃ m : Step, m.Legal R .innermost t :=
    Classical.byContradiction fun none => reducible fun p r mem σ redex => by
      refine normal p (fun root => none ⟨⟨p, r, σ⟩, mem, redex, fun _ => ?_⟩) r mem σ redex
      rw [root, get?_nil] at redex
      exact Option.some.inj redex ▸ normal
  induction t using induct with
  | var x => exact atRoot (fun p nonempty => by cases p <;> simp_all [get?]) reducible
  | app f ts ih =>
    by_cases normal : ∀ t ∈ ts, Normal R t
    · exact atRoot (argsNormal_app normal) reducible
    · simp only [Classical.not_forall] at normal
      obtain ⟨t, mem, reducible⟩ := normal
      obtain ⟨m, legal⟩ := ih t mem reducible
      obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
      obtain ⟨p, legal, -⟩ := (isContext_argument f before after).legal legal
      exact ⟨_, legal⟩

/-- A *value* is a term that may be an argument of a redex: any term under full rewriting, and a normal form under
innermost rewriting. -/
abbrev IsValue (R : List Rule) (strategy : Strategy) (t : Term) : Prop := Normal (strategy.normal R) t

theorem isValue_full (t : Term) : IsValue R .full t := fun _ _ mem => nomatch mem

theorem exists_step_of_not_value {t : Term} (reducible : ¬ IsValue R strategy t) :
    ∃ m : Step, m.Legal R strategy t := by
  cases strategy
  · exact absurd (isValue_full t) reducible
  · exact exists_innermost_step reducible

theorem isValue_var (proper : ∀ r ∈ R, r.lhs.root ≠ none) (x : Nat) : IsValue R strategy (var x) := by
  cases strategy
  · exact isValue_full _
  · intro p r mem σ redex
    cases p <;> simp [get?] at redex
    exact proper r mem (root_subst (proper r mem) σ ▸ redex ▸ rfl)

end Surely.Witness
