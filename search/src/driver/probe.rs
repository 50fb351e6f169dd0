//! The search in pieces, for the fuzz targets. Levels bound it, not the clock, so each result can be replayed.

use std::time::Duration;

use rustc_hash::FxHashMap;
use surely_kernel::goal::Goal;
use surely_kernel::step::Step;
use surely_kernel::{Certificate, Scope, Statement};

use super::{Options, Round, Search};
use crate::context::Context;
use crate::memo::lock;
use crate::schedule;

fn untimed(scope: Scope) -> Options {
    Options { timeout: Duration::MAX, scope, ..Options::default() }
}

/// What the rounds up to `level` find, and the proposals that the kernel rejected on the way.
pub fn decide(statement: &Statement, scope: Scope, level: u8) -> (Option<Certificate>, Vec<String>) {
    let search = Search::new(statement, &untimed(scope));
    search.run_rounds(0, &mut |done, _| {
        if done >= level {
            search.context.finish();
        }
    });
    let mut record = lock(&search.record);
    (record.certificate.take(), std::mem::take(&mut record.rejected))
}

/// A proof of a goal that steps have led to from `statement`, by the methods up to `level`.
pub fn prove(statement: &Statement, goal: &Goal, level: u8) -> Option<Vec<Step>> {
    let search = Search::new(statement, &untimed(Scope::All));
    let entry = search.memo.entry(goal.clone());
    let round = || Round { search: &search, failed: FxHashMap::default(), passed_over: false };
    (0..=level).find(|&level| round().prove(&entry, level, false).is_ok())?;
    let mut steps = Vec::new();
    entry.write_proof(&mut steps);
    Some(steps)
}

/// The first step that each method up to `level` proposes for the goal.
pub fn proposals(goal: &Goal, level: u8) -> Vec<Step> {
    let context = Context::new(&untimed(Scope::All));
    let methods = schedule::methods().into_iter().filter(|method| method.level <= level);
    methods.filter_map(|method| method.steps_for(goal, &context)?.into_iter().next()).collect()
}
