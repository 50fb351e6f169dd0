import Surely.Rules.Rewriting.Chance
/-!
# Games against a coin

One player picks moves, and a coin picks the result of each. Some moves score, and the player wins by scoring
infinitely often. The *value* of a state is the best chance to win from it.

`reach X` is the best expectation of `X` just after the first score, and the value is the greatest fixed point of
`reach`. It is built by transfinite iteration from above, because its main uses are inductions along that iteration.
-/
namespace Surely
open Classical Chance

/-- The rules of a game. -/
structure Game (State Move : Type) where
  /-- The moves that the player may pick in a state. -/
  Legal : State → Move → Prop
  /-- The coin that a move flips. -/
  coin : Move → Coin
  /-- The state after a move, for each side of its coin. -/
  after : State → Move → Nat → State
  /-- The moves that score. -/
  Scores : State → Move → Prop

namespace Game
variable {State Move : Type} (G : Game State Move) {X Y X' Y' : State → Chance} {s : State} {m : Move}

/-- The worth of a move, if states are worth `X` after a score and `Y` otherwise. -/
noncomputable def worth (X Y : State → Chance) (s : State) (m : Move) : Chance :=
  (G.coin m).mean fun j => if G.Scores s m then X (G.after s m j) else Y (G.after s m j)

/-- The best expectation of `X` just after the first score, which has to come within `n` moves. -/
noncomputable def within (X : State → Chance) : Nat → State → Chance
  | 0, _ => 0
  | n + 1, s => sup fun x => ∃ m, G.Legal s m ∧ x = G.worth X (within X n) s m

/-- The best expectation of `X` just after the first score. -/
noncomputable def reach (X : State → Chance) (s : State) : Chance := sup fun x => ∃ n, x = G.within X n s

/-- The pointwise infimum of a family of functions. -/
def meet (family : (State → Chance) → Prop) (s : State) : Chance := inf fun x => ∃ X, family X ∧ x = X s

/-- The stages of the iteration of `reach` from above. -/
inductive Stage : (State → Chance) → Prop
  /-- The first stage. -/
  | top : Stage fun _ => 1
  /-- A successor stage. -/
  | next {X : State → Chance} : Stage X → Stage (G.reach X)
  /-- A limit stage. -/
  | limit {family : (State → Chance) → Prop} {X : State → Chance} :
      family X → (∀ X, family X → Stage X) → Stage (meet family)

/-- The best chance to score infinitely often. -/
def value : State → Chance := meet G.Stage

variable {G}

theorem worth_of_scores (scores : G.Scores s m) : G.worth X Y s m = (G.coin m).mean fun j => X (G.after s m j) := by
  simp only [worth, if_pos scores]

theorem worth_of_quiet (quiet : ¬ G.Scores s m) : G.worth X Y s m = (G.coin m).mean fun j => Y (G.after s m j) := by
  simp only [worth, if_neg quiet]

theorem worth_mono (scoring : ∀ s, X s ≤ X' s) (quiet : ∀ s, Y s ≤ Y' s) : G.worth X Y s m ≤ G.worth X' Y' s m :=
  Coin.mean_mono _ fun _ _ => by
    split
    · exact scoring _
    · exact quiet _

theorem within_succ_le {n : Nat} {b : Chance} (moves : ∀ m, G.Legal s m → G.worth X (G.within X n) s m ≤ b) :
    G.within X (n + 1) s ≤ b :=
  sup_le fun _ ⟨m, legal, same⟩ => same ▸ moves m legal

theorem le_within_succ {n : Nat} (legal : G.Legal s m) : G.worth X (G.within X n) s m ≤ G.within X (n + 1) s :=
  le_sup ⟨m, legal, rfl⟩

theorem within_mono (le : ∀ s, X s ≤ Y s) {n k : Nat} (sooner : n ≤ k) (s : State) :
    G.within X n s ≤ G.within Y k s := by
  induction n generalizing k s with
  | zero => exact zero_le _
  | succ n ih =>
    obtain ⟨k, rfl⟩ : ∃ k', k = k' + 1 := ⟨k - 1, by omega⟩
    exact within_succ_le fun m legal => Chance.le_trans (worth_mono le (ih (by omega))) (le_within_succ legal)

theorem within_le_reach (n : Nat) (s : State) : G.within X n s ≤ G.reach X s := le_sup ⟨n, rfl⟩

theorem reach_le {b : Chance} (each : ∀ n, G.within X n s ≤ b) : G.reach X s ≤ b :=
  sup_le fun _ ⟨n, same⟩ => same ▸ each n

theorem reach_mono (le : ∀ s, X s ≤ Y s) (s : State) : G.reach X s ≤ G.reach Y s :=
  reach_le fun n => Chance.le_trans (within_mono le (Nat.le_refl n) s) (within_le_reach n s)

theorem eventually_within {c : Rat} (above : (G.reach X s).Exceeds c) :
    Eventually fun n => (G.within X n s).Exceeds c := by
  obtain negative | ⟨_, ⟨n, rfl⟩, above⟩ := above
  · exact ⟨0, fun _ _ => Chance.of_neg _ negative⟩
  · exact ⟨n, fun _ later => within_mono (fun _ => Chance.le_refl _) later s c above⟩

/-- No move is worth more than its state. This holds because a coin has finitely many sides. -/
theorem le_reach (legal : G.Legal s m) : G.worth X (G.reach X) s m ≤ G.reach X s := by
  intro c above
  suffices ∃ n, (G.worth X (G.within X n) s m).Exceeds c from
    have ⟨n, above⟩ := this
    within_le_reach (n + 1) s c (le_within_succ legal c above)
  by_cases scores : G.Scores s m
  · simp only [worth_of_scores scores] at above ⊢
    exact ⟨0, above⟩
  · simp only [worth_of_quiet scores] at above ⊢
    obtain ⟨e, each, lt⟩ := above
    obtain ⟨n, all⟩ := Eventually.forall_lt fun j side => eventually_within (each j side)
    exact ⟨n, e, all n (Nat.le_refl n), lt⟩

/-! ## The iteration -/

theorem meet_le {family : (State → Chance) → Prop} (mem : family X) (s : State) : meet family s ≤ X s :=
  inf_le ⟨X, mem, rfl⟩

theorem le_meet {family : (State → Chance) → Prop} {b : Chance} (each : ∀ X, family X → b ≤ X s) : b ≤ meet family s :=
  le_inf fun _ ⟨X, mem, same⟩ => same ▸ each X mem

private theorem meet_comparable {family : (State → Chance) → Prop}
    (each : ∀ X, family X → (∀ s, X s ≤ Y s) ∨ ∀ s, Y s ≤ X s) :
    (∀ s, meet family s ≤ Y s) ∨ ∀ s, Y s ≤ meet family s := by
  by_cases lower : ∃ X, family X ∧ ∀ s, X s ≤ Y s
  · obtain ⟨X, mem, le⟩ := lower
    exact .inl fun s => Chance.le_trans (meet_le mem s) (le s)
  · exact .inr fun s => le_meet fun X mem => (each X mem).resolve_left (fun le => lower ⟨X, mem, le⟩) s

/-- The stages form a chain. -/
theorem Stage.comparable (first : G.Stage X) (second : G.Stage Y) : (∀ s, X s ≤ Y s) ∨ ∀ s, Y s ≤ X s := by
  induction first generalizing Y with
  | top => exact .inr fun _ => le_one _
  | limit _ _ ih => exact meet_comparable fun X mem => ih X mem second
  | next _ ih =>
    induction second with
    | top => exact .inl fun _ => le_one _
    | next stage => exact (ih stage).imp reach_mono reach_mono
    | limit _ _ inner => exact (meet_comparable fun Y mem => (inner Y mem).symm).symm

theorem value_stage : G.Stage G.value := .limit .top fun _ => id

theorem value_le_reach (le : ∀ s, G.value s ≤ X s) (s : State) : G.value s ≤ G.reach X s :=
  Chance.le_trans (meet_le value_stage.next s) (reach_mono le s)

/-- Coinduction: lower bounds that `reach` keeps are lower bounds of the value. -/
theorem le_value (Bound : Chance → State → Prop)
    (kept : ∀ X : State → Chance, (∀ b s, Bound b s → b ≤ X s) → ∀ b s, Bound b s → b ≤ G.reach X s) :
    ∀ b s, Bound b s → b ≤ G.value s := by
  suffices ∀ X, G.Stage X → ∀ b s, Bound b s → b ≤ X s from this _ value_stage
  intro X stage
  induction stage with
  | top => exact fun _ _ _ => le_one _
  | next _ ih => exact kept _ ih
  | limit _ _ ih => exact fun b s bound => le_meet fun X mem => ih X mem b s bound

theorem reach_value_le (s : State) : G.reach G.value s ≤ G.value s :=
  le_value (fun b s => b = G.reach G.value s)
    (fun _ le _ s same => same ▸ reach_mono
      (fun s => Chance.le_trans (value_le_reach (fun _ => Chance.le_refl _) s) (le _ s rfl)) s) _ s rfl

theorem within_le_value (n : Nat) (s : State) : G.within G.value n s ≤ G.value s :=
  Chance.le_trans (within_le_reach n s) (reach_value_le s)

theorem value_le {b : Chance} (each : ∀ n, G.within G.value n s ≤ b) : G.value s ≤ b :=
  Chance.le_trans (value_le_reach (fun _ => Chance.le_refl _) s) (reach_le each)

theorem worth_le_mean_value (n : Nat) :
    G.worth G.value (G.within G.value n) s m ≤ (G.coin m).mean fun j => G.value (G.after s m j) :=
  Chance.le_trans (worth_mono (fun _ => Chance.le_refl _) (within_le_value n)) (by simp [worth, Chance.le_refl])

/-- No move raises the expected value. -/
theorem mean_value_le (legal : G.Legal s m) : ((G.coin m).mean fun j => G.value (G.after s m j)) ≤ G.value s :=
  calc ((G.coin m).mean fun j => G.value (G.after s m j))
    _ ≤ G.worth G.value G.value s m := by simp [worth, Chance.le_refl]
    _ ≤ G.worth G.value (G.reach G.value) s m :=
      worth_mono (fun _ => Chance.le_refl _) (value_le_reach fun _ => Chance.le_refl _)
    _ ≤ G.reach G.value s := le_reach legal
    _ ≤ G.value s := reach_value_le s

/-- Induction along the iteration. At a limit, any finitely many upper bounds hold at one earlier stage already. -/
theorem value_induction {motive : (State → Chance) → Prop} (top : motive fun _ => 1)
    (next : ∀ X, (∀ s, G.value s ≤ X s) → motive X → motive (G.reach X))
    (limit : ∀ Y : State → Chance, (∀ (n : Nat) (s : Nat → State) (d : Nat → Rat), (∀ k, (Y (s k)).Below (d k)) →
      ∃ X, motive X ∧ ∀ k < n, (X (s k)).Below (d k)) → motive Y) : motive G.value := by
  suffices ∀ X, G.Stage X → motive X from this _ value_stage
  intro X stage
  induction stage with
  | top => exact top
  | next stage ih => exact next _ (meet_le stage) ih
  | @limit family X₀ mem₀ stages ih =>
    refine limit _ fun n s d below => ?_
    suffices ∃ X, family X ∧ ∀ k < n, (X (s k)).Below (d k) from this.imp fun X found => ⟨ih X found.1, found.2⟩
    induction n with
    | zero => exact ⟨X₀, mem₀, nofun⟩
    | succ n earlier =>
      obtain ⟨X, memX, all⟩ := earlier
      obtain ⟨_, ⟨Y, memY, rfl⟩, last⟩ := (below n).of_inf ⟨X₀, mem₀, rfl⟩
      obtain le | le := (stages X memX).comparable (stages Y memY)
      · exact ⟨X, memX, Nat.forall_lt_succ_right.2 ⟨all, last.of_le (le _)⟩⟩
      · exact ⟨Y, memY, Nat.forall_lt_succ_right.2 ⟨fun k lt => (all k lt).of_le (le _), last⟩⟩

/-- Coinduction for lower bounds on the mean value of several states. -/
theorem le_mean_value (coin : Coin) (Bound : Chance → (Nat → State) → Prop)
    (kept : ∀ X : State → Chance, (∀ s, G.value s ≤ X s) → (∀ b s, Bound b s → b ≤ coin.mean fun k => X (s k)) →
      ∀ b s, Bound b s → b ≤ coin.mean fun k => G.reach X (s k)) :
    ∀ b s, Bound b s → b ≤ coin.mean fun k => G.value (s k) := by
  refine value_induction (motive := fun X => ∀ b s, Bound b s → b ≤ coin.mean fun k => X (s k))
    (fun _ _ _ => coin.le_mean fun _ _ => le_one _) kept fun Y earlier b s bound => le_of_below fun d below above => ?_
  obtain ⟨e, shares, total⟩ := coin.share_bound below
  obtain ⟨X, le, shares⟩ := earlier coin.width s e shares
  exact coin.not_exceeds_exp shares (le b s bound _ (b.of_le above total))

end Game
end Surely
