import Std.Data.HashMap
import Surely.Goals.Pairs.Algebra
import Surely.Interpretations.PathOrder.Element
/-!
# An order is a reduction pair

An order gives each symbol a meaning, and so makes the elements a weakly monotone algebra. If its values are vectors of
natural numbers and it ignores the trees, it can also be strictly monotone.
-/
namespace Surely.PathOrder
open Arctic Element

/-- What a symbol means. -/
inductive Meaning (K : Kind) where
  /-- A term with this root stands for its argument `i`. -/
  | argument (i : Nat)
  /-- An operation on values and trees. -/
  | operation (F : Operation) (valid : F.Valid K)

namespace Meaning
variable {K : Kind}

/-- The arguments that are not ignored. -/
def regarded : Meaning K → List Nat
  | argument i => [i]
  | operation F _ => F.regarded

/-- What a term stands for, given what its arguments stand for. -/
def apply : Meaning K → (Nat → Element K) → Element K
  | argument i, args => args i
  | operation _ valid, args => valid.apply args

theorem apply_mono (meaning : Meaning K) {args args' : Nat → Element K}
    (ge : ∀ i ∈ meaning.regarded, Ge (args i) (args' i)) : Ge (meaning.apply args) (meaning.apply args') := by
  cases meaning with
  | argument i => exact ge i (.head _)
  | operation F valid => exact valid.apply_mono ge

/-- Tests that the weight grows with that of argument `i`. -/
def growsWith : Meaning K → Nat → Bool
  | argument _, _ => false
  | operation F _, i => F.growsWith K i

end Meaning

/-- A weighted path order with an argument filter. -/
structure Order where
  /-- The kind of its values. -/
  kind : Kind
  /-- The meanings of symbols, annotated or not. -/
  entries : Std.HashMap (Bool × String × Nat) (Meaning kind)

namespace Order
variable (O : Order)

/-- The meaning of a symbol, annotated or not. -/
def meaning (annotated : Bool) (symbol : String × Nat) : Meaning O.kind :=
  O.entries.getD (annotated, symbol) (.operation .least (Operation.least_valid _))

/-- The argument filter. -/
def regards (annotated : Bool) (symbol : String × Nat) (i : Nat) : Bool :=
  (O.meaning annotated symbol).regarded.contains i

private theorem ge_set {K : Kind} {values : List (Element K)} {i j : Nat} {a b : Element K} (get : values[i]? = some a)
    (ge : i = j → Ge a b) : Ge (values.getD j default) ((values.set i b).getD j default) := by
  by_cases same : i = j
  · subst same
    simpa [get, List.getElem?_set_self'] using ge rfl
  · simpa [same] using Ge.refl _

/-- The algebra of the order. -/
def algebra : OrderedAlgebra (Element O.kind) O.regards where
  apply annotated f values := (O.meaning annotated (f, values.length)).apply (values.getD · default)
  ge := Ge
  gt := Gt
  refl := Ge.refl
  trans := Ge.trans
  ge_of_gt := Gt.ge
  gt_of_ge_of_gt := Ge.trans_gt
  wellFounded := Element.wellFounded
  mono get ge := by
    rw [List.length_set]
    exact Meaning.apply_mono _ fun j mem => ge_set get fun same => ge (by simpa [regards, same] using mem)
  upper := exists_upper

/-- The values are vectors of natural numbers, and the weight alone makes a decrease strict. -/
def removesRules : Bool := 0 < O.kind.natural && O.kind.arctic == 0 && !O.kind.path

/-- Tests that the weight of a symbol grows with that of each argument. -/
def monotone (annotated : Bool) (symbol : String × Nat) : Bool :=
  (List.range symbol.2).all (O.meaning annotated symbol).growsWith

variable {O}

theorem of_removesRules (test : O.removesRules) : 0 < O.kind.natural ∧ O.kind.arctic = 0 ∧ O.kind.path = false := by
  simpa [removesRules, and_assoc] using test

theorem gt_iff_of_removesRules (test : O.removesRules) {a b : Element O.kind} :
    Gt a b ↔ (∀ k, b.value k ≤ a.value k) ∧ (b.value 0).toNat < (a.value 0).toNat := by
  obtain ⟨natural, -, plain⟩ := of_removesRules test
  exact ⟨fun greater => ⟨greater.value, by simpa [plain, weight, Kind.weight, natural] using greater.falls⟩,
    fun ⟨value, less⟩ => gt_of_weight value (by simpa [weight, Kind.weight, natural] using less)⟩

theorem strictlyMonotone (removes : O.removesRules) {annotated : Bool} {symbol : String × Nat}
    (test : O.monotone annotated symbol) : O.algebra.StrictlyMonotone annotated symbol := by
  intro values i a b length get (greater : Gt a b)
  have grows := List.all_eq_true.1 test i (List.mem_range.2 (length ▸ (List.getElem?_eq_some_iff.1 get).1))
  refine (gt_iff_of_removesRules removes).2 ⟨Ge.value (O.algebra.mono get fun _ => greater.ge), ?_⟩
  simp only [algebra, List.length_set, length]
  cases meaning : O.meaning annotated symbol with
  | argument => simp [meaning, Meaning.growsWith] at grows
  | operation F valid =>
    refine valid.strictMono (of_removesRules removes).1 (i := i) (by simpa [meaning, Meaning.growsWith] using grows)
      (admitsAll _) (admitsAll _) (fun x => (ge_set get fun _ => greater.ge).value _) ?_
    simpa [valuation, get, List.getElem?_set_self'] using ((gt_iff_of_removesRules removes).1 greater).2

/-- The sum plus 1 merges two vectors of natural numbers. -/
theorem exists_merge (removes : O.removesRules) : Nonempty O.algebra.Merge := by
  obtain ⟨natural, noArctic, plain⟩ := of_removesRules removes
  have number (a : Element O.kind) {k : Nat} (less : k < O.kind.natural) : ∃ n, a.value k = fin n ∧ 0 ≤ n :=
    fin_le_iff.1 ((a.admits k).natural less)
  have beyond (a : Element O.kind) {k : Nat} (late : ¬ k < O.kind.natural) : a.value k = bot :=
    (a.admits k).beyond (by simp only [Kind.dimension]; omega)
  let merge (a b : Element O.kind) : Element O.kind := ofValue (fun k => a.value k + b.value k + fin 1) fun k => by
    by_cases less : k < O.kind.natural
    · refine ⟨fun _ => add_nonneg (add_nonneg ((a.admits k).natural less) ((b.admits k).natural less)) (by simp),
        fun late => ?_, fun late => ?_⟩ <;> simp only [Kind.firstNonpositive, Kind.dimension] at late <;> omega
    · simpa [beyond a less] using a.admits k
  have swap (a b) : merge a b = merge b a := by simp only [merge, add_comm (a.value _) (b.value _)]
  have weak {a b} (c) (ge : Ge a b) : Ge (merge a c) (merge b c) :=
    ⟨fun k => add_le_add (add_le_add (ge.value k) (le_refl _)) (le_refl _), by simp [plain]⟩
  have above (a b) : Gt (merge a b) a := by
    refine (gt_iff_of_removesRules removes).2 ⟨fun k => ?_, ?_⟩
    · by_cases less : k < O.kind.natural
      · obtain ⟨m, left, _⟩ := number a less
        obtain ⟨n, right, _⟩ := number b less
        simp only [merge, ofValue, left, right, fin_add_fin, fin_le_fin]
        omega
      · simp [beyond a less]
    · obtain ⟨m, left, _⟩ := number a natural
      obtain ⟨n, right, _⟩ := number b natural
      simp only [merge, ofValue, left, right, fin_add_fin, toNat]
      omega
  have strict {a b} (c) (greater : Gt a b) : Gt (merge a c) (merge b c) := by
    refine (gt_iff_of_removesRules removes).2 ⟨(weak c greater.ge).value, ?_⟩
    have less := ((gt_iff_of_removesRules removes).1 greater).2
    obtain ⟨l, first, _⟩ := number a natural
    obtain ⟨m, second, _⟩ := number b natural
    obtain ⟨n, third, _⟩ := number c natural
    simp only [merge, ofValue, first, second, third, fin_add_fin, toNat] at less ⊢
    omega
  exact ⟨merge, fun a b => ⟨above a b, swap b a ▸ above b a⟩,
    fun {a b} c ge => ⟨weak c ge, swap a c ▸ swap b c ▸ weak c ge⟩,
    fun {a b} c greater => ⟨strict c greater, swap a c ▸ swap b c ▸ strict c greater⟩⟩

end Order
end Surely.PathOrder
