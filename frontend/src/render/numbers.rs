//! Fractions as decimals, rounded so that a bound stays one.

use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use surely_kernel::arithmetic::Rational;

const LEAST_DIGITS: usize = 12;
const MOST_DIGITS: usize = 50;

#[derive(Clone, Copy)]
pub(super) enum Rounding {
    Down,
    Up,
}

/// A number that is not negative, with at most so many digits after the point.
pub(super) fn decimal(number: &Rational, digits: usize, rounding: Rounding) -> String {
    let scaled = number * power_of_ten(digits);
    let rounded = match rounding {
        Rounding::Down => scaled.floor(),
        Rounding::Up => scaled.ceil(),
    };
    let padded = format!("{:0>width$}", rounded.to_integer().to_string(), width = digits + 1);
    let (whole, rest) = padded.split_at(padded.len() - digits);
    format!("{whole}.{rest}").trim_end_matches('0').trim_end_matches('.').to_owned()
}

/// An interval of decimals that holds this one, with enough digits to show its width.
pub(super) fn interval(lower: &Rational, upper: &Rational) -> [String; 2] {
    let scale = if lower == upper { upper.clone() } else { upper - lower };
    let shows_it = |&digits: &usize| scale.is_zero() || (&scale * power_of_ten(digits - 2)).floor().is_positive();
    let digits = (LEAST_DIGITS..MOST_DIGITS).find(shows_it).unwrap_or(MOST_DIGITS);
    [decimal(lower, digits, Rounding::Down), decimal(upper, digits, Rounding::Up)]
}

fn power_of_ten(exponent: usize) -> Rational {
    Rational::from_integer(num_traits::pow(BigInt::from(10), exponent))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(lower: &str, upper: &str) -> [String; 2] {
        interval(&lower.parse().unwrap(), &upper.parse().unwrap())
    }

    #[test]
    fn an_interval_is_rounded_outwards() {
        assert_eq!(shown("2/3", "2/3"), ["0.666666666666", "0.666666666667"]);
        assert_eq!(shown("0", "1"), ["0", "1"]);
        assert_eq!(shown("1/16", "1/16"), ["0.0625", "0.0625"]);
    }

    #[test]
    fn a_narrow_interval_gets_more_digits() {
        assert_eq!(shown("0", "1/3000000000000000"), ["0", "0.000000000000000334"]);
    }

    #[test]
    fn the_zeros_of_a_whole_number_stay() {
        assert_eq!(decimal(&"100".parse().unwrap(), 3, Rounding::Up), "100");
    }
}
