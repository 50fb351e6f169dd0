//! The readers and writers of `surely`: from the bytes of a file to a [`Problem`], and back.
//!
//! The crate `surely` exports the stable part of this one. The rest may change in any release.

#![forbid(unsafe_code)]

mod problem;
pub mod read;
mod resources;
pub mod write;

pub use self::problem::Problem;
pub use self::read::{Diagnostic, InputError};
pub use self::resources::{files, limits, stack};
pub use self::write::Converted;
