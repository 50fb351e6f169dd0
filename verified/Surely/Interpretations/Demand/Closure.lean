import Std.Data.HashMap
import Surely.Certificate.Require
import Surely.Goals.Ranking
import Surely.Interpretations.Demand
/-!
# The demands on the ADPs of a problem

`Problem.demands` passes the demand `expected` down each annotated term, and from each symbol that it meets on to the
branches of that symbol's true ADPs. The closure is computed by unverified code, and then tested.

`Demands.Good` is the invariant of annotated terms: each symbol at a visible position, unless it is in a normal form
under innermost rewriting, has at least the demand of that position. An a-step establishes it (`Closed.created`), an
inner step keeps it (`Closed.kept`), and it makes an inner step invisible or its ADP's demand at least each need on the
way (`Good.inner`). The first two are the fields of `Problem.Ranking` with these names.
-/
namespace Surely

/-- What the rules of each symbol must preserve. -/
structure Demands where
  /-- The demands on single symbols. -/
  onSymbols : Std.HashMap Symbol Demand
  /-- A demand on all symbols. In full rewriting, a variable can hold any redex in any context. -/
  onAll : Demand

namespace Demands
variable (D : Demands) (N : Needs) (P : Problem)

/-- The demand on a symbol. -/
def onSymbol (f : Symbol) : Demand := max D.onAll (D.onSymbols.getD f .nothing)

/-- The demand on an ADP. A false ADP has none. -/
def onAdp (α : Adp) : Demand := if α.flag then α.rule.lhs.root.elim .nothing D.onSymbol else .nothing

/-- The least demands, by a work list. It ends, as the demand on a symbol rises at most three times. Unverified. -/
def least : Demands := Id.run do
  let mut branches : Std.HashMap Symbol (List Term) := {}
  let mut pending : List (Term × Bool × Demand) := []
  for α in P.adps do
    if let (true, some f) := (α.flag, α.rule.lhs.root) then
      branches := branches.insert f (α.rule.branches.map (·.2) ++ branches.getD f [])
    for (j, q) in α.marks do
      if let some t := (α.rule.rhs j).get? q then pending := (t, true, .expected) :: pending
  let mut onSymbols : Std.HashMap Symbol Demand := {}
  let mut onVariables := Demand.nothing
  repeat
    let (t, annotated, d) :: rest := pending | break
    pending := rest
    match t with
    | .var _ => onVariables := max onVariables d
    | .app name ts =>
      let f := (name, ts.length)
      for (s, i) in ts.zipIdx do
        let need := N.of f annotated i
        if need != .nothing then pending := (s, false, max d need) :: pending
      unless annotated || d ≤ onSymbols.getD f .nothing do
        onSymbols := onSymbols.insert f d
        pending := (branches.getD f []).map (·, false, d) ++ pending
  let reachesAll := P.strategy == .full && onVariables != .nothing
  return ⟨onSymbols, if reachesAll then max onVariables N.strongest else .nothing⟩

/-- Tests that passing the demand `d` to a term of a rule asks for no more than `D`. -/
def absorbs (strategy : Strategy) (annotated : Bool) (d : Demand) : Term → Bool
  | .var _ => !annotated && (strategy == .innermost || max d N.strongest ≤ D.onAll)
  | .app f ts =>
    let symbol := (f, ts.length)
    (annotated || d ≤ D.onSymbol symbol) && (ts.map fun s e => absorbs strategy false e s).zipIdx.all fun (below, i) =>
      let need := N.of symbol annotated i
      need == .nothing || below (max d need)

/-- Tests that `D` absorbs what the annotations of an ADP demand, and what its own demand does. -/
def absorbsAdp (strategy : Strategy) (α : Adp) : Bool :=
  (α.marks.all fun (j, q) => ((α.rule.rhs j).get? q).any (D.absorbs N strategy true .expected)) &&
    (D.onAdp α == .nothing ||
      (List.range α.rule.width).all fun j => D.absorbs N strategy false (D.onAdp α) (α.rule.rhs j))

/-- The demands are closed under the rules that define the least ones. -/
def Closed : Prop := ∀ α ∈ P.adps, D.absorbsAdp N P.strategy α

/-- If the demand `d` is passed to the term, each symbol that may still be rewritten has what it gets. -/
inductive Cover : Bool → Demand → Term → Prop
  /-- Innermost rewriting leaves a normal form alone. -/
  | normal {annotated d t} (innermost : P.strategy = .innermost) (normal : Normal P.rules t) : Cover annotated d t
  /-- A variable has no symbol. -/
  | var {annotated d x} : Cover annotated d (.var x)
  /-- The root has the demand unless it is annotated, and the needed arguments are covered. -/
  | app {annotated d f ts} (root : annotated = false → d ≤ D.onSymbol (f, ts.length))
      (arguments : ∀ i s, ts[i]? = some s → N.of (f, ts.length) annotated i ≠ .nothing →
        Cover false (max d (N.of (f, ts.length) annotated i)) s) : Cover annotated d (.app f ts)

/-- The invariant of annotated terms. -/
abbrev Good (t : Term) : Prop := D.Cover N P true .expected t

variable {D N P} {annotated : Bool} {d e : Demand} {t : Term} {u : Use} {p : Pos} {f : String} {ts : List Term}

theorem Cover.weaken (cover : D.Cover N P annotated d t) (weaker : e ≤ d) : D.Cover N P annotated e t := by
  induction cover generalizing e with
  | normal innermost normal => exact .normal innermost normal
  | var => exact .var
  | app root _ ih =>
    refine .app (fun flat => Demand.le_trans weaker (root flat)) fun i s argument needed => ih i s argument needed ?_
    exact Demand.max_le.2 ⟨Demand.le_trans weaker (Demand.le_max_left ..), Demand.le_max_right ..⟩

/-- A demand on all symbols that is at least every need covers every term. -/
theorem cover_of_le_onAll (needs : N.strongest ≤ D.onAll) (le : d ≤ D.onAll) : D.Cover N P false d t := by
  induction t using Term.induct generalizing d with
  | var x => exact .var
  | app f ts ih =>
    refine .app (fun _ => Demand.le_trans le (Demand.le_max_left ..)) fun i s argument _ => ?_
    exact ih s (List.mem_of_getElem? argument) (Demand.max_le.2 ⟨le, Demand.le_trans (N.le_strongest ..) needs⟩)

/-- The instances of a term that passes the test are covered. -/
theorem cover_of_absorbs {σ : Nat → Term} (absorbs : D.absorbs N P.strategy annotated d t)
    (normal : P.strategy = .innermost → ∀ q x, t.get? q = some (.var x) → Normal P.rules (σ x)) :
    D.Cover N P annotated d (t.subst σ) := by
  induction t using Term.induct generalizing annotated d with
  | var x =>
    simp only [Demands.absorbs, Bool.and_eq_true, Bool.or_eq_true, Bool.not_eq_true', beq_iff_eq, decide_eq_true_eq,
      Demand.max_le] at absorbs
    rw [Term.subst]
    obtain ⟨rfl, innermost | ⟨le, needs⟩⟩ := absorbs
    · exact .normal innermost (normal innermost [] x (Term.get?_nil _))
    · exact cover_of_le_onAll needs le
  | app f ts ih =>
    simp only [Demands.absorbs, Bool.and_eq_true, List.all_eq_true] at absorbs
    rw [Term.subst]
    refine .app (fun flat => by simpa [flat] using absorbs.1) fun i _ instance' needed => ?_
    rw [List.length_map] at needed ⊢
    obtain ⟨s, argument, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map .. ▸ instance')
    have below := absorbs.2 (fun e => D.absorbs N P.strategy false e s, i)
      (by simp [List.mem_zipIdx_iff_getElem?, argument])
    refine ih s (List.mem_of_getElem? argument) (by simpa [needed] using below) fun innermost q x found => ?_
    exact normal innermost (i :: q) x (by simp [Term.get?, argument, found])

/-- A covered term that holds a redex is covered by the last of the three cases. -/
theorem Cover.of_redex (cover : D.Cover N P annotated d (.app f ts)) (allows : P.Allows u)
    (redex : (Term.app f ts).get? p = some u.redex) :
    (annotated = false → d ≤ D.onSymbol (f, ts.length)) ∧ ∀ i s, ts[i]? = some s →
      N.of (f, ts.length) annotated i ≠ .nothing → D.Cover N P false (max d (N.of (f, ts.length) annotated i)) s := by
  cases cover with
  | normal _ normal => exact absurd redex (normal p u.rule (List.mem_map.2 ⟨_, allows.1, rfl⟩) u.σ)
  | app root arguments => exact ⟨root, arguments⟩

/-- A true ADP has the demand that reaches its redex. -/
theorem Cover.le_onAdp (cover : D.Cover N P false d u.redex) (valid : u.rule.Valid) (allows : P.Allows u)
    (flag : u.flag) : d ≤ D.onAdp u.toAdp := by
  cases lhs : u.rule.lhs with
  | var x => exact absurd (by rw [lhs, Term.root]) valid.root
  | app f ls =>
    have redex : u.redex = .app f (ls.map (·.subst u.σ)) := by rw [Use.redex, lhs, Term.subst]
    rw [redex] at cover
    simpa [onAdp, flag, lhs, Term.root] using (cover.of_redex (p := []) allows (by simp [redex])).1 rfl

/-- The variables of a branch hold normal forms under innermost rewriting. -/
private theorem normal_of_allows (valid : u.rule.Valid) (allows : P.Allows u) {j : Nat} (branch : j < u.rule.width)
    (innermost : P.strategy = .innermost) (q : Pos) (x : Nat) (found : (u.rule.rhs j).get? q = some (.var x)) :
    Normal P.rules (u.σ x) :=
  valid.normal (Strategy.argsNormal_iff.1 allows.2 innermost) branch found

/-- Each annotation of an ADP stands at a symbol. -/
theorem Closed.annotated_app (closed : D.Closed N P) {α : Adp} (mem : α ∈ P.adps) {j : Nat} {q : Pos}
    (marked : (j, q) ∈ α.marks) : ∃ f ts, (α.rule.rhs j).get? q = some (.app f ts) := by
  have absorbs := List.all_eq_true.1 (Bool.and_eq_true_iff.1 (closed α mem)).1 _ marked
  obtain ⟨t, found, absorbs⟩ := (Option.any_eq_true ..).1 absorbs
  cases t with
  | var x => simp [Demands.absorbs] at absorbs
  | app f ts => exact ⟨f, ts, found⟩

/-- An a-step creates annotations at good terms only. -/
theorem Closed.created (closed : D.Closed N P) (valid : ∀ r ∈ P.rules, r.Valid) (u : Use) (j : Nat) (q : Pos) (t : Term)
    (allows : P.Allows u) (branch : j < u.rule.width) (marked : (j, q) ∈ u.marks) (found : (u.out j).get? q = some t) :
    D.Good N P t := by
  have absorbs := List.all_eq_true.1 (Bool.and_eq_true_iff.1 (closed _ allows.1)).1 _ marked
  obtain ⟨s, pattern, absorbs⟩ := (Option.any_eq_true ..).1 absorbs
  obtain rfl := Option.some.inj ((Term.get?_subst pattern u.σ).symm.trans found)
  refine cover_of_absorbs absorbs fun innermost r x below => ?_
  exact normal_of_allows (valid _ (List.mem_map.2 ⟨_, allows.1, rfl⟩)) allows branch innermost (q ++ r) x
    (Term.get?_below pattern r ▸ below)

theorem Cover.put (cover : D.Cover N P annotated d t) (closed : D.Closed N P) (valid : u.rule.Valid)
    (allows : P.Allows u) (flag : u.flag) (redex : t.get? p = some u.redex)
    (atRoot : p = [] → annotated = false ∧ d ≠ .nothing) {j : Nat} (branch : j < u.rule.width) :
    D.Cover N P annotated d (t.put p (u.out j)) := by
  induction p generalizing annotated d t with
  | nil =>
    obtain ⟨rfl, demanded⟩ := atRoot rfl
    obtain rfl : t = u.redex := by simpa using redex
    have le := cover.le_onAdp valid allows flag
    have absorbs := (Bool.and_eq_true_iff.1 (closed _ allows.1)).2
    simp only [Bool.or_eq_true, beq_iff_eq, List.all_eq_true, List.mem_range] at absorbs
    obtain none | absorbs := absorbs
    · exact absurd (Demand.le_nothing.1 (none ▸ le)) demanded
    · rw [Term.put_nil]
      exact (cover_of_absorbs (absorbs j branch) (normal_of_allows valid allows branch)).weaken le
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, argument, below⟩ := Term.get?_cons.1 redex
    obtain ⟨root, arguments⟩ := cover.of_redex allows redex
    refine .app (by simpa using root) fun k s' changed needed => ?_
    rw [List.length_modify] at needed ⊢
    by_cases same : i = k
    · subst same
      obtain rfl : s.put p (u.out j) = s' := by simpa [argument] using changed
      refine ih (arguments i s argument needed) below fun _ => ⟨rfl, fun none => needed ?_⟩
      exact Demand.le_nothing.1 (none ▸ Demand.le_max_right d _)
    · exact arguments k s' (by simpa [same] using changed) needed

/-- An inner step keeps a term good. -/
theorem Closed.kept (closed : D.Closed N P) (valid : ∀ r ∈ P.rules, r.Valid) (u : Use) (t : Term) (p : Pos)
    (step : P.Inner u t p) (good : D.Good N P t) (j : Nat) (branch : j < u.rule.width) :
    D.Good N P (t.put p (u.out j)) :=
  good.put closed (valid _ (List.mem_map.2 ⟨_, step.allows.1, rfl⟩)) step.allows step.flag step.redex
    (absurd · step.below) branch

theorem Cover.along_le (cover : D.Cover N P annotated d t) (valid : u.rule.Valid) (allows : P.Allows u) (flag : u.flag)
    (redex : t.get? p = some u.redex) (atRoot : p = [] → annotated = false)
    (visible : .nothing ∉ N.along annotated t p) :
    d ≤ D.onAdp u.toAdp ∧ ∀ need ∈ N.along annotated t p, need ≤ D.onAdp u.toAdp := by
  induction p generalizing annotated d t with
  | nil =>
    obtain rfl := atRoot rfl
    obtain rfl : t = u.redex := by simpa using redex
    exact ⟨cover.le_onAdp valid allows flag, by simp⟩
  | cons i p ih =>
    obtain ⟨f, ts, s, rfl, argument, below⟩ := Term.get?_cons.1 redex
    rw [N.along_cons argument] at visible ⊢
    rw [List.mem_cons, not_or] at visible
    have covered := (cover.of_redex allows redex).2 i s argument (Ne.symm visible.1)
    obtain ⟨both, rest⟩ := ih covered below (fun _ => rfl) visible.2
    exact ⟨(Demand.max_le.1 both).1, List.forall_mem_cons.2 ⟨(Demand.max_le.1 both).2, rest⟩⟩

/-- The ADP of a step at a visible position of a good term has a demand, which is at least each need on the way. -/
theorem Good.inner (good : D.Good N P t) (valid : ∀ r ∈ P.rules, r.Valid) (step : P.Inner u t p)
    (visible : .nothing ∉ N.along true t p) :
    D.onAdp u.toAdp ≠ .nothing ∧ ∀ need ∈ N.along true t p, need ≤ D.onAdp u.toAdp := by
  obtain ⟨expected, needs⟩ := Cover.along_le good (valid _ (List.mem_map.2 ⟨_, step.allows.1, rfl⟩)) step.allows
    step.flag step.redex (absurd · step.below) visible
  exact ⟨fun none => absurd (none ▸ expected) (by decide), needs⟩

end Demands

/-- The least demands of a problem. The test fails only if an annotation stands at no symbol. -/
def Problem.demands (P : Problem) (N : Needs) : Except String Demands := do
  let D := Demands.least N P
  require (P.adps.all (D.absorbsAdp N P.strategy)) "the demands are not closed"
  return D

theorem Problem.demands_closed {P : Problem} {N : Needs} {D : Demands} (accepted : P.demands N = .ok D) :
    D.Closed N P := by
  unfold demands at accepted
  read_conditions at accepted
  obtain ⟨closed, rfl⟩ := accepted
  exact List.all_eq_true.1 closed

end Surely
