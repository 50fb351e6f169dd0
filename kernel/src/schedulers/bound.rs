//! Bounds on the probability of stopping: sums of products of exponentials in the counters.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};

use super::witness::{Sum, Summand};
use crate::arithmetic::{Rational, power, product, sum, words};
use crate::base::limits::{Limit, Work};

/// Maps bases, one for each counter, to a factor that is not negative. The bases are in (0, 1], except in a
/// [`Weight`](super::Weight).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Bound(BTreeMap<Vec<Rational>, Rational>);

impl Bound {
    /// Gives `None` if a summand is ill-formed.
    pub(crate) fn new(summands: &[Summand], counters: usize, work: &Work) -> Result<Option<Self>, Limit> {
        work.keep(counters)?;
        let mut bound = Self::default();
        for Summand { factor, bases } in summands {
            let in_range = bases.iter().all(|base| base.0.is_positive() && base.0 <= Rational::one());
            if factor.0.is_negative() || bases.len() != counters || !in_range {
                return Ok(None);
            }
            bound.add_summand(bases.iter().map(|base| base.0.clone()).collect(), &factor.0, work)?;
        }
        Ok(Some(bound))
    }

    pub(crate) fn constant(value: Rational, counters: usize) -> Self {
        Self(BTreeMap::from([(vec![Rational::one(); counters], value)]))
    }

    /// `self · factor`.
    pub(crate) fn scaled(&self, factor: Rational, counters: usize, work: &Work) -> Result<Self, Limit> {
        work.keep(counters)?;
        self.times(&Self::constant(factor, counters), work)
    }

    /// Each factor with its bases.
    pub fn summands(&self) -> impl Iterator<Item = (&Rational, &[Rational])> {
        self.0.iter().map(|(bases, factor)| (factor, bases.as_slice()))
    }

    pub(super) fn add_summand(&mut self, bases: Vec<Rational>, factor: &Rational, work: &Work) -> Result<(), Limit> {
        work.keep(1 + bases.iter().map(words).sum::<usize>())?;
        let entry = self.0.entry(bases).or_default();
        *entry = sum(entry, factor, work)?;
        Ok(())
    }

    pub(crate) fn add(&mut self, other: &Self, work: &Work) -> Result<(), Limit> {
        other.summands().try_for_each(|(factor, bases)| self.add_summand(bases.to_vec(), factor, work))
    }

    pub(crate) fn times(&self, other: &Self, work: &Work) -> Result<Self, Limit> {
        let mut result = Self::default();
        for (factor, bases) in self.summands() {
            for (other_factor, other_bases) in other.summands() {
                let bases = bases.iter().zip(other_bases).map(|(a, b)| product(a, b, work));
                result.add_summand(bases.collect::<Result<_, _>>()?, &product(factor, other_factor, work)?, work)?;
            }
        }
        Ok(result)
    }

    /// Puts a sum for each counter. The sums may mention the counters below `counters`.
    pub(crate) fn at(&self, sums: &[Sum], counters: usize, work: &Work) -> Result<Self, Limit> {
        let mut result = Self::default();
        for (factor, bases) in self.summands() {
            let (mut factor, mut new_bases) = (factor.clone(), vec![Rational::one(); counters]);
            for (base, exponent) in bases.iter().zip(sums) {
                factor = product(&factor, &power(base, exponent.constant, work)?, work)?;
                for counter in &exponent.counters {
                    new_bases[counter.0] = product(&new_bases[counter.0], base, work)?;
                }
            }
            result.add_summand(new_bases, &factor, work)?;
        }
        Ok(result)
    }

    /// A sufficient test for all values of the counters: summands with greater bases pay for the other's.
    pub(crate) fn is_at_least(&self, other: &Self, work: &Work) -> Result<bool, Limit> {
        let mut left = self.0.clone();
        for (needed_bases, needed) in other.0.iter().rev() {
            let mut needed = needed.clone();
            for (bases, available) in &mut left {
                work.keep(1 + bases.iter().chain(needed_bases).map(words).sum::<usize>())?;
                if bases.iter().zip(needed_bases).all(|(base, needed_base)| base >= needed_base) {
                    let surplus = sum(available, &-needed, work)?;
                    (*available, needed) =
                        if surplus.is_negative() { (Rational::zero(), -surplus) } else { (surplus, Rational::zero()) };
                }
            }
            if needed.is_positive() {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
