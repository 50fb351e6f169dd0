//! Rationals of any size that stay in machine words while they fit.

use std::cmp::Ordering;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

/// An exact rational number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Number(Form);

/// Each number has one form, so the derived equality is that of numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    /// In lowest terms, with a positive denominator and a numerator that can be negated.
    Small(i64, i64),
    Big(Box<BigRational>),
}

impl Number {
    pub(crate) const ZERO: Self = Self(Form::Small(0, 1));
    pub(crate) const ONE: Self = Self(Form::Small(1, 1));

    /// The fraction must be in lowest terms, with a positive denominator.
    fn reduced(numerator: i128, denominator: i128) -> Self {
        match (i64::try_from(numerator), i64::try_from(denominator)) {
            (Ok(n), Ok(d)) if n != i64::MIN => Self(Form::Small(n, d)),
            _ => Self(Form::Big(Box::new(BigRational::new_raw(numerator.into(), denominator.into())))),
        }
    }

    pub(crate) fn to_rational(&self) -> BigRational {
        match &self.0 {
            Form::Small(n, d) => BigRational::new_raw((*n).into(), (*d).into()),
            Form::Big(big) => (**big).clone(),
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        matches!(self.0, Form::Small(0, _))
    }

    pub(crate) fn is_positive(&self) -> bool {
        match &self.0 {
            Form::Small(n, _) => *n > 0,
            Form::Big(big) => big.is_positive(),
        }
    }

    /// The cost of an operation on it, as a multiple of that on a small number.
    pub(super) fn weight(&self) -> usize {
        match &self.0 {
            Form::Small(..) => 1,
            // Reducing a fraction takes a step for each bit, and each step passes over all words.
            Form::Big(big) => {
                let words = ((big.numer().bits() + big.denom().bits()) / 64) as usize;
                words.saturating_mul(60 + 2 * words)
            }
        }
    }

    fn reciprocal(&self) -> Self {
        assert!(!self.is_zero(), "division by zero");
        match &self.0 {
            Form::Small(n, d) => Self(Form::Small(d * n.signum(), n.abs())),
            Form::Big(big) => big.recip().into(),
        }
    }
}

impl Default for Number {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Number {
    fn from(integer: i64) -> Self {
        Self::reduced(integer.into(), 1)
    }
}

impl From<BigRational> for Number {
    fn from(rational: BigRational) -> Self {
        small(&rational).unwrap_or_else(|| Self(Form::Big(Box::new(rational))))
    }
}

impl From<&BigRational> for Number {
    fn from(rational: &BigRational) -> Self {
        small(rational).unwrap_or_else(|| Self(Form::Big(Box::new(rational.clone()))))
    }
}

fn small(rational: &BigRational) -> Option<Number> {
    Some(Number::reduced(rational.numer().to_i64()?.into(), rational.denom().to_i64()?.into()))
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: Self) -> Number {
        let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) else {
            return (self.to_rational() + other.to_rational()).into();
        };
        let wide = i128::from;
        if b == 1 || d == 1 {
            return Number::reduced(wide(a) * wide(d) + wide(c) * wide(b), wide(b) * wide(d));
        }
        // Only a factor that the denominators share can cancel.
        let shared = b.gcd(&d);
        let sum = wide(a) * wide(d / shared) + wide(c) * wide(b / shared);
        let cancelled = shared.gcd(&((sum % wide(shared)) as i64));
        Number::reduced(sum / wide(cancelled), wide(b / shared) * wide(d / cancelled))
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: Self) -> Number {
        let (&Form::Small(a, b), &Form::Small(c, d)) = (&self.0, &other.0) else {
            return (self.to_rational() * other.to_rational()).into();
        };
        let gcd = |n: i64, d: i64| if d == 1 { 1 } else { n.gcd(&d) };
        let (ad, cb) = (gcd(a, d), gcd(c, b));
        Number::reduced(i128::from(a / ad) * i128::from(c / cb), i128::from(b / cb) * i128::from(d / ad))
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        match &self.0 {
            Form::Small(n, d) => Number(Form::Small(-n, *d)),
            Form::Big(big) => (-&**big).into(),
        }
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: Self) -> Number {
        self + &-other
    }
}

impl Div for &Number {
    type Output = Number;

    fn div(self, other: Self) -> Number {
        Mul::mul(self, &other.reciprocal())
    }
}

impl AddAssign<&Number> for Number {
    fn add_assign(&mut self, other: &Number) {
        *self = &*self + other;
    }
}

impl Ord for Number {
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (&Form::Small(a, b), &Form::Small(c, d)) => {
                (i128::from(a) * i128::from(d)).cmp(&(i128::from(c) * i128::from(b)))
            }
            _ => self.to_rational().cmp(&other.to_rational()),
        }
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
