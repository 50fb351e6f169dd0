import Surely.Goals.System
/-!
# Two random walks

The specification gives the textbook answers for the walk `walk(s(x)) → {p : walk(s(s(x))), 1 - p : walk(x)}`.
The fair walk is AST, though it has an infinite run. The walk that goes up with probability 2/3 is not AST.
None of these proofs uses the checker.
-/
namespace Surely.Walks

/-- The term `s(t)`. -/
def succ (t : Term) : Term := .app "s" [t]

/-- The term `walk(t)`. -/
def walk (t : Term) : Term := .app "walk" [t]

/-- The walk that goes up with the probability `up`, and otherwise down. -/
def rule (up : Rat) : Rule where
  lhs := walk (succ (.var 0))
  branches := [(up, walk (succ (succ (.var 0)))), (1 - up, walk (.var 0))]

/-- The fair walk. -/
def fair : List Rule := [rule (1 / 2)]

/-- The walk that drifts upwards. -/
def drifting : List Rule := [rule (2 / 3)]

private theorem rule_valid {up : Rat} (positive : 0 < up) (below : up < 1) : ∀ r ∈ [rule up], r.Valid := by
  refine List.forall_mem_singleton.2 ⟨fun j branch => ?_, ?_, nofun, fun j branch q x found => ⟨[0, 0], ?_⟩⟩
  · obtain rfl | rfl : j = 0 ∨ j = 1 := by have : j < 2 := branch; omega
    · exact positive
    · show 0 < 1 - up
      grind
  · show 0 + up + (1 - up) = 1
    grind
  · have unary {f : String} {t : Term} (only : ∀ q, t.get? q = some (.var x) → x = 0) :
        ∀ q, (Term.app f [t]).get? q = some (.var x) → x = 0
      | [] | (_ + 1) :: _ => by simp [Term.get?]
      | 0 :: q => only q
    have leaf : ∀ q, (Term.var 0).get? q = some (.var x) → x = 0 := fun q => by
      cases q <;> simp +contextual [Term.get?, eq_comm]
    obtain rfl : x = 0 := by
      obtain rfl | rfl : j = 0 ∨ j = 1 := by have : j < 2 := branch; omega
      · exact unary (unary (unary leaf)) q found
      · exact unary leaf q found
    rfl

/-! ## The fair walk is AST -/

private theorem sizeOf_modify {ts : List Term} {i : Nat} {t : Term} (found : ts[i]? = some t) (f : Term → Term) :
    sizeOf (ts.modify i f) + sizeOf t = sizeOf ts + sizeOf (f t) := by
  induction ts generalizing i with
  | nil => simp at found
  | cons first rest ih =>
    cases i with
    | zero =>
      obtain rfl : first = t := by simpa using found
      simp only [List.modify_zero_cons, List.cons.sizeOf_spec]
      omega
    | succ i =>
      have := ih (i := i) (by simpa using found)
      simp only [List.modify_succ_cons, List.cons.sizeOf_spec]
      omega

private theorem sizeOf_put {s old : Term} {p : Pos} (found : s.get? p = some old) (new : Term) :
    sizeOf (s.put p new) + sizeOf old = sizeOf s + sizeOf new := by
  induction p generalizing s with
  | nil =>
    obtain rfl : s = old := by simpa [Term.get?] using found
    simp only [Term.put]
    omega
  | cons i p ih =>
    cases s with
    | var x => simp [Term.get?] at found
    | app f ts =>
      obtain ⟨t, argument, below⟩ := Option.bind_eq_some_iff.1 found
      have outer := sizeOf_modify argument (·.put p new)
      have inner := ih below
      simp only [Term.put, Term.app.sizeOf_spec]
      omega

/-- One branch adds as much to the size of a term as the other takes away. -/
private theorem sizes {up : Rat} {σ : Nat → Term} {s : Term} {p : Pos}
    (redex : s.get? p = some ((rule up).lhs.subst σ)) :
    sizeOf ((rule up).result σ s p 0) + sizeOf ((rule up).result σ s p 1) = 2 * sizeOf s ∧
      sizeOf ((rule up).result σ s p 1) + 1 ≤ sizeOf s := by
  have goingUp := sizeOf_put redex (((rule up).rhs 0).subst σ)
  have goingDown := sizeOf_put redex (((rule up).rhs 1).subst σ)
  simp only [Rule.result]
  simp only [rule, Rule.rhs, walk, succ, Term.subst, List.getD_cons_zero, List.getD_cons_succ, List.map,
    Term.app.sizeOf_spec, List.cons.sizeOf_spec] at goingUp goingDown ⊢
  omega

/-- **The fair walk is AST**, under both strategies and from every term. The size of the term is a martingale. -/
theorem fair_ast (strategy : Strategy) (s : Term) : ASTFrom fair strategy s := by
  have valid : ∀ r ∈ fair, r.Valid := rule_valid (by grind) (by grind)
  refine Holds.ast valid ?_ s
  refine Holds.rule_removal (R' := []) (fun t => (sizeOf t : Nat)) valid (List.nil_subset _)
    (fun _ => Rat.natCast_nonneg) (fun r mem σ s p redex => ?_) (fun r mem _ σ s p redex => ?_) holds_nil
  all_goals obtain rfl := List.mem_singleton.1 mem
  · have balanced := congrArg (Nat.cast (R := Rat)) (sizes redex).1
    simp only [Rat.natCast_add, Rat.natCast_mul] at balanced
    show 0 + 1 / 2 * ((sizeOf _ : Nat) : Rat) + (1 - 1 / 2) * ((sizeOf _ : Nat) : Rat) ≤ _
    grind
  · exact ⟨1, by decide, by simpa using Rat.natCast_le_natCast.2 (sizes redex).2⟩

/-! ## Runs from a number -/

/-- The number `n` in unary. -/
def numeral : Nat → Term
  | 0 => .app "0" []
  | n + 1 => succ (numeral n)

/-- The step of the walk at `walk(n + 1)`. -/
def stepAbove (up : Rat) (n : Nat) : Step := ⟨[], rule up, fun _ => numeral n⟩

private theorem numeral_has_no_walk {n : Nat} {p : Pos} {t : Term} : (numeral n).get? p ≠ some (walk t) := by
  induction n generalizing p with
  | zero => cases p <;> simp [numeral, walk, Term.get?]
  | succ n ih =>
    match p with
    | [] => simp [numeral, succ, walk, Term.get?]
    | 0 :: p => simpa [numeral, succ, Term.get?] using ih
    | (_ + 1) :: _ => simp [numeral, succ, Term.get?]

private theorem stepAbove_legal (up : Rat) (strategy : Strategy) (n : Nat) :
    (stepAbove up n).Legal [rule up] strategy (walk (numeral (n + 1))) := by
  have redex : (rule up).lhs.subst (fun _ => numeral n) = walk (numeral (n + 1)) := by
    simp [rule, walk, succ, numeral, Term.subst]
  refine ⟨.head _, congrArg some redex.symm, fun _ p below r mem σ => ?_⟩
  obtain rfl := List.mem_singleton.1 mem
  have inner : (rule up).lhs.subst σ = walk (succ (σ 0)) := by simp [rule, walk, succ, Term.subst]
  simp only [stepAbove, redex, inner]
  match p with
  | [] => contradiction
  | 0 :: p => simpa [walk, Term.get?] using numeral_has_no_walk (t := succ (σ 0))
  | (_ + 1) :: _ => simp [walk, Term.get?]

private theorem stepAbove_up (up : Rat) (n : Nat) :
    ((rule up).rhs 0).subst (fun _ => numeral n) = walk (numeral (n + 2)) := by
  simp [rule, Rule.rhs, walk, succ, numeral, Term.subst]

private theorem stepAbove_down (up : Rat) (n : Nat) :
    ((rule up).rhs 1).subst (fun _ => numeral n) = walk (numeral n) := by
  simp [rule, Rule.rhs, walk, Term.subst]

/-- **The fair walk does not terminate:** its coin may always show "up". So AST is weaker than termination. -/
theorem fair_not_terminating (strategy : Strategy) : ¬ TerminatesFrom fair strategy (walk (numeral 1)) :=
  not_not_intro ⟨fun n => walk (numeral (n + 1)), rfl, fun n =>
    ⟨stepAbove _ n, stepAbove_legal _ strategy n, 0, Nat.zero_lt_two, (stepAbove_up _ n).symm⟩⟩

/-! ## The drifting walk is not AST -/

/-- Where a walk from 1 stands after the branches of a history. -/
def height : Hist → Nat
  | [] => 1
  | 0 :: before => height before + 1
  | _ :: before => height before - 1

/-- The scheduler that keeps walking. -/
def keepWalking (up : Rat) : Scheduler := fun h => stepAbove up (height h - 1)

/-- From the height `k`, the drifting walk goes on for any time with a probability of at least `1 - 2⁻ᵏ`. -/
theorem drifting_running (strategy : Strategy) (n : Nat) (h : Hist) :
    1 - (1 / 2) ^ height h ≤ running drifting strategy (keepWalking (2 / 3)) n h (walk (numeral (height h))) := by
  induction n generalizing h with
  | zero =>
    have : (0 : Rat) ≤ (1 / 2) ^ height h := Rat.pow_nonneg (by grind)
    simp only [running]
    grind
  | succ n ih =>
    cases now : height h with
    | zero =>
      have valid : ∀ r ∈ drifting, r.Valid := rule_valid (by grind) (by grind)
      simpa [Rat.sub_self] using (running_range valid ..).1
    | succ k =>
      have above := ih (0 :: h)
      have below := ih (1 :: h)
      simp only [height, now, Nat.add_sub_cancel] at above below
      have step : keepWalking (2 / 3) h = stepAbove (2 / 3) k := by simp [keepWalking, now]
      rw [running, step, if_pos (show Step.Legal _ drifting _ _ from stepAbove_legal _ strategy k)]
      show _ ≤ 0 + 2 / 3 * running _ _ _ n (0 :: h) (((rule (2 / 3)).rhs 0).subst fun _ => numeral k) +
        (1 - 2 / 3) * running _ _ _ n (1 :: h) (((rule (2 / 3)).rhs 1).subst fun _ => numeral k)
      rw [stepAbove_up, stepAbove_down]
      simp only [Rat.pow_succ] at above ⊢
      grind

/-- **The drifting walk is not AST:** from `walk(1)` it runs forever with a probability of at least 1/2. -/
theorem drifting_not_ast (strategy : Strategy) : ¬ ASTFrom drifting strategy (walk (numeral 1)) := fun ast => by
  obtain ⟨n, small⟩ := ast (keepWalking (2 / 3)) (1 / 2) (by grind)
  have large := drifting_running strategy n []
  simp only [height] at large
  grind

end Surely.Walks
