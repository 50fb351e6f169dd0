//! Reduction pairs and rule removal with finite models. The states come from the patterns of the rules or from
//! an e-graph, and the values of annotated symbols from a linear program.

mod effort;
mod folding;
mod model;
mod patterns;
mod reads;
mod task;
mod values;
mod weights;

use std::collections::BTreeSet;

use surely_kernel::Strategy;
use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, SystemProblem};
use surely_kernel::rules::adps::finite_model::FiniteModel;
use surely_kernel::rules::system::finite_model_removal::FiniteModelRemoval;
use surely_kernel::statement::Rule;
use surely_kernel::terms::Symbol;

use crate::analyses::sorts::Sorts;
use crate::engine::Budget;
use crate::solvers::lp::Number;
use crate::templates::linear::ranking::Strictness;
pub(crate) use effort::Effort;
use reads::Reads;
use task::{Adp, Call, Task};
use values::Process;
use weights::{least_weights, view};

/// The name of the methods that take their states from patterns.
pub(crate) const FINITE_MODELS: &str = "finite_models";

pub(crate) fn by_patterns(problem: &AdpProblem, effort: Effort, budget: &Budget) -> Option<Step> {
    on_patterns(&Task::new(problem, effort, budget)?, effort, budget).map(Step::FiniteModel)
}

/// A model in which some of the `wanted` ADPs lower the #-sum by 1 in expectation.
pub(crate) fn counting(
    problem: &AdpProblem,
    wanted: &BTreeSet<RuleId>,
    is_nested: bool,
    effort: Effort,
    budget: &Budget,
) -> Option<FiniteModel> {
    let mut task =
        Task { all_are_usable: is_nested, strictness: Strictness::Counted, ..Task::new(problem, effort, budget)? };
    task.adps.iter_mut().for_each(|adp| adp.may_be_strict = wanted.contains(&adp.id));
    on_patterns(&task, effort, budget)
}

fn on_patterns(task: &Task, effort: Effort, budget: &Budget) -> Option<FiniteModel> {
    /// Calls of helpers that nest without end must share states, and the sooner they do, the fewer there are.
    const DEPTHS: [usize; 2] = [1, 12];
    let reads = Reads::new(task);
    let mut known = 0;
    for &extra in effort.numerals {
        let model =
            budget.or_run_out(patterns::model(task, &reads, extra, effort)).filter(|model| model.free > known)?;
        known = model.free;
        for depth in DEPTHS {
            let process = Process::explore(task, &reads, model.nesting_up_to(depth), effort);
            let Some(process) = budget.or_run_out(process) else { break };
            if let Some(step) = process.solve(budget) {
                return Some(step);
            } else if !process.model.is_widened() || budget.stopped() {
                break;
            }
        }
    }
    None
}

pub(crate) fn by_folding(problem: &AdpProblem, effort: Effort, budget: &Budget) -> Option<Step> {
    let task = Task::new(problem, effort, budget)?;
    let (reads, sorts) = (Reads::new(&task), Sorts::of_problem(problem));
    let constructors: Vec<&Symbol> =
        reads.symbols.iter().copied().filter(|symbol| !task.flagged.defines(symbol)).collect();
    // On finite data, the model of the patterns is at least as precise.
    if constructors.iter().all(|symbol| reads.arguments(symbol, false).is_empty()) {
        return None;
    }
    let model = folding::model(&reads, &constructors, &sorts, effort, budget)?;
    budget.or_run_out(Process::explore(&task, &reads, model, effort))?.solve(budget).map(Step::FiniteModel)
}

/// For duplicating systems with probabilities, in full rewriting.
pub(crate) fn removal(system: &SystemProblem, effort: Effort, budget: &Budget) -> Option<Step> {
    let (rules, work) = (system.rules(), budget.work());
    let any = |test: fn(&Rule) -> bool| rules.iter().any(|(_, rule)| test(rule));
    if system.strategy() != Strategy::Full || !any(Rule::is_duplicating) || !any(|rule| !rule.is_sure()) {
        return None;
    }
    budget.or_run_out((rules.size() <= effort.size).then_some(()))?;
    let lists = least_weights(rules, &work)?;
    let weights = view(&lists);
    let mut adps = Vec::new();
    for (id, rule) in rules.iter() {
        let of = |term| weights.of_variables(term, rule.lhs().variable_bound(), &work).ok();
        let (left, mut calls, mut may_be_strict) = (of(rule.lhs())?, Vec::new(), true);
        for (branch, rhs) in rule.right_sides().enumerate() {
            may_be_strict &= of(rhs)?.iter().zip(&left).all(|(right, left)| right <= left);
            let mut pending = vec![(rhs, Number::ONE)];
            while let Some((term, weight)) = pending.pop() {
                for (index, argument) in term.args().iter().enumerate() {
                    pending.push((argument, &weight * &weights.at(term, &[index], &work).ok()?.into()));
                }
                calls.extend(term.root().is_some_and(|root| rules.defines(root)).then_some(Call {
                    branch,
                    term,
                    weight,
                }));
            }
        }
        adps.push(Adp { id, rule, calls, may_be_strict });
    }
    let task =
        Task { strategy: Strategy::Full, all_are_usable: true, strictness: Strictness::Wide, flagged: rules, adps };
    let reads = Reads::new(&task);
    let process =
        patterns::model(&task, &reads, 0, effort).and_then(|model| Process::explore(&task, &reads, model, effort));
    let model = budget.or_run_out(process)?.solve(budget)?;
    let weights = lists.into_iter().map(|(symbol, list)| (symbol.clone(), list)).collect();
    Some(Step::FiniteModelRemoval(FiniteModelRemoval { model, weights }))
}
