import Surely.Rules.Rewriting.Game
import Surely.Rules.Rewriting.Gluing
/-!
# What the value of a game means

A state has the value 0 just if each way to play from it wins on a null set of paths.

* A positive value gives a way to play. It passes a lower bound of the value on to the children, with a deadline for
  the next score, and stops where the bound is not positive. The bounds form a submartingale, so the mass of the
  tree does not vanish, and each infinite path wins.
* An upper bound of the value gives a cover of the winning paths, by induction along the iteration. The bound is
  shared out among the children up to the first score, and the covers of the previous stage are glued in there.
-/
namespace Surely
open Classical Chance

namespace Game
variable {State Move : Type} {G : Game State Move}

/-- A way to play: a probability tree with a state at each node. The play ends at a node without a move. -/
structure Play (G : Game State Move) where
  /-- The tree of the coin flips. -/
  tree : Tree
  /-- The state at a node. -/
  state : Hist → State
  /-- The move at a node. -/
  move : Hist → Option Move
  /-- Each move is legal. -/
  legal : ∀ {h m}, move h = some m → G.Legal (state h) m
  /-- A move flips its coin. -/
  flips : ∀ {h m}, move h = some m → tree.width h = (G.coin m).width ∧ tree.prob h = (G.coin m).prob
  /-- A move determines the states of the children. -/
  next : ∀ {h m}, move h = some m → ∀ j, state (j :: h) = G.after (state h) m j

/-- The move at the node scores. -/
def Play.ScoresAt (play : G.Play) (h : Hist) : Prop := ∃ m, play.move h = some m ∧ G.Scores (play.state h) m

/-- The play goes on forever along the path, and scores infinitely often. -/
def Play.Wins (play : G.Play) (ω : Path) : Prop :=
  (∀ n, ∃ m, play.move (hist ω n) = some m) ∧ Often fun n => play.ScoresAt (hist ω n)

/-- No way to play wins with a greater probability than the value. -/
theorem Play.covered (play : G.Play) : ∀ h d, (G.value (play.state h)).Below d → play.tree.Covered play.Wins h d := by
  refine value_induction (motive := fun X => ∀ h d, (X (play.state h)).Below d → play.tree.Covered play.Wins h d)
    (fun h d below => ?top) (fun X _ earlier h d below => ?next) fun Y earlier h d below => ?limit
  case top =>
    refine ⟨fun _ => True, fun n => ?_, fun ω _ _ _ => ⟨_, Nat.le_refl _, trivial⟩⟩
    cases n <;> simp [Tree.hit, below.nonneg, below.one_le]
  case limit =>
    obtain ⟨X, covered, bound⟩ := earlier 1 (fun _ => play.state h) (fun _ => d) fun _ => below
    exact covered h d (bound 0 Nat.one_pos)
  refine Tree.covered_of_shares (Marked := play.ScoresAt) (fun h d => (G.reach X (play.state h)).Below d)
    (fun _ wins => wins.2) (fun h d below uncovered => ⟨below.nonneg, ?_⟩) below
  cases move : play.move h with
  | none =>
    refine absurd ⟨fun _ => False, fun n => ?_, fun ω _ wins through => ?_⟩ uncovered
    · exact Tree.hit_le (V := fun _ => d) (fun _ => below.nonneg)
        (fun _ => Tree.exp_le below.nonneg fun _ _ => Rat.le_refl) nofun n h
    · simpa [through, move] using wins.1 h.length
  | some m =>
    obtain ⟨e, shares, total⟩ := Coin.share_bound _ (below.of_le (le_reach (play.legal move)))
    refine ⟨e, by rwa [Tree.exp, (play.flips move).1, (play.flips move).2], fun j _ uncovered => ?_⟩
    have share := shares j
    rw [← play.next move] at share
    split at share
    · exact absurd (earlier _ _ share) uncovered
    · next quiet => exact ⟨share, by simpa [ScoresAt, move] using quiet⟩

/-- From a state of value 0, almost no path wins. -/
theorem Play.loses (play : G.Play) (worthless : G.value (play.state []) ≤ 0) : play.tree.AE fun ω => ¬ play.Wins ω := by
  intro ε positive
  obtain ⟨C, small, meets⟩ := play.covered [] ε ((zero_below positive).of_le worthless)
  exact ⟨C, small, fun ω path wins => (meets ω path (not_not.1 wins) rfl).imp fun _ met => met.2⟩

/-- The player's claim at a node: from `state` it scores within `deadline` moves, into a value above `bound`. -/
private structure Claim (State : Type) where
  state : State
  bound : Rat
  deadline : Nat

private def Claim.Holds (G : Game State Move) (claim : Claim State) : Prop :=
  (G.within G.value claim.deadline claim.state).Exceeds claim.bound

/-- A move, with claims for its results, that backs a claim. -/
private structure Backing (G : Game State Move) (claim : Claim State) where
  move : Move
  child : Nat → Claim State
  legal : G.Legal claim.state move
  state : ∀ j, (child j).state = G.after claim.state move j
  holds : ∀ j < (G.coin move).width, (child j).Holds G
  bound : claim.bound ≤ (G.coin move).exp fun j => (child j).bound
  sooner : ¬ G.Scores claim.state move → ∀ j, (child j).deadline < claim.deadline

private theorem Claim.Holds.backed {claim : Claim State} (holds : claim.Holds G) :
    claim.bound < 0 ∨ Nonempty (Backing G claim) := by
  obtain ⟨s, c, _ | n⟩ := claim
  · exact .inl (neg_of_zero holds)
  refine Or.imp_right (fun ⟨_, ⟨m, legal, same⟩, above⟩ => ?_) holds
  subst same
  by_cases scores : G.Scores s m
  · obtain ⟨e, each, lt⟩ := worth_of_scores scores ▸ above
    obtain ⟨k, soon⟩ := Eventually.forall_lt fun j side =>
      eventually_within (value_le_reach (fun _ => Chance.le_refl _) _ _ (each j side))
    exact ⟨m, fun j => ⟨G.after s m j, e j, k⟩, legal, fun _ => rfl, soon k (Nat.le_refl k), Rat.le_of_lt lt,
      fun quiet => absurd scores quiet⟩
  · obtain ⟨e, each, lt⟩ := worth_of_quiet scores ▸ above
    exact ⟨m, fun j => ⟨G.after s m j, e j, n⟩, legal, fun _ => rfl, each, Rat.le_of_lt lt,
      fun _ _ => Nat.lt_succ_self n⟩

private noncomputable def backing (G : Game State Move) (claim : Claim State) : Option (Backing G claim) :=
  if backed : Nonempty (Backing G claim) then some (choice backed) else none

private noncomputable def claims (G : Game State Move) (first : Claim State) : Hist → Claim State
  | [] => first
  | j :: h => ((backing G (claims G first h)).map (·.child j)).getD first

/-- The play that backs each claim in turn. -/
private noncomputable def backer (G : Game State Move) (first : Claim State) : G.Play where
  tree := {
    width := fun h => ((backing G (claims G first h)).map fun b => (G.coin b.move).width).getD 0
    prob := fun h => ((backing G (claims G first h)).map fun b => (G.coin b.move).prob).getD fun _ => 0
    prob_nonneg := fun h => by
      cases backing G (claims G first h) with
      | none => simp
      | some b => exact (G.coin b.move).nonneg
    sum_le := fun h => by cases backing G (claims G first h) <;> simp [Coin.total] <;> decide }
  state h := (claims G first h).state
  move h := (backing G (claims G first h)).map (·.move)
  legal found := by
    obtain ⟨b, -, rfl⟩ := Option.map_eq_some_iff.1 found
    exact b.legal
  flips found := by
    obtain ⟨b, backs, rfl⟩ := Option.map_eq_some_iff.1 found
    simp [backs]
  next found j := by
    obtain ⟨b, backs, rfl⟩ := Option.map_eq_some_iff.1 found
    simp [claims, backs, b.state]

private theorem bound_le_mass (first : Claim State) (n : Nat) {h : Hist} (holds : (claims G first h).Holds G) :
    (claims G first h).bound ≤ (backer G first).tree.mass n h := by
  induction n generalizing h with
  | zero => exact Rat.le_of_lt (Chance.lt_one _ holds)
  | succ n ih =>
    cases backs : backing G (claims G first h) with
    | none =>
      have negative := holds.backed.resolve_right fun backed => by simp [backing, backed] at backs
      simpa [Tree.mass, Tree.exp, backer, backs, sum] using Rat.le_of_lt negative
    | some b =>
      have child : ∀ j, claims G first (j :: h) = b.child j := fun j => by simp [claims, backs]
      have flips := (backer G first).flips (h := h) (m := b.move) (by simp [backer, backs])
      rw [Tree.mass, Tree.exp, flips.1, flips.2]
      exact Rat.le_trans b.bound (Coin.exp_mono _ fun j side => child j ▸ ih (child j ▸ b.holds j side))

private theorem backer_wins (first : Claim State) {ω : Path} (path : (backer G first).tree.IsPath ω) :
    (backer G first).Wins ω := by
  have backed : ∀ n, ∃ b, backing G (claims G first (hist ω n)) = some b := fun n =>
    Option.ne_none_iff_exists'.1 fun none => by simpa [backer, none] using path n
  refine ⟨fun n => have ⟨b, backs⟩ := backed n; ⟨b.move, by simp [backer, backs]⟩, fun n => ?_⟩
  induction left : (claims G first (hist ω n)).deadline using Nat.strongRecOn generalizing n with
  | _ deadline ih =>
    obtain ⟨b, backs⟩ := backed n
    by_cases scores : G.Scores (claims G first (hist ω n)).state b.move
    · exact ⟨n, Nat.le_refl n, b.move, by simp [backer, backs], scores⟩
    · obtain ⟨k, later, scores⟩ := ih _ (left ▸ b.sooner scores (ω n)) (n + 1) (by simp [hist, claims, backs])
      exact ⟨k, by omega, scores⟩

/-- A state from which each way to play almost surely loses has the value 0. -/
theorem value_le_zero {s : State} (loses : ∀ play : G.Play, play.state [] = s → play.tree.AE fun ω => ¬ play.Wins ω) :
    G.value s ≤ 0 := by
  refine value_le fun n => le_of_below fun d below above => ?_
  have positive : 0 < d := by
    obtain ⟨c, lt, bound⟩ := below
    exact Std.lt_of_le_of_lt (Rat.not_lt.1 fun negative => bound (Chance.of_neg _ negative)) lt
  have null := (loses (backer G ⟨s, d, n⟩) rfl).mono fun _ path lost => lost (backer_wins _ path)
  obtain ⟨k, small⟩ := null.mass_small d positive
  exact Rat.not_le.2 small (bound_le_mass ⟨s, d, n⟩ k (h := []) above)

end Game
end Surely
