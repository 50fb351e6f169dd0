import Surely.Goals.Pairs.Numeric
import Surely.Rules.Pairs.ReductionPair.Evaluation
import Surely.Terms.Walks
/-!
# Giving the open symbols a function

An order on numbers lists a measure for each open symbol. Its function will be `H m b`, where `m` is the measure and `b`
the sum of the arguments. Any monotone `H` gives an algebra, in which a term that regards no open symbol keeps its
value.
-/
namespace Surely.OpenSymbols
open Term

/-- Each subterm that the filter regards passes the test. -/
def throughout (filter : String × Nat → Nat → Bool) (test : Term → Bool) : Term → Bool
  | var x => test (var x)
  | app f ts => test (app f ts) &&
    ts.attach.zipIdx.all fun (⟨a, _⟩, i) => !filter (f, ts.length) i || throughout filter test a

theorem of_throughout {filter : String × Nat → Nat → Bool} {test : Term → Bool} {f : String} {ts : List Term}
    (all : throughout filter test (app f ts)) :
    test (app f ts) ∧ ∀ i a, ts[i]? = some a → filter (f, ts.length) i → throughout filter test a := by
  rw [throughout, Bool.and_eq_true, List.all_eq_true] at all
  refine ⟨all.1, fun i a arg regarded => ?_⟩
  simpa [regarded] using all.2 (⟨a, List.mem_of_getElem? arg⟩, i) (by simp [List.mem_zipIdx_iff_getElem?, arg])

/-- An argument filter, and the open symbols. -/
structure Opening where
  /-- The filter of the order. -/
  filter : Bool → String × Nat → Nat → Bool
  /-- Whether a symbol is open, where it is not annotated. -/
  isOpen : String × Nat → Bool

namespace Opening
variable (O : Opening)

/-- An open symbol regards all its arguments. -/
def regards (annotated : Bool) (symbol : String × Nat) (i : Nat) : Bool :=
  !annotated && O.isOpen symbol || O.filter annotated symbol i

/-- The root of the term is open. -/
def opens (t : Term) : Bool := t.root.any O.isOpen

/-- The term regards no open symbol. -/
def closed : Term → Bool := throughout (O.regards false) (!O.opens ·)

/-- No regarded argument of the term regards an open symbol. -/
def closedBelow (annotated : Bool) : Term → Bool
  | var _ => true
  | app f ts => ts.zipIdx.all fun (a, i) => !O.regards annotated (f, ts.length) i || O.closed a

/-- No symbol below the root is open. -/
def freeBelow (t : Term) : Bool := t.args.all (·.everywhere (!O.opens ·))

variable {O} {annotated : Bool} {f : String} {ts : List Term} {t : Term}

theorem closedBelow_app : O.closedBelow annotated (app f ts) ↔
    ∀ i a, ts[i]? = some a → O.regards annotated (f, ts.length) i → O.closed a := by
  simp only [closedBelow, List.all_eq_true, List.mem_zipIdx_iff_getElem?, Prod.forall]
  grind

theorem closed_of_everywhere (free : t.everywhere (!O.opens ·)) : O.closed t := by
  induction t using Term.induct with
  | var x => simp [closed, throughout, opens, root]
  | app f ts ih =>
    obtain ⟨here, below⟩ := everywhere_app.1 free
    rw [closed, throughout, Bool.and_eq_true, List.all_eq_true]
    exact ⟨here, fun ⟨⟨a, mem⟩, _⟩ _ => Bool.or_eq_true_iff.2 (.inr (ih a mem (below a mem)))⟩

theorem closedBelow_of_freeBelow (free : O.freeBelow t) : O.closedBelow annotated t := by
  cases t with
  | var x => rfl
  | app f ts =>
    exact closedBelow_app.2 fun _ a arg _ => closed_of_everywhere (List.all_eq_true.1 free a (List.mem_of_getElem? arg))

end Opening

/-- A monotone function of a measure and a bound. -/
structure Growth where
  /-- The function. -/
  apply : Nat → Nat → Nat
  /-- It is monotone in both. -/
  mono : ∀ {m m' b b'}, m ≤ m' → b ≤ b' → apply m b ≤ apply m' b'

private theorem sum_set_le {α : Type} {g : α → Nat} {l : List α} {i : Nat} {a b : α} (get : l[i]? = some a)
    (le : g b ≤ g a) : ((l.set i b).map g).sum ≤ (l.map g).sum := by
  induction l generalizing i with
  | nil => simp
  | cons c l ih =>
    cases i with
    | zero => simpa [show c = a by simpa using get] using le
    | succ i => simpa [-List.map_set] using ih get

namespace Opening
variable {α : Type} (O : Opening) {A : OrderedAlgebra α O.filter} (N : A.Numeric)

/-- The algebra in which each open symbol applies `H` to its measure and to the sum of its arguments. -/
def algebra (H : Growth) : OrderedAlgebra α O.regards :=
  { A with
    apply annotated f values :=
      if !annotated && O.isOpen (f, values.length) then
        N.value (H.apply (N.number (A.apply annotated f values)) (values.map N.number).sum)
      else A.apply annotated f values
    mono {annotated f values i a b} get weak := by
      have measure := A.mono (annotated := annotated) (f := f) (b := b) get
        fun regarded => weak (by simp [regards, regarded])
      rw [List.length_set]
      split
      · next isOpen =>
        rw [N.ge_iff, N.number_value, N.number_value]
        exact H.mono (N.ge_iff.1 measure) (sum_set_le get (N.ge_iff.1 (weak (by simp only [regards, isOpen]; rfl))))
      · exact measure }

variable {O} {H : Growth} {ρ : Nat → α} {annotated : Bool} {f : String} {ts : List Term} {t : Term}

/-- The value of a term whose root is annotated or not open. -/
theorem eval_listed (listed : annotated ∨ O.isOpen (f, ts.length) = false) :
    (O.algebra N H).eval ρ annotated (app f ts) = A.apply annotated f (ts.map ((O.algebra N H).eval ρ false)) := by
  rw [OrderedAlgebra.eval]
  exact if_neg (by rw [List.length_map]; grind)

private theorem number_congr {g h : Term → α}
    (same : ∀ i a, ts[i]? = some a → O.regards annotated (f, ts.length) i → N.number (g a) = N.number (h a)) :
    N.number (A.apply annotated f (ts.map g)) = N.number (A.apply annotated f (ts.map h)) := by
  apply Nat.le_antisymm <;> refine N.ge_iff.1 (A.apply_map fun i a arg regarded => N.ge_iff.2 ?_) <;>
    rw [same i a arg (by simp [regards, regarded])] <;> exact Nat.le_refl _

/-- A closed term keeps its value. -/
theorem eval_closed (closed : O.closed t) :
    N.number ((O.algebra N H).eval ρ false t) = N.number (A.eval ρ false t) := by
  induction t using Term.induct with
  | var x => simp [OrderedAlgebra.eval]
  | app f ts ih =>
    obtain ⟨here, below⟩ := of_throughout closed
    rw [eval_listed N (.inr (by simpa [opens, root] using here)), OrderedAlgebra.eval]
    exact number_congr N fun i a arg regarded => ih a (List.mem_of_getElem? arg) (below i a arg regarded)

/-- So does a term that is closed below a root that is annotated or not open. -/
theorem eval_closedBelow (listed : annotated ∨ O.opens t = false) (closed : O.closedBelow annotated t) :
    N.number ((O.algebra N H).eval ρ annotated t) = N.number (A.eval ρ annotated t) := by
  cases t with
  | var x => simp [OrderedAlgebra.eval]
  | app f ts =>
    rw [eval_listed N listed, OrderedAlgebra.eval]
    exact number_congr N fun i a arg regarded => eval_closed N (closedBelow_app.1 closed i a arg regarded)

/-- The value of an open call with closed arguments. -/
theorem eval_open (isOpen : O.opens t) (closed : O.closedBelow false t) :
    N.number ((O.algebra N H).eval ρ false t) =
      H.apply (N.number (A.eval ρ false t)) (t.args.map fun a => N.number (A.eval ρ false a)).sum := by
  cases t with
  | var x => contradiction
  | app f ts =>
    replace isOpen : O.isOpen (f, ts.length) := isOpen
    have same (a : Term) (mem : a ∈ ts) : N.number ((O.algebra N H).eval ρ false a) = N.number (A.eval ρ false a) :=
      (List.getElem?_of_mem mem).elim fun i arg =>
        eval_closed N (closedBelow_app.1 closed i a arg (by simp [regards, isOpen]))
    rw [OrderedAlgebra.eval, OrderedAlgebra.eval, args, ← List.map_congr_left same,
      ← number_congr N fun _ a arg _ => same a (List.mem_of_getElem? arg)]
    simp [algebra, isOpen, N.number_value, Function.comp_def]

end Opening
end Surely.OpenSymbols
