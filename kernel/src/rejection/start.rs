//! Why the kernel refuses a step about one start term.

use crate::base::ids::RuleId;
use crate::terms::Term;

/// The step misses something that the start term reaches, or does not bound its probability.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum StartFlaw {
    #[error("the start term has a variable")]
    NotGround,
    #[error("the rule says nothing about the runtime")]
    AboutRuntime,
    #[error("no pattern covers the call {0:?}")]
    CallNotCovered(Term),
    #[error("term {0} has not been met, or is expanded twice")]
    NoSuchTerm(usize),
    #[error("the call {0:?} of the start term may break the invariant")]
    BrokenAtTheStart(Term),
    #[error("rule {} may call {:?} outside the invariant", .0.0, .1)]
    NotInductive(RuleId, Term),
    #[error("the call {0:?}, or one of its results, is listed twice")]
    ListedTwice(Term),
    #[error("no rule matches the call {0:?}")]
    NoRule(Term),
    #[error("the numbers for a result of {0:?} must have 0 ≤ low ≤ high")]
    Interval(Term),
    #[error("with rule {}, the call {:?} may return {:?} less often than its low number", .0.0, .1, .2)]
    LowTooHigh(RuleId, Term, Term),
    #[error("with rule {}, a step does not bring the two numbers for {:?} returning {:?} closer", .0.0, .1, .2)]
    NoContraction(RuleId, Term, Term),
    #[error("the start term may stop less often than is claimed")]
    BelowTheClaim,
}
