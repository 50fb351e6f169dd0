import Surely.Interpretations.PathOrder.Filtered
/-!
# One comparison of filtered terms

The values decide first. If they decrease only weakly, the path order looks at the comparisons of the arguments, which
are given here. Its result says how the trees of the two terms compare.
-/
namespace Surely.PathOrder
open Arctic Element

/-- The most that is known of two terms. -/
inductive Outcome where
  /-- Nothing. -/
  | unrelated
  /-- The first is at least the second. -/
  | weak
  /-- The first is greater. -/
  | strict
  deriving DecidableEq

/-- The outcome is true of two trees. -/
def Outcome.Holds {n : Nat} : Outcome → Tree n → Tree n → Prop
  | unrelated, _, _ => True
  | weak, s, t => s.Ge t
  | strict, s, t => s.Gt t

variable {K : Kind} {α : Nat → Element K} {s t : Filtered} {a b : Element K}

/-- The outcome is true of the trees of two filtered terms, if the variables stand for `α`. -/
def Outcome.Sound (outcome : Outcome) (α : Nat → Element K) (s t : Filtered) : Prop :=
  ∀ a b, s.Denotes α a → t.Denotes α b → outcome.Holds a.tree b.tree

namespace Filtered.Denotes

theorem short (denotes : s.Denotes α a) : s.args.length < K.width := by
  cases denotes with
  | var => simp [ofVar, args]
  | symbol _ _ short => simp only [args, Kind.width]; omega

theorem child (denotes : s.Denotes α a) (i : Fin K.width) (less : i < s.args.length) :
    ∃ u c, s.args[i.val]? = some u ∧ u.Denotes α c ∧ a.children i = c.tree := by
  cases denotes with
  | var => simp [ofVar, args] at less
  | symbol below _ _ each children =>
    have get := List.getElem?_eq_getElem less
    exact ⟨_, below i, get, each _ _ get, (children i).trans (if_pos less)⟩

theorem of_var (denotes : s.Denotes α a) {x : Nat} (head : s.head = .var x) : a = α x := by
  cases denotes <;> cases head
  rfl

theorem of_symbol (denotes : s.Denotes α a) {p : Nat} (head : s.head = .symbol p) :
    a.precedence = p ∧ ∀ i : Fin K.width, s.args.length ≤ i → a.children i = .leaf := by
  cases denotes with
  | var => cases head
  | symbol _ _ _ _ children =>
    exact ⟨Head.symbol.inj head, fun i late => (children i).trans (if_neg (Nat.not_lt.2 late))⟩

end Filtered.Denotes

/-- Compares the values. Only component 0 can make the outcome strict, and only if it is natural. -/
def byValues (K : Kind) (s t : Filtered) : Outcome :=
  if (List.range K.dimension).all fun k => K.dominates 0 (s.alternatives k) (t.alternatives k) then
    if 0 < K.natural && K.dominates 1 (s.alternatives 0) (t.alternatives 0) then .strict else .weak
  else .unrelated

theorem value_le_of_byValues (left : s.Denotes α a) (right : t.Denotes α b) (related : byValues K s t ≠ .unrelated)
    (k : Nat) : b.value k ≤ a.value k := by
  by_cases beyond : K.dimension ≤ k
  · simp [(b.admits k).beyond beyond]
  rw [byValues] at related
  split at related
  next each =>
    rw [← (left.value k).value, ← (right.value k).value]
    exact Kind.le_of_dominates (admitsAll α) (List.all_eq_true.1 each k (List.mem_range.2 (by omega)))
  next => exact absurd rfl related

theorem weight_lt_of_byValues (left : s.Denotes α a) (right : t.Denotes α b) (strict : byValues K s t = .strict) :
    b.weight < a.weight := by
  obtain ⟨natural, test⟩ : 0 < K.natural ∧ K.dominates 1 (s.alternatives 0) (t.alternatives 0) := by
    rw [byValues] at strict
    split at strict
    · simpa using strict
    · contradiction
  have falls := Kind.of_dominates (admitsAll α) test
  rw [(left.value 0).value, (right.value 0).value] at falls
  obtain ⟨m, above, _⟩ := fin_le_iff.1 ((a.admits 0).natural natural)
  obtain ⟨n, below, _⟩ := fin_le_iff.1 ((b.admits 0).natural natural)
  simp only [weight, Kind.weight, if_pos natural, above, below, toNat, fin_add_fin, fin_le_fin] at falls ⊢
  omega

/-- The comparisons that involve the arguments of two terms `s` and `t`. -/
structure Smaller where
  /-- Argument `i` of `s` with `t`. -/
  left : Nat → Outcome
  /-- `s` with argument `j` of `t`. -/
  right : Nat → Outcome
  /-- Argument `i` of `s` with argument `i` of `t`. -/
  both : Nat → Outcome

/-- All these comparisons are right. -/
structure Smaller.Sound (known : Smaller) (α : Nat → Element K) (s t : Filtered) : Prop where
  /-- The arguments of `s` with `t`. -/
  left : ∀ i u, s.args[i]? = some u → (known.left i).Sound α u t
  /-- `s` with the arguments of `t`. -/
  right : ∀ j v, t.args[j]? = some v → (known.right j).Sound α s v
  /-- The arguments of `s` with those of `t`. -/
  both : ∀ i u v, s.args[i]? = some u → t.args[i]? = some v → (known.both i).Sound α u v

/-- Compares `m` arguments with `n` arguments, from the first on. -/
def lexicographic (outcome : Nat → Outcome) (m n : Nat) : Outcome :=
  match (List.range (min m n)).find? (outcome · != .weak) with
  | some i => outcome i
  | none => if n < m then .strict else if m = n then .weak else .unrelated

theorem lexicographic_holds {width w p m n : Nat} {cs ds : Fin width → Tree width} {outcome : Nat → Outcome}
    (short : m < width) (above : ∀ j, Tree.Gt (.node w p cs) (ds j))
    (present : ∀ i : Fin width, i < m → (cs i).Gt .leaf) (missing : ∀ j : Fin width, n ≤ j → ds j = .leaf)
    (each : ∀ i : Fin width, i < m → i < n → (outcome i).Holds (cs i) (ds i)) :
    (lexicographic outcome m n).Holds (.node w p cs) (.node w p ds) := by
  have weak (i : Fin width) (less : i < min m n) (tie : outcome i = .weak) : (cs i).Ge (ds i) := by
    simpa only [tie, Outcome.Holds] using each i (by omega) (by omega)
  unfold lexicographic
  split
  next i found =>
    obtain ⟨decides, less, before⟩ : outcome i ≠ .weak ∧ i < min m n ∧ ∀ j < i, outcome j = .weak := by
      simpa using List.find?_range_eq_some.1 found
    have here := each ⟨i, by omega⟩ (by simp only; omega) (by simp only; omega)
    cases result : outcome i with
    | unrelated => trivial
    | weak => exact absurd result decides
    | strict =>
      exact Tree.gt_of_children above ⟨i, by omega⟩
        (fun j earlier => weak j (Nat.lt_trans earlier less) (before j earlier))
        (by simpa only [result, Outcome.Holds] using here)
  next none =>
    have ties : ∀ j < min m n, outcome j = .weak := by simpa using none
    have all (enough : n ≤ m) (j : Fin width) : (cs j).Ge (ds j) := by
      by_cases late : n ≤ j
      · exact missing j late ▸ Tree.ge_leaf _
      · exact weak j (by omega) (ties j (by omega))
    split
    next longer =>
      refine Tree.gt_of_children above ⟨n, by omega⟩ (fun j _ => all (by omega) j) ?_
      exact (missing ⟨n, by omega⟩ (Nat.le_refl n)).symm ▸ present _ longer
    split
    · exact Tree.ge_of_children (all (by omega))
    · trivial

/-- Compares the roots of two terms, if `s` is above each argument of `t`. -/
def byRoots (known : Smaller) (s t : Filtered) : Outcome :=
  match s.head, t.head with
  | .symbol p, .symbol q =>
    if q < p then .strict else if p = q then lexicographic known.both s.args.length t.args.length else .unrelated
  | .var x, .var y => if x = y then .weak else .unrelated
  | .var _, .symbol q => if q = 0 ∧ t.args.length = 0 then .weak else .unrelated
  | .symbol _, .var _ => .unrelated

theorem byRoots_holds {known : Smaller} (sound : known.Sound α s t) (left : s.Denotes α a) (right : t.Denotes α b)
    (tie : b.weight = a.weight) (args : ∀ j : Fin K.width, j < t.args.length → a.tree.Gt (b.children j)) :
    (byRoots known s t).Holds a.tree b.tree := by
  have above {q : Nat} (head : t.head = .symbol q) (j : Fin K.width) : a.tree.Gt (b.children j) := by
    by_cases less : j < t.args.length
    · exact args j less
    · exact ((right.of_symbol head).2 j (by omega)).symm ▸ .leaf
  unfold byRoots
  split
  next p q first second =>
    obtain ⟨rfl, -⟩ := left.of_symbol first
    obtain ⟨rfl, missing⟩ := right.of_symbol second
    split
    next lower => exact .label (above second) (.inr ⟨tie, lower⟩)
    split
    case isFalse => trivial
    next same =>
      rw [tree, tree, tie, ← same]
      refine lexicographic_holds left.short (above second) (fun i less => ?_) missing fun i inLeft inRight => ?_
      · obtain ⟨_, c, -, -, child⟩ := left.child i less
        exact child.symm ▸ .leaf
      · obtain ⟨u, c, getLeft, denotesLeft, childLeft⟩ := left.child i inLeft
        obtain ⟨v, d, getRight, denotesRight, childRight⟩ := right.child i inRight
        rw [childLeft, childRight]
        exact sound.both i u v getLeft getRight c d denotesLeft denotesRight
  next x y first second =>
    split
    next same => exact .inl (by rw [left.of_var first, right.of_var second, same])
    next => trivial
  next x q first second =>
    split
    case isFalse => trivial
    -- The tree of `t` is the least one of its weight.
    next least =>
      obtain ⟨rfl, missing⟩ := right.of_symbol second
      by_cases higher : 0 < a.precedence
      · exact .inr (.label (above second) (.inr ⟨tie, by omega⟩))
      · rw [tree, tree, tie, show b.precedence = a.precedence by omega]
        exact Tree.ge_of_children fun j => (missing j (by omega)).symm ▸ Tree.ge_leaf _
  next => trivial

/-- Compares two terms in the path order. -/
def byPath (K : Kind) (known : Smaller) (s t : Filtered) : Outcome :=
  match byValues K s t with
  | .weak =>
    if (List.range s.args.length).any (known.left · != .unrelated) then .strict
    else if (List.range t.args.length).all (known.right · == .strict) then byRoots known s t
    else .unrelated
  | decided => decided

theorem byPath_sound {known : Smaller} (sound : known.Sound α s t) : (byPath K known s t).Sound α s t := by
  intro a b left right
  by_cases falls : b.weight < a.weight
  · cases byPath K known s t with
    | unrelated => trivial
    | weak => exact .inr (tree_gt_of_weight falls)
    | strict => exact tree_gt_of_weight falls
  unfold byPath
  cases values : byValues K s t with
  | unrelated => trivial
  | strict => exact absurd (weight_lt_of_byValues left right values) falls
  | weak =>
    have le : b.weight ≤ a.weight := Kind.weight_mono (value_le_of_byValues left right (by simp [values]))
    simp only [List.any_eq_true, List.all_eq_true, List.mem_range, bne_iff_ne, beq_iff_eq]
    split
    next subterm =>
      obtain ⟨i, less, related⟩ := subterm
      obtain ⟨u, c, get, denotes, child⟩ := left.child ⟨i, Nat.lt_trans less left.short⟩ less
      have holds := sound.left i u get c b denotes right
      refine .of_child (i := ⟨i, Nat.lt_trans less left.short⟩) (child.symm ▸ ?_)
      cases outcome : known.left i with
      | unrelated => exact absurd outcome related
      | weak => rwa [outcome] at holds
      | strict => exact .inr (by rwa [outcome] at holds)
    split
    next strict =>
      refine byRoots_holds sound left right (by omega) fun j less => ?_
      obtain ⟨v, d, get, denotes, child⟩ := right.child j less
      simpa only [strict j less, child, Outcome.Holds] using sound.right j v get a d left denotes
    next => trivial

end Surely.PathOrder
