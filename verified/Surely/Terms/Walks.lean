import Surely.Terms.Variables
/-!
# Walks over a term

`Term.positions` and `Term.all` build each position, which takes quadratic time on a deep term. The functions here visit
each subterm once, and their lemmas say what they find in terms of positions.
-/
namespace Surely.Term
variable {test : Term → Bool} {t u : Term} {p q : Pos} {x : Nat}

/-- Each subterm passes the test. -/
def everywhere (test : Term → Bool) : Term → Bool
  | var x => test (var x)
  | app f ts => test (app f ts) && ts.attach.all fun ⟨a, _⟩ => everywhere test a

theorem everywhere_app {f : String} {ts : List Term} :
    (app f ts).everywhere test ↔ test (app f ts) ∧ ∀ a ∈ ts, a.everywhere test := by
  simp [everywhere]

theorem of_everywhere (all : t.everywhere test) (subterm : t.get? p = some u) : test u := by
  induction p generalizing t with
  | nil =>
    obtain rfl : t = u := by simpa using subterm
    cases t <;> simp_all [everywhere]
  | cons i p ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 subterm
    exact ih ((everywhere_app.1 all).2 a (List.mem_of_getElem? arg)) inside

theorem everywhere_iff : t.everywhere test ↔ ∀ p u, t.get? p = some u → test u := by
  refine ⟨fun all _ _ => of_everywhere all, fun all => ?_⟩
  induction t using induct with
  | var x => simpa [everywhere] using all [] _ (get?_nil _)
  | app f ts ih =>
    refine everywhere_app.2 ⟨all [] _ (get?_nil _), fun a mem => ih a mem fun p u inside => ?_⟩
    obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
    exact all (i :: p) u (get?_cons.2 ⟨f, ts, a, rfl, arg, inside⟩)

/-- The positions of the subterms that pass the test, in preorder. -/
def positionsWhere (test : Term → Bool) : Term → List Pos
  | var x => if test (var x) then [[]] else []
  | app f ts =>
    let below := (ts.map (positionsWhere test)).zipIdx.flatMap fun a => a.1.map (a.2 :: ·)
    if test (app f ts) then [] :: below else below

theorem positionsWhere_eq_filter (test : Term → Bool) (t : Term) :
    t.positionsWhere test = t.positions.filter fun p => (t.get? p).any test := by
  induction t using induct with
  | var x => simp [positionsWhere, positions, List.filter_cons]
  | app f ts ih =>
    have below : ((ts.map (positionsWhere test)).zipIdx.flatMap fun a => a.1.map (a.2 :: ·)) =
        ((ts.map positions).zipIdx.flatMap fun a => a.1.map (a.2 :: ·)).filter
          fun p => ((app f ts).get? p).any test := by
      simp only [List.filter_flatMap, List.zipIdx_map, List.flatMap_map]
      refine congrArg List.flatten (List.map_congr_left fun ⟨a, i⟩ mem => ?_)
      have arg : ts[i]? = some a := List.mem_zipIdx_iff_getElem?.1 mem
      simp [ih a (List.mem_of_getElem? arg), List.filter_map, Function.comp_def, get?, arg]
    rw [positionsWhere, positions, List.filter_cons, below]
    simp only [get?_nil, Option.any_some]

theorem positions_nodup (t : Term) : t.positions.Nodup := by
  induction t using induct with
  | var x => simp [positions]
  | app f ts ih =>
    rw [positions]
    refine List.nodup_cons.2 ⟨by simp, List.pairwise_flatMap.2 ⟨fun a mem => ?_, ?_⟩⟩
    · obtain ⟨b, arg, eq⟩ := List.mem_map.1 (List.fst_mem_of_mem_zipIdx mem)
      exact List.pairwise_map.2 ((eq ▸ ih b arg).imp (by simp))
    · have distinct : ((ts.map positions).zipIdx.map (·.2)).Nodup := by
        rw [List.zipIdx_map_snd]; exact List.nodup_range'
      exact (List.pairwise_map.1 distinct).imp (by simp +contextual)

theorem length_occurrences (t : Term) (x : Nat) : (t.occurrences x).length = t.vars.count x := by
  have walk : t.occurrences x = t.positionsWhere (·.var? == some x) := by
    rw [positionsWhere_eq_filter, occurrences]
    exact List.filter_congr fun p _ => by cases t.get? p <;> simp
  rw [walk]
  clear walk
  induction t using induct with
  | var y => by_cases same : y = x <;> simp [positionsWhere, var?, same]
  | app f ts ih =>
    have lengths (lists : List (List Pos)) (n : Nat) :
        ((lists.zipIdx n).flatMap fun a => a.1.map (a.2 :: ·)).length = (lists.map (·.length)).sum := by
      induction lists generalizing n <;> simp_all
    rw [positionsWhere, if_neg (by simp [var?]), lengths, vars_app, List.count_flatMap, List.map_map]
    exact congrArg List.sum (List.map_congr_left ih)

/-- A variable that is counted at most once has only one position. -/
theorem eq_of_count_le_one (once : t.vars.count x ≤ 1) (first : t.get? p = some (var x))
    (second : t.get? q = some (var x)) : p = q := by
  rw [← length_occurrences] at once
  rw [← mem_occurrences] at first second
  match t.occurrences x, once, first, second with
  | [_], _, first, second => rw [List.mem_singleton.1 first, List.mem_singleton.1 second]

end Surely.Term
