//! The fuzz targets. `fuzz/` runs them under libFuzzer, and `tests/guards.rs` from fixed seeds.
//!
//! A target panics on a finding. No target reads the clock, so the same bytes always give the same run.

mod agreement;
mod bounds;
mod checker;
mod consistency;
pub mod corpus;
mod dice;
mod draft;
mod forger;
mod guess;
mod known;
mod lying;
mod mutation;
mod noise;
mod readers;
mod semantics;
mod tree;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use arbitrary::Unstructured;
use surely_formats::stack::on_large_stack;
use surely_kernel::certificate::Step;

use corpus::CORPUS;
use dice::Dice;

/// A seeded run stops after this many findings.
const MOST_FINDINGS: usize = 50;

/// Each is a constant of its own, so that a fuzzer's program holds only the code that its target runs.
#[derive(Clone, Copy)]
pub struct Target(fn(&mut Dice, &mut Tally));

/// The readers do not panic, and read back what the writers write.
pub const READERS: Target = Target(readers::run);
/// The checker does not panic on a damaged certificate, and gives no other answer.
pub const CHECKER: Target = Target(checker::run);
/// No sequence of plausible steps proves what is known to be false.
pub const LYING: Target = Target(lying::run);
/// What an accepted step claims holds in runs of a second implementation of rewriting.
pub const SEMANTICS: Target = Target(semantics::run);
/// What an accepted certificate claims holds against value iteration.
pub const BOUNDS: Target = Target(bounds::run);
/// The kernel and the checker in Lean accept the same steps.
pub const AGREEMENT: Target = Target(agreement::run);
/// The answers of the search fit together, also after a lie, and the kernel accepts all that it proposes.
pub const CONSISTENCY: Target = Target(consistency::run);

/// How often each thing happened. It shows that a run was not idle.
#[derive(Debug, Default)]
pub struct Tally {
    pub events: BTreeMap<&'static str, usize>,
    /// For each rule, the guesses that the kernel has accepted.
    pub guesses: BTreeMap<&'static str, usize>,
    /// Whether the input asks for so much work that a fuzzer should not build on it.
    pub is_slow: bool,
}

impl Tally {
    fn note(&mut self, event: &'static str) {
        *self.events.entry(event).or_default() += 1;
    }

    fn note_a_guess(&mut self, step: &Step) {
        *self.guesses.entry(step.name()).or_default() += 1;
    }
}

/// Reads the corpus, so that no input is credited with that.
pub fn prepare() {
    LazyLock::force(&CORPUS);
}

/// The rules that the certificates of the corpus use.
pub fn rules_in_the_corpus() -> BTreeSet<&'static str> {
    CORPUS.cases().iter().flat_map(|case| case.theorem.rules_used()).collect()
}

impl Target {
    /// Runs on one input.
    pub fn run(self, bytes: &[u8]) -> Tally {
        let mut tally = Tally::default();
        self.0(&mut Dice::new(Unstructured::new(bytes)), &mut tally);
        tally
    }

    /// Runs on the random bytes of each seed, and fails at the end if any had a finding.
    pub fn run_seeds(self, seeds: std::ops::Range<u64>) -> Tally {
        let mut tally = Tally::default();
        let has_finding = |&seed: &u64| {
            let mut bytes = [0; 64];
            fastrand::Rng::with_seed(seed).fill(&mut bytes);
            let attempt = || self.0(&mut Dice::new(Unstructured::new(&bytes)), &mut tally);
            std::panic::catch_unwind(std::panic::AssertUnwindSafe(attempt)).is_err()
        };
        let findings: Vec<u64> = on_large_stack(|| seeds.filter(has_finding).take(MOST_FINDINGS).collect());
        assert!(findings.is_empty(), "there are findings at the seeds {findings:?}");
        tally
    }
}
