//! A polynomial over the arguments of a symbol, with unknown coefficients.

use surely_kernel::arithmetic::{Exact, Factor, Monomial, Rational};

use super::form::Form;
use crate::solvers::sat::{Bit, Circuit, Model, Number};

/// Functions of more components of arguments get no products.
const MOST_FACTORS_IN_PRODUCTS: usize = 4;

/// The functions to choose from.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub dimension: usize,
    pub largest_coefficient: u64,
    pub largest_constant: u64,
    /// Whether the first component grows strictly with that of each argument.
    pub monotone: bool,
    pub extra: Extra,
}

impl Shape {
    pub(crate) const fn linear(dimension: usize, largest_coefficient: u64, largest_constant: u64) -> Self {
        Self { dimension, largest_coefficient, largest_constant, monotone: false, extra: Extra::None }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Extra {
    None,
    /// The constant may be −1.
    Negative,
    /// Products of two different arguments, with half the largest coefficient.
    Multilinear,
    /// Those products, and squares in unary symbols.
    Quadratic,
    /// All products of two arguments, squares too, with the largest coefficient.
    Squares,
}

/// One component of a symbol's function. A factor is an argument and one of its components.
pub(crate) struct Function {
    pub linear: Vec<(Factor, Number)>,
    pub products: Vec<([Factor; 2], Number)>,
    pub constant: Number,
    pub minus_one: Bit,
}

impl Function {
    pub(crate) fn new(circuit: &mut Circuit, shape: Shape, component: usize, arguments: &[usize]) -> Self {
        Self::capped(circuit, shape, component, arguments, &|_| u64::MAX)
    }

    /// No monomial gets a larger coefficient than `cap` says.
    pub(crate) fn capped(
        circuit: &mut Circuit,
        shape: Shape,
        component: usize,
        arguments: &[usize],
        cap: &dyn Fn(&[Factor]) -> u64,
    ) -> Self {
        let mut linear = Vec::new();
        for &argument in arguments {
            for from in 0..shape.dimension {
                let least = u64::from(shape.monotone && component == 0 && from == 0);
                let largest = shape.largest_coefficient.min(cap(&[Factor(argument, from)])).max(least);
                let (rest, least) = (circuit.unknown(largest - least), circuit.constant(least));
                linear.push((Factor(argument, from), circuit.add(least, rest)));
            }
        }
        let mut products = Vec::new();
        if matches!(shape.extra, Extra::Multilinear | Extra::Quadratic) && linear.len() <= MOST_FACTORS_IN_PRODUCTS {
            let has_square = shape.extra == Extra::Quadratic && linear.len() == 1;
            for (index, &(first, _)) in linear.iter().enumerate() {
                for &(second, _) in &linear[..index + usize::from(has_square)] {
                    products.push(([second, first], circuit.unknown(shape.largest_coefficient / 2)));
                }
            }
        }
        if shape.extra == Extra::Squares && linear.len() <= 2 * MOST_FACTORS_IN_PRODUCTS {
            for (index, &(first, _)) in linear.iter().enumerate() {
                let pairs = linear[..=index].iter().map(|&(second, _)| [second, first]);
                products.extend(pairs.map(|pair| (pair, circuit.unknown(shape.largest_coefficient.min(cap(&pair))))));
            }
        }
        products.retain(|(pair, coefficient)| cap(pair) > 0 && *coefficient != Number::ZERO);
        let constant = circuit.unknown(shape.largest_constant);
        let mut minus_one = Bit::FALSE;
        if shape.extra == Extra::Negative && !arguments.is_empty() {
            minus_one = circuit.unknown_bit();
            let positive = circuit.is_positive(constant);
            circuit.require_implication(minus_one, !positive);
        }
        Self { linear, products, constant, minus_one }
    }

    /// Whether one of the functions has a monomial with the argument.
    pub(crate) fn any_regards<'a>(
        functions: impl IntoIterator<Item = &'a Self>,
        circuit: &mut Circuit,
        argument: usize,
    ) -> Bit {
        let mut present = Vec::new();
        for function in functions {
            let linear = function.linear.iter().filter(|(factor, _)| factor.0 == argument);
            present.extend(linear.map(|&(_, coefficient)| circuit.is_positive(coefficient)));
            let products = function.products.iter().filter(|(pair, _)| pair.iter().any(|factor| factor.0 == argument));
            present.extend(products.map(|&(_, coefficient)| circuit.is_positive(coefficient)));
        }
        circuit.any(present)
    }

    /// The function's value, where no constant is negative and each factor has one `value`.
    pub(crate) fn apply<'a>(&self, circuit: &mut Circuit, value: impl Fn(Factor) -> &'a Form) -> Form {
        let mut sum = Form::constant(self.constant);
        for &(factor, coefficient) in &self.linear {
            sum.add_multiple(circuit, coefficient, value(factor), false);
        }
        self.add_products(circuit, &mut sum, value);
        sum
    }

    pub(crate) fn add_products<'a>(&self, circuit: &mut Circuit, sum: &mut Form, value: impl Fn(Factor) -> &'a Form) {
        for &([left, right], coefficient) in &self.products {
            sum.add_product(circuit, coefficient, value(left), value(right));
        }
    }

    pub(crate) fn read(&self, circuit: &Circuit, model: &Model) -> Vec<Monomial> {
        let value = |number| model.value(circuit, number) as i64;
        let linear = self.linear.iter().map(|&(factor, number)| (value(number), vec![factor]));
        let products = self.products.iter().map(|&(pair, number)| (value(number), pair.to_vec()));
        let constant = value(self.constant) - i64::from(model.holds(self.minus_one));
        polynomial(linear.chain(products).chain([(constant, Vec::new())]))
    }
}

/// A polynomial in the form of a certificate, without the monomials whose coefficient is 0.
pub(crate) fn polynomial(monomials: impl Iterator<Item = (i64, Vec<Factor>)>) -> Vec<Monomial> {
    let monomial = |(coefficient, factors): (i64, Vec<Factor>)| Monomial {
        coefficient: Exact(Rational::from_integer(coefficient.into())),
        factors,
    };
    monomials.filter(|&(coefficient, _)| coefficient != 0).map(monomial).collect()
}
