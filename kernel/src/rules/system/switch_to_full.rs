//! Every innermost scheduler is a scheduler, so AST implies innermost AST.

use crate::goals::SystemProblem;
use crate::statement::Strategy;

pub(crate) fn apply(system: &SystemProblem) -> SystemProblem {
    SystemProblem { rules: system.rules.clone(), strategy: Strategy::Full }
}
