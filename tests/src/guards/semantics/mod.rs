//! Each accepted step against the semantics. A bad step need not lead on to a wrong verdict, so this target
//! tests what the step itself claims, on a random run.

mod adps;
mod chains;
mod runs;
mod systems;
mod values;

use serde_json::json;
use surely_kernel::Statement;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;

use super::Tally;
use super::corpus::{CORPUS, Case, Spot};
use super::dice::Dice;
use super::draft::{neighbour, random_statement, show};
use super::forger::{Forger, Way, try_step};
use super::tree::Tree;

/// What went wrong, and at which term.
type Finding = String;

fn expect(condition: bool, otherwise: &str, at: &Tree) -> Result<(), Finding> {
    if condition { Ok(()) } else { Err(format!("{otherwise}, at {:?}", at.term())) }
}

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    // `bounds` has the other goals, and the witnesses.
    let is_examined = |(case, place): &Spot| {
        matches!(case.proof().get(*place).map(|own| &own.goal), Some(Goal::System(_) | Goal::Adp(_) | Goal::Dp(_)))
    };
    let Some((case, place)) = (0..4).map(|_| CORPUS.spot(dice)).find(is_examined) else { return };
    match dice.below(4) {
        0 => after_a_walk(&random_statement(dice), None, dice.below(3), dice, tally),
        1 => after_a_walk(&neighbour(case.statement(), dice), Some(case), place, dice, tally),
        _ => {
            let (goal, way) = (&case.proof()[place].goal, Way::dishonest(dice));
            let Some(step) = way.propose(goal, Some((case, place)), dice) else { return };
            let Some(left) = try_step(goal, &step, tally).filter(|left| !left.contains(goal)) else { return };
            way.note(&step, tally);
            let steps = || [&case.certificate.steps[..place], std::slice::from_ref(&step)].concat();
            examine(goal, &step, &left, dice, tally).unwrap_or_else(|why| fail(&why, case.statement(), &steps()));
        }
    }
}

/// Examines the step that comes after so many others.
fn after_a_walk(question: &Statement, model: Option<&Case>, steps: usize, dice: &mut Dice, tally: &mut Tally) {
    let mut forger = Forger::new(question, model, dice);
    if (0..steps).any(|_| forger.step(Way::Follow, dice, tally).is_none()) {
        return;
    }
    let way = if dice.one_in(3) { Way::dishonest(dice) } else { Way::Follow };
    if let Some((goal, left)) = forger.step(way, dice, tally) {
        let examined = examine(&goal, &forger.accepted[steps], &left, dice, tally);
        examined.unwrap_or_else(|why| fail(&why, question, &forger.accepted));
    }
}

fn examine(goal: &Goal, step: &Step, left: &[Goal], dice: &mut Dice, tally: &mut Tally) -> Result<(), Finding> {
    tally.note("a step is examined");
    match goal {
        Goal::System(problem) => systems::examine(problem, step, left, dice),
        Goal::Adp(problem) => adps::examine(problem, step, left, dice),
        Goal::Dp(problem) => chains::examine(problem, step, left, dice),
        Goal::Runtime(_) | Goal::Reducts(_) | Goal::Start(_) | Goal::Entered(_) => Ok(()),
    }
}

fn fail(finding: &str, question: &Statement, steps: &[Step]) {
    panic!("the last step is wrong: {finding}\n{}{}", show(question), json!(steps));
}
