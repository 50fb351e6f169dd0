//! Rewrite rules, systems, and the question that the user asks of one.

mod bounds;
mod calls;
mod overlaps;
mod question;
mod rule;
mod rule_set;
mod sure_step;

pub use bounds::{Bounds, Growth, Probability};
pub use overlaps::{CriticalPair, critical_pairs};
pub use question::{Property, StartTerms, Statement, Strategy, System};
pub use rule::{Branch, Rule};
pub use rule_set::RuleSet;
pub use sure_step::sure_step;
