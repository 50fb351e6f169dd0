import Surely.Terms.Index
import Surely.Terms.Matching
import Surely.Terms.Renumbering
import Surely.Terms.Unification
/-! What may happen between two steps of a chain. ADP problems and classical problems share these estimates. -/
