import Surely.Interpretations.PathOrder.Operation
import Surely.Interpretations.PathOrder.Tree
/-!
# What a term stands for

An element is a value together with a tree. The label of the tree's root has the *weight* of the value, and no weight
below it is greater. So a smaller weight means a smaller tree, and the trees decide between equal weights.
-/
namespace Surely.PathOrder
open Arctic

/-- The number of children in the trees: enough for each status, and for an upper bound of two elements. -/
abbrev Kind.width (K : Kind) : Nat := K.longestStatus + 2

/-- The weight of a value: its component 0 if that is natural. -/
def Kind.weight (K : Kind) (value : Nat → Arctic) : Nat := if 0 < K.natural then (value 0).toNat else 0

theorem Kind.weight_mono {K : Kind} {v w : Nat → Arctic} (le : ∀ k, v k ≤ w k) : K.weight v ≤ K.weight w := by
  unfold weight
  split
  · exact toNat_le_toNat (le 0)
  · exact Nat.le_refl 0

/-- The meaning of a term. -/
structure Element (K : Kind) where
  /-- The components of the value. -/
  value : Nat → Arctic
  /-- The precedence at the root of the tree. -/
  precedence : Nat
  /-- The children of the root. -/
  children : Fin K.width → Tree K.width
  /-- Each component is in its range. -/
  admits : ∀ k, K.Admits k (value k)
  /-- No weight in the tree is above that of the value. -/
  bounded : ∀ i, (children i).Bounded (K.weight value)

namespace Element
variable {K : Kind} {a b c : Element K}

/-- The weight of the value. -/
def weight (a : Element K) : Nat := K.weight a.value

/-- The tree. -/
def tree (a : Element K) : Tree K.width := .node a.weight a.precedence a.children

theorem tree_bounded {w : Nat} (le : a.weight ≤ w) : a.tree.Bounded w :=
  Tree.Bounded.mono ⟨Nat.le_refl _, a.bounded⟩ le

theorem tree_gt_of_weight (less : b.weight < a.weight) : a.tree.Gt b.tree := (tree_bounded (Nat.le_refl _)).gt less

/-- The weak order: no component rises, nor does the tree in a path order. -/
structure Ge (a b : Element K) : Prop where
  /-- No component rises. -/
  value : ∀ k, b.value k ≤ a.value k
  /-- The tree does not rise. -/
  tree : K.path → a.tree.Ge b.tree

/-- The strict order: no component rises, and the tree falls in a path order, or else the weight. -/
structure Gt (a b : Element K) : Prop where
  /-- No component rises. -/
  value : ∀ k, b.value k ≤ a.value k
  /-- The tree or the weight falls. -/
  falls : if K.path then a.tree.Gt b.tree else b.weight < a.weight

theorem Ge.refl (a : Element K) : Ge a a := ⟨fun _ => le_refl _, fun _ => .inl rfl⟩

theorem Ge.trans (first : Ge a b) (second : Ge b c) : Ge a c :=
  ⟨fun k => le_trans (second.value k) (first.value k), fun path => (first.tree path).trans (second.tree path)⟩

theorem Gt.ge (greater : Gt a b) : Ge a b := ⟨greater.value, fun path => .inr (by simpa [path] using greater.falls)⟩

theorem Ge.trans_gt (first : Ge a b) (second : Gt b c) : Gt a c := by
  refine ⟨(first.trans second.ge).value, ?_⟩
  have falls := second.falls
  split at falls
  next path => simpa [path] using (first.tree path).trans_gt falls
  next plain => simpa [plain, weight] using Nat.lt_of_lt_of_le falls (Kind.weight_mono first.value)

theorem gt_of_weight (value : ∀ k, b.value k ≤ a.value k) (less : b.weight < a.weight) : Gt a b :=
  ⟨value, by simp [less, tree_gt_of_weight less]⟩

theorem wellFounded : WellFounded fun b a : Element K => Gt a b := by
  by_cases path : K.path
  · exact Subrelation.wf (fun greater => by simpa [path, InvImage] using greater.falls)
      (InvImage.wf tree Tree.wellFounded)
  · exact Subrelation.wf (fun greater => by simpa [path, InvImage] using greater.falls)
      (InvImage.wf weight (r := (· < ·)) Nat.lt_wfRel.wf)

/-- The element with a value and no children. -/
def ofValue (value : Nat → Arctic) (admits : ∀ k, K.Admits k (value k)) : Element K :=
  ⟨value, 0, fun _ => .leaf, admits, fun _ => trivial⟩

instance : Inhabited (Element K) := ⟨ofValue K.least K.admits_least⟩

/-- Two elements have an upper bound: the maximum of their values, with their trees as children. -/
theorem exists_upper (a b : Element K) : ∃ c, Ge c a ∧ Ge c b := by
  let c : Element K := {
    value := fun k => max (a.value k) (b.value k)
    precedence := 0
    children := fun i => if i = 0 then a.tree else b.tree
    admits := fun k => (a.admits k).max (b.admits k)
    bounded := fun i => by
      split
      · exact tree_bounded (Kind.weight_mono fun _ => le_max_left)
      · exact tree_bounded (Kind.weight_mono fun _ => le_max_right) }
  exact ⟨c, ⟨fun _ => le_max_left, fun _ => .inr (.of_child (i := 0) (.inl (by simp [c])))⟩,
    ⟨fun _ => le_max_right, fun _ => .inr (.of_child (i := 1) (.inl (by simp [c, Kind.width])))⟩⟩

/-- The components of some numbered elements. -/
def valuation (args : Nat → Element K) : Valuation := fun x => (args x.source).value x.component

theorem admitsAll (args : Nat → Element K) : K.AdmitsAll (valuation args) := fun _ => (args _).admits _

end Element

namespace Operation
open Element
variable {K : Kind} {F : Operation}

/-- The result of an operation. The children of its tree are the trees of the arguments in the status. -/
def Valid.apply (valid : F.Valid K) (args : Nat → Element K) : Element K where
  value := F.value K (valuation args)
  precedence := F.precedence
  children j := F.status[j.val]?.elim .leaf fun i => (args i).tree
  admits := valid.admits (admitsAll args)
  bounded j := by
    cases get : F.status[j.val]? with
    | none => trivial
    | some i => exact tree_bounded (Kind.weight_mono (valid.simple (admitsAll args) (List.mem_of_getElem? get)))

theorem Valid.apply_mono (valid : F.Valid K) {args args' : Nat → Element K}
    (ge : ∀ i ∈ F.regarded, Ge (args i) (args' i)) : Ge (valid.apply args) (valid.apply args') := by
  have value := valid.mono (ρ' := valuation args) (admitsAll args') fun x mem => (ge _ mem).value _
  refine ⟨value, fun path => ?_⟩
  obtain less | same := Nat.lt_or_eq_of_le (Kind.weight_mono (K := K) value)
  · exact .inr (tree_gt_of_weight less)
  simp only [tree, weight, apply, same]
  refine Tree.ge_of_children fun j => ?_
  cases get : F.status[j.val]? with
  | none => exact .inl rfl
  | some i => exact (ge i (valid.status i (List.mem_of_getElem? get)).1).tree path

end Operation
end Surely.PathOrder
