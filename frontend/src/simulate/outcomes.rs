//! The normal forms in which the runs ended.

use std::fmt::{self, Display};

use serde::Serialize;
use surely_kernel::base::hash::Map;

/// The most normal forms that are told apart. Later ones are only counted.
const MAX_KEPT: usize = 10_000;
const MAX_SHOWN: usize = 12;

#[derive(Serialize)]
pub(super) struct Outcome {
    term: String,
    runs: u64,
    /// Whether it holds a call that no rule matches.
    stuck: bool,
}

#[derive(Default)]
pub(super) struct Outcomes {
    /// By the fingerprint of the term.
    kept: Map<u64, Outcome>,
    stopped: u64,
    pub stuck: u64,
}

impl Outcomes {
    pub fn record(&mut self, fingerprint: u64, stuck: bool, term: impl FnOnce() -> String) {
        self.stopped += 1;
        self.stuck += u64::from(stuck);
        if self.kept.len() < MAX_KEPT || self.kept.contains_key(&fingerprint) {
            self.kept.entry(fingerprint).or_insert_with(|| Outcome { term: term(), runs: 0, stuck }).runs += 1;
        }
    }

    /// The most frequent first.
    pub fn sorted(&self) -> Vec<&Outcome> {
        let mut sorted: Vec<&Outcome> = self.kept.values().collect();
        sorted.sort_by_key(|outcome| (u64::MAX - outcome.runs, outcome.term.len(), &outcome.term));
        sorted
    }

    /// The table, with shares of all `runs`.
    pub fn table(&self, runs: u64) -> impl Display {
        Table { outcomes: self, runs }
    }
}

struct Table<'a> {
    outcomes: &'a Outcomes,
    runs: u64,
}

impl Display for Table<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Outcomes { stopped, stuck, .. } = *self.outcomes;
        if stopped == 0 {
            return Ok(());
        }
        let cells = |runs: u64| format!("{runs:>7}  {:>5.1} %", 100.0 * runs as f64 / self.runs as f64);
        writeln!(out, "\n{:>7}  {:>7}  normal form", "runs", "share")?;
        let mut rest = stopped;
        for Outcome { term, runs, stuck } in self.outcomes.sorted().into_iter().take(MAX_SHOWN) {
            writeln!(out, "{}  {term}{}", cells(*runs), if *stuck { "   [stuck]" } else { "" })?;
            rest -= runs;
        }
        if rest > 0 {
            writeln!(out, "{}  (all others)", cells(rest))?;
        }
        if stuck > 0 {
            writeln!(
                out,
                "\nRuns that ended with a stuck call: {stuck}. No rule matches such a call, shown as «…», so it counts as stopped."
            )?;
        }
        Ok(())
    }
}
