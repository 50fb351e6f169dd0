//! Guesses the result of a call with counters, from its results at small values of them.

use surely_kernel::base::ids::Counter;
use surely_kernel::schedulers::{Context, Powers, Sum};
use surely_kernel::terms::{Term, matches};

use super::Evaluator;

/// A term with powers that has the call's result at each sample. It remains to be proved.
pub(crate) fn guess_result(
    evaluator: &mut Evaluator,
    (contexts, powers): (&[Context], &Powers),
    call: &Term,
    counters: usize,
) -> Option<Term> {
    let points = points(counters);
    let mut results = Vec::new();
    for point in &points {
        let sums: Vec<Sum> = point.iter().map(|&constant| Sum { constant, counters: Vec::new() }).collect();
        results.push(evaluator.normal_form(&powers.standard_form(call, &sums).ok()?).ok()?.within_limits().ok()?);
    }
    powers.standard_form(&fit(&results, &points, contexts, powers)?, &[]).ok()
}

/// The origin and a step along each counter, which fix an affine function, and then some points that test it.
fn points(counters: usize) -> Vec<Vec<usize>> {
    let along =
        |length: usize| (0..counters).map(move |own| (0..counters).map(|at| length * usize::from(at == own)).collect());
    let mixed = [vec![1; counters], (0..counters).map(|at| at + 2).collect()];
    [vec![0; counters]].into_iter().chain(along(1)).chain(along(3)).chain(mixed).collect()
}

fn fit(results: &[Term], points: &[Vec<usize>], contexts: &[Context], powers: &Powers) -> Option<Term> {
    let first = results.first()?;
    if results.iter().all(|result| result == first) {
        return Some(first.clone());
    }
    if let Some(context) = contexts.iter().find(|context| results.iter().any(|result| peel(context, result).0 > 0)) {
        let (counts, bases): (Vec<usize>, Vec<Term>) = results.iter().map(|result| peel(context, result)).unzip();
        let Sum { constant, counters } = affine(&counts, points)?;
        let base = fit(&bases, points, contexts, powers)?;
        let counted =
            counters.iter().fold(base, |term, counter| Term::app(context.powers[counter.0].clone(), vec![term]));
        return (0..constant).try_fold(counted, |term, _| powers.fill(&context.term, &term).ok());
    }
    results.iter().all(|result| result.root() == first.root()).then_some(())?;
    let argument = |index: usize| {
        fit(&results.iter().map(|result| result.args()[index].clone()).collect::<Vec<_>>(), points, contexts, powers)
    };
    Some(first.with_args((0..first.args().len()).map(argument).collect::<Option<_>>()?))
}

/// How often the context stands at the root of the term, and what is below.
fn peel(context: &Context, term: &Term) -> (usize, Term) {
    let (mut count, mut rest) = (0, term.clone());
    while let Some(filling) = matches(&context.term, &rest).and_then(|matcher| matcher.0.into_values().next()) {
        (count, rest) = (count + 1, filling);
    }
    (count, rest)
}

/// The sum of counters that has these values at the points.
fn affine(values: &[usize], points: &[Vec<usize>]) -> Option<Sum> {
    let mut sum = Sum { constant: values[0], counters: Vec::new() };
    for counter in 0..points[0].len() {
        sum.counters.extend(std::iter::repeat_n(Counter(counter), values[1 + counter].checked_sub(values[0])?));
    }
    let at = |point: &Vec<usize>| sum.constant + sum.counters.iter().map(|counter| point[counter.0]).sum::<usize>();
    points.iter().map(at).eq(values.iter().copied()).then_some(sum)
}
