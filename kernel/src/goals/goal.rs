//! The kinds of goals.

use super::adp::AdpProblem;
use super::dp::DpProblem;
use super::system::SystemProblem;
use crate::base::limits::{Limit, Work};
use crate::statement::Statement;

/// Each kind of problem has private fields, and none can be deserialised.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    System(SystemProblem),
    Adp(AdpProblem),
    Dp(DpProblem),
}

impl Goal {
    /// The first goal of a YES. It is about all start terms, so it covers the basic ones.
    pub fn initial(statement: &Statement) -> Self {
        let Statement { system, strategy, .. } = statement.as_ast();
        Self::System(SystemProblem { rules: system.rules().clone(), strategy })
    }

    /// Pays for keeping the goal in the theorem, and for the passes that any step makes over a system's rules.
    pub(crate) fn pay_for_a_step(&self, work: &Work) -> Result<(), Limit> {
        work.keep(8 + 2 * self.weight())?;
        match self {
            Self::System(problem) => work.spend(8 * problem.rules.size()),
            Self::Adp(_) | Self::Dp(_) => Ok(()),
        }
    }

    /// The number of rules, annotations or pairs. A goal without any holds.
    pub fn weight(&self) -> usize {
        match self {
            Self::System(problem) => problem.rules.len(),
            Self::Adp(problem) => problem.pairs().count(),
            Self::Dp(problem) => problem.pairs.len(),
        }
    }
}
