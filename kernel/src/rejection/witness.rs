//! Why the kernel refuses a witness.

use crate::base::ids::{Counter, PatternId, ResultId, RuleId};
use crate::terms::{Symbol, Term};

/// The scheduler cannot be played, or may stop too often.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WitnessFlaw {
    #[error("the context {0:?} must have one variable, which occurs once and not at the root")]
    NoContext(Term),
    #[error("the power {0:?} must be unary, declared once, and no symbol of the system")]
    NoPower(Symbol),
    #[error("the member {0:?} of a family must be a constant, declared once, and no symbol of the system")]
    NoMember(Symbol),
    #[error("{0:?} defines a family, so it may hold no variable, no power and no defined symbol")]
    NoDefinition(Term),
    #[error("the index of a family must be a constant, or one counter plus a constant")]
    SumAsIndex,
    #[error("{0:?} is no symbol of the system, no constant, and no power of a counter that is in scope")]
    UnknownSymbol(Symbol),
    #[error("the bound of pattern {} needs factors of at least 0, and a base in (0, 1] for each counter", .0.0)]
    IllFormedBound(PatternId),
    #[error("there is no pattern {}", .0.0)]
    NoSuchPattern(PatternId),
    #[error("counter {} does not exist, or has one value already", .0.0)]
    NoSuchCounter(Counter),
    #[error("the cases of pattern {} are too few or too many", .0.0)]
    CasesDoNotFit(PatternId),
    #[error("the moves from {0:?} are too few or too many")]
    MovesDoNotFit(Term),
    #[error("the bindings must give each extra variable of rule {} one term, and no other variable", .0.0)]
    Bindings(RuleId),
    #[error("{0:?} is not surely a normal form")]
    NotSurelyNormal(Term),
    #[error("a call of pattern {} must give one sum for each of its counters", .0.0)]
    CounterCount(PatternId),
    #[error("{:?} is not the claimed instance of pattern {}", .1, .0.0)]
    NoInstance(PatternId, Term),
    #[error("pattern {} is called before any step is taken", .0.0)]
    CallBeforeStep(PatternId),
    #[error("{1:?} is no regrouping of {0:?}")]
    NoRegrouping(Term, Term),
    #[error("the tree of {:?} may stop more often than the bound of pattern {} allows", .1, .0.0)]
    BoundTooLow(PatternId, Term),
    #[error("the result {:?} has a variable that pattern {} lacks", .1, .0.0)]
    VariableInResult(PatternId, Term),
    #[error("there is no result {} to return", .0.0)]
    NoSuchResult(ResultId),
    #[error("{:?} is not result {} of its pattern", .1, .0.0)]
    WrongResult(ResultId, Term),
    #[error("a tree may return {:?} more often than pattern {} allows", .1, .0.0)]
    ResultTooLikely(PatternId, Term),
    #[error("the start term {0:?} is not basic")]
    NotBasic(Term),
    #[error("the bound of the start term is not below 1")]
    MayAlwaysStop,
    #[error("{0:?} is no instance of the start term by ground constructor terms")]
    NotFromTheStart(Term),
    #[error("a weight of pattern {} needs positive factors, counters that exist, and bases of at least 1", .0.0)]
    IllFormedWeight(PatternId),
    #[error("a branch from {:?} ends without the result of pattern {}", .1, .0.0)]
    EndsWithoutResult(PatternId, Term),
    #[error("a branch from {:?} may take fewer steps than pattern {} claims", .1, .0.0)]
    TooFewSteps(PatternId, Term),
    #[error("the calls from {:?} may have less mass on average than pattern {}", .1, .0.0)]
    MassIsLost(PatternId, Term),
    #[error("at {:?}, the mass of pattern {} may be above its steps", .1, .0.0)]
    MassAboveSteps(PatternId, Term),
    #[error("the start term calls no pattern with a positive mass")]
    NoMass,
}
