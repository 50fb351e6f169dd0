//! Polynomials whose coefficients are linear in the unknowns of a program.

use std::collections::BTreeMap;

use surely_kernel::arithmetic::{Exact, Factor, Monomial};

use crate::solvers::lp::{Linear, Number, Program};

/// A product with more summands is given up.
const MAX_SUMMANDS: usize = 2_000;
/// How much more a monomial weighs than one of the next lower degree, when polynomials are made least.
const WEIGHT_OF_A_DEGREE: i64 = 1_000;

/// Variables in ascending order, which may repeat.
pub(crate) type Powers = Vec<usize>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Open(pub BTreeMap<Powers, Linear>);

impl Open {
    pub(crate) fn monomial(powers: Powers) -> Self {
        Self(BTreeMap::from([(powers, Number::ONE.into())]))
    }

    /// `constant`, plus each of the variables.
    pub(crate) fn sum(constant: i64, variables: impl IntoIterator<Item = usize>) -> Self {
        let constant = (constant > 0).then(|| (Vec::new(), Number::from(constant).into()));
        Self(variables.into_iter().map(|variable| (vec![variable], Number::ONE.into())).chain(constant).collect())
    }

    /// An unknown coefficient for each monomial.
    pub(crate) fn unknown(monomials: Vec<Powers>, lp: &mut Program) -> Self {
        Self(monomials.into_iter().map(|powers| (powers, lp.non_negative().into())).collect())
    }

    pub(crate) fn is_known(&self) -> bool {
        self.0.values().all(|coefficient| coefficient.as_constant().is_some())
    }

    /// Adds `factor · other`.
    pub(crate) fn add_scaled(&mut self, factor: &Number, other: &Self) {
        for (powers, coefficient) in &other.0 {
            self.0.entry(powers.clone()).or_default().add_scaled(factor, coefficient);
        }
    }

    /// `None` if unknowns would multiply, or if the product is too long.
    pub(crate) fn times(&self, other: &Self) -> Option<Self> {
        (self.0.len() * other.0.len() <= MAX_SUMMANDS).then_some(())?;
        let mut product = Self::default();
        for ((left, a), (right, b)) in self.0.iter().flat_map(|left| other.0.iter().map(move |right| (left, right))) {
            let (number, linear) = a.as_constant().map(|a| (a, b)).or_else(|| b.as_constant().map(|b| (b, a)))?;
            let mut powers = [&left[..], right].concat();
            powers.sort_unstable();
            product.0.entry(powers).or_default().add_scaled(number, linear);
        }
        Some(product)
    }

    pub(crate) fn power(&self, exponent: usize) -> Option<Self> {
        (0..exponent).try_fold(Self::monomial(Vec::new()), |power, _| power.times(self))
    }

    /// Requires each coefficient to be at least that of `other`, and the constant to exceed it by `gap`.
    pub(crate) fn require_above(&self, other: &Self, gap: &Linear, lp: &mut Program) {
        let mut difference = self.clone();
        difference.add_scaled(&Number::from(-1), other);
        difference.0.entry(Vec::new()).or_default().add_scaled(&Number::from(-1), gap);
        difference.0.values().for_each(|coefficient| lp.require(coefficient));
    }

    /// Adds what it costs to an objective. A square costs more than a product of two variables.
    pub(crate) fn add_weight_to(&self, objective: &mut Linear) {
        for (powers, coefficient) in &self.0 {
            let repeats = powers.windows(2).filter(|pair| pair[0] == pair[1]).count() as i64;
            let weight =
                powers.iter().fold(Number::from(1 + repeats), |weight, _| &weight * &WEIGHT_OF_A_DEGREE.into());
            objective.add_scaled(&weight, coefficient);
        }
    }

    /// With the last solution in the place of the unknowns.
    pub(crate) fn solved(&self, lp: &Program) -> Self {
        let numbers = self.0.iter().map(|(powers, coefficient)| (powers.clone(), lp.evaluate(coefficient)));
        Self(numbers.filter(|(_, number)| !number.is_zero()).map(|(powers, number)| (powers, number.into())).collect())
    }

    /// The form in a certificate of a polynomial without unknowns, with the highest degree first.
    pub(crate) fn monomials(&self) -> Vec<Monomial> {
        let monomial = |(powers, coefficient): (&Powers, &Linear)| {
            let factors = powers.iter().map(|&variable| Factor(variable, 0)).collect();
            Some(Monomial { coefficient: Exact(coefficient.as_constant()?.to_rational()), factors })
        };
        let mut monomials: Vec<Monomial> = self.0.iter().filter_map(monomial).collect();
        monomials.sort_by_key(|monomial| std::cmp::Reverse(monomial.factors.len()));
        monomials
    }
}

/// The products of up to `degree` of the variables, in which none occurs more than `power` times.
pub(crate) fn monomials(variables: &[usize], degree: usize, power: usize) -> Vec<Powers> {
    variables.iter().fold(vec![Vec::new()], |shorter: Vec<Powers>, &variable| {
        let longer = |known: &Powers| {
            let (known, most) = (known.clone(), power.min(degree - known.len()));
            (0..=most).map(move |times| [known.clone(), vec![variable; times]].concat())
        };
        shorter.iter().flat_map(longer).take(MAX_SUMMANDS).collect()
    })
}
