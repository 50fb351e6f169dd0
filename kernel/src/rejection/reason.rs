//! A rejection, and the step that it is about.

use std::fmt;

use super::families::{
    CertificateFlaw, DecreaseFlaw, FunctionFlaw, GoalFlaw, GraphFlaw, Malformed, Missing, OpenFlaw, RankFlaw,
    TransformationFlaw,
};
use super::luck::LuckFlaw;
use super::runtime::RuntimeFlaw;
use super::start::StartFlaw;
use super::witness::WitnessFlaw;
use crate::base::limits::Limit;

/// Why a certificate is no proof: the step, its rule, the object and the failed condition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejected {
    pub(crate) step: Option<(usize, &'static str)>,
    pub(crate) why: Rejection,
}

impl Rejected {
    #[doc(hidden)]
    pub fn why(&self) -> &Rejection {
        &self.why
    }

    /// The limit that the check met, if that is why it failed. The certificate may then be right.
    #[doc(hidden)]
    pub fn limit(&self) -> Option<Limit> {
        self.why.limit()
    }
}

impl From<Rejection> for Rejected {
    fn from(why: Rejection) -> Self {
        Self { step: None, why }
    }
}

impl fmt::Display for Rejected {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.step {
            Some((index, rule)) => write!(out, "step {} ({rule}): {}", index + 1, self.why),
            None => self.why.fmt(out),
        }
    }
}

impl std::error::Error for Rejected {}

/// Why a step is refused, by the family of the condition that fails.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Rejection {
    #[error(transparent)]
    Limit(#[from] Limit),
    #[error(transparent)]
    Malformed(#[from] Malformed),
    #[error(transparent)]
    Certificate(#[from] CertificateFlaw),
    #[error(transparent)]
    Missing(#[from] Missing),
    #[error(transparent)]
    Goal(#[from] GoalFlaw),
    #[error(transparent)]
    Rank(#[from] RankFlaw),
    #[error(transparent)]
    Graph(#[from] GraphFlaw),
    #[error(transparent)]
    Function(#[from] FunctionFlaw),
    #[error(transparent)]
    Decrease(#[from] DecreaseFlaw),
    #[error(transparent)]
    Transformation(#[from] TransformationFlaw),
    #[error(transparent)]
    Open(#[from] OpenFlaw),
    #[error(transparent)]
    Luck(#[from] LuckFlaw),
    #[error(transparent)]
    Witness(#[from] WitnessFlaw),
    #[error(transparent)]
    Runtime(#[from] RuntimeFlaw),
    #[error(transparent)]
    Start(#[from] StartFlaw),
}

impl Rejection {
    /// The limit that was met, if no condition of the step has failed.
    pub fn limit(&self) -> Option<Limit> {
        match self {
            Self::Limit(limit) | Self::Malformed(Malformed::Limit(limit)) => Some(*limit),
            _ => None,
        }
    }
}

/// Turns a side condition into a result.
pub(crate) fn require(condition: bool, flaw: impl Into<Rejection>) -> Result<(), Rejection> {
    if condition { Ok(()) } else { Err(flaw.into()) }
}
