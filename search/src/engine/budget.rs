//! What one attempt may spend in one round.
//!
//! A method has limits of its own for its first round: conflicts, units of work, sizes. The budget grows them, and
//! remembers if one was met. That tells a search that has failed from one that was cut short.

use std::cell::Cell;
use std::ops::Deref;
use std::rc::Rc;

use super::context::Context;
use super::method::Task;
use super::notes::Notes;

/// The search goes in rounds. Round 0 takes a fraction of a millisecond on a small problem, and each further round
/// about three times as long.
pub(crate) type Round = u8;

/// The work that each symbol of the goal adds to an allowance.
const WORK_PER_SYMBOL: usize = 50;

/// Why an attempt was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shortfall {
    /// The goal is too large for the method to start before this round.
    Early(Round),
    Work,
    Memory,
}

pub(crate) struct Budget<'a> {
    context: &'a Context,
    notes: &'a Notes,
    task: Task<'a>,
    round: Round,
    /// How often the method's limits have doubled.
    doublings: Round,
    memory_at_start: u64,
    /// Whether a size was cut down to fit the memory limit, so that a larger budget would buy nothing.
    is_cramped: Cell<bool>,
    shortfall: Cell<Option<Shortfall>>,
}

impl<'a> Budget<'a> {
    /// The budget in `round` of a method that starts in the round `first`.
    pub(super) fn new(task: Task<'a>, first: Round, round: Round, context: &'a Context, notes: &'a Notes) -> Self {
        Self {
            context,
            notes,
            task,
            round,
            doublings: round.saturating_sub(first),
            memory_at_start: context.memory.used(context.clock.elapsed()),
            is_cramped: Cell::new(false),
            shortfall: Cell::new(None),
        }
    }

    pub(crate) fn round(&self) -> Round {
        self.round
    }

    /// How many rounds have passed since the method's first.
    pub(crate) fn age(&self) -> Round {
        self.doublings
    }

    /// A limit of the method's first round, doubled for each round since.
    pub(crate) fn grown(&self, limit: usize) -> usize {
        doubled(limit, self.doublings)
    }

    /// A limit on work that grows with the rounds and with the goal. A unit takes about ten nanoseconds.
    pub(crate) fn allowance(&self, units: usize) -> usize {
        self.grown(units.saturating_add(WORK_PER_SYMBOL * self.task.size()))
    }

    /// The limit that the table has for this round. After the table's end, it doubles in each round.
    pub(crate) fn by_round(&self, limits: &[usize]) -> usize {
        let last = limits.len().saturating_sub(1).min(self.round.into());
        limits.get(last).map_or(0, |&limit| doubled(limit, self.round - last as Round))
    }

    /// As many of `count` things as fit the memory limit. For work that cannot poll [`Budget::stopped`].
    pub(crate) fn fitting(&self, count: usize, bytes_each: usize) -> usize {
        let room = usize::try_from(self.context.memory.limit()).unwrap_or(usize::MAX) / bytes_each;
        self.is_cramped.set(self.is_cramped.get() || room < count);
        count.min(room)
    }

    /// Notes that a limit has cut the search short, so that it is resumed with a larger budget.
    pub(crate) fn run_out(&self) {
        self.note(if self.is_cramped.get() { Shortfall::Memory } else { Shortfall::Work });
    }

    /// Passes on the result of a computation that fails only at a limit.
    pub(crate) fn or_run_out<T>(&self, result: Option<T>) -> Option<T> {
        if result.is_none() {
            self.run_out();
        }
        result
    }

    /// Runs out unless `size` is within the grown `limit`.
    pub(crate) fn admit(&self, size: usize, limit: usize) -> Option<()> {
        self.or_run_out((size <= self.grown(limit)).then_some(()))
    }

    /// Puts the attempt off until so many rounds after the method's first.
    pub(crate) fn wait(&self, rounds: Round) -> Option<()> {
        let early = rounds.saturating_sub(self.doublings);
        if early > 0 {
            self.note(Shortfall::Early(self.round.saturating_add(early)));
        }
        (early == 0).then_some(())
    }

    /// Whether time or memory is up, or another thread has the answer. Long methods poll this, and give up.
    pub(crate) fn stopped(&self) -> bool {
        let now = self.context.clock.elapsed();
        if self.context.is_over(now) {
            self.note(Shortfall::Work);
            return true;
        }
        if self.context.memory.is_tight(now, self.memory_at_start) {
            self.note(Shortfall::Memory);
            return true;
        }
        false
    }

    /// An analysis of the goal, which only the first method of the round that asks for it computes.
    pub(crate) fn shared<T: 'static>(&self, compute: impl FnOnce() -> T) -> Rc<T> {
        self.notes.get_or_compute(compute)
    }

    /// Runs a part of an attempt, and says if a limit has cut that part short.
    pub(crate) fn watch<T>(&self, part: impl FnOnce() -> T) -> (T, bool) {
        let before = self.shortfall.take();
        let result = part();
        let own = self.shortfall.replace(before);
        own.into_iter().for_each(|shortfall| self.note(shortfall));
        (result, own.is_some())
    }

    fn note(&self, shortfall: Shortfall) {
        self.shortfall.set(self.shortfall.get().max(Some(shortfall)));
    }

    pub(super) fn shortfall(&self) -> Option<Shortfall> {
        self.shortfall.get()
    }
}

impl Deref for Budget<'_> {
    type Target = Context;

    fn deref(&self) -> &Context {
        self.context
    }
}

fn doubled(limit: usize, times: Round) -> usize {
    limit.saturating_mul(2usize.saturating_pow(times.into()))
}
