//! The strategy: rounds with growing budgets, in which proof and disproof take turns.
//!
//! All threads run the same rounds. They take open goals in different orders, and a thread passes over an attempt
//! that another is running, which takes it ahead to the dearer methods.

use std::collections::BTreeSet;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Condvar, Mutex};
use std::thread;
use std::time::Duration;

use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;
use surely_kernel::limits::STACK_BYTES;
use surely_kernel::rejection::CertificateFlaw;
use surely_kernel::rejection::Rejection;
use surely_kernel::{Certificate, Statement, Verdict, check};

use super::agenda::Agenda;
use super::bounds::Ladder;
use super::budget::Round;
use super::context::Context;
use super::listing::Listing;
use super::lock;
use super::memo::{Entry, Memo, Progress};
use super::method::{Doubt, Task};
use super::outcome::{Open, Outcome, Stop};
use super::pass::{Left, Pass, Seat};

/// Most problems are done before this round, in less time than it takes to start a thread.
const FIRST_PARALLEL_ROUND: Round = 2;
/// By this round a budget has grown beyond any time limit, so what still runs out does not use it.
pub(super) const LAST_ROUND: Round = 40;

pub(crate) struct Search {
    /// The user's statement as one about almost-sure termination.
    pub(super) statement: Statement,
    pub(super) question: Statement,
    pub(super) context: Context,
    pub(super) listings: Vec<Listing>,
    root: Arc<Entry>,
    pub(super) refutations: Mutex<Agenda<()>>,
    /// For a question about bounds.
    pub(super) ladder: Option<Ladder>,
    pub(super) memo: Memo,
    record: Mutex<Record>,
    attempt_ended: Condvar,
    /// Whether a helper has started. Before that nobody waits, and an end is not worth a call to the system.
    has_helpers: AtomicBool,
}

#[derive(Default)]
struct Record {
    certificate: Option<Certificate>,
    tried: BTreeSet<&'static str>,
    faults: Vec<String>,
    /// The gravest limit that has cost an attempt.
    limit: Option<Stop>,
}

impl Search {
    pub(crate) fn new(statement: &Statement, mut listings: Vec<Listing>, context: Context) -> Self {
        let (question, doubt) = (statement.clone(), Doubt::new(statement.as_ast(), Vec::new()));
        listings.retain(|listing| listing.is_allowed(&context));
        if doubt.statement.system.rules().iter().any(|(_, rule)| rule.has_extra_variable()) {
            listings.retain(|listing| listing.fits(Task::Refute(&doubt)));
        }
        let memo = Memo::default();
        Self {
            root: memo.entry(Goal::initial(&question), &listings),
            ladder: question.property.asks_for_bounds().then(|| Ladder::new(&question, &memo, &listings)),
            refutations: Mutex::new(Agenda::new(&listings, Task::Refute(&doubt))),
            statement: doubt.statement,
            question,
            context,
            listings,
            memo,
            record: Mutex::default(),
            attempt_ended: Condvar::new(),
            has_helpers: AtomicBool::new(false),
        }
    }

    pub(crate) fn run(self, threads: usize) -> Outcome {
        let search = Arc::new(self);
        let (mut helpers, mut open) = (Vec::new(), Vec::new());
        let mut stop = search.run_rounds(0, Seat::FIRST, &mut |round, goals| {
            open = goals;
            if round + 1 == FIRST_PARALLEL_ROUND {
                helpers.extend((1..threads).filter_map(|number| search.spawn_helper(Seat { number, threads })));
            }
        });
        // A helper may still hold the last piece of a proof.
        if stop == Stop::Exhausted {
            helpers.into_iter().for_each(|helper| drop(helper.join()));
            stop = search.context.stop().or_else(|| lock(&search.record).limit.take()).unwrap_or(stop);
        }
        search.context.finish();
        let mut record = lock(&search.record);
        if let Some(certificate) = record.certificate.take() {
            return Outcome::Found(certificate);
        }
        let goals = open.iter().map(|entry| entry.goal.clone()).collect();
        let tried = record.tried.iter().copied().collect();
        let open = Open { goals, tried, stop, faults: record.faults.clone() };
        drop(record);
        match &search.ladder {
            Some(ladder) => Outcome::Best(ladder.certificate(), open),
            None => Outcome::Open(open),
        }
    }

    /// What the rounds up to `last` find on this thread, and the faults on the way.
    pub(crate) fn decide_within(&self, last: Round) -> (Option<Certificate>, Vec<String>) {
        self.run_rounds(0, Seat::FIRST, &mut |round, _| {
            if round >= last {
                self.context.finish();
            }
        });
        let mut record = lock(&self.record);
        (
            record.certificate.take().or_else(|| self.ladder.as_ref().map(Ladder::certificate)),
            std::mem::take(&mut record.faults),
        )
    }

    /// A proof of the goal by the rounds up to `last`.
    pub(crate) fn prove_within(&self, goal: &Goal, last: Round) -> Option<Vec<Step>> {
        let entry = self.memo.entry(goal.clone(), &self.listings);
        (0..=last).find(|&round| Pass::new(self, Seat::FIRST).prove(&entry, round, false).is_ok())?;
        Some(entry.proof())
    }

    /// If the system refuses a thread, the search goes on with fewer.
    fn spawn_helper(self: &Arc<Self>, seat: Seat) -> Option<thread::JoinHandle<()>> {
        self.has_helpers.store(true, Relaxed);
        let search = self.clone();
        let work = move || {
            let rounds = || search.run_rounds(FIRST_PARALLEL_ROUND, seat, &mut |_, _| ());
            // The others would wait for the end of the attempt that panicked.
            if catch_unwind(AssertUnwindSafe(rounds)).is_err() {
                lock(&search.record).faults.push("a thread of the search panicked".to_owned());
                search.context.finish();
            }
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok()
    }

    /// Reports the open goals after each round. If the search is finished, the result means nothing.
    fn run_rounds(&self, mut round: Round, seat: Seat, report: &mut dyn FnMut(Round, Vec<Arc<Entry>>)) -> Stop {
        loop {
            let mut pass = Pass::new(self, seat);
            if let Some(ladder) = &self.ladder {
                ladder.climb(self, &mut pass, round);
                report(round, Vec::new());
            } else {
                let Err(open) = pass.prove(&self.root, round, false) else {
                    self.conclude(Certificate::new(Verdict::Yes, self.root.proof()));
                    return Stop::Timeout;
                };
                pass.refute(&open, round, |listing, steps| self.offer_disproof(listing, steps));
                report(round, open);
            }
            match pass.left() {
                Left::Stopped(stop) => return stop,
                Left::Later if round < LAST_ROUND => round += 1,
                Left::Running => self.await_an_end(),
                Left::Later | Left::Nothing => return Stop::Exhausted,
            }
        }
    }

    pub(super) fn conclude(&self, certificate: Certificate) {
        lock(&self.record).certificate.get_or_insert(certificate.with_property(self.question.property));
        self.context.finish();
    }

    /// Has the kernel take the steps of a method.
    pub(super) fn follow(&self, entry: &Entry, listing: &Listing, steps: Vec<Step>) -> Option<Arc<Progress>> {
        let mut goals = vec![entry.goal.clone()];
        for step in &steps {
            let applied = match goals.as_slice() {
                [goal] => self.context.apply(goal, step),
                _ => Err(CertificateFlaw::NoGoalLeft.into()),
            };
            goals = applied.map_err(|why| self.note_rejection(listing, &why)).ok()?;
        }
        if goals.contains(&entry.goal) {
            return None;
        }
        let goals: Vec<Arc<Entry>> = goals.into_iter().map(|goal| self.memo.entry(goal, &self.listings)).collect();
        for left in &goals {
            tracing::debug!("goal {} leaves goal {}: {}", entry.number, left.number, describe(&left.goal));
        }
        Some(Arc::new(Progress { steps, goals }))
    }

    /// Ends the search if the kernel accepts the steps as a disproof.
    fn offer_disproof(&self, listing: &Listing, steps: Vec<Step>) -> Option<()> {
        let certificate = Certificate::new(Verdict::No, steps).with_property(self.question.property);
        let checked = check(&self.question, &certificate, self.context.scope());
        checked.map_err(|rejected| self.note_rejection(listing, rejected.why())).ok()?;
        self.conclude(certificate);
        Some(())
    }

    pub(super) fn note_rejection(&self, listing: &Listing, why: &Rejection) {
        if let Some(limit) = why.limit() {
            lock(&self.record).limit.get_or_insert(Stop::Limit(limit.to_string()));
        } else if !matches!(why, Rejection::Certificate(CertificateFlaw::OutOfScope))
            || !self.context.goes_beyond_the_paper()
        {
            let fault = format!("the kernel rejects a step of the method {}: {why}", listing.name);
            debug_assert!(false, "{fault}");
            lock(&self.record).faults.push(fault);
        }
    }

    pub(super) fn note_lack_of_memory(&self) {
        lock(&self.record).limit = Some(Stop::Memory);
        // The attempt has freed its memory, and the next must not be judged by the old reading.
        self.context.memory.measure();
    }

    pub(super) fn note_a_start(&self, listing: &Listing) {
        lock(&self.record).tried.insert(listing.name);
    }

    pub(super) fn announce_an_end(&self) {
        if self.has_helpers.load(Relaxed) {
            self.attempt_ended.notify_all();
        }
    }

    /// Waits for another thread to end an attempt. The wait is short, since that may just have happened.
    fn await_an_end(&self) {
        drop(self.attempt_ended.wait_timeout(lock(&self.record), Duration::from_millis(50)));
    }
}

fn describe(goal: &Goal) -> String {
    let parts = match goal {
        Goal::System(_) | Goal::Start(_) => "rules",
        Goal::Adp(_) | Goal::Entered(_) => "annotations",
        Goal::Dp(_) | Goal::Reducts(_) => "pairs",
        Goal::Runtime(_) => "uncounted",
    };
    format!("{parts}={}", goal.weight())
}
