//! The search in pieces, for the fuzz targets. Rounds bound it, not the clock, so each result can be replayed.

use std::time::Duration;

use surely_kernel::certificate::Step;
use surely_kernel::goals::Goal;
use surely_kernel::{Certificate, Scope, Statement};

use crate::engine::{Answer, Context, Notes, Options, Search, Task};
use crate::schedule;

fn untimed(scope: Scope) -> Context {
    Context::new(&Options { timeout: Duration::MAX, scope, ..Options::default() })
}

/// What the rounds up to `last` find, and the proposals that the kernel rejected on the way.
pub fn decide(statement: &Statement, scope: Scope, last: u8) -> (Option<Certificate>, Vec<String>) {
    Search::new(statement, schedule::listings(statement), untimed(scope)).decide_within(last)
}

/// A proof of a goal that steps have led to from `statement`, by the rounds up to `last`.
pub fn prove(statement: &Statement, goal: &Goal, last: u8) -> Option<Vec<Step>> {
    Search::new(statement, schedule::for_goals(), untimed(Scope::All)).prove_within(goal, last)
}

/// The first step that each method up to the round `last` proposes for the goal.
pub fn proposals(goal: &Goal, last: u8) -> Vec<Step> {
    let (context, notes) = (untimed(Scope::All), Notes::default());
    let mut proposals = Vec::new();
    for listing in
        schedule::for_goals().iter().filter(|listing| listing.first <= last && listing.fits(Task::Prove(goal)))
    {
        if let Answer::Found(steps) = listing.attempt().resume(Task::Prove(goal), listing.first, &context, &notes) {
            proposals.extend(steps.into_iter().next());
        }
    }
    proposals
}
