import Surely.Rules.System.Duplicating.Layers
/-!
# One step of a duplicating system

What a step that fits the layers does to the symbols of a term. A symbol after the step is outside the redex, is created
by the branch, or is carried in a variable. The lemmas here give the fields of `Descent.Calm`.
-/
namespace Surely.Layers
open Term

/-- All that is known about the step at the node `h`, which takes branch `j` of the instance `u`. -/
structure Moment (K : Layers) (shrinks : Term → Term → Bool) {ρ : Run} {P : Problem} (L : Labelling ρ P) (h : Hist)
    (j : Nat) (u : Use) : Prop where
  /-- The labelling names `u`. -/
  use : L.use h = some u
  /-- The branch exists. -/
  branch : j < u.rule.width
  /-- The rule is valid. -/
  valid : u.rule.Valid
  /-- The branch meets the conditions. -/
  fits : K.Fits shrinks u.rule.lhs (u.rule.rhs j)
  /-- The ADP is true. -/
  flag : u.flag
  /-- Just the defined symbols are annotated. -/
  marked : ∀ q, (j, q) ∈ u.marks ↔ ∃ t, (u.rule.rhs j).get? q = some t ∧ 0 < K.rank t.root
  /-- Annotations follow the first occurrences of variables. -/
  moved : ∀ p p', Carries firstVrf u.rule (ρ.pos h) j p p' ↔ L.move h j p = some p'
  /-- A variable has no rank. -/
  rank_var : K.rank none = 0

namespace Moment
variable {K : Layers} {shrinks : Term → Term → Bool} {ρ : Run} {P : Problem} {L : Labelling ρ P} {h : Hist} {j : Nat}
  {u : Use} (m : K.Moment shrinks L h j u)
include m

set_option quotPrecheck false
/-- The position of the step. -/
local notation "π" => ρ.pos h
/-- The symbol at a position before the step. -/
local notation "old" => (ρ.term h).rootAt
/-- The symbol at a position after the step. -/
local notation "new" => (ρ.term (j :: h)).rootAt
/-- The parent of a position after the step. -/
local notation "par" => parentOf u.rule (ρ.pos h) j

theorem root : old π = u.rule.lhs.root := by
  simp [rootAt, (L.applies m.use).2.redex, root_subst m.valid.root]

/-! ## The three kinds of symbols -/

/-- A symbol outside the redex stays, and keeps its annotation. -/
theorem outside {y} (notBelow : ¬ π <+: y) : par y = y ∧ new y = old y ∧ y ∈ L.succ h j y := by
  refine ⟨if_neg notBelow, (L.applies m.use).2.next j ▸ rootAt_put _ _ notBelow,
    Labelling.mem_succ.2 ⟨u, m.use, .inr ?_⟩⟩
  by_cases above : y <+: π
  · exact .inl ⟨fun same => notBelow (same ▸ List.prefix_rfl), above, m.flag, rfl⟩
  · exact .inr ⟨above, (m.moved _ _).1 (.inl ⟨notBelow, above, rfl⟩)⟩

/-- A symbol of the branch is a child of the redex's root. -/
theorem created {q t} (subterm : (u.rule.rhs j).get? q = some t) (symbol : t.root ≠ none) :
    par (π ++ q) = π ∧ new (π ++ q) = t.root := by
  have := source_below (l := u.rule.lhs) subterm []
  refine ⟨?_, by simp [rootAt, L.child m.use, Use.out, get?_subst subterm, root_subst symbol]⟩
  cases t <;> simp_all [parentOf, source, Term.root]

/-- A symbol in a variable is a copy from the variable's first occurrence. The first copy inherits the annotation. -/
theorem carried {q z} (right : (u.rule.rhs j).get? q = some (var z)) (w : Pos) : ∃ i v, u.rule.lhs.first z = i :: v ∧
    par (π ++ (q ++ w)) = π ++ i :: (v ++ w) ∧ new (π ++ (q ++ w)) = old (π ++ i :: (v ++ w)) ∧
    (q = (u.rule.rhs j).first z → π ++ (q ++ w) ∈ L.succ h j (π ++ i :: (v ++ w))) := by
  have left := (m.valid.vars j m.branch q z right).elim fun _ => get?_first
  cases first : u.rule.lhs.first z with
  | nil => exact absurd (by rw [first] at left; simp_all [Term.root]) m.valid.root
  | cons i v =>
    rw [first] at left
    refine ⟨i, v, rfl, by simp [parentOf, source_below right, source, first], ?_, fun isFirst => ?_⟩
    · rw [rootAt, rootAt, L.child m.use, get?_below (L.applies m.use).2.redex, Use.out,
        get?_below (get?_subst right _), ← List.cons_append, get?_below (get?_subst left _)]
    · have carries : Carries firstVrf u.rule π j (π ++ i :: (v ++ w)) (π ++ (q ++ w)) :=
        .inr ⟨i :: v, q, w, z, rfl, rfl, left, right, by simp [firstVrf, left, var?, first, ← isFirst]⟩
      exact Labelling.mem_succ.2 ⟨u, m.use, .inr (.inr ⟨carries.not_above m.valid, (m.moved _ _).1 carries⟩)⟩

/-- A defined symbol in the instance of a subterm `t` of the branch is created or carried. -/
theorem created_or_carried {q t p} (subterm : (u.rule.rhs j).get? q = some t)
    (isDefined : 0 < K.rank (new (π ++ (q ++ p)))) :
    (∃ b, t.get? p = some b ∧ b.root ≠ none) ∨ ∃ v w z, p = v ++ w ∧ t.get? v = some (var z) := by
  rw [rootAt, L.child m.use, Use.out, get?_below (get?_subst subterm _)] at isDefined
  cases found : (t.subst u.σ).get? p with
  | none => simp [found, m.rank_var] at isDefined
  | some s =>
    obtain ⟨f, ts, symbol, -⟩ | ⟨v, w, z, split, inVariable, -⟩ := get?_subst_cases found
    · exact .inl ⟨_, symbol, by simp [Term.root]⟩
    · exact .inr ⟨v, w, z, split, inVariable⟩

/-- The same for a defined symbol in an argument of a created symbol. -/
theorem created_or_carried_below {q t i w} (subterm : (u.rule.rhs j).get? q = some t) (symbol : t.root ≠ none)
    (isDefined : 0 < K.rank (new (π ++ (q ++ i :: w)))) :
    (∃ b, t.get? (i :: w) = some b ∧ b.root ≠ none) ∨ ∃ p v z, w = p ++ v ∧ t.get? (i :: p) = some (var z) := by
  refine (m.created_or_carried subterm isDefined).imp_right fun ⟨p, v, z, split, inVariable⟩ => ?_
  cases p with
  | nil => simp at inVariable; simp [inVariable, Term.root] at symbol
  | cons i' p =>
    obtain ⟨rfl, rfl⟩ := List.cons.inj split
    exact ⟨p, v, z, rfl, inVariable⟩

/-- All of a carried subterm keeps its annotations. -/
theorem of_carries {p p'} (carries : Carries firstVrf u.rule π j p p') (v : Pos) :
    par (p' ++ v) = p ++ v ∧ p' ++ v ∈ L.succ h j (p ++ v) := by
  obtain ⟨notBelow, notAbove, rfl⟩ | ⟨q, q', w, z, rfl, rfl, left, right, vrf⟩ := carries
  · have stays := m.outside (y := p' ++ v) fun below =>
      (List.prefix_or_prefix_of_prefix below (List.prefix_append ..)).elim notBelow notAbove
    exact ⟨stays.1, stays.2.2⟩
  · obtain ⟨firstLeft, firstRight⟩ : q = u.rule.lhs.first z ∧ (u.rule.rhs j).first z = q' := by
      simpa [firstVrf, left, var?] using vrf
    obtain ⟨i, v', first, parent, -, kept⟩ := m.carried right (w ++ v)
    simpa [firstLeft, first] using And.intro parent (kept firstRight.symm)

/-! ## Ranks and nesting -/

/-- A symbol has at most the rank of its parent, and loses the annotation only as a copy from a copied argument. -/
theorem parent (y) (isDefined : 0 < K.rank (new y)) : K.rank (new y) ≤ K.rank (old (par y)) ∧
    (par y ≠ π → K.rank (new y) = K.rank (old (par y))) ∧
    (y ∉ L.succ h j (par y) → ∃ i w, par y = π ++ i :: w ∧ K.copied (old π) i) := by
  by_cases below : π <+: y
  case neg => simp [m.outside below]
  obtain ⟨q, rfl⟩ := below
  obtain ⟨t, subterm, symbol⟩ | ⟨q, w, z, rfl, right⟩ := m.created_or_carried (get?_nil _) isDefined
  · simp only [m.created subterm symbol, m.root] at isDefined ⊢
    exact ⟨m.fits.rank_le subterm, by simp,
      absurd (Labelling.mem_succ.2 ⟨u, m.use, .inl ⟨rfl, q, (m.marked q).2 ⟨t, subterm, isDefined⟩, rfl⟩⟩)⟩
  · obtain ⟨i, v, first, parent, same, kept⟩ := m.carried right w
    rw [parent, same]
    refine ⟨Nat.le_refl _, fun _ => rfl, fun lost => ⟨i, _, rfl, ?_⟩⟩
    simpa [FromCopied, first, m.root] using m.fits.repeated right (mt kept lost)

omit m in
/-- If a step is not at or above `x`, and is above a position in argument `i` of `x`, then it is in that argument. -/
private theorem in_argument {x y p : Pos} {i : Nat} (notBelow : ¬ p <+: x) (inside : x ++ [i] <+: y) (below : p <+: y) :
    x ++ [i] <+: p :=
  (List.prefix_or_prefix_of_prefix below inside).elim
    (fun short => (List.prefix_concat_iff.1 short).resolve_right notBelow ▸ List.prefix_rfl) id

omit m in
/-- What is in an argument of a symbol outside the redex has its parent there. -/
private theorem parent_in_argument {x y : Pos} {i : Nat} (notBelow : ¬ π <+: x) (inside : x ++ [i] <+: y) :
    x ++ [i] <+: par y := by
  unfold parentOf
  split
  · next below => exact (in_argument notBelow inside below).trans (List.prefix_append ..)
  · exact inside

/-- Two nested symbols had nested parents, in an argument of the same kind, or were created together. -/
theorem nested (x i w) (outer : 0 < K.rank (new x)) (inner : 0 < K.rank (new (x ++ i :: w))) :
    (∃ i' w', par (x ++ i :: w) = par x ++ i' :: w' ∧ (K.copied (new x) i → K.copied (old (par x)) i') ∧
      (K.Projected (new x) i → K.rank (new x) = K.rank (old (par x)) → K.Projected (old (par x)) i')) ∨
    (par x = π ∧ par (x ++ i :: w) = π ∧ (K.copied (new x) i → K.rank (new (x ++ i :: w)) < K.rank (old π)) ∧
      (K.Projected (new x) i → K.rank (new x) ≠ K.rank (old π))) := by
  by_cases below : π <+: x
  case neg =>
    obtain ⟨w', parent⟩ : x ++ [i] <+: par (x ++ i :: w) := parent_in_argument below ⟨w, by simp⟩
    exact .inl ⟨i, w', by simp +contextual [← parent, m.outside below]⟩
  obtain ⟨q, rfl⟩ := below
  simp only [List.append_assoc] at inner ⊢
  obtain ⟨t, subterm, symbol⟩ | ⟨q, v, z, rfl, right⟩ := m.created_or_carried (get?_nil _) outer
  · simp only [m.created subterm symbol, m.root]
    obtain ⟨b, deeper, symbol'⟩ | ⟨p, v, z, rfl, deeper⟩ := m.created_or_carried_below subterm symbol inner
    · simp only [m.created ((get?_below subterm _).trans deeper) symbol'] at inner ⊢
      exact .inr ⟨trivial, trivial, fun copied => (m.fits.inCopied subterm deeper copied).1, fun projected rank =>
        Nat.ne_of_gt inner (m.fits.inProjected subterm deeper projected rank).1⟩
    · obtain ⟨k, v', first, parent, -⟩ := m.carried ((get?_below subterm _).trans deeper) v
      refine .inl ⟨k, v' ++ v, by simpa using parent, fun copied => ?_, fun projected rank => ⟨rank ▸ projected.1, ?_⟩⟩
      · simpa [FromCopied, first] using (m.fits.inCopied subterm deeper copied).2 z rfl
      · simpa [first] using ((m.fits.inProjected subterm deeper projected rank).2 z rfl).2
  · obtain ⟨k, v', first, outerParent, same, -⟩ := m.carried right v
    obtain ⟨k₂, v₂, first₂, innerParent, -⟩ := m.carried right (v ++ i :: w)
    obtain ⟨rfl, rfl⟩ := List.cons.inj (first.symm.trans first₂)
    exact .inl ⟨i, w, by simp +contextual [outerParent, innerParent, same]⟩

/-! ## The projected argument of a lineage -/

/-- The projected argument of a structural call and its heir of the same rank: nothing enters it, and only a step inside
it copies from it. -/
theorem projected_closed {x x'} (heir : x' ∈ L.succ h j x) (rank : K.rank (new x') = K.rank (old x))
    (structural : K.structural (K.rank (old x))) (y) (isDefined : 0 < K.rank (new y))
    (inside : x' ++ [K.projection (new x')] <+: y) :
    x ++ [K.projection (old x)] <+: par y ∧ (y ∉ L.succ h j (par y) → x ++ [K.projection (old x)] <+: π) := by
  obtain ⟨u', used, cases⟩ := Labelling.mem_succ.1 heir
  obtain rfl := Option.some.inj (m.use.symm.trans used)
  obtain ⟨rfl, q, marked, rfl⟩ | ⟨other, above, -, rfl⟩ | ⟨-, move⟩ := cases
  · obtain ⟨t, call, ranked⟩ := (m.marked q).1 marked
    have symbol : t.root ≠ none := fun isVar => by simp [isVar, m.rank_var] at ranked
    simp only [m.created call symbol, m.root] at rank structural inside ⊢
    obtain ⟨w, eq⟩ := inside
    obtain rfl : π ++ (q ++ K.projection t.root :: w) = y := by simpa using eq
    have projected : K.Projected t.root (K.projection t.root) := ⟨rank ▸ structural, rfl⟩
    obtain ⟨b, deeper, symbol'⟩ | ⟨p, v, z, rfl, deeper⟩ := m.created_or_carried_below call symbol isDefined
    · rw [(m.created ((get?_below call _).trans deeper) symbol').2,
        (m.fits.inProjected call deeper projected rank).1] at isDefined
      omega
    · obtain ⟨k, v', first, parent, -, kept⟩ := m.carried ((get?_below call _).trans deeper) v
      obtain ⟨firstRight, firstLeft⟩ := (m.fits.inProjected call deeper projected rank).2 z rfl
      obtain rfl : k = K.projection u.rule.lhs.root := by simpa [first] using firstLeft
      have kept := kept firstRight
      simp only [List.append_assoc, List.cons_append] at parent kept ⊢
      simp [parent, kept]
  · have notBelow : ¬ π <+: x' := fun below => other (above.eq_of_length_le below.length_le)
    rw [(m.outside notBelow).2.1] at inside
    refine ⟨parent_in_argument notBelow inside, fun lost => in_argument notBelow inside ?_⟩
    exact Decidable.byContradiction fun outside => by simp [m.outside outside] at lost
  · have carries := (m.moved _ _).2 move
    obtain ⟨w, eq⟩ := inside
    rw [List.append_assoc, rootAt, carries.get? (L.applies used).2, ← rootAt] at eq
    have kept := m.of_carries carries ([K.projection (old x)] ++ w)
    rw [eq] at kept
    exact ⟨kept.1 ▸ ⟨w, by simp⟩, absurd (kept.1 ▸ kept.2)⟩

/-- Unless the step is inside that argument, it does not grow, and at a dropped annotation it shrinks. -/
theorem projected_shrinks {x x'} (heir : x' ∈ L.succ h j x) (rank : K.rank (new x') = K.rank (old x))
    (structural : K.structural (K.rank (old x))) (quiet : ¬ x ++ [K.projection (old x)] <+: π) :
    ((ρ.term (j :: h)).get? x').elim 0 K.weight + (x == π && K.dropped shrinks u.rule (j, x'.drop x.length)).toNat ≤
      ((ρ.term h).get? x).elim 0 K.weight := by
  obtain ⟨u', used, cases⟩ := Labelling.mem_succ.1 heir
  obtain rfl := Option.some.inj (m.use.symm.trans used)
  have step := (L.applies used).2
  obtain ⟨rfl, q, marked, rfl⟩ | ⟨other, above, -, rfl⟩ | ⟨notAbove, move⟩ := cases
  · obtain ⟨t, call, ranked⟩ := (m.marked q).1 marked
    have symbol : t.root ≠ none := fun isVar => by simp [isVar, m.rank_var] at ranked
    simp only [m.created call symbol, m.root] at rank structural
    simpa [L.child used, Use.out, get?_subst call, step.redex, dropped, structural, call, rank]
      using m.fits.descends call structural rank u.σ
  · have notBelow : ¬ π <+: x' := fun below => other (above.eq_of_length_le below.length_le)
    obtain ⟨t, p, below, before, -, after⟩ := L.inner used other above
    have same := get?_put_parallel (ρ.term h) (u.out j) (mt (in_argument notBelow List.prefix_rfl) quiet) quiet
    rw [show (ρ.term h).put π (u.out j) = ρ.term (j :: h) from (step.next j).symm, get?_below (after j),
      get?_below before] at same
    simp only [rootAt, before, Option.bind] at same
    simp [after, before, beq_false_of_ne other, weight, argument, root_put below, same]
  · have other : x ≠ π := fun same => notAbove (same ▸ List.prefix_rfl)
    simp [((m.moved _ _).2 move).get? step, beq_false_of_ne other]

end Moment
end Surely.Layers
