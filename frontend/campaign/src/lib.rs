//! Runs over many problems: `bench`, `generate`, `compare` and `report`.

#![forbid(unsafe_code)]

mod answers;
mod bench;
mod bounds;
mod compare;
mod expectations;
pub mod generate;
mod labels;
mod log;
mod ours;
mod problems;
mod program;
mod report;
mod results;
mod schedule;
mod scratch;
mod second_checker;
mod sketch;
mod slurm;
mod supervisor;
mod tables;
mod words;

use std::ffi::OsStr;
use std::fmt::Display;
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use surely_command::Failure;
use surely_kernel::Strategy;

pub use self::bench::Bench;
pub use self::compare::Compare;
pub use self::generate::Generate;
pub use self::report::Report;
pub use self::supervisor::Supervise;

/// Turns an error into "cannot VERB PATH: CAUSE".
fn cannot<E: Display>(verb: &str, path: &Path) -> impl FnOnce(E) -> Failure {
    move |error| Failure::usage(format!("cannot {verb} {}: {error}", path.display()))
}

fn strategy_name(strategy: Strategy) -> &'static str {
    if strategy == Strategy::Innermost { "innermost" } else { "full" }
}

/// Quotes `word` so that a shell reads it as one word, and expands nothing in it.
fn shell_word(word: &OsStr) -> Vec<u8> {
    let quoted = shlex::bytes::Quoter::new().allow_nul(true).quote(word.as_bytes());
    quoted.expect("only a zero byte could be refused").into_owned()
}
