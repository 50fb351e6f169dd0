//! Exact numbers around the least solution of some equations.
//!
//! The solution itself is guessed as the simplest fractions near the computed one. Failing that, the computed one is
//! moved along a direction in which every side falls behind its unknown, which leaves room for rounding.

use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use surely_kernel::arithmetic::Rational;

use super::{Equations, Prefer, Solution, Solver, value};
use crate::engine::Budget;
use crate::solvers::fixed::{Fixed, Scale};

/// Fractions of more bits than this do not fit a certificate.
const MAX_GAP: u64 = 16_000;
/// The first round looks for an exact solution while the size of the equations times their bits is below this.
const EXACT_EFFORT: usize = 400_000;

/// Where an exact value is asked for and not found, this many bits stand in for it.
const EXACT_BITS: u64 = 200;
/// Close to a critical solution, the digits are doubled up to so many times.
const REFINEMENTS: usize = 4;

/// What is asked of the numbers.
#[derive(Clone, Copy)]
pub(crate) struct Aim<'a> {
    /// The width that is to be reached.
    pub precision: &'a Rational,
    /// Whether an exact solution is worth many digits.
    pub wants_exact: bool,
}

/// For each unknown, numbers with `low ≤ F(low)` and `F(high) − F(low) < high − low` for each side. It is `None` where
/// that is 0.
pub(crate) fn below(equations: &Equations, aim: Aim, budget: &Budget) -> Option<Vec<Option<[Rational; 2]>>> {
    let mut gap = first_gap(equations, aim);
    for attempt in 1..=REFINEMENTS {
        let (solver, least, exact) = solve(equations, Prefer::Least, aim, gap, budget, |_, _| ())?;
        let scale = solver.scale;
        let direction = solver.direction(&least.values, None);
        let around = |direction: &Vec<Fixed>| {
            let shift = first_shift(direction, aim, scale);
            let is_precise = shift == wanted_shift(direction, aim, scale) || attempt == REFINEMENTS;
            let moved =
                is_precise.then(|| rounded(&moved(&least.values, direction, shift, -1), shift + SPARE_BITS, scale));
            exact.into_iter().chain(moved).find_map(|low| Some((contracted(&solver, &low, direction)?, low)))
        };
        if let Some((high, low)) = direction.as_ref().and_then(around) {
            let entry =
                |((low, high), zero): ((Rational, Rational), &Option<usize>)| zero.is_none().then_some([low, high]);
            return Some(low.into_iter().zip(high).zip(&solver.zeros).map(entry).collect());
        }
        gap = Some(2 * scale.gap).filter(|&gap| gap <= MAX_GAP && !equations.is_linear())?;
    }
    None
}

/// Numbers above `low`, along the direction, which each side brings closer to it.
fn contracted(solver: &Solver, low: &[Rational], direction: &[Fixed]) -> Option<Vec<Rational>> {
    let scale = solver.scale;
    let from: Vec<Fixed> = low.iter().map(|number| scale.of(number)).collect();
    shifts(solver, 0).find_map(|shift| {
        let (high, margin) = (moved(&from, direction, shift, 1), scale.two_to_minus(shift + 2));
        let contracts = |at: usize| {
            let mut sides = solver.sides_at(at, &high).zip(solver.sides_at(at, &from));
            sides.all(|(above, below)| above - below + &margin < &high[at] - &from[at])
        };
        (0..high.len()).all(contracts).then(|| rounded(&high, shift + SPARE_BITS, scale))
    })
}

/// Numbers with `F(x) ≤ x` for one side of each unknown, and those sides. An unknown may have the constant 1 as its
/// last side, and gets that if no other is clearly less.
pub(crate) fn above(equations: &Equations, aim: Aim, budget: &Budget) -> Option<(Vec<Rational>, Vec<usize>)> {
    let give_up = |solver: &Solver, solution: &mut Solution| {
        let nearly_one = solver.scale.one() - solver.scale.two_to_minus(3 * solver.scale.gap / 2);
        for (unknown, sides) in equations.0.iter().enumerate() {
            let is_one =
                |side: &super::Side| matches!(&side[..], [only] if only.factors.is_empty() && only.weight.is_one());
            if solution.values[unknown] >= nearly_one && sides.last().is_some_and(is_one) {
                (solution.values[unknown], solution.policy[unknown]) = (solver.scale.one(), sides.len() - 1);
            }
        }
    };
    let (solver, Solution { values, policy }, exact) =
        solve(equations, Prefer::Least, aim, first_gap(equations, aim), budget, give_up)?;
    if let Some(exact) = exact {
        return Some((exact, policy));
    }
    let mut direction = solver.direction(&values, Some(&policy))?;
    direction.iter_mut().zip(&solver.zeros).filter(|(_, zero)| zero.is_some()).for_each(|(step, _)| step.set_zero());
    let bounds = shifts(&solver, first_shift(&direction, aim, solver.scale)).find_map(|shift| {
        let (high, margin) = (moved(&values, &direction, shift, 1), solver.scale.two_to_minus(shift + 2));
        let falls =
            |at: usize| solver.sides_at(at, &high).nth(policy[at]).is_some_and(|side| side + &margin < high[at]);
        let all_fall = (0..high.len()).all(|at| solver.zeros[at].is_some() || falls(at));
        all_fall.then(|| rounded(&high, shift + SPARE_BITS, solver.scale))
    })?;
    Some((bounds, policy))
}

/// Numbers with `F(x) ≤ x` for all sides. The equations must be linear, and each side must have a constant of 1 or more.
pub(crate) fn above_all(equations: &Equations, aim: Aim, budget: &Budget) -> Option<Vec<Rational>> {
    let (solver, Solution { values, .. }, exact) =
        solve(equations, Prefer::Greatest, aim, first_gap(equations, aim), budget, |_, _| ())?;
    // The solution is its own direction.
    let shift = first_shift(&values, aim, solver.scale);
    Some(exact.unwrap_or_else(|| rounded(&moved(&values, &values, shift, 1), shift + SPARE_BITS, solver.scale)))
}

/// Rounding takes so many bits more than the margin has.
const SPARE_BITS: u64 = 10;

fn first_gap(equations: &Equations, aim: Aim) -> u64 {
    let weights = equations.0.iter().flatten().flatten().map(|product| product.weight.denom().bits());
    (24 + bits(aim.precision) / 2 + weights.max().unwrap_or(0)).min(MAX_GAP)
}

/// The least solution after `adjust`, and its exact form if that is found.
fn solve<'a>(
    equations: &Equations,
    prefer: Prefer,
    aim: Aim,
    mut gap: u64,
    budget: &'a Budget<'a>,
    adjust: impl Fn(&Solver, &mut Solution),
) -> Option<(Solver<'a>, Solution, Option<Vec<Rational>>)> {
    loop {
        let solver = Solver::new(equations, Scale { gap }, budget);
        let mut solution = solver.least_solution(prefer)?;
        adjust(&solver, &mut solution);
        let exact = simplest(equations, &solver, &solution);
        gap *= 4;
        let may_refine = gap <= MAX_GAP && equations.size() * gap as usize <= budget.grown(EXACT_EFFORT);
        if exact.is_some() || !(aim.wants_exact && equations.is_linear() && may_refine) {
            return Some((solver, solution, exact));
        }
    }
}

/// The simplest fractions near the solution, if they solve the equations.
fn simplest(equations: &Equations, solver: &Solver, solution: &Solution) -> Option<Vec<Rational>> {
    let (scale, error) = (solver.scale, solver.scale.two_to_minus(3 * solver.scale.gap / 2));
    let guess = |value: &Fixed| {
        let fraction = scale.simplest_between(&(value - &error), &(value + &error));
        (4 * fraction.denom().bits() + 16 < 3 * scale.gap).then_some(fraction)
    };
    let values: Vec<Rational> = solution.values.iter().map(guess).collect::<Option<_>>()?;
    let mut chosen = equations.0.iter().zip(&solution.policy).zip(&values);
    chosen.all(|((sides, &side), own)| value(&sides[side], &values) == *own).then_some(values)
}

/// The bits of a precision below 1.
fn bits(precision: &Rational) -> u64 {
    if precision.is_zero() {
        return EXACT_BITS;
    }
    precision.denom().bits().saturating_sub(precision.numer().bits()) + 1
}

/// A move by 2 to the minus this stays well within the precision.
fn wanted_shift(direction: &[Fixed], aim: Aim, scale: Scale) -> u64 {
    let length = direction.iter().map(|step| (step / scale.one()).bits()).max().unwrap_or(0);
    bits(aim.precision) + length + 6
}

/// The same, unless such a move would be lost in the error of a solution.
fn first_shift(direction: &[Fixed], aim: Aim, scale: Scale) -> u64 {
    wanted_shift(direction, aim, scale).min(last_shift(scale))
}

fn last_shift(scale: Scale) -> u64 {
    2 * scale.gap + scale.gap / 4
}

/// Ever shorter moves, which still exceed the error of a solution.
fn shifts(solver: &Solver, first: u64) -> impl Iterator<Item = u64> + use<> {
    let last = last_shift(solver.scale);
    std::iter::successors(Some(first), |shift| Some(shift + 2 + shift / 8)).take_while(move |&shift| shift <= last)
}

fn moved(values: &[Fixed], direction: &[Fixed], shift: u64, sign: i8) -> Vec<Fixed> {
    values.iter().zip(direction).map(|(value, step)| value + sign * ((step << 1u8) >> shift)).collect()
}

/// Down to decimals that are finer than 2 to the minus `bits`, and not below 0.
fn rounded(values: &[Fixed], bits: u64, scale: Scale) -> Vec<Rational> {
    // Each digit is worth more than 3.3 bits.
    let (denominator, one) = (num_traits::pow(BigInt::from(10), (10 * bits).div_ceil(33) as usize), scale.one());
    let round = |value: &Fixed| {
        if value.is_positive() {
            Rational::new(value * &denominator / &one, denominator.clone())
        } else {
            Rational::zero()
        }
    };
    values.iter().map(round).collect()
}
