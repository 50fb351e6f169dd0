import Surely.Goals.Adp
/-!
# Reading a run as a run of ADPs

A variable reposition function (VRF) says where a branch puts what an occurrence of a variable in the left side holds.
Any choice of VRFs labels every run. The two chain criteria differ in their choice.
-/
namespace Surely
open Term

/-- For a rule, a branch, and the position of a variable in the left side: its position in the branch. -/
abbrev Vrfs := Rule → Nat → Pos → Option Pos

/-- Branch `j` of a step with `r` at `π` carries the subterm at `p` to `p'`. Either it is parallel to the step, or it is
inside a variable that the VRF keeps. -/
def Carries (vrf : Vrfs) (r : Rule) (π : Pos) (j : Nat) (p p' : Pos) : Prop :=
  (¬ π <+: p ∧ ¬ p <+: π ∧ p' = p) ∨
  ∃ q q' w x, p = π ++ (q ++ w) ∧ p' = π ++ (q' ++ w) ∧
    r.lhs.get? q = some (var x) ∧ (r.rhs j).get? q' = some (var x) ∧ vrf r j q = some q'

variable {vrf : Vrfs} {r : Rule} {π p p' : Pos} {j : Nat}

/-- A subterm is carried to at most one place. -/
theorem Carries.unique {a b : Pos} (toA : Carries vrf r π j p a) (toB : Carries vrf r π j p b) : a = b := by
  obtain ⟨outside, -, rfl⟩ | ⟨q, q', w, x, rfl, rfl, varA, -, keptA⟩ := toA <;>
    obtain ⟨outside', -, rfl⟩ | ⟨k, k', z, y, same, rfl, varB, -, keptB⟩ := toB
  · rfl
  · exact absurd ⟨_, same.symm⟩ outside
  · exact absurd ⟨_, rfl⟩ outside'
  · have same := List.append_cancel_left same
    obtain rfl : q = k := by
      obtain ⟨d, rfl, -⟩ | ⟨d, rfl, -⟩ := List.append_eq_append_iff.1 same
      · simp [var_prefix varA varB]
      · simp [var_prefix varB varA]
    simp_all

/-- A carried subterm does not change. -/
theorem Carries.get? {ρ : Run} {Q h σ} (step : ρ.Applies Q h r σ) (carries : Carries vrf r (ρ.pos h) j p p') :
    (ρ.term (j :: h)).get? p' = (ρ.term h).get? p := by
  rw [step.next]
  obtain ⟨notBelow, notAbove, rfl⟩ | ⟨q, q', w, x, rfl, rfl, left, right, -⟩ := carries
  · exact get?_put_parallel _ _ notBelow notAbove
  · rw [get?_put_below step.redex, get?_below step.redex, get?_below (get?_subst left σ),
      get?_below (get?_subst right σ)]

/-- A carried subterm does not hold the redex. -/
theorem Carries.not_above (valid : r.Valid) (carries : Carries vrf r π j p p') : ¬ p <+: π := by
  obtain ⟨-, notAbove, -⟩ | ⟨q, q', w, x, rfl, -, left, -⟩ := carries
  · exact notAbove
  · intro above
    obtain rfl : q = [] := List.eq_nil_of_length_eq_zero (by have := above.length_le; simp at this; omega)
    exact valid.root (by simp_all [root])

open Classical in
private theorem exists_option {α : Type} (A : α → Prop) :
    ∃ o : Option α, (∀ a, o = some a → A a) ∧ ∀ a, A a → ∃ b, o = some b :=
  if some : ∃ a, A a then ⟨some.choose, by simp [some.choose_spec]⟩ else ⟨none, by simpa using some⟩

/-- Every run has a labelling that names an ADP at each step of `P`, and moves subterms as the VRFs say. -/
theorem exists_labelling (ρ : Run) (P : Problem) (vrf : Vrfs) : ∃ L : Labelling ρ P,
    (∀ h, ρ.Steps P.rules P.strategy h → ∃ u, L.use h = some u) ∧
    ∀ h u j p p', L.use h = some u → (Carries vrf u.rule (ρ.pos h) j p p' ↔ L.move h j p = some p') := by
  obtain ⟨use, uses⟩ := Classical.axiomOfChoice fun h =>
    exists_option fun u : Use => u.toAdp ∈ P.adps ∧ ρ.Applies P.normal h u.rule u.σ
  obtain ⟨move, moves⟩ := Classical.axiomOfChoice fun a : Hist × Nat × Pos =>
    exists_option fun p' => ∃ u, use a.1 = some u ∧ Carries vrf u.rule (ρ.pos a.1) a.2.1 a.2.2 p'
  refine ⟨⟨use, fun h j p => move (h, j, p), (uses _).1 _, fun moved => ?_, fun moved outside => ?_⟩,
    fun h ⟨r, mem, σ, step⟩ => ?_, fun h u j p p' used => ⟨fun carries => ?_, fun moved => ?_⟩⟩
  · obtain ⟨u, used, carries⟩ := (moves _).1 _ moved
    exact carries.get? ((uses _).1 _ used).2
  · obtain ⟨u, -, ⟨-, -, same⟩ | ⟨_, _, _, _, below, -⟩⟩ := (moves _).1 _ moved
    · exact same
    · exact absurd ⟨_, below.symm⟩ outside
  · obtain ⟨α, own, rfl⟩ := List.mem_map.1 mem
    exact (uses h).2 ⟨α, σ⟩ ⟨own, step⟩
  · obtain ⟨b, moved⟩ := (moves (h, j, p)).2 p' ⟨u, used, carries⟩
    obtain ⟨v, used', carries'⟩ := (moves _).1 _ moved
    obtain rfl : u = v := Option.some.inj (used.symm.trans used')
    exact moved.trans (congrArg some (carries'.unique carries))
  · obtain ⟨v, used', carries⟩ := (moves _).1 _ moved
    exact Option.some.inj (used'.symm.trans used) ▸ carries

theorem Labelling.rule_mem {ρ : Run} {P : Problem} (L : Labelling ρ P) {h u} (used : L.use h = some u) :
    u.rule ∈ P.rules :=
  List.mem_map.2 ⟨_, (L.applies used).1, rfl⟩

end Surely
