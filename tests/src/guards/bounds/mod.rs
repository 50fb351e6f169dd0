//! Forged certificates for all kinds of question. Each that the kernel accepts must hold against value iteration.

pub(super) mod claims;
mod iteration;

use surely_kernel::certificate::Step;
use surely_kernel::{Scope, check};

use super::Tally;
use super::corpus::CORPUS;
use super::dice::Dice;
use super::draft::{neighbour, random_question};
use super::forger::{forge, report};

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let (case, _) = CORPUS.spot(dice);
    // A certificate is most likely to pass for what is false where it is the truth about a neighbour.
    let (question, model) = match dice.below(8) {
        0 => (case.statement().clone(), Some(case)),
        1 => (case.statement().clone(), None),
        2 | 3 => (random_question(dice), None),
        _ => (neighbour(case.statement(), dice), Some(case)),
    };
    let Some(certificate) = forge(&question, model, dice, tally) else { return };
    let is_witness = matches!(certificate.steps[..], [Step::Witness(_) | Step::SlowWitness(_)]);
    let theorem = match check(&question, &certificate, Scope::All) {
        Ok(theorem) => theorem,
        Err(why) if is_witness || why.limit().is_some() => return,
        Err(why) => panic!("each step passes, but not the whole: {why}\n{}", report(&question, &certificate)),
    };
    if is_witness && model.is_none() {
        tally.note_a_guess(&certificate.steps[0]);
    }
    let examined = claims::examine(&theorem, dice, tally);
    examined.unwrap_or_else(|finding| panic!("{finding}\n{}", report(&question, &certificate)));
}
