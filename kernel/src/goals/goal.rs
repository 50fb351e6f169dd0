//! The kinds of goals.

use num_traits::{One, Signed};

use super::adp::AdpProblem;
use super::dp::DpProblem;
use super::reducts::ReductProblem;
use super::runtime::RuntimeProblem;
use super::start::{EnteredProblem, StartClaim, StartProblem};
use super::system::SystemProblem;
use crate::arithmetic::Rational;
use crate::base::limits::{Limit, Work};
use crate::statement::{Growth, Statement};

/// Each kind of problem has private fields, and none can be deserialised.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    System(SystemProblem),
    Adp(AdpProblem),
    Dp(DpProblem),
    Runtime(RuntimeProblem),
    Reducts(ReductProblem),
    Start(StartProblem),
    Entered(EnteredProblem),
}

impl Goal {
    /// The first goal of a YES. For a question about bounds, it claims a finite runtime or the probability 1.
    pub fn initial(statement: &Statement) -> Self {
        Self::bounding(statement, Growth::Finite, Rational::one())
    }

    /// The first goal of a proof that the runtime grows no faster than `growth`, or that the start term stops with at
    /// least the `probability`, whichever the statement asks. A goal about AST covers the basic terms with all others.
    pub fn bounding(statement: &Statement, growth: Growth, probability: Rational) -> Self {
        let is_about_runtime = statement.property.is_about_runtime();
        let Statement { system, strategy, start, from, .. } = statement.as_ast();
        let rules = system.rules().clone();
        match (from, is_about_runtime) {
            (None, false) => Self::System(SystemProblem { rules, strategy }),
            (None, true) => Self::Runtime(RuntimeProblem::new(&rules, strategy, start, growth)),
            (Some(start), false) => {
                Self::Start(StartProblem { rules, strategy, start, claim: StartClaim::Stops(probability) })
            }
            (Some(start), true) => Self::Start(StartProblem { rules, strategy, start, claim: StartClaim::Finite }),
        }
    }

    /// Pays for keeping the goal in the theorem, and for the passes that any step makes over a system's rules.
    pub(crate) fn pay_for_a_step(&self, work: &Work) -> Result<(), Limit> {
        work.keep(8 + 2 * self.weight())?;
        match self {
            Self::System(problem) => work.spend(8 * problem.rules.size()),
            Self::Runtime(problem) => work.spend(8 * problem.all.size() + 32 * problem.counted.len()),
            Self::Start(problem) => work.spend(8 * (problem.rules.size() + problem.start.size())),
            Self::Adp(_) | Self::Dp(_) | Self::Reducts(_) | Self::Entered(_) => Ok(()),
        }
    }

    /// The number of rules, annotations or pairs that are left. A goal without any holds.
    pub fn weight(&self) -> usize {
        match self {
            Self::System(problem) => problem.rules.len(),
            Self::Adp(problem) | Self::Entered(EnteredProblem { adps: problem, .. }) => problem.pairs().count(),
            Self::Dp(problem) | Self::Reducts(ReductProblem { pairs: problem, .. }) => problem.pairs.len(),
            Self::Runtime(problem) if problem.claim == Growth::Infinite => 0,
            Self::Runtime(problem) => problem.live.len() - problem.counted.len(),
            Self::Start(StartProblem { claim: StartClaim::Stops(least), .. }) if !least.is_positive() => 0,
            Self::Start(problem) => problem.rules.len(),
        }
    }
}
