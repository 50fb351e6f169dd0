import Surely.Rules.Runtime.Count
import Surely.Rules.Runtime.Moments.Bound
import Surely.Rules.Runtime.Moments.Start
/-!
# The measure `moments`

The test of the conditions in `docs/rules/runtime.md`, and the reader. The search for the usable symbols needs no proof,
since the tests ask of each visible symbol that it was found.
-/
namespace Surely.Count.Moments
open Term Calls Powers Decode RuntimeProblem
variable {M : Moments} {P : RuntimeProblem}

/-- The symbols at the visible positions of a term. -/
def visible (M : Moments) : Term → List Symbol
  | var _ => []
  | app f ts =>
    let args := ts.map M.visible
    let polys := M.random[(f, ts.length)]?.getD [M.sizePoly (f, ts.length)]
    (f, ts.length) :: (factors polys.flatten).flatMap fun x => args.getD x.1 []

/-- The symbols that the cost of an annotated call can depend on. -/
def usableSymbols (M : Moments) (P : RuntimeProblem) (G : CallGraph) (T : Nat → Bool) : Std.HashSet Symbol :=
  let calls := P.live.flatMap fun (_, r) => (List.range r.width).flatMap (G.calls T r)
  let starts := calls.flatMap fun t =>
    (factors (t.root.elim [] M.costPoly)).flatMap fun x => t.args[x.1]?.elim [] M.visible
  let next (f : Symbol) := (G.estimator.withRoot f).flatMap fun (_, r) => r.branches.flatMap (M.visible ·.2)
  (Reachable.from? next starts).getD ∅

/-- Tests that the moments which the costs need do not rise. -/
def requireCovered (M : Moments) (P : RuntimeProblem) (G : CallGraph) (T : Nat → Bool) (usable : Symbol → Bool) :
    Except String Unit :=
  requireAll P.live fun (id, r) => do
    require (M.keepsMoments usable r) s!"rule {id} may raise a size or a moment, or needs a moment that is not given"
    require ((List.range r.width).all fun j => (G.calls T r j).all (M.isCostCovered usable))
      s!"a call of rule {id} needs a moment that is not given"

/-- (2), (3) and (4). The last takes a power for each moment that is given, so it waits until these are confirmed. -/
def requireSetting (M : Moments) (P : RuntimeProblem) (G : CallGraph) (T : Nat → Bool) : Except String Unit :=
  if P.start = .basic ∨ M.table.isBounded then
    let usable := M.usableSymbols P G T
    M.requireCovered P G T usable.contains
  else do
    M.requireCovered P G T fun _ => true
    require M.bearsAll "a degree is above the number of moments of a random symbol"

theorem requireSetting_sound {T : Nat → Bool} {u : Unit} (accurate : P.Accurate) (followed : P.followed)
    (innermost : P.strategy = .innermost) (accepted : M.requireSetting P P.graph T = .ok u) :
    ∃ usable, Setting M P usable T := by
  obtain ⟨usable, tested, first⟩ : ∃ usable, M.requireCovered P P.graph T usable = .ok u ∧
      ∀ s, P.start.Contains P.rules s → Throughout (M.CostCovered P.rules usable) s := by
    unfold requireSetting at accepted
    split at accepted
    · next flat => exact ⟨_, accepted, fun _ => covered_of_flat accurate.valid flat⟩
    · read_conditions at accepted
      obtain ⟨_, tested, bears⟩ := accepted
      exact ⟨_, tested, fun _ _ _ t _ => covered_of_bearsAll accurate.valid bears t⟩
  unfold requireCovered at tested
  read_conditions at tested
  exact ⟨usable, accurate, followed, innermost, List.forall_mem_map.2 fun entry mem => (tested entry mem).1,
    List.forall_mem_map.2 fun entry mem => by simpa using (tested entry mem).2, first⟩

/-- (5) and (6), if there are restarts. -/
def requireRestarts (M : Moments) (P : RuntimeProblem) (G : CallGraph) (T : Nat → Bool) (counted restarts : List Nat) :
    Except String Unit :=
  if restarts.isEmpty then .ok () else do
    require (P.start = .basic) "the start terms are not basic"
    require (M.random.isEmpty && !restarts.any counted.contains) "a symbol is random, or a restart is counted"
    let before ← P.leading [] restarts
    requireAll P.live fun (id, r) =>
      require (!before.contains id || M.callsCostLess G T r) s!"a call of rule {id} may cost more than its left side"

theorem closed_of_leading {ids : List Nat} {seen : Std.HashSet Nat} (found : P.leading [] ids = .ok seen) :
    IsClosed P seen.contains := fun entry mem => (leading_closed found).2 entry mem List.not_mem_nil

theorem requireRestarts_sound {T : Nat → Bool} {counted restarts : List Nat} {u : Unit}
    (accepted : M.requireRestarts P P.graph T counted restarts = .ok u) :
    ∃ before : Nat → Bool, ∀ id ∈ restarts, before id ∧ Restarts M P T before := by
  unfold requireRestarts at accepted
  split at accepted
  · exact ⟨T, by simp_all⟩
  read_conditions at accepted
  obtain ⟨-, sure, before, found, tested⟩ := accepted
  exact ⟨before.contains, fun id mem => ⟨(leading_closed found).1 id mem,
    sure_of_isEmpty (Bool.and_eq_true_iff.1 sure).1, closed_of_leading found,
    fun entry live early => by simpa only [early, Bool.not_true, Bool.false_or] using tested entry live⟩⟩

/-- Tests the measure, and gives its growth. -/
def check (M : Moments) (restarts : List Nat) (P : RuntimeProblem) (claim : Claim) : Except String Growth := do
  let G := P.graph
  require claim.callers.isEmpty "a measure of the kind `moments` may have no callers"
  require P.followed "the calls are not followed"
  require (P.strategy = .innermost) "the strategy is not innermost"
  let seen ← P.leading [] claim.rules
  requireAll P.live fun (id, r) => do
    require (!claim.rules.contains id || M.pays G seen.contains 1 r) s!"the cost of rule {id} does not fall by 1"
    require (!seen.contains id || claim.rules.contains id || restarts.contains id || M.pays G seen.contains 0 r)
      s!"the cost of rule {id} may rise in expectation"
  M.requireSetting P G seen.contains
  M.requireRestarts P G seen.contains claim.rules restarts
  return (← M.growth P claim.degrees).times (← P.classOf (.polynomial 0) restarts)

/-- The counted rules have the class of the costs, times that of the restarts. -/
theorem check_sound {restarts claim g} (accurate : P.Accurate) (accepted : M.check restarts P claim = .ok g) :
    HasClass P.rules P.strategy P.start (P.Numbered claim.rules) g := by
  simp only [check] at accepted
  read_conditions at accepted
  obtain ⟨-, followed, innermost, seen, found, tested, _, covered, _, restarted, own, grows, factor, known, rfl⟩ :=
    accepted
  obtain ⟨usable, setting⟩ := requireSetting_sound accurate followed (of_decide_eq_true innermost) covered
  obtain ⟨before, conditions⟩ := requireRestarts_sound restarted
  obtain ⟨f, bounds, uses⟩ := (accurate.of_classOf known).2
  obtain ⟨C, most⟩ := exists_most_calls P seen.contains
  have product := (growth_sound accurate grows seen.contains).mul
    ((Growth.Bounds.const 1).add (bounds.scale (c := C) Rat.natCast_nonneg))
    fun s isStart => Rat.add_nonneg (by decide) (Rat.mul_nonneg Rat.natCast_nonneg (uses s isStart).nonneg)
  refine ⟨_, product, fun s isStart => ?_⟩
  have costs := setting.costAtMost (closed_of_leading found) (leading_closed found).1 conditions most
    (fun entry mem counted => by simpa [counted] using (tested entry mem).1)
    (fun entry mem leads other pays => by simpa [leads, other, pays] using (tested entry mem).2) isStart
  refine (UsesAtMost.of_credit costs (uses s isStart)
    (Rat.mul_nonneg Rat.natCast_nonneg (callSum_nonneg M.cost_nonneg s))).weaken ?_
  clear costs product tested most conditions
  grind only

/-- Reads the polynomials, and brings them into normal form. -/
def decode : Fields Moments := do
  let table ← field "interpretation" PolyTable.decode
  require (table.dim == 1) "the dimension is not 1"
  let listed ← field? "random" <| list <| object do
    let f ← field "symbol" symbol
    let moments ← field "moments" (list Poly.decode)
    PolyTable.requireFits f 1 moments
    return (f, moments.map Poly.norm)
  let listed := listed.getD []
  let random := Std.HashMap.ofList listed
  require (random.size == listed.length && listed.all fun (f, _) => !table.functions.contains (f, false))
    "a symbol has two functions"
  return ⟨⟨1, table.functions.map fun _ components => components.map Poly.norm⟩, random⟩

/-- The kind `moments`. -/
def kind : Kind := ("moments", do return ⟨check (← decode) ((← field? "restarts" (list nat)).getD []), check_sound⟩)

end Surely.Count.Moments
