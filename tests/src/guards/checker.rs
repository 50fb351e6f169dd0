//! The checker on raw bytes and on damaged certificates.

use surely::{CheckError, Format, Problem};
use surely_kernel::{Scope, Verdict};

use super::Tally;
use super::dice::Dice;
use super::draft::{neighbour, show};
use super::known::{STORED, Sample};
use super::mutation::{JSON_WORDS, Reach, damage, mutate};

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let stored = dice.pick(&STORED).filter(|_| !dice.one_in(8)).cloned();
    let sample = stored.unwrap_or_else(|| Sample::draw(dice).searched(Scope::All, 1));
    let Some(certificate) = &sample.certificate else { return };
    let mut json = serde_json::to_value(certificate).expect("a certificate can be written");
    let mut statement = sample.statement.clone();
    let style = dice.below(10);
    match style {
        0 | 1 => {}
        2 => statement = neighbour(&statement, dice),
        3 => mutate(&mut json, Reach::Hostile, dice),
        _ => (0..=dice.below(3)).for_each(|_| mutate(&mut json["steps"], Reach::Hostile, dice)),
    }
    let mut bytes = json.to_string().into_bytes();
    match style {
        0 => bytes = dice.raw(usize::MAX).to_vec(),
        1 => damage(&mut bytes, JSON_WORDS, dice),
        _ => {}
    }
    match surely::check(&Problem::from(statement.clone()), &bytes, dice.of([Scope::All, Scope::All, Scope::Paper])) {
        Ok(answer) => {
            tally.note("accepted");
            let expected = if certificate.verdict == Verdict::Yes { "YES" } else { "NO" };
            let report = || format!("{}{}", show(&statement), String::from_utf8_lossy(&bytes));
            assert_eq!(answer.verdict().to_string(), expected, "{}", report());
            // The kernel accepts more than the search ever writes, and all of it gets printed.
            for format in [Format::Text, Format::Json, Format::Html, Format::Latex] {
                assert!(!answer.render(format).is_empty(), "{}", report());
            }
        }
        Err(error) => {
            tally.note(if matches!(error, CheckError::Rejected(_)) { "rejected" } else { "malformed" });
            assert!(!error.to_string().is_empty());
        }
    }
}
