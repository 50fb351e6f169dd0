import Surely.Goals.System
/-!
# ADP problems

An annotated dependency pair (ADP) is a rule with a flag and some marked positions in its branches. There are no
annotated terms: an annotation is a position of a plain run, and `Labelling.succ` says what a step does to it. A problem
holds if almost no path has a lineage, a line of descent of annotations with infinitely many steps at them (a-steps).
-/
namespace Surely
open Classical

/-- An annotated dependency pair. -/
structure Adp where
  /-- The number by which a certificate names it. -/
  id : Nat
  /-- The rule without annotations. -/
  rule : Rule
  /-- A step with it keeps the annotations above the step. Such an ADP is called *true*. -/
  flag : Bool
  /-- The annotations, each a branch and a position in it. -/
  marks : List (Nat × Pos)

/-- The annotated positions of branch `j`. -/
def Adp.marksIn (α : Adp) (j : Nat) : List Pos := (α.marks.filter (·.1 == j)).map (·.2)

@[simp] theorem Adp.mem_marksIn {α : Adp} {j : Nat} {q : Pos} : q ∈ α.marksIn j ↔ (j, q) ∈ α.marks := by
  simp [marksIn]

/-- An ADP problem. -/
structure Problem where
  /-- All ADPs, also those without annotations, which still count for normal forms. -/
  adps : List Adp
  /-- Which redexes may be rewritten. -/
  strategy : Strategy

/-- The rules of all ADPs. -/
def Problem.rules (P : Problem) : List Rule := P.adps.map (·.rule)

/-- The rules whose redexes may not occur below a step. -/
def Problem.normal (P : Problem) : List Rule := P.strategy.normal P.rules

/-- An instance of an ADP. -/
structure Use extends Adp where
  /-- The values of its variables. -/
  σ : Nat → Term

/-- The instance of the left side. -/
def Use.redex (u : Use) : Term := u.rule.lhs.subst u.σ

/-- The instance of branch `j`. -/
def Use.out (u : Use) (j : Nat) : Term := (u.rule.rhs j).subst u.σ

/-- The ADP is one of `P`, and the strategy allows a step at the redex. -/
def Problem.Allows (P : Problem) (u : Use) : Prop := u.toAdp ∈ P.adps ∧ ArgsNormal P.normal u.redex

/-- Reads some nodes of a run as steps of `P`, and says where a step carries a subterm that it does not change. -/
structure Labelling (ρ : Run) (P : Problem) where
  /-- The instance that a node uses, if it is read as a step. -/
  use : Hist → Option Use
  /-- Where a branch carries a position. This stands for the variable reposition functions (VRFs), and for the
  positions parallel to the step. -/
  move : Hist → Nat → Pos → Option Pos
  /-- A node that is read as a step is one. -/
  applies : ∀ {h u}, use h = some u → u.toAdp ∈ P.adps ∧ ρ.Applies P.normal h u.rule u.σ
  /-- A position is carried only to an equal subterm. -/
  moves : ∀ {h j p q}, move h j p = some q → (ρ.term (j :: h)).get? q = (ρ.term h).get? p
  /-- Only a position below the step changes. A jump to an equal subterm elsewhere could make two annotations share
  a coin flip, and then `rewriting` would be unsound. -/
  stays : ∀ {h j p q}, move h j p = some q → ¬ ρ.pos h <+: p → q = p

variable {ρ : Run} {P : Problem}

/-- What a step does to one annotation. At the step, it becomes the annotations of the branch. Above the step, it stays
if the ADP is true. Elsewhere it follows `move`. -/
def Labelling.succ (L : Labelling ρ P) : Tree.Succ := fun h j x =>
  match L.use h with
  | none => []
  | some u =>
    if x = ρ.pos h then (u.marksIn j).map (x ++ ·)
    else if x <+: ρ.pos h then if u.flag then [x] else []
    else (L.move h j x).toList

/-- `x` follows an annotation and its heirs along the path, through infinitely many a-steps. -/
def Labelling.Lineage (L : Labelling ρ P) (ω : Path) (x : Nat → Pos) : Prop :=
  Tree.Trace L.succ ω x ∧ Often fun n => x n = ρ.pos (hist ω n)

/-- The claim of an ADP problem: almost no path has an infinite lineage. -/
def Problem.Holds (P : Problem) : Prop :=
  ∀ (ρ : Run) (L : Labelling ρ P), ρ.tree.AE fun ω => ¬ ∃ x, L.Lineage ω x

/-! ## One step -/

theorem Labelling.mem_succ {L : Labelling ρ P} {h j x y} : y ∈ L.succ h j x ↔ ∃ u, L.use h = some u ∧
    ((x = ρ.pos h ∧ ∃ q, (j, q) ∈ u.marks ∧ x ++ q = y) ∨ (x ≠ ρ.pos h ∧ x <+: ρ.pos h ∧ u.flag ∧ y = x) ∨
      (¬ x <+: ρ.pos h ∧ L.move h j x = some y)) := by
  unfold succ
  cases L.use h with
  | none => simp
  | some u => by_cases x = ρ.pos h <;> by_cases x <+: ρ.pos h <;> simp_all

/-- No step copies an annotation. -/
theorem Labelling.single (L : Labelling ρ P) {h j x} (other : x ≠ ρ.pos h) :
    ∀ y ∈ L.succ h j x, ∀ z ∈ L.succ h j x, y = z := by
  intro y first z second
  rw [mem_succ] at first second
  grind

theorem Labelling.allows (L : Labelling ρ P) {h u} (used : L.use h = some u) : P.Allows u :=
  ⟨(L.applies used).1, (L.applies used).2.normal⟩

/-- After a step, the instance of the branch stands at its position. -/
theorem Labelling.child (L : Labelling ρ P) {h u} (used : L.use h = some u) (j : Nat) (q : Pos) :
    (ρ.term (j :: h)).get? (ρ.pos h ++ q) = (u.out j).get? q := by
  rw [(L.applies used).2.next, Term.get?_put_below (L.applies used).2.redex, Use.out]

/-- A step rewrites each subterm above it below the root. -/
theorem Labelling.inner (L : Labelling ρ P) {h u x} (used : L.use h = some u) (other : x ≠ ρ.pos h)
    (above : x <+: ρ.pos h) :
    ∃ t p, p ≠ [] ∧ (ρ.term h).get? x = some t ∧ t.get? p = some u.redex ∧
      ∀ j, (ρ.term (j :: h)).get? x = some (t.put p (u.out j)) := by
  obtain ⟨p, split⟩ := above
  have step := (L.applies used).2
  obtain ⟨t, subterm, redex⟩ := Option.bind_eq_some_iff.1 (Term.get?_append .. ▸ split ▸ step.redex)
  refine ⟨t, p, fun atRoot => other (by simp [← split, atRoot]), subterm, redex, fun j => ?_⟩
  rw [step.next, ← split, Term.get?_put_above, subterm]
  rfl

/-! ## From a goal to a subgoal -/

/-- Reads each step of `P` as a step of `goal` with the same terms and probabilities. -/
structure Translation (P : Problem) where
  /-- The subgoal. -/
  goal : Problem
  /-- The instance in the subgoal for one in `P`. -/
  map : Use → Use
  /-- The subgoal allows it. -/
  allows : ∀ {u}, P.Allows u → goal.Allows (map u)
  /-- It differs at most in its number, its flag, its annotations, and in how general its rule is. -/
  same : ∀ {u}, P.Allows u → (map u).redex = u.redex ∧ (map u).out = u.out ∧
    (map u).rule.width = u.rule.width ∧ (map u).rule.prob = u.rule.prob

/-- Changes flags and annotations. -/
def Problem.edit (P : Problem) (flag : Adp → Bool) (marks : Adp → List (Nat × Pos)) : Translation P where
  goal := { P with adps := P.adps.map fun α => { α with flag := flag α, marks := marks α } }
  map u := { u with flag := flag u.toAdp, marks := marks u.toAdp }
  allows allowed :=
    ⟨List.mem_map.2 ⟨_, allowed.1, rfl⟩, by simpa [normal, rules, Function.comp_def, Use.redex] using allowed.2⟩
  same _ := ⟨rfl, rfl, rfl, rfl⟩

/-- The same run, read as one of the subgoal. -/
def Labelling.translate (L : Labelling ρ P) (F : Translation P) : Labelling ρ F.goal where
  use h := (L.use h).map F.map
  move := L.move
  moves := L.moves
  stays := L.stays
  applies mapped := by
    obtain ⟨u, used, rfl⟩ := Option.map_eq_some_iff.1 mapped
    obtain ⟨redex, out, width, prob⟩ := F.same (L.allows used)
    have step := (L.applies used).2
    exact ⟨(F.allows (L.allows used)).1, step.redex.trans (congrArg some redex.symm), (F.allows (L.allows used)).2,
      width ▸ step.width, prob ▸ step.prob, fun j => (step.next j).trans (congrArg _ (congrFun out j).symm)⟩

/-- An heir is one in the subgoal too, if that keeps the annotation or the flag that it needs. -/
theorem Labelling.succ_translate {L : Labelling ρ P} (F : Translation P) {h j x y} (heir : y ∈ L.succ h j x)
    (marks : ∀ u q, L.use h = some u → x = ρ.pos h → (j, q) ∈ u.marks → x ++ q = y → (j, q) ∈ (F.map u).marks)
    (flag : ∀ u, L.use h = some u → x ≠ ρ.pos h → x <+: ρ.pos h → u.flag → (F.map u).flag) :
    y ∈ (L.translate F).succ h j x := by
  obtain ⟨u, used, cases⟩ := mem_succ.1 heir
  refine mem_succ.2 ⟨F.map u, by simp [translate, used], ?_⟩
  obtain ⟨fires, q, marked, child⟩ | ⟨other, above, isTrue, stays⟩ | moved := cases
  · exact .inl ⟨fires, q, marks u q used fires marked child, child⟩
  · exact .inr (.inl ⟨other, above, flag u used other above isTrue, stays⟩)
  · exact .inr (.inr moved)

end Surely
