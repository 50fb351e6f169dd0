import Surely.Rules.Rewriting.Anticipation
import Surely.Rules.Rewriting.Lineages
/-!
# The ADP that takes a step itself

In the new ADP the results of the step stand in the place of one branch. The new problem can answer each a-step of the
old ADP with the new one, and each other step with the same rule. If the early step never lowers the old problem's
value, the new value is thus at least the old one.
-/
namespace Surely
open Classical Term AdpGame

/-- A step with `rule` and the matcher `θ`, at a position in a branch of an ADP. -/
structure Splice where
  /-- The branch of the ADP. -/
  branch : Nat
  /-- The position in the branch. -/
  pos : Pos
  /-- The rule of the step. -/
  rule : Rule
  /-- The matcher. -/
  θ : Nat → Term

namespace Splice
variable (S : Splice)

/-- The old branch from which the new branch `i` comes. -/
def origin (i : Nat) : Nat := if i < S.branch then i else if i < S.branch + S.rule.width then S.branch
  else i + 1 - S.rule.width

/-- The probability of the new branch `i`, as a share of that of its origin. -/
def share (i : Nat) : Rat := if S.origin i = S.branch then S.rule.prob (i - S.branch) else 1

/-- The right side of the new branch `i`. -/
def rhs (old : Rule) (i : Nat) : Term :=
  if S.origin i = S.branch then (old.rhs S.branch).put S.pos ((S.rule.rhs (i - S.branch)).subst S.θ)
  else old.rhs (S.origin i)

/-- The new ADP, with the number `id`. Each branch has the annotations of its origin. -/
def adp (α : Adp) (id : Nat) : Adp :=
  let branches := List.range (α.rule.width + S.rule.width - 1)
  { id, flag := α.flag
    rule := ⟨α.rule.lhs, branches.map fun i => (α.rule.prob (S.origin i) * S.share i, S.rhs α.rule i)⟩
    marks := branches.flatMap fun i => (α.marksIn (S.origin i)).map (i, ·) }

variable {S} {α : Adp} {id i : Nat}

theorem width_adp : (S.adp α id).rule.width = α.rule.width + S.rule.width - 1 := by simp [adp, Rule.width]

theorem prob_adp (lt : i < (S.adp α id).rule.width) :
    (S.adp α id).rule.prob i = α.rule.prob (S.origin i) * S.share i := by
  rw [width_adp] at lt
  rw [Rule.prob]
  simp [adp, lt]

theorem rhs_adp (lt : i < (S.adp α id).rule.width) : (S.adp α id).rule.rhs i = S.rhs α.rule i := by
  rw [width_adp] at lt
  rw [Rule.rhs]
  simp [adp, lt]

theorem mem_marks_adp (lt : i < (S.adp α id).rule.width) {q : Pos} :
    (i, q) ∈ (S.adp α id).marks ↔ (S.origin i, q) ∈ α.marks := by
  rw [width_adp] at lt
  simp [adp, lt]

private theorem sum_add_length (n k : Nat) (F : Nat → Rat) : sum (n + k) F = sum n F + sum k fun i => F (n + i) := by
  induction k with
  | zero => exact (Rat.add_zero _).symm
  | succ k ih => rw [← Nat.add_assoc, sum, sum, ih, Rat.add_assoc]

/-- A sum over the new branches, grouped by their origins. -/
private theorem sum_by_origin {w : Nat} (branch : S.branch < w) (positive : 0 < S.rule.width) (F : Nat → Nat → Rat) :
    sum (w + S.rule.width - 1) (fun i => F (S.origin i) (if S.origin i = S.branch then i - S.branch else 0)) =
      sum w fun j => if j = S.branch then sum S.rule.width (F j) else F j 0 := by
  obtain ⟨m, rfl⟩ := Nat.exists_eq_add_of_le (Nat.succ_le_of_lt branch)
  rw [show S.branch.succ + m + S.rule.width - 1 = S.branch + S.rule.width + m by omega]
  rw [sum_add_length, sum_add_length, sum_add_length S.branch.succ, sum, if_pos rfl]
  congr 1
  · congr 1
    · exact sum_congr fun j lt => by simp [origin, lt, Nat.ne_of_lt lt]
    · exact sum_congr fun k lt => by simp [show S.origin (S.branch + k) = S.branch by unfold origin; grind]
  · refine sum_congr fun k _ => ?_
    rw [show S.origin (S.branch + S.rule.width + k) = S.branch.succ + k by unfold origin; grind,
      if_neg (by omega), if_neg (by omega)]

/-- One flip of the new coin is a flip of the old one, followed on one side by a flip of the rule's. -/
theorem mean_le (old : α.rule.Valid) (new : (S.adp α id).rule.Valid) (valid : S.rule.Valid)
    (branch : S.branch < α.rule.width) {f g : Nat → Chance}
    (others : ∀ i < (S.adp α id).rule.width, S.origin i ≠ S.branch → f (S.origin i) ≤ g i)
    (flipped : f S.branch ≤ S.rule.coin.mean fun k => g (S.branch + k)) :
    α.rule.coin.mean f ≤ (S.adp α id).rule.coin.mean g := by
  have positive : 0 < S.rule.width := Nat.pos_of_ne_zero fun none => by simpa [none, sum] using valid.sum_eq
  rw [valid.coin_eq] at flipped
  rw [old.coin_eq, new.coin_eq]
  intro c ⟨e, each, lt⟩
  obtain ⟨inner, each', lt'⟩ := flipped _ (each _ branch)
  refine ⟨fun i => if S.origin i = S.branch then inner (i - S.branch) else e (S.origin i), fun i side => ?_,
    Std.lt_of_lt_of_le lt ?_⟩
  · have bound : i < α.rule.width + S.rule.width - 1 := width_adp ▸ side
    dsimp only
    split
    · next same =>
      have range : S.branch ≤ i ∧ i - S.branch < S.rule.width := by unfold origin at same; grind
      simpa [Nat.add_sub_cancel' range.1] using each' _ range.2
    · next other => exact others i side other _ (each _ (show _ < α.rule.width by unfold origin; grind))
  let F (j k : Nat) := α.rule.prob j * if j = S.branch then S.rule.prob k * inner k else e j
  refine Rat.le_trans
    (sum_le_sum (g := fun j => if j = S.branch then sum S.rule.width (F j) else F j 0) fun j side => ?_) ?_
  · by_cases same : j = S.branch <;> simp only [F, same, if_true, if_false, sum_mul, Rat.le_refl]
    exact Rat.mul_le_mul_of_nonneg_left (Rat.le_of_lt lt') (Rat.le_of_lt (old.pos _ branch))
  · rw [← sum_by_origin branch positive, ← width_adp (id := id)]
    refine sum_le_sum fun i side => ?_
    by_cases same : S.origin i = S.branch <;> simp [F, prob_adp side, share, same, Rat.mul_assoc]

variable {P : Problem} {s : State} {σ : Nat → Term} {π : Pos}

theorem after_other (lt : i < (S.adp α id).rule.width) (other : S.origin i ≠ S.branch) :
    s.after ⟨⟨S.adp α id, σ⟩, π⟩ i = s.after ⟨⟨α, σ⟩, π⟩ (S.origin i) := by
  simp only [State.after, Use.out, rhs_adp lt, rhs, if_neg other, mem_marks_adp lt]
  rfl

theorem after_flipped (branch : S.branch < α.rule.width) {t : Term} (redex : (α.rule.rhs S.branch).get? S.pos = some t)
    {k : Nat} (side : k < S.rule.width) : s.after ⟨⟨S.adp α id, σ⟩, π⟩ (S.branch + k) =
      (s.after ⟨⟨α, σ⟩, π⟩ S.branch).fill (π ++ S.pos) (((S.rule.rhs k).subst S.θ).subst σ) := by
  have lt : S.branch + k < (S.adp α id).rule.width := by rw [width_adp]; omega
  have same : S.origin (S.branch + k) = S.branch := by unfold origin; grind
  simp only [State.after, State.fill, Use.out, rhs_adp lt, rhs, same, if_true, mem_marks_adp lt, put_put,
    put_subst redex, Nat.add_sub_cancel_left]
  rfl

/-- The step is one of the ADP `α` of `P`, at a flat redex, and taking it early never lowers the value. -/
structure Harmless (S : Splice) (P : Problem) (α : Adp) : Prop where
  /-- The rule of the step is valid. -/
  valid : S.rule.Valid
  /-- The ADP has the branch. -/
  branch : S.branch < α.rule.width
  /-- The branch has the redex. -/
  redex : (α.rule.rhs S.branch).get? S.pos = some (S.rule.lhs.subst S.θ)
  /-- No annotation is at or below the redex. -/
  flat : ∀ q, (S.branch, q) ∈ α.marks → ¬ S.pos <+: q
  /-- In each instance and each context, the value of the redex is at most the mean of those of its results. -/
  early : ∀ σ, ArgsNormal P.normal (α.rule.lhs.subst σ) → ∀ (C : State) τ, C.Hole τ →
    P.game.value (C.fill τ ((S.rule.lhs.subst S.θ).subst σ)) ≤
      S.rule.coin.mean fun k => P.game.value (C.fill τ (((S.rule.rhs k).subst S.θ).subst σ))

/-- A step with the new ADP is worth as much as that with the old one. -/
theorem Harmless.mean_value_le (harmless : S.Harmless P α) (old : α.rule.Valid) (new : (S.adp α id).rule.Valid)
    (legal : P.game.Legal s ⟨⟨α, σ⟩, π⟩) :
    (α.rule.coin.mean fun j => P.game.value (s.after ⟨⟨α, σ⟩, π⟩ j)) ≤
      (S.adp α id).rule.coin.mean fun i => P.game.value (s.after ⟨⟨S.adp α id, σ⟩, π⟩ i) := by
  refine mean_le old new harmless.valid harmless.branch (fun i lt other => ?_) ?_
  · rw [after_other lt other]
    exact Chance.le_refl _
  let C := s.after ⟨⟨α, σ⟩, π⟩ S.branch
  have redex : C.term.get? (π ++ S.pos) = some ((S.rule.lhs.subst S.θ).subst σ) :=
    (get?_put_below legal.2 _ _).trans (get?_subst harmless.redex σ)
  have hole : C.Hole (π ++ S.pos) := by
    refine ⟨⟨_, redex⟩, ?_⟩
    rintro y (⟨-, q, marked, rfl⟩ | ⟨-, outside, -⟩) below
    · exact harmless.flat q marked ((List.prefix_append_right_inj π).1 below)
    · exact outside ((List.prefix_append π S.pos).trans below)
  have early := harmless.early σ legal.1.2 C _ hole
  rw [show C.fill _ _ = C from State.ext (put_get? redex) rfl] at early
  refine Chance.le_trans early (Coin.mean_mono _ fun k side => ?_)
  rw [after_flipped harmless.branch harmless.redex (harmless.valid.coin_width ▸ side)]
  exact Chance.le_refl _

/-- `P'` is `P` with the annotations of `α` handed over to `new`. -/
structure Replaced (P P' : Problem) (α new : Adp) : Prop where
  /-- The other ADPs stay. -/
  others : ∀ γ ∈ P.adps, γ ∈ P'.adps ∨ γ = α
  /-- The old ADP stays, flat. -/
  flat : { α with marks := [] } ∈ P'.adps
  /-- The new ADP is there. -/
  added : new ∈ P'.adps
  /-- Normal arguments stay normal. -/
  normal : ∀ t, ArgsNormal P.normal t → ArgsNormal P'.normal t

/-- The new problem's value is at least the old one's. -/
theorem Harmless.value_le {P' : Problem} (harmless : S.Harmless P α) (old : α.rule.Valid)
    (new : (S.adp α id).rule.Valid) (replaced : Replaced P P' α (S.adp α id)) (s : State) :
    P.game.value s ≤ P'.game.value s := by
  refine Game.le_value (fun b s => b = P.game.value s) ?_ _ s rfl
  rintro X earlier _ s rfl
  have earlier := fun s => earlier _ s rfl
  refine Game.value_le fun n => ?_
  induction n generalizing s with
  | zero => exact Chance.zero_le _
  | succ n later =>
    refine Game.within_succ_le fun ⟨⟨γ, σ⟩, π⟩ legal => ?_
    have answer : ∀ β ∈ P'.adps, β.rule.lhs = γ.rule.lhs →
        P'.game.worth X (P'.game.reach X) s ⟨⟨β, σ⟩, π⟩ ≤ P'.game.reach X s := fun β mem lhs =>
      have same : Use.redex ⟨β, σ⟩ = Use.redex ⟨γ, σ⟩ := congrArg (Term.subst σ) lhs
      Game.le_reach ⟨⟨mem, same ▸ replaced.normal _ legal.1.2⟩, same ▸ legal.2⟩
    obtain kept | rfl := replaced.others γ legal.1.1
    · exact Chance.le_trans (Game.worth_mono (G := P.game) earlier later) (answer γ kept rfl)
    by_cases fires : s.marks π
    · refine Chance.le_trans ?_ (answer _ replaced.added rfl)
      rw [Game.worth_of_scores (by exact fires), Game.worth_of_scores (by exact fires)]
      exact Chance.le_trans (harmless.mean_value_le old new legal) (Coin.mean_mono _ fun _ _ => earlier _)
    · refine Chance.le_trans ?_ (answer _ replaced.flat rfl)
      rw [Game.worth_of_quiet (by exact fires), Game.worth_of_quiet (by exact fires)]
      refine Coin.mean_mono _ fun j _ => ?_
      simpa only [Problem.game, State.after, Use.out, fires, false_and] using later (s.after ⟨⟨γ, σ⟩, π⟩ j)

end Splice
end Surely
