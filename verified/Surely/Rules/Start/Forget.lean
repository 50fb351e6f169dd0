import Surely.Certificate.TaskRule
import Surely.Estimates.NormalForms
import Surely.Rules.Start.Renaming
/-!
# `forget_start`

What holds from all terms holds from one. A runtime is asked of basic terms, so a start that is not basic gets a rule
that makes it.
-/
namespace Surely.StartRules.Forget
open Term
variable {R : List Rule} {strategy : Strategy} {t : Term} {σ : Nat → Term}

/-- Tests that the root of `t` is defined, and no symbol below it. -/
def isBasic (R : List Rule) (t : Term) : Bool :=
  let isCall (u : Term) := u.root.isSome && R.any (·.lhs.root == u.root)
  isCall t && t.args.all (·.everywhere (!isCall ·))

/-- Data for the variables keeps a term basic. -/
theorem basic_subst (basic : isBasic R t) (data : ∀ x, IsData R (σ x)) : StartTerms.basic.Contains R (t.subst σ) := by
  have call (u : Term) : HasDefinedRoot R u ↔ (u.root.isSome && R.any (·.lhs.root == u.root)) := by
    simp [hasDefinedRoot_iff, Option.isSome_iff_ne_none]
  obtain ⟨root, args⟩ := Bool.and_eq_true_iff.1 basic
  refine ⟨?_, fun p u proper subterm => ?_⟩
  · rwa [call, root_subst (hasDefinedRoot_iff.1 ((call t).2 root)).1]
  obtain ⟨f, ts, inside, rfl⟩ | ⟨q, r, x, -, -, inside⟩ := get?_subst_cases subterm
  · obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
    obtain ⟨g, us, a, rfl, argument, below⟩ := get?_cons.1 inside
    have other := of_everywhere (List.all_eq_true.1 args a (List.mem_of_getElem? argument)) below
    rw [call, root_subst (by nofun)]
    simpa only [Bool.not_eq_true', Bool.not_eq_true] using other
  · exact (data x r u inside).2

/-- The result of a sure step takes no more steps than the term before it. -/
theorem stepsAtMost_of_entry {lhs : Term} {b : Rat} (valid : ∀ r ∈ R, r.Valid) (mem : ⟨lhs, [(1, t)]⟩ ∈ R)
    (normal : ArgsNormal R (lhs.subst σ)) (bound : StepsAtMost R strategy (lhs.subst σ) b) :
    StepsAtMost R strategy (t.subst σ) b := by
  intro S n
  let first : Step := ⟨[], ⟨lhs, [(1, t)]⟩, σ⟩
  let S' (h : Hist) := if h = [] then first else S h.dropLast
  have legal : (S' []).Legal R strategy (lhs.subst σ) := ⟨mem, get?_nil _, fun _ => normal⟩
  have longer := (stepsAtMost_iff_cost valid).1 bound S' (n + 1) []
  have later : (fun k => S' (k ++ [0])) = S := by simp [S']
  have result : first.result (lhs.subst σ) 0 = t.subst σ := put_nil ..
  rw [expectedCost, if_pos legal, show S' [] = first from rfl, exp_of_sure, ← List.nil_append [0], expectedCost_append,
    later, result, expectedCost_one valid] at longer
  grind only

/-- The first of `name`, `name'`, … that is not taken, with at most so many primes. -/
def primed (taken : List String) : Nat → String → String
  | 0, name => name
  | primes + 1, name => if taken.contains name then primed taken primes (name.push '\'') else name

/-- A finite runtime from the basic terms of the system with the entry covers the instances of `t`. -/
theorem finite_of_entry {name : String} (valid : ∀ r ∈ R ++ [⟨binder name t, [(1, t)]⟩], r.Valid)
    (fresh : name ∉ names t ++ R.flatMap ruleNames) (data : ∀ x, IsData R (σ x))
    (finite : Growth.finite.IsUpperBound (R ++ [⟨binder name t, [(1, t)]⟩]) strategy (.terms .basic)) :
    StartClaim.finite.HoldsFrom R strategy (t.subst σ) := by
  obtain ⟨φ, ψ, away⟩ := Avoids.exists_renaming _ name fresh
  have old : ∀ r ∈ R, r.Valid := fun r mem => valid r (List.mem_append_left _ mem)
  have covered (r : Rule) (mem : r ∈ R) : ruleNames r ⊆ names t ++ R.flatMap ruleNames :=
    fun _ occurs => List.mem_append_right _ (List.mem_flatMap.2 ⟨r, mem, occurs⟩)
  refine (away.simulates (entry := ⟨binder name t, [(1, t)]⟩) covered rfl).holdsFrom old rfl ?_
  rw [rename_subst fun f mem => away.fixes f (List.mem_append_left _ mem)]
  have data' (x : Nat) := away.data (entry := ⟨binder name t, [(1, t)]⟩) covered rfl (data x)
  have args : ∀ a ∈ ((binder name t).subst fun x => rename φ (σ x)).args, ∃ x, rename φ (σ x) = a := by
    simp only [binder, app_subst, Term.args, List.map_map, List.mem_map]
    exact fun a ⟨x, _, same⟩ => ⟨x, by simpa using same⟩
  obtain ⟨b, bound⟩ := finite ((binder name t).subst fun x => rename φ (σ x)) <| by
    refine ⟨⟨_, List.mem_append_right _ (.head _), name, _, _, rfl, app_subst .., by simp⟩, ?_⟩
    intro p u proper subterm
    obtain ⟨i, p, rfl⟩ := List.exists_cons_of_ne_nil proper
    obtain ⟨f, ts, a, same, argument, below⟩ := get?_cons.1 subterm
    obtain ⟨x, rfl⟩ := args a (same ▸ List.mem_of_getElem? argument)
    exact (data' x p u below).2
  refine ⟨b, stepsAtMost_of_entry valid (List.mem_append_right _ (.head _)) ?_ bound⟩
  refine argsNormal_iff_args.2 fun a mem => ?_
  obtain ⟨x, rfl⟩ := args a mem
  exact normal_of_data valid (data' x)

/-- Asks about all terms, or for a runtime about all basic terms. -/
def forgetStart (P : StartProblem) : Except String (List Task) :=
  if P.claim ≠ .finite then return [.goal (.system P.all P.strategy)]
  else if isBasic P.rules P.start then return [.runtime (.initial P.all P.strategy .basic .finite)]
  else do
    let taken := names P.start ++ P.rules.flatMap ruleNames
    let name := primed taken taken.length "start"
    require (!taken.contains name) "the name of the entry is taken"
    let entry : Rule := ⟨binder name P.start, [(1, P.start)]⟩
    require entry.valid ProofStep.invalidRule
    let number := P.all.foldl (fun next entry => max next (entry.1 + 1)) 0
    return [.runtime (.initial (P.all ++ [(number, entry)]) P.strategy .basic .finite)]

/-- `forget_start` is sound on a start goal. -/
theorem forgetStart_sound {P left} (valid : P.Valid) (accepted : forgetStart P = .ok left)
    (rest : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold forgetStart at accepted
  split at accepted
  · next other =>
    cases accepted
    exact valid.holds_of_ast other fun s _ => Holds.ast valid.rules (rest _ (.head _)) s
  next finite =>
  rintro _ ⟨σ, data, rfl⟩
  rw [Decidable.not_not.1 finite]
  split at accepted
  · next basic =>
    cases accepted
    exact RuntimeProblem.isUpperBound_of_initial valid.rules (rest _ (.head _)) _ (basic_subst basic data)
  read_conditions at accepted
  obtain ⟨fresh, entry, rfl⟩ := accepted
  have all := List.forall_mem_append.2 ⟨valid.rules, List.forall_mem_singleton.2 (Rule.of_valid entry)⟩
  have bound := RuntimeProblem.isUpperBound_of_initial (by rwa [List.map_append]) (rest _ (.head _))
  rw [List.map_append] at bound
  exact finite_of_entry all (fun mem => by rw [List.contains_iff_mem.2 mem] at fresh; contradiction) data bound

end Surely.StartRules.Forget
