import Surely.Goals.System
import Surely.Terms.Shape
/-! For linear systems without overlaps, innermost AST implies AST. -/
namespace Surely
open Term

/-- The redex determines the results. -/
theorem Rule.Valid.subst_eq {r : Rule} (valid : r.Valid) {σ τ : Nat → Term} (eq : r.lhs.subst σ = r.lhs.subst τ) {j : Nat}
    (lt : j < r.width) : (r.rhs j).subst σ = (r.rhs j).subst τ := subst_congr fun q x hq => by
  obtain ⟨p, hp⟩ := valid.vars j lt q x hq
  simpa [subst] using (get?_subst hp σ).symm.trans ((congrArg (·.get? p) eq).trans (get?_subst hp τ))

def orthogonal (R : List Rule) : Bool :=
  R.Pairwise (fun r r' => clash r.lhs r'.lhs) && R.all fun r =>
    r.lhs.linear && (List.range r.width).all (fun j => (r.rhs j).linear) &&
      r.lhs.all fun p u => p.isEmpty || u.root.isNone || R.all (clash u ·.lhs)

variable {R : List Rule}

abbrev Step.result (m : Step) (s : Term) (j : Nat) : Term := m.rule.result m.σ s m.pos j

/-- Any step `m` and an innermost step `m'` are the same, or commute. The former may erase the latter. -/
private theorem commute (valid : ∀ r ∈ R, r.Valid) (check : orthogonal R) {s : Term} {m m' : Step}
    (legal : m.Legal R .full s) (legal' : m'.Legal R .innermost s) :
    (m.rule = m'.rule ∧ ∀ j < m.rule.width, m.result s j = m'.result s j) ∨
    ∃ τ : Nat → Nat → Term, (∀ k, Step.Legal ⟨m.pos, m.rule, τ k⟩ R .full (m'.result s k)) ∧ ∀ j < m.rule.width,
      (∀ k, m.rule.result (τ k) (m'.result s k) m.pos j = m.result s j) ∨
      ∃ p, Step.Legal ⟨p, m'.rule, m'.σ⟩ R .innermost (m.result s j) ∧
        ∀ k, m.rule.result (τ k) (m'.result s k) m.pos j = m'.rule.result m'.σ (m.result s j) p k := by
  obtain ⟨π, r, σ⟩ := m
  obtain ⟨π', r', σ'⟩ := m'
  obtain ⟨mem, redex, -⟩ := legal
  obtain ⟨mem', redex', normal⟩ := legal'
  simp only [orthogonal, Bool.and_eq_true, decide_eq_true_eq, List.all_eq_true, List.mem_range] at check
  obtain ⟨⟨left, right⟩, inner⟩ := check.2 r mem
  simp only [Step.result, Rule.result] at *
  by_cases below : π <+: π'
  case neg =>
    have above : ¬ π' <+: π := fun ⟨w, e⟩ =>
      normal trivial w (fun nil => below (by simp [← e, nil])) r mem σ (get?_below redex' w ▸ e ▸ redex)
    exact .inr ⟨fun _ => σ, fun k => ⟨mem, (get?_put_parallel _ _ above below).trans redex, nofun⟩, fun j _ =>
      .inr ⟨π', ⟨mem', (get?_put_parallel _ _ below above).trans redex', fun _ => normal trivial⟩, fun k => put_comm _ _ _ above below⟩⟩
  obtain ⟨d, rfl⟩ := below
  rw [get?_below redex] at redex'
  obtain ⟨f, ts, hd, eq⟩ | ⟨q, w, x, rfl, hq, hw⟩ := get?_subst_cases redex'
  · have meet : Shape (app f ts) (r'.lhs.subst σ') := eq ▸ shape_subst _ _
    obtain rfl : d = [] := Classical.byContradiction fun ne => meet.no_clash (shape_subst _ _) <|
      (show ∀ r ∈ R, clash (app f ts) r.lhs by simpa [ne, root] using of_all inner hd) r' mem'
    rw [← show r.lhs = app f ts by simpa using hd] at meet eq
    obtain rfl : r = r' := by
      have := List.Pairwise.forall_of_forall_of_flip (l := R) (R := fun a b => a = b ∨ clash a.lhs b.lhs ∨ clash b.lhs a.lhs)
        (fun _ _ => .inl rfl) (check.1.imp fun h => .inr (.inl h)) (check.1.imp fun h => .inr (.inr h)) mem mem'
      simpa [meet.no_clash (shape_subst _ _), (shape_subst _ _).no_clash meet] using this
    exact .inl ⟨rfl, fun j lt => by rw [List.append_nil, (valid r mem).subst_eq eq lt]⟩
  · have moved : ∀ {t : Term} {q}, t.linear → t.get? q = some (var x) → ∀ u,
        (t.subst σ).put (q ++ w) u = t.subst (update σ x ((σ x).put w u)) := fun linear hq u => by
      rw [subst_update hq (of_linear linear hq), put_below (get?_subst hq σ), subst]
    have twice : ∀ a b, (s.put π a).put π b = s.put π b := fun a b => by simpa using put_put s a b π []
    simp only [put_below redex, moved left hq, twice]
    refine .inr ⟨fun k => update σ x ((σ x).put w ((r'.rhs k).subst σ')),
      fun k => ⟨mem, by simpa using get?_put_below redex _ [], nofun⟩, fun j lt => ?_⟩
    by_cases kept : ∃ q', (r.rhs j).get? q' = some (var x)
    · obtain ⟨q', hq'⟩ := kept
      refine .inr ⟨π ++ (q' ++ w), ⟨mem', ?_, fun _ => normal trivial⟩, fun k => by rw [put_put, moved (right j lt) hq']⟩
      simpa only [get?_put_below redex, get?_below (get?_subst hq' σ), subst] using hw
    · exact .inl fun k => by rw [subst_absent (not_exists.1 kept)]

theorem exists_innermost {s : Term} {m : Step} (legal : m.Legal R .full s) : ∃ m : Step, m.Legal R .innermost s := by
  induction size : sizeOf (m.rule.lhs.subst m.σ) using Nat.strongRecOn generalizing m with
  | _ n ih =>
    refine Classical.byContradiction fun no => no ⟨m, legal.1, legal.2.1, fun _ p ne r mem σ h => no ?_⟩
    have := sizeOf_get? h
    have := List.length_pos_iff.2 ne
    have inner : Step.Legal ⟨m.pos ++ p, r, σ⟩ R .full s := ⟨mem, (get?_below legal.2.1 p).trans h, nofun⟩
    exact ih (sizeOf (r.lhs.subst σ)) (by omega) inner rfl

private theorem exp_comm (r r' : Rule) (F : Nat → Nat → Rat) :
    r.exp (fun j => r'.exp (F j)) = r'.exp fun k => r.exp (F · k) := by
  unfold Rule.exp
  induction r.width with
  | zero => simp [sum]
  | succ n ih =>
    simp only [sum, ih, Rat.mul_add, sum_add]
    rw [← sum_mul]; exact congrArg _ (sum_congr fun _ _ => by grind only)

open Classical in
theorem switch_to_innermost (valid : ∀ r ∈ R, r.Valid) (check : orthogonal R) (ast : AST R .innermost) : AST R .full := by
  obtain ⟨pick, picks⟩ := axiomOfChoice (r := fun (s : Term) (m : Step) => ∀ m' : Step, m'.Legal R .full s → m.Legal R .innermost s) fun s =>
    if h : ∃ m : Step, m.Legal R .full s then (exists_innermost h.choose_spec).imp fun _ l _ _ => l
    else ⟨⟨[], ⟨s, []⟩, var⟩, fun m l => absurd ⟨m, l⟩ h⟩
  obtain ⟨val, zero, succ⟩ : ∃ val : Nat → Term → Rat, (∀ s, val 0 s = 1) ∧ ∀ n s, val (n + 1) s =
      if (pick s).Legal R .innermost s then (pick s).rule.exp fun j => val n ((pick s).result s j) else 0 :=
    ⟨fun n => n.rec (fun _ => 1) fun _ v s =>
      if (pick s).Legal R .innermost s then (pick s).rule.exp fun j => v ((pick s).result s j) else 0, fun _ => rfl, fun _ _ => rfl⟩
  have full : ∀ {m : Step} {s}, m.Legal R .innermost s → m.Legal R .full s := fun l => ⟨l.1, l.2.1, nofun⟩
  have nonneg : ∀ n s, 0 ≤ val n s := fun n => by
    induction n with
    | zero => intro s; rw [zero]; decide
    | succ n ih =>
      intro s; rw [succ]; split
      · next l => exact (valid _ l.1).exp_const 0 ▸ (valid _ l.1).exp_mono fun _ _ => ih _
      · decide
  have falls : ∀ n s, val (n + 1) s ≤ val n s := fun n => by
    induction n with
    | zero =>
      intro s; simp only [succ, zero]; split
      · next l => rw [(valid _ l.1).exp_const]; decide
      · decide
    | succ n ih =>
      intro s; rw [succ, succ n s]; split
      · next l => exact (valid _ l.1).exp_mono fun _ _ => ih _
      · decide
  have best : ∀ n s (m m' : Step), m.Legal R .full s → m'.Legal R .innermost s →
      m.rule.exp (fun j => val n (m.result s j)) ≤ m'.rule.exp fun k => val n (m'.result s k) := fun n => by
    induction n with
    | zero => intro s m m' l l'; simp [zero, (valid _ l.1).exp_const, (valid _ l'.1).exp_const]
    | succ n ih =>
      intro s m m' l l'
      obtain ⟨rule, same⟩ | ⟨τ, after, before⟩ := commute valid check l l'
      · exact rule ▸ (valid _ l.1).exp_mono fun j lt => same j lt ▸ Rat.le_refl
      refine Rat.le_trans ((valid _ l.1).exp_mono
        (g := fun j => m'.rule.exp fun k => val n (m.rule.result (τ k) (m'.result s k) m.pos j)) fun j lt => ?_) ?_
      · obtain erased | ⟨p, legal, eq⟩ := before j lt
        · simpa only [erased, (valid _ l'.1).exp_const] using falls n _
        · simp only [eq, succ, if_pos (picks _ _ (full legal))]
          have := ih _ _ _ (full (picks _ _ (full legal))) legal
          exact this
      · rw [exp_comm]
        refine (valid _ l'.1).exp_mono fun k _ => ?_
        rw [succ, if_pos (picks _ _ (after k))]
        exact ih _ _ _ (after k) (picks _ _ (after k))
  intro s S ε hε
  obtain ⟨term, rfl, next⟩ : ∃ term : Hist → Term, term [] = s ∧ ∀ j h, term (j :: h) = (pick (term h)).result (term h) j :=
    ⟨fun h => h.rec s fun j _ t => (pick t).result t j, rfl, fun _ _ => rfl⟩
  have same : ∀ n h, running R .innermost (fun h => pick (term h)) n h (term h) = val n (term h) := fun n => by
    induction n with
    | zero => simp [running, zero]
    | succ n ih => intro h; simp only [succ, ← next, ← ih]; simp only [running, next, Rule.exp]
  have le : ∀ n h s, running R .full S n h s ≤ val n s := fun n => by
    induction n with
    | zero => simp [running, zero]
    | succ n ih =>
      intro h s; simp only [running]; split
      · next l =>
        rw [succ, if_pos (picks _ _ l)]
        exact Rat.le_trans ((valid _ l.1).exp_mono fun _ _ => ih _ _) (best n s _ _ l (picks _ _ l))
      · exact nonneg _ _
  obtain ⟨n, small⟩ := ast (term []) (fun h => pick (term h)) ε hε
  exact ⟨n, Std.lt_of_le_of_lt (le n _ _) (same n [] ▸ small)⟩

end Surely
