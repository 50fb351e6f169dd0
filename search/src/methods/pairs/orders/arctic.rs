//! Max-plus algebras: arctic matrices, and in one dimension maxima of shifted arguments.

use surely_kernel::arithmetic::Factor;
use surely_kernel::interpretations::path_order::Maximum;

use super::algebra::{Algebra, Components};
use super::constraints::{Constraints, Node, NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model, Number};
use crate::templates::polynomial::{Comparison, polynomial};

/// The functions to choose from.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub(super) dimension: usize,
    pub(super) largest_entry: u64,
    /// How far a sum of entries may fall below zero. If it is not 0, entries may be −1.
    pub(super) depth: u64,
}

/// −∞, or `shifted − depth`. At −∞, `shifted` is 0.
#[derive(Clone, Copy)]
struct Weight {
    finite: Bit,
    shifted: Number,
}

impl Weight {
    const BOTTOM: Weight = Weight { finite: Bit::FALSE, shifted: Number::ZERO };

    fn max(self, circuit: &mut Circuit, other: Weight) -> Weight {
        Weight { finite: circuit.or(self.finite, other.finite), shifted: circuit.max(self.shifted, other.shifted) }
    }

    fn plus(self, circuit: &mut Circuit, entry: Entry) -> Weight {
        let finite = circuit.and(self.finite, entry.finite);
        let sum = circuit.add(self.shifted, entry.value);
        let sum = circuit.when(finite, sum);
        let positive = circuit.is_positive(sum);
        circuit.require_any([!finite, !entry.minus_one, positive]);
        Weight { finite, shifted: circuit.decrement(sum, entry.minus_one) }
    }

    fn compare(self, circuit: &mut Circuit, right: Weight) -> Comparison {
        let covered = circuit.implies(right.finite, self.finite);
        let (at_least, greater) =
            (circuit.at_least(self.shifted, right.shifted), circuit.greater(self.shifted, right.shifted));
        Comparison { weak: circuit.and(covered, at_least), strict: circuit.implies(right.finite, greater) }
    }
}

/// An unknown entry of a matrix: −∞, −1 or `value`.
#[derive(Clone, Copy)]
struct Entry {
    finite: Bit,
    value: Number,
    minus_one: Bit,
}

impl Entry {
    fn new(circuit: &mut Circuit, shape: Shape, finite: Bit, may_be_negative: bool) -> Entry {
        let value = circuit.unknown(shape.largest_entry);
        let minus_one = if may_be_negative && shape.depth > 0 { circuit.unknown_bit() } else { Bit::FALSE };
        let positive = circuit.is_positive(value);
        circuit.require_implication(positive, finite);
        circuit.require_implication(minus_one, finite);
        circuit.require_implication(minus_one, !positive);
        Entry { finite, value, minus_one }
    }
}

/// One component of a symbol's function.
struct Row {
    entries: Vec<(Factor, Entry)>,
    constant: Entry,
}

/// `max(constant, x + weight, …)` over components `x` of variables, which are sorted.
struct Form {
    variables: Vec<(usize, Weight)>,
    constant: Weight,
}

pub(super) struct Arctic {
    shape: Shape,
    rows: Vec<Vec<Row>>,
    values: Vec<Vec<Form>>,
}

impl Arctic {
    /// `None` if the circuit grows too large.
    pub(super) fn new(circuit: &mut Circuit, constraints: &Constraints, shape: Shape) -> Option<Arctic> {
        let mut arctic = Arctic { shape, rows: Vec::new(), values: Vec::new() };
        for symbol in constraints.symbol_ids() {
            let components = if constraints.is_annotated(symbol) { 1 } else { shape.dimension };
            let row = |row| {
                let mut entries = Vec::new();
                for argument in 0..constraints.arity(symbol) {
                    for component in 0..shape.dimension {
                        let finite = circuit.unknown_bit();
                        entries.push((Factor(argument, component), Entry::new(circuit, shape, finite, true)));
                    }
                }
                // The first component is a natural number.
                let finite = if row == 0 { Bit::TRUE } else { circuit.unknown_bit() };
                Row { entries, constant: Entry::new(circuit, shape, finite, false) }
            };
            arctic.rows.push((0..components).map(row).collect());
        }
        let zero = Weight { finite: Bit::TRUE, shifted: circuit.constant(shape.depth) };
        for node in constraints.nodes() {
            let value = match node {
                Node::Variable(index) => (0..shape.dimension)
                    .map(|component| Form {
                        variables: vec![(*index as usize * shape.dimension + component, zero)],
                        constant: if component == 0 { zero } else { Weight::BOTTOM },
                    })
                    .collect(),
                Node::Application(symbol, arguments) => {
                    arctic.rows[symbol.0].iter().map(|row| arctic.apply(circuit, row, arguments, zero)).collect()
                }
            };
            arctic.values.push(value);
            if circuit.is_too_large() {
                return None;
            }
        }
        Some(arctic)
    }

    fn apply(&self, circuit: &mut Circuit, row: &Row, arguments: &[NodeId], zero: Weight) -> Form {
        let mut form = Form { variables: Vec::new(), constant: zero.plus(circuit, row.constant) };
        for &(factor, entry) in &row.entries {
            let argument = &self.values[arguments[factor.0].0][factor.1];
            let constant = argument.constant.plus(circuit, entry);
            form.constant = form.constant.max(circuit, constant);
            for &(variable, weight) in &argument.variables {
                let weight = weight.plus(circuit, entry);
                match form.variables.binary_search_by_key(&variable, |term| term.0) {
                    Ok(index) => form.variables[index].1 = form.variables[index].1.max(circuit, weight),
                    Err(index) => form.variables.insert(index, (variable, weight)),
                }
            }
        }
        form
    }
}

impl Algebra for Arctic {
    fn components(&self) -> Components {
        Components { natural: 1, arctic: self.shape.dimension - 1, nonpositive: 0 }
    }

    fn compare(&self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison {
        let mut components = Vec::new();
        for (left, right) in self.values[left.0].iter().zip(&self.values[right.0]) {
            let mut parts = vec![left.constant.compare(circuit, right.constant)];
            for &(variable, below) in &right.variables {
                let index = left.variables.binary_search_by_key(&variable, |term| term.0);
                parts.push(index.map_or(Weight::BOTTOM, |index| left.variables[index].1).compare(circuit, below));
            }
            let weak = circuit.all(parts.iter().map(|part| part.weak));
            components.push(Comparison { weak, strict: circuit.all(parts.iter().map(|part| part.strict)) });
        }
        Comparison::of_vectors(circuit, &components)
    }

    fn depends_on(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let entries = self.rows[symbol.0].iter().flat_map(|row| &row.entries);
        circuit.any(entries.filter(|(factor, _)| factor.0 == argument).map(|(_, entry)| entry.finite))
    }

    fn is_simple(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let rows = &self.rows[symbol.0];
        let dimension = self.shape.dimension;
        let diagonal = rows.iter().enumerate().map(|(component, row)| row.entries[argument * dimension + component].1);
        let conditions = diagonal.flat_map(|entry| [entry.finite, !entry.minus_one]);
        circuit.all(conditions.chain([Bit::from(rows.len() == dimension)]))
    }

    fn projects(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit {
        let mut conditions = vec![self.is_simple(circuit, symbol, argument)];
        for (component, row) in self.rows[symbol.0].iter().enumerate() {
            let entries = row.entries.iter().map(|&(factor, entry)| (entry, factor == Factor(argument, component)));
            for (entry, may_be_zero) in entries.chain([(row.constant, component == 0)]) {
                conditions.push(if may_be_zero { !circuit.is_positive(entry.value) } else { !entry.finite });
            }
        }
        circuit.all(conditions)
    }

    fn read(&self, circuit: &Circuit, model: &Model, symbol: SymbolId) -> Vec<Maximum> {
        let alternative = |(factor, entry): (Option<Factor>, Entry)| {
            let shift = model.value(circuit, entry.value) as i64 - i64::from(model.holds(entry.minus_one));
            let monomials = factor.map(|factor| (1, vec![factor])).into_iter().chain([(shift, Vec::new())]);
            model.holds(entry.finite).then(|| polynomial(monomials))
        };
        let read = |row: &Row| {
            let entries = row.entries.iter().map(|&(factor, entry)| (Some(factor), entry));
            entries.chain([(None, row.constant)]).filter_map(alternative).collect()
        };
        let mut vector: Vec<Maximum> = self.rows[symbol.0].iter().map(read).collect();
        vector.resize(self.shape.dimension, Maximum::new());
        vector
    }
}
