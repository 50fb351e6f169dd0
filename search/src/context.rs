//! What every method may ask of the running search.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use surely_kernel::Scope;
use surely_kernel::goal::Goal;
use surely_kernel::limits::{MAX_WORK, Work};
use surely_kernel::rejection::Rejection;
use surely_kernel::step::{Step, apply};

use crate::driver::Options;

pub(crate) struct Context {
    deadline: Option<Instant>,
    finished: AtomicBool,
    scope: Scope,
    disabled: Vec<String>,
}

impl Context {
    pub(crate) fn new(options: &Options) -> Self {
        Self {
            deadline: Instant::now().checked_add(options.timeout),
            finished: AtomicBool::new(false),
            scope: options.scope,
            disabled: options.disabled.clone(),
        }
    }

    /// Whether time is up or another thread has the answer. Long methods poll this, and give up.
    pub(crate) fn stopped(&self) -> bool {
        self.finished.load(Ordering::Relaxed) || self.deadline.is_some_and(|deadline| Instant::now() >= deadline)
    }

    pub(crate) fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub(crate) fn scope(&self) -> Scope {
        self.scope
    }

    pub(crate) fn is_enabled(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == name)
    }

    /// A budget for one call into the kernel. A whole certificate has room for a few such calls.
    pub(crate) fn work(&self) -> Work {
        Work::limited_to(MAX_WORK / 4)
    }

    /// The goals that the kernel leaves after the step.
    pub(crate) fn apply(&self, goal: &Goal, step: &Step) -> Result<Vec<Goal>, Rejection> {
        apply(goal, step, self.scope, &self.work())
    }
}
