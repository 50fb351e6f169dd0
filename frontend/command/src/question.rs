//! The flags that say which question is asked of a system. Each goes before what the file says.

use clap::ValueEnum;
use surely_formats::{InputError, Problem};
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
    /// Is the worst expected number of steps finite, from each start term?
    Sast,
    /// How does that number grow with the size of the start term?
    Complexity,
    /// How likely is it, at worst, that the ground term of --from stops?
    Probability,
}

impl From<PropertyArg> for Property {
    fn from(property: PropertyArg) -> Self {
        match property {
            PropertyArg::Ast => Self::Ast,
            PropertyArg::Termination => Self::Termination,
            PropertyArg::Sast => Self::Sast,
            PropertyArg::Complexity => Self::Complexity,
            PropertyArg::Probability => Self::Probability,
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
#[derive(Clone, Debug, Default, clap::Args)]
pub struct QuestionArgs {
    /// The question [default: the file's GOAL, else ast]
    #[arg(long, value_name = "NAME")]
    pub property: Option<PropertyArg>,
    /// The rewrite strategy [default: the file's, else full]
    #[arg(long)]
    pub strategy: Option<StrategyArg>,
    /// The terms that a run may start from [default: the file's, else basic for complexity, else all]
    #[arg(long, value_name = "TERMS")]
    pub start_terms: Option<StartTermsArg>,
    /// Start at the instances of this term, such as 'roll(s(n))'; a name that the system lacks is a variable
    #[arg(long, value_name = "TERM", conflicts_with = "start_terms", allow_hyphen_values = true)]
    pub from: Option<String>,
}

impl QuestionArgs {
    /// Fails if the start term is malformed, or the parts of the question do not fit each other.
    pub fn apply(&self, mut problem: Problem) -> Result<Problem, InputError> {
        if let Some(property) = self.property {
            problem = problem.with_property(property.into());
        }
        if let Some(strategy) = self.strategy {
            problem = problem.with_strategy(strategy.into());
        }
        if let Some(start) = self.start_terms {
            problem = problem.with_start_terms(start.into());
        }
        if let Some(term) = &self.from {
            problem = problem.with_start_term(term)?;
        }
        problem.validate().map(|()| problem)
    }

    /// The flags that give a child process this question.
    pub fn to_arguments(&self) -> Vec<String> {
        let flags = [
            self.strategy.and_then(|strategy| choice("strategy", strategy)),
            self.property.and_then(|property| choice("property", property)),
            self.start_terms.and_then(|start| choice("start-terms", start)),
            self.from.as_ref().map(|term| format!("--from={term}")),
        ];
        flags.into_iter().flatten().collect()
    }
}

pub(crate) fn choice(flag: &str, value: impl ValueEnum) -> Option<String> {
    value.to_possible_value().map(|value| format!("--{flag}={}", value.get_name()))
}
