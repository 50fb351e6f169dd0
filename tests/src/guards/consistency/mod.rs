//! The one target that runs the search. Its answers must fit together, and the kernel must accept all that it proposes.

mod lies;
mod questions;
mod variants;

use super::Tally;
use super::dice::Dice;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    dice.of([variants::run, questions::run, lies::run, lies::run])(dice, tally);
}
