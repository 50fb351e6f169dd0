//! Where the function of an annotated symbol should have its breaks: at its patterns, and at the tests of the
//! guards and helpers that its arguments go through.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::ToPrimitive;
use rustc_hash::FxHashMap;
use surely_kernel::arithmetic::{Affine, Region};
use surely_kernel::base::ids::RuleId;
use surely_kernel::terms::Symbol;

/// An ADP on a region of its variables in which the arguments of its calls are affine.
pub(super) struct Instance<'a> {
    pub adp: RuleId,
    pub region: Region,
    /// The left side, then each annotated subterm.
    pub calls: Vec<(&'a Symbol, Vec<Affine>)>,
}

/// The coefficients of a linear form in the arguments of a symbol. The first that is not 0 is positive.
pub(super) type Direction = Vec<i64>;

/// For some directions `d`, the numbers `k` of the tests `d ≥ k`.
pub(super) type Cuts = BTreeMap<Direction, BTreeSet<i64>>;

/// Larger numbers in a test are of no use, and the bound rules out overflow.
const MAX_NUMBER: i64 = 1 << 20;
/// The most directions in several arguments for one symbol.
const MAX_DIAGONALS: usize = 3;

/// A call: the symbol, and the constant and the coefficients of each argument.
type Call<'a> = (&'a Symbol, Vec<Vec<i64>>);

pub(super) fn find<'a>(instances: &[Instance<'a>]) -> FxHashMap<&'a Symbol, Cuts> {
    let mut cuts: FxHashMap<&Symbol, Cuts> = FxHashMap::default();
    let mut links: Vec<Vec<Call>> = Vec::new();
    for instance in instances {
        let call = |(symbol, arguments): &(&'a Symbol, Vec<Affine>)| {
            Some((*symbol, arguments.iter().map(integers).collect::<Option<_>>()?))
        };
        let calls: Vec<Call> = instance.calls.iter().filter_map(call).collect();
        for (place, (symbol, arguments)) in calls.iter().enumerate() {
            let own = cuts.entry(symbol).or_default();
            for test in instance.region.constraints().filter_map(|form| over(&integers(&form)?, arguments)) {
                add(own, test, false);
            }
            for (index, argument) in arguments.iter().enumerate() {
                let is_constant = argument[1..].iter().all(|&factor| factor == 0);
                // A pattern such as s(x) has a least value. In a right side, only a constant says something.
                let bounds = [(is_constant || place == 0).then_some(0), is_constant.then_some(1)];
                for bound in bounds.into_iter().flatten().map(|past| argument[0] + past).filter(|&bound| bound > 0) {
                    let unit = (0..arguments.len()).map(|at| i64::from(at == index));
                    add(own, [-bound].into_iter().chain(unit).collect(), false);
                }
            }
        }
        links.push(calls);
    }
    while links.iter().fold(false, |spread, calls| spread_directions(calls, &mut cuts) | spread) {}
    cuts
}

/// Passes tests between the calls of one rule. Only new directions are passed, so this comes to an end.
fn spread_directions<'a>(calls: &[Call<'a>], cuts: &mut FxHashMap<&'a Symbol, Cuts>) -> bool {
    let mut spread = false;
    let Some((left, right)) = calls.split_first() else { return false };
    for (from, to) in right.iter().flat_map(|call| [(left, call), (call, left)]) {
        for (direction, bounds) in cuts[from.0].clone() {
            let mut form = vec![0; from.1.iter().map(Vec::len).max().unwrap_or(1)];
            for (factor, argument) in direction.iter().zip(&from.1) {
                form.iter_mut().zip(argument).for_each(|(total, number)| *total += factor * number);
            }
            let (Some(test), Some(own)) = (over(&form, &to.1), cuts.get_mut(to.0)) else { continue };
            let shifted = |bound: &i64| [&[test[0] - bound], &test[1..]].concat();
            if bounds.first().is_some_and(|bound| add(own, shifted(bound), true)) {
                bounds.iter().for_each(|bound| _ = add(own, shifted(bound), false));
                spread = true;
            }
        }
    }
    spread
}

/// Adds `test ≥ 0`, and says if it did.
fn add(cuts: &mut Cuts, test: Vec<i64>, only_new: bool) -> bool {
    let Some(first) = test[1..].iter().find(|&&factor| factor != 0) else { return false };
    let direction: Direction = test[1..].iter().map(|factor| factor * first.signum()).collect();
    let is_diagonal = |direction: &Direction| direction.iter().filter(|&&factor| factor != 0).count() > 1;
    let is_full = is_diagonal(&direction) && cuts.keys().filter(|key| is_diagonal(key)).count() >= MAX_DIAGONALS;
    let is_refused = if cuts.contains_key(&direction) {
        only_new
    } else {
        is_full || direction.iter().any(|factor| factor.abs() > 8)
    };
    let bound = if *first > 0 { -test[0] } else { test[0] + 1 };
    !is_refused && bound.abs() <= MAX_NUMBER && cuts.entry(direction).or_default().insert(bound)
}

/// Rewrites a form in the variables of a rule as one in the arguments of a call. Each of its variables must be
/// an argument, up to a constant.
fn over(form: &[i64], arguments: &[Vec<i64>]) -> Option<Vec<i64>> {
    let mut result = vec![0; arguments.len() + 1];
    result[0] = form[0];
    for (place, &factor) in form.iter().enumerate().skip(1).filter(|(_, factor)| **factor != 0) {
        let is_variable = |argument: &Vec<i64>| {
            argument.get(place) == Some(&1) && argument[1..].iter().filter(|&&other| other != 0).count() == 1
        };
        let index = arguments.iter().position(is_variable)?;
        result[index + 1] += factor;
        result[0] = result[0].checked_sub(factor.checked_mul(arguments[index][0])?)?;
    }
    Some(result)
}

fn integers(form: &Affine) -> Option<Vec<i64>> {
    let numbers = form.0.iter().map(|number| number.0.numer().to_i64().filter(|number| number.abs() <= MAX_NUMBER));
    numbers.chain(form.0.is_empty().then_some(Some(0))).collect()
}
