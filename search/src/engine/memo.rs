//! What the threads of a search remember of its goals, so that no work is done twice.

use std::sync::{Arc, Mutex, MutexGuard};

use rustc_hash::FxHashMap;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;

use super::agenda::Agenda;
use super::listing::Listing;
use super::lock;
use super::method::Task;

/// Steps that the kernel has accepted, and the goals that they leave.
pub(super) struct Progress {
    pub steps: Vec<Step>,
    pub goals: Vec<Arc<Entry>>,
}

/// A goal, and what is known of it.
pub(super) struct Entry {
    /// What the trace calls the goal.
    pub number: usize,
    pub goal: Goal,
    pub agenda: Mutex<Agenda<Arc<Progress>>>,
    state: Mutex<State>,
}

#[derive(Default)]
pub(super) struct State {
    /// The first simplification that was found. The search follows no other way from here.
    pub simplified: Option<Arc<Progress>>,
    /// Progress whose goals are all proved.
    pub proof: Option<Arc<Progress>>,
}

impl Entry {
    pub(super) fn state(&self) -> MutexGuard<'_, State> {
        lock(&self.state)
    }

    /// The steps of the proof, in the order of a certificate.
    pub(super) fn proof(&self) -> Vec<Step> {
        let mut steps = Vec::new();
        self.write_proof(&mut steps);
        steps
    }

    fn write_proof(&self, steps: &mut Vec<Step>) {
        let proof = self.state().proof.clone();
        for progress in proof.iter() {
            steps.extend(progress.steps.iter().cloned());
            progress.goals.iter().for_each(|entry| entry.write_proof(steps));
        }
    }
}

#[derive(Default)]
pub(super) struct Memo {
    entries: Mutex<FxHashMap<Goal, Arc<Entry>>>,
}

impl Memo {
    pub(super) fn entry(&self, goal: Goal, listings: &[Listing]) -> Arc<Entry> {
        let mut entries = lock(&self.entries);
        let number = entries.len();
        let new = |goal: &Goal| {
            let agenda = Mutex::new(Agenda::new(listings, Task::Prove(goal)));
            Arc::new(Entry { number, goal: goal.clone(), agenda, state: Mutex::default() })
        };
        entries.entry(goal).or_insert_with_key(new).clone()
    }
}

impl Drop for Memo {
    /// A transformation can lead back to an earlier goal, and such a cycle of entries would never be freed.
    fn drop(&mut self) {
        for entry in lock(&self.entries).values() {
            *entry.state() = State::default();
            lock(&entry.agenda).clear();
        }
    }
}
