//! The chain criteria for innermost AST and for AST.
//!
//! Mark every call in every right side. A run that does not stop makes infinitely many steps at marked calls, so it
//! is enough to show that those almost surely come to an end.

use crate::base::limits::Work;
use crate::goals::{AdpProblem, SystemProblem};
use crate::rejection::{GoalFlaw, Rejection};
use crate::statement::{Rule, Strategy};

/// Annotations are never copied, so in full rewriting they cannot follow a duplicating rule.
pub(crate) fn apply(system: &SystemProblem, work: &Work) -> Result<AdpProblem, Rejection> {
    if system.strategy == Strategy::Full {
        system.rules.refuse_any(Rule::is_duplicating, GoalFlaw::Duplicating)?;
    }
    AdpProblem::canonical(&system.rules, system.strategy, work)
}
