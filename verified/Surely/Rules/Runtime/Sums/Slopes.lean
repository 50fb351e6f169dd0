import Surely.Interpretations.Piecewise.Values
import Surely.Rules.Runtime.Sums.Test
/-!
# How piecewise-linear values grow

A function is at most the greatest constant of its leaves, plus their greatest slope times the sum of its arguments. So
the values of terms are bounded with the slope 0, linear with the slope 1, and exponential with any other.
-/
namespace Surely.Sums.Slopes
open Term
variable {I : Piecewise} {annotated : Bool} {c k : Nat}

/-- The forms at the leaves of a tree. -/
def leaves : DecisionTree → List Affine
  | .leaf value => [value]
  | .branch _ yes no => leaves yes ++ leaves no

/-- The leaves of the annotated functions, or of the others, each with its symbol. -/
def allLeaves (I : Piecewise) : Bool → List (Symbol × Affine)
  | false => I.flat.toList.flatMap fun entry => (leaves entry.2.tree).map (entry.1, ·)
  | true => I.sharp.toList.flatMap fun entry => (leaves entry.2.tree).map (entry.1, ·)

/-- No leaf of a symbol that passes the test has a coefficient above `k`. -/
def atMost (I : Piecewise) (annotated : Bool) (test : Symbol → Bool) (k : Nat) : Bool :=
  (allLeaves I annotated).all fun (f, leaf) => !test f || leaf.coefficients.all (· ≤ (k : Rat))

/-- No constant of a leaf is above `c`. -/
def ConstantsAtMost (I : Piecewise) (c : Nat) : Prop :=
  ∀ annotated, ∀ entry ∈ allLeaves I annotated, entry.2.constant ≤ c

private theorem exists_leaf (tree : DecisionTree) (x : Point) : ∃ leaf ∈ leaves tree, tree.eval x = leaf.eval x := by
  induction tree with
  | leaf value => exact ⟨value, .head _, rfl⟩
  | branch test yes no ifYes ifNo =>
    rw [DecisionTree.eval]
    split
    · exact ifYes.imp fun _ => And.imp_left (List.mem_append_left _)
    · exact ifNo.imp fun _ => And.imp_left (List.mem_append_right _)

private theorem mem_allLeaves {f : Symbol} {leaf : Affine} (mem : leaf ∈ leaves (I.function f annotated).tree) :
    leaf = 0 ∨ (f, leaf) ∈ allLeaves I annotated := by
  have listed {annotated : Bool} (table : Std.HashMap Symbol (Piecewise.Function annotated))
      (mem : leaf ∈ leaves (table.getD f .zero).tree) :
      leaf = 0 ∨ (f, leaf) ∈ table.toList.flatMap fun entry => (leaves entry.2.tree).map (entry.1, ·) := by
    rw [Std.HashMap.getD_eq_getD_getElem?] at mem
    cases found : table[f]? <;> rw [found] at mem
    · exact .inl (List.mem_singleton.1 mem)
    · exact .inr (List.mem_flatMap.2 ⟨_, Std.HashMap.mem_toList_iff_getElem?_eq_some.2 found, List.mem_map_of_mem mem⟩)
  cases annotated <;> exact listed _ mem

private theorem dot_le {x : Point} {slopes : List Rat} {first : Nat} {arguments : List Nat}
    (small : ∀ a ∈ slopes, a ≤ (k : Rat)) (le : ∀ i, x (first + i) ≤ arguments.getD i 0) :
    Affine.dot x first slopes ≤ (k * arguments.sum : Nat) := by
  induction slopes generalizing first arguments with
  | nil => exact Rat.natCast_nonneg
  | cons a slopes ih =>
    obtain ⟨own, others⟩ := List.forall_mem_cons.1 small
    have rest := ih (first := first + 1) (arguments := arguments.tail) others fun i => by
      simpa [Nat.add_assoc, Nat.add_comm 1] using le (i + 1)
    have head : a * x first ≤ (k * arguments.getD 0 0 : Nat) := by
      rw [Rat.natCast_mul]
      exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_right own Rat.natCast_nonneg)
        (Rat.mul_le_mul_of_nonneg_left (Rat.natCast_le_natCast.2 (le 0)) Rat.natCast_nonneg)
    rw [show arguments.sum = arguments.getD 0 0 + arguments.tail.sum by cases arguments <;> simp, Nat.mul_add,
      Rat.natCast_add, Affine.dot]
    exact Rat.le_trans (Rat.add_le_add_right.2 head) (Rat.add_le_add_left.2 rest)

/-- The value of a term, by those of its arguments. -/
theorem value_le {test : Symbol → Bool} {f : String} {ts : List Term} (constants : ConstantsAtMost I c)
    (slopes : atMost I annotated test k) (passes : test (f, ts.length)) :
    I.value annotated (app f ts) ≤ (c + k * (ts.map I.natValue).sum : Nat) := by
  rw [I.value_app, Piecewise.Function.apply]
  obtain ⟨leaf, mem, value⟩ := exists_leaf (I.function (f, ts.length) annotated).tree
    ((I.function (f, ts.length) annotated).point (ts.map I.natValue))
  rw [value]
  obtain rfl | listed := mem_allLeaves mem
  · exact Affine.eval_zero ▸ Rat.natCast_nonneg
  rw [Rat.natCast_add, Affine.eval]
  refine Rat.le_trans (Rat.add_le_add_right.2 (constants _ _ listed)) (Rat.add_le_add_left.2 (dot_le ?_ fun i => ?_))
  · simpa [passes] using List.all_eq_true.1 slopes _ listed
  · rw [Nat.zero_add, Piecewise.Function.point]
    split <;> omega

/-- One number is above all constants and all slopes. -/
theorem exists_above (I : Piecewise) :
    ∃ c, ConstantsAtMost I c ∧ ∀ annotated, atMost I annotated (fun _ => true) c := by
  obtain ⟨c, above⟩ := exists_nat_above <|
    [false, true].flatMap fun annotated => (allLeaves I annotated).flatMap fun e => e.2.constant :: e.2.coefficients
  simp only [List.forall_mem_flatMap] at above
  have above (annotated : Bool) := above annotated (by cases annotated <;> simp)
  refine ⟨c, fun annotated entry mem => above annotated entry mem _ (.head _), fun annotated => ?_⟩
  exact List.all_eq_true.2 fun entry mem => by
    simpa using (List.forall_mem_cons.1 (above annotated entry mem)).2

private theorem value_var (x : Nat) (n : Nat) : I.value annotated (var x) ≤ n := by
  rw [Piecewise.value]
  exact Rat.natCast_nonneg

private theorem natValue_le {t : Term} {n : Nat} (le : I.value false t ≤ n) : I.natValue t ≤ n :=
  Rat.natCast_le_natCast.1 (I.natCast_natValue t ▸ le)

theorem bounded (flat : atMost I true (fun _ => true) 0) : ∃ bound, ∀ t, I.value true t ≤ bound := by
  obtain ⟨c, constants, -⟩ := exists_above I
  refine ⟨c, fun t => ?_⟩
  cases t with
  | var x => exact value_var x c
  | app f ts => simpa using value_le (f := f) (ts := ts) constants flat rfl

private theorem sum_le {ts : List Term} (le : ∀ t ∈ ts, I.natValue t ≤ c * t.length) :
    (ts.map I.natValue).sum ≤ c * (ts.map (·.length)).sum := by
  induction ts with
  | nil => exact Nat.le_refl _
  | cons t ts ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 le
    simpa only [List.map_cons, List.sum_cons, Nat.mul_add] using Nat.add_le_add first (ih rest)

/-- With the slope 1, each symbol adds at most the greatest constant. -/
private theorem natValue_le_length {test : Symbol → Bool} {t : Term} (constants : ConstantsAtMost I c)
    (additive : atMost I false test 1) (data : Calls.Throughout (·.root.all test) t) : I.natValue t ≤ c * t.length := by
  induction t using induct with
  | var x => exact natValue_le (value_var ..)
  | app f ts ih =>
    refine Nat.le_trans (natValue_le (value_le constants additive data.self)) ?_
    rw [length, Nat.mul_add, Nat.mul_one, Nat.one_mul]
    refine Nat.add_le_add_left (sum_le fun a mem => ih a mem ?_) c
    obtain ⟨i, argument⟩ := List.getElem?_of_mem mem
    exact data.get? (p := [i]) (get?_cons.2 ⟨f, ts, a, rfl, argument, get?_nil a⟩)

theorem bounds_linear {test : Symbol → Bool} {domain : Term → Prop} (additive : atMost I false test 1)
    (data : ∀ s, domain s → ∀ i p u, s.get? (i :: p) = some u → u.root.all test) :
    (Growth.polynomial 1).Bounds domain (I.value true) := by
  obtain ⟨c, constants, slopes⟩ := exists_above I
  refine ⟨c + c * c, fun s mem => ?_⟩
  cases s with
  | var x => exact value_var ..
  | app f ts =>
    refine Rat.le_trans (value_le constants (slopes true) rfl) (Rat.natCast_le_natCast.2 ?_)
    have arguments := Nat.mul_le_mul_left c <| sum_le (ts := ts) fun a own =>
      have ⟨i, argument⟩ := List.getElem?_of_mem own
      natValue_le_length constants additive fun p u found =>
        data _ mem i p u (get?_cons.2 ⟨f, ts, a, rfl, argument, found⟩)
    simp only [length, Nat.pow_one, Nat.mul_add, Nat.add_mul, Nat.mul_assoc, Nat.mul_one]
    omega

private theorem sum_lt_pow {ts : List Term} (lt : ∀ t ∈ ts, I.natValue t < k ^ t.length) :
    (ts.map I.natValue).sum < k ^ (ts.map (·.length)).sum := by
  induction ts with
  | nil => exact Nat.one_pos
  | cons t ts ih =>
    obtain ⟨first, rest⟩ := List.forall_mem_cons.1 lt
    have product := Nat.mul_le_mul (Nat.succ_le_of_lt first) (Nat.succ_le_of_lt (ih rest))
    simp only [List.map_cons, List.sum_cons, Nat.pow_add, Nat.succ_mul, Nat.mul_succ] at product ⊢
    omega

theorem bounds_exponential (I : Piecewise) {domain : Term → Prop} :
    Growth.exponential.Bounds domain (I.value true) := by
  obtain ⟨c, constants, slopes⟩ := exists_above I
  have below (t : Term) : ∀ annotated, ∃ n : Nat, I.value annotated t ≤ n ∧ n < (c + 1) ^ t.length := by
    induction t using induct with
    | var x => exact fun _ => ⟨0, value_var .., Nat.pow_pos c.succ_pos⟩
    | app f ts ih =>
      refine fun annotated => ⟨_, value_le constants (slopes annotated) rfl, ?_⟩
      have arguments := sum_lt_pow (I := I) (k := c + 1) (ts := ts) fun a mem =>
        have ⟨_, le, lt⟩ := ih a mem false
        Nat.lt_of_le_of_lt (natValue_le le) lt
      have scaled := Nat.mul_le_mul_left c (Nat.succ_le_of_lt arguments)
      rw [Nat.mul_succ] at scaled
      rw [length, Nat.pow_add, Nat.pow_one, Nat.add_mul]
      omega
  refine ⟨c + 1, fun s _ => ?_⟩
  obtain ⟨_, le, lt⟩ := below s true
  exact Rat.le_trans le (Rat.natCast_le_natCast.2 (Nat.le_of_lt lt))

end Surely.Sums.Slopes
