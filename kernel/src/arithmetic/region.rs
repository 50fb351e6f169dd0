//! Affine forms in variables that range over the naturals, and the sets that they cut out.

use std::collections::BTreeMap;

use num_traits::{One, Signed, Zero};
use serde::{Deserialize, Serialize};

use super::number::{Exact, Rational, product, sum, words};
use crate::base::limits::{Limit, Work};

/// The constant, then the coefficient of each variable. Those past the end are 0.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Affine(pub Vec<Exact>);

impl Affine {
    pub fn variable(index: usize) -> Self {
        let mut numbers = vec![Exact(Rational::zero()); index + 1];
        numbers.push(Exact(Rational::one()));
        Self(numbers)
    }

    pub fn mentions(&self, variable: usize) -> bool {
        self.0.get(variable + 1).is_some_and(|number| !number.0.is_zero())
    }

    /// What a copy takes in memory.
    pub(crate) fn words(&self) -> usize {
        1 + self.0.iter().map(|number| words(&number.0)).sum::<usize>()
    }

    /// Copies, each with room to grow to so many variables.
    pub(crate) fn copies(&self, count: usize, variables: usize, work: &Work) -> Result<Vec<Self>, Limit> {
        work.keep(count * (self.words() + variables))?;
        Ok(vec![self.clone(); count])
    }

    /// `self + factor · other`.
    pub fn plus(mut self, factor: &Rational, other: &Self, work: &Work) -> Result<Self, Limit> {
        work.spend(4 * (self.words() + other.0.len()))?;
        self.0.resize(self.0.len().max(other.0.len()), Exact(Rational::zero()));
        for (own, other) in self.0.iter_mut().zip(&other.0).filter(|(_, other)| !other.0.is_zero()) {
            own.0 = sum(&own.0, &product(factor, &other.0, work)?, work)?;
        }
        Ok(self)
    }

    pub fn minus(&self, other: &Self, work: &Work) -> Result<Self, Limit> {
        self.clone().plus(&-Rational::one(), other, work)
    }

    /// The form with the `arguments` in place of its variables.
    pub fn at(&self, arguments: &[Self], work: &Work) -> Result<Self, Limit> {
        let constant = Self(self.0.first().cloned().into_iter().collect());
        work.keep(constant.words())?;
        let mut summands = self.0.iter().skip(1).zip(arguments);
        summands.try_fold(constant, |total, (factor, argument)| total.plus(&factor.0, argument, work))
    }
}

/// The tuples of naturals at which some forms are non-negative. Each form has coprime integer coefficients,
/// without zeros at the end, and these are the key of its constant. The default region holds all tuples.
#[derive(Clone, Debug, Default)]
pub struct Region(BTreeMap<Vec<Rational>, Rational>);

impl Region {
    pub fn constraints(&self) -> impl Iterator<Item = Affine> {
        let numbers = |(key, constant): (&Vec<Rational>, &Rational)| [vec![constant.clone()], key.clone()].concat();
        self.0.iter().map(move |entry| Affine(numbers(entry).into_iter().map(Exact).collect()))
    }

    /// The part where `form ≥ 0`, or `form < 0` if `negative`. `None` means that it is surely empty.
    pub fn part(&self, form: &Affine, negative: bool, work: &Work) -> Result<Option<Self>, Limit> {
        work.keep(self.0.iter().flat_map(|(key, constant)| key.iter().chain([constant])).map(words).sum())?;
        let mut part = self.clone();
        let form = if negative { Affine::default().minus(form, work)? } else { form.clone() };
        let is_empty = !part.add(&form, negative, work)? || (part.0 != self.0 && part.is_refuted(work)?);
        Ok((!is_empty).then_some(part))
    }

    /// Whether `form ≥ 0` surely holds in all of the region.
    pub fn implies(&self, form: &Affine, work: &Work) -> Result<bool, Limit> {
        Ok(self.part(form, true, work)?.is_none())
    }

    /// Adds `form ≥ 0`, or `form > 0` if `strict`, rounded to integers. Returns false if no tuple meets it.
    fn add(&mut self, form: &Affine, strict: bool, work: &Work) -> Result<bool, Limit> {
        let constant = form.0.first().map_or_else(Rational::zero, |number| number.0.clone());
        let coefficients = || form.0.iter().skip(1).map(|number| &number.0);
        let holds_at_zero = if strict { constant.is_positive() } else { !constant.is_negative() };
        if !coefficients().any(if holds_at_zero { Signed::is_negative } else { Signed::is_positive }) {
            return Ok(holds_at_zero);
        }
        work.keep(form.0.len())?;
        // The least positive scale that makes all coefficients integers. The first is made 1 or -1, and each
        // denominator that is then left is multiplied in.
        let mut nonzero = coefficients().filter(|coefficient| !coefficient.is_zero());
        let mut scale = nonzero.next().map_or_else(Rational::one, |first| first.abs().recip());
        for coefficient in nonzero {
            scale = product(&scale, &product(&scale, coefficient, work)?.denom().clone().into(), work)?;
        }
        let mut key = coefficients().map(|number| product(&scale, number, work)).collect::<Result<Vec<_>, _>>()?;
        while key.pop_if(|last| last.is_zero()).is_some() {}
        let constant = product(&scale, &constant, work)?;
        let rounded = if strict { constant.ceil() - Rational::one() } else { constant.floor() };
        let kept = self.0.entry(key).or_insert_with(|| rounded.clone());
        *kept = rounded.min(kept.clone());
        Ok(true)
    }

    /// Fourier-Motzkin elimination, from the last variable to the first. It only ever adds consequences.
    fn is_refuted(&self, work: &Work) -> Result<bool, Limit> {
        let mut rest = self.clone();
        while let Some(place) = rest.0.keys().map(Vec::len).max() {
            work.keep(rest.0.len() * place)?;
            let bounds = rest.constraints().filter(|form| form.0.len() > place);
            let (mut lower, upper): (Vec<_>, Vec<_>) = bounds.partition(|form| form.0[place].0.is_positive());
            lower.push(Affine::variable(place - 1));
            rest.0.retain(|key, _| key.len() < place);
            for (low, high) in lower.iter().flat_map(|low| upper.iter().map(move |high| (low, high))) {
                let scaled = Affine::default().plus(&low.0[place].0, high, work)?;
                if !rest.add(&scaled.plus(&-&high.0[place].0, low, work)?, false, work)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }
}
