import Surely.Certificate.Decode
import Surely.Witnesses.Bound
import Surely.Witnesses.Powers
/-!
# Limits on what a witness may build

A short witness can ask for huge terms and numbers: by rules that copy, and by large constants in its counters. These
tests refuse it before it takes the memory. No proof depends on them.
-/
namespace Surely.Witness
open Term Decode

/-- The most counters of a pattern. -/
def maxCounters : Nat := 10000

/-- The most summands that a product of two bounds may have, before equal bases are merged. -/
def maxSummands : Nat := 100000

/-- The most bits that the constants of a call may add to a factor. -/
def maxBits : Nat := 1000000

/-- The most symbols that unfolding the members of one term may build. -/
def maxUnfolded : Nat := 10000000

/-- What is left of a budget after one unit for each subterm. It is 0 if the term is deeper than `depth`. -/
def budgetAfter : (depth budget : Nat) → Term → Nat
  | 0, _, _ | _, 0, _ => 0
  | depth + 1, budget + 1, t => t.args.foldl (budgetAfter depth) budget

/-- The term is no larger and no deeper than one in a certificate may be. -/
def isWithinLimits (t : Term) : Bool := 0 < budgetAfter maxDepth (maxTermSize + 1) t

/-- The number of subterms, or the limit on it. -/
def size (t : Term) : Nat := maxTermSize - budgetAfter maxDepth maxTermSize t

/-- How many symbols of a context lie above its hole. -/
def holeDepth (context : Term) : Nat := go context - 1 where
  /-- The length of the path to the hole, which is 0 without a hole. -/
  go : Term → Nat
    | var _ => 1
    | app _ ts => match (ts.map go).sum with
      | 0 => 0
      | depth + 1 => depth + 2

/-- What the powers add to the size of a term, and to the length of one path, with `sums j` for each counter `j`. -/
def Powers.growth (P : Powers) (sums : Nat → CounterSum) : Term → Nat × Nat
  | var _ => (0, 0)
  | app f ts =>
    let own := match P.view (app f ts) with
      | none => (0, 0)
      | some (power, _) =>
        let ⟨copies, counters⟩ := sums power.counter
        (copies * (size power.context - 1) + counters.length, copies * holeDepth power.context + counters.length)
    let below := ts.map fun t => growth P sums t
    (own.1 + (below.map (·.1)).sum, own.2 + below.foldl (max · ·.2) 0)

/-- Unrolling the powers of the term is affordable. -/
def Powers.mayUnroll (P : Powers) (sums : Nat → CounterSum) (t : Term) : Bool :=
  let (wider, deeper) := P.growth sums t
  wider ≤ maxTermSize && deeper ≤ maxDepth

/-- The sum of the constants that `sums` puts into the indices of the members of a term. -/
def Families.rounds (F : Families) (sums : Nat → CounterSum) : Term → Nat
  | var _ => 0
  | app f ts =>
    match F.member? (app f ts) with
    | some member => (sums member.counter).constant
    | none => (ts.map fun t => rounds F sums t).sum

/-- Unfolding the members of the term is affordable. Each round copies the definitions of all families. -/
def Families.mayUnfold (F : Families) (sums : Nat → CounterSum) (t : Term) : Bool :=
  F.all.isEmpty || F.rounds sums t * (F.all.map (size ·.next)).sum ≤ maxUnfolded

/-- Raising the bases to the constants of the sums is affordable. -/
def Bound.mayRaise (q : Bound) (sums : Nat → CounterSum) : Bool :=
  q.all fun s => (s.bases.zipIdx.map fun (b, j) => b.den.log2 * (sums j).constant).sum ≤ maxBits

end Surely.Witness
