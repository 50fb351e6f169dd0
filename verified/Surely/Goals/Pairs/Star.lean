/-! Finite sequences of steps of any relation. -/
namespace Surely
variable {α β : Type} {r r' : α → α → Prop} {a b c : α}

/-- The reflexive and transitive closure of `r`. -/
inductive Star (r : α → α → Prop) (a : α) : α → Prop
  /-- No step. -/
  | refl : Star r a a
  /-- One more step at the end. -/
  | tail {b c : α} : Star r a b → r b c → Star r a c

namespace Star

theorem single (step : r a b) : Star r a b := .tail .refl step

theorem trans (first : Star r a b) (second : Star r b c) : Star r a c := by
  induction second with
  | refl => exact first
  | tail _ step ih => exact ih.tail step

theorem head (step : r a b) (rest : Star r b c) : Star r a c := (single step).trans rest

/-- Induction from the first step on, with the last term fixed. -/
@[elab_as_elim] theorem head_induction {motive : ∀ a, Star r a c → Prop} {a : α} (steps : Star r a c)
    (refl : motive c .refl)
    (head : ∀ {a b} (step : r a b) (rest : Star r b c), motive b rest → motive a (rest.head step)) :
    motive a steps := by
  induction steps with
  | refl => exact refl
  | tail _ last ih =>
    exact ih (motive := fun a steps => motive a (steps.tail last)) (head last .refl refl)
      fun step rest => head step (rest.tail last)

theorem cases_head (steps : Star r a c) : a = c ∨ ∃ b, r a b ∧ Star r b c := by
  induction steps using head_induction with
  | refl => exact .inl rfl
  | head step rest _ => exact .inr ⟨_, step, rest⟩

/-- A function that maps steps to sequences maps sequences to sequences. -/
theorem bind {q : β → β → Prop} (f : α → β) (maps : ∀ a b, r a b → Star q (f a) (f b)) (steps : Star r a b) :
    Star q (f a) (f b) := by
  induction steps with
  | refl => exact .refl
  | tail _ step ih => exact ih.trans (maps _ _ step)

theorem map {q : β → β → Prop} (f : α → β) (maps : ∀ a b, r a b → q (f a) (f b)) (steps : Star r a b) :
    Star q (f a) (f b) :=
  steps.bind f fun a b step => single (maps a b step)

theorem mono (sub : ∀ a b, r a b → r' a b) (steps : Star r a b) : Star r' a b := steps.map id sub

/-- What each step keeps, a sequence keeps. -/
theorem keeps {P : α → Prop} (steps : Star r a b) (kept : ∀ a b, r a b → P a → P b) (start : P a) : P b := by
  induction steps with
  | refl => exact start
  | tail _ step ih => exact kept _ _ step ih

end Star

/-- No infinite descent starts at an accessible element. -/
theorem no_descent_of_acc {x : Nat → α} (acc : Acc r (x 0)) : ¬ ∀ n, r (x (n + 1)) (x n) := by
  generalize start : x 0 = a at acc
  induction acc generalizing x with
  | intro a _ ih => exact fun falls => ih (x 1) (start ▸ falls 0) (x := fun n => x (n + 1)) rfl fun n => falls _

end Surely
