import Surely.Rules.Rewriting.Lineages
/-!
# An innermost problem does not need its inert ADPs

An ADP is *inert* if it has no annotations and the flag `false`. A step with one only removes annotations, so the game
without these ADPs answers it by doing nothing.
-/
namespace Surely
open Classical Term AdpGame
variable {P Q : Problem}

/-- The ADP has no annotations, and keeps none above its steps. -/
def Adp.Inert (α : Adp) : Prop := α.flag = false ∧ α.marks = []

namespace AdpGame
variable {s t : State} {m : Move} {places : List Pos}

/-- All annotations are at the listed positions. -/
private def State.Within (s : State) (places : List Pos) : Prop := ∀ x, s.marks x → x ∈ places

private theorem State.Within.after (within : s.Within places) (m : Move) (j : Nat) :
    (s.after m j).Within (m.use.marks.map (m.pos ++ ·.2) ++ places) := by
  rintro y (⟨-, q, new, rfl⟩ | ⟨marked, -⟩)
  · exact List.mem_append_left _ (List.mem_map.2 ⟨_, new, rfl⟩)
  · exact List.mem_append_right _ (within y marked)

private theorem State.Within.after_quiet (within : s.Within places) (quiet : ¬ s.marks m.pos) (j : Nat) :
    (s.after m j).Within places := by
  rintro y (⟨fires, -⟩ | ⟨marked, -⟩)
  · exact absurd fires quiet
  · exact within y marked

private theorem State.Within.after_inert (within : s.Within places) (inert : m.use.Inert) (j : Nat) :
    (s.after m j).Within (places.erase m.pos) := by
  rintro y (⟨-, q, new, -⟩ | ⟨marked, outside, -⟩)
  · simp [inert.2] at new
  · exact (List.mem_erase_of_ne fun same => outside (by rw [same]; exact List.prefix_rfl)).2 (within y marked)

private theorem State.Embeds.after_inert (embeds : s.Embeds t) (inert : m.use.Inert) (j : Nat) :
    (s.after m j).Embeds t := by
  rintro y (⟨-, q, new, -⟩ | ⟨marked, outside, flag⟩)
  · simp [inert.2] at new
  · have beside : ¬ y <+: m.pos := fun above => by simpa [inert.1] using flag above
    exact ⟨(embeds y marked).1, (embeds y marked).2.trans (get?_put_parallel _ _ outside beside).symm⟩

/-- The value of a state is no greater than in a game that lacks only inert ADPs. An a-step with one of these uses up an
annotation, so only finitely many come in a row. -/
private theorem value_le_of_inert (rest : ∀ u, P.Allows u → Q.Allows u ∨ u.Inert) (embeds : s.Embeds t)
    (within : s.Within places) : P.game.value s ≤ Q.game.value t := by
  refine Game.le_value (fun b t => ∃ (s : State) (places : List Pos), s.Embeds t ∧ s.Within places ∧ b = P.game.value s)
    ?_ _ t ⟨s, places, embeds, within, rfl⟩
  clear embeds within
  rintro X earlier _ t ⟨s, places, embeds, within, rfl⟩
  induction count : places.length using Nat.strongRecOn generalizing s t places with | _ _ fewer => ?_
  refine Game.value_le fun n => ?_
  induction n generalizing s t with
  | zero => exact Chance.zero_le _
  | succ n ih =>
    refine Game.within_succ_le fun m legal => ?_
    by_cases idle : ∀ x, s.marks x → ¬ x <+: m.pos
    · have quiet : ¬ s.marks m.pos := fun fires => idle _ fires List.prefix_rfl
      rw [Game.worth_of_quiet (G := P.game) quiet]
      exact Coin.mean_le _ fun j _ => ih t _ (embeds.after_idle idle j) (within.after_quiet quiet j)
    obtain allowed | inert := rest _ legal.1
    · obtain ⟨x, marked, above⟩ : ∃ x, s.marks x ∧ x <+: m.pos := by simpa using idle
      have legal' := embeds.redex marked above legal
      have children := embeds.after legal legal'
      refine Chance.le_trans ?_ (Game.le_reach (G := Q.game) (m := m) ⟨allowed, legal'.2⟩)
      by_cases fires : Q.game.Scores t m
      · rw [Game.worth_of_scores fires]
        exact Chance.le_trans (Game.worth_le_mean_value n)
          (Coin.mean_mono _ fun j _ => earlier _ _ ⟨_, _, children j, within.after m j, rfl⟩)
      · have quiet : ¬ s.marks m.pos := fun marked => fires (embeds _ marked).1
        rw [Game.worth_of_quiet fires, Game.worth_of_quiet (G := P.game) quiet]
        exact Coin.mean_mono _ fun j _ => ih _ _ (children j) (within.after_quiet quiet j)
    · by_cases fires : s.marks m.pos
      · have shorter := List.length_erase_of_mem (within _ fires)
        have nonempty := List.length_pos_of_mem (within _ fires)
        exact Chance.le_trans (Game.worth_le_mean_value n) (Coin.mean_le _ fun j _ =>
          fewer _ (by omega) t _ _ (embeds.after_inert inert j) (within.after_inert inert j) shorter)
      · rw [Game.worth_of_quiet (G := P.game) fires]
        exact Coin.mean_le _ fun j _ => ih t _ (embeds.after_inert inert j) (within.after_quiet fires j)

end AdpGame

/-- An innermost problem holds if it does without some inert ADPs, although their redexes then count as normal forms. -/
theorem Problem.holds_of_inert (valid : ∀ r ∈ P.rules, r.Valid) (innermost : P.strategy = .innermost) {adps : List Adp}
    (subset : adps ⊆ P.adps) (inert : ∀ α ∈ P.adps, α ∈ adps ∨ α.Inert) (holds : Problem.Holds ⟨adps, .innermost⟩) :
    P.Holds := by
  have fewer : Problem.rules ⟨adps, .innermost⟩ ⊆ P.rules := List.map_subset _ subset
  have rest (u : Use) (allowed : P.Allows u) : Problem.Allows ⟨adps, .innermost⟩ u ∨ u.Inert :=
    (inert _ allowed.1).imp_left fun mem => ⟨mem, fun p proper r known =>
      allowed.2 p proper r (by rw [Problem.normal, innermost]; exact fewer known)⟩
  refine Problem.Lost.holds valid innermost fun t x => Chance.le_trans ?_ (holds.lost (fun r mem => valid r (fewer mem)) t x)
  exact value_le_of_inert (places := [x]) rest (fun _ marked => ⟨marked, rfl⟩) fun _ same => List.mem_singleton.2 same

end Surely
