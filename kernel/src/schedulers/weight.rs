//! The weights of a slow witness: sums of products of counters and of exponentials in them. They are monotone.

use std::collections::BTreeMap;

use num_traits::{One, Signed};

use super::bound::Bound;
use super::slow_witness::WeightSummand;
use super::witness::Sum;
use crate::arithmetic::{Factor, Polynomial, Rational};
use crate::base::limits::{Limit, Work};
use crate::statement::Growth;

/// For each product of counters, its factor: a sum of exponentials with bases of at least 1. A counter is a
/// [`Factor`] with the component 0.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Weight(BTreeMap<Vec<Factor>, Bound>);

impl Weight {
    /// Gives `None` if a summand is ill-formed.
    pub fn new(summands: &[WeightSummand], counters: usize, work: &Work) -> Result<Option<Self>, Limit> {
        let mut weight = Self::default();
        for WeightSummand { factor, counters: product, bases } in summands {
            work.keep(1 + counters + product.len())?;
            let mut bases: Vec<Rational> = bases.iter().map(|base| base.0.clone()).collect();
            let fits = bases.len() <= counters && product.iter().all(|counter| counter.0 < counters);
            if !fits || !factor.0.is_positive() || bases.iter().any(|base| *base < Rational::one()) {
                return Ok(None);
            }
            bases.resize(counters, Rational::one());
            let mut product: Vec<Factor> = product.iter().map(|counter| Factor(counter.0, 0)).collect();
            product.sort_unstable();
            weight.0.entry(product).or_default().add_summand(bases, &factor.0, work)?;
        }
        Ok(Some(weight))
    }

    pub(crate) fn constant(value: Rational, counters: usize) -> Self {
        Self(BTreeMap::from([(Vec::new(), Bound::constant(value, counters))]))
    }

    /// Each summand: its factor, its product of counters, and a base for each counter.
    pub fn summands(&self) -> impl Iterator<Item = (&Rational, &[Factor], &[Rational])> {
        self.0.iter().flat_map(|(product, bound)| bound.summands().map(|(factor, bases)| (factor, &product[..], bases)))
    }

    /// Adds `factor · other`.
    pub(crate) fn add(&mut self, factor: &Rational, other: &Self, counters: usize, work: &Work) -> Result<(), Limit> {
        for (product, bound) in &other.0 {
            work.keep(product.len())?;
            self.0.entry(product.clone()).or_default().add(&bound.scaled(factor.clone(), counters, work)?, work)?;
        }
        Ok(())
    }

    /// Puts a sum for each counter. The sums may mention the counters below `counters`.
    pub fn at(&self, sums: &[Sum], counters: usize, work: &Work) -> Result<Self, Limit> {
        let mut result = Self::default();
        for (product, bound) in &self.0 {
            let bound = bound.at(sums, counters, work)?;
            for (product, factor) in multiplied_out(product, sums, work)?.terms() {
                let scaled = bound.scaled(factor.clone(), counters, work)?;
                result.0.entry(product.clone()).or_default().add(&scaled, work)?;
            }
        }
        Ok(result)
    }

    /// A sufficient test for all values of the counters. A counter may be 0, so a summand pays only for those with
    /// the same product.
    pub(crate) fn is_at_least(&self, other: &Self, work: &Work) -> Result<bool, Limit> {
        let nothing = Bound::default();
        other.0.iter().try_fold(true, |so_far, (product, needed)| {
            Ok(so_far && self.0.get(product).unwrap_or(&nothing).is_at_least(needed, work)?)
        })
    }

    /// How it grows at least, if all counters are `n`.
    pub fn growth(&self) -> Growth {
        let of = |(_, product, bases): (_, &[Factor], &[Rational])| match bases.iter().all(One::is_one) {
            true => Growth::Polynomial(product.len()),
            false => Growth::Exponential,
        };
        self.summands().map(of).max().unwrap_or(Growth::Polynomial(0))
    }
}

/// The product with a sum for each counter. It can have far more summands than the certificate, so each is paid for
/// before it is made.
fn multiplied_out(product: &[Factor], sums: &[Sum], work: &Work) -> Result<Polynomial, Limit> {
    let mut total = Polynomial::monomial(Rational::one(), Vec::new());
    for (degree, counter) in work.over(product)?.enumerate() {
        let sum = polynomial(&sums[counter.0], work)?;
        let summands = total.terms().len().saturating_mul(sum.terms().len());
        work.keep(summands.saturating_mul(2 + degree / 4))?;
        total = total.times(&sum, work)?;
    }
    Ok(total)
}

fn polynomial(sum: &Sum, work: &Work) -> Result<Polynomial, Limit> {
    let mut total = Polynomial::monomial(Rational::from_integer(sum.constant.into()), Vec::new());
    for counter in &sum.counters {
        total.add_scaled(&Rational::one(), &Polynomial::factor(Factor(counter.0, 0)), work)?;
    }
    Ok(total)
}
