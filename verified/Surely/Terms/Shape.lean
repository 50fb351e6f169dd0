import Surely.Terms.Positions
/-! Tests on terms: equality, and a test of non-unifiability that ignores repeated variables. -/
namespace Surely.Term

mutual
def same : Term → Term → Bool
  | var x, var y => x == y
  | app f ts, app g us => f == g && sameList ts us
  | _, _ => false
def sameList : List Term → List Term → Bool
  | [], [] => true
  | t :: ts, u :: us => same t u && sameList ts us
  | _, _ => false
end

theorem eq_of_same {a b : Term} (h : same a b) : a = b := by
  induction a using induct generalizing b with
  | var x => cases b <;> simp_all [same]
  | app f ts ih =>
    have : ∀ us, sameList ts us → ts = us := by
      clear h
      induction ts with
      | nil => intro us; cases us <;> simp [sameList]
      | cons t ts more =>
        intro us h
        cases us <;> simp [sameList] at h
        rw [ih t (.head _) h.1, more (fun t mem => ih t (.tail _ mem)) _ h.2]
    cases b <;> simp [same] at h
    rw [h.1, this _ h.2]

theorem sizeOf_get? {t u : Term} {p : Pos} (h : t.get? p = some u) : sizeOf u + p.length ≤ sizeOf t := by
  induction p generalizing t with
  | nil => simp_all
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, ha, h⟩ := get?_cons.1 h
    have := List.sizeOf_lt_of_mem (List.mem_of_getElem? ha)
    have := ih h
    simp; omega

/-- `s` has each symbol of `c`. The variables of `c` are holes. -/
def Shape (c s : Term) : Prop := ∀ p f, c.rootAt p = some f → s.rootAt p = some f

def clash (a b : Term) : Bool := b.positions.any fun p => (a.rootAt p).any fun f => (b.rootAt p).any (f != ·)

theorem shape_subst (t : Term) (σ : Nat → Term) : Shape t (t.subst σ) := fun _ _ h => rootAt_subst h σ

theorem Shape.no_clash {a b s : Term} (ha : Shape a s) (hb : Shape b s) : ¬ clash a b := fun h => by
  simp only [clash, List.any_eq_true, Option.any_eq_true] at h
  obtain ⟨p, -, f, hf, g, hg, ne⟩ := h
  simp [Option.some.inj ((ha p f hf).symm.trans (hb p g hg))] at ne

theorem Shape.get? {c s a b : Term} {p : Pos} (h : Shape c s) (ha : c.get? p = some a) (hb : s.get? p = some b) :
    Shape a b := fun q f => rootAt_below ha q ▸ rootAt_below hb q ▸ h (p ++ q) f

end Surely.Term
