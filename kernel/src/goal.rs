//! What is left to prove.

use std::sync::Arc;

use crate::adp::AdpProblem;
use crate::dp::DpProblem;
use crate::rule_set::RuleSet;
use crate::statement::{Statement, Strategy};

/// The claim that some rules are AST under a strategy, from all start terms.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct SystemProblem {
    pub(crate) rules: Arc<RuleSet>,
    pub(crate) strategy: Strategy,
}

impl SystemProblem {
    pub fn rules(&self) -> &Arc<RuleSet> {
        &self.rules
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }
}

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

    /// The number of rules, annotations or pairs. A goal without any holds.
    pub fn weight(&self) -> usize {
        match self {
            Self::System(problem) => problem.rules.len(),
            Self::Adp(problem) => problem.pairs().count(),
            Self::Dp(problem) => problem.pairs.len(),
        }
    }
}
