//! Drops single annotations by the classical methods, run on the components of `(dp(P), np(P))`.

use std::collections::BTreeSet;
use std::sync::Arc;

use surely_kernel::base::ids::AnnotationId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, Goal};
use surely_kernel::rules::adps::single_annotations::SingleAnnotations;
use surely_kernel::rules::pairs::remove_pairs::RemovePairs;
use surely_kernel::terms::matches;

use crate::analyses::graphs::sparse_work;
use crate::engine::{Answer, Budget, Listing, Method, Notes, Task};

const NAME: &str = "single_annotations";

#[derive(Clone)]
pub(crate) struct OffEveryCycle;

impl Method for OffEveryCycle {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, _: &Budget) -> Option<Vec<Step>> {
        let components = problem.classical().components(&sparse_work(problem.pairs())).ok()?;
        let cyclic: BTreeSet<usize> = components.into_iter().flatten().map(|pair| pair.0).collect();
        let acyclic = problem.annotations().enumerate().filter(|(pair, _)| !cyclic.contains(pair));
        let drop: Vec<AnnotationId> = acyclic.map(|(_, (id, _))| id).collect();
        (!drop.is_empty()).then(|| vec![Step::SingleAnnotations(SingleAnnotations { drop, argument: None })])
    }
}

/// It runs methods that remove pairs, and their budgets grow with its own.
#[derive(Clone)]
pub(crate) struct ByClassicalMethods(pub Arc<[Listing]>);

impl Method for ByClassicalMethods {
    type Subject = AdpProblem;

    fn name(&self) -> &'static str {
        NAME
    }

    fn is_in_the_paper(&self) -> bool {
        false
    }

    fn find(&mut self, problem: &AdpProblem, budget: &Budget) -> Option<Vec<Step>> {
        let classical = problem.classical();
        let annotations: Vec<AnnotationId> = problem.annotations().map(|(id, _)| id).collect();
        for component in classical.components(&sparse_work(problem.pairs())).ok()? {
            // A pair that can follow itself forever resists every order.
            let component = classical.restricted_to(&component).ok()?;
            if component.pairs().values().all(|pair| matches(&pair.lhs, &pair.rhs).is_some()) {
                continue;
            }
            if let Some(RemovePairs { strict, argument }) = self.remove_pairs(&Goal::Dp(component), budget) {
                let drop = strict.into_iter().map(|pair| annotations[pair.0]).collect();
                return Some(vec![Step::SingleAnnotations(SingleAnnotations { drop, argument: Some(argument) })]);
            }
        }
        None
    }
}

impl ByClassicalMethods {
    fn remove_pairs(&self, goal: &Goal, budget: &Budget) -> Option<RemovePairs> {
        let notes = Notes::default();
        for listing in self.0.iter().filter(|listing| listing.is_allowed(budget)).take_while(|_| !budget.stopped()) {
            match listing.attempt().resume(Task::Prove(goal), listing.first + budget.age(), budget, &notes) {
                Answer::Found(mut steps) => {
                    if let Some(Step::RemovePairs(removal)) = steps.pop() {
                        return Some(removal);
                    }
                }
                Answer::OutOfBudget(_) => budget.run_out(),
                Answer::Impossible | Answer::OutOfMemory => {}
            }
        }
        None
    }
}
