import Surely.Interpretations.Multilinear
import Surely.Rules.Runtime.Envelope
/-!
# Tables of polynomials

The growth of a measure depends on the functions of all symbols, also of those that no rule has. So `count` keeps them
in a table that can be listed.
-/
namespace Surely.Count
open Term Calls Decode

/-- Polynomials of any degree for some symbols. -/
structure PolyTable where
  /-- The number of components of a value. -/
  dim : Nat
  /-- The components for a symbol, and whether it is annotated. -/
  functions : Std.HashMap (Symbol × Bool) (List Poly)

namespace PolyTable
variable (T : PolyTable)

/-- Component `c` of a function. Negative summands do not count. The decoder refuses them. -/
def poly (f : Symbol) (mark : Bool) (c : Nat) : Poly := ((T.functions.getD (f, mark) []).getD c []).filter (0 ≤ ·.1)

theorem poly_nonneg {f mark c} : ∀ m ∈ T.poly f mark c, 0 ≤ m.1 := fun _ mem => by
  simpa using (List.mem_filter.1 mem).2

theorem eval_nonneg {α : Env} (nonneg : ∀ i c, 0 ≤ α i c) (f mark c) : 0 ≤ (T.poly f mark c).eval α :=
  (Poly.eval_mono nonneg (fun _ _ => Rat.le_refl) T.poly_nonneg).1

/-- The polynomials of the symbols that pass the test, each with the number of its component. -/
def listed (test : Symbol → Bool) (mark : Bool) : List (Symbol × Nat × Poly) :=
  (T.functions.toList.filter fun entry => entry.1.2 == mark && test entry.1.1).flatMap fun entry =>
    (List.range entry.2.length).map fun c => (entry.1.1, c, T.poly entry.1.1 mark c)

theorem mem_listed {test : Symbol → Bool} {f : Symbol} (passes : test f) (mark : Bool) (c : Nat) :
    T.poly f mark c = [] ∨ (f, c, T.poly f mark c) ∈ T.listed test mark := by
  cases found : T.functions[(f, mark)]? with
  | none => simp [poly, Std.HashMap.getD_eq_getD_getElem?, found]
  | some components =>
    by_cases lt : c < components.length
    · exact .inr (List.mem_flatMap.2 ⟨((f, mark), components), List.mem_filter.2
        ⟨Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found, by simpa⟩, List.mem_map_of_mem (List.mem_range.2 lt)⟩)
    · simp [poly, Std.HashMap.getD_eq_getD_getElem?, found, List.getElem?_eq_none (Nat.le_of_not_lt lt)]

/-- The table as a multilinear interpretation. -/
def interpretation : Interpretation := ⟨T.dim, fun f n mark => T.functions.getD ((f, n), mark) []⟩

/-- The interpretation leaves out summands, if anything. -/
theorem eval_interpretation_le {α : Env} (nonneg : ∀ i c, 0 ≤ α i c) (f n mark c) :
    (T.interpretation.poly f n mark c).eval α ≤ (T.poly (f, n) mark c).eval α := by
  unfold Interpretation.poly
  split
  · simp only [poly, interpretation, Poly.eval, total_filter]
    refine total_le_total fun m => ?_
    have := fun positive : 0 ≤ m.1 =>
      Rat.mul_nonneg positive (Poly.monomial_mono nonneg (fun _ _ => Rat.le_refl) m.2).1
    grind [Poly.Multilinear]
  · exact T.eval_nonneg nonneg ..

/-- Tests that polynomials fit their symbol, and have no negative coefficient. -/
def requireFits (f : Symbol) (dim : Nat) (polys : List Poly) : Except String Unit :=
  requireAll polys.flatten fun (coefficient, factors) => do
    require (factors.all fun (i, c) => i < f.2 && c < dim) s!"the function of {f.1.quote} has an unknown factor"
    require (0 ≤ coefficient) s!"a coefficient of {f.1.quote} is negative"

/-- Reads an interpretation whose polynomials may have any degree. -/
def decode : Decoder PolyTable := object do
  let dim ← field "dimension" nat
  let functions ← field "functions" <| list <| object do
    let f ← field "symbol" symbol
    let components ← field "components" (list Poly.decode)
    require (components.length == dim) s!"the function of {f.1.quote} does not have {dim} components"
    requireFits f dim components
    return ((f, ← field "annotated" bool), components)
  let table := Std.HashMap.ofList functions
  require (table.size == functions.length) "a symbol has two functions"
  return ⟨dim, table⟩

/-- Reads a multilinear interpretation. -/
def decodeMultilinear : Decoder PolyTable := fun json => Interpretation.decode json *> decode json

/-- The first component of each annotated polynomial is a constant. -/
def isBounded : Bool := (T.listed (fun _ => true) true).all fun (_, c, p) => c != 0 || p.all (·.2.isEmpty)

theorem constant_of_isBounded (bounded : T.isBounded) (f : Symbol) : ∀ m ∈ T.poly f true 0, m.2 = [] := by
  obtain none | mem := T.mem_listed (test := fun _ => true) (f := f) rfl true 0
  · simp [none]
  · simpa using List.all_eq_true.1 bounded _ mem

theorem eval_of_isBounded (bounded : T.isBounded) (f : Symbol) (α β : Env) :
    (T.poly f true 0).eval α = (T.poly f true 0).eval β :=
  Poly.eval_congr fun m mem => by simp [T.constant_of_isBounded bounded f m mem]

/-- The sums of the coefficients have a bound. -/
theorem exists_most (mark : Bool) : ∃ B : Nat, ∀ f c, (T.poly f mark c).eval (fun _ _ => 1) ≤ B := by
  obtain ⟨b, envelope, bound⟩ := Grows.common (g := .finite) (data := fun _ => True)
    (l := T.listed (fun _ => true) mark) fun entry _ => .const (entry.2.2.eval fun _ _ => 1)
  obtain ⟨B, large⟩ := exists_nat_ge (b (var 0))
  refine ⟨B, fun f c => Rat.le_trans ?_ large⟩
  obtain none | mem := T.mem_listed (test := fun _ => true) (f := f) rfl mark c
  · exact none ▸ envelope.nonneg _
  · exact bound _ mem _ [] nofun

/-- The costs of a bounded table have a common bound. -/
theorem exists_bound (bounded : T.isBounded) : ∃ B : Nat, ∀ f α, (T.poly f true 0).eval α ≤ B :=
  (T.exists_most true).imp fun _ most f α => T.eval_of_isBounded bounded f α (fun _ _ => 1) ▸ most f 0

end PolyTable

/-- The terms that have only symbols which pass the test. -/
def MadeOf (test : Symbol → Bool) : Term → Prop := Throughout (·.root.all test)

theorem MadeOf.args {test : Symbol → Bool} (f : String) (ts : List Term) (made : MadeOf test (app f ts)) :
    ∀ a ∈ ts, MadeOf test a := fun _ mem =>
  (List.getElem?_of_mem mem).elim fun i arg => Throughout.get? made (p := [i]) (by simp [get?, arg])

theorem MadeOf.root {test : Symbol → Bool} {f : String} {ts : List Term} (made : MadeOf test (app f ts)) :
    test (f, ts.length) :=
  Throughout.self made

/-- On data, the values `v` are at most those of the table. If `sums` holds, a symbol may also add up the first
components of its arguments. -/
structure PolyTable.Dominates (T : PolyTable) (isData : Symbol → Bool) (sums : Prop) (v : Term → Nat → Rat) : Prop where
  /-- No value is negative. -/
  nonneg : ∀ t c, 0 ≤ v t c
  /-- A variable has the value 0. -/
  atVar : ∀ x c, v (var x) c = 0
  /-- The value of any other term comes from those of its arguments. -/
  atApp : ∀ f ts c, MadeOf isData (app f ts) →
    v (app f ts) c ≤ (T.poly (f, ts.length) false c).eval (argumentValues v ts) ∨
      sums ∧ c = 0 ∧ v (app f ts) c ≤ total (v · c) ts

theorem env_eq_argumentValues (I : Interpretation) (ts : List Term) : I.env ts = argumentValues (I.value false) ts := by
  funext i c
  unfold Interpretation.env argumentValues
  cases ts[i]? <;> rfl

theorem PolyTable.value_le (T : PolyTable) (mark : Bool) (f : String) (ts : List Term) (c : Nat) :
    T.interpretation.value mark (app f ts) c ≤
      (T.poly (f, ts.length) mark c).eval (argumentValues (T.interpretation.value false) ts) := by
  rw [Interpretation.value_app, ← env_eq_argumentValues]
  exact T.eval_interpretation_le (T.interpretation.env_nonneg ts) ..

theorem PolyTable.dominates (T : PolyTable) (isData : Symbol → Bool) :
    T.Dominates isData False (T.interpretation.value false) :=
  ⟨fun t c => T.interpretation.value_nonneg t false c, fun _ _ => by rw [Interpretation.value],
    fun f ts c _ => .inl (T.value_le false f ts c)⟩

/-- The sum of component `c` of `n` arguments. -/
def argumentSum (n c : Nat) : Poly := (List.range n).map fun i => (1, [(i, c)])

theorem eval_argumentSum (v : Term → Nat → Rat) (ts : List Term) (c : Nat) :
    (argumentSum ts.length c).eval (argumentValues v ts) = total (v · c) ts := by
  simp only [argumentSum, Poly.eval, total_map, Monomial.eval, Rat.one_mul, Rat.mul_one, argumentValues]
  induction ts with
  | nil => rfl
  | cons a ts ih => simp [List.range_succ_eq_map, total, total_map, ih]

end Surely.Count
