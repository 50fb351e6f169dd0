//! What the commands of `surely` share: flags, the two output streams, and the ways to fail.
//!
//! It lies below both the program and the campaigns, so that neither imports the other's commands.

#![forbid(unsafe_code)]

mod arguments;
pub mod console;
mod failure;
mod question;

pub use self::arguments::{RulesArg, SearchArgs, seconds};
pub use self::failure::Failure;
pub use self::question::{PropertyArg, QuestionArgs, StartTermsArg, StrategyArg};

/// `bench` knows a bug from a plain MAYBE by these words on the standard error of `prove`.
pub const BUG_REPORT: &str = "BUG in the search of surely: ";
