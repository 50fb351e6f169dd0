//! Transformations of ADPs. Each method makes one pass over all ADPs and evaluates the sure calls in what it
//! gets. The driver combines passes, one level lower for each, and backs out of those that do not help.

mod egraph;
mod instantiation;
mod rewriting;

use surely_kernel::adp::AdpProblem;
use surely_kernel::goal::Goal;
use surely_kernel::rule::RuleId;
use surely_kernel::step::Step;

use crate::context::Context;
use crate::method::{Find, Level, Method};

/// Larger problems are not transformed: their copies would only slow the other methods down.
const MAX_ANNOTATED: usize = 48;
const MAX_ADPS: usize = 600;

const fn pass(name: &'static str, level: Level, find: fn(&Goal, &Context) -> Option<Vec<Step>>) -> Method {
    Method::new(name, level, Find::Plan(find)).transforming()
}

pub(crate) const METHODS: &[Method] = &[
    pass(egraph::NAME, 2, |goal, context| Plan::of(goal, context, |_| ())),
    pass(rewriting::NAME, 2, |goal, context| Plan::of(goal, context, rewriting::flip_each_coin)),
    pass("rule_overlap", 2, |goal, context| Plan::of(goal, context, instantiation::rule_overlap)),
    pass("instantiation", 2, |goal, context| Plan::of(goal, context, instantiation::backward)),
    pass("forward_instantiation", 3, |goal, context| Plan::of(goal, context, instantiation::forward)),
    pass(rewriting::NAME, 4, |goal, context| Plan::of(goal, context, rewriting::evaluate_ground_calls)),
];

/// Steps that the kernel has accepted, and the problem that they leave.
struct Plan<'a> {
    problem: AdpProblem,
    steps: Vec<Step>,
    is_proof: bool,
    context: &'a Context,
}

impl<'a> Plan<'a> {
    fn of(goal: &Goal, context: &'a Context, transform: fn(&mut Plan)) -> Option<Vec<Step>> {
        let Goal::Adp(problem) = goal else { return None };
        let mut plan = Self { problem: problem.clone(), steps: Vec::new(), is_proof: false, context };
        if !plan.has_room() {
            return None;
        }
        rewriting::evaluate_sure_calls(&mut plan);
        let before = plan.steps.len();
        transform(&mut plan);
        if plan.steps.len() > before {
            rewriting::evaluate_sure_calls(&mut plan);
        }
        Some(plan.steps)
    }

    fn has_room(&self) -> bool {
        let problem = &self.problem;
        !self.is_proof
            && problem.annotated().len() <= MAX_ANNOTATED
            && problem.all().len() <= MAX_ADPS
            && !self.context.stopped()
    }

    fn annotated(&self) -> Vec<RuleId> {
        self.problem.annotated().keys().copied().collect()
    }

    /// The ADP that the last step has added.
    fn newest(&self) -> Option<RuleId> {
        self.problem.all().iter().next_back().map(|(id, _)| id)
    }

    /// Takes the step if the kernel accepts it.
    fn take(&mut self, step: Step) -> Option<()> {
        if !self.has_room() {
            return None;
        }
        match self.context.apply(&Goal::Adp(self.problem.clone()), &step).ok()?.pop() {
            Some(Goal::Adp(problem)) => self.problem = problem,
            _ => self.is_proof = true,
        }
        self.steps.push(step);
        Some(())
    }
}
