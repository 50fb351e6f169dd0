import Surely.Goals.Pairs.Reduction
import Surely.Terms.Index
import Surely.Terms.Matching
import Surely.Terms.Unification
/-!
# Normal forms

A test for normal forms, and unification under the condition that two left sides keep normal arguments. A redex stays
one in each instance, so if the condition fails for the most general unifier, it fails for all.
-/
namespace Surely
open Term

theorem Normal.of_subst {Q : List Rule} {t : Term} {θ : Nat → Term} (normal : Normal Q (t.subst θ)) : Normal Q t :=
  fun p r mem σ redex => normal p r mem _ (subst_subst r.lhs σ θ ▸ get?_subst redex θ)

theorem ArgsNormal.of_subst {Q : List Rule} {t : Term} {θ : Nat → Term} (normal : ArgsNormal Q (t.subst θ)) :
    ArgsNormal Q t :=
  fun p below r mem σ redex => normal p below r mem _ (subst_subst r.lhs σ θ ▸ get?_subst redex θ)

theorem Term.argsNormal_iff_args {Q : List Rule} {t : Term} : ArgsNormal Q t ↔ ∀ a ∈ t.args, Normal Q a := by
  cases t with
  | var x => exact iff_of_true (fun p below => by cases p <;> simp_all [get?]) nofun
  | app f ts => exact Reduction.argsNormal_app

theorem Term.normal_iff_root_and_args {Q : List Rule} {t : Term} :
    Normal Q t ↔ (∀ r ∈ Q, ∀ σ, r.lhs.subst σ ≠ t) ∧ ∀ a ∈ t.args, Normal Q a := by
  rw [← argsNormal_iff_args]
  refine ⟨fun normal => ⟨fun r mem σ redex => normal [] r mem σ (by simp [redex]), fun p _ => normal p⟩, ?_⟩
  rintro ⟨atRoot, below⟩ (_ | ⟨i, p⟩)
  · exact fun r mem σ redex => atRoot r mem σ (by simpa using redex.symm)
  · exact below _ (List.cons_ne_nil i p)

/-- The rules that define the normal forms, with an index that is built on first use. -/
structure NormalForms where
  /-- The rules. There are none for full rewriting. -/
  rules : List Rule
  /-- The rules by their left sides. -/
  index : Thunk (Index Rule)
  /-- The index is that of the rules. -/
  index_eq : index.get = .of (·.lhs) rules

namespace NormalForms
variable {N : NormalForms} {s t sLhs tLhs : Term} {σ τ : Nat → Term}

/-- Indexes the rules. -/
def of (rules : List Rule) : NormalForms := ⟨rules, .mk fun _ => .of (·.lhs) rules, rfl⟩

@[simp] theorem rules_of (rules : List Rule) : (of rules).rules = rules := rfl

/-- `t` is an instance of a left side. -/
def isRedex (N : NormalForms) (t : Term) : Bool := (N.index.get.candidates t).any fun r => t.isInstanceOf r.lhs

theorem isRedex_iff : N.isRedex t ↔ ∃ r ∈ N.rules, ∃ σ, r.lhs.subst σ = t := by
  simp only [isRedex, N.index_eq, List.any_eq_true, isInstanceOf_iff]
  exact ⟨fun ⟨r, mem, redex⟩ => ⟨r, Index.mem_of_mem_candidates mem, redex⟩,
    fun ⟨r, mem, σ, redex⟩ => ⟨r, Index.mem_candidates mem (t.subst_var.trans redex.symm), σ, redex⟩⟩

mutual
/-- No subterm is a redex. Variables count as normal. -/
def isNormal (N : NormalForms) : Term → Bool
  | .var _ => true
  | .app f ts => !N.isRedex (.app f ts) && areNormal N ts
/-- Each of the terms `isNormal`. -/
def areNormal (N : NormalForms) : List Term → Bool
  | [] => true
  | t :: ts => isNormal N t && areNormal N ts
end

theorem areNormal_iff {ts : List Term} : N.areNormal ts ↔ ∀ t ∈ ts, N.isNormal t := by
  induction ts <;> simp [areNormal, *]

/-- No proper subterm is a redex. -/
def hasNormalArgs (N : NormalForms) (t : Term) : Bool := N.areNormal t.args

theorem isNormal_of_normal (normal : Normal N.rules t) : N.isNormal t := by
  induction t using induct with
  | var x => rfl
  | app f ts ih =>
    obtain ⟨atRoot, below⟩ := normal_iff_root_and_args.1 normal
    have noRedex : ¬ N.isRedex (.app f ts) := by simpa [isRedex_iff] using atRoot
    simpa [isNormal, noRedex, areNormal_iff] using fun a mem => ih a mem (below a mem)

theorem normal_of_isNormal (roots : ∀ r ∈ N.rules, r.lhs.root ≠ none) (test : N.isNormal t) : Normal N.rules t := by
  induction t using induct with
  | var x =>
    refine normal_iff_root_and_args.2 ⟨fun r mem σ redex => roots r mem ?_, nofun⟩
    rw [← root_subst (roots r mem) σ, redex, root]
  | app f ts ih =>
    simp only [isNormal, Bool.and_eq_true, Bool.not_eq_true', ← Bool.not_eq_true, isRedex_iff, areNormal_iff] at test
    exact normal_iff_root_and_args.2
      ⟨fun r mem σ redex => test.1 ⟨r, mem, σ, redex⟩, fun a mem => ih a mem (test.2 a mem)⟩

theorem hasNormalArgs_of_argsNormal (normal : ArgsNormal N.rules t) : N.hasNormalArgs t :=
  areNormal_iff.2 fun a mem => isNormal_of_normal (argsNormal_iff_args.1 normal a mem)

theorem argsNormal_of_hasNormalArgs (roots : ∀ r ∈ N.rules, r.lhs.root ≠ none) (test : N.hasNormalArgs t) :
    ArgsNormal N.rules t :=
  argsNormal_iff_args.2 fun a mem => normal_of_isNormal roots (areNormal_iff.1 test a mem)

/-- Renames `s` and `t` apart and unifies them. `sLhs` shares its variables with `s`, and `tLhs` with `t`. It fails
unless the instances of these two have normal arguments. -/
def meet (N : NormalForms) (s sLhs t tLhs : Term) : Option Unifier :=
  (unifyApart s t).filter fun μ =>
    N.rules.isEmpty || N.hasNormalArgs (sLhs.subst μ.left) && N.hasNormalArgs (tLhs.subst μ.right)

/-- Every common instance that gives the left sides normal arguments factors through the unifier of `meet`. -/
theorem meet_complete (equal : s.subst σ = t.subst τ) (sNormal : ArgsNormal N.rules (sLhs.subst σ))
    (tNormal : ArgsNormal N.rules (tLhs.subst τ)) : ∃ μ, N.meet s sLhs t tLhs = some μ ∧ ∃ θ, μ.Factors θ σ τ := by
  obtain ⟨μ, found, θ, factors⟩ := unifyApart_complete equal
  rw [← factors.left] at sNormal
  rw [← factors.right] at tNormal
  refine ⟨μ, ?_, θ, factors⟩
  simp [meet, found, hasNormalArgs_of_argsNormal sNormal.of_subst, hasNormalArgs_of_argsNormal tNormal.of_subst]

/-- Like `meet`, but faster where no instance is needed. -/
def mayMeet (N : NormalForms) (s sLhs t tLhs : Term) : Bool :=
  if N.rules.isEmpty then mayOverlap s t else (N.meet s sLhs t tLhs).isSome

theorem mayMeet_of_subst_eq (equal : s.subst σ = t.subst τ) (sNormal : ArgsNormal N.rules (sLhs.subst σ))
    (tNormal : ArgsNormal N.rules (tLhs.subst τ)) : N.mayMeet s sLhs t tLhs := by
  obtain ⟨μ, found, -⟩ := meet_complete equal sNormal tNormal
  simp [mayMeet, found, mayOverlap_of_subst_eq equal]

end NormalForms
end Surely
