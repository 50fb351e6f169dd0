import Surely.Goals.Pairs.Star
import Surely.Rules.Rewriting.AdpGame
/-!
# Flipping a coin early does not lower the value

Let a subterm `t` with no annotation in it be sure to flip a certain coin before it is normal, and let `T k` be `t` with
that flip taken early and fallen on side `k`. Then the value with `t` is at most the mean of the values with the `T k`.

The player with `T k` copies each move. The copies differ only in the hole, until the flip makes one of them equal to
the original, or a false ADP in the hole removes the annotations above it and so makes the hole irrelevant.
-/
namespace Surely
open Classical Term

/-- A step with a true ADP that has one branch. -/
def Problem.SureStep (P : Problem) (a b : Term) : Prop :=
  ∃ u p, P.Allows u ∧ u.flag ∧ u.rule.coin.width = 1 ∧ a.get? p = some u.redex ∧ b = a.put p (u.out 0)

/-- The term `a` follows a step with `u` to `b j` in branch `j`: it takes the same step somewhere, or it waits. -/
def Use.Followed (u : Use) (a : Term) (b : Nat → Term) : Prop :=
  (∀ j, b j = a) ∨ ∃ q, a.get? q = some u.redex ∧ ∀ j, b j = a.put q (u.out j)

/-- `Ahead t T` says that the terms `T k` are ahead of `t` by one flip of the coin. -/
structure Problem.Anticipation (P : Problem) (coin : Coin) (Ahead : Term → (Nat → Term) → Prop) : Prop where
  /-- If `t` is normal, each `T k` surely reaches it. -/
  normal : ∀ {t T}, Ahead t T → Normal P.normal t → ∀ k < coin.width, Star P.SureStep (T k) t
  /-- A step of `t` with a true ADP is the flip, or each `T k` can follow it and stay ahead. -/
  step : ∀ {t T u p}, Ahead t T → P.Allows u → u.flag → t.get? p = some u.redex →
    (u.rule.coin = coin ∧ ∀ k < coin.width, t.put p (u.out k) = T k) ∨
    ∃ T' : Nat → Nat → Term, (∀ j < u.rule.coin.width, Ahead (t.put p (u.out j)) (T' j)) ∧
      ∀ k < coin.width, u.Followed (T k) (T' · k)

namespace AdpGame
variable {P : Problem} {C : State} {τ p : Pos} {t a b : Term} {u : Use} {m : Move} {X : State → Chance}

/-- `τ` is a position of the term, with no annotation at or below it. -/
structure State.Hole (C : State) (τ : Pos) : Prop where
  /-- It is a position. -/
  inside : ∃ v, C.term.get? τ = some v
  /-- No annotation is at or below it. -/
  flat : ∀ x, C.marks x → ¬ τ <+: x

/-- Puts a flat term into a hole. -/
def State.fill (C : State) (τ : Pos) (t : Term) : State := ⟨C.term.put τ t, C.marks⟩

namespace State.Hole

theorem get? (hole : C.Hole τ) (t : Term) (p : Pos) : (C.fill τ t).term.get? (τ ++ p) = t.get? p :=
  get?_put_below hole.inside.choose_spec t p

theorem quiet (hole : C.Hole τ) : ¬ P.game.Scores (C.fill τ t) ⟨u, τ ++ p⟩ :=
  fun marked => hole.flat _ marked (List.prefix_append τ p)

/-- A step with a true ADP in the hole changes nothing else. -/
theorem after_true (hole : C.Hole τ) (flag : u.flag) (j : Nat) :
    P.game.after (C.fill τ t) ⟨u, τ ++ p⟩ j = C.fill τ (t.put p (u.out j)) := by
  refine State.ext (put_put ..) (funext fun y => propext ⟨?_, fun marked => .inr ⟨marked, ?_, fun _ => flag⟩⟩)
  · rintro (⟨fires, -⟩ | ⟨marked, -⟩)
    · exact absurd (List.prefix_append τ p) (hole.flat _ fires)
    · exact marked
  · exact fun below => hole.flat y marked ((List.prefix_append τ p).trans below)

/-- After a step with a false ADP in the hole, it does not matter what the hole holds. -/
theorem after_false (hole : C.Hole τ) (flag : ¬ u.flag) (j : Nat) (other : Term) :
    ((C.fill τ t).after ⟨u, τ ++ p⟩ j).Embeds (C.fill τ other) := by
  rintro y (⟨fires, -⟩ | ⟨marked, -, kept⟩)
  · exact absurd (List.prefix_append τ p) (hole.flat _ fires)
  · have beside : ¬ y <+: τ := fun above => flag (kept (above.trans (List.prefix_append τ p)))
    exact ⟨marked, by simp only [State.after, fill, put_put, get?_put_parallel _ _ (hole.flat y marked) beside]⟩

/-- A parallel step leaves the hole alone. -/
theorem after (hole : C.Hole τ) (outside : ¬ τ <+: m.pos) (beside : ¬ m.pos <+: τ) (j : Nat) :
    (C.after m j).Hole τ where
  inside := by simpa only [State.after, get?_put_parallel _ _ beside outside] using hole.inside
  flat := by
    rintro y (⟨-, q, -, rfl⟩ | ⟨marked, -⟩)
    · exact fun below => (List.prefix_or_prefix_of_prefix below (List.prefix_append m.pos q)).elim outside beside
    · exact hole.flat y marked

/-- A step above the hole needs a normal form in it. -/
theorem normal_of_above (hole : C.Hole τ) (legal : P.game.Legal (C.fill τ t) m) (outside : ¬ τ <+: m.pos)
    (above : m.pos <+: τ) : Normal P.normal t := by
  obtain ⟨q, rfl⟩ := above
  refine legal.1.2.get? (p := q) (fun root => outside (by simp [root])) ?_
  simpa [← get?_below legal.2] using hole.get? t []

/-- Following a step in the hole costs nothing. -/
theorem mean_reach_le (hole : C.Hole τ) (allows : P.Allows u) (flag : u.flag) {b : Nat → Term}
    (follows : u.Followed a b) :
    (u.rule.coin.mean fun j => P.game.reach X (C.fill τ (b j))) ≤ P.game.reach X (C.fill τ a) := by
  obtain waits | ⟨q, redex, result⟩ := follows
  · exact Coin.mean_le _ fun j _ => waits j ▸ Chance.le_refl _
  · have step := Game.le_reach (G := P.game) (X := X) (m := ⟨u, τ ++ q⟩) ⟨allows, (hole.get? a q).trans redex⟩
    simp only [Game.worth_of_quiet hole.quiet, hole.after_true flag, ← result] at step
    exact step

theorem value_le_of_sure (hole : C.Hole τ) (steps : Star P.SureStep a b) :
    P.game.value (C.fill τ b) ≤ P.game.value (C.fill τ a) := by
  induction steps with
  | refl => exact Chance.le_refl _
  | tail _ step ih =>
    obtain ⟨u, q, allows, flag, sure, redex, rfl⟩ := step
    refine Chance.le_trans (Chance.le_trans (Coin.le_mean _ fun j side => ?_)
      (Game.mean_value_le (G := P.game) (m := ⟨u, τ ++ q⟩) ⟨allows, (hole.get? _ q).trans redex⟩)) ih
    obtain rfl : j = 0 := Nat.lt_one_iff.1 (sure ▸ side)
    rw [hole.after_true flag]
    exact Chance.le_refl _

end State.Hole

theorem State.after_fill (outside : ¬ τ <+: m.pos) (beside : ¬ m.pos <+: τ) (j : Nat) :
    P.game.after (C.fill τ t) m j = (C.after m j).fill τ t :=
  State.ext (put_comm _ _ _ outside beside) rfl

variable {coin : Coin} {Ahead : Term → (Nat → Term) → Prop} {T : Nat → Term}

/-- With `t` in a hole, `Y` is at most the mean of `X` with the terms that are ahead of `t`. -/
private def Dominated (coin : Coin) (Ahead : Term → (Nat → Term) → Prop) (Y X : State → Chance) : Prop :=
  ∀ {C : State} {τ t T}, C.Hole τ → Ahead t T → Y (C.fill τ t) ≤ coin.mean fun k => X (C.fill τ (T k))

private theorem step_inside (anticipation : P.Anticipation coin Ahead) {Y : State → Chance}
    (low : ∀ s, Y s ≤ P.game.value s) (high : ∀ s, P.game.value s ≤ P.game.reach X s)
    (later : Dominated coin Ahead Y (P.game.reach X)) (hole : C.Hole τ) (ahead : Ahead t T)
    (legal : P.game.Legal (C.fill τ t) ⟨u, τ ++ p⟩) :
    (u.rule.coin.mean fun j => Y (P.game.after (C.fill τ t) ⟨u, τ ++ p⟩ j)) ≤
      coin.mean fun k => P.game.reach X (C.fill τ (T k)) := by
  by_cases flag : u.flag
  case neg =>
    refine Coin.mean_le _ fun j _ => Coin.le_mean _ fun k _ => ?_
    exact Chance.le_trans (low _) (Chance.le_trans (hole.after_false flag j (T k)).value_le (high _))
  simp only [hole.after_true flag]
  obtain ⟨rfl, same⟩ | ⟨T', ahead', follows⟩ := anticipation.step ahead legal.1 flag (hole.get? t p ▸ legal.2)
  · exact Coin.mean_mono _ fun k side => same k side ▸ Chance.le_trans (low _) (high _)
  · exact Chance.le_trans (Coin.mean_mono _ fun j side => later hole (ahead' j side)) <|
      Chance.le_trans (Coin.mean_comm _ _ _)
        (Coin.mean_mono _ fun k side => hole.mean_reach_le legal.1 flag (follows k side))

private theorem step_parallel {Y : State → Chance} (scoring : Dominated coin Ahead P.game.value X)
    (later : Dominated coin Ahead Y (P.game.reach X)) (hole : C.Hole τ) (ahead : Ahead t T)
    (legal : P.game.Legal (C.fill τ t) m) (outside : ¬ τ <+: m.pos) (beside : ¬ m.pos <+: τ) :
    P.game.worth P.game.value Y (C.fill τ t) m ≤ coin.mean fun k => P.game.reach X (C.fill τ (T k)) := by
  have legal' : ∀ k, P.game.Legal (C.fill τ (T k)) m := fun k =>
    ⟨legal.1, by simpa only [State.fill, get?_put_parallel _ _ outside beside] using legal.2⟩
  refine Chance.le_trans ?_ (Coin.mean_mono _ fun k _ => Game.le_reach (legal' k))
  refine Chance.le_trans (Coin.mean_mono _ fun j _ => ?_) (Coin.mean_comm _ _ _)
  have scores : ∀ t, P.game.Scores (C.fill τ t) m ↔ C.marks m.pos := fun _ => .rfl
  simp only [State.after_fill outside beside]
  by_cases fires : C.marks m.pos <;> simp only [scores, fires, if_true, if_false]
  · exact scoring (hole.after outside beside j) ahead
  · exact later (hole.after outside beside j) ahead

private theorem within_dominated (anticipation : P.Anticipation coin Ahead) (upper : ∀ s, P.game.value s ≤ X s)
    (scoring : Dominated coin Ahead P.game.value X) (n : Nat) :
    Dominated coin Ahead (P.game.within P.game.value n) (P.game.reach X) := by
  induction n with
  | zero => exact fun _ _ => Chance.zero_le _
  | succ n later =>
    intro C τ t T hole ahead
    by_cases normal : Normal P.normal t
    · exact Coin.le_mean _ fun k side => Chance.le_trans (Game.within_le_value _ _) <|
        Chance.le_trans (hole.value_le_of_sure (anticipation.normal ahead normal k side)) (Game.value_le_reach upper _)
    refine Game.within_succ_le fun ⟨u, π⟩ legal => ?_
    by_cases inside : τ <+: π
    · obtain ⟨p, rfl⟩ := inside
      rw [Game.worth_of_quiet hole.quiet]
      exact step_inside anticipation (Game.within_le_value n) (Game.value_le_reach upper) later hole ahead legal
    · exact step_parallel scoring later hole ahead legal inside (mt (hole.normal_of_above legal inside) normal)

/-- Flipping a coin early does not lower the value. -/
theorem value_le_of_ahead (anticipation : P.Anticipation coin Ahead) (hole : C.Hole τ) (ahead : Ahead t T) :
    P.game.value (C.fill τ t) ≤ coin.mean fun k => P.game.value (C.fill τ (T k)) := by
  refine Game.le_mean_value coin
    (fun b s => ∃ C τ t T, State.Hole C τ ∧ Ahead t T ∧ b = P.game.value (C.fill τ t) ∧ s = fun k => C.fill τ (T k))
    ?_ _ _ ⟨C, τ, t, T, hole, ahead, rfl, rfl⟩
  rintro X upper earlier _ _ ⟨C, τ, t, T, hole, ahead, rfl, rfl⟩
  exact Game.value_le fun n =>
    within_dominated anticipation upper (fun hole ahead => earlier _ _ ⟨_, _, _, _, hole, ahead, rfl, rfl⟩) n hole ahead

end AdpGame
end Surely
