//! Seeded random runs of a system. They are evidence, and no part of any proof.

mod machine;
mod store;
mod summary;
#[cfg(test)]
mod tests;

use std::time::Instant;

use surely_kernel::System;
use surely_kernel::terms::Term;

use self::machine::Machine;
pub(crate) use self::summary::Summary;

/// Who picks the redex, and the rule if several match.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum Scheduler {
    /// The leftmost innermost redex, and the first rule that matches it
    #[value(alias = "leftmost-innermost")]
    Innermost,
    /// The leftmost outermost redex, and the first rule that matches it
    #[value(alias = "leftmost-outermost")]
    Outermost,
    /// Any redex, and then any rule that matches it, with equal chances
    Random,
}

impl Scheduler {
    fn name(self) -> &'static str {
        match self {
            Self::Innermost => "innermost",
            Self::Outermost => "outermost",
            Self::Random => "random",
        }
    }

    fn description(self) -> &'static str {
        match self {
            Self::Innermost => "leftmost innermost",
            Self::Outermost => "leftmost outermost",
            Self::Random => "random",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Settings {
    pub scheduler: Scheduler,
    pub seed: u64,
    pub runs: u64,
    /// The steps after which a run is cut off.
    pub steps: u64,
}

/// How a run ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum End {
    Stopped { steps: u64 },
    TooLong,
    TooLarge,
}

/// Runs a ground term, in a system without extra variables. A run that the deadline interrupts is not counted.
pub(crate) fn simulate(system: &System, start: &Term, settings: Settings, deadline: Instant) -> Summary {
    let mut machine = Machine::new(system, start, settings.scheduler);
    let mut seeds = fastrand::Rng::with_seed(settings.seed);
    let mut summary = Summary::new(settings);
    for _ in 0..settings.runs {
        // With a generator for each run, a higher step limit continues the same runs.
        let Some(end) = machine.run(settings.steps, &mut seeds.fork(), deadline) else { break };
        summary.record(end);
    }
    summary
}
