//! The methods for the expected runtime. Within a round, those for a lower degree come first.

use surely_kernel::rules::runtime::finite_state::Finiteness;

use crate::engine::{Listing, Round};
use crate::methods::adps::piecewise_linear::Piecewise;
use crate::methods::runtime::costs::{Costs, Reach};
use crate::methods::runtime::counting::{Counting, Measurer};
use crate::methods::runtime::finite_state::{FinitelyManyReducts, Levels, NoChains};
use crate::methods::runtime::grammar::ExpectedSteps;
use crate::methods::runtime::monotone::{LinearMeasure, PolynomialMeasure};
use crate::methods::runtime::structure::{Callers, Follow, Reachable, Switch};
use crate::methods::runtime::tuples::{Degrees, Tuples};
use crate::methods::runtime::wide::{Constants, Model, Pieces};
use crate::methods::witnesses::{processes, slow};
use crate::templates::finite_model;
use crate::templates::interpretation::Family;
use crate::templates::linear::functions::Effort;
use crate::templates::polynomial::{Extra, Shape};

const LINEAR: Family = Family { shape: Shape::linear(1, 2, 3), bits: 4, conflicts: 1_000, circuit_size: 400_000 };
const SQUARES: Family = Family {
    shape: Shape { extra: Extra::Squares, ..Shape::linear(1, 2, 2) },
    bits: 4,
    conflicts: 3_000,
    circuit_size: 800_000,
};
const PRODUCTS: Family = Family { shape: Shape { extra: Extra::Multilinear, ..SQUARES.shape }, ..SQUARES };
const MATRICES: Family = Family { shape: Shape::linear(2, 1, 1), bits: 3, conflicts: 3_000, circuit_size: 600_000 };
const LARGE_MATRICES: Family = Family { shape: Shape::linear(2, 2, 2), bits: 4, conflicts: 10_000, ..MATRICES };
const WIDE_MATRICES: Family =
    Family { shape: Shape::linear(3, 1, 1), bits: 3, conflicts: 15_000, circuit_size: 1_000_000 };

fn counting(first: Round, measurer: impl Measurer) -> Listing {
    Listing::new(first, Counting::new(measurer))
}

/// What a question wants to know besides that the runtime is finite.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Wish {
    Nothing,
    /// The measures that can show no more than others, but with a lower degree, are tried too.
    Degrees,
    /// A bound for one ground term. `finite_state` gives none, so it waits until the terms have been explored.
    Number,
}

pub(super) fn proofs(wish: Wish) -> Vec<Listing> {
    let costs = |degree, reach| Costs { degree, reach };
    let pieces = |effort, is_bounded| Pieces { effort, is_bounded };
    let mut listings = vec![
        Listing::new(0, Reachable),
        Listing::new(0, Switch),
        Listing::new(0, Follow),
        counting(0, ExpectedSteps),
        counting(0, costs(0, Reach::AtOnce)),
        counting(0, costs(1, Reach::AtOnce)),
        Listing::new(0, Callers),
        counting(0, costs(0, Reach::Cycle)),
        counting(0, costs(1, Reach::Cycle)).resumed_every(2),
        counting(1, LinearMeasure(Effort { size: 2_000, work: 1_000_000 })),
        counting(1, Model(finite_model::Effort::SMALL)).once(),
        counting(2, pieces(Piecewise::COARSE, true)).once(),
        counting(2, pieces(Piecewise::COARSE, false)).once(),
        counting(2, costs(1, Reach::Restarts)),
        counting(2, costs(2, Reach::Cycle)).resumed_every(2),
        counting(3, Constants),
        counting(3, costs(2, Reach::Restarts)),
        counting(3, costs(3, Reach::Cycle)),
        counting(4, Model(finite_model::Effort::LARGE)),
        counting(4, pieces(Piecewise::FINE, true)),
        counting(4, pieces(Piecewise::FINE, false)),
        counting(5, costs(4, Reach::Cycle)),
    ];
    if wish == Wish::Degrees {
        listings.extend(with_degrees());
    }
    listings.extend(without_degrees(if wish == Wish::Number { 5 } else { 1 }));
    listings
}

fn with_degrees() -> Vec<Listing> {
    let degrees = |components, cost| Some(Degrees { components, cost, has_products_in_sizes: false });
    let with_products = Some(Degrees { components: &[1], cost: 2, has_products_in_sizes: true });
    vec![
        counting(1, Tuples(LINEAR, degrees(&[1], 1))),
        counting(2, PolynomialMeasure(LINEAR, degrees(&[1], 1))),
        counting(3, Tuples(MATRICES, degrees(&[1, 0], 1))),
        counting(4, Tuples(MATRICES, degrees(&[1, 1], 1))),
        counting(3, Tuples(SQUARES, degrees(&[1], 2))),
        counting(4, Tuples(MATRICES, degrees(&[2, 1], 2))),
        counting(4, PolynomialMeasure(PRODUCTS, with_products)),
        counting(5, PolynomialMeasure(MATRICES, degrees(&[2, 1], 2))),
        counting(5, Tuples(SQUARES, with_products)),
        counting(6, Tuples(LARGE_MATRICES, degrees(&[2, 1], 2))),
        counting(6, Tuples(WIDE_MATRICES, degrees(&[2, 1, 0], 2))),
        counting(6, Tuples(WIDE_MATRICES, degrees(&[3, 2, 1], 3))),
    ]
}

fn without_degrees(finite_state: Round) -> Vec<Listing> {
    vec![
        Listing::new(finite_state, FinitelyManyReducts(Finiteness::Termination)),
        Listing::new(finite_state, FinitelyManyReducts(Finiteness::Levels)),
        Listing::new(0, Levels::Sizes),
        Listing::new(1, Levels::Orders),
        Listing::new(2, Levels::Pieces(Piecewise::COARSE)).once(),
        Listing::new(2, NoChains),
        Listing::new(4, Levels::Pieces(Piecewise::FINE)),
        counting(3, Tuples(LINEAR, None)),
        counting(3, PolynomialMeasure(LINEAR, None)),
        counting(5, Tuples(MATRICES, None)),
        counting(5, PolynomialMeasure(MATRICES, None)),
        counting(5, PolynomialMeasure(PRODUCTS, None)),
        counting(6, Tuples(SQUARES, None)),
    ]
}

pub(super) fn witnesses() -> Vec<Listing> {
    vec![
        Listing::new(0, processes::CriticalProcesses).resumed_every(2),
        Listing::new(1, slow::InfiniteMeans::default()).resumed_every(1),
        Listing::new(0, slow::LongRuns::default()).resumed_every(1),
    ]
}
