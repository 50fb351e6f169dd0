import Surely.Witnesses.Contexts
import Surely.Witnesses.Families
/-!
# Terms with powers

A *power* is a unary symbol that stands for a context, applied as often as a counter says. `Powers.inst` gives the
term that a term with powers and members of families stands for. It commutes with substitution, and takes each position
to a context.
-/
namespace Surely.Witness
open Term

/-- The test holds of each subterm. -/
def everywhere (test : Term → Bool) : Term → Bool
  | var x => test (var x)
  | app f ts => test (app f ts) && ts.attach.all fun ⟨t, _⟩ => everywhere test t

theorem everywhere_app {test : Term → Bool} {f : String} {ts : List Term} :
    everywhere test (app f ts) ↔ test (app f ts) ∧ ∀ t ∈ ts, everywhere test t := by
  simp [everywhere]

theorem test_of_everywhere {test : Term → Bool} {t u : Term} {p : Pos} (all : everywhere test t)
    (sub : t.get? p = some u) : test u := by
  induction p generalizing t with
  | nil =>
    obtain rfl : t = u := by simpa using sub
    cases t
    · simpa [everywhere] using all
    · exact (everywhere_app.1 all).1
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, argument, sub⟩ := get?_cons.1 sub
    exact ih ((everywhere_app.1 all).2 a (List.mem_of_getElem? argument)) sub

/-- Puts `u` for the variable of a context, or of one of its subterms. -/
def fill (context u : Term) : Term := context.subst fun _ => u

theorem isContext_fill {context : Term} {x : Nat} (once : context.vars = [x]) : IsContext (fill context) := by
  induction context using induct with
  | var y => unfold fill; simpa using isContext_id
  | app f ts ih =>
    rw [vars_app] at once
    obtain ⟨t, mem, hole⟩ := List.mem_flatMap.1 (once ▸ List.mem_singleton_self x)
    obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
    obtain ⟨left, middle, right⟩ : before.flatMap vars = [] ∧ t.vars = [x] ∧ after.flatMap vars = [] := by
      have nonempty := List.ne_nil_of_mem hole
      simpa only [List.flatMap_append, List.flatMap_cons, List.append_eq_singleton_iff, List.append_eq_nil_iff,
        nonempty, false_and, and_false, false_or, or_false] using once
    have ground {ts : List Term} (none : ts.flatMap vars = []) (u : Term) : ts.map (·.subst fun _ => u) = ts := by
      refine (List.map_congr_left fun t mem => ?_).trans (List.map_id ts)
      exact (subst_eq_subst_iff.2 (by simp [List.flatMap_eq_nil_iff.1 none t mem])).trans t.subst_var
    unfold fill
    simpa only [app_subst, List.map_append, List.map_cons, ground left, ground right, fill] using
      (isContext_argument f before after).comp (ih t mem middle)

/-- What a power stands for. -/
structure Power where
  /-- The number of the declaration of its context. -/
  declaration : Nat
  /-- The context: a term whose one variable is the hole. -/
  context : Term
  /-- The counter that says how often the context is applied. -/
  counter : Nat
  /-- The powers of the same declaration, by their counters. -/
  siblings : List String

/-- The symbols of a witness that depend on counters: its powers, and the members of its families. -/
structure Powers where
  /-- What each name stands for, as a unary symbol. -/
  table : Std.HashMap String Power
  /-- The families. -/
  families : Families

namespace Powers
variable (P : Powers)

/-- The power at the root of a term, and its argument. -/
def view : Term → Option (Power × Term)
  | app f [u] => P.table[f]?.map (·, u)
  | _ => none

/-- The root of the term stands for itself. -/
structure Plain (t : Term) : Prop where
  /-- It is no power. -/
  power : P.view t = none
  /-- It is no member of a family. -/
  member : P.families.member? t = none

instance (t : Term) : Decidable (P.Plain t) :=
  decidable_of_iff ((P.view t).isNone ∧ (P.families.member? t).isNone) <| by
    simp only [Option.isNone_iff_eq_none]
    exact ⟨fun ⟨power, member⟩ => ⟨power, member⟩, fun plain => ⟨plain.power, plain.member⟩⟩

/-- No power and no member occurs in the term. -/
def absent (t : Term) : Bool := everywhere (fun u => P.Plain u) t

/-- No power and no variable occurs in the term. -/
def isGround (t : Term) : Bool := everywhere (fun u => u.root.isSome && (P.view u).isNone) t

/-- What the proofs assume about the declarations. -/
structure Valid : Prop where
  /-- Each context has one hole, and no powers or members. -/
  contexts : ∀ (f : String) power, P.table[f]? = some power → P.absent power.context ∧ ∃ x, power.context.vars = [x]
  /-- Each member has a family. -/
  members : ∀ (f : String) member, P.families.table[f]? = some member → member.family < P.families.all.size
  /-- The first term of a family stands for itself. -/
  first : ∀ family ∈ P.families.all.toList, P.absent family.first ∧ family.first.vars = []
  /-- The next term depends only on the earlier ones. -/
  next : ∀ family ∈ P.families.all.toList, P.isGround family.next

/-- Writes out a power or a member at the root, if counter `j` is `ν j`. -/
def unrollRoot (ν : Nat → Nat) (t : Term) : Term :=
  match P.view t, P.families.member? t with
  | some (power, u), _ => (ν power.counter).repeat (fill power.context) u
  | none, some member => P.families.termAt (ν member.counter) member.family
  | none, none => t

/-- The *instance* of a term with `ν j` for counter `j`, and `θ x` for the variable `x`. -/
def inst (ν : Nat → Nat) (θ : Nat → Term) : Term → Term
  | var x => θ x
  | app f ts => P.unrollRoot ν (app f (ts.map fun t => inst ν θ t))

variable {P} {ν : Nat → Nat} {θ θ' : Nat → Term} {f : String} {ts : List Term} {t u : Term} {power : Power}

theorem view_eq_some : P.view t = some (power, u) ↔ ∃ f, t = app f [u] ∧ P.table[f]? = some power := by
  unfold view
  split <;> grind

theorem Plain.of_length {us : List Term} (plain : P.Plain (app f ts)) (length : us.length = ts.length) :
    P.Plain (app f us) := by
  match us, ts, length with
  | [], [], _ => exact plain
  | [_], [_], _ => exact ⟨by simpa [view] using plain.power, rfl⟩
  | _ :: _ :: _, _, _ => exact ⟨rfl, rfl⟩

/-- Induction on a term, with cases for powers and members. -/
theorem induct (P : Powers) {motive : Term → Prop} (var : ∀ x, motive (var x))
    (power : ∀ f power u, P.table[f]? = some power → motive u → motive (app f [u]))
    (member : ∀ f member, P.families.table[f]? = some member → motive (app f []))
    (app : ∀ f ts, P.Plain (app f ts) → (∀ t ∈ ts, motive t) → motive (app f ts)) (t : Term) : motive t := by
  induction t using Term.induct with
  | var x => exact var x
  | app f ts ih =>
    match isPower : P.view (.app f ts), isMember : P.families.member? (.app f ts) with
    | some _, _ =>
      obtain ⟨_, ⟨⟩, declared⟩ := view_eq_some.1 isPower
      exact power _ _ _ declared (ih _ (.head _))
    | none, some _ =>
      obtain ⟨_, ⟨⟩, declared⟩ := Families.member?_eq_some.1 isMember
      exact member _ _ declared
    | none, none => exact app f ts ⟨isPower, isMember⟩ ih

@[simp] theorem inst_var (x : Nat) : P.inst ν θ (var x) = θ x := by rw [inst]

theorem inst_power (found : P.table[f]? = some power) :
    P.inst ν θ (app f [u]) = (ν power.counter).repeat (fill power.context) (P.inst ν θ u) := by
  simp [inst, unrollRoot, view, found]

theorem inst_member {member : Member} (found : P.families.table[f]? = some member) :
    P.inst ν θ (app f []) = P.families.termAt (ν member.counter) member.family := by
  simp [inst, unrollRoot, view, Families.member?, found]

theorem inst_app (plain : P.Plain (app f ts)) : P.inst ν θ (app f ts) = app f (ts.map (P.inst ν θ)) := by
  have plain := plain.of_length (List.length_map (P.inst ν θ))
  rw [inst, unrollRoot, plain.power, plain.member]

theorem absent_app : P.absent (app f ts) ↔ P.Plain (app f ts) ∧ ∀ t ∈ ts, P.absent t := by
  simp only [absent, everywhere_app, decide_eq_true_eq]

theorem inst_of_absent (absent : P.absent t) : P.inst ν θ t = t.subst θ := by
  induction t using Term.induct with
  | var x => simp
  | app f ts ih =>
    obtain ⟨plain, below⟩ := absent_app.1 absent
    rw [inst_app plain, app_subst, List.map_congr_left fun t mem => ih t mem (below t mem)]

theorem inst_subst (t : Term) (σ : Nat → Term) : P.inst ν θ (t.subst σ) = P.inst ν (fun x => P.inst ν θ (σ x)) t := by
  induction t using Term.induct with
  | var x => simp
  | app f ts ih => rw [app_subst, inst, inst, List.map_map]; exact congrArg _ (congrArg _ (List.map_congr_left ih))

theorem inst_subst_of_absent (absent : P.absent t) (σ : Nat → Term) :
    P.inst ν θ (t.subst σ) = t.subst fun x => P.inst ν θ (σ x) := by
  rw [inst_subst, inst_of_absent absent]

theorem inst_fill (absent : P.absent t) : P.inst ν θ (fill t u) = fill t (P.inst ν θ u) :=
  inst_subst_of_absent absent _

theorem inst_congr (agree : ∀ x ∈ t.vars, θ' x = θ x) : P.inst ν θ' t = P.inst ν θ t := by
  induction t using Term.induct with
  | var x => simpa using agree
  | app f ts ih =>
    rw [inst, inst, List.map_congr_left fun t mem => ih t mem fun x occurs =>
      agree x (vars_app f ts ▸ List.mem_flatMap.2 ⟨t, mem, occurs⟩)]

/-- A position names one place in an instance, even if it passes through powers. That place depends only on the
variables of the term. -/
theorem exists_context (valid : P.Valid) (ν : Nat → Nat) (θ : Nat → Term) {p : Pos} (sub : t.get? p = some u) :
    ∃ C, IsContext C ∧ ∀ θ', (∀ x ∈ t.vars, θ' x = θ x) → ∀ w, P.inst ν θ' (t.put p w) = C (P.inst ν θ' w) := by
  induction p generalizing t with
  | nil => exact ⟨_, isContext_id, by simp⟩
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, argument, sub⟩ := get?_cons.1 sub
    obtain ⟨C, context, inside⟩ := ih sub
    obtain ⟨before, after, rfl, rfl⟩ : ∃ before after, ts = before ++ a :: after ∧ i = before.length := by
      obtain ⟨lt, rfl⟩ := List.getElem?_eq_some_iff.1 argument
      exact ⟨ts.take i, ts.drop (i + 1), by simp, by simp; omega⟩
    have replaced (w : Term) :
        (app f (before ++ a :: after)).put (before.length :: p) w = app f (before ++ a.put p w :: after) := by
      simp only [put, modify_middle]
    simp only [replaced, vars_app, List.flatMap_append, List.flatMap_cons, List.forall_mem_append]
    cases found : P.view (app f (before ++ a :: after)) with
    | none =>
      refine ⟨_, (isContext_argument f (before.map (P.inst ν θ)) (after.map (P.inst ν θ))).comp context, ?_⟩
      intro θ' ⟨left, middle, right⟩ w
      have same {ts : List Term} (agree : ∀ x ∈ ts.flatMap vars, θ' x = θ x) :
          ts.map (P.inst ν θ') = ts.map (P.inst ν θ) :=
        List.map_congr_left fun t mem => inst_congr fun x occurs => agree x (List.mem_flatMap.2 ⟨t, mem, occurs⟩)
      have plain : P.Plain (app f (before ++ a :: after)) := ⟨found, Families.member?_eq_none (by simp)⟩
      rw [inst_app (plain.of_length (by simp)), List.map_append, List.map_cons, same left, same right,
        inside θ' middle]
    | some pair =>
      obtain ⟨g, shape, declared⟩ := view_eq_some.1 found
      obtain ⟨rfl, rfl, -, rfl⟩ : f = g ∧ before = [] ∧ a = pair.2 ∧ after = [] := by
        simpa [List.append_eq_singleton_iff] using shape
      obtain ⟨-, x, once⟩ := valid.contexts _ _ declared
      refine ⟨_, ((isContext_fill once).repeat (ν pair.1.counter)).comp context, fun θ' agree w => ?_⟩
      rw [List.nil_append, inst_power declared, inside θ' agree.2.1]

end Powers
end Surely.Witness
