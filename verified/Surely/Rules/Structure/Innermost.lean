import Surely.Goals.Ranking
import Surely.Terms.Shape
/-! Usable rules and the subterm criterion. -/
namespace Surely
open Term
variable {P : Problem}

theorem Problem.Allows.rule {u : Use} (h : P.Allows u) : u.rule ∈ P.rules := List.mem_map.2 ⟨_, h.1, rfl⟩

theorem Problem.Allows.argsNormal {u : Use} (h : P.Allows u) (innermost : P.strategy = .innermost) :
    ArgsNormal P.rules u.redex := Strategy.argsNormal_iff.1 h.2 innermost

theorem Problem.Allows.not_normal {u : Use} {t : Term} {p : Pos} (h : P.Allows u) (redex : t.get? p = some u.redex) :
    ¬ Normal P.rules t := fun normal => normal p _ h.rule _ redex

/-- The symbols `F` hold those below each annotation and those of their own true ADPs, which are all kept. -/
def Problem.closed (P : Problem) (F : List (Option (String × Nat))) (keep : Adp → Bool) : Bool :=
  P.adps.all fun α =>
    (α.marks.all fun m => ((α.rule.rhs m.1).get? m.2).any (·.all fun p u => p.isEmpty || u.root.isNone || F.contains u.root)) &&
    (!(α.flag && F.contains α.rule.lhs.root) ||
      keep α && (List.range α.rule.width).all fun j => (α.rule.rhs j).all fun _ u => u.root.isNone || F.contains u.root)

theorem Problem.usable_rules {F keep} (innermost : P.strategy = .innermost) (valid : ∀ r ∈ P.rules, r.Valid)
    (check : P.closed F keep) (holds : (P.edit (fun α => α.flag && keep α) (·.marks)).goal.Holds) : P.Holds := by
  refine holds_of_chains [P.edit (fun α => α.flag && keep α) (·.marks)] (by simpa)
    fun c chain => ⟨_, .head _, 0, fun i _ => ⟨(chain i).marked, ?_⟩⟩
  have check := fun α mem => Bool.and_eq_true_iff.1 (List.all_eq_true.1 check α mem)
  let Ok (t : Term) := Normal P.rules t ∨ t.root ∈ F
  have fresh : ∀ {u : Use} {j q t p s}, P.Allows u → j < u.rule.width → (u.rule.rhs j).get? q = some t →
      (t.subst u.σ).get? p = some s → (∀ a, t.get? p = some a → a.root = none ∨ a.root ∈ F) → Ok s := by
    intro u j q t p s allows lt ht hs listed
    obtain ⟨f, ts, hp, rfl⟩ | ⟨q', w, x, rfl, hx, hw⟩ := get?_subst_cases hs
    · exact .inr (by simpa [root, subst] using listed _ hp)
    · exact .inl (((valid _ allows.rule).normal (allows.argsNormal innermost) lt ((get?_below ht q').trans hx)).get? hw)
  obtain ⟨start, hs, steps⟩ := (chain i).steps
  obtain ⟨t, ht, listed⟩ := (Option.any_eq_true ..).1 (List.all_eq_true.1 (check _ (chain i).allows.1).1 _ (chain i).marked)
  obtain rfl := Option.some.inj ((get?_subst ht _).symm.trans hs)
  generalize (c i).inner = l, (c (i + 1)).use.redex = s at steps
  suffices (∀ u ∈ l, keep u.toAdp) ∧ ∀ p a, p ≠ [] → s.get? p = some a → Ok a from
    fun u mem flag => Bool.and_eq_true_iff.2 ⟨flag, this.1 u mem⟩
  induction steps with
  | refl =>
    exact ⟨by simp, fun p a ne h => fresh (chain i).allows (chain i).branch ht h fun a h => by simpa [ne] using of_all listed h⟩
  | @step l s u p j _ allows flag lt ne redex ih =>
    have usable : u.rule.lhs.root ∈ F :=
      root_subst (valid _ allows.rule).root _ ▸ (ih.2 p _ ne redex).resolve_left (allows.not_normal (get?_nil _))
    have closed := (check _ allows.1).2
    simp only [flag, List.contains_iff_mem.2 usable, Bool.and_self, Bool.not_true, Bool.false_or, Bool.and_eq_true] at closed
    refine ⟨List.forall_mem_cons.2 ⟨closed.1, ih.1⟩, fun q a ne h => ?_⟩
    obtain ⟨w, rfl, inside⟩ | ⟨w, b, -, -, hb, above, root⟩ | ⟨-, -, old⟩ := get?_put_cases redex h
    · exact fresh allows lt (get?_nil _) inside fun a h => by
        simpa using of_all (List.all_eq_true.1 closed.2 j (List.mem_range.2 lt)) h
    · exact .inr (root ▸ (ih.2 q b ne hb).resolve_left (allows.not_normal above))
    · exact ih.2 q a ne old

/-- Chooses an argument for each symbol. -/
abbrev Projection := Option (String × Nat) → Nat

/-- The projected argument. A constant has none. -/
def Term.project (π : Projection) (t : Term) : Option Term := t.get? [π t.root]

noncomputable def Term.weight (π : Projection) (t : Term) : Nat := (t.project π).elim 0 (sizeOf · + 1)

theorem Term.project_subst (π : Projection) {t : Term} (h : t.root ≠ none) (σ : Nat → Term) :
    (t.subst σ).project π = (t.project π).map (·.subst σ) := by
  cases t <;> simp_all [project, subst, get?, root]

/-- The projected argument of `t`, if any, is a subterm of that of `l`. If `proper`, it exists and is a proper one. -/
def projects (π : Projection) (proper : Bool) (l t : Term) : Bool :=
  l.root.isSome && t.root.isSome && (t.project π).elim (!proper) fun a => (l.project π).any fun b =>
    b.positions.any fun p => (b.get? p).any (same a) && !(proper && p.isEmpty)

theorem of_projects {π proper l t} (h : projects π proper l t) (σ : Nat → Term) :
    (t.subst σ).weight π + proper.toNat ≤ (l.subst σ).weight π ∧
      ∀ a, (t.subst σ).project π = some a → ∃ p, p ≠ [] ∧ (l.subst σ).get? p = some a := by
  simp only [projects, Bool.and_eq_true, Option.isSome_iff_ne_none] at h
  obtain ⟨⟨left, right⟩, test⟩ := h
  simp only [weight, project_subst π left, project_subst π right]
  cases e : t.project π with
  | none => simp_all
  | some a =>
    simp only [e, Option.elim, Option.any_eq_true, List.any_eq_true, Bool.and_eq_true] at test
    obtain ⟨b, hb, p, -, ⟨a', hp, eq⟩, strict⟩ := test
    obtain rfl := eq_of_same eq
    refine ⟨?_, fun _ e => ⟨_ ++ p, List.append_ne_nil_of_left_ne_nil (List.cons_ne_nil _ _) _,
      (get?_subst ((get?_below hb p).trans hp) σ).trans e⟩⟩
    have := sizeOf_get? (get?_subst hp σ)
    revert strict this
    cases p <;> cases proper <;> simp [hb] <;> omega

def Problem.projected (P : Problem) (π : Projection) (strict : Adp → Bool) : Bool :=
  P.adps.all fun α =>
    let test (proper : Bool) (m : Nat × Pos) := ((α.rule.rhs m.1).get? m.2).any (projects π proper α.rule.lhs)
    (List.range α.rule.width).all (fun j => (α.marksIn j).length ≤ 1) && α.marks.all (test false) &&
      (!strict α || α.marks.any fun m => m.1 < α.rule.width && test true m)

/-- One decreasing branch removes all annotations of an ADP, so this is a ranking and no argument about chains. -/
theorem Problem.subterm_criterion {π strict} (innermost : P.strategy = .innermost) (valid : ∀ r ∈ P.rules, r.Valid)
    (check : P.projected π strict) :
    P.Ranking strict (fun t => (t.weight π : Nat)) (fun t => ∀ a, t.project π = some a → Normal P.rules a) 1 := by
  simp only [projected, List.all_eq_true, Bool.and_eq_true, Option.any_eq_true, List.mem_range, decide_eq_true_eq] at check
  have same : ∀ {u t p}, P.Inner u t p → (∀ a, t.project π = some a → Normal P.rules a) →
      ∀ w, (t.put p w).project π = t.project π := fun {u t p} inner good w => by
    have no : ¬ [π t.root] <+: p := fun ⟨w, e⟩ => by
      obtain ⟨a, ha, hw⟩ := Option.bind_eq_some_iff.1 (get?_append .. ▸ e ▸ inner.redex)
      exact inner.allows.not_normal hw (good a ha)
    rw [project, root_put inner.below, get?_put_parallel _ _ _ no, project]
    have := inner.below
    revert no this
    cases p <;> simp <;> omega
  have alone : ∀ {u : Use} {j q t proper}, P.Allows u → j < u.rule.width → (j, q) ∈ u.marks →
      (u.rule.rhs j).get? q = some t → projects π proper u.rule.lhs t →
      u.sharpSum (fun t => (t.weight π : Nat)) j + proper.toNat ≤ (u.redex.weight π : Nat) := by
    intro u j q t proper allows lt mem ht test
    have : u.marksIn j = [q] := by
      have short := (check _ allows.1).1.1 j lt
      have mem := Adp.mem_marksIn.2 mem
      match u.marksIn j, short, mem with
      | [_], _, mem => simp [List.mem_singleton.1 mem]
    simp only [Use.sharpSum, this, total, Use.out, get?_subst ht, Option.elim, Rat.add_zero, ← Rat.natCast_add]
    exact Rat.natCast_le_natCast.2 (of_projects test _).1
  refine ⟨by decide, fun _ => Rat.natCast_nonneg, fun u j q s allows _ mem hs a ha => ?_,
    fun u t p inner good j _ => same inner good _ ▸ good, fun u allows _ => ?_, fun u t p inner good => ?_,
    fun u allows _ listed => .inr ?_⟩
  · obtain ⟨t, ht, test⟩ := (check _ allows.1).1.2 _ mem
    obtain rfl := Option.some.inj ((get?_subst ht _).symm.trans hs)
    obtain ⟨p, ne, hp⟩ := (of_projects test _).2 a ha
    exact (allows.argsNormal innermost).get? ne hp
  · refine Rat.le_trans ((valid _ allows.rule).exp_mono fun j lt => ?_) (Std.le_of_eq ((valid _ allows.rule).exp_const _))
    cases e : u.marksIn j with
    | nil => simpa [Use.sharpSum, e, total] using Rat.natCast_nonneg
    | cons q _ =>
      have mem : (j, q) ∈ u.marks := Adp.mem_marksIn.1 (e ▸ .head _)
      obtain ⟨t, ht, test⟩ := (check _ allows.1).1.2 _ mem
      simpa [Rat.add_zero] using alone allows lt mem ht test
  · simp only [weight, same inner good, (valid _ inner.allows.rule).exp_const, Rat.le_refl]
  · obtain ⟨j, q, mem, lt, t, ht, test⟩ : ∃ j q, (j, q) ∈ u.marks ∧ j < u.rule.width ∧
        ∃ t, (u.rule.rhs j).get? q = some t ∧ projects π true u.rule.lhs t := by
      simpa [listed, Option.any_eq_true] using (check _ allows.1).2
    exact ⟨j, lt, by simpa using alone allows lt mem ht test,
      fun t p inner good => by simp only [weight, same inner good, Rat.le_refl]⟩

end Surely
