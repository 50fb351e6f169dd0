//! The steps about one start term.

use surely_kernel::arithmetic::Rational;
use surely_kernel::goals::{EnteredProblem, Goal, StartClaim, StartProblem};
use surely_kernel::interpretations::demand::demands;
use surely_kernel::interpretations::piecewise::Algebra;
use surely_kernel::limits::Work;
use surely_kernel::rules::adps::piecewise_linear::Conditions;
use surely_kernel::rules::start::explore::{self, Explore};
use surely_kernel::rules::start::forget_start;
use surely_kernel::rules::start::invariant::Invariant;
use surely_kernel::rules::start::returns::{self, Returns};
use surely_kernel::rules::start::specialise::Specialise;

use super::{Explained, lose_annotations, piecewise};
use crate::render::document::Row;
use crate::render::inline::{Span, Text, plural};
use crate::render::numbers;
use crate::render::writer::Writer;

/// The most terms that are named. Only their steps are formed again.
const MAX_TERMS: usize = 60;

pub(super) fn forget(out: &mut Writer, goal: &Goal, work: &Work) -> &'static str {
    let Some(problem) = about_runtime(goal) else {
        out.say(text!["What holds from all terms holds from the start term."]);
        return "From all terms";
    };
    let entry = forget_start::entry(problem, work).ok().filter(|entry| entry != problem.start());
    let rule = entry.map(|entry| {
        text!["A new rule makes the start term from ", out.notation.term(&entry, Some(problem.start())), ". "]
    });
    out.say(text![rule, "A bound for all basic terms is one for the start term."]);
    "From all basic terms"
}

fn about_runtime(goal: &Goal) -> Option<&StartProblem> {
    match goal {
        Goal::Start(problem) if *problem.claim() == StartClaim::Finite => Some(problem),
        _ => None,
    }
}

pub(super) fn specialise(out: &mut Writer, Specialise { patterns }: &Specialise) -> &'static str {
    let notation = out.notation;
    out.say(text![
        "Each call that the start term leads to is an instance of one of these patterns: ",
        Text::list(patterns.iter().map(|pattern| notation.term(pattern, None))),
        ". So the rules are needed only for these, and are numbered afresh."
    ]);
    "Specialising the rules"
}

pub(super) fn explore(out: &mut Writer, problem: &StartProblem, step: &Explore, work: &Work) -> Explained {
    let (notation, count) = (out.notation, step.expanded.len());
    let first = Explore { expanded: step.expanded.iter().copied().take(MAX_TERMS).collect() };
    let (exploration, _) = explore::replay(problem, &first, work)?;
    out.say(text![
        "Form every step of ",
        count,
        plural(count, " term", " terms"),
        ", from the start term on, and give each term a constant. One that is neither among them nor a normal form is \
         taken to run for ever."
    ]);
    out.table(exploration.terms().iter().enumerate().take(MAX_TERMS), |(number, term)| {
        Row::new(notation.term(&explore::constant(number), None), "=", notation.term(term, None))
    });
    if exploration.terms().len() > MAX_TERMS || count > MAX_TERMS {
        out.say(text!["The other terms are not shown."]);
    }
    Ok("The terms that are reached")
}

pub(super) fn returns(out: &mut Writer, problem: &StartProblem, step: &Returns, work: &Work) -> Explained {
    let notation = out.notation;
    out.say(text![
        "Each call returns each result with at least the following probability, whichever rule is chosen. A variable \
         stands for a normal form that no left side looks into."
    ]);
    let entries = step.calls.iter().flat_map(|call| call.results.iter().map(move |entry| (&call.call, entry)));
    out.table(entries, |(call, entry)| {
        let event = text![notation.term(call, None), "$ → $", notation.term(&entry.term, None)];
        Row::new(text![Span::Operation("P"), "$($", event, "$)$"], "≥", rounded_down(&entry.low.0))
    });
    out.say(text![
        "One more step from these numbers gives no less. The certificate also has greater numbers, which one more \
         step brings closer to these, so these are not above the least solution. Hence the start term stops with probability at least ",
        rounded_down(&returns::check(problem, step, work)?),
        "."
    ]);
    Ok("How likely each call returns")
}

/// A short fraction, or else a decimal below it.
fn rounded_down(probability: &Rational) -> Text {
    const READABLE_BITS: u64 = 20;
    if probability.denom().bits() <= READABLE_BITS {
        return text![probability];
    }
    let [lower, _] = numbers::interval(probability, probability);
    text![Span::Integer(lower)]
}

pub(super) fn invariant(out: &mut Writer, problem: &EnteredProblem, step: &Invariant, work: &Work) -> Explained {
    let (notation, tests) = (out.notation, step.with_invariants());
    piecewise::show_functions(out, &step.functions, work)?;
    out.say(text![
        "The invariant says that the following is $0$ for the values of the arguments. It holds for the calls of the \
         start term, and each rule hands it on to its calls. So the inequalities are needed only where it holds."
    ]);
    out.computed_table(&step.invariants, |(symbol, test)| {
        let test = piecewise::tree(notation, test, symbol.arity(), work)?;
        Ok(vec![Row::new(notation.generic(symbol, false), ":", test)])
    })?;
    let (algebra, invariant) = (Algebra::new(&step.functions, work)?, Algebra::new(&tests, work)?);
    let conditions = Conditions { algebra: &algebra, invariant: Some(&invariant), work };
    let demands = demands(problem.adps(), &algebra.needs, work)?;
    piecewise::show_inequalities(out, problem.adps(), &conditions, &demands, &step.strict)?;
    out.say(lose_annotations(step.strict.iter().copied(), "a strict decrease in every case"));
    Ok("Piecewise-linear interpretation with an invariant")
}
