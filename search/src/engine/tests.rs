//! The driver, the budgets and the memory limit, with methods that only play their parts.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex};
use std::thread::{self, ThreadId};
use std::time::Duration;

use surely_kernel::certificate::Step;
use surely_kernel::goals::{AdpProblem, SystemProblem};
use surely_kernel::rules::adps::dependency_graph::DependencyGraph;
use surely_kernel::{Scope, Statement, Verdict};

use super::method::Subject;
use super::testing::{Purse, statement};
use super::*;

type Play<S> = Arc<dyn Fn(&S, &Budget) -> Option<Vec<Step>> + Send + Sync>;

struct Actor<S>(Play<S>);

impl<S> Clone for Actor<S> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<S: Subject + 'static> Method for Actor<S> {
    type Subject = S;

    fn name(&self) -> &'static str {
        "actor"
    }

    fn find(&mut self, subject: &S, budget: &Budget) -> Option<Vec<Step>> {
        (self.0)(subject, budget)
    }
}

fn actor<S: Subject + 'static>(
    first: Round,
    play: impl Fn(&S, &Budget) -> Option<Vec<Step>> + Send + Sync + 'static,
) -> Listing {
    Listing::new(first, Actor::<S>(Arc::new(play)))
}

fn on_system(first: Round, play: impl Fn(&Budget) -> Option<Vec<Step>> + Send + Sync + 'static) -> Listing {
    actor(first, move |_: &SystemProblem, budget| play(budget))
}

/// It is proved by [`proof`].
fn easy() -> Statement {
    statement(&[("a", "b")])
}

fn proof() -> Option<Vec<Step>> {
    Some(vec![Step::ChainCriterion {}])
}

/// The steps that leave one goal for each rule of a system of loops.
fn splitter() -> Vec<Listing> {
    let split = |problem: &AdpProblem, budget: &Budget| {
        let components = problem.components(&budget.work()).unwrap();
        (components.len() > 1).then(|| vec![Step::DependencyGraph(DependencyGraph { components })])
    };
    vec![on_system(0, |_| proof()), actor(0, split)]
}

fn run(statement: &Statement, listings: Vec<Listing>, threads: usize) -> Outcome {
    Search::new(statement, listings, Context::new(&Options::default())).run(threads)
}

fn open(outcome: Outcome) -> Open {
    match outcome {
        Outcome::Open(open) => open,
        Outcome::Found(certificate) | Outcome::Best(certificate, _) => panic!("found {certificate:?}"),
    }
}

fn assert_proves(outcome: Outcome, statement: &Statement) {
    let Outcome::Found(certificate) = outcome else { panic!("{outcome:?}") };
    assert_eq!(surely_kernel::check(statement, &certificate, Scope::All).unwrap().verdict(), Verdict::Yes);
}

type Log<T> = Arc<Mutex<Vec<T>>>;

fn log<T>() -> (Log<T>, Log<T>) {
    let log = Arc::new(Mutex::new(Vec::new()));
    (log.clone(), log)
}

#[test]
fn an_attempt_that_runs_out_is_resumed_with_a_larger_budget() {
    let (written, read) = log();
    let hungry = on_system(1, move |budget| {
        lock(&written).push((budget.round(), budget.grown(10)));
        budget.admit(600, 10).and(proof())
    });
    assert_proves(run(&easy(), vec![hungry], 1), &easy());
    assert_eq!(*lock(&read), [(1, 10), (4, 80), (7, 640)]);
}

#[test]
fn an_attempt_keeps_its_state() {
    #[derive(Clone)]
    struct Counter(usize);

    impl Method for Counter {
        type Subject = SystemProblem;

        fn name(&self) -> &'static str {
            "counter"
        }

        fn find(&mut self, _: &SystemProblem, budget: &Budget) -> Option<Vec<Step>> {
            self.0 += 1;
            budget.or_run_out(proof().filter(|_| self.0 == 5))
        }
    }
    assert_proves(run(&easy(), vec![Listing::new(0, Counter(0))], 1), &easy());
}

#[test]
fn what_is_impossible_or_listed_once_is_not_tried_again() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counting = |runs_out: bool| {
        let calls = calls.clone();
        on_system(0, move |budget| {
            calls.fetch_add(1, SeqCst);
            budget.or_run_out((!runs_out).then_some(())).and(None)
        })
    };
    assert_eq!(open(run(&easy(), vec![counting(false), counting(true).once()], 1)).stop, Stop::Exhausted);
    assert_eq!(calls.load(SeqCst), 2);
}

#[test]
fn an_attempt_that_waits_runs_in_the_round_that_it_asked_for() {
    let (written, read) = log();
    let late = on_system(1, move |budget| {
        budget.wait(4)?;
        lock(&written).push(budget.round());
        proof()
    });
    assert_proves(run(&easy(), vec![late.once()], 1), &easy());
    assert_eq!(*lock(&read), [5]);
}

#[test]
fn a_method_that_never_has_enough_starves_no_other() {
    let (written, read) = log();
    let glutton = on_system(0, move |budget| {
        lock(&written).push(budget.round());
        budget.or_run_out(None)
    });
    assert_proves(run(&easy(), vec![glutton.resumed_every(1), on_system(2, |_| proof())], 1), &easy());
    assert_eq!(*lock(&read), [0, 1, 2]);
}

#[test]
fn an_allowance_grows_with_the_goal() {
    let allowance = |statement: &Statement| {
        let (written, read) = log();
        let method = on_system(0, move |budget| {
            lock(&written).push(budget.allowance(1_000));
            None
        });
        run(statement, vec![method], 1);
        lock(&read)[0]
    };
    assert!(allowance(&statement(&[("a", "b"), ("b", "c")])) > allowance(&easy()));
}

#[test]
fn a_table_of_limits_goes_on_doubling() {
    let (written, read) = log();
    let method = on_system(0, move |budget| {
        lock(&written).push(budget.by_round(&[1, 10]));
        budget.or_run_out(proof().filter(|_| budget.round() == 3))
    });
    run(&easy(), vec![method.resumed_every(1)], 1);
    assert_eq!(*lock(&read), [1, 10, 20, 40]);
}

#[test]
fn every_open_goal_gets_every_round() {
    let (written, read) = log();
    let mut listings = splitter();
    listings.push(actor(6, move |problem: &AdpProblem, _| {
        lock(&written).extend(problem.annotated().keys().map(|id| id.0));
        None
    }));
    let open = open(run(&statement(&[("a", "a"), ("b", "b"), ("c", "c")]), listings, 1));
    assert_eq!(open.goals.len(), 3);
    lock(&read).sort_unstable();
    assert_eq!(*lock(&read), [0, 1, 2]);
}

#[test]
fn the_time_limit_ends_the_search() {
    let context = Context::new(&Options { timeout: Duration::ZERO, ..Options::default() });
    assert_eq!(open(Search::new(&easy(), vec![on_system(0, |_| proof())], context).run(1)).stop, Stop::Timeout);
    assert!(Purse::new(Duration::ZERO).budget().stopped());
}

/// Waits for what another thread must do. If it never does, the time limit ends the wait, and the test fails.
fn wait_until(budget: &Budget, condition: impl Fn() -> bool) {
    while !condition() && !budget.stopped() {
        thread::yield_now();
    }
}

#[test]
fn threads_work_on_different_goals_and_run_each_attempt_once() {
    let (written, read) = log::<(usize, ThreadId)>();
    let mut listings = splitter();
    listings.push(actor(3, move |problem: &AdpProblem, budget| {
        lock(&written).extend(problem.annotated().keys().map(|id| (id.0, thread::current().id())));
        wait_until(budget, || lock(&written).len() >= 2);
        None
    }));
    assert_eq!(open(run(&statement(&[("a", "a"), ("b", "b")]), listings, 2)).stop, Stop::Exhausted);
    let [first, second] = lock(&read)[..] else { panic!("each goal is tried once") };
    assert!(first.0 != second.0 && first.1 != second.1);
}

#[test]
fn a_proof_on_one_thread_stops_the_attempt_of_another() {
    let started = Arc::new(AtomicUsize::new(0));
    let seen = started.clone();
    let endless = on_system(3, move |budget| {
        started.fetch_add(1, SeqCst);
        wait_until(budget, || false);
        None
    });
    let prover = on_system(4, move |budget| {
        wait_until(budget, || seen.load(SeqCst) == 1);
        proof()
    });
    assert_proves(run(&easy(), vec![endless, prover], 3), &easy());
}

#[test]
fn a_panic_on_a_helper_thread_is_a_fault_and_no_hang() {
    let main = thread::current().id();
    let faulty = || {
        on_system(3, move |budget| {
            assert!(thread::current().id() == main, "a fault for the test");
            wait_until(budget, || false);
            None
        })
    };
    assert_eq!(open(run(&easy(), vec![faulty(), faulty()], 2)).faults, ["a thread of the search panicked"]);
}

const LIMIT: u64 = 1 << 30;

fn run_with_gauge(listings: Vec<Listing>, read: fn() -> u64) -> Outcome {
    Search::new(&easy(), listings, Context::with_gauge(&Options { memory: LIMIT, ..Options::default() }, read)).run(1)
}

/// It takes memory until it is told to stop, and then keeps so much.
fn hog(used: &'static AtomicU64, kept: u64) -> Listing {
    on_system(0, move |budget| {
        used.store(LIMIT + 1, SeqCst);
        wait_until(budget, || false);
        used.store(kept, SeqCst);
        None
    })
}

#[test]
fn an_attempt_that_takes_too_much_memory_gives_way_to_the_others() {
    static USED: AtomicU64 = AtomicU64::new(0);
    assert_proves(run_with_gauge(vec![hog(&USED, 0), on_system(1, |_| proof())], || USED.load(SeqCst)), &easy());
    assert_eq!(open(run_with_gauge(vec![hog(&USED, 0)], || USED.load(SeqCst))).stop, Stop::Memory);
}

#[test]
fn memory_that_is_not_freed_ends_the_search() {
    static USED: AtomicU64 = AtomicU64::new(0);
    let listings = vec![hog(&USED, LIMIT + 1), on_system(1, |_| proof())];
    assert_eq!(open(run_with_gauge(listings, || USED.load(SeqCst))).stop, Stop::Memory);
}

#[test]
fn sizes_are_cut_to_the_memory_limit_and_then_grow_no_more() {
    let (written, read) = log();
    let growing = on_system(0, move |budget| {
        lock(&written).push(budget.fitting(budget.grown(100), 1 << 20));
        budget.or_run_out(None)
    });
    assert_eq!(open(run_with_gauge(vec![growing], || 0)).stop, Stop::Memory);
    assert_eq!(*lock(&read), [100, 800, 1024]);
}
