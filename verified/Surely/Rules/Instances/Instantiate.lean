import Std.Data.HashSet
import Surely.Certificate.Decode
import Surely.Certificate.Require
import Surely.Goals.Goal
import Surely.Rules.Instances.AddInstances
import Surely.Terms.Matching
import Surely.Terms.Renumbering
/-!
# The instances of one ADP

A step lists substitutions for one ADP. Its rule says which instances of the left side it *needs*, and each of these
must be matched by the left side of a listed instance. A step of the ADP at an instance of a needed term is then a step
of that listed instance, because the left side of a valid rule fixes the values of all its variables.

In full rewriting a substitution may hold no defined symbol, as in the kernel. The proof does not use that condition:
the claim of a problem lets a step carry an annotation to any equal subterm, not only inside a variable.
-/
namespace Surely
open Term

namespace Rule

/-- Applies a substitution to all sides of a rule. -/
def mapSides (r : Rule) (δ : Nat → Term) : Rule := ⟨r.lhs.subst δ, r.branches.map fun (p, t) => (p, t.subst δ)⟩

variable {r : Rule} {δ : Nat → Term}

theorem width_mapSides : (r.mapSides δ).width = r.width := by simp [mapSides, width]

theorem prob_mapSides : (r.mapSides δ).prob = r.prob := funext fun j => by
  simp only [mapSides, prob, List.getD_eq_getElem?_getD, List.getElem?_map]
  cases r.branches[j]? <;> rfl

theorem rhs_mapSides (j : Nat) : (r.mapSides δ).rhs j = (r.rhs j).subst δ := by
  simp only [mapSides, rhs, List.getD_eq_getElem?_getD, List.getElem?_map]
  cases r.branches[j]? <;> rfl

/-- The redex fixes the results of a step. -/
theorem Valid.rhs_subst_eq (valid : r.Valid) {σ τ : Nat → Term} (same : r.lhs.subst σ = r.lhs.subst τ) (j : Nat) :
    (r.rhs j).subst σ = (r.rhs j).subst τ := by
  by_cases branch : j < r.width
  · exact subst_congr fun q x found => subst_eq_subst_iff.1 same x (mem_vars.2 (valid.vars j branch q x found))
  · simpa [rhs, List.getElem?_eq_none (Nat.le_of_not_lt branch)] using same

end Rule

namespace Instances

/-- The size and the depth of an instance of a term, from those of the images of its variables. -/
def extent (images : Array (Nat × Nat)) : Term → Nat × Nat
  | .var x => images[x]?.getD (1, 1)
  | .app _ ts =>
    (ts.map (extent images)).foldl (fun (size, depth) (s, d) => (size + s, max depth (d + 1))) (1, 1)

/-- The most symbols and variables in all instances of one step. -/
def maxSize : Nat := 8 * Decode.maxTermSize

/-- No side of an instance is beyond the limits on terms, nor are all of them together too large. -/
def areWithinLimits (r : Rule) (substitutions : List (List Term)) : Bool :=
  let sides := r.lhs :: r.branches.map (·.2)
  let step (total : Nat) (images : List Term) : Option Nat :=
    let images := (images.map (extent #[])).toArray
    sides.foldlM (init := total) fun total t =>
      let (size, depth) := extent images t
      if size ≤ Decode.maxTermSize && depth ≤ Decode.maxDepth && total ≤ maxSize then some (total + size) else none
  (substitutions.foldlM step 0).isSome

/-- The term holds a symbol of the set. -/
def holdsSymbolOf (symbols : Std.HashSet (Option Symbol)) : Term → Bool
  | .var _ => false
  | .app f ts => symbols.contains (some (f, ts.length)) || (ts.map (holdsSymbolOf symbols)).any id

/-- The instance of a rule that maps variable `i` to `images[i]`, with its variables numbered anew. -/
def ruleInstance (r : Rule) (images : List Term) : Rule :=
  let images := images.toArray
  let ν := Renumbering.of [r.lhs.subst fun x => images[x]?.getD (.var x)]
  let renamed := images.map (·.subst ν.forth)
  r.mapSides fun x => renamed[x]?.getD (.var x)

/-- The instances of an ADP, under the next free numbers, with its flag and all its annotations. -/
def added (P : Problem) (α : Adp) (substitutions : List (List Term)) : List Adp :=
  let first := P.adps.foldl (fun next β => max next (β.id + 1)) 0
  (substitutions.zipIdx first).map fun (images, id) => { α with id, rule := ruleInstance α.rule images }

/-- The one ADP with the given number. -/
def subject (P : Problem) (id : Nat) : Except String Adp :=
  match P.adps.filter (·.id == id) with
  | [α] => .ok α
  | _ => .error s!"there is no ADP {id}"

/-- Adds instances of `α` that match each `needed` term, and leaves `α` itself the annotations `kept`. -/
def replace (P : Problem) (α : Adp) (substitutions : List (List Term)) (kept : List (Nat × Pos)) (needed : List Term) :
    Except String (List Goal) := do
  let count := α.rule.lhs.varBound
  require (substitutions.all (·.length == count)) s!"a substitution does not list {count} terms"
  require (P.strategy == .innermost || !substitutions.flatten.any (holdsSymbolOf (.ofList (P.rules.map (·.lhs.root)))))
    "in full rewriting, a substitution may hold no defined symbol"
  require (areWithinLimits α.rule substitutions) "an instance is too large"
  let instances := added P α substitutions
  require (needed.all fun t => instances.any (t.isInstanceOf ·.rule.lhs)) "a needed instance is not covered"
  return [.adps (P.withInstances (fun β => if β.id == α.id then kept else β.marks) instances)]

variable {P : Problem} {α : Adp} {substitutions : List (List Term)}

theorem subject_spec {id : Nat} (found : subject P id = .ok α) : α ∈ P.adps ∧ ∀ β ∈ P.adps, β.id = α.id → β = α := by
  unfold subject at found
  split at found
  case h_2 => contradiction
  next only =>
  obtain rfl := Except.ok.inj found
  obtain ⟨mem, hasId⟩ := List.mem_filter.1 (only ▸ List.mem_singleton_self _)
  exact ⟨mem, fun β mem same => List.mem_singleton.1 (only ▸ List.mem_filter.2 ⟨mem, by rwa [same]⟩)⟩

private theorem of_mem_added {β : Adp} (mem : β ∈ added P α substitutions) :
    ∃ id δ, β = { α with id, rule := α.rule.mapSides δ } := by
  obtain ⟨_, -, rfl⟩ := List.mem_map.1 mem
  exact ⟨_, _, rfl⟩

/-- An instance replaces each step of its ADP at a redex that it matches. -/
private theorem exists_replaces {u : Use} {β : Adp} {θ : Nat → Term} (valid : u.rule.Valid)
    (mem : β ∈ added P u.toAdp substitutions) (matched : β.rule.lhs.subst θ = u.redex) : Use.Replaces ⟨β, θ⟩ u := by
  obtain ⟨id, δ, rfl⟩ := of_mem_added mem
  refine ⟨rfl, rfl, matched, funext fun j => ?_, Rule.width_mapSides, Rule.prob_mapSides⟩
  simp only [Use.out, Rule.rhs_mapSides, subst_subst]
  exact valid.rhs_subst_eq ((subst_subst ..).symm.trans matched) j

/-- The step is sound if, from some member on, each member of a chain that uses `α` has an annotation that is kept, or
a redex that is an instance of a needed term. -/
theorem replace_sound {id : Nat} {kept needed left} (valid : ∀ r ∈ P.rules, r.Valid) (found : subject P id = .ok α)
    (accepted : replace P α substitutions kept needed = .ok left) (rest : ∀ g ∈ left, g.Holds)
    (needs : ∀ c, P.Chain c → Eventually fun i => (c i).use.toAdp = α →
      (c i).mark ∈ kept ∨ ∃ t ∈ needed, ∃ θ, t.subst θ = (c i).use.redex) : P.Holds := by
  unfold replace at accepted
  read_conditions at accepted
  obtain ⟨-, -, -, covered, rfl⟩ := accepted
  obtain ⟨mem, unique⟩ := subject_spec found
  refine Problem.add_instances (fun β new => ?_) (fun c chain => ?_) (rest _ (.head _))
  · obtain ⟨_, δ, rfl⟩ := of_mem_added new
    exact ⟨α.rule, List.mem_map_of_mem mem, δ, rfl⟩
  refine (needs c chain).imp fun start needs i late => ?_
  by_cases same : (c i).use.id = α.id
  case neg => exact .inl (by simpa [same] using (chain i).marked)
  obtain rfl := unique _ (chain i).allows.1 same
  obtain isKept | ⟨t, isNeeded, θ, redex⟩ := needs i late rfl
  · exact .inl (by simpa using isKept)
  obtain ⟨β, new, isInstance⟩ := List.any_eq_true.1 (List.all_eq_true.1 covered t isNeeded)
  obtain ⟨τ, rfl⟩ := isInstanceOf_iff.1 isInstance
  exact .inr ⟨⟨β, _⟩, new,
    exists_replaces (valid _ (List.mem_map_of_mem mem)) new ((subst_subst ..).symm.trans redex)⟩

end Instances
end Surely
