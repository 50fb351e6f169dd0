//! `surely convert`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use surely_command::Failure;
use surely_command::console::{self, print};
use surely_formats::limits::MAX_DIGITS;
use surely_formats::read::{Syntax, quote};
use surely_formats::write::{APROVE_MAX_WEIGHT, Dialect, fits_weight, weights_can_be_read};

use super::paths;

/// Write a system as ARI or WST
///
/// The rules, the goal, the strategy and the start terms carry over; comments and unused declarations do not. A symbol
/// that the format cannot spell is renamed, with a warning.
#[derive(Args)]
#[command(after_help = "Examples:
  surely convert walk.ari --to wst
  surely convert problem.xml --to ari --out problem.ari")]
pub(super) struct Convert {
    /// The system, in ARI, WST or XTC; `-` is standard input
    file: PathBuf,
    /// The format to write [default: wst for an ARI file, else ari]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Target>,
    /// Write to this file instead of standard output
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
    #[command(flatten)]
    warnings: paths::WarningArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// ARI, with the question
    Ari,
    /// WST, with the question
    Wst,
    /// ARI as in the competition: the rules alone
    PlainAri,
    /// ARI as AProVE reads it
    Aprove,
}

impl Convert {
    pub(super) fn run(self) -> Result<(), Failure> {
        if let Some(out) = &self.out {
            paths::check_output(out, &self.file)?;
        }
        let problem = paths::read_problem(&self.file, self.warnings)?;
        let dialect = match (self.to, problem.syntax()) {
            (Some(Target::Wst), _) | (None, Syntax::Ari) => Dialect::Wst,
            (Some(Target::Ari), _) | (None, Syntax::Wst | Syntax::Xtc) => Dialect::Ari,
            (Some(Target::PlainAri), _) => Dialect::PlainAri,
            (Some(Target::Aprove), _) => Dialect::Aprove,
        };
        if dialect == Dialect::Aprove && !fits_weight(&problem.statement().system, APROVE_MAX_WEIGHT) {
            console::warning(format!(
                "the weights of a rule add up to more than AProVE's limit of {APROVE_MAX_WEIGHT}"
            ));
        }
        if !weights_can_be_read(&problem.statement().system) {
            console::warning(format!("as integers, a rule's weights exceed the {MAX_DIGITS} digits that surely reads"));
        }
        let converted = problem.to_dialect(dialect);
        for (old, new) in converted.renamings() {
            console::warning(format!("the format cannot spell {}, so it is renamed to {}", quote(old), quote(new)));
        }
        match &self.out {
            Some(out) => paths::write(out, converted.text()),
            None => print(converted.text()),
        }
    }
}
