import Surely.Witnesses.NormalForms
/-!
# Constructor terms

A term without defined symbols is a normal form. So is each term of a family whose definition has none.
-/
namespace Surely.Witness
open Term

/-- Tests `HasDefinedRoot`. -/
def RulesByRoot.defines (rules : RulesByRoot) (t : Term) : Bool := t.root.isSome && !(rules.getD t.root []).isEmpty

theorem RulesByRoot.defines_iff {R : List Rule} {t : Term} : (of R).defines t ↔ HasDefinedRoot R t := by
  have grouped : ((of R).getD t.root []).isEmpty = false ↔ ∃ r ∈ R, r.lhs.root = t.root := by
    simp only [List.isEmpty_eq_false_iff_exists_mem, of, mem_getD_groupBy]
  rw [defines, Bool.and_eq_true, Bool.not_eq_true', grouped]
  constructor
  · rintro ⟨symbol, r, mem, same⟩
    match t, lhs : r.lhs, symbol, same with
    | app f ts, app g ls, _, same =>
      obtain ⟨rfl, length⟩ : g = f ∧ ls.length = ts.length := by simpa [root] using same
      exact ⟨r, mem, g, ls, ts, lhs, rfl, length⟩
  · rintro ⟨r, mem, f, ls, ts, lhs, rfl, length⟩
    exact ⟨rfl, r, mem, by simp [lhs, root, length]⟩

/-- The term has no variable and no defined symbol. -/
def RulesByRoot.isData (rules : RulesByRoot) (t : Term) : Bool :=
  everywhere (fun u => u.root.isSome && !rules.defines u) t

variable {R : List Rule} {F : Families} {t : Term}

/-- The root of a constructor term is no redex, whatever its arguments become. -/
private theorem normal_map (proper : ∀ r ∈ R, r.lhs.root ≠ none) {f : String} {ts : List Term} {g : Term → Term}
    (data : (RulesByRoot.of R).isData (app f ts)) (each : ∀ t ∈ ts, (RulesByRoot.of R).isData t → Normal R (g t)) :
    Normal R (app f (ts.map g)) := by
  obtain ⟨here, below⟩ := everywhere_app.1 data
  refine normal_app (List.forall_mem_map.2 fun t mem => each t mem (below t mem)) fun r mem σ redex => ?_
  have grouped : r ∈ (RulesByRoot.of R).getD (app f ts).root [] :=
    mem_getD_groupBy.2 ⟨mem, by rw [← root_subst (proper r mem) σ, ← redex]; simp [root]⟩
  have none : (RulesByRoot.of R).getD (app f ts).root [] = [] := by simpa [RulesByRoot.defines, root] using here
  simp [none] at grouped

theorem normal_of_isData (proper : ∀ r ∈ R, r.lhs.root ≠ none) (data : (RulesByRoot.of R).isData t) : Normal R t := by
  induction t using Term.induct with
  | var x => simp [RulesByRoot.isData, everywhere, root] at data
  | app f ts ih => simpa using normal_map (g := id) proper data ih

private theorem normal_replace (proper : ∀ r ∈ R, r.lhs.root ≠ none) {terms : Nat → Term}
    (normal : ∀ (f : String) member, F.table[f]? = some member → Normal R (terms member.family))
    (data : (RulesByRoot.of R).isData t) : Normal R (F.replace terms t) := by
  induction t using Term.induct with
  | var x => simp [RulesByRoot.isData, everywhere, root] at data
  | app f ts ih =>
    cases found : F.member? (app f ts) with
    | none => exact Families.replace_app found ▸ normal_map proper data ih
    | some member =>
      obtain ⟨_, ⟨⟩, declared⟩ := Families.member?_eq_some.1 found
      exact Families.replace_member declared ▸ normal _ _ declared

/-- If the families are defined by constructors and members alone, all their terms are normal forms. -/
theorem Families.normal_termAt (proper : ∀ r ∈ R, r.lhs.root ≠ none)
    (members : ∀ (f : String) member, F.table[f]? = some member → member.family < F.all.size)
    (data : ∀ family ∈ F.all.toList, (RulesByRoot.of R).isData family.first ∧ (RulesByRoot.of R).isData family.next)
    (n : Nat) : ∀ i < F.all.size, Normal R (F.termAt n i) := by
  induction n with
  | zero => exact fun i lt => normal_of_isData proper (data _ (get_mem lt)).1
  | succ n ih =>
    intro i lt
    exact normal_replace proper (fun f member found => ih _ (members f member found)) (data _ (get_mem lt)).2

end Surely.Witness
