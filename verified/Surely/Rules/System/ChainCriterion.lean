import Surely.Goals.Adp
import Surely.Probability.Koenig
/-! The chain criteria, for innermost and for non-duplicating full rewriting. -/
namespace Surely
open Term

def defined (R : List Rule) (t : Term) : Bool := R.any (·.lhs.root == t.root)

def canonicalMarks (R : List Rule) (r : Rule) : List (Nat × Pos) :=
  (List.range r.width).flatMap fun j =>
    ((r.rhs j).positions.filter fun q => ((r.rhs j).get? q).any (defined R)).map (j, ·)

theorem mem_canonicalMarks {R : List Rule} {r : Rule} {j : Nat} {q : Pos} {t : Term} (lt : j < r.width)
    (hq : (r.rhs j).get? q = some t) (d : defined R t) : (j, q) ∈ canonicalMarks R r := by
  simp [canonicalMarks, lt, hq, d, mem_positions hq]

def canonical (R : List (Nat × Rule)) (strategy : Strategy) : Problem :=
  ⟨R.map fun r => ⟨r.1, r.2, true, canonicalMarks (R.map (·.2)) r.2⟩, strategy⟩

theorem canonical_rules (R : List (Nat × Rule)) (strategy : Strategy) : (canonical R strategy).rules = R.map (·.2) := by
  simp [canonical, Problem.rules]

theorem canonical_annotated (R : List (Nat × Rule)) (strategy : Strategy) :
    ∀ α ∈ (canonical R strategy).adps, α.flag ∧ α.marks = canonicalMarks (canonical R strategy).rules α.rule :=
  List.forall_mem_map.2 fun _ _ => ⟨rfl, by rw [canonical_rules]⟩

/-- Sends the `k`-th occurrence of a variable in the left side to its `k`-th occurrence in the branch. -/
def Rule.vrf (r : Rule) (j : Nat) (q : Pos) : Option Pos :=
  ((r.lhs.get? q).bind var?).bind fun x => ((r.rhs j).occurrences x)[(r.lhs.occurrences x).idxOf q]?

def Rule.nonDuplicating (r : Rule) : Bool :=
  (List.range r.width).all fun j => (r.rhs j).all fun q' u => u.var?.all fun x =>
    (r.lhs.occurrences x).any fun q => r.vrf j q == some q'

/-- A step at `π` carries the subterm at `p` to `p'`. -/
def Carries (vrf : Rule → Nat → Pos → Option Pos) (r : Rule) (π : Pos) (j : Nat) (p p' : Pos) : Prop :=
  (¬ π <+: p ∧ ¬ p <+: π ∧ p' = p) ∨
  ∃ q q' w x, p = π ++ (q ++ w) ∧ p' = π ++ (q' ++ w) ∧
    r.lhs.get? q = some (var x) ∧ (r.rhs j).get? q' = some (var x) ∧ vrf r j q = some q'

theorem Carries.unique {vrf r π j p a b} (ha : Carries vrf r π j p a) (hb : Carries vrf r π j p b) : a = b := by
  obtain ⟨no, -, rfl⟩ | ⟨q, q', w, x, rfl, rfl, hq, -, v⟩ := ha <;>
    obtain ⟨no', -, rfl⟩ | ⟨k, k', z, y, e, rfl, hk, -, v'⟩ := hb
  · rfl
  · exact absurd ⟨_, e.symm⟩ no
  · exact absurd ⟨_, rfl⟩ no'
  · have e := List.append_cancel_left e
    obtain rfl : q = k := by
      obtain ⟨d, rfl, -⟩ | ⟨d, rfl, -⟩ := List.append_eq_append_iff.1 e
      · simp [var_prefix hq hk]
      · simp [var_prefix hk hq]
    simp_all

theorem Carries.get? {vrf} {ρ : Run} {Q h r σ j p p'} (a : ρ.Applies Q h r σ) (c : Carries vrf r (ρ.pos h) j p p') :
    (ρ.term (j :: h)).get? p' = (ρ.term h).get? p := by
  rw [a.next]
  obtain ⟨no, no', rfl⟩ | ⟨q, q', w, x, rfl, rfl, hq, hq', -⟩ := c
  · exact get?_put_parallel _ _ no no'
  · rw [get?_put_below a.redex, get?_below a.redex, get?_below (get?_subst hq σ), get?_below (get?_subst hq' σ)]

theorem Carries.not_above {vrf r π j p p'} (valid : Rule.Valid r) (c : Carries vrf r π j p p') : ¬ p <+: π := by
  obtain ⟨-, no, -⟩ | ⟨q, q', w, x, rfl, -, hq, -⟩ := c
  · exact no
  · intro above
    obtain rfl : q = [] := List.eq_nil_of_length_eq_zero (by have := above.length_le; simp at this; omega)
    exact valid.root (by simp_all [root])

open Classical in
/-- Every run can be read as a run of `P`, with any VRFs. -/
theorem exists_labelling (ρ : Run) (P : Problem) (vrf : Rule → Nat → Pos → Option Pos) : ∃ L : Labelling ρ P,
    (∀ h, ρ.Steps P.rules P.strategy h → ∃ u, L.use h = some u) ∧
    ∀ h u j p p', L.use h = some u → (Carries vrf u.rule (ρ.pos h) j p p' ↔ L.move h j p = some p') := by
  have pick : ∀ {α : Type} (A : α → Prop), ∃ o : Option α, (∀ a, o = some a → A a) ∧ ∀ a, A a → ∃ b, o = some b :=
    fun A => if h : ∃ a, A a then ⟨h.choose, by simp [h.choose_spec]⟩ else ⟨none, by simpa using h⟩
  obtain ⟨use, hu⟩ := axiomOfChoice fun h => pick fun u : Use => u.toAdp ∈ P.adps ∧ ρ.Applies P.normal h u.rule u.σ
  obtain ⟨move, hm⟩ := axiomOfChoice fun a : Hist × Nat × Pos =>
    pick fun p' => ∃ u, use a.1 = some u ∧ Carries vrf u.rule (ρ.pos a.1) a.2.1 a.2.2 p'
  refine ⟨⟨use, fun h j p => move (h, j, p), (hu _).1 _, fun e => ?_⟩, fun h ⟨r, mem, σ, a⟩ => ?_,
    fun h u j p p' e => ⟨fun c => ?_, fun moved => ?_⟩⟩
  · obtain ⟨u, e, c⟩ := (hm _).1 _ e
    exact c.get? ((hu _).1 _ e).2
  · obtain ⟨α, own, rfl⟩ := List.mem_map.1 mem
    exact (hu h).2 ⟨α, σ⟩ ⟨own, a⟩
  · obtain ⟨b, hb⟩ := (hm (h, j, p)).2 p' ⟨u, e, c⟩
    obtain ⟨v, e', c'⟩ := (hm _).1 _ hb
    obtain rfl : u = v := Option.some.inj (e.symm.trans e')
    exact hb.trans (congrArg some (c'.unique c))
  · obtain ⟨v, e', c⟩ := (hm _).1 _ moved
    exact Option.some.inj (e'.symm.trans e) ▸ c

theorem Problem.chain_criterion (P : Problem) (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (linear : P.strategy = .full → ∀ r ∈ P.rules, r.nonDuplicating) (holds : P.Holds) :
    Surely.Holds P.rules P.strategy := by
  intro ρ
  obtain ⟨L, labelled, moved⟩ := exists_labelling ρ P Rule.vrf
  refine (holds ρ L).mono fun ω path none ⟨n₀, steps⟩ => none ?_
  let Live (t : Term) := defined P.rules t ∧ (P.strategy = .innermost → ¬ Normal P.rules t)
  have rule : ∀ {h u}, L.use h = some u → u.rule ∈ P.rules := fun e => List.mem_map.2 ⟨_, (L.applies e).1, rfl⟩
  refine (exists_lineage (fun n => L.succ (hist ω n) (ω n)) (fun n x => x = ρ.pos (hist ω n))
    (fun n x => ∃ t, (ρ.term (hist ω n)).get? x = some t ∧ Live t) n₀ (ρ.term (hist ω n₀)).positions
    (fun x ⟨t, ht, _⟩ => mem_positions ht) ?parent (fun _ _ => L.single) ?busy).imp fun x h => ⟨⟨n₀, h.1⟩, h.2⟩
  all_goals
    have live : ∀ {h u}, L.use h = some u → Live u.redex := fun e =>
      ⟨List.any_eq_true.2 ⟨_, rule e, by simp [Use.redex, root_subst (valid _ (rule e)).root]⟩,
        fun _ normal => normal [] _ (rule e) _ (get?_nil _)⟩
  case busy =>
    intro N
    obtain ⟨u, e⟩ := labelled _ (steps (N + n₀) (by omega))
    exact ⟨N + n₀, by omega, _, ⟨_, (L.applies e).2.redex, live e⟩, rfl⟩
  intro n le y ⟨t, ht, isLive⟩
  obtain ⟨u, e⟩ := labelled _ (steps n le)
  obtain ⟨mem, a⟩ := L.applies e
  have lt : ω n < u.rule.width := a.width ▸ path n
  have carried : ∀ x, Carries Rule.vrf u.rule (ρ.pos (hist ω n)) (ω n) x y →
      ∃ x, (∃ t, (ρ.term (hist ω n)).get? x = some t ∧ Live t) ∧ y ∈ L.succ (hist ω n) (ω n) x := fun x c =>
    ⟨x, ⟨t, c.get? a ▸ ht, isLive⟩,
      Labelling.mem_succ.2 ⟨u, e, .inr (.inr ⟨c.not_above (valid _ (rule e)), (moved _ _ _ _ _ e).1 c⟩)⟩⟩
  obtain ⟨q, rfl, inside⟩ | ⟨q, s, ne, eq, hs, redex, root⟩ | ⟨no, no', -⟩ := get?_put_cases a.redex (a.next _ ▸ ht)
  · obtain ⟨f, ts, hq, rfl⟩ | ⟨q', w, x, rfl, hq', hw⟩ := get?_subst_cases inside
    · refine ⟨_, ⟨_, a.redex, live e⟩, Labelling.mem_succ.2 ⟨u, e, .inl ⟨rfl, q, ?_, rfl⟩⟩⟩
      exact (annotated _ mem).2 ▸ mem_canonicalMarks lt hq (by simpa [defined, subst, root] using isLive.1)
    · cases strategy : P.strategy with
      | innermost =>
        exact (isLive.2 strategy (((valid _ (rule e)).normal (Strategy.argsNormal_iff.1 a.normal strategy) lt hq').get? hw)).elim
      | full =>
        have := of_all (List.all_eq_true.1 (linear strategy _ (rule e)) _ (List.mem_range.2 lt)) hq'
        obtain ⟨q, hq, v⟩ : ∃ q, q ∈ u.rule.lhs.occurrences x ∧ u.rule.vrf (ω n) q = some q' := by simpa [var?] using this
        exact carried _ (.inr ⟨q, q', w, x, rfl, rfl, mem_occurrences.1 hq, hq', v⟩)
  · refine ⟨y, ⟨s, hs, by simpa [defined, root] using isLive.1, fun _ normal => normal q _ (rule e) _ redex⟩, ?_⟩
    exact Labelling.mem_succ.2 ⟨u, e, .inr (.inl ⟨by simp [eq, ne], ⟨q, eq.symm⟩, (annotated _ mem).1, rfl⟩)⟩
  · exact carried y (.inl ⟨no, no', rfl⟩)

theorem chain_criterion {R : List (Nat × Rule)} {strategy : Strategy} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (linear : strategy = .full → ∀ r ∈ R.map (·.2), r.nonDuplicating) (holds : (canonical R strategy).Holds) :
    Holds (R.map (·.2)) strategy := by
  rw [← canonical_rules R strategy] at *
  exact Problem.chain_criterion _ valid (canonical_annotated R strategy) linear holds

end Surely
