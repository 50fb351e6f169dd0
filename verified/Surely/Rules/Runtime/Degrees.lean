import Surely.Rules.Runtime.Table
/-!
# The growth of polynomial measures

With degrees, each component of the value of data grows as a power of its length. With multilinear functions, it grows
exponentially at most. The measure of a call of a start term is one polynomial in such values.
-/
namespace Surely.Count
open Term Calls
variable {T : PolyTable} {isData : Symbol → Bool} {sums : Prop} {v : Term → Nat → Rat} {d : Nat → Nat}

/-! ## Degrees -/

/-- The summands of component `c` that are constant, or have a lower degree than the component. -/
def increment (d : Nat → Nat) (c : Nat) (p : Poly) : Poly := p.filter fun m => m.2.isEmpty || degree d m.2 < d c

/-- (2) Each component is at most its increment, plus the same component of the arguments if its degree is not 0. -/
def PolyTable.hasDegrees (T : PolyTable) (isData : Symbol → Bool) (d : Nat → Nat) : Bool :=
  (T.listed isData false).all fun (f, c, p) => p.le ((if d c = 0 then [] else argumentSum f.2 c) ++ increment d c p)

theorem polynomial_le {j k : Nat} (le : j ≤ k) : Growth.polynomial j ≤ .polynomial k := decide_eq_true le

theorem ComponentGrows.mono {g h : Growth} {data c} (grows : ComponentGrows g data v c) (le : g ≤ h) :
    ComponentGrows h data v c :=
  have ⟨b, envelope, bound⟩ := grows
  ⟨b, ⟨fun domain => (envelope.bounds domain).mono le, envelope.nonneg⟩, bound⟩

/-- A component has its degree if those of lower degrees do. Sums need the degree 1 at least. -/
theorem componentGrows_of_lower (dominates : T.Dominates isData sums v) (test : T.hasDegrees isData d) {c k : Nat}
    (lower : ∀ c', d c' < d c → ComponentGrows (.polynomial (d c')) (MadeOf isData) v c') (large : d c ≤ k)
    (positive : sums → c = 0 → 0 < k) : ComponentGrows (.polynomial k) (MadeOf isData) v c := by
  obtain ⟨b, envelope, bound⟩ := Grows.common (g := .polynomial (k - 1)) (data := MadeOf isData)
    (l := T.listed isData false) (F := fun entry ts => (increment d c entry.2.2).eval (argumentValues v ts))
    fun entry _ => grows_poly dominates.nonneg fun m mem => by
      have small : m.2 = [] ∨ degree d m.2 < d c := by simpa using (List.mem_filter.1 mem).2
      refine (grows_monomial (d := d) dominates.nonneg fun c' le proper => lower c' ?_).mono (polynomial_le ?_)
      · exact Nat.lt_of_le_of_lt le (small.resolve_left proper)
      · exact small.elim (by simp +contextual [degree]) (by omega)
  have adds (s f ts) (made : MadeOf isData (app f ts)) (within : Within (MadeOf isData) s ts) :
      v (app f ts) c ≤ (if k = 0 then 0 else total (v · c) ts) + b s := by
    have := envelope.nonneg s
    have : 0 ≤ total (v · c) ts := total_nonneg fun _ => dominates.nonneg _ _
    obtain le | ⟨isSum, first, le⟩ := dominates.atApp f ts c made
    · obtain none | mem := T.mem_listed made.root false c
      · rw [none, Poly.eval_nil] at le
        grind only
      · have small := bound _ mem s ts within
        have split := Poly.eval_le (argumentValues_nonneg dominates.nonneg ts) (List.all_eq_true.1 test _ mem)
        simp only [Poly.eval_append, apply_ite (Poly.eval _), Poly.eval_nil, eval_argumentSum] at split small
        grind only
    · have := positive isSum first
      grind only
  by_cases zero : k = 0
  · subst zero
    refine ⟨b, envelope, fun s t made short => ?_⟩
    cases t with
    | var x => exact dominates.atVar x c ▸ envelope.nonneg s
    | app f ts =>
      simpa [Rat.zero_add] using adds s f ts made fun a mem =>
        ⟨made.args f ts a mem, Nat.le_trans (length_le_of_mem mem) short⟩
  · exact (componentGrows_of_additive envelope MadeOf.args (dominates.atVar · c) (by simpa [zero] using adds)).mono
      (polynomial_le (by omega))

theorem componentGrows_of_degrees (dominates : T.Dominates isData sums v) (test : T.hasDegrees isData d)
    (positive : sums → 0 < d 0) (c : Nat) : ComponentGrows (.polynomial (d c)) (MadeOf isData) v c :=
  componentGrows_of_lower dominates test (fun c' _ => componentGrows_of_degrees dominates test positive c')
    (Nat.le_refl _) fun isSum first => first ▸ positive isSum
termination_by d c

/-! ## Multilinear functions -/

/-- No summand of a function of the data has two factors of one argument. -/
def PolyTable.isMultilinear (T : PolyTable) (isData : Symbol → Bool) : Bool :=
  (T.listed isData false).all fun entry => entry.2.2.all fun m => (m.2.map (·.1)).Nodup

private theorem monomial_le_pow {K : Nat} (pos : 0 < K) {α : Env} (nonneg : ∀ i c, 0 ≤ α i c) {m : Monomial}
    (nodup : (m.map (·.1)).Nodup) {lengths : List Nat} (le : ∀ x ∈ m, α x.1 x.2 ≤ (K ^ lengths.getD x.1 0 : Nat)) :
    m.eval α ≤ (K ^ lengths.sum : Nat) := by
  induction m generalizing lengths with
  | nil => exact Rat.natCast_le_natCast.2 (Nat.pow_pos pos)
  | cons x m ih =>
    obtain ⟨new, nodup⟩ := List.nodup_cons.1 nodup
    have rest := ih nodup (lengths := lengths.set x.1 0) fun y mem => by
      have other : x.1 ≠ y.1 := fun same => new (List.mem_map.2 ⟨y, mem, same.symm⟩)
      simpa [other] using le y (.tail _ mem)
    have split (l : List Nat) (i : Nat) : l.sum = l.getD i 0 + (l.set i 0).sum := by
      induction l generalizing i with
      | nil => rfl
      | cons a l ih => cases i with
        | zero => simp
        | succ i => have := ih i; simp only [List.sum_cons, List.getD_cons_succ, List.set_cons_succ]; omega
    rw [split lengths x.1, Nat.pow_add, Rat.natCast_mul]
    exact Rat.le_trans (Rat.mul_le_mul_of_nonneg_left rest (nonneg _ _))
      (Rat.mul_le_mul_of_nonneg_right (le x (.head _)) Rat.natCast_nonneg)

private theorem total_le_pow {K : Nat} (large : 2 ≤ K) {F : Term → Rat} {ts : List Term}
    (le : ∀ a ∈ ts, F a ≤ (K ^ a.length : Nat)) : total F ts ≤ (K ^ (1 + (ts.map (·.length)).sum) : Nat) := by
  induction ts with
  | nil => exact Rat.natCast_nonneg
  | cons a ts ih =>
    have first := le a (.head _)
    have rest := ih fun b mem => le b (.tail _ mem)
    have product (x y : Nat) (two : 2 ≤ x) (two' : 2 ≤ y) : x + y ≤ x * y := by
      have := Nat.mul_le_mul_right y two
      have := Nat.mul_le_mul_left x two'
      omega
    have joint := Rat.natCast_le_natCast.2 (product (K ^ a.length) (K ^ (1 + (ts.map (·.length)).sum))
      (Nat.le_trans large (Nat.le_self_pow (Nat.ne_of_gt a.length_pos) K))
      (Nat.le_trans large (Nat.le_self_pow (by omega) K)))
    rw [total, List.map_cons, List.sum_cons, Nat.add_left_comm, Nat.pow_add]
    rw [Rat.natCast_add] at joint
    exact Rat.le_trans (Rat.le_trans (Rat.add_le_add_right.2 first) (Rat.add_le_add_left.2 rest)) joint

theorem componentGrows_exponential (dominates : T.Dominates isData sums v) (test : T.isMultilinear isData) (c : Nat) :
    ComponentGrows .exponential (MadeOf isData) v c := by
  obtain ⟨B, most⟩ := T.exists_most false
  refine ⟨fun s => ((B + 2) ^ s.length : Nat), ⟨fun _ => ⟨B + 2, fun _ _ => Rat.le_refl⟩, fun _ => Rat.natCast_nonneg⟩,
    fun s t made short => Rat.le_trans ?_ (Rat.natCast_le_natCast.2 (Nat.pow_le_pow_right (by omega) short))⟩
  clear short
  induction t using induct generalizing c with
  | var x => exact dominates.atVar x c ▸ Rat.natCast_nonneg
  | app f ts ih =>
    have below := fun a mem c => ih a mem c (made.args f ts a mem)
    rw [Term.length]
    obtain le | ⟨-, -, le⟩ := dominates.atApp f ts c made
    case inr => exact Rat.le_trans le (total_le_pow (by omega) fun a mem => below a mem c)
    have each : ∀ m ∈ T.poly (f, ts.length) false c,
        0 ≤ m.1 ∧ m.2.eval (argumentValues v ts) ≤ ((B + 2) ^ (ts.map (·.length)).sum : Nat) := fun m mem => by
      obtain none | listed := T.mem_listed made.root false c
      · simp [none] at mem
      refine ⟨T.poly_nonneg m mem, monomial_le_pow (by omega) (argumentValues_nonneg dominates.nonneg ts)
        (of_decide_eq_true (List.all_eq_true.1 (List.all_eq_true.1 test _ listed) m mem)) fun x _ => ?_⟩
      cases arg : ts[x.1]? with
      | none => simp [argumentValues, arg]; decide
      | some a => simpa [argumentValues, arg] using below a (List.mem_of_getElem? arg) x.2
    have scaled (p : Poly) (M : Rat) (each : ∀ m ∈ p, 0 ≤ m.1 ∧ m.2.eval (argumentValues v ts) ≤ M) :
        p.eval (argumentValues v ts) ≤ p.eval (fun _ _ => 1) * M := by
      induction p with
      | nil => simp
      | cons m p ih =>
        have one (m : Monomial) : m.eval (fun _ _ => 1) = 1 := by induction m <;> simp [Monomial.eval, *]
        rw [Poly.eval_cons, Poly.eval_cons, one, Rat.mul_one, Rat.add_mul]
        exact Rat.le_trans
          (Rat.add_le_add_right.2 (Rat.mul_le_mul_of_nonneg_left (each m (.head _)).2 (each m (.head _)).1))
          (Rat.add_le_add_left.2 (ih fun n mem => each n (.tail _ mem)))
    rw [Nat.pow_add, Nat.pow_one, Rat.natCast_mul]
    exact Rat.le_trans le <| Rat.le_trans (scaled _ _ each) <| Rat.mul_le_mul_of_nonneg_right
      (Rat.le_trans (most _ c) (Rat.natCast_le_natCast.2 (by omega))) Rat.natCast_nonneg

/-! ## The calls of a start term -/

/-- The symbol can stand below the root of a start term. `roots` are the defined symbols. -/
def isDataOf (start : StartTerms) (roots : Std.HashSet (Option Symbol)) (f : Symbol) : Bool :=
  start != .basic || !roots.contains (some f)

theorem within_of_start {R : List Rule} (valid : ∀ r ∈ R, r.Valid) {start : StartTerms} {s : Term} {p : Pos}
    {f : String} {ts : List Term} (isStart : start.Contains R s) (subterm : s.get? p = some (app f ts)) :
    Within (MadeOf (isDataOf start (leftRoots R))) s ts := by
  refine fun a mem => ⟨fun q u inside => ?_, Nat.le_trans (length_le_of_mem mem) (length_le_of_get? subterm)⟩
  obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
  match start, u with
  | _, var _ | .all, app _ _ => rfl
  | .basic, app g us =>
    have data := isStart.2 (p ++ i :: q) _ (by simp)
      ((get?_below subterm _).trans (get?_cons.2 ⟨f, ts, a, rfl, arg, inside⟩))
    rw [← contains_root_iff valid] at data
    simpa [isDataOf, root] using data

/-- (1) There is one degree for each component. -/
def PolyTable.requireDegrees (T : PolyTable) (degrees : Option (List Nat)) : Except String Unit :=
  require (degrees.all (·.length == T.dim)) "there is not one degree for each component"

/-- The growth of the first components of the defined symbols, annotated or not, on the data of a start term. -/
def PolyTable.growth (T : PolyTable) (P : RuntimeProblem) (degrees : Option (List Nat)) (mark : Bool) :
    Except String Growth :=
  let roots := leftRoots P.rules
  match degrees with
  | none => .ok (if T.isMultilinear (isDataOf P.start roots) then .exponential else .finite)
  | some degrees => do
    let d := (degrees.getD · 0)
    require (T.hasDegrees (isDataOf P.start roots) d) "a component grows faster than its degree allows"
    let firsts := (T.listed (roots.contains <| some ·) mark).filter (·.2.1 == 0)
    return .polynomial ((firsts.flatMap fun entry => entry.2.2.map (degree d ·.2)).max?.getD 0)

/-- Unless it is only finite, the growth is that of a bound on each call of a start term. -/
theorem PolyTable.growth_sound {P : RuntimeProblem} {degrees mark g} (valid : ∀ r ∈ P.rules, r.Valid)
    (dominates : T.Dominates (isDataOf P.start (leftRoots P.rules)) False v)
    (accepted : T.growth P degrees mark = .ok g) : g = .finite ∨ ∃ b, Envelope g b ∧
      ∀ s p f ts, P.start.Contains P.rules s → s.get? p = some (app f ts) → HasDefinedRoot P.rules (app f ts) →
        (T.poly (f, ts.length) mark 0).eval (argumentValues v ts) ≤ b s := by
  suffices g = .finite ∨ ∀ entry ∈ (T.listed ((leftRoots P.rules).contains <| some ·) mark).filter (·.2.1 == 0),
      ∀ m ∈ entry.2.2, Grows g (MadeOf (isDataOf P.start (leftRoots P.rules))) (m.2.eval <| argumentValues v ·) by
    refine this.imp_right fun each => ?_
    obtain ⟨b, envelope, bound⟩ := Grows.common fun entry mem => grows_poly dominates.nonneg (each entry mem)
    refine ⟨b, envelope, fun s p f ts isStart subterm defined => ?_⟩
    obtain none | mem := T.mem_listed (test := ((leftRoots P.rules).contains <| some ·)) (f := (f, ts.length))
      ((contains_root_iff valid).2 defined) mark 0
    · exact none ▸ envelope.nonneg s
    · exact bound _ (List.mem_filter.2 ⟨mem, rfl⟩) s ts (within_of_start valid isStart subterm)
  cases degrees with
  | none =>
    obtain rfl := Except.ok.inj accepted
    split
    · next test =>
      exact .inr fun _ _ m _ => grows_monomial_exponential dominates.nonneg (componentGrows_exponential dominates test) _
    · exact .inl rfl
  | some degrees =>
    simp only [PolyTable.growth] at accepted
    read_conditions at accepted
    obtain ⟨test, rfl⟩ := accepted
    exact .inr fun entry listed m mem =>
      (grows_monomial dominates.nonneg fun c _ _ => componentGrows_of_degrees dominates test nofun c).mono
        (polynomial_le (List.le_max?_getD_of_mem (List.mem_flatMap.2 ⟨entry, listed, List.mem_map.2 ⟨m, mem, rfl⟩⟩)))

/-- The growth of a sum over the calls of a start term. -/
def PolyTable.sumGrowth (T : PolyTable) (P : RuntimeProblem) (degrees : Option (List Nat)) : Except String Growth := do
  T.requireDegrees degrees
  return P.callsAtStart.times (← if T.isBounded then .ok (.polynomial 0) else T.growth P degrees true)

/-- A sum over calls has that growth, if its cost at each call of a start term is at most that of the table. -/
theorem PolyTable.sumGrowth_sound {P : RuntimeProblem} {degrees g} {cost : Term → Rat} (accurate : P.Accurate)
    (dominates : T.Dominates (isDataOf P.start (leftRoots P.rules)) False v)
    (costs : ∀ s p f ts, P.start.Contains P.rules s → s.get? p = some (app f ts) →
      cost (app f ts) ≤ (T.poly (f, ts.length) true 0).eval (argumentValues v ts))
    (accepted : T.sumGrowth P degrees = .ok g) (test : Nat → Bool) :
    g.Bounds (P.start.Contains P.rules) (callSum P test cost) := by
  unfold PolyTable.sumGrowth at accepted
  obtain ⟨_, -, accepted⟩ := bind_eq_ok.1 accepted
  obtain ⟨h, found, rfl⟩ : ∃ h, (if T.isBounded then .ok (.polynomial 0) else T.growth P degrees true) = .ok h ∧
      P.callsAtStart.times h = g := by
    by_cases bounded : T.isBounded <;> simpa only [bounded, Bool.false_eq_true, ↓reduceIte, bind_eq_ok, pure_eq_ok] using accepted
  split at found
  · next bounded =>
    obtain ⟨B, bound⟩ := T.exists_bound bounded
    refine callSum_bounds accurate (.const B) (fun _ => Rat.natCast_nonneg) ?_
    rintro s isStart p _ subterm ⟨_, _, f, _, ts, -, rfl, -⟩
    exact Rat.le_trans (costs s p f ts isStart subterm) (bound ..)
  · obtain rfl | ⟨b, envelope, bound⟩ := PolyTable.growth_sound accurate.valid dominates found
    · exact trivial
    refine callSum_bounds accurate (envelope.bounds _) envelope.nonneg fun s isStart p u subterm defined => ?_
    obtain ⟨_, _, f, _, ts, -, rfl, -⟩ := id defined
    exact Rat.le_trans (costs s p f ts isStart subterm) (bound s p f ts isStart subterm defined)

end Surely.Count
