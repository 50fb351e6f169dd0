//! Sets of vectors of counts: some bases, plus any sum of some periods.

use surely_kernel::schedulers::Sum;

use crate::methods::witnesses::counted::any_values;

pub(super) type Vector = Vec<usize>;

/// A pattern has one counter per period.
pub(super) const MOST_PERIODS: usize = 7;
/// The most multiples that one decomposition tries.
const FUEL: usize = 2_000;

#[derive(Clone, Default)]
pub(super) struct Region {
    pub(super) bases: Vec<Vector>,
    pub(super) periods: Vec<Vector>,
}

impl Region {
    /// The counts at a base, with `counters[j]` times period `j`.
    pub(super) fn counts(&self, base: &[usize], counters: &[Sum]) -> Vec<Sum> {
        combination(base, &self.periods, counters)
    }

    /// A base and the multiples of the periods that give `counts`, for all values of their counters.
    pub(super) fn cover(&self, counts: &[Sum]) -> Option<(usize, Vec<Sum>)> {
        let (point, directions) = split(counts);
        let from_base =
            |(index, base): (usize, &Vector)| Some((index, multiples(&minus(&point, base)?, &self.periods)?));
        let (base, constant) = self.bases.iter().enumerate().find_map(from_base)?;
        let steps: Vec<Vector> = directions.iter().map(|step| multiples(step, &self.periods)).collect::<Option<_>>()?;
        Some((base, combination(&constant, &steps, &any_values(steps.len()))))
    }

    /// Grows until it covers `counts`. Where these exceed a base, it guesses that the difference can repeat.
    pub(super) fn widen(&mut self, counts: &[Sum]) {
        let (point, directions) = split(counts);
        directions.into_iter().for_each(|direction| self.add_period(direction));
        if self.cover(counts).is_none() {
            let differences = self.bases.iter().filter_map(|base| minus(&point, base));
            match differences.min_by_key(|difference| difference.iter().sum::<usize>()) {
                Some(difference) => self.add_period(difference),
                None => self.bases.push(point),
            }
        }
        let bases = self.bases.clone();
        let is_beyond = |base: &Vector, other: &Vector| {
            base != other && minus(base, other).is_some_and(|rest| multiples(&rest, &self.periods).is_some())
        };
        self.bases.retain(|base| !bases.iter().any(|other| is_beyond(base, other)));
    }

    fn add_period(&mut self, period: Vector) {
        if multiples(&period, &self.periods).is_some() {
            return;
        }
        self.periods.push(period);
        for index in (0..self.periods.len() - 1).rev() {
            let old = self.periods.remove(index);
            if multiples(&old, &self.periods).is_none() {
                self.periods.insert(index, old);
            }
        }
    }
}

fn combination(base: &[usize], periods: &[Vector], factors: &[Sum]) -> Vec<Sum> {
    let coordinate = |(index, &constant): (usize, &usize)| {
        let mut sum = Sum { constant, counters: Vec::new() };
        for (period, factor) in periods.iter().zip(factors) {
            sum.constant += period[index] * factor.constant;
            sum.counters.extend(factor.counters.repeat(period[index]));
        }
        sum
    };
    base.iter().enumerate().map(coordinate).collect()
}

/// The constants, and the coefficients of each counter.
fn split(counts: &[Sum]) -> (Vector, Vec<Vector>) {
    let counters = counts.iter().flat_map(|sum| &sum.counters).max().map_or(0, |largest| largest.0 + 1);
    let coefficient = |sum: &Sum, counter| sum.counters.iter().filter(|other| other.0 == counter).count();
    let direction = |counter| counts.iter().map(|sum| coefficient(sum, counter)).collect();
    (counts.iter().map(|sum| sum.constant).collect(), (0..counters).map(direction).collect())
}

fn minus(vector: &[usize], other: &[usize]) -> Option<Vector> {
    vector.iter().zip(other).map(|(one, other)| one.checked_sub(*other)).collect()
}

/// How often each period goes into `target`, if it is their sum.
fn multiples(target: &[usize], periods: &[Vector]) -> Option<Vector> {
    fn search(target: &[usize], periods: &[Vector], fuel: &mut usize) -> Option<Vector> {
        let Some((last, others)) = periods.split_last() else {
            return target.iter().all(|&count| count == 0).then(Vec::new);
        };
        let rests = std::iter::successors(Some(target.to_vec()), |rest| minus(rest, last));
        for (times, rest) in rests.enumerate() {
            *fuel = fuel.checked_sub(1)?;
            if let Some(mut found) = search(&rest, others, fuel) {
                found.push(times);
                return Some(found);
            }
        }
        None
    }
    search(target, periods, &mut { FUEL })
}
