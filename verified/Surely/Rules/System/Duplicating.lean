import Surely.Rules.System.ChainCriterion
import Surely.Probability.Descent
import Surely.Rules.Structure.Innermost
/-! The chain criterion for duplicating systems: the steps of a run form a calm `Descent`. -/
namespace Surely
open Term

/-- Sends the first occurrence of a variable to the first, and the others nowhere. -/
def Rule.firstVrf (r : Rule) (j : Nat) (q : Pos) : Option Pos :=
  ((r.lhs.get? q).bind var?).bind fun z => if q = r.lhs.first z then some ((r.rhs j).first z) else none

/-- Where in the redex a position of the result comes from. -/
def source (l : Term) : Term → Pos → Pos
  | var z, w => l.first z ++ w
  | app _ _, [] => []
  | app _ ts, i :: p => ts[i]?.elim [] (source l · p)

theorem source_below {l t u : Term} {q : Pos} (h : t.get? q = some u) (w : Pos) : source l t (q ++ w) = source l u w := by
  induction q generalizing t with
  | nil => simp_all
  | cons i q ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    simp [source, ha, ih h]

def Rule.parent (r : Rule) (π : Pos) (j : Nat) (y : Pos) : Pos :=
  if π <+: y then π ++ source r.lhs (r.rhs j) (y.drop π.length) else y

structure Layers where
  /-- Positive just for defined symbols. -/
  rank : Option (String × Nat) → Nat
  copied : Option (String × Nat) → Nat → Bool
  structural : Nat → Bool
  projection : Projection

namespace Layers
variable (K : Layers)

def Projected (f : Option (String × Nat)) (i : Nat) : Prop := K.structural (K.rank f) ∧ i = K.projection f
def FromCopied (l : Term) (z : Nat) : Prop := (l.first z).head?.any (K.copied l.root)

/-- The conditions on a subterm `t` at `q` in the branch `r` of a rule for `l`. -/
def FitsAt (l r : Term) (q : Pos) (t : Term) : Prop :=
  K.rank t.root ≤ K.rank l.root ∧ (∀ z ∈ t.var?, q ≠ r.first z → K.FromCopied l z) ∧
    (K.structural (K.rank l.root) → K.rank t.root = K.rank l.root → projects K.projection false l t)

/-- The conditions on a subterm `u` at `i :: w` in such a `t`. -/
def FitsBelow (l r : Term) (q : Pos) (t : Term) (i : Nat) (w : Pos) (u : Term) : Prop :=
  (K.copied t.root i → K.rank u.root < K.rank l.root ∧ ∀ z ∈ u.var?, K.FromCopied l z) ∧
    (K.Projected t.root i → K.rank t.root = K.rank l.root → K.rank u.root = 0 ∧
      ∀ z ∈ u.var?, q ++ i :: w = r.first z ∧ (l.first z).head? = some (K.projection l.root))

instance (l r q t) : Decidable (K.FitsAt l r q t) := by unfold FitsAt FromCopied; infer_instance
instance (l r q t i w u) : Decidable (K.FitsBelow l r q t i w u) := by unfold FitsBelow FromCopied Projected; infer_instance

def fits (l r : Term) : Bool :=
  r.all fun q t => K.FitsAt l r q t && t.all fun | [], _ => true | i :: w, u => K.FitsBelow l r q t i w u

/-- A call with a structural decrease gets no annotation. -/
def dropped (r : Rule) (m : Nat × Pos) : Bool :=
  K.structural (K.rank r.lhs.root) &&
    ((r.rhs m.1).get? m.2).any fun t => K.rank t.root == K.rank r.lhs.root && projects K.projection true r.lhs t

def leaves (P : Problem) : Translation P := P.edit (·.flag) fun α => α.marks.filter (!K.dropped α.rule ·)

/-- All that is known about one step of the path. -/
structure Moment {ρ : Run} {P : Problem} (L : Labelling ρ P) (h : Hist) (j : Nat) (u : Use) : Prop where
  use : L.use h = some u
  lt : j < u.rule.width
  valid : u.rule.Valid
  fits : K.fits u.rule.lhs (u.rule.rhs j)
  flag : u.flag
  marked : ∀ q, (j, q) ∈ u.marks ↔ ∃ t, (u.rule.rhs j).get? q = some t ∧ 0 < K.rank t.root
  moved : ∀ p p', Carries Rule.firstVrf u.rule (ρ.pos h) j p p' ↔ L.move h j p = some p'
  zero : K.rank none = 0

namespace Moment
variable {K} {ρ : Run} {P : Problem} {L : Labelling ρ P} {h : Hist} {j : Nat} {u : Use} (m : K.Moment L h j u)
include m

set_option quotPrecheck false
local notation "π" => ρ.pos h
local notation "old" => (ρ.term h).rootAt
local notation "new" => (ρ.term (j :: h)).rootAt
local notation "par" => u.rule.parent (ρ.pos h) j

theorem fitsAt {q t} (ht : (u.rule.rhs j).get? q = some t) : K.FitsAt u.rule.lhs (u.rule.rhs j) q t :=
  of_decide_eq_true (Bool.and_eq_true_iff.1 (of_all m.fits ht)).1

theorem fitsBelow {q t i w b} (ht : (u.rule.rhs j).get? q = some t) (hb : t.get? (i :: w) = some b) :
    K.FitsBelow u.rule.lhs (u.rule.rhs j) q t i w b :=
  of_decide_eq_true (of_all (Bool.and_eq_true_iff.1 (of_all m.fits ht)).2 hb)

theorem root : old π = u.rule.lhs.root := by
  simp [rootAt, (L.applies m.use).2.redex, root_subst m.valid.root]

theorem outside {y} (no : ¬ π <+: y) : par y = y ∧ new y = old y ∧ y ∈ L.succ h j y := by
  refine ⟨if_neg no, (L.applies m.use).2.next j ▸ rootAt_put _ _ no, Labelling.mem_succ.2 ⟨u, m.use, .inr ?_⟩⟩
  by_cases above : y <+: π
  · exact .inl ⟨fun e => no (e ▸ List.prefix_rfl), above, m.flag, rfl⟩
  · exact .inr ⟨above, (m.moved _ _).1 (.inl ⟨no, above, rfl⟩)⟩

theorem created {q t} (ht : (u.rule.rhs j).get? q = some t) (symbol : t.root ≠ none) :
    par (π ++ q) = π ∧ new (π ++ q) = t.root := by
  have := source_below (l := u.rule.lhs) ht []
  refine ⟨?_, by simp [rootAt, L.child m.use, Use.out, get?_subst ht, root_subst symbol]⟩
  cases t <;> simp_all [Rule.parent, source, Term.root]

theorem carried {q z} (hq : (u.rule.rhs j).get? q = some (var z)) (w : Pos) : ∃ i v, u.rule.lhs.first z = i :: v ∧
    par (π ++ (q ++ w)) = π ++ i :: (v ++ w) ∧ new (π ++ (q ++ w)) = old (π ++ i :: (v ++ w)) ∧
    (q = (u.rule.rhs j).first z → π ++ (q ++ w) ∈ L.succ h j (π ++ i :: (v ++ w))) := by
  have left := (m.valid.vars j m.lt q z hq).elim fun _ => get?_first
  cases e : u.rule.lhs.first z with
  | nil => exact absurd (by rw [e] at left; simp_all [Term.root]) m.valid.root
  | cons i v =>
    rw [e] at left
    refine ⟨i, v, rfl, by simp [Rule.parent, source_below hq, source, e], ?_, fun first => ?_⟩
    · rw [rootAt, rootAt, L.child m.use, get?_below (L.applies m.use).2.redex, Use.out, get?_below (get?_subst hq _),
        ← List.cons_append, get?_below (get?_subst left _)]
    · have c : Carries Rule.firstVrf u.rule π j (π ++ i :: (v ++ w)) (π ++ (q ++ w)) :=
        .inr ⟨i :: v, q, w, z, rfl, rfl, left, hq, by simp [Rule.firstVrf, left, var?, e, ← first]⟩
      exact Labelling.mem_succ.2 ⟨u, m.use, .inr (.inr ⟨c.not_above m.valid, (m.moved _ _).1 c⟩)⟩

theorem split {q t p} (ht : (u.rule.rhs j).get? q = some t) (d : 0 < K.rank (new (π ++ (q ++ p)))) :
    (∃ b, t.get? p = some b ∧ b.root ≠ none) ∨ ∃ v w z, p = v ++ w ∧ t.get? v = some (var z) := by
  rw [rootAt, L.child m.use, Use.out, get?_below (get?_subst ht _)] at d
  cases e : (t.subst u.σ).get? p with
  | none => simp [e, m.zero] at d
  | some s =>
    obtain ⟨f, ts, hp, -⟩ | ⟨v, w, z, eq, hv, -⟩ := get?_subst_cases e
    · exact .inl ⟨_, hp, by simp [Term.root]⟩
    · exact .inr ⟨v, w, z, eq, hv⟩

theorem parent (y) (d : 0 < K.rank (new y)) : K.rank (new y) ≤ K.rank (old (par y)) ∧
    (par y ≠ π → K.rank (new y) = K.rank (old (par y))) ∧
    (y ∉ L.succ h j (par y) → ∃ i w, par y = π ++ i :: w ∧ K.copied (old π) i) := by
  by_cases below : π <+: y
  case neg => simp [m.outside below]
  obtain ⟨q, rfl⟩ := below
  obtain ⟨t, ht, symbol⟩ | ⟨q, w, z, rfl, hq⟩ := m.split (get?_nil _) d
  · simp only [m.created ht symbol, m.root] at d ⊢
    exact ⟨(m.fitsAt ht).1, by simp,
      absurd (Labelling.mem_succ.2 ⟨u, m.use, .inl ⟨rfl, q, (m.marked q).2 ⟨t, ht, d⟩, rfl⟩⟩)⟩
  · obtain ⟨i, v, first, eq, same, kept⟩ := m.carried hq w
    rw [eq, same]
    refine ⟨Nat.le_refl _, fun _ => rfl, fun lost => ⟨i, _, rfl, ?_⟩⟩
    simpa [FromCopied, first, m.root] using (m.fitsAt hq).2.1 z rfl (mt kept lost)

theorem nested (x i w) (dx : 0 < K.rank (new x)) (dy : 0 < K.rank (new (x ++ i :: w))) :
    (∃ i' w', par (x ++ i :: w) = par x ++ i' :: w' ∧ (K.copied (new x) i → K.copied (old (par x)) i') ∧
      (K.Projected (new x) i → K.rank (new x) = K.rank (old (par x)) → K.Projected (old (par x)) i')) ∨
    (par x = π ∧ par (x ++ i :: w) = π ∧ (K.copied (new x) i → K.rank (new (x ++ i :: w)) < K.rank (old π)) ∧
      (K.Projected (new x) i → K.rank (new x) ≠ K.rank (old π))) := by
  by_cases below : π <+: x
  case neg =>
    suffices x ++ [i] <+: par (x ++ i :: w) from
      let ⟨w', e⟩ := this; .inl ⟨i, w', by simp +contextual [← e, m.outside below]⟩
    have inside : x ++ [i] <+: x ++ i :: w := ⟨w, by simp⟩
    unfold Rule.parent; split
    · next above =>
      refine List.IsPrefix.trans ?_ (List.prefix_append ..)
      obtain short | long := List.prefix_or_prefix_of_prefix above inside
      · exact (List.prefix_concat_iff.1 short).resolve_right below ▸ List.prefix_rfl
      · exact long
    · exact inside
  obtain ⟨q, rfl⟩ := below
  simp only [List.append_assoc] at dy ⊢
  obtain ⟨t, ht, symbol⟩ | ⟨q, v, z, rfl, hq⟩ := m.split (get?_nil _) dx
  · simp only [m.created ht symbol, m.root]
    obtain ⟨b, hb, symbol'⟩ | ⟨p, v, z, eq, hp⟩ := m.split ht dy
    · simp only [m.created ((get?_below ht _).trans hb) symbol'] at dy ⊢
      have fits := m.fitsBelow ht hb
      exact .inr ⟨trivial, trivial, fun c => (fits.1 c).1, fun p e => by have := (fits.2 p e).1; omega⟩
    · cases p with
      | nil => simp at hp; simp [hp, Term.root] at symbol
      | cons i' p =>
        obtain ⟨rfl, rfl⟩ := List.cons.inj eq
        obtain ⟨k, v', first, eq, -⟩ := m.carried ((get?_below ht _).trans hp) v
        have fits := m.fitsBelow ht hp
        refine .inl ⟨k, v' ++ v, by simpa using eq, fun c => ?_, fun p e => ⟨e ▸ p.1, ?_⟩⟩
        · simpa [FromCopied, first] using (fits.1 c).2 z rfl
        · simpa [first] using (((fits.2 p e).2) z rfl).2
  · obtain ⟨k, v', first, eq, same, -⟩ := m.carried hq v
    obtain ⟨k₂, v₂, first₂, eq₂, -⟩ := m.carried hq (v ++ i :: w)
    obtain ⟨rfl, rfl⟩ := List.cons.inj (first.symm.trans first₂)
    exact .inl ⟨i, w, by simp +contextual [eq, eq₂, same]⟩

theorem of_carries {p p'} (c : Carries Rule.firstVrf u.rule π j p p') (v : Pos) :
    par (p' ++ v) = p ++ v ∧ p' ++ v ∈ L.succ h j (p ++ v) := by
  obtain ⟨no, no', rfl⟩ | ⟨q, q', w, z, rfl, rfl, hq, hq', vrf⟩ := c
  · have := m.outside (y := p' ++ v) fun above =>
      (List.prefix_or_prefix_of_prefix above (List.prefix_append ..)).elim no no'
    exact ⟨this.1, this.2.2⟩
  · obtain ⟨left, right⟩ : q = u.rule.lhs.first z ∧ (u.rule.rhs j).first z = q' := by simpa [Rule.firstVrf, hq, var?] using vrf
    obtain ⟨i, v', first, eq, -, kept⟩ := m.carried hq' (w ++ v)
    simpa [left, first] using And.intro eq (kept right.symm)

/-- The projected argument of a member of a lineage takes in nothing, and shrinks unless a step is inside it. -/
theorem line {x x'} (next : x' ∈ L.succ h j x) (rank : K.rank (new x') = K.rank (old x))
    (structural : K.structural (K.rank (old x))) :
    (∀ y, 0 < K.rank (new y) → x' ++ [K.projection (new x')] <+: y →
      x ++ [K.projection (old x)] <+: par y ∧ (y ∉ L.succ h j (par y) → x ++ [K.projection (old x)] <+: π)) ∧
    (¬ x ++ [K.projection (old x)] <+: π →
      ((ρ.term (j :: h)).get? x').elim 0 (weight K.projection) + (x == π && K.dropped u.rule (j, x'.drop x.length)).toNat ≤
        ((ρ.term h).get? x).elim 0 (weight K.projection)) := by
  obtain ⟨u', e, cases⟩ := Labelling.mem_succ.1 next
  obtain rfl := Option.some.inj (m.use.symm.trans e)
  have a := (L.applies e).2
  obtain ⟨rfl, q, marked, rfl⟩ | ⟨ne, above, -, rfl⟩ | ⟨no, move⟩ := cases
  · obtain ⟨t, ht, d⟩ := (m.marked q).1 marked
    have symbol : t.root ≠ none := fun e => by simp [e, m.zero] at d
    simp only [m.created ht symbol, m.root] at rank structural ⊢
    refine ⟨fun y dy ⟨w, eq⟩ => ?_, fun _ => ?_⟩
    · obtain rfl : π ++ (q ++ K.projection t.root :: w) = y := by simpa using eq
      have projected : K.Projected t.root (K.projection t.root) := ⟨rank ▸ structural, rfl⟩
      obtain ⟨b, hb, symbol'⟩ | ⟨p, v, z, eq, hp⟩ := m.split ht dy
      · rw [(m.created ((get?_below ht _).trans hb) symbol').2, ((m.fitsBelow ht hb).2 projected rank).1] at dy; omega
      · cases p with
        | nil => simp at hp; simp [hp, Term.root] at symbol
        | cons i p =>
          obtain ⟨rfl, rfl⟩ := List.cons.inj eq
          obtain ⟨k, v', first, eq, -, kept⟩ := m.carried ((get?_below ht _).trans hp) v
          obtain ⟨right, left⟩ := ((m.fitsBelow ht hp).2 projected rank).2 z rfl
          obtain rfl : k = K.projection u.rule.lhs.root := by simpa [first] using left
          have kept := kept right
          simp only [List.append_assoc, List.cons_append, List.append_eq] at eq kept ⊢
          simp [eq, kept]
    · simp only [L.child e, Use.out, get?_subst ht, a.redex, Option.elim, beq_self_eq_true, Bool.true_and, List.drop_left]
      refine (of_projects ?_ _).1
      cases drop : K.dropped u.rule (j, q)
      · exact (m.fitsAt ht).2.2 structural rank
      · simpa [dropped, structural, ht, rank] using drop
  · have no : ¬ π <+: x' := fun below => ne (above.eq_of_length_le below.length_le)
    have apart : ∀ {y i}, x' ++ [i] <+: y → π <+: y → x' ++ [i] <+: π := fun inside below =>
      (List.prefix_or_prefix_of_prefix below inside).elim
        (fun short => (List.prefix_concat_iff.1 short).resolve_right no ▸ List.prefix_rfl) id
    rw [(m.outside no).2.1]
    refine ⟨fun y _ inside => ?_, fun quiet => ?_⟩
    · by_cases below : π <+: y
      · rw [Rule.parent, if_pos below]
        exact ⟨(apart inside below).trans (List.prefix_append ..), fun _ => apart inside below⟩
      · simpa [m.outside below] using inside
    · obtain ⟨t, p, below, was, -, is⟩ := L.inner e ne above
      have same := get?_put_parallel (ρ.term h) (u.out j) (mt (apart List.prefix_rfl) quiet) quiet
      rw [show (ρ.term h).put π (u.out j) = ρ.term (j :: h) from (a.next j).symm, get?_below (is j), get?_below was] at same
      simp only [rootAt, was, Option.bind] at same
      simp [is, was, beq_false_of_ne ne, weight, project, root_put below, same]
  · have c := (m.moved _ _).2 move
    have ne : x ≠ π := fun e => no (e ▸ List.prefix_rfl)
    refine ⟨fun y _ ⟨w, eq⟩ => ?_, fun _ => by simp [c.get? a, beq_false_of_ne ne]⟩
    rw [List.append_assoc, rootAt, c.get? a, ← rootAt] at eq
    have := m.of_carries c ([K.projection (old x)] ++ w)
    rw [eq] at this
    exact ⟨this.1 ▸ ⟨w, by simp⟩, absurd (this.1 ▸ this.2)⟩

end Moment

theorem criterion (P : Problem) (valid : ∀ r ∈ P.rules, r.Valid)
    (annotated : ∀ α ∈ P.adps, α.flag ∧ α.marks = canonicalMarks P.rules α.rule)
    (ranked : ∀ f, 0 < K.rank f ↔ ∃ r ∈ P.rules, r.lhs.root = f)
    (check : ∀ r ∈ P.rules, ∀ j < r.width, K.fits r.lhs (r.rhs j)) (holds : (K.leaves P).goal.Holds) :
    Holds P.rules P.strategy := by
  intro ρ
  obtain ⟨L, labelled, moved⟩ := exists_labelling ρ P Rule.firstVrf
  refine (holds ρ (L.translate _)).mono fun ω path absent ⟨n₀, steps⟩ => ?_
  have zero : K.rank none = 0 := Nat.eq_zero_of_not_pos fun d => let ⟨r, mem, e⟩ := (ranked _).1 d; (valid r mem).root e
  obtain ⟨u, m⟩ : ∃ u : Nat → Use, ∀ n, n₀ ≤ n → K.Moment L (hist ω n) (ω n) (u n) := by
    refine Classical.axiomOfChoice (r := fun n u => n₀ ≤ n → K.Moment L (hist ω n) (ω n) u) fun n => ?_
    by_cases le : n₀ ≤ n
    case neg => exact (labelled _ (steps n₀ (Nat.le_refl _))).imp fun _ _ => (absurd · le)
    refine (labelled _ (steps n le)).imp fun u e _ => ?_
    have lt : ω n < u.rule.width := (L.applies e).2.width ▸ path n
    obtain ⟨flag, marks⟩ := annotated _ (L.applies e).1
    refine ⟨e, lt, valid _ (L.allows e).rule, check _ (L.allows e).rule _ lt, flag, fun q => ?_, fun _ _ => moved _ _ _ _ _ e, zero⟩
    simp only [marks, ranked]
    simp [canonicalMarks, lt, Option.any_eq_true, defined]
    exact fun _ h _ _ _ => mem_positions h
  let symbol (n : Nat) := (ρ.term (hist ω n)).rootAt
  let D : Descent := {
    pos := fun n => ρ.pos (hist ω n), rank := fun n x => K.rank (symbol n x)
    parent := fun n => (u n).rule.parent (ρ.pos (hist ω n)) (ω n), succ := fun n => L.succ (hist ω n) (ω n)
    copied := fun n x i => K.copied (symbol n x) i, projected := fun n x => K.Projected (symbol n x) }
  obtain ⟨top, bound⟩ := Eventually.forall_mem (l := P.rules) (P := fun r n => K.rank r.lhs.root ≤ n) fun _ _ => ⟨_, fun _ => id⟩
  have fires : ∀ n, n₀ ≤ n → D.rank n (D.pos n) = K.rank (u n).rule.lhs.root := fun n le => congrArg K.rank (m n le).root
  refine Descent.Calm.absurd (D := D) (n₀ := n₀) (k := top) ⟨fun n => ⟨(ρ.term (hist ω n)).positions, fun x d => ?_⟩,
    fun n le => fires n le ▸ (ranked _).2 ⟨_, (L.allows (m n le).use).rule, rfl⟩, fun _ _ => L.single,
    fun n le => (m n le).parent, fun n le => (m n le).nested, fun x N k late trace busy => ?_⟩
    fun n le => fires n le ▸ bound top (Nat.le_refl _) _ (L.allows (m n le).use).rule
  · cases e : (ρ.term (hist ω n)).get? x with
    | none => simp [D, symbol, rootAt, e, zero] at d
    | some t => exact mem_positions e
  have m := fun n (le : N ≤ n) => m n (Nat.le_trans late le)
  let drops (n : Nat) := x n == ρ.pos (hist ω n) && K.dropped (u n).rule (ω n, (x (n + 1)).drop (x n).length)
  have often : Often (drops ·) := Classical.byContradiction fun no => by
    obtain ⟨M, kept⟩ := not_often.1 no
    refine absent ⟨x, ⟨N + M, fun n le => ?_⟩, busy⟩
    refine Labelling.succ_translate _ (trace n (by omega)).1 (fun v q e fires marked eq => ?_) fun _ _ _ _ => id
    obtain rfl := Option.some.inj ((m n (by omega)).use.symm.trans e)
    exact List.mem_filter.2 ⟨marked, by simpa [drops, ← eq, ← fires] using kept n (by omega)⟩
  have structural : ∀ n, N ≤ n → K.structural (D.rank n (x n)) := fun n le => by
    obtain ⟨i, li, d⟩ := often N
    simp only [drops, dropped, Bool.and_eq_true, beq_iff_eq] at d
    rw [(trace n le).2, ← (trace i li).2, d.1, fires i (by omega)]
    exact d.2.1
  have step := fun n (le : N ≤ n) =>
    (m n le).line (trace n le).1 ((trace (n + 1) (by omega)).2.trans (trace n le).2.symm) (structural n le)
  refine ⟨fun n y => x n ++ [K.projection (symbol n (x n))] <+: y,
    ⟨fun _ _ _ _ _ _ _ h => h.trans (List.prefix_append ..), fun n le => (step n le).1⟩,
    Classical.byContradiction fun no => ?_, fun n le y ⟨w, eq⟩ => ⟨_, w, by simpa using eq.symm, structural n le, rfl⟩⟩
  obtain ⟨M, quiet⟩ := not_often.1 no
  obtain ⟨size, falls⟩ : ∃ size : Nat → Nat, ∀ i, size (i + 1) + (drops (N + M + i)).toNat ≤ size i :=
    ⟨fun i => ((ρ.term (hist ω (N + M + i))).get? (x (N + M + i))).elim 0 (weight K.projection),
      fun i => (step (N + M + i) (by omega)).2 (quiet _ (by omega))⟩
  obtain ⟨I, level⟩ := eventually_constant (f := size) fun i => by have := falls i; omega
  obtain ⟨n, le, d⟩ := often (N + M + I)
  obtain ⟨i, rfl⟩ := Nat.exists_eq_add_of_le (show N + M ≤ n by omega)
  have := falls i
  rw [d, level i (by omega), level (i + 1) (by omega)] at this
  simp at this
  omega

end Layers

/-- Reads the fields of a step. Defined symbols get one more than their rank, and all others get 0. -/
def layers (R : List Rule) (copied projection : List ((String × Nat) × Nat)) (ranks : List (List (String × Nat))) : Layers :=
  let rank (f : Option (String × Nat)) :=
    if R.any (·.lhs.root == f) then (ranks.zipIdx 1).foldl (fun k a => if f.any a.1.contains then a.2 else k) 0 + 1 else 0
  { rank
    copied := fun f i => f.any fun f => copied.contains (f, i)
    structural := fun k => projection.any (rank ·.1 == k)
    projection := fun f => (f.bind (projection.lookup ·)).getD 0 }

def Layers.check (K : Layers) (R : List Rule) : Bool := R.all fun r => (List.range r.width).all fun j => K.fits r.lhs (r.rhs j)

theorem duplicating_chain_criterion {R : List (Nat × Rule)} {strategy copied projection ranks}
    (valid : ∀ r ∈ R.map (·.2), r.Valid) (check : (layers (R.map (·.2)) copied projection ranks).check (R.map (·.2)))
    (holds : ((layers (R.map (·.2)) copied projection ranks).leaves (canonical R strategy)).goal.Holds) :
    Holds (R.map (·.2)) strategy := by
  rw [← canonical_rules R strategy] at *
  refine Layers.criterion _ _ valid (canonical_annotated R strategy) (fun f => ?_) (by simpa [Layers.check] using check) holds
  simp only [layers]; split <;> simp_all

end Surely
