//! How much memory the search has taken.
//!
//! The measure is the growth of the process's resident set. Unlike a counting allocator, it sees the SAT solver's
//! C++ heap, and leaves the choice of the allocator to the program.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::Duration;

/// Asking the system takes some microseconds, and in this time a process can touch only a few megabytes.
const MICROSECONDS_BETWEEN_READINGS: u64 = 1_000;
/// Growth by less than this is the allocator's noise.
const NOISE: u64 = 1 << 20;

/// The resident memory of this process, or 0 on a system that does not tell.
pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

pub(super) struct Gauge {
    limit: u64,
    read: fn() -> u64,
    at_start: u64,
    used: AtomicU64,
    next_reading: AtomicU64,
}

impl Gauge {
    pub(super) fn new(limit: u64, read: fn() -> u64) -> Self {
        let next_reading = AtomicU64::new(MICROSECONDS_BETWEEN_READINGS);
        Self { limit, read, at_start: read(), used: AtomicU64::new(0), next_reading }
    }

    pub(super) fn limit(&self) -> u64 {
        self.limit
    }

    /// The bytes taken since the start, by a recent reading.
    pub(super) fn used(&self, now: Duration) -> u64 {
        let now = u64::try_from(now.as_micros()).unwrap_or(u64::MAX);
        if now < self.next_reading.load(Relaxed) {
            return self.used.load(Relaxed);
        }
        self.next_reading.store(now.saturating_add(MICROSECONDS_BETWEEN_READINGS), Relaxed);
        self.measure()
    }

    pub(super) fn measure(&self) -> u64 {
        let used = (self.read)().saturating_sub(self.at_start);
        self.used.store(used, Relaxed);
        used
    }

    /// Whether the search must end. An attempt may just have freed its memory, so only a new reading can say so.
    pub(super) fn is_exceeded(&self, now: Duration) -> bool {
        self.used(now) > self.limit && self.measure() > self.limit
    }

    /// Whether an attempt that began at the reading `before` must give up, so that the others can go on. Freed
    /// memory may stay resident, so close to the limit it is growth that counts.
    pub(super) fn is_tight(&self, now: Duration, before: u64) -> bool {
        let used = self.used(now);
        used > self.limit || (used > self.limit / 5 * 4 && used > before + NOISE)
    }
}
