//! The goal about a whole system.

use std::sync::Arc;

use crate::base::ids::RuleId;
use crate::base::limits::Work;
use crate::rejection::Rejection;
use crate::statement::{RuleSet, Strategy};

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

    /// The other rules, under the same strategy.
    pub(crate) fn without(&self, is_removed: impl Fn(RuleId) -> bool, work: &Work) -> Result<Self, Rejection> {
        Ok(Self { rules: Arc::new(self.rules.without(is_removed, work)?), strategy: self.strategy })
    }
}
