//! The methods for one start term.

use crate::engine::Listing;
use crate::methods::adps::piecewise_linear::Piecewise;
use crate::methods::probability::{ByCalls, ByReturns, ByTerms, CallsFromTheStart};
use crate::methods::start::{entries, explore, invariant, returns, specialise};
use crate::methods::witnesses::anchored::Anchored;
use crate::methods::witnesses::{counting, guarded, loops, processes};

/// A proof about the terms that are reached gives the best constants, so it comes first.
pub(super) fn proofs() -> Vec<Listing> {
    vec![
        Listing::new(0, entries::Switch),
        Listing::new(0, explore::AllTerms).resumed_every(1),
        Listing::new(0, entries::Forget),
        Listing::new(1, returns::AllReturn).resumed_every(1),
        Listing::new(1, specialise::Patterns { depth: 0 }),
        Listing::new(2, specialise::Patterns { depth: 1 }),
        Listing::new(3, specialise::Patterns { depth: 3 }),
        Listing::new(2, entries::Chains),
        Listing::new(0, entries::Leave),
        Listing::new(2, invariant::Inequalities(Piecewise::COARSE)).once(),
        Listing::new(4, invariant::Inequalities(Piecewise::FINE)),
    ]
}

pub(super) fn witnesses() -> Vec<Listing> {
    vec![
        Listing::new(0, processes::BranchingProcesses).resumed_every(2),
        Listing::new(1, Anchored::new(processes::CounterWalks)).resumed_every(2),
        Listing::new(1, Anchored::new(guarded::GuardedWalks::default())).resumed_every(1),
        Listing::new(2, CallsFromTheStart).resumed_every(2),
        Listing::new(2, Anchored::new(processes::BranchingProcesses)).resumed_every(2),
        Listing::new(1, Anchored::new(loops::Loops::default())).resumed_every(1),
        Listing::new(3, Anchored::new(counting::CountedRuns { effort: 100_000 })),
    ]
}

pub(super) fn probabilities() -> Vec<Listing> {
    vec![
        Listing::new(0, ByTerms).resumed_every(1),
        Listing::new(0, ByReturns).resumed_every(1),
        Listing::new(0, ByCalls).resumed_every(1),
    ]
}
