//! Terms, positions, matching and unification.

mod index;
mod json;
mod metered;
mod renumbering;
mod substitution;
mod symbol;
mod term;
mod unification;

pub use index::Index;
pub use renumbering::Renumbering;
pub use substitution::{Substitution, matches};
pub use symbol::Symbol;
pub use term::{FIRST_APART, Position, Term, Var, View};
pub use unification::{Unifier, unify};
