//! The flags that say which question is asked of a system. Each goes before what the file says.

use clap::ValueEnum;
use surely_formats::Problem;
use surely_kernel::{Property, StartTerms, Strategy};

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum PropertyArg {
    /// Does every scheduler stop with probability 1?
    Ast,
    /// Is every run finite, whatever the coins show?
    Termination,
}

impl From<PropertyArg> for Property {
    fn from(property: PropertyArg) -> Self {
        match property {
            PropertyArg::Ast => Self::Ast,
            PropertyArg::Termination => Self::Termination,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum StartTermsArg {
    /// Every term
    All,
    /// A defined symbol applied to constructor terms
    Basic,
}

impl From<StartTermsArg> for StartTerms {
    fn from(start: StartTermsArg) -> Self {
        match start {
            StartTermsArg::All => Self::All,
            StartTermsArg::Basic => Self::Basic,
        }
    }
}

// A doc comment here would become the description of each command that has these flags.
#[derive(Clone, Copy, Debug, Default, clap::Args)]
pub struct QuestionArgs {
    /// The question [default: the file's GOAL, else ast]
    #[arg(long, value_name = "NAME")]
    pub property: Option<PropertyArg>,
    /// The rewrite strategy [default: the file's, else full]
    #[arg(long)]
    pub strategy: Option<StrategyArg>,
    /// The terms that a run may start from [default: the file's, else all]
    #[arg(long, value_name = "TERMS")]
    pub start_terms: Option<StartTermsArg>,
}

impl QuestionArgs {
    pub fn apply(self, problem: Problem) -> Problem {
        let stated = problem.statement();
        let property = self.property.map_or(stated.property, Into::into);
        let strategy = self.strategy.map_or(stated.strategy, Into::into);
        let start = self.start_terms.map_or(stated.start, Into::into);
        problem.with_property(property).with_strategy(strategy).with_start_terms(start)
    }

    /// The flags that give a child process this question.
    pub fn to_arguments(self) -> Vec<String> {
        let flags = [
            self.strategy.and_then(|strategy| choice("strategy", strategy)),
            self.property.and_then(|property| choice("property", property)),
            self.start_terms.and_then(|start| choice("start-terms", start)),
        ];
        flags.into_iter().flatten().collect()
    }
}

pub(crate) fn choice(flag: &str, value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| format!("--{flag}={}", value.get_name()))
}
