//! Running the search within a time limit, and believing only what the kernel accepts.

use std::num::NonZeroUsize;
use std::panic::{self, AssertUnwindSafe};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use surely_formats::limits::MAX_TIMEOUT;
use surely_formats::stack::{self, Unfinished};
use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;
use surely_kernel::rejection::CertificateFlaw;
use surely_kernel::{Certificate, Scope, Strategy, Verdict};
use surely_search::{Listener, Outcome};

use crate::answer::{Answer, Finding, Open};
use crate::check::is_readable;
use crate::render::Stop;
use crate::{CheckError, Problem, check};

/// How long after the time limit a search may take to notice it, or the kernel to finish its check.
const GRACE: Duration = Duration::from_millis(600);
/// The most time spent on the other strategy after a MAYBE.
const OTHER_STRATEGY_TIME: Duration = Duration::from_millis(300);
/// How long after the time limit that search is given up, so that the MAYBE is out within the grace.
const OTHER_STRATEGY_GRACE: Duration = Duration::from_millis(400);
/// A search for bounds may use all its time, and its best certificate is checked after that. It leaves this part for it.
const CHECK_SHARE: u32 = 10;
const MAX_CHECK_TIME: Duration = Duration::from_secs(5);
/// Few problems have more dear methods than this to run side by side.
const DEFAULT_MAX_THREADS: usize = 4;
const MAX_THREADS: usize = 256;
pub(crate) const DEFAULT_MEMORY: u64 = 2 << 30;

/// How to search. The default is 60 seconds, 2 GiB, a thread for each core up to four, and every rule and method.
#[derive(Clone, Debug)]
pub struct Options {
    timeout: Duration,
    memory: u64,
    threads: Option<usize>,
    rules: Scope,
    disabled: Vec<String>,
    precision: Rational,
    other_strategy: bool,
}

impl Default for Options {
    fn default() -> Self {
        let timeout = Duration::from_secs(60);
        Self {
            timeout,
            memory: DEFAULT_MEMORY,
            threads: None,
            rules: Scope::All,
            disabled: Vec::new(),
            precision: surely_search::Options::default().precision,
            other_strategy: false,
        }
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

    /// Sets the bytes by which the search may make the process grow. What other threads take meanwhile counts too.
    #[must_use]
    pub fn memory(self, memory: u64) -> Self {
        Self { memory, ..self }
    }

    /// Sets the number of threads. With one, a problem always gives the same certificate unless time runs out.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads: Some(threads.clamp(1, MAX_THREADS)), ..self }
    }

    /// Sets the width of an interval of probabilities at which the search ends. The default is 10⁻⁹. With 0, or with
    /// what is no positive number, it goes on until it has the exact value or must stop.
    #[must_use]
    pub fn precision(self, width: f64) -> Self {
        // The float may be just above the decimal that it was written as.
        let below = Rational::from_float(width.min(1.0).next_down()).filter(|_| width > 0.0);
        Self { precision: below.unwrap_or_default(), ..self }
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

    /// Whether a MAYBE is followed by a short search under the other strategy, whose verdict is then
    /// shown, or taken over if it settles the question.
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
    let (own_problem, own_options, best) = (problem.clone(), options.clone(), Arc::new(Mutex::new(None)));
    let slot = best.clone();
    let keep = move |answer| *slot.lock().unwrap_or_else(PoisonError::into_inner) = Some(answer);
    stack::until(end, move || prove_on_this_thread(&own_problem, &own_options, keep)).unwrap_or_else(|why| match why {
        Unfinished::Late | Unfinished::Alarmed => {
            best.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_else(|| out_of_time(problem))
        }
        Unfinished::Failed(why) => Answer::new(problem, Finding::Open(*bug(why))),
    })
}

/// The answer for a search that was cut off before it could say where it stood.
pub(crate) fn out_of_time(problem: &Problem) -> Answer {
    let goals = vec![Goal::initial(problem.statement())];
    Answer::new(problem, Finding::Open(Open::new(goals, Stop::TimeLimit)))
}

/// Like [`prove`], for a caller that is on a large stack and has another thread to keep the time. `settle_for` gets
/// each answer with better bounds, for the case that the search is cut off.
pub(crate) fn prove_on_this_thread(
    problem: &Problem,
    options: &Options,
    settle_for: impl Fn(Answer) + Send + Sync + 'static,
) -> Answer {
    let (deadline, statement) = (Instant::now() + options.timeout, problem.statement());
    if let Some(why) = refusal(problem, options.rules) {
        return Answer::new(problem, Finding::Open(Open::new(Vec::new(), Stop::NoQuestion(why))));
    }
    attempt(problem, options, listener(problem.clone(), settle_for)).unwrap_or_else(|mut open| {
        if options.other_strategy
            && !statement.property.asks_for_bounds()
            && open.stop != Stop::MemoryLimit
            && let Some(other) = other_strategy(problem, options, deadline + OTHER_STRATEGY_GRACE)
        {
            if let Some(answer) = carried_over(problem, &other, options) {
                return answer;
            }
            open.other_strategy = other.theorem().cloned().map(Box::new);
        }
        Answer::new(problem, Finding::Open(*open))
    })
}

fn listener(problem: Problem, settle_for: impl Fn(Answer) + Send + Sync + 'static) -> Listener {
    Listener(Some(Arc::new(move |certificate, theorem| {
        let json = serde_json::to_string(certificate).map(|json| json + "\n");
        let Some(certificate) = json.ok().filter(|json| is_readable(json)) else { return false };
        let (theorem, shortfall) = (Box::new(theorem), Some(Stop::TimeLimit));
        settle_for(Answer::new(&problem, Finding::Decided { theorem, certificate, shortfall }));
        true
    })))
}

/// Why no search with these rules can answer the problem.
fn refusal(problem: &Problem, rules: Scope) -> Option<String> {
    let out_of_scope = || (!problem.statement().is_in(rules)).then(|| CertificateFlaw::QuestionOutOfScope.to_string());
    problem.validate().err().map(|error| error.to_string()).or_else(out_of_scope)
}

fn other_strategy(problem: &Problem, options: &Options, end: Instant) -> Option<Answer> {
    let other = if problem.statement().strategy == Strategy::Full { Strategy::Innermost } else { Strategy::Full };
    let timeout = OTHER_STRATEGY_TIME.min(options.timeout / 10);
    if Instant::now() + timeout > end {
        return None;
    }
    let options = options.clone().timeout(timeout).try_other_strategy(false);
    Some(prove_until(end.min(Instant::now() + 2 * timeout), &problem.clone().with_strategy(other), &options))
}

/// Innermost steps are steps of full rewriting, so a YES for that carries down and an innermost NO up.
fn carried_over(problem: &Problem, other: &Answer, options: &Options) -> Option<Answer> {
    let mut certificate: Certificate = serde_json::from_str(other.certificate()?).ok()?;
    let (switch, statement) = (Step::SwitchToFull {}, problem.statement());
    let may_switch = matches!(Goal::initial(statement), Goal::System(_))
        && !options.disabled.iter().any(|name| name == switch.name());
    match (statement.strategy, certificate.verdict) {
        (Strategy::Full, Verdict::No) => {}
        (Strategy::Innermost, Verdict::Yes) if may_switch => certificate.steps.insert(0, switch),
        _ => return None,
    }
    confirm(problem, Outcome::Found(certificate), options.rules).ok()
}

/// One search and its check.
fn attempt(problem: &Problem, options: &Options, listener: Listener) -> Result<Answer, Box<Open>> {
    let cores = || std::thread::available_parallelism().map_or(1, NonZeroUsize::get).min(DEFAULT_MAX_THREADS);
    let mut timeout = options.timeout;
    if problem.statement().property.asks_for_bounds() {
        timeout -= MAX_CHECK_TIME.min(timeout / CHECK_SHARE);
    }
    let options = surely_search::Options {
        timeout,
        listener,
        precision: options.precision.clone(),
        memory: options.memory,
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
            check(problem, json + "\n", rules).map_err(|error| match &error {
                // Reading back what was just written can fail only at a limit on its size.
                CheckError::Malformed(diagnostic) => unchecked(problem, diagnostic.cause().to_owned()),
                CheckError::Question(error) => Box::new(Open::new(Vec::new(), Stop::NoQuestion(error.to_string()))),
                CheckError::Rejected(rejected) => match rejected.limit() {
                    Some(limit) => unchecked(problem, limit.to_string()),
                    None => bug(format!("the kernel rejects the certificate that the search found: {error}")),
                },
            })
        }
        Outcome::Best(certificate, open) => {
            let (answer, open) = (confirm(problem, Outcome::Found(certificate), rules)?, left_open(open));
            match answer.verdict() {
                crate::Verdict::Maybe => Err(open),
                _ => Ok(answer.stopped_short(open.stop)),
            }
        }
        Outcome::Open(open) => Err(left_open(open)),
    }
}

fn left_open(open: surely_search::Open) -> Box<Open> {
    let stop = match (open.faults.into_iter().next(), open.stop) {
        (Some(fault), _) => Stop::Bug(fault),
        (None, surely_search::Stop::Timeout) => Stop::TimeLimit,
        (None, surely_search::Stop::Memory) => Stop::MemoryLimit,
        (None, surely_search::Stop::Limit(limit)) => Stop::CheckLimit(limit),
        (None, surely_search::Stop::Exhausted) => Stop::Exhausted,
    };
    Box::new(Open { tried: open.tried, ..Open::new(open.goals, stop) })
}

fn unchecked(problem: &Problem, limit: String) -> Box<Open> {
    Box::new(Open::new(vec![Goal::initial(problem.statement())], Stop::CheckLimit(limit)))
}

fn bug(what: String) -> Box<Open> {
    Box::new(Open::new(Vec::new(), Stop::Bug(what)))
}

#[cfg(test)]
mod tests {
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

    #[test]
    fn a_certificate_beyond_a_limit_is_no_bug() {
        let problem = Problem::parse("one step", "(RULES a -> b)").unwrap();
        let huge = Certificate::new(Verdict::Yes, vec![Step::ChainCriterion {}; 2_000_001]);
        let open = confirm(&problem, Outcome::Found(huge), Scope::All).unwrap_err();
        let answer = Answer::new(&problem, Finding::Open(*open));
        assert_eq!(answer.bug(), None);
        assert!(answer.render(crate::Format::Json).contains("limit of 4000000 values"));
    }

    #[test]
    fn a_verdict_carries_over_to_the_other_strategy_in_one_direction() {
        let carried = |rules: &str, from, to| {
            let problem = Problem::parse("system", format!("(RULES {rules})")).unwrap();
            let other = prove(&problem.clone().with_strategy(from), &Options::default());
            carried_over(&problem.with_strategy(to), &other, &Options::default()).map(|answer| answer.verdict())
        };
        assert_eq!(carried("a -> b", Strategy::Full, Strategy::Innermost), Some(crate::Verdict::Yes));
        assert_eq!(carried("a -> a", Strategy::Innermost, Strategy::Full), Some(crate::Verdict::No));
        assert_eq!(carried("f(a) -> f(a)  a -> b", Strategy::Innermost, Strategy::Full), None);
        assert_eq!(carried("f(a) -> f(a)  a -> b", Strategy::Full, Strategy::Innermost), None);
    }

    #[test]
    fn better_bounds_are_not_taken_from_a_certificate_that_could_not_be_read_back() {
        let problem = Problem::parse("test", "(RULES a -> b)").unwrap().with_start_term("a").unwrap();
        let problem = problem.with_property(crate::Property::Probability);
        let answer = prove(&problem, &Options::default().threads(1));
        let small: Certificate = serde_json::from_str(answer.certificate().unwrap()).unwrap();
        let mut large = small.clone();
        let expanded = vec![0; crate::limits::MAX_CERTIFICATE_VALUES];
        large.steps.push(Step::Explore(surely_kernel::rules::start::explore::Explore { expanded }));
        let takes = listener(problem, drop).0.unwrap();
        assert_eq!([small, large].map(|own| takes(&own, answer.theorem().unwrap().clone())), [true, false]);
    }
}
