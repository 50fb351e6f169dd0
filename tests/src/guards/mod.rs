//! The fuzz targets. `fuzz/` runs six of them under libFuzzer, and `tests/guards.rs` from fixed seeds. The other two
//! need the checker in Lean, and `tests/verified.rs` runs them.
//!
//! A target panics on a finding. No target reads the clock, so the same bytes always give the same run.

mod agreement;
mod bounds;
mod checker;
mod consistency;
mod dice;
mod draft;
mod guess;
mod guess_luck;
mod known;
mod liar;
mod lying;
mod mutation;
mod noise;
mod readers;
mod semantics;
mod tree;

use std::collections::BTreeMap;

use arbitrary::Unstructured;

use dice::Dice;

/// A seeded run stops after this many findings.
const MOST_FINDINGS: usize = 50;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    /// The readers do not panic, and read back what the writers write.
    Readers,
    /// The checker does not panic on a damaged certificate, and gives no other verdict.
    Checker,
    /// No sequence of plausible steps proves what is known to be false.
    Lying,
    /// The verdicts on a system and on its variants agree, and the kernel accepts all that the search proposes.
    Consistency,
    /// What an accepted step claims holds in runs of a second implementation of rewriting.
    Semantics,
    /// Each accepted bound holds against value iteration, and the answers about AST and the runtime fit together.
    Bounds,
    /// The kernel and the checker in Lean accept the same damaged certificates.
    Agreement,
    /// The same for certificates about runtimes, start terms and probabilities.
    BoundsAgreement,
    /// The checker in Lean confirms no certificate for a question with the opposite answer.
    Opposites,
}

/// How often each thing happened, such as that the kernel accepted a rule. It shows that a run was not idle.
#[derive(Debug, Default)]
pub struct Tally(pub BTreeMap<&'static str, usize>);

impl Tally {
    fn note(&mut self, event: &'static str) {
        *self.0.entry(event).or_default() += 1;
    }
}

/// Runs a target on one input.
pub fn run(target: Target, input: Unstructured) {
    run_with(target, input, &mut Tally::default());
}

fn run_with(target: Target, input: Unstructured, tally: &mut Tally) {
    let dice = &mut Dice::new(input);
    match target {
        Target::Readers => readers::run(dice, tally),
        Target::Checker => checker::run(dice, tally),
        Target::Lying => lying::run(dice, tally),
        Target::Consistency => consistency::run(dice, tally),
        Target::Semantics => semantics::run(dice, tally),
        Target::Bounds => bounds::run(dice, tally),
        Target::Agreement => agreement::on_mutants(dice, tally),
        Target::BoundsAgreement => agreement::on_mutated_bounds(dice, tally),
        Target::Opposites => agreement::on_opposites(dice, tally),
    }
}

/// Runs a target on the random bytes of each seed, and fails at the end if any had a finding.
pub fn run_seeds(target: Target, seeds: impl IntoIterator<Item = u64>) -> Tally {
    let mut tally = Tally::default();
    let has_finding = |&seed: &u64| {
        let mut bytes = [0; 64];
        fastrand::Rng::with_seed(seed).fill(&mut bytes);
        let attempt = std::panic::AssertUnwindSafe(|| run_with(target, Unstructured::new(&bytes), &mut tally));
        std::panic::catch_unwind(attempt).is_err()
    };
    let findings: Vec<u64> = seeds.into_iter().filter(has_finding).take(MOST_FINDINGS).collect();
    assert!(findings.is_empty(), "{target:?} has findings at the seeds {findings:?}");
    tally
}
