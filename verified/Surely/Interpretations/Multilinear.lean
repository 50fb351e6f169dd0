import Surely.Interpretations.Multilinear.Decode
import Surely.Interpretations.Multilinear.Symbolic
/-!
# Multilinear interpretations

- `Polynomial`: polynomials with rational coefficients, and their comparison.
- `Values`: the value of a term, and what a step inside the term does to it.
- `Symbolic`: the tests that compare all instances of two terms.
- `Decode`: the form in a certificate.
-/
