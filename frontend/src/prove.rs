//! Running the search within a time limit, and believing only what the kernel accepts.

use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::time::{Duration, Instant};

use surely_formats::limits::MAX_TIMEOUT;
use surely_formats::stack::{self, Unfinished};
use surely_kernel::goal::Goal;
use surely_kernel::{Scope, Strategy, Theorem};
use surely_search::{Outcome, Stop};

use crate::answer::{Answer, Finding, Open};
use crate::{Problem, check};

/// How long after the time limit a search may take to notice it, or the kernel to finish its check.
const GRACE: Duration = Duration::from_millis(600);
/// The most time spent on the other strategy after a MAYBE.
const OTHER_STRATEGY_TIME: Duration = Duration::from_millis(300);
/// How long after the time limit that search is given up, so that the MAYBE is out within the grace.
const OTHER_STRATEGY_GRACE: Duration = Duration::from_millis(400);
/// Few problems have more dear methods than this to run side by side.
const DEFAULT_MAX_THREADS: usize = 4;
const MAX_THREADS: usize = 256;

/// How to search. The default is 60 seconds, a thread for each core up to four, and every rule and method.
#[derive(Clone, Debug)]
pub struct Options {
    timeout: Duration,
    threads: Option<usize>,
    rules: Scope,
    disabled: Vec<String>,
    other_strategy: bool,
}

impl Default for Options {
    fn default() -> Self {
        let timeout = Duration::from_secs(60);
        Self { timeout, threads: None, rules: Scope::All, disabled: Vec::new(), other_strategy: false }
    }
}

impl Options {
    /// The names of the search methods, which [`Options::disable`] takes. They may change between releases.
    pub fn methods() -> Vec<&'static str> {
        surely_search::method_names()
    }

    /// Sets the time limit. [`prove`] returns within a second after it.
    #[must_use]
    pub fn timeout(self, timeout: Duration) -> Self {
        Self { timeout: timeout.min(MAX_TIMEOUT), ..self }
    }

    /// Sets the number of threads. With one, a problem always gives the same certificate unless time runs out.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.clamp(1, MAX_THREADS)), ..self }
    }

    /// Sets the proof rules that may be used.
    #[must_use]
    pub fn rules(self, rules: Scope) -> Self {
        Self { rules, ..self }
    }

    /// Turns a search method off. A name that is not among [`Options::methods`] turns nothing off.
    #[must_use]
    pub fn disable(mut self, method: impl Into<String>) -> Self {
        self.disabled.push(method.into());
        self
    }

    /// Whether a MAYBE is followed by a short search under the other strategy, whose verdict it then shows.
    #[must_use]
    pub fn try_other_strategy(self, other_strategy: bool) -> Self {
        Self { other_strategy, ..self }
    }
}

/// Searches for a proof or a disproof, and has the kernel check it.
///
/// If a step of the search overruns the time limit, its thread is left to end by itself.
pub fn prove(problem: &Problem, options: &Options) -> Answer {
    prove_until(Instant::now() + options.timeout + GRACE, problem, options)
}

fn prove_until(end: Instant, problem: &Problem, options: &Options) -> Answer {
    let (own_problem, own_options) = (problem.clone(), options.clone());
    stack::until(end, move || prove_on_this_thread(&own_problem, &own_options)).unwrap_or_else(|why| match why {
        Unfinished::Late => out_of_time(problem),
        Unfinished::Failed(why) => Answer::new(problem, Finding::Open(*bug(why))),
    })
}

/// The answer for a search that was cut off before it could say where it stood.
pub(crate) fn out_of_time(problem: &Problem) -> Answer {
    let goals = vec![Goal::initial(problem.statement())];
    Answer::new(problem, Finding::Open(Open { goals, timed_out: true, ..Open::default() }))
}

/// Like [`prove`], for a caller that is on a large stack and has another thread to keep the time.
pub(crate) fn prove_on_this_thread(problem: &Problem, options: &Options) -> Answer {
    let deadline = Instant::now() + options.timeout;
    attempt(problem, options).unwrap_or_else(|mut open| {
        if options.other_strategy {
            open.other_strategy = other_strategy(problem, options, deadline + OTHER_STRATEGY_GRACE);
        }
        Answer::new(problem, Finding::Open(*open))
    })
}

fn other_strategy(problem: &Problem, options: &Options, end: Instant) -> Option<Theorem> {
    let other = if problem.statement().strategy == Strategy::Full { Strategy::Innermost } else { Strategy::Full };
    let timeout = OTHER_STRATEGY_TIME.min(options.timeout / 10);
    if Instant::now() + timeout > end {
        return None;
    }
    let options = options.clone().timeout(timeout).try_other_strategy(false);
    prove_until(end.min(Instant::now() + 2 * timeout), &problem.clone().with_strategy(other), &options)
        .theorem()
        .cloned()
}

/// One search and its check.
fn attempt(problem: &Problem, options: &Options) -> Result<Answer, Box<Open>> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(DEFAULT_MAX_THREADS);
    let options = surely_search::Options {
        timeout: options.timeout,
        threads: options.threads.unwrap_or_else(cores),
        scope: options.rules,
        disabled: options.disabled.clone(),
    };
    let search = || confirm(problem, surely_search::search(problem.statement(), &options), options.scope);
    panic::catch_unwind(AssertUnwindSafe(search)).unwrap_or_else(|cause| Err(bug(stack::describe_panic(&*cause))))
}

/// The kernel checks the certificate as read back from its JSON, which is what a user will store.
fn confirm(problem: &Problem, outcome: Outcome, rules: Scope) -> Result<Answer, Box<Open>> {
    match outcome {
        Outcome::Found(certificate) => {
            let json = serde_json::to_string(&certificate)
                .map_err(|error| bug(format!("the certificate cannot be written: {error}")))?;
            check(problem, json + "\n", rules)
                .map_err(|error| bug(format!("the kernel rejects the certificate that the search found: {error}")))
        }
        Outcome::Open(open) => Err(Box::new(Open {
            goals: open.goals,
            tried: open.tried,
            timed_out: open.stop == Stop::Timeout,
            bug: open.rejected.first().map(|why| format!("the kernel rejects a step of the method {why}")),
            other_strategy: None,
        })),
    }
}

fn bug(what: String) -> Box<Open> {
    Box::new(Open { bug: Some(what), ..Open::default() })
}

#[cfg(test)]
mod tests {
    use surely_kernel::{Certificate, Verdict};

    use super::*;

    #[test]
    fn a_certificate_that_the_kernel_rejects_is_a_bug_and_no_verdict() {
        let problem = Problem::parse("loop", "(RULES a -> a)").unwrap();
        let lie = Outcome::Found(Certificate::new(Verdict::Yes, Vec::new()));
        let answer = Answer::new(&problem, Finding::Open(*confirm(&problem, lie, Scope::All).unwrap_err()));
        assert_eq!(answer.verdict(), crate::Verdict::Maybe);
        assert!(answer.bug().unwrap().starts_with("the kernel rejects the certificate"));
        assert_eq!(answer.certificate(), None);
    }
}
