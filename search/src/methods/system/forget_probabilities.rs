//! Takes each branch for a rule of its own, if small calls then still end.

use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, SystemProblem};
use surely_kernel::statement::{Rule, RuleSet};
use surely_kernel::terms::matches;

use crate::analyses::calls::recursive_groups;
use crate::analyses::samples::Samples;
use crate::analyses::sorts::Sorts;
use crate::analyses::systems::is_sure;
use crate::egraph::{EGRAPH, Evaluator, Unfinished};
use crate::engine::{Budget, Method, Role};

/// The most symbols in the rules, in the first round.
const MAX_SIZE: usize = 5_000;
const TERMS_PER_SORT: usize = 4;
const CALLS_PER_SYMBOL: usize = 10;
const FUEL: usize = 20_000;

#[derive(Clone)]
pub(crate) struct ForgetProbabilities;

impl Method for ForgetProbabilities {
    type Subject = SystemProblem;

    const ROLE: Role = Role::Transform;

    fn name(&self) -> &'static str {
        "forget_probabilities"
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, system: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
        (!is_sure(system.rules())).then_some(())?;
        budget.admit(system.rules().size(), MAX_SIZE)?;
        let step = Step::ForgetProbabilities {};
        let Goal::System(sure) = budget.apply(&Goal::System(system.clone()), &step).ok()?.pop()? else { return None };
        may_terminate(sure.rules(), budget).then(|| vec![step])
    }
}

/// A quick test of rules without probabilities.
pub(crate) fn may_terminate(rules: &RuleSet, budget: &Budget) -> bool {
    !(rules.iter().any(|(_, rule)| calls_itself(rule)) || (budget.is_enabled(EGRAPH) && has_small_loop(rules)))
}

fn calls_itself(rule: &Rule) -> bool {
    rule.right_sides().flat_map(|rhs| rhs.subterms()).any(|term| matches(rule.lhs(), term).is_some())
}

fn has_small_loop(rules: &RuleSet) -> bool {
    let sorts = Sorts::new(rules.iter().map(|(_, rule)| rule));
    let (samples, mut evaluator) = (Samples::new(&sorts, rules, TERMS_PER_SORT), Evaluator::new(rules, FUEL));
    let symbols = recursive_groups(rules).into_iter().flatten();
    let mut calls = symbols.flat_map(|symbol| samples.calls(symbol, CALLS_PER_SYMBOL));
    calls.any(|call| evaluator.normal_form(&call) == Err(Unfinished::Loop))
}
