import Surely.Rules.Transformations.Replace
import Surely.Rules.Transformations.Uncurrying.Simulation
/-!
# The new rules

Each old rule is uncurried, and then applied to further arguments for as long as its root can fuse. The fusions come
last. The proof does not follow this construction: it rests on tests of the result.
-/
namespace Surely.Uncurrying
open Term

/-- The rule with one branch that has the two sides of a pair. -/
def sureRule (pair : Pair) : Rule := ⟨pair.lhs, [(1, pair.rhs)]⟩

namespace Fusions
variable (F : Fusions)

/-- The arguments of an application of `u` to the variables from `n` on. -/
def around (u : Term) (n : Nat) : List Term := ((List.range F.application.2).map fun i => var (n + i)).set F.head u

/-- The fusion of `f`, as a rule. -/
def fusionOf (f : Symbol) : Pair :=
  let args := F.around (app f.1 ((List.range f.2).map var)) f.2
  ⟨app F.application.1 args, F.fuse F.application.1 args⟩

/-- The η-expansion of a rule, if the root of its left side can fuse. -/
def expansion? (rule : Pair) : Option Pair :=
  if rule.lhs.root.any F.fused.contains then
    let n := max rule.lhs.varBound rule.rhs.varBound
    some ⟨F.fuse F.application.1 (F.around rule.lhs n), F.uncurry (app F.application.1 (F.around rule.rhs n))⟩
  else none

/-- A rule, followed by at most `fuel` of its η-expansions. -/
def expansions : Nat → Pair → List Pair
  | 0, rule => [rule]
  | fuel + 1, rule => rule :: (F.expansion? rule).elim [] (expansions fuel)

/-- The rules of the uncurried system. `order` lists the symbols that fuse. -/
def newRules (R : List Rule) (order : List Symbol) : List Pair :=
  let uncurried := R.flatMap fun r => F.expansions order.length ⟨F.uncurry r.lhs, F.uncurry (r.rhs 0)⟩
  (uncurried ++ order.map F.fusionOf).map Pair.renumbered

/-- Tests the conditions of `Simulates`, given that the old rules are valid and have no fused symbol. -/
def requireSimulates (R : List Rule) (new : List Pair) : Except String Unit := do
  let index := Index.of (·.lhs) new
  let isNew (rule : Pair) := (index.candidates rule.lhs).any (·.subsumes rule)
  let normalForms := NormalForms.of R
  require (R.all (·.width == 1)) "a rule has several branches"
  require (R.all (F.appliesNoVariable ·.lhs)) "a left side applies a variable"
  require (R.all fun r => isNew ⟨F.uncurry r.lhs, F.uncurry (r.rhs 0)⟩) "an uncurried rule is missing"
  require (F.fused.keys.all (isNew <| F.fusionOf ·)) "a fusion is missing"
  require (new.all fun rule => (F.expansion? rule).all isNew) "an η-expansion is missing"
  require (new.all fun rule => F.curry rule.rhs == F.curry rule.lhs || !normalForms.isNormal (F.curry rule.lhs))
    "a new rule stems from no old one"

variable {F} {h : String} {ts : List Term} {u v : Term} {n : Nat} {θ : Nat → Term}

/-- The substitution that is `θ` below `n`, and gives the terms `ts` to the variables from `n` on. -/
private def extend (n : Nat) (θ : Nat → Term) (ts : List Term) (x : Nat) : Term :=
  if x < n then θ x else ts.getD (x - n) (var 0)

private theorem around_subst (length : ts.length = F.application.2) (bounded : ∀ x ∈ u.vars, x < n) :
    (F.around u n).map (·.subst (extend n θ ts)) = ts.set F.head (u.subst θ) := by
  rw [around, List.map_set, (subst_eq_subst_iff (σ := extend n θ ts)).2 fun x mem => if_pos (bounded x mem)]
  refine congrArg (List.set · _ _) (List.ext_getElem (by simp [length]) fun i _ less => ?_)
  simp [extend, less, Nat.not_lt.2 (Nat.le_add_right n i)]

/-- Each fusion at an instance of `u` is an instance of the fusion at `u`. -/
private theorem Fuses.generalise (fuses : F.Fuses h ts v) (get : ts[F.head]? = some (u.subst θ))
    (symbol : u.root ≠ none) (bounded : ∀ x ∈ u.vars, x < n) :
    u.root.any F.fused.contains ∧ (F.around u n).map (·.subst (extend n θ ts)) = ts ∧
      (F.fuse F.application.1 (F.around u n)).subst (extend n θ ts) = v := by
  obtain ⟨root, head, fused⟩ := id fuses
  obtain _ | ⟨f, us⟩ := u
  · exact absurd rfl symbol
  obtain ⟨rfl, rfl⟩ := app.inj (app_subst .. ▸ Option.some.inj (get.symm.trans head))
  rw [List.length_map] at fused
  have args := around_subst (F := F) (θ := θ) (congrArg Prod.snd root) bounded
  obtain ⟨less, same⟩ := List.getElem?_eq_some_iff.1 get
  rw [← same, List.set_getElem_self] at args
  have general : F.Fuses F.application.1 (F.around (app f us) n) _ :=
    .intro (by simp [around]) (List.getElem?_set_self (by simpa using F.head_lt)) fused
  refine ⟨by simp [Term.root, Std.HashMap.mem_iff_isSome_getElem?, fused], args, ?_⟩
  rw [general.fuse_eq, ← (general.subst _).fuse_eq, args, ← fuses.fuse_eq, ← root]

theorem simulates_of_tests {R : List Rule} {new : List Pair} (valid : ∀ r ∈ R, r.Valid) (old : RulesOver F.IsOld R)
    (newValid : ∀ r ∈ new.map sureRule, r.Valid) (accepted : F.requireSimulates R new = .ok ()) :
    Simulates F R (new.map sureRule) := by
  unfold requireSimulates at accepted
  read_conditions at accepted
  simp only [List.all_eq_true] at accepted
  obtain ⟨sure, heads, rules, fusions, expansions, reflects⟩ := accepted
  have contracts {rule : Pair} (found : ((Index.of (·.lhs) new).candidates rule.lhs).any (·.subsumes rule))
      (θ : Nat → Term) : Contracts (new.map sureRule) (rule.lhs.subst θ) (rule.rhs.subst θ) := by
    obtain ⟨general, mem, subsumes⟩ := List.any_eq_true.1 found
    obtain ⟨σ, lhs, rhs⟩ := Pair.of_subsumes subsumes θ
    exact ⟨_, List.mem_map_of_mem (Index.mem_of_mem_candidates mem), 0, Nat.one_pos, σ, lhs.symm, rhs.symm⟩
  refine ⟨valid, old, heads, fun r mem j branch => ?_, fun {h ts v} fuses => ?_, fun {h ts v a b} fuses get => ?_,
    List.forall_mem_map.2 fun rule mem j branch => ?_⟩
  · obtain rfl : j = 0 := by have := beq_iff_eq.1 (sure r mem); omega
    simpa using contracts (rule := ⟨_, _⟩) (rules r mem) var
  · obtain @⟨f, xs, g, root, head, fused⟩ := id fuses
    have pattern : (app f ((List.range xs.length).map var)).subst (substOfList xs) = app f xs :=
      (app_subst ..).trans (congrArg _ (List.ext_getElem (by simp) fun i _ less => by simp [substOfList, less]))
    obtain ⟨-, args, result⟩ := fuses.generalise (n := xs.length) (pattern.symm ▸ head) (by simp [Term.root])
      (by simp [List.flatMap_map])
    have step := contracts (fusions (f, xs.length) (by simp [Std.HashMap.mem_iff_isSome_getElem?, fused]))
      (extend xs.length (substOfList xs) ts)
    rwa [fusionOf, result, app_subst, args, ← congrArg Prod.fst root] at step
  · rintro ⟨_, isNew, j, branch, σ, rfl, rfl⟩
    obtain ⟨rule, mem, rfl⟩ := List.mem_map.1 isNew
    obtain rfl : j = 0 := Nat.lt_one_iff.1 branch
    obtain ⟨canFuse, -, result⟩ := fuses.generalise (u := rule.lhs) (n := max rule.lhs.varBound rule.rhs.varBound) get
      (newValid _ isNew).root fun x occurs => Nat.lt_of_lt_of_le (lt_varBound occurs) (Nat.le_max_left ..)
    have expanded := expansions rule mem
    rw [expansion?, if_pos canFuse, Option.all_some] at expanded
    refine ⟨_, result ▸ contracts expanded _, ?_⟩
    rw [uncurry_subst_uncurry, app_subst, around_subst (congrArg Prod.snd fuses.root)
      fun x occurs => Nat.lt_of_lt_of_le (lt_varBound occurs) (Nat.le_max_right ..), ← fuses.root]
    rfl
  · obtain rfl : j = 0 := Nat.lt_one_iff.1 branch
    refine (Bool.or_eq_true_iff.1 (reflects rule mem)).imp beq_iff_eq.1 fun reducible normal => ?_
    simp [NormalForms.isNormal_of_normal (N := .of R) (t := F.curry rule.lhs) normal] at reducible

end Fusions
end Surely.Uncurrying
