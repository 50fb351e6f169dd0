//! Solutions of monotone inequalities `x ≥ F(x)`, by iteration in floats.
//!
//! Each value is rounded up to a multiple of a fixed fraction as soon as it is computed. So the iteration comes to
//! rest, and what it rests at is an exact solution, unless a float was off. The kernel finds that out.

use num_traits::ToPrimitive;
use surely_kernel::arithmetic::Rational;
use surely_kernel::limits::Work;

use crate::engine::Budget;

/// Denominators with many small divisors, so that simple fractions are met exactly. The coarsest comes first.
pub(crate) const DENOMINATORS: [u32; 5] = [12, 60, 840, 55_440, 720_720_000];
/// What a float may be off by, relative to its value.
const NOISE: f64 = 1e-13;

pub(crate) fn float(number: &Rational) -> f64 {
    number.to_f64().unwrap_or(f64::INFINITY)
}

/// Multiples of one fraction. They start at 0 and only grow.
pub(crate) struct Grid {
    denominator: f64,
    values: Vec<f64>,
    has_grown: bool,
}

impl Grid {
    pub(crate) fn new(count: usize, denominator: u32) -> Self {
        Self { denominator: denominator.into(), values: vec![0.0; count], has_grown: false }
    }

    pub(crate) fn values(&self) -> &[f64] {
        &self.values
    }

    pub(crate) fn exact(&self, index: usize) -> Rational {
        let numerator = (self.values[index] * self.denominator).round() as u64;
        Rational::new(numerator.into(), (self.denominator as u64).into())
    }

    /// Makes a value at least `least`.
    pub(crate) fn raise_to(&mut self, index: usize, least: f64) {
        self.raise(index, (least * (1.0 - NOISE) * self.denominator).ceil());
    }

    /// Makes a value greater than `bound`.
    pub(crate) fn raise_above(&mut self, index: usize, bound: f64) {
        self.raise(index, (bound * (1.0 + NOISE) * self.denominator).floor() + 1.0);
    }

    fn raise(&mut self, index: usize, numerator: f64) {
        let value = numerator / self.denominator;
        if value > self.values[index] {
            (self.values[index], self.has_grown) = (value, true);
        }
    }

    /// Repeats `sweep`, which costs so much `work` each time, until it raises nothing. Gives up at a value above `most`.
    pub(crate) fn settle(
        mut self,
        most: f64,
        (cost, work): (usize, &Work),
        budget: &Budget,
        mut sweep: impl FnMut(&mut Self),
    ) -> Option<Self> {
        loop {
            budget.or_run_out(work.spend(cost).ok().filter(|()| !budget.stopped()))?;
            sweep(&mut self);
            if self.values.iter().any(|&value| value > most) {
                return None;
            } else if !std::mem::take(&mut self.has_grown) {
                return Some(self);
            }
        }
    }
}
