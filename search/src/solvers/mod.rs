//! The embedded solvers. Each takes a budget, and notes in it when a limit ends its search.

pub(crate) mod elimination;
pub(crate) mod equations;
pub(crate) mod fixed;
pub(crate) mod grid;
pub(crate) mod lp;
pub(crate) mod sat;
