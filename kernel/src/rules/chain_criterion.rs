//! The chain criteria for innermost AST and for AST.

use crate::adp::AdpProblem;
use crate::goal::SystemProblem;
use crate::limits::Work;
use crate::rejection::Rejection;
use crate::rule::Rule;
use crate::statement::Strategy;

/// Annotations are never copied, so in full rewriting they cannot follow a duplicating rule.
pub(crate) fn apply(system: &SystemProblem, work: &Work) -> Result<AdpProblem, Rejection> {
    if system.strategy == Strategy::Full {
        system.rules.refuse_any(Rule::is_duplicating, Rejection::Duplicating)?;
    }
    AdpProblem::canonical(&system.rules, system.strategy, work)
}
