import Surely.Estimates.Components
import Surely.Estimates.Edges
import Surely.Estimates.Problems
import Surely.Terms.Renumbering
/-!
# Estimates

What may happen between two steps of a chain. ADP problems and classical problems share these estimates: each has an
`estimator`, and the theorems speak of its `reduction`.

| Estimate | Theorem | File |
|---|---|---|
| unification with normal arguments | `NormalForms.meet_complete` | `NormalForms` |
| Cap and Cap⁻¹ | `Estimator.cap_complete`, `Estimator.capInverse_complete` | `Cap` |
| usable rules | `Estimator.usableBelow_steps`, `Estimator.Confined.step` | `Usable`, `Confinement` |
| the edges of the dependency graph | `Estimator.mem_successors` | `Edges` |
| its components | `Graph.requireComponents_sound` | `Components` |
-/
