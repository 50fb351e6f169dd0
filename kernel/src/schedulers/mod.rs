//! Schedulers in finite form: terms with counters, trees of moves, and bounds on the probability of stopping.
//! `docs/rules/disproof.md` defines them.

mod bound;
mod cases;
mod families;
mod normal;
mod powers;
mod tree;
mod witness;

pub use bound::Bound;
pub(crate) use cases::OpenCases;
pub use normal::NormalForms;
pub use powers::{Power, Powers};
pub use tree::{Node, Tree};
pub use witness::{Case, Context, Family, Move, Pattern, Promise, Sum, Summand, Witness};
