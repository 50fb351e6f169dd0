//! The goals about one start term. Its variables stand for ground constructor terms.

use std::sync::Arc;

use super::adp::AdpProblem;
use crate::arithmetic::Rational;
use crate::base::limits::Work;
use crate::rejection::Rejection;
use crate::statement::{RuleSet, Strategy};
use crate::terms::Term;

/// A claim about the rewrite trees from the instances of a term.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StartProblem {
    pub(crate) rules: Arc<RuleSet>,
    pub(crate) strategy: Strategy,
    pub(crate) start: Term,
    pub(crate) claim: StartClaim,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StartClaim {
    /// Each tree stops with at least this probability.
    Stops(Rational),
    /// The expected runtime is finite.
    Finite,
}

impl StartProblem {
    pub fn rules(&self) -> &Arc<RuleSet> {
        &self.rules
    }

    pub fn strategy(&self) -> Strategy {
        self.strategy
    }

    pub fn start(&self) -> &Term {
        &self.start
    }

    pub fn claim(&self) -> &StartClaim {
        &self.claim
    }
}

/// The claim of an innermost ADP problem, for only those trees that begin at a subterm of a term that the ADPs reach
/// from an instance of the start.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct EnteredProblem {
    /// Each ADP is a rule of the system, and has the flag `true`.
    pub(crate) adps: AdpProblem,
    pub(crate) start: Term,
}

impl EnteredProblem {
    pub fn adps(&self) -> &AdpProblem {
        &self.adps
    }

    pub fn start(&self) -> &Term {
        &self.start
    }

    /// The ADPs with all their annotations, for the search.
    pub fn whole(&self, work: &Work) -> Result<AdpProblem, Rejection> {
        AdpProblem::canonical(&self.adps.all, self.adps.strategy, work)
    }

    pub(crate) fn with_adps(&self, adps: AdpProblem) -> Self {
        Self { adps, start: self.start.clone() }
    }
}
