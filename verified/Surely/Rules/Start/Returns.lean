import Surely.Certificate.TaskRule
import Surely.Rules.Start.Returns.Contraction
/-!
# `returns`

A lower bound on the probability of stopping, from how likely each call is to return each result.
-/
namespace Surely.StartRules.Returns
open Term
attribute [local instance] Term.byDigest

/-- The symbols of a term. -/
def symbols : Term → List (String × Nat)
  | var _ => []
  | app f ts => (f, ts.length) :: (ts.map symbols).flatten

/-- The table for these rules and these entries. -/
def Table.of (R : List Rule) (calls : Std.HashMap Term (List Entry)) : Table :=
  let defined := Std.HashSet.ofList (R.filterMap (·.lhs.root))
  let inspected := Std.HashSet.ofList (R.flatMap (·.lhs.args.flatMap symbols))
  ⟨.of R, defined.contains, inspected.contains, (calls.getD · [])⟩

/-- Each entry of a call with `F(l)` and `F(u)`, for each rule that matches the call. -/
def Table.images (T : Table) (call : Term × List Entry) : List (Entry × Rat × Rat) :=
  (T.system.index.get.candidates call.1).flatMap fun r =>
    match r.lhs.match? call.1 with
    | none => []
    | some τ =>
      let low := T.after (·.low) r τ
      let high := T.after (·.high) r τ
      call.2.map fun e => (e, weightOf low e.term, weightOf high e.term)

/-- Tests the conditions on one call. -/
def Table.checkCall (T : Table) (call : Term × List Entry) : Except String Unit := do
  require (call.2.map (·.term)).Nodup "a call has a result twice"
  require (call.2.all fun e => 0 ≤ e.low && e.low ≤ e.high) "an entry does not have 0 ≤ low ≤ high"
  require (T.system.isRedex call.1) "no rule matches a call"
  requireAll (T.images call) fun image => do
    require (image.1.low ≤ image.2.1) "a rule gives less than the low number of an entry"
    require (image.2.2 - image.2.1 < image.1.high - image.1.low) "a rule does not contract an entry"

/-- Finitely many strict inequalities have a common margin. -/
private theorem exists_margin {α : Type} (items : List α) (size gap : α → Rat) (pos : ∀ a ∈ items, 0 < gap a) :
    ∃ η : Rat, 0 < η ∧ ∀ a ∈ items, η * size a ≤ gap a := by
  obtain ⟨η, positive, least⟩ := exists_pos_le (items.map fun a => gap a / size a)
  refine ⟨η, positive, fun a mem => ?_⟩
  by_cases large : 0 < size a
  · have le := least _ (List.mem_map_of_mem mem) (Rat.mul_pos (pos a mem) (Rat.inv_pos.2 large))
    simpa only [Rat.div_mul_cancel (Rat.ne_of_gt large)] using Rat.mul_le_mul_of_nonneg_right le (Rat.le_of_lt large)
  · have := Rat.mul_le_mul_of_nonneg_left (Rat.not_lt.1 large) (Rat.le_of_lt positive)
    have := pos a mem
    grind only

theorem Table.exists_contracts {T : Table} {calls : List (Term × List Entry)} (valid : ∀ r ∈ T.system.rules, r.Valid)
    (plain : ∀ r ∈ T.system.rules, T.isPlain r.lhs) (listed : ∀ t, T.listed t = [] ∨ (t, T.listed t) ∈ calls)
    (checked : ∀ call ∈ calls, T.checkCall call = .ok ()) : ∃ η, T.Contracts η := by
  unfold checkCall at checked
  read_conditions at checked
  simp only [decide_eq_true_eq, List.all_eq_true, Bool.and_eq_true] at checked
  obtain ⟨η, pos, margin⟩ := exists_margin (calls.flatMap T.images) (·.1.high)
    (fun image => image.1.high - image.1.low - (image.2.2 - image.2.1)) fun image mem => by
      obtain ⟨call, own, mem⟩ := List.mem_flatMap.1 mem
      have := ((checked call own).2.2.2 image mem).2
      grind only
  have own {t : Term} {e : Entry} (mem : e ∈ T.listed t) := (listed t).resolve_left (List.ne_nil_of_mem mem)
  refine ⟨η, pos, valid, plain, fun t => ?_, fun t e mem => (checked _ (own mem)).2.1 e mem,
    fun t r rule τ found e mem => ?_⟩
  · obtain empty | mem := listed t
    · simp [empty]
    · exact (checked _ mem).1
  have image : (e, weightOf (T.after (·.low) r τ) e.term, weightOf (T.after (·.high) r τ) e.term) ∈
      T.images (t, T.listed t) := by
    refine List.mem_flatMap.2 ⟨r, ?_, ?_⟩
    · rw [T.system.index_eq]
      exact Index.mem_candidates rule (t.subst_var.trans (subst_of_match? found).symm)
    · simp only [found]
      exact List.mem_map.2 ⟨e, mem, rfl⟩
  have := margin _ (List.mem_flatMap.2 ⟨_, own mem, image⟩)
  exact ⟨((checked _ (own mem)).2.2.2 _ image).1, by grind only⟩

/-- Closes a goal about a probability. -/
def returns (calls : List (Term × List Entry)) (P : StartProblem) : Except String (List Task) := do
  let p ← requireSome (match P.claim with | .stops p => some p | .finite => none) "the goal is about the runtime"
  require (P.strategy = .innermost) "the strategy is not innermost"
  require P.start.vars.isEmpty "the start term is not ground"
  let listed := Std.HashMap.ofList calls
  require (listed.size == calls.length) "a call is listed twice"
  let T := Table.of P.rules listed
  require (P.rules.all (T.isPlain ·.lhs)) "a rule is not plain"
  requireAll listed.toList T.checkCall
  require (p ≤ T.semantics.value (·.low) (fun _ => hidden) P.start fun _ => 1) "the start weighs less than the claim"
  return []

/-- `returns` is sound. -/
theorem returns_sound {calls P left} (valid : P.Valid) (accepted : returns calls P = .ok left)
    (_ : ∀ t ∈ left, t.Holds) : P.Holds := by
  unfold returns at accepted
  read_conditions at accepted
  obtain ⟨p, claim, innermost, ground, -, plain, checked, enough, -⟩ := accepted
  obtain ⟨η, contracts⟩ := Table.exists_contracts (T := .of P.rules (.ofList calls)) valid.rules
    (List.all_eq_true.1 plain) (fun t => by
      simp only [Table.of, Std.HashMap.mem_toList_iff_getElem?_eq_some, Std.HashMap.getD_eq_getD_getElem?]
      cases (Std.HashMap.ofList calls)[t]? <;> simp) checked
  rintro _ ⟨σ, -, rfl⟩
  have claim : P.claim = .stops p := by cases own : P.claim <;> simp_all
  rw [subst_of_ground ground, of_decide_eq_true innermost, claim]
  exact (contracts.stops P.start).weaken (of_decide_eq_true enough)

end Surely.StartRules.Returns
