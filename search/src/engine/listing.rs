//! A method with its place in the rounds, and the attempts that are made from it.

use std::sync::Arc;

use surely_kernel::Scope;
use surely_kernel::certificate::Step;

use super::budget::{Budget, Round, Shortfall};
use super::context::Context;
use super::method::{Method, Role, Subject, Task};
use super::notes::Notes;

/// An attempt that starts again loses at most a seventh of its work if its limits have grown eightfold.
const USUAL_PAUSE: Round = 3;

/// An entry of the schedule.
#[derive(Clone)]
pub(crate) struct Listing {
    pub name: &'static str,
    pub role: Role,
    pub first: Round,
    is_in_the_paper: bool,
    is_verified: bool,
    is_for_wrapped: bool,
    /// How many rounds after it has run out an attempt is resumed.
    pause: Option<Round>,
    prototype: Arc<dyn AnyMethod>,
}

impl Listing {
    pub(crate) fn new<M: Method>(first: Round, method: M) -> Self {
        let (name, is_in_the_paper, is_verified) = (method.name(), method.is_in_the_paper(), method.is_verified());
        Self {
            name,
            role: M::ROLE,
            first,
            is_in_the_paper,
            is_verified,
            is_for_wrapped: false,
            pause: Some(USUAL_PAUSE),
            prototype: Arc::new(method),
        }
    }

    pub(crate) fn resumed_every(self, rounds: Round) -> Self {
        Self { pause: Some(rounds), ..self }
    }

    /// For a method that a later entry takes over from.
    pub(crate) fn once(self) -> Self {
        Self { pause: None, ..self }
    }

    /// For a method whose steps also apply to the pairs of a goal about reducts, or to the ADPs of one with a start.
    pub(crate) fn also_when_wrapped(self) -> Self {
        Self { is_for_wrapped: true, ..self }
    }

    pub(crate) fn is_allowed(&self, context: &Context) -> bool {
        let is_in_scope = match context.scope() {
            Scope::Paper => self.is_in_the_paper,
            Scope::Verified => self.is_verified,
            _ => true,
        };
        is_in_scope && context.is_enabled(self.name)
    }

    pub(crate) fn fits(&self, task: Task) -> bool {
        self.prototype.fits(task) && (self.is_for_wrapped || !self.prototype.unwraps(task))
    }

    pub(crate) fn attempt(&self) -> Attempt {
        Attempt { method: self.prototype.copy(), first: self.first, pause: self.pause, has_run_out: false }
    }
}

/// A method at work on one goal.
pub(crate) struct Attempt {
    method: Box<dyn AnyMethod>,
    first: Round,
    pause: Option<Round>,
    has_run_out: bool,
}

#[derive(Debug)]
pub(crate) enum Answer {
    Found(Vec<Step>),
    Impossible,
    /// A larger budget may find something, and it is due in this round.
    OutOfBudget(Round),
    OutOfMemory,
}

impl Attempt {
    /// Whether a limit has cut its last run short, whatever that has found.
    pub(super) fn has_run_out(&self) -> bool {
        self.has_run_out
    }

    /// Runs the method with the budget of the round.
    pub(crate) fn resume(&mut self, task: Task, round: Round, context: &Context, notes: &Notes) -> Answer {
        let budget = Budget::new(task, self.first, round, context, notes);
        let found = self.method.find(task, &budget);
        self.has_run_out = budget.shortfall() == Some(Shortfall::Work);
        if let Some(steps) = found.filter(|steps| !steps.is_empty()) {
            return Answer::Found(steps);
        }
        match (budget.shortfall(), self.pause) {
            (None, _) | (Some(Shortfall::Work), None) => Answer::Impossible,
            (Some(Shortfall::Work), Some(pause)) => Answer::OutOfBudget(round.saturating_add(pause)),
            (Some(Shortfall::Early(due)), _) => Answer::OutOfBudget(due),
            (Some(Shortfall::Memory), _) => Answer::OutOfMemory,
        }
    }
}

/// A [`Method`] without its type.
trait AnyMethod: Send + Sync {
    fn fits(&self, task: Task) -> bool;

    fn unwraps(&self, task: Task) -> bool;
    fn copy(&self) -> Box<dyn AnyMethod>;

    fn find(&mut self, task: Task, budget: &Budget) -> Option<Vec<Step>>;
}

impl<M: Method> AnyMethod for M {
    fn fits(&self, task: Task) -> bool {
        M::Subject::of_task(task).is_some()
    }

    fn unwraps(&self, task: Task) -> bool {
        M::Subject::is_wrapped_in(task)
    }

    fn copy(&self) -> Box<dyn AnyMethod> {
        Box::new(self.clone())
    }

    fn find(&mut self, task: Task, budget: &Budget) -> Option<Vec<Step>> {
        Method::find(self, M::Subject::of_task(task)?, budget)
    }
}
