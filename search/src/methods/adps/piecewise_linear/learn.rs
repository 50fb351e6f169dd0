//! Guesses a piecewise-linear function from some of its values.

use std::collections::BTreeMap;

use surely_kernel::arithmetic::{Affine, Exact, Rational, Region};
use surely_kernel::interpretations::piecewise::Tree;
use surely_kernel::limits::Work;

/// Values at some tuples of arguments.
pub(super) type Samples = BTreeMap<Vec<i64>, i64>;

type Point<'a> = (&'a [i64], i64);

/// The most tests on one path of a guess.
const MAX_DEPTH: usize = 12;

pub(crate) fn affine(numbers: &[i64]) -> Affine {
    Affine(numbers.iter().map(|&number| Exact(Rational::from_integer(number.into()))).collect())
}

pub(crate) fn branch<Leaf>(test: Affine, then: Tree<Leaf>, otherwise: Tree<Leaf>) -> Tree<Leaf> {
    Tree::If { test, then: Box::new(then), otherwise: Box::new(otherwise) }
}

/// A function into the naturals that has the sampled values.
pub(super) fn learn(samples: &Samples, arity: usize, work: &Work) -> Option<Tree> {
    let points: Vec<Point> = samples.iter().map(|(arguments, &value)| (arguments.as_slice(), value)).collect();
    grow(&points, arity, &Region::default(), MAX_DEPTH, work)
}

/// Splits off the largest linear part that one test can, and goes on with the rest.
fn grow(points: &[Point], arity: usize, region: &Region, depth: usize, work: &Work) -> Option<Tree> {
    if let Some(form) = fit(points, arity) {
        let (form, zero) = (affine(&form), affine(&vec![0; arity + 1]));
        let leaf = Tree::Linear(form.clone());
        return Some(if region.implies(&form, work).ok()? { leaf } else { branch(form, leaf, Tree::Linear(zero)) });
    }
    let split = |test: &[i64]| -> (Vec<Point>, Vec<Point>) { points.iter().partition(|point| at(test, point.0) >= 0) };
    let mut best: Option<(usize, Vec<i64>)> = None;
    for test in tests(points, arity) {
        work.spend(8 * points.len()).ok()?;
        let (yes, no) = split(&test);
        let explained = |side: &[Point]| fit(side, arity).map_or(0, |_| side.len());
        let score = 1 + explained(&yes) + explained(&no);
        if !yes.is_empty() && !no.is_empty() && best.as_ref().is_none_or(|best| score > best.0) {
            best = Some((score, test));
        }
    }
    let test = best?.1;
    let ((yes, no), test) = (split(&test), affine(&test));
    let side = |points: &[Point], negative| {
        grow(points, arity, &region.part(&test, negative, work).ok()??, depth.checked_sub(1)?, work)
    };
    let (then, otherwise) = (side(&yes, false)?, side(&no, true)?);
    Some(branch(test, then, otherwise))
}

/// Comparisons of an argument with a constant, and with another argument.
fn tests(points: &[Point], arity: usize) -> Vec<Vec<i64>> {
    let form = |constant, summands: &[(usize, i64)]| {
        let mut form = vec![0; arity + 1];
        form[0] = constant;
        summands.iter().for_each(|&(argument, factor)| form[argument + 1] = factor);
        form
    };
    let mut tests = Vec::new();
    for first in 0..arity {
        let mut values: Vec<i64> = points.iter().map(|point| point.0[first]).collect();
        values.sort_unstable();
        values.dedup();
        tests.extend(values.iter().map(|value| form(-value - 1, &[(first, 1)])));
    }
    for (first, second) in (0..arity).flat_map(|first| (first + 1..arity).map(move |second| (first, second))) {
        tests.extend([0, -1, 1, -2].map(|constant| form(constant, &[(first, 1), (second, -1)])));
    }
    tests
}

/// An affine form through all the sorted points. Each slope is read off two neighbours, or else is 0.
fn fit(points: &[Point], arity: usize) -> Option<Vec<i64>> {
    let mut form = vec![0; arity + 1];
    let Some(first) = points.first() else { return Some(form) };
    for argument in 0..arity {
        let slope = |&(arguments, value): &Point| {
            let mut neighbour = arguments.to_vec();
            neighbour[argument] += 1;
            let place = points.binary_search_by(|point| point.0.cmp(&neighbour)).ok()?;
            Some(points[place].1 - value)
        };
        form[argument + 1] = points.iter().find_map(slope).unwrap_or(0);
    }
    form[0] = first.1 - at(&form, first.0);
    points.iter().all(|&(arguments, value)| at(&form, arguments) == value).then_some(form)
}

fn at(form: &[i64], arguments: &[i64]) -> i64 {
    form[0] + form[1..].iter().zip(arguments).map(|(factor, argument)| factor * argument).sum::<i64>()
}
