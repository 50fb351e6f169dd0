//! How many bounds of each kind a run has found.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;
use surely_kernel::{Bounds, Growth};

use crate::bounds::CONSTANT;

/// An interval is counted under the first of these powers of ten that it is not wider than.
const WIDTHS: [usize; 4] = [9, 6, 3, 0];

#[derive(Default)]
pub(super) struct Tally {
    lower: BTreeMap<Growth, usize>,
    upper: BTreeMap<Growth, usize>,
    tight: usize,
    exact: usize,
    widths: [usize; WIDTHS.len()],
}

impl Tally {
    pub(super) fn add(&mut self, bounds: &Bounds) {
        match bounds {
            Bounds::Growth { lower, upper } => {
                *self.lower.entry(*lower).or_default() += usize::from(*lower != CONSTANT);
                *self.upper.entry(*upper).or_default() += usize::from(*upper != Growth::Infinite);
                self.tight += usize::from(lower == upper);
            }
            Bounds::Probability { lower, upper } => {
                let width = &upper.0 - &lower.0;
                let fits =
                    |&digits: &usize| width <= BigRational::new(1.into(), num_traits::pow(BigInt::from(10), digits));
                match WIDTHS.iter().position(fits) {
                    Some(place) if !width.is_zero() => self.widths[place] += 1,
                    _ => self.exact += 1,
                }
            }
            _ => {}
        }
    }

    pub(super) fn lines(&self) -> Vec<String> {
        let listed = |counts: &BTreeMap<Growth, usize>, word: fn(Growth) -> String| {
            let found = counts.iter().filter(|(_, count)| **count > 0);
            let parts: Vec<String> = found.map(|(&growth, count)| format!("{count} {}", word(growth))).collect();
            if parts.is_empty() { "none".to_owned() } else { parts.join(", ") }
        };
        let (upper, lower) = (listed(&self.upper, Growth::as_upper), listed(&self.lower, Growth::as_lower));
        let growths = format!("Upper bounds: {upper}. Lower bounds: {lower}. They meet for {}.", self.tight);
        let [finest, fine, coarse, wide] = self.widths;
        let intervals = format!(
            "Intervals: {} exact, {finest} more within 1e-9, {fine} more within 1e-6, {coarse} more within 1e-3, {wide} wider.",
            self.exact
        );
        let has_intervals = self.exact + self.widths.iter().sum::<usize>() > 0;
        (!self.upper.is_empty()).then_some(growths).into_iter().chain(has_intervals.then_some(intervals)).collect()
    }
}
