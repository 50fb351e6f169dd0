//! Why the kernel refuses a bound on the runtime.

use crate::base::ids::{PairId, RuleId};
use crate::terms::{Symbol, Term};

/// The step does not bound how often the rules are used.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum RuntimeFlaw {
    #[error("the step needs an earlier `follow_calls`")]
    CallsNotFollowed,
    #[error("the rule is sound only for basic start terms")]
    NotBasic,
    #[error("rule {} may fire, but is not kept", .0.0)]
    Reachable(RuleId),
    #[error("rule {} has no bound from an earlier step", .0.0)]
    NotCounted(RuleId),
    #[error("the step gives the bound {0}, but the claim is {1}")]
    AboveTheClaim(String, String),
    #[error("rule {} does not lower the measure by 1 in expectation", .0.0)]
    FallsTooLittle(RuleId),
    #[error("there must be one degree for each component")]
    Degrees,
    #[error("component {1} of {0:?} may grow faster than its degree allows")]
    GrowsTooFast(Symbol, usize),
    #[error("moment {1} of {0:?} is needed, but not given")]
    NoMoment(Symbol, usize),
    #[error("rule {} may raise moment {} of its value", .0.0, .1)]
    MomentIncreases(RuleId, usize),
    #[error("the size of {0:?} depends on a random symbol, but its caller is not random")]
    RandomSize(Term),
    #[error("a start term can make {0:?} need a moment that is not given")]
    DegreeTooHigh(Symbol),
    #[error("a step with restarts has no random symbol, and counts none of the restarts")]
    Restarts,
    #[error("a step with callers needs a bounded measure, which is not `moments`")]
    Callers,
    #[error("a call of rule {} may cost more than its left side", .0.0)]
    CallCostsMore(RuleId),
    #[error("the call of pair {} is not a whole branch", .0.0)]
    Nested(PairId),
}
