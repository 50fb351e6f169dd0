import Surely.Witnesses.Value
/-! Disproofs, for witnesses without counters. The proof is by induction on a horizon, with continuations for calls. -/
namespace Surely
open Term

variable (R : List Rule) (strategy : Strategy)

/-- Value iteration, as a relation: some scheduler stops within `n` steps with probability at most `b`. -/
def Stops : Nat → Term → Rat → Prop
  | 0, _, b => 0 ≤ b
  | n + 1, s, b => 1 ≤ b ∨ ∃ (m : Step) (bs : Nat → Rat),
    m.Legal R strategy s ∧ (∀ j < m.rule.width, Stops n (m.result s j) (bs j)) ∧ m.rule.exp bs ≤ b

def Context (C : Term → Term) : Prop := ∀ u p r σ, Step.Legal ⟨p, r, σ⟩ R strategy u →
  ∃ p', Step.Legal ⟨p', r, σ⟩ R strategy (C u) ∧ ∀ w, (C u).put p' w = C (u.put p w)

/-- Within the horizon `n`, the procedure for `u` returns with probability at most `q`, whatever follows it. -/
def Returns (n : Nat) (u : Term) (q : Rat) : Prop := ∀ C b, Context R strategy C → 0 ≤ b →
  (∀ k ≤ n, ∀ w, Stops R strategy k (C w) b) → Stops R strategy n (C u) (q * b)

variable {R strategy}

theorem Stops.mono {n s a b} (h : Stops R strategy n s a) (le : a ≤ b) : Stops R strategy n s b := by
  cases n with
  | zero => exact Rat.le_trans h le
  | succ n => exact h.imp (Rat.le_trans · le) fun ⟨m, bs, l, all, e⟩ => ⟨m, bs, l, all, Rat.le_trans e le⟩

theorem not_ast_of_stops (valid : ∀ r ∈ R, r.Valid) {s b} (stops : ∀ n, Stops R strategy n s b) (lt : b < 1) :
    ¬ AST R strategy := fun ast => by
  have shift : ∀ (S : Scheduler) j n h s, running R strategy S n (h ++ [j]) s = running R strategy (fun h => S (h ++ [j])) n h s :=
    fun S j n => by
      induction n with
      | zero => intros; rfl
      | succ n ih => intro h s; simp only [running, ← ih]; rfl
  have any : Scheduler := fun _ => ⟨[], ⟨s, []⟩, var⟩
  have exist : ∀ n s b, Stops R strategy n s b → ∃ S, 1 ≤ running R strategy S n [] s + b := fun n => by
    induction n with
    | zero => exact fun s b (h : 0 ≤ b) => ⟨any, by rw [running]; grind only⟩
    | succ n ih =>
      rintro s b (large | ⟨m, bs, legal, all, le⟩)
      · exact ⟨any, by have := (running_range (strategy := strategy) valid any (n + 1) [] s).1; grind only⟩
      obtain ⟨S, hS⟩ := Classical.axiomOfChoice (r := fun j S => j < m.rule.width → 1 ≤ running R strategy S n [] (m.result s j) + bs j)
        fun j => if lt : j < m.rule.width then (ih _ _ (all j lt)).imp fun _ h _ => h else ⟨any, (absurd · lt)⟩
      refine ⟨fun h => h.getLast?.elim m (S · h.dropLast), Rat.le_trans ?_ (Rat.add_le_add_left.2 le)⟩
      have := (valid _ legal.1).exp_const 1 ▸ (valid _ legal.1).exp_mono hS
      have shift := fun S j s => shift S j n [] s
      simp only [List.nil_append] at shift
      simpa [running, legal, shift, Rule.exp, Rat.mul_add, sum_add] using this
  obtain ⟨n, small⟩ := ast.uniform valid s (1 - b) (by grind only)
  obtain ⟨S, large⟩ := exist n s b (stops n)
  have := small S []
  grind only

theorem Context.inside {C t u p} (h : Context R strategy C) (hp : Term.get? t p = some u) :
    Context R strategy fun w => C (t.put p w) := fun a q r σ legal =>
  (h _ (p ++ q) r σ ⟨legal.1, (get?_put_below hp a q).trans legal.2.1, legal.2.2⟩).imp fun _ ⟨l, e⟩ =>
    ⟨l, fun w => by rw [e, put_put]⟩

/-- It is enough to know the continuation on normal forms. -/
theorem Context.evaluate (valid : ∀ r ∈ R, r.Valid) {C b n} (context : Context R strategy C) (nonneg : 0 ≤ b)
    (after : ∀ k ≤ n, ∀ w, Normal (strategy.normal R) w → Stops R strategy k (C w) b) : ∀ k ≤ n, ∀ u, Stops R strategy k (C u) b := by
  intro k
  induction k with
  | zero => exact fun _ _ => nonneg
  | succ k ih =>
    refine fun le u => Classical.byContradiction fun no => no (after _ le u fun p r mem σ redex => no ?_)
    cases strategy with
    | full => cases mem
    | innermost =>
      obtain ⟨m, legal⟩ := exists_innermost (R := R) (m := ⟨p, r, σ⟩) ⟨mem, redex, nofun⟩
      obtain ⟨p', legal, eq⟩ := context u _ _ _ legal
      refine .inr ⟨_, fun _ => b, legal, fun j _ => ?_, Std.le_of_eq ((valid _ legal.1).exp_const b)⟩
      simpa only [Step.result, Rule.result, eq] using ih (by omega) _

inductive Play where
  | stop
  | rewrite (pos : Pos) (rule : Nat) (next : Nat → Play)
  | call (pos : Pos) (pattern : Nat) (next : Play)
  | evaluate (pos : Pos) (next : Play)

structure Pattern where
  term : Term
  bound : Rat
  play : Play

/-- Unverified. -/
def matcher (l u : Term) (x : Nat) : Term := (u.get? (l.first x)).getD (var x)

/-- Unverified. -/
def fresh (t : Term) : Nat := (t.positions.filterMap fun p => (t.get? p).bind var?).foldl (fun a x => max a (x + 1)) 0

/-- No instance has a redex of `Q` at a symbol of `t`, the root aside if `args`. -/
def stuck (Q : List Rule) (args : Bool) (t : Term) : Bool :=
  t.all fun p a => args && p.isEmpty || a.root.isNone || Q.all (clash a ·.lhs)

theorem of_stuck {Q args t θ p} (h : stuck Q args t) (values : ∀ x, Normal Q (θ x)) (below : args → p ≠ []) :
    ∀ r ∈ Q, ∀ σ, (t.subst θ).get? p ≠ some (r.lhs.subst σ) := fun r mem σ redex => by
  obtain ⟨f, ts, hp, eq⟩ | ⟨q, w, x, -, -, hw⟩ := get?_subst_cases redex
  · have : ∀ r ∈ Q, clash (app f ts) r.lhs := by cases args <;> simpa [root, below] using of_all h hp
    exact Shape.no_clash (eq ▸ shape_subst _ _) (shape_subst _ σ) (this r mem)
  · exact values x w r mem σ hw

namespace Play
variable (R : List Rule) (Q : List Rule) (patterns : List Pattern)

def value : Play → Rat
  | stop => 1
  | rewrite _ i next => R[i]?.elim 0 fun r => r.exp fun j => (next j).value
  | call _ i next => patterns[i]?.elim 0 (·.bound) * next.value
  | evaluate _ next => next.value

/-- `guarded` says that calls are allowed. -/
def ok : Play → Term → (guarded : Bool) → Bool
  | stop, _, _ => true
  | rewrite p i next, t, _ => R[i]?.any fun r => (t.get? p).any fun u =>
    same (r.lhs.subst (matcher r.lhs u)) u && stuck Q true u &&
      (List.range r.width).all fun j => (next j).ok (r.result (matcher r.lhs u) t p j) true
  | call p i next, t, guarded => patterns[i]?.any fun P => (t.get? p).any fun u =>
    guarded && same (P.term.subst (matcher P.term u)) u &&
      (P.term.all fun _ a => a.var?.all fun x => stuck Q false (matcher P.term u x)) &&
      (t.occurrences (fresh t)).isEmpty && next.ok (t.put p (var (fresh t))) guarded
  | evaluate p next, t, guarded =>
    (t.get? p).isSome && (t.occurrences (fresh t)).isEmpty && next.ok (t.put p (var (fresh t))) guarded

variable {R patterns}

theorem value_nonneg (valid : ∀ r ∈ R, r.Valid) (bounds : ∀ P ∈ patterns, 0 ≤ P.bound) (play : Play) : 0 ≤ play.value R patterns := by
  induction play with
  | stop => rw [value]; decide
  | rewrite _ i _ ih =>
    rw [value]
    cases e : R[i]? with
    | none => exact Rat.le_refl
    | some r => have v := valid r (List.mem_of_getElem? e); exact v.exp_const 0 ▸ v.exp_mono fun j _ => ih j
  | call _ i _ ih =>
    refine Rat.mul_nonneg ?_ ih
    cases e : patterns[i]?; exact Rat.le_refl; exact bounds _ (List.mem_of_getElem? e)
  | evaluate _ _ ih => exact ih

open Classical in
theorem returns (valid : ∀ r ∈ R, r.Valid) (bounds : ∀ P ∈ patterns, 0 ≤ P.bound) (play : Play) :
    ∀ n t guarded θ, play.ok R (strategy.normal R) patterns t guarded → (∀ x, Normal (strategy.normal R) (θ x)) →
      (∀ k < n + guarded.toNat, ∀ P ∈ patterns, ∀ θ, (∀ x, Normal (strategy.normal R) (θ x)) →
        Returns R strategy k (P.term.subst θ) P.bound) →
      Returns R strategy n (t.subst θ) (play.value R patterns) := by
  have resume : ∀ {t u p θ C b n}, Term.get? t p = some u → (t.occurrences (fresh t)).isEmpty → Context R strategy C → 0 ≤ b →
      (∀ x, Normal (strategy.normal R) (θ x)) →
      (∀ k ≤ n, ∀ θ, (∀ x, Normal (strategy.normal R) (θ x)) → Stops R strategy k (C ((t.put p (var (fresh t))).subst θ)) b) →
      ∀ k ≤ n, ∀ w, Stops R strategy k (C ((t.subst θ).put p w)) b := fun {t u p θ C b n} hp new context nonneg values after =>
    (context.inside (get?_subst hp θ)).evaluate valid nonneg fun k le w normal => by
      have := after k le (update θ (fresh t) w) fun x => by unfold update; split; exact normal; exact values x
      rwa [put_subst hp, subst_absent (fun q h => by simpa [List.isEmpty_iff.1 new] using mem_occurrences.2 h), subst, update,
        if_pos rfl] at this
  induction play <;> intro n t guarded θ check values calls C b context nonneg after <;>
    simp only [ok, Option.any_eq_true, Bool.and_eq_true, List.all_eq_true, List.mem_range] at check
  case stop => simpa [value] using after n (Nat.le_refl _) _
  case rewrite p i next ih =>
    cases n with
    | zero => exact Rat.mul_nonneg (value_nonneg valid bounds _) nonneg
    | succ n =>
      obtain ⟨r, hr, u, hu, ⟨matched, normal⟩, more⟩ := check
      have redex : r.lhs.subst (fun x => (matcher r.lhs u x).subst θ) = u.subst θ := by rw [← subst_subst, eq_of_same matched]
      obtain ⟨p', legal, eq⟩ := context (t.subst θ) p r (fun x => (matcher r.lhs u x).subst θ) ⟨List.mem_of_getElem? hr,
        (get?_subst hu θ).trans (congrArg some redex.symm),
        Strategy.argsNormal_iff.1 (redex.symm ▸ fun q ne => of_stuck normal values fun _ => ne)⟩
      refine .inr ⟨_, fun j => (next j).value R patterns * b, legal, fun j lt => ?_, ?_⟩
      · have := ih j n _ true θ (more j lt) values (fun k lt => calls k (by simp at lt; omega)) C b context nonneg
          fun k _ => after k (by omega)
        rwa [Rule.result, put_subst hu, subst_subst, ← eq] at this
      · simp only [value, hr, Option.elim, Rule.exp, Rat.mul_comm _ b, ← sum_mul]
        exact sum_le_sum fun j _ => by grind only
  case call p i next ih =>
    obtain ⟨P, hP, u, hu, ⟨⟨⟨rfl, matched⟩, normal⟩, new⟩, more⟩ := check
    have rest := Rat.mul_nonneg (value_nonneg valid bounds next) nonneg
    let bind (x : Nat) := if Normal (strategy.normal R) ((matcher P.term u x).subst θ) then (matcher P.term u x).subst θ else θ x
    have eq : P.term.subst bind = u.subst θ := by
      conv => rhs; rw [← eq_of_same matched, subst_subst]
      exact subst_congr fun q x hq => if_pos fun _ => of_stuck (args := false) (of_all normal hq) values nofun
    have := calls n (by simp) P (List.mem_of_getElem? hP) bind (fun x => by simp only [bind]; split; assumption; exact values x)
      _ _ (context.inside (get?_subst hu θ)) rest <| resume hu new context rest values fun k le θ values =>
        ih k _ _ θ more values (fun i _ => calls i (by omega)) C b context nonneg fun i _ => after i (by omega)
    simpa only [eq, put_get? (get?_subst hu θ), value, hP, Option.elim, Rat.mul_assoc] using this
  case evaluate p next ih =>
    obtain ⟨⟨there, new⟩, more⟩ := check
    obtain ⟨u, hu⟩ := Option.isSome_iff_exists.1 there
    exact put_get? (get?_subst hu θ) ▸ resume hu new context (Rat.mul_nonneg (value_nonneg valid bounds next) nonneg) values
      (fun k le θ values => ih k _ _ θ more values (fun i _ => calls i (by omega)) C b context nonneg fun i _ => after i (by omega))
      n (Nat.le_refl _) _

end Play

structure Witness where
  patterns : List Pattern
  start : Term
  play : Play

def refutes (R : List Rule) (strategy : Strategy) (w : Witness) : Bool :=
  R.all Rule.valid && w.play.ok R (strategy.normal R) w.patterns w.start true && w.play.value R w.patterns < 1 &&
    w.patterns.all fun P => P.play.ok R (strategy.normal R) w.patterns P.term false && 0 ≤ P.bound && P.play.value R w.patterns ≤ P.bound

theorem refutes_sound {w : Witness} (h : refutes R strategy w) : ¬ AST R strategy := by
  simp only [refutes, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at h
  obtain ⟨⟨⟨valid, ok⟩, small⟩, all⟩ := h
  have valid := fun r mem => Rule.of_valid (valid r mem)
  have bounds := fun P mem => (all P mem).1.2
  have calls : ∀ n, ∀ P ∈ w.patterns, ∀ θ, (∀ x, Normal (strategy.normal R) (θ x)) → Returns R strategy n (P.term.subst θ) P.bound := by
    intro n
    induction n using Nat.strongRecOn with
    | _ n ih =>
      exact fun P mem θ values C b context nonneg after =>
        (P.play.returns valid bounds n _ false θ (all P mem).1.1 values ih C b context nonneg after).mono
          (Rat.mul_le_mul_of_nonneg_right (all P mem).2 nonneg)
  have values : ∀ x, Normal (strategy.normal R) (var x) := fun x p r mem σ h => by
    have symbol := (valid r (by cases strategy; cases mem; exact mem)).root
    cases p <;> simp [get?] at h
    exact symbol (root_subst symbol σ ▸ h ▸ rfl)
  refine not_ast_of_stops valid (fun n => w.play.returns valid bounds n _ true var ok values (fun k _ => calls k) id 1
    (fun _ p _ _ legal => ⟨p, legal, fun _ => rfl⟩) (by decide) fun k _ _ => ?_) (by rwa [Rat.mul_one])
  cases k
  · exact show (0 : Rat) ≤ 1 by decide
  · exact .inl Rat.le_refl

end Surely
