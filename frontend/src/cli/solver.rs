//! `surely solver`: the interface of the Termination Competition.

use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};
use surely_command::console::print;
use surely_command::{Failure, PropertyArg, QuestionArgs, RulesArg, SearchArgs, StrategyArg, seconds};

use super::clock::verdict_alone;
use super::paths::WarningArgs;
use super::prove;
use crate::{Format, Verdict};

/// Answer as the Termination Competition expects
///
/// Under the name `solver`, through a link or a copy, the program is this command.
#[derive(Args)]
#[command(after_help = "Examples:
  surely solver --name
  surely solver --timeout=60 --category=PTRS_Innermost problem.ari
  ln -s \"$(command -v surely)\" solver && ./solver --name")]
pub(super) struct Solver {
    /// Print the name of the tool
    #[arg(long, exclusive = true)]
    name: bool,
    /// The time by which the answer must be out
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    timeout: Duration,
    /// The category, which gives the strategy and the words of the answer
    #[arg(long, required_unless_present = "name")]
    category: Option<Category>,
    /// The problem; `-` is standard input
    #[arg(required_unless_present = "name")]
    file: Option<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Category {
    #[value(name = "PTRS_Standard")]
    PtrsStandard,
    #[value(name = "PTRS_Innermost")]
    PtrsInnermost,
    #[value(name = "TRS_Standard")]
    TrsStandard,
    #[value(name = "TRS_Innermost")]
    TrsInnermost,
    #[value(name = "SRS_Standard")]
    SrsStandard,
}

impl Category {
    fn strategy(self) -> StrategyArg {
        match self {
            Self::PtrsStandard | Self::TrsStandard | Self::SrsStandard => StrategyArg::Full,
            Self::PtrsInnermost | Self::TrsInnermost => StrategyArg::Innermost,
        }
    }

    fn is_probabilistic(self) -> bool {
        matches!(self, Self::PtrsStandard | Self::PtrsInnermost)
    }
}

impl Solver {
    pub(super) fn run(self) -> Result<(), Failure> {
        let (Some(category), Some(file)) = (self.category, self.file) else { return print("surely\n") };
        // The competition ends the process at its limit, and ours holds only to within a second.
        let timeout = self.timeout.saturating_sub(Duration::from_secs(1)).max(self.timeout / 2);
        let search = SearchArgs {
            // The words of the answer speak of AST, which without probabilities is termination.
            question: QuestionArgs {
                property: Some(PropertyArg::Ast),
                strategy: Some(category.strategy()),
                start_terms: None,
            },
            timeout,
            memory: None,
            threads: None,
            rules: RulesArg::All,
            disable: Vec::new(),
        };
        let shown = match prove::answer(file, WarningArgs::default(), search, Format::Text)? {
            Ok(shown) => shown,
            Err(why) => return print(&verdict_alone(Verdict::Maybe, why, Format::Text)),
        };
        let is_sure = |theorem: &crate::Theorem| theorem.statement().system.is_sure();
        let word = match shown.answer.verdict() {
            Verdict::Yes if category.is_probabilistic() => "WORST_CASE(?,AST)",
            Verdict::No if category.is_probabilistic() => "WORST_CASE(Non-AST,?)",
            // Here YES would claim that every run ends, which is more than AST.
            Verdict::Yes if !shown.answer.theorem().is_some_and(is_sure) => {
                return Err(Failure::usage("the system has probabilities, so its category must be a PTRS one"));
            }
            Verdict::Yes => "YES",
            Verdict::No => "NO",
            Verdict::Maybe => "MAYBE",
        };
        print(&format!("{word}\n"))?;
        print(shown.text.split_once('\n').map_or("", |(_, proof)| proof))
    }
}
