//! What the reduction pair search needs of an algebra whose functions are still unknown.

use surely_kernel::interpretations::path_order::Maximum;

use super::constraints::{NodeId, SymbolId};
use crate::solvers::sat::{Bit, Circuit, Model};
use crate::templates::polynomial::Comparison;

/// How many components of each kind a value has, as the kernel's order counts them.
#[derive(Default)]
pub(super) struct Components {
    pub(super) natural: usize,
    pub(super) arctic: usize,
    pub(super) nonpositive: usize,
}

pub(super) trait Algebra {
    fn components(&self) -> Components;

    fn compare(&self, circuit: &mut Circuit, left: NodeId, right: NodeId) -> Comparison;

    /// Whether the symbol's function mentions the argument.
    fn depends_on(&self, circuit: &mut Circuit, symbol: SymbolId, argument: usize) -> Bit;

    /// Whether the symbol's value is known to be at least that of the argument.
    fn is_simple(&self, _: &mut Circuit, _: SymbolId, _argument: usize) -> Bit {
        Bit::FALSE
    }

    /// Whether the symbol's value is known to be that of the argument.
    fn projects(&self, _: &mut Circuit, _: SymbolId, _argument: usize) -> Bit {
        Bit::FALSE
    }

    fn read(&self, circuit: &Circuit, model: &Model, symbol: SymbolId) -> Vec<Maximum>;
}

/// The algebra of one value, over which the weighted path order is the lexicographic path order.
pub(super) struct Trivial;

impl Algebra for Trivial {
    fn components(&self) -> Components {
        Components::default()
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
