import Surely.Probability.Branching
import Surely.Rules.System.Carrying
import Surely.Rules.System.SilentSwitch.Extinction
/-!
# From innermost AST to the ADPs

No step below an annotation changes its key, and no step copies it. So under any strategy the annotations descend from
each other as the keys of a model do, and they die out with these.
-/
namespace Surely.Silent
open Term
variable {R : List Rule} {skeleton : Term → Term} {ρ : Run} {P : Problem}

/-- What a step does to an annotation, if each symbol of each branch is annotated. -/
private def heirs (L : Labelling ρ P) : Tree.Succ := fun h j x =>
  if x = ρ.pos h then (L.use h).elim [] fun u => (symbolPositions (u.rule.rhs j)).map (x ++ ·) else L.succ h j x

/-- The key of the subterm at a position. -/
private def keyAt (skeleton : Term → Term) (ρ : Run) (h : Hist) (x : Pos) : Term :=
  key skeleton (((ρ.term h).get? x).getD (var 0))

/-- An annotation that does not fire is dropped, or has one heir with its key. -/
private theorem keeps_key (model : Model P.rules skeleton) (L : Labelling ρ P) {h : Hist} {j : Nat} {x : Pos}
    (branch : j < ρ.tree.width h) (other : x ≠ ρ.pos h) :
    L.succ h j x = [] ∨ ∃ y, L.succ h j x = [y] ∧ keyAt skeleton ρ (j :: h) y = keyAt skeleton ρ h x := by
  unfold Labelling.succ
  cases used : L.use h with
  | none => exact .inl rfl
  | some u =>
    simp only [if_neg other]
    by_cases above : x <+: ρ.pos h
    · obtain ⟨t, p, proper, old, redex, new⟩ := L.inner used other above
      have same : key skeleton (t.put p (u.out j)) = key skeleton t := model.compositional.key_put redex proper
        (model.step _ (L.rule_mem used) j ((L.applies used).2.width ▸ branch) u.σ)
      cases u.flag <;> simp [above, keyAt, old, new, same]
    · cases moved : L.move h j x with
      | none => simp [above]
      | some y => simp [above, keyAt, L.moves moved]

private theorem extinction (valid : ∀ r ∈ P.rules, r.Valid) (model : Model P.rules skeleton)
    (ast : AST P.rules .innermost) (L : Labelling ρ P) :
    ρ.tree.Extinction (heirs L) ρ.pos fun d h x => extinct P.rules skeleton d (keyAt skeleton ρ h x) where
  unit _ _ _ := extinct_inUnit valid ..
  zero _ _ := rfl
  tends _ _ _ pos := model.extinct_tends valid ast _ pos
  waits d h j x branch other := by
    rw [heirs, if_neg other]
    obtain dropped | ⟨y, heir, same⟩ := keeps_key model L branch other
    · exact dropped ▸ (extinct_inUnit valid ..).2
    · simp [heir, product, same]
  fires d h := by
    cases used : L.use h with
    | none =>
      have := (extinct_inUnit (skeleton := skeleton) valid (d + 1) (keyAt skeleton ρ h (ρ.pos h))).2
      exact Tree.exp_le (by grind) fun _ _ => by simp only [heirs, used, if_true, Option.elim, product]; grind
    | some u =>
      have step := (L.applies used).2
      have children (j : Nat) :
          product (fun x => extinct P.rules skeleton d (keyAt skeleton ρ (j :: h) x)) (heirs L h j (ρ.pos h)) =
            symbolwise (fun c => extinct P.rules skeleton d (key skeleton (c.subst u.σ))) (u.rule.rhs j) := by
        simp only [heirs, used, if_true, Option.elim, product_map, symbolwise_eq_product]
        refine product_congr fun q mem => ?_
        obtain ⟨c, call, -⟩ := mem_symbolPositions.1 mem
        simp [keyAt, L.child used, Use.out, get?_subst call, call]
      simp only [children]
      rw [step.exp, keyAt, step.redex, Option.getD_some, model.extinct_redex valid (L.rule_mem used)]
      exact Std.le_of_eq (exp_one_sub (valid _ (L.rule_mem used)) _)

/-- If the rules have a model and are innermost AST, then each ADP problem over them holds, under either strategy. -/
theorem Model.holds (model : Model P.rules skeleton) (valid : ∀ r ∈ P.rules, r.Valid) (ast : AST P.rules .innermost)
    (marks : ∀ α ∈ P.adps, ∀ j < α.rule.width, ∀ q, (j, q) ∈ α.marks → q ∈ symbolPositions (α.rule.rhs j)) :
    P.Holds := by
  intro ρ L
  refine (extinction valid model ast L).finite.mono fun ω path finite ⟨x, ⟨N, trace⟩, often⟩ =>
    finite x ⟨N, fun n late => ?_⟩ often
  by_cases fires : x n = ρ.pos (hist ω n)
  case neg => simpa only [heirs, if_neg fires] using trace n late
  obtain ⟨u, used, ⟨-, q, marked, child⟩ | ⟨other, -⟩ | ⟨notAbove, -⟩⟩ := Labelling.mem_succ.1 (trace n late)
  · simp only [heirs, if_pos fires, used]
    exact List.mem_map.2 ⟨q, marks _ (L.applies used).1 _ ((L.applies used).2.width ▸ path n) q marked, child⟩
  · exact absurd fires other
  · exact absurd (fires ▸ List.prefix_rfl) notAbove

end Surely.Silent
