//! The untrusted search of surely. It proposes a certificate, and `surely-kernel` decides if that is a proof.
//!
//! This crate has no stable interface of its own: use it through the crate `surely`.

#![forbid(unsafe_code)]

mod classical;
mod context;
mod disproof;
mod driver;
mod loops;
mod lp;
mod memo;
mod method;
mod methods;
mod sat;
mod schedule;
mod wide;

#[doc(hidden)]
pub use driver::{Open, Options, Outcome, Stop, probe, search};
#[doc(hidden)]
pub use schedule::method_names;
