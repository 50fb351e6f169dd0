import Surely.Rules.Luck.Cut
import Surely.Rules.Luck.Ends
/-!
# Trials

Under innermost rewriting, a subterm stays in its place until it is normal. A *plan* is a list of positions, each with
an amount. An entry is a *trial* if luck ends its subterm in that many steps, and then it covers all annotations at and
below it. An entry also covers the annotation at its position if its amount is a budget for that.

A step inside a trial is watched: its lucky branch lowers the amount of the outermost trial. Any other step keeps the
total in each branch. So the total is a cost for `Tree.finite_of_luck`.
-/
namespace Surely.Trials
open Classical
variable {ρ : Run} {P : Problem} {L : Labelling ρ P} {h : Hist} {u : Use} {j : Nat} {x y : Pos}

/-! ## Annotations that can still take a step -/

/-- The subterm at `x` exists, and is no normal form. -/
def Active (ρ : Run) (P : Problem) (h : Hist) (x : Pos) : Prop := ∃ t, (ρ.term h).get? x = some t ∧ ¬ Normal P.rules t

theorem active_of_above (used : L.use h = some u) (above : x <+: ρ.pos h) : Active ρ P h x := by
  obtain ⟨p, split⟩ := above
  obtain ⟨t, subterm, redex⟩ := Option.bind_eq_some_iff.1 (Term.get?_append .. ▸ split ▸ (L.applies used).2.redex)
  exact ⟨t, subterm, fun normal => normal p u.rule (List.mem_map_of_mem (L.allows used).1) u.σ redex⟩

theorem Active.parent (active : Active ρ P (j :: h) y) (heir : y ∈ L.succ h j x) : Active ρ P h x := by
  obtain ⟨u, used, ⟨fires, -⟩ | ⟨-, above, -⟩ | ⟨-, move⟩⟩ := Labelling.mem_succ.1 heir
  · exact active_of_above used (fires ▸ List.prefix_rfl)
  · exact active_of_above used above
  · exact active.imp fun _ => And.imp_left (L.moves move ▸ ·)

/-- A lineage is active, as it will take another a-step. -/
theorem active_of_lineage {ω : Path} {x : Nat → Pos} {n₀ n : Nat}
    (trace : ∀ n, n₀ ≤ n → x (n + 1) ∈ L.succ (hist ω n) (ω n) (x n)) (often : Often fun n => x n = ρ.pos (hist ω n))
    (late : n₀ ≤ n) : Active ρ P (hist ω n) (x n) := by
  obtain ⟨m, later, fires⟩ := often n
  obtain ⟨u, used, -⟩ := Labelling.mem_succ.1 (trace m (by omega))
  have active := active_of_above (x := x m) used (fires ▸ List.prefix_rfl)
  clear fires used
  induction later with
  | refl => exact active
  | @step m later ih => exact ih (active.parent (trace m (Nat.le_trans late later)))

/-- An active annotation is not below an innermost step. So it takes the step, or stays where it is. -/
theorem Active.heir_cases (active : Active ρ P h x) (innermost : P.strategy = .innermost) (used : L.use h = some u)
    (heir : y ∈ L.succ h j x) : (x = ρ.pos h ∧ ∃ q, (j, q) ∈ u.marks ∧ x ++ q = y) ∨
      (y = x ∧ ¬ ρ.pos h <+: x ∧ (x <+: ρ.pos h → u.flag)) := by
  have notBelow (other : x ≠ ρ.pos h) : ¬ ρ.pos h <+: x := fun ⟨p, split⟩ => by
    obtain ⟨t, subterm, reducible⟩ := active
    have step := (L.applies used).2
    refine reducible ((Strategy.argsNormal_iff.1 step.normal innermost).get? (p := p) ?_ ?_)
    · exact fun same => other (by simp [← split, same])
    · rw [← Term.get?_below step.redex, split, subterm]
  obtain ⟨u', used', cases⟩ := Labelling.mem_succ.1 heir
  obtain rfl : u = u' := Option.some.inj (used.symm.trans used')
  obtain fires | ⟨other, -, flag, stays⟩ | ⟨notAbove, move⟩ := cases
  · exact .inl fires
  · exact .inr ⟨stays, notBelow other, fun _ => flag⟩
  · have parallel := notBelow fun same => notAbove (same ▸ List.prefix_rfl)
    exact .inr ⟨L.stays move parallel, parallel, (absurd · notAbove)⟩

/-! ## Plans -/

/-- A position with an amount. -/
abbrev Entry := Pos × Nat

/-- The total amount of a plan. -/
def amount (plan : List Entry) : Nat := (plan.map (·.2)).sum

/-- The entry covers an annotation at `y`: as a trial, or with a budget. -/
def Covers (ρ : Run) (P : Problem) (Pays : Nat → Term → Prop) (h : Hist) (e : Entry) (y : Pos) : Prop :=
  ∃ t, (ρ.term h).get? e.1 = some t ∧ (e.1 <+: y ∧ P.Ends e.2 t ∨ e.1 = y ∧ Pays e.2 t)

/-- The entry is a trial, and the step is inside it. -/
def Watches (ρ : Run) (P : Problem) (h : Hist) (e : Entry) : Prop :=
  e.1 <+: ρ.pos h ∧ ∃ t, (ρ.term h).get? e.1 = some t ∧ P.Ends e.2 t

/-- An entry at a step gives each new annotation a share. Any other entry stays. -/
def share (pos : Pos) (u : Use) (j : Nat) (e : Entry) : List Entry :=
  if e.1 = pos then (u.marksIn j).map fun q => (e.1 ++ q, e.2 / u.marks.length) else [e]

theorem amount_share (pos : Pos) (u : Use) (j : Nat) (plan : List Entry) :
    amount (plan.flatMap (share pos u j)) ≤ amount plan := by
  have one (e : Entry) : amount (share pos u j e) ≤ e.2 := by
    unfold share
    split
    · have few : (u.marksIn j).length ≤ u.marks.length := by simpa [Adp.marksIn] using List.length_filter_le ..
      simpa [amount, Function.comp_def, List.map_const'] using
        Nat.le_trans (Nat.mul_le_mul_right _ few) (Nat.mul_div_le e.2 _)
    · simp [amount]
  induction plan with
  | nil => exact Nat.le_refl _
  | cons e plan ih => simpa [amount] using Nat.add_le_add (one e) ih

variable {cut : Adp → Bool} {N : Nat} {Pays : Nat → Term → Prop} {e : Entry}

/-- If luck ends a redex in `N` steps, what covers it watches the step. -/
theorem Covers.watches (covers : Covers ρ P Pays h e (ρ.pos h)) (budget : P.Budget cut N Pays) (used : L.use h = some u)
    (ends : P.Ends N u.redex) : Watches ρ P h e := by
  obtain ⟨t, subterm, ⟨above, trial⟩ | ⟨same, pays⟩⟩ := covers
  · exact ⟨above, t, subterm, trial⟩
  · exact ⟨same ▸ List.prefix_rfl, _, same ▸ (L.applies used).2.redex, ends.mono (budget.least pays)⟩

/-- The shares of an entry that does not watch the step cover the heirs of what it covers. -/
theorem Covers.heir (covers : Covers ρ P Pays h e x) (budget : P.Budget cut N Pays)
    (innermost : P.strategy = .innermost) (used : L.use h = some u) (branch : j < u.rule.width)
    (calm : ¬ Watches ρ P h e) (uncut : x = ρ.pos h → ¬ cut u.toAdp) (heir : y ∈ L.succ h j x)
    (active : Active ρ P (j :: h) y) : ∃ e' ∈ share (ρ.pos h) u j e, Covers ρ P Pays (j :: h) e' y := by
  have step := (L.applies used).2
  have parallel {z : Pos} (notBelow : ¬ ρ.pos h <+: z) (notAbove : ¬ z <+: ρ.pos h) :
      (ρ.term (j :: h)).get? z = (ρ.term h).get? z := step.next j ▸ Term.get?_put_parallel _ _ notBelow notAbove
  obtain ⟨z, n⟩ := e
  obtain ⟨t, subterm, kind⟩ := covers
  obtain ⟨rfl, q, marked, rfl⟩ | ⟨rfl, notBelow, flag⟩ := (active.parent heir).heir_cases innermost used heir
  · obtain ⟨rfl, pays⟩ : z = ρ.pos h ∧ Pays n t := kind.resolve_left fun ⟨above, ends⟩ => calm ⟨above, t, subterm, ends⟩
    obtain rfl : u.redex = t := Option.some.inj (step.redex.symm.trans subterm)
    obtain ⟨child, found, -⟩ := active
    refine ⟨(ρ.pos h ++ q, n / u.marks.length), by simpa [share] using marked, child, found, .inr ⟨rfl, ?_⟩⟩
    exact budget.root pays (L.allows used) (uncut rfl) branch marked (L.child used j q ▸ found)
  have inside : z <+: y := kind.elim (·.1) fun same => same.1 ▸ List.prefix_rfl
  have outside : ¬ ρ.pos h <+: z := fun below => notBelow (below.trans inside)
  have other : z ≠ ρ.pos h := fun same => outside (same ▸ List.prefix_rfl)
  refine ⟨(z, n), by simp [share, other], ?_⟩
  by_cases above : z <+: ρ.pos h
  · obtain ⟨rfl, pays⟩ : z = y ∧ Pays n t := kind.resolve_left fun ⟨_, ends⟩ => calm ⟨above, t, subterm, ends⟩
    obtain ⟨s, p, below, old, redex, new⟩ := L.inner used other above
    obtain rfl : s = t := Option.some.inj (old.symm.trans subterm)
    exact ⟨_, new j, .inr ⟨rfl, budget.inner pays ⟨L.allows used, flag above, below, redex⟩ branch⟩⟩
  · exact ⟨t, (parallel outside above).trans subterm, kind⟩

/-- A trial has a lucky branch for the step that it watches. -/
theorem Watches.lucky (watches : Watches ρ P h e) (used : L.use h = some u) :
    ∃ j < u.rule.width, ∃ m < e.2, ∃ t, (ρ.term (j :: h)).get? e.1 = some t ∧ P.Ends m t := by
  obtain ⟨⟨p, split⟩, t, subterm, ends⟩ := watches
  have step := (L.applies used).2
  obtain ⟨j, branch, m, lt, rest⟩ :=
    Problem.ends_iff.1 ends u p (L.allows used) (Term.get?_below subterm p ▸ split ▸ step.redex)
  exact ⟨j, branch, m, lt, _, by rw [step.next, ← split, Term.get?_put_above, subterm]; rfl, rest⟩

/-! ## The cost of a node -/

/-- Some annotations from time `n₀` on, which meet the cut only where luck ends the redex in `N` steps. -/
structure Family (L : Labelling ρ P) (cut : Adp → Bool) (N n₀ : Nat) (live : Hist → Pos → Prop) : Prop where
  /-- Each is active. -/
  active : ∀ {h x}, live h x → Active ρ P h x
  /-- Each has a parent among them. -/
  parent : ∀ {h j y}, n₀ ≤ h.length → live (j :: h) y → ∃ x, live h x ∧ y ∈ L.succ h j x
  /-- Luck ends their redexes in the cut. -/
  ends : ∀ {h u}, live h (ρ.pos h) → L.use h = some u → cut u.toAdp → P.Ends N u.redex

/-- A plan of at most the amount `n` covers all live annotations. -/
def Planned (ρ : Run) (P : Problem) (Pays : Nat → Term → Prop) (n₀ : Nat) (live : Hist → Pos → Prop) (h : Hist)
    (n : Nat) : Prop :=
  n₀ ≤ h.length ∧ ∃ plan, amount plan ≤ n ∧ ∀ y, live h y → ∃ e ∈ plan, Covers ρ P Pays h e y

variable {n₀ n : Nat} {live : Hist → Pos → Prop} (family : Family L cut N n₀ live) (budget : P.Budget cut N Pays)
  (innermost : P.strategy = .innermost)
include family budget innermost

/-- A live annotation after a step is covered by a share, or is below an entry that watches the step. -/
private theorem Family.next {plan : List Entry} (late : n₀ ≤ h.length) (used : L.use h = some u)
    (branch : j < u.rule.width) (covered : ∀ y, live h y → ∃ e ∈ plan, Covers ρ P Pays h e y)
    (isLive : live (j :: h) y) : ∃ e ∈ plan, (Watches ρ P h e ∧ e.1 <+: y) ∨
      (¬ Watches ρ P h e ∧ ∃ e' ∈ share (ρ.pos h) u j e, Covers ρ P Pays (j :: h) e' y) := by
  obtain ⟨x, wasLive, heir⟩ := family.parent late isLive
  obtain ⟨e, mem, covers⟩ := covered x wasLive
  by_cases watches : Watches ρ P h e
  · obtain ⟨_, -, kind⟩ := covers
    have inside : e.1 <+: x := kind.elim (·.1) fun same => same.1 ▸ List.prefix_rfl
    refine ⟨e, mem, .inl ⟨watches, inside.trans ?_⟩⟩
    obtain ⟨-, q, -, child⟩ | ⟨stays, -⟩ := (family.active wasLive).heir_cases innermost used heir
    · exact ⟨q, child⟩
    · exact stays ▸ List.prefix_rfl
  · refine ⟨e, mem, .inr ⟨watches, covers.heir budget innermost used branch watches ?_ heir (family.active isLive)⟩⟩
    rintro rfl isCut
    exact watches (covers.watches budget used (family.ends wasLive used isCut))

/-- A step keeps the cost and is no live step in the cut, or has a lucky branch that lowers the cost. -/
private theorem Family.step (used : L.use h = some u) (planned : Planned ρ P Pays n₀ live h n) :
    (¬ (live h (ρ.pos h) ∧ cut u.toAdp) ∧ ∀ j < u.rule.width, Planned ρ P Pays n₀ live (j :: h) n) ∨
      ∃ j < u.rule.width, ∃ m < n, Planned ρ P Pays n₀ live (j :: h) m := by
  obtain ⟨late, plan, enough, covered⟩ := planned
  by_cases watched : ∃ depth, ∃ e ∈ plan, Watches ρ P h e ∧ e.1.length = depth
  case neg =>
    have calm (e : Entry) (mem : e ∈ plan) (watches : Watches ρ P h e) := watched ⟨_, e, mem, watches, rfl⟩
    refine .inl ⟨fun ⟨isLive, isCut⟩ => ?_, fun j branch => ?_⟩
    · obtain ⟨e, mem, covers⟩ := covered _ isLive
      exact calm e mem (covers.watches budget used (family.ends isLive used isCut))
    refine ⟨Nat.le_succ_of_le late, _, Nat.le_trans (amount_share (ρ.pos h) u j plan) enough, fun y isLive => ?_⟩
    obtain ⟨e, mem, ⟨watches, -⟩ | ⟨-, e', isShare, covers⟩⟩ :=
      family.next budget innermost late used branch covered isLive
    · exact absurd watches (calm e mem)
    · exact ⟨e', List.mem_flatMap.2 ⟨e, mem, isShare⟩, covers⟩
  obtain ⟨_, ⟨outer, listed, watching, rfl⟩, outermost⟩ := exists_least watched
  obtain ⟨j, branch, m, lt, t, subterm, ends⟩ := watching.lucky used
  obtain ⟨before, after, rfl⟩ := List.append_of_mem listed
  let next := (outer.1, m) :: (before ++ after).flatMap (share (ρ.pos h) u j)
  refine .inr ⟨j, branch, amount next, ?_, Nat.le_succ_of_le late, next, Nat.le_refl _, fun y isLive => ?_⟩
  · have shares := amount_share (ρ.pos h) u j (before ++ after)
    simp only [next, amount, List.map_append, List.map_cons, List.sum_append, List.sum_cons] at shares enough ⊢
    omega
  obtain ⟨e, mem, ⟨watches, inside⟩ | ⟨calm, e', isShare, covers⟩⟩ :=
    family.next budget innermost late used branch covered isLive
  · have nested := List.prefix_of_prefix_length_le watching.1 watches.1
      (Nat.not_lt.1 fun shorter => outermost _ shorter ⟨e, mem, watches, rfl⟩)
    exact ⟨_, .head _, t, subterm, .inl ⟨nested.trans inside, ends⟩⟩
  · have other : e ≠ outer := fun same => calm (same ▸ watching)
    exact ⟨e', .tail _ (List.mem_flatMap.2 ⟨e, by simpa [other] using mem, isShare⟩), covers⟩

/-- Almost surely, only finitely many live steps in the cut have a plan of a given amount. -/
theorem Family.finite (valid : ∀ r ∈ P.rules, r.Valid) (M : Nat) : ρ.tree.AE fun ω => ¬ Often fun n =>
    (live (hist ω n) (ρ.pos (hist ω n)) ∧ ∃ u, L.use (hist ω n) = some u ∧ cut u.toAdp) ∧
      Planned ρ P Pays n₀ live (hist ω n) M := by
  obtain ⟨p, pos, least⟩ := exists_least_prob valid
  refine Tree.finite_of_luck (strict := fun h => live h (ρ.pos h) ∧ ∃ u, L.use h = some u ∧ cut u.toAdp) pos
    (fun h n planned => ?_) M
  cases used : L.use h with
  | none =>
    refine .inl ⟨by simp, fun j _ => ⟨Nat.le_succ_of_le planned.1, [], Nat.zero_le _, fun y isLive => ?_⟩⟩
    obtain ⟨x, -, heir⟩ := family.parent planned.1 isLive
    simp [Labelling.succ, used] at heir
  | some u =>
    obtain ⟨own, step⟩ := L.applies used
    rw [step.width, step.prob]
    exact (family.step budget innermost used planned).imp (.imp_left (by simp)) fun ⟨j, branch, lucky⟩ =>
      ⟨j, branch, least _ (List.mem_map_of_mem own) j branch, lucky⟩

end Surely.Trials
