//! Fixed-point numbers, as precise as the probabilities of a system call for. They only guide the search:
//! what goes into a witness is rounded to a fraction and checked exactly.

use num_bigint::BigInt;
use num_traits::{One, Signed};
use surely_kernel::arithmetic::Rational;
use surely_kernel::statement::RuleSet;

/// A number times `2^bits` of its [`Scale`].
pub(crate) type Fixed = BigInt;

/// Beyond this many bits, the arithmetic is too slow to finish in any case.
const MAX_GAP: u64 = 40_000;

#[derive(Clone, Copy)]
pub(crate) struct Scale {
    /// A process is taken to be critical if it is within `2^-gap` of that.
    pub gap: u64,
}

impl Scale {
    /// The distance from the critical case is a polynomial in the probabilities, so their denominators bound
    /// how small it can be. The `rules_counted` longest ones are taken into account.
    pub(crate) fn for_rules(rules: &RuleSet, rules_counted: usize) -> Self {
        let mut lengths: Vec<u64> = (rules.iter().filter(|(_, rule)| !rule.is_sure()))
            .filter_map(|(_, rule)| rule.branches().iter().map(|branch| branch.probability.denom().bits()).max())
            .collect();
        lengths.sort_unstable();
        Self { gap: (16 + lengths.iter().rev().take(rules_counted).sum::<u64>()).min(MAX_GAP) }
    }

    /// A margin is the square of a drift, and solving for it loses as many digits again.
    fn bits(self) -> u64 {
        4 * self.gap
    }

    pub(crate) fn one(self) -> Fixed {
        self.two_to_minus(0)
    }

    pub(crate) fn two_to_minus(self, exponent: u64) -> Fixed {
        BigInt::one() << (self.bits() - exponent)
    }

    pub(crate) fn of(self, number: &Rational) -> Fixed {
        (number.numer() << self.bits()) / number.denom()
    }

    pub(crate) fn product(self, a: &Fixed, b: &Fixed) -> Fixed {
        (a * b) >> self.bits()
    }

    pub(crate) fn quotient(self, a: &Fixed, b: &Fixed) -> Fixed {
        (a << self.bits()) / b
    }

    /// `base` must be positive.
    pub(crate) fn power(self, base: &Fixed, exponent: i64) -> Fixed {
        let factor = if exponent < 0 { self.quotient(&self.one(), base) } else { base.clone() };
        (0..exponent.unsigned_abs()).fold(self.one(), |power, _| self.product(&power, &factor))
    }

    /// The fraction with the least denominator from `low` to `high`, and not below 0.
    pub(crate) fn simplest_between(self, low: &Fixed, high: &Fixed) -> Rational {
        if !low.is_positive() {
            return Rational::default();
        }
        // Continued fractions of both ends, for as long as they agree.
        let (mut low, mut high) = ((low.clone(), self.one()), (high.max(low).clone(), self.one()));
        let (mut last, mut before) = ((BigInt::one(), BigInt::ZERO), (BigInt::ZERO, BigInt::one()));
        loop {
            let ceiling = (&low.0 + &low.1 - 1u8) / &low.1;
            if &ceiling * &high.1 <= high.0 {
                return Rational::new(&ceiling * last.0 + before.0, ceiling * last.1 + before.1);
            }
            let floor: BigInt = ceiling - 1u8;
            (low, high) = ((high.1.clone(), high.0 - &floor * high.1), (low.1.clone(), low.0 - &floor * low.1));
            (last, before) = ((&floor * &last.0 + before.0, floor * &last.1 + before.1), last);
        }
    }
}
