//! The command line: one module for each command.

mod check;
mod clock;
mod convert;
mod format;
mod manual;
#[cfg(feature = "search")]
mod memory;
#[cfg(feature = "search")]
mod methods;
mod paths;
#[cfg(feature = "search")]
mod prove;
mod simulate;
#[cfg(feature = "search")]
mod solver;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use clap::{Args, Parser, Subcommand};
#[cfg(feature = "search")]
use methods::with_method_names;
use surely_command::Failure;
use surely_formats::stack::on_large_stack;

#[cfg(feature = "search")]
const EXAMPLES: &str = "\
Examples:
  surely prove walk.ari
  surely prove walk.ari --strategy innermost --certificate walk.json
  surely check walk.ari walk.json --strategy innermost
  surely simulate walk.ari 'w(s(s(0)))'

Exit status:
  0  the command ran to its end (MAYBE too)
  1  a certificate was not accepted, or an answer is wrong
  2  any other bad input or usage";

#[cfg(not(feature = "search"))]
const EXAMPLES: &str = "\
This build only checks: it has no search in it.

Example:
  surely check walk.ari walk.json --strategy innermost

Exit status:
  0  the command ran to its end
  1  the certificate was not accepted
  2  any other bad input or usage";

/// Proves and disproves almost-sure termination of probabilistic term rewrite systems, with checked proofs
#[derive(Parser)]
#[command(name = "surely", bin_name = "surely", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[cfg(feature = "search")]
    #[command(mut_arg("disable", with_method_names))]
    Prove(prove::Prove),
    Check(check::Check),
    Simulate(simulate::Simulate),
    Convert(convert::Convert),
    #[cfg(feature = "search")]
    #[command(mut_arg("disable", with_method_names))]
    Bench(surely_campaign::Bench),
    #[cfg(feature = "search")]
    Generate(surely_campaign::Generate),
    #[cfg(feature = "search")]
    #[command(mut_arg("disable", with_method_names))]
    Compare(surely_campaign::Compare),
    #[cfg(feature = "search")]
    Report(surely_campaign::Report),
    #[cfg(feature = "search")]
    #[command(hide = true)]
    Supervise(surely_campaign::Supervise),
    #[cfg(feature = "search")]
    Solver(solver::Solver),
    Completions(manual::Completions),
    Man(manual::Man),
}

/// Parses the arguments of one command, with no other command declared.
fn parse_alone<T: Args>(arguments: &[OsString], adjust: fn(clap::Command) -> clap::Command) -> Option<T> {
    let mut matches = adjust(T::augment_args(clap::Command::new("surely"))).try_get_matches_from(arguments).ok()?;
    T::from_arg_matches_mut(&mut matches).ok()
}

impl Command {
    /// Declaring all commands takes a tenth of a usual run, so the two that scripts call most have a short cut. The
    /// help and all errors come from the whole parser.
    fn parse(arguments: Vec<OsString>) -> Self {
        let alone = match arguments.get(1).and_then(|name| name.to_str()) {
            #[cfg(feature = "search")]
            Some("prove") => {
                parse_alone(&arguments[1..], |prove| prove.mut_arg("disable", with_method_names)).map(Self::Prove)
            }
            Some("check") => parse_alone(&arguments[1..], |check| check).map(Self::Check),
            _ => None,
        };
        alone.unwrap_or_else(|| Cli::parse_from(arguments).command)
    }

    fn run(self) -> Result<(), Failure> {
        match self {
            #[cfg(feature = "search")]
            Self::Prove(command) => command.run(),
            Self::Check(command) => command.run(),
            Self::Simulate(command) => command.run(),
            Self::Convert(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Bench(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Generate(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Compare(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Report(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Supervise(command) => command.run(),
            #[cfg(feature = "search")]
            Self::Solver(command) => command.run(),
            Self::Completions(command) => command.run(),
            Self::Man(command) => command.run(),
        }
    }
}

/// Runs the command that the program's arguments give.
pub fn main() -> ExitCode {
    let mut arguments: Vec<OsString> = std::env::args_os().collect();
    // The Termination Competition calls a program named `solver`, which can be a link to this one.
    if arguments.first().is_some_and(|program| Path::new(program).file_stem().is_some_and(|name| name == "solver")) {
        arguments.insert(1, "solver".into());
    }
    let command = Command::parse(arguments);
    let result = match command {
        // These start threads of their own, so that this one can keep the time.
        #[cfg(feature = "search")]
        Command::Prove(_) | Command::Solver(_) => command.run(),
        Command::Check(_) => command.run(),
        _ => on_large_stack(|| command.run()),
    };
    result.map_or_else(Failure::report, |()| ExitCode::SUCCESS)
}
