//! Each accepted step against the semantics. A bad step need not lead on to a wrong verdict, so this target
//! tests what the step itself claims, on random runs.

mod adps;
mod chains;
mod runs;
mod values;

use serde_json::{Value, json};
use surely_kernel::Strategy;
use surely_kernel::goals::{Goal, SystemProblem};

use super::Tally;
use super::dice::Dice;
use super::known::Sample;
use super::liar::Liar;
use super::tree::{LARGE, Supply, Tree};
use values::{Change, vector};

const MOST_STEPS: usize = 7;

/// What went wrong, and at which term.
type Finding = String;

fn expect(condition: bool, otherwise: &str, at: &Tree) -> Result<(), Finding> {
    if condition { Ok(()) } else { Err(format!("{otherwise}, at {:?}", at.term())) }
}

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let sample = Sample::draw(dice);
    let mut liar = Liar::new(&sample.statement, std::slice::from_ref(&sample), dice);
    let mut goal = Goal::initial(&sample.statement);
    for _ in 0..MOST_STEPS {
        let Some((step, left)) = liar.step(&goal, dice) else { return };
        tally.note(step.name());
        let examined = match &goal {
            Goal::System(problem) => examine_system(problem, &json!(step), &left, dice),
            Goal::Adp(problem) => adps::examine(problem, &json!(step), &left, dice),
            Goal::Dp(problem) => chains::examine(&sample.statement, problem, step.name(), &left, dice),
            other => unreachable!("no step about AST from all terms leaves {other:?}"),
        };
        examined.unwrap_or_else(|finding| panic!("the last step is wrong: {finding}\n{}", liar.report()));
        let Some(next) = dice.pick(&left) else { return };
        goal = next.clone();
    }
}

/// Under a monotone order, no step raises the expected value of the whole term, and a removed rule lowers it.
fn examine_system(problem: &SystemProblem, step: &Value, left: &[Goal], dice: &mut Dice) -> Result<(), Finding> {
    let Some(interpretation) = step.get("interpretation") else { return Ok(()) };
    let (rules, supply) = (problem.rules().as_ref(), Supply::of(problem.rules()));
    let normal = (problem.strategy() == Strategy::Innermost).then_some(rules);
    let value = |tree: &Tree| vector(interpretation, tree, false).swap_remove(0);
    for (_, start) in rules.iter() {
        let Some(mut tree) = supply.instance(start.lhs(), None, dice) else { continue };
        for _ in 0..8 {
            let Some((position, id)) = dice.pick(&tree.redexes(rules, normal)).cloned() else { break };
            let mut results = tree.rewritten(&position, rules, id);
            let branches = rules.get(id).expect("the rule of a redex exists").branches().iter();
            let after: Vec<_> = branches.map(|branch| &branch.probability).zip(results.iter().map(value)).collect();
            let change = Change::new(&value(&tree), &after);
            expect(!change.is_negative && !change.rises_in_expectation, "the expected value rises", &tree)?;
            let is_kept = matches!(left, [Goal::System(rest)] if rest.rules().contains(id));
            expect(change.falls_in_a_branch || is_kept, "a removed rule lowers the value in no branch", &tree)?;
            tree = results.swap_remove(dice.below(results.len()));
            if tree.size() > LARGE {
                break;
            }
        }
    }
    Ok(())
}
