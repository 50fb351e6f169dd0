//! Algebras that can subtract, for loops that count up to a bound. A value is a natural number and a number
//! of at most 0. With `s(x) = (x + 1, x' − 1)`, the weakly monotone `max(y + x', 0)` is `y` minus `x`.

use surely_kernel::arithmetic::Factor;
use surely_kernel::interpretations::path_order::Maximum;

use super::algebra::{Algebra, Components};
use super::constraints::{Constraints, Node, NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model, Number};
use crate::templates::polynomial::{Comparison, Form, polynomial};

/// The functions to choose from. Constructors never subtract.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) largest_coefficient: u64,
    pub(super) largest_constant: u64,
    /// Whether a defined symbol's difference has a linear floor, as an annotated one's has, or a constant one.
    pub(super) linear_floors: bool,
}

/// A linear function of one component of the arguments, with unknown natural coefficients.
struct Linear {
    coefficients: Vec<Number>,
    constant: Number,
}

impl Linear {
    const ZERO: Linear = Linear { coefficients: Vec::new(), constant: Number::ZERO };

    fn new(circuit: &mut Circuit, shape: Shape, arity: usize) -> Linear {
        let coefficients = (0..arity).map(|_| circuit.unknown(shape.largest_coefficient)).collect();
        Linear { coefficients, constant: circuit.unknown(shape.largest_constant) }
    }

    fn coefficient(&self, argument: usize) -> Number {
        self.coefficients.get(argument).copied().unwrap_or(Number::ZERO)
    }
}

/// `gain − loss`.
#[derive(Clone)]
struct Difference<T> {
    gain: T,
    loss: T,
}

/// The first component is the greatest of some differences, and the second is `−negated`.
struct Pair<T> {
    first: Vec<Difference<T>>,
    negated: T,
}

pub(super) struct Differences {
    functions: Vec<Pair<Linear>>,
    values: Vec<Pair<Form>>,
}

impl Differences {
    /// `None` if the circuit grows too large.
    pub(super) fn new(circuit: &mut Circuit, constraints: &Constraints, shape: Shape) -> Option<Differences> {
        let mut algebra = Differences { functions: Vec::new(), values: Vec::new() };
        let defined = constraints.defined_symbols();
        for symbol in constraints.symbol_ids() {
            let (arity, annotated) = (constraints.arity(symbol), constraints.is_annotated(symbol));
            let subtracts = arity > 1 && (annotated || defined.contains(&symbol)) || arity == 1 && annotated;
            let floor_arity = if !subtracts || annotated || shape.linear_floors { arity } else { 0 };
            let mut first = vec![Difference { gain: Linear::new(circuit, shape, floor_arity), loss: Linear::ZERO }];
            if subtracts {
                let gain = Linear::new(circuit, shape, arity);
                let loss = Linear::new(circuit, Shape { largest_constant: 0, ..shape }, arity);
                first.push(Difference { gain, loss });
            }
            let negated = if annotated { Linear::ZERO } else { Linear::new(circuit, shape, arity) };
            algebra.functions.push(Pair { first, negated });
        }
        for node in constraints.nodes() {
            let value = match node {
                Node::Variable(index) => {
                    let component = |at| Form::variable(Factor(*index as usize, at), 2);
                    let first = vec![Difference { gain: component(0)?, loss: Form::constant(Number::ZERO) }];
                    Pair { first, negated: component(1)? }
                }
                Node::Application(symbol, arguments) => algebra.apply(circuit, *symbol, arguments)?,
            };
            algebra.values.push(value);
        }
        Some(algebra)
    }

    fn apply(&self, circuit: &mut Circuit, symbol: SymbolId, arguments: &[NodeId]) -> Option<Pair<Form>> {
        const MOST_ALTERNATIVES: usize = 32;
        let function = &self.functions[symbol.0];
        let mut first = Vec::new();
        for Difference { gain, loss } in &function.first {
            let loss = self.of_negated(circuit, loss, arguments);
            let mut partial = vec![Difference { gain: Form::constant(gain.constant), loss }];
            for (&coefficient, argument) in gain.coefficients.iter().zip(arguments) {
                let summands = &self.values[argument.0].first;
                if partial.len() * summands.len() > MOST_ALTERNATIVES {
                    return None;
                }
                for sum in std::mem::take(&mut partial) {
                    for summand in summands {
                        let mut sum = sum.clone();
                        sum.gain.add_multiple(circuit, coefficient, &summand.gain, false);
                        sum.loss.add_multiple(circuit, coefficient, &summand.loss, false);
                        partial.push(sum);
                    }
                }
            }
            first.extend(partial);
        }
        let negated = self.of_negated(circuit, &function.negated, arguments);
        (!circuit.is_too_large()).then_some(Pair { first, negated })
    }

    fn of_negated(&self, circuit: &mut Circuit, function: &Linear, arguments: &[NodeId]) -> Form {
        let mut sum = Form::constant(function.constant);
        for (&coefficient, argument) in function.coefficients.iter().zip(arguments) {
            sum.add_multiple(circuit, coefficient, &self.values[argument.0].negated, false);
        }
        sum
    }
}

fn compare(circuit: &mut Circuit, left: &Difference<Form>, right: &Difference<Form>) -> Comparison {
    let (mut above, mut below) = (left.gain.clone(), right.gain.clone());
    above.add_multiple(circuit, Number::ONE, &right.loss, false);
    below.add_multiple(circuit, Number::ONE, &left.loss, false);
    above.compare(circuit, &below)
}

impl Algebra for Differences {
    fn components(&self) -> Components {
        Components { natural: 1, arctic: 1, nonpositive: 1 }
    }

    fn compare(&self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison {
        let (left, right) = (&self.values[left.0], &self.values[right.0]);
        let first = Comparison::of_maxima(circuit, &left.first, &right.first, compare);
        let second = right.negated.compare(circuit, &left.negated);
        Comparison::of_vectors(circuit, &[first, second])
    }

    fn depends_on(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let Pair { first, negated } = &self.functions[symbol.0];
        let parts = first.iter().flat_map(|difference| [&difference.gain, &difference.loss]).chain([negated]);
        let positive: Vec<Bit> = parts.map(|part| circuit.is_positive(part.coefficient(argument))).collect();
        circuit.any(positive)
    }

    fn read(&self, circuit: &Circuit, model: &Model, symbol: SymbolId) -> Vec<Maximum> {
        let monomials = |part: &Linear, component: usize| -> Vec<(i64, Vec<Factor>)> {
            let value = |number| model.value(circuit, number) as i64;
            let linear = part.coefficients.iter().enumerate();
            let linear = linear.map(|(argument, &number)| (value(number), vec![Factor(argument, component)]));
            linear.chain([(if component == 0 { 1 } else { -1 } * value(part.constant), Vec::new())]).collect()
        };
        let Pair { first, negated } = &self.functions[symbol.0];
        let alternative = |Difference { gain, loss }: &Difference<Linear>| {
            polynomial(monomials(gain, 0).into_iter().chain(monomials(loss, 1)))
        };
        vec![first.iter().map(alternative).collect(), vec![polynomial(monomials(negated, 1).into_iter())]]
    }
}
