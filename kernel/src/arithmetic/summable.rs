//! Weighted sums, of whatever an interpretation takes for values.

use std::rc::Rc;

use super::number::{Rational, product, sum};
use super::polynomial::Polynomial;
use super::region::Affine;
use crate::base::limits::{Limit, Work};

/// A value that can be scaled and added. The default is zero.
pub trait Summable: Default {
    /// Adds `factor · other`.
    fn accumulate(&mut self, factor: &Rational, other: &Self, work: &Work) -> Result<(), Limit>;
}

impl Summable for Rational {
    fn accumulate(&mut self, factor: &Rational, other: &Self, work: &Work) -> Result<(), Limit> {
        *self = sum(self, &product(factor, other, work)?, work)?;
        Ok(())
    }
}

impl Summable for Affine {
    fn accumulate(&mut self, factor: &Rational, other: &Self, work: &Work) -> Result<(), Limit> {
        *self = std::mem::take(self).plus(factor, other, work)?;
        Ok(())
    }
}

/// A vector, whose missing components are zero.
impl Summable for Rc<Vec<Polynomial>> {
    fn accumulate(&mut self, factor: &Rational, other: &Self, work: &Work) -> Result<(), Limit> {
        let components = Rc::make_mut(self);
        components.resize(components.len().max(other.len()), Polynomial::default());
        components.iter_mut().zip(other.iter()).try_for_each(|(own, other)| own.add_scaled(factor, other, work))
    }
}

pub fn weighted_sum<'a, T: Summable + 'a>(
    summands: impl IntoIterator<Item = (&'a Rational, &'a T)>,
    work: &Work,
) -> Result<T, Limit> {
    let mut total = T::default();
    for (weight, value) in summands {
        total.accumulate(weight, value, work)?;
    }
    Ok(total)
}

/// How far a number falls to each of the others.
pub fn drops(before: &Rational, after: &[Rational], work: &Work) -> Result<Vec<Rational>, Limit> {
    after.iter().map(|value| sum(before, &-value, work)).collect()
}
