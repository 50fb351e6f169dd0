import Surely.Probability.Koenig
import Surely.Rules.Rewriting.AdpGame
import Surely.Rules.Rewriting.Play
/-!
# An innermost problem holds just if its game is lost

A way to play is a labelled run, and by König's lemma a winning path has an infinite lineage. Conversely, a lineage
starts at one of countably many nodes and positions, and from there on it is a winning path of a play.
-/
namespace Surely
open Classical Term AdpGame
variable {P : Problem} {ρ : Run}

/-- Each state with one annotation has the value 0. -/
def Problem.Lost (P : Problem) : Prop := ∀ t x, P.game.value ⟨t, (· = x)⟩ ≤ 0

namespace AdpGame

/-- A play as a run. -/
def run (play : P.game.Play) : Run :=
  ⟨play.tree, fun h => (play.state h).term, fun h => ((play.move h).map (·.pos)).getD []⟩

theorem run_pos {play : P.game.Play} {h : Hist} {m : Move} (moves : play.move h = some m) :
    (run play).pos h = m.pos := by
  simp [run, moves]

theorem run_next {play : P.game.Play} {h : Hist} {m : Move} (moves : play.move h = some m) (j : Nat) :
    (run play).term (j :: h) = ((run play).term h).put m.pos (m.use.out j) :=
  congrArg State.term (play.next moves j)

/-- The steps of a play as a labelling, which keeps just the annotations that are parallel to a step. -/
noncomputable def labelling (valid : ∀ r ∈ P.rules, r.Valid) (play : P.game.Play) : Labelling (run play) P where
  use h := (play.move h).map (·.use)
  move h _ p := if ∃ m, play.move h = some m ∧ ¬ m.pos <+: p ∧ ¬ p <+: m.pos then some p else none
  applies found := by
    obtain ⟨m, moves, rfl⟩ := Option.map_eq_some_iff.1 found
    obtain ⟨allows, redex⟩ := play.legal moves
    have valid := valid _ (List.mem_map.2 ⟨_, allows.1, rfl⟩)
    exact ⟨allows.1, (run_pos moves).symm ▸ redex, allows.2, (play.flips moves).1.trans valid.coin_width,
      (play.flips moves).2.trans valid.coin_prob, (run_pos moves).symm ▸ run_next moves⟩
  moves moved := by
    obtain ⟨⟨m, moves, outside, beside⟩, ⟨⟩⟩ := Option.ite_none_right_eq_some.1 moved
    rw [run_next moves, get?_put_parallel _ _ outside beside]
  stays moved _ := (Option.some.inj (Option.ite_none_right_eq_some.1 moved).2).symm

theorem parent_of_marked (valid : ∀ r ∈ P.rules, r.Valid) {play : P.game.Play} {h : Hist} {m : Move} {j : Nat} {y : Pos}
    (moves : play.move h = some m) (marked : (play.state (j :: h)).marks y) :
    ∃ x, (play.state h).marks x ∧ y ∈ (labelling valid play).succ h j x := by
  have use : (labelling valid play).use h = some m.use := by simp [labelling, moves]
  simp only [Labelling.mem_succ, run_pos moves]
  rw [play.next moves] at marked
  obtain ⟨fires, new⟩ | ⟨marked, outside, flag⟩ := marked
  · exact ⟨m.pos, fires, m.use, use, .inl ⟨rfl, new⟩⟩
  · refine ⟨y, marked, m.use, use, .inr ?_⟩
    by_cases above : y <+: m.pos
    · exact .inl ⟨fun same => outside (same ▸ List.prefix_rfl), above, flag above, rfl⟩
    · exact .inr ⟨above, if_pos ⟨m, moves, outside, above⟩⟩

end AdpGame

theorem Problem.Holds.lost (valid : ∀ r ∈ P.rules, r.Valid) (holds : P.Holds) : P.Lost := by
  refine fun t x₀ => Game.value_le_zero fun play start => ?_
  let L := labelling valid play
  refine (holds (run play) L).mono fun ω _ none ⟨moves, scores⟩ => none ?_
  refine (exists_lineage (fun n => L.succ (hist ω n) (ω n)) (fun n x => x = (run play).pos (hist ω n))
    (fun n => (play.state (hist ω n)).marks) 0 [x₀] (by simp [hist, start]) (fun n _ y marked => ?_)
    (fun _ _ => L.single) fun N => ?_).imp fun x lineage => ⟨⟨0, lineage.1⟩, lineage.2⟩
  · exact parent_of_marked valid (moves n).choose_spec marked
  · obtain ⟨n, late, m, moves, fires⟩ := scores N
    exact ⟨n, late, m.pos, fires, (run_pos moves).symm⟩

namespace Labelling
variable (L : Labelling ρ P)

/-- The subterm at `x`, if there is one, is a normal form. -/
private def Spent (P : Problem) (ρ : Run) (h : Hist) (x : Pos) : Prop :=
  ∀ t, (ρ.term h).get? x = some t → Normal P.normal t

private theorem not_above_of_spent (innermost : P.strategy = .innermost) {h : Hist} {u : Use} {x : Pos}
    (use : L.use h = some u) (spent : Spent P ρ h x) : ¬ x <+: ρ.pos h := by
  rintro ⟨p, split⟩
  obtain ⟨t, subterm, redex⟩ := Option.bind_eq_some_iff.1 (get?_append .. ▸ split ▸ (L.applies use).2.redex)
  refine spent t subterm p u.rule ?_ u.σ redex
  rw [Problem.normal, innermost]
  exact List.mem_map.2 ⟨_, (L.applies use).1, rfl⟩

/-- A lineage never passes below a step: it would sit on a normal form for good. -/
theorem not_below_step (innermost : P.strategy = .innermost) {ω : Path} {x : Nat → Pos} {n : Nat}
    (trace : ∀ k, n ≤ k → x (k + 1) ∈ L.succ (hist ω k) (ω k) (x k)) (often : Often fun k => x k = ρ.pos (hist ω k))
    (below : ρ.pos (hist ω n) <+: x n) : x n = ρ.pos (hist ω n) := by
  refine byContradiction fun other => ?_
  have spent : ∀ k, n ≤ k → Spent P ρ (hist ω k) (x k) := fun k late => by
    induction late with
    | refl =>
      obtain ⟨u, use, -⟩ := mem_succ.1 (trace n (Nat.le_refl n))
      obtain ⟨p, split⟩ := below
      intro t subterm
      rw [← split, get?_below (L.applies use).2.redex] at subterm
      exact (L.applies use).2.normal.get? (fun root => other (by simp [← split, root])) subterm
    | @step k late spent =>
      obtain ⟨u, use, ⟨fires, -⟩ | ⟨-, above, -⟩ | ⟨-, moved⟩⟩ := mem_succ.1 (trace k late)
      · exact absurd (fires ▸ List.prefix_rfl) (L.not_above_of_spent innermost use spent)
      · exact absurd above (L.not_above_of_spent innermost use spent)
      · exact fun t subterm => spent t (L.moves moved ▸ subterm)
  obtain ⟨k, late, fires⟩ := often n
  obtain ⟨u, use, -⟩ := mem_succ.1 (trace k late)
  exact L.not_above_of_spent innermost use (spent k late) (fires ▸ List.prefix_rfl)

/-- The annotations that descend from one at the position `x₀` of the node `h₀`. -/
def heirs (h₀ : Hist) (x₀ : Pos) : Hist → Pos → Prop
  | [] => (· = x₀)
  | j :: k => fun y => ∃ u, L.use (k ++ h₀) = some u ∧
    (State.after ⟨ρ.term (k ++ h₀), heirs h₀ x₀ k⟩ ⟨u, ρ.pos (k ++ h₀)⟩ j).marks y

/-- The run below the node `h₀`, as a play that starts with one annotation. -/
def play (valid : ∀ r ∈ P.rules, r.Valid) (h₀ : Hist) (x₀ : Pos) : P.game.Play where
  tree := ρ.tree.below h₀
  state k := ⟨ρ.term (k ++ h₀), L.heirs h₀ x₀ k⟩
  move k := (L.use (k ++ h₀)).map (⟨·, ρ.pos (k ++ h₀)⟩)
  legal found := by
    obtain ⟨u, use, rfl⟩ := Option.map_eq_some_iff.1 found
    exact ⟨L.allows use, (L.applies use).2.redex⟩
  flips found := by
    obtain ⟨u, use, rfl⟩ := Option.map_eq_some_iff.1 found
    have valid := valid _ (List.mem_map.2 ⟨_, (L.applies use).1, rfl⟩)
    exact ⟨(L.applies use).2.width.trans valid.coin_width.symm, (L.applies use).2.prob.trans valid.coin_prob.symm⟩
  next found j := by
    obtain ⟨u, use, rfl⟩ := Option.map_eq_some_iff.1 found
    exact State.ext ((L.applies use).2.next j) (by simp [heirs, use, Problem.game])

theorem mem_heirs (innermost : P.strategy = .innermost) {ω : Path} {x : Nat → Pos} {n₀ : Nat}
    (trace : ∀ k, n₀ ≤ k → x (k + 1) ∈ L.succ (hist ω k) (ω k) (x k)) (often : Often fun k => x k = ρ.pos (hist ω k))
    (n : Nat) : L.heirs (hist ω n₀) (x n₀) (hist (fun i => ω (n₀ + i)) n) (x (n₀ + n)) := by
  induction n with
  | zero => rfl
  | succ n heir =>
    have notBelow := L.not_below_step innermost (n := n₀ + n) (fun k late => trace k (by omega)) often
    obtain ⟨u, use, cases⟩ := mem_succ.1 (trace (n₀ + n) (Nat.le_add_right ..))
    simp only [hist, heirs, ← Tree.hist_add, ← Nat.add_assoc]
    refine ⟨u, use, ?_⟩
    obtain ⟨fires, new⟩ | ⟨other, -, flag, same⟩ | ⟨beside, moved⟩ := cases
    · exact .inl (fires ▸ ⟨heir, new⟩)
    · exact same.symm ▸ .inr ⟨heir, mt notBelow other, fun _ => flag⟩
    · have outside := mt notBelow fun same => beside (same ▸ List.prefix_rfl)
      exact (L.stays moved outside).symm ▸ .inr ⟨heir, outside, fun above => absurd above beside⟩

end Labelling

/-- If the game is lost, almost no path has an infinite lineage. -/
theorem Problem.Lost.holds (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost) (lost : P.Lost) :
    P.Holds := by
  intro ρ L
  have loses : ∀ h₀, (ρ.tree.below h₀).AE fun ω => ∀ x₀, ¬ (L.play valid h₀ x₀).Wins ω := fun h₀ =>
    .forall_list fun x₀ => (L.play valid h₀ x₀).loses (lost _ x₀)
  refine (Tree.AE.restart loses).mono fun ω _ loses ⟨x, ⟨n₀, trace⟩, often⟩ => ?_
  have moves : ∀ n, ∃ u, (L.play valid (hist ω n₀) (x n₀)).move (hist (fun i => ω (n₀ + i)) n) =
      some ⟨u, ρ.pos (hist ω (n₀ + n))⟩ := fun n => by
    obtain ⟨u, use, -⟩ := Labelling.mem_succ.1 (trace (n₀ + n) (Nat.le_add_right ..))
    exact ⟨u, by simp [Labelling.play, ← Tree.hist_add, use]⟩
  refine loses n₀ (x n₀) ⟨fun n => ⟨_, (moves n).choose_spec⟩, fun N => ?_⟩
  obtain ⟨k, late, fires⟩ := often (n₀ + N)
  obtain ⟨n, rfl⟩ := Nat.exists_eq_add_of_le (show n₀ ≤ k by omega)
  have heir := L.mem_heirs innermost trace often n
  rw [show x (n₀ + n) = _ from fires] at heir
  exact ⟨n, by omega, _, (moves n).choose_spec, heir⟩

end Surely
