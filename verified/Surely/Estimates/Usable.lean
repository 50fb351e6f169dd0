import Surely.Estimates.Cap
import Surely.Estimates.Confinement
import Surely.Estimates.Reachable
/-!
# Usable rules

The least set of rules that covers some terms and is closed, found by a search in a graph. Its nodes are *keys*, each of
which stands for a group of rules: a root symbol, or the number of a rule. `Confinement.lean` says what follows.
-/
namespace Surely
open Term

namespace Term

mutual
/-- Puts the regarded subterms that are no variables in front of a list. -/
def prependRegarded (regards : Regards) : Term → List Term → List Term
  | var _, rest => rest
  | app f ts, rest => app f ts :: prependRegardedArgs regards (f, ts.length) 0 ts rest
/-- `prependRegarded`, for the arguments of a symbol from the index `i` on. -/
def prependRegardedArgs (regards : Regards) (symbol : String × Nat) (i : Nat) : List Term → List Term → List Term
  | [], rest => rest
  | t :: ts, rest =>
    let rest := prependRegardedArgs regards symbol (i + 1) ts rest
    if regards symbol i then prependRegarded regards t rest else rest
end

variable {regards : Regards} {P : Term → Prop}

mutual
theorem allRegarded_of_prepend : ∀ (t : Term) {rest : List Term}, (∀ u ∈ prependRegarded regards t rest, P u) →
    AllRegarded regards P t ∧ ∀ u ∈ rest, P u
  | var x, _, all => ⟨.var x, all⟩
  | app _ ts, _, all =>
    have ⟨here, below⟩ := List.forall_mem_cons.1 all
    have ⟨arguments, rest⟩ := allRegarded_of_prependArgs ts below
    ⟨.app here (by simpa using arguments), rest⟩
theorem allRegarded_of_prependArgs {symbol : String × Nat} : ∀ (ts : List Term) {i : Nat} {rest : List Term},
    (∀ u ∈ prependRegardedArgs regards symbol i ts rest, P u) →
    (∀ k a, ts[k]? = some a → regards symbol (i + k) → AllRegarded regards P a) ∧ ∀ u ∈ rest, P u
  | [], _, _, all => ⟨nofun, all⟩
  | t :: ts, i, rest, all => by
    obtain ⟨first, later⟩ : (regards symbol i → AllRegarded regards P t) ∧
        ∀ u ∈ prependRegardedArgs regards symbol (i + 1) ts rest, P u := by
      simp only [prependRegardedArgs] at all
      split at all
      · exact (allRegarded_of_prepend t all).imp_left fun holds _ => holds
      · exact ⟨fun regarded => absurd regarded ‹_›, all⟩
    obtain ⟨others, rest⟩ := allRegarded_of_prependArgs ts later
    refine ⟨fun k a get regarded => ?_, rest⟩
    cases k with
    | zero => exact Option.some.inj get ▸ first regarded
    | succ k => exact others k a get (by rwa [Nat.add_assoc, Nat.add_comm 1])
end

/-- The arguments that the root regards. -/
def regardedArgs (regards : Regards) : Term → List Term
  | var _ => []
  | app f ts => (ts.zipIdx.filter fun arg => regards (f, ts.length) arg.2).map (·.1)

end Term

/-- How to tell which rules may rewrite a subterm at its root. -/
inductive Usability where
  /-- All rules of its root symbol. -/
  | byRoot
  /-- Those that `Estimator.rulesAt` leaves. -/
  | byUnification

namespace Estimator
variable {κ : Type} [BEq κ] [Hashable κ] {W : Estimator} {regards : Regards}

/-- The rules whose keys are reachable from the terms, each given after its left side. `keysAt` lists the keys of the
rules that may rewrite a term at its root, and `groups` has the rules by their keys. -/
@[specialize] def usableByKeys (W : Estimator) (key : Nat × Rule → κ) (groups : Std.HashMap κ (List (Nat × Rule)))
    (keysAt : Term → Term → List κ) (regards : Regards) (terms : List (Term × Term)) : List (Nat × Rule) :=
  let keysIn (lhs t : Term) := (prependRegarded regards t []).flatMap (keysAt lhs)
  let successors k := (groups.getD k []).flatMap fun entry => entry.2.branches.flatMap (keysIn entry.2.lhs ·.2)
  match Reachable.from? successors (terms.flatMap fun term => keysIn term.1 term.2) with
  | some keys => W.rules.filter fun entry => keys.contains (key entry)
  | none => W.rules

private theorem covers_all (lhs t : Term) : W.Covers W.rules regards lhs t :=
  (allRegarded_of_prepend t (rest := []) fun _ _ _ _ _ mem _ _ _ => mem).1

private theorem usableByKeys_spec [LawfulBEq κ] {key : Nat × Rule → κ} {keysAt : Term → Term → List κ}
    (terms : List (Term × Term))
    (listed : ∀ lhs t σ τ, t.root ≠ none → ArgsNormal W.reduction.normal (lhs.subst σ) → ∀ entry ∈ W.rules,
      W.reduction.InnerSteps (t.subst σ) (entry.2.lhs.subst τ) → ArgsNormal W.reduction.normal (entry.2.lhs.subst τ) →
      key entry ∈ keysAt lhs t) :
    let U := W.usableByKeys key (groupBy key W.rules) keysAt regards terms
    W.Closed U regards ∧ ∀ term ∈ terms, W.Covers U regards term.1 term.2 := by
  simp only [usableByKeys]
  split
  case h_2 => exact ⟨fun _ _ _ _ => covers_all _ _, fun _ _ => covers_all _ _⟩
  next keys done =>
  obtain ⟨starts, closed⟩ := Reachable.closed done
  have covers : ∀ lhs t, (∀ k ∈ (prependRegarded regards t []).flatMap (keysAt lhs), k ∈ keys) →
      W.Covers (W.rules.filter fun entry => keys.contains (key entry)) regards lhs t := fun lhs t found =>
    (allRegarded_of_prepend t (List.forall_mem_flatMap.1 found)).1.mono
      fun u symbol found σ normal entry mem τ steps innermost =>
        List.mem_filter.2 ⟨mem, found _ (listed lhs u σ τ symbol normal entry mem steps innermost)⟩
  refine ⟨fun entry usable j branch => covers _ _ ?_,
    fun term mem => covers _ _ (List.forall_mem_flatMap.1 starts term mem)⟩
  obtain ⟨mem, reached⟩ := List.mem_filter.1 usable
  obtain ⟨b, isBranch, same⟩ := List.mem_map.1 (Rule.rhs_mem_branches branch)
  have own := List.forall_mem_flatMap.1 (closed _ reached) entry (mem_getD_groupBy.2 ⟨mem, rfl⟩)
  exact same ▸ List.forall_mem_flatMap.1 own b isBranch

/-- The rules, in order, that are usable from some terms. Each term comes after the left side of its pair or rule. -/
def usable (W : Estimator) (usability : Usability) (regards : Regards) (terms : List (Term × Term)) :
    List (Nat × Rule) :=
  match usability with
  | .byRoot => W.usableByKeys (·.2.lhs.root) W.byRoot.get (fun _ t => [t.root]) regards terms
  | .byUnification =>
    W.usableByKeys (·.1) (groupBy (·.1) W.rules) (fun lhs t => (W.rulesAt lhs t).map (·.1)) regards terms

variable {usability : Usability} {atRoot : Regards} {terms pairs : List (Term × Term)} {lhs t u : Term} {σ : Nat → Term}

theorem usable_sublist : (W.usable usability regards terms).Sublist W.rules := by
  cases usability <;> simp only [usable, usableByKeys] <;> split <;> simp

private theorem usable_spec (valid : W.Valid) : W.Closed (W.usable usability regards terms) regards ∧
    ∀ term ∈ terms, W.Covers (W.usable usability regards terms) regards term.1 term.2 := by
  cases usability with
  | byRoot =>
    rw [usable, W.byRoot_eq]
    exact usableByKeys_spec terms fun _ _ _ _ symbol _ _ mem steps _ =>
      List.mem_singleton.2 (root_eq_of_innerSteps valid symbol mem steps)
  | byUnification =>
    exact usableByKeys_spec terms fun _ _ _ _ _ normal _ mem steps innermost =>
      List.mem_map_of_mem (mem_rulesAt valid normal mem steps innermost)

/-- The usable rules cover their own right sides. -/
theorem usable_closed (valid : W.Valid) : W.Closed (W.usable usability regards terms) regards := (usable_spec valid).1

/-- The usable rules cover the given terms. -/
theorem usable_covers (valid : W.Valid) (mem : (lhs, t) ∈ terms) :
    W.Covers (W.usable usability regards terms) regards lhs t :=
  (usable_spec valid).2 _ mem

/-- The rules that are usable from the arguments of the right sides of some pairs. `atRoot` is the filter of the
annotated roots. -/
def usableBelow (W : Estimator) (usability : Usability) (atRoot regards : Regards) (pairs : List (Term × Term)) :
    List (Nat × Rule) :=
  W.usable usability regards (pairs.flatMap fun pair => (pair.2.regardedArgs atRoot).map (pair.1, ·))

theorem usableBelow_sublist : (W.usableBelow usability atRoot regards pairs).Sublist W.rules := usable_sublist

theorem usableBelow_closed (valid : W.Valid) : W.Closed (W.usableBelow usability atRoot regards pairs) regards :=
  usable_closed valid

theorem usableBelow_covers (valid : W.Valid) (mem : (lhs, t) ∈ pairs) :
    W.CoversArgs (W.usableBelow usability atRoot regards pairs) atRoot regards lhs t := by
  rintro f ts i a rfl get regarded
  refine usable_covers valid (List.mem_flatMap.2 ⟨_, mem, List.mem_map_of_mem ?_⟩)
  exact List.mem_map.2 ⟨(a, i), List.mem_filter.2 ⟨List.mem_zipIdx_iff_getElem?.2 get, regarded⟩, rfl⟩

/-- In innermost rewriting, all steps below the root of the right side of a pair are with usable rules. -/
theorem usableBelow_steps (valid : W.Valid) (innermost : W.strategy = .innermost) (mem : (lhs, t) ∈ pairs)
    (normal : ArgsNormal W.reduction.normal (lhs.subst σ)) (values : ∀ x ∈ t.vars, Normal W.reduction.normal (σ x))
    (steps : W.reduction.InnerSteps (t.subst σ) u) :
    (W.withRules (W.usableBelow usability .all .all pairs)).reduction.InnerSteps (t.subst σ) u :=
  ((usableBelow_covers valid mem).confined valid innermost normal values).restrict valid innermost
    (usableBelow_closed valid) steps

/-- The rules that may rewrite an instance of `rhs`, the right side of a pair, below its root. -/
def rulesBelow (W : Estimator) (lhs rhs : Term) : Estimator :=
  if W.strategy = .innermost then
    let usable := W.usableBelow .byRoot .all .all [(lhs, rhs)]
    if usable.length = W.rules.length then W else W.withRules usable
  else W

theorem rulesBelow_steps (valid : W.Valid) (normal : ArgsNormal W.reduction.normal (lhs.subst σ))
    (values : ∀ x ∈ t.vars, Normal W.reduction.normal (σ x)) (steps : W.reduction.InnerSteps (t.subst σ) u) :
    (W.rulesBelow lhs t).reduction.InnerSteps (t.subst σ) u := by
  simp only [rulesBelow]
  split
  · split
    · exact steps
    · exact usableBelow_steps valid ‹_› (.head _) normal values steps
  · exact steps

end Estimator
end Surely
