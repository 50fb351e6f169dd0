import Surely.Goals.Pairs.Algebra
import Surely.Probability.Sums
/-! General facts about an ordered algebra: changes of several arguments, upper bounds, and descents. -/
namespace Surely.OrderedAlgebra
variable {α : Type} {regards : Bool → String × Nat → Nat → Bool} (A : OrderedAlgebra α regards) {a b c : α}

/-- A strict decrease, and then a weak one. -/
def Falls (a c : α) : Prop := ∃ b, A.gt a b ∧ A.ge b c

variable {A}

theorem Falls.after (falls : A.Falls b c) (weak : A.ge a b) : A.Falls a c :=
  falls.imp fun _ steps => ⟨A.gt_of_ge_of_gt weak steps.1, steps.2⟩

theorem Falls.before (falls : A.Falls a b) (weak : A.ge b c) : A.Falls a c :=
  falls.imp fun _ steps => ⟨steps.1, A.trans steps.2 weak⟩

variable (A)

/-- A sequence that never rises falls only finitely often. -/
theorem eventually_level {x : Nat → α} (weak : ∀ i, A.ge (x i) (x (i + 1))) :
    Eventually fun i => ¬ A.Falls (x i) (x (i + 1)) := by
  refine not_often.1 fun often => ?_
  suffices ∀ a n, ¬ A.ge a (x n) from this (x 0) 0 (A.refl _)
  intro a
  induction a using A.wellFounded.induction with
  | _ a ih =>
    intro n above
    obtain ⟨m, later, falls⟩ := often n
    have still : A.ge a (x m) := by
      clear falls
      induction later with
      | refl => exact above
      | step _ before => exact A.trans before (weak _)
    obtain ⟨b, strict, rest⟩ := falls.after still
    exact ih b strict _ rest

/-- Finitely many values have an upper bound. -/
theorem exists_upper (a : α) (values : List α) : ∃ c, A.ge c a ∧ ∀ b ∈ values, A.ge c b := by
  induction values with
  | nil => exact ⟨a, A.refl a, by simp⟩
  | cons b values ih =>
    obtain ⟨c, first, others⟩ := ih
    obtain ⟨d, above_c, above_b⟩ := A.upper c b
    exact ⟨d, A.trans above_c first, List.forall_mem_cons.2 ⟨above_b, fun v mem => A.trans above_c (others v mem)⟩⟩

/-- A value does not rise if no regarded argument does. -/
theorem apply_map {β : Type} {annotated : Bool} {f : String} {l : List β} {g h : β → α}
    (args : ∀ i x, l[i]? = some x → regards annotated (f, l.length) i → A.ge (g x) (h x)) :
    A.ge (A.apply annotated f (l.map g)) (A.apply annotated f (l.map h)) := by
  suffices ∀ rest done : List β, l = done ++ rest →
      A.ge (A.apply annotated f (done.map h ++ rest.map g)) (A.apply annotated f (l.map h)) from this l [] rfl
  intro rest
  induction rest with
  | nil => exact fun done split => by simpa [split] using A.refl _
  | cons x rest ih =>
    intro done split
    have first := A.mono (annotated := annotated) (f := f) (values := done.map h ++ (x :: rest).map g)
      (i := done.length) (a := g x) (b := h x) (by simp)
      fun regarded => args done.length x (by simp [split]) (by simpa [split] using regarded)
    exact A.trans (by simpa using first) (ih (done ++ [x]) (by simp [split]))

variable {A}

/-- A strictly monotone symbol passes on a fall of an argument. -/
theorem StrictlyMonotone.falls {annotated : Bool} {f : String} {values : List α} {i : Nat}
    (monotone : A.StrictlyMonotone annotated (f, values.length)) (get : values[i]? = some a) (falls : A.Falls a c) :
    A.Falls (A.apply annotated f values) (A.apply annotated f (values.set i c)) := by
  obtain ⟨b, strict, weak⟩ := falls
  have bound := (List.getElem?_eq_some_iff.1 get).1
  exact ⟨_, monotone values i a b rfl get strict,
    by simpa using A.mono (values := values.set i b) (i := i) (by simp [bound]) fun _ => weak⟩

end Surely.OrderedAlgebra
