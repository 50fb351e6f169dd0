import Surely.Certificate.TaskRule
import Surely.Rules.Runtime.Subterms
import Surely.Rules.System.Duplicating
/-!
# The rule `follow_calls`

An innermost step copies only normal forms. So does a step of full rewriting, if no rule is duplicating, or if the
copied variables come from positions that never hold a call.
-/
namespace Surely.Calls
open Term Decode
variable {P : RuntimeProblem} {K : Layers} {R : List Rule} {s l r : Term} {σ : Nat → Term}

/-- The copied arguments of the root hold no call. -/
def CopiesData (K : Layers) (R : List Rule) (t : Term) : Prop :=
  ∀ i w u, K.copied t.root i → t.get? (i :: w) = some u → ¬ HasDefinedRoot R u

/-- The branch `r` repeats only variables from copied arguments of `l`. Its copied positions hold no other variables,
and no calls. -/
def keepsData (K : Layers) (roots : Std.HashSet (Option Symbol)) (l r : Term) : Bool :=
  let uncopied := K.uncopied l
  let right := r.vars
  uncopied.all (right.count · ≤ 1) && K.whereCopied (fun u => u.var?.all (· ∉ uncopied) && !roots.contains u.root) r

theorem CopiesData.value {x : Nat} {p : Pos} (data : CopiesData K R (l.subst σ)) (symbol : l.root ≠ none)
    (occurs : l.get? p = some (var x)) (free : x ∉ K.uncopied l) : Throughout (¬ HasDefinedRoot R ·) (σ x) := by
  match p with
  | [] => simp_all [root]
  | i :: v =>
    have copied : K.copied l.root i := by
      obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 occurs
      refine Decidable.byContradiction fun fixed => free (List.mem_flatMap.2 ⟨(a, i), ?_, ?_⟩)
      · exact List.mem_zipIdx_iff_getElem?.2 arg
      · simp only [root] at fixed
        simpa [fixed] using mem_vars.2 ⟨v, inside⟩
    refine fun w u inside => data i (v ++ w) u (by rwa [root_subst symbol]) ?_
    rw [← List.cons_append, get?_below (get?_subst occurs σ), var_subst, inside]

/-- No step puts a call in a copied position. -/
theorem copiesData_of_reaches (accurate : P.Accurate) (basic : P.start = .basic)
    (tested : ∀ r ∈ P.liveRules, ∀ j < r.width, keepsData K (leftRoots P.rules) r.lhs (r.rhs j))
    (reached : P.Reaches s) : Throughout (CopiesData K P.rules) s := by
  induction reached with
  | first isStart =>
    rw [basic] at isStart
    exact fun p t subterm i w u _ inside => isStart.2 (p ++ i :: w) u (by simp) ((get?_below subterm _).trans inside)
  | @step s m j reached legal branch ih =>
    have valid := accurate.valid _ legal.1
    have test := (Bool.and_eq_true_iff.1 (tested _ (accurate.live s m reached legal) j branch)).2
    refine ih.step valid legal branch (fun a p proper data redex i w u copied inside => ?_)
      fun q t call symbol i w u copied inside => ?_
    · rw [root_put proper] at copied
      obtain ⟨k, v, rfl⟩ := List.exists_cons_of_ne_nil proper
      have other : k ≠ i := fun same => data k v _ (same ▸ copied) redex (hasDefinedRoot_redex valid legal.1 _)
      rw [get?_put_parallel _ _ (by simp [other]) (by simp [other.symm])] at inside
      exact data i w u copied inside
    · rw [root_subst symbol] at copied
      obtain ⟨f, ts, below, rfl⟩ | ⟨v, v', x, split, occurs, value⟩ := get?_subst_cases inside
      · have noCall := (Bool.and_eq_true_iff.1 (K.of_whereCopied test call below copied)).2
        rw [← contains_root_iff accurate.valid, root_subst (by simp [root])]
        simpa using noCall
      · match v with
        | [] => exact absurd (by rw [get?_nil] at occurs; rw [Option.some.inj occurs, root]) symbol
        | k :: v =>
          obtain rfl : i = k := (List.cons.inj split).1
          have free := (Bool.and_eq_true_iff.1 (K.of_whereCopied test call occurs copied)).1
          obtain ⟨_, left⟩ := valid.vars j branch _ x ((get?_below call _).trans occurs)
          exact (ih _ _ legal.2.1).value valid.root left (by simpa [var?] using free) v' u value

/-- Tests that rewriting is without copying. -/
def requireNoCopies (P : RuntimeProblem) (copied : List (Symbol × Nat)) : Except String Unit :=
  if copied.isEmpty || P.start != .basic then
    requireAll P.live fun (id, r) => requireAll (List.range r.width) fun j =>
      let left := r.lhs.vars
      let right := (r.rhs j).vars
      require (right.all fun x => right.count x ≤ left.count x) s!"rule {id} is duplicating"
  else
    let K := Layers.Claim.layers ⟨copied, [], []⟩ P.rules
    let roots := leftRoots P.rules
    requireAll P.live fun (id, r) => requireAll (List.range r.width) fun j =>
      require (keepsData K roots r.lhs (r.rhs j)) s!"rule {id} copies a call, or an argument that is not listed"

/-- Without copying, each step of a run copies only normal forms. -/
theorem requireNoCopies_sound {copied : List (Symbol × Nat)} {m : Step} (accurate : P.Accurate)
    (accepted : requireNoCopies P copied = .ok ()) (reached : P.Reaches s) (legal : m.Legal P.rules P.strategy s) :
    m.CopiesOnlyNormal P.rules := by
  intro j branch x more
  obtain ⟨entry, live, same⟩ := List.mem_map.1 (accurate.live s m reached legal)
  have occurs : x ∈ (m.rule.rhs j).vars := List.count_pos_iff.1 (by omega)
  unfold requireNoCopies at accepted
  split at accepted <;> read_conditions at accepted
  · have fewer := List.all_eq_true.1 (same ▸ accepted entry live j (List.mem_range.2 (same ▸ branch))) x occurs
    exact absurd (of_decide_eq_true fewer) (Nat.not_le.2 more)
  · next listed =>
    have valid := accurate.valid _ legal.1
    have tested := fun entry live j branch => accepted entry live j (List.mem_range.2 branch)
    have data := copiesData_of_reaches accurate (by simp at listed; exact listed.2) (List.forall_mem_map.2 tested)
      reached _ _ legal.2.1
    obtain ⟨p, left⟩ := (mem_vars.1 occurs).elim fun q => valid.vars j branch q x
    refine normal_of_no_call accurate.valid (data.value valid.root left fun fixed => ?_)
    have test := tested entry live j (same ▸ branch)
    rw [same] at test
    have once := of_decide_eq_true (List.all_eq_true.1 (Bool.and_eq_true_iff.1 test).1 x fixed)
    have := List.count_pos_iff.2 (mem_vars.2 ⟨p, left⟩)
    omega

/-- Reads the copied positions. -/
def decodeCopied : Fields (List (Symbol × Nat)) := do
  return (← field? "copied" (list (object do return (← field "symbol" symbol, ← field "argument" nat)))).getD []

/-- The rule `follow_calls`. -/
def followCalls (copied : List (Symbol × Nat)) (P : RuntimeProblem) : Except String (List Task) := do
  (if P.strategy = .innermost then .ok () else requireNoCopies P copied)
  return [.runtime { P with followed := true }]

/-- `follow_calls` is sound. -/
theorem followCalls_sound {copied P left} (accurate : P.Accurate) (accepted : followCalls copied P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Claim := by
  unfold followCalls at accepted
  read_conditions at accepted
  obtain ⟨_, tested, rfl⟩ := accepted
  refine rest _ (.head _) ⟨accurate.valid, accurate.sub, accurate.whole, accurate.live, accurate.classes,
    fun _ s m reached legal => ?_⟩
  split at tested
  · next innermost =>
    intro j branch x more
    obtain ⟨q, occurs⟩ := mem_vars.1 (List.count_pos_iff.1 (Nat.zero_lt_of_lt more))
    exact (accurate.valid _ legal.1).normal (legal.2.2 innermost) branch occurs
  · exact requireNoCopies_sound (P := P) accurate tested reached legal

end Surely.Calls
