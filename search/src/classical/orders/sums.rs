//! Algebras of natural vectors: polynomials, matrices, negative constants, and maxima of these.

use surely_kernel::rules::classical::order::Maximum;

use super::algebra::{Algebra, Comparison, Components};
use super::constraints::{Constraints, Node, NodeId, SymbolId};
use super::form::Form;
use super::read::{Factor, polynomial};
use crate::sat::{Bit, Circuit, Model, Number};

/// The functions to choose from.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) dimension: usize,
    pub(super) largest_coefficient: u64,
    pub(super) largest_constant: u64,
    pub(super) maxima: Maxima,
    pub(super) extra: Extra,
}

/// Which symbols are maxima of several polynomials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Maxima {
    None,
    /// Those at which a sum would count a copied variable too often; one alternative per argument.
    AtCopies,
    /// All with several arguments; two alternatives, each over all arguments.
    Everywhere,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extra {
    None,
    /// The constant may be −1.
    Negative,
    /// Products of two arguments, and squares in unary symbols.
    Quadratic,
    /// The first component grows strictly with that of each argument.
    Monotone,
}

/// A polynomial over the arguments of a symbol, with unknown coefficients.
struct Template {
    linear: Vec<(Factor, Number)>,
    products: Vec<([Factor; 2], Number)>,
    constant: Number,
    minus_one: Bit,
}

impl Template {
    fn new(circuit: &mut Circuit, shape: Shape, component: usize, arguments: &[usize]) -> Template {
        let factors = arguments
            .iter()
            .flat_map(|&argument| (0..shape.dimension).map(move |component| Factor { argument, component }));
        let linear: Vec<(Factor, Number)> = factors
            .map(|factor| {
                let least = u64::from(shape.extra == Extra::Monotone && component == 0 && factor.component == 0);
                let (rest, least) = (circuit.unknown(shape.largest_coefficient - least), circuit.constant(least));
                (factor, circuit.add(least, rest))
            })
            .collect();
        let mut products = Vec::new();
        if shape.extra == Extra::Quadratic && linear.len() <= MOST_FACTORS_IN_PRODUCTS {
            for (index, &(first, _)) in linear.iter().enumerate() {
                let seconds = &linear[..index + usize::from(linear.len() == 1)];
                products.extend(seconds.iter().map(|&(second, _)| ([second, first], circuit.unknown(1))));
            }
        }
        let constant = circuit.unknown(shape.largest_constant);
        let mut minus_one = Bit::FALSE;
        if shape.extra == Extra::Negative && !arguments.is_empty() {
            minus_one = circuit.unknown_bit();
            let positive = circuit.is_positive(constant);
            circuit.require_implication(minus_one, !positive);
        }
        Template { linear, products, constant, minus_one }
    }

    /// The coefficients of the monomials that have a factor of the given kind.
    fn coefficients(&self, wanted: impl Fn(Factor) -> bool + Copy) -> impl Iterator<Item = Number> {
        let linear = self.linear.iter().filter(move |(factor, _)| wanted(*factor)).map(|term| term.1);
        let products = self.products.iter().filter(move |(pair, _)| pair.iter().copied().any(wanted));
        linear.chain(products.map(|term| term.1))
    }
}

const MOST_FACTORS_IN_PRODUCTS: usize = 4;

/// For each component, the alternatives of a maximum.
type Vector<T> = Vec<Vec<T>>;

pub(super) struct Sums {
    shape: Shape,
    templates: Vec<Vector<Template>>,
    values: Vec<Vector<Form>>,
}

impl Sums {
    /// `None` if the circuit grows too large.
    pub(super) fn new(circuit: &mut Circuit, constraints: &Constraints, shape: Shape) -> Option<Sums> {
        let copying = if shape.maxima == Maxima::AtCopies { constraints.copying_symbols() } else { Default::default() };
        let mut sums = Sums { shape, templates: Vec::new(), values: Vec::new() };
        for symbol in constraints.symbol_ids() {
            let arguments: Vec<usize> = (0..constraints.arity(symbol)).collect();
            let groups: Vec<&[usize]> = match shape.maxima {
                Maxima::AtCopies if copying.contains(&symbol) => arguments.chunks(1).collect(),
                Maxima::Everywhere if arguments.len() > 1 => vec![&arguments; 2],
                _ => vec![&arguments],
            };
            // Only the first component of a pair's root bears on any constraint.
            let components = if constraints.is_annotated(symbol) { 1 } else { shape.dimension };
            let mut alternatives = |component| -> Vec<Template> {
                groups.iter().map(|group| Template::new(circuit, shape, component, group)).collect()
            };
            sums.templates.push((0..components).map(&mut alternatives).collect());
        }
        for node in constraints.nodes() {
            let value = match node {
                Node::Variable(index) => (0..shape.dimension)
                    .map(|component| {
                        let code = u16::try_from(*index as usize * shape.dimension + component).ok()?;
                        (code < u16::MAX).then(|| vec![Form::variable(code)])
                    })
                    .collect::<Option<_>>()?,
                Node::Application(symbol, arguments) => (sums.templates[symbol.0].iter())
                    .map(|alternatives| sums.maximum(circuit, alternatives, arguments))
                    .collect::<Option<_>>()?,
            };
            sums.values.push(value);
        }
        Some(sums)
    }

    fn maximum(&self, circuit: &mut Circuit, templates: &[Template], arguments: &[NodeId]) -> Option<Vec<Form>> {
        const MOST_ALTERNATIVES: usize = 256;
        let value = |factor: Factor| &self.values[arguments[factor.argument].0][factor.component];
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
                for &([left, right], coefficient) in &template.products {
                    sum.add_product(circuit, coefficient, &value(left)[0], &value(right)[0]);
                }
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
        let templates = self.templates[symbol.0].iter().flatten();
        let coefficients = templates.flat_map(|template| template.coefficients(|factor| factor.argument == argument));
        let positive: Vec<Bit> = coefficients.map(|coefficient| circuit.is_positive(coefficient)).collect();
        circuit.any(positive)
    }

    fn is_simple(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let mut components = vec![Bit::from(self.templates[symbol.0].len() == self.shape.dimension)];
        for (component, templates) in self.templates[symbol.0].iter().enumerate() {
            let mut options = Vec::new();
            for template in templates {
                for (_, coefficient) in template.linear.iter().filter(|term| term.0 == Factor { argument, component }) {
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
                let kept = Factor { argument, component };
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
        let value = |number| model.value(circuit, number) as i64;
        let read = |template: &Template| {
            let linear = template.linear.iter().map(|&(factor, number)| (value(number), vec![factor]));
            let products = template.products.iter().map(|&(pair, number)| (value(number), pair.to_vec()));
            let constant = value(template.constant) - i64::from(model.holds(template.minus_one));
            polynomial(linear.chain(products).chain([(constant, Vec::new())]))
        };
        let mut vector: Vec<Maximum> =
            self.templates[symbol.0].iter().map(|templates| templates.iter().map(read).collect()).collect();
        vector.resize(self.shape.dimension, Maximum::new());
        vector
    }
}
