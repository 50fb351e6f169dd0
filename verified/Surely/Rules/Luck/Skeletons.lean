import Surely.Rules.Luck.Aliases
/-!
# Skeletons

The *skeleton* of a normal form has a variable for each outermost subterm whose root is not inspected. If each inspected
symbol raises some size, the normal forms below a bound have finitely many skeletons.
-/
namespace Surely.Aliases
open Term

/-- All lists of `n` items. -/
private def lists (items : List Term) : Nat → List (List Term)
  | 0 => [[]]
  | n + 1 => items.flatMap fun a => (lists items n).map (a :: ·)

private theorem exists_mem_lists {R : Term → Term → Prop} {items ts : List Term} (each : ∀ t ∈ ts, ∃ s ∈ items, R s t) :
    ∃ ss ∈ lists items ts.length, Pointwise R ss ts := by
  induction ts with
  | nil => exact ⟨[], .head _, rfl, nofun⟩
  | cons t ts ih =>
    obtain ⟨⟨s, item, first⟩, others⟩ := List.forall_mem_cons.1 each
    obtain ⟨ss, mem, rest⟩ := ih others
    exact ⟨s :: ss, List.mem_flatMap.2 ⟨s, item, List.mem_map_of_mem mem⟩, pointwise_cons.2 ⟨first, rest⟩⟩

/-- The terms with one of the symbols over some of the items. -/
def over (symbols : List Symbol) (items : List Term) : List Term :=
  symbols.flatMap fun f => (lists items f.2).map (app f.1)

/-- The skeletons below a depth. Only proofs speak of them. -/
def skeletons (A : Aliases) : Nat → List Term
  | 0 => []
  | depth + 1 => var 0 :: over A.inspected (A.skeletons depth)

variable {A : Aliases} {P : Problem} {f : String} {ts : List Term}

theorem exists_mem_over {symbols : List Symbol} {items : List Term} (mem : (f, ts.length) ∈ symbols)
    (own : A.Own (f, ts.length)) (each : ∀ t ∈ ts, ∃ s ∈ items, A.Stands P s t) :
    ∃ s ∈ over symbols items, A.Stands P s (app f ts) := by
  obtain ⟨ss, listed, args⟩ := exists_mem_lists each
  refine ⟨app f ss, List.mem_flatMap.2 ⟨_, mem, List.mem_map_of_mem listed⟩, ?_⟩
  rw [stands_app, ← args.1, own.2]
  exact ⟨own.1, ts, rfl, args⟩

theorem normal_of_mem_args {R : List Rule} {t : Term} (normal : ArgsNormal R (app f ts)) (mem : t ∈ ts) : Normal R t :=
  let ⟨i, arg⟩ := List.getElem?_of_mem mem
  normal.get? (p := [i]) nofun (get?_cons.2 ⟨f, ts, t, rfl, arg, get?_nil t⟩)

/-- A normal form has a skeleton whose depth is at most its size. -/
theorem exists_skeleton {size : Term → Nat} (own : ∀ c ∈ A.inspected, A.Own c)
    (raises : ∀ f ts, (f, ts.length) ∈ A.inspected → ∀ t ∈ ts, size t < size (app f ts)) {depth : Nat} {t : Term}
    (normal : Normal P.rules t) (small : size t < depth) : ∃ s ∈ A.skeletons depth, A.Stands P s t := by
  induction depth generalizing t with
  | zero => contradiction
  | succ depth ih =>
    cases t with
    | var x => exact ⟨_, .head _, .hole normal nofun⟩
    | app f ts =>
      by_cases inspected : (f, ts.length) ∈ A.inspected
      case neg => exact ⟨_, .head _, .hole normal fun c mem same => inspected (Option.some.inj same ▸ mem)⟩
      refine (exists_mem_over inspected (own _ inspected) fun t mem => ?_).imp fun _ => And.imp_left (.tail _)
      have := raises f ts inspected t mem
      exact ih (normal_of_mem_args (fun p _ => normal p) mem) (by omega)

end Surely.Aliases
