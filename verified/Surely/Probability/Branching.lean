import Surely.Probability.Products
import Surely.Probability.Tokens
/-!
# Branching processes

A token that fires turns into finitely many tokens. Let `e d` bound from below the probability that its descendants die
out within `d` generations. Give each token the number of generations that it has left. Then the product of `e` over all
tokens is a submartingale, and it is 0 once a token has none left. So if `e d` tends to 1, almost no line of descent
fires infinitely often. Tokens may meet at one position and then share a coin, so only the one with the fewest
generations left has children.
-/
namespace Surely.Tree

/-- At each node `h`, the token at `pos h` fires. `e d h x` is at most the probability that the descendants of the token
`x` die out within `d` generations. -/
structure Extinction (T : Tree) (succ : Succ) (pos : Hist → Pos) (e : Nat → Hist → Pos → Rat) : Prop where
  /-- Each value is a probability. -/
  unit : ∀ d h x, InUnit (e d h x)
  /-- Nothing dies out in no time. -/
  zero : ∀ h x, e 0 h x = 0
  /-- A token that does not fire loses nothing. -/
  waits : ∀ d h j x, j < T.width h → x ≠ pos h → e d h x ≤ product (e d (j :: h)) (succ h j x)
  /-- A token that fires dies out if all its children do. -/
  fires : ∀ d h, T.exp h (fun j => 1 - product (e d (j :: h)) (succ h j (pos h))) ≤ 1 - e (d + 1) h (pos h)
  /-- Each token dies out almost surely. -/
  tends : ∀ h x ε, 0 < ε → ∃ d, 1 - ε ≤ e d h x

variable {T : Tree} {succ : Succ} {pos : Hist → Pos} {e : Nat → Hist → Pos → Rat}

/-- Tokens, each with the number of generations that it has left. -/
private abbrev Herd := List (Pos × Nat)

/-- The bound on the probability that all tokens die out in time. -/
private def worth (e : Nat → Hist → Pos → Rat) (h : Hist) (l : Herd) : Rat := product (fun a => e a.2 h a.1) l

/-- The tokens after branch `j`. -/
private def advance (succ : Succ) (pos : Hist → Pos) (h : Hist) (j : Nat) (l : Herd) : Herd :=
  ((l.filter (!·.1 == pos h)).flatMap fun a => (succ h j a.1).map (·, a.2)) ++
    ((l.filter (·.1 == pos h)).map (·.2)).min?.elim [] fun d => (succ h j (pos h)).map (·, d - 1)

/-- Each successor of a token is there, and has lost a generation if the token fired. -/
private theorem mem_advance {h : Hist} {j d : Nat} {l : Herd} {x y : Pos} (mem : (x, d) ∈ l) (heir : y ∈ succ h j x) :
    ∃ d' ≤ d, (y, d') ∈ advance succ pos h j l ∧ (x = pos h → d' ≤ d - 1) := by
  by_cases fires : x = pos h
  · have listed : d ∈ (l.filter (·.1 == pos h)).map (·.2) := List.mem_map.2 ⟨_, List.mem_filter.2 ⟨mem, by simpa⟩, rfl⟩
    obtain ⟨least, found⟩ := Option.isSome_iff_exists.1 (List.isSome_min?_of_mem listed)
    have le := (List.min?_eq_some_iff.1 found).2 d listed
    refine ⟨least - 1, by omega, List.mem_append_right _ ?_, by omega⟩
    rw [found]
    exact List.mem_map_of_mem (fires ▸ heir)
  · refine ⟨d, Nat.le_refl d, List.mem_append_left _ ?_, (absurd · fires)⟩
    exact List.mem_flatMap.2 ⟨(x, d), List.mem_filter.2 ⟨mem, by simpa⟩, List.mem_map_of_mem heir⟩

/-- If `b` is expected to be at least `c`, then `a * b` is expected to be at least `a * c`. -/
private theorem exp_scaled {h : Hist} {a c : Rat} {b : Nat → Rat} (unit : InUnit a)
    (le : T.exp h (fun j => 1 - b j) ≤ 1 - c) : T.exp h (fun j => 1 - a * b j) ≤ 1 - a * c := by
  have split : (fun j => 1 - a * b j) = fun j => (1 - a) + a * (1 - b j) := by grind
  have constant : T.exp h (fun _ => 1 - a) ≤ 1 - a := exp_le (by have := unit.2; grind) fun _ _ => Rat.le_refl
  have scaled := Rat.mul_le_mul_of_nonneg_left le unit.1
  rw [split, exp_add, exp_mul]
  grind

namespace Extinction
variable (E : Extinction T succ pos e)
include E

private theorem worth_unit (h : Hist) (l : Herd) : InUnit (worth e h l) := product_inUnit fun _ _ => E.unit ..

/-- The children of the tokens that fire are expected to be worth as much as these. -/
private theorem children_worth (h : Hist) (firing : Herd) (fire : ∀ a ∈ firing, a.1 = pos h) :
    T.exp h (fun j => 1 - worth e (j :: h)
      ((firing.map (·.2)).min?.elim [] fun d => (succ h j (pos h)).map (·, d - 1))) ≤ 1 - worth e h firing := by
  cases found : (firing.map (·.2)).min? with
  | none => simp [show firing = [] by simpa using found, worth, product, Rat.sub_self]
  | some d =>
    obtain ⟨a, mem, rfl⟩ := List.mem_map.1 (List.min?_mem found)
    have least : worth e h firing ≤ e a.2 h (pos h) := fire a mem ▸ product_le (fun _ => E.unit ..) mem
    refine Rat.le_trans (b := 1 - e a.2 h (pos h)) ?_ (by grind)
    cases a.2 with
    | zero =>
      rw [E.zero]
      exact exp_le (by grind) fun j _ => by have := (E.worth_unit (j :: h) ((succ h j (pos h)).map (·, 0))).1; grind
    | succ d => simpa [worth, product_map] using E.fires d h

private theorem advance_worth (h : Hist) (l : Herd) :
    T.exp h (fun j => 1 - worth e (j :: h) (advance succ pos h j l)) ≤ 1 - worth e h l := by
  have children := E.children_worth h (l.filter (·.1 == pos h)) fun _ mem => by simpa using (List.mem_filter.1 mem).2
  rw [show worth e h l = worth e h _ * worth e h _ from product_split (·.1 == pos h)]
  refine Rat.le_trans (exp_mono fun j branch => ?_) (exp_scaled (E.worth_unit ..) children)
  suffices ∀ {a b : Rat}, a ≤ b → 1 - b ≤ 1 - a by
    refine this (Rat.le_trans (Rat.mul_le_mul_of_nonneg_right ?_ (E.worth_unit ..).1)
      (Std.le_of_eq (product_append _).symm))
    simp only [worth, product_flatMap, product_map]
    exact product_le_product (fun _ _ => E.unit ..) fun a mem =>
      E.waits _ _ _ _ branch (by simpa using (List.mem_filter.1 mem).2)
  grind

/-- Almost no line of descent from a token at the root fires infinitely often. -/
private theorem from_root (x₀ : Pos) : T.AE fun ω => ∀ x : Nat → Pos, x 0 = x₀ →
    (∀ n, x (n + 1) ∈ succ (hist ω n) (ω n) (x n)) → ¬ Often fun n => x n = pos (hist ω n) := by
  intro ε positive
  obtain ⟨d₀, likely⟩ := E.tends [] x₀ ε positive
  obtain ⟨herd, first, next⟩ : ∃ herd : Hist → Herd, herd [] = [(x₀, d₀)] ∧
      ∀ j h, herd (j :: h) = advance succ pos h j (herd h) :=
    ⟨fun h => h.rec [(x₀, d₀)] fun j h l => advance succ pos h j l, rfl, fun _ _ => rfl⟩
  refine ⟨fun h => ∃ x, (x, 0) ∈ herd h, fun n => ?_, fun ω _ fails => ?_⟩
  · refine Rat.le_trans (hit_le (V := fun h => 1 - worth e h (herd h)) (fun h => ?_) (fun h => ?_)
      (fun h ⟨x, mem⟩ => ?_) n []) (by simp only [first, worth, product]; grind)
    · have := (E.worth_unit h (herd h)).2
      grind
    · simpa only [next] using E.advance_worth h (herd h)
    · have : worth e h (herd h) ≤ 0 := E.zero h x ▸ product_le (f := fun a => e a.2 h a.1) (fun _ => E.unit ..) mem
      grind
  obtain ⟨x, start, trace, often⟩ : ∃ x : Nat → Pos, x 0 = x₀ ∧ (∀ n, x (n + 1) ∈ succ (hist ω n) (ω n) (x n)) ∧
    Often fun n => x n = pos (hist ω n) := by simpa using fails
  obtain ⟨d, ⟨n, mem⟩, least⟩ := exists_least (P := fun d => ∃ n, (x n, d) ∈ herd (hist ω n))
    ⟨d₀, 0, by simp [hist, first, start]⟩
  obtain ⟨m, later, fires⟩ := often n
  have still : ∃ d' ≤ d, (x m, d') ∈ herd (hist ω m) := by
    clear fires
    induction later with
    | refl => exact ⟨d, Nat.le_refl d, mem⟩
    | @step m _ ih =>
      obtain ⟨d', le, mem⟩ := ih
      obtain ⟨d'', le', heir, -⟩ := mem_advance (pos := pos) mem (trace m)
      exact ⟨d'', by omega, by rwa [hist, next]⟩
  obtain ⟨d', le, there⟩ := still
  obtain ⟨d'', -, heir, fewer⟩ := mem_advance (pos := pos) there (trace m)
  have notLess : ¬ d'' < d := fun less => least d'' less ⟨m + 1, by rwa [hist, next]⟩
  obtain rfl : d = 0 := by have := fewer fires; omega
  exact ⟨n, _, mem⟩

/-- If each token dies out almost surely, then almost no path has a line of descent that fires infinitely often. -/
theorem finite : T.AE fun ω => ∀ x, Trace succ ω x → ¬ Often fun n => x n = pos (hist ω n) := by
  have below (h₀ : Hist) :
      Extinction (T.below h₀) (fun k => succ (k ++ h₀)) (fun k => pos (k ++ h₀)) fun d k => e d (k ++ h₀) :=
    ⟨fun _ _ => E.unit _ _, fun _ => E.zero _, fun _ _ => E.waits _ _, fun _ _ => E.fires _ _, fun _ => E.tends _⟩
  refine (AE.restart fun h₀ => .forall_list (below h₀).from_root).mono fun ω _ finite x ⟨n₀, trace⟩ often => ?_
  refine finite n₀ _ (fun n => x (n₀ + n)) rfl (fun n => ?_) fun N => ?_
  · simpa only [← hist_add, ← Nat.add_assoc] using trace (n₀ + n) (by omega)
  · obtain ⟨n, late, fires⟩ := often (n₀ + N)
    obtain ⟨k, rfl⟩ := Nat.exists_eq_add_of_le (show n₀ ≤ n by omega)
    exact ⟨k, by omega, by simpa only [← hist_add] using fires⟩

end Extinction
end Surely.Tree
