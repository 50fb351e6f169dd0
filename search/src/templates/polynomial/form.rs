//! Polynomials over the variables of a rule, with unknown coefficients.

use num_bigint::BigUint;
use surely_kernel::arithmetic::Factor;

use super::comparison::Comparison;
use crate::solvers::sat::{Bit, Circuit, Number};

/// A product of up to four components of variables, each a non-zero 16-bit code, in ascending order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Monomial(u64);

impl Monomial {
    fn times(self, other: Monomial) -> Option<Monomial> {
        let codes = |monomial: Monomial| (0..4).map(move |place| monomial.0 >> (16 * place) & 0xffff);
        let mut factors: Vec<u64> = codes(self).chain(codes(other)).filter(|&code| code != 0).collect();
        factors.sort_unstable();
        (factors.len() <= 4).then(|| Monomial(factors.iter().fold(0, |packed, code| packed << 16 | code)))
    }
}

/// Bounds on a value, of the shape `constant + max(Σ monomials − deficit, 0)`. Only negative constants
/// cause a deficit, and without one the bounds are exact.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Form {
    /// Sorted by monomial.
    monomials: Vec<(Monomial, Number)>,
    constant: Number,
    /// The deficit of the lower bound.
    largest_deficit: Number,
    /// The deficit of the upper bound, 1 or 0.
    sure_deficit: Bit,
}

impl Form {
    pub(crate) fn constant(constant: Number) -> Form {
        Form { monomials: Vec::new(), constant, largest_deficit: Number::ZERO, sure_deficit: Bit::TRUE }
    }

    /// A component of a variable, among vectors of the dimension. `None` if there are too many of them.
    pub(crate) fn variable(Factor(variable, component): Factor, dimension: usize) -> Option<Form> {
        let code = u16::try_from(variable * dimension + component + 1).ok()?;
        let monomials = vec![(Monomial(code.into()), Number::ONE)];
        Some(Form { monomials, constant: Number::ZERO, largest_deficit: Number::ZERO, sure_deficit: Bit::FALSE })
    }

    fn varies(&self, circuit: &mut Circuit) -> Bit {
        let positive: Vec<Bit> = self.monomials.iter().map(|&(_, factor)| circuit.is_positive(factor)).collect();
        circuit.any(positive)
    }

    fn add_monomial(&mut self, circuit: &mut Circuit, monomial: Monomial, coefficient: Number) {
        circuit.charge(1);
        match self.monomials.binary_search_by_key(&monomial, |&(monomial, _)| monomial) {
            Ok(index) => self.monomials[index].1 = circuit.add(self.monomials[index].1, coefficient),
            Err(index) if coefficient != Number::ZERO => self.monomials.insert(index, (monomial, coefficient)),
            Err(_) => {}
        }
    }

    /// Adds `factor · other`. Deficits are followed only if `negative` constants exist.
    pub(crate) fn add_multiple(&mut self, circuit: &mut Circuit, factor: Number, other: &Form, negative: bool) {
        for &(monomial, coefficient) in &other.monomials {
            let coefficient = circuit.multiply(factor, coefficient);
            self.add_monomial(circuit, monomial, coefficient);
        }
        let constant = circuit.multiply(factor, other.constant);
        self.constant = circuit.add(self.constant, constant);
        if !negative {
            self.sure_deficit = Bit::FALSE;
            return;
        }
        let (counts, varies) = (circuit.is_positive(factor), other.varies(circuit));
        let deficit = circuit.when(varies, other.largest_deficit);
        let deficit = circuit.multiply(factor, deficit);
        self.largest_deficit = circuit.add(self.largest_deficit, deficit);
        let keeps_deficit = circuit.any([!counts, !varies, other.sure_deficit]);
        self.sure_deficit = circuit.and(self.sure_deficit, keeps_deficit);
    }

    /// Adds `weight · other`, for forms without deficit.
    pub(crate) fn add_weighted(&mut self, circuit: &mut Circuit, weight: &BigUint, other: &Form) {
        for &(monomial, coefficient) in &other.monomials {
            let coefficient = circuit.scale(coefficient, weight);
            self.add_monomial(circuit, monomial, coefficient);
        }
        let constant = circuit.scale(other.constant, weight);
        self.constant = circuit.add(self.constant, constant);
        self.sure_deficit = Bit::FALSE;
    }

    /// Adds `factor · left · right`, for forms without deficit. Monomials of too high a degree must vanish.
    pub(crate) fn add_product(&mut self, circuit: &mut Circuit, factor: Number, left: &Form, right: &Form) {
        let scaled = circuit.multiply(factor, left.constant);
        self.add_multiple(circuit, scaled, right, false);
        for &(monomial, coefficient) in &left.monomials {
            let scaled = circuit.multiply(factor, coefficient);
            for &(other, coefficient) in [(Monomial(0), right.constant)].iter().chain(&right.monomials) {
                let coefficient = circuit.multiply(scaled, coefficient);
                if let Some(product) = monomial.times(other) {
                    self.add_monomial(circuit, product, coefficient);
                } else {
                    let occurs = circuit.is_positive(coefficient);
                    circuit.require(!occurs);
                }
            }
            if circuit.is_too_large() {
                return;
            }
        }
    }

    /// Subtracts 1 if the bit holds, stopping at 0.
    pub(crate) fn decrement(&mut self, circuit: &mut Circuit, condition: Bit) {
        let positive = circuit.is_positive(self.constant);
        let owed = circuit.and(condition, !positive);
        self.constant = circuit.decrement(self.constant, condition);
        self.sure_deficit = circuit.or(self.sure_deficit, owed);
        let owed = circuit.indicator(owed);
        self.largest_deficit = circuit.add(self.largest_deficit, owed);
    }

    /// Adds an alternative to a maximum. Alternatives that differ only in their constants become one.
    pub(crate) fn join(self, circuit: &mut Circuit, maximum: &mut Vec<Form>) {
        circuit.charge(maximum.len());
        let exact = |form: &Form| form.monomials.is_empty() || form.largest_deficit == Number::ZERO;
        match maximum.iter_mut().find(|other| other.monomials == self.monomials && exact(other) && exact(&self)) {
            Some(other) => other.constant = circuit.max(other.constant, self.constant),
            None => maximum.push(self),
        }
    }

    pub(crate) fn compare(&self, circuit: &mut Circuit, right: &Form) -> Comparison {
        circuit.charge(1 + right.monomials.len());
        let covered: Vec<Bit> = (right.monomials.iter())
            .map(|&(monomial, coefficient)| {
                let index = self.monomials.binary_search_by_key(&monomial, |&(monomial, _)| monomial);
                circuit.at_least(index.map_or(Number::ZERO, |index| self.monomials[index].1), coefficient)
            })
            .collect();
        let covered = circuit.all(covered);
        let mut weak = vec![covered, circuit.at_least(self.constant, right.constant)];
        let mut strict = vec![covered, circuit.greater(self.constant, right.constant)];
        if self.largest_deficit != Number::ZERO {
            let varies = right.varies(circuit);
            let credit = circuit.indicator(right.sure_deficit);
            let above = circuit.add(self.constant, credit);
            let below = circuit.add(right.constant, self.largest_deficit);
            let (at_least, greater) = (circuit.at_least(above, below), circuit.greater(above, below));
            weak.push(circuit.implies(varies, at_least));
            strict.push(circuit.implies(varies, greater));
        }
        Comparison { weak: circuit.all(weak), strict: circuit.all(strict) }
    }
}
