import Surely.Interpretations.PathOrder.Algebra
/-!
# Terms after the argument filter

A filtered term has the alternatives of its value at each node, and only the arguments in the status. It describes the
element that the term stands for, whatever the variables hold.
-/
namespace Surely.PathOrder
open Arctic Element

/-- The root of a filtered term. -/
inductive Head where
  /-- A variable. -/
  | var (x : Nat)
  /-- A symbol with this precedence. -/
  | symbol (precedence : Nat)

/-- A term after the argument filter. -/
inductive Filtered where
  /-- The alternatives of each component, the root, and the arguments in the order of the status. -/
  | mk (components : List Alternatives) (head : Head) (args : List Filtered)

namespace Filtered

instance : Inhabited Filtered := ⟨.mk [] (.symbol 0) []⟩

/-- The alternatives of a component. -/
def alternatives : Filtered → Nat → Alternatives | mk components _ _, k => components.getD k []

/-- The root. -/
def head : Filtered → Head | mk _ head _ => head

/-- The arguments in the status. -/
def args : Filtered → List Filtered | mk _ _ args => args

/-- The number of nodes. -/
def size : Filtered → Nat | mk _ _ args => 1 + (args.map size).sum

@[elab_as_elim] theorem induct {P : Filtered → Prop}
    (mk : ∀ components head args, (∀ u ∈ args, P u) → P (mk components head args)) : ∀ t, P t
  | .mk components head args => mk components head args fun u _ => induct mk u

/-- A variable. Each of its components is a factor. -/
def ofVar (K : Kind) (x : Nat) : Filtered := mk ((List.range K.dimension).map fun k => [.factor ⟨x, k⟩]) (.var x) []

/-- The filtered term stands for the element, if the variables stand for `α`. -/
inductive Denotes {K : Kind} (α : Nat → Element K) : Filtered → Element K → Prop
  /-- A variable. -/
  | var (x : Nat) : Denotes α (ofVar K x) (α x)
  /-- A symbol, whose arguments stand for `below`. -/
  | symbol {components : List Alternatives} {args : List Filtered} {a : Element K} (below : Nat → Element K)
      (value : ∀ k, K.Represents (valuation α) (components.getD k []) (a.value k))
      (short : args.length ≤ K.longestStatus) (each : ∀ i u, args[i]? = some u → Denotes α u (below i))
      (children : ∀ i, a.children i = if i.val < args.length then (below i).tree else .leaf) :
      Denotes α (mk components (.symbol a.precedence) args) a

theorem Denotes.value {K : Kind} {α : Nat → Element K} {s : Filtered} {a : Element K} (denotes : Denotes α s a)
    (k : Nat) : K.Represents (valuation α) (s.alternatives k) (a.value k) := by
  cases denotes with
  | symbol _ value => exact value k
  | var x =>
    by_cases less : k < K.dimension
    · have single := Kind.Represents.single (K := K) (ρ := valuation α) (p := .factor ⟨x, k⟩) fun products => by
        have := K.natural_of_products products
        simpa [valuation] using ((α x).admits k).natural (by simp only [Kind.dimension] at less; omega)
      simpa [ofVar, alternatives, less, valuation] using single
    · constructor <;> simp [ofVar, alternatives, less, ((α x).admits k).beyond (by omega)]

end Filtered

namespace Kind
variable {K : Kind} {ρ σ : Valuation} {value : Factor → Alternatives}

/-- A product, with some alternatives in the place of each factor. -/
def composeProduct (K : Kind) (value : Factor → Alternatives) : List Factor → Alternatives
  | [] => [[⟨1, []⟩]]
  | [x] => value x
  | x :: y :: rest => K.combine Polynomial.mul (value x) (K.composeProduct value (y :: rest))

/-- A polynomial, with some alternatives in the place of each factor. -/
def compose (K : Kind) (value : Factor → Alternatives) : Polynomial → Alternatives
  | [] => [[]]
  | m :: p =>
    K.combine Polynomial.add ((K.composeProduct value m.factors).map (.scale m.coefficient)) (K.compose value p)

/-- Component `k` of the result of an operation, with some alternatives in the place of each factor. -/
def composeMaximum (K : Kind) (value : Factor → Alternatives) (k : Nat) (A : Alternatives) : Alternatives :=
  K.prune ((if k < K.natural then [[]] else []) ++ A.flatMap (K.compose value))

theorem represents_composeProduct (admits : K.AdmitsAll ρ) {factors : List Factor}
    (allowed : K.products ∨ factors.length ≤ 1) (each : ∀ x ∈ factors, K.Represents ρ (value x) (σ x)) :
    K.Represents ρ (K.composeProduct value factors) (product σ factors) := by
  fun_induction composeProduct K value factors with
  | case1 => exact .single (p := [⟨1, []⟩]) (by simp [Monomial.eval])
  | case2 x => simpa using each
  | case3 x y rest ih =>
    have products : K.products := by simpa using allowed
    exact (each x (.head _)).mul admits products (ih (.inl products) fun z mem => each z (.tail _ mem))

theorem represents_compose (admits : K.AdmitsAll ρ) {p : Polynomial}
    (each : ∀ m ∈ p, K.Allows m ∧ ∀ x ∈ m.factors, K.Represents ρ (value x) (σ x)) :
    K.Represents ρ (K.compose value p) (p.eval σ) := by
  induction p with
  | nil => exact .single (p := []) (by simp)
  | cons m p ih =>
    refine .add admits ?_ (ih fun n mem => each n (.tail _ mem))
    obtain ⟨allowed, factors⟩ := each m (.head _)
    unfold Allows at allowed
    split at allowed
    next products => exact (represents_composeProduct admits (.inl products) factors).scale allowed.1
    next linear =>
      obtain constant | ⟨single, nonneg⟩ := allowed
      · exact ⟨by simp [constant, composeProduct, Polynomial.scale, Monomial.eval], (absurd · linear)⟩
      · exact (represents_composeProduct admits (.inr (by omega)) factors).scale nonneg

theorem represents_composeMaximum (admits : K.AdmitsAll ρ) (k : Nat) {A : Alternatives}
    (each : ∀ p ∈ A, K.Represents ρ (K.compose value p) (p.eval σ)) :
    K.Represents ρ (K.composeMaximum value k A) (max (K.least k) (maximum σ A)) := by
  refine .prune admits (.append ?_ ?_)
  · unfold least
    split <;> constructor <;> simp
  · induction A with
    | nil => constructor <;> simp
    | cons p A ih => exact (each p (.head _)).append (ih fun q mem => each q (.tail _ mem))

end Kind

/-- The most work that one product may take. Nested squares would otherwise exhaust the memory. -/
def maxProductCost : Nat := 20000000

/-- Estimates the work for a product: the monomials of the result, times the room that one takes. -/
def productCost (value : Factor → Alternatives) (factors : List Factor) : Nat :=
  let monomials := factors.map fun x => (value x).flatten
  let room (m : Monomial) := 1 + m.factors.length + m.coefficient.natAbs.log2 / 8
  (monomials.map List.length).foldl (· * ·) 1 * (monomials.map fun ms => (ms.map room).foldl max 0).sum

/-- The filtered term for a symbol over filtered arguments. There is none if its value would be too large. -/
def Meaning.filter {K : Kind} : Meaning K → (Nat → Filtered) → Option Filtered
  | .argument i, args => args i
  | .operation F _, args =>
    let value (x : Factor) := (args x.source).alternatives x.component
    if K.products && F.components.any (·.any (·.any (maxProductCost < productCost value ·.factors))) then none
    else some <| .mk ((List.range K.dimension).map fun k => K.composeMaximum value k (F.alternatives k))
      (.symbol F.precedence) (F.status.map args)

theorem Meaning.denotes_filter {K : Kind} {α : Nat → Element K} {meaning : Meaning K} {args : Nat → Filtered}
    {elements : Nat → Element K} (each : ∀ i ∈ meaning.regarded, (args i).Denotes α (elements i)) {s : Filtered}
    (result : meaning.filter args = some s) : s.Denotes α (meaning.apply elements) := by
  cases meaning with
  | argument i => exact Option.some.inj result ▸ each i (.head _)
  | operation F valid =>
    obtain ⟨-, ⟨⟩⟩ := Option.ite_none_left_eq_some.1 result
    refine .symbol (a := valid.apply elements) (fun j => elements (F.status.getD j 0)) (fun k => ?_)
      (by simpa using valid.short) (fun j u get => ?_) fun j => ?_
    · by_cases less : k < K.dimension
      · simp only [List.getD_eq_getElem?_getD, List.getElem?_map, List.getElem?_range less]
        refine Kind.represents_composeMaximum (admitsAll α) k fun p mem =>
          Kind.represents_compose (admitsAll α) fun m monomial => ?_
        exact (valid.monomial mem m monomial).imp_right fun regarded x factor => (each _ (regarded x factor)).value _
      · constructor <;> simp [less, ((valid.apply elements).admits k).beyond (by omega)]
    · obtain ⟨i, status, rfl⟩ := Option.map_eq_some_iff.1 (List.getElem?_map ▸ get)
      simpa [status] using each i (valid.status i (List.mem_of_getElem? status)).1
    · by_cases less : j.val < F.status.length <;> simp [Operation.Valid.apply, less]

namespace Order

/-- A term after the argument filter. There is none if a value would be too large. -/
def filter (O : Order) (annotated : Bool) : Term → Option Filtered
  | .var x => some (.ofVar O.kind x)
  | .app f ts =>
    let meaning := O.meaning annotated (f, ts.length)
    let args := (ts.map (O.filter false)).toArray
    if meaning.regarded.all (args[·]?.join.isSome) then meaning.filter (args[·]?.join.getD default) else none

theorem denotes_filter {O : Order} (α : Nat → Element O.kind) {annotated : Bool} {t : Term} {s : Filtered}
    (result : O.filter annotated t = some s) : s.Denotes α (O.algebra.eval α annotated t) := by
  induction t using Term.induct generalizing annotated s with
  | var x =>
    rw [filter] at result
    rw [OrderedAlgebra.eval]
    exact Option.some.inj result ▸ .var x
  | app f ts ih =>
    rw [filter] at result
    obtain ⟨present, result⟩ := Option.ite_none_right_eq_some.1 result
    rw [OrderedAlgebra.eval]
    show s.Denotes α ((O.meaning annotated (f, (ts.map _).length)).apply _)
    rw [List.length_map]
    refine Meaning.denotes_filter (fun i mem => ?_) result
    have some := List.all_eq_true.1 present i mem
    cases get : ts[i]? with
    | none => simp [get] at some
    | some t =>
      obtain ⟨u, filtered⟩ : ∃ u, O.filter false t = .some u := by simpa [get, Option.isSome_iff_exists] using some
      simpa [get, filtered] using ih t (List.mem_of_getElem? get) filtered

end Order
end Surely.PathOrder
