import Surely.Rules.Structure.DependencyGraph
/-!
# The ADPs outside the cut

If each cycle of the dependency graph passes the cut, the other ADPs have ranks that fall along each chain. So an
annotation has boundedly many descendants before they meet the cut, and a *budget* can pay for all of them.
-/
namespace Surely.Problem
variable {P : Problem} {rank : Nat → Nat}

/-- The rank of the ADP's number falls from each member of a chain to the next. -/
def Descends (P : Problem) (rank : Nat → Nat) : Prop :=
  ∀ a next, P.Joins a next → P.Allows next → next.marks ≠ [] → rank next.id < rank a.use.id

/-- The estimated dependency graph has no cycle. -/
def requireAcyclic (P : Problem) : Except String Unit :=
  let graph := P.successors.graph
  let rank := graph.ranks
  requireAll graph fun entry => requireAll entry.2 fun next =>
    require (rank.getD next 0 < rank.getD entry.1 0) s!"the cycle through {entry.1} and {next} misses the cut"

theorem descends_of_acyclic {u : Unit} (valid : ∀ r ∈ P.rules, r.Valid) (accepted : P.requireAcyclic = .ok u) :
    ∃ rank, P.Descends rank := by
  unfold requireAcyclic at accepted
  read_conditions at accepted
  refine ⟨(P.successors.graph.ranks.getD · 0), fun a next joins allows marked => ?_⟩
  have source : a.use.toAdp ∈ P.successors.annotated :=
    List.mem_filter.2 ⟨joins.allows.1, by simpa using List.ne_nil_of_mem joins.marked⟩
  have target : next.toAdp ∈ P.successors.annotated := List.mem_filter.2 ⟨allows.1, by simpa using marked⟩
  have edge : next.toAdp ∈ P.successors.of a.use.toAdp a.mark := by
    unfold Successors.of
    split
    · next t call =>
      exact Estimator.mem_successors (valid_estimator valid) target joins.allows.2
        (joins.allows.values_normal valid joins.branch call) (joins.steps_from call).estimatorSteps allows.2
    · exact target
  exact of_decide_eq_true <| accepted _ (List.mem_map.2 ⟨_, source, rfl⟩) _
    (List.mem_flatMap.2 ⟨_, joins.marked, List.mem_map.2 ⟨_, edge, rfl⟩⟩)

theorem Descends.holds (descends : P.Descends rank) : P.Holds := by
  refine holds_of_chains [] (by simp) fun c chain => ?_
  have falls (i : Nat) := descends _ _ (chain i) (chain (i + 1)).allows (List.ne_nil_of_mem (chain (i + 1)).marked)
  obtain ⟨_, ⟨i, rfl⟩, least⟩ := exists_least (P := fun n => ∃ i, rank (c i).use.id = n) ⟨_, 0, rfl⟩
  exact absurd ⟨_, rfl⟩ (least _ (falls i))

/-- `Pays n t`: the amount `n` pays `N` for each line of descent from an annotation at `t` to the cut. -/
structure Budget (P : Problem) (cut : Adp → Bool) (N : Nat) (Pays : Nat → Term → Prop) : Prop where
  /-- It pays for the annotation itself. -/
  least : ∀ {n t}, Pays n t → N ≤ n
  /-- An inner step keeps it. -/
  inner : ∀ {n u t p j}, Pays n t → P.Inner u t p → j < u.rule.width → Pays n (t.put p (u.out j))
  /-- An a-step outside the cut shares it out. -/
  root : ∀ {n u j q t}, Pays n u.redex → P.Allows u → ¬ cut u.toAdp → j < u.rule.width → (j, q) ∈ u.marks →
    (u.out j).get? q = some t → Pays (n / u.marks.length) t
  /-- One amount suffices for all terms. -/
  all : ∃ n, ∀ t, Pays n t

private theorem Steps.trans {s t w : Term} {first second : List Use} (before : P.Steps s first t)
    (after : P.Steps t second w) : P.Steps s (second ++ first) w := by
  induction after with
  | refl => exact before
  | step _ allows flag branch below redex ih => exact ih.step allows flag branch below redex

/-- An annotation below the rank `d` gets `N · Wᵈ`, where no ADP has more than `W` annotations. -/
theorem Descends.exists_budget {cut : Adp → Bool} (descends : (P.flatten cut).goal.Descends rank) (N : Nat) :
    ∃ Pays, P.Budget cut N Pays := by
  let F := P.flatten cut
  obtain ⟨W, wide⟩ : Eventually fun W => ∀ α ∈ P.adps, α.marks.length ≤ W := .forall_mem fun _ _ => ⟨_, fun _ => id⟩
  obtain ⟨D, deep⟩ : Eventually fun D => ∀ α ∈ F.goal.adps, rank α.id < D := .forall_mem fun _ _ => ⟨_, fun _ => id⟩
  let Below (d : Nat) (t : Term) :=
    ∀ uses next, F.goal.Steps t uses next.redex → F.goal.Allows next → next.marks ≠ [] → rank next.id < d
  refine ⟨fun n t => ∃ d, N * (W + 1) ^ d ≤ n ∧ Below d t, ?least, ?inner, ?root, ?all⟩
  case least => exact fun ⟨d, enough, _⟩ => Nat.le_trans (Nat.le_mul_of_pos_right _ (Nat.pow_pos W.succ_pos)) enough
  case all => exact ⟨_, fun t => ⟨D, Nat.le_refl _, fun _ _ _ allows _ => deep D (Nat.le_refl _) _ allows.1⟩⟩
  case inner =>
    intro n u t p j ⟨d, enough, below⟩ step branch
    have first := Steps.step (u := F.map u) .refl (F.allows step.allows) step.flag branch step.below step.redex
    exact ⟨d, enough, fun _ next steps => below _ next (first.trans steps)⟩
  case root =>
    intro n u j q t ⟨d, enough, below⟩ allows uncut branch marked found
    have kept : (j, q) ∈ (F.map u).marks := by simpa [F, flatten, edit, uncut] using marked
    have lower : rank u.id < d := below [] (F.map u) .refl (F.allows allows) (List.ne_nil_of_mem kept)
    refine ⟨rank u.id, (Nat.le_div_iff_mul_le (List.length_pos_of_mem marked)).2 ?_, fun uses next steps =>
      descends ⟨F.map u, (j, q), uses⟩ next ⟨F.allows allows, kept, branch, t, found, steps⟩⟩
    calc N * (W + 1) ^ rank u.id * u.marks.length
      _ ≤ N * (W + 1) ^ rank u.id * (W + 1) := Nat.mul_le_mul_left _ (wide _ W.le_succ _ allows.1)
      _ = N * (W + 1) ^ (rank u.id + 1) := by rw [Nat.pow_succ, Nat.mul_assoc]
      _ ≤ N * (W + 1) ^ d := Nat.mul_le_mul_left _ (Nat.pow_le_pow_right W.succ_pos lower)
      _ ≤ n := enough

end Surely.Problem
