//! What the threads of a search remember, so that no method runs twice on one goal.

use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use rustc_hash::FxHashMap;
use surely_kernel::goal::Goal;
use surely_kernel::step::Step;

/// Steps that the kernel has accepted, and the goals that they leave.
pub(crate) struct Progress {
    pub steps: Vec<Step>,
    pub goals: Vec<Arc<Entry>>,
}

/// A goal, and what is known of it.
pub(crate) struct Entry {
    pub goal: Goal,
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    /// By the method's place in the schedule.
    pub attempts: FxHashMap<usize, Attempt>,
    /// The first simplification that was found. The search follows no other way from here.
    pub simplified: Option<Arc<Progress>>,
    /// Progress whose goals are all proved.
    pub proof: Option<Arc<Progress>>,
}

#[derive(Clone)]
pub(crate) enum Attempt {
    Running,
    Done(Option<Arc<Progress>>),
}

impl Entry {
    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// Appends the steps of the proof, in the order of a certificate.
    pub(crate) fn write_proof(&self, steps: &mut Vec<Step>) {
        let proof = self.state().proof.clone();
        for progress in proof.iter() {
            steps.extend(progress.steps.iter().cloned());
            progress.goals.iter().for_each(|entry| entry.write_proof(steps));
        }
    }
}

#[derive(Default)]
pub(crate) struct Memo {
    entries: Mutex<FxHashMap<Goal, Arc<Entry>>>,
    attempt_ended: Condvar,
}

impl Memo {
    pub(crate) fn entry(&self, goal: Goal) -> Arc<Entry> {
        let new = |goal: &Goal| Arc::new(Entry { goal: goal.clone(), state: Mutex::default() });
        lock(&self.entries).entry(goal).or_insert_with_key(new).clone()
    }

    pub(crate) fn announce_an_end(&self) {
        self.attempt_ended.notify_all();
    }

    /// Waits for another thread to end an attempt. The wait is short, since that may just have happened.
    pub(crate) fn await_an_end(&self) {
        drop(self.attempt_ended.wait_timeout(lock(&self.entries), Duration::from_millis(50)));
    }
}

impl Drop for Memo {
    /// A transformation can lead back to an earlier goal, and such a cycle of entries would never be freed.
    fn drop(&mut self) {
        lock(&self.entries).values().for_each(|entry| *entry.state() = State::default());
    }
}

/// No update of the shared state has several parts, so a panic elsewhere leaves it whole.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
