//! How a search ends.

use surely_kernel::Certificate;
use surely_kernel::goals::Goal;

#[derive(Debug)]
pub enum Outcome {
    Found(Certificate),
    /// The best bounds, which have not met, and how the search has ended.
    Best(Certificate, Open),
    Open(Open),
}

#[derive(Debug)]
pub struct Open {
    pub goals: Vec<Goal>,
    pub tried: Vec<&'static str>,
    pub stop: Stop,
    /// What went wrong, such as a proposal that the kernel rejected. Each is a bug in the search.
    pub faults: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    /// The search as a whole met the memory limit, or all that was left to try did.
    Memory,
    /// Nothing is left to try, and a step was refused for this limit of the kernel.
    Limit(String),
    Exhausted,
}
