import Surely.Certificate.Require
import Surely.Estimates.Reachable
import Surely.Rules.Luck.Imitation
import Surely.Terms.Index
/-!
# The lucky system of a certificate

Each reached ADP gives one sure rule, and one more for each copy of its root. The reached symbols and the right sides
are computed by code about which nothing is proved, and then tested.
-/
namespace Surely
open Term

/-- The lucky branch of a rule, as its root or a copy of that has it. -/
structure Choice where
  /-- The number of the ADP. -/
  rule : Nat
  /-- The branch. -/
  branch : Nat
  /-- The copy for which this is chosen, if not for the root itself. -/
  copy : Option Symbol
  /-- For each call in the branch, in preorder, its root or a copy of that. If empty, each keeps its root. -/
  calls : List Symbol

/-- The place of a rule in the lucky system. -/
structure Choice.Slot where
  /-- The ADP that gives the rule. -/
  adp : Adp
  /-- The copy that takes the place of its root, if any does. -/
  copy : Option Symbol

/-- The name of the rule's root. -/
def Choice.Slot.name (slot : Slot) : String := ((slot.copy.or slot.adp.rule.lhs.root).map (·.1)).getD ""

/-- A problem with the copies and choices of a step, indexed. -/
structure Choices where
  /-- The ADPs by their roots. -/
  byRoot : Std.HashMap (Option Symbol) (List Adp)
  /-- The symbols that the roots of the ADPs with annotations reach. -/
  reached : Std.HashSet Symbol
  /-- The pairs of a symbol and its copy, by their copies. -/
  byCopy : Std.HashMap Symbol (List (Symbol × Symbol))
  /-- The choices by their rules and copies. -/
  table : Std.HashMap (Nat × Option Symbol) Choice

namespace Choices

/-- Indexes the problem and the step. -/
def of (P : Problem) (copies : List (Symbol × Symbol)) (choices : List Choice) : Choices :=
  let byRoot := groupBy (·.rule.lhs.root) P.adps
  let callees (f : Symbol) := (byRoot.getD (some f) []).flatMap (·.rule.branches.flatMap (·.2.symbolList))
  { byRoot
    reached := (Reachable.from? callees ((P.adps.filter (!·.marks.isEmpty)).filterMap (·.rule.lhs.root))).getD ∅
    byCopy := groupBy (·.2) copies
    table := .ofList (choices.map fun choice => ((choice.rule, choice.copy), choice)) }

variable (C : Choices) (P : Problem) (copies : List (Symbol × Symbol))

/-- Some ADP has this root. -/
def defines (f : Symbol) : Bool := !(C.byRoot.getD (some f) []).isEmpty

/-- The name of a copy's original. Any other symbol keeps its name. -/
def origin (g : Symbol) : String := (C.byCopy.getD g []).head?.elim g.1 (·.1.1)

/-- The reached ADPs, and then those of each copy. -/
def slots : List Choice.Slot :=
  (P.adps.filter (·.rule.lhs.root.any C.reached.contains)).map (⟨·, none⟩) ++
    copies.flatMap fun (f, g) => (C.byRoot.getD (some f) []).map (⟨·, some g⟩)

/-- The reading of the lucky system's symbols. -/
def aliases : Aliases where
  origin := C.origin
  known g := !C.defines (C.origin g, g.2) || C.reached.contains (C.origin g, g.2)
  inspected := (Std.HashSet.ofList ((C.slots P copies).flatMap (·.adp.rule.lhs.args.flatMap symbolList))).toList

/-- The choice for a slot. Without one, it takes its first branch and calls no copy. -/
def choice (slot : Choice.Slot) : Choice := C.table.getD (slot.adp.id, slot.copy) ⟨slot.adp.id, 0, slot.copy, []⟩

/-- Gives the calls in a term the next of some roots, for as long as there are any. -/
def withCalls : Term → StateM (List Symbol) Term
  | var x => pure (var x)
  | app f ts => do
    let root :: others ← get | return app f ts
    let isCall := C.defines (f, ts.length)
    if isCall then set others
    return app (if isCall then root.1 else f) (← ts.mapM withCalls)

/-- The right side of a slot's rule. -/
def right (slot : Choice.Slot) : Term :=
  (C.withCalls (slot.adp.rule.rhs (C.choice slot).branch)).run' (C.choice slot).calls

/-- The rule of a slot. -/
def rule (slot : Choice.Slot) : Rule := ⟨app slot.name slot.adp.rule.lhs.args, [(1, C.right slot)]⟩

/-- The lucky system. A reached rule keeps its number, and those of the copies follow after the highest ADP. -/
def system : List (Nat × Rule) :=
  let slots := C.slots P copies
  let next := P.adps.foldl (fun next α => max next (α.id + 1)) 0
  let own := slots.countP (·.copy.isNone)
  slots.zipIdx.map fun (slot, i) => (if slot.copy.isNone then slot.adp.id else next + (i - own), C.rule slot)

/-- Each copy is a new symbol, and stands for one reached symbol of its arity. -/
def requireCopies : Except String Unit :=
  let symbols (r : Rule) := r.lhs.symbolList ++ r.branches.flatMap (·.2.symbolList)
  let signature := if copies.isEmpty then ∅ else Std.HashSet.ofList (P.rules.flatMap symbols)
  requireAll copies fun pair => do
    require (C.defines pair.1 && pair.1.2 == pair.2.2 && C.reached.contains pair.1)
      s!"{pair.2.1.quote} copies no reached symbol of its arity"
    require (!signature.contains pair.2 && (C.byCopy.getD pair.2 []).length == 1) s!"{pair.2.1.quote} is not new"

/-- The left side of a slot is linear, and its choice fits its rule. -/
def requireSlot (A : Aliases) (slot : Choice.Slot) : Except String Unit := do
  let α := slot.adp
  let ls := α.rule.lhs.args
  let chosen := α.rule.rhs (C.choice slot).branch
  let calls := (C.choice slot).calls.map fun g => (C.origin g, g.2)
  require (α.rule.lhs = app (A.origin (slot.name, ls.length)) ls) s!"the root of ADP {α.id} is named as a copy"
  require (ls.flatMap vars).Nodup s!"the left side of ADP {α.id} is not linear"
  require ((C.choice slot).branch < α.rule.width) s!"ADP {α.id} has no branch {(C.choice slot).branch}"
  require (calls.isEmpty || calls == chosen.symbolList.filter C.defines) s!"the calls chosen for ADP {α.id} are wrong"
  require (A.spells (C.right slot) chosen) s!"the lucky branch of ADP {α.id} calls a symbol that is not reached"

/-- Tests (1) and (4), given the number of the step's choices. -/
def check (choices : Nat) : Except String Unit := do
  let A := C.aliases P copies
  let slots := C.slots P copies
  C.requireCopies P copies
  requireAll A.inspected fun c =>
    require (!C.defines c && C.origin c == c.1) s!"a reached left side has {c.1.quote} below its root"
  requireAll slots fun slot => C.requireSlot A slot
  require (slots.countP (fun slot => C.table.contains (slot.adp.id, slot.copy)) == choices)
    "a choice is repeated, or is for no reached rule"

variable {C P copies}

theorem system_rules : (C.system P copies).map (·.2) = (C.slots P copies).map C.rule := by
  conv => rhs; rw [← List.zipIdx_map_fst 0 (C.slots P copies)]
  simp only [system, List.map_map, Function.comp_def]

theorem system_isSure : ∀ r ∈ (C.system P copies).map (·.2), r.IsSure :=
  system_rules ▸ List.forall_mem_map.2 fun _ _ => ⟨rfl, rfl⟩

variable {choices : List Choice}

private theorem mem_byRoot {α : Adp} {f : Symbol} :
    α ∈ (of P copies choices).byRoot.getD (some f) [] ↔ α ∈ P.adps ∧ α.rule.lhs.root = some f :=
  mem_getD_groupBy

private theorem origin_cases (g : Symbol) :
    (of P copies choices).origin g = g.1 ∨ ∃ f, (f, g) ∈ copies ∧ (of P copies choices).origin g = f.1 := by
  unfold origin
  cases found : ((of P copies choices).byCopy.getD g []).head? with
  | none => exact .inl rfl
  | some pair =>
    obtain ⟨mem, rfl⟩ := mem_getD_groupBy.1 (List.mem_of_head? found)
    exact .inr ⟨pair.1, mem, rfl⟩

private theorem adp_of_mem_slots {slot : Choice.Slot} (mem : slot ∈ (of P copies choices).slots P copies) :
    slot.adp ∈ P.adps := by
  simp only [slots, List.mem_append, List.mem_map, List.mem_flatMap] at mem
  obtain ⟨α, own, rfl⟩ | ⟨_, -, α, copied, rfl⟩ := mem
  · exact (List.mem_filter.1 own).1
  · exact (mem_byRoot.1 copied).1

/-- A known symbol has a slot for each ADP of its original. -/
private theorem exists_slot {α : Adp} {g : Symbol} (arities : ∀ pair ∈ copies, pair.1.2 = pair.2.2) (mem : α ∈ P.adps)
    (known : ((of P copies choices).aliases P copies).known g)
    (root : α.rule.lhs.root = some ((of P copies choices).origin g, g.2)) :
    ∃ slot ∈ (of P copies choices).slots P copies, slot.adp = α ∧ slot.name = g.1 := by
  have listed := (mem_byRoot (copies := copies) (choices := choices)).2 ⟨mem, root⟩
  obtain own | ⟨f, copied, original⟩ := origin_cases (P := P) (copies := copies) (choices := choices) g
  · refine ⟨⟨α, none⟩, List.mem_append_left _ (List.mem_map_of_mem (List.mem_filter.2 ⟨mem, ?_⟩)), rfl, ?_⟩
    · simpa [root, aliases, defines, List.ne_nil_of_mem listed] using known
    · simp [Choice.Slot.name, root, own]
  · rw [original, ← arities _ copied] at listed
    exact ⟨⟨α, some g⟩, List.mem_append_right _ (List.mem_flatMap.2 ⟨_, copied, List.mem_map_of_mem listed⟩), rfl, rfl⟩

/-- A lucky system that passes the tests imitates the problem. -/
theorem imitates {count : Nat} {u : Unit} (accepted : (of P copies choices).check P copies count = .ok u) :
    ((of P copies choices).aliases P copies).Imitates P (((of P copies choices).system P copies).map (·.2)) := by
  unfold check requireCopies requireSlot at accepted
  read_conditions at accepted
  simp only [Bool.and_eq_true, beq_iff_eq, Bool.not_eq_true', decide_eq_true_eq] at accepted
  obtain ⟨copied, inspected, fits, -⟩ := accepted
  have plain {slot} (mem : slot ∈ (of P copies choices).slots P copies) :
      ((of P copies choices).aliases P copies).Plain slot.adp.rule.lhs.args := by
    refine ⟨(fits slot mem).2.1, fun l arg c occurs => ?_⟩
    rw [aliases, Std.HashSet.mem_toList, Std.HashSet.mem_ofList, List.contains_iff_mem]
    exact List.mem_flatMap.2 ⟨slot, mem, List.mem_flatMap.2 ⟨l, arg, occurs⟩⟩
  rw [system_rules]
  refine ⟨fun c mem => ⟨by simp [aliases, inspected c mem], (inspected c mem).2⟩, ?alone, ?complete, ?sound⟩
  case alone =>
    intro c mem g same
    obtain own | ⟨f, isCopy, original⟩ := origin_cases (P := P) (copies := copies) (choices := choices) (g, c.2)
    · exact own.symm.trans same
    · obtain ⟨⟨defined, arity⟩, -⟩ := (copied _ isCopy).1
      obtain rfl : f = c := Prod.ext (original.symm.trans same) arity
      exact absurd (defined.symm.trans (inspected f mem).1) nofun
  case complete =>
    intro α mem g ls known left
    obtain ⟨slot, listed, rfl, rfl⟩ :=
      exists_slot (fun pair mem => (copied pair mem).1.1.2) mem known (by rw [left]; rfl)
    obtain rfl : slot.adp.rule.lhs.args = ls := by rw [left, args]
    obtain ⟨-, -, branch, -, spelled⟩ := fits slot listed
    exact ⟨plain listed, _, branch, _, List.mem_map_of_mem listed, spelled⟩
  case sound =>
    exact List.forall_mem_map.2 fun slot mem => ⟨_, _, rfl, plain mem, _, adp_of_mem_slots mem, (fits slot mem).1⟩

end Choices
end Surely
