//! The answers about runtimes, start terms and probabilities. Each theorem that the kernel gives, for an honest
//! certificate or for a bent one, must hold against value iteration, and no two may contradict each other.

mod claims;
mod iteration;

use std::sync::LazyLock;

use surely::{Format, Problem};
use surely_kernel::terms::{Renumbering, Symbol, Term};
use surely_kernel::{Certificate, Property, Scope, StartTerms, Statement, Strategy, Theorem, check};
use surely_search::probe;

use super::Tally;
use super::dice::Dice;
use super::draft::{neighbour, random_statement, random_term, show, symbols_of, variables};
use super::known::{Sample, files_in};
use super::mutation::mutated;
use super::tree::{Bindings, Tree};

const BENT_CERTIFICATES: usize = 12;

static TRAPS: LazyLock<Vec<Statement>> = LazyLock::new(|| {
    let read = |path| Problem::read(path).expect("a trap is well-formed").statement().clone();
    files_in("benchmarks/traps-runtime").into_iter().map(read).collect()
});

pub(super) fn run(dice: &mut Dice, tally: &mut Tally) {
    let mut subject = match dice.below(5) {
        0 | 1 => TRAPS[dice.below(TRAPS.len())].clone(),
        2 => Sample::draw(dice).statement,
        _ => random_statement(dice),
    };
    subject.strategy = dice.of([Strategy::Innermost, Strategy::Innermost, Strategy::Full]);
    // A certificate is most likely to pass for what is false where it is the truth about a neighbour.
    let other = neighbour(&subject, dice);
    let (from, level) = (start_term(&subject, dice), dice.of([0, 1, 1, 1, 2]));
    let mut certificates = Vec::new();
    for statement in [&subject, &other] {
        let mut theorems = Vec::new();
        for (place, question) in questions(statement, &from).into_iter().enumerate() {
            let own = honest(&question, level);
            let borrowed = certificates.get(place).cloned().flatten();
            theorems.extend(accepted(&question, own.iter().chain(&borrowed), dice, tally));
            certificates.push(own);
        }
        require_consistent(&theorems);
    }
}

/// A call that is ground more often than not.
fn start_term(statement: &Statement, dice: &mut Dice) -> Term {
    let rules = statement.system.rules();
    let mut symbols = symbols_of(rules);
    let roots: Vec<Symbol> = symbols.iter().filter(|symbol| rules.defines(symbol)).cloned().collect();
    let root = dice.pick(&roots).cloned().unwrap_or_else(|| Symbol::new("0", 0));
    if !dice.one_in(4) {
        symbols.retain(|symbol| !rules.defines(symbol));
    }
    let leaves = variables(dice.of([0, 0, 2]));
    let term = Term::app(root.clone(), (0..root.arity()).map(|_| random_term(dice, &symbols, &leaves, 3)).collect());
    Renumbering::default().apply(term).expect("the term is small")
}

fn questions(statement: &Statement, from: &Term) -> Vec<Statement> {
    let about =
        |start, property| Statement::new(statement.system.clone(), statement.strategy, start).with_property(property);
    let mut questions = vec![
        about(StartTerms::All, Property::Ast),
        about(StartTerms::All, Property::Sast),
        about(StartTerms::All, Property::Complexity),
        about(StartTerms::Basic, Property::Complexity),
    ];
    for property in [Property::Ast, Property::Sast, Property::Probability] {
        questions.push(about(StartTerms::All, property).with_start_term(Some(from.clone())));
    }
    questions.retain(Statement::is_well_posed);
    questions
}

fn report(question: &Statement, certificate: &Certificate) -> String {
    let json = serde_json::to_string(certificate).expect("a certificate can be written");
    format!("{}{} from {:?}\n{json}", show(question), question.property.name(), question.from)
}

/// What the search finds. The kernel must accept it, and all that was proposed on the way.
fn honest(question: &Statement, level: u8) -> Option<Certificate> {
    let (certificate, rejected) = probe::decide(question, Scope::All, level);
    assert!(
        rejected.is_empty(),
        "the kernel rejects the search: {rejected:?}\n{}from {:?}",
        show(question),
        question.from
    );
    certificate.inspect(|own| {
        drop(check(question, own, Scope::All).unwrap_or_else(|why| panic!("{why}\n{}", report(question, own))))
    })
}

/// The theorems for the certificates and for bent copies of them. Each has been examined.
fn accepted<'a>(
    question: &Statement,
    models: impl Iterator<Item = &'a Certificate>,
    dice: &mut Dice,
    tally: &mut Tally,
) -> Vec<(Theorem, Certificate)> {
    let mut theorems = Vec::new();
    for model in models {
        let bent: Vec<Certificate> = (0..BENT_CERTIFICATES).filter_map(|_| mutated(model, dice)).collect();
        let passes = |certificate: Certificate| Some((check(question, &certificate, Scope::All).ok()?, certificate));
        for (theorem, certificate) in [model.clone()].into_iter().chain(bent).filter_map(passes).take(3) {
            theorem.rules_used().into_iter().for_each(|rule| tally.note(rule));
            let examined = claims::examine(&theorem, &data(question, dice), dice, tally);
            examined.unwrap_or_else(|finding| panic!("{finding}\n{}", report(question, &certificate)));
            require_printable(question, &certificate, dice);
            theorems.push((theorem, certificate));
        }
    }
    theorems
}

fn data(question: &Statement, dice: &mut Dice) -> Vec<Tree> {
    let rules = question.system.rules();
    let mut constructors = symbols_of(rules);
    constructors.retain(|symbol| !rules.defines(symbol));
    constructors.push(Symbol::new("foreign", 0));
    (1..=4).map(|depth| Tree::instance(&random_term(dice, &constructors, &[], depth), &Bindings::new())).collect()
}

fn require_printable(question: &Statement, certificate: &Certificate, dice: &mut Dice) {
    let json = serde_json::to_string(certificate).expect("a certificate can be written");
    let answer = surely::check(&Problem::from(question.clone()), json, Scope::All);
    let answer = answer.unwrap_or_else(|why| panic!("{why}\n{}", report(question, certificate)));
    assert!(answer.render(dice.of([Format::Text, Format::Json, Format::Html, Format::Latex])).len() > 10);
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
