import Surely.Terms.Matching
import Surely.Witnesses.Unfolding
/-!
# Standard forms

In the standard form of a term, each power has sunk below the copies of its context, and below the powers of the same
context with smaller counters. Both moves keep the instances, since the iterates of one function commute. The index
of each member of a family is one counter.
-/
namespace Surely.Witness
open Term

private theorem repeat_comm (F : Term → Term) (n : Nat) (u : Term) : n.repeat F (F u) = F (n.repeat F u) := by
  induction n <;> simp [Nat.repeat, *]

private theorem repeat_add (F : Term → Term) (m n : Nat) (u : Term) :
    (m + n).repeat F u = m.repeat F (n.repeat F u) := by
  induction m <;> simp [Nat.repeat, Nat.succ_add, *]

/-- What `t` has in the hole of the context, if it is a copy of that. -/
def filling? (context t : Term) : Option Term := (context.match? t).map (· (context.vars.headD 0))

theorem fill_of_filling? {context t u : Term} {x : Nat} (once : context.vars = [x])
    (found : filling? context t = some u) : fill context u = t := by
  obtain ⟨σ, matched, rfl⟩ := Option.map_eq_some_iff.1 found
  exact (subst_eq_subst_iff.2 (by simp [once])).trans (subst_of_match? matched)

/-- The two powers come from one declaration. -/
def Power.isSibling (a b : Power) : Bool := a.declaration == b.declaration && a.context = b.context

theorem Power.context_eq {a b : Power} (sibling : a.isSibling b) : a.context = b.context := by
  simp_all [isSibling]

namespace Powers
variable (P : Powers)

/-- Applies the power with this name to a term in standard form, and lets it sink, at most `fuel` times. -/
def sink (name : String) (power : Power) : (fuel : Nat) → Term → Term
  | 0, t => app name [t]
  | fuel + 1, t =>
    match filling? power.context t, t with
    | some u, _ => fill power.context (sink name power fuel u)
    | none, app g [u] =>
      if P.table[g]?.any fun inner => inner.isSibling power && inner.counter < power.counter
      then app g [sink name power fuel u] else app name [t]
    | none, _ => app name [t]

/-- Applies the context of a power as often as the sum of these counters says. It fails if a counter has no power. -/
def sinkAll (power : Power) : List Nat → Term → Option Term
  | [], t => some t
  | j :: counters, t => do
    let name ← power.siblings[j]?
    let sibling ← P.table[name]?.filter fun sibling => sibling.isSibling power && sibling.counter == j
    sinkAll power counters (P.sink name sibling Decode.maxDepth t)

/-- The standard form of a term whose arguments are in standard form, with `sums j` for the counter `j` at its root. -/
def standardRoot (sums : Nat → CounterSum) (t : Term) : Option Term :=
  match P.view t, P.families.member? t with
  | none, none => some t
  | none, some member =>
    let index := sums member.counter
    if index.constant = 0 ∧ index.counters = [member.counter] then some t else P.families.unfold member.family index
  | some (power, u), _ =>
    (P.sinkAll power (sums power.counter).counters u).map ((sums power.counter).constant.repeat (fill power.context))

/-- The standard form of a term, with `sums j` for each counter `j`. -/
def standardForm (sums : Nat → CounterSum) : Term → Option Term
  | var x => some (var x)
  | app f ts => (ts.mapM fun t => standardForm sums t).bind fun us => P.standardRoot sums (app f us)

variable {P} {ν : Nat → Nat} {θ : Nat → Term} {power : Power} {sums : Nat → CounterSum} {t s : Term}

theorem inst_sink (valid : P.Valid) {name : String} (found : P.table[name]? = some power) (fuel : Nat) (t : Term) :
    P.inst ν θ (P.sink name power fuel t) = (ν power.counter).repeat (fill power.context) (P.inst ν θ t) := by
  obtain ⟨absent, x, once⟩ := valid.contexts _ _ found
  induction fuel generalizing t with
  | zero => exact inst_power found
  | succ fuel ih =>
    unfold sink
    split
    · next u copy => rw [← fill_of_filling? once copy, inst_fill absent, inst_fill absent, ih, repeat_comm]
    · split
      · next below =>
        simp only [Option.any_eq_true, Bool.and_eq_true] at below
        obtain ⟨inner, foundInner, sibling, -⟩ := below
        rw [inst_power foundInner, inst_power foundInner, ih, Power.context_eq sibling, ← repeat_add, ← repeat_add,
          Nat.add_comm]
      · exact inst_power found
    · exact inst_power found

theorem inst_sinkAll (valid : P.Valid) {counters : List Nat} (sunk : P.sinkAll power counters t = some s) :
    P.inst ν θ s = (counters.map ν).sum.repeat (fill power.context) (P.inst ν θ t) := by
  induction counters generalizing t with
  | nil => cases sunk; rfl
  | cons j counters ih =>
    simp only [sinkAll, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.filter_eq_some_iff, Bool.and_eq_true,
      beq_iff_eq] at sunk
    obtain ⟨name, -, sibling, ⟨found, same, rfl⟩, others⟩ := sunk
    rw [ih others, inst_sink valid found, Power.context_eq same, ← repeat_add, List.map_cons, List.sum_cons,
      Nat.add_comm]

private theorem map_eq_of_mapM {F : Term → Option Term} {g h : Term → Term} {ts us : List Term}
    (mapped : ts.mapM F = some us) (each : ∀ t ∈ ts, ∀ u, F t = some u → g u = h t) : us.map g = ts.map h := by
  induction ts generalizing us with
  | nil => simp_all
  | cons t ts ih =>
    simp only [List.mapM_cons, Option.bind_eq_bind, Option.bind_eq_some_iff, Option.pure_def,
      Option.some.injEq] at mapped
    obtain ⟨u, first, us, others, rfl⟩ := mapped
    obtain ⟨head, tail⟩ := List.forall_mem_cons.1 each
    rw [List.map_cons, List.map_cons, head u first, ih others tail]

/-- The standard form has the instances of the term. -/
theorem inst_standardForm (valid : P.Valid) (standard : P.standardForm sums t = some s) :
    P.inst ν θ s = P.inst (fun j => (sums j).eval ν) θ t := by
  induction t using Term.induct generalizing s with
  | var x =>
    obtain rfl : var x = s := by simpa [standardForm] using standard
    simp
  | app f ts ih =>
    rw [standardForm] at standard
    obtain ⟨us, arguments, root⟩ := Option.bind_eq_some_iff.1 standard
    rw [inst, ← map_eq_of_mapM (g := P.inst ν θ) arguments fun t mem _ => ih t mem]
    unfold standardRoot at root
    split at root
    · next noPower noMember =>
      cases root
      have plain : P.Plain (app f us) := ⟨noPower, noMember⟩
      have still := plain.of_length (List.length_map (P.inst ν θ))
      rw [inst_app plain, unrollRoot, still.power, still.member]
    · next member _ found =>
      obtain ⟨_, ⟨⟩, declared⟩ := Families.member?_eq_some.1 found
      simp only [unrollRoot, view, List.map_nil, found] at root ⊢
      split at root
      · next unchanged => simp [← Option.some.inj root, inst_member declared, CounterSum.eval, unchanged]
      · exact inst_unfold valid (valid.members _ _ declared) root
    · next power u found =>
      obtain ⟨_, ⟨⟩, declared⟩ := view_eq_some.1 found
      obtain ⟨v, sunk, rfl⟩ := Option.map_eq_some_iff.1 root
      simp only [unrollRoot, view, List.map_cons, List.map_nil, declared, Option.map_some, CounterSum.eval,
        repeat_add, ← inst_sinkAll valid sunk]
      generalize (sums power.counter).constant = n
      induction n <;> simp [Nat.repeat, inst_fill (valid.contexts _ _ declared).1, *]

end Powers
end Surely.Witness
