//! What the user asks about.

use std::sync::Arc;

use crate::limits::{Limit, MAX_RULES};
use crate::rule::{Malformed, Rule, RuleId};
use crate::rule_set::RuleSet;

/// Which redexes the scheduler may choose.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Any redex.
    Full,
    /// A redex whose arguments are normal forms.
    Innermost,
}

/// The terms from which rewriting may start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum StartTerms {
    /// Every term.
    All,
    /// A defined symbol over arguments that hold no defined symbol.
    Basic,
}

/// A probabilistic term rewrite system.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct System(Arc<RuleSet>);

impl System {
    /// Only a system without probabilities may have a rule with an extra variable.
    #[doc(hidden)]
    pub fn new(rules: Vec<Rule>) -> Result<Self, Malformed> {
        if rules.len() > MAX_RULES {
            return Err(Limit::Rules.into());
        }
        if rules.iter().any(Rule::has_extra_variable) && !rules.iter().all(Rule::is_sure) {
            return Err(Malformed::ExtraVariable);
        }
        Ok(Self(Arc::new((0..).map(RuleId).zip(rules).collect())))
    }

    #[doc(hidden)]
    pub fn rules(&self) -> &Arc<RuleSet> {
        &self.0
    }
}

/// The question: does the system terminate almost surely, under the strategy, from the start terms?
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    pub system: System,
    pub strategy: Strategy,
    pub start: StartTerms,
}

impl Statement {
    pub fn new(system: System, strategy: Strategy, start: StartTerms) -> Self {
        Self { system, strategy, start }
    }
}
