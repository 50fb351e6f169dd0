//! The flags that several commands share.

#[cfg(feature = "search")]
use std::num::NonZeroUsize;
use std::time::Duration;

use clap::ValueEnum;
use surely_kernel::{Scope, Strategy};

use crate::{Format, Problem};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum StrategyArg {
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
pub(super) fn with_strategy(problem: Problem, flag: Option<StrategyArg>) -> Problem {
    match flag {
        Some(strategy) => problem.with_strategy(strategy.into()),
        None => problem,
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(crate) enum RulesArg {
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
pub(crate) fn seconds(text: &str) -> Result<Duration, String> {
    text.parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .filter(|limit| !limit.is_zero())
        .map(|limit| limit.min(crate::limits::MAX_TIMEOUT))
        .ok_or_else(|| "expected a positive number of seconds, such as 10 or 0.5".to_owned())
}

// The options of the search. A doc comment here would become the description of each command that has them.
#[cfg(feature = "search")]
#[derive(Clone, Debug, clap::Args)]
pub(crate) struct SearchArgs {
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
    /// Turn a search method off; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    #[arg(value_parser = clap::builder::PossibleValuesParser::new(crate::Options::methods()))]
    pub disable: Vec<String>,
}

#[cfg(feature = "search")]
impl SearchArgs {
    pub(crate) fn options(&self) -> crate::Options {
        let mut options = crate::Options::default().timeout(self.timeout).rules(self.rules.into());
        if let Some(threads) = self.threads {
            options = options.threads(threads.get());
        }
        self.disable.iter().fold(options, |options, name| options.disable(name))
    }

    pub(crate) fn apply(&self, problem: Problem) -> Problem {
        with_strategy(problem, self.strategy)
    }

    /// The flags that give a child process these options.
    pub(crate) fn to_arguments(&self) -> Vec<String> {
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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum FormatArg {
    /// The verdict on the first line, then the proof
    Text,
    /// One JSON object
    Json,
    /// One self-contained page
    Html,
    /// A proof to paste into a paper
    Latex,
}

impl From<FormatArg> for Format {
    fn from(format: FormatArg) -> Self {
        match format {
            FormatArg::Text => Self::Text,
            FormatArg::Json => Self::Json,
            FormatArg::Html => Self::Html,
            FormatArg::Latex => Self::Latex,
        }
    }
}
