import Surely.Rules.System.SwitchToInnermost
/-! Facts about `running` itself: disproofs by an invariant, uniformity over schedulers, and bounds on the runtime. -/
namespace Surely
open Classical
variable {R : List Rule} {strategy : Strategy}

/-- `Inv s c` promises that `s` can run forever with probability at least `c`. If one step always keeps the promise,
it is true. -/
theorem not_ast_of_invariant (valid : ∀ r ∈ R, r.Valid) (Inv : Term → Rat → Prop)
    (keeps : ∀ s c, Inv s c → 0 < c → c ≤ 1 ∧ ∃ (m : Step) (cs : Nat → Rat),
      m.Legal R strategy s ∧ (∀ j < m.rule.width, Inv (m.result s j) (cs j)) ∧ c ≤ m.rule.exp cs)
    {s : Term} {c : Rat} (start : Inv s c) (pos : 0 < c) : ¬ AST R strategy := fun ast => by
  obtain ⟨pick, picks⟩ := axiomOfChoice (r := fun (a : Term × Rat) (b : Step × (Nat → Rat)) => Inv a.1 a.2 → 0 < a.2 →
      b.1.Legal R strategy a.1 ∧ (∀ j < b.1.rule.width, Inv (b.1.result a.1 j) (b.2 j)) ∧ a.2 ≤ b.1.rule.exp b.2) fun a =>
    if h : Inv a.1 a.2 ∧ 0 < a.2 then let ⟨_, m, cs, ok⟩ := keeps _ _ h.1 h.2; ⟨(m, cs), fun _ _ => ok⟩
    else ⟨(⟨[], ⟨s, []⟩, .var⟩, fun _ => 0), fun i p => absurd ⟨i, p⟩ h⟩
  obtain ⟨state, first, next⟩ : ∃ state : Hist → Term × Rat, state [] = (s, c) ∧
      ∀ j h, state (j :: h) = ((pick (state h)).1.result (state h).1 j, (pick (state h)).2 j) :=
    ⟨fun h => h.rec (s, c) fun j _ a => ((pick a).1.result a.1 j, (pick a).2 j), rfl, fun _ _ => rfl⟩
  have le : ∀ n h, Inv (state h).1 (state h).2 → (state h).2 ≤ running R strategy (fun h => (pick (state h)).1) n h (state h).1 := by
    intro n
    induction n <;> intro h inv <;>
      refine if pos : 0 < (state h).2 then ?_ else Rat.le_trans (Rat.not_lt.1 pos) (running_range valid ..).1
    · exact (keeps _ _ inv pos).1
    · next n ih =>
      obtain ⟨legal, invs, le⟩ := picks _ inv pos
      simp only [running, if_pos legal]
      exact Rat.le_trans le ((valid _ legal.1).exp_mono fun j lt => by simpa only [next] using ih (j :: h) (next j h ▸ invs j lt))
  obtain ⟨n, small⟩ := ast s (fun h => (pick (state h)).1) c pos
  exact Rat.not_le.2 small (by simpa only [first] using le n [] (first ▸ start))

theorem running_antitone (valid : ∀ r ∈ R, r.Valid) (S : Scheduler) {n m : Nat} (le : n ≤ m) (h : Hist) (s : Term) :
    running R strategy S m h s ≤ running R strategy S n h s := by
  induction n generalizing m h s with
  | zero => exact (running_range valid ..).2
  | succ n ih =>
    match m with
    | m + 1 =>
      simp only [running]; split
      · next legal => exact (valid _ legal.1).exp_mono fun _ _ => ih (by omega) _ _
      · decide

/-- A term has finitely many steps, so one `n` serves all schedulers: `AST` says that value iteration tends to 0. -/
theorem AST.uniform (valid : ∀ r ∈ R, r.Valid) (ast : AST R strategy) (s : Term) (ε : Rat) (pos : 0 < ε) :
    ∃ n, ∀ S h, running R strategy S n h s < ε := by
  obtain ⟨Small, small⟩ : ∃ Small : Term → Rat → Prop, ∀ s c, Small s c ↔ ∃ n, ∀ S h, running R strategy S n h s < c :=
    ⟨_, fun _ _ => .rfl⟩
  refine (small s ε).1 (byContradiction fun no => not_ast_of_invariant valid (fun s c => ∃ d, c < d ∧ ¬ Small s d)
    (fun s c ⟨d, lt, large⟩ pos => ?_) (s := s) (c := ε / 2) ⟨ε, by grind, no⟩ (by grind) ast)
  have large : ∀ n, ∃ S h, d ≤ running R strategy S n h s := by simpa [small, Rat.not_lt] using large
  refine ⟨let ⟨_, _, le⟩ := large 0; Rat.le_trans (Rat.le_of_lt lt) le, ?_⟩
  obtain ⟨⟨p, r⟩, -, often⟩ := Often.exists_mem (l := s.positions.flatMap fun p => R.map (p, ·))
    (P := fun a n => ∃ (S : Scheduler) (h : Hist) (σ : Nat → Term), Step.Legal ⟨a.1, a.2, σ⟩ R strategy s ∧
      d ≤ a.2.exp fun j => running R strategy S n (j :: h) (a.2.result σ s a.1 j)) fun n => by
    obtain ⟨S, h, le⟩ := large (n + 1)
    simp only [running] at le; split at le
    · next legal =>
      exact ⟨n, Nat.le_refl _, ((S h).pos, (S h).rule), by simp [legal.1, Term.mem_positions legal.2.1], S, h, _, legal, le⟩
    · exact absurd (Std.lt_trans pos lt) (Rat.not_lt.2 le)
  obtain ⟨-, -, -, -, σ, legal, -⟩ := often 0
  obtain ⟨η, gap, hη⟩ : ∃ η : Rat, d = c + 2 * η ∧ 0 < η := ⟨(d - c) / 2, by clear often large small; grind⟩
  have grid : ∀ t, ∃ b, ¬ Small t (b + η) ∧ Small t (b + 2 * η) := fun t => by
    obtain ⟨K, big⟩ := exists_nat_ge (η⁻¹ * 2)
    have big := Rat.mul_le_mul_of_nonneg_left big (Rat.le_of_lt hη)
    rw [← Rat.mul_assoc, Rat.mul_inv_cancel η (Rat.ne_of_gt hη), Rat.one_mul] at big
    obtain ⟨k, holds, least⟩ := exists_least (P := fun k : Nat => Small t (η * k))
      ⟨K, (small ..).2 ⟨0, fun _ _ => Std.lt_of_lt_of_le (show (1 : Rat) < 2 by decide) big⟩⟩
    cases k with
    | zero =>
      obtain ⟨n, all⟩ := (small ..).1 holds
      exact absurd (by simpa using all (fun _ => ⟨p, r, σ⟩) []) (Rat.not_lt.2 (running_range valid ..).1)
    | succ k =>
      refine ⟨η * k - η, by simpa only [Rat.sub_add_cancel] using least k (by omega), ?_⟩
      rwa [show η * k - η + 2 * η = η * (k + 1 : Nat) by rw [Rat.natCast_add]; grind only]
  obtain ⟨b, hb⟩ := axiomOfChoice fun j => grid (r.result σ s p j)
  refine ⟨⟨p, r, σ⟩, b, legal, fun j _ => ⟨_, by grind only, (hb j).1⟩, ?_⟩
  obtain ⟨N, late⟩ := Eventually.forall_lt (k := r.width)
    (P := fun j n => ∀ S h, running R strategy S n h (r.result σ s p j) ≤ b j + 2 * η) fun j _ =>
      ((small ..).1 (hb j).2).imp fun _ all _ le S h => Rat.le_trans (running_antitone valid S le ..) (Rat.le_of_lt (all S h))
  obtain ⟨n, le, S, h, τ, legal', large⟩ := often N
  have v : r.Valid := valid _ legal.1
  have := Rat.le_trans large <| v.exp_mono (g := fun j => b j + 2 * η) fun j lt => by
    have same : (r.rhs j).subst τ = (r.rhs j).subst σ := v.subst_eq (Option.some.inj (legal'.2.1.symm.trans legal.2.1)) lt
    simpa only [Rule.result, same] using late n le j lt S (j :: h)
  rw [show r.exp (fun j => b j + 2 * η) = r.exp b + r.exp fun _ => 2 * η by simp only [Rule.exp, Rat.mul_add, sum_add],
    v.exp_const, gap] at this
  exact Rat.add_le_add_right.1 this

end Surely
