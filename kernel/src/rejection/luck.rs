//! Why the kernel refuses an argument by a region and lucky branches.

use crate::base::ids::RuleId;
use crate::terms::Symbol;

/// The region does not bound the luck that is needed, or the choices are ill-formed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum LuckFlaw {
    #[error("the region may give the annotated {0:?} a value below 1")]
    BelowOne(Symbol),
    #[error("the region's function of {0:?} does not bound argument {1}")]
    Unbounded(Symbol, usize),
    #[error("ADP {} is on a cycle that passes no cut symbol", .0.0)]
    CycleNotCut(RuleId),
    #[error("the step has no region, and the left side of the cut ADP {} has a variable", .0.0)]
    CutNotGround(RuleId),
    #[error("the copy {0:?} must be a new symbol, listed once, with the arity of a reached symbol")]
    NoCopy(Symbol),
    #[error("a choice for rule {} is repeated, or is for no reached symbol or copy", .0.0)]
    StrayChoice(RuleId),
    #[error("a choice for rule {} must list each call of its branch, or a copy of it", .0.0)]
    WrongCalls(RuleId),
}
