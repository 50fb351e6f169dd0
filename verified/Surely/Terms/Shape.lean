import Surely.Terms.Positions
/-! Comparing terms: equality, size, and a test for different symbols that ignores repeated variables. -/
namespace Surely.Term

mutual
/-- The terms are equal. -/
def same : Term → Term → Bool
  | var x, var y => x == y
  | app f ts, app g us => f == g && sameList ts us
  | _, _ => false

/-- The lists of terms are equal. -/
def sameList : List Term → List Term → Bool
  | [], [] => true
  | t :: ts, u :: us => same t u && sameList ts us
  | _, _ => false
end

private theorem eq_of_sameList {ts us : List Term} (each : ∀ t ∈ ts, ∀ {u}, same t u → t = u) (test : sameList ts us) :
    ts = us := by
  induction ts generalizing us with
  | nil => cases us <;> simp_all [sameList]
  | cons t ts ih =>
    cases us <;> simp [sameList] at test
    rw [each t (.head _) test.1, ih (fun t mem => each t (.tail _ mem)) test.2]

theorem eq_of_same {a b : Term} (test : same a b) : a = b := by
  induction a using induct generalizing b with
  | var x => cases b <;> simp_all [same]
  | app f ts ih =>
    cases b <;> simp [same] at test
    rw [test.1, eq_of_sameList ih test.2]

/-- A subterm is smaller by at least its depth. -/
theorem sizeOf_get? {t u : Term} {p : Pos} (subterm : t.get? p = some u) : sizeOf u + p.length ≤ sizeOf t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    have := List.sizeOf_lt_of_mem (List.mem_of_getElem? arg)
    have := ih inside
    simp; omega

/-- `s` has each symbol of `c`. The variables of `c` are holes. -/
def Shape (c s : Term) : Prop := ∀ p f, c.rootAt p = some f → s.rootAt p = some f

/-- The terms have different symbols at some position. -/
def clash (a b : Term) : Bool := b.positions.any fun p => (a.rootAt p).any fun f => (b.rootAt p).any (f != ·)

theorem shape_subst (t : Term) (σ : Nat → Term) : Shape t (t.subst σ) := fun _ _ symbol => rootAt_subst symbol σ

/-- Two shapes of one term do not clash. -/
theorem Shape.no_clash {a b s : Term} (first : Shape a s) (second : Shape b s) : ¬ clash a b := fun clashes => by
  simp only [clash, List.any_eq_true, Option.any_eq_true] at clashes
  obtain ⟨p, -, f, inFirst, g, inSecond, different⟩ := clashes
  simp [Option.some.inj ((first p f inFirst).symm.trans (second p g inSecond))] at different

theorem Shape.get? {c s a b : Term} {p : Pos} (shape : Shape c s) (inShape : c.get? p = some a)
    (inTerm : s.get? p = some b) : Shape a b :=
  fun q f => rootAt_below inShape q ▸ rootAt_below inTerm q ▸ shape (p ++ q) f

end Surely.Term
