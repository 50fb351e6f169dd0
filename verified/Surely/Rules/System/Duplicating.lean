import Std.Data.HashMap
import Surely.Certificate.Decode
import Surely.Goals.Goal
import Surely.Goals.Validity
import Surely.Rules.System.Duplicating.Conditions
import Surely.Rules.System.Duplicating.Criterion
/-!
# The rule `duplicating_chain_criterion`

Annotations cannot follow a rule that copies its argument. That does no harm if whatever is copied has a lower rank than
the call that made it. The rule also settles structural recursion: a call whose projected argument is a proper part of
its caller's gets no annotation.
-/
namespace Surely
open Decode

/-- The fields of a step. -/
structure Layers.Claim where
  /-- The arguments whose contents may be copied. -/
  copied : List (Symbol × Nat)
  /-- The symbols of rank 1, 2 and so on. A symbol has the highest rank that lists it, or else rank 0. -/
  ranks : List (List Symbol)
  /-- An argument for the symbols of the ranks whose recursion is structural. -/
  projection : List (Symbol × Nat)

namespace Layers.Claim

/-- Reads the fields. -/
def decode : Fields Claim := do
  let arguments := list (object do return (← field "symbol" symbol, ← field "argument" nat))
  let projection ← field "projection" arguments
  require ((Std.HashMap.ofList projection).size == projection.length) "a symbol has two projections"
  return { copied := ← field "copied" arguments, ranks := ← field "ranks" (list (list symbol)), projection }

/-- The layers of a claim about the rules `R`. A defined symbol gets one more than its rank, and any other gets 0. A
symbol without a projection gets one that is out of range. -/
def layers (claim : Claim) (R : List Rule) : Layers :=
  let roots := leftRoots R
  let ranks := Std.HashMap.ofList ((claim.ranks.zipIdx 1).flatMap fun (symbols, k) => symbols.map (some ·, k))
  let copied := Std.HashSet.ofList claim.copied
  let structural := Std.HashSet.ofList (claim.projection.map fun (f, _) => ranks.getD (some f) 0 + 1)
  let projection := Std.HashMap.ofList claim.projection
  { rank := fun f => if roots.contains f then ranks.getD f 0 + 1 else 0
    copied := fun f i => f.any fun f => copied.contains (f, i)
    structural := structural.contains
    projection := fun f => f.elim 0 fun f => projection.getD f f.2 }

theorem rank_pos_iff (claim : Claim) (R : List Rule) (f : Option Symbol) :
    0 < (claim.layers R).rank f ↔ ∃ r ∈ R, r.lhs.root = f := by
  rw [← contains_leftRoots]
  simp only [layers]
  split <;> simp [*]

end Layers.Claim

namespace Rules

/-- The rule `duplicating_chain_criterion`: it leaves the canonical ADPs, without the shrinking structural calls. -/
def duplicatingChainCriterion (claim : Layers.Claim) (R : List (Nat × Rule)) (strategy : Strategy) :
    Except String (List Goal) := do
  let K := claim.layers (R.map (·.2))
  requireAll R fun (id, r) => requireAll r.branches fun b => K.checkBranch id r.lhs b.2
  return [.adps (K.leaves K.shrinks (canonical R strategy)).goal]

/-- `duplicating_chain_criterion` is sound, under either strategy. -/
theorem duplicatingChainCriterion_sound {claim R strategy left} (valid : ∀ r ∈ R.map (·.2), r.Valid)
    (accepted : duplicatingChainCriterion claim R strategy = .ok left) (rest : ∀ g ∈ left, g.Holds) :
    Holds (R.map (·.2)) strategy := by
  simp only [duplicatingChainCriterion] at accepted
  read_conditions at accepted
  obtain ⟨checked, rfl⟩ := accepted
  let K := claim.layers (R.map (·.2))
  have fits : ∀ r ∈ R.map (·.2), ∀ j < r.width, K.Fits K.shrinks r.lhs (r.rhs j) :=
    List.forall_mem_map.2 fun r mem j branch =>
      have valid := valid _ (List.mem_map_of_mem mem)
      K.fits_of_checkBranch valid.root (valid.vars j branch)
        ((Rule.forall_branch_iff (P := fun _ t => K.checkBranch r.1 r.2.lhs t = .ok ())).2 (checked r mem) j branch)
  have criterion := Layers.criterion (K := K) (shrinks := K.shrinks) (canonical R strategy)
    (annotated := canonical_annotated R strategy)
  rw [canonical_rules] at criterion
  exact criterion valid (claim.rank_pos_iff _) fits (rest _ (.head _))

end Rules
end Surely
