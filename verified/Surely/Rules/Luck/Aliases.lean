import Surely.Certificate.Decode
import Surely.Goals.Adp
import Surely.Rules.Luck.Patterns
/-!
# Terms of the lucky system

A term of the lucky system *stands for* each term that has the originals of its symbols, and in the place of each
variable a normal form that no reached rule looks into.
-/
namespace Surely
open Term

/-- How the symbols of the lucky system are read. -/
structure Aliases where
  /-- The name of the symbol that a copy stands for. Any other symbol keeps its name. -/
  origin : Symbol → String
  /-- The lucky system has all rules of the symbol. -/
  known : Symbol → Bool
  /-- The constructors in the left sides. -/
  inspected : List Symbol

namespace Aliases
variable (A : Aliases) (P : Problem)

/-- Puts the original for each copy. -/
def erase : Term → Term
  | var x => var x
  | app g ss => app (A.origin (g, ss.length)) (ss.map erase)

/-- `s` is `t` with some copies, and has only known symbols. -/
def spells (s t : Term) : Bool := A.erase s = t && s.symbolList.all A.known

/-- The symbol is known, and is no copy. -/
def Own (f : Symbol) : Prop := A.known f ∧ A.origin f = f.1

/-- A term of the lucky system stands for one of the problem. -/
inductive Stands : Term → Term → Prop
  /-- A variable stands for a normal form whose root is not inspected. -/
  | hole {x t} (normal : Normal P.rules t) (unseen : ∀ c ∈ A.inspected, t.root ≠ some c) : Stands (var x) t
  /-- A known symbol stands for its original. -/
  | app {g ss ts} (known : A.known (g, ss.length)) (length : ts.length = ss.length)
      (args : ∀ (i : Nat) a b, ss[i]? = some a → ts[i]? = some b → Stands a b) :
      Stands (app g ss) (app (A.origin (g, ss.length)) ts)

variable {A P} {s t : Term} {f g : String} {ss ts : List Term} {p : Pos}

theorem stands_app : A.Stands P (app g ss) t ↔
    A.known (g, ss.length) ∧ ∃ ts, t = app (A.origin (g, ss.length)) ts ∧ Pointwise (A.Stands P) ss ts := by
  constructor
  · rintro (_ | ⟨known, length, args⟩)
    exact ⟨known, _, rfl, length, args⟩
  · rintro ⟨known, ts, rfl, length, args⟩
    exact .app known length args

/-- No variable stands for a term that has a redex or an inspected root. -/
theorem Stands.of_seen (stands : A.Stands P s (.app f ts))
    (seen : ¬ Normal P.rules (.app f ts) ∨ (f, ts.length) ∈ A.inspected) : ∃ g ss, s = .app g ss ∧
      A.known (g, ts.length) ∧ A.origin (g, ts.length) = f ∧ Pointwise (A.Stands P) ss ts := by
  cases stands with
  | hole normal unseen => exact seen.elim (absurd normal) fun inspected => absurd rfl (unseen _ inspected)
  | app known length args => exact ⟨_, _, rfl, length ▸ known, by rw [length], length, args⟩

theorem Stands.get? {a : Term} (stands : A.Stands P s t) (subterm : s.get? p = some a) :
    ∃ b, t.get? p = some b ∧ A.Stands P a b := by
  induction p generalizing s t with
  | nil => exact ⟨t, get?_nil t, Option.some.inj (get?_nil s ▸ subterm) ▸ stands⟩
  | cons i p ih =>
    obtain ⟨g, ss, c, rfl, arg, inside⟩ := get?_cons.1 subterm
    obtain ⟨-, ts, rfl, args⟩ := stands_app.1 stands
    obtain ⟨d, right, related⟩ := args.exists_right arg
    exact (ih related inside).imp fun b => And.imp_left fun found => get?_cons.2 ⟨_, ts, d, rfl, right, found⟩

/-- A subterm that is not normal has its counterpart, and both can be replaced. -/
theorem Stands.context {b : Term} (stands : A.Stands P s t) (subterm : t.get? p = some b)
    (reducible : ¬ Normal P.rules b) : ∃ a, s.get? p = some a ∧ A.Stands P a b ∧
      ∀ a' b', A.Stands P a' b' → A.Stands P (s.put p a') (t.put p b') := by
  induction p generalizing s t with
  | nil => exact ⟨s, get?_nil s, Option.some.inj (get?_nil t ▸ subterm) ▸ stands, by simp⟩
  | cons i p ih =>
    obtain ⟨f, ts, d, rfl, arg, inside⟩ := get?_cons.1 subterm
    obtain ⟨g, ss, rfl, known, rfl, args⟩ := stands.of_seen (.inl fun normal => reducible (normal.get? subterm))
    obtain ⟨c, left, related⟩ := args.flip.exists_right arg
    obtain ⟨a, found, counterpart, replace⟩ := ih related inside
    refine ⟨a, get?_cons.2 ⟨g, ss, c, rfl, left, found⟩, counterpart, fun a' b' new => ?_⟩
    rw [put, put, stands_app, List.length_modify, ← args.1]
    refine ⟨known, _, rfl, by simpa using args.1, fun k x y first second => ?_⟩
    by_cases same : i = k
    · obtain rfl : c.put p a' = x := by simpa [← same, left] using first
      obtain rfl : d.put p b' = y := by simpa [← same, arg] using second
      exact replace a' b' new
    · exact args.2 k x y (by simpa [same] using first) (by simpa [same] using second)

/-- If `s` spells `t`, its instances stand for those of `t`. -/
theorem stands_subst {σ τ : Nat → Term} (spelled : A.spells s t) (values : ∀ x ∈ t.vars, A.Stands P (σ x) (τ x)) :
    A.Stands P (s.subst σ) (t.subst τ) := by
  obtain ⟨rfl, known⟩ : A.erase s = t ∧ ∀ c ∈ s.symbolList, A.known c := by
    simpa only [spells, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true] using spelled
  clear spelled
  induction s using induct with
  | var x => simpa [erase] using values
  | app g ss ih =>
    obtain ⟨root, below⟩ := forall_symbolList_app.1 known
    rw [erase, vars_app] at values
    rw [erase, app_subst, app_subst, stands_app, List.length_map, List.map_map]
    refine ⟨root, _, rfl, pointwise_map fun a mem => ih a mem (below a mem) fun x occurs => values x ?_⟩
    exact List.mem_flatMap.2 ⟨_, List.mem_map_of_mem mem, occurs⟩

theorem own_of_spells (spelled : A.spells (app f ts) (app f ts)) : A.Own (f, ts.length) := by
  simp only [spells, erase, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, app.injEq] at spelled
  exact ⟨(forall_symbolList_app.1 spelled.2).1, spelled.1.1⟩

end Aliases
end Surely
