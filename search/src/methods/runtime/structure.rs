//! The steps that need no measure: which rules fire, whether calls are copied, and who calls whom.

use std::collections::{BTreeMap, BTreeSet};

use surely_kernel::base::ids::RuleId;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{CallGraph, Goal, RuntimeProblem};
use surely_kernel::interpretations::projection::ArgumentOf;
use surely_kernel::rules::runtime::follow_calls::Copies;
use surely_kernel::rules::runtime::propagate::Propagate;
use surely_kernel::rules::runtime::reachable_rules::ReachableRules;
use surely_kernel::statement::RuleSet;
use surely_kernel::{Growth, StartTerms, Strategy};

use crate::engine::{Budget, Method};
use crate::methods::system::duplicating_chain_criterion::copied_positions;

pub(crate) const ORTHOGONAL_SWITCH: &str = "orthogonal_switch";

#[derive(Clone)]
pub(crate) struct Reachable;

impl Method for Reachable {
    type Subject = RuntimeProblem;

    fn name(&self) -> &'static str {
        "reachable_rules"
    }

    fn find(&mut self, problem: &RuntimeProblem, budget: &Budget) -> Option<Vec<Step>> {
        let basic = problem.live().iter().filter(|(_, rule)| problem.all().is_basic(rule.lhs()));
        let mut reached: BTreeSet<RuleId> = basic.map(|(id, _)| id).collect();
        let is_due = problem.start() == StartTerms::Basic && problem.calls().is_err();
        (is_due && reached.len() < problem.live().len()).then_some(())?;
        let callees = callees(problem, &CallGraph::new(problem, &budget.work()).ok()?);
        let mut pending = Vec::from_iter(reached.iter().copied());
        while let Some(caller) = pending.pop() {
            pending.extend(callees.get(&caller).into_iter().flatten().filter(|&&callee| reached.insert(callee)));
        }
        let keep = Vec::from_iter(reached);
        (keep.len() < problem.live().len()).then(|| vec![Step::ReachableRules(ReachableRules { keep })])
    }
}

/// For each rule, the rules that its calls may reach, once for each call.
fn callees(problem: &RuntimeProblem, graph: &CallGraph) -> BTreeMap<RuleId, Vec<RuleId>> {
    let mut callees: BTreeMap<RuleId, Vec<RuleId>> = BTreeMap::new();
    for (callee, _) in problem.live().iter() {
        graph.callers(callee).iter().for_each(|call| callees.entry(call.adp).or_default().push(callee));
    }
    callees
}

#[derive(Clone)]
pub(crate) struct Switch;

impl Method for Switch {
    type Subject = RuntimeProblem;

    fn name(&self) -> &'static str {
        ORTHOGONAL_SWITCH
    }

    fn find(&mut self, problem: &RuntimeProblem, budget: &Budget) -> Option<Vec<Step>> {
        (problem.strategy() == Strategy::Full && problem.calls().is_err()).then_some(())?;
        accepted(problem, Step::OrthogonalSwitch(copies(problem.live(), budget)?), budget)
    }
}

#[derive(Clone)]
pub(crate) struct Follow;

impl Method for Follow {
    type Subject = RuntimeProblem;

    fn name(&self) -> &'static str {
        "follow_calls"
    }

    fn find(&mut self, problem: &RuntimeProblem, budget: &Budget) -> Option<Vec<Step>> {
        problem.calls().err()?;
        if problem.strategy() == Strategy::Innermost {
            return Some(vec![Step::FollowCalls(Copies::default())]);
        }
        accepted(problem, Step::FollowCalls(copies(problem.live(), budget)?), budget)
    }
}

/// The least set of copied positions, if some rule is duplicating.
pub(crate) fn copies(rules: &RuleSet, budget: &Budget) -> Option<Copies> {
    if !rules.iter().any(|(_, rule)| rule.is_duplicating()) {
        return Some(Copies::default());
    }
    let positions = copied_positions(rules, budget)?.into_iter();
    Some(Copies {
        copied: positions.map(|(symbol, argument)| ArgumentOf { symbol: symbol.clone(), argument }).collect(),
    })
}

fn accepted(problem: &RuntimeProblem, step: Step, budget: &Budget) -> Option<Vec<Step>> {
    budget.apply(&Goal::Runtime(problem.clone()), &step).is_ok().then(|| vec![step])
}

/// Counts each rule whose callers are counted.
#[derive(Clone)]
pub(crate) struct Callers;

impl Method for Callers {
    type Subject = RuntimeProblem;

    fn name(&self) -> &'static str {
        "propagate"
    }

    fn find(&mut self, problem: &RuntimeProblem, _: &Budget) -> Option<Vec<Step>> {
        let graph = problem.calls().ok()?;
        (problem.start() == StartTerms::Basic || problem.claim() > Growth::Polynomial(0)).then_some(())?;
        let open_calls =
            |rule| graph.callers(rule).iter().filter(|call| !problem.counted().contains_key(&call.adp)).count();
        let mut waiting: BTreeMap<RuleId, usize> = problem.open().map(|rule| (rule, open_calls(rule))).collect();
        let mut rules: Vec<RuleId> = waiting.iter().filter(|(_, calls)| **calls == 0).map(|(&rule, _)| rule).collect();
        let (callees, mut done) = (callees(problem, graph), 0);
        while let Some(caller) = rules.get(done) {
            for callee in callees.get(caller).into_iter().flatten() {
                let Some(calls) = waiting.get_mut(callee) else { continue };
                *calls -= 1;
                rules.extend((*calls == 0).then_some(*callee));
            }
            done += 1;
        }
        (!rules.is_empty()).then(|| vec![Step::Propagate(Propagate { rules })])
    }
}
