import Surely.Estimates.Cap
import Surely.Estimates.Problems
import Surely.Rules.Transformations.Replace
import Surely.Terms.Walks
/-!
# Narrowing a pair

The arguments of a right side rewrite independently, so let the chosen one go first. Its steps inside the values of
variables only change the substitution: there are none in an innermost chain, and otherwise each of its variables occurs
once. After them, the argument either is that of the next pair, or takes a step at one of its own symbols.
-/
namespace Surely
open Term Reduction

/-- `aσ` is `u`, or reaches it by a first step at a position of `a` that holds no variable. -/
inductive Reduction.Narrows (E : Reduction) (a : Term) (σ : Nat → Term) (u : Term) : Prop
  /-- There is no step. -/
  | stays (same : a.subst σ = u)
  /-- The first step is at `p`, with branch `j` of `r`. -/
  | step {p : Pos} {b : Term} {r : Rule} {j : Nat} {τ : Nat → Term} (get : a.get? p = some b) (symbol : b.root ≠ none)
      (mem : r ∈ E.rules) (branch : j < r.width) (redex : b.subst σ = r.lhs.subst τ)
      (normal : ArgsNormal E.normal (r.lhs.subst τ)) (rest : E.Steps ((a.subst σ).put p ((r.rhs j).subst τ)) u)

/-- The first steps from `aσ` that are inside values can be put into the substitution, if only variables that occur once
are `Free` to take steps. -/
theorem Reduction.Steps.narrows {E : Reduction} {a u : Term} {σ : Nat → Term} {Free : Nat → Prop}
    (steps : E.Steps (a.subst σ) u)
    (once : ∀ x p q, Free x → a.get? q = some (var x) → a.get? p = some (var x) → p = q)
    (stuck : ∀ x ∈ a.vars, ¬ Free x → ∀ v, ¬ E.Step (σ x) v) :
    ∃ σ', (∀ x, E.Steps (σ x) (σ' x)) ∧ (∀ x, ¬ Free x → σ' x = σ x) ∧ E.Narrows a σ' u := by
  generalize start : a.subst σ = s at steps
  induction steps using Star.head_induction generalizing σ with
  | refl => exact ⟨σ, fun _ => .refl, fun _ _ => rfl, .stays start⟩
  | head step rest ih =>
    subst start
    obtain ⟨p, r, j, τ, mem, branch, normal, redex, rfl⟩ := step_iff.1 step
    obtain ⟨f, ts, get, same⟩ | ⟨q, inner, x, rfl, get, inside⟩ := get?_subst_cases redex
    · exact ⟨σ, fun _ => .refl, fun _ _ => rfl, .step get (by simp [root]) mem branch same.symm normal rest⟩
    have moves := (Step.root mem branch normal).put inside
    have free : Free x := Classical.byContradiction fun fixed => stuck x (mem_vars.2 ⟨q, get⟩) fixed _ moves
    have others {y : Nat} (fixed : ¬ Free y) (v : Term) : update σ x v y = σ y :=
      if_neg fun same : y = x => fixed (same ▸ free)
    obtain ⟨σ', reach, kept, narrows⟩ := ih (σ := update σ x ((σ x).put inner ((r.rhs j).subst τ)))
      (fun y occurs fixed => (others fixed _).symm ▸ stuck y occurs fixed)
      (by rw [subst_update get (once x · q free get), put_below (get?_subst get σ), var_subst])
    refine ⟨σ', fun y => Star.trans ?_ (reach y), fun y fixed => (kept y fixed).trans (others fixed _), narrows⟩
    unfold update
    split
    next same => exact same ▸ (Star.single moves : E.Steps (σ x) _)
    next => exact .refl

namespace PairProblem
variable {P : PairProblem}

/-- The instances of `pair` whose right side can reach some pair as an instance of `pattern`. -/
def unchangedInstances (P : PairProblem) (W : Estimator) (pair : Pair) (pattern : Term) : List Pair :=
  P.pairs.filterMap fun (_, next) => (W.normalForms.meet pattern pair.lhs next.lhs next.lhs).map (pair.subst ·.left)

/-- The instances of `pair` after a step at the position `p` of its right side, which holds `redex`. -/
def narrowingsAt (W : Estimator) (pair : Pair) (p : Pos) (redex : Term) : List Pair :=
  (W.candidates redex).flatMap fun (_, r) => (W.normalForms.meet redex pair.lhs r.lhs r.lhs).toList.flatMap fun μ =>
    (List.range r.width).map fun j => ⟨pair.lhs.subst μ.left, (pair.rhs.subst μ.left).put p ((r.rhs j).subst μ.right)⟩

/-- The needed pairs for narrowing argument `k`. -/
def narrowings (P : PairProblem) (k : Nat) (pair : Pair) : Except String (List Pair) := do
  let W := P.estimator
  let subject ← requireSome (pair.rhs.get? [k]) s!"the right side has no argument {k}"
  let capped := W.cap pair.lhs pair.rhs
  let _ ← requireSome (capped.get? [k]) s!"the right side has no argument {k}"
  let occurrences := pair.rhs.vars
  require (P.strategy == .innermost || subject.vars.all (occurrences.count · ≤ 1))
    "a variable of the argument occurs twice in the right side"
  let calls := subject.positionsWhere fun b => b.root.isSome && !(W.candidates b).isEmpty
  return P.unchangedInstances W pair (capped.put [k] subject) ++
    calls.flatMap fun p => (subject.get? p).toList.flatMap (narrowingsAt W pair (k :: p))

/-- After some steps in the values of its variables, the chosen argument of a right side in a chain narrows to that of
the next left side. Any term that reaches that argument can then stand in its place. -/
theorem Chain.narrows {c : Nat → PairUse} (chain : P.Chain c) (valid : P.Valid) {i k : Nat} {a : Term}
    (subject : (c i).pair.rhs.get? [k] = some a)
    (linear : P.strategy = .innermost ∨ ∀ x ∈ a.vars, (c i).pair.rhs.vars.count x ≤ 1) :
    ∃ σ u, (∀ x, P.reduction.Steps ((c i).σ x) (σ x)) ∧ ArgsNormal P.reduction.normal ((c i).pair.lhs.subst σ) ∧
      (c (i + 1)).lhs.get? [k] = some u ∧ P.reduction.Narrows a σ u ∧
      ∀ b, P.reduction.Steps b u → P.reduction.InnerSteps (((c i).pair.rhs.subst σ).put [k] b) (c (i + 1)).lhs := by
  let Free (x : Nat) := P.strategy ≠ .innermost ∧ x ∈ a.vars
  have once {x : Nat} (free : Free x) {p q : Pos} (first : (c i).pair.rhs.get? p = some (var x))
      (second : (c i).pair.rhs.get? q = some (var x)) : p = q :=
    eq_of_count_le_one (linear.resolve_left free.1 x free.2) first second
  have below (p : Pos) : (c i).pair.rhs.get? (k :: p) = a.get? p := get?_below subject p
  obtain ⟨f, ts, _, shape, arg, same⟩ := get?_cons.1 subject
  obtain rfl : a = _ := (Option.some.inj (get?_nil _ ▸ same)).symm
  have steps := chain.steps i
  rw [PairUse.rhs, shape, app_subst] at steps
  obtain ⟨us, next, length, args⟩ := innerSteps_iff.1 steps
  have target := List.getElem?_eq_getElem (l := us) (i := k)
    (by simpa [length] using (List.getElem?_eq_some_iff.1 arg).1)
  obtain ⟨σ, reach, kept, narrows⟩ := (args k (a.subst (c i).σ) _ (by simp [arg]) target).narrows (Free := Free)
    (fun x p q free second first => (List.cons.inj (once free (below p ▸ first) (below q ▸ second))).2)
    fun x occurs fixed _ => no_step_of_normal (valid.covered (by simpa [Free, occurs] using fixed))
      (chain.values_normal valid i x (vars_subset_of_get? subject occurs))
  refine ⟨σ, _, reach, ?_, by simp [next, get?, target], narrows, fun b rest => ?_⟩
  · cases strategy : P.strategy with
    | full => exact (normal_of_full strategy).symm ▸ argsNormal_nil _
    | innermost => exact funext (kept · fun free => free.1 strategy) ▸ chain.normal i
  rw [next, shape, app_subst, put]
  refine innerSteps_of_args (by simpa using length) fun l v w before after => ?_
  by_cases chosen : k = l
  · obtain rfl : b = v := by simpa [← chosen, arg] using before
    exact Option.some.inj (target.symm.trans (chosen ▸ after)) ▸ rest
  -- The other arguments hold no variable that has moved.
  obtain ⟨t, get, rfl⟩ : ∃ t, ts[l]? = some t ∧ t.subst σ = v := by simpa [chosen] using before
  have unmoved : t.subst σ = t.subst (c i).σ := subst_congr fun p x occurs => kept x fun free =>
    have ⟨q, inSubject⟩ := mem_vars.1 free.2
    chosen (List.cons.inj (once free (below q ▸ inSubject) (q := l :: p) (by simp [shape, get?, get, occurs]))).1
  exact args l _ w (by simp [get, unmoved]) after

theorem replaceable_narrowings (valid : P.Valid) {k : Nat} {pair : Pair} {needed : List Pair}
    (computed : P.narrowings k pair = .ok needed) : P.Replaceable pair needed := by
  unfold narrowings at computed
  read_conditions at computed
  obtain ⟨a, subject, _, inCap, linear, rfl⟩ := computed
  intro c chain i same
  have sides : pair.Valid := same ▸ valid.pairs _ (chain.mem (i + 1))
  obtain ⟨σ, u, reach, normal, target, narrows, onward⟩ :=
    chain.narrows valid (i := i + 1) (same ▸ subject) (by simpa [same] using linear)
  rw [same] at normal onward
  have lhs : P.reduction.InnerSteps (c (i + 1)).lhs (pair.lhs.subst σ) := by
    simpa only [PairUse.lhs, same] using innerSteps_subst reach sides.lhs
  have rhs : P.reduction.InnerSteps (c (i + 1)).rhs (pair.rhs.subst σ) := by
    simpa only [PairUse.rhs, same] using innerSteps_subst reach sides.rhs
  cases narrows with
  | stays equal =>
    have steps := put_get? (get?_subst subject σ) ▸ onward (a.subst σ) (equal ▸ .refl)
    obtain ⟨τ, agree, capped⟩ := Estimator.cap_complete valid.estimator normal steps
    have agrees {t : Term} {p : Pos} (get : pair.rhs.get? p = some t) : t.subst τ = t.subst σ :=
      subst_congr fun q x occurs => agree x (lt_varBound (mem_vars.2 (sides.vars _ x (get?_below get q ▸ occurs))))
    have unifies : ((P.estimator.cap pair.lhs pair.rhs).put [k] a).subst τ = (c (i + 2)).lhs := by
      rw [put_subst inCap, capped, agrees subject, equal, put_get? target]
    obtain ⟨μ, meets, θ, factors⟩ := NormalForms.meet_complete (N := P.estimator.normalForms) (sLhs := pair.lhs)
      unifies (agree.subst_eq ▸ normal) (chain.normal (i + 2))
    refine ⟨pair.subst μ.left, List.mem_append_left _ (List.mem_filterMap.2 ⟨_, chain.mem (i + 2), by simp [meets]⟩),
      θ, ?_⟩
    rw [Pair.subst, factors.left, factors.left, agree.subst_eq, agrees (get?_nil _)]
    exact ⟨lhs, normal, rhs, steps⟩
  | @step p b r j τ get symbol mem branch redex innermost rest =>
    obtain ⟨entry, numbered, rfl⟩ := List.mem_map.1 mem
    have candidate := Estimator.mem_candidates (W := P.estimator) numbered redex
    have inRhs : pair.rhs.get? (k :: p) = some b := (get?_below subject p).trans get
    obtain ⟨μ, meets, θ, factors⟩ := NormalForms.meet_complete (N := P.estimator.normalForms) redex normal innermost
    refine ⟨⟨pair.lhs.subst μ.left, (pair.rhs.subst μ.left).put (k :: p) ((entry.2.rhs j).subst μ.right)⟩,
      List.mem_append_right _ (List.mem_flatMap.2 ⟨p, ?_, ?_⟩), θ, ?_⟩
    · simp [positionsWhere_eq_filter, mem_positions get, get, Option.isSome_iff_ne_none, symbol,
        List.ne_nil_of_mem candidate]
    · simp only [get, Option.toList_some, List.flatMap_singleton]
      exact List.mem_flatMap.2 ⟨entry, candidate, by simpa [meets] using ⟨j, branch, rfl⟩⟩
    rw [put_subst (get?_subst inRhs _), factors.left, factors.left, factors.right]
    exact ⟨lhs, normal,
      Star.tail rhs ((Step.root mem branch innermost).put_inner (redex ▸ get?_subst inRhs σ) (List.cons_ne_nil _ _)),
      put_below (get?_subst subject σ) p _ ▸ onward _ rest⟩

end PairProblem

namespace Rules

/-- The rule `pair_narrowing`. -/
def pairNarrowing (old argument : Nat) (new : List Pair) (P : PairProblem) : Except String (List Goal) :=
  P.replacePair old new (P.narrowings argument)

/-- `pair_narrowing` is sound. -/
theorem pairNarrowing_sound {old argument : Nat} {new : List Pair} {P : PairProblem} {left : List Goal}
    (valid : P.Valid) (accepted : pairNarrowing old argument new P = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    P.Holds :=
  P.replacePair_sound (fun _ _ => P.replaceable_narrowings valid) accepted rest

end Rules
end Surely
