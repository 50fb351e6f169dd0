//! The trusted kernel of surely. It checks a [`Certificate`] against a [`Statement`], in exact arithmetic,
//! and is the only source of a [`Theorem`].
//!
//! The kernel recurses on the depth of terms. For terms thousands of symbols deep, call it on a thread with
//! a stack of [`limits::STACK_BYTES`].
//!
//! The items that this documentation shows are stable. The hidden modules serve the other crates of surely,
//! and may change in any release.

#![forbid(unsafe_code)]
#![deny(clippy::float_arithmetic)]
#![cfg_attr(not(test), deny(clippy::unwrap_used, clippy::expect_used, clippy::panic))]

pub mod limits;

#[doc(hidden)]
pub mod adp;
#[doc(hidden)]
pub mod annotated;
#[doc(hidden)]
pub mod disproof;
#[doc(hidden)]
pub mod dp;
#[doc(hidden)]
pub mod estimate;
#[doc(hidden)]
pub mod goal;
#[doc(hidden)]
pub mod graph;
#[doc(hidden)]
pub mod hash;
#[doc(hidden)]
pub mod index;
#[doc(hidden)]
pub mod interpretation;
#[doc(hidden)]
pub mod number;
#[doc(hidden)]
pub mod polynomial;
#[doc(hidden)]
pub mod rejection;
#[doc(hidden)]
pub mod rule;
#[doc(hidden)]
pub mod rule_set;
#[doc(hidden)]
pub mod rules;
#[doc(hidden)]
pub mod step;
#[doc(hidden)]
pub mod term;
#[doc(hidden)]
pub mod theorem;

mod certificate;
mod statement;
mod verified;

pub use certificate::{Certificate, Verdict};
pub use rejection::Rejected;
pub use statement::{Property, StartTerms, Statement, Strategy, System};
pub use step::Scope;
pub use theorem::{Theorem, check};

#[cfg(test)]
mod tests;
