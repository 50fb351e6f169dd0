//! `surely simulate`.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::{Args, ValueEnum, value_parser};
use surely_command::console::{self, print};
use surely_command::{Failure, seconds};
use surely_formats::read;

use super::paths;
use crate::simulate::{Scheduler, Settings, simulate, trace};

/// Run a term many times at random, and show how often it stops, and in what
///
/// The result is evidence and not proof: it covers one start term, one scheduler and runs of bounded length.
#[derive(Args)]
#[command(after_help = "Examples:
  surely simulate walk.ari 'w(s(s(0)))'
  surely simulate walk.ari '(w (s 0))' --scheduler random --seed 7
  surely simulate walk.ari 'w(s(0))' --trace
  surely simulate walk.ari 'w(s^20(0))' --runs 500 --steps 100000")]
pub(super) struct Simulate {
    /// The system, in ARI, WST or XTC; `-` is standard input
    file: PathBuf,
    /// The start term, as f(a, b) or (f a b); s^3(0) is s(s(s(0)))
    term: String,
    /// Who picks the redex
    #[arg(long, default_value = "innermost")]
    scheduler: Scheduler,
    /// The number of runs
    #[arg(long, value_name = "N", default_value_t = 1000, value_parser = value_parser!(u64).range(1..))]
    runs: u64,
    /// Cut a run off after this many steps
    #[arg(long, value_name = "N", default_value_t = 1000)]
    steps: u64,
    /// The same seed gives the same runs
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
    /// Stop after this time, and report the runs that have ended
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// How to show the result
    #[arg(long, default_value = "text")]
    format: Output,
    /// Show one run, step by step
    #[arg(long, conflicts_with_all = ["runs", "format"])]
    trace: bool,
    #[command(flatten)]
    warnings: paths::WarningArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum Output {
    Text,
    Json,
}

impl Simulate {
    pub(super) fn run(self) -> Result<(), Failure> {
        let deadline = Instant::now() + self.timeout;
        let problem = paths::read_problem(&self.file, self.warnings)?;
        let system = &problem.statement().system;
        if system.rules().iter().any(|(_, rule)| rule.has_extra_variable()) {
            return Err(Failure::usage(
                "a rule has a variable that its left side lacks, so its step is not determined",
            ));
        }
        let (start, warnings) = read::start_term(&self.term, system)?;
        self.warnings.show(&warnings)?;

        let settings = Settings { scheduler: self.scheduler, seed: self.seed, runs: self.runs, steps: self.steps };
        if self.trace {
            let mut printed = Ok(());
            trace(system, &start, settings, deadline, |line| {
                if printed.is_ok() {
                    printed = print(line);
                }
            });
            return printed;
        }
        let summary = simulate(system, &start, settings, deadline);
        match summary.runs() {
            0 => return Err(Failure::usage("time ran out in the first run; lower --steps or raise --timeout")),
            runs if runs < self.runs => console::warning(format!("time ran out after {runs} of {} runs", self.runs)),
            _ => {}
        }
        match self.format {
            Output::Text => print(&summary.to_string()),
            Output::Json => print(&summary.to_json()),
        }
    }
}
