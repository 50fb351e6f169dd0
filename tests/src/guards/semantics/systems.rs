//! What a step that removes rules claims: no step raises the expected value of the whole term, and each step with a
//! removed rule lowers the value in some branch.

use surely_kernel::Strategy;
use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{Goal, SystemProblem};

use super::values::{Change, vector, weighted_calls};
use super::{Finding, expect};
use crate::guards::dice::Dice;
use crate::guards::tree::{LARGE, Supply, Tree};

const STEPS: usize = 5;

pub(super) fn examine(problem: &SystemProblem, step: &Step, left: &[Goal], dice: &mut Dice) -> Result<(), Finding> {
    match step {
        Step::MonotoneOrder(own) | Step::RuleRemoval(own) => {
            value_falls(problem, |tree| vector(&own.interpretation, tree, false).into_iter().next(), left, dice)
        }
        Step::FiniteModelRemoval(own) => {
            value_falls(problem, |tree| weighted_calls(own, problem.rules(), tree), left, dice)
        }
        _ => Ok(()),
    }
}

fn value_falls(
    problem: &SystemProblem,
    value: impl Fn(&Tree) -> Option<Rational>,
    left: &[Goal],
    dice: &mut Dice,
) -> Result<(), Finding> {
    let rules = problem.rules().as_ref();
    let normal = (problem.strategy() == Strategy::Innermost).then_some(rules);
    let start = rules.iter().nth(dice.below(rules.len()));
    let Some(mut tree) = start.and_then(|(_, rule)| Supply::of(rules).instance(rule.lhs(), None, dice)) else {
        return Ok(());
    };
    for _ in 0..STEPS {
        let Some((position, id)) = dice.pick(&tree.redexes(rules, normal)).cloned() else { break };
        let mut results = tree.rewritten(&position, rules, id);
        let branches = rules.get(id).expect("the rule of a redex exists").branches().iter();
        let after = branches.zip(&results).map(|(branch, result)| Some((&branch.probability, value(result)?)));
        let (Some(before), Some(after)) = (value(&tree), after.collect::<Option<Vec<_>>>()) else {
            return expect(false, "a term has no value", &tree);
        };
        let change = Change::new(&before, &after);
        expect(!change.is_negative && !change.rises_in_expectation, "the expected value rises", &tree)?;
        let is_kept = matches!(left, [Goal::System(rest)] if rest.rules().contains(id));
        expect(change.falls_in_a_branch || is_kept, "a removed rule lowers the value in no branch", &tree)?;
        tree = results.swap_remove(dice.below(results.len()));
        if tree.size() > LARGE {
            break;
        }
    }
    Ok(())
}
