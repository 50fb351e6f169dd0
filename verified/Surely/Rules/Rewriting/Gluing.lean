import Surely.Probability.Null
/-!
# Gluing covers

A cover for the paths through a node can be put together from covers for nodes further down. The node shares its budget
out among its children, and they among theirs, until a share pays for a cover. The depth at which that happens need not
be bounded.
-/
namespace Surely
open Classical

/-- Labels the nodes from the depth `n₀` on, each by the label of its parent. -/
theorem exists_node_labels {α : Type} (n₀ : Nat) (first : α) (next : Hist → α → Nat → α) :
    ∃ label : Hist → α, (∀ h, h.length ≤ n₀ → label h = first) ∧
      ∀ h, n₀ ≤ h.length → ∀ j, label (j :: h) = next h (label h) j := by
  refine ⟨fun h => h.rec first fun j h parent => if h.length < n₀ then first else next h parent j, fun h early => ?_,
    fun h late j => if_neg (by omega)⟩
  cases h with
  | nil => rfl
  | cons j h => exact if_pos early

namespace Tree
variable {T : Tree} {E : Path → Prop}

/-- Seen from `h`, the nodes `C` have probability at most `d`, and each path in `E` through `h` meets them. -/
def IsCover (T : Tree) (E : Path → Prop) (h : Hist) (d : Rat) (C : Hist → Prop) : Prop :=
  (∀ n, T.hit C n h ≤ d) ∧ ∀ ω, T.IsPath ω → E ω → hist ω h.length = h → ∃ n, h.length ≤ n ∧ C (hist ω n)

/-- Seen from `h`, the paths in `E` have outer measure at most `d`. -/
def Covered (T : Tree) (E : Path → Prop) (h : Hist) (d : Rat) : Prop := ∃ C, T.IsCover E h d C

section Gluing
variable {Open : Hist → Rat → Prop} {n₀ : Nat} {budget : Hist → Rat} {cover : Hist → Option (Hist → Prop)}

/-- From the depth `n₀` on, an open node shares its budget out among its children. Each of them is open or gets a
cover, which all nodes below it inherit. -/
private structure Gluing (T : Tree) (E : Path → Prop) (Open : Hist → Rat → Prop) (n₀ : Nat) (budget : Hist → Rat)
    (cover : Hist → Option (Hist → Prop)) : Prop where
  inherits : ∀ {h C}, n₀ ≤ h.length → cover h = some C → ∀ j, cover (j :: h) = some C
  shares : ∀ {h}, n₀ ≤ h.length → Open h (budget h) → 0 ≤ budget h ∧ T.exp h (fun j => budget (j :: h)) ≤ budget h
  child : ∀ {h}, n₀ ≤ h.length → Open h (budget h) → cover h = none → ∀ j < T.width h,
    (∃ C, cover (j :: h) = some C ∧ T.IsCover E (j :: h) (budget (j :: h)) C) ∨
      cover (j :: h) = none ∧ Open (j :: h) (budget (j :: h))

private def glued (cover : Hist → Option (Hist → Prop)) (h : Hist) : Prop := ∃ C, cover h = some C ∧ C h

private theorem Gluing.hit_inside (gluing : Gluing T E Open n₀ budget cover) {C : Hist → Prop} (n : Nat) {h : Hist}
    (late : n₀ ≤ h.length) (own : cover h = some C) : T.hit (glued cover) n h = T.hit C n h := by
  induction n generalizing h with
  | zero => rfl
  | succ n ih =>
    have children := fun j => ih (h := j :: h) (Nat.le_succ_of_le late) (gluing.inherits late own j)
    simp [hit, children, glued, own]

private theorem Gluing.hit_le (gluing : Gluing T E Open n₀ budget cover) (n : Nat) {h : Hist} (late : n₀ ≤ h.length)
    (isOpen : Open h (budget h)) (uncovered : cover h = none) : T.hit (glued cover) n h ≤ budget h := by
  induction n generalizing h with
  | zero => exact (gluing.shares late isOpen).1
  | succ n ih =>
    rw [hit, if_neg (by simp [glued, uncovered])]
    refine Rat.le_trans (exp_mono fun j side => ?_) (gluing.shares late isOpen).2
    have later : n₀ ≤ (j :: h).length := Nat.le_succ_of_le late
    obtain ⟨C, own, small, -⟩ | ⟨uncovered, isOpen⟩ := gluing.child late isOpen uncovered j side
    · exact gluing.hit_inside n later own ▸ small n
    · exact ih later isOpen uncovered

private theorem Gluing.meets (gluing : Gluing T E Open n₀ budget cover) {ω : Path} (path : T.IsPath ω) (event : E ω)
    (start : cover (hist ω n₀) = none ∧ Open (hist ω n₀) (budget (hist ω n₀)))
    (misses : ∀ n, n₀ ≤ n → ¬ glued cover (hist ω n)) {n : Nat} (late : n₀ ≤ n) :
    cover (hist ω n) = none ∧ Open (hist ω n) (budget (hist ω n)) := by
  induction late with
  | refl => exact start
  | @step n late ih =>
    have late : n₀ ≤ n := late
    refine (gluing.child (by simpa using late) ih.2 ih.1 (ω n) (path n)).resolve_left fun ⟨C, own, _, meets⟩ => ?_
    obtain ⟨k, later, met⟩ := meets ω path event (by simp [hist])
    replace later : n + 1 ≤ k := by simpa using later
    refine misses k (by omega) ⟨C, ?_, met⟩
    clear met
    induction later with
    | refl => exact own
    | @step k later inherited =>
      have later : n + 1 ≤ k := later
      exact gluing.inherits (by rw [length_hist]; omega) inherited _

/-- Let each path in `E` pass infinitely many marked nodes. If a budget can be shared out until a cover is at hand,
at the latest just after a marked node, then it pays for a cover. -/
theorem covered_of_shares {Marked : Hist → Prop} (Enough : Hist → Rat → Prop)
    (often : ∀ ω, E ω → Often fun n => Marked (hist ω n))
    (shares : ∀ h d, Enough h d → ¬ T.Covered E h d → 0 ≤ d ∧ ∃ e : Nat → Rat, T.exp h e ≤ d ∧
      ∀ j < T.width h, ¬ T.Covered E (j :: h) (e j) → Enough (j :: h) (e j) ∧ ¬ Marked h)
    {h₀ : Hist} {d₀ : Rat} (enough : Enough h₀ d₀) : T.Covered E h₀ d₀ := by
  refine byContradiction fun uncovered => uncovered ?_
  let Open (h : Hist) (d : Rat) := Enough h d ∧ ¬ T.Covered E h d
  obtain ⟨budget, first, next⟩ := exists_node_labels h₀.length d₀ fun h d =>
    if isOpen : Open h d then (shares h d isOpen.1 isOpen.2).2.choose else fun _ => 0
  obtain ⟨cover, none₀, inherit⟩ := exists_node_labels h₀.length none fun h (parent : Option (Hist → Prop)) j =>
    parent.or (if covered : T.Covered E (j :: h) (budget (j :: h)) then some covered.choose else none)
  have shared : ∀ {h}, h₀.length ≤ h.length → Open h (budget h) → T.exp h (fun j => budget (j :: h)) ≤ budget h ∧
      ∀ j < T.width h, ¬ T.Covered E (j :: h) (budget (j :: h)) → Enough (j :: h) (budget (j :: h)) ∧ ¬ Marked h :=
    fun {h} late isOpen => by
      simp only [next h late, dif_pos isOpen]
      exact (shares h _ isOpen.1 isOpen.2).2.choose_spec
  have gluing : Gluing T E Open h₀.length budget cover := {
    inherits := fun late own j => by simp [inherit _ late, own]
    shares := fun late isOpen => ⟨(shares _ _ isOpen.1 isOpen.2).1, (shared late isOpen).1⟩
    child := fun {h} late isOpen unset j side => by
      rw [inherit h late, unset, Option.none_or]
      by_cases covered : T.Covered E (j :: h) (budget (j :: h))
      · exact .inl ⟨_, dif_pos covered, covered.choose_spec⟩
      · exact .inr ⟨dif_neg covered, ((shared late isOpen).2 j side covered).1, covered⟩ }
  have start : cover h₀ = none ∧ Open h₀ (budget h₀) :=
    ⟨none₀ _ (Nat.le_refl _), (first h₀ (Nat.le_refl _)).symm ▸ ⟨enough, uncovered⟩⟩
  refine ⟨glued cover, fun n => first h₀ (Nat.le_refl _) ▸ gluing.hit_le n (Nat.le_refl _) start.2 start.1,
    fun ω path event through => byContradiction fun misses => ?_⟩
  have stays := fun n =>
    gluing.meets path event (through.symm ▸ start) (fun n late met => misses ⟨n, late, met⟩) (n := n)
  obtain ⟨n, late, marked⟩ := often ω event h₀.length
  exact ((shared (by simpa using late) (stays n late).2).2 (ω n) (path n) (stays (n + 1) (by omega)).2.2).2 marked

end Gluing
end Tree
end Surely
