//! The proof rules, in a folder for each kind of goal and a file for each rule.
//!
//! A rule's `apply` checks its conditions, which have the numbers of its page in `docs/rules/`, and gives what is
//! left to prove. That page has the proof or the source.

pub mod adps;
pub mod pairs;
pub mod runtime;
pub mod start;
pub mod system;
pub mod witnesses;
