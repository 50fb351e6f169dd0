//! The bounds with constants: "`walk(x)` takes at most 3·|x| + 1 steps on average".

use surely_kernel::Theorem;
use surely_kernel::arithmetic::{Factor, Polynomial, Rational};
use surely_kernel::base::hash::Set;
use surely_kernel::limits::Work;
use surely_kernel::terms::{Term, Var};

use super::inline::{Span, Text};
use super::notation::{Binder, Notation};
use super::numbers::{self, Rounding};
use super::{Report, formulas};

/// The most symbols whose bounds on the steps are shown.
const MAX_SYMBOLS: usize = 20;
/// The most arguments of such a symbol.
const MAX_ARITY: usize = 40;

/// A bound on the steps from a term, in the sizes of its variables.
pub(super) struct Steps {
    pub start: Text,
    pub at_most: Text,
    /// The bound, if it is a number.
    pub number: Option<Rational>,
}

impl Steps {
    fn new(notation: &Notation, start: &Term, binder: Binder, bound: &Polynomial) -> Self {
        let size = |Factor(variable, _)| text![Span::Size(text![notation.variable(variable, binder)])];
        let monomials = bound.terms().iter().map(|(factors, coefficient)| (coefficient, factors.as_slice()));
        Self {
            start: notation.term(start, binder),
            at_most: formulas::polynomial(notation, monomials, size),
            number: bound.terms().keys().all(Vec::is_empty).then(|| bound.terms().values().sum()),
        }
    }
}

/// The bounds with constants that the proof gives: for the start term, or else for the first defined symbols.
pub(super) fn steps(notation: &Notation, theorem: &Theorem) -> Vec<Steps> {
    let (statement, work) = (theorem.subject(), Work::default());
    if !theorem.statement().property.is_about_runtime() {
        return Vec::new();
    }
    if let Some(term) = &statement.from {
        return Vec::from_iter(
            theorem.steps_from(None, &work).map(|bound| Steps::new(notation, term, Some(term), &bound)),
        );
    }
    let (rules, mut seen) = (statement.system.rules(), Set::default());
    let roots = rules.iter().filter(|(_, rule)| rules.is_basic(rule.lhs())).map(|(_, rule)| rule.root());
    let mut all = Vec::new();
    for root in roots.filter(|&root| root.arity() <= MAX_ARITY && seen.insert(root)).take(MAX_SYMBOLS) {
        let term = Term::app(root.clone(), (0..root.arity() as u32).map(|var| Term::var(Var(var))).collect());
        all.extend(theorem.steps_from(Some(&term), &work).map(|bound| Steps::new(notation, &term, None, &bound)));
    }
    all
}

/// A sentence for each bound.
pub(super) fn in_words(report: &Report, all: Vec<Steps>) -> Vec<Text> {
    const DIGITS: usize = 3;
    let on_average = (!report.question.system.is_sure()).then_some(" on average");
    let has_sizes = all.iter().any(|steps| steps.number.is_none());
    let sentence = |Steps { start, at_most, number }: Steps| {
        let is_one = number.as_ref().is_some_and(num_traits::One::is_one);
        let fraction = number.filter(|number| !number.is_integer());
        let decimal = fraction
            .map(|number| text![" (about ", Span::Integer(numbers::decimal(&number, DIGITS, Rounding::Up)), ")"]);
        text![start, " takes at most ", at_most, decimal, if is_one { " step" } else { " steps" }, on_average, "."]
    };
    let legend = has_sizes.then(|| {
        text!["Here a variable stands for a term without a defined symbol, and bars give the number of its symbols."]
    });
    all.into_iter().map(sentence).chain(legend).collect()
}
