import Surely.Witnesses.Powers
import Surely.Witnesses.Syntax
/-!
# The declared symbols of a witness

The tables that say what each power and each member of a family stands for.
-/
namespace Surely.Witness

/-- The table with these entries. -/
private def tableOf {α : Type} (entries : List (String × α)) : Std.HashMap String α :=
  entries.foldr (fun (name, a) table => table.insert name a) ∅

private theorem mem_of_tableOf {α : Type} {entries : List (String × α)} {f : String} {a : α}
    (found : (tableOf entries)[f]? = some a) : (f, a) ∈ entries := by
  unfold tableOf at found
  induction entries with
  | nil => simp at found
  | cons entry entries ih =>
    rw [List.foldr_cons, Std.HashMap.getElem?_insert] at found
    split at found
    · exact List.mem_cons.2 (.inl (by grind))
    · exact .tail _ (ih found)

/-- The members that the families declare, with their names. -/
def declaredMembers (families : List Family) : List (String × Member) :=
  families.zipIdx.flatMap fun (family, i) => family.members.zipIdx.map fun (name, counter) => (name, ⟨i, counter⟩)

/-- The families, with the table of their members. -/
def Families.of (families : List Family) : Families := ⟨families.toArray, tableOf (declaredMembers families)⟩

theorem Families.family_lt {families : List Family} {f : String} {member : Member}
    (found : (of families).table[f]? = some member) : member.family < families.length := by
  obtain ⟨⟨family, i⟩, mem, declared⟩ := List.mem_flatMap.1 (mem_of_tableOf found)
  obtain ⟨_, -, ⟨⟩⟩ := List.mem_map.1 declared
  exact (List.getElem?_eq_some_iff.1 (List.mem_zipIdx_iff_getElem?.1 mem)).1

/-- The powers that the contexts declare, with their names. -/
def declaredPowers (contexts : List Context) : List (String × Power) :=
  contexts.zipIdx.flatMap fun (context, declaration) =>
    context.powers.zipIdx.map fun (name, counter) => (name, ⟨declaration, context.term, counter, context.powers⟩)

/-- The tables of the symbols that the contexts and the families declare. -/
def Powers.of (contexts : List Context) (families : List Family) : Powers :=
  ⟨tableOf (declaredPowers contexts), .of families⟩

theorem Powers.exists_declaration {contexts : List Context} {families : List Family} {f : String} {power : Power}
    (found : (of contexts families).table[f]? = some power) : ∃ context ∈ contexts, power.context = context.term := by
  obtain ⟨⟨context, _⟩, mem, declared⟩ := List.mem_flatMap.1 (mem_of_tableOf found)
  obtain ⟨_, -, ⟨⟩⟩ := List.mem_map.1 declared
  exact ⟨context, List.fst_mem_of_mem_zipIdx mem, rfl⟩

end Surely.Witness
