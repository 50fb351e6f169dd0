//! The limits that bound the kernel's time and memory on any input.

use std::cell::Cell;

/// The greatest depth of a term.
pub const MAX_DEPTH: usize = 5_000;
/// The most symbols and variables in a term, with shared subterms counted each time.
pub const MAX_TERM_SIZE: usize = 1_000_000;
/// The most rules in a system.
pub const MAX_RULES: usize = 100_000;
/// The most digits in the numerator or the denominator of a number in a certificate.
pub const MAX_DIGITS: usize = 10_000;
/// The greatest dimension of an interpretation.
pub const MAX_DIMENSION: usize = 64;
/// The most steps that one unification may take. An estimate counts a longer one as a success.
pub const MAX_UNIFICATION_STEPS: usize = 100_000;
/// The most work that one certificate may take. A unit is about one visit to one symbol.
pub const MAX_WORK: u64 = 200_000_000;
/// A stack that is enough for terms of depth [`MAX_DEPTH`].
pub const STACK_BYTES: usize = 64 << 20;

/// What a small value costs, in units of work, if the theorem keeps it in memory.
const KEEPING_COST: usize = 32;

/// The limit that an input exceeds.
#[cfg_attr(not(internals), doc(hidden))]
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Limit {
    #[error("a term is deeper than the limit of {MAX_DEPTH}")]
    Depth,
    #[error("a term is larger than the limit of {MAX_TERM_SIZE} symbols")]
    TermSize,
    #[error("the system has more than the limit of {MAX_RULES} rules")]
    Rules,
    #[error("a unification takes more than the limit of {MAX_UNIFICATION_STEPS} steps")]
    Unification,
    #[error("the check takes more than the limit of {MAX_WORK} units of work")]
    Work,
}

/// The work that is left for a check.
///
/// The primitives charge it: whatever walks over a term, computes with numbers or keeps a value. So a proof rule
/// only hands it on.
#[cfg_attr(not(internals), doc(hidden))]
#[derive(Debug)]
pub struct Work(Cell<u64>);

impl Default for Work {
    fn default() -> Self {
        Self::limited_to(MAX_WORK)
    }
}

impl Work {
    pub fn limited_to(units: u64) -> Self {
        Self(Cell::new(units))
    }

    pub fn left(&self) -> u64 {
        self.0.get()
    }

    /// If too little is left, all of it goes.
    pub fn spend(&self, units: usize) -> Result<(), Limit> {
        let left = self.0.get().checked_sub(units as u64);
        self.0.set(left.unwrap_or(0));
        left.map(drop).ok_or(Limit::Work)
    }

    /// The items, after paying a unit for each.
    pub fn over<I: IntoIterator<IntoIter: ExactSizeIterator>>(&self, items: I) -> Result<I::IntoIter, Limit> {
        let items = items.into_iter();
        self.spend(items.len()).map(|()| items)
    }

    /// Pays for values that stay in memory until the check ends.
    pub fn keep(&self, values: usize) -> Result<(), Limit> {
        self.spend(values.saturating_mul(KEEPING_COST))
    }
}
