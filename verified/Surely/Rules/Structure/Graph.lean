import Surely.Goals.Ranking
import Surely.Terms.Shape
/-! The dependency graph and usable terms. Cap and the components come from unverified code, and are then tested. -/
namespace Surely
open Term

/-- Unverified. -/
def capArgs (lefts : List Term) : Term → Term
  | var x => var x
  | app f ts => app f (ts.map fun t => let c := capArgs lefts t; if lefts.all (clash c) then c else var 0)

def isCap (lefts : List Term) (c t : Term) : Bool :=
  c.all fun p u => u.root.isNone || t.rootAt p == u.root && (p.isEmpty || lefts.all (clash u))

def Problem.lefts (P : Problem) : List Term := (P.adps.filter (·.flag)).map (·.rule.lhs)

def Problem.cap (P : Problem) (α : Adp) (m : Nat × Pos) : Term :=
  ((α.rule.rhs m.1).get? m.2).elim (var 0) fun t =>
    let c := capArgs P.lefts t
    if isCap P.lefts c t then c else var 0

variable {P : Problem}

theorem Problem.Steps.shape {c t s : Term} {σ l} (steps : P.Steps (t.subst σ) l s) (cap : isCap P.lefts c t) : Shape c s := by
  have spec : ∀ p u, c.get? p = some u → u.root ≠ none → t.rootAt p = u.root ∧ (p = [] ∨ ∀ l ∈ P.lefts, clash u l) :=
    fun p u h ne => by simpa [ne] using of_all cap h
  induction steps with
  | refl =>
    intro p f h
    obtain ⟨u, hu, root⟩ := Option.bind_eq_some_iff.1 h
    exact rootAt_subst (root ▸ (spec p u hu (by simp [root])).1) σ
  | @step l s u p j _ allows flag _ ne redex ih =>
    refine fun q f h => (rootAt_put s _ fun ⟨w, e⟩ => ?_).trans (ih q f h)
    obtain ⟨b, hb, root⟩ := Option.bind_eq_some_iff.1 h
    obtain ⟨a, ha, hw⟩ := Option.bind_eq_some_iff.1 (get?_append .. ▸ e ▸ hb)
    have symbol : a.root ≠ none := by cases a <;> cases w <;> simp [Term.root, get?] at hw ⊢; simp [← hw, Term.root] at root
    exact (ih.get? ha redex).no_clash (shape_subst _ _)
      ((spec p a ha symbol).2.resolve_left ne _ (List.mem_map.2 ⟨_, List.mem_filter.2 ⟨allows.1, flag⟩, rfl⟩))

/-- The estimate of the edges is safe. -/
theorem Problem.Joins.no_clash {a : Link} {next : Use} (joins : P.Joins a next) :
    ¬ clash (P.cap a.use.toAdp a.mark) next.rule.lhs := by
  refine Shape.no_clash (s := next.redex) ?_ (shape_subst _ _)
  have hole : Shape (var 0) next.redex := fun p f h => by cases p <;> simp [rootAt, get?, root] at h
  obtain ⟨s, hs, steps⟩ := joins.steps
  unfold cap
  cases e : (a.use.rule.rhs a.mark.1).get? a.mark.2 with
  | none => exact hole
  | some t =>
    obtain rfl := Option.some.inj ((get?_subst e _).symm.trans hs)
    simp only [Option.elim]; split
    · exact steps.shape ‹_›
    · exact hole

/-- The ADPs with annotations that an annotation may reach. -/
def Problem.targets (P : Problem) (α : Adp) (m : Nat × Pos) : List Adp :=
  let c := P.cap α m
  P.adps.filter fun β => !β.marks.isEmpty && !clash c β.rule.lhs

theorem Problem.Chain.target {c : Nat → Link} (chain : P.Chain c) (i : Nat) :
    (c (i + 1)).use.toAdp ∈ P.targets (c i).use.toAdp (c i).mark := by
  simpa [targets, (chain (i + 1)).allows.1, List.ne_nil_of_mem (chain (i + 1)).marked] using (chain i).no_clash

def Problem.edges (P : Problem) : List (Nat × Nat) :=
  P.adps.flatMap fun α => α.marks.flatMap fun m => (P.targets α m).map (α.id, ·.id)

/-- No edge raises the rank, and one that keeps it lies within a listed component. -/
def covers (edges : List (Nat × Nat)) (components : List (List Nat)) (rank : Nat → Nat) : Bool :=
  let component a := components.find? (·.contains a)
  edges.all fun (a, b) => rank b < rank a || rank b == rank a && (component a).isSome && component b == component a

theorem of_covers {edges components rank} (h : covers edges components rank) {x : Nat → Nat}
    (walk : ∀ i, (x i, x (i + 1)) ∈ edges) : ∃ C ∈ components, Eventually fun i => x i ∈ C := by
  obtain ⟨component, hc⟩ : ∃ f : Nat → _, ∀ a, components.find? (·.contains a) = f a := ⟨_, fun _ => rfl⟩
  have edge := fun i => List.all_eq_true.1 h _ (walk i)
  simp only [hc, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] at edge
  obtain ⟨N, level⟩ := eventually_constant (f := fun i => rank (x i)) fun i => by have := edge i; omega
  have inside := fun n (le : N ≤ n) => (edge n).resolve_left (by have := level n le; have := level (n + 1); omega)
  obtain ⟨C, e⟩ := Option.isSome_iff_exists.1 (inside N (Nat.le_refl _)).1.2
  refine ⟨C, List.mem_of_find?_eq_some ((hc _).trans e), N, fun n le => ?_⟩
  have : component (x n) = some C := by
    induction le with
    | refl => exact e
    | step le ih => exact (inside _ le).2.trans ih
  simpa using List.find?_some ((hc _).trans this)

def Problem.component (P : Problem) (C : List Nat) : Translation P := P.flatten (!C.contains ·.id)

theorem Problem.dependency_graph {components : List (List Nat)} {rank : Nat → Nat} (check : covers P.edges components rank)
    (holds : ∀ C ∈ components, (P.component C).goal.Holds) : P.Holds := by
  refine holds_of_chains (components.map P.component) (by simpa using holds) fun c chain => ?_
  obtain ⟨C, mem, N, inside⟩ := of_covers check (x := fun i => (c i).use.id) fun i =>
    List.mem_flatMap.2 ⟨_, (chain i).allows.1, List.mem_flatMap.2 ⟨_, (chain i).marked, List.mem_map.2 ⟨_, chain.target i, rfl⟩⟩⟩
  refine ⟨_, List.mem_map.2 ⟨C, mem, rfl⟩, N, fun i le => ⟨?_, fun _ _ => id⟩⟩
  simpa [component, flatten, edit, inside i le] using (chain i).marked

def Problem.unusable (P : Problem) (marks : Adp → List (Nat × Pos)) : Bool :=
  P.adps.all fun α => α.marks.all fun m => (marks α).contains m || (P.targets α m).isEmpty

theorem Problem.usable_terms {marks} (check : P.unusable marks) (holds : (P.edit (·.flag) marks).goal.Holds) : P.Holds := by
  refine holds_of_chains [P.edit (·.flag) marks] (by simpa) fun c chain => ⟨_, .head _, 0, fun i _ => ⟨?_, fun _ _ => id⟩⟩
  simpa [edit, List.ne_nil_of_mem (chain.target i)] using
    List.all_eq_true.1 (List.all_eq_true.1 check _ (chain i).allows.1) _ (chain i).marked

end Surely
