//! The trusted kernel of surely. It checks a [`Certificate`] against a [`Statement`], in exact arithmetic,
//! and is the only source of a [`Theorem`].
//!
//! The kernel recurses on the depth of terms. For terms thousands of symbols deep, call it on a thread with
//! a stack of [`limits::STACK_BYTES`].
//!
//! # What is stable
//!
//! The items at this crate's root, and the constants of [`limits`]. All other modules serve the other crates of
//! surely, and may change in any release. They are hidden from the documentation, unless it is built with
//! `--cfg internals`, as `cargo doc` does in surely's own repository.
//!
//! # The layers
//!
//! Each module imports only those before it: `base`, `terms`, `arithmetic`, `rejection`, `statement`, `estimates`,
//! `goals`, `interpretations`, `schedulers`, `rules` and `certificate`. To audit a proof rule, start at
//! `certificate::apply`.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

#[cfg_attr(not(internals), doc(hidden))]
pub mod arithmetic;
#[cfg_attr(not(internals), doc(hidden))]
pub mod base;
#[cfg_attr(not(internals), doc(hidden))]
pub mod certificate;
#[cfg_attr(not(internals), doc(hidden))]
pub mod estimates;
#[cfg_attr(not(internals), doc(hidden))]
pub mod goals;
#[cfg_attr(not(internals), doc(hidden))]
pub mod interpretations;
#[cfg_attr(not(internals), doc(hidden))]
pub mod rejection;
#[cfg_attr(not(internals), doc(hidden))]
pub mod rules;
#[cfg_attr(not(internals), doc(hidden))]
pub mod schedulers;
#[cfg_attr(not(internals), doc(hidden))]
pub mod statement;
#[cfg_attr(not(internals), doc(hidden))]
pub mod terms;

#[doc(inline)]
pub use base::limits;
#[doc(inline)]
pub use certificate::{Certificate, Scope, Theorem, Verdict, check};
#[doc(inline)]
pub use rejection::Rejected;
#[doc(inline)]
pub use statement::{Bounds, Growth, Probability, Property, StartTerms, Statement, Strategy, System};

#[cfg(test)]
mod tests;
