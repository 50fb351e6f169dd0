//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::ValueEnum;
use surely_formats::Problem;
use surely_kernel::{Scope, Strategy};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StrategyArg {
    /// Any redex may be rewritten
    Full,
    /// Only a redex whose arguments are normal forms
    Innermost,
}

impl From<StrategyArg> for Strategy {
    fn from(strategy: StrategyArg) -> Self {
        match strategy {
            StrategyArg::Full => Self::Full,
            StrategyArg::Innermost => Self::Innermost,
        }
    }
}

/// The flag's strategy goes before the file's.
pub fn with_strategy(problem: Problem, flag: Option<StrategyArg>) -> Problem {
    match flag {
        Some(strategy) => problem.with_strategy(strategy.into()),
        None => problem,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RulesArg {
    /// Only the ADP framework of Kassing and Giesl and the classical DP framework; gives no NO
    Paper,
    /// Every rule of the kernel
    All,
}

impl From<RulesArg> for Scope {
    fn from(rules: RulesArg) -> Self {
        match rules {
            RulesArg::Paper => Self::Paper,
            RulesArg::All => Self::All,
        }
    }
}

/// Parses a time limit.
pub fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|limit| !limit.is_zero())
        .map(|limit| limit.min(surely_formats::limits::MAX_TIMEOUT))
        .ok_or_else(|| "expected a positive number of seconds, such as 10 or 0.5".to_owned())
}

// The options of the search. A doc comment here would become the description of each command that has them.
#[derive(Clone, Debug, clap::Args)]
pub struct SearchArgs {
    /// The rewrite strategy [default: the file's, else full]
    #[arg(long)]
    pub strategy: Option<StrategyArg>,
    /// The time limit for a problem, from reading it to the checked answer
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// Search on this many threads; with 1, a file always gives the same certificate
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// The proof rules to use
    #[arg(long, default_value = "all")]
    pub rules: RulesArg,
    // The program adds the names that this takes, as only it has the search in it.
    /// Turn a search method off; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub disable: Vec<String>,
}

impl SearchArgs {
    pub fn apply(&self, problem: Problem) -> Problem {
        with_strategy(problem, self.strategy)
    }

    /// The flags that give a child process these options.
    pub fn to_arguments(&self) -> Vec<String> {
        fn choice(flag: &str, value: impl ValueEnum) -> Option<String> {
            value.to_possible_value().map(|value| format!("--{flag}={}", value.get_name()))
        }
        let mut arguments = vec![format!("--timeout={}", self.timeout.as_secs_f64())];
        arguments.extend(self.strategy.and_then(|strategy| choice("strategy", strategy)));
        arguments.extend(self.threads.map(|threads| format!("--threads={threads}")));
        arguments.extend(choice("rules", self.rules));
        arguments.extend(self.disable.iter().map(|name| format!("--disable={name}")));
        arguments
    }
}
