//! What the reduction pair search needs of an algebra whose functions are still unknown.

use surely_kernel::rules::classical::order::Maximum;

use super::constraints::{NodeId, SymbolId};
use crate::sat::{Bit, Circuit, Model};

/// Sufficient conditions for `s ≥ t` and for `s > t`. The second implies the first.
#[derive(Clone, Copy)]
pub(super) struct Comparison {
    pub(super) weak: Bit,
    pub(super) strict: Bit,
}

impl Comparison {
    pub(super) const EQUAL: Comparison = Comparison { weak: Bit::TRUE, strict: Bit::FALSE };
    pub(super) const UNRELATED: Comparison = Comparison { weak: Bit::FALSE, strict: Bit::FALSE };

    /// Vectors decrease weakly in all components, and strictly in the first.
    pub(super) fn of_vectors(circuit: &mut Circuit, components: &[Comparison]) -> Comparison {
        let weak = circuit.all(components.iter().map(|component| component.weak));
        let first = components.first().map_or(Bit::FALSE, |component| component.strict);
        Comparison { weak, strict: circuit.and(weak, first) }
    }
}

pub(super) trait Algebra {
    /// The numbers of natural and of arctic components.
    fn components(&self) -> (usize, usize);

    fn compare(&self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison;

    /// Whether the symbol's function mentions the argument.
    fn depends_on(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit;

    /// Whether the symbol's value is at least that of the argument.
    fn is_simple(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit;

    /// Whether the symbol's value is that of the argument.
    fn projects(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit;

    fn read(&self, circuit: &Circuit, model: &Model, symbol: SymbolId) -> Vec<Maximum>;
}

/// The algebra of one value, over which the weighted path order is the lexicographic path order.
pub(super) struct Trivial;

impl Algebra for Trivial {
    fn components(&self) -> (usize, usize) {
        (0, 0)
    }

    fn compare(&self, _: &mut Circuit, _: NodeId, _: NodeId) -> Comparison {
        Comparison::EQUAL
    }

    fn depends_on(&self, _: &mut Circuit, _: SymbolId, _: usize) -> Bit {
        Bit::FALSE
    }

    fn is_simple(&self, _: &mut Circuit, _: SymbolId, _: usize) -> Bit {
        Bit::TRUE
    }

    fn projects(&self, _: &mut Circuit, _: SymbolId, _: usize) -> Bit {
        Bit::TRUE
    }

    fn read(&self, _: &Circuit, _: &Model, _: SymbolId) -> Vec<Maximum> {
        Vec::new()
    }
}
