//! The engine: it gives methods their turns and their budgets, and keeps time and memory.

mod agenda;
mod bounds;
mod budget;
mod clock;
mod context;
mod driver;
mod listing;
mod memo;
mod memory;
mod method;
mod notes;
mod outcome;
mod pass;
mod plan;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(test)]
mod tests;

pub(crate) use budget::{Budget, Round};
pub(crate) use context::Context;
pub use context::{Listener, Options};
pub(crate) use driver::Search;
pub(crate) use listing::{Answer, Listing};
pub use memory::resident_bytes;
pub(crate) use method::{Doubt, Method, Role, Standing, Task};
pub(crate) use notes::Notes;
pub use outcome::{Open, Outcome, Stop};
pub(crate) use plan::Plan;

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No update of the shared state has several parts, so a panic elsewhere leaves it whole.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
