import Std.Data.HashSet
import Surely.Terms.Variables
/-! Sets of pairs of terms, and lists without repetitions. -/
namespace Surely

/-- A hash of the whole term. -/
def Term.digest : Term → UInt64
  | .var x => hash x
  | .app f ts => (ts.map digest).foldl mixHash (hash f)

/-- Terms as keys of hash tables. -/
@[instance_reducible] def Term.byDigest : Hashable Term := ⟨Term.digest⟩

variable {α κ : Type} [BEq κ] [Hashable κ]

/-- Leaves out each item whose key is among those `seen`, or is that of an earlier item. -/
def firstOfEachKey (key : α → κ) (items : List α) (seen : Std.HashSet κ := ∅) : List α :=
  match items with
  | [] => []
  | a :: rest =>
    if key a ∈ seen then firstOfEachKey key rest seen else a :: firstOfEachKey key rest (seen.insert (key a))

/-- No key is lost. -/
theorem mem_firstOfEachKey [LawfulBEq κ] {key : α → κ} {items : List α} {seen : Std.HashSet κ} {a : α}
    (mem : a ∈ items) (new : key a ∉ seen) : ∃ b ∈ firstOfEachKey key items seen, key b = key a := by
  fun_induction firstOfEachKey key items seen with
  | case1 => contradiction
  | case2 seen b rest old ih => exact ih ((List.mem_cons.1 mem).resolve_left fun same => new (same ▸ old)) new
  | case3 seen b rest _ ih =>
    by_cases same : key b = key a
    · exact ⟨b, .head _, same⟩
    · exact (ih ((List.mem_cons.1 mem).resolve_left fun equal => same (equal ▸ rfl)) (by simp [same, new])).imp
        fun _ => And.imp_left (.tail _)

end Surely
