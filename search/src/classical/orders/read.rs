//! Polynomials in the form of a certificate.

use surely_kernel::number::{Exact, Rational};
use surely_kernel::polynomial::{self, Monomial};

/// A component of an argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Factor {
    pub(super) argument: usize,
    pub(super) component: usize,
}

/// Leaves out the monomials with the coefficient 0.
pub(super) fn polynomial(monomials: impl Iterator<Item = (i64, Vec<Factor>)>) -> Vec<Monomial> {
    let monomial = |(coefficient, factors): (i64, Vec<Factor>)| Monomial {
        coefficient: Exact(Rational::from_integer(coefficient.into())),
        factors: factors.iter().map(|factor| polynomial::Factor(factor.argument, factor.component)).collect(),
    };
    monomials.filter(|&(coefficient, _)| coefficient != 0).map(monomial).collect()
}
