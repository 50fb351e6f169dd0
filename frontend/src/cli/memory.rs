//! The memory limit of a whole command.

use surely_search::resident_bytes;

use crate::prove::DEFAULT_MEMORY;

#[derive(Clone, Copy)]
pub(super) struct MemoryLimit(u64);

impl MemoryLimit {
    /// A process that meets its cap on address space is aborted. Stacks and the allocator's reserves count there
    /// too, so the limit is at most half of the cap.
    pub fn new(wanted: Option<u64>) -> Self {
        Self(wanted.unwrap_or(DEFAULT_MEMORY).min(address_space() / 2))
    }

    /// What the search may take.
    pub fn left(self) -> u64 {
        self.0.saturating_sub(resident_bytes())
    }

    /// Whether the command must end at once. The search keeps the limit itself, but reading, checking and
    /// rendering do not.
    pub fn is_broken(self) -> bool {
        resident_bytes() > self.0.saturating_add(self.0 / 10)
    }
}

#[cfg(unix)]
fn address_space() -> u64 {
    rustix::process::getrlimit(rustix::process::Resource::As).current.unwrap_or(u64::MAX)
}

#[cfg(not(unix))]
fn address_space() -> u64 {
    u64::MAX
}
