//! The limits on input. A file beyond one is refused, with a message that names it.

use std::time::Duration;

pub use surely_kernel::limits::{MAX_DEPTH, MAX_DIGITS, MAX_RULES, MAX_TERM_SIZE};

/// The most bytes in a system or a certificate.
pub const MAX_FILE_BYTES: usize = 64 << 20;
/// The most occurrences of symbols and variables in all rules of a file together.
pub const MAX_OCCURRENCES: usize = 4_000_000;
/// The most members in all lists and objects of a certificate together.
pub const MAX_CERTIFICATE_VALUES: usize = 4_000_000;
/// The longest time limit, ten years. A longer one is cut to this.
pub const MAX_TIMEOUT: Duration = Duration::from_secs(10 * 365 * 24 * 60 * 60);
