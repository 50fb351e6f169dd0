//! Schedulers in finite form: terms with counters, trees of moves, and bounds on the probability of stopping or
//! on the number of steps. `docs/rules/disproof.md` and `docs/rules/slow-witnesses.md` define them.

mod bound;
mod cases;
mod families;
mod normal;
mod powers;
mod slow_witness;
mod tree;
mod weight;
mod witness;

pub use bound::Bound;
pub(crate) use cases::OpenCases;
pub use normal::NormalForms;
pub use powers::{Power, Powers};
pub use slow_witness::{SlowPattern, SlowWitness, Slowness, WeightSummand};
pub use tree::{Node, Tree};
pub use weight::Weight;
pub use witness::{Case, Context, Family, Move, Pattern, Promise, Sum, Summand, Witness};
