/-!
# Side conditions

A check is a `do` block in `Except String`. The lemmas here turn "the check succeeded" into the conjunction of its
conditions, and the tactic `read_conditions at accepted` applies them.
-/
namespace Surely
variable {α β : Type}

/-- Fails with the reason `why` unless the condition is met. The reason is built only on failure. -/
@[macro_inline] def require (condition : Bool) (why : String) : Except String Unit :=
  if condition then .ok () else .error why

/-- The value, or a failure with the reason `why`. -/
@[macro_inline] def requireSome (value : Option α) (why : String) : Except String α :=
  match value with
  | some a => .ok a
  | none => .error why

/-- Runs a check on each item, and stops at the first failure. -/
def requireAll (items : List α) (check : α → Except String Unit) : Except String Unit :=
  match items with
  | [] => .ok ()
  | item :: rest =>
    match check item with
    | .ok _ => requireAll rest check
    | .error why => .error why

@[simp] theorem require_eq_ok {condition : Bool} {why : String} {u : Unit} :
    require condition why = .ok u ↔ condition = true := by
  cases condition <;> simp [require]

@[simp] theorem requireSome_eq_ok {value : Option α} {why : String} {a : α} :
    requireSome value why = .ok a ↔ value = some a := by
  cases value <;> simp [requireSome]

@[simp] theorem requireAll_eq_ok {items : List α} {check : α → Except String Unit} {u : Unit} :
    requireAll items check = .ok u ↔ ∀ item ∈ items, check item = .ok () := by
  induction items with
  | nil => simp [requireAll]
  | cons item rest ih => cases first : check item <;> simp [requireAll, first, ih]

@[simp] theorem bind_eq_ok {first : Except String α} {rest : α → Except String β} {b : β} :
    first >>= rest = .ok b ↔ ∃ a, first = .ok a ∧ rest a = .ok b := by
  cases first <;> simp [bind, Except.bind]

@[simp] theorem pure_eq_ok {a b : α} : (pure a : Except String α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

/-- Unfolds `accepted : check = .ok result`, for a check written in `do` notation, into its conditions. -/
macro "read_conditions " "at " accepted:ident : tactic =>
  `(tactic| simp only [bind_eq_ok, pure_eq_ok, require_eq_ok, requireSome_eq_ok, requireAll_eq_ok, exists_const,
    Except.ok.injEq] at $accepted:ident)

end Surely
