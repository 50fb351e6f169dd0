//! The steps from a start term that need no search.

use surely_kernel::Strategy;
use surely_kernel::certificate::Step;
use surely_kernel::goals::{EnteredProblem, Goal, StartClaim, StartProblem};

use crate::engine::{Budget, Method, Role};
use crate::methods::runtime::structure::{ORTHOGONAL_SWITCH, copies};

const FORGET_START: &str = "forget_start";

#[derive(Clone)]
pub(crate) struct Forget;

impl Method for Forget {
    type Subject = StartProblem;
    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        FORGET_START
    }

    fn find(&mut self, _: &StartProblem, _: &Budget) -> Option<Vec<Step>> {
        Some(vec![Step::ForgetStart {}])
    }
}

#[derive(Clone)]
pub(crate) struct Switch;

impl Method for Switch {
    type Subject = StartProblem;

    fn name(&self) -> &'static str {
        ORTHOGONAL_SWITCH
    }

    fn find(&mut self, problem: &StartProblem, budget: &Budget) -> Option<Vec<Step>> {
        switch(problem, budget).map(|(step, _)| vec![step])
    }
}

/// The switch to innermost rewriting and what it leaves, if it applies.
pub(crate) fn switch(problem: &StartProblem, budget: &Budget) -> Option<(Step, StartProblem)> {
    (problem.strategy() == Strategy::Full).then_some(())?;
    let step = Step::OrthogonalSwitch(copies(problem.rules(), budget)?);
    let Goal::Start(left) = budget.apply(&Goal::Start(problem.clone()), &step).ok()?.pop()? else { return None };
    Some((step, left))
}

#[derive(Clone)]
pub(crate) struct Chains;

impl Method for Chains {
    type Subject = StartProblem;
    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        super::invariant::NAME
    }

    fn find(&mut self, problem: &StartProblem, _: &Budget) -> Option<Vec<Step>> {
        let applies = problem.strategy() == Strategy::Innermost && *problem.claim() != StartClaim::Finite;
        (applies && !problem.start().args().is_empty()).then(|| vec![Step::ChainsFromStart {}])
    }
}

/// A component that needs no invariant.
#[derive(Clone)]
pub(crate) struct Leave;

impl Method for Leave {
    type Subject = EnteredProblem;
    const ROLE: Role = Role::Enter;

    fn name(&self) -> &'static str {
        FORGET_START
    }

    fn find(&mut self, _: &EnteredProblem, _: &Budget) -> Option<Vec<Step>> {
        Some(vec![Step::ForgetStart {}])
    }
}
