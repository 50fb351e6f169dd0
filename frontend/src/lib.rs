//! Proves and disproves almost-sure termination (AST) of probabilistic term rewrite systems, and bounds their
//! expected runtime and their probability of stopping.
//!
//! An untrusted search proposes a certificate, and a small kernel checks it in exact arithmetic. A YES, a NO or
//! a bound comes only from the kernel.
//!
//! ```
//! # #[cfg(feature = "search")] {
//! use surely::{Format, Options, Problem, Scope, Verdict};
//!
//! let walk = "(VAR x) (RULES  w(s(x)) -> 1/2 : w(s(s(x))) || 1/2 : w(x))";
//! let problem = Problem::parse("walk", walk)?;
//! let answer = surely::prove(&problem, &Options::default());
//! assert_eq!(answer.verdict(), Verdict::Yes);
//!
//! let certificate = answer.certificate().ok_or("a YES has a certificate")?;
//! let checked = surely::check(&problem, certificate, Scope::All)?;
//! println!("{}", checked.render(Format::Text));
//! # }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Without the default feature `search`, the crate reads, checks and renders, and has no solver or C++ in it.

#![forbid(unsafe_code)]
#![warn(missing_docs)]

mod answer;
mod check;
#[doc(hidden)]
pub mod cli;
#[cfg(feature = "search")]
mod prove;
mod render;
mod simulate;

#[cfg(feature = "search")]
#[doc(hidden)]
pub use surely_campaign as campaign;
#[doc(inline)]
pub use surely_formats::{Converted, Diagnostic, InputError, Problem, limits};
pub use surely_kernel::{
    Bounds, Growth, Probability, Property, Rejected, Scope, StartTerms, Statement, Strategy, Theorem,
};

pub use answer::{Answer, Format, Verdict};
pub use check::{CheckError, check};
#[cfg(feature = "search")]
pub use prove::{Options, prove};
