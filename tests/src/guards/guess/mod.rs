//! Well-formed steps whose claims are guesses, for every proof rule.

mod adps;
mod functions;
mod luck;
mod pairs;
mod runtime;
mod start;
mod system;
mod witnesses;

use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;

use super::dice::Dice;
pub(super) use witnesses::{slow_witness, witness};

/// The rules for a kind of goal, each with its share of the guesses. A rule that is hard to guess has a large one.
type Shares = &'static [(&'static str, usize)];

/// A rule that applies to this kind of goal.
pub(super) fn rule_for(goal: &Goal, dice: &mut Dice) -> &'static str {
    let shares = match goal {
        Goal::System(_) => system::RULES,
        Goal::Adp(_) => adps::RULES,
        Goal::Dp(_) => pairs::RULES,
        Goal::Runtime(_) => runtime::RULES,
        Goal::Reducts(_) => runtime::ON_REDUCTS,
        Goal::Start(_) => start::RULES,
        Goal::Entered(_) => start::ON_ENTERED,
    };
    dice.weighted(shares)
}

/// A step of the rule, unless the goal has nothing that it could be about.
pub(super) fn guess(rule: &str, goal: &Goal, dice: &mut Dice) -> Option<Step> {
    match goal {
        Goal::System(problem) => system::guess(rule, problem.rules(), dice),
        Goal::Adp(problem) => adps::guess(rule, problem, dice),
        Goal::Dp(problem) => pairs::guess(rule, problem, dice),
        Goal::Runtime(problem) => runtime::guess(rule, problem, dice),
        Goal::Reducts(problem) => runtime::on_reducts(rule, problem, dice),
        Goal::Start(problem) => start::guess(rule, problem, dice),
        Goal::Entered(problem) => start::on_entered(rule, problem, dice),
    }
}

/// What the kernel's own estimate gives, more often than not, and else only some of it. Proofs are finished by the
/// first, and side conditions are tried by the second.
fn all_or_some<T>(items: Vec<T>, dice: &mut Dice) -> Vec<T> {
    if dice.one_in(3) { dice.some(items) } else { items }
}

/// The true components, or any two groups of the nodes.
fn components<T>(true_ones: Option<Vec<Vec<T>>>, nodes: impl Iterator<Item = T>, dice: &mut Dice) -> Vec<Vec<T>> {
    if let Some(true_ones) = true_ones.filter(|_| !dice.one_in(3)) {
        return true_ones;
    }
    let mut groups = [Vec::new(), Vec::new(), Vec::new()];
    nodes.for_each(|node| groups[dice.below(3)].push(node));
    groups.into_iter().skip(1).filter(|group| !group.is_empty()).collect()
}
