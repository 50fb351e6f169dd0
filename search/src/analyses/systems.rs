//! Which framework suits a system.

use surely_kernel::Strategy;
use surely_kernel::goals::SystemProblem;
use surely_kernel::statement::RuleSet;

use crate::engine::Context;

pub(crate) const DEPENDENCY_PAIRS: &str = "dependency_pairs";
pub(crate) const RULE_REMOVAL: &str = "rule_removal";

pub(crate) fn is_sure(rules: &RuleSet) -> bool {
    rules.iter().all(|(_, rule)| rule.is_sure())
}

/// The classical framework is the stronger one where it applies.
pub(crate) fn wants_adps(system: &SystemProblem, context: &Context) -> bool {
    !is_sure(system.rules()) || !context.is_enabled(DEPENDENCY_PAIRS)
}

pub(crate) fn is_blocked_by_duplication(system: &SystemProblem) -> bool {
    system.strategy() == Strategy::Full && system.rules().iter().any(|(_, rule)| rule.is_duplicating())
}

pub(crate) fn allows_rule_removal(context: &Context) -> bool {
    context.goes_beyond_the_paper() && context.is_enabled(RULE_REMOVAL)
}
