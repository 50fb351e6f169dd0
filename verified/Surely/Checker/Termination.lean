import Surely.Checker.Proofs
import Surely.Meaning.Termination
import Surely.Witnesses
/-!
# Verdicts on AST and on termination

Evidence about termination is checked as evidence about AST of the system without probabilities. A verdict on one of the
two properties sometimes settles the other.
-/
namespace Surely
variable {R : List Rule} {strategy : Strategy} {start : Start}

/-- Each start term has the property. -/
def Property.HoldsFrom (property : Property) (R : List Rule) (strategy : Strategy) (start : Start) : Prop :=
  ∀ s, start.Contains R s →
    match property with
    | .ast => ASTFrom R strategy s
    | .termination => TerminatesFrom R strategy s

/-- The system that has to be AST for `R` to have the property. The steps of a certificate number its rules. -/
def Property.subject : Property → List Rule → List Rule
  | .ast, R => R
  | .termination, R => withoutProbabilities R

theorem Start.contains_withoutProbabilities (branches : ∀ r ∈ R, 0 < r.width) {s : Term} :
    start.Contains (withoutProbabilities R) s ↔ start.Contains R s := by
  cases start with
  | terms => exact Surely.contains_withoutProbabilities branches
  | instances =>
    have defined (t : Term) : HasDefinedRoot (withoutProbabilities R) t ↔ HasDefinedRoot R t :=
      exists_lhs_withoutProbabilities branches fun l =>
        ∃ f ls ts, l = .app f ls ∧ t = .app f ts ∧ ls.length = ts.length
    simp only [Contains, IsData, defined]

theorem Property.holdsFrom_iff_subject {property : Property} (branches : ∀ r ∈ R, 0 < r.width) :
    property.HoldsFrom R strategy start ↔
      ∀ s, start.Contains (property.subject R) s → ASTFrom (property.subject R) strategy s := by
  cases property
  · rfl
  · simp only [HoldsFrom, subject, Start.contains_withoutProbabilities branches, ast_withoutProbabilities branches]

/-- A verdict on the property `claimed` settles the one that is `asked` too. -/
def Property.isSettledBy (asked : Property) (R : List Rule) (claimed : Property) (verdict : Bool) : Bool :=
  claimed == asked || (claimed == .ast && !verdict) || R.all (·.IsSure)

theorem Property.isSettledBy_sound {asked claimed : Property} {verdict : Bool}
    (settled : asked.isSettledBy R claimed verdict) (answer : claimed.HoldsFrom R strategy start ↔ verdict) :
    asked.HoldsFrom R strategy start ↔ verdict := by
  simp only [isSettledBy, Bool.or_eq_true, Bool.and_eq_true, beq_iff_eq, List.all_eq_true, decide_eq_true_eq,
    Bool.not_eq_true'] at settled
  rcases settled with (rfl | ⟨rfl, rfl⟩) | sure
  · exact answer
  · cases asked
    · exact answer
    · exact iff_of_false (fun holds => Bool.false_ne_true (answer.1 fun s mem => (holds s mem).ast)) Bool.false_ne_true
  · cases asked <;> cases claimed <;> simpa only [HoldsFrom, ast_iff_terminates sure] using answer

/-- What a certificate offers for a verdict on AST. -/
inductive Evidence where
  /-- The steps of a `YES`. -/
  | proof (proof : Proof)
  /-- The witness of a `NO`. -/
  | disproof (witness : Witness)

/-- The verdict that the evidence claims. -/
def Evidence.verdict : Evidence → Bool
  | .proof _ => true
  | .disproof _ => false

/-- Checks evidence about AST. -/
def Evidence.check (R : List Rule) (strategy : Strategy) (start : Start) : Evidence → Except String Unit
  | .proof steps => steps.checkAst R strategy start
  | .disproof witness => do
    let _ ← Witness.inPlace "step 1 (witness)" (witness.check R strategy start)
    return ()

theorem Evidence.check_sound {evidence : Evidence} (accepted : evidence.check R strategy start = .ok ()) :
    (∀ s, start.Contains R s → ASTFrom R strategy s) ↔ evidence.verdict := by
  cases evidence with
  | proof steps => exact iff_of_true (Proof.checkAst_sound accepted) rfl
  | disproof witness =>
    obtain ⟨_, refuted, -⟩ := bind_eq_ok.1 accepted
    exact iff_of_false (Witness.check_sound (Witness.inPlace_eq_ok.1 refuted)) Bool.false_ne_true

/-- The reason for a certificate that does not serve the question. -/
def otherProperty : String := "the certificate is for another property"

/-- Checks evidence about the property `claimed`, and gives the answer for the one that is `asked`. -/
def checkVerdict (R : List Rule) (strategy : Strategy) (start : Start) (asked claimed : Property)
    (evidence : Evidence) : Except String Answer := do
  require (R.all (0 < ·.width)) "a rule has no branch"
  require (asked.isSettledBy R claimed evidence.verdict) otherProperty
  evidence.check (claimed.subject R) strategy start
  return .verdict evidence.verdict

theorem checkVerdict_sound {asked claimed : Property} {evidence : Evidence} {answer : Answer}
    (accepted : checkVerdict R strategy start asked claimed evidence = .ok answer) :
    ∃ yes, answer = .verdict yes ∧ (asked.HoldsFrom R strategy start ↔ yes) := by
  unfold checkVerdict at accepted
  read_conditions at accepted
  obtain ⟨branches, settled, _, checked, rfl⟩ := accepted
  exact ⟨_, rfl, Property.isSettledBy_sound settled
    ((Property.holdsFrom_iff_subject (by simpa using branches)).trans (Evidence.check_sound checked))⟩

end Surely
