import Surely.Interpretations.Multilinear.Polynomial
import Surely.Rules.Runtime.CallSum
/-!
# Functions of arguments that are data

How a function of some terms grows with a bound on their lengths. Sums, products and polynomials of such functions have
the growths that one expects.
-/
namespace Surely.Count
open Term Calls
variable {g h : Growth} {data : Term → Prop} {F G : List Term → Rat} {v : Term → Nat → Rat}

/-- The terms are data, and none is longer than `s`. -/
def Within (data : Term → Prop) (s : Term) (ts : List Term) : Prop := ∀ a ∈ ts, data a ∧ a.length ≤ s.length

/-- The function of `s` is not negative, and has the growth on each domain. -/
structure Envelope (g : Growth) (b : Term → Rat) : Prop where
  /-- It has the growth. -/
  bounds : ∀ domain, g.Bounds domain b
  /-- It is not negative. -/
  nonneg : ∀ s, 0 ≤ b s

/-- On data, the function grows at most so fast with the greatest length of an argument. -/
def Grows (g : Growth) (data : Term → Prop) (F : List Term → Rat) : Prop :=
  ∃ b, Envelope g b ∧ ∀ s ts, Within data s ts → F ts ≤ b s

/-- The values of a list of arguments. -/
def argumentValues (v : Term → Nat → Rat) (ts : List Term) : Env := fun i c => ts[i]?.elim 0 (v · c)

theorem argumentValues_nonneg (nonneg : ∀ t c, 0 ≤ v t c) (ts : List Term) (i c : Nat) :
    0 ≤ argumentValues v ts i c := by
  unfold argumentValues
  cases ts[i]? <;> simp [nonneg]

theorem length_le_of_mem {f : String} {ts : List Term} {a : Term} (mem : a ∈ ts) : a.length ≤ (app f ts).length := by
  obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
  simp only [Term.length, List.map_append, List.map_cons, List.sum_append, List.sum_cons]
  omega

theorem length_le_of_get? {t u : Term} {p : Pos} (subterm : t.get? p = some u) : u.length ≤ t.length := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    exact Nat.le_trans (ih inside) (length_le_of_mem (List.mem_of_getElem? arg))

namespace Grows

theorem of_le (grows : Grows g data G) (le : ∀ ts, F ts ≤ G ts) : Grows g data F :=
  have ⟨b, envelope, bound⟩ := grows
  ⟨b, envelope, fun s ts within => Rat.le_trans (le ts) (bound s ts within)⟩

theorem mono (grows : Grows g data F) (le : g ≤ h) : Grows h data F :=
  have ⟨b, envelope, bound⟩ := grows
  ⟨b, ⟨fun domain => (envelope.bounds domain).mono le, envelope.nonneg⟩, bound⟩

theorem const (c : Rat) : Grows g data fun _ => c :=
  have ⟨n, large⟩ := exists_nat_ge c
  ⟨fun _ => n, ⟨fun _ => .const _, fun _ => Rat.natCast_nonneg⟩, fun _ _ _ => large⟩

theorem add (first : Grows g data F) (second : Grows g data G) : Grows g data fun ts => F ts + G ts := by
  obtain ⟨⟨a, ea, first⟩, b, eb, second⟩ := And.intro first second
  exact ⟨fun s => a s + b s, ⟨fun _ => (ea.bounds _).add (eb.bounds _), fun s => Rat.add_nonneg (ea.2 s) (eb.2 s)⟩,
    fun s ts within => by have := first s ts within; have := second s ts within; grind only⟩

theorem mul (first : Grows g data F) (second : Grows h data G) (nonneg : ∀ ts, 0 ≤ G ts) :
    Grows (g.times h) data fun ts => F ts * G ts := by
  obtain ⟨⟨a, ea, first⟩, b, eb, second⟩ := And.intro first second
  exact ⟨fun s => a s * b s,
    ⟨fun _ => (ea.bounds _).mul (eb.bounds _) fun s _ => eb.2 s, fun s => Rat.mul_nonneg (ea.2 s) (eb.2 s)⟩,
    fun s ts within => Rat.le_trans (Rat.mul_le_mul_of_nonneg_right (first s ts within) (nonneg ts))
      (Rat.mul_le_mul_of_nonneg_left (second s ts within) (ea.2 s))⟩

/-- Finitely many functions have one envelope. -/
theorem common {α : Type} {F : α → List Term → Rat} {l : List α} (each : ∀ x ∈ l, Grows g data (F x)) :
    ∃ b, Envelope g b ∧ ∀ x ∈ l, ∀ s ts, Within data s ts → F x ts ≤ b s := by
  induction l with
  | nil => exact ⟨fun _ => 0, ⟨fun _ => .const _, fun _ => Rat.le_refl⟩, nofun⟩
  | cons x l ih =>
    obtain ⟨a, ea, first⟩ := each x (.head _)
    obtain ⟨b, eb, rest⟩ := ih fun y mem => each y (.tail _ mem)
    refine ⟨fun s => a s + b s, ⟨fun _ => (ea.bounds _).add (eb.bounds _), fun s => Rat.add_nonneg (ea.2 s) (eb.2 s)⟩,
      List.forall_mem_cons.2 ⟨fun s ts within => ?_, fun y mem s ts within => ?_⟩⟩
    · have := first s ts within; have := eb.2 s; grind only
    · have := rest y mem s ts within; have := ea.2 s; grind only

end Grows

/-- Component `c` of the value of data has the growth. -/
def ComponentGrows (g : Growth) (data : Term → Prop) (v : Term → Nat → Rat) (c : Nat) : Prop :=
  ∃ b, Envelope g b ∧ ∀ s t, data t → t.length ≤ s.length → v t c ≤ b s

theorem ComponentGrows.argument {c : Nat} (grows : ComponentGrows g data v c) (i : Nat) :
    Grows g data (argumentValues v · i c) := by
  obtain ⟨b, envelope, bound⟩ := grows
  refine ⟨b, envelope, fun s ts within => ?_⟩
  cases arg : ts[i]? with
  | none => simpa [argumentValues, arg] using envelope.nonneg s
  | some a => simpa [argumentValues, arg] using (within a (List.mem_of_getElem? arg)).elim (bound s a)

/-- The sum of the degrees of the components of the factors. -/
def degree (d : Nat → Nat) (m : Monomial) : Nat := (m.map (d ·.2)).sum

theorem monomial_nonneg (nonneg : ∀ t c, 0 ≤ v t c) (m : Monomial) (ts : List Term) :
    0 ≤ m.eval (argumentValues v ts) :=
  (Poly.monomial_mono (argumentValues_nonneg nonneg ts) (fun _ _ => Rat.le_refl) m).1

theorem grows_monomial (nonneg : ∀ t c, 0 ≤ v t c) {d : Nat → Nat} {m : Monomial}
    (each : ∀ c, d c ≤ degree d m → m ≠ [] → ComponentGrows (.polynomial (d c)) data v c) :
    Grows (.polynomial (degree d m)) data fun ts => m.eval (argumentValues v ts) := by
  induction m with
  | nil => exact .const 1
  | cons x m ih =>
    exact ((each x.2 (Nat.le_add_right ..) nofun).argument x.1).mul
      (ih fun c le _ => each c (Nat.le_trans le (Nat.le_add_left ..)) nofun) (monomial_nonneg nonneg m)

theorem grows_monomial_exponential (nonneg : ∀ t c, 0 ≤ v t c) (each : ∀ c, ComponentGrows .exponential data v c)
    (m : Monomial) : Grows .exponential data fun ts => m.eval (argumentValues v ts) := by
  induction m with
  | nil => exact .const 1
  | cons x m ih => exact ((each x.2).argument x.1).mul ih (monomial_nonneg nonneg m)

theorem grows_poly (nonneg : ∀ t c, 0 ≤ v t c) {p : Poly}
    (each : ∀ m ∈ p, Grows g data fun ts => m.2.eval (argumentValues v ts)) :
    Grows g data fun ts => p.eval (argumentValues v ts) := by
  induction p with
  | nil => exact .const 0
  | cons m p ih =>
    refine .add (((Grows.const (g := .polynomial 0) m.1).mul (each m (.head _)) (monomial_nonneg nonneg m.2)).mono ?_)
      (ih fun n mem => each n (.tail _ mem))
    cases g <;> simp [Growth.times, Growth.max_def, Growth.le_iff, Growth.isAtMost]

/-- If each symbol adds a slowly growing amount to the sum of its arguments, the degree rises by 1. -/
theorem componentGrows_of_additive {k c : Nat} {b : Term → Rat} (envelope : Envelope (.polynomial k) b)
    (closed : ∀ f ts, data (app f ts) → ∀ a ∈ ts, data a) (atVar : ∀ x, v (var x) c = 0)
    (adds : ∀ s f ts, data (app f ts) → Within data s ts → v (app f ts) c ≤ total (v · c) ts + b s) :
    ComponentGrows (.polynomial (1 + k)) data v c := by
  refine ⟨fun s => s.length * b s, ⟨fun _ => Growth.bounds_length.mul (envelope.bounds _) fun s _ => envelope.nonneg s,
    fun s => Rat.mul_nonneg Rat.natCast_nonneg (envelope.nonneg s)⟩, fun s t isData short => Rat.le_trans ?_
      (Rat.mul_le_mul_of_nonneg_right (Rat.natCast_le_natCast.2 short) (envelope.nonneg s))⟩
  rw [← length_subterms, ← total_const]
  show v t c ≤ subtermSum (fun _ => b s) t
  induction t using induct with
  | var x => simpa only [atVar, subtermSum_var] using envelope.nonneg s
  | app f ts ih =>
    have within : Within data s ts := fun a mem => ⟨closed f ts isData a mem, Nat.le_trans (length_le_of_mem mem) short⟩
    rw [subtermSum_app, Rat.add_comm]
    exact Rat.le_trans (adds s f ts isData within)
      (Rat.add_le_add_right.2 (total_mono fun a mem => (within a mem).elim (ih a mem)))

end Surely.Count
