import Surely.Goals.System
/-! ADP problems. Their claim is about lineages in plain runs: there are no annotated terms. -/
namespace Surely
open Classical

structure Adp where
  id : Nat
  rule : Rule
  flag : Bool
  /-- The annotations, each a branch and a position in it. -/
  marks : List (Nat × Pos)

def Adp.marksIn (α : Adp) (j : Nat) : List Pos := (α.marks.filter (·.1 == j)).map (·.2)

@[simp] theorem Adp.mem_marksIn {α : Adp} {j : Nat} {q : Pos} : q ∈ α.marksIn j ↔ (j, q) ∈ α.marks := by
  simp [marksIn]

structure Problem where
  adps : List Adp
  strategy : Strategy

def Problem.rules (P : Problem) : List Rule := P.adps.map (·.rule)
def Problem.normal (P : Problem) : List Rule := P.strategy.normal P.rules

/-- An instance of an ADP. -/
structure Use extends Adp where
  σ : Nat → Term

def Use.redex (u : Use) : Term := u.rule.lhs.subst u.σ
def Use.out (u : Use) (j : Nat) : Term := (u.rule.rhs j).subst u.σ
def Problem.Allows (P : Problem) (u : Use) : Prop := u.toAdp ∈ P.adps ∧ ArgsNormal P.normal u.redex

/-- Reads some nodes of a run as steps of `P`, and says where a step carries a subterm that it does not change.
`move` stands for the VRFs, and for the positions parallel to the step. -/
structure Labelling (ρ : Run) (P : Problem) where
  use : Hist → Option Use
  move : Hist → Nat → Pos → Option Pos
  applies : ∀ {h u}, use h = some u → u.toAdp ∈ P.adps ∧ ρ.Applies P.normal h u.rule u.σ
  moves : ∀ {h j p q}, move h j p = some q → (ρ.term (j :: h)).get? q = (ρ.term h).get? p
  /-- Only a position below the step changes. A jump to an equal subterm elsewhere could make two annotations share
  a coin flip, and then `rewriting` would be unsound. -/
  stays : ∀ {h j p q}, move h j p = some q → ¬ ρ.pos h <+: p → q = p

variable {ρ : Run} {P : Problem}

/-- What a step does to one annotation. -/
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

theorem Labelling.mem_succ {L : Labelling ρ P} {h j x y} : y ∈ L.succ h j x ↔ ∃ u, L.use h = some u ∧
    ((x = ρ.pos h ∧ ∃ q, (j, q) ∈ u.marks ∧ x ++ q = y) ∨ (x ≠ ρ.pos h ∧ x <+: ρ.pos h ∧ u.flag ∧ y = x) ∨
      (¬ x <+: ρ.pos h ∧ L.move h j x = some y)) := by
  unfold succ
  cases L.use h with
  | none => simp
  | some u => by_cases x = ρ.pos h <;> by_cases x <+: ρ.pos h <;> simp_all

/-- No step copies an annotation. -/
theorem Labelling.single (L : Labelling ρ P) {h j x} (ne : x ≠ ρ.pos h) : ∀ y ∈ L.succ h j x, ∀ z ∈ L.succ h j x, y = z := by
  intro y hy z hz
  rw [mem_succ] at hy hz
  grind

theorem Labelling.allows (L : Labelling ρ P) {h u} (e : L.use h = some u) : P.Allows u :=
  ⟨(L.applies e).1, (L.applies e).2.normal⟩

theorem Labelling.child (L : Labelling ρ P) {h u} (e : L.use h = some u) (j : Nat) (q : Pos) :
    (ρ.term (j :: h)).get? (ρ.pos h ++ q) = (u.out j).get? q := by
  rw [(L.applies e).2.next, Term.get?_put_below (L.applies e).2.redex, Use.out]

theorem Labelling.inner (L : Labelling ρ P) {h u x} (e : L.use h = some u) (ne : x ≠ ρ.pos h) (above : x <+: ρ.pos h) :
    ∃ t p, p ≠ [] ∧ (ρ.term h).get? x = some t ∧ t.get? p = some u.redex ∧
      ∀ j, (ρ.term (j :: h)).get? x = some (t.put p (u.out j)) := by
  obtain ⟨p, hp⟩ := above
  have a := (L.applies e).2
  obtain ⟨t, ht, redex⟩ := Option.bind_eq_some_iff.1 (Term.get?_append .. ▸ hp ▸ a.redex)
  exact ⟨t, p, by grind, ht, redex, fun j => by rw [a.next, ← hp, Term.get?_put_above, ht]; rfl⟩

/-- Reads each step of `P` as a step of `goal` with the same terms and probabilities. -/
structure Translation (P : Problem) where
  goal : Problem
  map : Use → Use
  allows : ∀ {u}, P.Allows u → goal.Allows (map u)
  same : ∀ {u}, P.Allows u → (map u).redex = u.redex ∧ (map u).out = u.out ∧
    (map u).rule.width = u.rule.width ∧ (map u).rule.prob = u.rule.prob

/-- Changes flags and annotations. -/
def Problem.edit (P : Problem) (flag : Adp → Bool) (marks : Adp → List (Nat × Pos)) : Translation P where
  goal := { P with adps := P.adps.map fun α => { α with flag := flag α, marks := marks α } }
  map u := { u with flag := flag u.toAdp, marks := marks u.toAdp }
  allows ok := ⟨List.mem_map.2 ⟨_, ok.1, rfl⟩, by simpa [normal, rules, Function.comp_def, Use.redex] using ok.2⟩
  same _ := ⟨rfl, rfl, rfl, rfl⟩

def Labelling.translate (L : Labelling ρ P) (F : Translation P) : Labelling ρ F.goal where
  use h := (L.use h).map F.map
  move := L.move
  moves := L.moves
  stays := L.stays
  applies mapped := by
    obtain ⟨u, e, rfl⟩ := Option.map_eq_some_iff.1 mapped
    obtain ⟨redex, out, width, prob⟩ := F.same (L.allows e)
    have a := (L.applies e).2
    exact ⟨(F.allows (L.allows e)).1, a.redex.trans (congrArg some redex.symm), (F.allows (L.allows e)).2,
      width ▸ a.width, prob ▸ a.prob, fun j => (a.next j).trans (congrArg _ (congrFun out j).symm)⟩

theorem Labelling.succ_translate {L : Labelling ρ P} (F : Translation P) {h j x y} (mem : y ∈ L.succ h j x)
    (marks : ∀ u q, L.use h = some u → x = ρ.pos h → (j, q) ∈ u.marks → x ++ q = y → (j, q) ∈ (F.map u).marks)
    (flag : ∀ u, L.use h = some u → x ≠ ρ.pos h → x <+: ρ.pos h → u.flag → (F.map u).flag) :
    y ∈ (L.translate F).succ h j x := by
  obtain ⟨u, e, cases⟩ := mem_succ.1 mem
  refine mem_succ.2 ⟨F.map u, by simp [translate, e], ?_⟩
  obtain ⟨at', q, m, eq⟩ | ⟨ne, above, f, eq⟩ | other := cases
  · exact .inl ⟨at', q, marks u q e at' m eq, eq⟩
  · exact .inr (.inl ⟨ne, above, flag u e ne above f, eq⟩)
  · exact .inr (.inr other)

/-- Steps below the root with single branches of true ADPs, and the list of those ADPs. -/
inductive Problem.Steps (P : Problem) (s : Term) : List Use → Term → Prop
  | refl : P.Steps s [] s
  | step {l t u p j} : P.Steps s l t → P.Allows u → u.flag → j < u.rule.width → p ≠ [] → t.get? p = some u.redex →
      P.Steps s (u :: l) (t.put p (u.out j))

/-- A member of a chain: an instance of an ADP, one of its annotations, and the steps to the next member. -/
structure Link where
  use : Use
  mark : Nat × Pos
  inner : List Use

structure Problem.Joins (P : Problem) (a : Link) (next : Use) : Prop where
  allows : P.Allows a.use
  marked : a.mark ∈ a.use.marks
  branch : a.mark.1 < a.use.rule.width
  steps : ∃ t, (a.use.out a.mark.1).get? a.mark.2 = some t ∧ P.Steps t a.inner next.redex

/-- An infinite chain of the classical problem `(dp(P), np(P))`. It need not be minimal. -/
def Problem.Chain (P : Problem) (c : Nat → Link) : Prop := ∀ i, P.Joins (c i) (c (i + 1)).use

private theorem Labelling.segment (L : Labelling ρ P) {ω : Path} (path : ρ.tree.IsPath ω) {x : Nat → Pos} {a b : Nat}
    (lt : a < b) (trace : ∀ n, a ≤ n → x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n))
    (quiet : ∀ n, a < n → n < b → x n ≠ ρ.pos (hist ω n)) :
    ∀ t, (ρ.term (hist ω b)).get? (x b) = some t → ∃ s l, (ρ.term (hist ω (a + 1))).get? (x (a + 1)) = some s ∧
      P.Steps s l t ∧ ∀ n u, a < n → n < b → L.use (hist ω n) = some u → x n <+: ρ.pos (hist ω n) → u ∈ l := by
  induction lt with
  | refl => exact fun t e => ⟨t, [], e, .refl, by omega⟩
  | @step b lt ih =>
    have lt : a < b := lt
    have ih := ih fun n l r => quiet n l (by omega)
    intro t ht
    obtain ⟨u, e, ⟨at', -⟩ | ⟨ne, above, flag, eq⟩ | ⟨other, move⟩⟩ := mem_succ.1 (trace b (by omega))
    · exact absurd at' (quiet b lt (by omega))
    · obtain ⟨t₀, p, ne, old, redex, new⟩ := L.inner e ne above
      obtain ⟨s, l, hs, steps, all⟩ := ih t₀ old
      obtain rfl := Option.some.inj ((new (ω b)).symm.trans (eq ▸ ht))
      refine ⟨s, u :: l, hs, steps.step (L.allows e) flag ((L.applies e).2.width ▸ path b) ne redex, fun n v l r => ?_⟩
      by_cases n = b
      · simp_all
      · exact fun e above => List.mem_cons_of_mem _ (all n v l (by omega) e above)
    · obtain ⟨s, l, hs, steps, all⟩ := ih t (L.moves move ▸ ht)
      exact ⟨s, l, hs, steps, fun n v l r e above => all n v l (by grind) e above⟩

/-- The one theorem behind all processors that do not measure: if each infinite chain of `P` ends up in one of the
goals, and these hold, then `P` holds. -/
theorem Problem.holds_of_chains (goals : List (Translation P)) (holds : ∀ F ∈ goals, F.goal.Holds)
    (ends : ∀ c, P.Chain c → ∃ F ∈ goals, Eventually fun i =>
      (c i).mark ∈ (F.map (c i).use).marks ∧ ∀ u ∈ (c i).inner, u.flag → (F.map u).flag) : P.Holds := by
  intro ρ L
  refine (Tree.AE.forall_mem fun F mem => holds F mem ρ (L.translate F)).mono fun ω path none ⟨x, ⟨n₀, trace⟩, often⟩ => ?_
  obtain ⟨τ, hτ⟩ := often.enumerate n₀
  have link : ∀ i, ∃ a : Link, L.use (hist ω (τ i)) = some a.use ∧
      (a.mark.1 = ω (τ i) ∧ x (τ i) ++ a.mark.2 = x (τ i + 1)) ∧
      (∀ next, L.use (hist ω (τ (i + 1))) = some next → P.Joins a next) ∧
      ∀ n u, τ i < n → n < τ (i + 1) → L.use (hist ω n) = some u → x n <+: ρ.pos (hist ω n) → u ∈ a.inner := fun i => by
    obtain ⟨late, fires, lt, quiet⟩ := hτ i
    obtain ⟨u, e, ⟨-, q, marked, eq⟩ | ⟨ne, -⟩ | ⟨other, -⟩⟩ := Labelling.mem_succ.1 (trace _ late)
    · obtain ⟨v, e', -⟩ := Labelling.mem_succ.1 (trace _ (hτ (i + 1)).1)
      obtain ⟨s, l, hs, steps, all⟩ := L.segment path lt (fun n le => trace n (by omega)) quiet v.redex
        ((hτ (i + 1)).2.1 ▸ (L.applies e').2.redex)
      rw [← eq, fires, hist, L.child e] at hs
      exact ⟨⟨u, (ω (τ i), q), l⟩, e, ⟨rfl, eq⟩, fun _ e'' => Option.some.inj (e'.symm.trans e'') ▸
        ⟨L.allows e, marked, (L.applies e).2.width ▸ path _, s, hs, steps⟩, all⟩
    · exact absurd fires ne
    · exact absurd (fires ▸ List.prefix_rfl) other
  obtain ⟨c, hc⟩ := axiomOfChoice link
  obtain ⟨F, mem, I, inside⟩ := ends c fun i => (hc i).2.2.1 _ (hc (i + 1)).1
  refine none F mem ⟨x, ⟨τ I, fun n le => ?_⟩, often⟩
  obtain ⟨i, late, left, right⟩ : ∃ i, I ≤ i ∧ τ i ≤ n ∧ n < τ (i + 1) := by
    induction le with
    | refl => exact ⟨I, by have := (hτ I).2.2.1; omega⟩
    | @step n _ ih =>
      obtain ⟨i, _⟩ := ih
      by_cases n + 1 < τ (i + 1)
      · exact ⟨i, by omega⟩
      · exact ⟨i + 1, by have := (hτ (i + 1)).2.2.1; omega⟩
  obtain ⟨start, fires, -, quiet⟩ := hτ i
  obtain ⟨use, ⟨branch, child⟩, -, inner⟩ := hc i
  refine Labelling.succ_translate F (trace n (by omega)) (fun u q e at' _ eq => ?_) fun u e ne above => ?_
  · obtain rfl : n = τ i := byContradiction fun _ => quiet n (by omega) right at'
    rw [Option.some.inj (e.symm.trans use), ← branch, List.append_cancel_left (eq.trans child.symm)]
    exact (inside i late).1
  · exact (inside i late).2 u (inner n u (Nat.lt_of_le_of_ne left fun e => ne (e ▸ fires)) right e above)

theorem Problem.holds_of_flat (flat : ∀ α ∈ P.adps, α.marks = []) : P.Holds :=
  holds_of_chains [] (by simp) fun _ chain => absurd (flat _ (chain 0).allows.1) (List.ne_nil_of_mem (chain 0).marked)

end Surely
