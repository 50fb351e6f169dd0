//! The outcome of comparing two values.

use crate::solvers::sat::{Bit, Circuit};

/// Sufficient conditions for `s ≥ t` and for `s > t`. The second implies the first.
#[derive(Clone, Copy)]
pub(crate) struct Comparison {
    pub(crate) weak: Bit,
    pub(crate) strict: Bit,
}

impl Comparison {
    pub(crate) const EQUAL: Comparison = Comparison { weak: Bit::TRUE, strict: Bit::FALSE };
    pub(crate) const UNRELATED: Comparison = Comparison { weak: Bit::FALSE, strict: Bit::FALSE };

    /// Each alternative on the right must be below one on the left.
    pub(crate) fn of_maxima<T>(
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
    pub(crate) fn of_vectors(circuit: &mut Circuit, components: &[Comparison]) -> Comparison {
        let weak = circuit.all(components.iter().map(|component| component.weak));
        let first = components.first().map_or(Bit::FALSE, |component| component.strict);
        Comparison { weak, strict: circuit.and(weak, first) }
    }
}
