//! The untrusted search of surely. It proposes a certificate, and `surely-kernel` decides if that is a proof.
//!
//! This crate has no stable interface of its own: use it through the crate `surely`.
//!
//! Each module imports only those that come before it here:
//!
//! | Module | Holds |
//! |---|---|
//! | `engine` | The driver, budgets, the clock and the memory limit. It knows no particular method. |
//! | `solvers` | SAT and exact linear programming. |
//! | `egraph` | The term engine. |
//! | `analyses` | What several methods need to know of rules and terms. |
//! | `templates` | Interpretations and models with unknown parts, for a solver to fill in. |
//! | `methods` | The methods, in a folder for each kind of goal. |
//! | `schedule` | Which method starts in which round. |

#![forbid(unsafe_code)]

mod analyses;
mod egraph;
mod engine;
mod methods;
mod schedule;
mod solvers;
mod templates;

#[doc(hidden)]
pub mod probe;

use surely_kernel::Statement;

#[doc(hidden)]
pub use engine::{Listener, Open, Options, Outcome, Stop, resident_bytes};
#[doc(hidden)]
pub use schedule::method_names;

/// Looks for a certificate. Call it on a stack of [`surely_kernel::limits::STACK_BYTES`].
#[doc(hidden)]
pub fn search(statement: &Statement, options: &Options) -> Outcome {
    engine::Search::new(statement, schedule::listings(statement), engine::Context::new(options)).run(options.threads)
}
