import Surely.Probability.Luck
import Surely.Rules.Luck.Single
/-!
# Terms that luck ends

`P.Ends n t` is a game: the scheduler picks each step in `t`, luck picks its branch, and the term is normal after at
most `n` steps. With one annotation at a time, the risk that luck fails is a `Problem.Ranking`.
-/
namespace Surely.Problem

/-- With lucky branches, at most `n` steps can be taken in `t`. Flags and annotations play no part. -/
def Ends (P : Problem) (n : Nat) (t : Term) : Prop :=
  ∀ u p, P.Allows u → t.get? p = some u.redex → ∃ j < u.rule.width, ∃ m, ∃ _ : m < n, P.Ends m (t.put p (u.out j))
termination_by n

variable {P : Problem} {n : Nat} {t : Term}

theorem ends_iff : P.Ends n t ↔
    ∀ u p, P.Allows u → t.get? p = some u.redex → ∃ j < u.rule.width, ∃ m < n, P.Ends m (t.put p (u.out j)) := by
  rw [Ends]
  simp only [exists_prop]

theorem Ends.mono {k : Nat} (ends : P.Ends n t) (le : n ≤ k) : P.Ends k t := ends_iff.2 fun u p allows redex =>
  let ⟨j, branch, m, lt, rest⟩ := ends_iff.1 ends u p allows redex
  ⟨j, branch, m, Nat.lt_of_lt_of_le lt le, rest⟩

/-- A step in a subterm is one in the term. -/
theorem Ends.get? {s : Term} {q : Pos} (ends : P.Ends n t) (subterm : t.get? q = some s) : P.Ends n s := by
  induction n using Nat.strongRecOn generalizing t s with
  | _ n ih =>
    refine ends_iff.2 fun u p allows redex => ?_
    obtain ⟨j, branch, m, lt, rest⟩ := ends_iff.1 ends u (q ++ p) allows (Term.get?_below subterm p ▸ redex)
    exact ⟨j, branch, m, lt, ih m lt rest (by rw [Term.get?_put_above, subterm]; rfl)⟩

/-- With one annotation at a time, the ADPs whose redexes luck ends in `N` steps may lose their annotations. -/
theorem holds_of_single {cut : Adp → Bool} {N : Nat} (valid : ∀ r ∈ P.rules, r.Valid)
    (single : ∀ α ∈ P.adps, α.isSingle) (ends : ∀ u, P.Allows u → cut u.toAdp → P.Ends N u.redex)
    (rest : (P.flatten cut).goal.Holds) : P.Holds := by
  obtain ⟨least, pos, likely⟩ := exists_least_prob valid
  obtain ⟨q, f, half, odds⟩ := Odds.exists_below (fun t n => P.Ends n t) pos
  have validRule : ∀ {u}, P.Allows u → u.rule.Valid := fun allows => valid _ (List.mem_map_of_mem allows.1)
  have step {u t p} (allows : P.Allows u) (redex : Term.get? t p = some u.redex) :
      u.rule.exp (fun j => 1 - f (t.put p (u.out j))) + f t ≤ 1 - f t := by
    have valid := validRule allows
    obtain zero | ⟨n, cost, power⟩ := odds.attained t
    · have := valid.exp_const 1 ▸ valid.exp_mono fun j _ => odds.risk_le_one (t.put p (u.out j))
      grind only
    · obtain ⟨j, branch, m, lt, lucky⟩ := ends_iff.1 cost u p allows redex
      rw [power]
      exact odds.flip (next := fun j => t.put p (u.out j)) (fun j lt => Rat.le_of_lt (valid.pos j lt))
        (valid.sum_eq ▸ Rat.le_refl) branch (Rat.le_trans half (likely _ (List.mem_map_of_mem allows.1) j branch))
        lt lucky
  have outer {u} (allows : P.Allows u) : u.rule.exp (u.sharpSum (1 - f ·)) + f u.redex ≤ 1 - f u.redex := by
    refine Rat.le_trans (Rat.add_le_add_right.2 ((validRule allows).exp_mono fun j branch => ?_))
      (step allows (Term.get?_nil _))
    rw [Term.put_nil]
    exact Use.sharpSum_le (single _ allows.1) branch (odds.risk_nonneg _) fun _ _ _ found =>
      odds.risk_le fun _ cost => cost.get? found
  have weaken {a b : Rat} {t : Term} (le : a + f t ≤ b) : a ≤ b := by
    have := odds.nonneg t
    grind only
  refine Ranking.holds (v := (1 - f ·)) (good := fun _ => True) (δ := q ^ N) ?_ valid rest
  exact {
    pos := Rat.pow_pos odds.pos, nonneg := odds.risk_nonneg, created := by simp, kept := by simp
    root := fun u allows _ => weaken (outer allows)
    inner := fun u t p inner _ => weaken (step inner.allows inner.redex)
    falls := fun u allows _ isCut =>
      .inl (Rat.le_trans (Rat.add_le_add_left.2 (odds.le (ends u allows isCut))) (outer allows)) }

end Surely.Problem
