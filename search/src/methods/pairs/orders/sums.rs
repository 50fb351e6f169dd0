//! Algebras of natural vectors: polynomials, matrices, negative constants, and maxima of these.

use surely_kernel::arithmetic::Factor;
use surely_kernel::interpretations::path_order::Maximum;

use super::algebra::{Algebra, Components};
use super::constraints::{Constraints, Node, NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model, Number};
use crate::templates::polynomial::{Comparison, Extra, Form, Function, Shape};

/// Which symbols are maxima of several polynomials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Maxima {
    None,
    /// Those at which a sum would count a copied variable too often; one alternative per argument.
    AtCopies,
    /// All with several arguments; two alternatives, each over all arguments.
    Everywhere,
}

/// For each component, the alternatives of a maximum.
type Vector<T> = Vec<Vec<T>>;

pub(super) struct Sums {
    shape: Shape,
    templates: Vec<Vector<Function>>,
    values: Vec<Vector<Form>>,
}

impl Sums {
    /// `None` if the circuit grows too large.
    pub(super) fn new(circuit: &mut Circuit, constraints: &Constraints, shape: Shape, maxima: Maxima) -> Option<Sums> {
        let copying = if maxima == Maxima::AtCopies { constraints.copying_symbols() } else { Default::default() };
        let mut sums = Sums { shape, templates: Vec::new(), values: Vec::new() };
        for symbol in constraints.symbol_ids() {
            let arguments: Vec<usize> = (0..constraints.arity(symbol)).collect();
            let groups: Vec<&[usize]> = match maxima {
                Maxima::AtCopies if copying.contains(&symbol) => arguments.chunks(1).collect(),
                Maxima::Everywhere if arguments.len() > 1 => vec![&arguments; 2],
                _ => vec![&arguments],
            };
            // Only the first component of a pair's root bears on any constraint.
            let components = if constraints.is_annotated(symbol) { 1 } else { shape.dimension };
            let mut alternatives = |component| -> Vec<Function> {
                groups.iter().map(|group| Function::new(circuit, shape, component, group)).collect()
            };
            sums.templates.push((0..components).map(&mut alternatives).collect());
        }
        for node in constraints.nodes() {
            let value = match node {
                Node::Variable(index) => (0..shape.dimension)
                    .map(|component| Some(vec![Form::variable(Factor(*index as usize, component), shape.dimension)?]))
                    .collect::<Option<_>>()?,
                Node::Application(symbol, arguments) => (sums.templates[symbol.0].iter())
                    .map(|alternatives| sums.maximum(circuit, alternatives, arguments))
                    .collect::<Option<_>>()?,
            };
            sums.values.push(value);
        }
        Some(sums)
    }

    fn maximum(&self, circuit: &mut Circuit, templates: &[Function], arguments: &[NodeId]) -> Option<Vec<Form>> {
        const MOST_ALTERNATIVES: usize = 256;
        let value = |factor: Factor| &self.values[arguments[factor.0].0][factor.1];
        let mut maximum = Vec::new();
        for template in templates {
            let mut partial = vec![Form::constant(template.constant)];
            for &(factor, coefficient) in &template.linear {
                if partial.len() * value(factor).len() > MOST_ALTERNATIVES || circuit.is_too_large() {
                    return None;
                }
                for sum in std::mem::take(&mut partial) {
                    for summand in value(factor) {
                        let mut sum = sum.clone();
                        sum.add_multiple(circuit, coefficient, summand, self.shape.extra == Extra::Negative);
                        sum.join(circuit, &mut partial);
                    }
                }
            }
            for mut sum in partial {
                // No shape has both products and maxima, so each factor has one alternative.
                template.add_products(circuit, &mut sum, |factor| &value(factor)[0]);
                sum.decrement(circuit, template.minus_one);
                sum.join(circuit, &mut maximum);
            }
        }
        Some(maximum)
    }
}

impl Algebra for Sums {
    fn components(&self) -> Components {
        Components { natural: self.shape.dimension, ..Components::default() }
    }

    fn compare(&self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison {
        let mut components = Vec::new();
        for (left, right) in self.values[left.0].iter().zip(&self.values[right.0]) {
            components.push(Comparison::of_maxima(circuit, left, right, |circuit, a, b| a.compare(circuit, b)));
        }
        Comparison::of_vectors(circuit, &components)
    }

    fn depends_on(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        Function::any_regards(self.templates[symbol.0].iter().flatten(), circuit, argument)
    }

    fn is_simple(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let mut components = vec![Bit::from(self.templates[symbol.0].len() == self.shape.dimension)];
        for (component, templates) in self.templates[symbol.0].iter().enumerate() {
            let mut options = Vec::new();
            for template in templates {
                for (_, coefficient) in template.linear.iter().filter(|term| term.0 == Factor(argument, component)) {
                    let positive = circuit.is_positive(*coefficient);
                    options.push(circuit.and(positive, !template.minus_one));
                }
            }
            components.push(circuit.any(options));
        }
        circuit.all(components)
    }

    fn projects(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let mut conditions = vec![self.is_simple(circuit, symbol, argument)];
        for (component, templates) in self.templates[symbol.0].iter().enumerate() {
            for template in templates {
                let kept = Factor(argument, component);
                let linear = template.linear.iter().map(|&(factor, coefficient)| (coefficient, factor == kept));
                let products = template.products.iter().map(|&(_, coefficient)| (coefficient, false));
                for (coefficient, is_kept) in linear.chain(products).chain([(template.constant, false)]) {
                    conditions.push(!circuit.greater(coefficient, if is_kept { Number::ONE } else { Number::ZERO }));
                }
            }
        }
        circuit.all(conditions)
    }

    fn read(&self, circuit: &Circuit, model: &Model, symbol: SymbolId) -> Vec<Maximum> {
        let read = |template: &Function| template.read(circuit, model);
        let mut vector: Vec<Maximum> =
            self.templates[symbol.0].iter().map(|templates| templates.iter().map(read).collect()).collect();
        vector.resize(self.shape.dimension, Maximum::new());
        vector
    }
}
