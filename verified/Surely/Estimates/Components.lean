import Std.Data.HashMap
import Std.Data.HashSet
import Surely.Certificate.Require
import Surely.Probability.Sums
/-!
# The components of a graph

A certificate lists disjoint sets of nodes, and each cycle must lie inside one of them. Unverified code ranks the
strongly connected components. The test is that no edge raises the rank, and that an edge which keeps it stays in one
listed set. On an infinite walk the rank is constant in the end.
-/
namespace Surely

/-- Nodes, each with some successors. A node may have several entries. -/
abbrev Graph := List (Nat × List Nat)

namespace Graph

/-- There is an edge from `a` to `b`. -/
def Edge (graph : Graph) (a b : Nat) : Prop := ∃ successors, (a, successors) ∈ graph ∧ b ∈ successors

/-- The successors of each node. -/
private abbrev Adjacency := Std.HashMap Nat (List Nat)

/-- A depth-first search along a `path` of nodes, each with the successors that it has yet to try. It gives each new
node the mark `label`, and puts it in front of `finished` when it leaves it. -/
private partial def explore (edges : Adjacency) (label : Nat) (marks : Std.HashMap Nat Nat) (finished : List Nat) :
    (path : List (Nat × List Nat)) → Std.HashMap Nat Nat × List Nat
  | [] => (marks, finished)
  | (node, []) :: path => explore edges label marks (node :: finished) path
  | (node, next :: others) :: path =>
    if marks.contains next then explore edges label marks finished ((node, others) :: path)
    else explore edges label (marks.insert next label) finished ((next, edges.getD next []) :: (node, others) :: path)

/-- Searches from each start in turn. It marks each node with the index of the start that reached it first, and lists
the nodes, the last to be left first. -/
private def exploreAll (edges : Adjacency) (starts : List Nat) : Std.HashMap Nat Nat × List Nat :=
  starts.zipIdx.foldl (init := (∅, [])) fun (marks, finished) (start, label) =>
    if marks.contains start then (marks, finished)
    else explore edges label (marks.insert start label) finished [(start, edges.getD start [])]

/-- One number for each strongly connected component, which no edge raises. The method is Kosaraju's. -/
def ranks (graph : Graph) : Std.HashMap Nat Nat :=
  let add (edges : Adjacency) (node : Nat) (more : List Nat) := edges.alter node fun old => more ++ old.getD []
  let forwards := graph.foldl (fun edges (a, successors) => add edges a successors) ∅
  let backwards := graph.foldl (fun edges (a, successors) => successors.foldl (add · · [a]) edges) ∅
  (exploreAll forwards (exploreAll backwards (graph.flatMap fun (a, successors) => a :: successors)).2).1

/-- The index of the listed set that has each node. -/
def places (listed : List (List Nat)) : Std.HashMap Nat Nat :=
  (listed.zipIdx.flatMap fun set => set.1.map (·, set.2)).foldr (fun entry places => places.insert entry.1 entry.2) ∅

theorem mem_of_places {listed : List (List Nat)} {node i : Nat} (found : (places listed)[node]? = some i) :
    ∃ set, listed[i]? = some set ∧ node ∈ set := by
  have inserted : ∀ entries : List (Nat × Nat),
      (entries.foldr (fun entry (places : Std.HashMap Nat Nat) => places.insert entry.1 entry.2) ∅)[node]? = some i →
      (node, i) ∈ entries := fun entries => by
    induction entries with
    | nil => simp
    | cons entry entries ih => rw [List.foldr_cons, Std.HashMap.getElem?_insert]; grind
  obtain ⟨set, listedSet, mem⟩ := List.mem_flatMap.1 (inserted _ found)
  obtain ⟨_, inSet, ⟨⟩⟩ := List.mem_map.1 mem
  exact ⟨set.1, List.mem_zipIdx_iff_getElem?.1 listedSet, inSet⟩

/-- The listed sets are disjoint, and each cycle lies inside one of them. -/
def requireComponents (graph : Graph) (listed : List (List Nat)) : Except String Unit := do
  let place := places listed
  let rank := graph.ranks
  require (place.size == (listed.map List.length).sum) "a node is listed twice"
  requireAll graph fun entry => requireAll entry.2 fun next =>
    require (rank.getD next 0 < rank.getD entry.1 0 ||
        rank.getD next 0 == rank.getD entry.1 0 && place[entry.1]?.isSome && place[next]? == place[entry.1]?)
      s!"the cycle through {entry.1} and {next} is in no listed component"

/-- An infinite walk ends up in one of the listed sets. -/
theorem requireComponents_sound {graph : Graph} {listed : List (List Nat)}
    (accepted : graph.requireComponents listed = .ok ()) {walk : Nat → Nat}
    (edges : ∀ n, graph.Edge (walk n) (walk (n + 1))) : ∃ set ∈ listed, Eventually fun n => walk n ∈ set := by
  unfold requireComponents at accepted
  read_conditions at accepted
  let rank n := graph.ranks.getD (walk n) 0
  let place n := (places listed)[walk n]?
  have step : ∀ n, rank (n + 1) < rank n ∨ (rank (n + 1) = rank n ∧ (place n).isSome) ∧ place (n + 1) = place n :=
    fun n => by
      obtain ⟨successors, entry, mem⟩ := edges n
      simpa only [Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq] using accepted.2 _ entry _ mem
  obtain ⟨N, level⟩ := eventually_constant (f := rank) fun n => by have := step n; omega
  have inside := fun n (late : N ≤ n) =>
    (step n).resolve_left (by have := level n late; have := level (n + 1); omega)
  obtain ⟨i, placed⟩ := Option.isSome_iff_exists.1 (inside N (Nat.le_refl N)).1.2
  obtain ⟨set, get, -⟩ := mem_of_places placed
  refine ⟨set, List.mem_of_getElem? get, N, fun n late => ?_⟩
  have stays : place n = some i := by
    induction late with
    | refl => exact placed
    | step late ih => exact (inside _ late).2.trans ih
  obtain ⟨_, same, mem⟩ := mem_of_places stays
  exact Option.some.inj (same.symm.trans get) ▸ mem

end Graph
end Surely
