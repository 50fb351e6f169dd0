//! Chooses the cases of the corpus, with the search.
//!
//! A case is kept if few others have one of its forms of a step. A neighbour with the opposite answer is kept if the
//! kernel refuses the case's certificate for it with a reason that few others have.

use std::collections::BTreeMap;

use arbitrary::Unstructured;
use serde_json::json;
use surely::Problem;
use surely_kernel::{Certificate, Property, Scope, Statement, Strategy, Theorem, check};
use surely_search::probe;

use super::{Line, are_opposed, form};
use crate::guards::dice::Dice;
use crate::guards::draft::{neighbour, questions, random_question, start_term};
use crate::guards::known::{STORED, TRAPS, files_in};

const CASES_FOR_A_FORM: usize = 5;
const RIVALS_FOR_A_REASON: usize = 3;
const NEIGHBOURS: usize = 60;
/// How many neighbours of one case are searched for one reason.
const SEARCHES_FOR_A_REASON: usize = 3;
const RANDOM_QUESTIONS: usize = 500;
const LEVEL: u8 = 2;
const MOST_SYMBOLS: usize = 100;
const MOST_BYTES: usize = 2_500;

type Solved = (Theorem, Certificate);

/// The text of the corpus. The same sources always give the same one.
pub fn choose() -> String {
    let dice = &mut Dice::new(Unstructured::new(&[]));
    let mut chooser = Chooser::default();
    for case in stored() {
        chooser.consider(&case, true, dice);
    }
    let mut asked: Vec<Statement> = TRAPS.iter().map(|trap| trap.statement.clone()).collect();
    asked.extend(TRAPS.iter().step_by(9).map(|trap| trap.statement.clone().with_property(Property::Termination)));
    for path in files_in("benchmarks/traps-runtime") {
        let problem = Problem::read(path).expect("a trap is well-formed");
        for strategy in [Strategy::Innermost, Strategy::Full] {
            let statement = problem.clone().with_strategy(strategy).statement().clone();
            asked.extend(questions(&statement, &start_term(&statement, dice)));
        }
    }
    asked.extend((0..RANDOM_QUESTIONS).map(|_| random_question(dice)));
    for case in asked.iter().filter_map(solved) {
        chooser.consider(&case, false, dice);
    }
    chooser.text
}

/// The stored certificates, which use every rule.
fn stored() -> Vec<Solved> {
    let verdicts = STORED.iter().filter_map(|own| Some((own.statement.clone(), own.certificate.clone()?)));
    let bounds = crate::stored::bounds().into_iter().map(|own| {
        (own.problem.statement().clone(), serde_json::from_slice(&own.certificate).expect("it is a certificate"))
    });
    let checked = |(statement, certificate): (Statement, Certificate)| {
        (check(&statement, &certificate, Scope::All).expect("a stored certificate holds"), certificate)
    };
    verdicts.chain(bounds).map(checked).collect()
}

fn solved(question: &Statement) -> Option<Solved> {
    let certificate = probe::decide(question, Scope::All, LEVEL).0.filter(|own| !own.steps.is_empty())?;
    let is_small = question.system.rules().size() <= MOST_SYMBOLS && json!(certificate).to_string().len() <= MOST_BYTES;
    is_small.then(|| (check(question, &certificate, Scope::All).expect("the search is checked"), certificate))
}

#[derive(Default)]
struct Chooser {
    text: String,
    families: usize,
    forms: BTreeMap<String, usize>,
    reasons: BTreeMap<String, usize>,
}

impl Chooser {
    fn consider(&mut self, case: &Solved, is_wanted: bool, dice: &mut Dice) {
        let rivals = self.rivals(case, dice);
        let is_rare = |step| self.forms.get(&form(&json!(step))).is_none_or(|&count| count < CASES_FOR_A_FORM);
        if is_wanted || !rivals.is_empty() || case.1.steps.iter().any(is_rare) {
            [case].into_iter().chain(&rivals).for_each(|member| self.keep(member));
            self.families += 1;
        }
    }

    fn rivals(&mut self, (theorem, certificate): &Solved, dice: &mut Dice) -> Vec<Solved> {
        let (mut rivals, mut searches) = (Vec::new(), BTreeMap::<String, usize>::new());
        for _ in 0..NEIGHBOURS {
            let near = neighbour(theorem.statement(), dice);
            let Some(reason) = reason(&near, certificate) else { continue };
            let (kept, searched) =
                (self.reasons.entry(reason.clone()).or_default(), searches.entry(reason).or_default());
            if *kept >= RIVALS_FOR_A_REASON || *searched >= SEARCHES_FOR_A_REASON {
                continue;
            }
            *searched += 1;
            if let Some(rival) = solved(&near).filter(|(other, _)| are_opposed(theorem, other)) {
                (*kept, *searched) = (*kept + 1, SEARCHES_FOR_A_REASON);
                rivals.push(rival);
            }
        }
        rivals
    }

    fn keep(&mut self, (theorem, certificate): &Solved) {
        let statement = theorem.statement();
        let system = Problem::from(statement.clone().with_property(Property::Ast).with_start_term(None)).to_wst();
        let system = system.text().split_whitespace().collect::<Vec<_>>().join(" ");
        let line =
            Line { family: self.families, system, from: statement.from.clone(), certificate: certificate.clone() };
        assert!(check(&line.statement(), certificate, Scope::All).is_ok(), "a case changes when it is written");
        self.text += &(serde_json::to_string(&line).expect("a case can be written") + "\n");
        for step in &certificate.steps {
            *self.forms.entry(form(&json!(step))).or_default() += 1;
        }
    }
}

/// The form of the step that the kernel refuses, and the kind of the condition that fails.
fn reason(question: &Statement, certificate: &Certificate) -> Option<String> {
    let rejected = check(question, certificate, Scope::All).err()?;
    let step = json!(certificate.steps.get(crate::verified::refused_step(&rejected.to_string())?)?);
    let condition = format!("{:?}", rejected.why());
    Some(format!("{}: {}", form(&step), condition.split(['(', ')', ' ']).nth(1)?))
}
