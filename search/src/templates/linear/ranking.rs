//! The linear program behind a reduction pair: no rule raises a value in expectation, and some rules have a
//! branch that lowers it.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use surely_kernel::arithmetic::Rational;
use surely_kernel::base::ids::RuleId;
use surely_kernel::limits::MAX_DIGITS;
use surely_kernel::statement::Rule;

use super::form::{Domain, Form};
use crate::solvers::lp::{Failure, Linear, Number, Program};

/// What a rule does to the value, for some values of its variables.
pub(crate) struct Case {
    pub domain: Domain,
    /// How far the value falls in each branch.
    pub drops: Vec<Form>,
    /// For each branch, what else must be non-negative if it is to be the strict one.
    pub provisos: Vec<Form>,
}

/// A rule that may become strict, with cases that cover all values of its variables.
pub(crate) struct Candidate<'a> {
    pub id: RuleId,
    pub rule: &'a Rule,
    pub cases: Vec<Case>,
}

/// What makes a rule strict.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Strictness {
    /// One branch falls. Each candidate has one case.
    Branch,
    /// In each case, a branch or the expectation falls.
    Wide,
    /// In each case, the expectation falls by 1. Only for programs whose solutions can be scaled up.
    Counted,
}

pub(crate) fn expectation(rule: &Rule, values: &[Form]) -> Form {
    let mut total = Form::default();
    for (branch, value) in rule.branches().iter().zip(values) {
        total.add_scaled(&Number::from(&branch.probability), value);
    }
    total
}

/// Solves the program so that some candidates are strict. Gives those, each with the branch that falls in its
/// last case, which means something for [`Strictness::Branch`] only.
pub(crate) fn make_strict(
    lp: &mut Program,
    candidates: &[Candidate],
    strictness: Strictness,
) -> Option<Vec<(RuleId, usize)>> {
    let mut gaps = Vec::new();
    for Candidate { rule, cases, .. } in candidates {
        let gap = (strictness != Strictness::Branch).then(|| lp.unknown(Some(Number::ZERO), Some(Number::ONE)));
        for case in cases {
            case.domain.require(lp, &expectation(rule, &case.drops), &gap.map(Linear::from).unwrap_or_default());
        }
        gaps.extend(gap);
    }
    let mut objective = Linear::default();
    gaps.iter().for_each(|&gap| objective.add_term(&Number::from(-1), gap));
    if !lp.minimize(&objective).ok()?.is_zero() {
        let falling = candidates.iter().zip(gaps).filter(|(_, gap)| lp.value(*gap).is_positive());
        return Some(falling.map(|(candidate, _)| (candidate.id, 0)).collect());
    } else if strictness == Strictness::Counted {
        return None;
    }
    // No linear program can ask for one of several branches, so each is tried, and kept if it works.
    let mut strict = Vec::new();
    for candidate in candidates {
        let checkpoint = lp.checkpoint();
        match candidate.cases.iter().try_fold(0, |_, case| make_case_strict(lp, candidate.rule, case, strictness)) {
            Ok(branch) => strict.push((candidate.id, branch)),
            Err(Failure::GaveUp) => return None,
            Err(_) => lp.retract(checkpoint),
        }
    }
    (!strict.is_empty() && lp.solve().is_ok()).then_some(strict)
}

fn make_case_strict(lp: &mut Program, rule: &Rule, case: &Case, strictness: Strictness) -> Result<usize, Failure> {
    let expected = (strictness == Strictness::Wide && !rule.is_sure()).then(|| expectation(rule, &case.drops));
    for (branch, drop) in case.drops.iter().chain(&expected).enumerate() {
        let checkpoint = lp.checkpoint();
        case.domain.require(lp, drop, &Number::ONE.into());
        if let Some(proviso) = case.provisos.get(branch) {
            case.domain.require(lp, proviso, &Linear::default());
        }
        match lp.solve() {
            Err(Failure::Infeasible) => lp.retract(checkpoint),
            outcome => return outcome.map(|()| branch),
        }
    }
    Err(Failure::Infeasible)
}

/// The least positive factor that makes all the numbers integers, unless they then outgrow a certificate.
pub(crate) fn integer_scale<'a>(numbers: impl IntoIterator<Item = &'a Rational> + Clone) -> Option<Rational> {
    let denominator = numbers.clone().into_iter().fold(BigInt::one(), |lcm, number| lcm.lcm(number.denom()));
    let numerator = numbers.clone().into_iter().fold(BigInt::zero(), |gcd, number| gcd.gcd(number.numer()));
    let longest = numbers.into_iter().map(|number| number.numer().bits()).max().unwrap_or(0);
    // A decimal digit holds more than three bits.
    let fits = longest + denominator.bits() < 3 * MAX_DIGITS as u64;
    fits.then(|| Rational::new(denominator, numerator.max(BigInt::one())))
}
