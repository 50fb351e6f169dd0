//! Reduction pairs for classical problems, found by SAT: what the kernel's weighted path order checks.

mod algebra;
mod arctic;
mod constraints;
mod differences;
mod form;
mod path;
mod read;
mod reduction_pair;
mod schedule;
mod sums;

use std::cell::RefCell;
use std::rc::Rc;

use surely_kernel::dp::DpProblem;
use surely_kernel::rules::classical::argument::{Argument, RemovePairs};
use surely_kernel::rules::classical::reduction_pair::PairRuleRemoval;
use surely_kernel::step::Step;

use constraints::Constraints;
use reduction_pair::Found;
use schedule::{FAMILIES, Family};

use crate::context::Context;
use crate::method::{Find, LAST_LEVEL, Level, Method};

/// One method for each family of orders and each level.
pub(crate) fn methods() -> Vec<Method> {
    let families =
        [family::<0>, family::<1>, family::<2>, family::<3>, family::<4>, family::<5>, family::<6>, family::<7>];
    let families: [fn() -> Vec<Method>; FAMILIES.len()] = families;
    families.iter().flat_map(|family| family()).collect()
}

fn family<const FAMILY: usize>() -> Vec<Method> {
    let finds: [fn(&DpProblem, &Context) -> Option<Step>; LAST_LEVEL as usize] = [
        step::<FAMILY, 1>,
        step::<FAMILY, 2>,
        step::<FAMILY, 3>,
        step::<FAMILY, 4>,
        step::<FAMILY, 5>,
        step::<FAMILY, 6>,
        step::<FAMILY, 7>,
        step::<FAMILY, 8>,
    ];
    let family = &FAMILIES[FAMILY];
    let levels = (1..).zip(finds).filter(|&(level, _)| level >= family.first_level());
    levels.map(|(level, find)| Method::new(family.name, level, Find::Dp(find))).collect()
}

fn step<const FAMILY: usize, const LEVEL: Level>(problem: &DpProblem, context: &Context) -> Option<Step> {
    let family = &FAMILIES[FAMILY];
    let Found { order, strict, weak_rules } = find(problem, family, LEVEL, context)?;
    Some(if family.removes_rules() {
        Step::PairRuleRemoval(PairRuleRemoval { order, strict, keep: weak_rules })
    } else {
        Step::RemovePairs(RemovePairs { strict, argument: Argument::ReductionPair { order } })
    })
}

fn find(problem: &DpProblem, family: &Family, level: Level, context: &Context) -> Option<Found> {
    let constraints = constraints_of(problem, context)?;
    let stop = || context.stopped();
    let mut due = family.due(level, constraints.size()).take_while(|_| !stop());
    due.find_map(|(template, effort)| reduction_pair::find(problem, &constraints, template, effort, &stop))
}

/// The methods of a level come one after the other to the same problem, so a thread keeps its last answer.
fn constraints_of(problem: &DpProblem, context: &Context) -> Option<Rc<Constraints>> {
    thread_local! {
        static LAST: RefCell<Option<(DpProblem, Option<Rc<Constraints>>)>> = const { RefCell::new(None) };
    }
    LAST.with_borrow_mut(|last| {
        last.take_if(|(known, _)| known != problem);
        last.get_or_insert_with(|| (problem.clone(), Constraints::new(problem, context.work()).map(Rc::new))).1.clone()
    })
}
