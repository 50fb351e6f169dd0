//! Sums, polynomials and vectors as formulas.

use num_traits::{One, Signed, Zero};
use surely_kernel::arithmetic::{Factor, Monomial, Polynomial, Rational};

use super::inline::{Span, Text};
use super::notation::{Binder, Notation};

/// The most summands in a sum, and the most factors in a product.
const MAX_OPERANDS: usize = 40;

/// The sum of each coefficient times its product, which may be empty.
pub(super) fn sum<'a>(notation: &Notation, summands: impl IntoIterator<Item = (&'a Rational, Text)>) -> Text {
    let mut text = Text::default();
    for (index, (coefficient, product)) in summands.into_iter().filter(|(number, _)| !number.is_zero()).enumerate() {
        text.push(match (index, coefficient.is_negative()) {
            (0, false) => "",
            (0, true) => "$−$",
            (_, false) => "$ + $",
            (_, true) => "$ − $",
        });
        if index == MAX_OPERANDS {
            notation.elide(&mut text);
            break;
        }
        let magnitude = coefficient.abs();
        if product.is_empty() || !magnitude.is_one() {
            text.push(&magnitude);
            text.push((!product.is_empty()).then_some("$·$"));
        }
        text.push(product);
    }
    if text.is_empty() { text![0] } else { text }
}

/// The operands with a sign between them, as many as are shown.
pub(super) fn operands(notation: &Notation, operands: impl IntoIterator<Item = Text>, sign: &'static str) -> Text {
    let mut operands = operands.into_iter();
    let mut text = Text::joined(operands.by_ref().take(MAX_OPERANDS), sign);
    if operands.next().is_some() {
        text.push(sign);
        notation.elide(&mut text);
    }
    text
}

/// `operation(a, b, …)`.
pub(super) fn call(notation: &Notation, operation: &'static str, arguments: impl IntoIterator<Item = Text>) -> Text {
    text![Span::Operation(operation), "$($", operands(notation, arguments, "$, $"), "$)$"]
}

/// A vector of one component is that component.
pub(super) fn vector(components: impl ExactSizeIterator<Item = Text>) -> Text {
    let is_scalar = components.len() == 1;
    let inner = Text::joined(components, "$, $");
    if is_scalar { inner } else { text!["$($", inner, "$)$"] }
}

/// The sum of the monomials, with higher degrees first.
pub(super) fn polynomial<'m>(
    notation: &Notation,
    monomials: impl Iterator<Item = (&'m Rational, &'m [Factor])>,
    factor: impl Fn(Factor) -> Text,
) -> Text {
    let mut monomials: Vec<_> = monomials.collect();
    monomials.sort_by_key(|&(_, factors)| (std::cmp::Reverse(factors.len()), factors));
    let power =
        |equal: &[Factor]| text![factor(equal[0]), (equal.len() > 1).then(|| Span::Exponent(text![equal.len()]))];
    let product = |factors: &[Factor]| operands(notation, factors.chunk_by(|a, b| a == b).map(power), "$·$");
    sum(notation, monomials.into_iter().map(|(coefficient, factors)| (coefficient, product(factors))))
}

/// The variables of some polynomials: those of a left side or, without a binder, the arguments of a symbol.
#[derive(Clone, Copy)]
pub(super) struct Unknowns<'a> {
    pub notation: &'a Notation,
    pub binder: Binder<'a>,
    pub dimension: usize,
}

impl Unknowns<'_> {
    pub fn factor(self, Factor(variable, component): Factor) -> Text {
        let subscript = (self.dimension > 1).then_some(Span::Subscript(component + 1));
        text![self.notation.variable(variable, self.binder), subscript]
    }

    pub fn polynomial(self, polynomial: &Polynomial) -> Text {
        self.ordered(polynomial.terms().iter().map(|(factors, coefficient)| (coefficient, factors.as_slice())))
    }

    pub fn monomials(self, monomials: &[Monomial]) -> Text {
        self.ordered(monomials.iter().map(|monomial| (&monomial.coefficient.0, monomial.factors.as_slice())))
    }

    fn ordered<'m>(self, monomials: impl Iterator<Item = (&'m Rational, &'m [Factor])>) -> Text {
        polynomial(self.notation, monomials, |factor| self.factor(factor))
    }

    pub fn value(self, components: &[Polynomial]) -> Text {
        vector(components.iter().map(|component| self.polynomial(component)))
    }
}

/// `[term]`.
pub(super) fn value_of(term: Text) -> Text {
    text!["$[$", term, "$]$"]
}
