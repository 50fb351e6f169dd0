import Surely.Goals.Adp
import Surely.Rules.Rewriting.Game
/-!
# The game of an innermost ADP problem

A state is an annotated term, a move is an annotated step, and the a-steps score. Annotations below a step vanish,
since they sit on normal forms.
-/
namespace Surely
open Classical Term

/-- The coin that a rule flips. A rule whose probabilities form no distribution gets a coin with one side. -/
noncomputable def Rule.coin (r : Rule) : Coin :=
  if fair : (∀ j < r.width, 0 ≤ r.prob j) ∧ sum r.width r.prob = 1 then ⟨r.width, r.prob, fair.1, fair.2⟩
  else ⟨1, fun _ => 1, fun _ _ => by decide, Rat.zero_add 1⟩

theorem Rule.Valid.coin_eq {r : Rule} (valid : r.Valid) :
    r.coin = ⟨r.width, r.prob, fun j side => Rat.le_of_lt (valid.pos j side), valid.sum_eq⟩ :=
  dif_pos ⟨fun j side => Rat.le_of_lt (valid.pos j side), valid.sum_eq⟩

theorem Rule.Valid.coin_width {r : Rule} (valid : r.Valid) : r.coin.width = r.width := by rw [valid.coin_eq]

theorem Rule.Valid.coin_prob {r : Rule} (valid : r.Valid) : r.coin.prob = r.prob := by rw [valid.coin_eq]

theorem Rule.coin_congr {r r' : Rule} (width : r.width = r'.width) (prob : r.prob = r'.prob) : r.coin = r'.coin := by
  simp only [coin, width, prob]

namespace AdpGame

/-- An annotated term. -/
@[ext] structure State where
  /-- The flat term. -/
  term : Term
  /-- The positions of the annotations. -/
  marks : Pos → Prop

/-- An annotated step. -/
structure Move where
  /-- The instance of an ADP. -/
  use : Use
  /-- The position of the redex. -/
  pos : Pos

/-- The result of an annotated step, in branch `j`. -/
def State.after (s : State) (m : Move) (j : Nat) : State where
  term := s.term.put m.pos (m.use.out j)
  marks y := (s.marks m.pos ∧ ∃ q, (j, q) ∈ m.use.marks ∧ m.pos ++ q = y) ∨
    (s.marks y ∧ ¬ m.pos <+: y ∧ (y <+: m.pos → m.use.flag))

/-- Each annotated subterm of `s` is an annotated subterm of `t`, at the same position. -/
def State.Embeds (s t : State) : Prop := ∀ x, s.marks x → t.marks x ∧ t.term.get? x = s.term.get? x

end AdpGame
open AdpGame

/-- The game of a problem. -/
noncomputable def Problem.game (P : Problem) : Game State Move where
  Legal s m := P.Allows m.use ∧ s.term.get? m.pos = some m.use.redex
  coin m := m.use.rule.coin
  after := State.after
  Scores s m := s.marks m.pos

namespace AdpGame
variable {P : Problem} {s t : State} {m : Move}

theorem State.Embeds.redex (embeds : s.Embeds t) {x : Pos} (marked : s.marks x) (above : x <+: m.pos)
    (legal : P.game.Legal s m) : P.game.Legal t m := by
  obtain ⟨p, split⟩ := above
  refine ⟨legal.1, ?_⟩
  rw [← legal.2, ← split, get?_append, get?_append, (embeds x marked).2]

theorem State.Embeds.after (embeds : s.Embeds t) (legal : P.game.Legal s m) (legal' : P.game.Legal t m) (j : Nat) :
    (s.after m j).Embeds (t.after m j) := by
  rintro y (⟨fires, q, new, rfl⟩ | ⟨marked, outside, flag⟩)
  · exact ⟨.inl ⟨(embeds _ fires).1, q, new, rfl⟩,
      (get?_put_below legal'.2 _ q).trans (get?_put_below legal.2 _ q).symm⟩
  · refine ⟨.inr ⟨(embeds y marked).1, outside, flag⟩, ?_⟩
    by_cases above : y <+: m.pos
    · obtain ⟨p, split⟩ := above
      simp only [State.after, ← split, get?_put_above, (embeds y marked).2]
    · simp only [State.after, get?_put_parallel _ _ outside above, (embeds y marked).2]

/-- A step with no annotation at or above it changes no annotated subterm. -/
theorem State.Embeds.after_idle (embeds : s.Embeds t) (idle : ∀ x, s.marks x → ¬ x <+: m.pos) (j : Nat) :
    (s.after m j).Embeds t := by
  rintro y (⟨fires, -⟩ | ⟨marked, outside, -⟩)
  · exact absurd List.prefix_rfl (idle _ fires)
  · exact ⟨(embeds y marked).1, (embeds y marked).2.trans (get?_put_parallel _ _ outside (idle y marked)).symm⟩

/-- The value depends on the annotated subterms alone, and more of them do no harm. -/
theorem State.Embeds.value_le (embeds : s.Embeds t) : P.game.value s ≤ P.game.value t := by
  refine Game.le_value (fun b t => ∃ s : State, s.Embeds t ∧ b = P.game.value s) ?_ _ t ⟨s, embeds, rfl⟩
  clear embeds
  rintro X earlier _ t ⟨s, embeds, rfl⟩
  refine Game.value_le fun n => ?_
  induction n generalizing s t with
  | zero => exact Chance.zero_le _
  | succ n ih =>
    refine Game.within_succ_le fun m legal => ?_
    by_cases idle : ∀ x, s.marks x → ¬ x <+: m.pos
    · rw [Game.worth_of_quiet (G := P.game) fun fires => idle _ fires List.prefix_rfl]
      exact Coin.mean_le _ fun j _ => ih t _ (embeds.after_idle idle j)
    obtain ⟨x, marked, above⟩ : ∃ x, s.marks x ∧ x <+: m.pos := by simpa using idle
    have legal' := embeds.redex marked above legal
    have children := embeds.after legal legal'
    refine Chance.le_trans ?_ (Game.le_reach legal')
    by_cases fires : P.game.Scores t m
    · rw [Game.worth_of_scores fires]
      exact Chance.le_trans (Game.worth_le_mean_value n) (Coin.mean_mono _ fun j _ => earlier _ _ ⟨_, children j, rfl⟩)
    · rw [Game.worth_of_quiet fires, Game.worth_of_quiet (G := P.game) fun marked => fires (embeds _ marked).1]
      exact Coin.mean_mono _ fun j _ => ih _ _ (children j)

end AdpGame
end Surely
