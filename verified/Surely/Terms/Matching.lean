import Surely.Terms.Variables
/-!
# Matching

The only possible matcher reads off what stands in the term where the pattern has a variable. `match?` builds it and
tests it, so it is sound at sight.
-/
namespace Surely.Term

mutual
/-- Puts each variable of a pattern, with what the term has in its place, in front of a list. -/
def readOff : Term → Term → List (Nat × Term) → List (Nat × Term)
  | var x, t, rest => (x, t) :: rest
  | app _ patterns, t, rest => readOffList patterns t.args rest
/-- `readOff`, argument by argument. -/
def readOffList : List Term → List Term → List (Nat × Term) → List (Nat × Term)
  | pattern :: patterns, t :: ts, rest => readOff pattern t (readOffList patterns ts rest)
  | _, _, rest => rest
end

mutual
private theorem readOff_subst (σ : Nat → Term) : ∀ (pattern : Term) (rest : List (Nat × Term)),
    readOff pattern (pattern.subst σ) rest = pattern.vars.map (fun x => (x, σ x)) ++ rest
  | var x, rest => by simp [readOff]
  | app f patterns, rest => by rw [app_subst, readOff, args, readOffList_subst σ patterns, vars_app]
private theorem readOffList_subst (σ : Nat → Term) : ∀ (patterns : List Term) (rest : List (Nat × Term)),
    readOffList patterns (patterns.map (·.subst σ)) rest = (patterns.flatMap vars).map (fun x => (x, σ x)) ++ rest
  | [], _ => by simp [readOffList]
  | pattern :: patterns, rest => by
    simp [readOffList, readOff_subst σ pattern, readOffList_subst σ patterns]
end

private theorem lookup_graph (σ : Nat → Term) {x : Nat} {xs : List Nat} (mem : x ∈ xs) :
    (xs.map fun x => (x, σ x)).lookup x = some (σ x) := by
  induction xs with
  | nil => contradiction
  | cons y xs ih =>
    rw [List.map_cons, List.lookup_cons]
    split <;> simp_all

/-- The substitution that turns `pattern` into `t`. It keeps the variables that the pattern lacks. To match several
terms at once, put them under one symbol. -/
def match? (pattern t : Term) : Option (Nat → Term) :=
  let bindings := readOff pattern t []
  let σ x := (bindings.lookup x).getD (var x)
  if pattern.subst σ = t then some σ else none

/-- Matching is sound. -/
theorem subst_of_match? {pattern t : Term} {σ : Nat → Term} (found : pattern.match? t = some σ) :
    pattern.subst σ = t := by
  simp only [match?, Option.ite_none_right_eq_some, Option.some.injEq] at found
  exact found.2 ▸ found.1

/-- Matching is complete. -/
theorem match?_subst (pattern : Term) (σ : Nat → Term) :
    ∃ τ, pattern.match? (pattern.subst σ) = some τ ∧ ∀ x ∈ pattern.vars, τ x = σ x := by
  have agree : ∀ x ∈ pattern.vars, ((readOff pattern (pattern.subst σ) []).lookup x).getD (var x) = σ x :=
    fun x mem => by rw [readOff_subst, List.append_nil, lookup_graph σ mem, Option.getD_some]
  exact ⟨_, if_pos (subst_eq_subst_iff.2 agree), agree⟩

/-- `t` is an instance of `pattern`. -/
def isInstanceOf (t pattern : Term) : Bool := (pattern.match? t).isSome

theorem isInstanceOf_iff {t pattern : Term} : t.isInstanceOf pattern ↔ ∃ σ, pattern.subst σ = t := by
  rw [isInstanceOf, Option.isSome_iff_exists]
  constructor
  · exact fun ⟨σ, found⟩ => ⟨σ, subst_of_match? found⟩
  · rintro ⟨σ, rfl⟩
    exact (match?_subst pattern σ).imp fun _ => And.left

end Surely.Term
