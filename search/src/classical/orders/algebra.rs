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

    /// Each alternative on the right must be below one on the left.
    pub(super) fn of_maxima<T>(
        circuit: &mut Circuit,
        left: &[T],
        right: &[T],
        compare: impl Fn(&mut Circuit, &T, &T) -> Comparison,
    ) -> Comparison {
        let (mut weak, mut strict) = (Vec::new(), Vec::new());
        for below in right {
            if circuit.is_too_large() {
                return Comparison::UNRELATED;
            }
            let options: Vec<Comparison> = left.iter().map(|above| compare(circuit, above, below)).collect();
            weak.push(circuit.any(options.iter().map(|option| option.weak)));
            strict.push(circuit.any(options.iter().map(|option| option.strict)));
        }
        Comparison { weak: circuit.all(weak), strict: circuit.all(strict) }
    }

    /// Vectors decrease weakly in all components, and strictly in the first.
    pub(super) fn of_vectors(circuit: &mut Circuit, components: &[Comparison]) -> Comparison {
        let weak = circuit.all(components.iter().map(|component| component.weak));
        let first = components.first().map_or(Bit::FALSE, |component| component.strict);
        Comparison { weak, strict: circuit.and(weak, first) }
    }
}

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
