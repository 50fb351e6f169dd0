//! If the system terminates whatever the coins show, no rewrite tree has an infinite path. Sound for either strategy.

use crate::base::ids::RuleId;
use crate::goals::SystemProblem;
use crate::statement::RuleSet;

/// One sure rule for each branch, numbered in order.
pub(crate) fn apply(system: &SystemProblem) -> SystemProblem {
    let rules = system.rules.iter().flat_map(|(_, rule)| rule.sure_rules());
    SystemProblem { rules: (0..).map(RuleId).zip(rules).collect::<RuleSet>().into(), strategy: system.strategy }
}
