//! A lying search, against statements whose answer is known.

use surely_kernel::goals::Goal;
use surely_kernel::{Certificate, Scope, Statement, Verdict, check};
use surely_search::probe;

use super::Tally;
use super::dice::Dice;
use super::draft::{neighbour, show};
use super::known::Sample;
use super::liar::Liar;
use super::mutation::mutated;

/// The level at which the honest search labels a statement.
const LABEL_LEVEL: u8 = 1;
const MOST_STEPS: usize = 6;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let labelled =
        |sample: Sample| if sample.verdict.is_some() { sample } else { sample.searched(Scope::All, LABEL_LEVEL) };
    let mut family = vec![labelled(Sample::draw(dice))];
    // A lie is most likely to pass where it is the truth about a neighbour.
    for _ in 0..dice.of([0, 1, 3]) {
        family.push(labelled(Sample::unknown(neighbour(&family[0].statement, dice))));
    }
    let with = |verdict| family.iter().filter(|sample| sample.verdict == Some(verdict)).cloned().collect::<Vec<_>>();
    let (holding, failing) = (with(Verdict::Yes), with(Verdict::No));
    if let Some(sample) = failing.first() {
        claim_yes(&sample.statement, &holding, dice, tally);
    }
    if let (Some(sample), Some(donor)) = (dice.pick(&holding), dice.pick(&failing)) {
        let donor =
            if donor.certificate.is_some() { donor.clone() } else { donor.clone().searched(Scope::All, LABEL_LEVEL) };
        donor.certificate.inspect(|witness| claim_no(&sample.statement, witness, dice, tally));
    }
}

/// After each accepted lie, the honest search tries to finish the proof.
fn claim_yes(statement: &Statement, relatives: &[Sample], dice: &mut Dice, tally: &mut Tally) {
    let mut liar = Liar::new(statement, relatives, dice);
    let mut open = vec![Goal::initial(statement)];
    for _ in 0..MOST_STEPS {
        let goal = open.swap_remove(dice.below(open.len()));
        let Some((step, left)) = liar.step(&goal, dice) else { return };
        tally.note(step.name());
        open.extend(left.into_iter().filter(|goal| probe::prove(statement, goal, liar.level).is_none()));
        assert!(!open.is_empty(), "these steps lead to a YES for a system that is not AST\n{}", liar.report());
    }
}

fn claim_no(statement: &Statement, witness: &Certificate, dice: &mut Dice, tally: &mut Tally) {
    let mut forged = witness.clone();
    for _ in 0..40 {
        tally.note("forged witness");
        if check(statement, &forged, Scope::All).is_ok() {
            let json = serde_json::to_string(&forged).expect("a certificate can be written");
            panic!("a NO for a system that is AST\n{}{json}", show(statement));
        }
        let model = if dice.one_in(3) { &forged } else { witness };
        forged = Certificate::new(Verdict::No, model.steps.iter().filter_map(|step| mutated(step, dice)).collect());
    }
}
