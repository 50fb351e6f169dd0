//! The probability that a walk stops.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::{FIRST_COUNTER, Rule, Walk};
use crate::generate::chains;
use crate::generate::equations::{self, Summand};
use crate::generate::model::Start;
use crate::sketch::Tree;

/// Closer to 1 than this many bits, the iteration cannot tell YES from NO.
const TRUSTED_BITS: usize = 150;

impl Walk {
    /// The probability that `call`, the first location at [`FIRST_COUNTER`], stops. With a choice, the worst one may
    /// depend on the counter, so this is for walks without one, whose rules all apply from 1 on.
    pub(super) fn start(&self, call: &Tree) -> Option<Start> {
        let is_plain = self.rules.iter().all(|rules| rules.len() == 1) && self.least.iter().all(|&least| least == 1);
        let unknowns = is_plain.then_some(Unknowns { size: self.rules.len() })?;
        let mut all = Vec::new();
        for (from, to) in (0..unknowns.size).flat_map(|from| (0..=unknowns.size).map(move |to| (from, to))) {
            all.push(unknowns.summands(&self.rules[from][0], 1, |at, levels| unknowns.descents(at, levels, to)));
        }
        for restart in &self.restarts {
            all.push(match restart {
                Some(rule) => unknowns.summands(rule, 0, |at, levels| unknowns.stops(at, levels)),
                None => vec![(BigRational::one(), Vec::new())],
            });
        }
        all.push(unknowns.stops(0, FIRST_COUNTER).into_iter().map(|factors| (BigRational::one(), factors)).collect());
        let probability = equations::least_solution(&all)?.pop()?;
        let margin = BigRational::new(1.into(), BigInt::one() << TRUSTED_BITS);
        (&probability + margin < BigRational::one()).then(|| Start::new(call, probability, false))
    }
}

/// The unknowns for the probability of a walk with `size` locations. A walk that has stopped is at the location `size`,
/// from which it goes straight down. First come the probabilities to arrive one level lower at each location, from each
/// other one, and then those to stop from each location at the bottom.
struct Unknowns {
    size: usize,
}

impl Unknowns {
    /// The products for all ways from one location to another so many levels lower.
    fn descents(&self, from: usize, levels: usize, to: usize) -> Vec<Vec<usize>> {
        if levels == 0 || from == self.size {
            return Vec::from_iter((from == to).then(Vec::new));
        }
        let through = |next: usize| {
            let rests = self.descents(next, levels - 1, to).into_iter();
            rests.map(move |rest| [vec![from * (self.size + 1) + next], rest].concat())
        };
        (0..=self.size).flat_map(through).collect()
    }

    /// The products for all ways to stop from a location at a level.
    fn stops(&self, from: usize, level: usize) -> Vec<Vec<usize>> {
        let through = |last: usize| {
            let at_the_bottom = (last < self.size).then_some(self.size * (self.size + 1) + last);
            self.descents(from, level, last).into_iter().map(move |way| way.into_iter().chain(at_the_bottom).collect())
        };
        (0..=self.size).flat_map(through).collect()
    }

    /// One step of the rule from `level`, and then the `ways` from where it leads.
    fn summands(&self, rule: &Rule, level: i64, ways: impl Fn(usize, usize) -> Vec<Vec<usize>>) -> Vec<Summand> {
        let mut summands = Vec::new();
        for (probability, step) in chains::probabilities(&rule.weights).into_iter().zip(&rule.moves) {
            let (at, levels) = step.map_or((self.size, 0), |step| (step.to, (level + step.change) as usize));
            summands.extend(ways(at, levels).into_iter().map(|way| (probability.clone(), way)));
        }
        summands
    }
}
