//! Seeded random runs of a system. They are evidence, and no part of any proof.

mod index;
mod machine;
mod outcomes;
mod show;
mod store;
mod summary;
#[cfg(test)]
mod tests;

use std::time::Instant;

use surely_kernel::System;
use surely_kernel::terms::Term;

use self::machine::Machine;
use self::store::NodeId;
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
#[derive(Clone, Copy)]
enum End {
    Stopped { steps: u64, normal_form: NodeId },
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
        let Some(end) = machine.run(settings.steps, &mut seeds.fork(), deadline, |_, _, _| {}) else { break };
        if let End::Stopped { normal_form, .. } = end {
            let node = machine.node(normal_form);
            summary.outcomes.record(node.fingerprint, node.has_call, || machine.show(normal_form));
        }
        summary.record(end);
    }
    summary
}

/// Gives `write` the lines of one run: the first that [`simulate`] makes with these settings.
pub(crate) fn trace(system: &System, start: &Term, settings: Settings, deadline: Instant, mut write: impl FnMut(&str)) {
    let mut machine = Machine::new(system, start, settings.scheduler);
    write(&format!("{:>5}  {:>6}  term\n{:>5}  {:>6}  {}\n", "step", "rule", 0, "", machine.show_start()));
    let mut step = 0;
    let mut random = fastrand::Rng::with_seed(settings.seed).fork();
    let end = machine.run(settings.steps, &mut random, deadline, |machine, rule, focus| {
        step += 1;
        write(&format!("{step:>5}  {:>6}  {}\n", format!("({})", rule.0), machine.show(focus)));
    });
    write(match end {
        Some(End::Stopped { normal_form, .. }) if machine.node(normal_form).has_call => {
            "\nThe run has stopped with a stuck call: no rule matches what stands between « and ».\n"
        }
        Some(End::Stopped { .. }) => "\nThe run has stopped in a normal form.\n",
        Some(End::TooLong) => "\nThe run is cut off at the limit of --steps.\n",
        Some(End::TooLarge) => "\nThe run is cut off, as its terms are too large.\n",
        None => "\nThe run is cut off at the time limit.\n",
    });
}
