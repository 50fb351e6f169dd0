//! One round of one thread. It starts from the first goal, replays what earlier rounds have found, and runs the
//! attempts that are due.

use std::sync::{Arc, Mutex};

use rustc_hash::FxHashMap;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;

use super::agenda::{Agenda, Item, Turn};
use super::bounds::Ladder;
use super::budget::Round;
use super::driver::{LAST_ROUND, Search};
use super::listing::{Answer, Attempt, Listing};
use super::lock;
use super::memo::{Entry, Progress};
use super::method::{Doubt, Role, Task};
use super::notes::Notes;
use super::outcome::Stop;

/// Which of how many threads this is.
#[derive(Clone, Copy)]
pub(super) struct Seat {
    pub number: usize,
    pub threads: usize,
}

impl Seat {
    pub(super) const FIRST: Seat = Seat { number: 0, threads: 1 };
}

/// Either a proof, or the goals left open.
type Proved = Result<(), Vec<Arc<Entry>>>;

/// What a pass has left undone.
pub(super) enum Left {
    Stopped(Stop),
    /// Attempts that are due in a later round.
    Later,
    /// Only attempts that other threads are running.
    Running,
    Nothing,
}

pub(super) struct Pass<'a> {
    search: &'a Search,
    seat: Seat,
    /// For the number of each goal that this pass has not proved, the latest round that it has tried.
    failed: FxHashMap<usize, Round>,
    has_later: bool,
    has_running: bool,
    stop: Option<Stop>,
}

/// A walk through one agenda.
struct Visit<'a, T> {
    agenda: &'a Mutex<Agenda<T>>,
    task: Task<'a>,
    /// The number of the goal, for the trace.
    goal: usize,
    round: Round,
    last: Option<Turn>,
}

impl<'a> Pass<'a> {
    pub(super) fn new(search: &'a Search, seat: Seat) -> Self {
        Self { search, seat, failed: FxHashMap::default(), has_later: false, has_running: false, stop: None }
    }

    pub(super) fn left(self) -> Left {
        match self.stop.or_else(|| self.search.context.stop()) {
            Some(stop) => Left::Stopped(stop),
            None if self.has_later => Left::Later,
            None if self.has_running => Left::Running,
            None => Left::Nothing,
        }
    }

    /// Below a transformation (`tentative`), nobody asks for the open goals.
    pub(super) fn prove(&mut self, entry: &Arc<Entry>, round: Round, tentative: bool) -> Proved {
        let simplified = match &*entry.state() {
            state if state.proof.is_some() || entry.goal.weight() == 0 => return Ok(()),
            state => state.simplified.clone(),
        };
        if self.failed.get(&entry.number).is_some_and(|&failed| failed >= round) {
            return Err(vec![entry.clone()]);
        }
        self.failed.insert(entry.number, round);
        if let Some(progress) = simplified {
            return self.prove_rest(entry, &progress, round, tentative);
        }
        let search = self.search;
        let mut visit =
            Visit { agenda: &entry.agenda, task: Task::Prove(&entry.goal), goal: entry.number, round, last: None };
        let mut open = None;
        while let Some((role, progress)) = self.next(&mut visit, |listing, steps| search.follow(entry, listing, steps))
        {
            match role {
                Role::Simplify => {
                    let progress = entry.state().simplified.get_or_insert(progress).clone();
                    lock(&entry.agenda).clear();
                    return self.prove_rest(entry, &progress, round, tentative);
                }
                Role::Enter => match self.prove_rest(entry, &progress, round, tentative) {
                    Ok(()) => return Ok(()),
                    Err(goals) => open = open.or(Some(goals)),
                },
                Role::Transform => match round.checked_sub(1) {
                    Some(behind) if self.prove_rest(entry, &progress, behind, true).is_ok() => return Ok(()),
                    Some(_) => {}
                    None => self.has_later = true,
                },
            }
        }
        // Another thread may have simplified the goal meanwhile, and emptied its agenda.
        let simplified = entry.state().simplified.clone();
        match simplified {
            Some(progress) => self.prove_rest(entry, &progress, round, tentative),
            None => Err(open.unwrap_or_else(|| vec![entry.clone()])),
        }
    }

    /// Each goal gets the whole round, and each thread starts at another.
    fn prove_rest(&mut self, entry: &Entry, progress: &Arc<Progress>, round: Round, tentative: bool) -> Proved {
        let (later, sooner) = progress.goals.split_at(progress.goals.len() * self.seat.number / self.seat.threads);
        let mut open = Vec::new();
        for goal in sooner.iter().chain(later) {
            if let Err(goals) = self.prove(goal, round, tentative) {
                open.extend(goals);
                if tentative {
                    break;
                }
            }
        }
        if !open.is_empty() {
            return Err(open);
        }
        entry.state().proof.get_or_insert_with(|| progress.clone());
        Ok(())
    }

    pub(super) fn refute(
        &mut self,
        open: &[Arc<Entry>],
        round: Round,
        accepts: impl Fn(&Listing, Vec<Step>) -> Option<()>,
    ) {
        let search = self.search;
        let open: Vec<Goal> = open.iter().map(|entry| entry.goal.clone()).collect();
        let doubt = Doubt::new(search.statement.clone(), open);
        let mut visit = Visit { agenda: &search.refutations, task: Task::Refute(&doubt), goal: 0, round, last: None };
        self.next(&mut visit, accepts);
    }

    /// Runs the attempts that are due, each on the latest standing.
    pub(super) fn improve(&mut self, ladder: &Ladder, round: Round) {
        let (search, mut last) = (self.search, None);
        loop {
            let standing = ladder.standing(&search.statement);
            let mut visit =
                Visit { agenda: &ladder.improvements, task: Task::Improve(&standing), goal: 0, round, last };
            if self.next(&mut visit, |listing, steps| ladder.offer(search, listing, steps)).is_none() {
                return;
            }
            last = visit.last;
        }
    }

    /// Goes on through the turns that are due, up to one whose steps the kernel `accepts`, now or earlier.
    fn next<T: Clone>(
        &mut self,
        visit: &mut Visit<T>,
        accepts: impl Fn(&Listing, Vec<Step>) -> Option<T>,
    ) -> Option<(Role, T)> {
        let notes = Notes::default();
        loop {
            let mut agenda = lock(visit.agenda);
            let turn = agenda.turn_after(visit.last)?;
            if turn.round > visit.round {
                self.has_later |= turn.round <= LAST_ROUND;
                return None;
            }
            visit.last = Some(turn);
            let (listing, item) = (&self.search.listings[turn.place], agenda.take(turn));
            drop(agenda);
            let found = match item {
                Item::Found(found) => Some(found),
                Item::Running => {
                    self.has_running = true;
                    None
                }
                Item::Run(paused) => {
                    let attempt = paused.unwrap_or_else(|| listing.attempt());
                    self.run(visit, turn, attempt, &notes, &accepts)
                }
            };
            if let Some(found) = found {
                return Some((listing.role, found));
            }
        }
    }

    /// Runs the attempt unless the search has stopped, and settles its turn.
    fn run<T: Clone>(
        &mut self,
        visit: &Visit<T>,
        turn: Turn,
        mut attempt: Attempt,
        notes: &Notes,
        accepts: impl Fn(&Listing, Vec<Step>) -> Option<T>,
    ) -> Option<T> {
        let (search, context) = (self.search, &self.search.context);
        self.stop = self.stop.take().or_else(|| context.stop());
        if self.stop.is_some() {
            lock(visit.agenda).put_off(turn, turn.round, attempt);
            return None;
        }
        let listing = &search.listings[turn.place];
        search.note_a_start(listing);
        let start = context.clock.elapsed();
        let (found, answer) = match attempt.resume(visit.task, turn.round, context, notes) {
            Answer::Found(steps) => match accepts(listing, steps) {
                Some(found) if matches!(visit.task, Task::Improve(_)) => {
                    lock(visit.agenda).put_off(turn, turn.round + 1, attempt);
                    (Some(found), "improved")
                }
                Some(found) => {
                    lock(visit.agenda).keep(turn, found.clone());
                    (Some(found), "found")
                }
                None if matches!(visit.task, Task::Improve(_)) && attempt.has_run_out() => {
                    lock(visit.agenda).put_off(turn, turn.round + 1, attempt);
                    (None, "no better")
                }
                None => {
                    lock(visit.agenda).strike(turn);
                    (None, "refused")
                }
            },
            Answer::Impossible => {
                lock(visit.agenda).strike(turn);
                (None, "impossible")
            }
            Answer::OutOfBudget(due) => {
                lock(visit.agenda).put_off(turn, due, attempt);
                (None, "out of budget")
            }
            Answer::OutOfMemory => {
                drop(attempt);
                lock(visit.agenda).strike(turn);
                search.note_lack_of_memory();
                (None, "out of memory")
            }
        };
        let (goal, round, method) = (visit.goal, turn.round, listing.name);
        tracing::debug!(goal, round, method, answer, time = ?(context.clock.elapsed() - start));
        search.announce_an_end();
        found
    }
}
