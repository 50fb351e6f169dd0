//! The attempts on one goal, in the order in which they are due.

use std::collections::BTreeMap;
use std::ops::Bound;

use super::budget::Round;
use super::listing::{Attempt, Listing};
use super::method::Task;

/// When an attempt is due, and the place of its method in the schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Turn {
    pub round: Round,
    pub place: usize,
}

enum Slot<T> {
    Fresh,
    Paused(Attempt),
    Running,
    Found(T),
}

/// What the agenda has at a turn.
pub(super) enum Item<T> {
    /// The caller runs this attempt, or a new one, and then settles the turn.
    Run(Option<Attempt>),
    /// Another thread is at it.
    Running,
    Found(T),
}

/// An attempt that can find nothing leaves the agenda. One that has found a `T` stays.
pub(super) struct Agenda<T>(BTreeMap<Turn, Slot<T>>);

impl<T: Clone> Agenda<T> {
    pub(super) fn new(listings: &[Listing], task: Task) -> Self {
        let fitting = listings.iter().enumerate().filter(|(_, listing)| listing.fits(task));
        Self(fitting.map(|(place, listing)| (Turn { round: listing.first, place }, Slot::Fresh)).collect())
    }

    pub(super) fn turn_after(&self, last: Option<Turn>) -> Option<Turn> {
        self.0.range((last.map_or(Bound::Unbounded, Bound::Excluded), Bound::Unbounded)).next().map(|(&turn, _)| turn)
    }

    /// Takes a turn that [`Agenda::turn_after`] gave.
    pub(super) fn take(&mut self, turn: Turn) -> Item<T> {
        let Some(slot) = self.0.get_mut(&turn) else { return Item::Running };
        if let Slot::Found(found) = slot {
            return Item::Found(found.clone());
        }
        match std::mem::replace(slot, Slot::Running) {
            Slot::Fresh => Item::Run(None),
            Slot::Paused(attempt) => Item::Run(Some(attempt)),
            Slot::Running | Slot::Found(_) => Item::Running,
        }
    }

    pub(super) fn keep(&mut self, turn: Turn, found: T) {
        self.0.insert(turn, Slot::Found(found));
    }

    pub(super) fn put_off(&mut self, turn: Turn, round: Round, attempt: Attempt) {
        self.0.remove(&turn);
        self.0.insert(Turn { round, ..turn }, Slot::Paused(attempt));
    }

    pub(super) fn strike(&mut self, turn: Turn) {
        self.0.remove(&turn);
    }

    /// Frees the state of all attempts.
    pub(super) fn clear(&mut self) {
        self.0.clear();
    }
}
