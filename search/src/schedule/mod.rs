//! Every method, with the round in which it starts. Within a round, the order is that of this file.
//!
//! A method that runs out of budget is resumed some rounds later with a larger one, unless it is listed `once`
//! because a later entry takes over.

mod runtime;
mod start;

use surely_kernel::{Property, Statement};

use crate::engine::{Listing, Round};
use crate::methods::adps::finite_model::{FoldedModel, PatternModel};
use crate::methods::adps::piecewise_linear::Piecewise;
use crate::methods::adps::reduction_pair::{
    ARGUMENT_FILTER, CountCalls, LinearPair, PolynomialPair, RationalPair, ReturnedConstants,
};
use crate::methods::adps::single_annotations::{ByClassicalMethods, OffEveryCycle};
use crate::methods::pairs::orders::{Maxima, Template};
use crate::methods::system::monotone_order::{DirectOrder, LinearOrder, RuleRemoval};
use crate::methods::witnesses::{counting, ground, guarded, loops, processes};
use crate::methods::{adps, pairs, system};
use crate::templates::finite_model;
use crate::templates::interpretation::Family;
use crate::templates::linear::functions::Effort;
use crate::templates::polynomial::{Extra, Shape};
use runtime::Wish;

/// The methods that are of use for a question.
pub(crate) fn listings(question: &Statement) -> Vec<Listing> {
    let mut listings = if question.from.is_some() { start::witnesses() } else { witnesses() };
    if question.from.is_some() {
        listings.extend(start::proofs());
    }
    if question.property.is_about_runtime() {
        listings.extend(runtime::proofs(match &question.from {
            Some(start) if start.variable_bound() == 0 => Wish::Number,
            _ if question.property == Property::Complexity => Wish::Degrees,
            _ => Wish::Nothing,
        }));
        listings.extend(runtime::witnesses());
    }
    if question.property == Property::Probability {
        listings.extend(start::probabilities());
    }
    on_termination().into_iter().chain(listings).collect()
}

/// Every method that takes a goal.
pub(crate) fn for_goals() -> Vec<Listing> {
    [on_termination(), start::proofs(), runtime::proofs(Wish::Degrees)].concat()
}

fn on_termination() -> Vec<Listing> {
    let arguments: Vec<Listing> = arguments_on_pairs().into_iter().map(Listing::also_when_wrapped).collect();
    let on_adps = classical_methods_on_adps(&arguments);
    let parts = [
        entries(),
        structure(),
        arguments,
        linear_programs(),
        interpretations(),
        on_adps,
        wide_orders(),
        transformations(),
    ];
    parts.into_iter().flatten().collect()
}

/// The names that can be disabled, in alphabetical order.
pub fn method_names() -> Vec<&'static str> {
    let all = [for_goals(), witnesses(), start::witnesses(), start::probabilities(), runtime::witnesses()].concat();
    let mut names: Vec<&'static str> = all.iter().map(|listing| listing.name).collect();
    names.push(ARGUMENT_FILTER);
    names.sort_unstable();
    names.dedup();
    names
}

/// The ways from a system into a framework.
fn entries() -> Vec<Listing> {
    vec![
        Listing::new(0, system::uncurrying::Uncurry { head: 0 }),
        Listing::new(0, system::uncurrying::Uncurry { head: 1 }),
        Listing::new(0, system::strategy::SwitchToInnermost),
        Listing::new(0, system::entries::DependencyPairs),
        Listing::new(0, system::duplicating_chain_criterion::DuplicatingChainCriterion),
        Listing::new(0, system::entries::ChainCriterion),
    ]
}

/// What needs no solver, and then what makes the rules fewer for all other orders.
fn structure() -> Vec<Listing> {
    vec![
        Listing::new(0, adps::luck::FiniteChain),
        Listing::new(0, adps::expected_calls::ExpectedCalls),
        Listing::new(0, adps::dependency_graph::Components).also_when_wrapped(),
        Listing::new(0, adps::usable::Terms).also_when_wrapped(),
        Listing::new(0, adps::usable::Rules),
        Listing::new(0, adps::subterm::Subterm),
        Listing::new(0, adps::probability_removal::ProbabilityRemoval),
        Listing::new(0, pairs::dependency_graph::Components).also_when_wrapped(),
        Listing::new(2, Template::sums(1, 2, 2, 4).monotone()),
        Listing::new(4, Template::sums(2, 1, 1, 3).monotone()),
    ]
}

/// The methods that remove classical pairs. The orders that most often succeed for their cost come first.
fn arguments_on_pairs() -> Vec<Listing> {
    let (sums, max_plus, differences) = (Template::sums, Template::max_plus, Template::differences);
    vec![
        Listing::new(0, pairs::subterm::Subterm),
        Listing::new(2, max_plus(1, 3, 0, 4)),
        Listing::new(4, sums(1, 1, 3, 4).maxima(Maxima::AtCopies).with(Extra::Negative)),
        Listing::new(6, sums(1, 1, 2, 3).maxima(Maxima::Everywhere).with(Extra::Negative)),
        Listing::new(1, sums(1, 1, 1, 3)),
        Listing::new(2, sums(1, 1, 2, 3).with(Extra::Negative)),
        Listing::new(3, sums(1, 2, 3, 4)),
        Listing::new(5, sums(1, 2, 2, 4).with(Extra::Quadratic)),
        Listing::new(7, sums(1, 3, 15, 7)),
        Listing::new(2, Template::PATH),
        Listing::new(3, differences(1, 2, false, 3)),
        Listing::new(6, differences(2, 2, true, 4)),
        Listing::new(7, differences(1, 15, false, 6)),
        Listing::new(3, sums(2, 1, 1, 3)),
        Listing::new(5, sums(2, 1, 1, 3).with(Extra::Negative)),
        Listing::new(5, sums(3, 1, 1, 2)),
        Listing::new(6, sums(2, 2, 3, 4)),
        Listing::new(7, sums(3, 1, 2, 3)),
        Listing::new(8, sums(4, 1, 1, 3)),
        Listing::new(3, max_plus(1, 2, 0, 4).and_path()),
        Listing::new(5, sums(1, 1, 2, 4).and_path()),
        Listing::new(6, sums(1, 1, 3, 4).maxima(Maxima::AtCopies).and_path()),
        Listing::new(4, max_plus(2, 1, 0, 3)),
        Listing::new(5, max_plus(3, 1, 0, 3)),
        Listing::new(6, max_plus(2, 2, 2, 4)),
        Listing::new(3, sums(1, 2, 2, 4).with_open_symbols()),
        Listing::new(1, pairs::size_change::SizeChange),
    ]
}

/// A classical method seldom fits the probabilistic part of a problem, so it starts later here.
fn classical_methods_on_adps(arguments: &[Listing]) -> Vec<Listing> {
    /// For each round on classical pairs, the round on ADPs.
    const ROUNDS: [Round; 9] = [1, 2, 3, 4, 6, 8, 10, 11, 12];
    let of_round = |(classical, round): (Round, Round)| {
        let methods = arguments.iter().filter(|listing| listing.first == classical).cloned().collect();
        Listing::new(round, ByClassicalMethods(methods))
    };
    [Listing::new(1, OffEveryCycle)].into_iter().chain((0..).zip(ROUNDS).map(of_round)).collect()
}

fn linear_programs() -> Vec<Listing> {
    const SMALL: Effort = Effort { size: 1_000, work: 400_000 };
    const LARGE: Effort = Effort { size: 20_000, work: 5_000_000 };
    vec![
        Listing::new(0, CountCalls),
        Listing::new(1, LinearPair(SMALL)).once(),
        Listing::new(1, LinearOrder(SMALL)).once(),
        Listing::new(3, RationalPair(SMALL)),
        Listing::new(3, adps::geometric_drift::Factors(SMALL)),
        Listing::new(3, ReturnedConstants),
        Listing::new(4, LinearPair(LARGE)).resumed_every(2),
        Listing::new(4, LinearOrder(LARGE)).resumed_every(2),
    ]
}

fn interpretations() -> Vec<Listing> {
    let family = |shape, bits, conflicts, circuit_size| Family { shape, bits, conflicts, circuit_size };
    let multilinear = |shape| Shape { extra: Extra::Multilinear, ..shape };
    let tiny = family(Shape::linear(1, 1, 2), 3, 100, 100_000);
    let linear = family(Shape::linear(1, 3, 3), 4, 1_000, 400_000);
    let large = family(Shape::linear(1, 7, 15), 6, 10_000, 2_000_000);
    let products = family(multilinear(Shape::linear(1, 2, 2)), 4, 5_000, 600_000);
    let large_products = family(multilinear(Shape::linear(1, 7, 7)), 7, 30_000, 2_000_000);
    let matrices = family(Shape::linear(2, 1, 1), 3, 3_000, 600_000);
    let large_matrices = family(Shape::linear(2, 2, 3), 4, 15_000, 600_000);
    let wide_matrices = family(Shape::linear(3, 1, 1), 3, 20_000, 1_000_000);
    vec![
        Listing::new(1, PolynomialPair(tiny)),
        Listing::new(2, PolynomialPair(linear)),
        Listing::new(4, PolynomialPair(matrices)),
        Listing::new(5, PolynomialPair(products)),
        Listing::new(6, PolynomialPair(large)),
        Listing::new(7, PolynomialPair(large_matrices)),
        Listing::new(8, PolynomialPair(wide_matrices)),
        Listing::new(2, DirectOrder(linear)),
        Listing::new(5, DirectOrder(products)),
        Listing::new(5, DirectOrder(matrices)),
        Listing::new(6, DirectOrder(large)),
        Listing::new(7, DirectOrder(large_matrices)),
        Listing::new(8, DirectOrder(large_products)),
        Listing::new(2, RuleRemoval(linear)),
        Listing::new(5, RuleRemoval(products)),
        Listing::new(5, RuleRemoval(matrices)),
        Listing::new(6, RuleRemoval(large)),
    ]
}

/// The reduction pairs beyond the paper's.
fn wide_orders() -> Vec<Listing> {
    let (small, large) = (finite_model::Effort::SMALL, finite_model::Effort::LARGE);
    vec![
        Listing::new(2, Piecewise::COARSE).once(),
        Listing::new(2, PatternModel(small)).once(),
        Listing::new(2, FoldedModel(small)).once(),
        Listing::new(3, system::finite_model::ModelRemoval(large)),
        Listing::new(4, Piecewise::FINE),
        Listing::new(4, PatternModel(large)),
        Listing::new(5, FoldedModel(large)),
        Listing::new(6, Piecewise::FINEST),
    ]
}

fn transformations() -> Vec<Listing> {
    use adps::transformation::Transformation as OnAdps;
    use pairs::transformation::Transformation as OnPairs;
    vec![
        Listing::new(2, OnAdps::SureCalls),
        Listing::new(2, OnAdps::Coins),
        Listing::new(2, OnAdps::RuleOverlap),
        Listing::new(2, OnAdps::Instantiation),
        Listing::new(3, OnAdps::ForwardInstantiation),
        Listing::new(4, OnAdps::GroundCalls),
        Listing::new(0, pairs::usable::Rules).also_when_wrapped(),
        Listing::new(0, pairs::innermost_chains::Joins),
        Listing::new(1, pairs::transformation::Normalise),
        Listing::new(2, OnPairs::NarrowInspected),
        Listing::new(3, OnPairs::Instantiate),
        Listing::new(4, OnPairs::NarrowAny),
        Listing::new(4, system::strategy::SwitchToFull),
        Listing::new(3, system::strategy::SilentCoins),
        Listing::new(3, system::forget_probabilities::ForgetProbabilities),
        Listing::new(3, adps::luck::LuckyBranches),
    ]
}

fn witnesses() -> Vec<Listing> {
    vec![
        Listing::new(0, ground::GroundStates),
        Listing::new(0, processes::BranchingProcesses).resumed_every(2),
        Listing::new(1, processes::CounterWalks).resumed_every(2),
        Listing::new(3, guarded::GuardedWalks::default()).resumed_every(1),
        Listing::new(3, ground::CallResults).resumed_every(2),
        Listing::new(0, loops::ExtraVariable),
        Listing::new(0, loops::Loops::default()).resumed_every(1),
        Listing::new(2, counting::CountedRuns { effort: 20_000 }).once(),
        Listing::new(4, counting::CountedRuns { effort: 300_000 }).once(),
        Listing::new(7, counting::CountedRuns { effort: 5_000_000 }),
    ]
}
