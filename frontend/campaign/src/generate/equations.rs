//! The least solution of monotone polynomial equations, by Newton's method. None of it is shared with the prover.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::chains;

/// Numbers are integers over 2 to this power. Beside a critical point, a step loses twice as many bits as it has right.
const BITS: usize = 768;
/// The iteration ends once no unknown moves in its first so many bits.
const SETTLED_BITS: usize = 200;
/// At a critical point, each step gains one bit.
const MAX_STEPS: usize = 2 * SETTLED_BITS;

/// A probability, and the unknowns that it is multiplied with.
pub(super) type Summand = (BigRational, Vec<usize>);

/// `equations[i]` has the summands of unknown `i`. Gives nothing if the iteration does not settle.
pub(super) fn least_solution(equations: &[Vec<Summand>]) -> Option<Vec<BigRational>> {
    let size = equations.len();
    let has_zero_factor = |factors: &[usize], zeros: &[bool]| factors.iter().any(|&factor| zeros[factor]);
    let zeros = chains::closed_set(size, |own, zeros| {
        equations[own].iter().all(|(_, factors)| has_zero_factor(factors, zeros))
    });
    let scaled = |summands: &Vec<Summand>| -> Vec<(BigInt, Vec<usize>)> {
        let kept = summands.iter().filter(|(_, factors)| !has_zero_factor(factors, &zeros));
        kept.map(|(probability, factors)| ((probability * one()).to_integer(), factors.clone())).collect()
    };
    let (equations, mut values): (Vec<_>, _) = (equations.iter().map(scaled).collect(), vec![BigInt::zero(); size]);
    for _ in 0..MAX_STEPS {
        let step =
            solve(equations.iter().enumerate().map(|(own, summands)| linearised(own, summands, &values)).collect())?;
        values.iter_mut().zip(&step).for_each(|(value, change)| *value += change);
        if step.iter().all(|change| change.bits() as usize <= BITS - SETTLED_BITS) {
            return Some(values.into_iter().map(|value| BigRational::new(value, one())).collect());
        }
    }
    None
}

fn one() -> BigInt {
    BigInt::one() << BITS
}

/// The row of `1 − F'(x)` for one unknown, and then its `F(x) − x`.
fn linearised(own: usize, summands: &[(BigInt, Vec<usize>)], values: &[BigInt]) -> Vec<BigInt> {
    let mut row = vec![BigInt::zero(); values.len() + 1];
    (row[own], row[values.len()]) = (one(), -&values[own]);
    for (probability, factors) in summands {
        let product = |left_out: Option<usize>| {
            let kept = factors.iter().enumerate().filter(|(place, _)| Some(*place) != left_out);
            kept.fold(probability.clone(), |product, (_, &factor)| (product * &values[factor]) >> BITS)
        };
        row[values.len()] += product(None);
        factors.iter().enumerate().for_each(|(place, &factor)| row[factor] -= product(Some(place)));
    }
    row
}

/// Gauss-Jordan elimination. Below the least solution, each pivot is positive.
fn solve(mut rows: Vec<Vec<BigInt>>) -> Option<Vec<BigInt>> {
    let size = rows.len();
    for column in 0..size {
        let pivot = Some(rows[column][column].clone()).filter(Signed::is_positive)?;
        let unit: Vec<BigInt> = rows[column].iter().map(|entry| (entry << BITS) / &pivot).collect();
        for row in rows.iter_mut().filter(|row| !row[column].is_zero()) {
            let factor = row[column].clone();
            row.iter_mut().zip(&unit).for_each(|(entry, own)| *entry -= (&factor * own) >> BITS);
        }
        rows[column] = unit;
    }
    rows.into_iter().map(|mut row| row.pop()).collect()
}

#[cfg(test)]
mod tests {
    use num_traits::ToPrimitive;

    use super::*;

    fn first(equations: &[&[(&str, &[usize])]]) -> f64 {
        let summand = |(probability, factors): &(&str, &[usize])| (probability.parse().unwrap(), factors.to_vec());
        let equations: Vec<Vec<Summand>> = equations.iter().map(|all| all.iter().map(summand).collect()).collect();
        least_solution(&equations).unwrap()[0].to_f64().unwrap()
    }

    #[test]
    fn the_least_root_is_found_also_at_a_critical_point() {
        assert!((first(&[&[("1/2", &[]), ("1/2", &[0, 0, 0])]]) - (5f64.sqrt() - 1.0) / 2.0).abs() < 1e-15);
        assert_eq!(first(&[&[("1/2", &[]), ("1/2", &[0, 0])]]), 1.0);
    }

    #[test]
    fn what_never_ends_is_zero() {
        assert_eq!(first(&[&[("1/4", &[]), ("3/4", &[1])], &[("1", &[1])]]), 0.25);
    }
}
