//! Polynomials with exact coefficients.

use std::collections::{BTreeMap, BTreeSet};

use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use super::number::{Exact, Rational, product, sum, words};
use crate::base::limits::{Limit, Work};
use crate::terms::Var;

/// A component of the value of an argument or, in the value of a term, of a variable. Both count from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Factor(pub usize, pub usize);

/// A summand of a polynomial, as a certificate lists it.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Monomial {
    pub coefficient: Exact,
    pub factors: Vec<Factor>,
}

impl Monomial {
    /// Whether no argument gives two of the factors.
    pub fn is_multilinear(&self) -> bool {
        self.factors.iter().map(|factor| factor.0).collect::<BTreeSet<usize>>().len() == self.factors.len()
    }
}

/// The non-zero coefficient of each sorted list of factors.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Polynomial(BTreeMap<Vec<Factor>, Rational>);

impl Polynomial {
    pub fn monomial(coefficient: Rational, mut factors: Vec<Factor>) -> Self {
        factors.sort_unstable();
        Self((!coefficient.is_zero()).then_some((factors, coefficient)).into_iter().collect())
    }

    /// The sum of the monomials.
    pub fn of(monomials: &[Monomial], work: &Work) -> Result<Self, Limit> {
        let mut total = Self::default();
        for Monomial { coefficient, factors } in monomials {
            let mut factors = factors.clone();
            factors.sort_unstable();
            total.add_term(factors, coefficient.0.clone(), work)?;
        }
        Ok(total)
    }

    pub fn factor(factor: Factor) -> Self {
        Self::monomial(Rational::one(), vec![factor])
    }

    /// The value of a variable: a factor of its own in each component.
    pub fn variable(var: Var, dimension: usize) -> impl Iterator<Item = Self> {
        (0..dimension).map(move |component| Self::factor(Factor(var.0 as usize, component)))
    }

    pub fn terms(&self) -> &BTreeMap<Vec<Factor>, Rational> {
        &self.0
    }

    /// What it takes in memory, in the small values of [`Work::keep`]. A map's first node has room for several.
    pub(crate) fn footprint(&self) -> usize {
        self.0.values().map(words).sum::<usize>() + 6 * self.0.len().min(1)
    }

    /// Adds `scale · other`.
    pub fn add_scaled(&mut self, scale: &Rational, other: &Self, work: &Work) -> Result<(), Limit> {
        for (factors, coefficient) in &other.0 {
            self.add_term(factors.clone(), product(scale, coefficient, work)?, work)?;
        }
        Ok(())
    }

    fn add_term(&mut self, factors: Vec<Factor>, mut coefficient: Rational, work: &Work) -> Result<(), Limit> {
        work.spend(16 + 2 * factors.len())?;
        if let Some(old) = self.0.remove(&factors) {
            coefficient = sum(&old, &coefficient, work)?;
        }
        if !coefficient.is_zero() {
            self.0.insert(factors, coefficient);
        }
        Ok(())
    }

    pub fn times(&self, other: &Self, work: &Work) -> Result<Self, Limit> {
        let mut result = Self::default();
        for (left, a) in &self.0 {
            for (right, b) in &other.0 {
                let mut factors = [left.as_slice(), right].concat();
                factors.sort_unstable();
                result.add_term(factors, product(a, b, work)?, work)?;
            }
        }
        Ok(result)
    }

    /// A clone, paid for.
    pub fn copy(&self, work: &Work) -> Result<Self, Limit> {
        work.spend(4 * self.footprint() + self.0.keys().map(Vec::len).sum::<usize>())?;
        Ok(self.clone())
    }

    pub fn power(&self, exponent: usize, work: &Work) -> Result<Self, Limit> {
        let one = Self::monomial(Rational::one(), Vec::new());
        work.over(0..exponent)?.try_fold(one, |power, _| power.times(self, work))
    }

    /// Puts a polynomial in the place of each greatest power of a factor.
    pub fn map_powers<E: From<Limit>>(
        &self,
        work: &Work,
        mut image: impl FnMut(Factor, usize) -> Result<Self, E>,
    ) -> Result<Self, E> {
        let mut total = Self::default();
        for (factors, coefficient) in &self.0 {
            let mut term = Self::monomial(Rational::one(), Vec::new());
            for equal in factors.chunk_by(|a, b| a == b) {
                term = term.times(&image(equal[0], equal.len())?, work)?;
            }
            total.add_scaled(coefficient, &term, work)?;
        }
        Ok(total)
    }

    /// Raises each coefficient that is below that of `other`.
    pub fn raise_to(&mut self, other: &Self, work: &Work) -> Result<(), Limit> {
        let mut lacking = other.minus(self, work)?;
        lacking.0.retain(|_, coefficient| coefficient.is_positive());
        self.add_scaled(&Rational::one(), &lacking, work)
    }

    /// The sum of the monomials, with a polynomial in place of each factor.
    pub fn compose<'a>(
        monomials: &[Monomial],
        value_of: impl Fn(Factor) -> &'a Self,
        work: &Work,
    ) -> Result<Self, Limit> {
        let mut result = Self::default();
        for Monomial { coefficient, factors } in monomials {
            work.spend(1 + factors.len())?;
            if let [factor] = factors.as_slice() {
                result.add_scaled(&coefficient.0, value_of(*factor), work)?;
                continue;
            }
            let one = Self::monomial(Rational::one(), Vec::new());
            let term = factors.iter().try_fold(one, |term, &factor| term.times(value_of(factor), work))?;
            result.add_scaled(&coefficient.0, &term, work)?;
        }
        Ok(result)
    }

    /// Whether no coefficient is below that of `other`. Then `self ≥ other` on all non-negative values.
    pub fn dominates(&self, other: &Self, work: &Work) -> Result<bool, Limit> {
        Ok(self.minus(other, work)?.0.values().all(Signed::is_positive))
    }

    /// Whether the constant is above that of `other`.
    pub fn has_greater_constant(&self, other: &Self, work: &Work) -> Result<bool, Limit> {
        Ok(self.minus(other, work)?.0.get([].as_slice()).is_some_and(Signed::is_positive))
    }

    pub fn minus(&self, other: &Self, work: &Work) -> Result<Self, Limit> {
        work.spend(4 * self.0.len())?;
        let mut difference = self.clone();
        difference.add_scaled(&-Rational::one(), other, work)?;
        Ok(difference)
    }
}
