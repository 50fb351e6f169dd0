//! The rules of `docs/rules/runtime.md`. Most rejected steps would prove a bound that does not hold.

mod callers;
mod calls;
mod constants;
mod count;
mod finite_state;
mod growth;
mod moments;
mod restarts;
pub(super) mod steps;
mod systems;
