import Std.Data.HashMap
import Surely.Terms.Variables
/-!
# Term indexing

A discrimination tree narrows down which of many terms may have a common instance with a given one. Each node splits
its entries by their symbol at one position. That is sound for any position, so their choice needs no proof.
-/
namespace Surely
variable {α κ : Type}

/-- The items by their keys, each group in order. -/
def groupBy [BEq κ] [Hashable κ] (key : α → κ) (items : List α) : Std.HashMap κ (List α) :=
  items.foldr (fun a groups => groups.insert (key a) (a :: groups.getD (key a) [])) ∅

theorem getD_groupBy [BEq κ] [Hashable κ] [LawfulBEq κ] (key : α → κ) (items : List α) (k : κ) :
    (groupBy key items).getD k [] = items.filter (key · == k) := by
  induction items generalizing k with
  | nil => simp [groupBy]
  | cons a items ih =>
    rw [groupBy, List.foldr_cons, ← groupBy, Std.HashMap.getD_insert, List.filter_cons]
    split <;> simp_all

theorem mem_getD_groupBy [BEq κ] [Hashable κ] [LawfulBEq κ] {key : α → κ} {items : List α} {k : κ} {a : α} :
    a ∈ (groupBy key items).getD k [] ↔ a ∈ items ∧ key a = k := by
  simp [getD_groupBy]

/-- Entries, with a search for those whose terms may overlap a given one. -/
structure Index (α : Type) where
  /-- All entries. -/
  entries : List α
  /-- The entries that the search cannot rule out, in no particular order. -/
  candidates : Term → List α

namespace Index

/-- How many symbols of each term the tree tells apart. -/
def keyLength : Nat := 64

/-- The positions of the arguments of a symbol at `p`. -/
def positionsBelow (p : Pos) : Option (String × Nat) → List Pos
  | none => []
  | some (_, arity) => (List.range (min arity keyLength)).map (p ++ [·])

/-- A node that looks at the position `p`. The child `none` holds the entries that have no symbol there. -/
def node (entries : List α) (p : Pos) (children : Std.HashMap (Option (String × Nat)) (Index α)) : Index α where
  entries
  candidates t :=
    let below (symbol : Option (String × Nat)) := children[symbol]?.elim [] (·.candidates t)
    match t.rootAt p with
    | none => children.toList.flatMap (·.2.candidates t)
    | some f => below none ++ below (some f)

/-- Splits the entries by their symbols at the pending positions, and at those below them. -/
def build (term : α → Term) : Nat → List Pos → List α → Index α
  | depth + 1, p :: pending, entries@(_ :: _ :: _) =>
    node entries p <| (groupBy (fun a => (term a).rootAt p) entries).map fun symbol group =>
      build term depth (positionsBelow p symbol ++ pending) group
  | _, _, entries => ⟨entries, fun _ => entries⟩

/-- Indexes the entries by their terms. -/
def of (term : α → Term) (entries : List α) : Index α := build term keyLength [[]] entries

theorem mem_node {entries : List α} {p : Pos} {children : Std.HashMap (Option (String × Nat)) (Index α)} {a : α}
    {t : Term} : a ∈ (node entries p children).candidates t ↔ ∃ symbol child, children[symbol]? = some child ∧
      a ∈ child.candidates t ∧ (t.rootAt p = none ∨ symbol = none ∨ symbol = t.rootAt p) := by
  have below : ∀ found : Option (Index α),
      a ∈ found.elim [] (·.candidates t) ↔ ∃ child, found = some child ∧ a ∈ child.candidates t :=
    fun found => by cases found <;> simp
  simp only [node]
  cases t.rootAt p with
  | none => simp
  | some f => simp only [List.mem_append, below]; grind

private theorem build_cases (term : α → Term) (depth : Nat) (pending : List Pos) (entries : List α) :
    (∀ t, (build term depth pending entries).candidates t = entries) ∨
      ∃ less p, ∃ next : Option (String × Nat) → List Pos, less < depth ∧ build term depth pending entries =
        node entries p ((groupBy (fun a => (term a).rootAt p) entries).map fun f => build term less (next f)) := by
  unfold build
  split
  · exact .inr ⟨_, _, _, Nat.lt_succ_self _, rfl⟩
  · exact .inl fun _ => rfl

private theorem mem_build {term : α → Term} {a : α} {t : Term} {σ τ : Nat → Term}
    (equal : t.subst σ = (term a).subst τ) (depth : Nat) (pending : List Pos) {entries : List α} (mem : a ∈ entries) :
    a ∈ (build term depth pending entries).candidates t := by
  induction depth using Nat.strongRecOn generalizing pending entries with | _ depth ih
  obtain leaf | ⟨less, p, next, lt, split⟩ := build_cases term depth pending entries
  · rwa [leaf]
  have grouped := (mem_getD_groupBy (key := fun a => (term a).rootAt p)).2 ⟨mem, rfl⟩
  rw [Std.HashMap.getD_eq_getD_getElem?] at grouped
  cases found : (groupBy (fun a => (term a).rootAt p) entries)[(term a).rootAt p]? with
  | none => simp [found] at grouped
  | some group =>
    rw [found] at grouped
    rw [split, mem_node]
    refine ⟨(term a).rootAt p, _, by rw [Std.HashMap.getElem?_map, found]; rfl, ih less lt _ grouped, ?_⟩
    match inQuery : t.rootAt p, inEntry : (term a).rootAt p with
    | none, _ => exact .inl rfl
    | _, none => exact .inr (.inl rfl)
    | some f, some g =>
      exact .inr (.inr ((Term.rootAt_subst inEntry τ).symm.trans (equal ▸ Term.rootAt_subst inQuery σ)))

private theorem mem_of_mem_build {term : α → Term} {a : α} {t : Term} (depth : Nat) {pending : List Pos}
    {entries : List α} (mem : a ∈ (build term depth pending entries).candidates t) : a ∈ entries := by
  induction depth using Nat.strongRecOn generalizing pending entries with | _ depth ih
  obtain leaf | ⟨less, p, next, lt, split⟩ := build_cases term depth pending entries
  · rwa [leaf] at mem
  obtain ⟨symbol, child, found, inside, -⟩ := mem_node.1 (split ▸ mem)
  rw [Std.HashMap.getElem?_map] at found
  obtain ⟨group, grouped, rfl⟩ := Option.map_eq_some_iff.1 found
  refine ((mem_getD_groupBy (key := fun a => (term a).rootAt p) (k := symbol)).1 ?_).1
  rw [Std.HashMap.getD_eq_getD_getElem?, grouped]
  exact ih less lt inside

/-- The search finds each entry whose term has a common instance with the query. -/
theorem mem_candidates {term : α → Term} {entries : List α} {a : α} {t : Term} {σ τ : Nat → Term} (mem : a ∈ entries)
    (equal : t.subst σ = (term a).subst τ) : a ∈ (of term entries).candidates t :=
  mem_build equal _ _ mem

/-- The search finds only entries. -/
theorem mem_of_mem_candidates {term : α → Term} {entries : List α} {a : α} {t : Term}
    (mem : a ∈ (of term entries).candidates t) : a ∈ entries :=
  mem_of_mem_build _ mem

end Index
end Surely
