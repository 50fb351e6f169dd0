//! Exact numbers, and their form in a certificate.

use num_bigint::BigInt;
use num_traits::{One, Zero};
use serde::{Deserialize, Serialize};

use crate::base::limits::{Limit, MAX_DIGITS, Work};

pub type Rational = num_rational::BigRational;

/// A number in a certificate: a string such as `"3"`, `"-1"` or `"2/3"`.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Exact(pub Rational);

impl From<Exact> for String {
    fn from(number: Exact) -> Self {
        number.0.to_string()
    }
}

impl TryFrom<String> for Exact {
    type Error = String;

    fn try_from(text: String) -> Result<Self, String> {
        let magnitude = text.strip_prefix('-').unwrap_or(&text);
        let (numerator, denominator) = magnitude.split_once('/').unwrap_or((magnitude, "1"));
        let (numerator, denominator) = (natural(numerator)?, natural(denominator)?);
        if denominator.is_zero() {
            return Err("a number has the denominator 0".to_owned());
        }
        let value = Rational::new(numerator, denominator);
        Ok(Self(if text.starts_with('-') { -value } else { value }))
    }
}

fn natural(digits: &str) -> Result<BigInt, String> {
    if digits.len() > MAX_DIGITS {
        return Err(format!("a number has more than the limit of {MAX_DIGITS} digits"));
    }
    let parsed = digits.parse().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
    parsed.ok_or_else(|| "a number must be an integer or a fraction, such as \"3\" or \"2/3\"".to_owned())
}

/// `a + b`, paid for.
pub fn sum(a: &Rational, b: &Rational, work: &Work) -> Result<Rational, Limit> {
    Ok(if pay(a, b, work)? { (a.numer() + b.numer()).into() } else { a + b })
}

/// `a · b`, paid for.
pub fn product(a: &Rational, b: &Rational, work: &Work) -> Result<Rational, Limit> {
    Ok(if pay(a, b, work)? { (a.numer() * b.numer()).into() } else { a * b })
}

/// `base` to the `exponent`, paid for.
pub fn power(base: &Rational, exponent: usize, work: &Work) -> Result<Rational, Limit> {
    if exponent == 0 {
        return Ok(Rational::one());
    }
    let half = power(base, exponent / 2, work)?;
    let square = product(&half, &half, work)?;
    if exponent.is_multiple_of(2) { Ok(square) } else { product(&square, base, work) }
}

/// The length of a number in machine words.
pub(crate) fn words(number: &Rational) -> usize {
    1 + (number.numer().bits() + number.denom().bits()) as usize / 64
}

/// Pays for one operation, and says if it is on integers. Those need no gcd, which dominates the cost.
fn pay(a: &Rational, b: &Rational, work: &Work) -> Result<bool, Limit> {
    let integers = a.is_integer() && b.is_integer();
    let size = words(a) + words(b);
    work.spend(if integers { size + words(a) * words(b) / 16 } else { 4 * size * size })?;
    Ok(integers)
}
