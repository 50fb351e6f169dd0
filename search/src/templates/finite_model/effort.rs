//! The limits of one search for a finite model.

use crate::engine::Budget;

/// An entry of a table, with its share of the linear program.
const BYTES_PER_ENTRY: usize = 4_000;

#[derive(Clone, Copy)]
pub(crate) struct Effort {
    /// The most symbols in the rules.
    pub(super) size: usize,
    /// The most free states.
    pub(super) states: usize,
    /// In full rewriting, the most states for terms that can still become one of several things.
    pub(super) choices: usize,
    pub(super) entries: usize,
    /// How many numerals past those of the rules get states, in each attempt.
    pub(super) numerals: &'static [usize],
    pub(super) merges: usize,
    /// For the linear program, in the first round.
    pub(super) work: usize,
}

impl Effort {
    pub(crate) const SMALL: Self =
        Self { size: 600, states: 12, choices: 3, entries: 600, numerals: &[0], merges: 60, work: 2_000_000 };
    pub(crate) const LARGE: Self = Self {
        size: 5_000,
        states: 40,
        choices: 8,
        entries: 8_000,
        numerals: &[0, 7],
        merges: 1_500,
        work: 20_000_000,
    };

    /// The limits of the budget's round. Tables grow with a power of the states, so those grow slowly.
    pub(crate) fn grown(self, budget: &Budget) -> Self {
        let slowly = |limit: usize| limit + limit * usize::from(budget.age()) / 3;
        Self {
            size: budget.grown(self.size),
            states: slowly(self.states),
            choices: slowly(self.choices),
            entries: budget.fitting(budget.grown(self.entries), BYTES_PER_ENTRY),
            merges: budget.grown(self.merges),
            ..self
        }
    }
}
