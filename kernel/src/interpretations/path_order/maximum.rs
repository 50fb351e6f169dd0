//! Maxima of polynomials, over variables whose first components are natural and whose others are arctic.

use num_traits::{One, Signed};

use crate::arithmetic::{Factor, Polynomial, Rational};
use crate::base::limits::{Limit, Work};

/// The most that is known of `s` and `t`: nothing, `s ≥ t`, or `s > t`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Relation {
    Unrelated,
    Weak,
    Strict,
}

/// The greatest of some alternatives, or −∞ if there is none.
pub(super) type Alternatives = Vec<Polynomial>;

pub(super) struct Arithmetic<'a> {
    /// The components below this one range over the naturals, and the others over the integers and −∞.
    pub(super) natural: usize,
    /// The components from this one on are at most 0.
    pub(super) first_nonpositive: usize,
    pub(super) work: &'a Work,
}

impl Arithmetic<'_> {
    /// Whether no value of the factors makes the monomial negative. Arctic factors never occur in products.
    fn is_never_negative(&self, factors: &[Factor], coefficient: &Rational) -> bool {
        match factors {
            [Factor(_, component)] if *component >= self.first_nonpositive => coefficient.is_negative(),
            _ => coefficient.is_positive() && factors.iter().all(|factor| factor.1 < self.natural),
        }
    }

    fn compare_polynomials(&self, left: &Polynomial, right: &Polynomial) -> Result<Relation, Limit> {
        self.work.spend(1)?;
        let difference = left.minus(right, self.work)?;
        if !difference.terms().iter().all(|(factors, coefficient)| self.is_never_negative(factors, coefficient)) {
            return Ok(Relation::Unrelated);
        }
        Ok(if difference.terms().contains_key([].as_slice()) { Relation::Strict } else { Relation::Weak })
    }

    /// Each alternative on the right must be below one on the left.
    pub(super) fn compare(&self, left: &[Polynomial], right: &[Polynomial]) -> Result<Relation, Limit> {
        let mut worst = Relation::Strict;
        for below in right {
            let mut best = Relation::Unrelated;
            for above in left {
                best = best.max(self.compare_polynomials(above, below)?);
            }
            worst = worst.min(best);
        }
        Ok(worst)
    }

    /// Adds an alternative, and leaves out those that are below another.
    pub(super) fn join(&self, maximum: &mut Alternatives, new: Polynomial) -> Result<(), Limit> {
        if self.compare(maximum, std::slice::from_ref(&new))? == Relation::Unrelated {
            for old in std::mem::take(maximum) {
                if self.compare_polynomials(&new, &old)? == Relation::Unrelated {
                    maximum.push(old);
                }
            }
            maximum.push(new);
        }
        Ok(())
    }

    fn combine(
        &self,
        left: &[Polynomial],
        right: &[Polynomial],
        operation: impl Fn(&Polynomial, &Polynomial) -> Result<Polynomial, Limit>,
    ) -> Result<Alternatives, Limit> {
        let mut result = Vec::new();
        for (a, b) in left.iter().flat_map(|a| right.iter().map(move |b| (a, b))) {
            self.work.spend(4 + 4 * a.terms().len())?;
            self.join(&mut result, operation(a, b)?)?;
        }
        Ok(result)
    }

    /// The polynomial with a maximum in place of each factor. Sums and positive multiples distribute over
    /// maxima. So do products, since an order that has one has no negative alternative.
    pub(super) fn compose<'v>(
        &self,
        polynomial: &Polynomial,
        value_of: impl Fn(Factor) -> &'v [Polynomial],
    ) -> Result<Alternatives, Limit> {
        let mut sum = vec![Polynomial::default()];
        for (factors, coefficient) in polynomial.terms() {
            self.work.spend(1 + factors.len())?;
            let mut product = vec![Polynomial::monomial(coefficient.clone(), Vec::new())];
            for &factor in factors {
                product = self.combine(&product, value_of(factor), |a, b| a.times(b, self.work))?;
            }
            sum = self.combine(&sum, &product, |a, b| {
                let mut sum = a.clone();
                sum.add_scaled(&Rational::one(), b, self.work).map(|()| sum)
            })?;
        }
        Ok(sum)
    }
}
