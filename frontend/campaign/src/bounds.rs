//! Bounds as provers and tables write them, and how two pairs of bounds relate.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use surely_kernel::{Bounds, Growth, Probability};

/// The lower bound that says nothing.
pub(super) const CONSTANT: Growth = Growth::Polynomial(0);
/// A longer number is no answer, and would take long to read.
const MAX_DIGITS: usize = 100_000;

/// Reads `?`, `Omega(n^2)`, `NON_POLY` or `INF`, in upper case. All that `NON_POLY` contradicts is a polynomial.
pub(super) fn lower(word: &str) -> Option<Growth> {
    match word {
        "?" => Some(CONSTANT),
        "NON_POLY" => Some(Growth::Exponential),
        "INF" | "INFINITE" => Some(Growth::Infinite),
        _ => polynomial(word.strip_prefix("OMEGA")?),
    }
}

/// Reads `?`, `O(n^2)`, `EXP` or `FINITE`, in upper case. Without its degree, a polynomial counts as `EXP`.
pub(super) fn upper(word: &str) -> Option<Growth> {
    match word {
        "?" | "INF" => Some(Growth::Infinite),
        "EXP" | "POLY" => Some(Growth::Exponential),
        "FINITE" => Some(Growth::Finite),
        _ => polynomial(word.strip_prefix('O')?),
    }
}

fn polynomial(text: &str) -> Option<Growth> {
    Some(Growth::Polynomial(match text.strip_prefix('(')?.strip_suffix(')')? {
        "1" => 0,
        "N" => 1,
        power => power.strip_prefix("N^")?.parse().ok()?,
    }))
}

/// Reads `WORST_CASE(LOWER,UPPER)` or `[LOW, HIGH]`, or one bound or one probability alone.
pub(super) fn read(text: &str) -> Option<Bounds> {
    let word = text.split_whitespace().collect::<String>().to_ascii_uppercase();
    let pair = |opening: &str, closing: char| word.strip_prefix(opening)?.strip_suffix(closing)?.split_once(',');
    let bounds = if let Some((least, most)) = pair("WORST_CASE(", ')').or(pair("YES(", ')')) {
        Bounds::Growth { lower: lower(least)?, upper: upper(most)? }
    } else if let Some((least, most)) = pair("[", ']') {
        between(number(least)?.0, number(most)?.0)
    } else if let Some((value, error)) = number(&word) {
        between(&value - &error, value + error)
    } else if let Some(lower) = lower(&word) {
        Bounds::Growth { lower, upper: Growth::Infinite }
    } else {
        Bounds::Growth { lower: CONSTANT, upper: upper(&word)? }
    };
    Some(bounds)
}

pub(super) fn between(lower: BigRational, upper: BigRational) -> Bounds {
    let (lower, upper) = (lower.max(BigRational::zero()), upper.min(BigRational::one()));
    Bounds::Probability { lower: Probability(lower), upper: Probability(upper) }
}

/// A probability, and how far off it may be: a decimal may have been rounded in its last digit.
fn number(text: &str) -> Option<(BigRational, BigRational)> {
    let natural = |digits: &str| {
        let is_plain = digits.len() <= MAX_DIGITS && digits.bytes().all(|byte| byte.is_ascii_digit());
        is_plain.then(|| digits.parse::<BigInt>().ok())?
    };
    let (value, error) = if let Some((whole, rest)) = text.split_once('.') {
        let digits = natural(&format!("{whole}{rest}"))?;
        let unit = BigRational::new(BigInt::one(), num_traits::pow(BigInt::from(10), rest.len()));
        (&unit * digits, unit)
    } else {
        let (numerator, denominator) = text.split_once('/').unwrap_or((text, "1"));
        let denominator = natural(denominator).filter(|denominator| !denominator.is_zero())?;
        (BigRational::new(natural(numerator)?, denominator), BigRational::zero())
    };
    (value <= BigRational::one()).then_some((value, error))
}

pub(super) fn say_nothing(bounds: &Bounds) -> bool {
    match bounds {
        Bounds::Growth { lower, upper } => (*lower, *upper) == (CONSTANT, Growth::Infinite),
        _ => *bounds == between(BigRational::zero(), BigRational::one()),
    }
}

/// Whether the lower bound of `one` is above the upper bound of `other`.
fn is_above(one: &Bounds, other: &Bounds) -> bool {
    match (one, other) {
        (Bounds::Growth { lower, .. }, Bounds::Growth { upper, .. }) => lower > upper,
        (Bounds::Probability { lower, .. }, Bounds::Probability { upper, .. }) => lower > upper,
        _ => false,
    }
}

pub(super) fn contradict(one: &Bounds, other: &Bounds) -> bool {
    is_above(one, other) || is_above(other, one)
}

/// Whether `one` says all that `other` does.
pub(super) fn imply(one: &Bounds, other: &Bounds) -> bool {
    match (one, other) {
        (Bounds::Growth { lower, upper }, Bounds::Growth { lower: least, upper: most }) => {
            least <= lower && upper <= most
        }
        (Bounds::Probability { lower, upper }, Bounds::Probability { lower: least, upper: most }) => {
            least <= lower && upper <= most
        }
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bounds_are_read_in_each_spelling() {
        for (text, read_as) in [
            ("WORST_CASE(Omega(n^1), O(n^2))", "WORST_CASE(Omega(n^1),O(n^2))"),
            ("YES(?,O(n))", "WORST_CASE(?,O(n^1))"),
            ("WORST_CASE(INF,INF)", "WORST_CASE(INF,?)"),
            ("Omega(n)", "WORST_CASE(Omega(n^1),?)"),
            ("O(1)", "WORST_CASE(?,O(1))"),
            ("[1/3, 0.5]", "[1/3, 1/2]"),
            ("2/4", "[1/2, 1/2]"),
            ("0.62", "[61/100, 63/100]"),
            ("1.0", "[9/10, 1]"),
        ] {
            assert_eq!(read(text).unwrap().to_string(), read_as);
        }
        for text in ["", "YES", "O(n^)", "O(log n)", "3/2", "1/0", "-1", ".", "[0]", "WORST_CASE(O(n),?)"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn bounds_contradict_only_if_they_leave_no_common_value() {
        let clash = |one, other| contradict(&read(one).unwrap(), &read(other).unwrap());
        assert!(clash("O(n)", "Omega(n^2)") && clash("NON_POLY", "O(n^9)") && clash("INF", "FINITE"));
        assert!(clash("[0, 1/3]", "1/2"));
        assert!(!clash("O(n)", "Omega(n)") && !clash("NON_POLY", "EXP") && !clash("[0, 1/2]", "1/2"));
    }
}
