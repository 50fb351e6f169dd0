//! Drops single annotations by the classical methods, run on the components of `(dp(P), np(P))`.

use std::collections::BTreeSet;

use surely_kernel::adp::{AdpProblem, AnnotationId};
use surely_kernel::rules::classical::argument::RemovePairs;
use surely_kernel::rules::single_annotations::SingleAnnotations;
use surely_kernel::step::Step;
use surely_kernel::term::matches;

use super::dependency_graph::sparse_budget;
use crate::context::Context;
use crate::method::{Find, Level, Method, Role};
use crate::schedule;

const NAME: &str = "single_annotations";

/// A classical method seldom fits the probabilistic part of a problem, so it comes a level later here.
pub(crate) const METHODS: &[Method] = &[
    Method::new(NAME, 1, Find::Adp(off_every_cycle)).beyond_the_paper(),
    Method::new(NAME, 1, Find::Adp(by_classical_methods::<0>)).beyond_the_paper(),
    Method::new(NAME, 2, Find::Adp(by_classical_methods::<1>)).beyond_the_paper(),
    Method::new(NAME, 3, Find::Adp(by_classical_methods::<2>)).beyond_the_paper(),
    Method::new(NAME, 4, Find::Adp(by_classical_methods::<3>)).beyond_the_paper(),
    Method::new(NAME, 6, Find::Adp(by_classical_methods::<4>)).beyond_the_paper(),
    Method::new(NAME, 8, Find::Adp(by_classical_methods::<5>)).beyond_the_paper(),
];

fn off_every_cycle(problem: &AdpProblem, _: &Context) -> Option<Step> {
    let components = problem.classical().components(&sparse_budget(problem.pairs())).ok()?;
    let cyclic: BTreeSet<usize> = components.into_iter().flatten().map(|pair| pair.0).collect();
    let acyclic = problem.annotations().enumerate().filter(|(pair, _)| !cyclic.contains(pair));
    let drop: Vec<AnnotationId> = acyclic.map(|(_, (id, _))| id).collect();
    (!drop.is_empty()).then_some(Step::SingleAnnotations(SingleAnnotations { drop, argument: None }))
}

fn by_classical_methods<const LEVEL: Level>(problem: &AdpProblem, context: &Context) -> Option<Step> {
    let classical = problem.classical();
    let annotations: Vec<AnnotationId> = problem.annotations().map(|(id, _)| id).collect();
    let mut methods = schedule::methods();
    methods.retain(|method| method.level == LEVEL && method.role == Role::Simplify && context.is_enabled(method.name));
    for component in classical.components(&sparse_budget(problem.pairs())).ok()? {
        // A pair that can follow itself forever resists every order.
        let component = classical.restricted_to(&component).ok()?;
        if component.pairs().values().all(|pair| matches(&pair.lhs, &pair.rhs).is_some()) {
            continue;
        }
        for method in methods.iter().take_while(|_| !context.stopped()) {
            if let Find::Dp(find) = method.find
                && let Some(Step::RemovePairs(RemovePairs { strict, argument })) = find(&component, context)
            {
                let drop = strict.into_iter().map(|pair| annotations[pair.0]).collect();
                return Some(Step::SingleAnnotations(SingleAnnotations { drop, argument: Some(argument) }));
            }
        }
    }
    None
}
