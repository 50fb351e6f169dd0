import Surely.Certificate.Require
import Surely.Rules.System.Duplicating.Layers
import Surely.Terms.Shape
import Surely.Terms.Walks
/-!
# The side conditions on layers

The tests of one branch, with the numbers of `docs/rules/extensions.md`, and the proof that they give `Layers.Fits`.
-/
namespace Surely.Layers
open Term
variable (K : Layers)

/-! ## Copied positions -/

/-- The variables in the arguments of `l` that may not be copied. -/
def uncopied : Term → List Nat
  | var _ => []
  | app f ts => ts.zipIdx.flatMap fun (a, i) => if K.copied (some (f, ts.length)) i then [] else a.vars

theorem fromCopied_of_not_uncopied {l : Term} {p : Pos} {z : Nat} (symbol : l.root ≠ none)
    (occurs : l.get? p = some (var z)) (free : z ∉ K.uncopied l) : K.FromCopied l z := by
  have first := get?_first occurs
  unfold FromCopied
  match l.first z, first with
  | [], first => simp_all [root]
  | i :: v, first =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 first
    refine Decidable.byContradiction fun fixed => free (List.mem_flatMap.2 ⟨(a, i), ?_, ?_⟩)
    · exact List.mem_zipIdx_iff_getElem?.2 arg
    · simp only [List.head?_cons, Option.any_some, root] at fixed
      simpa [fixed] using mem_vars.2 ⟨v, inside⟩

/-- Each subterm in a copied position passes the test. -/
def whereCopied (test : Term → Bool) : Term → Bool
  | var _ => true
  | app f ts => ts.attach.zipIdx.all fun (⟨a, _⟩, i) =>
    if K.copied (some (f, ts.length)) i then a.everywhere test else whereCopied test a

theorem whereCopied_argument {test : Term → Bool} {f : String} {ts : List Term} {i : Nat} {a : Term}
    (all : K.whereCopied test (app f ts)) (arg : ts[i]? = some a) :
    if K.copied (some (f, ts.length)) i then a.everywhere test else K.whereCopied test a := by
  rw [whereCopied, List.all_eq_true] at all
  simpa using all (⟨a, List.mem_of_getElem? arg⟩, i) (by simp [List.mem_zipIdx_iff_getElem?, arg])

theorem of_whereCopied {test : Term → Bool} {r t u : Term} {q w : Pos} {i : Nat} (all : K.whereCopied test r)
    (outer : r.get? q = some t) (inner : t.get? (i :: w) = some u) (copied : K.copied t.root i) : test u := by
  induction q generalizing r with
  | nil =>
    obtain rfl : r = t := by simpa using outer
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 inner
    exact of_everywhere ((if_pos copied).mp (K.whereCopied_argument all arg)) inside
  | cons k q ih =>
    obtain ⟨f, ts, a, rfl, arg, inside⟩ := get?_cons.1 outer
    have below := K.whereCopied_argument all arg
    split at below
    · exact of_everywhere below ((get?_below inside _).trans inner)
    · exact ih below inside

/-! ## Structural calls -/

/-- `a` is a proper subterm of `b`. -/
def isInside (a : Term) : Term → Bool
  | var _ => false
  | app _ ts => ts.any fun t => !t.everywhere (!same a ·)

theorem of_isInside {a b : Term} (inside : isInside a b) : ∃ i p, b.get? (i :: p) = some a := by
  cases b with
  | var => contradiction
  | app f ts =>
    obtain ⟨t, mem, found⟩ := List.any_eq_true.1 inside
    obtain ⟨i, arg⟩ := List.getElem?_of_mem mem
    rw [Bool.not_eq_true', ← Bool.not_eq_true, everywhere_iff] at found
    obtain ⟨p, u, subterm, equal⟩ : ∃ p u, t.get? p = some u ∧ same a u := by simpa using found
    exact ⟨i, p, get?_cons.2 ⟨f, ts, t, rfl, arg, eq_of_same equal ▸ subterm⟩⟩

/-- The projected argument of the call `t` is a proper subterm of that of `l`. -/
def shrinks (l t : Term) : Bool := (K.argument l).any fun b => (K.argument t).any (isInside · b)

/-- (3) The projected argument of the call `t` is a subterm of that of `l`, or both terms are the same constant.
(4) It holds no defined symbol, and each of its variables occurs once in `l` and once in the branch `r`. -/
def handsOn (l r t : Term) : Bool :=
  match K.argument l, K.argument t with
  | some b, some a =>
    let (left, right) := (l.vars, r.vars)
    (same a b || isInside a b) && a.everywhere (K.rank ·.root == 0) &&
      a.vars.all fun z => left.count z == 1 && right.count z == 1
  | none, none => same l t && l.root.any (·.2 == 0)
  | _, _ => false

theorem argument_subst {t a : Term} (argument : K.argument t = some a) (σ : Nat → Term) :
    K.argument (t.subst σ) = some (a.subst σ) := by
  obtain ⟨f, ts, _, rfl, -⟩ := get?_cons.1 argument
  rw [Layers.argument, root_subst (by simp [root]), get?_subst argument]

/-- What `handsOn` says about a call that has a projected argument. -/
theorem of_handsOn {l r t a : Term} (test : K.handsOn l r t) (argument : K.argument t = some a) :
    (∃ b p, K.argument l = some b ∧ b.get? p = some a ∧ (K.shrinks l t → p ≠ [])) ∧ a.everywhere (K.rank ·.root == 0) ∧
      ∀ z ∈ a.vars, l.vars.count z = 1 ∧ r.vars.count z = 1 := by
  cases caller : K.argument l with
  | none => simp [handsOn, caller, argument] at test
  | some b =>
    simp only [handsOn, caller, argument, Bool.and_eq_true, Bool.or_eq_true, List.all_eq_true, beq_iff_eq] at test
    refine ⟨⟨b, ?_⟩, test.1.2, test.2⟩
    by_cases inside : isInside a b
    · obtain ⟨i, p, subterm⟩ := of_isInside inside
      exact ⟨i :: p, rfl, subterm, nofun⟩
    · exact ⟨[], rfl, by rw [eq_of_same (test.1.1.resolve_right inside), get?_nil],
        by simp [shrinks, caller, argument, inside]⟩

theorem weight_le_of_handsOn {l r t : Term} (test : K.handsOn l r t) (σ : Nat → Term) :
    K.weight (t.subst σ) + (K.shrinks l t).toNat ≤ K.weight (l.subst σ) := by
  cases argument : K.argument t with
  | none =>
    cases caller : K.argument l <;> simp [handsOn, caller, argument] at test
    simp [shrinks, caller, ← eq_of_same test.1]
  | some a =>
    obtain ⟨⟨b, p, caller, subterm, proper⟩, -⟩ := K.of_handsOn test argument
    have smaller := sizeOf_get? (get?_subst subterm σ)
    have gap : (K.shrinks l t).toNat ≤ p.length := by
      cases shrinks : K.shrinks l t
      · exact Nat.zero_le _
      · exact List.length_pos_iff.2 (proper shrinks)
    simp only [weight, K.argument_subst argument, K.argument_subst caller, Option.elim]
    omega

/-! ## A branch -/

/-- Tests the branch `r` of the rule with the number `id` and the left side `l`. -/
def checkBranch (id : Nat) (l r : Term) : Except String Unit := do
  let (rank, uncopied, right) := (K.rank l.root, K.uncopied l, r.vars)
  require (uncopied.all (right.count · ≤ 1) && K.whereCopied (·.var?.all (· ∉ uncopied)) r)
    s!"rule {id} copies an argument that is not listed"
  require (r.everywhere (K.rank ·.root ≤ rank) && K.whereCopied (K.rank ·.root < rank) r)
    s!"rule {id} calls a symbol whose rank is too high"
  require (!K.structural rank || r.everywhere fun t => K.rank t.root != rank || K.handsOn l r t)
    s!"a structural call of rule {id} does not hand on a part of the projected argument"

theorem fits_of_checkBranch {id : Nat} {l r : Term} (symbol : l.root ≠ none)
    (bound : ∀ q z, r.get? q = some (var z) → ∃ p, l.get? p = some (var z))
    (accepted : K.checkBranch id l r = .ok ()) : K.Fits K.shrinks l r := by
  simp only [checkBranch] at accepted
  read_conditions at accepted
  simp only [Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq] at accepted
  obtain ⟨⟨once, copiedVariables⟩, ⟨ranks, copiedRanks⟩, calls⟩ := accepted
  have fromCopied {q z} (right : r.get? q = some (var z)) (free : z ∉ K.uncopied l) : K.FromCopied l z :=
    (bound q z right).elim fun _ left => K.fromCopied_of_not_uncopied symbol left free
  have handsOn {q t} (call : r.get? q = some t) (structural : K.structural (K.rank l.root))
      (rank : K.rank t.root = K.rank l.root) : K.handsOn l r t := by
    simp only [structural, Bool.not_true, Bool.false_or] at calls
    simpa [rank] using of_everywhere calls call
  refine { rank_le := fun call => of_decide_eq_true (of_everywhere ranks call)
           descends := fun call structural rank => K.weight_le_of_handsOn (handsOn call structural rank)
           repeated := ?repeated, inCopied := ?inCopied, inProjected := ?inProjected }
  case repeated =>
    exact fun right later => fromCopied right fun fixed =>
      later (eq_of_count_le_one (once _ fixed) right (get?_first right))
  case inCopied =>
    refine fun outer inner copied => ⟨of_decide_eq_true (K.of_whereCopied copiedRanks outer inner copied), ?_⟩
    rintro z rfl
    exact fromCopied ((get?_below outer _).trans inner)
      (by simpa [var?] using K.of_whereCopied copiedVariables outer inner copied)
  case inProjected =>
    rintro q t i w u call inner ⟨structural, rfl⟩ rank
    obtain ⟨a, argument, inside⟩ := Option.bind_eq_some_iff.1 ((get?_append t [_] w).symm.trans inner)
    obtain ⟨⟨b, p, caller, subterm, -⟩, noCalls, linear⟩ :=
      K.of_handsOn (handsOn call (rank ▸ structural) rank) argument
    refine ⟨by simpa using of_everywhere noCalls inside, ?_⟩
    rintro z rfl
    obtain ⟨onceLeft, onceRight⟩ := linear z (mem_vars.2 ⟨w, inside⟩)
    have right := (get?_below call _).trans inner
    have left := (get?_below caller _).trans ((get?_below subterm _).trans inside)
    rw [eq_of_count_le_one (Nat.le_of_eq onceLeft) (get?_first left) left]
    exact ⟨eq_of_count_le_one (Nat.le_of_eq onceRight) right (get?_first right), rfl⟩

end Surely.Layers
