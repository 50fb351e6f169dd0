/-!
# The lexicographic path order on labelled trees

A label is a weight and a precedence. Each node has the same number of children, and missing ones are leaves, which are
below all nodes. The order is transitive and well founded.
-/
namespace Surely.PathOrder

/-- A tree whose nodes have `n` children. -/
inductive Tree (n : Nat) where
  /-- The place of a missing child. -/
  | leaf
  /-- A node with its label. -/
  | node (weight precedence : Nat) (children : Fin n → Tree n)

/-- The lexicographic extension of `r` to tuples is well founded. -/
theorem wellFounded_lexicographic {α : Type} {r : α → α → Prop} (wellFounded : WellFounded r) (n : Nat) :
    WellFounded fun (f g : Fin n → α) => ∃ i, (∀ j < i, f j = g j) ∧ r (f i) (g i) := by
  induction n with
  | zero => exact ⟨fun f => ⟨f, fun _ ⟨i, _⟩ => i.elim0⟩⟩
  | succ n ih =>
    refine Subrelation.wf (fun {f g} ⟨i, before, smaller⟩ => ?_)
      (InvImage.wf (fun f : Fin (n + 1) → α => (f 0, fun i : Fin n => f i.succ)) (Prod.lex ⟨r, wellFounded⟩ ⟨_, ih⟩).wf)
    cases i using Fin.cases with
    | zero => exact .left _ _ smaller
    | succ i =>
      simp only [InvImage, before 0 i.succ_pos]
      exact .right _ ⟨i, fun j less => before j.succ (Fin.succ_lt_succ_iff.2 less), smaller⟩

namespace Tree
variable {n : Nat}

/-- The first tree is greater than the second. -/
inductive Gt : Tree n → Tree n → Prop
  /-- A node is above a leaf. -/
  | leaf {w p cs} : Gt (.node w p cs) .leaf
  /-- A node is above its children. -/
  | child {w p cs} (i : Fin n) : Gt (.node w p cs) (cs i)
  /-- A node is above what a child is above. -/
  | through {w p cs t} (i : Fin n) (greater : Gt (cs i) t) : Gt (.node w p cs) t
  /-- The label falls. -/
  | label {w p cs v q ds} (children : ∀ j, Gt (.node w p cs) (ds j)) (falls : v < w ∨ v = w ∧ q < p) :
      Gt (.node w p cs) (.node v q ds)
  /-- The label stays, and the first child that changes falls. -/
  | lex {w p cs ds} (children : ∀ j, Gt (.node w p cs) (ds j)) (i : Fin n) (before : ∀ j < i, ds j = cs j)
      (falls : Gt (cs i) (ds i)) : Gt (.node w p cs) (.node w p ds)

/-- The first tree is the second, or greater. -/
def Ge (s t : Tree n) : Prop := s = t ∨ Gt s t

variable {s t u : Tree n} {w v p : Nat} {cs ds : Fin n → Tree n}

theorem Gt.of_child {i : Fin n} (ge : Ge (cs i) t) : Gt (.node w p cs) t :=
  ge.elim (· ▸ .child i) (.through i)

theorem ge_leaf (t : Tree n) : Ge t .leaf := by
  cases t with
  | leaf => exact .inl rfl
  | node => exact .inr .leaf

theorem Gt.trans (first : Gt s t) (second : Gt t u) : Gt s u := by
  induction s generalizing t u with
  | leaf => cases first
  | node w p cs outer =>
    induction t generalizing u with
    | leaf => cases second
    | node v q ds middle =>
      -- Unless a child of `s` does the work, `s` is above the children of `t`.
      have split : (∃ i, Ge (cs i) (.node v q ds)) ∨ (∀ j, Gt (.node w p cs) (ds j)) ∧
          ((v < w ∨ v = w ∧ q < p) ∨ v = w ∧ q = p ∧ ∃ i, (∀ j < i, ds j = cs j) ∧ Gt (cs i) (ds i)) := by
        generalize same : Tree.node v q ds = t at first
        cases first with
        | leaf => cases same
        | child i => exact .inl ⟨i, .inl rfl⟩
        | through i greater => exact .inl ⟨i, .inr greater⟩
        | label children falls => cases same; exact .inr ⟨children, .inl falls⟩
        | lex children i before falls => cases same; exact .inr ⟨children, .inr ⟨rfl, rfl, i, before, falls⟩⟩
      obtain ⟨i, same | greater⟩ | ⟨above, root⟩ := split
      · exact .through i (same ▸ second)
      · exact .through i (outer i greater second)
      generalize same : Tree.node v q ds = t at second
      induction second with
      | leaf => exact .leaf
      | child i => cases same; exact above i
      | through i greater => cases same; exact middle i (above i) greater
      | label _ falls inner => cases same; exact .label (fun j => inner j rfl) (by omega)
      | lex _ k later second inner =>
        cases same
        obtain falls | ⟨rfl, rfl, i, earlier, first⟩ := root
        · exact .label (fun j => inner j rfl) falls
        obtain less | rfl | more : i < k ∨ i = k ∨ k < i := by omega
        · exact .lex (fun j => inner j rfl) i (fun j lt => (later j (by omega)).trans (earlier j lt))
            (later i less ▸ first)
        · exact .lex (fun j => inner j rfl) i (fun j lt => (later j lt).trans (earlier j lt)) (outer i first second)
        · exact .lex (fun j => inner j rfl) k (fun j lt => (later j lt).trans (earlier j (by omega)))
            (earlier k more ▸ second)

theorem Ge.trans_gt (first : Ge s t) (second : Gt t u) : Gt s u := first.elim (· ▸ second) (·.trans second)

theorem Ge.trans (first : Ge s t) (second : Ge t u) : Ge s u := second.elim (· ▸ first) (.inr <| first.trans_gt ·)

/-- There is no infinite descent. A node whose children start none starts none, by induction on its label, then on
its children, and then on the tree below it. -/
theorem wellFounded : WellFounded fun t s : Tree n => Gt s t := by
  let Good := Acc fun t s : Tree n => Gt s t
  have leaf : Good .leaf := ⟨_, fun _ greater => nomatch greater⟩
  have amongGood : WellFounded fun t s : Tree n => Good s ∧ Gt s t :=
    ⟨fun s => ⟨s, fun t ⟨good, greater⟩ => Subrelation.accessible And.right (good.inv greater)⟩⟩
  have node (w : Nat) : ∀ p (cs : Fin n → Tree n), (∀ i, Good (cs i)) → Good (.node w p cs) := by
    induction w using Nat.strongRecOn with | _ w byWeight
    intro p
    induction p using Nat.strongRecOn with | _ p byPrecedence
    intro cs
    induction cs using (wellFounded_lexicographic amongGood n).induction with | _ cs byChildren
    refine fun good => ⟨_, fun t greater => ?_⟩
    generalize same : Tree.node w p cs = s at greater
    induction greater with
    | leaf => exact leaf
    | child i => cases same; exact good i
    | through i greater => cases same; exact (good i).inv greater
    | label _ falls ih =>
      cases same
      obtain lighter | ⟨rfl, lower⟩ := falls
      · exact byWeight _ lighter _ _ fun j => ih j rfl
      · exact byPrecedence _ lower _ fun j => ih j rfl
    | lex _ i before falls ih => cases same; exact byChildren _ ⟨i, before, good i, falls⟩ fun j => ih j rfl
  exact ⟨fun t => t.rec leaf fun w p cs => node w p cs⟩

/-- If the first `k` children do not rise, then they stay or the node falls. -/
theorem gt_or_eq_of_children (above : ∀ j, Gt (.node w p cs) (ds j)) (k : Nat)
    (weak : ∀ j : Fin n, j < k → Ge (cs j) (ds j)) :
    Gt (.node w p cs) (.node w p ds) ∨ ∀ j : Fin n, j < k → ds j = cs j := by
  induction k with
  | zero => simp
  | succ k ih =>
    obtain greater | before := ih fun j less => weak j (by omega)
    · exact .inl greater
    refine Classical.or_iff_not_imp_left.2 fun no j less => ?_
    by_cases earlier : j < k
    · exact before j earlier
    · exact ((weak j less).resolve_right fun falls => no (.lex above j (fun i _ => before i (by omega)) falls)).symm

/-- A node falls if a child falls and none before it rises. -/
theorem gt_of_children (above : ∀ j, Gt (.node w p cs) (ds j)) (i : Fin n) (weak : ∀ j < i, Ge (cs j) (ds j))
    (falls : Gt (cs i) (ds i)) : Gt (.node w p cs) (.node w p ds) :=
  (gt_or_eq_of_children above i weak).elim id (.lex above i · falls)

/-- A node does not rise if no child does. -/
theorem ge_of_children (weak : ∀ j, Ge (cs j) (ds j)) : Ge (.node w p cs) (.node w p ds) := by
  obtain greater | same := gt_or_eq_of_children (w := w) (p := p) (fun j => .of_child (weak j)) n fun j _ => weak j
  · exact .inr greater
  · exact .inl (congrArg _ (funext fun j => (same j j.isLt).symm))

/-- No weight in the tree is above `w`. -/
def Bounded (w : Nat) : Tree n → Prop
  | leaf => True
  | node v _ cs => v ≤ w ∧ ∀ i, (cs i).Bounded w

theorem Bounded.mono (bounded : t.Bounded v) (le : v ≤ w) : t.Bounded w := by
  induction t with
  | leaf => trivial
  | node _ _ _ ih => exact ⟨Nat.le_trans bounded.1 le, fun i => ih i (bounded.2 i)⟩

/-- A node is above each tree that has only smaller weights. -/
theorem Bounded.gt (bounded : t.Bounded v) (less : v < w) : Gt (.node w p cs) t := by
  induction t with
  | leaf => exact .leaf
  | node _ _ _ ih => exact .label (fun i => ih i (bounded.2 i)) (.inl (Nat.lt_of_le_of_lt bounded.1 less))

end Tree
end Surely.PathOrder
