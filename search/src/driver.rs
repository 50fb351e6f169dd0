//! The strategy: rounds of growing level, in which proof and disproof take turns.
//!
//! Each round starts from the first goal again and replays, from the memo, what earlier rounds found. All
//! threads run the same rounds. A thread passes over an attempt that another is running, and so gets ahead
//! to the dearer methods.

pub mod probe;

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use rustc_hash::FxHashMap;
use surely_kernel::goal::Goal;
use surely_kernel::limits::STACK_BYTES;
use surely_kernel::rejection::Rejection;
use surely_kernel::rule::Rule;
use surely_kernel::step::Step;
use surely_kernel::{Certificate, Scope, Statement, Verdict, check};

use crate::context::Context;
use crate::memo::{Attempt, Entry, Memo, Progress, lock};
use crate::method::{Find, LAST_LEVEL, Level, Method, Role};
use crate::schedule;

/// Most problems are done before this round, in less time than it takes to start a thread.
const FIRST_PARALLEL_LEVEL: Level = 2;
/// Once a goal stays open, its siblings are searched only this far, to tell the disproof where to look.
const SIBLING_LEVEL: Level = 1;

#[derive(Clone, Debug)]
pub struct Options {
    pub timeout: Duration,
    pub threads: usize,
    pub scope: Scope,
    /// Names from [`method_names`](crate::method_names).
    pub disabled: Vec<String>,
}

impl Default for Options {
    fn default() -> Self {
        Self { timeout: Duration::from_secs(60), threads: 1, scope: Scope::All, disabled: Vec::new() }
    }
}

#[derive(Debug)]
pub enum Outcome {
    Found(Certificate),
    Open(Open),
}

#[derive(Debug)]
pub struct Open {
    pub goals: Vec<Goal>,
    pub tried: Vec<&'static str>,
    pub stop: Stop,
    /// Proposals that the kernel rejected. Each is a bug in a method.
    pub rejected: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Exhausted,
}

/// Looks for a certificate. Call it on a stack of [`STACK_BYTES`].
pub fn search(statement: &Statement, options: &Options) -> Outcome {
    let search = Arc::new(Search::new(statement, options));
    let mut helpers = Vec::new();
    let mut open = Vec::new();
    let exhausted = search.run_rounds(0, &mut |level, goals| {
        open = goals;
        if level + 1 == FIRST_PARALLEL_LEVEL {
            helpers.extend((1..options.threads).filter_map(|_| spawn_helper(&search)));
        }
    });
    // A helper may still hold the last piece of a proof.
    if exhausted {
        helpers.into_iter().for_each(|helper| drop(helper.join()));
    }
    let stop = if exhausted && !search.context.stopped() { Stop::Exhausted } else { Stop::Timeout };
    search.context.finish();
    let mut record = lock(&search.record);
    if let Some(certificate) = record.certificate.take() {
        return Outcome::Found(certificate);
    }
    let goals = open.iter().map(|entry| entry.goal.clone()).collect();
    Outcome::Open(Open {
        goals,
        tried: record.tried.iter().copied().collect(),
        stop,
        rejected: record.rejected.clone(),
    })
}

/// If the system refuses a thread, the search goes on with fewer.
fn spawn_helper(search: &Arc<Search>) -> Option<thread::JoinHandle<bool>> {
    let search = search.clone();
    let work = move || search.run_rounds(FIRST_PARALLEL_LEVEL, &mut |_, _| ());
    thread::Builder::new().stack_size(STACK_BYTES).spawn(work).ok()
}

struct Search {
    statement: Statement,
    context: Context,
    methods: Vec<Method>,
    root: Arc<Entry>,
    memo: Memo,
    record: Mutex<Record>,
}

#[derive(Default)]
struct Record {
    certificate: Option<Certificate>,
    tried: BTreeSet<&'static str>,
    rejected: Vec<String>,
}

impl Search {
    fn new(statement: &Statement, options: &Options) -> Self {
        let (context, memo) = (Context::new(options), Memo::default());
        let mut methods = schedule::methods();
        methods.retain(|method| context.is_enabled(method.name));
        methods.retain(|method| options.scope == Scope::All || method.scope == Scope::Paper);
        if statement.system.rules().iter().map(|(_, rule)| rule).any(Rule::has_extra_variable) {
            methods.retain(|method| matches!(method.find, Find::Disproof(_)));
        }
        let root = memo.entry(Goal::initial(statement));
        Self { statement: statement.clone(), context, methods, root, memo, record: Mutex::default() }
    }

    /// Reports the open goals after each round, and says whether every method has been tried.
    fn run_rounds(&self, mut level: Level, report: &mut dyn FnMut(Level, Vec<Arc<Entry>>)) -> bool {
        while !self.context.stopped() {
            let mut round = Round { search: self, failed: FxHashMap::default(), passed_over: false };
            let Err(open) = round.prove(&self.root, level, false) else {
                let mut steps = Vec::new();
                self.root.write_proof(&mut steps);
                self.conclude(Certificate::new(Verdict::Yes, steps));
                break;
            };
            round.disprove(&open, level);
            report(level, open);
            match (level < LAST_LEVEL, round.passed_over) {
                (true, _) => level += 1,
                (false, true) => self.memo.await_an_end(),
                (false, false) => return !self.context.stopped(),
            }
        }
        false
    }

    fn conclude(&self, certificate: Certificate) {
        lock(&self.record).certificate.get_or_insert(certificate);
        self.context.finish();
    }

    fn follow(&self, goal: &Goal, method: &Method, steps: Vec<Step>) -> Option<Arc<Progress>> {
        let mut goals = vec![goal.clone()];
        for step in &steps {
            let applied = match goals.as_slice() {
                [goal] => self.context.apply(goal, step),
                _ => Err(Rejection::NoGoalLeft),
            };
            goals = applied.map_err(|why| self.note_rejection(method, &why)).ok()?;
        }
        let is_progress = goals.iter().all(|left| left != goal);
        let goals = goals.into_iter().map(|goal| self.memo.entry(goal)).collect();
        is_progress.then(|| Arc::new(Progress { steps, goals }))
    }

    fn note_rejection(&self, method: &Method, why: &Rejection) {
        if !matches!(why, Rejection::Limit(_) | Rejection::Malformed(surely_kernel::rule::Malformed::Limit(_))) {
            debug_assert!(false, "the kernel rejects what the method {} proposes: {why}", method.name);
            lock(&self.record).rejected.push(format!("{}: {why}", method.name));
        }
    }
}

/// Either a proof, or the goals left open.
type Proved = Result<(), Vec<Arc<Entry>>>;

/// One pass of one thread over the goals.
struct Round<'a> {
    search: &'a Search,
    /// The highest level at which this round has entered each goal without proving it.
    failed: FxHashMap<*const Entry, Level>,
    passed_over: bool,
}

impl Round<'_> {
    /// Below a transformation (`tentative`), nobody asks for the open goals.
    fn prove(&mut self, entry: &Arc<Entry>, level: Level, tentative: bool) -> Proved {
        let simplified = match &*entry.state() {
            state if state.proof.is_some() || entry.goal.weight() == 0 => return Ok(()),
            state => state.simplified.clone(),
        };
        if self.failed.get(&Arc::as_ptr(entry)).is_some_and(|&failed| failed >= level) {
            return Err(vec![entry.clone()]);
        }
        self.failed.insert(Arc::as_ptr(entry), level);
        if let Some(progress) = simplified {
            return self.prove_rest(entry, &progress, level, tentative);
        }
        let mut open = None;
        let search = self.search;
        for (place, method) in search.methods.iter().enumerate().take_while(|(_, method)| method.level <= level) {
            if !method.applies_to(&entry.goal) || (method.role == Role::Transform && level == 0) {
                continue;
            }
            let attempt = || search.follow(&entry.goal, method, method.steps_for(&entry.goal, &search.context)?);
            let Some(progress) = self.once(entry, place, attempt) else { continue };
            match method.role {
                Role::Simplify => {
                    let progress = entry.state().simplified.get_or_insert(progress).clone();
                    return self.prove_rest(entry, &progress, level, tentative);
                }
                Role::Enter => match self.prove_rest(entry, &progress, level, tentative) {
                    Ok(()) => return Ok(()),
                    Err(goals) => open = open.or(Some(goals)),
                },
                Role::Transform if self.prove_rest(entry, &progress, level - 1, true).is_ok() => return Ok(()),
                Role::Transform => {}
            }
        }
        Err(open.unwrap_or_else(|| vec![entry.clone()]))
    }

    fn prove_rest(&mut self, entry: &Entry, progress: &Arc<Progress>, level: Level, tentative: bool) -> Proved {
        let mut open = Vec::new();
        for goal in &progress.goals {
            let level = if open.is_empty() { level } else { level.min(SIBLING_LEVEL) };
            if let Err(goals) = self.prove(goal, level, tentative) {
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

    fn disprove(&mut self, open: &[Arc<Entry>], level: Level) {
        let search = self.search;
        let goals: Vec<Goal> = open.iter().map(|entry| entry.goal.clone()).collect();
        for (place, method) in search.methods.iter().enumerate().take_while(|(_, method)| method.level <= level) {
            let Find::Disproof(find) = method.find else { continue };
            self.once(&search.root, place, || {
                let certificate =
                    Certificate::new(Verdict::No, vec![find(&search.statement, &goals, &search.context)?]);
                match check(&search.statement, &certificate, search.context.scope()) {
                    Ok(_) => search.conclude(certificate),
                    Err(rejected) => search.note_rejection(method, rejected.why()),
                }
                None
            });
        }
    }

    /// Runs the attempt of the method at `place`, unless its result is known or another thread is at it.
    fn once(
        &mut self,
        entry: &Entry,
        place: usize,
        attempt: impl FnOnce() -> Option<Arc<Progress>>,
    ) -> Option<Arc<Progress>> {
        let mut state = entry.state();
        match state.attempts.get(&place) {
            Some(Attempt::Done(progress)) => return progress.clone(),
            Some(Attempt::Running) => self.passed_over = true,
            None if self.search.context.stopped() => {}
            None => {
                state.attempts.insert(place, Attempt::Running);
                drop(state);
                lock(&self.search.record).tried.insert(self.search.methods[place].name);
                let progress = attempt();
                entry.state().attempts.insert(place, Attempt::Done(progress.clone()));
                self.search.memo.announce_an_end();
                return progress;
            }
        }
        None
    }
}
