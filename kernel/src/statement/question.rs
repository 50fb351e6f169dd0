//! What the user asks about.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::rule::Rule;
use super::rule_set::RuleSet;
use crate::base::ids::RuleId;
use crate::base::limits::{Limit, MAX_RULES};
use crate::rejection::Malformed;
use crate::terms::{Renumbering, Term};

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

/// What is asked of a system.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Property {
    /// Almost-sure termination: every scheduler stops with probability 1.
    Ast,
    /// Every run is finite, whatever the coins show.
    Termination,
    /// Strong almost-sure termination: each start term has a finite bound on the expected number of steps.
    Sast,
    /// How that bound grows with the size of the start term. The answer is a pair of [bounds](crate::Bounds).
    Complexity,
    /// The least probability that one ground term stops. The answer is a pair of [bounds](crate::Bounds).
    Probability,
}

impl Property {
    /// The name in a certificate and on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ast => "ast",
            Self::Termination => "termination",
            Self::Sast => "sast",
            Self::Complexity => "complexity",
            Self::Probability => "probability",
        }
    }

    /// Whether the answer is a pair of [bounds](crate::Bounds), and no YES or NO.
    pub fn asks_for_bounds(self) -> bool {
        matches!(self, Self::Complexity | Self::Probability)
    }

    /// Whether the question is about the expected number of steps.
    #[doc(hidden)]
    pub fn is_about_runtime(self) -> bool {
        matches!(self, Self::Sast | Self::Complexity)
    }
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

    /// Whether no rule has more than one branch.
    #[doc(hidden)]
    pub fn is_sure(&self) -> bool {
        self.0.iter().all(|(_, rule)| rule.is_sure())
    }

    /// np(R): one sure rule for each branch, numbered in order. It has the left sides of R, and so the same
    /// defined symbols, basic terms and normal forms.
    fn without_probabilities(&self) -> Self {
        let rules = self.0.iter().flat_map(|(_, rule)| rule.sure_rules());
        Self(Arc::new((0..).map(RuleId).zip(rules).collect()))
    }
}

/// The question: does the system have the property, under the strategy, from the start terms?
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Statement {
    pub system: System,
    pub strategy: Strategy,
    pub start: StartTerms,
    pub property: Property,
    /// If there is one, the start terms are its instances by ground constructor terms, whatever `start` says.
    #[doc(hidden)]
    pub from: Option<Term>,
}

impl Statement {
    /// Asks for [`Property::Ast`].
    pub fn new(system: System, strategy: Strategy, start: StartTerms) -> Self {
        Self { system, strategy, start, property: Property::Ast, from: None }
    }

    /// Asks for another property.
    #[must_use]
    pub fn with_property(self, property: Property) -> Self {
        Self { property, ..self }
    }

    /// Asks about the instances of one term, whose variables must be numbered from 0 in the order of their occurrence.
    #[doc(hidden)]
    #[must_use]
    pub fn with_start_term(self, from: Option<Term>) -> Self {
        Self { from, ..self }
    }

    /// A probability is that of one ground term, and a growth needs start terms of all sizes.
    #[doc(hidden)]
    pub fn is_well_posed(&self) -> bool {
        let Some(from) = &self.from else { return self.property != Property::Probability };
        let fits = match self.property {
            Property::Probability => from.variable_bound() == 0,
            property => property != Property::Complexity,
        };
        fits && Renumbering::default().apply(from.clone()).is_ok_and(|renumbered| renumbered == *from)
    }

    /// The statement about AST whose rules a certificate numbers. For termination, it means the same:
    /// the runs of R are those of np(R), which has no coins, so R terminates if and only if np(R) is AST.
    #[doc(hidden)]
    pub fn as_ast(&self) -> Self {
        let system = match self.property {
            Property::Termination if !self.system.is_sure() => self.system.without_probabilities(),
            _ => self.system.clone(),
        };
        Self::new(system, self.strategy, self.start).with_start_term(self.from.clone())
    }
}
