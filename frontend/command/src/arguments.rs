//! The flags that several commands share.

use std::num::NonZeroUsize;
use std::time::Duration;

use clap::ValueEnum;
use surely_kernel::Scope;

use crate::question::{QuestionArgs, choice};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum RulesArg {
    /// Only the ADP framework of Kassing and Giesl and the classical DP framework; gives no NO
    Paper,
    /// Only the rules that are proved sound in Lean, so that surely-verified can confirm the answer
    Verified,
    /// Every rule of the kernel
    All,
}

impl From<RulesArg> for Scope {
    fn from(rules: RulesArg) -> Self {
        match rules {
            RulesArg::Paper => Self::Paper,
            RulesArg::Verified => Self::Verified,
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

/// Parses a memory limit. `K`, `M`, `G` and `T` are powers of 1,024, with or without a `B` or an `iB` after them.
fn bytes(text: &str) -> Result<u64, String> {
    /// The program itself takes several megabytes.
    const LEAST: f64 = (16 << 20) as f64;
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let power = match unit.to_ascii_uppercase().as_str() {
        "" | "B" => Some(0),
        "K" | "KB" | "KIB" => Some(1),
        "M" | "MB" | "MIB" => Some(2),
        "G" | "GB" | "GIB" => Some(3),
        "T" | "TB" | "TIB" => Some(4),
        _ => None,
    };
    match number.trim().parse::<f64>().ok().zip(power).map(|(number, power)| number * 1024f64.powi(power)) {
        Some(bytes) if bytes >= LEAST => Ok(bytes as u64),
        Some(_) => Err("the least limit is 16M, and a number without a unit counts bytes".to_owned()),
        None => Err("expected a size, such as 500M or 2G".to_owned()),
    }
}

/// Parses the width of an interval of probabilities.
fn width(text: &str) -> Result<f64, String> {
    let number = |text: &str| text.trim().parse::<f64>().ok();
    let width = match text.split_once('/') {
        Some((numerator, denominator)) => number(numerator).zip(number(denominator)).map(|(one, other)| one / other),
        None => number(text),
    };
    width
        .filter(|width| (0.0..=1.0).contains(width))
        .ok_or_else(|| "expected a width from 0 to 1, such as 1e-6, 0.001 or 1/1000".to_owned())
}

// The options of the search. A doc comment here would become the description of each command that has them.
#[derive(Clone, Debug, clap::Args)]
pub struct SearchArgs {
    #[command(flatten)]
    pub question: QuestionArgs,
    /// The time limit for a problem, from reading it to the checked answer
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    pub timeout: Duration,
    /// The memory limit, such as 500M [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    pub memory: Option<u64>,
    /// For a probability: the width of the interval at which the search ends [default: 1e-9]
    #[arg(long, value_name = "WIDTH", value_parser = width)]
    pub precision: Option<f64>,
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
    /// The flags that give a child process these options.
    pub fn to_arguments(&self) -> Vec<String> {
        let mut arguments = vec![format!("--timeout={}", self.timeout.as_secs_f64())];
        arguments.extend(self.question.to_arguments());
        arguments.extend(self.memory.map(|bytes| format!("--memory={bytes}")));
        arguments.extend(self.precision.map(|width| format!("--precision={width:e}")));
        arguments.extend(self.threads.map(|threads| format!("--threads={threads}")));
        arguments.extend(choice("rules", self.rules));
        arguments.extend(self.disable.iter().map(|name| format!("--disable={name}")));
        arguments
    }

    /// Those of the flags that `check` needs.
    pub fn to_check_arguments(&self) -> Vec<String> {
        self.question.to_arguments().into_iter().chain(choice("rules", self.rules)).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::{bytes, width};

    #[test]
    fn a_width_is_a_decimal_or_a_fraction_from_0_to_1() {
        assert_eq!(["1e-6", "0.25", "1/4", "0"].map(width), [1e-6, 0.25, 0.25, 0.0].map(Ok));
        for text in ["", "-1e-3", "2", "1/0", "0/0", "NaN", "small"] {
            assert!(width(text).is_err(), "{text}");
        }
    }

    #[test]
    fn sizes_are_read_in_powers_of_1024() {
        for (text, expected) in [("500M", 500 << 20), ("2g", 2 << 30), ("1.5 GiB", 3 << 29), ("16777216", 16 << 20)] {
            assert_eq!(bytes(text), Ok(expected));
        }
        for text in ["", "500", "-1G", "G", "2X", "NaN", "inf", "1e9", "1,5G"] {
            assert!(bytes(text).is_err(), "{text}");
        }
    }
}
