import Surely.Probability.Sums
import Surely.Terms.Positions.Occurrences
/-!
# Positions and substitution

- `Subterms`: the subterm and the symbol at a position, also in an instance.
- `Replacement`: what `Term.put` does below, above and parallel to its position.
- `Occurrences`: the positions of a variable.
-/
