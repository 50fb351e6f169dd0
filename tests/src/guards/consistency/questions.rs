//! The answers to all questions about one system. Each must hold against value iteration, and no two may contradict
//! each other.

use surely::{Format, Problem};
use surely_kernel::{Certificate, Scope, StartTerms, Statement, Strategy, Theorem};
use surely_search::probe;

use crate::guards::Tally;
use crate::guards::bounds::claims;
use crate::guards::corpus::CORPUS;
use crate::guards::dice::Dice;
use crate::guards::draft::{neighbour, questions, random_statement, show, start_term};
use crate::guards::forger::report;

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let mut subject =
        if dice.one_in(2) { random_statement(dice) } else { neighbour(CORPUS.spot(dice).0.statement(), dice) };
    subject.strategy = dice.of([Strategy::Innermost, Strategy::Innermost, Strategy::Full]);
    let (from, level) = (start_term(&subject, dice), dice.of([0, 1, 1, 1, 2]));
    let answers = questions(&subject, &from).into_iter().filter_map(|question| answered(&question, level, dice, tally));
    require_consistent(&answers.collect::<Vec<_>>());
}

/// What the search finds. The kernel must accept it, and all that was proposed on the way, and it must be printable.
fn answered(question: &Statement, level: u8, dice: &mut Dice, tally: &mut Tally) -> Option<(Theorem, Certificate)> {
    let (certificate, rejected) = probe::decide(question, Scope::All, level);
    assert!(rejected.is_empty(), "the kernel rejects the search: {rejected:?}\n{}", show(question));
    let certificate = certificate?;
    let json = serde_json::to_string(&certificate).expect("a certificate can be written");
    let answer = surely::check(&Problem::from(question.clone()), json, Scope::All);
    let answer = answer.unwrap_or_else(|why| panic!("{why}\n{}", report(question, &certificate)));
    assert!(answer.render(dice.of([Format::Text, Format::Json, Format::Html, Format::Latex])).len() > 10);
    let theorem = answer.theorem()?.clone();
    let examined = claims::examine(&theorem, dice, tally);
    examined.unwrap_or_else(|finding| panic!("{finding}\n{}", report(question, &certificate)));
    Some((theorem, certificate))
}

/// What holds from more start terms holds from fewer.
fn require_consistent(theorems: &[(Theorem, Certificate)]) {
    let covers = |wide: &Statement, narrow: &Statement| match (&wide.from, &narrow.from) {
        (Some(_), other) => other.is_some(),
        (None, Some(term)) => wide.start == StartTerms::All || wide.system.rules().is_basic(term),
        (None, None) => wide.start == StartTerms::All || narrow.start == StartTerms::Basic,
    };
    for (wide, proof) in theorems {
        for (narrow, witness) in theorems.iter().filter(|(narrow, _)| covers(wide.statement(), narrow.statement())) {
            assert!(
                claims::levels(narrow).0 <= claims::levels(wide).1,
                "two theorems contradict each other\n{}\n{}",
                report(wide.statement(), proof),
                report(narrow.statement(), witness)
            );
        }
    }
}
