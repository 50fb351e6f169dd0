import Surely.Rules.FiniteState.Depth
import Surely.Rules.FiniteState.Reducts
import Surely.Rules.FiniteState.Visits
/-!
# If each chain ends level, each term is tame

A *node* is an instance of a pair whose right side is a minimal prolific term. From each node, and for each depth, a
path leads to a node that is nested or deeper: otherwise finitely many terms would hold all prolific reducts. One chain
takes these paths in turn, and so it does not end level.
-/
namespace Surely.FiniteState.Setting
open Reduction
variable (S : Setting) (P : ReductProblem)

/-- The identification fits the visible symbols. -/
structure Sees (visible : List (String × Nat)) : Prop where
  /-- If a step may be taken at a term with tame arguments, its proper subterms are tame. -/
  subterms : ∀ t p u, S.ArgsTame t → ArgsNormal S.normal t → p ≠ [] → t.get? p = some u → S.Tame u
  /-- Such a term leads to finitely many normal forms whose roots are not visible. -/
  hidden : ∀ t, S.ArgsTame t →
    S.Finite fun u => Star S.Descends t u ∧ Normal S.normal u ∧ ∀ f ∈ visible, u.root ≠ some f

/-- The goal has the calls and the steps of the setting. -/
structure Fits : Prop where
  /-- Each call has a pair, which is listed as nested unless it is a whole branch. -/
  calls : ∀ r ∈ S.rules, ∀ j < r.width, ∀ q call, (r.rhs j).get? q = some call →
    (∃ callee ∈ S.rules, callee.lhs.root = call.root) →
    ∃ id, (id, ⟨r.lhs, call⟩) ∈ P.pairs.pairs ∧ (q ≠ [] → id ∈ P.nested)
  /-- The goal has each rule. -/
  rules : S.rules ⊆ P.pairs.reduction.rules
  /-- It has no fewer normal forms. -/
  normal : ∀ t, ArgsNormal S.normal t → ArgsNormal P.pairs.reduction.normal t
  /-- Its chains need not be minimal. -/
  arbitrary : P.pairs.minimal = false

/-- An instance of a pair that leads to a minimal prolific term. -/
structure Node (u : PairUse) : Prop where
  /-- The goal has the pair. -/
  mem : (u.id, u.pair) ∈ P.pairs.pairs
  /-- The strategy allows a step at the left side. -/
  normal : ArgsNormal S.normal u.lhs
  /-- The left side has tame arguments. -/
  tame : S.ArgsTame u.lhs
  /-- It has the root of a rule. -/
  defined : ∃ r ∈ S.rules, u.lhs.root = r.lhs.root
  /-- The right side is a minimal prolific term. -/
  minimal : S.MinimalProlific u.rhs
  /-- A pair that is not nested is a step. -/
  whole : u.id ∉ P.nested → S.Step u.lhs u.rhs

/-- The node `v` can follow `u` in a chain. -/
def Edge (u v : PairUse) : Prop := S.Node P v ∧ S.InnerSteps u.rhs v.lhs

variable {S P} {t : Term} {u : PairUse}

theorem Fits.innerStep {s : Term} (fits : S.Fits P) (step : S.InnerStep s t) : P.pairs.reduction.InnerStep s t :=
  have ⟨p, r, j, σ, below, mem, branch, normal, rest⟩ := innerStep_iff.1 step
  innerStep_iff.2 ⟨p, r, j, σ, below, fits.rules mem, branch, fits.normal _ normal, rest⟩

/-- A step at the root with a prolific result gives a node. -/
theorem exists_node (sees : S.Sees P.visible) (fits : S.Fits P) {r : Rule} {j : Nat} {σ : Nat → Term}
    (mem : r ∈ S.rules) (branch : j < r.width) (normal : ArgsNormal S.normal (r.lhs.subst σ))
    (tame : S.ArgsTame (r.lhs.subst σ)) (prolific : ¬ S.Tame ((r.rhs j).subst σ)) :
    ∃ v, S.Node P v ∧ v.lhs = r.lhs.subst σ ∧ (v.id ∉ P.nested → v.rhs = (r.rhs j).subst σ) := by
  have valid := S.valid r mem
  obtain ⟨p, w, get, minimal⟩ := exists_minimalProlific prolific
  obtain ⟨f, ts, call, rfl⟩ | ⟨q, rest, x, rfl, hole, inside⟩ := Term.get?_subst_cases get
  · obtain ⟨callee, _, _, known, -, -, steps, -⟩ := minimal.root_step
    have same := InnerSteps.root_eq steps
    rw [Term.root_subst (S.valid _ known).root, Term.root_subst (by simp [Term.root])] at same
    obtain ⟨id, pair, nested⟩ := fits.calls r mem j branch p _ call ⟨callee, known, same⟩
    have whole (outer : id ∉ P.nested) : (Term.app f ts).subst σ = (r.rhs j).subst σ := by
      obtain rfl : p = [] := Classical.not_not.1 (mt nested outer)
      simpa using get.symm
    refine ⟨⟨id, ⟨r.lhs, .app f ts⟩, σ⟩, ?_, rfl, whole⟩
    refine ⟨pair, normal, tame, ⟨r, mem, Term.root_subst valid.root σ⟩, minimal, fun outer => ?_⟩
    show S.Step (r.lhs.subst σ) ((Term.app f ts).subst σ)
    exact whole outer ▸ .root mem branch normal
  · obtain ⟨q, left⟩ := valid.vars j branch q x hole
    have proper : q ≠ [] := fun root => valid.root (by simp_all [Term.root])
    refine absurd (sees.subterms _ (q ++ rest) w tame normal (by simp [proper]) ?_) minimal.1
    rw [Term.get?_below (Term.get?_subst left σ), Term.var_subst, inside]

theorem MinimalProlific.reaches_node (sees : S.Sees P.visible) (fits : S.Fits P) (minimal : S.MinimalProlific t) :
    ∃ v, S.Node P v ∧ S.InnerSteps t v.lhs := by
  obtain ⟨r, j, σ, mem, branch, normal, steps, prolific⟩ := minimal.root_step
  obtain ⟨v, node, same, -⟩ := exists_node sees fits mem branch normal (minimal.2.steps steps) prolific
  exact ⟨v, node, same ▸ steps⟩

/-- A term with tame arguments leads to finitely many normal forms below each depth. -/
theorem Sees.finite_shallow {visible : List (String × Nat)} (sees : S.Sees visible) (tame : S.ArgsTame t) (d : Nat) :
    S.Finite fun u => Star S.Descends t u ∧ Normal S.normal u ∧ u.depthIn visible < d := by
  induction d with
  | zero => exact ⟨[], by simp⟩
  | succ d ih =>
    refine ((sees.hidden t tame).or (Likeness.finite_union (l := visible) fun f _ => ih.app (some f) nofun)).mono ?_
    intro u ⟨descends, normal, shallow⟩
    by_cases hidden : ∀ f ∈ visible, u.root ≠ some f
    · exact .inl ⟨descends, normal, hidden⟩
    obtain ⟨f, mem, root⟩ : ∃ f, f ∈ visible ∧ u.root = some f := by simpa using hidden
    obtain _ | ⟨g, ts⟩ := u <;> cases root
    refine .inr ⟨_, mem, rfl, fun a arg => ⟨descends.tail (.inr ⟨g, ts, rfl, arg⟩), ?_, ?_⟩⟩
    · exact argsNormal_app.1 (fun p _ => normal p) a arg
    · exact (depthIn_le_iff mem).1 (Nat.le_of_lt_succ shallow) a arg

/-- From each node, a path leads to one that is nested or has an argument beyond a given depth. -/
theorem Node.escapes (sees : S.Sees P.visible) (fits : S.Fits P) (node : S.Node P u) (d : Nat) :
    ∃ v, Star (S.Edge P) u v ∧ ¬ (v.id ∉ P.nested ∧ ∀ a ∈ v.lhs.args, a.depthIn P.visible ≤ d) := by
  refine Classical.byContradiction fun none => node.minimal.1 ?_
  have level (v) (path : Star (S.Edge P) u v) := Classical.not_not.1 fun escapes => none ⟨v, path, escapes⟩
  have reached (v) (path : Star (S.Edge P) u v) : S.Node P v ∧ Star S.Descends u.lhs v.lhs := by
    induction path with
    | refl => exact ⟨node, .refl⟩
    | tail path edge ih =>
      exact ⟨edge.1, (ih.2.tail (.inl (ih.1.whole (level _ path).1))).trans (Star.mono (fun _ _ => .inl) edge.2.steps)⟩
  have lefts : S.Finite fun t => ∃ v, Star (S.Edge P) u v ∧ t = v.lhs := by
    refine (Likeness.finite_union fun r mem =>
      (sees.finite_shallow node.tame (d + 1)).app r.lhs.root (S.valid r mem).root).mono ?_
    rintro t ⟨v, path, same⟩
    obtain ⟨⟨-, normal, -, ⟨r, mem, root⟩, -, -⟩, descends⟩ := reached v path
    have shallow := (level v path).2
    rw [← same] at normal root descends shallow
    refine ⟨r, mem, root, fun a arg => ?_⟩
    cases t with
    | var x => cases arg
    | app f ts =>
      exact ⟨descends.tail (.inr ⟨f, ts, rfl, arg⟩), argsNormal_app.1 normal a arg, Nat.lt_succ_of_le (shallow a arg)⟩
  have rights : S.Finite fun t => ∃ v, Star (S.Edge P) u v ∧ t = v.rhs :=
    (finite_results lefts).mono fun _ ⟨v, path, same⟩ =>
      ⟨_, ⟨v, path, rfl⟩, same ▸ (reached v path).1.whole (level v path).1⟩
  refine tame_of_closed (rights.image S.simulates_innerStep.star fun _ ⟨v, path, same⟩ =>
    same ▸ (reached v path).1.minimal.2.finite) ⟨_, ⟨u, .refl, rfl⟩, .refl⟩ ?_
  rintro s t ⟨_, ⟨v, path, rfl⟩, steps⟩ step prolific
  obtain ⟨r, j, σ, mem, branch, normal, rfl, rfl⟩ | inner := step.root_or_inner
  · obtain ⟨w, next, left, right⟩ :=
      exists_node sees fits mem branch normal ((reached v path).1.minimal.2.steps steps) prolific
    have longer : Star (S.Edge P) u w := path.tail ⟨next, left ▸ steps⟩
    exact ⟨_, ⟨w, longer, (right (level w longer).1).symm⟩, .refl⟩
  · exact ⟨_, ⟨v, path, rfl⟩, steps.tail inner⟩

/-- If each chain ends level, no term is prolific. -/
theorem tame_of_levels (sees : S.Sees P.visible) (fits : S.Fits P) (holds : P.Holds) (t : Term) : S.Tame t := by
  refine Classical.byContradiction fun prolific => ?_
  obtain ⟨_, _, -, minimal⟩ := exists_minimalProlific prolific
  obtain ⟨u, node, -⟩ := minimal.reaches_node sees fits
  obtain ⟨c, walk, visits⟩ := exists_walk (good := S.Node P) (next := S.Edge P) node (fun _ _ edge => edge.1)
    (fun _ node => node.minimal.reaches_node sees fits) fun d _ node => node.escapes sees fits d
  obtain ⟨depth, N, level⟩ := holds c {
    mem := fun i => (walk i).1.mem
    normal := fun i => fits.normal _ (walk i).1.normal
    steps := fun i => Star.mono (fun _ _ => fits.innerStep) (walk i).2.2
    minimal := by simp [fits.arbitrary] }
  obtain ⟨i, late, escapes⟩ := visits (depth + N)
  exact escapes ((level i (by omega)).imp_right fun shallow a arg => Nat.le_add_right_of_le (shallow a arg))

end Surely.FiniteState.Setting
