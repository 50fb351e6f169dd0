//! An interpretation whose coefficients are unknowns of a SAT circuit.

use std::collections::BTreeMap;
use std::rc::Rc;

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::One;
use rustc_hash::FxHashMap;
use surely_kernel::interpretation::{Function, Interpretation};
use surely_kernel::number::{Exact, Rational};
use surely_kernel::polynomial::{Factor, Monomial};
use surely_kernel::rule::Rule;
use surely_kernel::term::{Symbol, Term, View};

use crate::sat::{Bit, Circuit, Model, Number};

/// Symbols of a greater arity get no products of arguments.
const MAX_PRODUCT_ARITY: usize = 4;

/// The family of interpretations to search, and how hard.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub dimension: usize,
    pub max_coefficient: u64,
    pub max_constant: u64,
    /// Whether a function may have the product of two arguments.
    pub products: bool,
    /// The bits of a value, before it is multiplied by a weight.
    pub bits: u32,
    pub conflicts: u32,
    pub circuit_size: usize,
}

/// The coefficient of each sorted list of factors.
type Polynomial = BTreeMap<Vec<Factor>, Number>;

/// A polynomial for each component. Annotated terms have only the first, since the others may as well be 0.
pub(super) type Value = Rc<Vec<Polynomial>>;

pub(super) struct Template {
    pub circuit: Circuit,
    shape: Shape,
    monotone: bool,
    functions: BTreeMap<(Symbol, bool), Value>,
    values: FxHashMap<Term, Value>,
}

/// The least common denominator of a rule's probabilities.
fn total_weight(rule: &Rule) -> BigInt {
    rule.branches().iter().fold(BigInt::one(), |total, branch| total.lcm(branch.probability.denom()))
}

impl Template {
    /// A template with room for the weights of the given rules.
    pub(super) fn new<'a>(shape: Shape, monotone: bool, rules: impl Iterator<Item = &'a Rule> + Clone) -> Self {
        // Where all coefficients are bits, the circuit grows linearly, and may do so without a bound.
        let is_linear = shape.dimension == 1 && shape.max_coefficient == 1;
        let room = if is_linear { 200 * rules.clone().map(Rule::size).sum::<usize>() } else { 0 };
        let size = shape.circuit_size.max(room);
        let weight_bits = rules.map(|rule| (total_weight(rule) - 1u32).bits()).max().unwrap_or(0);
        let circuit = match u64::from(shape.bits) + weight_bits {
            bits @ ..=32 => Circuit::saturating(size, bits as u32),
            _ => Circuit::new(size),
        };
        Self { circuit, shape, monotone, functions: BTreeMap::new(), values: FxHashMap::default() }
    }

    fn function(&mut self, symbol: &Symbol, annotated: bool) -> Value {
        if let Some(function) = self.functions.get(&(symbol.clone(), annotated)) {
            return function.clone();
        }
        let components = if annotated { 1 } else { self.shape.dimension };
        let function: Value = Rc::new((0..components).map(|at| self.component(symbol.arity(), at)).collect());
        self.functions.insert((symbol.clone(), annotated), function.clone());
        function
    }

    fn component(&mut self, arity: usize, component: usize) -> Polynomial {
        let mut polynomial = Polynomial::from([(Vec::new(), self.circuit.unknown(self.shape.max_constant))]);
        for argument in 0..arity {
            for from in 0..self.shape.dimension {
                let least = u64::from(self.monotone && component == 0 && from == 0);
                let (free, least) =
                    (self.circuit.unknown(self.shape.max_coefficient - least), self.circuit.constant(least));
                polynomial.insert(vec![Factor(argument, from)], self.circuit.add(free, least));
            }
            if self.shape.products && arity <= MAX_PRODUCT_ARITY {
                for earlier in 0..argument {
                    polynomial.insert(
                        vec![Factor(earlier, 0), Factor(argument, 0)],
                        self.circuit.unknown(self.shape.max_coefficient / 2),
                    );
                }
            }
        }
        polynomial
    }

    /// Whether the function has a monomial with the argument.
    pub(super) fn regards(&mut self, symbol: &Symbol, annotated: bool, argument: usize) -> Bit {
        let function = self.function(symbol, annotated);
        let monomials = function.iter().flatten().filter(|(factors, _)| factors.iter().any(|of| of.0 == argument));
        let present: Vec<Bit> = monomials.map(|(_, &number)| self.circuit.is_positive(number)).collect();
        self.circuit.any(present)
    }

    pub(super) fn value(&mut self, term: &Term) -> Value {
        if let Some(value) = self.values.get(term) {
            return value.clone();
        }
        let value = self.evaluate(term, false);
        self.values.insert(term.clone(), value.clone());
        value
    }

    pub(super) fn annotated_value(&mut self, term: &Term) -> Value {
        self.evaluate(term, true)
    }

    fn evaluate(&mut self, term: &Term, annotated: bool) -> Value {
        let function = match term.view() {
            View::App(symbol, _) => self.function(symbol, annotated),
            View::Var(var) => {
                let component = |at| Polynomial::from([(vec![Factor(var.0 as usize, at)], Number::ONE)]);
                return Rc::new((0..self.shape.dimension).map(component).collect());
            }
        };
        let args: Vec<Value> = term.args().iter().map(|arg| self.value(arg)).collect();
        let mut compose = |polynomial: &Polynomial| {
            let mut result = Polynomial::new();
            for (factors, &coefficient) in polynomial {
                let start = Polynomial::from([(Vec::new(), coefficient)]);
                let summand = factors.iter().fold(start, |left, factor| self.times(&left, &args[factor.0][factor.1]));
                summand.into_iter().for_each(|(factors, number)| self.add_term(&mut result, factors, number));
            }
            result
        };
        Rc::new(function.iter().map(&mut compose).collect())
    }

    fn add_term(&mut self, polynomial: &mut Polynomial, factors: Vec<Factor>, number: Number) {
        self.circuit.charge(1 + factors.len());
        if number != Number::ZERO {
            let sum = polynomial.entry(factors).or_insert(Number::ZERO);
            *sum = self.circuit.add(*sum, number);
        }
    }

    fn times(&mut self, left: &Polynomial, right: &Polynomial) -> Polynomial {
        let mut result = Polynomial::new();
        for (left, &a) in left {
            if self.circuit.is_too_large() {
                break;
            }
            for (right, &b) in right {
                let mut factors = [left.as_slice(), right].concat();
                factors.sort_unstable();
                let product = self.circuit.multiply(a, b);
                self.add_term(&mut result, factors, product);
            }
        }
        result
    }

    /// The sum of the values, each times its weight.
    pub(super) fn combine(&mut self, summands: &[(BigUint, Value)]) -> Value {
        let mut total = vec![Polynomial::new(); summands.iter().map(|(_, value)| value.len()).max().unwrap_or(1)];
        for (weight, value) in summands {
            for (total, component) in total.iter_mut().zip(value.iter()) {
                for (factors, &number) in component {
                    let scaled = self.circuit.scale(number, weight);
                    self.add_term(total, factors.clone(), scaled);
                }
            }
        }
        Rc::new(total)
    }

    /// Requires, if the condition holds, that `left` is at least the expectation of the values of the branches.
    pub(super) fn require_weak(&mut self, condition: Bit, left: &Value, rule: &Rule, branches: &[Value]) {
        let total = total_weight(rule);
        let weight = |probability: &Rational| (probability * &total).to_integer().magnitude().clone();
        let weights = rule.branches().iter().map(|branch| weight(&branch.probability));
        let right = self.combine(&weights.zip(branches.iter().cloned()).collect::<Vec<_>>());
        let left = self.combine(&[(total.magnitude().clone(), left.clone())]);
        let holds = self.at_least(&left, &right);
        self.circuit.require_implication(condition, holds);
    }

    pub(super) fn at_least(&mut self, left: &Value, right: &Value) -> Bit {
        let mut comparisons = Vec::new();
        for (left, right) in left.iter().zip(right.iter()) {
            for (factors, &number) in right {
                comparisons.push(self.circuit.at_least(left.get(factors).copied().unwrap_or(Number::ZERO), number));
            }
        }
        self.circuit.all(comparisons)
    }

    pub(super) fn greater(&mut self, left: &Value, right: &Value) -> Bit {
        let constant = |value: &Value| value[0].get([].as_slice()).copied().unwrap_or(Number::ZERO);
        let (weak, gap) = (self.at_least(left, right), self.circuit.greater(constant(left), constant(right)));
        self.circuit.and(weak, gap)
    }

    /// The interpretation of a model. Functions that are 0 are left out.
    pub(super) fn read(&self, model: &Model) -> Interpretation {
        let monomial = |(factors, &number): (&Vec<Factor>, &Number)| {
            let value = model.value(&self.circuit, number);
            (value > 0).then(|| Monomial { coefficient: Exact(BigInt::from(value).into()), factors: factors.clone() })
        };
        let function = |((symbol, annotated), value): (&(Symbol, bool), &Value)| {
            let mut components: Vec<Vec<Monomial>> =
                value.iter().map(|polynomial| polynomial.iter().filter_map(monomial).collect()).collect();
            components.resize(self.shape.dimension, Vec::new());
            let is_zero = components.iter().all(Vec::is_empty);
            (!is_zero).then(|| Function { symbol: symbol.clone(), annotated: *annotated, components })
        };
        Interpretation {
            dimension: self.shape.dimension,
            functions: self.functions.iter().filter_map(function).collect(),
        }
    }
}
