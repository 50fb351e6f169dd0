//! The checker on raw bytes and on damaged certificates.

use surely::{CheckError, Format, Problem};
use surely_formats::stack::on_large_stack;
use surely_kernel::Scope;

use super::Tally;
use super::corpus::{CORPUS, are_opposed};
use super::dice::Dice;
use super::draft::{neighbour, show};
use super::mutation::damaged_certificate;

const MOST_BYTES_TO_KEEP: usize = 6_000;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let (case, _) = CORPUS.spot(dice);
    let (statement, bytes) = match dice.below(16) {
        0 => (case.statement().clone(), dice.raw(usize::MAX).to_vec()),
        1 => (neighbour(case.statement(), dice), case.json.to_string().into_bytes()),
        _ => (case.statement().clone(), damaged_certificate(case.json.clone(), dice)),
    };
    tally.is_slow = bytes.len() > MOST_BYTES_TO_KEEP;
    let report = || format!("{}{}", show(&statement), String::from_utf8_lossy(&bytes));
    let scope = dice.of([Scope::All, Scope::All, Scope::Verified, Scope::Paper]);
    // One thread serves both the check and the printing.
    on_large_stack(|| match surely::check(&Problem::from(statement.clone()), &bytes, scope) {
        Ok(answer) => {
            tally.note("accepted");
            let theorem = answer.theorem().expect("the answer is checked");
            assert!(statement != *case.statement() || !are_opposed(theorem, &case.theorem), "{}", report());
            // The kernel accepts more than the search ever writes, and all of it can be printed.
            let format = dice.of([Format::Text, Format::Json, Format::Html, Format::Latex]);
            assert!(!answer.render(format).is_empty(), "{}", report());
        }
        Err(error) => {
            tally.note(if matches!(error, CheckError::Rejected(_)) { "rejected" } else { "malformed" });
            tally.is_slow |= matches!(&error, CheckError::Rejected(why) if why.limit().is_some());
            assert!(!error.to_string().is_empty(), "{}", report());
        }
    });
}
