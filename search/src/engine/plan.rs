//! A sequence of steps that a method builds with the kernel's help.

use surely_kernel::certificate::{Step, apply};
use surely_kernel::limits::Work;

use super::budget::Budget;
use super::method::Problem;

/// Steps that the kernel has accepted, and the one problem that they leave.
pub(crate) struct Plan<'a, P> {
    /// Once the steps prove the goal, this is what the last of them was applied to.
    pub problem: P,
    pub budget: &'a Budget<'a>,
    /// For the whole plan, so it also bounds what the plan adds to the check of a certificate.
    pub work: Work,
    steps: Vec<Step>,
    is_proof: bool,
    /// Whether a problem is small enough for a further step.
    has_room: fn(&P) -> bool,
}

/// A plan as it was at some time.
pub(crate) struct Checkpoint<P> {
    problem: P,
    steps: usize,
    is_proof: bool,
}

impl<'a, P: Problem> Plan<'a, P> {
    pub(crate) fn new(problem: &P, has_room: fn(&P) -> bool, work: Work, budget: &'a Budget<'a>) -> Self {
        Self { problem: problem.clone(), budget, work, steps: Vec::new(), is_proof: false, has_room }
    }

    /// The problem that is left, if the plan can go on with it.
    pub(crate) fn open(&self) -> Option<&P> {
        (!self.is_proof && (self.has_room)(&self.problem)).then_some(&self.problem)
    }

    /// Takes the step if the kernel accepts it. It must leave at most one goal, of the same kind.
    pub(crate) fn take(&mut self, step: Step) -> Option<()> {
        let goal = self.open().filter(|_| !self.budget.stopped())?.to_goal();
        match apply(&goal, &step, self.budget.scope(), &self.work).ok()?.first() {
            Some(left) => self.problem = P::of_goal(left)?.clone(),
            None => self.is_proof = true,
        }
        self.steps.push(step);
        Some(())
    }

    pub(crate) fn length(&self) -> usize {
        self.steps.len()
    }

    pub(crate) fn checkpoint(&self) -> Checkpoint<P> {
        Checkpoint { problem: self.problem.clone(), steps: self.steps.len(), is_proof: self.is_proof }
    }

    /// Takes back the steps that came after the checkpoint. The work stays spent.
    pub(crate) fn retract(&mut self, checkpoint: Checkpoint<P>) {
        (self.problem, self.is_proof) = (checkpoint.problem, checkpoint.is_proof);
        self.steps.truncate(checkpoint.steps);
    }

    pub(crate) fn into_steps(self) -> Vec<Step> {
        self.steps
    }
}
