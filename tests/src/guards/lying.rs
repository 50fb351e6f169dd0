//! Forged certificates for questions whose answer is known, and is the opposite.

use surely_kernel::{Scope, Theorem, check};

use super::Tally;
use super::corpus::{CORPUS, Case, are_opposed};
use super::dice::Dice;
use super::draft::neighbour;
use super::forger::{forge, report};

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let (victim, donor) = CORPUS.rivals(dice);
    match dice.below(8) {
        0 => lie_about(&victim.theorem, victim, None, dice, tally),
        1 | 2 => {
            // Any system nearby has a known answer too, if the victim's certificate still holds for it.
            let near = neighbour(if dice.one_in(2) { victim.statement() } else { donor.statement() }, dice);
            if let Ok(truth) = check(&near, &victim.certificate, Scope::All) {
                tally.note("a new question with a known answer");
                lie_about(&truth, victim, Some(donor), dice, tally);
            }
        }
        _ => lie_about(&victim.theorem, victim, Some(donor), dice, tally),
    }
}

/// The certificate of the `victim` shows the `truth`.
fn lie_about(truth: &Theorem, victim: &Case, donor: Option<&Case>, dice: &mut Dice, tally: &mut Tally) {
    let question = truth.statement();
    let Some(forged) = forge(question, donor, dice, tally) else { return tally.note("a lie that stays unfinished") };
    let Ok(claimed) = check(question, &forged, Scope::All) else { return tally.note("a lie that is refused") };
    assert!(
        !are_opposed(truth, &claimed),
        "the kernel accepts two certificates that contradict each other\n{}\n{}",
        report(question, &forged),
        victim.json
    );
    tally.note("a forgery that is true");
}
