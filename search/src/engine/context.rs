//! What all attempts of one search share: the user's options, the clock and the memory gauge.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use surely_kernel::arithmetic::Rational;
use surely_kernel::certificate::{Step, apply};
use surely_kernel::goals::Goal;
use surely_kernel::limits::{MAX_WORK, Work};
use surely_kernel::rejection::Rejection;
use surely_kernel::{Certificate, Scope, Theorem};

use super::clock::Clock;
use super::memory::{Gauge, resident_bytes};
use super::outcome::Stop;

#[derive(Clone, Debug)]
pub struct Options {
    pub timeout: Duration,
    /// The bytes by which the search may make the process grow.
    pub memory: u64,
    pub threads: usize,
    pub scope: Scope,
    /// Names from [`method_names`](crate::method_names).
    pub disabled: Vec<String>,
    /// The width of an interval of probabilities at which the search ends.
    pub precision: Rational,
    pub listener: Listener,
}

/// It is told each certificate with better bounds, and the kernel's theorem. So none is lost if the search is cut off.
/// It says whether the certificate is of use: the search keeps none that could not be stored.
#[derive(Clone, Default)]
pub struct Listener(pub Option<Arc<Callback>>);

type Callback = dyn Fn(&Certificate, Theorem) -> bool + Send + Sync;

impl Listener {
    pub(super) fn takes(&self, certificate: &Certificate, theorem: Theorem) -> bool {
        self.0.as_ref().is_none_or(|callback| callback(certificate, theorem))
    }
}

impl fmt::Debug for Listener {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("Listener")
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            timeout: Duration::from_secs(60),
            memory: 2 << 30,
            threads: 1,
            scope: Scope::All,
            disabled: Vec::new(),
            precision: Rational::new(1.into(), 1_000_000_000.into()),
            listener: Listener::default(),
        }
    }
}

pub(crate) struct Context {
    pub(super) clock: Clock,
    pub(super) memory: Gauge,
    pub(super) listener: Listener,
    timeout: Duration,
    finished: AtomicBool,
    scope: Scope,
    disabled: Vec<String>,
    precision: Rational,
}

impl Context {
    pub(crate) fn new(options: &Options) -> Self {
        Self::with_gauge(options, resident_bytes)
    }

    pub(super) fn with_gauge(options: &Options, read: fn() -> u64) -> Self {
        Self {
            clock: Clock::start(),
            memory: Gauge::new(options.memory, read),
            listener: options.listener.clone(),
            timeout: options.timeout,
            finished: AtomicBool::new(false),
            scope: options.scope,
            disabled: options.disabled.clone(),
            precision: options.precision.clone(),
        }
    }

    /// Whether time is up, or a thread has ended the search.
    pub(super) fn is_over(&self, now: Duration) -> bool {
        self.finished.load(Ordering::Relaxed) || now >= self.timeout
    }

    /// Why no further attempt may start, if that is so.
    pub(super) fn stop(&self) -> Option<Stop> {
        let now = self.clock.elapsed();
        if self.is_over(now) { Some(Stop::Timeout) } else { self.memory.is_exceeded(now).then_some(Stop::Memory) }
    }

    pub(super) fn finish(&self) {
        self.finished.store(true, Ordering::Relaxed);
    }

    pub(crate) fn scope(&self) -> Scope {
        self.scope
    }

    pub(crate) fn precision(&self) -> &Rational {
        &self.precision
    }

    pub(crate) fn goes_beyond_the_paper(&self) -> bool {
        self.scope != Scope::Paper
    }

    pub(crate) fn is_enabled(&self, name: &str) -> bool {
        !self.disabled.iter().any(|disabled| disabled == name)
    }

    /// The work for one call into the kernel. A whole certificate has room for a few such calls.
    pub(crate) fn work(&self) -> Work {
        Work::limited_to(MAX_WORK / 4)
    }

    /// The goals that the kernel leaves after the step.
    pub(crate) fn apply(&self, goal: &Goal, step: &Step) -> Result<Vec<Goal>, Rejection> {
        apply(goal, step, self.scope, &self.work())
    }
}
