//! What is left to prove. Each kind of goal has a type of its own, and a folder of [proof rules](crate::rules) that
//! take that type.

mod adp;
mod annotated_step;
mod dp;
mod goal;
mod reducts;
mod runtime;
mod start;
mod system;

pub use adp::{AdpProblem, Annotation};
pub use annotated_step::{Annotated, Reposition, rewrite};
pub use dp::DpProblem;
pub use goal::Goal;
pub use reducts::ReductProblem;
pub use runtime::{CallGraph, RuntimeProblem};
pub use start::{EnteredProblem, StartClaim, StartProblem};
pub use system::SystemProblem;
